"""A timetable from elsewhere, rearranged into the layout of timetable.csv."""

import re

from msgspec import Struct

from orderboard.maps.grid import Grid


class Draft(Struct, kw_only=True):
    grid: Grid
    title: str = ""
    superior: str = ""
    """A compass word, if the source says which direction has right of track."""
    instructions: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()


def listed(names: list[str]) -> str:
    return ", ".join(names[:12]) + (f" and {len(names) - 12} more" if len(names) > 12 else "")


def with_zeros(time: str) -> str:
    """A spreadsheet takes 6.30 for a number, and keeps 6.3."""
    return f"{float(time):.2f}" if re.fullmatch(r"\d\d?(\.\d)?", time, re.ASCII) else time
