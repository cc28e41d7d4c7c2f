"""Choosing a road, a scenario and the terms: for solo play, for hosting, or on another's server."""

import random
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Generic, TypeVar

from msgspec.structs import replace

from orderboard.protocol.lobby import MapCard, ScenarioCard
from orderboard.railroad.clock import HOUR_S, clock_text
from orderboard.railroad.scenario import Blunder
from orderboard_client.link import DEFAULT_PORT, ChatRange, Link, Settings
from orderboard_client.screens.entering import enter_new
from orderboard_client.screens.preferences import name_field
from orderboard_client.screens.printing import (
    DUTIES,
    ROLES,
    heading,
    labelled,
    nothing_here,
)
from orderboard_client.screens.screen import Page
from orderboard_client.screens.session.pacing import RATIOS
from orderboard_client.screens.shell_keys import CONFIRM
from orderboard_client.widgets import (
    Box,
    Painter,
    Passage,
    Scroll,
    TextField,
    button,
    chooser,
    stepper,
    tabs,
    toggle,
)

if TYPE_CHECKING:
    from orderboard_client.app import App

Value = TypeVar("Value")


class Choice(Generic[Value]):
    """One of a few values, each with its words."""

    def __init__(self, options: dict[str, Value], first: int = 0) -> None:
        self._words, self._values = list(options), list(options.values())
        self._index = first

    @property
    def value(self) -> Value:
        return self._values[self._index]

    def _choose(self, index: int) -> None:
        self._index = index % len(self._values)

    def paint(self, painter: Painter, box: Box) -> None:
        if len(self._words) <= 2:
            chooser(painter, box, self._words, self._index, self._choose)
        else:
            stepper(painter, box, self._words[self._index], lambda s: self._choose(self._index + s))


