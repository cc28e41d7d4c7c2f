"""The timetable arranged as it is printed: stations in the middle, and trains on either side."""

from itertools import groupby, pairwise

from msgspec import Struct

from orderboard.maps.cells import days_text
from orderboard.maps.meets import find_meets
from orderboard.railroad.clock import clock_text
from orderboard.railroad.line import MAIN_LINE, Heading, Station
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.timetable import Schedule, ordinal
from orderboard.reports.stringline import lines_of, stations_on

_MOST_TRAINS_A_SIDE = 6
_TRAIN_SHEET_COLUMNS = 9
_EXTRA_COLUMNS = 2


class Figure(Struct):
    time: str
    half: str
    """AM or PM, at the ends of the run and wherever it changes."""


class TimeBox(Struct):
    figures: list[Figure]
    """From the top of the box down, so in the order in which the column is read."""
    mark: str
    others: list[str]
    """The trains that it meets, passes or is passed by here."""


class Column(Struct):
    number: str
    title: str
    train_class: str
    days: str
    boxes: dict[str, TimeBox]


class Row(Struct):
    station: Station
    mile: str
    siding: str
    signs: str


class Sheet(Struct):
    title: str
    right_of_track: str
    down_name: str
    up_name: str
    rows: list[Row]
    down: list[Column | None]
    up: list[Column | None]
    """From left to right, with None for a column left empty."""


def card_sheets(railroad: Railroad) -> list[Sheet]:
    """The best trains stand nearest the stations."""
    others: dict[tuple[str, str], list[str]] = {}
    for meet in find_meets(railroad):
        for number, other in (meet.trains, meet.trains[::-1]):
            others.setdefault((number, meet.at), []).append(other)
    sheets = []
    for line in lines_of(railroad):
        down, up = (
            [
                _column(railroad, schedule, line, others)
                for schedule in sorted(_on(railroad, line, heading), key=lambda s: s.train_class)
            ]
            for heading in (Heading.DOWN, Heading.UP)
        )
        sheets += _paginate(railroad, line, down, up, _MOST_TRAINS_A_SIDE, 0)
    return sheets


def train_sheets(railroad: Railroad) -> list[Sheet]:
    """The dispatcher's: every train in order of leaving, and empty columns for extras."""
    sheets = []
    for line in lines_of(railroad):
        down, up = (
            [_column(railroad, schedule, line, {}) for schedule in _on(railroad, line, heading)]
            for heading in (Heading.DOWN, Heading.UP)
        )
        most = _TRAIN_SHEET_COLUMNS - _EXTRA_COLUMNS
        sheets += _paginate(railroad, line, down, up, most, _TRAIN_SHEET_COLUMNS)
    return sheets


def _paginate(
    railroad: Railroad, line: str, down: list[Column], up: list[Column], most: int, width: int
) -> list[Sheet]:
    longest = max(len(down), len(up), 1)
    pages = -(-longest // most)
    each = -(-longest // pages)

    def side(columns: list[Column], page: int) -> list[Column | None]:
        found = columns[page * each : (page + 1) * each]
        return [*found, *[None] * (max(width, each) - len(found))]

    stretches = [stretch for stretch in railroad.stretches if stretch.line == line]
    title = line if line != MAIN_LINE else "Main Line" if len(lines_of(railroad)) > 1 else ""
    return [
        Sheet(
            title=f"{title} (sheet {page + 1} of {pages})".strip() if pages > 1 else title,
            right_of_track=_right_of_track(railroad, line),
            down_name=" and ".join(dict.fromkeys(stretch.down_name for stretch in stretches)),
            up_name=" and ".join(dict.fromkeys(stretch.up_name for stretch in stretches)),
            rows=_rows(railroad, line),
            down=side(down, page)[::-1],
            up=side(up, page),
        )
        for page in range(pages)
    ]


def _on(railroad: Railroad, line: str, heading: Heading) -> list[Schedule]:
    found = [s for s in railroad.schedules if s.heading is heading and _names(railroad, s, line)]
    return sorted(found, key=lambda schedule: schedule.stops[0].leave_s)


def _names(railroad: Railroad, schedule: Schedule, line: str) -> list[str]:
    """The stations of one line that a train runs through, in running order."""
    steps = pairwise(stop.station for stop in schedule.stops)
    names = (name for step in steps if railroad.stretch(*step).line == line for name in step)
    return list(dict.fromkeys(names))


def _column(
    railroad: Railroad, schedule: Schedule, line: str, others: dict[tuple[str, str], list[str]]
) -> Column:
    names = _names(railroad, schedule, line)
    boxes = {}
    last_half = ""
    for name in names:
        stop = schedule.stop_at[name]
        met = others.get((schedule.number, name), [])
        figures = []
        for time_s in dict.fromkeys((stop.due_s, stop.leave_s)) if stop.printed or met else ():
            time, half = clock_text(time_s).upper().split()
            shown = half != last_half or name == names[-1]
            figures.append(Figure(time.replace(":", "."), half if shown else ""))
            last_half = half
        boxes[name] = TimeBox(figures[:: schedule.heading], stop.mark if stop.printed else "", met)
    return Column(
        number=schedule.number,
        title=schedule.name or schedule.kind.title(),
        train_class=f"{ordinal(schedule.train_class)} Class",
        days=days_text(schedule.days).replace("except", "ex.").title(),
        boxes=boxes,
    )


def _rows(railroad: Railroad, line: str) -> list[Row]:
    posts = next(found for found in railroad.mileposts if found.line == line)
    rows = []
    for station in stations_on(railroad, line):
        signs = {
            "R": station.name in railroad.registers,
            "W": station.water,
            "Y": station.name in railroad.yards,
            "K": station.standard_clock,
        }
        rows.append(
            Row(
                station=station,
                mile=f"{posts.mile(station.x_ft):.1f}",
                siding=f"Spur {station.spur_ft}"
                if station.spur_ft
                else f"{station.siding_ft or ''}",
                signs="".join(sign for sign, has in signs.items() if has),
            )
        )
    return rows


def _right_of_track(railroad: Railroad, line: str) -> str:
    stretches = (stretch for stretch in railroad.stretches if stretch.line == line)
    parts = [
        (word, list(group))
        for word, group in groupby(stretches, key=lambda s: s.direction_name(s.superior))
    ]
    if len(parts) == 1:
        return f"{parts[0][0].title()} bound trains have right of track."
    return " ".join(
        f"{word.title()} bound trains have right of track between {group[0].upper} and "
        f"{group[-1].lower}."
        for word, group in parts
    )
