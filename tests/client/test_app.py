"""Whole journeys through the client, by mouse and key, against real servers on loopback."""

from contextlib import closing
from urllib.parse import urlsplit

import pytest

from orderboard.protocol.crew_commands import RingBell
from orderboard.protocol.lobby import Settings
from orderboard.protocol.recording import SUFFIX
from orderboard.protocol.seats import Role
from orderboard_client.link import Link, LocalServer, Status
from orderboard_client.screens.debrief import DebriefScreen
from orderboard_client.screens.join import JoinScreen
from orderboard_client.screens.menu import Menu
from orderboard_client.screens.replay_files import replays_folder
from orderboard_client.screens.screen import Screen
from orderboard_client.screens.session.game import Game
from orderboard_client.screens.session.spectator import Spectator
from orderboard_client.screens.shell_keys import CONFIRM
from tests.client.driver import Driver


@pytest.fixture
def driver(tmp_path):
    with Driver(tmp_path / "home") as driver:
        yield driver


def test_a_newcomer_with_no_audio_device_is_driving_within_three_clicks(tmp_path):
    with Driver(tmp_path, audio="none-such") as driver:
        driver.click("Take the throttle")
        driver.until(lambda: isinstance(driver.screen, Game) and driver.desk)
        assert driver.screen.seat.startswith(Role.ENGINEMAN)
        moving = lambda: not driver.desk.view.train.place.is_stopped  # noqa: E731
        driver.follow_coach(until=moving, by_keys=False)
        assert driver.clicks <= 3


def test_solo_from_the_menu_then_away_and_back_to_the_same_seat(driver):
    for name in ("Play solo", "Conductor", "Report for duty"):
        driver.click(name)
    driver.until(lambda: isinstance(driver.screen, Game) and driver.desk)
    seat = driver.screen.seat
    assert seat.startswith(Role.CONDUCTOR)

    driver.press("f4")
    driver.type("torpedo")
    found = driver.screen.sheet.rules()
    assert found and all("torpedo" in f"{rule.title} {rule.text}".lower() for rule in found)
    driver.until(lambda: driver.link.clock.paused)
    driver.press("f4")
    driver.until(lambda: not driver.link.clock.paused)

    driver.press("escape")
    for name in ("Leave the session", "Back", "Replays"):
        driver.click(name)
    driver.until(lambda: driver.link.sessions and not driver.link.joined)
    driver.click("Resume")
    driver.until(lambda: isinstance(driver.screen, Game) and driver.desk)
    assert driver.screen.seat == seat
    driver.until(lambda: not driver.link.clock.paused)


def test_a_host_seats_a_guest_ends_the_session_and_watches_it_again(driver):
    for name in ("Host", "Let other machines join", "Port"):
        driver.click(name)
    driver.type("0")
    driver.click("Open the call board")
    driver.until_on(Game)
    host = driver.link
    with closing(Link(driver.app.server.address, "<b>Bea</b>", secret="b" * 32)) as guest:

        def until(condition):
            driver.until(lambda: guest.poll() is not None and condition())

        guest.join()
        until(lambda: len(host.people) == 2)
        for name in ("Seat", "dispatcher", "Start the clock"):
            driver.click(name)
        until(lambda: guest.my_seats == ("dispatcher",) and not guest.clock.paused)
        driver.press("f5")
        driver.type("Morning, all")
        driver.press("return")
        until(lambda: guest.chat and guest.chat[-1].text == "Morning, all")
        for name in ("Close", "Host", "End the session", "Yes, end it"):
            driver.click(name)
        until(lambda: guest.debrief)
    driver.until_on(DebriefScreen)
    driver.click("Watch the replay")
    driver.until_on(Spectator)
    driver.click("Cab")
    assert driver.screen.seat.startswith(Role.ENGINEMAN)
    driver.click(driver.screen.seat)
    driver.press("b")
    assert any("only looking on" in notice for notice in driver.app.messages.notices)
    driver.press("escape")
    assert driver.screen.seat == ""

    session = host.joined.session
    driver.back_to_the_menu()
    for name in ("Replays", "Save as a file", "Watch the replay"):
        driver.click(name)
    driver.until_on(Spectator)
    assert driver.screen.replay.session == session
    assert [path.name for path in replays_folder().iterdir()] == [f"session-{session}{SUFFIX}"]
    driver.app.back()
    driver.click("Path")
    driver.type(str(replays_folder() / "none such"))
    driver.press("return")
    assert any("cannot be read" in notice for notice in driver.app.messages.notices)


