"""What a train shows, and what its crew must have done before it leaves a station."""

from orderboard.protocol import train_events as events
from orderboard.protocol.crew_commands import Headlight
from orderboard.protocol.seats import Role
from orderboard.railroad.clock import MINUTE_S, is_night
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.scenario import Weather
from orderboard.railroad.signals import Colour, Device, Meaning
from orderboard.railroad.timetable import StopMark
from orderboard.railroad.work import carries_passengers
from orderboard.referee.checks import Checks, Offence
from orderboard.referee.docket import Docket
from orderboard.referee.state import LONG_AGO_S
from orderboard.referee.trip import Trip

checks = Checks("Lamps, flags and station duties")

NO_MARKERS = checks.offence("Running without markers", 3, Role.CONDUCTOR, Topic.MARKERS)
NO_HEADLIGHT = checks.offence(
    "Running at night or in fog with no headlight", 5, Role.ENGINEMAN, Topic.HEADLIGHT
)
HEADLIGHT_UNCOVERED = checks.offence(
    "Not covering the headlight in a siding", 1, Role.ENGINEMAN, Topic.COVER_HEADLIGHT
)
NO_SECTION_SIGNALS = checks.offence(
    "Not carrying signals for a following section",
    20,
    Role.ENGINEMAN,
    Topic.SECTION_SIGNALS,
    dangerous=True,
)
FALSE_SIGNALS = checks.offence(
    "Showing signals that the train has no right to",
    5,
    Role.ENGINEMAN,
    Topic.SIGNALS_NEED_ORDER,
    Topic.SECTION_SIGNALS,
    joint=True,
)
NO_EXTRA_SIGNALS = checks.offence(
    "Running extra without its signals", 3, Role.ENGINEMAN, Topic.EXTRA_SIGNALS, joint=True
)
UNREGISTERED = checks.offence("Not signing the register", 3, Role.CONDUCTOR, Topic.REGISTER)
REGISTER_UNREAD = checks.offence(
    "Not reading the register", 3, Role.CONDUCTOR, Topic.READ_REGISTER, joint=True
)
WATCH = checks.offence(
    "Starting a trip without comparing watches", 3, Role.CONDUCTOR, Topic.WATCH, dangerous=True
)
UNASKED = checks.offence(
    "Starting a trip without asking for orders", 3, Role.CONDUCTOR, Topic.ASK_FOR_ORDERS
)
AIR_UNTRIED = checks.offence("Leaving without trying the air", 3, Role.ENGINEMAN, Topic.AIR_TEST)
WORK_UNDONE = checks.offence(
    "Leaving cars or passengers unattended to", 3, Role.CONDUCTOR, Topic.STATION_WORK
)
PASSENGER_CARRIED_BY = checks.offence(
    "Not signalling a stop for a passenger", 3, Role.CONDUCTOR, Topic.FLAG_STOP
)
FLAG_STOP_RUN = checks.offence("Running by a flag stop", 3, Role.ENGINEMAN, Topic.FLAG_STOP)

_LIGHTING_UP_S = 5 * MINUTE_S
_COVERING_S = 2 * MINUTE_S


def _keep_to(trip: Trip, offence: Offence, is_kept: bool, text: str, right: str) -> None:
    """A standing duty: it is charged once, and again only if it lapses after being put right."""
    if is_kept:
        trip.forgive(offence.title)
    else:
        trip.charge(offence, offence.title, text, right)


@checks.road(events.WeatherChanged)
def _note_fog(docket: Docket, event: events.WeatherChanged) -> None:
    docket.state.fog_s = event.time_s


@checks.train(events.LeftStation, events.EnteredStation)
def _burn_the_headlight(trip: Trip, event: events.LeftStation | events.EnteredStation) -> None:
    since_s = event.time_s - _LIGHTING_UP_S - trip.allowance_s
    is_foggy = trip.world.state.weather is Weather.FOG and trip.docket.state.fog_s < since_s
    if is_foggy or (is_night(event.time_s) and is_night(since_s)):
        text = f"{trip.name} ran {'in fog' if is_foggy else 'after dark'} with no headlight."
        is_lit = trip.train.cab.headlight is Headlight.ON
        _keep_to(trip, NO_HEADLIGHT, is_lit, text, "Light it, and uncover it on leaving a siding.")


@checks.train(events.Noted)
def _cover_the_headlight(trip: Trip, event: events.Noted) -> None:
    train = trip.train
    if event.from_register or event.passing.train.heading == train.place.heading:
        return
    if not train.in_clear or train.stopped_s is None or not is_night(event.time_s):
        return
    has_had_time = event.time_s - train.stopped_s > _COVERING_S + trip.allowance_s
    is_on_the_road = train.left_s is not None
    if has_had_time and is_on_the_road and train.cab.headlight is Headlight.ON:
        text = f"{trip.name} lay in the clear {trip.where} with its headlight showing."
        right = "Cover it: that tells the other train that you are off the main track."
        trip.charge(HEADLIGHT_UNCOVERED, f"cover {trip.where}", text, right)


