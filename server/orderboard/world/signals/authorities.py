"""The dispatcher's word: the block, a signal to be passed, a subdivision, working limits."""

from msgspec.structs import replace

from orderboard.protocol import seats
from orderboard.protocol import signal_commands as commands
from orderboard.protocol.base import Refused
from orderboard.protocol.blocks import trains_in_block
from orderboard.protocol.signal_events import AuthorityGiven
from orderboard.protocol.signalling import Authority, AuthorityKind, Want
from orderboard.railroad.clock import MINUTE_S, clock_text
from orderboard.railroad.signalling import Signal, SignalKind
from orderboard.railroad.territory import Method
from orderboard.world.signals.circuits import held_switches, is_under_a_train, line_route, recheck
from orderboard.world.signals.panels import is_within, show, signal_named
from orderboard.world.telegraph import wire
from orderboard.world.telegraph.offices import office_at
from orderboard.world.telegraph.sheet import train_id
from orderboard.world.world import CommandHandler, World

_ANSWERS = {
    AuthorityKind.PASS: Want.SIGNAL,
    AuthorityKind.CLEAR_BLOCK: Want.BLOCK,
    AuthorityKind.FOLLOW: Want.BLOCK,
    AuthorityKind.REGISTER: Want.SUBDIVISION,
    AuthorityKind.SUBDIVISION: Want.SUBDIVISION,
    AuthorityKind.LIMITS: Want.LIMITS,
}


def _draft(world: World, kind: AuthorityKind, train: str, subject: str, text: str) -> Authority:
    serial, now_s = world.next_serial(), world.now_s
    return Authority(
        serial=serial, kind=kind, train=train, subject=subject, time_s=now_s, text=text
    )


def enter(world: World, kind: AuthorityKind, train: str, subject: str, text: str) -> None:
    """Put one straight into a crew's hands."""
    _record(world, _draft(world, kind, train, subject, text))


def _record(world: World, authority: Authority) -> None:
    """It takes the place of any like it, and answers what was asked."""
    state, kind = world.state.signals, authority.kind

    def is_for_it(train: str, subject: str) -> bool:
        is_for_all = kind is AuthorityKind.CLEAR_BLOCK
        return subject == authority.subject and (is_for_all or train == authority.train)

    kept = (a for a in state.authorities if a.kind is not kind or not is_for_it(a.train, a.subject))
    state.authorities = (*kept, authority)
    state.asks = tuple(
        ask
        for ask in state.asks
        if ask.want is not _ANSWERS[kind] or not is_for_it(ask.train, ask.subject)
    )
    _tell(world, authority)


def strike(world: World, authority: Authority) -> None:
    state = world.state.signals
    state.authorities = tuple(other for other in state.authorities if other != authority)
    _tell(world, authority)


def _tell(world: World, authority: Authority) -> None:
    world.wake(seats.DISPATCHER, *seats.crew(authority.train))
    recheck(world)
    if signal := world.signalling.signals.get(authority.subject):
        show(world, signal.station)
    elif territory := world.signalling.territories.get(authority.subject):
        for end in territory.ends:
            show(world, end)


def _give(world: World, authority: Authority) -> None:
    if authority.office:
        wire.from_dispatcher(world, authority.office, authority.text)
    _record(world, authority)
    world.emit(AuthorityGiven(world.now_s, authority))


def _caller(world: World, name: str, want: Want, subject: str) -> str:
    """The dispatcher cannot ring a train. He can only answer what he has been asked."""
    train = train_id(world, name)
    for ask in world.state.signals.asks:
        if (ask.train, ask.want, ask.subject) == (train, want, subject):
            if not wire.reaches(world, ask.station):
                raise Refused(f"The line to {ask.station} is down.")
            return train
    raise Refused(f"{name} has not asked about {subject!r}, and cannot be reached until it does.")


def passing_text(world: World, signal: Signal, train: str) -> str:
    if signal.kind is not SignalKind.BLOCK:
        return f"{train} may pass the {signal.id} at Stop, at restricted speed."
    return f"{train} may go on to {signal.ends_at}, ready to stop short of any train ahead."


