"""An operator's or a dispatcher's desk on a real session, worked by pygame's own events.

There is no server between them, so that hours of railroading take a second or two.
"""

import os
from unittest import mock

import pygame

from orderboard.protocol.base import Refused
from orderboard.protocol.controls import TakeSeat
from orderboard.protocol.seats import role_of
from orderboard.session import Session, prepare
from orderboard_client.desks import DESKS
from orderboard_client.desks.base import Post
from orderboard_client.settings import Settings
from orderboard_client.widgets import Box, Stage
from orderboard_client.widgets.keys import split_chord

DESK = Box(10, 58, 1260, 570)


def begin(map="kerrville", scenario="leon-springs", **terms):
    return Session.begin(prepare(map, scenario, seed=1, **terms))


class Office:
    def __init__(self, session, seat, by_keys=True, size=(1280, 720), **settings):
        with mock.patch.dict(os.environ, SDL_VIDEODRIVER="dummy"):
            pygame.display.init()
        self.session, self.seat, self.by_keys = session, seat, by_keys
        self.surface = pygame.Surface(size, depth=32)
        self.sent, self.refusals, self.captions, self.notices = [], [], [], []
        self.real_s = 0.0
        session.control(TakeSeat(seat, "Ada"))
        post = Post(
            briefing=session.briefing(),
            settings=Settings(**settings),
            send=self._send,
            caption=self.captions.append,
            notice=self.notices.append,
        )
        self.stage = Stage(post.settings)
        self.latest = session.desk(seat)
        self.desk = DESKS[role_of(seat)](post, self.latest)
        self.frame()

    def _send(self, command):
        try:
            self.session.command(self.seat, command)
            self.sent.append(command)
        except Refused as refusal:
            self.refusals.append(str(refusal))
        self.latest = self.session.desk(self.seat)

    @property
    def view(self):
        return self.latest.view

    def frame(self, real_s=1 / 60):
        self.real_s += real_s
        self.desk.update(self.latest, self.session.time_s, 4, self.real_s)
        painter = self.stage.begin(self.surface)
        self.desk.draw(painter, DESK)
        self.stage.end(painter, self.real_s)

    def look(self):
        self.latest = self.session.desk(self.seat)
        self.frame()

    def wait_for(self, condition, most_s=6 * 3600):
        """Let the railroad run until the condition holds of this seat's `Desk`."""
        until_s = self.session.time_s + most_s
        self.latest = self.session.desk(self.seat)
        while not condition(self.latest):
            assert self.session.time_s < until_s and not self.session.ended, self.latest.advice
            self.session.advance(self.session.time_s + 10)
            if self.seat in self.session.take_changed():
                self.latest = self.session.desk(self.seat)
        self.frame()

    # Hands

    def _handle(self, kind, **attributes):
        self.stage.inputs.handle(pygame.Event(kind, **attributes))

    def _px(self, point):
        return tuple(round(side * self.stage.inputs.scale) for side in point)

    def find(self, name):
        inputs = self.stage.inputs
        named = [c for c in inputs.controls if c.name == name and c.is_pressable]
        assert named, f"No {name!r} among {[c.name for c in inputs.controls if c.name]}"
        return named[-1]

    def click(self, target):
        control = self.find(target) if isinstance(target, str) else target
        assert self.stage.inputs.is_reachable(control), f"{control.id} is hidden"
        self.drag(control.box.centre)

    def drag(self, start, *through):
        self._handle(pygame.MOUSEBUTTONDOWN, pos=self._px(start), button=1)
        for point in through:
            self.frame()
            self._handle(pygame.MOUSEMOTION, pos=self._px(point))
        self._handle(pygame.MOUSEBUTTONUP, pos=self._px((start, *through)[-1]), button=1)
        self.frame()

    def wheel(self, point, turns):
        self._handle(pygame.MOUSEMOTION, pos=self._px(point))
        self._handle(pygame.MOUSEWHEEL, y=turns)
        self.frame()

    def press(self, key, hold_s=0.0):
        name, held = split_chord(key if isinstance(key, str) else key.key)
        code = pygame.key.key_code(name)
        self._handle(pygame.KEYDOWN, key=code, mod=held)
        if not held and (len(name) == 1 or name == "space"):
            self._handle(pygame.TEXTINPUT, text=chr(code))
        if hold_s:
            self.frame(hold_s)
        self._handle(pygame.KEYUP, key=code, mod=held)
        self.frame()

    def type(self, text):
        self._handle(pygame.TEXTINPUT, text=text)
        self.frame()

    def use(self, action):
        """The control that has this key: by the key, or by a click on it."""
        if self.by_keys:
            self.press(action)
        else:
            self.click(
                next(c for c in self.stage.inputs.controls if c.action == action and c.box.w)
            )

    def answer(self, label):
        """One of the choices on the pad."""
        if self.by_keys:
            self.type(label)
            self.press("return")
        else:
            self.click(label)

    def obey(self):
        """Work whatever glows until the coach's first command has been given."""
        command, count = self.latest.advice.commands[0], len(self.sent)
        for _ in range(30):
            cue = self.desk.cue(command, self.stage.inputs.controls)
            assert cue, f"No control for {command}"
            if self.by_keys:
                assert cue.action, f"{cue.control.id} has no key"
                self.press(cue.action)
            else:
                self.click(cue.control)
            if cue.text is not None:
                self.type(cue.text)
                self.press("return")
            assert not self.refusals
            if len(self.sent) > count:
                return
        raise AssertionError(f"The cues never led to {command}")

    def follow_coach(self, until):
        while not until(self.latest):
            self.wait_for(lambda desk: desk.advice.commands or until(desk))
            if not until(self.latest):
                self.obey()

    def fumble(self, dice, moves):
        """Press, click, type and scroll at random while the railroad runs."""
        for move in range(moves):
            inputs, luck = self.stage.inputs, dice.random()
            control = dice.choice([c for c in inputs.controls if c.is_pressable and not c.why_not])
            if luck < 0.45:
                self.drag(control.box.centre)
            elif luck < 0.7 and control.action:
                self.press(control.action)
            elif luck < 0.85:
                self.press(dice.choice(["return", "tab", "escape", "backspace", "down", "up"]))
            elif luck < 0.93:
                self.type(dice.choice(["5", "no 5 ", "w", "{at}", "\0", "9:70", "é" * 70, " "]))
            else:
                self.wheel(control.box.centre, dice.choice([-3, 1]))
            if move % 10 == 0 and not self.session.ended:
                self.session.advance(self.session.time_s + 90)
                self.look()
