"""Starting and backing: the conductor's signal, the bell, the blue flag, and a parted train."""

from orderboard.protocol import crew_commands as commands
from orderboard.protocol import train_events as events
from orderboard.protocol.crew_view import ChoreKind
from orderboard.protocol.seats import Role
from orderboard.railroad.clock import MINUTE_S
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.scenario import MishapKind
from orderboard.railroad.signals import Device, Meaning
from orderboard.referee.checks import Checks
from orderboard.referee.state import LONG_AGO_S
from orderboard.referee.trip import REACTION_S, Trip

checks = Checks("Starting and backing")

NO_SIGNAL = checks.offence(
    "Leaving a station without the conductor's signal", 5, Role.ENGINEMAN, Topic.START_SIGNAL
)
BY_THE_CORD = checks.offence(
    "Starting from a station with the bell cord", 1, Role.CONDUCTOR, Topic.START_BY_HAND
)
NO_BELL = checks.offence("Starting without ringing the bell", 1, Role.ENGINEMAN, Topic.BELL)
BACKING_UNSOUNDED = checks.offence(
    "Backing without whistling", 2, Role.ENGINEMAN, Topic.WHISTLE_BACK
)
BACKING_UNSIGNALLED = checks.offence(
    "Backing without a signal from the rear", 5, Role.ENGINEMAN, Topic.BACKING
)
BLUE_FLAG = checks.offence("Moving a train under a blue flag", 20, Role.ENGINEMAN, Topic.BLUE_FLAG)
PARTED_UNSOUNDED = checks.offence(
    "Not whistling that the train has parted", 3, Role.ENGINEMAN, Topic.PARTED
)

_PAUSE_S = 20
"""After a halt no longer than this, the train is still making the same move."""
_STILL_HEARD_S = MINUTE_S
_SAME_MOVE_S = 10 * MINUTE_S


@checks.train(events.Signalled)
def _note_conductors_signal(trip: Trip, event: events.Signalled) -> None:
    if event.device is Device.WHISTLE or not event.heard_by:
        return
    if code := trip.book.read(event.device, event.pattern, event.running):
        trip.notes.signalled_s[code.meaning] = event.time_s
        if code.meaning is Meaning.GO_AHEAD and event.device is Device.HAND:
            trip.notes.hand_start_s = event.time_s


@checks.train(events.LeftStation)
def _leave_on_the_conductors_signal(trip: Trip, event: events.LeftStation) -> None:
    notes, train = trip.notes, trip.train
    stood_s = notes.call.stood_s
    if event.backing or not event.stopped or stood_s is None:
        return
    mistake = f"start {event.station}"
    may_ring = train.identity.kind is TrainKind.PASSENGER and (
        event.station == train.knowledge.origin
    )
    if notes.signalled_s.get(Meaning.GO_AHEAD, LONG_AGO_S) < stood_s:
        text = f"{trip.name} left {event.station} without a signal from its conductor."
        trip.charge(NO_SIGNAL, mistake, text, "Wait until he signals you ahead.")
    elif notes.hand_start_s < stood_s and not may_ring:
        text = f"{trip.name} was started from {event.station} with the bell cord."
        trip.charge(BY_THE_CORD, mistake, text, "Give the signal by hand or lamp.")


@checks.train(commands.RingBell)
def _note_bell(trip: Trip, command: commands.RingBell) -> None:
    if command.on:
        trip.notes.bell_s = None
        trip.done("bell")
    elif trip.notes.bell_s is None:
        trip.notes.bell_s = trip.now_s


def has_rung(trip: Trip, within_s: int) -> bool:
    bell_s = trip.notes.bell_s
    return bell_s is None or trip.now_s - bell_s <= within_s + trip.allowance_s


def _is_under_steam(trip: Trip) -> bool:
    """It was started, and did not just roll."""
    cab = trip.train.cab
    return cab.drive is not None or cab.throttle > 0


@checks.train(events.Started)
def _ring_before_starting(trip: Trip, event: events.Started) -> None:
    is_pause = event.time_s - trip.notes.stopped_s <= _PAUSE_S + trip.allowance_s
    if is_pause or has_rung(trip, _STILL_HEARD_S) or not _is_under_steam(trip):
        return
    text = f"{trip.name} started {trip.where} without ringing the bell."
    slip = trip.slip(NO_BELL, f"bell {trip.where}", text, "Ring before you move the engine.")
    trip.owe("bell", REACTION_S, slip)


@checks.train(events.Started)
def _signal_before_backing(trip: Trip, event: events.Started) -> None:
    if not event.backing or not _is_under_steam(trip):
        return
    notes, mistake = trip.notes, f"back {trip.where}"
    since_s = min(notes.stopped_s, event.time_s - _SAME_MOVE_S)
    blown = notes.blown.get(Meaning.BACK)
    is_signalled = trip.train.means_to_back or notes.signalled_s.get(Meaning.BACK, 0) >= since_s
    if not is_signalled and not trip.train.rear_portion:
        text = f"{trip.name} backed {trip.where} without a signal from the rear."
        right = "Wait for the conductor's signal: you cannot see where you are going."
        trip.charge(BACKING_UNSIGNALLED, mistake, text, right)
    elif (blown is None or blown.time_s < since_s) and (whistle := trip.whistle_for(Meaning.BACK)):
        text = f"{trip.name} backed {trip.where} without whistling."
        trip.miss_whistle(BACKING_UNSOUNDED, Meaning.BACK, mistake, text, f"Whistle {whistle}.")


@checks.train(events.ChoreAbandoned)
def _respect_the_blue_flag(trip: Trip, event: events.ChoreAbandoned) -> None:
    if event.kind is ChoreKind.INSPECTION:
        text = f"{trip.name} was moved while the car inspectors had a blue flag on it."
        trip.charge(BLUE_FLAG, "blue flag", text, "Wait until they take it down themselves.")


@checks.train(events.MishapBegan)
def _sound_the_parting(trip: Trip, event: events.MishapBegan) -> None:
    whistle = trip.whistle_for(Meaning.PARTED)
    if event.kind is MishapKind.PARTING and whistle:
        text = f"{trip.name} parted {trip.where} and the engineman gave no signal."
        right = f"Whistle {whistle}, and keep the front part moving until the rear has stopped."
        slip = trip.slip(PARTED_UNSOUNDED, f"parted {event.time_s}", text, right)
        trip.owe(Meaning.PARTED, MINUTE_S, slip)
