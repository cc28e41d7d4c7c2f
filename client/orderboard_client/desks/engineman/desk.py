"""The cab: levers, gauges, whistle and bell."""

from functools import lru_cache, partial
from typing import NamedTuple, cast

from orderboard.protocol import crew_commands as commands
from orderboard.protocol.commands import Command
from orderboard.protocol.crew_commands import FULL_BRAKE, FULL_THROTTLE, Drive, Headlight
from orderboard.protocol.crew_view import CrewView
from orderboard.protocol.sights import Trouble
from orderboard.protocol.views import Desk
from orderboard.railroad.line import MILE_FT
from orderboard.railroad.running import tolerated_mph
from orderboard.railroad.signals import Device, Meaning, blasts_for
from orderboard_client.desks.base import Post
from orderboard_client.desks.crew.binder import Binder
from orderboard_client.desks.crew.codes import applies, code_button, keys_for
from orderboard_client.desks.crew.desk import GAP, CrewDesk
from orderboard_client.desks.crew.jobs import Job, job_button, job_row
from orderboard_client.desks.crew.papers import RegisterBook
from orderboard_client.desks.engineman.assist import Latch, by_hand
from orderboard_client.desks.engineman.engine_page import EnginePage
from orderboard_client.desks.engineman.gauges import Gauges, paint_water
from orderboard_client.widgets import (
    Action,
    Box,
    Control,
    Cue,
    Painter,
    action,
    button,
    lever,
    toggle,
)
from orderboard_client.widgets.painter import BLEED

WHISTLE = action("engineman.whistle", "Whistle: hold for long, tap for short", "space")
ASSIST = action("engineman.assist", "Assist: run to the next stop", "a")
LATCH = action("engineman.latch", "Keep the assist set", "q")
HOLD_SPEED = action("engineman.hold-speed", "Hold this speed", "d")
THROTTLE_MORE = action("engineman.throttle-more", "Open the throttle", "up")
THROTTLE_LESS = action("engineman.throttle-less", "Close the throttle", "down")
BRAKE_MORE = action("engineman.brake-more", "Apply the brakes", "right")
BRAKE_LESS = action("engineman.brake-less", "Release the brakes", "left")
EMERGENCY = action("engineman.emergency", "Shut off and stop short", "backspace")
REVERSER_AHEAD = action("engineman.reverser-ahead", "Reverser toward ahead", "]")
REVERSER_BACK = action("engineman.reverser-back", "Reverser toward back", "[")
BELL = action("engineman.bell", "Bell", "b")
_HEADLIGHTS = {
    Headlight.ON: ("Lit", action("engineman.headlight-on", "Light the headlight", "h")),
    Headlight.COVERED: (
        "Covered",
        action("engineman.headlight-covered", "Cover the headlight", "j"),
    ),
    Headlight.OFF: ("Out", action("engineman.headlight-off", "Put out the headlight", "k")),
}
_SIGNAL_KEYS = keys_for(
    "engineman",
    "Whistle",
    {
        Meaning.ROAD_CROSSING: "1",
        Meaning.STATION: "2",
        Meaning.ANSWER: "3",
        Meaning.OFF_BRAKES: "4",
        Meaning.STOP: "5",
        Meaning.BACK: "6",
        Meaning.FLAG_REAR: "7",
        Meaning.RECALL_FLAGMAN: "8",
        Meaning.CARRYING_SIGNALS: "9",
        Meaning.ALARM: "0",
        Meaning.CALL_FOR_SIGNALS: "-",
        Meaning.PARTED: "=",
        Meaning.TUNNEL: "u",
        Meaning.SLOW: "i",
        Meaning.STOP_NEXT_STATION: "y",
        Meaning.FLAG_FRONT: "f",
    },
)


_DRIVING_WIDTHS, _SIGNALLING_WIDTHS = (290, 232), (376, 332)
"""In proportion: the levers and the gauges, and then the whistle and the papers."""
_LEVER_GAP = 3
_LEVER_MARGIN = BLEED - _LEVER_GAP / 2
"""Each lever has a panel that is smaller by this, so that their margins meet and do not overlap."""