@checks.train(events.LeftStation)
def _show_what_you_are(trip: Trip, event: events.LeftStation) -> None:
    if event.backing:
        return
    train, leaving = trip.train, f"{trip.name} left {event.station}"
    right = "Hang them on the rear: they show others that the train is whole."
    _keep_to(trip, NO_MARKERS, train.markers, f"{leaving} with no markers.", right)

    due = trip.rights.signals_due(event.station, event.time_s)
    if train.signals is due:
        trip.forgive("signals")
        return
    offence = FALSE_SIGNALS
    if due is not Colour.NONE and train.signals is not trip.book.section_colour:
        offence = NO_SECTION_SIGNALS if due is trip.book.section_colour else NO_EXTRA_SIGNALS
    text = f"{leaving} showing {train.signals or 'no'} signals."
    trip.charge(offence, "signals", text, f"Show {due or 'none'} on the engine.", trip.holds)


@checks.train(events.LeftStation)
def _use_the_register(trip: Trip, event: events.LeftStation) -> None:
    if event.backing or event.station not in trip.railroad.registers:
        return
    leaving, mistake = f"{trip.name} left {event.station}", f"register {event.station}"
    if not trip.notes.call.registered:
        right = "Stop and enter the train, with the signals it carries."
        trip.charge(UNREGISTERED, mistake, f"{leaving} without registering.", right)
    elif not trip.notes.call.read_register:
        right = "See for yourself that every train that affects your rights has come or gone."
        trip.charge(REGISTER_UNREAD, mistake, f"{leaving} without reading the register.", right)


@checks.train(events.LeftStation)
def _prepare_for_the_trip(trip: Trip, event: events.LeftStation) -> None:
    train, leaving = trip.train, f"{trip.name} left {event.station}"
    if event.backing:
        return
    if train.consist.air_brakes:
        right = "Try the brakes before the trip, and again after the train has been coupled up."
        text = f"{leaving} without a test of the air."
        _keep_to(trip, AIR_UNTRIED, train.cab.brakes_tried, text, right)
    if event.station != train.knowledge.origin:
        return
    if not train.watch_compared:
        right = "Set your watches by the standard clock before each trip."
        trip.charge(WATCH, "watch", f"{leaving} without comparing watches.", right)
    office = trip.world.state.telegraph.offices.get(event.station)
    was_open = office and office.open and office.since_s < trip.notes.stopped_s
    if was_open and not trip.notes.call.asked and not event.had_clearance:
        right = "Go to the office before you start, and ask if there are any for you."
        trip.charge(UNASKED, "asking", f"{leaving} without asking for orders.", right)


@checks.train(events.LeftStation)
def _do_the_station_work(trip: Trip, event: events.LeftStation) -> None:
    train, station = trip.train, event.station
    if event.backing or train.sawing or trip.is_flagging_ahead:
        return
    if undone := [move.car.number for move in train.switch_list if move.station == station]:
        text = f"{trip.name} left {station} without moving car {' and '.join(undone)}."
        trip.charge(WORK_UNDONE, f"work {station}", text, "Work the switch list before you go.")
    schedule = trip.railroad.schedule.get(train.identity.number)
    stop = schedule.stop_at.get(station) if schedule else None
    if stop is None or trip.notes.call.served or not carries_passengers(train.identity.kind):
        return
    if stop.mark is StopMark.STOP or (stop.mark is StopMark.PLAIN and stop.printed):
        text = f"{trip.name} left {station} without giving its passengers time to get off and on."
        trip.charge(WORK_UNDONE, f"work {station}", text, "Stand until they are done.")


@checks.train(events.PassedFlagStop)
def _stop_for_passengers(trip: Trip, event: events.PassedFlagStop) -> None:
    signalled_s = trip.notes.signalled_s
    told_s = max(signalled_s.get(m, LONG_AGO_S) for m in (Meaning.STOP_NEXT_STATION, Meaning.STOP))
    mistake = f"work {event.name}"
    if event.boarding:
        text = f"{trip.name} ran by {event.name}, where a passenger was flagging it."
        trip.charge(FLAG_STOP_RUN, mistake, text, "Watch for the signal, and stop for it.")
    elif told_s >= trip.train.started_s:
        text = f"{trip.name} ran by {event.name} though the conductor had signalled for it."
        trip.charge(FLAG_STOP_RUN, mistake, text, "Stop where he tells you.")
    else:
        code = trip.book.code(Device.CORD, Meaning.STOP_NEXT_STATION)
        how = f"{len(code.pattern)} taps of the cord" if code else "a stop signal"
        text = f"{trip.name} carried a passenger past {event.name}."
        trip.charge(PASSENGER_CARRIED_BY, mistake, text, f"Give the engineman {how} in good time.")
