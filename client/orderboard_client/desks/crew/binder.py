"""A few pages under tabs. A page's keys work even while another is on top."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import partial

from orderboard.protocol.commands import Command
from orderboard.protocol.crew_view import CrewView
from orderboard_client.desks.base import BaseDesk
from orderboard_client.desks.crew.jobs import Job
from orderboard_client.widgets import Action, Box, Painter, tabs

_TABS_HEIGHT = 28


class Page(ABC):
    title: str
    key: Action
    stock = "paper"

    def __init__(self, desk: BaseDesk[CrewView]) -> None:
        self.desk = desk

    @property
    def view(self) -> CrewView:
        return self.desk.view

    def jobs(self) -> list[Job]:
        return []

    def leads_to(self, command: Command) -> bool:
        return any(job.command == command and not job.why_not for job in self.jobs())

    def shows(self) -> object:
        """All that it shows besides its jobs. It is repainted when this changes."""
        return None

    @abstractmethod
    def paint(self, painter: Painter, box: Box) -> None: ...

    def draw_live(self, painter: Painter, box: Box) -> None:  # noqa: B027
        """At each turn of its section, over what was painted."""


class Binder:
    def __init__(self, name: str, pages: Sequence[Page]) -> None:
        self._name = name
        self.pages = pages
        self.front = pages[0]
        self._stamp: object = None
        self._jobs: list[list[Job]] = []

    def turn_to(self, page: Page) -> None:
        self.front = page

    def draw(self, painter: Painter, box: Box) -> None:
        desk = self.front.desk
        # What can be done changes with the view, and as the train moves; twice a second will do.
        stamp = desk.desk, int(desk.real_s * 2), painter.inputs.stamp("")
        if stamp != self._stamp:
            self._stamp, self._jobs = stamp, [page.jobs() for page in self.pages]
        shown = self.front, self._jobs[self.pages.index(self.front)], self.front.shows()
        painter.panel(self._name, box, self._paint, shown, sealed=True)
        self._offer_hidden_jobs(painter)
        self.front.draw_live(painter, _body(box))

    def _paint(self, painter: Painter, box: Box) -> None:
        row, sheet = box.cut_top(_TABS_HEIGHT)
        painter.paper(sheet, self.front.stock, depth=4)
        tabs(
            painter,
            row,
            [page.title for page in self.pages],
            self.pages.index(self.front),
            lambda index: self.turn_to(self.pages[index]),
            actions=[page.key for page in self.pages],
            leads_to=[page.leads_to for page in self.pages],
        )
        self.front.paint(painter, _body(box))

    def _offer_hidden_jobs(self, painter: Painter) -> None:
        """Outside the panel, which then need not be repainted when they change."""
        for page, jobs in zip(self.pages, self._jobs, strict=True):
            for job in jobs if page is not self.front else ():
                if job.action:
                    press = partial(self._do_from, page, job.command)
                    painter.hotkey(job.action, press, gives=job.command, why_not=job.why_not)

    def _do_from(self, page: Page, command: Command) -> None:
        self.turn_to(page)
        page.desk.send(command)


def _body(box: Box) -> Box:
    return box.cut_top(_TABS_HEIGHT)[1].inset(11, 9)
