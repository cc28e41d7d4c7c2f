"""A session in which we play: our desks, and the call board when we have none."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from orderboard.protocol.commands import Command
from orderboard.protocol.controls import MOST_RATIO
from orderboard.protocol.seats import CREW_ROLES, role_of
from orderboard.protocol.views import Briefing
from orderboard_client.link import Link, Notice
from orderboard_client.screens.printing import seat_title
from orderboard_client.screens.screen import Screen
from orderboard_client.screens.session.frame import Frame
from orderboard_client.screens.sheets.call_board import CallBoard
from orderboard_client.widgets import Box, Painter

if TYPE_CHECKING:
    from orderboard_client.app import App


class Game(Frame):
    def __init__(
        self, app: "App", link: Link, briefing: Briefing, successor: Callable[[], Screen]
    ) -> None:
        """`successor` takes over when the session ends, or we turn spectator."""
        super().__init__(app, link, briefing)
        self.link = link
        self._successor = successor
        self.awaited = ""
        """The role whose next job we have asked for, until it comes."""
        self.finishing = False
        """Solo, with no seat: the company is to finish the day without us."""
        self.last_seat = ""
        """The crew's seat that we held until its train left the road."""
        self.board = CallBoard(self)
        self.sheets.insert(-1, self.board)
        self._held: tuple[str, ...] = ()
        self._confirmations: dict[int, str] = {}
        self._stopped_for_us = False
        """We stopped the clock while the player reads or chooses, and will start it again."""
        self._usual_ratio: int | None = None
        """What to set the clock back to, while we hurry it on to the next job."""

    @property
    def is_hosting(self) -> bool:
        """On our own machine, for others."""
        return self.app.is_at_home and not self.app.is_solo

    @property
    def parting_words(self) -> str:
        if self.app.is_at_home:
            closing = " Your server closes, for your crew too." if self.is_hosting else ""
            return f"The session is saved. Take it up again from Replays.{closing}"
        return "The company will work your seats. You may join again."

    @property
    def seats(self) -> Sequence[tuple[str, bool]]:
        return [(seat, bool(desk.advice.commands)) for seat, desk in self.link.desks.items()]

    @property
    def can_pause(self) -> bool:
        return self.link.is_host

    def pause(self, paused: bool) -> None:
        self.link.pause(paused)

    def send(self, seat: str, command: Command) -> None:
        self.link.command(seat, command)

    def take(self, seat: str) -> None:
        if seat in self.link.my_seats:
            self.sit(seat)
            self.put_away()
        else:
            self.link.take(seat)

    def next_job(self) -> None:
        self.awaited = role_of(self.last_seat)
        self.link.take(self.awaited)

    def spectate(self) -> None:
        if self.link.joined:
            self.link.watch(self.link.joined.session)

    def confirm(self, request: int, words: str) -> None:
        """Say so once the server has done what was asked."""
        self._confirmations[request] = words

    def hear(self, notice: Notice) -> None:
        self._confirmations.pop(notice.seq, None)
        super().hear(notice)

    def close(self) -> None:
        self._stop_clock_for_us(False)
        self._hurry(False)

    def leave(self) -> None:
        self.close()
        super().leave()

    def update(self) -> None:
        link = self.link
        if link.debrief or link.watching:
            self.close()
            self.app.replace(self._successor())
            return
        if link.my_seats != self._held and link.seats:
            self._change_seats(link.my_seats)
        super().update()
        for seat, desk in link.desks.items():
            if seat != self.seat and seat in self.desks:
                self.desks[seat].work_unseen(desk, self.app.real_s)
        for merit in self.tray.collect(link.desks.values()):
            self.app.messages.caption(f"Merit: {merit.text}")
        for request in self._confirmations.keys() - link.unanswered:
            self.app.messages.notice(self._confirmations.pop(request))
        idle = bool(link.seats) and not link.my_seats
        waiting = idle and bool(self.awaited or self.finishing)
        choosing = idle and not waiting
        reading = not waiting and self.sheet is not None and self.sheet.stops_clock
        self._stop_clock_for_us(self.app.is_solo and (choosing or reading))
        self._hurry(self.app.is_solo and waiting)

    def _change_seats(self, held: tuple[str, ...]) -> None:
        on_board = {line.seat for line in self.link.seats}
        gained = [seat for seat in held if seat not in self._held]
        lost = [seat for seat in self._held if seat not in held]
        self._held = held
        if gained:
            self.awaited = self.last_seat = ""
            self.finishing = False
        if self.seat not in held:
            self.sit(next(iter(gained or held), ""))
            if not held:
                self.put_away()
            elif self.link.is_host and self.is_paused and not self.app.is_solo:
                self.sheet = self.board
        for seat in lost:
            self.desks.pop(seat, None)
            if seat not in on_board and role_of(seat) in CREW_ROLES:
                self.last_seat = seat
                if held:
                    self.app.messages.notice(f"{seat_title(seat)}: that trip is over.")

    def _stop_clock_for_us(self, wanted: bool) -> None:
        if wanted and not self._stopped_for_us and self.link.clock and not self.is_paused:
            self._stopped_for_us = True
            self.link.pause(True)
        elif self._stopped_for_us and not wanted:
            self._stopped_for_us = False
            if not self.link.debrief:
                self.link.pause(False)

    def _hurry(self, wanted: bool) -> None:
        if wanted and self._usual_ratio is None and self.link.clock:
            self._usual_ratio = self.link.clock.base_ratio
            self.link.set_clock(ratio=MOST_RATIO)
        elif self._usual_ratio is not None and not wanted:
            if not self.link.debrief:
                self.link.set_clock(ratio=self._usual_ratio)
            self._usual_ratio = None

    def draw_body(self, painter: Painter, box: Box) -> None:
        if self.desk:
            box = self.draw_desk(painter, box, self.desk)
        else:
            self.body_controls = []
            paint = partial(self.paint_sheet, sheet=self.board, closes=False)
            painter.panel("call board", box, paint, self.board.depends())
        if self.desk or self.sheet is not self.board:
            self.draw_sheet(painter, box)
        if self.sheet is None:
            self.tray.draw(painter, box, self.app.real_s)
