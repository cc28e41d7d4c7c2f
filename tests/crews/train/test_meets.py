"""AI crews under odd orders, on sidings that are too short, too full, or not there at all."""

import pytest

from orderboard.protocol import train_events as events
from orderboard.protocol.crew_commands import GiveSignal
from orderboard.protocol.crew_view import ChoreKind, FlagStop
from orderboard.protocol.telegraph_events import OrdersAskedFor
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.line import MILE_FT, Heading
from orderboard.railroad.scenario import MishapKind
from orderboard.railroad.signals import Swing
from tests.session.stage import Stage, assert_clean, at, card, extra, line

EAST, WEST = "Extra 1 East", "Extra 2 West"


def meeting_at_oak(oak, east_cars=(10,), west_cars=(10,)):
    calls = [extra(str(1 + 2 * n), "Ash", cars=cars) for n, cars in enumerate(east_cars)]
    calls += [extra(str(2 + 2 * n), "Yew", cars=cars) for n, cars in enumerate(west_cars)]
    stage = Stage(line(oak=oak), *calls)
    names = list(stage.world.state.trains)
    for east in (name for name in names if "East" in name):
        for west in (name for name in names if "West" in name):
            stage.hand_order(f"{east} and {west} will meet at Oak.", east, west)
    stage.let_run(*names)
    return stage


def cleared_at_oak(stage):
    return [e.train for e in stage.seen(events.ClearedMain) if e.station == "Oak"]


def saws(stage):
    return [e for e in stage.seen(events.ChoreDone) if e.kind is ChoreKind.SAW]


def test_the_inferior_direction_takes_the_siding_and_closes_up_behind():
    stage = meeting_at_oak({"siding_ft": 1500})
    assert_clean(stage.finish())
    assert cleared_at_oak(stage) == [EAST]
    assert stage.world.state.open_switches == {}


@pytest.mark.parametrize("faces", list(Heading))
def test_a_meet_at_a_spur_is_made_by_heading_or_backing_in(faces):
    stage = meeting_at_oak({"spur_ft": 700, "spur_faces": faces})
    assert_clean(stage.finish())
    assert cleared_at_oak(stage) == [EAST]
    assert any(started.backing for started in stage.seen(events.Started, EAST))
    assert saws(stage) == []


def test_one_train_too_long_for_the_siding_is_sawed_by_whole():
    stage = meeting_at_oak({"siding_ft": 900}, east_cars=(35,))
    assert_clean(stage.finish())
    assert saws(stage) == []


def test_two_trains_too_long_for_the_siding_saw_by_in_cuts():
    stage = meeting_at_oak({"siding_ft": 900}, east_cars=(35,), west_cars=(35,))
    assert_clean(stage.finish())
    assert len(saws(stage)) == 2


@pytest.mark.parametrize(
    ("east_cars", "west_cars"),
    [((18, 18), (10,)), ((18, 18), (18, 18)), ((25, 8, 25), (30, 12)), ((5, 5), (5, 5, 5))],
)
def test_several_trains_counting_on_one_siding_all_get_by(east_cars, west_cars):
    assert_clean(meeting_at_oak({"siding_ft": 1000}, east_cars, west_cars).finish())


def test_trains_ordered_to_meet_where_there_is_no_siding_back_to_one():
    stage = meeting_at_oak({})
    assert_clean(stage.finish())
    assert any(left.backing for left in stage.seen(events.LeftStation))


def test_an_extra_takes_the_siding_for_a_regular_across_midnight():
    railroad = line(schedules=[card("1", Heading.UP, "11:55pm", "12:10am", "12:25am")])
    stage = Stage(railroad, extra("1", "Ash", "11:20pm"), start="11:20pm", hours=2)
    stage.let_run(EAST)
    assert_clean(stage.finish())
    assert cleared_at_oak(stage) == [EAST]
    assert stage.world.state.results["No. 1"].arrived_s - at("12:25am") - 86_400 < 120


def test_a_train_delayed_onto_a_superiors_time_flags_and_gives_way():
    railroad = line(schedules=[card("1", Heading.UP, "8:30am", "8:45am", "9:00am")])
    stage = Stage(railroad, extra("1", "Ash"))
    stage.let_run(EAST)
    stage.until(lambda: stage.head_ft(EAST) > 3 * MILE_FT)
    stage.mishap(MishapKind.ENGINE_FAILURE, EAST)
    assert_clean(stage.finish())
    assert any(flag.had_stopped for flag in stage.seen(events.PassedFlag, "No. 1"))


def test_a_crew_held_at_a_blind_siding_sends_for_an_operator_and_an_order_frees_it():
    stage = Stage(line(), extra("1", "Ash"))
    stage.hand_order("Eng. 1 will run extra from Ash to Oak.", EAST)
    stage.until(lambda: any(e.station == "Oak" for e in stage.seen(OrdersAskedFor)))
    stage.let_run(EAST)
    assert_clean(stage.finish())


def test_the_engineman_refuses_an_unlawful_signal_once_and_then_shares_the_blame():
    railroad = line(schedules=[card("1", Heading.DOWN, "8:15am", "8:30am", "8:45am")])
    stage = Stage(railroad)
    stage.take("conductor:No. 1")
    for moves in (False, True):
        stage.do("No. 1", GiveSignal(Swing.UP_AND_DOWN))
        stage.wait(120)
        assert (stage.mph("No. 1") > 0) is moves
    early = {v.seat for v in stage.session.debrief().violations if v.rule == "92"}
    assert early == {"conductor:No. 1", "engineman:No. 1"}


def test_a_local_sets_out_the_cars_that_are_billed_to_a_station():
    local = card("2", Heading.DOWN, "8:30am", "9:30am", "10:15am", kind=TrainKind.FREIGHT)
    stage = Stage(line(schedules=[local]))
    stage.until(lambda: "No. 2" in stage.world.state.trains)
    (billed,) = [car for car in stage.train("No. 2").consist.cars if car.waybill]
    assert billed.waybill.to == "Oak"
    stage.until(lambda: stage.head_ft("No. 2") > 7 * MILE_FT)
    train = stage.train("No. 2")
    assert billed not in train.consist.cars
    assert train.place.length_ft == train.consist.length_ft
    assert_clean(stage.finish())


def test_a_flag_stop_is_made_at_the_far_end_of_a_long_siding():
    inferior = card("2", Heading.DOWN, "8:10am", "8:35am", "8:55am")
    superior = card("1", Heading.UP, "8:15am", "8:35am", "8:55am")
    stage = Stage(line(oak={"siding_ft": 4000}, schedules=[inferior, superior]))
    stop = FlagStop(name="Oak", line="main", x_ft=6 * MILE_FT, boarding=True)
    stage.train("No. 2").flag_stops = (stop,)
    assert_clean(stage.finish())
    assert cleared_at_oak(stage) == ["No. 2"]
