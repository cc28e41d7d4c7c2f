"""From forms to the words that a book prescribes."""

from collections.abc import Iterable
from typing import Any

from orderboard.orders.forms import Form, SpecialStop, TrainRef, kind_of
from orderboard.orders.template import (
    Choice,
    Flag,
    Slot,
    Template,
    Text,
    compile_template,
    field_of,
)
from orderboard.orders.words import DAYS, MONTHS, ORDINALS, listed, spell
from orderboard.railroad.clock import DAY_S, MINUTE_S, date_at
from orderboard.railroad.errors import BadInput
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Rulebook, TimeStyle
from orderboard.railroad.timetable import ordinal


def word_order(forms: Iterable[Form], railroad: Railroad, book: Rulebook) -> str:
    """Times are written to the minute; seconds are dropped."""
    writer = _Writer(railroad, book)
    return " ".join(writer.sentence(form) for form in forms)


def train_words(ref: TrainRef, book: Rulebook) -> str:
    if not ref.number:
        return ref.name
    pattern = book.wording.section if ref.section else book.wording.train
    return pattern.replace("{ordinal}", ordinal(ref.section)).replace("{number}", ref.number)


def time_words(time_s: int, style: TimeStyle) -> str:
    hour, minute = divmod(time_s % DAY_S // MINUTE_S, 60)
    half = "a" if hour < 12 else "p"
    hour = hour % 12 or 12
    past = "o'clock" if minute == 0 else f"o {spell(minute)}" if minute < 10 else spell(minute)
    words, figures = f"{spell(hour)} {past}", f"{hour}.{minute:02}"
    return {
        TimeStyle.WORDS_THEN_FIGURES: f"{words} ({figures}) {half}. m.",
        TimeStyle.FIGURES_THEN_WORDS: f"{figures} ({words}) {half}.m.",
        TimeStyle.FIGURES: f"{figures} {half}.m.",
        TimeStyle.BARE_FIGURES: f"{hour}{minute:02} {half}m",
    }[style]


class _Writer:
    def __init__(self, railroad: Railroad, book: Rulebook) -> None:
        self._railroad = railroad
        self._book = book

    def sentence(self, form: Form) -> str:
        kind = kind_of(type(form))
        text = self._fill(compile_template(self._book.wording.phrases[kind]), form)
        if text is None:
            raise BadInput(f"The order lacks something that the book's {kind} phrase needs.")
        return text[0].upper() + text[1:].replace("..", ".")

    def _fill(self, template: Template, form: Form) -> str | None:
        """None if the form has nothing for one of the template's blanks."""
        parts: list[str] = []
        for node in template:
            match node:
                case Text():
                    part: str | None = node.printed
                case Flag():
                    part = "" if getattr(form, node.name, False) else None
                case Slot():
                    part = self._blank(node.name, getattr(form, field_of(node.name), None))
                case Choice():
                    filled = (self._fill(option, form) for option in node.options)
                    left_out = "" if node.optional else None
                    part = next((text for text in filled if text is not None), left_out)
            if part is None:
                return None
            parts.append(part)
        return "".join(parts)

    def _blank(self, slot: str, value: Any) -> str | None:
        if value in (None, "", ()) or (slot == "train_class" and value == 0):
            return None
        if slot.endswith("_s"):
            return time_words(value, self._book.wording.time)
        if slot == "section_of":
            whole = train_words(TrainRef(number=value.number), self._book)
            return f"{_place(value.section)} section of {whole}".lstrip()
        if isinstance(value, TrainRef):
            return train_words(value, self._book)
        if isinstance(value, tuple):
            return self._several(slot, value)
        if slot in ("direction", "unprotected"):
            return f"{value}ward"
        if slot == "day":
            return self._date(value)
        return _place(value) if slot == "train_class" else str(value)

    def _several(self, slot: str, values: tuple[Any, ...]) -> str:
        match slot:
            case "leaving":
                day = values[0].time_s // DAY_S
                weekday = DAYS[date_at(self._railroad.date, day * DAY_S).weekday()]
                return f"{values[0].station} on {weekday}, {self._date(day)}"
            case "stops":
                lines = [self._stop(stop) for stop in values]
                return "; ".join([f"Leave {lines[0]}", *lines[1:-1], f"Arrive {lines[-1]}"])
            case "ordinals":
                return listed([ordinal(index + 1) for index in range(len(values))])
            case "yields_to":
                return self._trains(values)
            case "miles":
                return listed([f"MP {mile:g}" for mile in values])
        return listed(list(values))

    def _stop(self, stop: SpecialStop) -> str:
        text = f"{stop.station} {time_words(stop.time_s, self._book.wording.time)}"
        for verb, refs in (("meeting", stop.meeting), ("passing", stop.passing)):
            if refs:
                text += f", {verb} {self._trains(refs)}"
        return text

    def _trains(self, refs: tuple[TrainRef, ...]) -> str:
        return " and ".join(train_words(ref, self._book) for ref in refs)

    def _date(self, day: int) -> str:
        date = date_at(self._railroad.date, day * DAY_S)
        month = MONTHS[date.month - 1]
        suffix = {1: "st", 2: "nd", 3: "rd"}.get(date.day % 10, "th")
        short = month if len(month) <= 5 else f"{month[:3]}."
        return f"{short} {date.day}{'th' if 10 < date.day < 14 else suffix}"


def _place(number: int) -> str:
    return ORDINALS[number - 1] if 0 < number <= len(ORDINALS) else ordinal(number)
