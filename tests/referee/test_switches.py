import pytest

from orderboard.protocol import crew_commands as do
from tests.referee.game import EASTBOUND, Game, both, both_from_the_cab, east, mile, mishap

WEST_SWITCH, EAST_SWITCH = "Ganahl west switch", "Ganahl east switch"


def at_ganahl(**scenario):
    game = Game("6:00am", 1, **scenario)
    game.until_at("No. 5", "Ganahl")
    game.take_crew("No. 5")
    return game


def line(game, switch, reverse=True):
    game.give("No. 5", do.LineSwitch(switch, reverse))
    game.until(lambda: (switch in game.world.state.open_switches) == reverse)


@pytest.mark.parametrize(("closes", "charges"), [(True, []), (False, both("No. 5", "117"))])
def test_a_switch_left_open(closes, charges):
    game = at_ganahl()
    line(game, WEST_SWITCH)
    if closes:
        line(game, WEST_SWITCH, False)
    game.wait_until("7:03am")
    game.start("No. 5")
    game.wait(400)
    assert game.charges_under("117") == charges


def test_running_through_a_switch():
    game = at_ganahl()
    line(game, EAST_SWITCH)
    game.wait_until("7:03am")
    game.start("No. 5")
    game.wait(400)
    assert game.charges_under("94b", "117") == both_from_the_cab("No. 5", "94b")


def trap_set_for_the_extra(**scenario):
    game = at_ganahl(calls=(east("6:31am"),), **scenario)
    line(game, WEST_SWITCH)
    game.wait_until("7:03am")
    game.start("No. 5")
    return game


def test_finding_it_open_earns_a_merit_and_no_charge():
    game = trap_set_for_the_extra()
    game.until(lambda: WEST_SWITCH not in game.world.state.open_switches)
    assert game.charges_under("94b", "117") == both("No. 5", "117")
    assert f"Found the {WEST_SWITCH} open, and closed it." in game.merits_of(
        f"conductor:{EASTBOUND}"
    )


@pytest.mark.parametrize(
    ("fog", "charges"), [(False, both_from_the_cab(EASTBOUND, "94b")), (True, [])]
)
def test_running_into_it_is_a_fault_only_if_it_showed_in_time(fog, charges):
    game = trap_set_for_the_extra(mishaps=(mishap("fog", "7:02am", "", 60),) * fog)
    game.until_past(EASTBOUND, mile(212.6))
    game.take_crew(EASTBOUND)
    game.give(EASTBOUND, do.Drive(24))
    game.until_past(EASTBOUND, mile(211.6))
    assert game.charges_under("94b") == charges
