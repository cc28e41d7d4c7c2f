"""Whistle, bell cord and hand signals, each reaching only those in range."""

import math

from msgspec.structs import replace

from orderboard.protocol import seats
from orderboard.protocol.base import Refused
from orderboard.protocol.crew_commands import GiveSignal, PullCord, Whistle, WhistleValve
from orderboard.protocol.sights import Sound, Trouble
from orderboard.protocol.train_events import Signalled
from orderboard.railroad.sight import EARSHOT_FT, sight_ft
from orderboard.railroad.signals import Device, whistle_pattern
from orderboard.world.state import Train
from orderboard.world.world import CommandHandler, World

_GIVEN_KEPT = 6
"""Of each device."""
_HEARD_KEPT = 4
_LOUDNESS_STEPS = 4
"""An ear cannot measure distance, so neither may a client."""


def give(
    world: World,
    train: Train,
    device: Device,
    pattern: str,
    blasts_ms: tuple[int, ...] = (),
    reaches_engine: bool = True,
) -> None:
    now_s = world.now_s
    head_ft = train.place.head_ft(now_s)
    running = train.stopped_s is None
    sound = Sound(
        serial=world.next_serial(),
        time_s=now_s,
        device=device,
        pattern=pattern,
        running=running,
        x_ft=round(head_ft),
        blasts_ms=blasts_ms,
        train=train.id,
    )
    dropped = [old for old in train.given if old.device is device][: -_GIVEN_KEPT + 1]
    train.given = (*(old for old in train.given if old not in dropped), sound)
    if device is Device.WHISTLE:
        heard_by = _carry(world, train, sound, head_ft)
    else:
        heard_by = (train.id,) if reaches_engine else ()
        if not reaches_engine:
            train.missed = (*train.missed[-2 * _GIVEN_KEPT :], sound.serial)
    world.emit(Signalled(now_s, train.id, device, pattern, running, head_ft, heard_by))
    world.redraw_crew(train)
    if not running or device is not Device.WHISTLE:
        world.wake_crew(train)


def _as_heard(sound: Sound, distance_ft: float, in_sight: bool) -> Sound:
    steps = math.ceil((1 - distance_ft / EARSHOT_FT) * _LOUDNESS_STEPS)
    return Sound(
        serial=sound.serial,
        time_s=sound.time_s,
        device=sound.device,
        pattern=sound.pattern,
        blasts_ms=sound.blasts_ms,
        loudness=max(steps, 1) / _LOUDNESS_STEPS,
        train=sound.train if in_sight else "",
    )


def _carry(world: World, train: Train, sound: Sound, head_ft: float) -> tuple[str, ...]:
    line = train.place.line(world.track)
    heard_by = []
    for other in world.trains_near(head_ft):
        distance_ft = abs(other.place.head_ft(world.now_s) - head_ft)
        if other is train or other.front_portion or distance_ft > EARSHOT_FT:
            continue
        if world.marks.same_ground(line, head_ft, other.place.line(world.track)):
            in_sight = train.id in other.in_sight
            other.heard = (*other.heard[1 - _HEARD_KEPT :], _as_heard(sound, distance_ft, in_sight))
            heard_by.append(other.id)
            world.redraw_crew(other)
            if in_sight:
                world.wake(seats.engineman(other.id))
    for station in world.marks.stations_near(train.place.edges[-1]):
        distance_ft = abs(world.railroad.station[station].x_ft - head_ft)
        if distance_ft <= EARSHOT_FT:
            earlier = world.state.heard_at.get(station, ())[1 - _HEARD_KEPT :]
            heard = _as_heard(sound, distance_ft, station in train.stations_in_sight)
            world.state.heard_at[station] = (*earlier, heard)
            world.changed.add(seats.operator(station))
    return tuple(heard_by)


def _whistle(world: World, seat: str, command: Whistle) -> None:
    train = world.crew_train(seat)
    if train.trouble is Trouble.WRECKED:
        raise Refused("The engine is wrecked.")
    if train.cab.whistling:
        train.cab = replace(train.cab, whistling=False)
        world.redraw_around(train)
    give(world, train, Device.WHISTLE, whistle_pattern(command.blasts_ms), command.blasts_ms)


def _whistle_valve(world: World, seat: str, command: WhistleValve) -> None:
    train = world.crew_train(seat)
    train.cab = replace(train.cab, whistling=command.open)
    world.redraw_around(train)


def _pull_cord(world: World, seat: str, command: PullCord) -> None:
    train = world.crew_train(seat)
    give(world, train, Device.CORD, "." * command.taps, reaches_engine=not train.rear_portion)


def _give_signal(world: World, seat: str, command: GiveSignal) -> None:
    """Beside a standing train he walks up until he is seen. Otherwise he signals from the rear."""
    train = world.crew_train(seat)
    now_s, place = world.now_s, train.place
    rear = world.state.trains.get(train.rear_portion, train)
    length_ft = abs(place.head_ft(now_s) - rear.place.tail_ft(now_s))
    line = place.line(world.track)
    reach_ft = sight_ft(
        world.railroad, world.state.weather, line, place.head_ft(now_s), -place.heading
    )
    is_seen = length_ft <= reach_ft or (rear is train and train.stopped_s is not None)
    give(world, train, Device.HAND, command.swing.value, reaches_engine=is_seen)


COMMANDS: dict[type, CommandHandler] = {
    Whistle: _whistle,
    WhistleValve: _whistle_valve,
    PullCord: _pull_cord,
    GiveSignal: _give_signal,
}
