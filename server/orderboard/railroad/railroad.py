"""A whole railroad, as a map describes it."""

import datetime
from bisect import bisect_right
from collections.abc import Collection
from functools import cached_property
from itertools import pairwise
from typing import Generic, TypeVar

from msgspec import Struct

from orderboard.railroad.clock import DAY_S, HOUR_S, date_at
from orderboard.railroad.company import Company, find_company
from orderboard.railroad.line import (
    Curve,
    Grade,
    Heading,
    Landmark,
    Mileposts,
    SpeedLimit,
    Station,
    Stretch,
    Zone,
)
from orderboard.railroad.signalling import Signalling
from orderboard.railroad.territory import Interlocking, Method, Territory
from orderboard.railroad.timetable import Run, Schedule
from orderboard.railroad.track import Track

ZoneT = TypeVar("ZoneT", bound=Zone)


class ZoneIndex(Generic[ZoneT]):
    """Zones that do not overlap, found by place."""

    def __init__(self, zones: tuple[ZoneT, ...]) -> None:
        self._zones: dict[str, list[ZoneT]] = {}
        for zone in sorted(zones, key=lambda zone: zone.from_ft):
            self._zones.setdefault(zone.line, []).append(zone)
        self._starts = {line: [z.from_ft for z in found] for line, found in self._zones.items()}

    def at(self, line: str, x_ft: float) -> ZoneT | None:
        index = bisect_right(self._starts.get(line, ()), x_ft) - 1
        if index < 0 or x_ft >= self._zones[line][index].to_ft:
            return None
        return self._zones[line][index]

    def between(self, line: str, one_ft: float, other_ft: float) -> list[ZoneT]:
        starts = self._starts.get(line)
        if not starts:
            return []
        low_ft, high_ft = min(one_ft, other_ft), max(one_ft, other_ft)
        first = max(bisect_right(starts, low_ft) - 1, 0)
        found = self._zones[line][first : bisect_right(starts, high_ft)]
        return [zone for zone in found if zone.to_ft > low_ft]


