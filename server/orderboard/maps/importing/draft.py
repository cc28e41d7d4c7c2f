"""A timetable from elsewhere, rearranged into the layout of timetable.csv."""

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