class NewSession(Page):
    """The part that is the same whoever is to play."""

    go_label = ""
    link: Link

    def __init__(self, app: "App") -> None:
        super().__init__(app)
        self.map_index = self.scenario_index = 0
        self._book_step = 0
        self._ratio = Choice({f"{ratio} to 1": ratio for ratio in RATIOS}, RATIOS.index(4))
        self._elastic = Choice({"Elastic": True, "Fixed": False})
        self._extras = Choice({f"{n} more" if n else "As written": n for n in (0, 2, 4, 8, 16)})
        self._mishaps = Choice({f"{n} more" if n else "As written": n for n in (0, 1, 2, 4, 8)})
        self._blunders = Choice({"Careful": 0, "Fallible": 3, "Careless": 8})
        self._scrolls = Scroll("Roads"), Scroll("Scenarios"), Scroll("Brief")

    def depends(self) -> object:
        return self.link.maps, self.link.reason

    @property
    def road(self) -> MapCard:
        return self.link.maps[min(self.map_index, len(self.link.maps) - 1)]

    @property
    def scenarios(self) -> list[ScenarioCard]:
        return [card for card in self.road.scenarios if not card.is_lesson] or [
            *self.road.scenarios
        ]

    @property
    def scenario(self) -> ScenarioCard:
        return self.scenarios[min(self.scenario_index, len(self.scenarios) - 1)]

    def _book(self) -> tuple[str, str]:
        """Its id and title. The road's own comes first."""
        books = sorted(self.link.rulebooks, key=lambda book: book.id != self.road.rulebook)
        book = books[self._book_step % len(books)]
        return book.id, book.title

    def terms(self) -> Settings:
        return Settings(
            map=self.road.id,
            scenario=self.scenario.id,
            rulebook=self._book()[0] if self._book_step % len(self.link.rulebooks) else None,
            ratio=self._ratio.value,
            elastic=self._elastic.value,
            extras=self._extras.value,
            mishaps=self._mishaps.value,
            blunders=tuple(random.sample(list(Blunder), self._blunders.value)),
        )

    def go(self) -> None:
        raise NotImplementedError

    def paint_terms(self, painter: Painter, box: Box) -> None:
        raise NotImplementedError

    def _choose_road(self, index: int) -> None:
        self.map_index, self.scenario_index, self._book_step = index, 0, 0

    def _choose_scenario(self, index: int) -> None:
        self.scenario_index = index
        self._scrolls[2].offset = 0

    def _step_book(self, step: int) -> None:
        self._book_step += step

    def paint(self, painter: Painter, box: Box) -> None:
        if not self.link.maps:
            painter.paper(box)
            nothing_here(painter, box, self.link.reason or "One moment…")
            return
        roads, scenarios, terms = box.columns((0.28, 0.35, 0.37), 14)
        painter.paper(roads)
        entries = [_road_entry(card) for card in self.link.maps]
        listing = heading(painter, roads.inset(16, 12), "The road")
        _noted_list(painter, listing, self._scrolls[0], entries, self.map_index, self._choose_road)
        self._paint_scenarios(painter, scenarios)
        go, terms = terms.cut_bottom(54, 14)
        self.paint_terms(painter, terms)
        button(painter, go, self.go_label, self.go, action=CONFIRM, look="brass")

    def _paint_scenarios(self, painter: Painter, box: Box) -> None:
        listing, brief = box.rows((0.57, 0.43), 14)
        painter.paper(listing)
        listing = heading(painter, listing.inset(16, 12), "The day's work")
        entries = [_scenario_entry(card) for card in self.scenarios]
        _noted_list(
            painter, listing, self._scrolls[1], entries, self.scenario_index, self._choose_scenario
        )
        painter.tissue(brief)
        passages = [
            Passage(self.scenario.goal, "strong"),
            Passage(" ".join(self.scenario.brief.split())),
        ]
        self._scrolls[2].text(painter, brief.inset(16, 12), passages)

    def paint_running_terms(self, painter: Painter, box: Box) -> Box:
        blank, box = labelled(painter, box, "Rulebook")
        stepper(painter, blank, self._book()[0], self._step_book)
        title, box = box.cut_top(20, 6)
        painter.text(title.moved(0, -4), self._book()[1], "small_italic", "ink_faint", "right")
        for label, choice in (
            ("Clock", self._elastic),
            ("Ratio", self._ratio),
            ("Extras", self._extras),
            ("Mishaps", self._mishaps),
            ("The others", self._blunders),
        ):
            blank, box = labelled(painter, box, label)
            choice.paint(painter, blank)
            if choice is self._elastic:
                painter.tip(blank, "An elastic clock runs faster while nobody has anything to do.")
            if choice is self._blunders:
                painter.tip(blank, "Fallible AI makes a few real mistakes, for you to catch.")
        return box


def _road_entry(card: MapCard) -> tuple[str, ...]:
    company, _, division = card.name.partition(": ")
    figures = f"{card.date[:4]} · {len(card.stations)} stations · {card.trains} trains"
    return division or company, company if division else card.id, figures


def _scenario_entry(card: ScenarioCard) -> tuple[str, ...]:
    hours = f"{card.length_s / HOUR_S:.3g} hours by the railroad's clock"
    return card.title, f"From {clock_text(card.start_s)}, for {hours}"


def _noted_list(
    painter: Painter,
    box: Box,
    scroll: Scroll,
    entries: Sequence[tuple[str, ...]],
    chosen: int,
    on_choose: Callable[[int], object],
) -> None:
    """Each entry is a name, and the notes that go under it."""

    def paint_row(painter: Painter, row: Box, index: int) -> None:
        name, notes = row.inset(10, 5).cut_top(painter.line_height())
        fits = painter.text_width(entries[index][0], "strong") <= name.w * painter.text_size
        painter.text(name, entries[index][0], "strong" if fits else "small_strong")
        for line, note in zip(notes.rows(len(entries[0]) - 1), entries[index][1:], strict=True):
            painter.text(line, note, "small", "ink_faint")

    height = painter.line_height() + painter.line_height("small") * (len(entries[0]) - 1) + 12
    scroll.rows(painter, box, len(entries), height, paint_row, chosen=chosen, on_choose=on_choose)


