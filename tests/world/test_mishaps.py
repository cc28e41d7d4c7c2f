import pytest

from orderboard.protocol import train_events as events
from orderboard.protocol.crew_commands import CompareWatch, Drive
from orderboard.railroad.clock import MINUTE_S
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.scenario import MishapKind
from tests.session.stage import Stage, assert_clean, extra, line

EAST = "Extra 1 East"


def trip_s(stage):
    result = stage.world.state.results[EAST]
    return result.arrived_s - result.left_s


@pytest.mark.parametrize(
    ("kind", "costs_min"),
    [
        (MishapKind.HOT_BOX, 15),
        (MishapKind.ENGINE_FAILURE, 25),
        (MishapKind.PARTING, 5),
        (MishapKind.WASHOUT, 5),
        (MishapKind.CATTLE, 0),
        (MishapKind.FOG, 0),
    ],
)
def test_a_crew_deals_with_a_mishap_by_the_book(kind, costs_min):
    plain, stage = (Stage(line(), extra("1", "Ash"), dispatcher=True) for _ in range(2))
    stage.mishap(kind, near="Oak")
    assert_clean(plain.finish())
    assert_clean(stage.finish())
    assert [began.kind for began in stage.seen(events.MishapBegan)] == [kind]
    assert trip_s(stage) >= trip_s(plain) + costs_min * MINUTE_S
    assert stage.seen(events.StruckCattle) == []


@pytest.mark.parametrize(
    ("kind", "cause"), [(MishapKind.HOT_BOX, "hot box"), (MishapKind.WASHOUT, "washout")]
)
def test_a_mishap_that_is_ignored_wrecks_the_train(kind, cause):
    stage = Stage(line(), extra("1", "Ash"))
    stage.take_crew(EAST)
    stage.mishap(kind, near="Ash")
    stage.do(EAST, Drive(15))
    stage.until(lambda: stage.seen(events.Derailed))
    assert stage.seen(events.Derailed)[0].cause == cause


def test_a_slow_watch_stays_slow_until_it_is_compared():
    stage = Stage(line(), extra("1", "Ash"))
    stage.take_crew(EAST)
    stage.mishap(MishapKind.SLOW_WATCH, EAST)
    stage.wait(3600)
    assert stage.view(f"conductor:{EAST}").watch_error_s < -MINUTE_S
    stage.do(EAST, CompareWatch())
    assert stage.view(f"conductor:{EAST}").watch_error_s == 0


def test_a_wreck_blocks_the_line_until_a_work_extra_clears_it():
    stage = Stage(line(), extra("1", "Ash"), extra("3", "Ash", "8:25am"), dispatcher=True)
    stage.until(lambda: EAST in stage.world.state.trains and stage.head_ft(EAST) > 45_000)
    stage.mishap(MishapKind.DERAILMENT, EAST)
    outcome = stage.finish()
    (cleared,) = stage.seen(events.WreckCleared)
    kinds = {call.train: call.identity.kind for call in stage.seen(events.Called)}
    assert (kinds[cleared.train], cleared.wrecked) == (TrainKind.WORK, (EAST,))
    assert stage.world.state.results["Extra 3 East"].arrived_s > cleared.time_s
    assert (outcome.finished, outcome.wrecked, outcome.stalled) == (2, 1, 0)
    assert outcome.violations == []
