"""From a course and its clear way to a setting of the assist: how fast, and slowing for what."""

import math
from collections.abc import Iterator
from itertools import pairwise

from msgspec import Struct

from orderboard.crews.train import reckoning, signals
from orderboard.crews.train.course import Course
from orderboard.crews.train.outlook import Outlook
from orderboard.crews.train.way import Way
from orderboard.protocol.crew_commands import Drive
from orderboard.protocol.signalling import AuthorityKind
from orderboard.railroad import signalling
from orderboard.railroad.clock import MINUTE_S, NEVER_S
from orderboard.railroad.equipment import drag_fps2
from orderboard.railroad.line import FPS_PER_MPH, MILE_FT
from orderboard.railroad.running import SERVICE_SHARE, SWITCH_MPH
from orderboard.railroad.scenario import Blunder
from orderboard.railroad.signals import Meaning
from orderboard.railroad.track import TrackKind

RESTRICTED_MPH = 10
_BACKING_MPH = 6
_SAWING_MPH = 4
_WARY_S = 20 * MINUTE_S
_AFTER_FLAG_FT = 4000
_STATION_APPROACH_FT = 3000
_FOLLOWS_AT_FT = 1800
_FOLLOWING_LOOK_S = 20
_BACKING_LOOK_S = 45
_ONCOMING_LOOK_S = 6
_MARK_SLACK_FT = 30
_PACE_CHECK_FT = 2 * MILE_FT
_SLOWEST_PACE_MPH = 5
_OVERSPEED = 1.7


class Driving(Struct):
    drive: Drive
    limit: str
    """What sets the speed, if it is anything but the book."""
    wake_s: int
    wake_ft: float | None


class _Zone(Struct):
    """From where the engine enters it to where the engine is when the last car leaves."""

    from_ft: float
    to_ft: float
    speed_mph: int
    name: str


def must_stop_for_torpedo(outlook: Outlook) -> bool:
    bang = outlook.view.bang
    if bang is None or bang.stopped_since:
        return False
    return bang.count != 2 or outlook.book.flagging.two_torpedoes_mean is Meaning.STOP


def set_the_assist(outlook: Outlook, course: Course, way: Way) -> Driving:
    hold_mph, limit, wake_s = _top_speed(outlook, course, way)
    if course.backward:
        drive = Drive(min(hold_mph, _BACKING_MPH), round(way.stop_ft), 0, True)
        return Driving(drive, limit, min(wake_s, outlook.now_s + _BACKING_LOOK_S), None)

    zones = _zones(outlook, course, way)
    alarms_ft = []
    for zone in zones:
        if outlook.ahead_ft(zone.from_ft) <= 0 < outlook.ahead_ft(zone.to_ft):
            alarms_ft.append(zone.to_ft)
            if zone.speed_mph < hold_mph:
                hold_mph, limit = zone.speed_mph, zone.name
    if course.arrive_s is not None:
        hold_mph = min(hold_mph, _pace_mph(outlook, course, zones, hold_mph))
        alarms_ft.append(_next_pace_check_ft(outlook, course))

    # Of the stop and the slow places ahead, aim at the one whose braking must begin first.
    braking = outlook.view.consist.brake_fps2 + drag_fps2(outlook.leg.descent_percent)
    service_fps2 = max(SERVICE_SHARE * braking, 0.03)
    mark_ft, mark_mph = way.stop_ft, 0
    for zone in zones:
        distance_ft = outlook.ahead_ft(zone.from_ft)
        slack_ft = ((zone.speed_mph * FPS_PER_MPH) ** 2 - (mark_mph * FPS_PER_MPH) ** 2) / 2
        if distance_ft > 0 and zone.speed_mph < hold_mph:
            alarms_ft.append(zone.from_ft)
            if distance_ft + slack_ft / service_fps2 < outlook.ahead_ft(mark_ft):
                mark_ft, mark_mph = zone.from_ft, zone.speed_mph
    wake_ft = min(alarms_ft, key=outlook.ahead_ft, default=None)
    drive = Drive(hold_mph, round(mark_ft), mark_mph)
    if way.shifting and _will_still_do(outlook, drive):
        drive = outlook.view.cab.drive or drive
    return Driving(drive, limit, wake_s, wake_ft)


