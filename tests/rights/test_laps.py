import pytest

from orderboard.rights import Holding, Passing, Placement, find_laps
from orderboard.rulebooks import load_rulebook
from tests.rights.heron import HERON, SAP, at, extra, knowing, order, regular

NOW_S = at("13:50")
EAST = order("Eng 99 run extra Ash to Fork", NOW_S, 1)
WEST = order("Eng 50 run extra Fork to Ash", NOW_S, 2)


def issue(text, number=3):
    return order(text, NOW_S, number)


def holding(train, station, *orders, office="", departed=False, seen=()):
    return Holding(
        knowledge=knowing(train, orders, seen),
        station=station,
        time_s=NOW_S - 60,
        departed=departed,
        undelivered=(Placement(orders[-1], office),) if office else (),
    )


def laps(*holdings):
    return [lap.why for lap in find_laps(HERON, SAP, holdings)]


def extras(east=(), west=(), east_at="Ash", west_at="Fork"):
    return laps(
        holding(extra("99"), east_at, EAST, *east),
        holding(extra("50", "west"), west_at, WEST, *west),
    )


def test_opposing_extras_need_an_order_between_them():
    (lap,) = find_laps(
        HERON, SAP, [holding(extra("99"), "Bay", EAST), holding(extra("50", "west"), "Dale", WEST)]
    )
    assert (lap.rule, lap.orders) == ("501", (EAST, WEST))
    assert "between Bay and Dale" in lap.why


@pytest.mark.parametrize(
    "text",
    [
        "Extra 99 East meet Extra 50 West at Cove",
        "Extra 99 East meet Extra 50 West at Fork",
        "Extra 99 East has right over Extra 50 West Ash to Fork",
    ],
)
def test_an_order_that_both_hold_keeps_extras_apart(text):
    assert extras([issue(text)], [issue(text)]) == []
    assert len(extras([issue(text)], [])) == 1


def test_a_right_that_ends_short_leaves_the_rest_unprotected():
    right = issue("Extra 99 East has right over Extra 50 West Ash to Cove")
    assert "between Cove and Fork" in extras([right], [right])[0]


def test_extras_that_are_past_each_other_or_on_other_track_do_not_lap():
    assert extras(east_at="Dale", west_at="Cove") == []
    short = issue("Eng 50 run extra Fork to Elk Junction")
    branch = issue("Eng 99 run extra Ash to Glen")
    assert (
        laps(holding(extra("99"), "Ash", branch), holding(extra("50", "west"), "Fork", short)) == []
    )


def test_a_meet_that_has_been_made_is_no_lap_though_the_sheet_is_behind():
    met = Passing(train=extra("50", "west"), station="Cove", time_s=NOW_S)
    east = holding(extra("99"), "Cove", EAST, seen=[met])
    assert laps(east, holding(extra("50", "west"), "Dale", WEST, departed=True)) == []


def test_two_meeting_points():
    one, other = (issue(f"Extra 99 East meet Extra 50 West at {at}") for at in ("Dale", "Bay"))
    assert "both at Dale and at Bay" in extras([one], [other])[0]
    moved = issue("Extra 99 East meet Extra 50 West at Bay instead of Dale", 4)
    assert extras([one, moved], [one, moved]) == []


@pytest.mark.parametrize(
    "text",
    [
        "No 22 meet No 3 at Dale",
        "No 22 has right over No 3 Ash to Dale",
        "No 3 wait at Dale until 3:30 pm for No 22",
        "No 3 run 60 min late Dale to Ash",
        "No 3 is annulled from Dale",
        "All regular trains have right of track against No 3 between Dale and Ash",
    ],
)
def test_the_superior_train_must_get_the_order_in_time(text):
    given = issue(text)
    inferior = holding(regular("22"), "Bay", given)

    def superior(*orders, **where):
        return laps(inferior, holding(regular("3"), "Fork", *orders, **where))

    assert superior(given) == superior(given, office="Dale") == []
    assert "No. 3 does not hold it" in superior()[0]
    assert "will not come to Fork" in superior(given, office="Fork", departed=True)[0]
    assert "does not get it until Cove" in superior(given, office="Cove")[0]


def test_an_order_that_only_the_superior_train_holds_is_no_lap():
    given = issue("No 22 meet No 3 at Dale")
    assert laps(holding(regular("22"), "Bay"), holding(regular("3"), "Fork", given)) == []


def test_a_meeting_point_that_the_superior_train_has_passed():
    given = issue("No 22 meet No 3 at Dale")
    found = laps(holding(regular("22"), "Ash", given), holding(regular("3"), "Cove", given))
    assert "had already passed Dale" in found[0]


def test_an_extra_must_be_told_of_a_work_train():
    work = holding(extra("292"), "Cove", issue("Eng 292 work as an extra between Bay and Dale"))
    assert "work train 292" in laps(work, holding(extra("99"), "Ash", EAST))[0]
    notice = issue("Eng 292 is working as an extra between Bay and Dale", 4)
    assert laps(work, holding(extra("99"), "Ash", EAST, notice)) == []
    assert laps(work, holding(regular("3"), "Fork")) == []


def test_a_sheet_without_registers_takes_an_order_to_mean_todays_train():
    given = issue("No 22 meet No 3 at Dale")
    sheet = [holding(regular("22"), "Bay", given), holding(regular("3"), "Fork")]
    assert len(find_laps(HERON, load_rulebook("pacific"), sheet)) == 1


def test_a_train_must_be_told_that_it_is_annulled():
    inferior = holding(regular("22"), "Bay", issue("No 3 is annulled"))
    assert "does not hold it" in laps(inferior, holding(regular("3"), "Fork"))[0]
