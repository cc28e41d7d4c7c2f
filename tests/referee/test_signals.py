"""Each mistake that can be made under signals, charged to its seat alone."""

import pytest

from orderboard.protocol import crew_commands as crew
from orderboard.protocol import signal_commands as do
from orderboard.protocol.base import Refused
from orderboard.protocol.signalling import Want
from orderboard.railroad.scenario import Weather
from tests.referee.game import both, both_from_the_cab, conductor, mishap
from tests.referee.potomac import extra, potomac

EAST, WEST, SECOND = "Extra 301 East", "Extra 302 West", "Extra 303 East"
OUT_OF_EASTON, AVON_HOME = "Easton eastward signal", "Avon eastward home signal"
BLOCK, TOWER = "Garland eastward block signal", "Hale Tower eastward home signal"
QUARRY, MILL = "the Quarry Subdivision", "the Mill Subdivision"


def say(game, *commands):
    for command in commands:
        game.session.command("dispatcher", command)


def work(game, station, *commands):
    for command in commands:
        game.session.command(f"operator:{station}", command)


def until_asked(game, train, subject):
    asks = game.world.state.signals
    game.until(lambda: any((a.train, a.subject) == (train, subject) for a in asks.asks))


def signal_ft(game, name):
    return game.world.signalling.signals[name].x_ft


def toward_avon(*more, **terms):
    """A person has cleared one train out of Easton, and nothing else."""
    game = potomac(extra("301", "Easton", "Elk Junction"), *more, **terms)
    game.take("dispatcher")
    until_asked(game, EAST, OUT_OF_EASTON)
    say(game, do.ClearSignal(OUT_OF_EASTON))
    return game


@pytest.mark.parametrize(("book", "rule"), [(None, "271"), ("sap-1891", "Easton 271")])
def test_passing_a_signal_at_stop(book, rule):
    game = toward_avon(book=book)
    until_asked(game, EAST, AVON_HOME)
    game.take_crew(EAST)
    game.start(EAST, 10)
    game.until_charged()
    assert game.charges == both_from_the_cab(EAST, rule)


def test_a_signal_taken_away_in_a_trains_face_is_not_its_fault_and_holds_its_route():
    game = toward_avon()
    say(game, do.ClearSignal(AVON_HOME), do.ClearSignal("Avon eastward main signal"))
    game.until_past(EAST, signal_ft(game, AVON_HOME) - 120)
    say(game, do.RestoreSignal(AVON_HOME))
    with pytest.raises(Refused, match="holds its route until"):
        say(game, do.ClearSignal("Avon westward home signal"))
    game.wait(600)
    assert game.train(EAST).last_station != "Easton"
    assert game.charges == []


@pytest.mark.parametrize(("speed_mph", "charges"), [(15, []), (30, both_from_the_cab(EAST, "290"))])
def test_past_a_stop_signal_on_authority_the_speed_is_restricted(speed_mph, charges):
    game = toward_avon()
    until_asked(game, EAST, AVON_HOME)
    game.take_crew(EAST)
    say(game, do.AuthorizePassing(AVON_HOME, EAST))
    game.start(EAST, speed_mph)
    game.until_past(EAST, signal_ft(game, AVON_HOME) + 2500)
    assert game.charges == charges


def against_each_other():
    game = toward_avon(extra("302", "Elk Junction", "Easton"))
    for station in ("Dorsey", "Calder"):
        say(game, *(do.ClearSignal(f"{station} westward {s} signal") for s in ("home", "main")))
    say(game, do.ClearSignal("Elk Junction westward signal"), do.ClearSignal(AVON_HOME))
    return game


def test_authority_to_pass_against_an_opposing_train_is_the_dispatchers_fault():
    game = against_each_other()
    until_asked(game, EAST, "Avon eastward main signal")
    with pytest.raises(Refused, match="Calder westward main signal is locked against it"):
        say(game, do.ClearSignal("Avon eastward main signal"))
    say(game, do.AuthorizePassing("Avon eastward main signal", EAST))
    game.wait(3600)
    assert game.charges == [("dispatcher", "961")]


def test_working_limits_that_another_train_may_enter():
    game = against_each_other()
    until_asked(game, EAST, "Avon eastward main signal")
    game.give(EAST, do.Telephone(Want.LIMITS))
    say(game, do.GiveLimits("Avon to Calder", EAST))
    assert game.charges == [("dispatcher", "958")]


def stopped_in_the_first_block():
    game = toward_avon()
    game.until_past(EAST, 12_000)
    game.take_crew(EAST)
    game.give(EAST, crew.Drive(0))
    game.until_stopped(EAST)
    return game


def back_up(game):
    back = (crew.PullCord(3), crew.RingBell(True), crew.Whistle((200, 200, 200)))
    game.give(EAST, *back, crew.Drive(5, backward=True))
    game.wait(180)
    game.give(EAST, crew.Drive(0))


