"""Leaving a station: the order signal, the card, and the crew's own orders."""

from orderboard.protocol import train_events as events
from orderboard.protocol.seats import Role
from orderboard.protocol.telegraph_events import BoardSet, CallAnswered, ClearanceGiven
from orderboard.railroad.clock import MINUTE_S, NEVER_S, clock_text
from orderboard.railroad.line import FPS_PER_MPH
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.running import running_s
from orderboard.referee.checks import Checks, Offence
from orderboard.referee.docket import Docket, put
from orderboard.referee.speed import top_mph
from orderboard.referee.state import Slip
from orderboard.referee.trip import REACTION_S, Trip, trip_of
from orderboard.rights import Answer, Timing
from orderboard.world.telegraph.offices import board_at

checks = Checks("Leaving a station")


def _grave(title: str, demerits: int, *topics: Topic) -> Offence:
    return checks.offence(title, demerits, Role.CONDUCTOR, *topics, dangerous=True, each=True)


PAST_BOARD = _grave("Leaving past the order signal with no clearance", 25, Topic.ORDER_SIGNAL)
EARLY = _grave("Leaving ahead of time", 10, Topic.AHEAD_OF_TIME)
NO_AUTHORITY = _grave(
    "Running with no schedule or order",
    30,
    Topic.EXTRA_NEEDS_ORDER,
    Topic.RIGHTS_LOST,
    Topic.ANNUL_TRAIN,
    Topic.EXTRA_ORDER,
    Topic.WORK_ORDER,
)
AGAINST_ORDER = _grave(
    "Overrunning a meeting point or other order",
    30,
    Topic.MEET_ORDER,
    Topic.PASS_ORDER,
    Topic.RIGHT_ORDER,
    Topic.TIME_ORDER,
    Topic.HOLD_ORDER,
    Topic.SPECIAL_ORDER,
)
AGAINST_SUPERIOR = _grave(
    "Going out on the time of a superior train or its next section",
    25,
    Topic.SUPERIOR_DIRECTION,
    Topic.CLEAR_SAME_CLASS,
    Topic.CLEAR_SUPERIOR_CLASS,
    Topic.CLEAR_FOLLOWING,
    Topic.MAIN_LINE_FIRST,
    Topic.ONTO_SINGLE_TRACK,
    Topic.SECTION_SIGNALS,
)
NO_WAIT = _grave("Not allowing for the variation of watches", 10, Topic.WAIT_FOR_WATCHES)
TOO_CLOSE = _grave(
    "Following too closely",
    5,
    Topic.SPACING,
    Topic.SPACING_BEHIND_PASSENGER,
    Topic.SPACING_OF_PASSENGERS,
)
ARRIVING_EARLY = checks.offence(
    "Arriving ahead of a printed arriving time", 3, Role.ENGINEMAN, Topic.AHEAD_OF_TIME, joint=True
)
THROUGH_MEET = checks.offence(
    "Running through a meeting point, where the book has every train stop",
    5,
    Role.ENGINEMAN,
    Topic.STOP_AT_MEET,
    joint=True,
    only_if=lambda book: book.stop_at_meets,
)

_REFUSALS = (EARLY, NO_AUTHORITY, AGAINST_ORDER, AGAINST_SUPERIOR, NO_WAIT, TOO_CLOSE)
_WATCH_GRACE_S = 30
_ARRIVING_GRACE_S = 90
_GETTING_AWAY_S = MINUTE_S
"""A crew makes up its mind a little before the wheels turn."""
_BEST_RUN_SHARE = 0.9
"""A run is reckoned depot to depot, but need only be from one switch to the next."""
_CLEARING_SOON_S = 30 * MINUTE_S
_AT_DEPOT_FT = 300
_BOARDS_KEPT = 4


# The order signal.


def _note_board(trip: Trip, station: str) -> None:
    """A crew cannot obey a signal that turns when they are by it, or too near to stop."""
    depot_ft = trip.railroad.station[station].x_ft
    is_by = trip.speed_mph > 0 and (trip.head_ft - depot_ft) * trip.train.place.heading > 0
    is_too_late = is_by or not trip.can_stop_in_limits(station)
    until_s = NEVER_S if is_too_late else trip.now_s + REACTION_S + trip.allowance_s
    put(trip.notes.board_excused_s, station, until_s, _BOARDS_KEPT)


