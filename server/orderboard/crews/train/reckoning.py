"""A crew's sums: how long to the next place where it can clear, and whether the rules allow it."""

import math
from collections.abc import Iterator

from msgspec import Struct

from orderboard.crews.train.outlook import Outlook
from orderboard.protocol.crew_view import ChoreKind
from orderboard.protocol.sights import LinesideKind
from orderboard.railroad import work
from orderboard.railroad.clock import MINUTE_S
from orderboard.railroad.equipment import Consist, TrainKind, drag_fps2
from orderboard.railroad.line import FPS_PER_MPH, MILE_FT
from orderboard.railroad.running import (
    SPUR_S,
    START_AND_STOP_S,
    is_under_yard_speed,
    permitted_mph,
    running_s,
)
from orderboard.railroad.sight import sight_ft
from orderboard.railroad.timetable import StopMark
from orderboard.railroad.track import TrackKind
from orderboard.rights.knowledge import Answer, Timing

_MARGIN_S = 2 * MINUTE_S
_MARGIN_SHARE = 1.05
_LEAN_MARGIN_S = 15
"""A regular train trusts its card, which may allow no more than this."""
_UNDER_WAY_S = 75
"""Taken off the margin once moving, so that a train which has set out does not stop again."""
_SHORT_HOP_FT = 2 * MILE_FT
_ANY_MPH = 100
_SIDING_FPS = 12
_WATER_RESERVE_FT = 3 * MILE_FT


class Onward(Struct, frozen=True):
    """The answer to "may we go on from this station?", if we were to leave at `leave_s`."""

    answer: Answer
    leave_s: int
    to: str = ""


def sight_mph(consist: Consist, seen_ft: float, climb_percent: float) -> int:
    """The speed from which a train can stop, with something to spare, in what can be seen."""
    slowing_fps2 = max(consist.brake_fps2 + drag_fps2(climb_percent), 0.05)
    return max(int(math.sqrt(2 * slowing_fps2 * seen_ft * 0.7) / FPS_PER_MPH), 4)


def top_mph(outlook: Outlook, start: str, end: str) -> int:
    """What the book, the card and the weather allow between two stations."""
    railroad, identity = outlook.railroad, outlook.train.identity
    schedule = railroad.schedule.get(identity.number)
    allowed_mph = permitted_mph(railroad, outlook.book, identity.kind, schedule, start, end)
    descent_percent = outlook.road.descent_percent(start, end)
    seen_mph = sight_mph(outlook.view.consist, outlook.view.scene.sight_ft, descent_percent)
    return min(allowed_mph, seen_mph)


def yard_mph(outlook: Outlook) -> int | None:
    """Where the book has us able to stop in half of what we can see within the yard ahead."""
    railroad, station = outlook.railroad, outlook.station
    if not is_under_yard_speed(railroad, outlook.book, outlook.train.identity, station):
        return None
    line, weather = railroad.station[station].line, outlook.view.scene.weather
    seen_ft = sight_ft(railroad, weather, line, outlook.entry_ft, outlook.heading)
    return sight_mph(outlook.view.consist, seen_ft / 2, outlook.leg.descent_percent)


def leg_s(outlook: Outlook, start: str, end: str) -> int:
    consist, road = outlook.view.consist, outlook.road
    speed_mph = top_mph(outlook, start, end)
    key = (start, end, speed_mph, consist.weight_lb, consist.length_ft, consist.engine is None)
    if key not in road.legs_s:
        road.legs_s[key] = running_s(road.railroad, road.book, consist, speed_mph, start, end)
    return road.legs_s[key]


def clearing_s(outlook: Outlook, station: str) -> int:
    """From stopping at a station's switch to being in the clear."""
    if outlook.track.side_kind(station) is TrackKind.SPUR:
        return SPUR_S
    lining_s = 0 if outlook.track.limits[station].terminal else 45
    return lining_s + outlook.length_ft // _SIDING_FPS


def fits(outlook: Outlook, station: str) -> bool:
    return outlook.track.room_ft(station) >= outlook.length_ft


def is_refuge(outlook: Outlook, station: str) -> bool:
    return fits(outlook, station) and outlook.track.side_kind(station) is not TrackKind.SPUR


def arrival_s(outlook: Outlook) -> int:
    """By our watch, the soonest that we can be at the station."""
    if outlook.inside or outlook.index == 0:
        return outlook.watch_s
    before = outlook.route[outlook.index - 1]
    stations = outlook.railroad.station
    depot_ft = stations[outlook.station].x_ft
    share = outlook.ahead_ft(depot_ft) / abs(depot_ft - stations[before].x_ft)
    return outlook.watch_s + round(leg_s(outlook, before, outlook.station) * max(share, 0))


def needs_water(outlook: Outlook) -> bool:
    """Here, if there is a tank and what we have would not see us safely to the next."""
    if outlook.at_last or not work.has_water(outlook.railroad, outlook.station):
        return False
    engine = outlook.view.consist.engine
    if engine is None or outlook.train.water_gal > 0.95 * engine.water_gal:
        return False
    later = outlook.route[outlook.index + 1 :]
    tank = next(name for name in later if work.has_water(outlook.railroad, name))
    tank_ft = outlook.railroad.station[tank].x_ft
    return outlook.train.range_ft < outlook.ahead_ft(tank_ft) + _WATER_RESERVE_FT