def test_a_train_may_stand_in_a_block_unflagged_but_not_back_in_it():
    game = stopped_in_the_first_block()
    game.wait(1200)
    assert game.charges == []
    back_up(game)
    assert game.charges == both(EAST, "274")


def test_working_limits_allow_backing_shut_others_out_and_run_out():
    game = stopped_in_the_first_block()
    game.give(EAST, do.Telephone(Want.LIMITS))
    say(game, do.GiveLimits("Easton to Avon", EAST, 20))
    back_up(game)
    game.wait(900)
    assert game.charges == []
    game.wait(300)
    assert game.charges == both(EAST, "275")


def at_garland(*more):
    game = potomac(extra("301", "Elk Junction", "Jericho"), *more)
    game.until(lambda: EAST in game.world.state.trains)
    game.until(lambda: "Garland" in game.train(EAST).stations_in_sight, every_s=5)
    return game


@pytest.mark.parametrize(
    ("command", "rule"), [(do.ClearSignal(BLOCK), "231"), (do.PermitPast(BLOCK, EAST), "232")]
)
def test_an_operator_lets_no_train_into_the_block_on_his_own(command, rule):
    game = at_garland()
    game.take("operator:Garland")
    game.until_at(EAST, "Garland")
    work(game, "Garland", command)
    game.leave("operator:Garland")
    game.finish()
    assert game.charges == [("operator:Garland", rule)]


def test_a_block_signal_left_clear():
    game = at_garland()
    game.until(lambda: BLOCK in game.world.state.signals.settings, every_s=1)
    game.take("operator:Garland")
    game.until_past(EAST, signal_ft(game, BLOCK) + 12_000)
    assert game.charges_under("231") == [("operator:Garland", "231")]


@pytest.mark.parametrize(("occupied", "charges"), [(True, []), (False, [("dispatcher", "231")])])
def test_the_dispatcher_gives_the_block_as_his_sheet_has_it(occupied, charges):
    game = at_garland(extra("303", "Elk Junction", "Jericho"))
    game.until_past(EAST, signal_ft(game, BLOCK) + 3000)
    game.take("dispatcher")
    say(game, do.GiveBlock(BLOCK, SECOND, occupied))
    assert game.charges == charges
    texts = [a.text for a in game.world.state.signals.authorities if a.subject == BLOCK]
    assert any(f"short of {EAST} ahead" in text for text in texts) == occupied


def held_at_the_tower():
    game = potomac(extra("301", "Elk Junction", "Jericho"))
    game.take("operator:Hale Tower")
    game.until_past(EAST, signal_ft(game, TOWER) - 200)
    game.until_stopped(EAST)
    return game


def test_a_train_kept_at_an_interlocking_for_nothing():
    game = held_at_the_tower()
    game.wait(900)
    assert set(game.charges) == {("operator:Hale Tower", "950")}


def test_the_crossing_goes_to_one_road_at_a_time():
    game = held_at_the_tower()
    work(game, "Hale Tower", do.ClearSignal(TOWER))
    with pytest.raises(Refused, match="locked against it"):
        work(game, "Hale Tower", do.GiveCrossing())
    with pytest.raises(Refused, match="locked against it"):
        work(game, "Hale Tower", do.ClearSignal("Hale Tower westward home signal"))


def test_letting_a_train_by_with_the_crossing_given_away_wrecks_it():
    game = held_at_the_tower()
    work(game, "Hale Tower", do.GiveCrossing())
    with pytest.raises(Refused, match="other road's train has the crossing"):
        work(game, "Hale Tower", do.ClearSignal(TOWER))
    work(game, "Hale Tower", do.PermitPast(TOWER, EAST))
    game.wait(120)
    assert game.world.state.results[EAST].wrecked
    assert game.charges_under("607", "108", "605") == [("operator:Hale Tower", "607")]
    assert "the operator at Hale Tower" in game.referee.inquiries[0].finding


def both_asking(start, end, name):
    game = potomac(extra("301", start, end), extra("302", end, start))
    game.take("dispatcher")
    for train in (EAST, WEST):
        until_asked(game, train, name)
    return game


def test_one_subdivision_given_to_two_trains():
    game = both_asking("Elk Junction", "Quarry", QUARRY)
    say(game, do.GiveSubdivision(QUARRY, EAST), do.GiveSubdivision(QUARRY, WEST))
    game.wait(1500)
    assert game.charges_under("S-241") == [("dispatcher", "S-241")]


def test_with_permission_for_both_the_register_decides():
    game = both_asking("Jericho", "Millbank", MILL)
    say(game, do.GiveSubdivision(MILL, EAST), do.GiveSubdivision(MILL, WEST))
    game.finish()
    assert (game.charges, game.world.state.collisions, game.world.state.trains) == ([], 0, {})


