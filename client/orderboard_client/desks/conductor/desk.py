"""The caboose: the cord and the lamp, the work of the train, and its papers."""

import msgspec

from orderboard.protocol import crew_commands as commands
from orderboard.protocol.crew_commands import End
from orderboard.protocol.crew_view import CrewView, FlagErrand
from orderboard.protocol.views import Desk
from orderboard.railroad.signals import Device, Meaning, Swing
from orderboard_client.desks.base import Post
from orderboard_client.desks.conductor.flagging import FlagPage
from orderboard_client.desks.conductor.station_work import (
    DepotPage,
    SignedRegister,
    SwitchList,
    TrainPage,
)
from orderboard_client.desks.conductor.switches import SwitchesPage
from orderboard_client.desks.conductor.telephone import TelephonePage
from orderboard_client.desks.conductor.worksheet import Worksheet
from orderboard_client.desks.crew.binder import Binder
from orderboard_client.desks.crew.codes import NAMES, applies, code_button, keys_for
from orderboard_client.desks.crew.desk import GAP, CrewDesk
from orderboard_client.desks.crew.jobs import Job, job_button
from orderboard_client.scenery import Camera, own_flagman_id
from orderboard_client.sound import pattern_words
from orderboard_client.widgets import Box, Painter, action, button

CORD = action("conductor.cord", "Tap the bell cord", "space")
_CORD_KEYS = keys_for(
    "conductor",
    "Cord",
    {
        Meaning.GO_AHEAD: "1",
        Meaning.STOP: "2",
        Meaning.BACK: "3",
        Meaning.STOP_NEXT_STATION: "4",
        Meaning.SLOW: "5",
        Meaning.RECALL_FLAGMAN: "6",
        Meaning.TEST_BRAKES: "7",
        Meaning.FASTER: "8",
        Meaning.PARTED: "9",
    },
)
_SWING_KEYS = {
    Swing.UP_AND_DOWN: action("conductor.up-and-down", "Signal: raise and lower", "up"),
    Swing.ACROSS: action("conductor.across", "Signal: swing across", "left"),
    Swing.CIRCLE: action("conductor.circle", "Signal: swing in a circle", "right"),
    Swing.OVERHEAD: action("conductor.overhead", "Signal: swing overhead", "down"),
}
_DEPOT_FT = 30
"""From the order board back to the bay window."""
_IN_VIEW_FT = 80
"""A depot this near is well seen from the last car."""


