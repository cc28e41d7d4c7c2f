"""The part of a desk that both of a crew have: the scene, the strip, the papers and the sounds."""

import math
from abc import abstractmethod
from typing import ClassVar

from orderboard.protocol.commands import Command
from orderboard.protocol.crew_view import CrewView
from orderboard.protocol.sights import Sound
from orderboard.protocol.signalling import AuthorityKind
from orderboard.protocol.views import Desk
from orderboard.railroad.sight import OPEN_SIGHT_FT, sight_ft
from orderboard.railroad.signalling import RESTRICTED_MPH
from orderboard.railroad.signals import Device, Swing
from orderboard_client.desks.base import BaseDesk, Post
from orderboard_client.desks.crew import strip
from orderboard_client.desks.crew.bearings import Bearings
from orderboard_client.desks.crew.binder import Binder
from orderboard_client.desks.crew.ears import Ears
from orderboard_client.desks.crew.notices import Readout, draw_readout, draw_work
from orderboard_client.desks.crew.papers import OrderClip
from orderboard_client.desks.crew.tapping import Tapping
from orderboard_client.scenery import Camera, Own, SideView, distance_text
from orderboard_client.widgets import Box, Control, Cue, Painter, action, button
from orderboard_client.widgets.caption_room import CaptionRoom
from orderboard_client.widgets.control import find_cue

LOOK = action("crew.look", "Look from the other end of the train", "z")
GAP = 10
_CONTROLS_HEIGHT = 226
_SIGNAL_SHOWN_S = 4.0
_SHORT_SIGHT_FT = 1200
_SURVEYS_PER_S = 8
_GLIDE_S = 0.22
_LEAST_GLIDE_FPS = 25
"""So that a glide comes to an end, and does not creep on by a pixel at a time."""
_AT_ENGINE_FT = 28
_CAUTIONS = {
    AuthorityKind.PASS: f"Restricted speed: {RESTRICTED_MPH} mph at most",
    AuthorityKind.FOLLOW: "Occupied block: be ready to stop",
}


