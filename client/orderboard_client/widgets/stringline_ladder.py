"""The stringline's axis of distance: the main line from the top, then each branch under it."""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from orderboard.railroad.railroad import Railroad
from orderboard.railroad.timetable import Run
from orderboard.rights.knowledge import Timing

_LEAST_GAP = 0.8
"""Of the usual gap. Closer stations are drawn this far apart, so that both names can be read."""
_BRANCH_GAP = 1.6


class Spot(NamedTuple):
    """Where a train is at a time."""

    time_s: float
    line: str
    x_ft: float


class Rung(NamedTuple):
    """A station on one line. A junction has a rung on each of its lines."""

    station: str
    line: str
    x_ft: int
    depth: float
    """How far down the chart, in gaps of the usual length."""


class Ladder:
    def __init__(self, railroad: Railroad) -> None:
        ends: dict[str, dict[str, int]] = {}
        for stretch in sorted(
            railroad.stretches, key=lambda s: s.line != railroad.stations[0].line
        ):
            for name in (stretch.upper, stretch.lower):
                ends.setdefault(stretch.line, {})[name] = railroad.station[name].x_ft
        usual_ft = median(
            railroad.station[stretch.lower].x_ft - railroad.station[stretch.upper].x_ft
            for stretch in railroad.stretches
        )
        self.lines: dict[str, list[Rung]] = {}
        depth = -_BRANCH_GAP
        for line, places in ends.items():
            rungs = self.lines[line] = []
            for name, x_ft in sorted(places.items(), key=lambda place: place[1]):
                if rungs:
                    depth += max((x_ft - rungs[-1].x_ft) / usual_ft, _LEAST_GAP)
                else:
                    depth += _BRANCH_GAP
                rungs.append(Rung(name, line, x_ft, depth))
        self.rungs = [rung for rungs in self.lines.values() for rung in rungs]
        self.depth = depth
        self.least_gap = min(lower.depth - upper.depth for upper, lower in pairwise(self.rungs))
        self._places = {line: [rung.x_ft for rung in rungs] for line, rungs in self.lines.items()}

    def depth_of(self, line: str, x_ft: float) -> float:
        """A place beyond the end of a line, as in a terminal's yard, is drawn at the end."""
        rungs = self.lines[line]
        index = min(max(bisect_right(self._places[line], x_ft), 1), len(rungs) - 1)
        upper, lower = rungs[index - 1], rungs[index]
        share = min(max((x_ft - upper.x_ft) / (lower.x_ft - upper.x_ft), 0), 1)
        return upper.depth + share * (lower.depth - upper.depth)


def spot_at(railroad: Railroad, station: str, time_s: float) -> Spot:
    place = railroad.station[station]
    return Spot(time_s, place.line, place.x_ft)


def spots_through(railroad: Railroad, timings: Iterable[Timing]) -> tuple[Spot, ...]:
    """A run known by its times at some stations, taken as steady through those between."""
    spots: list[Spot] = []
    last: Timing | None = None
    for timing in timings:
        route = railroad.route(last.station, timing.station) if last else ()
        if last is None or not route:
            spots.append(spot_at(railroad, timing.station, timing.time_s))
        elif len(route) == 1:
            spots.append(spots[-1]._replace(time_s=timing.time_s))
        else:
            start_ft, end_ft = (railroad.station[route[end]].x_ft for end in (0, -1))
            pace = (timing.time_s - last.time_s) / (end_ft - start_ft)
            for pair in pairwise(route):
                line = railroad.stretch(*pair).line
                for name in pair if line != spots[-1].line else pair[1:]:
                    x_ft = railroad.station[name].x_ft
                    spots.append(Spot(last.time_s + (x_ft - start_ft) * pace, line, x_ft))
        last = timing
    return tuple(spots)


def spots_of_run(railroad: Railroad, run: Run) -> tuple[Spot, ...]:
    """One day's trip of a schedule, as the card has it."""
    timings = [
        Timing(stop.station, time_s)
        for stop in run.schedule.stops
        for time_s in sorted({run.due_s(stop.station), run.leave_s(stop.station)})
    ]
    return spots_through(railroad, timings)
