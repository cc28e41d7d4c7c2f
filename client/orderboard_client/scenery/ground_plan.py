"""How the railroad lies across the picture: how far behind the main each track runs."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orderboard.protocol.sights import TrainSight
from orderboard.railroad.line import Landmark, LandmarkKind, Station
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.track import Edge, Switch, TrackKind
from orderboard_client.scenery.lens import RANGE_FT, Floats

HALF_GAUGE_FT = 2.6
TRACK_GAP_FT = 21.0
"""Wider than life, so that a train in the siding shows behind one on the main."""
YARD_TRACKS = 2
"""How many are drawn besides the main."""
TURNOUT_FT = 75.0
_BEND_POINTS = 9
_BRANCHING = 0.16
_LOST_TO_VIEW_FT = 240.0
_FRONT_GAP_FT = 16.0
_BLOCK_FT = 1000
"""What is near is listed for so much of the line at a time."""


class Neighbourhood(NamedTuple):
    """All that may be in the picture, on any line, and a little more."""

    stations: list[Station]
    switches: list[Switch]
    landmarks: list[Landmark]


def _eased(share: Floats) -> Floats:
    share = np.minimum(np.maximum(share, 0), 1)  # `np.clip` costs several times as much.
    eased: Floats = share * share * (3 - 2 * share)
    return eased


class GroundPlan:
    def __init__(self, railroad: Railroad) -> None:
        self.railroad = railroad
        self.track = railroad.track
        self._junctions: dict[tuple[str, str], tuple[int, int]] = {}
        for switch in self.track.switches.values():
            through, branch = (
                self.track.edges[leg].line for leg in (switch.normal, switch.reverse)
            )
            if through != branch:
                parting = switch.x_ft, int(switch.faces)
                self._junctions[through, branch] = self._junctions[branch, through] = parting
        self.near_main = 1
        """On double track, the current of the main that lies nearest the eye."""
        self._lanes: dict[str, dict[str, int]] = {}
        self._about = lru_cache(maxsize=2)(self._list_about)
        self._backs_ft = lru_cache(maxsize=32)(self._find_backs_ft)
        self._bare = [
            (mark.line, mark.x_ft, mark.length_ft / 2 + 16)
            for mark in railroad.landmarks
            if mark.kind not in (LandmarkKind.TANK, LandmarkKind.PLATFORM)
        ]

    def near(self, x_ft: float) -> Neighbourhood:
        return self._about(round(x_ft / _BLOCK_FT) * _BLOCK_FT)

    def _list_about(self, x_ft: int) -> Neighbourhood:
        # Half a block for the rounding, and the other half for a town's outskirts.
        reach_ft, railroad = RANGE_FT + _BLOCK_FT, self.railroad
        return Neighbourhood(
            [station for station in railroad.stations if abs(station.x_ft - x_ft) < reach_ft],
            [s for s in self.track.switches.values() if abs(s.x_ft - x_ft) < reach_ft],
            [m for m in railroad.landmarks if abs(m.x_ft - x_ft) < reach_ft + m.length_ft / 2],
        )

    def line_back_ft(self, seen_from: str, line: str, x_ft: float) -> float | None:
        """How far off another line lies; None once it has gone out of view."""
        if line == seen_from:
            return 0.0
        if (seen_from, line) not in self._junctions:
            return None
        points_ft, faces = self._junctions[seen_from, line]
        back_ft = max((x_ft - points_ft) * faces, 0) * _BRANCHING
        return back_ft if back_ft <= _LOST_TO_VIEW_FT else None

    def main_back_ft(self, current: int) -> float:
        """How far off one of two mains lies. A `current` of 0 is single track."""
        return TRACK_GAP_FT if current == -self.near_main else 0.0

    def stand_back_ft(self, switch: Switch) -> float:
        """How much further off than usual its stand is, to be beside its own main."""
        return self.main_back_ft(self.track.edges[switch.normal].current) * (not switch.tended)

    def _main_offsets_ft(self, edge: Edge, x_ft: Floats) -> Floats:
        upper, lower = (
            self.track.switches.get(link) for link in (edge.upper_link, edge.lower_link)
        )
        if upper and upper.mate and upper.reverse == edge.id:
            ends = (edge.from_ft, edge.to_ft)
            return _eased(np.interp(x_ft, ends, (1, 0)[:: self.near_main])) * TRACK_GAP_FT
        # The far main swings in to meet the near one where the two become one.
        upper_ft = x_ft - edge.from_ft if upper and upper.tended else np.full(len(x_ft), np.inf)
        lower_ft = edge.to_ft - x_ft if lower and lower.tended else np.inf
        share = np.minimum(upper_ft, lower_ft) / TURNOUT_FT
        return _eased(share) * self.main_back_ft(edge.current)

    def offsets_ft(self, edge: Edge, x_ft: Floats, lane: int) -> Floats:
        """How far a track lies from its own line's main, easing out through its turnouts."""
        if edge.kind is TrackKind.MAIN:
            return self._main_offsets_ft(edge, x_ft) if self.track.doubled else np.zeros(len(x_ft))
        upper_ft = x_ft - edge.from_ft if edge.upper_link else np.inf
        lower_ft = edge.to_ft - x_ft if edge.lower_link else np.inf
        out = _eased(np.minimum(upper_ft, lower_ft) / (TURNOUT_FT * max(lane, 1)))
        if edge.current == self.near_main:
            # Each main has its side track on the outside, and there is room in front for one.
            return out * -_FRONT_GAP_FT
        return self.main_back_ft(edge.current) + out * lane * TRACK_GAP_FT

    def course_ft(self, seen_from: str, edge: Edge, lane: int) -> tuple[Floats, Floats]:
        """Places enough to draw a track through, in order, and how far off it is at each."""
        if self._is_in_front(seen_from, edge):
            return np.array([edge.from_ft, edge.to_ft], dtype=np.float64), np.zeros(2)
        bend_ft = np.linspace(0, TURNOUT_FT * max(lane, 1), _BEND_POINTS)
        whole_ft = np.linspace(edge.from_ft, edge.to_ft, _BEND_POINTS)
        knots_ft = [edge.from_ft + bend_ft, edge.to_ft - bend_ft, whole_ft]
        if parting := self._junctions.get((seen_from, edge.line)):
            points_ft, faces = parting
            knots_ft.append(points_ft + faces * np.linspace(0, _LOST_TO_VIEW_FT / _BRANCHING, 61))
        # Not `np.unique`, whose first call imports a module and holds up a frame.
        x_ft = np.array(sorted(set(np.concatenate(knots_ft).clip(edge.from_ft, edge.to_ft))))
        back_ft = self._lines_back_ft(seen_from, edge.line, x_ft)
        back_ft += self.offsets_ft(edge, x_ft, lane)
        seen = ~np.isnan(back_ft)
        # Rounded, so that where it runs parallel its places are exactly as far off.
        return x_ft[seen], back_ft[seen].round(3)

    def _lines_back_ft(self, seen_from: str, line: str, x_ft: Floats) -> Floats:
        """NaN where the line is out of view."""
        found = [self.line_back_ft(seen_from, line, x) for x in x_ft.tolist()]
        return np.array(found, dtype=np.float64)

    def _is_in_front(self, seen_from: str, edge: Edge) -> bool:
        """It is the single track that the camera follows."""
        return edge.kind is TrackKind.MAIN and edge.line == seen_from and not self.track.doubled

    def lanes_of(self, edge: Edge) -> range:
        """Lane 0 is in line with the main, which at a terminal runs straight into the yard."""
        if edge.kind is not TrackKind.YARD:
            return range(1, 2)
        return range(0 if self.track.limits[edge.station].terminal else 1, YARD_TRACKS + 1)

    def berth(self, trains: list[TrainSight]) -> None:
        """Give each train in a yard a track of its own, in turn, and keep it there."""
        berths: dict[str, dict[str, int]] = {}
        arrivals = []
        for train in trains:
            for edge in (self.track.edges[name] for name in train.place.edges):
                if edge.kind is TrackKind.YARD:
                    taken = berths.setdefault(edge.id, {})
                    if train.id in self._lanes.get(edge.id, {}):
                        taken[train.id] = self._lanes[edge.id][train.id]
                    else:
                        arrivals.append((edge, train.id))
        for edge, train_id in arrivals:
            taken = berths[edge.id]
            free = range(self.lanes_of(edge).start, len(taken) + 2)
            taken[train_id] = next(lane for lane in free if lane not in taken.values())
        self._lanes = berths

    def train_back_ft(
        self, seen_from: str, train: TrainSight, places_ft: Sequence[float]
    ) -> tuple[float, ...]:
        """For the parts of a train that are at these places; NaN where it is out of view."""
        edges = [self.track.edges[name] for name in train.place.edges]
        if all(self._is_in_front(seen_from, edge) for edge in edges):
            return (0.0,) * len(places_ft)
        lanes = tuple((e.id, self._lanes.get(e.id, {}).get(train.id, 1)) for e in edges)
        return self._backs_ft(seen_from, self.near_main, lanes, tuple(places_ft))

    def _find_backs_ft(
        self,
        seen_from: str,
        near_main: int,
        lanes: tuple[tuple[str, int], ...],
        places_ft: tuple[float, ...],
    ) -> tuple[float, ...]:
        """`near_main` is our own, named here because the answer is kept and changes with it."""
        x_ft, back_ft = np.array(places_ft, dtype=np.float64), np.zeros(len(places_ft))
        # Each edge takes over from its start onward, so whatever overhangs goes with the nearest.
        ways = [(self.track.edges[name], lane) for name, lane in lanes]
        ways.sort(key=lambda way: way[0].from_ft)
        for edge, lane in ways:
            on_it = x_ft >= (-np.inf if edge is ways[0][0] else edge.from_ft)
            back_ft[on_it] = self.offsets_ft(edge, x_ft[on_it], lane)
            if edge.line != seen_from:
                back_ft[on_it] += self._lines_back_ft(seen_from, edge.line, x_ft[on_it])
        return tuple(back_ft.tolist())

    def depot_back_ft(self, station: str) -> float:
        tracks = {None: 0, TrackKind.YARD: YARD_TRACKS}.get(self.track.side_kind(station), 1)
        if station in self.track.doubled and not self.track.limits[station].terminal:
            tracks += 1
        return tracks * TRACK_GAP_FT + 17

    def is_bare(self, line: str, near_ft: float, x_ft: Floats) -> NDArray[np.bool_]:
        """Nothing grows in a river or on a road."""
        bare = np.zeros(len(x_ft), dtype=np.bool_)
        for its_line, middle_ft, half_ft in self._bare:
            if its_line == line and abs(middle_ft - near_ft) < RANGE_FT + half_ft:
                bare |= np.abs(x_ft - middle_ft) < half_ft
        return bare
