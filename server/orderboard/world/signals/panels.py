"""What the signals show, to the line and to those who work them."""

from msgspec.structs import replace

from orderboard.protocol import seats
from orderboard.protocol.base import Refused
from orderboard.protocol.signalling import (
    Aspect,
    Authority,
    AuthorityKind,
    Occupant,
    Panel,
    SignalSight,
)
from orderboard.railroad.signalling import Signal
from orderboard.world.state import Train
from orderboard.world.world import World


def signal_named(world: World, name: str) -> Signal:
    signal = world.signalling.signals.get(name)
    if signal is None:
        raise Refused(f"There is no signal called {name!r}.")
    return signal


def worker_of(signal: Signal) -> str:
    return seats.DISPATCHER if signal.is_dispatchers else seats.operator(signal.station)


def own_signal(world: World, seat: str, name: str) -> Signal:
    signal = signal_named(world, name)
    if worker_of(signal) != seat:
        worker = "dispatcher" if signal.is_dispatchers else f"operator at {signal.station}"
        raise Refused(f"The {worker} works the {signal.id}.")
    return signal


def sight_of(world: World, signal: Signal) -> SignalSight:
    setting = world.state.signals.settings.get(signal.id)
    if setting is None or setting.releases_s is not None:
        return SignalSight(id=signal.id)
    aspect = Aspect.RESTRICTING if setting.siding else Aspect.CLEAR
    return SignalSight(id=signal.id, aspect=aspect, train=setting.train, used=setting.used)


def authorities_of(world: World, train: str) -> tuple[Authority, ...]:
    """Those in its crew's hands."""
    return tuple([a for a in world.state.signals.authorities if a.train == train and not a.office])


def leave_to_pass(world: World, train: str, signal: Signal) -> Authority | None:
    held = authorities_of(world, train)
    return next((a for a in held if a.subject == signal.id and not a.used), None)


def holders_of(world: World, subdivision: str) -> tuple[str, ...]:
    return tuple(
        authority.train
        for authority in world.state.signals.authorities
        if authority.kind is AuthorityKind.SUBDIVISION and authority.subject == subdivision
    )


def is_within(world: World, train: Train, subject: str) -> bool:
    """Whether any part of it is on a subdivision or in a block."""
    return any(world.signalling.is_part_of(edge, subject) for edge in train.place.edges)


def show(world: World, station: str) -> None:
    """Something about a station's signals has changed."""
    world.wake(seats.DISPATCHER, seats.operator(station))
    for train in world.trains_near(world.railroad.station[station].x_ft):
        if station in train.stations_in_sight:
            world.wake_crew(train)


def _occupants(world: World, signals: list[Signal]) -> tuple[Occupant, ...]:
    lamps = {c for signal in signals for c in (signal.into, signal.into_siding, *signal.approach)}
    found = []
    for occupant in world.state.signals.occupants.values():
        if lit := tuple(circuit for circuit in occupant.circuits if circuit in lamps):
            found.append(replace(occupant, circuits=lit))
    return tuple(found)


def panel_for(world: World, seat: str) -> Panel | None:
    """None for a seat that has nothing to do with signals."""
    signalling, state = world.signalling, world.state.signals
    if not signalling.is_in_use:
        return None
    is_dispatcher, station = seat == seats.DISPATCHER, seats.post_of(seat)
    near = signalling.signals.values() if is_dispatcher else signalling.at_station.get(station, ())
    signals = [signal for signal in near if worker_of(signal) == seat]
    if not signals and not is_dispatcher:
        return None
    names = {signal.id for signal in signals}
    if is_dispatcher:
        # Once an operator has passed his word on, he hears no more of it.
        asks = state.asks
        theirs = signalling.signals.keys() - names
        authorities = tuple(a for a in state.authorities if a.office or a.subject not in theirs)
    else:
        asks = tuple(ask for ask in state.asks if ask.subject in names)
        authorities = tuple(a for a in state.authorities if a.subject in names and not a.used)
    return Panel(
        settings=tuple(s for s in state.settings.values() if s.signal in names),
        occupants=_occupants(world, signals),
        failed=tuple(name for name in state.failed if any(s.station == name for s in signals)),
        reversed=tuple(
            name
            for name in world.state.open_switches
            if is_dispatcher and world.track.switches[name].powered
        ),
        asks=asks,
        authorities=authorities,
        crossing=state.crossings.get(station),
    )


def own_panel(world: World, seat: str) -> Panel:
    return panel_for(world, seat) or Panel()
