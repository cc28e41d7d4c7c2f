"""Protecting a train that is stopped, or backing, on the main track."""

from orderboard.protocol import train_events as events
from orderboard.protocol.crew_commands import End
from orderboard.protocol.crew_view import ChoreKind, FlagErrand
from orderboard.protocol.seats import Role
from orderboard.protocol.sights import LinesideKind
from orderboard.railroad.clock import MINUTE_S, clock_text
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.signals import Meaning
from orderboard.referee.checks import Checks
from orderboard.referee.signals import back_only_with_limits
from orderboard.referee.trip import Trip
from orderboard.world.flagging import RAIL_FT
from orderboard.world.state import Flagman

checks = Checks("Flagging")

NO_FLAG = checks.offence(
    "Standing on the main track with no flagman out",
    20,
    Role.CONDUCTOR,
    Topic.FLAGGING,
    dangerous=True,
)
SHORT_FLAG = checks.offence(
    "Flagging too near the train", 15, Role.CONDUCTOR, Topic.FLAGGING, dangerous=True
)
WRONG_TORPEDOES = checks.offence(
    "Not setting the torpedoes where the book puts them", 5, Role.CONDUCTOR, Topic.FLAGGING
)
WRONG_LIFT = checks.offence("Taking up the wrong torpedoes", 5, Role.CONDUCTOR, Topic.FLAGGING)
LEFT_BEHIND = checks.offence(
    "Leaving a flagman behind", 5, Role.CONDUCTOR, Topic.FLAGGING, joint=True
)
BACKING_BLIND = checks.offence(
    "Backing along the main track with no flagman behind",
    20,
    Role.CONDUCTOR,
    Topic.BACKING,
    Topic.FLAGGING,
    dangerous=True,
)

UNFLAGGED_STOP_S = 150
"""A stop to line a switch, for a passenger or for a torpedo is over sooner."""

_LOOK_AGAIN_S = 30
_TAKING_POST_S = 90
_OWN_TORPEDOES_KEPT = 12
_SETTING_BACK_FT = 300
"""As after overrunning a platform, or to get the engine behind a switch."""


def _may_stand_s(trip: Trip) -> int | None:
    """How long it may stand here unprotected; None for as long as it likes."""
    rule = trip.book.flagging
    if trip.train.in_clear or trip.is_guarded:
        return None
    if trip.is_outside_limits:
        return UNFLAGGED_STOP_S
    if not rule.needed_in_stations:
        return None
    is_passenger = trip.train.identity.kind is TrainKind.PASSENGER
    grace_min = rule.passenger_station_grace_min if is_passenger else rule.station_grace_min
    return max(grace_min * MINUTE_S + _LOOK_AGAIN_S, UNFLAGGED_STOP_S)


def _ends_to_protect(trip: Trip) -> tuple[End, ...]:
    place = trip.train.place
    current = trip.world.track.edges[place.edges[-1]].current
    if current:
        return (End.REAR,) if current == place.heading else (End.FRONT,)
    return tuple(End) if trip.book.flagging.both_ways else (End.REAR,)


@checks.train(events.Stopped, events.FlagmanAboard, events.FlagmanLeftBehind)
def _time_the_stop(trip: Trip, _: object) -> None:
    if (may_stand_s := _may_stand_s(trip)) is not None:
        trip.set_alarm("flag", trip.now_s + may_stand_s + trip.allowance_s)


def _is_about_to_move(trip: Trip) -> bool:
    """It waits only on a switch, a passenger, a saw, or a man who is coming in or getting ahead."""
    errands = (FlagErrand.AHEAD_OF_MOVE, FlagErrand.COMING_IN)
    flagmen = filter(None, map(trip.flagman, End))
    is_led = any(man.errand in errands and man.goal_ft is not None for man in flagmen)
    is_busy = trip.is_busy_with(ChoreKind.SWITCH, ChoreKind.PASSENGERS, ChoreKind.SAW)
    return is_busy or bool(trip.train.sawing) or (is_led and not trip.train.trouble)


