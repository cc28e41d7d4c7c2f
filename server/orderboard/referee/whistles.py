"""The whistle and the bell: where they are called for, and where they are not."""

from orderboard.protocol import train_events as events
from orderboard.protocol.seats import Role
from orderboard.railroad.clock import MINUTE_S
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.line import MILE_FT, LandmarkKind
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.signals import Device, Meaning
from orderboard.referee.checks import Checks
from orderboard.referee.starting import has_rung
from orderboard.referee.state import LONG_AGO_S, Blown
from orderboard.referee.trip import Trip, blasts_in_words, trip_of
from orderboard.rights.rank import class_of

checks = Checks("Whistle and bell")

AT_CROSSING = checks.offence(
    "Not whistling for a road crossing", 2, Role.ENGINEMAN, Topic.WHISTLE_CROSSING
)
BELL_AT_CROSSING = checks.offence(
    "Not ringing over a road crossing", 1, Role.ENGINEMAN, Topic.BELL_AT_CROSSING
)
AT_STATION = checks.offence(
    "Not whistling for a station or a railroad crossing", 1, Role.ENGINEMAN, Topic.WHISTLE_STATION
)
AT_TUNNEL = checks.offence(
    "Taking a freight into a tunnel without whistling", 2, Role.ENGINEMAN, Topic.WHISTLE_TUNNEL
)
SIGNALS_UNSOUNDED = checks.offence(
    "Not calling a train's attention to signals carried",
    5,
    Role.ENGINEMAN,
    Topic.WHISTLE_SIGNALS_CARRIED,
)
SIGNALS_UNANSWERED = checks.offence(
    "Not answering a train that calls attention to its signals",
    2,
    Role.ENGINEMAN,
    Topic.WHISTLE_SIGNALS_CARRIED,
)
WRONG_WHISTLE = checks.offence(
    "A whistle that means nothing, or the wrong thing", 2, Role.ENGINEMAN, Topic.NEEDLESS_WHISTLE
)

_POST_FT = MILE_FT / 4
"""A whistling post stands this far from its crossing."""
_CROSSING_REACH_FT = 0.75 * MILE_FT
_STATION_REACH_FT = 2 * MILE_FT
_BELL_HEARD_S = 10
_ANSWER_S = 30
_LOOK_AGAIN_S = 60
_TOLD_KEPT = 20
_REPLY_WINDOW_S = 5 * MINUTE_S


@checks.train(events.Signalled)
def _whistle_only_as_the_rules_require(trip: Trip, event: events.Signalled) -> None:
    if event.device is not Device.WHISTLE:
        return
    # A signal begun standing may end after the wheels turn.
    just_started = event.time_s - trip.train.started_s <= trip.allowance_s + 3
    code = trip.book.read(event.device, event.pattern, event.running)
    if code is None and just_started:
        code = trip.book.read(event.device, event.pattern, False)
    if code and _is_called_for(trip, code.meaning):
        trip.notes.blown[code.meaning] = Blown(event.time_s, event.x_ft)
        trip.done(code.meaning)
        trip.done("right whistle")
        return
    trip.notes.wrong_whistle_s = event.time_s
    means = f"That says “{code.text}”" if code else "That is no signal in this book"
    slip = trip.slip(
        WRONG_WHISTLE,
        f"whistle {event.time_s // MINUTE_S}",
        f"{trip.name} whistled {blasts_in_words(event.pattern)} {trip.where}. {means}.",
        "Give the signal that the occasion calls for, and no other.",
    )
    if trip.allowance_s:
        # A person's hand may slip, and give it again properly.
        trip.owe("right whistle", trip.allowance_s, slip)
    else:
        trip.serve(slip)


