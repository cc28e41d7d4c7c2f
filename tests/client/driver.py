"""Works the real client as a player does: by pygame's own mouse and key events.

    with Driver(tmp_path) as driver:
        driver.play("kerrville", "leon-springs", "engineman")
        driver.follow_coach(until=lambda: driver.link.debrief)

It starts a real server on loopback, with its data under the folder given.
"""

import os
import time
from unittest import mock

import pygame

from orderboard_client.app import App
from orderboard_client.link import Settings
from orderboard_client.screens.entering import enter_new
from orderboard_client.screens.menu import Menu
from orderboard_client.screens.session.game import Game
from orderboard_client.widgets.keys import key_of, split_chord

_LEAST_NAP_S, _MOST_NAP_S = 0.002, 0.06
_PATIENCE_S = 120
"""Only a hang should outlast this, however slow the machine."""
_STUCK_AFTER = 60
"""So many tries at the same advice, with the desk unchanged, mean that the control does nothing."""


class Driver:
    def __init__(self, home, size=(1280, 720), audio="dummy"):
        variables = {"ORDERBOARD_HOME": str(home), "SDL_VIDEODRIVER": "dummy"}
        self._environment = mock.patch.dict(os.environ, variables, SDL_AUDIODRIVER=audio)
        self._environment.start()
        self.app = App()
        self.app.open_window(size)
        self.app.open(Menu(self.app))
        self.clicks = 0
        self.longest_idle_s = 0.0
        """In real time, with no duty advised, while following the coach."""
        self.frame()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.app.close()
        self._environment.stop()

    @property
    def screen(self):
        return self.app.screen

    @property
    def link(self):
        return self.app.link

    @property
    def desk(self):
        """The latest `Desk` of the seat in front."""
        return self.screen.desk

    # Time

    def frame(self):
        self.app.frame()

    def _wait_a_frame(self, since):
        """A quick answer is seen at once, and a long wait is not spent in drawing."""
        time.sleep(min(max((time.monotonic() - since) / 2, _LEAST_NAP_S), _MOST_NAP_S))
        self.frame()

    def until(self, condition, timeout_s=_PATIENCE_S):
        began = time.monotonic()
        while not (result := condition()):
            assert time.monotonic() < began + timeout_s, f"Waited too long. {self.describe()}"
            self._wait_a_frame(began)
        return result

    def until_on(self, screen_type):
        self.until(lambda: isinstance(self.screen, screen_type))
        self.frame()

    def settle(self):
        """Until the server has answered everything that was sent."""
        self.until(lambda: not self.link.unanswered)
        self.frame()

    def describe(self):
        desk = getattr(self.screen, "desk", None)
        said = getattr(self.screen, "refusal", None) or list(self.app.messages.notices)
        return f"On {type(self.screen).__name__}; told {said}; advice {desk and desk.advice}"

    # Hands

    def controls(self):
        inputs = self.app.stage.inputs
        return [c for c in inputs.controls if c.is_pressable and inputs.is_reachable(c)]

    def find(self, name):
        return next((control for control in self.controls() if control.name == name), None)

    def post(self, kind, **attributes):
        pygame.event.post(pygame.Event(kind, **attributes))

    def click(self, target, hold_s=0.0):
        """A control, or the name of one, which is waited for."""
        control = self.until(lambda: self.find(target)) if isinstance(target, str) else target
        self.click_at(control.box.centre, hold_s)

    def click_at(self, point, hold_s=0.0):
        position = tuple(round(side * self.app.stage.inputs.scale) for side in point)
        self.clicks += 1
        self.post(pygame.MOUSEMOTION, pos=position, rel=(0, 0), buttons=(0, 0, 0))
        self.post(pygame.MOUSEBUTTONDOWN, pos=position, button=pygame.BUTTON_LEFT)
        self._hold(hold_s)
        self.post(pygame.MOUSEBUTTONUP, pos=position, button=pygame.BUTTON_LEFT)
        self.frame()

    def press(self, key, hold_s=0.0):
        """An `Action`, or a key such as `f2` or `shift+tab`."""
        chord = key if isinstance(key, str) else key_of(key, self.app.settings.keys)
        name, held = split_chord(chord)
        code = pygame.key.key_code(name)
        self.post(pygame.KEYDOWN, key=code, mod=held)
        if not held & pygame.KMOD_CTRL and (len(name) == 1 or name == "space"):
            self.post(pygame.TEXTINPUT, text=chr(code))
        self._hold(hold_s)
        self.post(pygame.KEYUP, key=code, mod=held)
        self.frame()

    def _hold(self, hold_s):
        if hold_s:
            self.frame()
            release_at = time.monotonic() + hold_s
            self.until(lambda: time.monotonic() >= release_at)

    def type(self, text):
        """In place of whatever is in the field that has the keyboard."""
        self.press("ctrl+u")
        self.post(pygame.TEXTINPUT, text=text)
        self.frame()

    def resize(self, size):
        pygame.display.set_mode(size, pygame.RESIZABLE)
        self.post(pygame.WINDOWSIZECHANGED, x=size[0], y=size[1])
        self.frame()

    def screenshot(self, path):
        pygame.image.save(pygame.display.get_surface(), str(path))

    # Playing

    def play(self, map, scenario=None, seat="any", **terms):
        """Into a seat, as `orderboard play` goes. `terms` are those of the lobby's `Settings`."""
        settings = Settings(map=map, scenario=scenario, **{"seed": 1, **terms})
        enter_new(self.app, self.app.go_home(), settings, [seat])
        self.until(lambda: isinstance(self.screen, Game) and self.desk)
        self.frame()

    def back_to_the_menu(self):
        if self.link:
            self.link.leave()
        while len(self.app.screens) > 1:
            self.app.back()
        self.frame()

    def obey(self, cue, by_keys):
        if by_keys and cue.action:
            self.press(cue.action)
        else:
            assert self.app.stage.inputs.is_reachable(cue.control), f"{cue.control.id} is hidden"
            self.click(cue.control)
        if cue.text is not None:
            self.type(cue.text)
            self.press("return")

    def follow_coach(self, until, by_keys=True, timeout_s=2 * _PATIENCE_S):
        """Press only what glows. Fails if a duty finds no control, or a useless one."""
        deadline, busy_at = time.monotonic() + timeout_s, time.monotonic()
        tried, tries = None, 0
        while not until():
            now = time.monotonic()
            assert now < deadline, f"Still playing after {timeout_s} s. {self.describe()}"
            desk = getattr(self.screen, "desk", None)
            if desk and desk.advice.commands:
                self.longest_idle_s, busy_at = max(self.longest_idle_s, now - busy_at), now
                tries = tries + 1 if desk is tried else 1
                tried = desk
                assert tries < _STUCK_AFTER, f"The coach's cue leads nowhere. {self.describe()}"
                if self.screen.cues:
                    self.obey(self.screen.cues[0], by_keys)
                    self.settle()
                    continue
            self._wait_a_frame(busy_at)