def _will_still_do(outlook: Outlook, wanted: Drive) -> bool:
    """A mark that follows a moving train is set afresh only when the old one is well out."""
    old = outlook.view.cab.drive
    if old is None or old.mark_ft is None or wanted.mark_ft is None or outlook.stopped:
        return False
    is_alike = (old.speed_mph, old.mark_mph, old.backward) == (
        wanted.speed_mph,
        wanted.mark_mph,
        False,
    )
    old_ft, wanted_ft = outlook.ahead_ft(old.mark_ft), outlook.ahead_ft(wanted.mark_ft)
    return is_alike and 0.7 * wanted_ft - _MARK_SLACK_FT <= old_ft <= wanted_ft + _MARK_SLACK_FT


def _top_speed(outlook: Outlook, course: Course, way: Way) -> tuple[int, str, int]:
    speeds = [(course.top_mph, "")]
    allowed_mph = reckoning.top_mph(outlook, *outlook.ends)
    if outlook.lapse is Blunder.OVERSPEED:
        allowed_mph = round(allowed_mph * _OVERSPEED)
    speeds.append((allowed_mph, ""))
    wake_s = NEVER_S
    if outlook.train.sawing:
        speeds.append((_SAWING_MPH, "sawing by"))
    sign = outlook.train.place.motion.sign
    scene = outlook.view.scene
    motions = [other.place.motion for other in scene.trains] + [f.motion for f in scene.flags]
    if sign and any(motion.sign == -sign for motion in motions):
        wake_s = outlook.now_s + _ONCOMING_LOOK_S
    if way.blocker is not None and way.blocker.stopped_s is None:
        wake_s = min(wake_s, outlook.now_s + _FOLLOWING_LOOK_S)
        if way.blocker_ft < _FOLLOWS_AT_FT and not way.danger:
            leader_mph = way.blocker.place.motion.mph_at(outlook.now_s)
            speeds.append((max(int(leader_mph) - 1, 3), f"behind {way.blocker.identity.name}"))
    speed_mph, limit = min(speeds)
    return speed_mph, limit, wake_s


def _zones(outlook: Outlook, course: Course, way: Way) -> list[_Zone]:
    heading, length_ft, leg = outlook.heading, outlook.length_ft, outlook.leg
    zones = []

    def add(one_ft: float, other_ft: float, speed_mph: int, name: str, whole: bool = True) -> None:
        near_ft, far_ft = (
            (one_ft, other_ft) if (other_ft - one_ft) * heading > 0 else (other_ft, one_ft)
        )
        far_ft += heading * length_ft * whole
        if outlook.ahead_ft(far_ft) > 0:
            zones.append(_Zone(near_ft, far_ft, speed_mph, name))

    if not outlook.at_last and outlook.lapse is not Blunder.OVERSPEED:
        onward_mph = reckoning.top_mph(outlook, outlook.station, outlook.route[outlook.index + 1])
        add(outlook.entry_ft, outlook.exit_ft, onward_mph, "", whole=False)
    for limit in leg.limits:
        add(limit.from_ft, limit.to_ft, limit.speed_mph, limit.name)
    for slow in outlook.rights.slow_orders():
        add(slow.from_ft, slow.to_ft, slow.speed_mph, "a slow order")
    for switch in way.turnouts:
        add(switch.x_ft, switch.x_ft + heading, SWITCH_MPH, f"the {switch.id}")
    for edge in map(outlook.track.edges.__getitem__, outlook.train.place.edges):
        if edge.kind is not TrackKind.MAIN:
            add(edge.from_ft, edge.to_ft, SWITCH_MPH, f"the {edge.kind}")
    if outlook.limits.terminal and outlook.at_last:
        add(outlook.entry_ft, outlook.exit_ft, SWITCH_MPH, "the yard")
    for from_ft, feet, speed_mph, name in _warnings(outlook):
        add(from_ft - heading, from_ft + heading * feet, speed_mph, name, whole=False)

    followed_s = outlook.train.followed_s
    is_wary = course.escort or (followed_s is not None and outlook.now_s - followed_s < _WARY_S)
    is_wary = is_wary or signals.held(outlook, AuthorityKind.FOLLOW) is not None
    for curve in leg.curves:
        by_station = min(abs(end_ft - outlook.entry_ft) for end_ft in (curve.from_ft, curve.to_ft))
        covers_it = curve.from_ft <= outlook.entry_ft <= curve.to_ft
        if is_wary or covers_it or by_station < _STATION_APPROACH_FT:
            climb_percent = leg.descent_percent
            speed_mph = reckoning.sight_mph(outlook.view.consist, curve.sight_ft, climb_percent)
            near_ft = (curve.from_ft if heading > 0 else curve.to_ft) - heading * curve.sight_ft
            far_ft = curve.to_ft if heading > 0 else curve.from_ft
            add(near_ft, far_ft, speed_mph, "a blind curve", whole=False)
    return zones


