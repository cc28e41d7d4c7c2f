"""The wire: one circuit through every office, which a break cuts in two."""

from orderboard.protocol import seats
from orderboard.protocol.base import Refused
from orderboard.protocol.office_views import DISPATCHER_CALL, WireLine
from orderboard.railroad.line import Stretch
from orderboard.world.telegraph.state import Office
from orderboard.world.world import World

_LINES_KEPT = 60


def stretch_below(world: World, station: str) -> Stretch:
    """The stretch just below a station, or just above it at the foot of the line."""
    stretches = world.railroad.stretches
    below = [stretch for stretch in stretches if stretch.upper == station]
    return (below or [stretch for stretch in stretches if stretch.lower == station])[0]


def reaches(world: World, station: str) -> bool:
    """Whether the wire is whole between the dispatcher and a station."""
    telegraph = world.state.telegraph
    broken = (stretch_below(world, near) for near in telegraph.breaks)
    breaks = [(stretch.upper, stretch.lower) for stretch in broken]
    return station in world.railroad.reached_from(telegraph.station, breaks)


def need_wire(office: Office) -> None:
    if not office.wire_up:
        raise Refused(f"The wire between {office.station} and the dispatcher is down.")


def call_of(world: World, station: str) -> str:
    return world.railroad.station[station].call or station


def tune_in(world: World, office: Office) -> None:
    """An office hears the wire only while it is open and in circuit."""
    is_listening = office.open and office.wire_up
    if is_listening and office.heard_until is not None:
        office.heard_from, office.heard_until = world.state.serial, None
    elif not is_listening and office.heard_until is None:
        office.heard_until = world.state.serial


def from_dispatcher(world: World, to: str, words: str) -> None:
    """`to` is a station, or empty for all."""
    text = f"{call_of(world, to)} {words} {DISPATCHER_CALL}" if to else f"{words} {DISPATCHER_CALL}"
    _sound(world, "", to, text)


def from_office(world: World, station: str, words: str, to: str = "") -> None:
    called = f"{call_of(world, to)} " if to else ""
    _sound(world, station, to, f"{called}{words} {call_of(world, station)}")


def _sound(world: World, sender: str, to: str, text: str) -> None:
    telegraph = world.state.telegraph
    line = WireLine(serial=world.next_serial(), time_s=world.now_s, sender=sender, to=to, text=text)
    telegraph.wire = (*telegraph.wire[1 - _LINES_KEPT :], line)
    world.changed.add(seats.DISPATCHER)
    for office in telegraph.offices.values():
        if office.heard_until is None:
            world.changed.add(seats.operator(office.station))
