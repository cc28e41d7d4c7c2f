"""Lessons and trips, played by doing only what the coach says."""

import shutil

import pytest

from orderboard.protocol.views import Ending
from orderboard_client.link import Settings, data_folder
from orderboard_client.screens.debrief import DebriefScreen
from orderboard_client.screens.session.game import Game
from tests.client.driver import Driver

FILES = {
    "map.toml": """
        format = 1
        name = "Short Line"
        rulebook = "sap-1891"
        date = 1891-03-03
        down = "east"
        superior = "east"
    """,
    "timetable.csv": """station,mile,siding,office,features,1,2
        class,,,,,1,1
        direction,,,,,east,west
        kind,,,,,passenger,passenger
        days,,,,,daily,daily
        Ash,0,2000,N,register yard,6:00am,7:10am
        Elm,3,2000,N,register yard,6:10am,7:00am
    """,
    "scenarios/arriving.toml": """
        format = 1
        title = "Arriving"
        start = "6:09am"
        warm_up_minutes = 40
        hours = 2
        seats = ["conductor:No. 1"]
    """,
    "scenarios/ringing.toml": """
        format = 1
        title = "Ringing"
        start = "5:59am"
        warm_up_minutes = 30
        hours = 1
        seats = ["engineman:No. 1"]
        lesson = [{ say = "Ring the bell before you start.", until = "ring-bell" }]
    """,
}


@pytest.fixture(scope="module")
def driver(tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    for name, text in FILES.items():
        path = home / "maps" / "short" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("\n".join(line.strip() for line in text.splitlines()))
    with Driver(home) as driver:
        yield driver


@pytest.fixture(autouse=True)
def back_at_the_menu(driver):
    yield
    driver.back_to_the_menu()


def test_a_lesson_followed_to_its_end_is_clean_and_is_remembered(driver):
    driver.play("short", "ringing", "engineman", ratio=8)
    assert driver.desk.lesson.say == "Ring the bell before you start."
    driver.follow_coach(until=lambda: driver.link.debrief)
    driver.until_on(DebriefScreen)
    assert driver.link.debrief.ending is Ending.LESSON_DONE
    assert not driver.link.debrief.violations
    assert "short/ringing" in driver.app.settings.lessons_done
    driver.click("Try it again")
    driver.until(lambda: isinstance(driver.screen, Game) and driver.desk and driver.desk.lesson)


def test_starting_without_a_signal_brings_a_slip(driver):
    driver.play("short", "ringing", "engineman", ratio=8)
    for name in ("Reverser 2", "Brake 0", "Throttle 8"):
        driver.click(name)
    driver.until(lambda: driver.find("Noted"))
    shown = driver.screen.tray.waiting[0]
    assert shown.seat == "engineman:No. 1"
    driver.press("f10")
    assert shown not in driver.screen.tray.waiting


def test_when_the_train_ties_up_the_next_job_is_offered_and_hurried_to(driver):
    driver.play("short", "arriving", "conductor", ratio=8)
    driver.follow_coach(until=lambda: driver.find("Take the next job"), by_keys=False)
    driver.until(lambda: driver.link.clock.paused)
    driver.click("Take the next job")
    driver.until(lambda: driver.desk and driver.link.clock.base_ratio == 8)
    assert driver.screen.seat == "conductor:No. 2"


def test_the_latched_assist_works_on_while_the_conductors_desk_is_in_front(driver):
    driver.play("short", "arriving", "engineman:No. 1", ratio=1, elastic=False, paused=True)
    driver.click("Throttle 0")
    driver.settle()
    assert driver.desk.view.cab.drive is None
    driver.link.take("conductor:No. 1")
    driver.until(lambda: len(driver.link.desks) == 2)
    driver.screen.desks["engineman:No. 1"].latch.is_on = True
    driver.screen.sit("conductor:No. 1")
    driver.until(lambda: driver.link.desks["engineman:No. 1"].view.cab.drive)


def test_a_map_made_while_the_game_is_open_is_offered(driver):
    driver.until(lambda: driver.link and driver.link.maps)
    shutil.copytree(data_folder() / "maps" / "short", data_folder() / "maps" / "later")
    driver.click("Play solo")
    driver.until(lambda: "later" in [card.id for card in driver.link.maps])


def test_a_session_given_up_while_it_is_made_ready_is_not_taken_for_the_next(driver):
    link = driver.app.go_home()
    driver.until(lambda: link.maps)
    link.create(Settings(map="short", scenario="arriving"))
    link.leave()
    driver.play("kerrville", "leon-springs", "dispatcher")
    assert driver.screen.briefing.railroad.id == "kerrville"


def test_escape_puts_away_the_coachs_reasons_and_its_menu_can_end_the_session(driver):
    driver.play("short", "arriving", "conductor")
    driver.click("Why?")
    driver.press("escape")
    assert (driver.screen.coach.explaining, driver.screen.sheet) == (False, None)
    driver.press("escape")
    driver.click("End the session")
    assert driver.link.debrief is None
    driver.click("Yes, end it")
    driver.until_on(DebriefScreen)
    assert driver.link.debrief.ending is Ending.CALLED_OFF
