"""Track circuits, and what a train does to a signal by passing it."""

from msgspec.structs import replace

from orderboard.protocol import seats
from orderboard.protocol.locking import locked_routes
from orderboard.protocol.signal_events import PassedSignal
from orderboard.protocol.signalling import Ask, Aspect, Authority, AuthorityKind, Occupant
from orderboard.railroad.signalling import Signal, SignalKind
from orderboard.world.signals.panels import leave_to_pass, own_panel, show, sight_of
from orderboard.world.state import OpenSwitch, Train
from orderboard.world.world import TimerHandler, World


def recheck(world: World) -> None:
    """Have the lamps, and the switches that nothing holds, brought up to date this second."""
    if world.signalling.is_in_use:
        world.set_timer("circuits", "", world.now_s)


def way_of(train: Train) -> int:
    return -train.place.heading if train.means_to_back else int(train.place.heading)


def _occupant(world: World, train: Train) -> Occupant | None:
    rear = world.state.trains.get(train.rear_portion)
    edges = (*(rear.place.edges if rear else ()), *train.place.edges)
    circuits = tuple(dict.fromkeys(filter(None, map(world.signalling.circuit_of.get, edges))))
    if not circuits:
        return None
    sign = way_of(train)
    circuits = circuits[:: sign * train.place.heading]
    before = world.state.signals.occupants.get(train.id)
    since_s = before.since_s if before and before.circuits[-1] == circuits[-1] else world.now_s
    return Occupant(train=train.id, sign=sign, circuits=circuits, since_s=since_s)


def _relight(world: World, _: str) -> None:
    state, trains = world.state.signals, world.state.trains
    found = (_occupant(world, train) for train in trains.values() if not train.front_portion)
    occupants = {occupant.train: occupant for occupant in found if occupant}
    asks = tuple(ask for ask in state.asks if ask.train in trains)
    authorities = tuple(
        authority
        for authority in state.authorities
        if authority.train in trains or authority.kind is AuthorityKind.CLEAR_BLOCK
    )
    if (occupants, asks, authorities) != (state.occupants, state.asks, state.authorities):
        state.occupants, state.asks, state.authorities = occupants, asks, authorities
        world.wake(seats.DISPATCHER, *map(seats.operator, world.signalling.interlockings))
    _restore_switches(world)


def is_under_a_train(world: World, name: str) -> bool:
    switch = world.track.switches[name]
    return any(
        switch.stem in train.place.edges and {switch.normal, switch.reverse} & {*train.place.edges}
        for train in world.trains_near(switch.x_ft)
    )


def held_switches(world: World) -> set[str]:
    routes = locked_routes(world.signalling, own_panel(world, seats.DISPATCHER))
    return {signal.switch for signal, _ in routes}


def _restore_switches(world: World) -> None:
    for name in [name for name in world.state.open_switches if world.track.switches[name].powered]:
        if name not in held_switches(world) and not is_under_a_train(world, name):
            del world.state.open_switches[name]
            show(world, world.track.switches[name].station)


def line_route(world: World, signal: Signal, siding: bool) -> None:
    if signal.switch and (siding or signal.from_siding):
        world.state.open_switches[signal.switch] = OpenSwitch(opened_by="", opened_s=world.now_s)
    else:
        world.state.open_switches.pop(signal.switch, None)


def pass_signal(world: World, train: Train, signal: Signal) -> None:
    """The leading end of a train has gone by."""
    state, is_manual = world.state.signals, signal.kind is SignalKind.BLOCK
    if train.front_portion or (is_manual and train.place.is_backing):
        return
    sight, leave = sight_of(world, signal), leave_to_pass(world, train.id, signal)
    speed_mph = train.place.motion.mph_at(world.now_s)
    aspect = sight.aspect_for(train.id)
    if is_manual and signal.id in state.settings:
        state.settings[signal.id] = replace(state.settings[signal.id], used=True)
    else:
        state.settings.pop(signal.id, None)

    def is_stale(word: Ask | Authority) -> bool:
        """What was said about a manual block is out of date once any train has gone in."""
        return word.subject == signal.id and (is_manual or word.train == train.id)

    def stands(authority: Authority) -> bool:
        return authority.train != train.id if authority.used else not is_stale(authority)

    needed = [replace(leave, used=True)] if leave and aspect is Aspect.STOP else []
    state.authorities = (*filter(stands, state.authorities), *needed)
    state.asks = tuple(ask for ask in state.asks if not is_stale(ask))
    world.emit(
        PassedSignal(world.now_s, train.id, signal.id, aspect, speed_mph, bool(leave), sight.used)
    )
    show(world, signal.station)


TIMERS: dict[str, TimerHandler] = {"circuits": _relight}
