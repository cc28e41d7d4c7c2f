"""Switches, spurs and other trains under the wheels."""

import pytest

from orderboard.protocol import train_events as events
from orderboard.protocol.base import Refused
from orderboard.protocol.crew_commands import CloseBehind, Drive, LineSwitch
from orderboard.protocol.sights import Trouble
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.line import MILE_FT
from tests.session.stage import Stage, extra, line

EAST, WEST, SECOND = "Extra 1 East", "Extra 2 West", "Extra 3 East"
OAK_FT = 6 * MILE_FT
WEST_SWITCH, EAST_SWITCH = "Oak west switch", "Oak east switch"


def staged(*calls, oak=None):
    stage = Stage(line(oak=oak), *(calls or [extra("1", "Ash")]))
    for name in stage.world.state.trains:
        stage.take_crew(name)
    return stage


def run_to(stage, name, x_ft, speed_mph=20, backward=False):
    stage.do(name, Drive(speed_mph, round(x_ft), backward=backward))
    stage.until(lambda: stage.mph(name) == 0 and stage.train(name).stopped_s is not None)


def line_switch(stage, name, switch, reverse=True):
    stage.do(name, LineSwitch(switch, reverse))
    stage.until(lambda: not stage.train(name).chores)


@pytest.mark.parametrize(("cars", "in_clear"), [(10, True), (45, False)])
def test_a_train_may_be_too_long_for_the_siding(cars, in_clear):
    stage = staged(extra("1", "Ash", cars=cars))
    run_to(stage, EAST, OAK_FT - 800)
    line_switch(stage, EAST, WEST_SWITCH)
    stage.do(EAST, CloseBehind(WEST_SWITCH))
    run_to(stage, EAST, OAK_FT + 720, 8)
    assert stage.train(EAST).in_clear is in_clear
    assert (WEST_SWITCH in stage.world.state.open_switches) is not in_clear


def test_a_switch_cannot_be_thrown_under_a_train_or_from_afar():
    stage = staged()
    with pytest.raises(Refused, match="too far"):
        stage.do(EAST, LineSwitch(WEST_SWITCH, True))
    run_to(stage, EAST, OAK_FT - 700)
    with pytest.raises(Refused, match="is on the Oak west switch"):
        stage.do(EAST, LineSwitch(WEST_SWITCH, True))


def test_leaving_a_siding_without_lining_the_switch_runs_through_it():
    stage = staged()
    run_to(stage, EAST, OAK_FT - 800)
    line_switch(stage, EAST, WEST_SWITCH)
    run_to(stage, EAST, OAK_FT + 3000, 8)
    passed = stage.seen(events.PassedSwitch)
    assert [(p.switch, p.run_through) for p in passed] == [
        (WEST_SWITCH, False),
        (EAST_SWITCH, True),
    ]


def test_an_open_switch_derails_a_fast_train():
    stage = staged(extra("1", "Ash"), extra("2", "Yew", kind=TrainKind.PASSENGER, cars=3))
    run_to(stage, EAST, OAK_FT - 800)
    line_switch(stage, EAST, WEST_SWITCH)
    run_to(stage, EAST, OAK_FT, 8)
    line_switch(stage, EAST, EAST_SWITCH)
    run_to(stage, WEST, 0, 35)
    assert [e.cause for e in stage.seen(events.Derailed, WEST)] == ["switch"]


@pytest.mark.parametrize(("speed_mph", "trouble"), [(3, Trouble.NONE), (9, Trouble.WRECKED)])
def test_a_spur_ends(speed_mph, trouble):
    stage = staged(oak={"spur_ft": 700})
    run_to(stage, EAST, OAK_FT - 30)
    line_switch(stage, EAST, "Oak spur switch")
    run_to(stage, EAST, OAK_FT + 2000, speed_mph)
    assert stage.head_ft(EAST) == pytest.approx(OAK_FT + 700)
    assert stage.train(EAST).trouble is trouble


@pytest.mark.parametrize("speed_mph", [10, 47, 83, 100])
def test_light_engines_never_pass_through_each_other(speed_mph):
    light = {"kind": TrainKind.PASSENGER, "cars": 0}
    stage = staged(extra("1", "Ash", **light), extra("2", "Yew", **light))
    stage.do(EAST, Drive(speed_mph))
    stage.do(WEST, Drive(speed_mph - 7))
    stage.until(lambda: stage.seen(events.Collided))
    (crash,) = stage.seen(events.Collided)
    assert crash.head_on and crash.wrecked
    assert stage.session.debrief().collisions == 1


def test_a_bump_at_a_walk_stops_both_trains_and_wrecks_neither():
    stage = staged(extra("1", "Ash"), extra("3", "Ash"))
    run_to(stage, EAST, MILE_FT)
    run_to(stage, SECOND, 2 * MILE_FT, 3)
    (bump,) = stage.seen(events.Collided)
    assert (bump.train, bump.head_on, bump.wrecked) == (SECOND, False, False)
    run_to(stage, SECOND, 2000, 5, backward=True)
    run_to(stage, EAST, 2 * MILE_FT)
    assert len(stage.seen(events.Collided)) == 1


def test_after_a_bump_neither_can_push_on_through_the_other():
    stage = staged(extra("1", "Ash"), extra("3", "Ash"))
    run_to(stage, EAST, MILE_FT)
    for _ in range(30):
        run_to(stage, SECOND, 2 * MILE_FT, 3)
    assert stage.head_ft(SECOND) < stage.train(EAST).place.tail_ft(stage.now_s) + 10


def test_trains_on_main_and_siding_pass_and_each_notes_the_other():
    stage = staged(extra("1", "Ash"), extra("2", "Yew"))
    run_to(stage, EAST, OAK_FT - 800)
    line_switch(stage, EAST, WEST_SWITCH)
    stage.do(EAST, CloseBehind(WEST_SWITCH))
    run_to(stage, EAST, OAK_FT + 700, 8)
    run_to(stage, WEST, MILE_FT, 30)
    assert stage.seen(events.Collided) == []
    for name, other in ((EAST, WEST), (WEST, EAST)):
        assert [(p.train.name, p.station) for p in stage.train(name).knowledge.passings] == [
            (other, "Oak")
        ]
