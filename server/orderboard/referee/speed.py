"""Speed, and the places at which every train stops."""

import math

from orderboard.protocol import train_events as events
from orderboard.protocol.crew_commands import FULL_BRAKE
from orderboard.protocol.seats import Role
from orderboard.protocol.signal_events import PassedSignal
from orderboard.protocol.signalling import AuthorityKind
from orderboard.protocol.telegraph_events import OrderDelivered
from orderboard.railroad.line import FPS_PER_MPH
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.running import (
    SERVICE_SHARE,
    is_under_yard_speed,
    needs_full_stop,
    permitted_mph,
    tolerated_mph,
)
from orderboard.railroad.sight import sight_ft
from orderboard.railroad.signalling import RESTRICTED_MPH
from orderboard.referee.checks import Checks, Offence
from orderboard.referee.trip import REACTION_S, Trip
from orderboard.world.signals.panels import authorities_of

checks = Checks("Speed")

SPEEDING = checks.offence(
    "Running faster than the book or the card allows",
    5,
    Role.ENGINEMAN,
    Topic.SPEED,
    Topic.SPECIAL_INSTRUCTIONS,
    dangerous=True,
)
OVER_LIMIT = checks.offence(
    "Breaking a posted speed limit",
    5,
    Role.ENGINEMAN,
    Topic.SPECIAL_INSTRUCTIONS,
    Topic.SPEED,
    dangerous=True,
)
OVER_SLOW_ORDER = checks.offence(
    "Breaking a slow order", 10, Role.ENGINEMAN, Topic.SLOW_ORDER, Topic.OBEY_ORDERS, dangerous=True
)
BACKING_DOWN_FAST = checks.offence(
    "Going back for a parted train at more than a walk",
    5,
    Role.ENGINEMAN,
    Topic.PARTED,
    dangerous=True,
)
SAWING_FAST = checks.offence(
    "Sawing by at more than a walk",
    5,
    Role.ENGINEMAN,
    Topic.SAFE_COURSE,
    Topic.SPEED,
    dangerous=True,
)
UNRESTRICTED = checks.offence(
    "Running faster than restricted speed past a signal at Stop",
    10,
    Role.ENGINEMAN,
    Topic.RESTRICTED_SPEED,
    dangerous=True,
)
INTO_YARD_FAST = checks.offence(
    "Coming into a yard unable to stop in half the range of vision",
    5,
    Role.ENGINEMAN,
    Topic.HALF_VISION,
    dangerous=True,
)
NO_FULL_STOP = checks.offence(
    "Not stopping at a railroad crossing or drawbridge",
    15,
    Role.ENGINEMAN,
    Topic.STOP_AT_CROSSING,
    Topic.SPECIAL_INSTRUCTIONS,
    dangerous=True,
)

WALK_MPH = 4
_SAWING_MPH = 6
_STOPS_WITHIN_FT = 1000
_SETTLING_S = 20
"""To come down to the speed of a slower stretch, which no board marks."""


def late_braking_mph(trip: Trip) -> float:
    """What a person's allowance would have taken off the speed."""
    if not trip.allowance_s:
        return 0.0
    return max(SERVICE_SHARE * trip.slowing_fps2(), 0) * trip.allowance_s / FPS_PER_MPH


def top_mph(trip: Trip, start: str, end: str) -> int:
    identity = trip.train.identity
    schedule = trip.railroad.schedule.get(identity.number)
    return permitted_mph(trip.railroad, trip.book, identity.kind, schedule, start, end)


@checks.train(events.Called, events.EnteredStation, events.LeftStation)
def _note_top_speed(trip: Trip, _: object) -> None:
    """In a station, the faster of the stretches on either side."""
    here = trip.train.last_station
    sides = [trip.beyond(here)]
    if trip.train.visit or trip.train.backed_out:
        sides.append(trip.beyond(here, -1))
    speeds = [top_mph(trip, here, side) for side in sides if side]
    trip.notes.top_mph = max(speeds, default=trip.book.speeds.of(trip.train.identity.kind))
    _watch_speed(trip, _SETTLING_S)


@checks.train(OrderDelivered)
def _note_slow_orders(trip: Trip, _: OrderDelivered) -> None:
    trip.notes.slow_orders = trip.rights.slow_orders()
    _watch_speed(trip, trip.stopping_s())


@checks.train(events.EnteredLimit)
def _enter_limit(trip: Trip, event: events.EnteredLimit) -> None:
    zone = event.limit
    if zone not in trip.notes.zones:
        trip.notes.zones.append(zone)
    if event.speed_mph > tolerated_mph(zone.speed_mph) + late_braking_mph(trip):
        _charge_speed(trip, OVER_LIMIT, zone.speed_mph, f"at {zone.name or 'a posted limit'}")
    _watch_speed(trip, REACTION_S)


@checks.train(events.Moved)
def _follow_speed(trip: Trip, event: events.Moved) -> None:
    notes, train = trip.notes, trip.train
    peak_fps = max(abs(event.motion.velocity_fps), abs(event.motion.final_fps))
    is_restricted = notes.zones or notes.slow_orders or train.rear_portion or train.sawing
    if is_restricted or _is_past_stop_signal(trip) or peak_fps > notes.top_mph * FPS_PER_MPH + 2:
        _watch_speed(trip, REACTION_S)


def _is_past_stop_signal(trip: Trip) -> bool:
    held = authorities_of(trip.world, trip.train.id)
    return any(authority.kind is AuthorityKind.PASS and authority.used for authority in held)


@checks.train(PassedSignal)
def _pass_at_restricted_speed(trip: Trip, event: PassedSignal) -> None:
    if event.authorized:
        _watch_speed(trip, REACTION_S)


