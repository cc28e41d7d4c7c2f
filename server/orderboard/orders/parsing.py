"""From an order as someone typed it to its forms."""

from collections.abc import Iterator
from typing import Any

from orderboard.orders.building import Filled, build
from orderboard.orders.errors import AmbiguousWord, MalformedOrder
from orderboard.orders.forms import Form, RunExtra, TrainRef
from orderboard.orders.grammar import PHRASES, SEQUELS
from orderboard.orders.slots import READERS
from orderboard.orders.source import Source
from orderboard.orders.template import Choice, Flag, Slot, Template, Text, compile_template
from orderboard.orders.wording import word_order
from orderboard.railroad.errors import BadInput
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Rulebook

LONGEST_ORDER = 4000
"""In characters: enough for a special's schedule over the longest line, with times in words."""
_MOST_STEPS = 200_000
_MOST_WORDS = 700

_Clause = tuple[str, Filled]
_Reading = tuple[Form, ...]


def parse_order(text: str, railroad: Railroad, book: Rulebook, now_s: int) -> tuple[Form, ...]:
    """Raises an `OrderError` that points at the word it could not take."""
    source = _source(text, railroad, book, now_s)
    if not source.tokens:
        raise MalformedOrder("The order is empty.")
    readings = _Parser(source, lenient=True).whole()
    if not readings:
        raise source.error()
    if len(readings) > 1:
        wordings = tuple(word_order(forms, railroad, book) for forms in readings)
        message = f"The order can be read more than one way: {' Or: '.join(wordings)}"
        raise AmbiguousWord(message, (0, len(text)), wordings)
    return readings[0]


def parse_train(text: str, railroad: Railroad, book: Rulebook) -> TrainRef:
    ref: TrainRef = _parse_name("train", _source(text, railroad, book, 0))
    return ref


def parse_station(text: str, railroad: Railroad, book: Rulebook) -> str:
    name: str = _parse_name("at", _source(text, railroad, book, 0))
    return name


def suggest(text: str, railroad: Railroad, book: Rulebook, now_s: int = 0) -> list[str]:
    """Words that could come next or, if the text ends inside a word, that could replace it."""
    begun = text[len(text.rstrip().rpartition(" ")[0]) :].strip() if text[-1:].strip() else ""
    before = text[: len(text) - len(begun)]
    for lenient in (False, True):
        try:
            source = _source(before, railroad, book, now_s)
            _Parser(source, lenient).whole()
        except MalformedOrder:
            return []
        offers = [o for o in source.offers_at_end() if o.casefold().startswith(begun.casefold())]
        if offers:
            return offers
    return []


def _source(text: str, railroad: Railroad, book: Rulebook, now_s: int) -> Source:
    source = Source(text[:LONGEST_ORDER], railroad, book, now_s)
    if len(text) > LONGEST_ORDER or len(source.tokens) > _MOST_WORDS:
        raise MalformedOrder("That is too long for one order. Split it up.", (0, len(text)))
    return source


def _parse_name(slot: str, source: Source) -> Any:
    if not source.tokens:
        raise MalformedOrder("The name is empty.")
    for value, end in READERS[slot](source, 0):
        if end == len(source.tokens):
            return value
        source.expect(end, "nothing more")
    raise source.error()


