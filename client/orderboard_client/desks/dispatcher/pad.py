"""The order pad: what is written on it, and how it goes from a form or a line of type to the wire.

`pad_writing` and `pad_review` paint its pages.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import partial

from orderboard.orders import BlankForm, OrderError, blank_forms, parse_order, suggest, word_order
from orderboard.orders.forms import Form, Order
from orderboard.protocol.office_views import BookEntry
from orderboard.protocol.telegraph_commands import Address, AddressOrder, SendOrder
from orderboard.railroad.clock import MINUTE_S, clock_text
from orderboard_client.desks.dispatcher import addressing, choices
from orderboard_client.desks.dispatcher.choices import Choice
from orderboard_client.desks.dispatcher.whereabouts import Road
from orderboard_client.widgets import TextField

_MOST_LETTERS = 2000
_MOST_ADDRESSES = 40
_OPEN_ENDED = ("time", "number", "text", "date", "direction")
"""Blanks in which what is typed is taken as it is."""


class Page(Enum):
    FORMS = auto()
    TYPING = auto()
    QUESTION = auto()
    REVIEW = auto()


@dataclass(frozen=True, kw_only=True)
class Question:
    prompt: str
    takes: str
    """As for a blank, or `form`, `addressee` or `office`."""
    choices: Sequence[Choice]
    on_answer: Callable[[str], object]
    on_back: Callable[[], object]
    sentence: str = ""
    """What is written so far."""
    span: tuple[int, int] = (0, 0)
    """The blank in it that is being asked for."""


@dataclass(frozen=True, kw_only=True)
class Draft:
    text: str
    order: Order
    """In the book's wording."""
    addresses: tuple[Address, ...]
    signed: bool = True
    serial: int | None = None
    """Of the order in the book, if this only sends it to further addresses."""

    @property
    def command(self) -> SendOrder | AddressOrder:
        if self.serial is None:
            return SendOrder(self.text, self.addresses, self.signed)
        return AddressOrder(self.serial, self.addresses)