class Railroad(Struct, frozen=True, kw_only=True, dict=True):
    """Its stations and stretches form a tree: there is one way between any two stations."""

    id: str
    name: str
    rulebook: str
    date: datetime.date
    stations: tuple[Station, ...]
    """As on the card: the main line from the top, then each branch from its top."""
    stretches: tuple[Stretch, ...]
    schedules: tuple[Schedule, ...]
    speed_limits: tuple[SpeedLimit, ...] = ()
    grades: tuple[Grade, ...] = ()
    curves: tuple[Curve, ...] = ()
    landmarks: tuple[Landmark, ...] = ()
    territories: tuple[Territory, ...] = ()
    interlockings: tuple[Interlocking, ...] = ()
    mileposts: tuple[Mileposts, ...] = ()
    """One for each line, the main line first."""
    instructions: tuple[str, ...] = ()
    """The special instructions at the foot of the card."""
    invented: tuple[str, ...] = ()
    """Which of the map's figures are reconstructed or made up."""
    initials: str = "T. M."
    """Orders are made complete over these."""
    office_opens_s: int = 6 * HOUR_S
    office_closes_s: int = 20 * HOUR_S + 30 * 60
    """The hours of day offices."""

    @cached_property
    def station(self) -> dict[str, Station]:
        return {station.name: station for station in self.stations}

    @cached_property
    def schedule(self) -> dict[str, Schedule]:
        return {schedule.number: schedule for schedule in self.schedules}

    @cached_property
    def yards(self) -> frozenset[str]:
        """Where trains are made up and put away: marked so, an end of the line or of a schedule."""
        names = {station.name for station in self.stations if station.yard}
        for schedule in self.schedules:
            names |= {schedule.stops[0].station, schedule.stops[-1].station}
        for station in self.stations:
            if not all(self.neighbours(station.name, heading) for heading in Heading):
                names.add(station.name)
        return frozenset(names)

    @cached_property
    def junctions(self) -> frozenset[str]:
        return frozenset(name for (name, _), ways in self._neighbours.items() if len(ways) > 1)

    @cached_property
    def registers(self) -> frozenset[str]:
        """Yards, junctions and ends of double track always keep one, to tell what has gone."""
        marked = {station.name for station in self.stations if station.register}
        return self.yards | self.junctions | self.track.ends_of_double | marked

    @cached_property
    def track(self) -> Track:
        # A train off one line must have somewhere to wait, and read the register, for the other's.
        bare = {name for name in self.junctions if not self.station[name].siding_ft}
        track = Track(self.station, self.stretches, self.yards | bare)
        for territory in self.territories:
            if territory.method is Method.TRAFFIC_CONTROL:
                for name in territory.stations[1:-1]:
                    track.put_power_on(name)
        return track

    @cached_property
    def signalling(self) -> Signalling:
        return Signalling(
            self.track, self.station, self._stretch, self.territories, self.interlockings
        )

    @cached_property
    def grade_index(self) -> ZoneIndex[Grade]:
        return ZoneIndex(self.grades)

    @cached_property
    def curve_index(self) -> ZoneIndex[Curve]:
        return ZoneIndex(self.curves)

    @cached_property
    def _stretch(self) -> dict[tuple[str, str], Stretch]:
        found = {(stretch.upper, stretch.lower): stretch for stretch in self.stretches}
        return found | {(lower, upper): stretch for (upper, lower), stretch in found.items()}

    @cached_property
    def _neighbours(self) -> dict[tuple[str, Heading], tuple[str, ...]]:
        found: dict[tuple[str, Heading], tuple[str, ...]] = {}
        for stretch in self.stretches:
            below, above = (stretch.upper, Heading.DOWN), (stretch.lower, Heading.UP)
            found[below] = (*found.get(below, ()), stretch.lower)
            found[above] = (*found.get(above, ()), stretch.upper)
        return found

    @cached_property
    def _routes(self) -> dict[tuple[str, str], tuple[str, ...]]:
        return {}

    @cached_property
    def _company(self) -> dict[tuple[str, str], tuple[Company, ...]]:
        return {}

    def company(self, schedule: Schedule, station: str) -> tuple[Company, ...]:
        """The trains that the card has this one meet at a station, or let by there."""
        key = schedule.number, station
        if key not in self._company:
            self._company[key] = find_company(self.schedules, schedule, station)
        return self._company[key]

    def stretch(self, one: str, other: str) -> Stretch:
        """The stretch between two neighbouring stations, named in either order."""
        return self._stretch[one, other]

    def is_double(self, start: str, end: str) -> bool:
        """Whether there are two main tracks all the way between two different stations."""
        if start not in self.track.doubled or end not in self.track.doubled:
            return False
        route = self.route(start, end)
        return len(route) > 1 and all(self.stretch(*pair).double for pair in pairwise(route))

    def neighbours(self, station: str, heading: Heading) -> tuple[str, ...]:
        return self._neighbours.get((station, heading), ())

    def heading(self, start: str, end: str) -> Heading:
        return Heading.DOWN if self.station[end].x_ft > self.station[start].x_ft else Heading.UP

    def route(self, start: str, end: str) -> tuple[str, ...]:
        """The stations from one to the other, inclusive; empty if a train would have to turn."""
        if (start, end) not in self._routes:
            self._routes[start, end] = self._find_route(start, end)
        return self._routes[start, end]

    def _find_route(self, start: str, end: str) -> tuple[str, ...]:
        heading = self.heading(start, end)
        came_from = {start: ""}
        frontier = [start]
        while frontier and end not in came_from:
            here = frontier.pop()
            for beyond in self.neighbours(here, heading):
                came_from[beyond] = here
                frontier.append(beyond)
        if end not in came_from:
            return ()
        backward = [end]
        while backward[-1] != start:
            backward.append(came_from[backward[-1]])
        return tuple(reversed(backward))

    def reached_from(self, station: str, breaks: Collection[tuple[str, str]]) -> Collection[str]:
        """The stations that are joined to one by stretches other than these, each upper first."""
        if not breaks:
            return self.station.keys()
        whole = [s for s in self.stretches if (s.upper, s.lower) not in breaks]
        reached = {station}
        while joined := [s for s in whole if (s.upper in reached) != (s.lower in reached)]:
            reached.update(name for stretch in joined for name in (stretch.upper, stretch.lower))
        return reached

    def direction_name(self, start: str, end: str) -> str:
        """The compass word for a train that leaves `start` for `end`."""
        first, second = self.route(start, end)[:2]
        return self.stretch(first, second).direction_name(self.heading(start, end))

    def climb_percent(self, line: str, x_ft: float, heading: int) -> float:
        grade = self.grade_index.at(line, x_ft)
        return grade.percent * heading if grade else 0.0

    def runs(self, from_s: int, until_s: int) -> list[Run]:
        """The trips that leave their first station in this span, its end excluded, in order."""
        found = [
            Run(schedule, day)
            for day in range(from_s // DAY_S, until_s // DAY_S + 1)
            for schedule in self.schedules
            if date_at(self.date, day * DAY_S).weekday() in schedule.days
        ]
        due = [run for run in found if from_s <= run.starts_s < until_s]
        return sorted(due, key=lambda run: run.starts_s)
