"""The AI engineman under a person's signals."""

from orderboard.protocol.crew_commands import GiveSignal, LineSwitch, PullCord
from orderboard.railroad.line import MILE_FT
from orderboard.railroad.signals import Swing
from tests.session.stage import Stage, extra, line

EAST = "Extra 1 East"


def under_way():
    stage = Stage(line(), extra("1", "Ash"))
    stage.let_run(EAST)
    stage.until(lambda: stage.head_ft(EAST) > MILE_FT)
    stage.take(f"conductor:{EAST}")
    return stage


def insist(stage, swing):
    for _ in range(2):
        stage.do(EAST, GiveSignal(swing))
        stage.wait(20)


def test_he_hears_what_was_rung_not_what_was_meant():
    stage = under_way()
    stage.do(EAST, PullCord(4))
    stage.wait(90)
    assert 0 < stage.mph(EAST) < 8
    stage.do(EAST, PullCord(2))
    stage.wait(60)
    assert stage.mph(EAST) == 0
    stage.do(EAST, GiveSignal(Swing.UP_AND_DOWN))
    stage.wait(120)
    assert stage.mph(EAST) > 14


def test_he_backs_for_no_reason_only_if_the_conductor_insists():
    stage = under_way()
    stage.do(EAST, PullCord(2))
    stage.wait(90)
    stage.do(EAST, GiveSignal(Swing.CIRCLE))
    stage.wait(20)
    assert stage.mph(EAST) == 0
    stage.do(EAST, GiveSignal(Swing.CIRCLE))
    stage.wait(30)
    assert stage.train(EAST).place.is_backing
    stage.do(EAST, GiveSignal(Swing.ACROSS))
    stage.wait(30)
    assert stage.mph(EAST) == 0


def test_he_takes_a_siding_that_the_conductor_has_lined_and_insists_on():
    stage = under_way()
    stage.until(lambda: stage.head_ft(EAST) > 6 * MILE_FT - 1600)
    stage.do(EAST, PullCord(2))
    stage.wait(90)
    stage.do(EAST, LineSwitch("Oak west switch", True))
    stage.wait(120)
    insist(stage, Swing.UP_AND_DOWN)
    stage.until(lambda: stage.train(EAST).in_clear, 600)
    assert stage.train(EAST).place.edges == ("Oak siding",)
