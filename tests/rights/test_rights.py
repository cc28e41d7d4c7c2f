import pytest
from msgspec.structs import replace

from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.line import MILE_FT
from orderboard.railroad.signals import Colour
from orderboard.rights import Passing, Rights, superior_first
from orderboard.rulebooks import RULEBOOK_IDS
from tests.rights.heron import (
    HERON,
    SAP,
    at,
    extra,
    gone_before,
    knowing,
    order,
    regular,
    rights,
    timings,
)

RUN_99 = "Eng 99 run extra Ash to Fork"
NOON = at("12:00")


def seen(train, station, time_s, **more):
    return Passing(train=train, station=station, time_s=time_s, **more)


def test_sections_take_their_numbers_and_signals_from_the_orders():
    texts = (
        "Engines 13, 85 and 90 will run as 1st, 2d and 3d sections of No. 3 Fork to Bay",
        "Eng 85 is annulled as second section of No. 3 from Dale. "
        "Following sections will change numbers accordingly.",
    )

    def runs_as(train, station):
        held = rights(train, NOON, *texts)
        return held.identity(station, NOON).name, held.signals_due(station, NOON)

    assert runs_as(regular("3"), "Fork") == ("1st No. 3", Colour.GREEN)
    assert runs_as(regular("3"), "Bay") == ("No. 3", Colour.NONE)
    assert runs_as(extra("85", "west"), "Fork") == ("2d No. 3", Colour.GREEN)
    assert runs_as(extra("90", "west"), "Fork") == ("3d No. 3", Colour.NONE)
    assert runs_as(extra("90", "west"), "Dale") == ("2d No. 3", Colour.NONE)
    assert rights(extra("85", "west"), NOON, *texts).limit("Fork", NOON) == "Dale"
    assert rights(extra("90", "west"), NOON, *texts).limit("Fork", NOON) == "Bay"


def test_a_section_known_only_from_an_order_is_still_waited_for():
    first = seen(regular("3"), "Bay", at("15:00"))
    freight = seen(regular("21"), "Bay", at("15:04"))
    held = rights(
        regular("22"),
        at("14:00"),
        "No. 3 carry signals Fork to Cove for Eng 85",
        seen=[first, freight],
    )
    assert held.may_run(timings(at("15:05"), 35, "Bay", "Cove")).may_leave
    assert held.may_run(timings(at("15:40"), 35, "Cove", "Dale")).against == "2d No. 3"


def test_a_dead_train_becomes_an_extra_for_good_and_its_orders_die():
    late_s = at("21:35")
    held = [
        order("No. 1 meet No. 2 at Cove. No. 4 run 60 min late Ash to Fork", at("20:00")),
        order("Eng 11 run extra Dale to Ash", late_s, 2),
    ]
    dead = Rights(HERON, SAP, knowing(regular("1"), held, gone_before(late_s)[:-6]))
    assert dead.identity("Dale", late_s).name == "Extra 11 West"
    assert dead.identity("Bay", late_s + 600).name == "Extra 11 West"
    assert dead.signals_due("Dale", late_s) is Colour.WHITE
    assert dead.own_stop("Cove", late_s) is None
    assert [order.number for order in dead.live_orders("Dale", late_s)] == [2]


def test_an_annulled_train_goes_on_as_an_extra():
    held = rights(regular("3"), NOON, "No. 3 is annulled from Dale", "Eng 13 run extra Dale to Bay")
    assert [held.identity(s, NOON).name for s in ("Fork", "Dale")] == ["No. 3", "Extra 13 West"]
    assert held.limit("Fork", NOON) == "Bay"


def test_own_times_follow_time_orders():
    held = rights(
        regular("22"), NOON, "No 22 run 10 min late Ash to Cove", "No 22 wait at Dale until 4:10 pm"
    )
    assert held.own_stop("Bay", NOON) == (None, at("13:35"))
    assert held.own_stop("Cove", NOON) == (at("14:10"), at("14:50"))
    assert held.own_stop("Elk Junction", NOON) == (None, at("16:10"))


def test_a_run_past_several_stations_is_checked_on_every_stretch():
    held = rights(extra("99"), NOON, RUN_99, "Extra 99 East meet Extra 50 West at Cove")
    assert held.may_run(timings(NOON, 20, "Ash", "Bay", "Cove")).may_leave
    assert held.may_run(timings(NOON, 20, "Ash", "Bay", "Cove", "Dale")).rule == "Form A"


