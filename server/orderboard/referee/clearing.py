"""Being off the main track for a superior train, or else protected against it."""

from orderboard.protocol import train_events as events
from orderboard.protocol.crew_commands import End
from orderboard.protocol.crew_view import ChoreKind
from orderboard.protocol.seats import Role
from orderboard.protocol.sights import Trouble
from orderboard.protocol.telegraph_events import OrderDelivered
from orderboard.railroad.clock import MINUTE_S, NEVER_S, clock_text
from orderboard.railroad.rulebook import Topic
from orderboard.referee.checks import Checks
from orderboard.referee.flagging import UNFLAGGED_STOP_S
from orderboard.referee.trip import Trip
from orderboard.rights import Threat, Timing
from orderboard.world.telegraph.offices import board_at

checks = Checks("Clearing the main track")

NOT_CLEAR = checks.offence(
    "Being on the main track on a superior train's time, with no flagman out",
    20,
    Role.CONDUCTOR,
    Topic.CLEAR_OR_PROTECT,
    Topic.CLEAR_SUPERIOR_CLASS,
    dangerous=True,
)
HOLDING_MAIN = checks.offence(
    "Holding the main track where an order puts the train in the siding",
    5,
    Role.CONDUCTOR,
    Topic.MEET_ORDER,
    joint=True,
)

_GRACE_S = MINUTE_S
_CREEP_MPH = 8
_LOOK_AGAIN_S = MINUTE_S
_TAKING_SIDING_S = 6 * MINUTE_S


def _deadline_s(trip: Trip, threat: Threat) -> int:
    return threat.clear_by_s + _GRACE_S + trip.allowance_s + max(-trip.watch_error_s, 0)


@checks.train(
    events.EnteredStation, events.LeftStation, events.FouledMain, events.Noted, OrderDelivered
)
def _look_out_for_superiors(trip: Trip, _: object) -> None:
    if trip.train.in_clear:
        return
    behind, ahead = trip.stretch
    station = behind if trip.train.visit else ahead
    threat = trip.rights.must_clear(station, trip.now_s, not trip.train.visit) if station else None
    # News of a train, or a new order, leaves time to act on it.
    soonest_s = trip.now_s + _GRACE_S + trip.allowance_s
    trip.set_alarm("clear", max(_deadline_s(trip, threat), soonest_s) if threat else NEVER_S)


@checks.train_alarm("clear")
def _clear_or_protect(trip: Trip, _: str) -> None:
    train, (behind, ahead) = trip.train, trip.stretch
    station = behind if train.visit else ahead
    if train.in_clear or not station or train.trouble is Trouble.WRECKED:
        return
    threats = trip.rights.worksheet(station, trip.now_s, not train.visit)
    for threat in threats:
        if threat.clear_by_s == trip.now_s:
            _take_the_siding(trip, threat)
        elif _deadline_s(trip, threat) <= trip.now_s and not _is_safe_from(trip, threat):
            _charge(trip, threat)
    if threats:
        trip.set_alarm("clear", max(_deadline_s(trip, threats[0]), trip.now_s + _LOOK_AGAIN_S))


def _is_safe_from(trip: Trip, threat: Threat) -> bool:
    train, (behind, ahead) = trip.train, trip.stretch
    if train.sawing or trip.is_busy_with(ChoreKind.SAW) or _has_stopped_for_us(trip, threat):
        return True
    if _has_yet_to_read_register(trip, threat) or trip.is_against_the_current:
        return True
    if _is_going_to_the_register(trip):
        return True
    if not train.visit and behind:
        schedule = trip.railroad.schedule.get(threat.train.rpartition("No. ")[2])
        if schedule and behind not in schedule.stop_at:
            return True
        # An order may bring it here on that train's time.
        timings = Timing(behind, train.left_s or trip.now_s), Timing(ahead, trip.now_s)
        if trip.rights.may_run(timings).may_leave:
            return True
    if threat.opposing:
        # A train that is backing out of the way has already stopped the one it gives way to.
        return trip.is_flagging_ahead or train.means_to_back
    if trip.flagman(End.REAR):
        return True
    if train.stopped_s is None:
        # One that was held up can do no better than run for the next siding.
        return trip.notes.hindered or train.visit is not None
    stood_s = trip.now_s - max(train.stopped_s, trip.notes.flagman_in_s)
    return stood_s < UNFLAGGED_STOP_S + trip.allowance_s or trip.is_busy_with(ChoreKind.SWITCH)


def _has_yet_to_read_register(trip: Trip, threat: Threat) -> bool:
    """Of a train that does not come our way, only the register here can say whether it has gone."""
    train, railroad = trip.train, trip.railroad
    schedule = railroad.schedule.get(threat.train.rpartition("No. ")[2])
    if train.visit is None or train.register_read is not None or schedule is None:
        return False
    come_by = railroad.route(train.knowledge.origin, train.visit.station)[-2:][0]
    stood_s = 0 if train.stopped_s is None else trip.now_s - train.stopped_s
    return come_by not in schedule.stop_at and stood_s < UNFLAGGED_STOP_S + trip.allowance_s


def _is_going_to_the_register(trip: Trip) -> bool:
    """At a junction, it must come in to learn that the other line's trains have come and gone."""
    train = trip.train
    if train.visit is None or train.visit.station not in trip.railroad.registers:
        return False
    stood_s = 0 if train.stopped_s is None else trip.now_s - train.stopped_s
    return not trip.notes.call.read_register and stood_s < UNFLAGGED_STOP_S + trip.allowance_s


def _has_stopped_for_us(trip: Trip, threat: Threat) -> bool:
    """Once the two crews can see each other, a flag has nothing to add."""
    trains = trip.world.state.trains
    seen = (trains[name] for name in trip.train.in_sight if name in trains)
    return any(
        other.identity.name == threat.train and other.place.motion.mph_at(trip.now_s) < _CREEP_MPH
        for other in seen
    )


def _charge(trip: Trip, threat: Threat) -> None:
    way = "ahead" if threat.opposing else "back"
    by = clock_text(threat.clear_by_s)
    trip.charge(
        NOT_CLEAR,
        f"against {threat.train}",
        f"{trip.name} was still on the main track {trip.where} at {clock_text(trip.now_s)}, "
        f"on the time of {threat.train}, with no flagman out.",
        f"Be in the clear at {threat.station} by {by}, or send a flagman {way} at once.",
        knew=f"{threat.why} {trip.holds}",
    )


def _take_the_siding(trip: Trip, threat: Threat) -> None:
    """An order sets no time for it, but the train must not just sit on the main track."""
    train = trip.train
    if train.visit is None or train.stopped_s is None or not trip.has_room_at(threat.station):
        return
    board = board_at(trip.world, threat.station)
    is_held = board is not None and board.stop and train.clearance is None
    is_occupied = train.chores or train.trouble or any(map(trip.flagman, End))
    since_s = max(train.stopped_s, trip.notes.ordered_s, trip.notes.worked_s)
    if is_held or is_occupied or trip.now_s - since_s < _TAKING_SIDING_S + trip.allowance_s:
        return
    text = f"{trip.name} held the main track at {threat.station} against {threat.train}."
    trip.charge(HOLDING_MAIN, f"siding {threat.train}", text, threat.why)
