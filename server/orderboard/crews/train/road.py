"""What every crew knows of the road by heart, worked out once."""

from msgspec import Struct

from orderboard.railroad.line import Curve, Landmark, SpeedLimit
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Rulebook

_OVERLAP_FT = 9000
"""A leg takes in what lies this far beyond its depots: a train is long, and must look ahead."""


class Leg(Struct, frozen=True):
    """What lies on and about the way between two neighbouring stations, in running order."""

    limits: tuple[SpeedLimit, ...]
    curves: tuple[Curve, ...]
    landmarks: tuple[Landmark, ...]
    descent_percent: float
    """The steepest, as a negative climb."""


class Road:
    def __init__(self, railroad: Railroad, book: Rulebook) -> None:
        self.railroad = railroad
        self.book = book
        self.legs_s: dict[tuple[object, ...], int] = {}
        """Running times already reckoned."""
        self._legs: dict[tuple[str, str, str], Leg] = {}
        self._descents: dict[tuple[str, str], float] = {}

    def descent_percent(self, start: str, end: str) -> float:
        if (start, end) not in self._descents:
            railroad = self.railroad
            ends_ft = railroad.station[start].x_ft, railroad.station[end].x_ft
            grades = railroad.grade_index.between(railroad.stretch(start, end).line, *ends_ft)
            heading = railroad.heading(start, end)
            self._descents[start, end] = min([0.0, *(g.percent * heading for g in grades)])
        return self._descents[start, end]

    def leg(self, start: str, end: str, beyond: str) -> Leg:
        """`beyond` is the station after `end`, or empty: it says which line we go on by."""
        if (start, end, beyond) not in self._legs:
            self._legs[start, end, beyond] = self._survey(start, end, beyond)
        return self._legs[start, end, beyond]

    def _survey(self, start: str, end: str, beyond: str) -> Leg:
        railroad = self.railroad
        heading = railroad.heading(start, end)
        start_ft, end_ft = railroad.station[start].x_ft, railroad.station[end].x_ft
        line = railroad.stretch(start, end).line
        behind_ft, ahead_ft = start_ft - heading * _OVERLAP_FT, end_ft + heading * _OVERLAP_FT
        spans = [
            (railroad.station[start].line, behind_ft, start_ft),
            (line, start_ft, end_ft),
            (railroad.stretch(end, beyond).line if beyond else line, end_ft, ahead_ft),
        ]

        def is_on_the_way(on_line: str, from_ft: int, to_ft: int) -> bool:
            return any(
                on_line == name
                and from_ft <= max(one_ft, other_ft)
                and to_ft >= min(one_ft, other_ft)
                for name, one_ft, other_ft in spans
            )

        landmarks = [m for m in railroad.landmarks if is_on_the_way(m.line, m.x_ft, m.x_ft)]
        return Leg(
            tuple(z for z in railroad.speed_limits if is_on_the_way(z.line, z.from_ft, z.to_ft)),
            tuple(z for z in railroad.curves if is_on_the_way(z.line, z.from_ft, z.to_ft)),
            tuple(sorted(landmarks, key=lambda mark: mark.x_ft * heading)),
            self.descent_percent(start, end),
        )