def test_having_to_wait_for_time_on_the_way_counts_against_the_arrival():
    held = rights(regular("2"), at("9:00"), "No. 2 wait at Bay until 9:40 am")
    assert held.may_run(timings(at("9:10"), 15, "Ash", "Bay")).may_leave
    assert held.may_run(timings(at("9:10"), 15, "Ash", "Bay", "Cove")).against == "No. 1"


def test_a_refusal_says_when_the_clock_would_lift_it():
    held = rights(regular("2"), at("9:00"))
    assert held.may_run(timings(at("9:00"), 15, "Ash", "Bay")).retry_s == at("9:10")
    assert held.may_run(timings(at("11:00"), 15, "Cove", "Dale")).retry_s == at("21:45")


@pytest.mark.parametrize("book", RULEBOOK_IDS)
@pytest.mark.parametrize("pair", [("1", "2"), ("3", "22"), ("7", "8"), ("3", "99"), ("50", "99")])
def test_exactly_one_train_takes_the_siding_at_a_meet_by_order(book, pair):
    extras = {"99": extra("99"), "50": extra("50", "west")}
    trains = [extras.get(name) or regular(name) for name in pair]
    text = f"{trains[0].name} and {trains[1].name} will meet at Elk Junction"
    now_s = at("9:00")
    clears = [
        any(
            t.train == other.name
            for t in rights(one, now_s, text, book=book).worksheet("Elk Junction", now_s)
        )
        for one, other in (trains, trains[::-1])
    ]
    westbound_yields = book == "canada-1876" and pair in (("1", "2"), ("7", "8"), ("50", "99"))
    assert clears == [westbound_yields, not westbound_yields]


def test_an_order_may_put_the_superior_train_in_the_siding():
    text = "No 3 take siding and meet No 22 at Dale"
    threat = rights(regular("3"), NOON, text).must_clear("Dale", NOON)
    assert (threat.train, threat.clear_by_s, threat.due_s) == ("No. 22", NOON, None)
    assert rights(regular("22"), NOON, text).must_clear("Dale", NOON).train != "No. 3"


def test_the_worksheet_lists_superior_trains_with_their_margins():
    held = rights(extra("99"), NOON, RUN_99)
    sheet = held.worksheet("Cove", NOON)
    assert [(t.train, t.clear_by_s, t.opposing) for t in sheet[:3]] == [
        ("No. 22", at("13:50"), False),
        ("No. 3", at("14:40"), True),
        ("No. 21", at("14:50"), True),
    ]
    assert held.must_clear("Cove", NOON) == sheet[0]
    assert rights(regular("3"), NOON).must_clear("Cove", NOON) is None


def test_on_the_pacific_road_the_siding_changes_hands_with_the_right():
    inferior, superior = (rights(regular(n), at("9:00"), book="pacific") for n in "21")
    assert inferior.must_clear("Cove", at("10:00")).train == "No. 1"
    assert inferior.must_clear("Cove", at("10:15")).train != "No. 1"
    assert superior.must_clear("Cove", at("9:45")).clear_by_s == at("10:10")


def test_awaited_trains_come_from_the_card_and_from_orders():
    assert rights(regular("21"), NOON).awaited("Cove", NOON) == ("No. 3", "No. 22")
    moved = rights(regular("21"), NOON, "No 21 meet No 22 at Bay")
    assert (moved.awaited("Cove", NOON), moved.awaited("Bay", NOON)) == (("No. 3",), ("No. 22",))


def test_orders_leave_the_clip_as_they_are_fulfilled():
    texts = (
        RUN_99,
        "Extra 99 meet No 3 at Cove",
        "No 21 wait at Dale until 2 pm",
        "Hold Extra 99",
        "Extra 99 may go",
    )

    def live(station, time_s, *passings):
        held = rights(extra("99"), NOON, *texts, seen=passings)
        return [order.number for order in held.live_orders(station, time_s)]

    assert live("Ash", NOON) == [1, 2, 3]
    assert live("Cove", at("14:50"), seen(regular("3"), "Cove", at("14:45"))) == [1]
    assert live("Fork", at("17:00"), seen(regular("3"), "Cove", at("14:45"))) == []


