"""What a server remembers: its sessions, and the service of those who worked them."""

import datetime
from functools import partial
from typing import TYPE_CHECKING

from orderboard.protocol.lobby import Career, ServiceLine, SessionCard
from orderboard_client.link import DEFAULT_PORT, Link, Standing
from orderboard_client.screens.entering import Entering, Fetching
from orderboard_client.screens.lessons import lessons_of
from orderboard_client.screens.printing import (
    ROLES,
    count_of,
    heading,
    nothing_here,
    notice_card,
    table,
)
from orderboard_client.screens.replay_files import Exporting, ReplayFiles
from orderboard_client.screens.screen import Page
from orderboard_client.screens.shell_keys import CONFIRM, letter
from orderboard_client.widgets import Box, Painter, Scroll, button

if TYPE_CHECKING:
    from orderboard_client.app import App

_SESSION_COLUMNS = {
    "Session": 3.0, "Road": 2.2, "Its clock": 1.1, "Crew": 1.6, "Last played": 1.5, "Standing": 1.5,
}  # fmt: skip


class SessionList:
    """Keeps to the same session as the list changes under it."""

    def __init__(self) -> None:
        self.chosen: SessionCard | None = None
        self._scroll = Scroll("Sessions")

    def paint(self, painter: Painter, box: Box, link: Link, empty: str) -> None:
        cards, roads = link.sessions, {road.id: road.name for road in link.maps}
        if not cards:
            self.chosen = None
            nothing_here(painter, box, empty)
            return
        wanted = self.chosen.id if self.chosen else ""
        index = next((index for index, card in enumerate(cards) if card.id == wanted), 0)
        self.chosen = cards[index]
        rows = [
            (
                card.title,
                roads.get(card.map, card.map).rpartition(": ")[2],
                card.game_time,
                ", ".join(card.players),
                f"{datetime.datetime.fromtimestamp(card.saved_at):%b %d, %H:%M}",
                card.standing.title() + (", password" if card.locked else ""),
            )
            for card in cards
        ]

        def choose(index: int) -> None:
            self.chosen = cards[index]

        table(painter, box, self._scroll, _SESSION_COLUMNS, rows, chosen=index, on_choose=choose)


class Replays(Page):
    title = "Replays"
    motto = "Every session is kept. Look back at one, or take it up where you left it."

    def __init__(self, app: "App") -> None:
        super().__init__(app)
        self._sessions = SessionList()

    def show(self) -> None:
        self.link = self.app.go_home()
        self.link.refresh()

    def depends(self) -> object:
        return self.link.sessions, self.link.maps, self.link.reason

    def _resume(self, card: SessionCard, hosting: bool) -> None:
        link = self.app.go_home(("0.0.0.0", DEFAULT_PORT)) if hosting else self.link
        self.app.open(Entering(self.app, link, lambda word: link.resume(card.id, password=word)))

    def paint(self, painter: Painter, box: Box) -> None:
        painter.paper(box)
        box = heading(painter, box.inset(20, 14), "Sessions on this machine")
        if self.link.sessions is None:
            nothing_here(painter, box, self.link.reason or "One moment…")
            return
        buttons, box = box.cut_bottom(40, 10)
        self._sessions.paint(painter, box, self.link, "Nothing yet. Work a trip first.")
        replay, resume, host, save, files = buttons.columns((1.2, 1, 1.2, 1, 1), 10)
        browse = partial(self.app.open, ReplayFiles(self.app))
        button(painter, files, "Open a file", browse, action=letter("o"))
        if card := self._sessions.chosen:
            fetch = partial(self.app.open, Fetching(self.app, self.link, card.id))
            button(painter, replay, "Watch the replay", fetch, action=CONFIRM, look="brass")
            over = "That session has ended." if card.standing is Standing.ENDED else ""
            alone, together = partial(self._resume, card, False), partial(self._resume, card, True)
            button(painter, resume, "Resume", alone, action=letter("r"), why_not=over)
            button(painter, host, "Resume as host", together, action=letter("h"), why_not=over)
            export = partial(self.app.open, Exporting(self.app, self.link, card.id))
            tip = "Write the replay as one file, to keep or to send to a friend."
            button(painter, save, "Save as a file", export, action=letter("s"), tip=tip)


class ServiceRecord(Page):
    """On the player's own server, or on that of `link` if one is given."""

    title = "Service record"
    motto = "The company forgets neither a merit nor a demerit."

    def __init__(self, app: "App", link: Link | None = None) -> None:
        super().__init__(app)
        self._elsewhere = link
        self._scrolls = Scroll("Service"), Scroll("Roll")

    def show(self) -> None:
        self.link = self._elsewhere or self.app.go_home()
        self.link.ask_records()

    def depends(self) -> object:
        return self.link.career, self.link.leaderboard, self.link.reason, self.link.maps

    def paint(self, painter: Painter, box: Box) -> None:
        card, roll = box.columns(2, 14)
        card = notice_card(painter, card, "Record of service")
        if self.link.career:
            self._paint_career(painter, card, self.link.career)
        else:
            nothing_here(painter, card, self.link.reason or "One moment…")
        painter.paper(roll)
        roll = heading(painter, roll.inset(20, 14), "Roll of honour")
        rows = [
            (
                f"{place}.  {career.name}",
                str(career.trips),
                str(career.merits),
                str(career.demerits),
            )
            for place, career in enumerate(self.link.leaderboard, 1)
        ]
        if rows:
            columns = {"Name": 3.0, "Trips": 1.0, "Merits": 1.0, "Demerits": 1.2}
            table(painter, roll, self._scrolls[1], columns, rows)
        else:
            nothing_here(painter, roll, "Nobody has finished a trip yet.")

    def _paint_career(self, painter: Painter, box: Box, career: Career) -> None:
        name, box = box.cut_top(44)
        painter.text(name, career.name, "figure", "ink_blue", "centre")
        lessons = lessons_of(self.link.maps)
        passed = sum(lesson.id in self.settings.lessons_done for lesson in lessons)
        summary = (
            f"{count_of(career.sessions, 'session')} · {passed} of {len(lessons)} lessons passed"
        )
        note, box = box.cut_top(26, 22)
        painter.text(note, summary, "italic", "ink_faint", "centre")
        totals, box = box.cut_top(92, 26)
        figures = {"Trips": career.trips, "Merits": career.merits, "Demerits": career.demerits}
        for cell, (label, figure) in zip(totals.columns(3, 14), figures.items(), strict=True):
            painter.plate(cell)
            words, number = cell.inset(10).cut_bottom(20)
            painter.text(number, str(figure), "figure", "walnut_dark", "centre")
            painter.text(words, label, "label", "walnut_dark", "centre")
        served = {line.role: line for line in career.lines}
        lines = [served.get(role, ServiceLine(role=role)) for role in ROLES]
        rows = [
            (line.role.title(), str(line.trips), str(line.merits), str(line.demerits))
            for line in lines
        ]
        columns = {"Seat": 2.0, "Trips": 1.0, "Merits": 1.0, "Demerits": 1.2}
        table(painter, box, self._scrolls[0], columns, rows)
