"""Where the card puts two opposing trains in one siding for a third, each keeps to its own half."""

from orderboard.crews.train.outlook import Outlook
from orderboard.protocol.crew_commands import End
from orderboard.protocol.sights import TrainSight
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.timetable import Schedule
from orderboard.railroad.track import CLEARANCE_FT, TrackKind

_SPARE_FT = 100


def _middle_ft(outlook: Outlook) -> float:
    return (outlook.entry_ft + outlook.exit_ft) / 2


def _fits_half(outlook: Outlook, length_ft: int) -> bool:
    return length_ft + _SPARE_FT <= outlook.track.room_ft(outlook.station) / 2


def _higher_trains(railroad: Railroad, schedule: Schedule, station: str) -> set[str]:
    company = (found.schedule for found in railroad.company(schedule, station))
    return {other.number for other in company if other.train_class < schedule.train_class}


def _sharers(outlook: Outlook) -> list[str]:
    """The numbers of the opposing trains that the card has clear here for a train that we do."""
    railroad, station = outlook.railroad, outlook.station
    ours = railroad.schedule.get(outlook.train.identity.number)
    if ours is None or station not in ours.stop_at:
        return []
    higher = _higher_trains(railroad, ours, station)
    company = (found.schedule for found in railroad.company(ours, station))
    return [
        other.number
        for other in company
        if other.heading is not ours.heading and higher & _higher_trains(railroad, other, station)
    ]


def is_shared(outlook: Outlook) -> bool:
    station = outlook.station
    return (
        bool(_sharers(outlook))
        and outlook.track.side_kind(station) is TrackKind.SIDING
        and station not in outlook.track.doubled
        and not outlook.railroad.signalling.at_station.get(station)
        and _fits_half(outlook, outlook.length_ft)
    )


def mark_ft(outlook: Outlook) -> float:
    """Where the head of our train stops: just in the clear, since it may have to back out."""
    in_ft = outlook.length_ft + CLEARANCE_FT + _SPARE_FT // 2
    just_clear_ft = outlook.entry_ft + outlook.heading * in_ft
    if outlook.on_side and outlook.ahead_ft(just_clear_ft) < 0:
        return outlook.head_ft if outlook.stopped else _middle_ft(outlook)
    return just_clear_ft


def has_left_us_half(outlook: Outlook, other: TrainSight) -> bool:
    """Whether an opposing train that is taking the siding means to share it with us."""
    return (
        is_shared(outlook)
        and other.identity.number in _sharers(outlook)
        and _fits_half(outlook, other.place.length_ft)
        and (other.place.head_ft(outlook.now_s) - _middle_ft(outlook)) * outlook.heading > 0
    )


def to_back_away_from(outlook: Outlook) -> TrainSight | None:
    """The train that faces us in the siding, unless it has begun to back out first."""
    if not outlook.on_side or not is_shared(outlook):
        return None
    scene = outlook.view.scene
    for other in scene.trains:
        place = other.place
        is_ahead = outlook.ahead_ft(place.head_ft(outlook.now_s)) > 0
        is_facing = place.heading != outlook.heading and is_ahead
        if not is_facing or outlook.limits.side_track not in place.edges or outlook.train.sawing:
            continue
        they_have_begun = other.backing or any(flag.train == other.id for flag in scene.flags)
        we_have_begun = outlook.is_escorted(End.REAR)
        if not they_have_begun or (we_have_begun and outlook.train.id < other.id):
            return other
    return None
