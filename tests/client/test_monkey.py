"""Random clicks, drags, keys and resizes on every screen. Any exception fails the test."""

import os
import random

import pygame
import pytest

from orderboard.protocol.seats import Role
from orderboard_client.link import Link, Settings
from orderboard_client.screens.debrief import DebriefScreen
from orderboard_client.screens.entering import enter_new
from orderboard_client.screens.session.frame import Frame
from orderboard_client.screens.session.game import Game
from orderboard_client.screens.session.spectator import Spectator
from orderboard_client.widgets import Painter
from orderboard_client.widgets.section import TURNS
from tests.client.driver import Driver

EVENTS = int(os.environ.get("MONKEY_EVENTS", "50"))
SEED = os.environ.get("MONKEY_SEED", "1")
KEYS = [
    *"abcdefghijklmnopqrstuvwxyz0123456789[],.-=",
    *(f"f{number}" for number in range(1, 11)),
    *["space", "return", "tab", "shift+tab", "escape", "backspace", "delete", "home", "end"],
    *["up", "down", "left", "right", "page up", "page down", "ctrl+left", "ctrl+up", "shift+down"],
]
TEXTS = ["No. 5", "<b>", "\x00", "W" * 600, "日本 🚂", "\u200b", "%s {0}", "meet at"]
SIZES = [(1280, 720), (1280, 1024), (1700, 720), (300, 170)]


@pytest.fixture(scope="module")
def driver(tmp_path_factory):
    with Driver(tmp_path_factory.mktemp("home")) as driver, pytest.MonkeyPatch.context() as patch:
        app = driver.app
        connect, go_home = app.connect, app.go_home
        # Whatever is typed or pressed, it talks to its own server alone, on loopback.
        patch.setattr(app, "go_home", lambda listens=None: go_home())
        patch.setattr(app, "connect", lambda to: go_home() if isinstance(to, str) else connect(to))
        patch.setattr(Frame, "leave", Frame.put_away)
        yield driver


@pytest.fixture(autouse=True)
def back_at_the_menu(driver):
    yield
    driver.back_to_the_menu()
    driver.app.settings.keys.clear()
    driver.app.settings.name = ""
    driver.resize(SIZES[0])


def assert_nothing_is_left_behind(driver):
    """A frame that puts back only what was drawn over is the same as one painted whole."""
    app, window = driver.app, pygame.display.get_surface()
    viewer = getattr(driver.screen, "viewer", None)
    with pytest.MonkeyPatch.context() as patch:
        if isinstance(viewer, Link):
            patch.setattr(Link, "time_s", viewer.time_s)
        # Or a panel whose turn had come between the two drawings would differ.
        patch.setattr(Painter, "_is_too_busy_for", lambda *_: False)
        for _ in range(TURNS):
            app.draw()
        patched = pygame.image.tobytes(window, "RGB")
        app.stage.expose()
        app.draw()
    is_same = pygame.image.tobytes(window, "RGB") == patched
    assert is_same, driver.describe()


def fumble(driver, seed, events=EVENTS):
    """Stays on the screen that it began on, and returns how many controls it came across."""
    dice, app, met = random.Random(f"{SEED} {seed}"), driver.app, set()
    start = list(app.screens)
    for _ in range(events):
        controls = [c for c in driver.controls() if c.name != "Back"]
        met |= {control.id for control in controls}
        spot = dice.uniform(-20, 1300), dice.uniform(-20, 740)
        roll = dice.random()
        if roll < 0.45 and controls:
            driver.click(dice.choice(controls))
        elif roll < 0.8:
            driver.press(dice.choice(KEYS))
        elif roll < 0.85:
            driver.type(dice.choice(TEXTS))
        elif roll < 0.99:
            driver.post(pygame.MOUSEBUTTONDOWN, pos=spot, button=dice.choice([1, 1, 3]))
            driver.post(pygame.MOUSEWHEEL, x=0, y=dice.randint(-9, 9))
            driver.click_at((dice.uniform(-20, 1300), dice.uniform(-20, 740)))
        else:
            driver.resize(dice.choice(SIZES))
        assert_nothing_is_left_behind(driver)
        if len(app.screens) < len(start):
            break
    return len(met)


@pytest.mark.parametrize(
    "door", ["Learn", "Play solo", "Host", "Join", "Replays", "Service record", "Settings"]
)
def test_the_pages_of_the_menu(driver, door):
    driver.click(door)
    driver.until(lambda: driver.link.maps)
    assert driver.find("Back")
    fumble(driver, door, EVENTS // 2)


@pytest.mark.parametrize("role", Role)
def test_each_desk_with_its_sheets(driver, role):
    driver.app.settings.text_size = 1.3
    driver.play("kerrville", seat=role)
    assert fumble(driver, role) > 20


def test_the_call_board_the_spectator_the_debrief_and_the_replay_of_a_long_road(driver):
    link = driver.app.go_home()
    enter_new(driver.app, link, Settings(map="canada-southern", seed=1, ratio=600))
    driver.until_on(Game)
    driver.click("Spectate")
    driver.until(lambda: isinstance(driver.screen, Spectator) and link.overview)
    depth = len(driver.app.screens)
    assert fumble(driver, "spectator") > 20
    while len(driver.app.screens) > depth:
        driver.app.back()
    link.end()
    driver.until_on(DebriefScreen)
    for name in ("Crew", "Slips", "Inquiry", "Watch the replay"):
        driver.click(name)
    driver.until_on(Spectator)
    assert fumble(driver, "replay") > 20
