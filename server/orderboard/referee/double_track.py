"""Two main tracks: coming to the end of them, crossing over, and running against the current."""

from orderboard.protocol import train_events as events
from orderboard.protocol.crew_commands import End
from orderboard.protocol.seats import Role
from orderboard.protocol.sights import LinesideKind, Trouble
from orderboard.railroad.clock import MINUTE_S
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.running import running_s
from orderboard.referee.checks import Checks, Offence
from orderboard.referee.speed import top_mph
from orderboard.referee.trip import Trip
from orderboard.world.state import Train
from orderboard.world.telegraph.offices import board_at
from orderboard.world.telegraph.wire import reaches

checks = Checks("Double track")


def _grave(title: str, demerits: int, topic: Topic) -> Offence:
    return checks.offence(title, demerits, Role.CONDUCTOR, topic, dangerous=True)


UNPREPARED = checks.offence(
    "Coming to the end of double track too fast to stop",
    10,
    Role.ENGINEMAN,
    Topic.APPROACH_END_OF_DOUBLE,
    dangerous=True,
)
CROSSING_UNFLAGGED = _grave("Crossing over with no flagman far enough out", 20, Topic.CROSS_OVER)
CROSSING_AHEAD_OF_TRAIN = _grave(
    "Crossing over with a passenger train due or any train in sight", 25, Topic.CROSS_OVER
)
CROSSING_BACK = _grave(
    "Crossing back on a following train's time, unflagged or with it in sight", 25, Topic.CROSS_BACK
)
CROSSING_BETWEEN = _grave(
    "Crossing over between two passenger trains before either has come",
    25,
    Topic.CROSS_BETWEEN_TRAINS,
)
AGAINST_CURRENT = _grave("Running against the current without authority", 30, Topic.KEEP_RIGHT)

_DUE_S = 5 * MINUTE_S
"""With the book's margin, how soon a train must be expected to count as due."""
_LOOK_AGAIN_S = MINUTE_S


@checks.train(events.EnteredStation)
def _come_up_ready_to_stop(trip: Trip, event: events.EnteredStation) -> None:
    station = event.station
    if station not in trip.world.track.ends_of_double or event.backing:
        return
    if not trip.railroad.is_double(trip.beyond(station, -1), station):
        return
    if not trip.can_stop_in_limits(station):
        trip.charge(
            UNPREPARED,
            f"end of double {station}",
            f"{trip.name} came into {station} at {event.speed_mph:.0f} mph, too fast to stop "
            "short of the single track.",
            "Come up able to stop short of the switch.",
        )


@checks.train(events.PassedSwitch)
def _go_through_a_crossover(trip: Trip, event: events.PassedSwitch) -> None:
    track, place = trip.world.track, trip.train.place
    switch = track.switches[event.switch]
    if not (switch.mate and event.reverse) or switch.faces == place.motion.sign:
        return
    trip.forgive("against the current")
    if track.edges[switch.normal].current == place.heading:
        _cross_back(trip, switch.station)
    elif not _is_ordered_on(trip, switch.station):
        _cross_over(trip, switch.station)


def _is_ordered_on(trip: Trip, station: str) -> bool:
    run = trip.rights.against_current(station, trip.now_s)
    return run is not None and run.stations[-1] != station


def _is_flagged(trip: Trip, end: End) -> bool:
    """He has been out to the far torpedoes, or is there now, and has not come in from his post."""
    flagman, rule = trip.flagman(end), trip.book.flagging
    if flagman is None or not flagman.swinging:
        return False
    reached_ft = [flagman.motion.x_at(trip.now_s), *trip.notes.torpedoes.get(end, ())]
    out_ft: list[float] = [(x_ft - flagman.from_ft) * flagman.faces for x_ft in reached_ft]
    slack_ft = 1.5 * rule.pole_ft
    is_at_post = out_ft[0] >= rule.first_torpedo_ft - slack_ft
    return is_at_post and max(out_ft) >= rule.far_torpedoes_ft - slack_ft


def _in_sight(trip: Trip, heading: int) -> list[Train]:
    """Other trains so headed that are on the main track, and have yet to get by us."""
    trains = trip.world.state.trains
    return [
        other
        for other in (trains[name] for name in trip.train.in_sight if name in trains)
        if other.place.heading == heading and not other.in_clear
        if (trip.head_ft - other.place.head_ft(trip.now_s)) * heading > 0
    ]


def _passenger_train_behind(trip: Trip, station: str) -> str:
    for threat in trip.rights.worksheet(station, trip.now_s):
        schedule = trip.railroad.schedule.get(threat.train.rpartition("No. ")[2])
        is_due = not threat.opposing and threat.clear_by_s <= trip.now_s + _DUE_S
        if is_due and schedule is not None and schedule.kind is TrainKind.PASSENGER:
            return threat.train
    return ""