def _give_block(world: World, _: str, command: commands.GiveBlock) -> None:
    signal, train = signal_named(world, command.signal), train_id(world, command.train)
    if signal.kind is not SignalKind.BLOCK:
        raise Refused(f"The {signal.id} is not a manual block signal.")
    wire.need_wire(office_at(world, signal.station))
    kind, text = AuthorityKind.CLEAR_BLOCK, f"Block clear to {signal.ends_at}."
    if command.occupied:
        telegraph = world.state.telegraph
        ahead = trains_in_block(world.railroad, signal, telegraph.trains, telegraph.sheet, train)
        kind, text = AuthorityKind.FOLLOW, passing_text(world, signal, train)
        text = text.replace("any train", " and ".join(ahead) or "any train")
    _give(world, replace(_draft(world, kind, train, signal.id, text), office=signal.station))


def _authorize_passing(world: World, _: str, command: commands.AuthorizePassing) -> None:
    signal = signal_named(world, command.signal)
    if signal.kind is SignalKind.BLOCK:
        raise Refused("Give the operator the block as occupied, and he will clear the train.")
    if command.siding and not signal.into_siding:
        raise Refused(f"The {signal.id} does not lead into a siding.")
    train, siding = _caller(world, command.train, Want.SIGNAL, signal.id), command.siding
    if signal.switch and not (
        signal.switch in held_switches(world) or is_under_a_train(world, signal.switch)
    ):
        line_route(world, signal, siding)
    elif signal.into_siding:
        siding = signal.switch in world.state.open_switches
    authority = _draft(
        world, AuthorityKind.PASS, train, signal.id, passing_text(world, signal, train)
    )
    office = "" if signal.is_dispatchers else signal.station
    _give(world, replace(authority, office=office, siding=siding))


def _give_subdivision(world: World, _: str, command: commands.GiveSubdivision) -> None:
    territory = world.signalling.territories.get(command.subdivision)
    if territory is None or not territory.is_subdivision:
        raise Refused(f"There is no subdivision called {command.subdivision!r}.")
    name = territory.name
    train = _caller(world, command.train, Want.SUBDIVISION, name)
    kind, text = AuthorityKind.REGISTER, f"{train} may register on {name}."
    if territory.method is Method.CLEARANCE:
        kind = AuthorityKind.SUBDIVISION
        text = f"{world.book.procedure.clearance}: {train} may occupy {name}."
    _give(world, _draft(world, kind, train, name, text))


def _give_limits(world: World, _: str, command: commands.GiveLimits) -> None:
    if command.block not in world.signalling.blocks:
        raise Refused(f"There is no block called {command.block!r}.")
    train = _caller(world, command.train, Want.LIMITS, command.block)
    until_s = world.now_s + command.minutes * MINUTE_S
    text = f"{train} may work both ways from {command.block} until {clock_text(until_s)}."
    authority = _draft(world, AuthorityKind.LIMITS, train, command.block, text)
    _give(world, replace(authority, until_s=until_s))


def _withdraw(world: World, _: str, command: commands.WithdrawAuthority) -> None:
    state = world.state.signals
    authority = next((a for a in state.authorities if a.serial == command.serial), None)
    if authority is None:
        raise Refused("No such authority is in force.")
    train = world.state.trains.get(authority.train)
    if authority.office:
        wire.need_wire(office_at(world, authority.office))
        wire.from_dispatcher(world, authority.office, f"Void: {authority.text}")
    elif train and (
        authority.used or train.stopped_s is None or is_within(world, train, authority.subject)
    ):
        raise Refused(f"{train.id} has acted on it, and is out of reach.")
    strike(world, authority)


COMMANDS: dict[type, CommandHandler] = {
    commands.GiveBlock: _give_block,
    commands.AuthorizePassing: _authorize_passing,
    commands.GiveSubdivision: _give_subdivision,
    commands.GiveLimits: _give_limits,
    commands.WithdrawAuthority: _withdraw,
}
