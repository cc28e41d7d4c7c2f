"""Clearing signals and putting them back, and the other railroad at an interlocking."""

from msgspec.structs import replace

from orderboard.protocol import locking, seats, train_events
from orderboard.protocol import signal_events as events
from orderboard.protocol.base import Refused
from orderboard.protocol.signal_commands import ClearSignal, GiveCrossing, RestoreSignal
from orderboard.protocol.signalling import Aspect, Crossing, Setting, Want
from orderboard.railroad.clock import DAY_S, MINUTE_S
from orderboard.railroad.signalling import SignalKind
from orderboard.world.signals.circuits import line_route, recheck
from orderboard.world.signals.panels import own_panel, own_signal, show, sight_of
from orderboard.world.telegraph.sheet import train_id
from orderboard.world.world import CommandHandler, Reaction, TimerHandler, World

_TIME_RELEASE_S = 2 * MINUTE_S
_CROSSING_S = 90


def _clear(world: World, seat: str, command: ClearSignal) -> None:
    signal, panel = own_signal(world, seat, command.signal), own_panel(world, seat)
    facing = [occupant.train for occupant in locking.trains_facing(panel, signal)]
    train = train_id(world, command.train) if command.train else next(iter(facing), "")
    if why := locking.objection(world.signalling, panel, signal, command.siding, train):
        raise Refused(why)
    state, named = world.state.signals, train if signal.kind is SignalKind.ENTRANCE else ""
    line_route(world, signal, command.siding)
    state.settings[signal.id] = Setting(
        signal=signal.id, since_s=world.now_s, siding=command.siding, train=named
    )
    state.asks = tuple(
        ask
        for ask in state.asks
        if (ask.want, ask.subject) != (Want.SIGNAL, signal.id) or named not in ("", ask.train)
    )
    world.cancel_timer("release", signal.id)
    world.emit(events.SignalSet(world.now_s, signal.id, sight_of(world, signal).aspect))
    show(world, signal.station)


def _restore(world: World, seat: str, command: RestoreSignal) -> None:
    signal, panel = own_signal(world, seat, command.signal), own_panel(world, seat)
    if not panel.is_cleared(signal.id):
        raise Refused(f"The {signal.id} is at Stop already.")
    settings = world.state.signals.settings
    if locking.trains_facing(panel, signal):
        releases_s = world.now_s + _TIME_RELEASE_S
        settings[signal.id] = replace(settings[signal.id], releases_s=releases_s)
        world.set_timer("release", signal.id, releases_s)
    else:
        del settings[signal.id]
    recheck(world)
    world.emit(events.SignalSet(world.now_s, signal.id, Aspect.STOP))
    show(world, signal.station)


def _release(world: World, name: str) -> None:
    world.state.signals.settings.pop(name, None)
    recheck(world)
    show(world, world.signalling.signals[name].station)


def open_interlockings(world: World) -> None:
    for station in world.signalling.interlockings:
        _free_crossing(world, station)


def _free_crossing(world: World, station: str) -> None:
    world.state.signals.crossings[station] = Crossing(station=station)
    if trains_a_day := world.signalling.interlockings[station].trains_a_day:
        gap_s = world.state.dice.roll().uniform(0.2, 1.8) * DAY_S / trains_a_day
        world.set_timer("ring-in", station, world.now_s + round(gap_s))
    show(world, station)


def _ring_in(world: World, station: str) -> None:
    world.state.signals.crossings[station] = Crossing(station=station, waiting_s=world.now_s)
    world.emit(events.CrossingWanted(world.now_s, station))
    world.wake(seats.operator(station))


def _give_crossing(world: World, seat: str, _: GiveCrossing) -> None:
    if why := locking.crossing_objection(world.signalling, own_panel(world, seat)):
        raise Refused(why)
    station, until_s = seats.post_of(seat), world.now_s + _CROSSING_S
    world.state.signals.crossings[station] = Crossing(station=station, until_s=until_s)
    world.set_timer("crossed", station, until_s)
    world.emit(events.CrossingGiven(world.now_s, station))
    show(world, station)


def _strike_the_other_road(world: World, event: train_events.PassedLandmark) -> None:
    mark = event.landmark
    if mark.interlocking and world.state.signals.crossings[mark.interlocking].until_s is not None:
        cause = "train on the crossing"
        world.emit(train_events.Derailed(world.now_s, event.train, mark.line, mark.x_ft, cause))


COMMANDS: dict[type, CommandHandler] = {
    ClearSignal: _clear,
    RestoreSignal: _restore,
    GiveCrossing: _give_crossing,
}
TIMERS: dict[str, TimerHandler] = {
    "release": _release,
    "ring-in": _ring_in,
    "crossed": _free_crossing,
}
REACTIONS: dict[type, Reaction] = {train_events.PassedLandmark: _strike_the_other_road}
