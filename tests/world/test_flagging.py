import pytest

from orderboard.protocol import train_events as events
from orderboard.protocol.base import Refused
from orderboard.protocol.crew_commands import (
    Drive,
    LightFusee,
    PlaceTorpedo,
    SendFlagman,
    WalkFlagman,
    Whistle,
)
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.line import MILE_FT, Curve
from orderboard.railroad.signals import blasts_for
from tests.session.stage import Stage, extra, line

STALLED, FOLLOWER = "Extra 1 East", "Extra 3 East"
RECALL = Whistle(blasts_for("----"))


def stalled(*more, book="sap-1891"):
    curves = (Curve(from_ft=2 * MILE_FT, to_ft=4 * MILE_FT, sight_ft=300),)
    stage = Stage(line(curves=curves), extra("1", "Ash"), *more, book=book)
    stage.take_crew(STALLED)
    stage.do(STALLED, Drive(15, round(3.5 * MILE_FT)))
    stage.wait(20 * 60)
    return stage


def poles_back(stage, x_ft):
    tail_ft = stage.train(STALLED).last_stop_ft - stage.train(STALLED).place.length_ft
    return round((tail_ft - x_ft) / stage.world.book.flagging.pole_ft)


def torpedoes(stage):
    return sorted(poles_back(stage, thing.x_ft) for thing in stage.world.state.lineside.values())


def test_the_flagman_walks_the_books_distances_and_leaves_the_two():
    stage = stalled()
    stage.do(STALLED, SendFlagman())
    stage.wait(5 * 60)
    assert torpedoes(stage) == []
    stage.wait(15 * 60)
    (flagman,) = stage.world.state.flagmen.values()
    assert torpedoes(stage) == [15, 20, 20]
    assert poles_back(stage, flagman.motion.x_at(stage.now_s)) == 15
    stage.do(STALLED, RECALL)
    stage.until(lambda: stage.seen(events.FlagmanAboard))
    assert torpedoes(stage) == [20, 20]


def test_the_wrong_whistle_does_not_call_him_in_and_he_can_be_left_behind():
    stage = stalled()
    stage.do(STALLED, SendFlagman())
    stage.wait(20 * 60)
    stage.do(STALLED, Whistle(blasts_for("---")), Drive(20))
    stage.until(lambda: stage.seen(events.FlagmanLeftBehind))
    assert stage.seen(events.FlagmanAboard) == []
    assert len(stage.world.state.lineside) == 3


def test_his_stock_is_limited_and_fusees_belong_to_the_book():
    stage = stalled()
    stage.do(STALLED, WalkFlagman(5), *[PlaceTorpedo()] * 6)
    with pytest.raises(Refused, match="no torpedoes left"):
        stage.do(STALLED, PlaceTorpedo())
    with pytest.raises(Refused, match="does not issue fusees"):
        stage.do(STALLED, LightFusee())
    erie = stalled(book="erie-1891")
    erie.do(STALLED, LightFusee())
    assert len(erie.world.state.lineside) == 1
    erie.wait(11 * 60)
    assert erie.world.state.lineside == {}


@pytest.mark.parametrize(("flagging", "collisions"), [(SendFlagman(), 0), (WalkFlagman(3), 1)])
def test_on_a_blind_curve_only_a_flag_by_the_book_stops_the_follower(flagging, collisions):
    follower = extra("3", "Ash", "8:30am", kind=TrainKind.PASSENGER, cars=3, air_brakes=False)
    stage = stalled(follower)
    stage.do(STALLED, flagging)
    stage.until(lambda: FOLLOWER in stage.world.state.trains)
    stage.let_run(FOLLOWER)
    stage.wait(40 * 60)
    assert stage.mph(FOLLOWER) == 0
    assert stage.head_ft(FOLLOWER) > 3 * MILE_FT
    assert len(stage.seen(events.Collided)) == collisions
    charged = {v.seat for v in stage.session.debrief().violations}
    assert not any(FOLLOWER in seat for seat in charged)
    if not collisions:
        assert [bang.count for bang in stage.seen(events.TorpedoExploded, FOLLOWER)] == [1, 2, 1]
