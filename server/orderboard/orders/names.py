"""Reading the names of stations, trains, engines and directions."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from functools import lru_cache

from orderboard.orders.errors import AmbiguousWord, UnknownWord
from orderboard.orders.forms import TrainRef
from orderboard.orders.grammar import KEYWORDS
from orderboard.orders.source import Source
from orderboard.orders.when import is_figures, ordinal_at
from orderboard.orders.words import listed, words_of

_COMPASS = re.compile(r"(north|south|east|west)(?:ward|bound)?")
_name_words = lru_cache(maxsize=4096)(words_of)


def read_station(source: Source, start: int) -> Iterator[tuple[str, int]]:
    """A whole name, or enough of its beginning to tell it from the others."""
    lengths = {name: _words_matched(source, start, name) for name in source.railroad.station}
    longest = max(lengths.values(), default=0)
    if not longest:
        source.expect(start, "a station", source.railroad.station)
        return
    end = start + longest
    typed = tuple(source.word(index) for index in range(start, end))
    names = [name for name, length in lengths.items() if length == longest]
    for name in names:
        if len(_name_words(name)) > longest:
            source.expect(end, f'the rest of "{name}"', name.split()[longest : longest + 1])
    names = [name for name in names if _name_words(name) == typed] or names
    if len(names) == 1:
        yield names[0], end
    else:
        message = f"{source.quote(start, end)} could be {listed(names, 'or')}."
        source.refuse(AmbiguousWord, start, end, message, names)


def _words_matched(source: Source, start: int, name: str) -> int:
    words = _name_words(name)
    for count, word in enumerate(words):
        typed = source.word(start + count)
        if typed != word:
            if typed and typed not in KEYWORDS and word.startswith(typed):
                return count + 1
            return 0 if count == 1 and words[0] in KEYWORDS else count
    return len(words)


def read_direction(source: Source, index: int) -> Iterator[tuple[str, int]]:
    stretches = source.railroad.stretches
    known = sorted({name for s in stretches for name in (s.down_name, s.up_name)})
    found = _COMPASS.fullmatch(source.word(index))
    direction = found[1] if found else source.word(index)
    if direction in known:
        yield direction, source.skip(index + 1, "bound", "ward")
        return
    titles = [name.title() for name in known]
    source.expect(index, "a direction", titles)
    if found:
        message = f"Trains here run {listed(known)}, not {source.quote(index, index + 1)}."
        source.refuse(UnknownWord, index, index + 1, message, titles)


def read_engine(source: Source, index: int) -> Iterator[tuple[str, int]]:
    if re.fullmatch(r"[0-9]{1,6}(-[0-9]{1,6})*", source.word(index)):
        yield source.word(index), index + 1
    else:
        source.expect(index, "an engine's number")


def read_schedule(source: Source, index: int) -> Iterator[tuple[str, int]]:
    numbers = list(source.railroad.schedule)
    for number in sorted(numbers, key=len, reverse=True):
        words = _name_words(number)
        if all(source.word(index + offset) == word for offset, word in enumerate(words)):
            yield number, index + len(words)
            return
    source.expect(index, "a train's number", numbers)
    if is_figures(source.word(index)) and index and source.word(index - 1) == "no":
        close = get_close_matches(source.word(index), numbers, n=6, cutoff=0.5)
        names = [f"No. {number}" for number in (close if len(numbers) > 12 and close else numbers)]
        message = f"There is no No. {source.word(index)} on the timetable."
        hint = f" Did you mean {listed(names[:12], 'or')}?" if names else ""
        source.refuse(UnknownWord, index, index + 1, message + hint, names)


def read_train(source: Source, start: int) -> Iterator[tuple[TrainRef, int]]:
    source.expect(start, "a train", (source.book.wording.train.split()[0], "Extra"))
    yield from _read_extra(source, start)
    yield from read_regular(source, start)


def read_regular(source: Source, start: int) -> Iterator[tuple[TrainRef, int]]:
    """`No. 5`, `#5`, `5`, `2nd 5`, `second section of No. 5`, `No 5 Eng 601`."""
    section = ordinal_at(source, start)
    index = start + 1 if section else start
    if source.word(index) == "section":
        index = source.skip(index + 1, "of")
    index = source.skip(source.skip(index, "train"), "no")
    if index == start and not source.word(index)[:1].isdigit():
        return
    for number, end in read_schedule(source, index):
        ref = TrainRef(number=number, section=section)
        yield ref, end
        if source.word(end) == "eng":
            yield from ((ref, further) for _, further in read_engine(source, end + 1))


def _read_extra(source: Source, start: int) -> Iterator[tuple[TrainRef, int]]:
    index = source.skip(start, "work", "passenger", "freight")
    if index > start:
        index = source.skip(index, "train")
    index = source.skip(source.skip(index, "extra", "ex", "x", "special"), "eng")
    if index == start:
        return
    for engine, end in read_engine(source, index):
        yield TrainRef(engine=engine), end
        for direction, further in read_direction(source, end):
            yield TrainRef(engine=engine, direction=direction), further