@checks.train(events.EnteredStation)
def _enter_yard_under_control(trip: Trip, event: events.EnteredStation) -> None:
    railroad, place = trip.railroad, trip.train.place
    if event.backing or not is_under_yard_speed(
        railroad, trip.book, trip.train.identity, event.station
    ):
        return
    line, weather = railroad.station[event.station].line, trip.world.state.weather
    entry_ft = railroad.track.limits[event.station].entry_ft(place.heading)
    half_ft = sight_ft(railroad, weather, line, entry_ft, place.heading) / 2
    most_mph = math.sqrt(2 * max(trip.slowing_fps2(), 0) * half_ft) / FPS_PER_MPH
    is_surprised = trip.now_s < trip.docket.state.fog_s + trip.stopping_s() + trip.allowance_s
    if event.speed_mph > tolerated_mph(most_mph) + late_braking_mph(trip) and not is_surprised:
        _charge_speed(trip, INTO_YARD_FAST, int(most_mph), f"into the yard at {event.station}")


def _limit(trip: Trip) -> tuple[int, Offence, str]:
    """The lowest limit that holds where the train now is."""
    train, notes = trip.train, trip.notes
    limits = [(notes.top_mph, SPEEDING, trip.where)]
    low_ft, high_ft = train.place.extent_ft(trip.now_s)
    notes.zones = [z for z in notes.zones if low_ft <= z.to_ft and high_ft >= z.from_ft]
    for zone in notes.zones:
        limits.append((zone.speed_mph, OVER_LIMIT, f"at {zone.name or 'a posted limit'}"))
    for zone in notes.slow_orders:
        is_inside = low_ft <= zone.to_ft and high_ft >= zone.from_ft
        if is_inside and zone.line == train.place.line(trip.world.track):
            limits.append((zone.speed_mph, OVER_SLOW_ORDER, f"{trip.where}, under a slow order"))
    if _is_past_stop_signal(trip):
        limits.append((RESTRICTED_MPH, UNRESTRICTED, f"{trip.where}, past a signal at Stop"))
    if train.rear_portion and train.place.is_backing:
        limits.append((WALK_MPH, BACKING_DOWN_FAST, "going back for its rear portion"))
    for other in filter(None, map(trip.world.state.trains.get, train.sawing)):
        if trip.gap_ft(other) <= 0:
            limits.append((_SAWING_MPH, SAWING_FAST, "while sawing by"))
    return min(limits, key=lambda limit: limit[0])


def _watch_speed(trip: Trip, grace_s: int) -> None:
    """Look again when the present motion will have been too fast for longer than a reaction."""
    motion = trip.train.place.motion
    if not motion.sign:
        return
    most_fps = tolerated_mph(_limit(trip)[0]) * FPS_PER_MPH
    over_s = trip.now_s if trip.train.sawing else math.inf
    if abs(motion.velocity_at(trip.now_s)) > most_fps:
        over_s = trip.now_s
    elif abs(motion.final_fps) > most_fps and motion.accel_fps2:
        gaining_s = (most_fps - abs(motion.velocity_fps)) / abs(motion.accel_fps2)
        over_s = min(over_s, motion.time_s + gaining_s)
    for zone in trip.notes.slow_orders:
        edge_ft = zone.from_ft if motion.sign > 0 else zone.to_ft
        if (edge_ft - trip.head_ft) * motion.sign > 0:
            over_s = min(over_s, motion.time_at(edge_ft))
    if over_s < math.inf:
        trip.alarm_by("speed", math.ceil(over_s) + grace_s + trip.allowance_s)


@checks.train_alarm("speed")
def _keep_to_the_speed(trip: Trip, _: str) -> None:
    limit_mph, offence, place = _limit(trip)
    motion = trip.train.place.motion
    is_slowing = motion.accel_fps2 * motion.sign < 0 and trip.allowance_s > 0
    is_doing_all_it_can = is_slowing or trip.train.cab.brake == FULL_BRAKE
    if trip.speed_mph > tolerated_mph(limit_mph) and not is_doing_all_it_can:
        _charge_speed(trip, offence, limit_mph, place)
    else:
        _watch_speed(trip, REACTION_S)


def _charge_speed(trip: Trip, offence: Offence, limit_mph: int, place: str) -> None:
    trip.charge(
        offence,
        # A posted limit is not covered by a slip for running too fast on the way to it.
        f"speeding {place}" if offence is OVER_LIMIT else "speeding",
        f"{trip.name} ran at {trip.speed_mph:.0f} mph {place}.",
        f"Keep to {limit_mph} mph there.",
    )


@checks.train(events.PassedLandmark)
def _stop_before_crossing(trip: Trip, event: events.PassedLandmark) -> None:
    mark, stop_ft = event.landmark, trip.train.last_stop_ft
    if not needs_full_stop(trip.book, mark) or trip.train.place.is_backing:
        return
    if stop_ft is not None and abs(mark.x_ft - stop_ft) <= _STOPS_WITHIN_FT + mark.length_ft / 2:
        return
    name = mark.name or f"the {mark.kind.replace('-', ' ')}"
    slip = trip.slip(
        NO_FULL_STOP,
        f"full stop {mark.x_ft}",
        f"{trip.name} ran over {name} at {event.speed_mph:.0f} mph without stopping.",
        "Come to a full stop just short of it, and go on when the way is clear.",
    )
    trip.owe("full stop", 0, slip)


@checks.train(events.Stopped)
def _stand_still(trip: Trip, _: events.Stopped) -> None:
    trip.done("full stop")
    trip.forgive("speeding")
