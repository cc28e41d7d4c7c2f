"""A bundled lesson for each seat, through real input events and a real server."""

import pytest

from orderboard.protocol.views import Ending
from tests.client.driver import Driver


@pytest.mark.parametrize(
    "lesson",
    ["lesson-2-whistling", "lesson-3-meeting", "lesson-7-copying", "lesson-9-meeting-extras"],
)
def test_doing_what_the_coach_says_finishes_it_clean(tmp_path, lesson):
    with Driver(tmp_path) as driver:
        driver.play("kerrville", lesson, ratio=600, elastic=False)
        driver.follow_coach(until=lambda: driver.link.debrief, timeout_s=240)
        debrief = driver.link.debrief
        assert (debrief.ending, debrief.violations) == (Ending.LESSON_DONE, ())


def slip_shown(driver):
    driver.until(lambda: driver.find("Noted"), timeout_s=60)
    slip = driver.screen.tray.waiting[0]
    assert slip.seat == driver.screen.seat
    return slip


def is_advised(driver, command):
    return lambda: any(type(c).__name__ == command for c in driver.desk.advice.commands)


def test_an_engineman_who_whistles_for_nothing_sees_the_slip(tmp_path):
    with Driver(tmp_path) as driver:
        driver.play("kerrville", "lesson-1-starting")
        driver.press("1")
        assert slip_shown(driver).rule == "66"


def test_a_conductor_who_does_not_flag_sees_the_slip(tmp_path):
    with Driver(tmp_path) as driver:
        driver.play("kerrville", "lesson-5-flagging", ratio=600, elastic=False)
        driver.follow_coach(until=is_advised(driver, "SendFlagman"))
        assert slip_shown(driver).rule == "99"


def test_an_operator_who_answers_with_the_board_clear_sees_the_slip(tmp_path):
    with Driver(tmp_path) as driver:
        driver.play("kerrville", "lesson-7-copying", ratio=8)
        driver.follow_coach(until=is_advised(driver, "SetBoard"))
        driver.press("a")
        assert slip_shown(driver).rule == "524"


def test_a_dispatcher_who_completes_an_unsigned_order_sees_the_slip(tmp_path):
    with Driver(tmp_path) as driver:
        driver.play("kerrville", "lesson-9-meeting-extras", ratio=8)
        driver.follow_coach(until=is_advised(driver, "GiveOk"))
        driver.press("c")
        assert slip_shown(driver).rule in ("509", "510")
