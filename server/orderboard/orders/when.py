"""Reading numbers, times and dates."""

import datetime
import re
from collections.abc import Iterator

from msgspec import Struct

from orderboard.orders.errors import AmbiguousWord, MalformedOrder
from orderboard.orders.source import Source
from orderboard.orders.words import DAYS, MONTHS, ORDINALS, TENS, UNITS
from orderboard.railroad.clock import DAY_S, HOUR_S, MINUTE_S, date_at

_FIGURES = re.compile(r"([0-9]{1,2}?)(?:[:.-]?([0-9]{2}))?")
_ORDINAL = re.compile(r"([0-9]{1,2})(?:st|nd|rd|th|d)")


class TimeOfDay(Struct, frozen=True):
    after_midnight_s: int
    settled: bool
    """Whether it says which half of the day it means."""

    @property
    def period_s(self) -> int:
        return DAY_S if self.settled else DAY_S // 2

    def first_from(self, time_s: int) -> int:
        return time_s + (self.after_midnight_s - time_s) % self.period_s

    def last_before(self, time_s: int) -> int:
        return self.first_from(time_s - self.period_s)

    def near(self, now_s: int, share_behind: float) -> int:
        """Its occurrence in a window around now, of which this share lies in the past."""
        return self.first_from(now_s - int(self.period_s * share_behind))


def is_figures(word: str) -> bool:
    return re.fullmatch(r"[0-9]{1,6}", word) is not None


def _spelled(source: Source, index: int) -> tuple[int, int] | None:
    word = source.word(index)
    if word in UNITS:
        return UNITS.index(word) + 1, index + 1
    if word not in TENS:
        return None
    tens = 10 * (TENS.index(word) + 2)
    if source.word(index + 1) in UNITS[:9]:
        return tens + UNITS.index(source.word(index + 1)) + 1, index + 2
    return tens, index + 1


def read_number(source: Source, index: int) -> Iterator[tuple[int, int]]:
    """In figures, words, or words followed by the same in figures."""
    spelled = _spelled(source, index)
    if spelled:
        number, end = spelled
        yield number, source.skip(end, str(number))
    elif is_figures(source.word(index)) and int(source.word(index)) > 0:
        yield int(source.word(index)), index + 1
    else:
        source.expect(index, "a number")


def read_duration(source: Source, index: int) -> Iterator[tuple[int, int]]:
    for number, end in read_number(source, index):
        if source.word(end) not in ("hour", "hours", "hr", "hrs"):
            yield number, source.skip(end, "min")
            continue
        yield number * 60, end + 1
        for minutes, further in read_number(source, source.skip(end + 1, "and")):
            yield number * 60 + minutes, source.skip(further, "min")


def ordinal_at(source: Source, index: int) -> int:
    """0 if there is none."""
    word = source.word(index)
    found = _ORDINAL.fullmatch(word)
    return int(found[1]) if found else ORDINALS.index(word) + 1 if word in ORDINALS else 0


def _in_words(source: Source, index: int) -> tuple[tuple[int, int], int] | None:
    if source.word(index) not in UNITS[:12]:
        return None
    hour = UNITS.index(source.word(index)) + 1
    index = source.skip(index + 1, "o", "oh", "naught")
    minute, index = _spelled(source, index) or (0, source.skip(index, "clock", "oclock"))
    return (hour, minute), index


def _in_figures(source: Source, index: int) -> tuple[tuple[int, int], int] | None:
    found = _FIGURES.fullmatch(source.word(index))
    if found is None:
        return None
    if not found[2] and re.fullmatch(r"[0-9]{2}", source.word(index + 1)):
        return (int(found[1]), int(source.word(index + 1))), index + 2
    is_oclock = (source.word(index + 1), source.word(index + 2)) == ("o", "clock")
    return (int(found[1]), int(found[2] or 0)), index + (3 if is_oclock else 1)


