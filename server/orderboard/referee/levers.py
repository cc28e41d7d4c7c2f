"""Those who work the signals: the dispatcher's word, and the operator's levers."""

from orderboard.protocol import locking, seats
from orderboard.protocol import signal_events as events
from orderboard.protocol.blocks import trains_in_block
from orderboard.protocol.seats import DISPATCHER, Role
from orderboard.protocol.sights import Trouble
from orderboard.protocol.signalling import Aspect, Authority, AuthorityKind
from orderboard.protocol.train_events import Stopped
from orderboard.railroad.clock import MINUTE_S
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.signalling import SignalKind
from orderboard.referee.checks import Checks, Offence
from orderboard.referee.docket import Docket
from orderboard.world.signals.panels import holders_of, own_panel

checks = Checks("Working the signals")


def _grave(title: str, demerits: int, role: Role, topic: Topic) -> Offence:
    return checks.offence(title, demerits, role, topic, dangerous=True)


BLOCK_NOT_CLEAR = _grave(
    "Giving a block as clear with a train in it", 20, Role.DISPATCHER, Topic.CLEAR_BLOCK
)
PASSING_UNPROTECTED = _grave(
    "Letting a train by a signal against an opposing one",
    30,
    Role.DISPATCHER,
    Topic.PROTECT_PASSING,
)
LIMITS_UNPROTECTED = _grave(
    "Giving working limits that another train has or may enter",
    30,
    Role.DISPATCHER,
    Topic.PROTECT_LIMITS,
)
GIVEN_TWICE = _grave(
    "Giving one subdivision to two trains", 30, Role.DISPATCHER, Topic.SUBDIVISION_BY_CLEARANCE
)
CLEARED_UNBIDDEN = _grave(
    "Clearing a block signal without the dispatcher's word", 20, Role.OPERATOR, Topic.CLEAR_BLOCK
)
LEFT_CLEAR = _grave(
    "Leaving a block signal clear behind a train", 10, Role.OPERATOR, Topic.CLEAR_BLOCK
)
FOLLOWING_UNBIDDEN = _grave(
    "Letting a train into the block without the dispatcher's word",
    20,
    Role.OPERATOR,
    Topic.OCCUPIED_BLOCK,
)
PASSING_UNBIDDEN = _grave(
    "Letting a train by an interlocking signal without authority, or with the crossing given away",
    25,
    Role.OPERATOR,
    Topic.PASS_STOP_SIGNAL,
)
KEPT_WAITING = checks.offence(
    "Keeping a train at an interlocking for no reason", 3, Role.OPERATOR, Topic.SIGNALS_IN_TIME
)

_RESTORING_S = 3 * MINUTE_S
_CLEARING_S = 2 * MINUTE_S
_OTHER_ROAD_S = 10 * MINUTE_S


def _wrecked(docket: Docket) -> list[str]:
    return [t.id for t in docket.world.state.trains.values() if t.trouble is Trouble.WRECKED]


def _fault_in(docket: Docket, given: Authority) -> tuple[Offence, str, list[str]] | None:
    """What is wrong with his word, by what was before him, and whom else it endangers."""
    world, train, subject = docket.world, given.train, given.subject
    signalling, panel, wrecked = world.signalling, own_panel(world, DISPATCHER), _wrecked(docket)
    if given.kind is AuthorityKind.CLEAR_BLOCK:
        telegraph, signal = world.state.telegraph, signalling.signals[subject]
        ahead = list(
            trains_in_block(world.railroad, signal, telegraph.trains, telegraph.sheet, train)
        )
        return (BLOCK_NOT_CLEAR, f"{ahead[0]} was not reported out.", ahead) if ahead else None
    if given.kind is AuthorityKind.SUBDIVISION:
        others = [other for other in holders_of(world, subject) if other not in (train, *wrecked)]
        return (GIVEN_TWICE, f"{others[0]} had not reported clear.", others) if others else None
    if given.kind is AuthorityKind.LIMITS:
        why = locking.limits_objection(signalling, panel, subject, train, wrecked)
        return (LIMITS_UNPROTECTED, why, [o.train for o in panel.on(subject)]) if why else None
    if given.kind is AuthorityKind.PASS and not given.office:
        signal = signalling.signals[subject]
        why = locking.opposing_move(signalling, panel, signal, given.siding, train, wrecked)
        against = [other.train for other in panel.occupants if other.sign != signal.heading]
        return (PASSING_UNPROTECTED, why, against) if why else None
    return None


@checks.road(events.AuthorityGiven)
def _protect_what_you_give(docket: Docket, event: events.AuthorityGiven) -> None:
    given = event.authority
    if fault := _fault_in(docket, given):
        offence, why, others = fault
        docket.charge(
            offence,
            DISPATCHER,
            f"authority {given.serial}",
            f"The dispatcher said, “{given.text}” {why}",
            "Keep the train waiting until the track is free, or every other train is held.",
            endangers=tuple(dict.fromkeys((given.train, *others))),
            knew=f"It was before him: {why}",
        )


