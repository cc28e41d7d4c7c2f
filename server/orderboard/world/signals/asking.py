"""What crews and operators ask of the dispatcher, and what they do with his word."""

from orderboard.protocol import seats
from orderboard.protocol import signal_commands as commands
from orderboard.protocol import signal_events as events
from orderboard.protocol.base import Refused
from orderboard.protocol.signalling import Ask, Authority, AuthorityKind, Want
from orderboard.protocol.train_events import EnteredStation, LeftStation
from orderboard.railroad.signalling import Signal, SignalKind
from orderboard.railroad.territory import Method, Territory
from orderboard.world.signals import authorities
from orderboard.world.signals.circuits import recheck, way_of
from orderboard.world.signals.panels import (
    authorities_of,
    holders_of,
    is_within,
    leave_to_pass,
    own_signal,
    show,
)
from orderboard.world.state import Train
from orderboard.world.telegraph import wire
from orderboard.world.telegraph.offices import own_office
from orderboard.world.telegraph.sheet import enter_on_sheet, train_id
from orderboard.world.world import CommandHandler, Reaction, World


def subdivision_ahead(world: World, train: Train) -> Territory | None:
    """The one that begins at the station where the train is."""
    station = train.visit.station if train.visit else ""
    return world.signalling.subdivision_from(station, world.route_of(train))


def _on_the_telephone(world: World, seat: str) -> Train:
    train = world.crew_train(seat)
    if train.stopped_s is None:
        raise Refused("Stop first: the telephone is beside the track.")
    if not wire.reaches(world, train.last_station):
        raise Refused("The line to the dispatcher is down.")
    return train


def _subject(world: World, train: Train, want: Want) -> str:
    if want is Want.SUBDIVISION:
        territory = subdivision_ahead(world, train)
        if territory is None:
            raise Refused("No subdivision begins here.")
        return territory.name
    if want is Want.BLOCK:
        raise Refused("The operator asks for the block.")
    subject = world.signalling.subject_ahead(
        train.place.edges[0 if train.means_to_back else -1], way_of(train), want is Want.LIMITS
    )
    if not subject:
        raise Refused("The train is not under traffic control here.")
    return subject


def _ask(world: World, train: str, want: Want, subject: str, station: str) -> None:
    state = world.state.signals
    others = (ask for ask in state.asks if (ask.train, ask.want) != (train, want))
    ask = Ask(train=train, want=want, subject=subject, station=station, time_s=world.now_s)
    state.asks = (*others, ask)
    world.wake(seats.DISPATCHER)


def _telephone(world: World, seat: str, command: commands.Telephone) -> None:
    train = _on_the_telephone(world, seat)
    _ask(world, train.id, command.want, _subject(world, train, command.want), train.last_station)
    recheck(world)
    world.wake_crew(train)


def _ask_authority(world: World, seat: str, command: commands.AskAuthority) -> None:
    signal, train = own_signal(world, seat, command.signal), train_id(world, command.train)
    wire.need_wire(own_office(world, seat))
    is_block = signal.kind is SignalKind.BLOCK
    _ask(world, train, Want.BLOCK if is_block else Want.SIGNAL, signal.id, signal.station)
    words = f"Block to {signal.ends_at} for {train}" if is_block else f"May {train} pass signal"
    wire.from_office(world, signal.station, words)
    recheck(world)


def _standing_at(world: World, signal: Signal, name: str) -> Train:
    train = world.state.trains.get(train_id(world, name))
    if train is None or train.stopped_s is None or signal.station not in train.stations_in_sight:
        raise Refused(f"{name} is not standing at {signal.station}.")
    if leave_to_pass(world, train.id, signal):
        raise Refused(f"{name} has it already.")
    return train


def _permit(world: World, seat: str, command: commands.PermitPast) -> None:
    signal, state = own_signal(world, seat, command.signal), world.state.signals
    train = _standing_at(world, signal, command.train)
    kind = AuthorityKind.FOLLOW if signal.kind is SignalKind.BLOCK else AuthorityKind.PASS
    words = [a for a in state.authorities if a.office and a.subject == signal.id]
    word = next((a for a in words if a.kind is kind and a.train == train.id), None)
    # Where he might have cleared the signal, he may as well let the train by it with caution.
    backed = word is not None or any(a.kind is AuthorityKind.CLEAR_BLOCK for a in words)
    state.authorities = tuple(authority for authority in state.authorities if authority is not word)
    text = word.text if word else authorities.passing_text(world, signal, train.id)
    authorities.enter(world, kind, train.id, signal.id, text)
    world.emit(events.TrainPermitted(world.now_s, train.id, signal.id, backed))
    show(world, signal.station)


def _register_on(world: World, seat: str, _: commands.RegisterOn) -> None:
    train = world.crew_train(seat)
    territory = subdivision_ahead(world, train)
    if territory is None or territory.method is not Method.REGISTER or train.stopped_s is None:
        raise Refused("Stop at the yard where a subdivision that is held by register begins.")
    if train.id in holders_of(world, territory.name):
        raise Refused(f"The train is registered on {territory.name} already.")
    permitted = _give_up(world, train, territory.name)
    text = f"{train.id} is registered on {territory.name}."
    authorities.enter(world, AuthorityKind.SUBDIVISION, train.id, territory.name, text)
    world.emit(events.RegisteredOn(world.now_s, train.id, territory.name, permitted))


def _give_up(world: World, train: Train, subject: str) -> bool:
    """Returns whether it held anything there."""
    held = [a for a in authorities_of(world, train.id) if a.subject == subject]
    for authority in held:
        authorities.strike(world, authority)
    return bool(held)


def _report_clear(world: World, seat: str, command: commands.ReportClear) -> None:
    train, subject = _on_the_telephone(world, seat), command.subject
    if subject in world.signalling.signals or not _give_up(world, train, subject):
        raise Refused(f"The train holds no subdivision or working limits called {subject!r}.")
    untrue = is_within(world, train, subject)
    world.emit(events.ReportedClear(world.now_s, train.id, subject, untrue))


def _move_on(world: World, event: EnteredStation | LeftStation) -> None:
    signalling, state = world.signalling, world.state.signals
    if not signalling.is_in_use:
        return
    train, has_left = world.state.trains[event.train], isinstance(event, LeftStation)

    def is_spent(authority: Authority) -> bool:
        if not authority.used:
            return False
        signal = signalling.signals[authority.subject]
        return signal.ends_at == event.station and has_left == (signal.station == event.station)

    for authority in filter(is_spent, authorities_of(world, train.id)):
        authorities.strike(world, authority)
    state.asks = tuple(
        ask
        for ask in state.asks
        if ask.train != train.id or (ask.station == event.station) != has_left
    )
    is_recorded = any(s.switch for s in signalling.at_station.get(event.station, ()))
    if is_recorded and not event.backing:
        # The machine's pen does an operator's work at each siding that it controls.
        arrived_s, left_s = (None, event.time_s) if has_left else (event.time_s, None)
        enter_on_sheet(world, train.id, event.station, arrived_s, left_s, train.signals)


COMMANDS: dict[type, CommandHandler] = {
    commands.Telephone: _telephone,
    commands.AskAuthority: _ask_authority,
    commands.PermitPast: _permit,
    commands.RegisterOn: _register_on,
    commands.ReportClear: _report_clear,
}
REACTIONS: dict[type, Reaction] = {EnteredStation: _move_on, LeftStation: _move_on}
