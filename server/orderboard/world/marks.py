"""The fixed places along the line at which something happens to a passing train."""

from bisect import bisect_left, bisect_right

from orderboard.railroad.line import MILE_FT, Grade, Heading, Landmark, SpeedLimit, Station
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.scenario import Weather
from orderboard.railroad.sight import MOST_SIGHT_FT, sight_ft
from orderboard.railroad.track import Edge

Mark = Landmark | Station | Grade | SpeedLimit

_JUNCTION_REACH_FT = 2 * MILE_FT


class Marks:
    def __init__(self, railroad: Railroad) -> None:
        self._railroad = railroad
        self._track = railroad.track
        placed: dict[str, list[tuple[int, Mark]]] = {}
        points: tuple[Landmark | Station, ...] = (*railroad.landmarks, *railroad.stations)
        for point in points:
            placed.setdefault(point.line, []).append((point.x_ft, point))
        zones: tuple[Grade | SpeedLimit, ...] = (*railroad.grades, *railroad.speed_limits)
        for zone in zones:
            placed.setdefault(zone.line, []).extend([(zone.from_ft, zone), (zone.to_ft, zone)])
        self._placed = {line: sorted(found, key=lambda p: p[0]) for line, found in placed.items()}
        self._places = {line: [x_ft for x_ft, _ in found] for line, found in self._placed.items()}
        self._near: dict[str, tuple[str, ...]] = {}
        self._windows: dict[tuple[str, Weather], tuple[float, float]] = {}
        self._junctions: list[tuple[str, str, int, Heading]] = []
        for switch in self._track.switches.values():
            branch = self._track.edges[switch.reverse].line
            if branch != switch.line:
                self._junctions.append((switch.line, branch, switch.x_ft, switch.faces))

    def next_ft(self, line: str, x_ft: float, sign: int) -> float | None:
        """The first mark at or ahead of a place."""
        places = self._places.get(line, [])
        index = bisect_left(places, x_ft) if sign > 0 else bisect_right(places, x_ft) - 1
        return places[index] if 0 <= index < len(places) else None

    def crossed(self, line: str, from_ft: float, to_ft: float) -> list[tuple[int, Mark]]:
        """The marks from one place up to, but not at, another, in the order they are met."""
        places = self._places.get(line, [])
        placed = self._placed.get(line, [])
        if to_ft >= from_ft:
            return placed[bisect_left(places, from_ft) : bisect_left(places, to_ft)]
        return placed[bisect_right(places, to_ft) : bisect_right(places, from_ft)][::-1]

    def stations_near(self, edge_id: str) -> tuple[str, ...]:
        """The stations that might be seen from somewhere on an edge."""
        if edge_id not in self._near:
            edge = self._track.edges[edge_id]
            names = {edge.station}
            for sign in (1, -1):
                names |= self._stations_beyond(edge, sign, edge.end_ft(sign))
            self._near[edge_id] = tuple(sorted(names - {""}))
        return self._near[edge_id]

    def _stations_beyond(self, edge: Edge, sign: int, from_ft: int) -> set[str]:
        link = edge.link(sign)
        if not link or abs(edge.end_ft(sign) - from_ft) > MOST_SIGHT_FT:
            return set()
        onward = [link]
        if switch := self._track.switches.get(link):
            onward = [switch.normal, switch.reverse] if switch.faces == sign else [switch.stem]
        names = set()
        for edge_id in onward:
            beyond = self._track.edges[edge_id]
            names |= {beyond.station} | self._stations_beyond(beyond, sign, from_ft)
        return names

    def window_ft(self, station: str, weather: Weather) -> tuple[float, float]:
        """The ground from which a station can be seen, and so can see."""
        if (station, weather) not in self._windows:
            limits = self._track.limits[station]
            line = self._railroad.station[station].line
            self._windows[station, weather] = (
                limits.from_ft - sight_ft(self._railroad, weather, line, limits.from_ft, -1),
                limits.to_ft + sight_ft(self._railroad, weather, line, limits.to_ft, 1),
            )
        return self._windows[station, weather]

    def same_ground(self, line: str, x_ft: float, other_line: str) -> bool:
        """Whether `x_ft` measures the way from here to another line, as it does by a junction."""
        return line == other_line or any(
            {line, other_line} == {main, branch} and abs(x_ft - junction_ft) < _JUNCTION_REACH_FT
            for main, branch, junction_ft, _ in self._junctions
        )

    def line_at(self, line: str, x_ft: float) -> str:
        """The line under a man who set out along `line` and may have walked past its junction."""
        for main, branch, junction_ft, faces in self._junctions:
            if line == branch and (x_ft - junction_ft) * faces < 0:
                return main
        return line