def _charge_operator(
    docket: Docket, offence: Offence, station: str, mistake: str, deed: str, right: str
) -> None:
    world = docket.world
    near = world.trains_near(world.railroad.station[station].x_ft)
    text = f"The operator at {station} {deed}."
    endangers = tuple(train.id for train in near)
    docket.charge(offence, seats.operator(station), mistake, text, right, endangers)


@checks.road(events.SignalSet)
def _clear_on_the_dispatchers_word(docket: Docket, event: events.SignalSet) -> None:
    signal = docket.world.signalling.signals[event.signal]
    if signal.kind is not SignalKind.BLOCK or event.aspect is Aspect.STOP:
        return
    panel = own_panel(docket.world, seats.operator(signal.station))
    if not panel.given(AuthorityKind.CLEAR_BLOCK, signal.id):
        deed = f"cleared the {signal.id} without the dispatcher's word"
        right = "Ask for the block, and clear the signal only if he says that it is clear."
        mistake = f"{signal.id} {event.time_s}"
        _charge_operator(docket, CLEARED_UNBIDDEN, signal.station, mistake, deed, right)


@checks.road(events.PassedSignal)
def _time_the_restoring(docket: Docket, event: events.PassedSignal) -> None:
    signal = docket.world.signalling.signals[event.signal]
    if signal.kind is SignalKind.BLOCK and not event.reused:
        due_s = docket.now_s + _RESTORING_S + docket.allowance_s(seats.operator(signal.station))
        docket.set_alarm("restore", "", signal.id, due_s)


@checks.road_alarm("restore")
def _restore_behind_a_train(docket: Docket, name: str) -> None:
    setting = docket.world.state.signals.settings.get(name)
    if setting and setting.used:
        station, mistake = (
            docket.world.signalling.signals[name].station,
            f"{name} {setting.since_s}",
        )
        deed, right = (
            f"left the {name} clear behind a train",
            "Put it to Stop as the train goes by.",
        )
        _charge_operator(docket, LEFT_CLEAR, station, mistake, deed, right)


@checks.road(events.TrainPermitted)
def _permit_on_the_dispatchers_word(docket: Docket, event: events.TrainPermitted) -> None:
    state, signal = docket.world.state, docket.world.signalling.signals[event.signal]
    station, mistake = signal.station, f"{signal.id} {event.train}"
    deed = f"let {event.train} by the {signal.id} without the dispatcher's word"
    if signal.kind is SignalKind.BLOCK:
        if not event.backed and state.telegraph.offices[station].wire_up:
            right = "Ask for the block. Only with the wire down may you act on your own."
            _charge_operator(docket, FOLLOWING_UNBIDDEN, station, mistake, deed, right)
        return
    if is_given_away := state.signals.crossings[station].until_s is not None:
        deed = f"let {event.train} by the {signal.id} with a train on the crossing"
    if is_given_away or not event.backed:
        right = "Hold the other road, and get the dispatcher's authority first."
        _charge_operator(docket, PASSING_UNBIDDEN, station, mistake, deed, right)


@checks.road(Stopped, events.CrossingWanted)
def _time_the_wait(docket: Docket, event: Stopped | events.CrossingWanted) -> None:
    world = docket.world
    if isinstance(event, Stopped):
        near = world.state.trains[event.train].stations_in_sight
        stations, wait_s = [name for name in near if name in world.signalling.interlockings], 0
    else:
        stations, wait_s = [event.station], _OTHER_ROAD_S
    for station in stations:
        due_s = docket.now_s + wait_s + _CLEARING_S + docket.allowance_s(seats.operator(station))
        docket.set_alarm("plant", "", f"|{station}", due_s)


def _needlessly_kept(docket: Docket, station: str) -> tuple[str, bool]:
    """A train that waits and could be let go, and whether any waits at all."""
    world = docket.world
    signalling, panel = world.signalling, own_panel(world, seats.operator(station))
    is_waiting = is_coming = False
    for signal in signalling.at_station[station]:
        for occupant in locking.trains_facing(panel, signal)[:1]:
            train = world.state.trains[occupant.train]
            if station not in train.stations_in_sight or train.trouble is Trouble.WRECKED:
                continue
            is_coming = True
            if train.stopped_s is not None:
                is_waiting = True
                if not locking.objection(signalling, panel, signal):
                    return train.id, True
    if panel.crossing and panel.crossing.waiting_s is not None:
        is_long = docket.now_s >= panel.crossing.waiting_s + _OTHER_ROAD_S
        if is_long and not is_coming and not locking.crossing_objection(signalling, panel):
            return f"the {signalling.interlockings[station].road}'s train", True
        is_waiting = True
    return "", is_waiting


@checks.road_alarm("plant")
def _keep_trains_moving(docket: Docket, key: str) -> None:
    """It takes two looks to charge him, since the way may have come free only just now."""
    before, station = key.split("|", 1)
    kept, is_waiting = _needlessly_kept(docket, station)
    if kept and kept == before:
        deed, right = f"kept {kept} waiting", "Clear the signal as soon as the crossing is free."
        _charge_operator(docket, KEPT_WAITING, station, f"waiting {docket.now_s}", deed, right)
    elif is_waiting:
        due_s = docket.now_s + _CLEARING_S + docket.allowance_s(seats.operator(station))
        docket.set_alarm("plant", "", f"{kept}|{station}", due_s)