def _cross_over(trip: Trip, station: str) -> None:
    heading, now_s = trip.train.place.heading, trip.now_s
    due = trip.rights.due_on_other_main(station, station, now_s, now_s + _DUE_S)
    ahead = next((run.name() for run in due if run.schedule.kind is TrainKind.PASSENGER), "")
    behind = _passenger_train_behind(trip, station)
    coming = [other for other in _in_sight(trip, -heading) if other.stopped_s is None]
    mistake, deed = f"crossing {trip.notes.stopped_s}", f"{trip.name} crossed over at {station}"
    if not _is_flagged(trip, End.FRONT):
        poles = round(trip.book.flagging.far_torpedoes_ft / trip.book.flagging.pole_ft)
        right = f"First send a flagman {poles} poles ahead, along the other main track."
        trip.charge(CROSSING_UNFLAGGED, mistake, f"{deed} unprotected.", right)
    elif coming:
        text = f"{deed} with {coming[0].identity.name} in sight."
        trip.charge(CROSSING_AHEAD_OF_TRAIN, mistake, text, "Let it go by first.")
    elif ahead and not behind:
        text = f"{deed} with {ahead} due."
        trip.charge(CROSSING_AHEAD_OF_TRAIN, mistake, text, "Let it go by first.")
    elif ahead and not any(other.identity.name == behind for other in _in_sight(trip, heading)):
        text = f"{deed} with both {ahead} and {behind} due."
        right = "Flag to the rear, and stay where you are until one of them comes."
        trip.charge(CROSSING_BETWEEN, mistake, text, right)


def _cross_back(trip: Trip, station: str) -> None:
    threat = trip.rights.must_clear(station, trip.now_s)
    if threat is None or threat.opposing or threat.clear_by_s > trip.now_s - _LOOK_AGAIN_S:
        return
    is_coming = any(
        other.identity.name == threat.train
        and other.stopped_s is None
        and other.place.main(trip.world.track) == other.place.heading
        for other in _in_sight(trip, trip.train.place.heading)
    )
    if is_coming or not _is_flagged(trip, End.REAR):
        trip.charge(
            CROSSING_BACK,
            f"against {threat.train}",
            f"{trip.name} crossed back at {station} on the time of {threat.train}.",
            "Send a flagman back along your own main first, and do not cross with it in sight.",
            knew=threat.why,
        )


@checks.train(events.LeftStation)
def _keep_to_the_right(trip: Trip, event: events.LeftStation) -> None:
    station, beyond = event.station, trip.beyond(event.station)
    if event.backing or not trip.is_against_the_current:
        return
    if not trip.railroad.is_double(station, beyond):
        return
    if _is_ordered_on(trip, station):
        _keep_off_trains_not_held(trip, station, beyond)
    elif not trip.is_flagging_ahead:
        _charge_running(trip, "with no order and no flagman ahead", "Cross back.")
    elif not trip.is_first("flagging against the current") or _must_flag_round(trip, station):
        trip.set_alarm("against-current", trip.now_s + _LOOK_AGAIN_S)
    else:
        right = "Flag yourself only round a blocked track, when the dispatcher cannot be reached."
        _charge_running(trip, "under its own flag, without cause", right)


def _charge_running(trip: Trip, how: str, right: str) -> None:
    text = f"{trip.name} ran against the current {trip.where}, {how}."
    trip.charge(AGAINST_CURRENT, "against the current", text, right, knew=trip.holds)


def _keep_off_trains_not_held(trip: Trip, start: str, end: str) -> None:
    consist, speed_mph = trip.train.consist, top_mph(trip, start, end)
    until_s = trip.now_s + running_s(trip.railroad, trip.book, consist, speed_mph, start, end)
    due = trip.rights.due_on_other_main(start, end, trip.now_s, until_s)
    if due and not trip.is_flagging_ahead:
        right = "Your order holds only the trains that it names. Wait for the others."
        _charge_running(trip, f"on the time of {due[0].name()}", right)


def _must_flag_round(trip: Trip, station: str) -> bool:
    """Its own main is blocked somewhere ahead, and there is no way to ask for an order."""
    world, heading = trip.world, trip.train.place.heading
    board = board_at(world, station)
    if board is not None and board.lit and reaches(world, station):
        return False
    blocked_ft = [
        thing.x_ft
        for thing in world.state.lineside.values()
        if thing.kind is LinesideKind.WASHOUT and thing.current == heading
    ]
    blocked_ft += [
        other.place.head_ft(trip.now_s)
        for other in world.state.trains.values()
        if other.trouble is not Trouble.NONE
        and world.track.edges[other.place.edges[-1]].current == heading
    ]
    return any((x_ft - trip.head_ft) * heading > 0 for x_ft in blocked_ft)


@checks.train_alarm("against-current")
def _stay_behind_the_flagman(trip: Trip, _: str) -> None:
    if not trip.is_against_the_current:
        trip.forgive("flagging against the current")
        return
    trip.set_alarm("against-current", trip.now_s + _LOOK_AGAIN_S)
    is_out = trip.train.visit is None and trip.train.stopped_s is None
    if is_out and not trip.is_flagging_ahead:
        _charge_running(trip, "and overran its flagman", "Keep behind him to the next crossover.")