@checks.road(BoardSet, CallAnswered)
def _turn_board(docket: Docket, event: BoardSet | CallAnswered) -> None:
    world, station = docket.world, event.station
    for train in world.trains_near(world.railroad.station[station].x_ft):
        trip = trip_of(docket, train.id) if station in train.stations_in_sight else None
        # Answering for a new order takes away the clearance of a train at the station.
        if trip and (isinstance(event, BoardSet) or trip.notes.call.cleared):
            _note_board(trip, station)


@checks.train(ClearanceGiven)
def _note_clearance(trip: Trip, _: ClearanceGiven) -> None:
    trip.notes.call.cleared = True


@checks.train(events.Sighted)
def _see_board(trip: Trip, event: events.Sighted) -> None:
    if event.what == "station" and board_at(trip.world, event.subject):
        _note_board(trip, event.subject)


@checks.train(events.Started)
def _start_in_sight_of_board(trip: Trip, event: events.Started) -> None:
    if trip.notes.board_excused_s.get(event.station) == NEVER_S:
        del trip.notes.board_excused_s[event.station]


@checks.train(events.LeftStation)
def _stop_for_the_order_signal(trip: Trip, event: events.LeftStation) -> None:
    board = board_at(trip.world, event.station)
    if event.backing or event.had_clearance or board is None or not board.stop:
        return
    if event.time_s <= trip.notes.board_excused_s.get(event.station, -NEVER_S) or trip.train.sawing:
        return
    colour, paper = trip.book.order_colour, trip.book.procedure.clearance
    trip.charge(
        PAST_BOARD,
        f"board {event.station}",
        f"{trip.name} left {event.station} with the order signal at {colour} against it.",
        f"Stop, go to the office, and leave only with your orders or a {paper.lower()}.",
        knew="The signal was in plain view in time to stop.",
    )


# The right to the track ahead.


def _is_shifting(trip: Trip) -> bool:
    """It is beyond the limits only to work by another train, or is feeling its way."""
    return bool(trip.train.sawing) or trip.is_flagging_ahead


def left_s(trip: Trip, event: events.LeftStation) -> int:
    """A train that stopped short of the depot has not left until it goes by."""
    heading = trip.train.place.heading
    depot_ft = trip.railroad.station[event.station].x_ft
    if not event.stopped or (trip.notes.started_ft - depot_ft) * heading >= -_AT_DEPOT_FT:
        return event.departed_s
    since_s = abs(trip.head_ft - depot_ft) / max(trip.speed_mph * FPS_PER_MPH, 1.0)
    return max(event.departed_s, round(event.time_s - since_s))


def refusal(trip: Trip, start: str, end: str, earliest_s: int, latest_s: int) -> Answer | None:
    """Why it could not go at any moment that it might claim, making the best lawful time."""
    top = top_mph(trip, start, end)
    best_s = running_s(trip.railroad, trip.book, trip.train.consist, top, start, end)
    time_s = earliest_s + min(trip.watch_error_s, 0)
    while True:
        timings = Timing(start, time_s), Timing(end, time_s + round(best_s * _BEST_RUN_SHARE))
        answer = trip.rights.may_run(timings)
        if answer.may_leave:
            return None
        if not time_s < answer.retry_s <= latest_s + max(trip.watch_error_s, 0):
            return answer
        time_s = answer.retry_s


def _offence_under(trip: Trip, answer: Answer) -> tuple[Offence, Topic] | None:
    """A refusal cites its rule by number, and an old book may put many things under one."""
    found = [
        (offence, topic)
        for offence in _REFUSALS
        for topic in offence.topics
        if answer.rule and trip.book.number(topic) == answer.rule
    ]
    if answer.against or answer.retry_s < NEVER_S:
        found.sort(key=lambda pair: pair[0] is NO_AUTHORITY)
    return found[0] if found else None