def test_a_locked_session_asks_for_its_password_and_outlasts_its_server(driver, tmp_path):
    server = LocalServer(db=tmp_path / "club.db")
    try:
        with closing(Link(server, "Host", secret="h" * 32)) as host:
            host.create(Settings(map="kerrville"), password="sesame")
            driver.until(lambda: host.poll() is not None and host.joined)
            driver.click("Join")
            driver.type(server.address)
            driver.press("return")
            driver.click("Join")
            for password in ("wrong", "sesame"):
                driver.until(lambda: driver.find("Go in"))
                driver.type(password)
                driver.press("return")
            driver.click("engineman:No. 5")
            driver.until(lambda: driver.desk)

        server.stop(wait=True)
        driver.until(lambda: driver.link.status is Status.RECONNECTING)
        driver.press("b")
        server = LocalServer(port=urlsplit(server.address).port, db=tmp_path / "club.db")
        driver.until(lambda: driver.link.status is Status.CONNECTED and driver.desk)
        assert driver.screen.seat == "engineman:No. 5"
        driver.until(lambda: driver.desk.view.cab.bell)
        driver.press("escape")
        driver.click("Leave the session")
        assert isinstance(driver.screen, JoinScreen)
    finally:
        server.stop(wait=True)


def test_when_our_own_server_goes_we_are_told_and_the_menu_starts_another(driver):
    driver.play("kerrville", seat="engineman")
    gone = driver.app.server
    gone.stop(wait=True)
    driver.click("Leave")
    assert isinstance(driver.screen, Menu)
    driver.until(lambda: driver.app.server is not gone and driver.link.maps)


def test_a_key_pressed_as_the_session_ends_leaves_no_refusal_over_the_debrief(driver):
    driver.play("kerrville", "leon-springs", "engineman")
    driver.link.end()
    driver.screen.send(driver.screen.seat, RingBell(True))
    driver.until_on(DebriefScreen)
    driver.settle()
    assert not driver.app.messages.notices


def test_a_moved_key_works_on_the_desk_and_is_remembered(driver, tmp_path):
    driver.click("Settings")
    driver.click("shell.timetable")
    driver.press("f12")
    driver.press("escape")
    assert '"shell.timetable": "f12"' in (tmp_path / "home" / "settings.json").read_text()
    driver.play("kerrville", seat="engineman:No. 5")
    driver.press("f12")
    assert driver.screen.sheet.own()[0] == "5"
    assert driver.screen.sheet.meets["5", "Leon Springs"] == ["16"]


def test_a_key_meant_for_one_screen_does_not_work_the_next_before_it_is_seen(driver):
    pressed = []

    class Busy(Screen):
        news, successor = 0, None

        def update(self):
            if self.successor:
                self.app.replace(self.successor)

        def draw(self, painter, window):
            for index, box in enumerate(window.columns(3, 20)):
                painter.panel(f"third {index}", box, lambda p, box: None, self.news, steady=True)
            painter.hotkey(CONFIRM, lambda: pressed.append(self))

    first, second = Busy(driver.app), Busy(driver.app)
    driver.app.open(first)
    driver.frame()
    first.news += 1
    driver.frame()
    assert driver.app.stage.is_behind
    first.successor = second
    driver.press(CONFIRM)
    assert (driver.screen, pressed) == (second, [])
    driver.press(CONFIRM)
    assert pressed == [second]