class _Lever(NamedTuple):
    label: str
    notches: tuple[str, ...]
    gives: tuple[Command, ...]
    less: Action
    more: Action


_LEVERS = (
    _Lever(
        "Reverser",
        ("Back", "Centre", "Ahead"),
        tuple(map(commands.SetReverser, (-1, 0, 1))),
        REVERSER_BACK,
        REVERSER_AHEAD,
    ),
    _Lever(
        "Throttle",
        ("Shut", *map(str, range(1, FULL_THROTTLE)), "Full"),
        tuple(map(commands.SetThrottle, range(FULL_THROTTLE + 1))),
        THROTTLE_LESS,
        THROTTLE_MORE,
    ),
    _Lever(
        "Brake",
        ("Off", "Light", "Half", "Heavy", "Full"),
        tuple(map(commands.SetBrake, range(FULL_BRAKE + 1))),
        BRAKE_LESS,
        BRAKE_MORE,
    ),
)


class EnginemanDesk(CrewDesk):
    device = Device.WHISTLE
    engine_loudness = 1.0

    def __init__(self, post: Post, desk: Desk) -> None:
        super().__init__(post, desk)
        self.latch = Latch()
        self.papers = Binder("papers", [self.clip, EnginePage(self), RegisterBook(self)])
        if not (self.view.knowledge.orders or self.clip.unsigned()):
            self.papers.turn_to(self.papers.pages[1])
        self._limit_mph = self.bearings.limit_mph(self.view, self.time_s)
        self._gauges = Gauges(max(self.book.speeds.passenger_mph, self._limit_mph))
        order = list(_SIGNAL_KEYS)
        self._codes = sorted(
            (code for code in self.book.codes if code.device is Device.WHISTLE),
            key=lambda code: order.index(code.meaning) if code.meaning in order else len(order),
        )

    @property
    def _unless_whole(self) -> str:
        return "The engine is wrecked." if self.view.train.trouble is Trouble.WRECKED else ""

    def stance_ft(self) -> float:
        return 28

    def is_blowing(self) -> bool:
        # While we tap, the server's word lags behind our own hand.
        return (
            self.tapping.is_down if self.tapping.pattern(self.real_s) else self.view.cab.whistling
        )

    def stop_mark_ft(self) -> float | None:
        drive = (self.desk.advice.drive if self.settings.coach else None) or self.view.cab.drive
        return drive.mark_ft if drive and not drive.mark_mph else None

    def remarks(self) -> list[str]:
        limit_mph = self._limit_mph
        is_too_fast = self.view.train.place.motion.mph_at(self.time_s) > tolerated_mph(limit_mph)
        return super().remarks() + [f"Too fast! Brake to {limit_mph} mph"] * is_too_fast

    def give(self, blasts_ms: tuple[int, ...]) -> None:
        self.send(commands.Whistle(blasts_ms))

    def survey(self) -> None:
        self._limit_mph = self.bearings.limit_mph(self.view, self.time_s)
        super().survey()

    def tick(self) -> None:
        super().tick()
        self._keep_assist_set(self.desk, self.real_s)

    def work_unseen(self, desk: Desk, real_s: float) -> None:
        self._keep_assist_set(desk, real_s)

    def _keep_assist_set(self, desk: Desk, real_s: float) -> None:
        view = cast(CrewView, desk.view)
        self.latch.is_on &= self.settings.drive_assist and view.train.trouble is not Trouble.WRECKED
        if drive := self.latch.due(view, desk.advice, real_s):
            self.send(drive)

    def cue(self, command: Command, controls: list[Control]) -> Cue | None:
        if isinstance(command, Drive) and not self.settings.drive_assist:
            command = by_hand(command, self.view, self.time_s)
        return super().cue(command, controls)

    # What the controls do

    def _open_whistle(self) -> None:
        self.tapping.down(self.real_s)
        self.send(commands.WhistleValve(True))

    def _shut_whistle(self) -> None:
        if self.tapping.is_down:
            self.tapping.up(self.real_s)
            self.send(commands.WhistleValve(False))

    def _by_hand(self, command: Command) -> None:
        self.latch.is_on = False
        self.send(command)

    def _stop_short(self) -> None:
        self._by_hand(commands.SetThrottle(0))
        self.send(commands.SetBrake(FULL_BRAKE))

    def _hold_speed(self) -> None:
        place = self.view.train.place
        self._by_hand(
            Drive(min(round(place.motion.mph_at(self.time_s)), 100), backward=place.is_backing)
        )

    def _assist(self) -> None:
        if self.desk.advice.drive:
            self.send(self.desk.advice.drive)

    def _set_latch(self, on: bool) -> None:
        self.latch.is_on = on

    # Drawing

    def draw_controls(self, painter: Painter, box: Box) -> None:
        driving, signalling = _halves(box)
        painter.section("driving", driving, self._draw_driving, self.desk, brisk=True)
        painter.section("signalling", signalling, self._draw_signalling, self.desk)

    def _draw_driving(self, painter: Painter, box: Box) -> None:
        """The water and the assist are panels laid over the gauges, so less is repainted."""
        view, cab, broken = self.view, self.view.cab, self._unless_whole
        levers, gauges = box.columns(_DRIVING_WIDTHS, GAP)
        self._draw_levers(painter, levers)
        limit_mph = self._limit_mph
        dials, assist = self._dials(gauges)
        offered = self.settings.drive_assist
        paint = partial(self._paint_gauges, limit_mph=limit_mph)
        painter.panel("gauges", gauges, paint, (limit_mph, offered), steady=True)
        water = self._gauges.water_box(dials).inset(BLEED)
        paint = partial(self._paint_water, plate=gauges)
        painter.panel("water", water, paint, view.train.range_ft // MILE_FT, steady=True)
        if offered:
            drive = self.desk.advice.drive
            is_set = cab.drive is not None and drive in (None, cab.drive)
            state = drive is None, is_set, self.latch.is_on, self.is_running, broken
            paint = partial(self._paint_assist, plate=gauges)
            painter.panel("assist", assist, paint, state, sealed=True)
        self._gauges.draw(painter, dials, view, limit_mph, self.time_s, self.real_s)

    def _draw_signalling(self, painter: Painter, box: Box) -> None:
        cab, broken = self.view.cab, self._unless_whole
        whistle, papers = box.columns(_SIGNALLING_WIDTHS, GAP)
        shown = cab.bell, cab.headlight, broken
        painter.panel("whistle", whistle, self._paint_whistle, shown, sealed=True)
        offered_codes = self.is_running, self.settings.whistle_palette, broken
        paint = partial(self._paint_palette, plate=whistle)
        painter.panel("palette", _whistle_rows(whistle)[1], paint, offered_codes, sealed=True)
        self.papers.draw(painter, papers)

    def _draw_levers(self, painter: Painter, box: Box) -> None:
        cab, broken = self.view.cab, self._unless_whole
        positions = cab.reverser + 1, cab.throttle, cab.brake
        for one, cell, position in zip(_LEVERS, _lever_cells(box), positions, strict=True):
            paint = partial(self._paint_lever, one=one, position=position)
            painter.panel(one.label, cell, paint, (position, broken), sealed=True)

    def _paint_lever(self, painter: Painter, box: Box, one: _Lever, position: int) -> None:
        lever(
            painter,
            box.inset(-_LEVER_MARGIN),
            one.label,
            one.notches,
            position,
            partial(self._move_lever, one),
            less=one.less,
            more=one.more,
            why_not=self._unless_whole,
            gives=one.gives,
        )
        if one.more is BRAKE_MORE:
            painter.hotkey(EMERGENCY, self._stop_short, why_not=self._unless_whole)

    def _move_lever(self, moved: _Lever, notch: int) -> None:
        self._by_hand(moved.gives[notch])

    def _dials(self, box: Box) -> tuple[Box, Box]:
        assist, dials = box.inset(8, 7).cut_bottom(66 if self.settings.drive_assist else 0, 5)
        return dials, assist

    def _paint_gauges(self, painter: Painter, box: Box, limit_mph: int) -> None:
        painter.plate(box, "iron", 7)
        self._gauges.paint(painter, self._dials(box)[0], self.view, limit_mph)

    def _paint_water(self, painter: Painter, box: Box, plate: Box) -> None:
        painter.plate(plate, "iron", 7)
        paint_water(painter, box.inset(-BLEED), self.view)

    def _paint_assist(self, painter: Painter, box: Box, plate: Box) -> None:
        painter.plate(plate, "iron", 7)
        drive, held = self.desk.advice.drive, self.view.cab.drive
        upper, lower = box.rows((36, 26), 4)
        main, hold = upper.columns((3, 2), 5)
        button(
            painter,
            main,
            "Assist",
            self._assist,
            action=ASSIST,
            on=held is not None and drive in (None, held),
            why_not=self._unless_whole or ("" if drive else "There is nowhere to run just now."),
            tip="Work the levers for me: hold the right speed, and stop at the next stop.",
            gives=lambda command: isinstance(command, Drive),
        )
        why_not = self._unless_whole or ("" if self.is_running else "The train is standing.")
        button(
            painter,
            hold,
            "Hold",
            self._hold_speed,
            action=HOLD_SPEED,
            why_not=why_not,
            tip="Hold this speed, and stop for nothing.",
        )
        tip = "Set the assist afresh whenever the way changes, until you touch a lever."
        toggle(
            painter,
            lower,
            "Keep the assist set",
            self.latch.is_on,
            self._set_latch,
            action=LATCH,
            ink="cream",
            why_not=self._unless_whole,
            tip=tip,
        )

    def _paint_whistle(self, painter: Painter, box: Box) -> None:
        cab, broken = self.view.cab, self._unless_whole
        painter.plate(box, "iron", 7)
        top, _, lamp = _whistle_rows(box)
        bell, cord = top.cut_right(92, 6)
        button(
            painter,
            cord,
            "Whistle: hold or tap",
            self._open_whistle,
            on_release=self._shut_whistle,
            action=WHISTLE,
            look="brass",
            why_not=broken,
            tip="Hold for a long blast, tap for a short one. A pause ends the signal.",
            leads_to=lambda command: isinstance(command, commands.Whistle),
        )
        job_button(
            painter,
            bell,
            Job("Bell", commands.RingBell(not cab.bell), BELL, on=cab.bell),
            self.send,
        )

        label, lamp = lamp.cut_left(92, 2)
        painter.text(label, "Headlight", "label", "brass_light")
        jobs = [
            Job(name, commands.SetHeadlight(state), key, on=state is cab.headlight)
            for state, (name, key) in _HEADLIGHTS.items()
        ]
        job_row(painter, lamp, jobs, self.send, "iron")

    def _paint_palette(self, painter: Painter, box: Box, plate: Box) -> None:
        painter.plate(plate, "iron", 7)
        do = self.send if self.settings.whistle_palette else None
        for code, cell in zip(
            self._codes, box.grid(3, max(-(-len(self._codes) // 3), 4), 3), strict=False
        ):
            why_not = self._unless_whole or (
                "" if applies(code, self.is_running) else f"It means that only when {code.when}."
            )
            code_button(
                painter,
                cell,
                code,
                _SIGNAL_KEYS.get(code.meaning),
                commands.Whistle(blasts_for(code.pattern)),
                do,
                why_not,
            )


@lru_cache(maxsize=1)
def _halves(box: Box) -> tuple[Box, Box]:
    _, gauges, _, _ = box.columns(_DRIVING_WIDTHS + _SIGNALLING_WIDTHS, GAP)
    return box.cut_left(gauges.right - box.x, GAP)


@lru_cache(maxsize=1)
def _lever_cells(box: Box) -> list[Box]:
    return [cell.inset(_LEVER_MARGIN) for cell in box.columns((96, 90, 98), _LEVER_GAP)]


def _whistle_rows(plate: Box) -> tuple[Box, Box, Box]:
    """The whistle and bell, the palette of signals, and the headlight."""
    top, rest = plate.inset(8, 7).cut_top(38, 7)
    lamp, palette = rest.cut_bottom(29, 6)
    return top, palette, lamp