def test_an_annulment_after_midnight_ends_the_latest_order_of_that_number():
    held = [
        order(RUN_99, at("1:00", 0), 1),
        order("Hold Extra 99", at("0:05", 1), 1),
        order("Order No. 1 is annulled", at("0:10", 1), 2),
    ]
    now_s = at("1:00", 1)
    crew = Rights(HERON, SAP, knowing(extra("99"), held, gone_before(now_s)))
    assert crew.may_run(timings(now_s, 30, "Ash", "Bay")).may_leave


@pytest.mark.parametrize("day", [0, 30])
def test_an_order_is_about_the_run_on_the_road_and_not_yesterdays(day):
    now_s = at("14:00", day)
    held = rights(extra("99"), now_s, RUN_99, "Extra 99 meet No 3 at Dale")
    assert held.may_run(timings(at("14:10", day), 30, "Dale", "Elk Junction")).rule == "Form A"


def test_an_order_is_about_a_very_late_train_that_has_not_come():
    now_s = at("3:00", 1)
    passings = [p for p in gone_before(now_s) if (p.train.number, p.train.day) != ("3", 0)]
    held = [order(f"{RUN_99}. Extra 99 meet No 3 at Bay", now_s)]
    crew = Rights(HERON, SAP, knowing(extra("99"), held, passings))
    assert crew.may_run(timings(now_s, 30, "Ash", "Bay")).may_leave


def test_an_engines_earlier_trip_does_not_fulfil_a_meet():
    trips = [seen(extra("50", "west"), "Ash", at("6:00")), seen(extra("50"), "Ash", at("7:00"))]
    texts = RUN_99, "Extra 99 East meet Extra 50 West at Cove"
    move = timings(NOON, 20, "Cove", "Dale")
    assert rights(extra("99"), NOON, *texts, seen=trips).may_run(move).rule == "Form A"
    assert rights(extra("99"), NOON, *texts, seen=trips[:1]).may_run(move).may_leave


def test_a_train_that_we_have_gone_by_is_a_threat_again():
    ahead = seen(regular("22"), "Ash", at("12:50"))
    behind = seen(regular("22"), "Bay", at("13:30"), overtaken=True)
    move = timings(at("13:30"), 30, "Bay", "Cove")
    assert rights(extra("99"), NOON, RUN_99, seen=[ahead]).may_run(move).may_leave
    assert rights(extra("99"), NOON, RUN_99, seen=[ahead, behind]).may_run(move).against == "No. 22"


def test_runs_outside_the_session_do_not_exist():
    held = [order(RUN_99, NOON)]
    move = timings(at("14:20"), 30, "Cove", "Dale")
    assert not Rights(HERON, SAP, knowing(extra("99"), held)).may_run(move).may_leave
    bounded = knowing(extra("99"), held, first_run_s=at("11:00"), last_run_s=NOON)
    assert Rights(HERON, SAP, bounded).may_run(move).may_leave


def test_work_limits_and_slow_orders():
    held = rights(
        extra("292"),
        NOON,
        "Eng 292 works extra 100 pm until 500 pm between Bay and Dale",
        "Do not exceed 10 MPH between MP 9 and MP 9.5 account soft bank",
    )
    limits = held.work_limits(NOON)
    assert (limits.stations, limits.from_s, limits.protecting) == (
        ("Bay", "Cove", "Dale"),
        at("13:00"),
        True,
    )
    assert held.work_limits(at("17:00")) is None
    (slow,) = held.slow_orders()
    assert (slow.from_ft, slow.to_ft, slow.speed_mph) == (9 * MILE_FT, 9.5 * MILE_FT, 10)


def test_addresses_go_in_order_of_superiority():
    trains = [
        regular("1", section=1),
        regular("1", section=2),
        regular("2"),
        regular("21"),
        extra("50", "west"),
        extra("99"),
    ]
    assert superior_first(HERON, SAP, reversed(trains)) == trains


def test_a_work_train_is_met_whichever_way_it_was_called():
    work = replace(extra("292"), kind=TrainKind.WORK)
    texts = RUN_99, "Extra 99 East meet Work Extra 292 at Bay"
    move = timings(NOON, 20, "Bay", "Cove")
    assert rights(extra("99"), NOON, *texts).may_run(move).rule == "Form A"
    met = rights(extra("99"), NOON, *texts, seen=[seen(work, "Bay", NOON - 600)])
    assert met.may_run(move).may_leave