class _Parser:
    """Finds every reading of the text as a run of clauses."""

    def __init__(self, source: Source, lenient: bool) -> None:
        self._source = source
        self._steps = 0
        self._fresh: dict[int, list[_Reading]] = {}
        wording = source.book.wording
        offered = [kind for form in wording.forms for kind in form.kinds]
        kinds = wording.phrases if lenient else offered
        self._openings = [(kind, wording.phrases[kind]) for kind in kinds]
        self._phrases = PHRASES if lenient else ()
        self._openings += [(p.kind, f"({p.subject}) {p.rest}") for p in self._phrases]

    def whole(self) -> list[_Reading]:
        try:
            return self._from_new_sentence(0)
        except RecursionError:
            raise self._too_involved() from None

    def _from_new_sentence(self, start: int) -> list[_Reading]:
        if start not in self._fresh:
            openings: list[tuple[str, str, Filled]] = [(*o, {}) for o in self._openings]
            self._fresh[start] = self._read_on(start, openings)
        return self._fresh[start]

    def _read_on(self, start: int, openings: list[tuple[str, str, Filled]]) -> list[_Reading]:
        readings: dict[_Reading, None] = {}
        tried: set[tuple[_Reading, int]] = set()
        for kind, phrase, given in openings:
            for filled, end in self._match(compile_template(phrase), start, given):
                try:
                    forms = build(kind, filled, self._source)
                except MalformedOrder as error:
                    self._source.refuse(MalformedOrder, start, end, str(error))
                    continue
                if (forms, end) not in tried:
                    tried.add((forms, end))
                    for rest in self._after((kind, filled), forms[-1], end):
                        readings[forms + rest] = None
        return list(readings)[:4]

    def _after(self, clause: _Clause, last: Form, index: int) -> list[_Reading]:
        source = self._source
        if index == len(source.tokens):
            return [()]
        kind, filled = clause
        openings = [
            (sequel, phrase, {name: filled[name] for name in carried if name in filled})
            for sequel, phrase, carried in SEQUELS.get(kind, ())
        ]
        if source.word(index) in ("and", "take"):
            for phrase in self._phrases:
                subject = self._subject(phrase.subject, filled, last)
                if subject:
                    openings.append((phrase.kind, f"[and] {phrase.rest}", subject))
        return self._from_new_sentence(source.skip(index, "and")) + self._read_on(index, openings)

    def _subject(self, wanted: str, filled: Filled, last: Form) -> Filled:
        """The subject of the clause before, in the shape that another phrase needs it."""
        trains: tuple[TrainRef, ...] = filled.get("trains", ())
        if "train" in filled:
            trains = (filled["train"],)
        if not trains and "engine" in filled:
            direction = ""
            if isinstance(last, RunExtra) and last.start:
                direction = self._source.railroad.direction_name(last.start, last.end)
            trains = (TrainRef(engine=filled["engine"], direction=direction),)
        if wanted in ("{train}", "{trains}") and trains:
            return {"trains": trains}
        if "{engine}" in wanted and len(trains) == 1 and trains[0].engine:
            return {"engine": trains[0].engine}
        return {}

    def _match(
        self, template: Template, index: int, filled: Filled
    ) -> Iterator[tuple[Filled, int]]:
        self._steps += 1
        if self._steps > _MOST_STEPS:
            raise self._too_involved()
        if not template:
            yield filled, index
            return
        rest = template[1:]
        match template[0]:
            case Text() as text:
                if self._has_words(text, index):
                    yield from self._match(rest, index + len(text.tokens), filled)
            case Flag(name):
                yield from self._match(rest, index, filled | {name: True})
            case Slot(name):
                if name not in READERS:
                    raise BadInput(f"The book's phrases have an unknown blank, {{{name}}}.")
                for value, end in READERS[name](self._source, index):
                    yield from self._match(rest, end, filled | {name: value})
            case Choice(options, optional):
                for option in (*options, ()) if optional else options:
                    yield from self._match(option + rest, index, filled)

    def _has_words(self, text: Text, index: int) -> bool:
        for offset, token in enumerate(text.tokens):
            if self._source.word(index + offset) != token.word:
                is_shortened = token.word in ("no", "eng", "min")
                stop = "." if is_shortened and text.printed.startswith(".", token.end) else ""
                self._source.expect(index + offset, f'"{token.word}"', [token.typed + stop])
                return False
        return True

    def _too_involved(self) -> MalformedOrder:
        message = "That is too much for one order. Split it up."
        return MalformedOrder(message, (0, len(self._source.text)))