def _half(source: Source, index: int) -> tuple[str, int]:
    word = source.word(index)
    if word in ("a", "p") and source.word(index + 1) == "m":
        return word, index + 2
    half = {"am": "a", "pm": "p", "a": "a", "p": "p", "noon": "p", "midnight": "a"}.get(word, "")
    is_joined = 0 < index < len(source.tokens) and (
        source.tokens[index].start == source.tokens[index - 1].end
    )
    return (half, index + 1) if half and (len(word) > 1 or is_joined) else ("", index)


def read_time(source: Source, start: int) -> Iterator[tuple[TimeOfDay, int]]:
    """In words, in figures, or in both with either first."""
    if source.word(start) in ("noon", "midnight"):
        yield TimeOfDay(12 * HOUR_S if source.word(start) == "noon" else 0, True), start + 1
        return
    readers = (_in_words, _in_figures) if _in_words(source, start) else (_in_figures, _in_words)
    readings, halves, end = [], set(), start
    for reader in readers:
        if (found := reader(source, end)) is None:
            break
        half, end = _half(source, found[1])
        readings.append(found[0])
        halves |= {half} - {""}
    if not readings:
        source.expect(start, "a time")
        return
    hour, minute = readings[0]
    quoted = source.quote(start, end)
    if len(set(readings)) > 1 or len(halves) > 1:
        both = [f"{hour}:{minute:02}" for hour, minute in readings]
        source.refuse(AmbiguousWord, start, end, f"The words and figures of {quoted} differ.", both)
    elif minute > 59 or hour > 24 or (halves and not 1 <= hour <= 12):
        source.refuse(MalformedOrder, start, end, f"{quoted} is not a time on the clock.")
    else:
        if halves:
            hour = hour % 12 + (12 if "p" in halves else 0)
        else:
            source.expect(end, '"am" or "pm"', ("am", "pm"))
        settled = bool(halves) or hour > 12 or source.word(start).startswith("0")
        yield TimeOfDay(hour % 24 * HOUR_S + minute * MINUTE_S, settled), end


def _named(word: str, names: list[str]) -> int | None:
    matches = [i for i, name in enumerate(names) if len(word) > 2 and name.lower().startswith(word)]
    return matches[0] if matches else None


def read_day(source: Source, start: int) -> Iterator[tuple[int, int]]:
    """A date, a day of the week or both, as days from the map's date."""
    today = source.now_s // DAY_S
    first_day = source.railroad.date
    relative = {"yesterday": -1, "today": 0, "tomorrow": 1}
    if source.word(start) in relative:
        yield today + relative[source.word(start)], start + 1
        return
    weekday = _named(source.word(start), DAYS)
    index = start if weekday is None else start + 1
    month = _named(source.word(index), MONTHS)
    figures = source.word(index + 1)
    day_of_month = int(figures) if is_figures(figures) else ordinal_at(source, index + 1)
    date_now = date_at(first_day, source.now_s)
    if month is None or not day_of_month:
        if weekday is not None:
            yield today + (weekday - date_now.weekday() + 3) % 7 - 3, index
        source.expect(index, "a date", [f"{MONTHS[date_now.month - 1]} {date_now.day}"])
        return
    end = source.skip(index + 2, str(date_now.year))
    date = _nearest_date(date_now, month + 1, day_of_month)
    quoted = source.quote(start, end)
    if date is None:
        source.refuse(MalformedOrder, start, end, f"{quoted} is not a date in the calendar.")
    elif weekday not in (None, date.weekday()):
        truly = f"{DAYS[date.weekday()]}, {MONTHS[month]} {day_of_month}"
        source.refuse(AmbiguousWord, start, end, f"{quoted}: that day is {truly}.", [truly])
    else:
        yield (date - first_day).days, end


def _nearest_date(today: datetime.date, month: int, day: int) -> datetime.date | None:
    for distance in sorted(range(-183, 184), key=abs):
        date = today + datetime.timedelta(days=distance)
        if (date.month, date.day) == (month, day):
            return date
    return None
