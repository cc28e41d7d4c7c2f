"""The one way into the world: a command or a timer, and then all that follows from it."""

from collections.abc import Callable

from orderboard.protocol import seats
from orderboard.protocol.base import Refused
from orderboard.protocol.commands import Command
from orderboard.protocol.events import Commanded, Event
from orderboard.railroad.dice import Dice
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Rulebook
from orderboard.railroad.scenario import Weather
from orderboard.world import (
    cab,
    chores,
    flagging,
    lookout,
    mishaps,
    movement,
    notebook,
    sounds,
    troubles,
    wrecks,
    yard,
)
from orderboard.world.signals import asking, authorities, circuits, levers
from orderboard.world.state import WorldState
from orderboard.world.telegraph import wiring
from orderboard.world.telegraph.offices import operator_stations
from orderboard.world.telegraph.state import Telegraph
from orderboard.world.world import CommandHandler, Reaction, TimerHandler, World

_PARTS = (
    cab,
    chores,
    flagging,
    lookout,
    mishaps,
    movement,
    notebook,
    sounds,
    troubles,
    wrecks,
    yard,
    wiring,
    asking,
    authorities,
    circuits,
    levers,
)

COMMANDS: dict[type, CommandHandler] = {}
TIMERS: dict[str, TimerHandler] = {}
_REACTIONS: dict[type, list[Reaction]] = {}
for _part in _PARTS:
    COMMANDS |= getattr(_part, "COMMANDS", {})
    TIMERS |= getattr(_part, "TIMERS", {})
    for _event_type, _reaction in getattr(_part, "REACTIONS", {}).items():
        _REACTIONS.setdefault(_event_type, []).append(_reaction)

Witness = Callable[[Event], None]
"""Shown each event while the world is still as that event left it."""


def create_world(
    railroad: Railroad, book: Rulebook, seed: int, span_s: tuple[int, int], weather: Weather
) -> World:
    """Trains are called to leave within `span_s`. The clock starts early enough to make them up."""
    opens_s = span_s[0] - yard.CALLED_AHEAD_S
    state = WorldState(
        time_s=opens_s,
        dice=Dice(seed),
        first_run_s=span_s[0],
        last_run_s=span_s[1],
        weather=weather,
        telegraph=Telegraph(),
        progress_s=opens_s,
    )
    world = World(railroad, book, state)
    wiring.open_offices(world)
    levers.open_interlockings(world)
    world.set_timer("call", "", opens_s)
    world.set_timer("daylight", "", opens_s)
    return world


def all_seats(world: World) -> list[str]:
    found = [seats.DISPATCHER, *map(seats.operator, operator_stations(world))]
    for train in world.state.trains.values():
        if not train.front_portion:
            found += seats.crew(train.id)
    return found


def has_seat(world: World, seat: str) -> bool:
    role, _, post = seat.partition(":")
    if role in seats.CREW_ROLES:
        return post in world.state.trains and not world.state.trains[post].front_portion
    if role == seats.Role.OPERATOR:
        return post in operator_stations(world)
    return seat == seats.DISPATCHER


def apply(world: World, seat: str, command: Command, by_person: bool = False) -> None:
    if not has_seat(world, seat):
        raise Refused(f"There is no seat {seat!r}.")
    if seats.role_of(seat) not in command.roles:
        raise Refused(f"That is for the {' or the '.join(command.roles)} to do.")
    caused_from = len(world.events)
    COMMANDS[type(command)](world, seat, command)
    world.events.insert(caused_from, Commanded(world.now_s, seat, command, by_person))


def settle(world: World, witness: Witness) -> None:
    """Let everything happen that is due in this second."""
    while True:
        # A reaction may add events of its own, which this loop then reaches.
        for event in world.events:
            for reaction in _REACTIONS.get(type(event), ()):
                reaction(world, event)
            witness(event)
        world.events.clear()
        yard.strike_off(world)
        if world.events:
            continue
        if world.next_timer_s() > world.now_s:
            return
        kind, key = world.pop_timer()
        TIMERS[kind](world, key)
