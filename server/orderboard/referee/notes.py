"""Keeping each train's page up to date, before any check reads it."""

from orderboard.protocol import crew_commands as commands
from orderboard.protocol import train_events as events
from orderboard.protocol.crew_view import ChoreKind
from orderboard.protocol.telegraph_events import OrderDelivered
from orderboard.railroad.clock import MINUTE_S
from orderboard.referee.checks import Checks
from orderboard.referee.docket import put
from orderboard.referee.state import Call, Sighting
from orderboard.referee.trip import Trip

checks = Checks("")

_SIGHTINGS_KEPT = 12
_PAUSE_S = 4 * MINUTE_S
"""A stop no longer than this, as for a switch, is part of the same move."""


@checks.train_alarm("owed")
def _serve_what_is_owed(trip: Trip, duty: str) -> None:
    trip.serve(trip.notes.owed.pop(duty, None))


@checks.train(events.EnteredStation)
def _note_entering(trip: Trip, event: events.EnteredStation) -> None:
    if event.station != trip.notes.call.station:
        trip.notes.call = Call(station=event.station)
    trip.notes.call.backed_in = event.backing


@checks.train(events.Stopped)
def _note_stop(trip: Trip, event: events.Stopped) -> None:
    trip.notes.stopped_s, trip.notes.moving = event.time_s, 0
    if event.station and trip.notes.call.stood_s is None:
        trip.notes.call.stood_s = event.time_s


@checks.train(events.Started)
def _note_start(trip: Trip, event: events.Started) -> None:
    notes = trip.notes
    notes.started_ft = event.x_ft
    notes.moving = trip.train.place.heading * (-1 if event.backing else 1)
    if event.station and event.time_s - notes.stopped_s > _PAUSE_S + trip.allowance_s:
        notes.call.stood_s = notes.stopped_s


@checks.train(events.Sighted)
def _note_sighting(trip: Trip, event: events.Sighted) -> None:
    sighting = Sighting(
        time_s=event.time_s,
        distance_ft=event.distance_ft,
        speed_mph=event.speed_mph,
        needs_ft=trip.stopping_ft(event.speed_mph) if event.speed_mph else 0.0,
    )
    put(trip.notes.sightings, event.subject, sighting, _SIGHTINGS_KEPT)


@checks.train(events.TorpedoExploded, events.MishapBegan)
def _note_hindrance(trip: Trip, _: object) -> None:
    trip.notes.hindered = not trip.train.in_clear


@checks.train(events.Sighted)
def _note_obstruction(trip: Trip, event: events.Sighted) -> None:
    other = trip.world.state.trains.get(event.subject)
    if event.what != "station" and not (other and other.in_clear):
        _note_hindrance(trip, event)


@checks.train(events.ClearedMain, events.LeftStation)
def _note_refuge(trip: Trip, event: events.ClearedMain | events.LeftStation) -> None:
    """Where it can get into the clear, what it does next is its own choice again."""
    if trip.notes.hindered and trip.has_room_at(event.station):
        trip.notes.hindered = False
        trip.notes.call.delayed = True


@checks.train(OrderDelivered)
def _note_order(trip: Trip, event: OrderDelivered) -> None:
    trip.notes.ordered_s = event.time_s
    trip.notes.hindered = not trip.train.in_clear
    trip.notes.call.asked = True
    trip.notes.call.ordered_late = not trip.can_stop_in_limits(event.station)


@checks.train(events.Noted)
def _note_meeting(trip: Trip, event: events.Noted) -> None:
    visit = trip.train.visit
    if visit is None or event.from_register:
        return
    if event.passing.train.heading != trip.train.place.heading:
        trip.notes.call.met = visit.station not in trip.world.track.doubled
    elif not trip.can_stop_in_limits(visit.station):
        trip.notes.call.closed_up_late = True


@checks.train(events.ChoreDone)
def _note_work(trip: Trip, event: events.ChoreDone) -> None:
    trip.notes.worked_s = event.time_s
    if event.kind is ChoreKind.PASSENGERS and trip.train.visit:
        trip.notes.call.served = True


@checks.train(events.FlagmanAboard)
def _note_flagman_in(trip: Trip, event: events.FlagmanAboard) -> None:
    trip.notes.flagman_in_s = event.time_s


@checks.train(events.Registered)
def _note_registering(trip: Trip, _: events.Registered) -> None:
    trip.notes.call.registered = True


@checks.train(commands.AskForOrders)
def _note_asking(trip: Trip, _: commands.AskForOrders) -> None:
    trip.notes.call.asked = True


@checks.train(commands.ReadRegister)
def _note_reading(trip: Trip, _: commands.ReadRegister) -> None:
    trip.notes.call.read_register = True