class CrewDesk(BaseDesk[CrewView]):
    device: ClassVar[Device]
    """What this seat taps out signals on."""
    engine_loudness: ClassVar[float]
    papers: Binder
    """Has `clip` among its pages."""

    def __init__(self, post: Post, desk: Desk) -> None:
        super().__init__(post, desk)
        self.bearings = Bearings(self.briefing, self.view)
        self.side_view = SideView(self.railroad, self.book)
        self.ears = Ears(post, self.view, self.engine_loudness)
        self.tapping = Tapping()
        self.clip = OrderClip(self)
        self.looking_away = False
        """From the end of the train that is not this seat's own."""
        self._signal: tuple[Sound, float] | None = None
        self._gesture: tuple[Swing, float] | None = None
        self._behind_ft: float | None = None
        self._drawn_s = 0.0
        self._remarks: list[str] = []
        self._surveyed: object = None

    @property
    def is_running(self) -> bool:
        return self.view.train.stopped_s is None

    @abstractmethod
    def draw_controls(self, painter: Painter, box: Box) -> None:
        """As two sections, which then take different turns."""

    @abstractmethod
    def give(self, blasts_ms: tuple[int, ...]) -> None:
        """Send a signal that has been tapped out."""

    @abstractmethod
    def stance_ft(self) -> float:
        """How far behind the head of the train this seat looks from."""

    def is_blowing(self) -> bool:
        return self.view.cab.whistling

    def stop_mark_ft(self) -> float | None:
        return None

    def remarks(self) -> list[str]:
        """For the corner of the scene."""
        passed = [given.kind for given in self.view.authorities if given.used]
        return [_CAUTIONS[kind] for kind in passed] + self._short_sight()

    def _short_sight(self) -> list[str]:
        if not self.is_running:
            return []
        place, weather = self.view.train.place, self.view.scene.weather
        line, head_ft = place.line(self.railroad.track), place.head_ft(self.time_s)
        seen_ft = sight_ft(
            self.railroad, weather, line, head_ft, place.motion.sign or place.heading
        )
        if seen_ft > _SHORT_SIGHT_FT:
            return []
        cause = "Curve" if seen_ft < OPEN_SIGHT_FT[weather] else weather.title()
        return [f"{cause}: you can see only {distance_text(seen_ft)}"]

    def changed(self, before: CrewView) -> None:
        view = self.view
        if view.knowledge != before.knowledge:
            self.bearings = Bearings(self.briefing, view)
        for signal in self.ears.hear(view, self.ratio, self.real_s):
            self._signal = signal, self.real_s + _SIGNAL_SHOWN_S
            if signal.device is Device.HAND:
                self._gesture = Swing(signal.pattern), self.real_s + _SIGNAL_SHOWN_S
        if _papers_of(view) - _papers_of(before):
            self.papers.turn_to(self.clip)
            self.clip.scroll.offset = 0

    def survey(self) -> None:
        """Work out what goes by our place on the line, which words need not follow every frame."""
        self._remarks = self.remarks()

    def tick(self) -> None:
        moment = self.desk, int(self.real_s * _SURVEYS_PER_S)
        if moment != self._surveyed:
            self._surveyed = moment
            self.survey()
        if blasts_ms := self.tapping.take(self.real_s):
            self.give(blasts_ms)
        if self.is_paused and not self.tapping.is_down:
            self.ears.hush()
            return
        turns = self.side_view.driver_turns(self.view.train.id)
        self.ears.keep_time(self.view, self.is_blowing(), turns, self.real_s)

    def leave(self) -> None:
        if blasts_ms := self.tapping.take(self.real_s, at_once=True):
            self.give(blasts_ms)
        self.ears.hush()

    def cue(self, command: Command, controls: list[Control]) -> Cue | None:
        """A key that works on a hidden page is named, while that page's tab is what glows."""
        cue = find_cue(controls, command)
        if cue and not cue.control.box.w:
            shown = find_cue([control for control in controls if control.box.w], command)
            return Cue(shown.control, cue.action) if shown else cue
        return cue

    def draw(self, painter: Painter, box: Box) -> None:
        controls, rest = box.cut_bottom(max(_CONTROLS_HEIGHT, min(box.h * 0.37, 300)), GAP)
        chart, scene = rest.cut_bottom(strip.HEIGHT, GAP)
        self._draw_scene(painter, scene)
        painter.section("strip", chart, self._draw_strip, steady=True)
        self.draw_controls(painter, controls)

    def _draw_strip(self, painter: Painter, box: Box) -> None:
        strip.draw_strip(painter, box, self.bearings, self.view, self.time_s, self.stop_mark_ft())

    def camera(self) -> Camera:
        place = self.view.train.place
        wanted_ft = self.stance_ft()
        if self.looking_away:
            wanted_ft = _AT_ENGINE_FT if wanted_ft > place.length_ft / 2 else place.length_ft - 20
        behind_ft = wanted_ft if self._behind_ft is None else self._behind_ft
        self._behind_ft = _glided(behind_ft, wanted_ft, max(self.real_s - self._drawn_s, 0))
        self._drawn_s = self.real_s
        return Camera(
            x_ft=place.head_ft(self.time_s) - place.heading * self._behind_ft,
            line=place.line(self.railroad.track),
            facing=place.heading,
            anchor=0.44,
            follows=self.view.train.id,
        )

    def _draw_scene(self, painter: Painter, box: Box) -> None:
        view, camera, picture = self.view, self.camera(), box.inset(3)
        swing = self._gesture[0] if self._gesture and self.real_s < self._gesture[1] else None
        painter.panel("picture frame", box, _paint_picture_frame, steady=True)
        painter.covers(picture)
        # Between a slip on the left and the labels on the right.
        self.captions_in = CaptionRoom(picture.inset(0, 4).columns((36, 29, 35))[1].rows(2)[0])
        if not painter.is_rehearsal:
            self.side_view.draw(
                painter.surface,
                painter.px(picture),
                view.scene,
                camera,
                self.time_s,
                Own.of(view, camera.line, swing),
                real_s=self.real_s,
                label_px=round(16 * painter.scale * min(painter.text_size, 1.25)),
            )
        look = Box(picture.right - 92, picture.bottom - 33, 85, 26)
        self._draw_look(painter, look)
        draw_work(painter, picture, view, self.time_s, self._remarks)
        if readout := self.readout():
            draw_readout(painter, picture.cut_right(92)[1], readout)

    def _draw_look(self, painter: Painter, box: Box) -> None:
        tip = "Look from the other end of the train."
        button(
            painter,
            box,
            "Look",
            self._look,
            action=LOOK,
            look="iron",
            on=self.looking_away,
            tip=tip,
        )

    def _look(self) -> None:
        self.looking_away = not self.looking_away

    def readout(self) -> Readout | None:
        """The signal forming under the hand, or else the last that either of us gave."""
        device, pattern, running = self.device, self.tapping.pattern(self.real_s), self.is_running
        if device is Device.CORD:
            pattern = "." * len(pattern)
        if not pattern:
            if not self._signal or self.real_s >= self._signal[1]:
                return None
            signal = self._signal[0]
            device, pattern, running = signal.device, signal.pattern, signal.running
        code = self.book.read(device, pattern, running)
        who = {Device.WHISTLE: "Whistle", Device.CORD: "Cord", Device.HAND: "Conductor"}[device]
        return Readout(who, device, pattern, code.text if code else "No signal in this book")


def _glided(at_ft: float, wanted_ft: float, elapsed_s: float) -> float:
    gap_ft = abs(wanted_ft - at_ft)
    left_ft = min(gap_ft * math.exp(-elapsed_s / _GLIDE_S), gap_ft - _LEAST_GLIDE_FPS * elapsed_s)
    return wanted_ft + math.copysign(max(left_ft, 0), at_ft - wanted_ft)


def _paint_picture_frame(painter: Painter, box: Box) -> None:
    painter.fill(box, "brass_dark")
    painter.frame(box.inset(0.7), "brass", 1.4)


def _papers_of(view: CrewView) -> set[object]:
    lying = view.counter.to_sign if view.counter else ()
    held = {(order.number, order.issued_s) for order in view.knowledge.orders}
    spoken = {(given.kind, given.serial) for given in view.authorities}
    return {*held, *spoken, *(order.serial for order in lying), *filter(None, [view.clearance])}