class ConductorDesk(CrewDesk):
    device = Device.CORD
    engine_loudness = 0.55

    def __init__(self, post: Post, desk: Desk) -> None:
        super().__init__(post, desk)
        self.flagging = FlagPage(self)
        self.worksheet = Worksheet(self)
        telephone = [TelephonePage(self)] if self.railroad.signalling.is_in_use else []
        self.work = Binder(
            "work",
            [DepotPage(self), SwitchesPage(self), self.flagging, TrainPage(self), *telephone],
        )
        self.papers = Binder(
            "papers", [self.clip, self.worksheet, SignedRegister(self), SwitchList(self)]
        )
        if not (self.view.knowledge.orders or self.clip.unsigned()):
            self.papers.turn_to(self.worksheet)
        self.on_foot: End | None = None
        """The end that the player has gone out to flag."""
        self._find_feet()

    def give(self, blasts_ms: tuple[int, ...]) -> None:
        self.send(commands.PullCord(len(blasts_ms)))

    def changed(self, before: CrewView) -> None:
        super().changed(before)
        self._find_feet()
        was_recalled = {man.end for man in before.flagmen if man.recalled}
        if any(man.recalled and man.end not in was_recalled for man in self.view.flagmen):
            self.post.caption("The whistle calls the flagman in")

    def _find_feet(self) -> None:
        """Whoever walked out is followed all the way back in."""
        ours = [
            man.end
            for man in self.view.flagmen
            if man.errand is FlagErrand.BY_HAND
            or (man.errand is FlagErrand.COMING_IN and man.end is self.on_foot)
        ]
        self.on_foot = self.flagging.end if self.flagging.end in ours else next(iter(ours), None)

    def stance_ft(self) -> float:
        """In the last car, or on the platform if the train stands by one some way from that."""
        train = self.view.train
        aboard_ft = train.place.length_ft - 24
        if train.visit and not self.is_running:
            board_ft = self.railroad.station[train.visit.station].x_ft
            behind_ft = (
                train.place.head_ft(self.time_s) - board_ft
            ) * train.place.heading + _DEPOT_FT
            is_alongside = -60 < behind_ft < train.place.length_ft + 60
            if is_alongside and abs(behind_ft - aboard_ft) > _IN_VIEW_FT:
                return behind_ft
        return aboard_ft

    def camera(self) -> Camera:
        camera = super().camera()
        man = self.flagging.man(self.on_foot) if self.on_foot and not self.looking_away else None
        if man is None:
            return camera
        return msgspec.structs.replace(
            camera, x_ft=man.motion.x_at(self.time_s), follows=own_flagman_id(man.end)
        )

    def remarks(self) -> list[str]:
        remarks = super().remarks()
        for man in self.view.flagmen:
            poles = max(
                int(self.flagging.poles_out(man.end, man.motion.x_at(self.time_s)) + 0.05), 0
            )
            who = "You are" if man.end is self.on_foot else "The flagman is"
            way = "back" if man.end is End.REAR else "ahead"
            recalled = ", and recalled" if man.recalled else ""
            remarks.append(f"{who} {poles} pole{'s' * (poles != 1)} {way}{recalled}")
        return remarks

    def _pull(self) -> None:
        self.tapping.down(self.real_s)
        self.tapping.up(self.real_s)
        self.ears.tap_cord(self.view, self.real_s)

    def draw_controls(self, painter: Painter, box: Box) -> None:
        signals, work, papers = box.columns((330, 460, 450), GAP)
        shown = self.is_running, self.view.scene.night, self.settings.whistle_palette
        painter.panel("signals", signals, self._paint_signals, shown, sealed=True)
        painter.section("work", work, self.work.draw, self.desk)
        painter.section("papers", papers, self.papers.draw, self.desk)

    def _paint_signals(self, painter: Painter, box: Box) -> None:
        painter.plate(box, "iron", 7)
        cord, hand = box.inset(8, 7).columns((1.12, 1), 10)
        pull, palette = cord.cut_top(40, 6)
        button(
            painter,
            pull,
            "Bell cord",
            self._pull,
            action=CORD,
            look="brass",
            tip="Tap it out. A pause ends the signal.",
            leads_to=lambda command: isinstance(command, commands.PullCord),
        )
        codes = [
            c for c in self.book.codes if c.device is Device.CORD and applies(c, self.is_running)
        ]
        state = "running" if self.is_running else "standing"
        if not codes:
            words = f"This book has no cord signal for a {state} train."
            painter.paragraph(palette, words, "small_italic", "cream_faint", "centre", middle=True)
        do = self.send if self.settings.whistle_palette else None
        for code, cell in zip(codes, palette.rows(max(len(codes), 4), 3), strict=False):
            code_button(
                painter,
                cell,
                code,
                _CORD_KEYS.get(code.meaning),
                commands.PullCord(len(code.pattern)),
                do,
            )

        title, hand = hand.cut_top(20, 2)
        painter.text(
            title,
            "By lamp" if self.view.scene.night else "By hand",
            "label",
            "brass_light",
            "centre",
        )
        in_book = {code.pattern for code in self.book.codes if code.device is Device.HAND}
        swings = [swing for swing in _SWING_KEYS if swing in in_book]
        for swing, cell in zip(swings, hand.rows(max(len(swings), 3), 5), strict=False):
            read = self.book.read(Device.HAND, swing, self.is_running)
            why_not = "" if read else f"It means nothing to a train that is {state}."
            words = pattern_words(Device.HAND, swing)
            tip = f"{read.text}: {words}. Rule {read.rule}." if read else ""
            label = NAMES[read.meaning] if read else swing.title()
            press, note = cell.cut_top(min(cell.h - 15, 38))
            job_button(
                painter,
                press,
                Job(label, commands.GiveSignal(swing), _SWING_KEYS[swing], why_not, tip),
                self.send,
            )
            painter.text(
                note.cut_top(17)[0],
                words.removeprefix("swung "),
                "small_italic",
                "cream_faint",
                "centre",
            )