@checks.train_alarm("flag")
def _protect_a_standing_train(trip: Trip, _: str) -> None:
    train = trip.train
    if train.stopped_s is None or _may_stand_s(trip) is None:
        return
    missing = [end for end in _ends_to_protect(trip) if trip.flagman(end) is None]
    if not missing:
        return
    if _is_about_to_move(trip):
        trip.set_alarm("flag", trip.now_s + UNFLAGGED_STOP_S + trip.allowance_s)
        return
    trip.charge(
        NO_FLAG,
        "flagging",
        f"{trip.name} stood on the main track {trip.where} from {clock_text(train.stopped_s)} "
        f"with no flagman to the {missing[0]}.",
        f"Send a man out to the {missing[0]} as soon as the train stops. {_routine(trip)}",
        knew="The train was standing where another might come upon it.",
    )


@checks.train(events.EnteredStation)
def _begin_afresh(trip: Trip, _: events.EnteredStation) -> None:
    trip.forgive("flagging")
    trip.forgive("backing")


def _poles(trip: Trip, distance_ft: float) -> int:
    return round(distance_ft / trip.book.flagging.pole_ft)


def _routine(trip: Trip) -> str:
    rule = trip.book.flagging
    near, far = _poles(trip, rule.first_torpedo_ft), _poles(trip, rule.far_torpedoes_ft)
    return f"He sets one torpedo at {near} poles and two at {far}, and stands at {near}."


@checks.train(events.FlagmanSent)
def _note_sending(trip: Trip, event: events.FlagmanSent) -> None:
    trip.notes.torpedoes.setdefault(event.end, [])


@checks.train(events.TorpedoPlaced)
def _note_torpedo(trip: Trip, event: events.TorpedoPlaced) -> None:
    notes = trip.notes
    notes.torpedoes.setdefault(event.end, []).append(event.x_ft)
    notes.own_torpedoes_ft = [*notes.own_torpedoes_ft[-_OWN_TORPEDOES_KEPT:], event.x_ft]


@checks.train(events.FlagmanStood)
def _time_the_post(trip: Trip, event: events.FlagmanStood) -> None:
    # A person has a torpedo to set and a walk to choose at each halt.
    trip.set_alarm("post", trip.now_s + _TAKING_POST_S + 3 * trip.allowance_s, event.end)


@checks.train_alarm("post")
def judge_post(trip: Trip, end: str) -> None:
    """Where a flagman who is not going by the book's routine has chosen to stand."""
    flagman, rule = trip.flagman(End(end)), trip.book.flagging
    if flagman is None or flagman.errand is not FlagErrand.BY_HAND or flagman.goal_ft is not None:
        return
    if flagman.recalled or trip.train.in_clear or trip.train.stopped_s is None:
        return
    out_ft = (flagman.motion.x_at(trip.now_s) - flagman.from_ft) * flagman.faces
    if out_ft < rule.first_torpedo_ft - 1.5 * rule.pole_ft:
        text = f"The flagman of {trip.name} stood only {_poles(trip, out_ft)} poles out."
        knew = "A train needs that distance to stop in."
        trip.charge(SHORT_FLAG, "flagging", text, _routine(trip), knew)
    elif not flagman.swinging:
        text = f"The flagman of {trip.name} stood {trip.where} and showed no signal."
        trip.charge(NO_FLAG, "flagging", text, "Show the flag, or the lamp, until recalled.")
    elif flagman.torpedoes and not _are_set_right(trip, flagman):
        text = f"The flagman of {trip.name} did not set his torpedoes by the book."
        trip.charge(WRONG_TORPEDOES, "flagging", text, _routine(trip))


def _are_set_right(trip: Trip, flagman: Flagman) -> bool:
    rule = trip.book.flagging
    placed_ft = trip.notes.torpedoes.get(flagman.end, [])
    out_ft = sorted((x_ft - flagman.from_ft) * flagman.faces for x_ft in placed_ft)
    slack_ft = 1.5 * rule.pole_ft
    return (
        len(out_ft) >= 3
        and abs(out_ft[0] - rule.first_torpedo_ft) <= slack_ft
        and out_ft[-2] >= rule.far_torpedoes_ft - slack_ft
        and out_ft[-1] - out_ft[-2] <= 3 * RAIL_FT
    )


