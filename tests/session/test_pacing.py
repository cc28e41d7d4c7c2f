import pytest

from orderboard.maps import load_map
from orderboard.protocol.controls import SetClock
from orderboard.railroad.scenario import MishapKind
from orderboard.session import Session, prepare
from tests.session.player import play
from tests.session.stage import Stage, extra, line

SEATS = load_map("kerrville").scenario(None).seats
CLOCKS = [SetClock(ratio, elastic=False) for ratio in (1, 8, 60, 600)] + [SetClock()]


@pytest.mark.parametrize("seat", SEATS)
def test_no_seat_of_the_default_scenario_is_idle_for_45_seconds(seat):
    sitting = play(Session.begin(prepare("kerrville")), seat)
    assert sitting.longest_idle_s < 45
    assert sitting.commands > 20 and sitting.slips == []


@pytest.mark.parametrize("role", ["conductor", "operator"])
@pytest.mark.parametrize("name", ["quiet-morning", "stock-rush", "storm-night", "wreck"])
def test_the_quieter_seats_of_a_scenario_have_work_for_20_to_60_minutes(name, role):
    setup = prepare("kerrville", name)
    (seat,) = (seat for seat in setup.scenario.seats if seat.startswith(role))
    sitting = play(Session.begin(setup), seat, pondering_s=15)
    assert 20 <= sitting.real_s / 60 <= 60
    assert sitting.longest_idle_s < 45 and sitting.slips == []


@pytest.mark.parametrize("clock", CLOCKS, ids=lambda c: "elastic" if c.elastic else c.ratio)
@pytest.mark.parametrize(
    "seat",
    [
        "dispatcher",
        "operator:Ash",
        "conductor:Extra 1 East",
        "engineman:Extra 1 East",
        "engineman:Extra 3 East",
    ],
)
def test_a_lagging_player_draws_no_slip_at_any_ratio(seat, clock):
    """The first extra runs hot and flags the second, and both meet a third."""
    calls = extra("1", "Ash"), extra("3", "Ash"), extra("2", "Yew", "8:10am")
    stage = Stage(line(oak={"siding_ft": 2500}), *calls, dispatcher=True)
    stage.mishap(MishapKind.HOT_BOX, "Extra 1 East")
    sitting = play(stage.session, seat, clock, next_jobs=False)
    assert stage.world.state.results["Extra 1 East"].arrived_s is not None
    assert sitting.commands > 5 and sitting.slips == []


def test_the_clock_runs_fast_while_idle_and_eases_in_the_second_that_a_duty_comes():
    session = Session.begin(prepare("kerrville"))
    ratios = []

    def has_a_duty():
        ratios.append(session.clock().ratio)
        return len(ratios) > 1 and session.state.advice["operator:Boerne"].commands

    play(session, "operator:Boerne", until=has_a_duty)
    assert max(ratios) >= 256 and ratios[-1] == 4