class Solo(NewSession):
    title = "Play solo"
    motto = "You take one seat. The company fills the rest."
    go_label = "Report for duty"
    role_index = 0

    def show(self) -> None:
        self.link = self.app.go_home()
        self.link.refresh()  # The player may have made a map since the game was opened.

    def go(self) -> None:
        enter_new(self.app, self.link, self.terms(), [ROLES[self.role_index]])

    def _choose_role(self, index: int) -> None:
        self.role_index = index

    def paint_terms(self, painter: Painter, box: Box) -> None:
        painter.paper(box)
        seats, box = heading(painter, box.inset(16, 12), "Your seat").cut_top(84, 6)
        for index, cell in enumerate(seats.grid(2, 2, 6)):
            choose = partial(self._choose_role, index)
            button(painter, cell, ROLES[index].title(), choose, on=index == self.role_index)
        duties, box = box.cut_top(60, 6)
        painter.paragraph(duties, DUTIES[ROLES[self.role_index]], "italic", middle=True)
        self.paint_running_terms(painter, heading(painter, box, "The terms"))


class Host(NewSession):
    """On the player's own machine, or on the server of `link` if one is given."""

    title = "Host"
    motto = "The clock waits at the call board until you start it."
    go_label = "Open the call board"

    def __init__(self, app: "App", link: Link | None = None) -> None:
        super().__init__(app)
        self._elsewhere = link
        self._tab = 0
        self._open_to_all = True
        self._name = name_field(app)
        self._password = TextField("Password", hint="None", most=100, secret=True)
        self._port = TextField("Port", str(DEFAULT_PORT), most=5)
        self._slips = Choice({"At once": False, "At the end": True})
        self._chat = Choice({"Everyone": ChatRange.EVERYONE, "Earshot, wire": ChatRange.NEAR})
        delays = {f"{minutes} minutes behind": minutes * 60 for minutes in (15, 30, 60)}
        self._delay: Choice[int | None] = Choice({"See it live": 0, **delays, "Not allowed": None})

    def show(self) -> None:
        self.link = self._elsewhere or self.app.go_home()
        self.link.refresh()

    def go(self) -> None:
        port = self._port.text
        if not (port.isascii() and port.isdigit() and int(port) <= 65_535):
            self.app.messages.notice("A port is a number up to 65535. 0 takes any that is free.")
            return
        terms = replace(
            self.terms(),
            paused=True,
            hold_slips=self._slips.value,
            chat=self._chat.value,
            spectator_delay_s=self._delay.value,
        )
        listens = ("0.0.0.0" if self._open_to_all else "127.0.0.1", int(port))
        link = self._elsewhere or self.app.go_home(listens)
        enter_new(self.app, link, terms, password=self._password.text)

    def paint_terms(self, painter: Painter, box: Box) -> None:
        top, box = box.cut_top(34)
        painter.paper(box)
        tabs(painter, top, ["The company", "The terms"], self._tab, partial(setattr, self, "_tab"))
        box = box.inset(16)
        if self._tab:
            self.paint_running_terms(painter, box)
            return
        for label, part in (
            ("Your name", None if self._elsewhere else self._name),
            ("Password", self._password),
            ("Slips", self._slips),
            ("Chat", self._chat),
            ("Spectators", self._delay),
            ("Port", None if self._elsewhere else self._port),
        ):
            if part:
                blank, box = labelled(painter, box, label)
                part.paint(painter, blank)
        if not self._elsewhere:
            row, box = box.cut_top(34, 6)
            opening = partial(setattr, self, "_open_to_all")
            toggle(painter, row, "Let other machines join", self._open_to_all, opening)
            note = "The call board will show the address to give your crew."
            painter.paragraph(box, note, "italic", "ink_faint")
