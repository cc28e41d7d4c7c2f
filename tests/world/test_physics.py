import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from orderboard.protocol.crew_commands import FULL_BRAKE, Drive, SetBrake, SetThrottle
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.line import MILE_FT, Grade
from tests.session.stage import Stage, extra, line

TRAIN = "Extra 9 East"


def on_the_road(percent=0.0, **train):
    grades = (Grade(from_ft=MILE_FT, to_ft=5 * MILE_FT, percent=percent),)
    stage = Stage(line(grades=grades), extra("9", "Ash", **train))
    stage.take_crew(TRAIN)
    return stage


def stopping_ft(stage, speed_mph):
    stage.do(TRAIN, Drive(speed_mph))
    stage.until(lambda: stage.mph(TRAIN) >= speed_mph - 0.01 and stage.head_ft(TRAIN) > MILE_FT)
    from_ft = stage.head_ft(TRAIN)
    stage.do(TRAIN, SetThrottle(0), SetBrake(FULL_BRAKE))
    stage.until(lambda: stage.mph(TRAIN) == 0)
    return stage.head_ft(TRAIN) - from_ft


@pytest.mark.parametrize(
    ("kind", "air_brakes", "speed_mph", "feet", "within"),
    [
        (TrainKind.PASSENGER, True, 30, 500, 0.02),
        (TrainKind.PASSENGER, False, 30, 1600, 0.02),
        (TrainKind.FREIGHT, True, 20, 354, 0.05),
        (TrainKind.FREIGHT, True, 40, 925, 0.05),
    ],
)
def test_trains_stop_in_the_distances_of_the_period(kind, air_brakes, speed_mph, feet, within):
    stage = on_the_road(kind=kind, cars=3, air_brakes=air_brakes)
    assert stopping_ft(stage, speed_mph) == pytest.approx(feet, rel=within)


def test_a_descent_lengthens_the_stop_and_a_climb_shortens_it():
    down, level, up = (stopping_ft(on_the_road(percent), 15) for percent in (-0.8, 0, 0.8))
    assert down > 1.4 * level > 1.4 * up


def test_a_heavy_train_climbs_more_slowly_than_a_light_one():
    speeds = []
    for cars in (5, 30):
        stage = on_the_road(1.0, cars=cars)
        stage.do(TRAIN, Drive(40))
        stage.until(lambda stage=stage: stage.head_ft(TRAIN) > 4 * MILE_FT)
        speeds.append(stage.mph(TRAIN))
    assert speeds[0] > 35 > 18 > speeds[1]


def test_a_train_left_on_a_grade_with_its_brakes_off_rolls_back():
    stage = on_the_road(1.0)
    stage.do(TRAIN, Drive(15, 3 * MILE_FT))
    stage.wait(1200)
    stage.do(TRAIN, SetBrake(0))
    stage.wait(60)
    assert stage.head_ft(TRAIN) < 3 * MILE_FT - 200


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    percent=st.floats(-1, 1),
    speed_mph=st.integers(3, 35),
    mark_ft=st.integers(200, 5 * MILE_FT),
    cars=st.integers(1, 25),
)
def test_the_assist_stops_at_its_mark(percent, speed_mph, mark_ft, cars):
    stage = on_the_road(percent, cars=cars)
    stage.do(TRAIN, Drive(speed_mph, mark_ft))
    stage.wait(2 * 3600)
    assert stage.mph(TRAIN) == 0
    assert stage.head_ft(TRAIN) == pytest.approx(mark_ft, abs=3)