def _warnings(outlook: Outlook) -> Iterator[tuple[float, int, int, str]]:
    """Each as where it begins, how far it holds, the speed, and its name."""
    train = outlook.train
    for authority in outlook.view.authorities:
        if authority.kind is AuthorityKind.PASS:
            passed = outlook.railroad.signalling.signals[authority.subject]
            feet = abs(passed.ends_ft - passed.x_ft)
            yield passed.x_ft, feet, signalling.RESTRICTED_MPH, "restricted speed"
    if yard_mph := reckoning.yard_mph(outlook):
        yield outlook.entry_ft, abs(outlook.exit_ft - outlook.entry_ft), yard_mph, "yard limits"
    if bang := outlook.view.bang:
        # From a mile back too, for a train that has backed over them.
        yield bang.x_ft - outlook.heading * MILE_FT, 2 * MILE_FT, RESTRICTED_MPH, "torpedoes"
    asked = outlook.last_given(Meaning.SLOW, by_engine=False)
    if asked and asked.x_ft is not None and asked.time_s >= train.started_s:
        slow_mph = max(reckoning.top_mph(outlook, *outlook.ends) // 3, _SAWING_MPH)
        yield asked.x_ft, MILE_FT // 2, slow_mph, "the conductor's signal"
    was_flagged = train.flagged_s is not None and outlook.now_s - train.flagged_s < _WARY_S
    has_stopped_since = outlook.stopped or train.started_s >= (train.flagged_s or 0)
    if was_flagged and has_stopped_since and train.last_stop_ft is not None:
        yield train.last_stop_ft, _AFTER_FLAG_FT, RESTRICTED_MPH, "a flagman's warning"


def _pace_mph(outlook: Outlook, course: Course, zones: list[_Zone], top_mph: int) -> int:
    """The easy speed that brings us to the depot on the card's time, and never before it."""
    assert course.arrive_s is not None
    depot_ft = outlook.railroad.station[outlook.station].x_ft
    distance_ft = min(outlook.ahead_ft(depot_ft), outlook.ahead_ft(course.mark_ft))
    left_s = course.arrive_s + 10 - outlook.watch_s
    if left_s <= 0:
        return top_mph
    slow = []
    for zone in zones:
        from_ft = max(outlook.ahead_ft(zone.from_ft), 0)
        to_ft = min(outlook.ahead_ft(zone.to_ft), distance_ft)
        if to_ft > from_ft:
            slow.append((from_ft, to_ft, zone.speed_mph))
    breaks_ft = sorted({0.0, distance_ft, *(end for zone in slow for end in zone[:2])})
    pieces = [
        (far_ft - near_ft, min([top_mph, *(mph for a, b, mph in slow if a <= near_ft < b)]))
        for near_ft, far_ft in pairwise(breaks_ft)
    ]
    # Far out, round up and lose the time later; close in, round down so as never to be early.
    is_close = distance_ft < _PACE_CHECK_FT
    for speed_mph in range(top_mph, _SLOWEST_PACE_MPH - 1, -1):
        takes_s = sum(feet / (min(mph, speed_mph) * FPS_PER_MPH) for feet, mph in pieces)
        if takes_s >= left_s:
            return speed_mph if is_close else min(speed_mph + 1, top_mph)
    return max(math.floor(distance_ft / left_s / FPS_PER_MPH), 2 if is_close else _SLOWEST_PACE_MPH)


def _next_pace_check_ft(outlook: Outlook, course: Course) -> float:
    depot_ft = outlook.railroad.station[outlook.station].x_ft
    checks = math.ceil(outlook.ahead_ft(depot_ft) / _PACE_CHECK_FT) - 1
    return depot_ft - outlook.heading * max(checks, 0) * _PACE_CHECK_FT
