"""Merits for time kept, work done, and a bad signal refused."""

from orderboard.protocol import seats
from orderboard.protocol import train_events as events
from orderboard.protocol.crew_view import ChoreKind
from orderboard.protocol.seats import Role
from orderboard.protocol.telegraph_events import OrderDelivered, TrainReported
from orderboard.railroad.clock import MINUTE_S
from orderboard.railroad.signals import Device, Meaning
from orderboard.referee import leaving
from orderboard.referee.checks import Checks
from orderboard.referee.docket import Docket, is_first
from orderboard.referee.trip import Trip

checks = Checks("")

_ON_TIME_S = 3 * MINUTE_S
_PROMPT_S = 2 * MINUTE_S
_REFUSING_S = MINUTE_S
_WORK = {
    ChoreKind.SET_OUT: (1, "Set out car {}."),
    ChoreKind.PICK_UP: (1, "Picked up car {}."),
    ChoreKind.COUPLE: (3, "Put the train together again."),
    ChoreKind.REPAIR: (3, "Got the train fit to run again."),
    ChoreKind.CLEAR_WRECK: (10, "Cleared the line."),
}


@checks.train(events.LeftStation)
def _keep_time(trip: Trip, event: events.LeftStation) -> None:
    """A late train earns the same by losing no more: delay that it inherited costs nothing."""
    notes, station = trip.notes, event.station
    if event.backing or trip.train.identity.is_extra:
        return
    own = trip.rights.own_stop(station, event.time_s)
    if own is None:
        return
    was_late_s, notes.late_s = notes.late_s, leaving.left_s(trip, event) - own[1]
    if notes.faulted_s >= trip.train.started_s or not trip.is_first(f"time {station}"):
        return
    if notes.late_s <= _ON_TIME_S + trip.allowance_s:
        trip.commend(1, f"On time from {station}.")
    elif was_late_s is not None and notes.late_s <= was_late_s + MINUTE_S + trip.allowance_s:
        trip.commend(1, f"Lost no time to {station}.")
    elif notes.call.met or notes.call.delayed or notes.hindered:
        trip.commend(1, f"Away from {station} after a delay that was not yours.")


@checks.train(events.ChoreDone)
def _do_the_work(trip: Trip, event: events.ChoreDone) -> None:
    if event.kind in _WORK:
        merits, text = _WORK[event.kind]
        trip.commend(merits, text.format(event.subject), Role.CONDUCTOR)


@checks.train(events.TiedUp)
def _bring_it_in(trip: Trip, event: events.TiedUp) -> None:
    if trip.notes.faulted_s < 0:
        trip.commend(5, f"Brought {trip.name} into {event.station} without a slip.")
    if not any(seats.DISPATCHER in fact.at_fault for fact in trip.notes.facts):
        trip.docket.commend(seats.DISPATCHER, 2, f"{trip.name} is safely in at {event.station}.")


@checks.road(OrderDelivered)
def _deliver(docket: Docket, event: OrderDelivered) -> None:
    if event.faithful and event.station in docket.world.state.telegraph.offices:
        text = f"Delivered order No. {event.number} to {event.train}."
        docket.commend(seats.operator(event.station), 2, text)


@checks.road(TrainReported)
def _report(docket: Docket, event: TrainReported) -> None:
    seat = seats.operator(event.station)
    notes = docket.state.trips.get(event.train)
    if event.untrue or event.left_s is None or notes is None:
        return
    is_prompt = event.time_s - event.left_s <= 2 * _PROMPT_S + docket.allowance_s(seat)
    if is_prompt and is_first(notes.charged, f"reported {event.station}", event.time_s):
        docket.commend(seat, 1, f"Reported {event.train} promptly.")


@checks.train(events.Signalled)
def _hear_a_start(trip: Trip, event: events.Signalled) -> None:
    if event.device is Device.WHISTLE or event.running or not trip.train.visit:
        return
    if trip.notes.signalled_s.get(Meaning.GO_AHEAD) == event.time_s:
        trip.set_alarm("refusing", event.time_s + _REFUSING_S + trip.allowance_s)


@checks.train_alarm("refusing")
def _refuse_a_bad_signal(trip: Trip, _: str) -> None:
    train, given_s = trip.train, trip.notes.signalled_s[Meaning.GO_AHEAD]
    station, beyond = trip.stretch
    if not train.visit or not beyond or train.stopped_s is None or train.stopped_s > given_s:
        return
    answer = leaving.refusal(trip, station, beyond, given_s, trip.now_s)
    if answer and answer.against and trip.is_first(f"refused {answer.against}"):
        trip.commend(5, f"Would not take the signal to go. {answer.why}", Role.ENGINEMAN)