def stops_for_passengers(outlook: Outlook, station: str) -> bool:
    identity = outlook.train.identity
    schedule = outlook.railroad.schedule.get(identity.number)
    stop = schedule.stop_at.get(station) if schedule else None
    if stop is None:
        return False
    is_plain_stop = stop.mark is StopMark.PLAIN and stop.printed
    return stop.mark is StopMark.STOP or (is_plain_stop and work.carries_passengers(identity.kind))


def is_flagged_for_passengers(outlook: Outlook, x_ft: float) -> bool:
    return any(
        thing.kind is LinesideKind.FLAG_STOP and thing.x_ft == x_ft
        for thing in outlook.view.scene.lineside
    )


def work_s(outlook: Outlook) -> int:
    """What is left to do at the station."""
    moves = sum(move.station == outlook.station for move in outlook.view.switch_list)
    needs_s = moves * work.CAR_MOVE_S + needs_water(outlook) * work.WATER_S
    chores = [chore for chore in outlook.train.chores if chore.kind is not ChoreKind.SWITCH]
    if chores:
        needs_s = max(needs_s, max(chore.done_s for chore in chores) - outlook.now_s)
    return needs_s


def own_times(outlook: Outlook, station: str, time_s: int) -> tuple[int | None, int] | None:
    """Arriving and leaving. A section cannot see the one ahead, so it keeps off by time."""
    times, identity = outlook.rights.own_stop(station, time_s), outlook.train.identity
    if times is None or identity.section < 2:
        return times
    is_passenger = identity.kind is TrainKind.PASSENGER
    spacing_min = outlook.book.passenger_spacing_min if is_passenger else outlook.book.spacing_min
    behind_s = (identity.section - 1) * spacing_min * MINUTE_S
    return times[0] and times[0] + behind_s, times[1] + behind_s


def own_leave_s(outlook: Outlook, station: str, time_s: int) -> int:
    times = own_times(outlook, station, time_s)
    return max(time_s, times[1]) if times else time_s


def onward(outlook: Outlook) -> Onward:
    """Find a station ahead that the rules let us run to, trying the next refuge first."""
    leave_s = own_leave_s(outlook, outlook.station, arrival_s(outlook) + work_s(outlook))
    refusal = None
    for index in _targets(outlook, leave_s):
        for lean in (False, True) if not outlook.train.identity.is_extra else (False,):
            answer = outlook.rights.may_run(_timings(outlook, leave_s, index, lean))
            if answer.may_leave:
                return Onward(answer, leave_s, outlook.route[index])
        refusal = answer
    assert refusal is not None
    return Onward(refusal, leave_s)


def _targets(outlook: Outlook, leave_s: int) -> Iterator[int]:
    """The places in the route at which a run from here could end, furthest first."""
    rights, route = outlook.rights, outlook.route
    ahead = range(outlook.index + 1, len(route))
    refuge = next((index for index in ahead if is_refuge(outlook, route[index])), ahead[-1])
    yield refuge
    limit = rights.limit(outlook.station, leave_s) if refuge > ahead[0] else ""
    for index in range(refuge - 1, outlook.index, -1):
        name = route[index]
        can_stand = name == limit or rights.must_clear(name, leave_s) is None
        if can_stand or _can_meet_at(outlook, name, leave_s):
            yield index


def _can_meet_at(outlook: Outlook, station: str, time_s: int) -> bool:
    """An order may put a meet anywhere. The card's is kept only if we can get out of the way."""
    awaited = outlook.rights.awaited(station, time_s)
    if not awaited or fits(outlook, station):
        return bool(awaited)
    threats = outlook.rights.worksheet(station, time_s)
    return not any(threat.train in awaited and threat.due_s is not None for threat in threats)


def _timings(outlook: Outlook, leave_s: int, last: int, lean: bool) -> list[Timing]:
    route = outlook.route
    timings = [Timing(outlook.station, leave_s)]
    time_s = leave_s + START_AND_STOP_S
    if outlook.on_side:
        time_s += clearing_s(outlook, outlook.station) // 2
    for index in range(outlook.index + 1, last + 1):
        name = route[index]
        time_s += round(leg_s(outlook, route[index - 1], name) * (1 if lean else _MARGIN_SHARE))
        if index < last:
            time_s = own_leave_s(outlook, name, time_s + _pause_s(outlook, name))
            timings.append(Timing(name, time_s))
    time_s += clearing_s(outlook, route[last]) + (_LEAN_MARGIN_S if lean else _MARGIN_S)
    if not outlook.stopped and outlook.inside:
        time_s -= _UNDER_WAY_S
    return [*timings, Timing(route[last], max(time_s, timings[-1].time_s))]


def _pause_s(outlook: Outlook, station: str) -> int:
    """What a station that we cannot clear at will cost us on the way."""
    moves = sum(move.station == station for move in outlook.view.switch_list)
    if moves or stops_for_passengers(outlook, station):
        return START_AND_STOP_S + work.DWELL_S + moves * work.CAR_MOVE_S
    return 0


def short_hop_mph(outlook: Outlook, ahead: str) -> int:
    """With the next station this close, a brisk start would bring us in before our time there."""
    distance_ft = outlook.ahead_ft(outlook.railroad.station[ahead].x_ft)
    times = own_times(outlook, ahead, outlook.watch_s) if distance_ft < _SHORT_HOP_FT else None
    if times is None or times[0] is None or times[0] <= outlook.watch_s:
        return _ANY_MPH
    threat = outlook.rights.must_clear(ahead, outlook.watch_s)
    if threat is not None and threat.clear_by_s < times[1] + 12 * MINUTE_S:
        return _ANY_MPH
    return max(math.ceil(distance_ft / (times[0] - outlook.watch_s) / FPS_PER_MPH), 4)
