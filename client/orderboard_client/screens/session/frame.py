"""What surrounds a desk, whether its seat is ours or we only look over a shoulder."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import pygame

from orderboard.protocol.commands import Command
from orderboard.protocol.crew_view import CrewView
from orderboard.protocol.seats import role_of
from orderboard.protocol.views import Briefing, Desk, SeatView
from orderboard_client.desks import DESKS
from orderboard_client.desks.base import BaseDesk, Post
from orderboard_client.link import Link, Notice, Status, Viewer
from orderboard_client.screens.printing import notice_card
from orderboard_client.screens.screen import Screen
from orderboard_client.screens.session import top_bar
from orderboard_client.screens.session.coach import Coach
from orderboard_client.screens.session.slips import SlipTray
from orderboard_client.screens.sheets.chat import Chat
from orderboard_client.screens.sheets.help import Help, OffDuty
from orderboard_client.screens.sheets.orders import Orders, Slips
from orderboard_client.screens.sheets.rulebook import Rulebook
from orderboard_client.screens.sheets.sheet import Sheet
from orderboard_client.screens.sheets.timetable import Timetable
from orderboard_client.screens.shell_keys import BACK, CONFIRM
from orderboard_client.widgets import Box, Control, Painter, button
from orderboard_client.widgets.caption_room import CaptionRoom

if TYPE_CHECKING:
    from orderboard_client.app import App

MARGIN = 10
_RACING_RATIO = 32
_TRAILS_REAL_S = 0.25
"""A racing clock overshoots before we hear that it has slowed. The watch trails it by this much,
so as not to be seen going back."""


class Frame(Screen):
    def __init__(self, app: "App", viewer: Viewer, briefing: Briefing) -> None:
        super().__init__(app)
        self.viewer = viewer
        self.briefing = briefing
        self.seat = ""
        """The one whose desk is in front; empty for none."""
        self.desk: Desk | None = None
        self.desks: dict[str, BaseDesk[Any]] = {}
        self.body_controls: list[Control] = []
        self.coach = Coach(self)
        self.tray = SlipTray()
        self.sheet: Sheet | None = None
        self._bar = top_bar.TopBar(self)
        self._chat = Chat(self, viewer) if isinstance(viewer, Link) else None
        self._slips = Slips(self)
        self.sheets: list[Sheet] = [Help(self), Timetable(self), Orders(self), Rulebook(self)]
        self.sheets += [*filter(None, [self._chat]), self._slips, OffDuty(self)]
        self._last_word = ""
        self._shown_s = viewer.time_s

    # What a player and a spectator do differently

    @property
    @abstractmethod
    def seats(self) -> Sequence[tuple[str, bool]]:
        """Those for the top bar, each with whether a duty is waiting."""

    @property
    @abstractmethod
    def can_pause(self) -> bool: ...

    @abstractmethod
    def pause(self, paused: bool) -> None: ...

    @abstractmethod
    def send(self, seat: str, command: Command) -> None: ...

    @abstractmethod
    def draw_body(self, painter: Painter, box: Box) -> None: ...

    @property
    def parting_words(self) -> str:
        """What leaving will mean."""
        return ""

    # What is in front

    @property
    def is_paused(self) -> bool:
        return bool(self.viewer.clock and self.viewer.clock.paused)

    @property
    def papers(self) -> SeatView | None:
        """Whose orders the orders sheet shows."""
        return self.desk.view if self.desk else None

    @property
    def watch_s(self) -> float:
        view = self.desk.view if self.desk else None
        return min(self._shown_s, self.viewer.time_s) + (
            view.watch_error_s if isinstance(view, CrewView) else 0
        )

    def sit(self, seat: str) -> None:
        if seat != self.seat:
            self.hide()
            self.app.stage.inputs.release_all()
            self.app.stage.inputs.repaint()
            self.seat = seat
            self._refresh_desk()

    def next_seat(self) -> None:
        """The next that has a duty waiting, or else simply the next."""
        seats = [seat for seat, _ in self.seats]
        after = seats.index(self.seat) + 1 if self.seat in seats else 0
        others = [
            held for held in (*self.seats[after:], *self.seats[:after]) if held[0] != self.seat
        ]
        if others:
            self.sit(max(others, key=lambda held: held[1])[0])

    def turn_to(self, sheet: Sheet) -> None:
        """Open a sheet, or put it away if it is the one that is open."""
        self.app.stage.inputs.focus = ""
        self.sheet = None if sheet is self.sheet else sheet
        if self.sheet:
            self.app.messages.captions.clear()  # They would lie over what is to be read.
            sheet.opened()

    def put_away(self) -> None:
        self.sheet = None

    def see_slips(self) -> None:
        self.turn_to(self._slips)

    def hide(self) -> None:
        if self.seat in self.desks:
            self.desks[self.seat].leave()
        if pygame.mixer.get_init():
            pygame.mixer.stop()

    def leave(self) -> None:
        if isinstance(self.viewer, Link):
            self.viewer.leave()
        self.app.back()

    # Each frame

    def hear(self, notice: Notice) -> None:
        self._last_word = notice.text
        super().hear(notice)

    def messages_top(self, window: Box) -> float:
        # A sheet has its controls at the top.
        return window.bottom - 220 if self.sheet else super().messages_top(window)

    def captions_in(self) -> CaptionRoom | None:
        is_at_desk = self.desk is not None and self.sheet is None and self.seat in self.desks
        return self.desks[self.seat].captions_in if is_at_desk else None

    @property
    def cut_off(self) -> str:
        """Why the session is lost to us for good; empty while it is not."""
        link = self.viewer
        if not isinstance(link, Link):
            return ""
        if link.status is Status.CLOSED:
            return link.reason or "The connection is closed."
        return "" if link.joined else self._last_word or "You are no longer in the session."

    def update(self) -> None:
        clock, time_s = self.viewer.clock, self.viewer.time_s
        trail_s = max(clock.ratio - _RACING_RATIO, 0) * _TRAILS_REAL_S if clock else 0
        self._shown_s = min(max(self._shown_s, time_s - trail_s), time_s)
        self._refresh_desk()
        if self._chat:
            self._chat.listen()

    def _refresh_desk(self) -> None:
        self.desk = self.viewer.desk(self.seat) if self.seat else None
        if self.desk is None:
            return
        if self.seat not in self.desks:
            post = Post(
                briefing=self.briefing,
                settings=self.settings,
                send=partial(self.send, self.seat),
                caption=self.app.messages.caption,
                notice=self.app.messages.notice,
            )
            self.desks[self.seat] = DESKS[role_of(self.seat)](post, self.desk)
        ratio = self.viewer.clock.ratio if self.viewer.clock and not self.cut_off else 0
        self.desks[self.seat].is_paused = self.is_paused
        self.desks[self.seat].update(self.desk, self.viewer.time_s, ratio, self.app.real_s)

    def draw(self, painter: Painter, window: Box) -> None:
        bar, body = window.cut_top(top_bar.HEIGHT)
        body = Box(MARGIN, body.y + 9, body.w - 2 * MARGIN, body.h - 16)
        self.cues = ()
        shown = self.seat, self.sheet, self.is_paused
        painter.section("top bar", bar, self._bar.draw, shown, steady=True)
        self.draw_body(painter, body)
        self._draw_connection(painter, window)

    def draw_desk(self, painter: Painter, box: Box, desk: Desk, coached: bool = True) -> Box:
        """The desk in front, with the coach under it. Returns the box of the desk alone."""
        strip = box
        if coached:
            strip, box = box.cut_bottom(self.coach.height(desk), MARGIN)
        front, first = self.desks[self.seat], len(painter.controls)
        front.draw(painter, box)
        self.body_controls = painter.controls[first:]
        if coached:
            if self.coach.speaks(desk):
                cues = (front.cue(command, self.body_controls) for command in desk.advice.commands)
                self.cues = [cue for cue in cues if cue]
            self.coach.draw(painter, strip, desk)
            self.coach.draw_reasons(painter, box.inset(5), desk)
        return box

    def draw_sheet(self, painter: Painter, box: Box) -> None:
        if sheet := self.sheet:
            paint = partial(self.paint_sheet, sheet=sheet, closes=True)
            place = box.centred(*sheet.size)
            if place != box:
                # Or the desk's papers, of the same cream, would run into the sheet.
                painter.fill(box.inset(-5), "black", alpha=0.45)
                painter.shadow(place.inset(-5), 14, 0.75)
            painter.panel(f"sheet {sheet.label}", place, paint, sheet.depends())

    def paint_sheet(self, painter: Painter, box: Box, sheet: Sheet, closes: bool) -> None:
        painter.fill(box.inset(-5), "walnut_dark")
        painter.frame(box.inset(-4), "brass", 1.5)
        painter.paper(box, sheet.stock, depth=0)
        painter.block(box.inset(-5))
        head, body = box.inset(22, 14).cut_top(36, 10)
        if closes and not isinstance(sheet, OffDuty):
            close, head = head.cut_right(104, 12)
            button(painter, close, "Close", self.put_away, action=BACK)
        sheet.paint(painter, head, body)

    def _draw_connection(self, painter: Painter, window: Box) -> None:
        link = self.viewer
        if self.cut_off:
            self.cues = ()
            painter.block(window, keys=True)
            painter.fill(window, "black", alpha=0.5)
            card = window.centred(620, 280)
            painter.panel("cut off", card, self._paint_cut_off, self.cut_off, floating=True)
        elif isinstance(link, Link) and link.status is Status.RECONNECTING:
            words = f"The wire is down: calling the server again. {link.reason}"
            banner = Box(window.cx - 400, window.cy - 34, 800, 68)
            painter.shadow(banner)
            painter.fill(banner, "leather", 5)
            painter.frame(banner, "coach", 2, 5)
            painter.paragraph(banner.inset(16, 6), words, "strong", "cream", "centre", middle=True)

    def _paint_cut_off(self, painter: Painter, box: Box) -> None:
        foot, words = notice_card(painter, box, "Off the wire").cut_bottom(40, 8)
        painter.paragraph(words, self.cut_off, align="centre", middle=True)
        button(painter, foot.centred(200, 40), "Leave", self.app.back, action=CONFIRM, look="brass")
        painter.hotkey(BACK, self.app.back)
