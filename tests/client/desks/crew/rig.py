"""One crew desk on a real session, worked by pygame events under a clock of the test's own."""

import os
from functools import cache

import pygame

from orderboard.protocol.base import Refused
from orderboard.protocol.controls import TakeSeat
from orderboard.protocol.seats import role_of
from orderboard.session import Session, prepare
from orderboard_client.desks import DESKS
from orderboard_client.desks.base import Post
from orderboard_client.settings import Settings
from orderboard_client.widgets import Box, Stage
from orderboard_client.widgets.keys import key_of, split_chord


@cache
def _snapshot(map, scenario, rulebook, at_s):
    session = Session.begin(prepare(map, scenario, rulebook, seed=1))
    session.advance(at_s)
    return session.snapshot()


def session_at(clock="0:00", map="kerrville", scenario="leon-springs", rulebook=None):
    hour, minute = clock.split(":")
    return Session.restore(_snapshot(map, scenario, rulebook, int(hour) * 3600 + int(minute) * 60))


def standing_in_the_siding(rulebook=None):
    """No. 16 has come to a stand in the siding at Leon Springs."""
    session = session_at(rulebook=rulebook)
    freight = session.world.state.trains["No. 16"]
    while freight.place.edges != ("Leon Springs siding",) or freight.stopped_s is None:
        assert session.time_s < 10 * 3600
        session.step(10 * 3600)
    return session


class Rig:
    def __init__(self, session, seat, size=(1280, 720), **settings):
        os.environ.setdefault("SDL_VIDEODRIVER", "dummy")
        pygame.display.init()
        self.session, self.seat = session, seat
        session.control(TakeSeat(seat, "Ada"))
        self.sent, self.refused, self.captions = [], [], []
        self.real_s = 100.0
        self.surface = pygame.Surface(size)
        self.settings = Settings(**settings)
        self.stage = Stage(self.settings)
        post = Post(
            briefing=session.briefing(),
            settings=self.settings,
            send=self._send,
            caption=self.captions.append,
            notice=self.captions.append,
        )
        self.desk = DESKS[role_of(seat)](post, session.desk(seat))
        self.frame()

    def _send(self, command):
        self.sent.append(command)
        try:
            self.session.command(self.seat, command)
        except Refused as refusal:
            self.refused.append(str(refusal))

    @property
    def is_seated(self):
        return any(line.seat == self.seat for line in self.session.seats())

    @property
    def train(self):
        return self.session.world.crew_train(self.seat)

    @property
    def controls(self):
        return self.stage.inputs.controls

    def frame(self, real_s=1 / 60):
        self.real_s += real_s
        if not self.is_seated:
            return
        self.desk.update(self.session.desk(self.seat), self.session.time_s, 4, self.real_s)
        painter = self.stage.begin(self.surface)
        self.desk.draw(painter, Box(10, 60, painter.window.w - 20, painter.window.h - 150))
        self.stage.end(painter, self.real_s)

    def key(self, key, hold_s=0.05):
        """An `Action`, or a key's name."""
        name, held = split_chord(key if isinstance(key, str) else key_of(key, self.settings.keys))
        code = pygame.key.key_code(name)
        down, up = (pygame.Event(k, key=code, mod=held) for k in (pygame.KEYDOWN, pygame.KEYUP))
        self._work(down, up, hold_s)

    def click(self, target, hold_s=0.05):
        """A control, or its name."""
        if isinstance(target, str):
            target = next(control for control in self.controls if control.name == target)
        position = tuple(side * self.stage.inputs.scale for side in target.box.centre)
        kinds = pygame.MOUSEBUTTONDOWN, pygame.MOUSEBUTTONUP
        self._work(*(pygame.Event(kind, pos=position, button=1) for kind in kinds), hold_s)

    def _work(self, down, up, hold_s):
        self.stage.inputs.handle(down)
        self.real_s += hold_s
        self.desk.update(self.desk.desk, self.desk.time_s, 4, self.real_s)
        self.stage.inputs.handle(up)
        self.frame()

    def give(self, command, by_key):
        """Follow the desk's cues until it has sent the command."""
        already = len(self.sent)
        for _ in range(10):
            cue = self.desk.cue(command, self.controls)
            assert cue, f"No control leads to {command}"
            if by_key:
                assert cue.action, f"{cue.control.name} has no key"
                self.key(cue.action)
            else:
                assert self.stage.inputs.is_reachable(cue.control), f"{cue.control.id} is hidden"
                self.click(cue.control)
            if command in self.sent[already:]:
                return
        raise AssertionError(f"The cues never gave {command}, only {self.sent[already:]}")

    def follow_coach(self, until_s, by_key):
        session = self.session
        while session.time_s < until_s and self.is_seated and not session.ended:
            if advised := session.desk(self.seat).advice.commands:
                self.frame()
                self.give(advised[0], by_key)
                assert not self.refused, (advised[0], self.refused)
            else:
                session.step(until_s)
