import pytest

from orderboard.protocol import crew_commands as do
from orderboard.railroad.signals import Colour
from tests.referee.game import (
    EASTBOUND,
    Game,
    both,
    both_from_the_cab,
    conductor,
    east,
    engineman,
    mile,
    whistle,
)


@pytest.mark.parametrize(
    ("left_out", "charges"),
    [
        ((), []),
        (do.ShowMarkers, conductor("No. 5", "33")),
        (do.CompareWatch, both("No. 5", "17")),
        (do.SignRegister, conductor("No. 5", "120b")),
        (do.ReadRegister, both("No. 5", "120c")),
        (do.AskForOrders, conductor("No. 5", "125")),
        (do.TryBrakes, engineman("No. 5", "178")),
    ],
)
def test_each_duty_before_a_trip(left_out, charges):
    game = Game("6:00am", 1)
    game.get_ready("No. 5", but=left_out)
    game.wait_until("6:30am")
    game.start("No. 5")
    game.until_out("No. 5")
    assert game.charges == charges


def test_a_book_without_the_rule_charges_nothing():
    game = Game("6:00am", 1, "canada-1876")
    game.get_ready("No. 5", but=do.TryBrakes)
    game.wait_until("6:30am")
    game.give("No. 5", do.GiveSignal(do.Swing.CIRCLE), do.RingBell(True), do.Drive(20))
    game.until_out("No. 5")
    assert game.charges == []


@pytest.mark.parametrize(
    ("colour", "charges"),
    [
        (Colour.WHITE, []),
        (Colour.NONE, both_from_the_cab(EASTBOUND, "37")),
        (Colour.GREEN, both_from_the_cab(EASTBOUND, "110")),
    ],
)
def test_an_extra_shows_white(colour, charges):
    game = Game("9:00am", calls=(east("9:00am"),))
    game.until(lambda: EASTBOUND in game.world.state.trains and game.train(EASTBOUND).started_s)
    game.take_crew(EASTBOUND)
    game.give(EASTBOUND, do.ShowSignals(colour))
    game.until_out(EASTBOUND)
    assert game.charges == charges


def test_a_first_section_carries_green():
    game = Game("6:00am", 1, calls=(east("6:05am", cars=3, section_of="5"),))
    game.until(lambda: "No. 5" in game.world.state.trains and game.train("No. 5").started_s)
    assert game.train("No. 5").signals is Colour.GREEN
    game.take_crew("No. 5")
    game.give("No. 5", do.ShowSignals(Colour.NONE))
    game.until_out("No. 5")
    assert game.charges == both_from_the_cab("No. 5", "36")


@pytest.mark.parametrize(
    ("state", "charges"), [(do.Headlight.ON, []), (do.Headlight.OFF, engineman("No. 6", "34"))]
)
def test_the_headlight_burns_after_dark(state, charges):
    game = Game("4:20pm")
    game.until_at("No. 6", "Comfort")
    game.until(lambda: game.train("No. 6").stopped_s is None)
    game.take_crew("No. 6")
    game.give("No. 6", do.SetHeadlight(state))
    game.until_out("No. 6")
    assert game.charges_under("34") == charges


@pytest.mark.parametrize(
    ("state", "charges"),
    [(do.Headlight.COVERED, []), (do.Headlight.ON, engineman(EASTBOUND, "74"))],
)
def test_the_headlight_is_covered_in_a_siding(state, charges):
    game = Game("4:20pm", 2, calls=(east("6:00pm"),))
    game.until_at(EASTBOUND, "Ganahl")
    game.until(lambda: game.train(EASTBOUND).in_clear and game.train(EASTBOUND).stopped_s)
    game.take_crew(EASTBOUND)
    game.give(EASTBOUND, do.SetHeadlight(state))
    game.wait_until("7:35pm")
    assert game.charges_under("74") == charges


def test_a_passenger_train_makes_its_stops():
    game = Game()
    game.until_past("No. 5", mile(212.2))
    game.take_crew("No. 5")
    game.give("No. 5", whistle("-"), do.Drive(15))
    game.until_past("No. 5", mile(211))
    assert game.charges_under("129") == conductor("No. 5", "129")


def test_a_local_freight_works_its_switch_list():
    game = Game("7:00am")
    game.until(lambda: game.train("No. 16").switch_list)
    game.until(lambda: any(c.kind == "set-out" for c in game.train("No. 16").chores))
    game.take_crew("No. 16")
    game.start("No. 16", 8)
    game.until_out("No. 16")
    assert game.charges_under("129") == conductor("No. 16", "129")


@pytest.mark.parametrize(
    ("boarding", "taps", "charges"),
    [
        (True, 0, engineman("No. 5", "75")),
        (False, 0, conductor("No. 5", "75")),
        (False, 3, engineman("No. 5", "75")),
    ],
)
def test_a_flag_stop_is_missed_by_whoever_knew_of_it(boarding, taps, charges):
    def has_it(game):
        return [(s.name, s.boarding) for s in game.train("No. 5").flag_stops] == [
            ("Moore's", boarding)
        ]

    game = next(game for seed in range(200) if has_it(game := Game(seed=seed)))
    game.until_past("No. 5", mile(210.5))
    game.take_crew("No. 5")
    game.give("No. 5", do.Drive(25), *[do.PullCord(taps)] * bool(taps))
    game.until_past("No. 5", mile(206))
    assert game.charges == charges
