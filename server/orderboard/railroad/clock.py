"""Game time: whole seconds since the midnight that begins the map's date."""

import datetime
import re

from orderboard.railroad.errors import BadInput

MINUTE_S = 60
HOUR_S = 3600
DAY_S = 86_400
NEVER_S = 2**40

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")

_SUNRISE_S = 6 * HOUR_S
_SUNSET_S = 18 * HOUR_S + 30 * MINUTE_S

_TIME = re.compile(
    r"(?P<hour>\d{1,2}?)(?:[:. ]?(?P<minute>\d\d)(?::(?P<second>\d\d))?)?"
    r"\s*(?:(?P<half>[ap])\.?\s*(?:m\.?)?)?",
    re.IGNORECASE | re.ASCII,
)


def date_at(first_day: datetime.date, time_s: int) -> datetime.date:
    return first_day + datetime.timedelta(days=time_s // DAY_S)


def clock_text(time_s: int) -> str:
    """The time as a watch shows it: `7:23 am`."""
    hour, minute = divmod(time_s % DAY_S // MINUTE_S, 60)
    return f"{hour % 12 or 12}:{minute:02} {'am' if hour < 12 else 'pm'}"


def stamp(first_day: datetime.date, time_s: int) -> str:
    """The time as a record shows it: `Tue 07:23`."""
    hour, minute = divmod(time_s % DAY_S // MINUTE_S, 60)
    return f"{WEEKDAYS[date_at(first_day, time_s).weekday()]} {hour:02}:{minute:02}"


def is_night(time_s: int) -> bool:
    return not _SUNRISE_S <= time_s % DAY_S < _SUNSET_S


def next_dusk_or_dawn_s(time_s: int) -> int:
    midnight_s = time_s - time_s % DAY_S
    turns = (_SUNRISE_S, _SUNSET_S, DAY_S + _SUNRISE_S)
    return next(midnight_s + turn for turn in turns if midnight_s + turn > time_s)


def read_time(text: str) -> tuple[int, bool]:
    """Read a time of day as people type it.

    Returns the seconds after midnight, and whether the text settles which half of the day it
    means: `6:30pm`, `18:30` and `0:30` do, `6:30` does not.
    """
    found = _TIME.fullmatch(text.strip())
    if found is None or not (found["minute"] or found["half"]):
        raise BadInput(f"{text!r} is not a time. Write it like 6:30am or 18:30.")
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    half = (found["half"] or "").lower()
    if minute > 59 or second > 59 or hour > 24 or (half and not 1 <= hour <= 12):
        raise BadInput(f"{text!r} is not a time on the clock. Write it like 6:30am or 18:30.")
    settled = bool(half) or hour == 0 or hour > 12
    if half:
        hour = hour % 12 + (12 if half == "p" else 0)
    return hour % 24 * HOUR_S + minute * MINUTE_S + second, settled