class Pad:
    def __init__(self, road: Road) -> None:
        self.road = road
        """Kept up to date by the desk."""
        self.page = Page.FORMS
        self.question: Question | None = None
        self.draft: Draft | None = None
        self.chosen = 0
        """Which address."""
        self.reading: tuple[Form, ...] | OrderError = ()
        self.insisted = False
        """He has pressed Enter on words that cannot be read."""
        self.forms = {form.kind: form for form in blank_forms(road.book)}
        self.pen = TextField("Order", hint="Type an order", most=_MOST_LETTERS)
        self.pen.on_change, self.pen.complete = self._typed, self._completions
        self.pen.on_enter = lambda _: self.review()
        self.blank = TextField("Blank", hint="Type it, or click", on_enter=self._enter_blank)
        self.blank.complete = lambda typed: [choice.label for choice in self.matching(typed)]

    @property
    def is_blank(self) -> bool:
        return self.page is Page.FORMS and not self.pen.text

    def tear_up(self) -> None:
        self.pen.set("")
        self.page, self.question, self.draft, self.chosen = Page.FORMS, None, None, 0

    # The words

    def _typed(self, text: str) -> None:
        road = self.road
        self.page, self.insisted = Page.TYPING if text else Page.FORMS, False
        try:
            self.reading = parse_order(text, road.railroad, road.book, road.view.time_s)
        except OrderError as error:
            self.reading = error

    def _completions(self, text: str) -> list[str]:
        road = self.road
        settled = text[: text.rfind(" ") + 1]
        words = suggest(text, road.railroad, road.book, road.view.time_s) if text.strip() else []
        wholes = [f"{settled}{word} " for word in words]
        return [whole for whole in wholes if whole.strip().lower() != text.strip().lower()]

    def edit(self) -> None:
        self.pen.set(self.draft.order.text if self.draft else self.pen.text)
        self.pen.focus()

    def correct(self, span: tuple[int, int], word: str) -> None:
        text = self.pen.text
        before, after = text[: span[0]].rstrip(), text[span[1] :].lstrip()
        self.pen.set(f"{before} {word} {after}".lstrip())
        self.pen.focus()

    def write(self, text: str) -> None:
        self.pen.set(text)
        self.review()

    def review(self) -> None:
        """Go on to the addresses, or point at what is wrong with the words."""
        road, reading = self.road, self.reading
        if not self.pen.text.strip():
            return
        if isinstance(reading, OrderError):
            self.insisted = True
            self.pen.focus()
            return
        text = word_order(reading, road.railroad, road.book)
        order = Order(
            number=road.view.next_number, issued_s=road.view.time_s, text=text, forms=reading
        )
        before = self.draft
        if before and before.order.forms == reading:
            self.draft = replace(before, order=order)
        else:
            addresses = addressing.propose_addresses(road, reading)[:_MOST_ADDRESSES]
            signed = before.signed if before else True
            self.draft = Draft(text=self.pen.text, order=order, addresses=addresses, signed=signed)
        self.page, self.chosen = Page.REVIEW, 0

    def load(self, command: SendOrder | AddressOrder) -> None:
        """Put the coach's order on the pad."""
        self.tear_up()
        if isinstance(command, SendOrder):
            self.write(command.text)
            self.alter(addresses=command.addresses, signed=command.signed)
            return
        for entry in self.road.view.book:
            if entry.serial == command.serial:
                self.readdress(entry, command.addresses)

    def readdress(self, entry: BookEntry, addresses: tuple[Address, ...] | None = None) -> None:
        """Begin with the trains whose copies have come to nothing."""
        self.tear_up()
        if addresses is None:
            served = {address.train for address in addressing.live_addresses(entry)}
            proposed = addressing.propose_addresses(self.road, entry.order.forms)
            addresses = tuple(a for a in proposed if a.train and a.train not in served)
        order, signed = entry.order, entry.signed
        self.draft = Draft(
            text=order.text, order=order, addresses=addresses, signed=signed, serial=entry.serial
        )
        self.page = Page.REVIEW

    # Questions

    def _ask(self, question: Question) -> None:
        self.page, self.question = Page.QUESTION, question
        self.blank.set("")
        self.blank.focus()

    def matching(self, typed: str) -> list[Choice]:
        question, wanted = self.question, typed.strip().lower().lstrip("#")
        if question is None or (wanted and question.takes in _OPEN_ENDED):
            return []

        def words_of(choice: Choice) -> list[str]:
            return [choice.label.lower(), choice.badge.lower(), *choice.label.lower().split()]

        found = [c for c in question.choices if any(w.startswith(wanted) for w in words_of(c))]
        return sorted(found, key=lambda choice: bool(wanted) and wanted not in words_of(choice))

    def _enter_blank(self, typed: str) -> None:
        found, question = self.matching(typed), self.question
        if question and found:
            question.on_answer(found[min(self.blank.completion, len(found) - 1)].value)
        elif question and typed.strip() and question.takes not in ("form", "addressee", "office"):
            question.on_answer(typed.strip())

    def asks_for(self, *takes: str) -> Question | None:
        question = self.question if self.page is Page.QUESTION else None
        return question if question and question.takes in takes else None

    def point_at_station(self, station: str) -> None:
        if question := self.asks_for("station", "office"):
            question.on_answer(station)
        elif self.page is Page.REVIEW:
            self._alter_address(office=station)
        elif self.page is Page.TYPING:
            self.correct((len(self.pen.text),) * 2, station)

    def point_at_train(self, name: str) -> None:
        train = self.road.trains.get(name)
        words = choices.train_value(self.road, train) if train else name
        if question := self.asks_for("train"):
            question.on_answer(words)
        elif train and (question := self.asks_for("engine", "addressee")):
            question.on_answer(train.identity.engine if question.takes == "engine" else name)
        elif train and self.page is Page.REVIEW:
            self._add_address(name)
        elif self.page is Page.TYPING:
            self.correct((len(self.pen.text),) * 2, words)

    def point_at_place(self, station: str, time_s: int) -> None:
        if question := self.asks_for("time"):
            question.on_answer(clock_text(round(time_s / MINUTE_S) * MINUTE_S))
        else:
            self.point_at_station(station)

    # Forms

    def form_choices(self) -> list[Choice]:
        forms = self.forms.values()
        return [Choice(choices.kind_title(f.kind), f.kind, badge=f.letter) for f in forms]

    def ask_form(self) -> None:
        """What is already written stays, and the form follows it."""
        self._ask(
            Question(
                prompt="Which form?",
                takes="form",
                choices=self.form_choices(),
                on_answer=self.begin_form,
                on_back=self._resume,
                sentence=self._written(),
            )
        )

    def _written(self) -> str:
        return self.draft.order.text if self.draft else ""

    def _resume(self) -> None:
        self.page = Page.REVIEW if self.draft else Page.FORMS

    def begin_form(self, kind: str, known: dict[str, str] | None = None) -> None:
        self._fill(self.forms[kind], known or {}, self._resume)

    def _fill(self, form: BlankForm, filled: dict[str, str], on_back: Callable[[], object]) -> None:
        road, engine = self.road, filled.get("engine")
        special = next((train for train in road.out if train.identity.engine == engine), None)
        if form.kind == "special" and special and len(special.ahead) > 1:
            schedule = word_order([choices.special_for(road, special)], road.railroad, road.book)
            self.write(f"{self._written()} {schedule}".strip())
            return
        blank = next((blank for blank in form.blanks if blank.name not in filled), None)
        if blank is None:
            self.write(f"{self._written()} {form.template.format_map(filled)}".strip())
            return
        gaps = {each.name: "_____" for each in form.blanks} | filled | {blank.name: "\0"}
        sentence = f"{self._written()} {form.template.format_map(gaps)}".strip()
        again = partial(self._fill, form, filled, on_back)
        taken = [filled.get(each.name) for each in form.blanks if each.takes == "train"]
        start = sentence.index("\0")
        self._ask(
            Question(
                prompt=choices.prompt_for(blank),
                takes=blank.takes,
                choices=[c for c in choices.choices_for(road, blank) if c.value not in taken],
                on_answer=lambda words: self._fill(form, filled | {blank.name: words}, again),
                on_back=on_back,
                sentence=sentence.replace("\0", "_____"),
                span=(start, start + 5),
            )
        )

    def run_extra(self, name: str) -> None:
        """Running orders over its whole way, to be cut short or added to."""
        train = self.road.trains[name]
        self.tear_up()
        engine, start, end = train.identity.engine, train.route[0], train.route[-1]
        self.write(f"Eng. {engine} will run extra from {start} to {end}.")

    # Addresses

    def alter(
        self, *, addresses: Sequence[Address] | None = None, signed: bool | None = None
    ) -> None:
        if draft := self.draft:
            addresses = draft.addresses if addresses is None else addresses
            unique = {(address.office, address.train): address for address in addresses}
            kept = tuple(unique.values())[:_MOST_ADDRESSES]
            self.draft = replace(
                draft, addresses=kept, signed=draft.signed if signed is None else signed
            )
            self.page, self.chosen = Page.REVIEW, max(min(self.chosen, len(kept) - 1), 0)

    @property
    def addresses(self) -> list[Address]:
        return list(self.draft.addresses) if self.draft else []

    def _alter_address(self, office: str | None = None, care_of: str | None = None) -> None:
        if addresses := self.addresses:
            old = addresses[self.chosen]
            carrier = old.care_of if care_of is None else care_of
            addresses[self.chosen] = Address(office or old.office, old.train, carrier)
            self.alter(addresses=addresses)

    def strike_address(self) -> None:
        self.alter(addresses=[a for at, a in enumerate(self.addresses) if at != self.chosen])

    def raise_address(self) -> None:
        addresses = self.addresses
        addresses.insert(self.chosen - 1, addresses.pop(self.chosen))
        self.chosen -= 1
        self.alter(addresses=addresses)

    def _add_address(self, name: str) -> None:
        train = self.road.trains.get(name)
        if train is None:
            self._ask_office("The operator at which office?", self._add_operator)
            return
        self.chosen = len(self.addresses)
        self.alter(
            addresses=[*self.addresses, Address(addressing.office_for(self.road, train), name)]
        )

    def _add_operator(self, office: str) -> None:
        self.chosen = 0
        self.alter(addresses=[Address(office), *self.addresses])

    def _ask_about_address(
        self, prompt: str, takes: str, offered: list[Choice], on_answer: Callable[[str], object]
    ) -> None:
        self._ask(
            Question(
                prompt=prompt,
                takes=takes,
                choices=offered,
                on_answer=on_answer,
                on_back=self._resume,
                sentence=self._written(),
            )
        )

    def _train_choices(self) -> list[Choice]:
        return [Choice(t.id, t.id, choices.where_words(t)) for t in self.road.trains.values()]

    def _ask_office(self, prompt: str, on_answer: Callable[[str], object], train: str = "") -> None:
        offices = [
            Choice(name, name, addressing.remark(self.road, Address(name, train)))
            for name in self.road.offices
        ]
        self._ask_about_address(prompt, "office", offices, on_answer)

    def ask_addressee(self) -> None:
        offered = [*self._train_choices(), Choice("An operator", "")]
        self._ask_about_address("Who else is to have it?", "addressee", offered, self._add_address)

    def ask_office(self) -> None:
        train = self.addresses[self.chosen].receiver
        prompt = f"Where is {train} to get it?" if train else "The operator at which office?"
        self._ask_office(prompt, lambda office: self._alter_address(office=office), train)

    def ask_care_of(self) -> None:
        own = self.addresses[self.chosen].train

        def entrust(name: str) -> None:
            receiver = self.road.trains.get(name or own)
            office = addressing.office_for(self.road, receiver) if receiver else None
            self._alter_address(office, "" if name == own else name)

        offered = [Choice("Nobody", ""), *(c for c in self._train_choices() if c.value != own)]
        self._ask_about_address(f"Who is to carry it to {own}?", "addressee", offered, entrust)
