"""AI crews obey each form of order, whoever thought it wise."""

from orderboard.protocol import train_events as events
from orderboard.railroad.clock import MINUTE_S
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.line import Heading
from tests.session.stage import Stage, assert_clean, at, card, extra, line

EAST, SECOND = "Extra 1 East", "Extra 3 East"
WESTBOUND = card("1", Heading.UP, "8:15am", "8:30am", "8:45am")
EASTBOUND = card("2", Heading.DOWN, "8:15am", "8:30am", "8:45am")


def left_s(stage, train, station):
    return next(e.departed_s for e in stage.seen(events.LeftStation, train) if e.station == station)


def against_no_1(order):
    stage = Stage(line(schedules=[WESTBOUND]), extra("1", "Ash", "8:00am"))
    stage.wait(10 * MINUTE_S)
    stage.hand_order(order, EAST, "No. 1")
    stage.let_run(EAST)
    assert_clean(stage.finish())
    return stage


def test_without_help_the_extra_waits_in_its_yard():
    stage = against_no_1("Eng. 1 will run extra from Ash to Yew.")
    assert left_s(stage, EAST, "Ash") > at("8:40am")


def test_right_of_track_holds_the_superior_train():
    stage = against_no_1("Extra 1 East has right of track against No. 1 Ash to Yew.")
    assert left_s(stage, EAST, "Ash") < at("8:15am")
    assert left_s(stage, "No. 1", "Yew") >= stage.world.state.results[EAST].arrived_s - MINUTE_S


def test_a_run_late_order_is_kept_by_one_and_used_by_the_other():
    stage = against_no_1("No. 1 will run 30 mins. late from Yew to Ash.")
    assert left_s(stage, "No. 1", "Yew") >= at("8:45am")
    assert left_s(stage, EAST, "Ash") < at("8:15am")


def test_a_wait_order_ends_when_the_other_train_arrives():
    stage = against_no_1("No. 1 will wait at Oak until 9:00 a. m. for Extra 1 East.")
    assert at("8:35am") < left_s(stage, "No. 1", "Oak") < at("8:45am")


def test_a_held_train_goes_only_when_it_may():
    stage = Stage(line(schedules=[WESTBOUND]))
    stage.hand_order("Hold No. 1.", "No. 1")
    stage.wait(50 * MINUTE_S)
    assert stage.seen(events.LeftStation) == []
    stage.hand_order("No. 1 may go.", "No. 1")
    assert_clean(stage.finish())


def test_one_extra_takes_the_siding_to_be_passed_by_another():
    fast = extra("3", "Ash", "8:05am", kind=TrainKind.PASSENGER, cars=3)
    stage = Stage(line(), extra("1", "Ash"), fast)
    stage.let_run(EAST)
    stage.wait(6 * MINUTE_S)
    stage.hand_order("Extra 3 East will pass Extra 1 East at Oak.", EAST, SECOND)
    stage.let_run(SECOND)
    assert_clean(stage.finish())
    assert left_s(stage, EAST, "Oak") >= left_s(stage, SECOND, "Oak") + 5 * MINUTE_S


def test_an_extra_runs_ahead_of_a_regular_train_by_order():
    stage = Stage(line(schedules=[EASTBOUND]), extra("1", "Ash"))
    stage.hand_order("Extra 1 East will run ahead of No. 2 from Ash to Yew.", EAST, "No. 2")
    stage.let_run(EAST)
    assert_clean(stage.finish())
    assert left_s(stage, EAST, "Oak") < left_s(stage, "No. 2", "Oak")


def test_a_second_section_keeps_its_distance_and_is_waited_for():
    calls = extra("2", "Yew", kind=TrainKind.PASSENGER, cars=3), extra("1", "Ash")
    stage = Stage(line(schedules=[WESTBOUND]), *calls)
    stage.hand_order("No. 1 will carry signals Yew to Ash for Engine 2.", "No. 1", "Extra 2 West")
    stage.wait(10 * MINUTE_S)
    stage.let_run(EAST)
    assert_clean(stage.finish())
    assert left_s(stage, "Extra 2 West", "Oak") >= left_s(stage, "No. 1", "Oak") + 10 * MINUTE_S
    assert left_s(stage, EAST, "Ash") > left_s(stage, "Extra 2 West", "Oak")


def test_a_special_keeps_the_schedule_that_it_is_given():
    stage = Stage(line(), extra("1", "Ash", kind=TrainKind.PASSENGER, cars=3))
    order = (
        "Eng. 1 will run as special passenger train, leaving Ash on Tuesday, March 3rd, on the "
        "following schedule, and will have the right of track over all trains: "
        "Leave Ash 8:20 a. m. Oak 8:45 a. m. Arrive Yew 9:05 a. m."
    )
    stage.hand_order(order, EAST)
    assert_clean(stage.finish())
    assert 0 <= left_s(stage, EAST, "Oak") - at("8:45am") < MINUTE_S


def test_a_train_whose_schedule_is_annulled_goes_on_as_an_extra():
    stage = Stage(line(schedules=[WESTBOUND]))
    stage.hand_order("No. 1 of March 3rd is annulled.", "No. 1")
    stage.wait(40 * MINUTE_S)
    assert stage.seen(events.LeftStation) == []
    stage.let_run("No. 1")
    stage.wait(5 * MINUTE_S)
    assert stage.train("No. 1").signals == "white"
    assert_clean(stage.finish())
