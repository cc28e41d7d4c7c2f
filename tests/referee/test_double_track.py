import pytest

from orderboard.protocol import crew_commands as do
from orderboard.protocol import seats
from orderboard.protocol.crew_commands import End
from orderboard.railroad.equipment import Makeup
from orderboard.railroad.line import Heading
from orderboard.railroad.scenario import Call, Mishap, MishapKind
from orderboard.railroad.signals import Device, Meaning, Swing
from orderboard.rulebooks import RULEBOOK_IDS
from tests.referee.dispatch import put_out
from tests.referee.game import AHEAD, Game, at, both, both_from_the_cab

FREIGHT = "No. 82"
DOUBLE_TRACK_RULES = ("100", "101", "102", "102a")


def crossover(station, main="eastward"):
    return f"{station} {main} crossover switch"


def main_of(game, train=FREIGHT):
    return game.train(train).place.main(game.world.track)


def freight_at_coulter(hours=0.5, **scenario):
    """No. 82 is due out at 7:30. A person is its conductor, and AI its engineman."""
    game = Game("6:25am", hours, map="erie", **scenario)
    game.until_at(FREIGHT, "Coulter")
    game.take(seats.conductor(FREIGHT))
    return game


def move(game, meaning):
    swing = Swing(game.world.book.code(Device.HAND, meaning).pattern)
    game.give(FREIGHT, do.GiveSignal(swing))
    game.until(lambda: game.train(FREIGHT).stopped_s is None, 120)
    game.until_stopped(FREIGHT)


def open_crossover(game, name):
    game.give(FREIGHT, do.LineSwitch(name, True))
    game.until(lambda: name in game.world.state.open_switches, 600)
    game.give(FREIGHT, do.CloseBehind(name))


def cross_over(game, flag_s=1500):
    game.give(FREIGHT, do.SendFlagman(End.REAR), do.SendFlagman(End.FRONT))
    move(game, Meaning.GO_AHEAD)
    game.wait(flag_s)
    open_crossover(game, crossover("Coulter"))
    move(game, Meaning.BACK)
    assert main_of(game) == Heading.UP
    assert not game.world.state.open_switches


def cross_back(game):
    open_crossover(game, crossover("Coulter", "westward"))
    move(game, Meaning.GO_AHEAD)
    assert main_of(game) == Heading.DOWN


@pytest.mark.parametrize("book", RULEBOOK_IDS)
def test_a_conductor_crosses_over_behind_a_flag_and_back_and_ai_carries_on(book):
    game = freight_at_coulter(book=book)
    cross_over(game)
    cross_back(game)
    game.leave(seats.conductor(FREIGHT))
    game.until_at(FREIGHT, "Galt Tower")
    assert game.charges == []


@pytest.mark.parametrize(("book", "rule"), [("erie-1891", "100"), ("sap-1891", "Erie 100")])
def test_crossing_over_before_the_flagman_is_far_enough_out(book, rule):
    game = freight_at_coulter(book=book)
    cross_over(game, flag_s=120)
    assert game.charges == both(FREIGHT, rule)


def test_crossing_over_with_a_passenger_train_due():
    game = freight_at_coulter(hours=1)
    game.take_crew("No. 1")
    cross_over(game, flag_s=at("9:20am") - game.now_s)
    assert game.charges_under(*DOUBLE_TRACK_RULES) == both(FREIGHT, "100")


def test_crossing_over_with_passenger_trains_due_both_ways():
    game = freight_at_coulter(hours=1.7)
    game.take(seats.conductor("No. 1"))
    game.give(FREIGHT, do.SendFlagman(End.REAR))
    game.take_crew("No. 2")
    cross_over(game, flag_s=at("9:20am") - game.now_s)
    assert game.charges_under(*DOUBLE_TRACK_RULES) == both(FREIGHT, "102")


@pytest.mark.parametrize(("flagged", "charges"), [(True, []), (False, both(FREIGHT, "101"))])
def test_crossing_back_on_a_following_trains_time(flagged, charges):
    game = freight_at_coulter(hours=1.7)
    cross_over(game, flag_s=1200)
    game.take_crew("No. 2")
    if not flagged:
        game.give(FREIGHT, do.WalkFlagman(0, End.REAR))
    game.wait_until("8:30am")
    cross_back(game)
    assert game.charges_under(*DOUBLE_TRACK_RULES) == charges


def test_a_passenger_train_goes_by_a_freight_that_has_turned_out():
    game = freight_at_coulter(hours=1.7)
    cross_over(game, flag_s=1200)
    game.give(FREIGHT, do.WalkFlagman(0, End.REAR))
    game.until_at("No. 2", "Elkhorn")
    assert main_of(game) == Heading.UP and game.world.state.collisions == 0