def _is_called_for(trip: Trip, meaning: Meaning) -> bool:
    train = trip.train
    match meaning:
        case Meaning.ROAD_CROSSING:
            return _is_near(trip, LandmarkKind.ROAD_CROSSING, _CROSSING_REACH_FT)
        case Meaning.STATION:
            return _is_near_station(trip)
        case Meaning.TUNNEL:
            return _is_near(trip, LandmarkKind.TUNNEL, _STATION_REACH_FT)
        case Meaning.RECALL_FLAGMAN:
            asked_s = max(trip.notes.signalled_s.get(meaning, LONG_AGO_S), trip.notes.flagman_in_s)
            return bool(trip.notes.torpedoes) or trip.now_s - asked_s <= _REPLY_WINDOW_S
        case Meaning.PARTED:
            return bool(train.rear_portion)
        case Meaning.CARRYING_SIGNALS:
            return train.signals is trip.book.section_colour
        case Meaning.FLAG_REAR | Meaning.FLAG_FRONT:
            return not train.in_clear
        case Meaning.ALARM:
            return bool(train.in_sight or train.trouble or train.bang or train.stations_in_sight)
        case Meaning.ANSWER:
            return _has_a_signal_to_answer(trip)
    return True


def _is_near(trip: Trip, kind: LandmarkKind, ahead_ft: float) -> bool:
    """Ahead of it, or so lately passed that a late whistle is meant for it."""
    place = trip.train.place
    sign, head_ft = place.motion.sign or place.heading, trip.head_ft
    behind_ft = place.length_ft + 300 + abs(place.motion.velocity_at(trip.now_s)) * trip.allowance_s
    return any(
        mark.kind is kind and -behind_ft <= (mark.x_ft - head_ft) * sign <= ahead_ft
        for mark in trip.railroad.landmarks
    )


def _is_near_station(trip: Trip) -> bool:
    """Or a railroad crossing, or a blind curve, at which a late or extra train gives warning."""
    if trip.train.stations_in_sight:
        return True
    place, ahead, head_ft = trip.train.place, trip.stretch[1], trip.head_ft
    if ahead and abs(trip.railroad.station[ahead].x_ft - head_ft) <= _STATION_REACH_FT:
        return True
    line = place.line(trip.world.track)
    curves = trip.railroad.curve_index.between(line, head_ft, head_ft + place.heading * MILE_FT / 2)
    return bool(curves) or _is_near(trip, LandmarkKind.RAILROAD_CROSSING, _STATION_REACH_FT)


def _has_a_signal_to_answer(trip: Trip) -> bool:
    train, since_s = trip.train, trip.now_s - _REPLY_WINDOW_S - trip.allowance_s
    times_s = [*trip.notes.signalled_s.values(), *(sound.time_s for sound in train.heard)]
    times_s += [seen.time_s for seen in trip.notes.sightings.values()]
    times_s += [train.bang.time_s] if train.bang else []
    return bool(train.in_sight or train.stations_in_sight) or any(t >= since_s for t in times_s)


def _has_blown(trip: Trip, meaning: Meaning, x_ft: float, reach_ft: float) -> bool:
    blown = trip.notes.blown.get(meaning)
    return blown is not None and abs(x_ft - blown.x_ft) <= reach_ft


@checks.train(events.PassedLandmark)
def _sound_for_a_crossing(trip: Trip, event: events.PassedLandmark) -> None:
    mark = event.landmark
    if trip.train.place.is_backing:
        return
    name = mark.name or f"the {mark.kind.replace('-', ' ')} {trip.where}"
    mistake = f"crossing {mark.x_ft}"
    is_inside_post = abs(mark.x_ft - trip.notes.started_ft) < _POST_FT
    if mark.kind is LandmarkKind.RAILROAD_CROSSING and not is_inside_post:
        _sound_for(trip, mark.x_ft, name)
    if mark.kind is not LandmarkKind.ROAD_CROSSING:
        return
    whistle = trip.whistle_for(Meaning.ROAD_CROSSING)
    if not (is_inside_post or _has_blown(trip, Meaning.ROAD_CROSSING, mark.x_ft, MILE_FT)):
        text = f"{trip.name} did not whistle for {name}."
        right = f"Whistle {whistle} a quarter mile before it."
        trip.miss_whistle(AT_CROSSING, Meaning.ROAD_CROSSING, mistake, text, right)
    elif not has_rung(trip, _BELL_HEARD_S):
        text = f"{trip.name} ran over {name} with the bell silent."
        right = "Ring from a quarter mile before it until the engine is over."
        trip.owe("bell", 0, trip.slip(BELL_AT_CROSSING, mistake, text, right))


