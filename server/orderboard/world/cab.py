"""The engine's levers, and what a train displays."""

from msgspec.structs import replace

from orderboard.protocol import crew_commands as commands
from orderboard.protocol.base import Refused
from orderboard.protocol.crew_view import Cab
from orderboard.protocol.sights import Trouble
from orderboard.world.movement import replan
from orderboard.world.state import Train
from orderboard.world.telegraph.offices import is_open
from orderboard.world.world import CommandHandler, World


def _work_levers(world: World, train: Train, cab: Cab) -> None:
    if train.trouble is Trouble.WRECKED:
        raise Refused("The engine is wrecked.")
    train.cab = cab
    replan(world, train)
    world.redraw_crew(train)


def _set_throttle(world: World, seat: str, command: commands.SetThrottle) -> None:
    train = world.crew_train(seat)
    _work_levers(world, train, replace(train.cab, throttle=command.notch, drive=None))


def _set_brake(world: World, seat: str, command: commands.SetBrake) -> None:
    train = world.crew_train(seat)
    _work_levers(world, train, replace(train.cab, brake=command.step, drive=None))


def _set_reverser(world: World, seat: str, command: commands.SetReverser) -> None:
    train = world.crew_train(seat)
    _work_levers(world, train, replace(train.cab, reverser=command.position, drive=None))


def _drive(world: World, seat: str, command: commands.Drive) -> None:
    train = world.crew_train(seat)
    reverser = -1 if command.backward else 1
    _work_levers(world, train, replace(train.cab, drive=command, reverser=reverser))


def _ring_bell(world: World, seat: str, command: commands.RingBell) -> None:
    train = world.crew_train(seat)
    train.cab = replace(train.cab, bell=command.on)
    world.redraw_around(train)


def _set_headlight(world: World, seat: str, command: commands.SetHeadlight) -> None:
    train = world.crew_train(seat)
    train.cab = replace(train.cab, headlight=command.state)
    world.redraw_around(train)
    world.look_again(train)


def _show_markers(world: World, seat: str, command: commands.ShowMarkers) -> None:
    train = world.crew_train(seat)
    train.markers = command.on
    world.redraw_around(train)
    world.look_again(train)


def _show_signals(world: World, seat: str, command: commands.ShowSignals) -> None:
    train = world.crew_train(seat)
    train.signals = command.colour
    world.redraw_around(train)
    world.wake_crew(train)


def _compare_watch(world: World, seat: str, _: commands.CompareWatch) -> None:
    train = world.crew_train(seat)
    if train.visit is None or train.stopped_s is None:
        raise Refused("There is no standard time to be had until you stop at a station.")
    station = world.railroad.station[train.visit.station]
    has_time = station.standard_clock or station.name in world.railroad.yards
    if not has_time and not is_open(world, station.name):
        raise Refused(f"{station.name} has no standard clock and no open office.")
    train.watch_error_s = 0
    train.watch_compared = True
    world.wake_crew(train)


COMMANDS: dict[type, CommandHandler] = {
    commands.SetThrottle: _set_throttle,
    commands.SetBrake: _set_brake,
    commands.SetReverser: _set_reverser,
    commands.Drive: _drive,
    commands.RingBell: _ring_bell,
    commands.SetHeadlight: _set_headlight,
    commands.ShowMarkers: _show_markers,
    commands.ShowSignals: _show_signals,
    commands.CompareWatch: _compare_watch,
}
