"""How long a train takes over its route, and where it can get off the main track."""

from itertools import pairwise
from operator import or_

from msgspec import Struct
from msgspec.structs import replace

from orderboard.railroad.equipment import Consist, TrainKind
from orderboard.railroad.line import FPS_PER_MPH
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Rulebook
from orderboard.railroad.running import START_AND_STOP_S, permitted_mph, running_s
from orderboard.railroad.timetable import Schedule
from orderboard.railroad.track import TrackKind
from orderboard.railroad.work import WATER_S

_REGISTER_S = START_AND_STOP_S + 60
_CAR_FT = 40
_SLOWER_THAN_TOP = 1.08


class Pace(Struct, frozen=True):
    """Each tuple has an entry for every station of the route."""

    route: tuple[str, ...]
    index: dict[str, int]
    running_s: tuple[int, ...]
    """From the first station, without stopping."""
    dwell_s: tuple[int, ...]
    """The usual loss for water and registering."""
    fits: tuple[bool, ...]
    """It can clear the main track there."""
    is_yard: tuple[bool, ...]
    is_double: tuple[bool, ...]
    """The stretch beyond it is double track, or for some other reason needs no meets."""
    is_exempt: tuple[bool, ...]
    """On that stretch, signals or a subdivision do all that orders would."""
    two_mains: tuple[bool, ...]
    """Opposing trains go by each other there with neither in a siding."""


def extra_pace(
    railroad: Railroad, book: Rulebook, route: tuple[str, ...], kind: TrainKind, consist: Consist
) -> Pace:
    legs_s = [
        running_s(railroad, book, consist, book.speeds.of(kind), *ends) for ends in pairwise(route)
    ]
    return _pace(railroad, route, legs_s, consist.length_ft, (TrackKind.SIDING, TrackKind.YARD))


def regular_pace(
    railroad: Railroad, book: Rulebook, schedule: Schedule, route: tuple[str, ...], length_ft: int
) -> Pace:
    """Its best when late. The card is taken to be possible, and so are its meets at spurs."""
    legs_s = []
    for start, end in pairwise(route):
        top_mph = permitted_mph(railroad, book, schedule.kind, schedule, start, end)
        distance_ft = abs(railroad.station[end].x_ft - railroad.station[start].x_ft)
        best_s = distance_ft / (top_mph * FPS_PER_MPH) * _SLOWER_THAN_TOP + START_AND_STOP_S
        card_s = schedule.stop_at[end].due_s - schedule.stop_at[start].leave_s
        legs_s.append(min(int(best_s), card_s))
    pace = _pace(railroad, route, legs_s, length_ft, tuple(TrackKind))
    return replace(pace, dwell_s=(0,) * len(route))


def usual_length_ft(schedule: Schedule) -> int:
    """For a regular train that is not made up yet."""
    cars = schedule.makeup.cars or (3 if schedule.kind is TrainKind.PASSENGER else 18)
    return (cars + 2) * _CAR_FT


def _pace(
    railroad: Railroad,
    route: tuple[str, ...],
    legs_s: list[int],
    length_ft: int,
    refuges: tuple[TrackKind, ...],
) -> Pace:
    track, total_s = railroad.track, [0]
    for leg_s in legs_s:
        total_s.append(total_s[-1] + leg_s)
    # It takes water at about every other tank.
    dwell_s = [
        _REGISTER_S * (name in railroad.registers)
        + (WATER_S + START_AND_STOP_S) // 2 * railroad.station[name].water
        for name in route
    ]
    fits = [track.side_kind(name) in refuges and track.room_ft(name) >= length_ft for name in route]
    double = [railroad.stretch(*ends).double for ends in pairwise(route)]
    exempt = [railroad.signalling.is_exempt(*ends) for ends in pairwise(route)]
    return Pace(
        route=route,
        index={name: index for index, name in enumerate(route)},
        running_s=tuple(total_s),
        dwell_s=(0, *dwell_s[1:]),
        fits=tuple(fits),
        is_yard=tuple(
            fit and name in railroad.yards for name, fit in zip(route, fits, strict=True)
        ),
        is_double=(*map(or_, double, exempt), False),
        is_exempt=(*exempt, False),
        two_mains=tuple(name in track.doubled for name in route),
    )
