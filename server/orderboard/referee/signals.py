"""A crew under signals: stopping for them, keeping to its limits, and holding a subdivision."""

from orderboard.protocol import signal_events as events
from orderboard.protocol import train_events
from orderboard.protocol.seats import Role
from orderboard.protocol.sights import Trouble
from orderboard.protocol.signalling import Aspect, Authority, AuthorityKind
from orderboard.railroad.clock import MINUTE_S, NEVER_S, clock_text
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.signalling import Signal
from orderboard.railroad.territory import Method, Territory
from orderboard.referee.checks import Checks, Offence
from orderboard.referee.docket import Docket, put
from orderboard.referee.trip import REACTION_S, Trip, trip_of
from orderboard.world.signals.panels import authorities_of, holders_of, is_within

checks = Checks("Fixed signals and subdivisions")

_SUBDIVISIONS = (Topic.SUBDIVISION_BY_CLEARANCE, Topic.SUBDIVISION_BY_REGISTER)


def _grave(title: str, demerits: int, role: Role, *topics: Topic) -> Offence:
    return checks.offence(title, demerits, role, *topics, dangerous=True, each=True)


PAST_STOP = _grave(
    "Passing a signal at Stop",
    30,
    Role.ENGINEMAN,
    Topic.TRAFFIC_CONTROL,
    Topic.BLOCK_SIGNAL,
    Topic.INTERLOCKING,
)
FOLLOWING_FAST = _grave(
    "Following in an occupied block too fast to stop short",
    10,
    Role.ENGINEMAN,
    Topic.OCCUPIED_BLOCK,
)
REVERSING = _grave(
    "Backing in a block without working limits", 20, Role.CONDUCTOR, Topic.REVERSE_IN_BLOCK
)
OVERSTAYING = _grave("Overstaying working limits", 10, Role.CONDUCTOR, Topic.WORKING_LIMITS)
TRESPASS = _grave("Going onto a subdivision without having it", 30, Role.CONDUCTOR, *_SUBDIVISIONS)
FALSELY_CLEAR = _grave(
    "Reporting clear too soon", 30, Role.CONDUCTOR, *_SUBDIVISIONS, Topic.WORKING_LIMITS
)
UNPERMITTED = checks.offence(
    "Registering on a subdivision without permission",
    10,
    Role.CONDUCTOR,
    Topic.SUBDIVISION_BY_REGISTER,
)
NOT_REPORTED = checks.offence(
    "Not reporting clear of a subdivision", 5, Role.CONDUCTOR, *_SUBDIVISIONS, each=True
)

_SIGNALS_KEPT = 12
_REPORTING_S = 15 * MINUTE_S


def _charge(
    trip: Trip, offence: Offence, topic: Topic, text: str, right: str, subject: str
) -> None:
    trip.serve(trip.slip(offence, f"{offence.title} {subject}", text, right, topic=topic))


def _note_signal(trip: Trip, signal: Signal) -> None:
    """A crew cannot obey a signal that goes to Stop when they are too near it."""
    motion = trip.train.place.motion
    lead_ft = trip.train.place.extent_ft(trip.now_s)[signal.heading > 0]
    room_ft = (signal.x_ft - lead_ft) * signal.heading
    is_too_late = motion.sign == signal.heading and trip.stopping_ft(trip.speed_mph) > room_ft
    until_s = trip.now_s + REACTION_S + trip.allowance_s + trip.stopping_s() * is_too_late
    put(trip.notes.signal_excused_s, signal.id, until_s, _SIGNALS_KEPT)


@checks.road(events.SignalSet, events.PassedSignal)
def _drop_signal(docket: Docket, event: events.SignalSet | events.PassedSignal) -> None:
    """Another train's passing puts a signal to Stop too, or voids a clearance to pass it."""
    world, signal = docket.world, docket.world.signalling.signals[event.signal]
    passer = event.train if isinstance(event, events.PassedSignal) else ""
    if not passer and event.aspect is not Aspect.STOP:
        return
    for train in world.trains_near(signal.x_ft):
        is_facing = train.id != passer and signal.station in train.stations_in_sight
        if is_facing and (trip := trip_of(docket, train.id)):
            _note_signal(trip, signal)


@checks.train(events.PassedSignal)
def _stop_for_the_signal(trip: Trip, event: events.PassedSignal) -> None:
    if event.aspect is not Aspect.STOP or event.authorized:
        return
    if event.time_s <= trip.notes.signal_excused_s.get(event.signal, -NEVER_S):
        return
    signal = trip.world.signalling.signals[event.signal]
    slip = trip.slip(
        PAST_STOP,
        f"signal {signal.station}",
        f"{trip.name} passed the {signal.id} at Stop, at {event.speed_mph:.0f} mph.",
        "Come up to every signal ready to stop, and stay short of it until it clears.",
        topic=signal.topic,
        knew="It knew where the signal stood, and had not seen it clear.",
    )
    trip.serve(slip)


def _held(trip: Trip, kind: AuthorityKind) -> list[Authority]:
    return [a for a in authorities_of(trip.world, trip.train.id) if a.kind is kind]


