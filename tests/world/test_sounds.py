import pytest

from orderboard.protocol.base import Refused
from orderboard.protocol.crew_commands import Drive, GiveSignal, PullCord, Whistle
from orderboard.railroad.line import MILE_FT, Curve
from orderboard.railroad.scenario import MishapKind
from orderboard.railroad.signals import Swing
from tests.session.stage import Stage, extra, line

EAST, WEST = "Extra 1 East", "Extra 2 West"


@pytest.mark.parametrize(("miles_apart", "heard"), [(0.3, True), (1.8, True), (2.2, False)])
def test_a_whistle_carries_two_miles_and_is_heard_as_it_was_held(miles_apart, heard):
    stage = Stage(line(), extra("1", "Ash"), extra("2", "Yew"))
    stage.take_crew(EAST)
    stage.take_crew(WEST)
    stage.do(EAST, Drive(30, round((12 - miles_apart) * MILE_FT)))
    stage.wait(3600)
    stage.do(EAST, Whistle((449, 450, 2000, 30)))
    sounds = stage.view(f"engineman:{WEST}").heard
    assert [sound.pattern for sound in sounds] == [".--."] * heard
    assert all(sound.x_ft is None for sound in sounds)
    assert [sound.train for sound in sounds] == [EAST if miles_apart < 0.5 else ""] * heard


def test_a_hand_signal_needs_a_line_of_sight_along_the_train():
    curves = (Curve(from_ft=2 * MILE_FT, to_ft=3 * MILE_FT, sight_ft=300),)
    stage = Stage(line(curves=curves), extra("1", "Ash", cars=20))
    stage.take_crew(EAST)
    stage.do(EAST, Drive(15))
    for miles, caught in ((1, 1), (2.5, 1), (3.5, 2)):
        stage.until(lambda miles=miles: stage.head_ft(EAST) > miles * MILE_FT)
        stage.do(EAST, GiveSignal(Swing.ACROSS))
        assert len(stage.view(f"engineman:{EAST}").given) == caught


def test_the_cord_rings_once_as_the_train_parts_and_never_again():
    stage = Stage(line(), extra("1", "Ash"))
    stage.take_crew(EAST)
    stage.do(EAST, Drive(15))
    stage.mishap(MishapKind.PARTING, EAST)
    stage.until(lambda: stage.train(EAST).rear_portion)
    stage.do(EAST, PullCord(2))
    assert [sound.pattern for sound in stage.view(f"engineman:{EAST}").given] == ["."]


def test_a_seat_gives_only_its_own_commands():
    stage = Stage(line(), extra("1", "Ash"))
    with pytest.raises(Refused, match="for the engineman"):
        stage.session.command(f"conductor:{EAST}", Whistle((200,)))
    with pytest.raises(Refused, match="no seat"):
        stage.session.command("engineman:No. 99", Whistle((200,)))