@pytest.mark.parametrize(
    ("start", "end", "name", "rule"),
    [("Elk Junction", "Quarry", QUARRY, "S-241"), ("Jericho", "Millbank", MILL, "S-242")],
)
def test_going_onto_a_subdivision_without_it(start, end, name, rule):
    game = both_asking(start, end, name)
    game.take_crew(WEST)
    game.give(WEST, crew.SetHeadlight(crew.Headlight.ON))
    game.start(WEST)
    game.until_out(WEST)
    assert game.charges == both(WEST, rule)


def test_registering_on_unbidden_and_going_on_behind_another():
    game = both_asking("Jericho", "Millbank", MILL)
    say(game, do.GiveSubdivision(MILL, EAST))
    game.wait(30)
    game.take_crew(WEST)
    game.give(WEST, do.RegisterOn(), crew.SetHeadlight(crew.Headlight.ON))
    assert game.charges == conductor(WEST, "S-242")
    assert game.session.desk(f"conductor:{WEST}").view.registered_on == (EAST, WEST)
    game.start(WEST)
    game.until_out(WEST)
    assert game.charges[1:] == both(WEST, "S-242")


def test_reporting_clear_too_soon():
    stall = mishap("engine-failure", "1:08am", EAST, 20)
    game = potomac(extra("301", "Elk Junction", "Quarry"), mishaps=(stall,))
    game.wait_until("1:20am")
    game.give(EAST, do.ReportClear(QUARRY))
    assert game.charges == both(EAST, "S-241")


def test_not_reporting_clear():
    game = potomac(extra("301", "Elk Junction", "Quarry"))
    game.until(
        lambda: EAST in game.world.state.trains and game.train(EAST).last_station == "Quarry"
    )
    game.take(f"conductor:{EAST}")
    game.wait(1200)
    assert game.charges == conductor(EAST, "S-241")


@pytest.mark.parametrize(("book", "charged"), [("easton-1925", True), ("sap-1891", False)])
def test_yard_limits_call_for_stopping_in_half_of_what_can_be_seen(book, charged):
    game = potomac(extra("301", "Elk Junction", "Quarry"), book=book, weather=Weather.FOG)
    game.until_past(EAST, game.world.railroad.station["Quarry"].x_ft - 5000)
    game.take_crew(EAST)
    game.give(EAST, crew.Drive(30))
    game.until(lambda: game.train(EAST).last_station == "Quarry", every_s=1)
    is_for_the_yard = [slip for slip in game.referee.violations if "into the yard" in slip.text]
    assert bool(is_for_the_yard) == charged


@pytest.mark.parametrize(
    ("seat", "command", "words"),
    [
        ("dispatcher", do.ClearSignal("Nowhere"), "no signal called"),
        ("dispatcher", do.ClearSignal(BLOCK), "operator at Garland works"),
        ("operator:Garland", do.ClearSignal(AVON_HOME), "dispatcher works"),
        ("dispatcher", do.ClearSignal(OUT_OF_EASTON, siding=True), "does not lead into a siding"),
        ("dispatcher", do.ClearSignal("Avon westward main signal"), f"{EAST} is on the track"),
        ("dispatcher", do.RestoreSignal(AVON_HOME), "at Stop already"),
        ("dispatcher", do.AuthorizePassing(AVON_HOME, EAST), "has not asked"),
        ("dispatcher", do.GiveBlock(AVON_HOME, EAST), "not a manual block signal"),
        ("dispatcher", do.GiveLimits("Nowhere", EAST), "no block called"),
        ("dispatcher", do.GiveSubdivision("Easton District", EAST), "no subdivision called"),
        ("dispatcher", do.WithdrawAuthority(1), "No such authority"),
        ("operator:Garland", do.GiveCrossing(), "no interlocking here"),
        ("operator:Garland", do.PermitPast(BLOCK, EAST), "not standing at Garland"),
        (f"conductor:{EAST}", do.Telephone(Want.SUBDIVISION), "No subdivision begins here"),
        (f"conductor:{EAST}", do.ReportClear(QUARRY), "holds no subdivision"),
        (f"conductor:{EAST}", crew.LineSwitch("Avon west switch", True), "dispatcher works that"),
    ],
)
def test_what_cannot_be_done_is_refused_and_changes_nothing(seat, command, words):
    game = stopped_in_the_first_block()
    before = game.session.state_hash()
    with pytest.raises(Refused, match=words):
        game.session.command(seat, command)
    assert game.session.state_hash() == before


def test_a_panel_shows_only_the_trains_on_its_own_circuits():
    game = toward_avon(extra("303", "Jericho", "Potomac"), extra("302", "Jericho", "Elk Junction"))
    game.leave("dispatcher")
    game.until_past(WEST, signal_ft(game, TOWER) + 12_000)
    seen = {
        seat: [occupant.train for occupant in game.session.desk(seat).view.panel.occupants]
        for seat in ("dispatcher", "operator:Hale Tower", "operator:Garland")
    }
    assert seen == {"dispatcher": [EAST], "operator:Hale Tower": [WEST], "operator:Garland": []}
    assert game.session.desk("operator:Marbury").view.panel is None
