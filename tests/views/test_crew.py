import pytest

from orderboard.protocol.crew_commands import Drive
from orderboard.railroad.line import MILE_FT, Curve
from orderboard.railroad.scenario import MishapKind
from orderboard.railroad.sight import MOST_SIGHT_FT
from orderboard.session import Session, prepare
from tests.session.stage import Stage, extra, line

EAST, WEST = "Extra 1 East", "Extra 2 West"


@pytest.mark.parametrize(
    ("start", "curve_ft", "fog", "sight_ft"),
    [
        ("8:00am", 0, False, 2640),
        ("8:00am", 400, False, 400),
        ("8:00am", 0, True, 500),
        ("9:00pm", 0, False, 600),
    ],
    ids=["straight", "curve", "fog", "unlit at night"],
)
def test_a_train_comes_into_view_at_the_edge_of_sight(start, curve_ft, fog, sight_ft):
    curves = (Curve(from_ft=8 * MILE_FT, to_ft=10 * MILE_FT, sight_ft=curve_ft),) * bool(curve_ft)
    calls = extra("1", "Ash", start), extra("2", "Yew", start)
    stage = Stage(line(curves=curves), *calls, start=start)
    stage.take_crew(EAST)
    stage.take_crew(WEST)
    stage.do(WEST, Drive(20, 9 * MILE_FT))
    stage.do(EAST, Drive(20))
    if fog:
        stage.mishap(MishapKind.FOG)
    stage.until(lambda: stage.view(f"engineman:{EAST}").scene.trains)
    assert sight_ft - 90 <= stage.head_ft(WEST) - stage.head_ft(EAST) <= sight_ft


def test_all_day_a_crew_is_shown_the_trains_in_sight_and_no_others():
    session = Session.begin(prepare("kerrville", "day", seed=3, hours=12, extras=6))
    trains, shown = session.world.state.trains, 0
    while not session.ended:
        session.advance(session.time_s + 45)
        for train in trains.values():
            seen = {other.id for other in session.desk(f"conductor:{train.id}").view.scene.trains}
            low_ft, high_ft = train.place.extent_ft(session.time_s)
            for other in trains.values():
                other_low_ft, other_high_ft = other.place.extent_ft(session.time_s)
                gap_ft = max(other_low_ft - high_ft, low_ft - other_high_ft)
                if other.id in seen:
                    shown += 1
                    assert gap_ft < MOST_SIGHT_FT + 60
                else:
                    assert other is train or gap_ft > 300
    assert shown > 50