def test_running_off_against_the_current():
    game = freight_at_coulter()
    cross_over(game)
    game.give(FREIGHT, do.WalkFlagman(0, End.FRONT), do.WalkFlagman(0, End.REAR))
    game.until(lambda: not game.world.state.flagmen)
    game.take(seats.engineman(FREIGHT))
    game.start(FREIGHT, 10)
    game.until_out(FREIGHT)
    assert game.charges_under(*DOUBLE_TRACK_RULES) == both(FREIGHT, "102a")


def washout(near="Coulter"):
    return Mishap(kind=MishapKind.WASHOUT, time_s=at("6:30am"), near=near, minutes=600, current=1)


@pytest.mark.parametrize(("wire_is_down", "charges"), [(True, []), (False, both(FREIGHT, "102a"))])
def test_flagging_round_a_washout_only_when_no_order_can_be_had(wire_is_down, charges):
    breaks = [
        Mishap(kind=MishapKind.WIRE_DOWN, time_s=at("7:20am"), near=near, minutes=200)
        for near in ("Ashby", "Coulter")
    ]
    game = freight_at_coulter(mishaps=(washout(), *breaks * wire_is_down))
    cross_over(game)
    game.give(FREIGHT, do.WalkFlagman(0, End.REAR), do.SendFlagman(End.FRONT, True))
    game.until(lambda: game.world.state.flagmen.keys() >= {"front flagman of No. 82"})
    game.until(lambda: "rear flagman of No. 82" not in game.world.state.flagmen)
    game.give(FREIGHT, AHEAD)
    game.until_out(FREIGHT)
    game.leave(seats.conductor(FREIGHT))
    game.until_at(FREIGHT, "Galt Tower")
    assert main_of(game) == Heading.DOWN
    assert "front flagman of No. 82" not in game.world.state.flagmen
    assert not any("left its" in slip.text for slip in game.referee.violations)
    assert game.charges_under(*DOUBLE_TRACK_RULES) == charges


def test_ai_crews_carry_out_an_order_to_run_against_the_current():
    game = Game("5:25am", 1.5, map="erie", mishaps=(washout(),))
    game.take(seats.DISPATCHER)
    game.wait_until("6:50am")
    text = "No. 82 has right of track against No. 81 Coulter to Elkhorn."
    put_out(game, text, ("Galt Tower", "No. 81"), ("Coulter", FREIGHT))
    game.leave(seats.DISPATCHER)
    game.until_past(FREIGHT, game.world.railroad.station["Dunmore"].x_ft)
    assert main_of(game) == Heading.UP
    game.finish()
    assert game.charges == [] and game.world.state.collisions == 0
    assert game.world.state.results[FREIGHT].tied_up_s < at("1:00pm")


def test_an_order_against_the_current_that_forgets_an_extra_is_a_lap():
    ends = {"origin": "Lorne", "destination": "Marlow"}
    extra = Call(ready_s=at("6:00am"), makeup=Makeup(engine="57", cars=10), **ends)
    game = Game("5:25am", 1.5, map="erie", calls=(extra,))
    game.take(seats.DISPATCHER)
    game.wait_until("6:40am")
    put_out(game, "Eng. 57 will run extra from Lorne to Marlow.", ("Lorne", "Extra 57 West"))
    game.wait_until("6:50am")
    text = "No. 82 has right of track against No. 81 Coulter to Elkhorn."
    put_out(game, text, ("Galt Tower", "No. 81"), ("Coulter", FREIGHT))
    (slip,) = game.referee.violations
    assert slip.seat == seats.DISPATCHER and "no order holds Extra 57 West" in slip.text


def express_nearing_galt_tower():
    game = Game("7:50pm", 0.6, map="erie")
    game.until(lambda: "No. 12" in game.world.state.trains)
    game.until_past("No. 12", game.world.railroad.station["Galt Tower"].x_ft - 9000)
    return game


def test_coming_to_the_end_of_double_track_too_fast():
    game = express_nearing_galt_tower()
    game.take_crew("No. 12")
    game.give("No. 12", do.Drive(60))
    game.until(lambda: game.train("No. 12").last_station == "Galt Tower")
    assert game.charges_under("94") == both_from_the_cab("No. 12", "94")


@pytest.mark.parametrize(("has_come", "charges"), [(True, []), (False, both("No. 12", "95"))])
def test_going_on_to_single_track_before_a_superior_train_has_come(has_come, charges):
    """No. 12 is to wait at Galt Tower until 9:32, for No. 11."""
    game = Game("7:50pm", 0.6, map="erie")
    if not has_come:
        game.until_at("No. 11", "Ionia")
        game.take_crew("No. 11")
    game.until_at("No. 12", "Galt Tower")
    game.wait_until("9:29pm")
    game.take_crew("No. 12")
    game.wait_until("9:33pm")
    game.give("No. 12", do.ReadRegister())
    game.start("No. 12")
    game.until_out("No. 12")
    assert game.charges_under("95") == charges