def _slip_for(trip: Trip, station: str, time_s: int, answer: Answer) -> Slip | None:
    found = _offence_under(trip, answer)
    if found is None:
        return None
    offence, topic = found
    if offence is TOO_CLOSE and trip.notes.call.closed_up_late:
        return None
    # On the other main track it is in no following train's way.
    is_aside = trip.is_against_the_current and offence in (AGAINST_SUPERIOR, TOO_CLOSE)
    if is_aside or _is_running_for_a_siding(trip, station, answer):
        return None
    deeds = {
        EARLY: "ahead of its time",
        NO_AUTHORITY: "without authority",
        AGAINST_ORDER: f"against its orders{answer.against and ' concerning '}{answer.against}",
        AGAINST_SUPERIOR: f"on the time of {answer.against}",
        NO_WAIT: f"without waiting for {answer.against}",
        TOO_CLOSE: f"too close behind {answer.against}",
    }
    mistake = f"against {answer.against}" if answer.against else offence.title
    text = f"{trip.name} left {station} at {clock_text(time_s)}, {deeds[offence]}."
    return trip.slip(offence, mistake, text, answer.why, topic=topic, knew=trip.holds)


def _is_running_for_a_siding(trip: Trip, station: str, answer: Answer) -> bool:
    """Delayed ahead of a superior train, where it cannot let it by, it can only go on."""
    if not trip.notes.hindered or trip.has_room_at(station):
        return False
    threats = trip.rights.worksheet(station, trip.now_s)
    return any(threat.train == answer.against and not threat.opposing for threat in threats)


@checks.train(events.LeftStation)
def _leave_only_with_the_right(trip: Trip, event: events.LeftStation) -> None:
    station, beyond = event.station, trip.beyond(event.station)
    if event.backing:
        return
    if not beyond:
        text = f"{trip.name} ran beyond {station}, where its trip ends."
        trip.charge(NO_AUTHORITY, NO_AUTHORITY.title, text, "Put the train away in the yard.")
        return
    if _is_shifting(trip):
        trip.set_alarm("under-flag", trip.now_s + MINUTE_S)
        return
    time_s = left_s(trip, event)
    earliest_s = event.departed_s - _GETTING_AWAY_S - trip.allowance_s
    answer = refusal(trip, station, beyond, earliest_s, time_s + _WATCH_GRACE_S)
    if answer is None:
        trip.forgive(EARLY.title)
        trip.forgive(NO_AUTHORITY.title)
    elif trip.notes.call.ordered_late:
        trip.owe("stop", trip.stopping_s(), _slip_for(trip, station, time_s, answer))
    else:
        trip.serve(_slip_for(trip, station, time_s, answer))


@checks.train_alarm("under-flag")
def _stay_behind_the_flagman(trip: Trip, _: str) -> None:
    train, (behind, ahead) = trip.train, trip.stretch
    if train.visit or train.backed_out or ahead in train.stations_in_sight:
        return
    if _is_shifting(trip) or train.place.motion.sign != train.place.heading:
        trip.set_alarm("under-flag", trip.now_s + MINUTE_S)
    elif answer := refusal(trip, behind, ahead, train.left_s or trip.now_s, trip.now_s):
        trip.serve(_slip_for(trip, behind, train.left_s or trip.now_s, answer))


@checks.train(events.Arrived)
def _do_not_arrive_early(trip: Trip, event: events.Arrived) -> None:
    station, now_s = event.station, event.time_s
    if trip.train.identity.is_extra or trip.train.place.is_backing:
        return
    due_s, _ = trip.rights.own_stop(station, now_s) or (None, 0)
    if due_s is None or now_s + max(trip.watch_error_s, 0) + _ARRIVING_GRACE_S >= due_s:
        return
    threat = trip.rights.must_clear(station, now_s)
    is_meeting = trip.rights.awaited(station, now_s) or trip.notes.call.met
    if is_meeting or (threat and threat.clear_by_s < due_s + _CLEARING_SOON_S):
        return
    trip.charge(
        ARRIVING_EARLY,
        EARLY.title,
        f"{trip.name} arrived at {station} at {clock_text(now_s)}, ahead of its time.",
        f"It is not due until {clock_text(due_s)}. Run slower.",
    )


@checks.train(events.LeftStation)
def _stop_at_a_meet(trip: Trip, event: events.LeftStation) -> None:
    if trip.notes.call.met and not event.stopped and not event.backing:
        text = f"{trip.name} ran through its meet at {event.station} without stopping."
        right = "Come to a stand wherever you meet a train."
        trip.charge(THROUGH_MEET, f"meet {event.station}", text, right)