@checks.train(events.PassedLandmark)
def _sound_for_a_tunnel(trip: Trip, event: events.PassedLandmark) -> None:
    mark, whistle = event.landmark, trip.whistle_for(Meaning.TUNNEL)
    if mark.kind is not LandmarkKind.TUNNEL or not whistle or trip.train.place.is_backing:
        return
    has_men_on_top = trip.train.identity.kind is not TrainKind.PASSENGER
    reach_ft = _STATION_REACH_FT + mark.length_ft / 2
    if has_men_on_top and not _has_blown(trip, Meaning.TUNNEL, mark.x_ft, reach_ft):
        text = f"{trip.name} entered {mark.name or 'a tunnel'} without whistling."
        right = f"Whistle {whistle} first, for the men on top."
        trip.miss_whistle(AT_TUNNEL, Meaning.TUNNEL, f"tunnel {mark.x_ft}", text, right)


@checks.train(events.Arrived)
def _sound_for_a_station(trip: Trip, event: events.Arrived) -> None:
    place = trip.train.place
    entry_ft = trip.world.track.limits[event.station].entry_ft(place.heading)
    if not trip.train.backed_out and not trip.notes.call.backed_in:
        _sound_for(trip, entry_ft, event.station)


def _sound_for(trip: Trip, x_ft: float, name: str) -> None:
    whistle = trip.whistle_for(Meaning.STATION)
    if whistle and not _has_blown(trip, Meaning.STATION, x_ft, _STATION_REACH_FT):
        text = f"{trip.name} did not whistle for {name}."
        right = f"Whistle {whistle} as you come up to it."
        trip.miss_whistle(AT_STATION, Meaning.STATION, f"whistle for {name}", text, right)


def _must_be_told(trip: Trip, other: Trip) -> bool:
    """A train of a higher class has nothing to fear from the section that follows."""
    track, places = trip.world.track, (trip.train.place, other.train.place)
    if any(track.edges[edge].current for place in places for edge in place.edges):
        # On double track an engine does not whistle at a train that it goes by.
        return False
    ours, theirs = trip.train.identity.number, other.train.identity.number
    return class_of(trip.railroad, theirs) >= class_of(trip.railroad, ours)


@checks.train(events.Noted)
def _meet_a_train_with_signals(trip: Trip, event: events.Noted) -> None:
    """That train has until the two are out of each other's sight to whistle."""
    passing = event.passing
    if event.from_register or not passing.signals:
        return
    for name in trip.train.in_sight:
        carrier = trip_of(trip.docket, name)
        if carrier is None or carrier.train.identity != passing.train:
            continue
        if passing.train.heading != trip.train.place.heading and _must_be_told(carrier, trip):
            carrier.set_alarm("telling", trip.now_s + _LOOK_AGAIN_S, trip.train.id)


@checks.train_alarm("telling")
def _call_attention_to_signals(trip: Trip, other: str) -> None:
    whistle = trip.whistle_for(Meaning.CARRYING_SIGNALS)
    if other in trip.notes.told or not whistle:
        return
    if other in trip.train.in_sight:
        trip.set_alarm("telling", trip.now_s + _LOOK_AGAIN_S, other)
    elif other in trip.world.state.trains:
        text = f"{trip.name} did not call the attention of {other} to its signals."
        right = f"Whistle {whistle} as you meet it, and listen for the answer."
        trip.charge(SIGNALS_UNSOUNDED, f"telling {other}", text, right)


@checks.train(events.Signalled)
def _answer_signals_carried(trip: Trip, event: events.Signalled) -> None:
    blown = trip.notes.blown.get(Meaning.CARRYING_SIGNALS)
    if blown is None or blown.time_s != event.time_s or event.device is not Device.WHISTLE:
        return
    answer = trip.whistle_for(Meaning.ANSWER)
    for name in event.heard_by:
        hearer = trip_of(trip.docket, name)
        if hearer is None or name in trip.notes.told or trip.train.id not in hearer.train.in_sight:
            continue
        trip.notes.told = [*trip.notes.told[-_TOLD_KEPT:], name]
        is_opposing = hearer.train.place.heading != trip.train.place.heading
        if answer and is_opposing and _must_be_told(trip, hearer):
            text = f"{hearer.name} did not answer when {trip.name} whistled for its signals."
            slip = hearer.slip(SIGNALS_UNANSWERED, f"answer {trip.name}", text, f"Give {answer}.")
            hearer.owe(Meaning.ANSWER, _ANSWER_S, slip)
