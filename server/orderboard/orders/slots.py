"""What may fill each blank of a phrase."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from msgspec import Struct

from orderboard.orders.forms import TrainRef
from orderboard.orders.names import (
    read_direction,
    read_engine,
    read_regular,
    read_schedule,
    read_station,
    read_train,
)
from orderboard.orders.source import Source
from orderboard.orders.when import (
    TimeOfDay,
    ordinal_at,
    read_day,
    read_duration,
    read_number,
    read_time,
)

Reader = Callable[[Source, int], Iterator[tuple[Any, int]]]
"""Gives each way of reading a blank from one word on: its value, and the word after it."""


class TypedStop(Struct, frozen=True):
    station: str
    time: TimeOfDay
    meeting: tuple[TrainRef, ...] = ()
    passing: tuple[TrainRef, ...] = ()


def _series(reader: Reader, needs_and: bool = False) -> Reader:
    def read(source: Source, start: int) -> Iterator[tuple[tuple[Any, ...], int]]:
        for value, end in reader(source, start):
            yield (value,), end
            has_comma = "," in source.text[source.span(end - 1, end)[1] : source.span(end, end)[0]]
            if source.word(end) == "and" or has_comma or not needs_and:
                for rest, further in read(source, source.skip(end, "and")):
                    yield (value, *rest), further

    return read


def _pair(reader: Reader) -> Reader:
    def read(source: Source, start: int) -> Iterator[tuple[tuple[Any, Any], int]]:
        for one, middle in reader(source, start):
            source.expect(middle, '"and"', ["and"])
            if source.word(middle) == "and":
                yield from (((one, other), end) for other, end in reader(source, middle + 1))

    return read


_read_trains = _series(read_train, needs_and=True)


def _read_ordinal(source: Source, index: int) -> Iterator[tuple[int, int]]:
    if ordinal_at(source, index):
        yield ordinal_at(source, index), index + 1
    else:
        source.expect(index, "a word like 1st or second", ("1st", "2d", "3d"))


def _read_mile(source: Source, index: int) -> Iterator[tuple[float, int]]:
    figures = source.skip(source.skip(index, "mp", "mile", "milepost"), "post")
    if figures > index and re.fullmatch(r"[0-9]{1,4}(\.[0-9]{1,2})?", source.word(figures)):
        yield float(source.word(figures)), figures + 1
    else:
        source.expect(figures, "a milepost", ["MP"] if figures == index else [])


def _read_reason(source: Source, start: int) -> Iterator[tuple[str, int]]:
    """Free words, to the end of the sentence."""
    if start >= len(source.tokens):
        source.expect(start, "a reason")
        return
    begins = source.tokens[start].start
    reason = re.split(r"\.(?:\s|$)", source.text[begins:], maxsplit=1)[0]
    yield reason.strip(), sum(token.start < begins + len(reason) for token in source.tokens)


def _read_leaving(source: Source, start: int) -> Iterator[tuple[tuple[str, int | None], int]]:
    for station, end in read_station(source, start):
        yield (station, None), end
        for day, further in read_day(source, source.skip(end, "on")):
            yield (station, day), further


def _read_wait(source: Source, start: int) -> Iterator[tuple[tuple[str, TimeOfDay], int]]:
    for station, end in read_station(source, start):
        source.expect(end, '"until"', ["until"])
        for time, further in read_time(source, source.skip(end, "until")):
            yield (station, time), further


def _read_stop(source: Source, start: int) -> Iterator[tuple[TypedStop, int]]:
    source.expect(start, '"Leave" or "Arrive"', ("Leave", "Arrive"))
    for station, middle in read_station(source, source.skip(start, "leave", "arrive")):
        for time, end in read_time(source, middle):
            for meeting, met in _read_remark(source, end, "meeting"):
                for passing, passed in _read_remark(source, met, "passing"):
                    yield TypedStop(station, time, meeting, passing), passed


def _read_remark(source: Source, index: int, verb: str) -> Iterator[tuple[Any, int]]:
    if source.word(index) == verb:
        yield from _read_trains(source, index + 1)
    else:
        yield (), index


READERS: dict[str, Reader] = {
    **dict.fromkeys(("train", "other", "after"), read_train),
    **dict.fromkeys(("trains", "others", "yields_to"), _read_trains),
    **dict.fromkeys(("at", "start", "end", "instead_of", "after_at", "return_to"), read_station),
    **dict.fromkeys(("from_s", "until_s", "after_s", "instead_of_s"), read_time),
    **dict.fromkeys(("direction", "bound", "unprotected", "ignored_direction"), read_direction),
    **dict.fromkeys(("minutes", "number", "speed_mph", "ignored"), read_number),
    **dict.fromkeys(("engines", "each_engine"), _series(read_engine)),
    "between": _pair(read_station),
    "day": read_day,
    "duration": read_duration,
    "engine": read_engine,
    "leaving": _read_leaving,
    "miles": _pair(_read_mile),
    "ordinals": _series(_read_ordinal),
    "reason": _read_reason,
    "schedule": read_schedule,
    "section_of": read_regular,
    "stops": _series(_read_stop),
    "train_class": _read_ordinal,
    "waits": _series(_read_wait),
}
