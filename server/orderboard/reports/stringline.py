"""The stringline: time across, distance down and a line for each train, drawn as SVG."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from markupsafe import Markup
from msgspec import Struct

from orderboard.railroad.clock import DAY_S, HOUR_S, clock_text
from orderboard.railroad.line import MAIN_LINE, Station
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.timetable import Run
from orderboard.reports.templating import TEMPLATES

_WIDTH = 1000
_LEFT = 128
_RIGHT = 22
_HEAD = 34
_FOOT = 14
_LABEL_HEIGHT = 9
_LETTER_WIDTH = 5.2
_LONGEST_RUN_S = 4 * DAY_S
_CLASS_INKS = {1: "#9c2a1c", 2: "#1f3a5f"}
_LOWER_CLASS_INK = "#3d5c34"
_TRACE_INKS = ("#1b1b1b", "#9c2a1c", "#1f3a5f", "#3d5c34", "#7a4a12", "#5b2d6e")


class Trace(Struct, frozen=True):
    """Where a train really was. One that runs over two lines is two traces."""

    name: str
    points: Sequence[tuple[float, float]]
    """(time_s, x_ft), in order of time."""
    line: str = MAIN_LINE


class _Thread(Struct):
    name: str
    points: str
    label_at: tuple[float, float]
    ink: str
    is_faint: bool


class _Rung(Struct):
    y: float
    name: str
    """Empty where there is no room to print it."""
    has_siding: bool


class _Panel(Struct):
    title: str
    top: float
    height: float
    rungs: list[_Rung]
    threads: list[_Thread]


def stations_on(railroad: Railroad, line: str) -> list[Station]:
    """From the top down, the junction included."""
    stretches = [stretch for stretch in railroad.stretches if stretch.line == line]
    names = [stretches[0].upper, *(stretch.lower for stretch in stretches)]
    return [railroad.station[name] for name in names]


def lines_of(railroad: Railroad) -> list[str]:
    return list(dict.fromkeys(stretch.line for stretch in railroad.stretches))


def stringline_svg(
    railroad: Railroad, from_s: int, until_s: int, traces: Sequence[Trace] = (), height: int = 600
) -> Markup:
    """One `<svg>` element, 1000 units wide, with a panel for each line.

    The schedules are in ink, or faint when there are `traces` to compare with them.
    """
    from_s = from_s // HOUR_S * HOUR_S
    until_s = max(-(-until_s // HOUR_S) * HOUR_S, from_s + HOUR_S)
    planned = [
        (run.schedule.train_class, trace)
        for run in railroad.runs(from_s - _LONGEST_RUN_S, until_s)
        for trace in _planned_traces(railroad, run)
    ]
    lines = {line: stations_on(railroad, line) for line in lines_of(railroad)}
    whole_ft = sum(stations[-1].x_ft - stations[0].x_ft for stations in lines.values())
    room = height - len(lines) * (_HEAD + _FOOT)
    panels: list[_Panel] = []
    bottom = 0.0
    for line, stations in lines.items():
        share = (stations[-1].x_ft - stations[0].x_ft) / whole_ft
        plot = _Plot(stations, from_s, until_s, max(room * share, min(len(stations), 8) * 8))
        threads = [
            plot.thread(trace, _CLASS_INKS.get(train_class, _LOWER_CLASS_INK), bool(traces))
            for train_class, trace in planned
            if trace.line == line
        ]
        names = list(dict.fromkeys(trace.name for trace in traces))
        threads += [
            plot.thread(trace, _TRACE_INKS[names.index(trace.name) % len(_TRACE_INKS)], False)
            for trace in traces
            if trace.line == line
        ]
        title = "" if len(lines) == 1 else "Main line" if line == MAIN_LINE else line
        drawn = [thread for thread in threads if thread]
        panels.append(_Panel(title, bottom + _HEAD, plot.height, plot.rungs(railroad), drawn))
        bottom += _HEAD + plot.height + _FOOT

    hours = range(from_s, until_s + 1, HOUR_S)
    every = -(-len(hours) // 26)
    ticks = [
        (plot.x(time_s), clock_text(time_s).replace(":00", "") if index % every == 0 else "")
        for index, time_s in enumerate(hours)
    ]
    svg = TEMPLATES.get_template("stringline.svg.j2").render(
        name=railroad.name,
        width=_WIDTH,
        height=round(bottom),
        left=_LEFT,
        plot_width=_WIDTH - _LEFT - _RIGHT,
        panels=panels,
        ticks=ticks,
    )
    return Markup(svg)


def _planned_traces(railroad: Railroad, run: Run) -> Iterator[Trace]:
    steps = pairwise(stop.station for stop in run.schedule.stops)
    for line, on_line in groupby(steps, key=lambda step: railroad.stretch(*step).line):
        points: list[tuple[float, float]] = []
        for start, end in on_line:
            points.append((run.leave_s(start), railroad.station[start].x_ft))
            points.append((run.due_s(end), railroad.station[end].x_ft))
        yield Trace(run.schedule.number, points, line)


class _Plot:
    def __init__(self, stations: list[Station], from_s: int, until_s: int, height: float) -> None:
        self.height = round(height, 1)
        self._stations = stations
        self._from_s = from_s
        self._until_s = until_s
        self._labels: list[tuple[float, float, float]] = []

    def x(self, time_s: float) -> float:
        share = (time_s - self._from_s) / (self._until_s - self._from_s)
        return round(share * (_WIDTH - _LEFT - _RIGHT), 1)

    def y(self, x_ft: float) -> float:
        """A train in a terminal's yard is beyond the end station, and is drawn at it."""
        top_ft, bottom_ft = self._stations[0].x_ft, self._stations[-1].x_ft
        return round(min(max((x_ft - top_ft) / (bottom_ft - top_ft), 0), 1) * self.height, 1)

    def rungs(self, railroad: Railroad) -> list[_Rung]:
        """Where names would overprint, yards and then sidings keep theirs."""
        named: dict[str, float] = {}
        for station in sorted(
            self._stations, key=lambda s: (s.name not in railroad.yards, not s.siding_ft)
        ):
            y = self.y(station.x_ft)
            if all(abs(y - other) >= _LABEL_HEIGHT * 0.8 for other in named.values()):
                named[station.name] = y
        return [
            _Rung(
                y=self.y(station.x_ft),
                name=station.name if station.name in named else "",
                has_siding=railroad.track.room_ft(station.name) > 0,
            )
            for station in self._stations
        ]

    def thread(self, trace: Trace, ink: str, is_faint: bool) -> _Thread | None:
        points = trace.points
        if not points or points[-1][0] < self._from_s or points[0][0] > self._until_s:
            return None
        drawn = [(self.x(time_s), self.y(x_ft)) for time_s, x_ft in points]
        drawn = [point for point, _ in groupby(drawn)]
        label_at = drawn[0] if is_faint else self._place_label(trace.name, drawn)
        return _Thread(
            trace.name, " ".join(f"{x:g},{y:g}" for x, y in drawn), label_at, ink, is_faint
        )

    def _place_label(self, name: str, drawn: list[tuple[float, float]]) -> tuple[float, float]:
        """At the start of its line, or as little way along as keeps it off the other names."""
        half = len(name) * _LETTER_WIDTH / 2
        places = [(max(x, half), y + 10 if y > drawn[-1][1] else y - 3) for x, y in drawn if x >= 0]
        free = (
            (x, y)
            for x, y in places
            if all(
                abs(x - other_x) > half + other_half or abs(y - other_y) >= _LABEL_HEIGHT
                for other_x, other_y, other_half in self._labels
            )
        )
        x, y = next(free, places[0])
        self._labels.append((x, y, half))
        return x, y
