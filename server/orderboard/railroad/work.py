"""How long the work about a train takes, and where it can be done."""

from orderboard.railroad.clock import MINUTE_S
from orderboard.railroad.equipment import Consist, TrainKind
from orderboard.railroad.line import MILE_FT
from orderboard.railroad.railroad import Railroad

DWELL_S = 35
WATER_S = 2 * MINUTE_S
CAR_MOVE_S = 3 * MINUTE_S
CLEAR_WRECK_S = 60 * MINUTE_S

COUPLING_REACH_FT = 15
SAW_REACH_FT = 700
"""How near two trains must stand to saw by."""
WRECK_REACH_FT = 2 * MILE_FT
"""Trains may be queued before a wreck, so the gang works from this far off."""

_SAW_GROUND_FT = MILE_FT


def carries_passengers(kind: TrainKind) -> bool:
    return kind in (TrainKind.PASSENGER, TrainKind.MIXED)


def has_water(railroad: Railroad, station: str) -> bool:
    return railroad.station[station].water or station in railroad.yards


def saw_s(one: Consist, other: Consist) -> int:
    return 10 * MINUTE_S + 20 * (len(one.cars) + len(other.cars))


def can_saw(railroad: Railroad, route: tuple[str, ...], x_ft: float) -> bool:
    """Whether there is a side track near enough to shuffle cuts of cars through."""
    for station in route:
        limits = railroad.track.limits[station]
        is_near = limits.from_ft - _SAW_GROUND_FT <= x_ft <= limits.to_ft + _SAW_GROUND_FT
        if limits.side_track and is_near:
            return True
    return False