def _on_rail(trip: Trip, placed_ft: list[float]) -> list[float]:
    """Those that no wheel has found."""
    return [
        thing.x_ft
        for thing in trip.world.state.lineside.values()
        if thing.kind is LinesideKind.TORPEDO and thing.x_ft in placed_ft
        # Another train that stood in the same place puts its own on the same spot.
        if thing.train == trip.train.id
    ]


def _are_paired(x_ft: float, places_ft: list[float]) -> bool:
    return sum(abs(other_ft - x_ft) <= 2 * RAIL_FT for other_ft in places_ft) > 1


@checks.train(events.TorpedoLifted)
def _leave_the_two(trip: Trip, event: events.TorpedoLifted) -> None:
    placed_ft = trip.notes.torpedoes.get(event.end, [])
    is_caution = trip.book.flagging.two_torpedoes_mean is Meaning.SLOW
    is_far = event.distance_ft >= trip.book.flagging.far_torpedoes_ft - 2 * RAIL_FT
    if is_caution and is_far and _are_paired(event.x_ft, [event.x_ft, *_on_rail(trip, placed_ft)]):
        text = f"The flagman of {trip.name} took up the far torpedoes."
        right = "Leave the two as a warning to whatever follows, and take up only the one."
        trip.charge(WRONG_LIFT, f"lifting {trip.notes.stopped_s}", text, right)
    if event.x_ft in placed_ft:
        placed_ft.remove(event.x_ft)


@checks.train(events.FlagmanAboard)
def _take_up_the_one(trip: Trip, event: events.FlagmanAboard) -> None:
    placed_ft = trip.notes.torpedoes.pop(event.end, [])
    if not all(_are_paired(x_ft, placed_ft) for x_ft in _on_rail(trip, placed_ft)):
        text = f"The flagman of {trip.name} came in and left a single torpedo on the rail."
        right = "Take it up: it would stop the next train for nothing."
        trip.charge(WRONG_LIFT, f"lifting {trip.notes.stopped_s}", text, right)


@checks.train(events.FlagmanLeftBehind)
def _wait_for_the_flagman(trip: Trip, event: events.FlagmanLeftBehind) -> None:
    trip.notes.torpedoes.pop(event.end, None)
    recall = trip.whistle_for(Meaning.RECALL_FLAGMAN)
    trip.charge(
        LEFT_BEHIND,
        f"left behind {trip.notes.stopped_s}",
        f"{trip.name} went off and left its {event.end} flagman on the track.",
        f"Whistle him in ({recall}) and wait until he is aboard.",
    )


@checks.train(events.Started)
def _watch_backing(trip: Trip, event: events.Started) -> None:
    if event.backing:
        trip.set_alarm("backing", trip.now_s + _LOOK_AGAIN_S)


@checks.train_alarm("backing")
def _back_only_behind_a_flag(trip: Trip, _: str) -> None:
    train = trip.train
    if not train.place.is_backing:
        return
    trip.set_alarm("backing", trip.now_s + _LOOK_AGAIN_S)
    edge = trip.world.track.edges[train.place.edges[-1]]
    beyond_ft = abs(trip.head_ft - edge.end_ft(train.place.heading))
    gone_ft = min(abs(trip.head_ft - trip.notes.started_ft), beyond_ft)
    if edge.station or gone_ft <= _SETTING_BACK_FT or trip.flagman(End.REAR):
        return
    if train.rear_portion or train.sawing or trip.rights.work_limits(trip.now_s):
        return
    if territory := trip.world.signalling.guarded.get(train.place.edges[0]):
        back_only_with_limits(trip, territory)
        return
    trip.charge(
        BACKING_BLIND,
        "backing",
        f"{trip.name} backed along the main track {trip.where} with no flagman behind it.",
        "Send a flagman back to walk ahead of the move, and follow him.",
        knew="Nothing gave it the track in that direction.",
    )