@checks.train(train_events.Sighted)
def _follow_with_care(trip: Trip, event: train_events.Sighted) -> None:
    other, place = trip.world.state.trains.get(event.subject), trip.train.place
    if other is None or not any(a.used for a in _held(trip, AuthorityKind.FOLLOW)):
        return
    is_ahead = (other.place.head_ft(trip.now_s) - trip.head_ft) * place.heading > 0
    is_on_our_line = other.place.line(trip.world.track) == place.line(trip.world.track)
    is_going_our_way = is_on_our_line and other.place.heading == place.heading
    is_in_the_way = is_ahead and is_going_our_way and not other.in_clear
    if is_in_the_way and not trip.notes.sightings[other.id].in_time:
        text = f"{trip.name} came upon {other.identity.name} at {event.speed_mph:.0f} mph."
        right = "In an occupied block, be able to stop within what you can see."
        _charge(trip, FOLLOWING_FAST, Topic.OCCUPIED_BLOCK, text, right, other.id)


def back_only_with_limits(trip: Trip, territory: Territory) -> None:
    """For a train that is backing, unflagged. On its own subdivision it may."""
    limits = _held(trip, AuthorityKind.LIMITS)
    has_limits = any(is_within(trip.world, trip.train, given.subject) for given in limits)
    if territory.method is Method.TRAFFIC_CONTROL and not has_limits:
        text = f"{trip.name} backed {trip.where} without the dispatcher's authority."
        trip.charge(REVERSING, "backing", text, "Telephone for working limits first.")


@checks.road(events.AuthorityGiven)
def _time_the_limits(docket: Docket, event: events.AuthorityGiven) -> None:
    given = event.authority
    if given.until_s is not None and (trip := trip_of(docket, given.train)):
        trip.set_alarm("limits", given.until_s + MINUTE_S + trip.allowance_s, given.subject)


@checks.train_alarm("limits")
def _report_in_time(trip: Trip, block: str) -> None:
    if trip.train.trouble is Trouble.WRECKED:
        return
    if _is_cut_off(trip):
        trip.set_alarm("limits", trip.now_s + _REPORTING_S, block)
        return
    for limits in _held(trip, AuthorityKind.LIMITS):
        if limits.subject == block and limits.until_s is not None:
            text = f"{trip.name} still had {block} after {clock_text(limits.until_s)}."
            right = "Report clear before the time is up, or telephone for more."
            _charge(trip, OVERSTAYING, Topic.WORKING_LIMITS, text, right, str(limits.serial))


def _is_cut_off(trip: Trip) -> bool:
    """The telephone is dead or only just mended, or the dispatcher has yet to answer it."""
    state = trip.world.state
    is_just_mended = trip.now_s < trip.docket.state.wire_mended_s + _REPORTING_S
    has_asked = any(ask.train == trip.train.id for ask in state.signals.asks)
    return bool(state.telegraph.breaks) or is_just_mended or has_asked


def _is_wrecked(trip: Trip, train: str) -> bool:
    return trip.world.state.trains[train].trouble is Trouble.WRECKED


@checks.train(train_events.LeftStation)
def _have_the_subdivision(trip: Trip, event: train_events.LeftStation) -> None:
    territory = trip.world.signalling.subdivision_from(event.station, trip.route)
    if territory is None or event.backing:
        return
    holders, name = holders_of(trip.world, territory.name), territory.name
    if trip.train.id not in holders:
        text = f"{trip.name} went onto {name} without authority."
        _charge(trip, TRESPASS, territory.topic, text, "Telephone the dispatcher for it.", name)
    elif territory.method is Method.REGISTER:
        for first in holders[: holders.index(trip.train.id)]:
            if not _is_wrecked(trip, first):
                text = f"{trip.name} went onto {name}, where {first} was registered before it."
                right = "Read the register, and wait until that train is booked off."
                _charge(trip, TRESPASS, territory.topic, text, right, name)


@checks.train(events.RegisteredOn)
def _register_with_permission(trip: Trip, event: events.RegisteredOn) -> None:
    if not event.permitted:
        text = f"{trip.name} registered on {event.subdivision} without the dispatcher's permission."
        trip.charge(UNPERMITTED, f"register {event.subdivision}", text, "Telephone him first.")


@checks.train(events.ReportedClear)
def _report_the_truth(trip: Trip, event: events.ReportedClear) -> None:
    if event.untrue:
        territory = trip.world.signalling.territories.get(event.subject)
        topic = territory.topic if territory else Topic.WORKING_LIMITS
        text = f"{trip.name} reported clear of {event.subject} while it was still there."
        _charge(trip, FALSELY_CLEAR, topic, text, "Wait until the last car is out.", event.subject)


@checks.train(train_events.EnteredStation)
def _time_the_report(trip: Trip, event: train_events.EnteredStation) -> None:
    for given in _held(trip, AuthorityKind.SUBDIVISION):
        territory = trip.world.signalling.territories[given.subject]
        if event.station == territory.ends[trip.train.place.heading > 0]:
            trip.set_alarm(
                "booking-off", trip.now_s + _REPORTING_S + trip.allowance_s, given.subject
            )


@checks.train_alarm("booking-off")
def _report_clear(trip: Trip, name: str) -> None:
    if _is_cut_off(trip) or is_within(trip.world, trip.train, name):
        trip.set_alarm("booking-off", trip.now_s + _REPORTING_S, name)
    elif trip.train.id in holders_of(trip.world, name):
        _charge_silence(trip, name)


@checks.train(train_events.TiedUp)
def _report_before_going_home(trip: Trip, _: train_events.TiedUp) -> None:
    for given in () if _is_cut_off(trip) else _held(trip, AuthorityKind.SUBDIVISION):
        _charge_silence(trip, given.subject)


def _charge_silence(trip: Trip, name: str) -> None:
    text, right = f"{trip.name} did not report clear of {name}.", "Telephone as soon as you are in."
    _charge(trip, NOT_REPORTED, trip.world.signalling.territories[name].topic, text, right, name)
