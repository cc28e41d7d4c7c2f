"""Single values as people type them. Each reader raises BadInput with the cause and the fix."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import TypeVar

from msgspec import Struct

from orderboard.maps.problems import fold, hint, quoted
from orderboard.railroad.clock import DAY_S, MINUTE_S, WEEKDAYS, read_time
from orderboard.railroad.equipment import EngineClass, TrainKind
from orderboard.railroad.errors import BadInput
from orderboard.railroad.line import Office
from orderboard.railroad.timetable import StopMark

T = TypeVar("T")

MILE_KM = 1.609344
MOST_MILES = 20_000
MOST_CARS = 150
EVERY_DAY = tuple(range(7))
DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

_PAIRS = {"east": "west", "north": "south", "northeast": "southwest", "northwest": "southeast"}
OPPOSITE = _PAIRS | {other: one for one, other in _PAIRS.items()}

_FOOT_M = 0.3048
_BLANK = re.compile(r"[\s.…·_\-‐-―−]*")
_NUMBER = re.compile(r"[+-]?(\d{1,15}([.,]\d*)?|[.,]\d+)(e[+-]?\d\d?)?", re.ASCII)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([,. ']\d{3})+", re.ASCII)
_MARKS = {"s": StopMark.STOP, "f": StopMark.FLAG, "†": StopMark.FLAG, "*": StopMark.NO_STOP}
_SPREADSHEET_DATE = re.compile(r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}[ t](?=\d{1,2}:)")


@lru_cache(maxsize=8192)
def is_blank(text: str) -> bool:
    """Empty, or the dots or dash that a card prints for nothing."""
    return not text or _BLANK.fullmatch(text) is not None


def read_choice(text: str, choices: Mapping[str, T]) -> T:
    wanted = re.sub("[ _]", "-", fold(text))
    for word, value in choices.items():
        if re.sub("[ _]", "-", fold(word)) == wanted:
            return value
    raise BadInput(f"{quoted(text)} is not known here. {hint(text, choices)}")


def read_number(text: str, least: float, most: float) -> float:
    plain = text.strip().lower().replace("−", "-")
    if not _NUMBER.fullmatch(plain):
        raise BadInput(f"{quoted(text)} is not a number. Write it in figures, like 12 or 12.5.")
    number = float(plain.replace(",", "."))
    if not least <= number <= most:
        raise BadInput(f"{quoted(text)} is out of range. Use {least:,g} to {most:,g}.")
    return number


def read_mile(text: str, in_km: bool) -> float:
    figure, unit = _split_unit(text, "km|miles?|mi")
    number = read_number(re.sub(r"^m\.? ?p\.? ?", "", figure), -MOST_MILES, MOST_MILES)
    return number / MILE_KM if unit == "km" or (in_km and not unit) else number


def read_length_ft(text: str, in_metres: bool = False) -> int:
    figure, unit = _split_unit(text, "ft|feet|'|m|metres|meters")
    if _THOUSANDS.fullmatch(figure):
        figure = re.sub(r"\D", "", figure)
    length = read_number(figure, 0, 100_000)
    return round(length / _FOOT_M if unit.startswith("m") or (in_metres and not unit) else length)


def _split_unit(text: str, units: str) -> tuple[str, str]:
    plain = fold(text)
    unit = re.search(rf"({units})\.?$", plain)
    return (plain[: unit.start()].strip(), unit[1]) if unit else (plain, "")


def read_compass(text: str) -> str:
    word = re.sub(r"[ .-]|bound|wards?", "", fold(text))
    short = {"e": "east", "w": "west", "n": "north", "s": "south"}
    word = short.get(word.removesuffix("b"), word)
    if word not in OPPOSITE:
        raise BadInput(f"{quoted(text)} is not a direction. {hint(text, OPPOSITE)}")
    return word


def read_office(text: str) -> Office:
    word = re.sub(r"[^a-z]|and", "", fold(text))
    if word in ("d", "day"):
        return Office.DAY
    if word in ("n", "dn", "night", "daynight"):
        return Office.NIGHT
    raise BadInput(f"{quoted(text)} is not an office. Write D (day), N (day and night) or nothing.")


def read_class(text: str) -> int:
    word = re.sub(r"class|[ .']", "", fold(text).removesuffix(".0"))
    names = {"first": 1, "second": 2, "secd": 2, "third": 3, "fourth": 4, "fifth": 5}
    if figure := re.fullmatch(r"([1-9])(st|nd|rd|th|d)?", word):
        return int(figure[1])
    if word not in names:
        raise BadInput(f"{quoted(text)} is not a class. Write 1 for first class, 2 for second…")
    return names[word]


_KINDS = {str(kind): kind for kind in TrainKind} | {
    "express": TrainKind.PASSENGER,
    "mail": TrainKind.PASSENGER,
    "limited": TrainKind.PASSENGER,
    "pass": TrainKind.PASSENGER,
    "psgr": TrainKind.PASSENGER,
    "accommodation": TrainKind.PASSENGER,
    "goods": TrainKind.FREIGHT,
    "frt": TrainKind.FREIGHT,
}


def read_kind(text: str) -> TrainKind:
    """The last word that names a kind decides, so `Express Freight` is a freight."""
    for word in reversed(re.findall("[a-z]+", fold(text))):
        if word in _KINDS:
            return _KINDS[word]
    raise BadInput(f"{quoted(text)} is not a kind of train. {hint(text, map(str, TrainKind))}")


def read_engine_class(text: str) -> EngineClass:
    # Spreadsheets take 4-4-0 and 2-8-0 for dates in the year 2000.
    figures = sorted(int(figure) % 2000 for figure in re.findall("[0-9]{1,4}", text))
    if not re.search("[a-zA-Z]", text) and figures in ([0, 4, 4], [0, 2, 8]):
        return EngineClass.AMERICAN if 4 in figures else EngineClass.CONSOLIDATION
    return read_choice(text, {str(kind): kind for kind in EngineClass})


def read_air_brakes(text: str) -> bool:
    return read_choice(text, {"air": True, "hand": False})


def read_number_name(text: str) -> str:
    """A train's or an engine's number, without the `No.`"""
    number = re.sub(r"(?i)^(train\b|no\b|no(?=\d)|nr\b|[#№. ])+|[.,]0+$|\.$", "", text.strip())
    if not re.fullmatch(r"[A-Za-z0-9]{1,8}", number):
        raise BadInput(f"{quoted(text)} is not a number. Use up to 8 figures or letters, like 12.")
    return number.upper()


def read_days(text: str) -> tuple[int, ...]:
    """`daily`, `daily except Sunday`, `Mon Wed Fri`, `Mon-Fri` or `weekends`."""
    plain = re.sub(r"\s*(?:[-–—]|\bto\b|\bthru\b|\bthrough\b)\s*", "-", fold(text)[:200])
    runs, *barred = re.split(r"\b(?:except|excepting|exc|ex|not)\b", plain, maxsplit=1)
    days = _named_days(runs, text) if runs.strip() else set(EVERY_DAY)
    days -= _named_days(barred[0], text) if barred else set()
    if not days:
        raise BadInput(f"{quoted(text)} leaves no day to run. Write it like daily or Mon Wed Fri.")
    return tuple(sorted(days))


def _named_days(part: str, text: str) -> set[int]:
    groups = {"daily": EVERY_DAY, "weekdays": range(5), "weekends": (5, 6), "only": (), "and": ()}
    days: set[int] = set()
    for word in re.findall(r"[^\s,;/&+]+", part.replace(".", " ").replace(" -", "-")):
        ends = [weekday(end) for end in word.split("-")]
        known = [day for day in ends if day is not None]
        if word in groups:
            days.update(groups[word])
        elif known != ends:
            raise BadInput(
                f"{quoted(text)} does not name days. Write it like daily, daily except Sunday "
                "or Mon Wed Fri."
            )
        elif len(known) == 2:
            days.update((known[0] + step) % 7 for step in range((known[1] - known[0]) % 7 + 1))
        else:
            days.update(known)
    if not days:
        raise BadInput(f"{quoted(text)} names no day. Write it like daily except Sunday.")
    return days


def weekday(word: str) -> int | None:
    stem = fold(word).split("'")[0]
    stem = stem.removesuffix("s") if len(stem) > 3 else stem
    for day, name in enumerate(DAY_NAMES):
        if len(stem) >= 2 and name.lower().startswith(stem):
            return day
    return None


def days_text(days: tuple[int, ...]) -> str:
    if len(days) == 7:
        return "daily"
    if len(days) == 6:
        return f"daily except {next(DAY_NAMES[day] for day in EVERY_DAY if day not in days)}"
    return " ".join(WEEKDAYS[day] for day in days)


class TypedTime(Struct, frozen=True):
    of_day_s: int
    """Taken as it stands, so 6:30 is in the morning."""
    settled: bool
    """It can only mean one half of the day."""
    has_half: bool
    """It says am or pm."""
    looks_24_hour: bool


class TimeCell(Struct, frozen=True):
    mark: StopMark
    times: tuple[TypedTime, ...]
    """The leaving time, after the arriving time if there is one."""


@lru_cache(maxsize=8192)
def read_time_cell(text: str) -> TimeCell:
    plain = _SPREADSHEET_DATE.sub("", fold(text[:80]))
    mark = StopMark.PLAIN
    times = []
    for part in plain.split("/"):
        part = re.sub(r"^(arr?|lv|dep)\b\.?", "", part.strip()).strip()
        if part[:1] in _MARKS:
            mark, part = _MARKS[part[0]], part[1:].lstrip(". ")
        times.append(read_typed_time(part, text))
    if len(times) > 2:
        raise BadInput(f"{quoted(text)} has too many times. Write arrive/leave: 10:35am/10:40am.")
    return TimeCell(mark, tuple(times))


def read_typed_time(text: str, whole_cell: str = "") -> TypedTime:
    plain = fold(text)
    shown = quoted(whole_cell or text)
    if re.fullmatch(r"0[.,]\d{3,20}", plain):
        # A spreadsheet keeps a time as a fraction of the day.
        of_day_s = round(float(plain.replace(",", ".")) * DAY_S / MINUTE_S) * MINUTE_S
        return TypedTime(of_day_s % DAY_S, settled=True, has_half=False, looks_24_hour=True)
    if short := re.fullmatch(r"(\d\d?)[.,](\d)", plain):
        hour, tens = short.groups()
        raise BadInput(f"{shown} could be {hour}:{tens}0 or {hour}:0{tens}. Write it in full.")
    plain = {"noon": "12:00pm", "midnight": "12:00am"}.get(plain, plain)
    plain = re.sub(r"^([ap])\.? ?m\.? ?(.+)", r"\2\1m", plain)
    plain = re.sub(r"(?<=\d)(?: ?: ?|[,h])(?=\d)", ":", plain)
    try:
        of_day_s, settled = read_time(plain)
    except BadInput:
        raise BadInput(f"{shown} is not a time. Write it like 6:30am or 18:30.") from None
    has_half = re.search("[ap]", plain) is not None
    looks_24_hour = not has_half and (settled or re.match(r"0|\d{4}", plain) is not None)
    of_day_s = (of_day_s + 30) // MINUTE_S * MINUTE_S % DAY_S
    return TypedTime(of_day_s, settled, has_half, looks_24_hour)


def read_time_of_day(text: str) -> int:
    """A time that stands alone, so that nothing else can say which half of the day it is in."""
    typed = read_typed_time(text)
    if not (typed.settled or typed.looks_24_hour):
        raise BadInput(f"{quoted(text)} could be morning or evening. Add am or pm.")
    return typed.of_day_s
