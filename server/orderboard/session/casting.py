"""Drawing a session's extras, mishaps and blunders from its seed."""

from itertools import permutations
from random import Random

from msgspec.structs import replace

from orderboard.railroad.clock import DAY_S, HOUR_S
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.scenario import Blunder, Call, Mishap, MishapKind, mishaps_on
from orderboard.railroad.timetable import Run
from orderboard.session.setup import Setup
from orderboard.session.state import Temptation
from orderboard.world.mishaps import add_mishap
from orderboard.world.world import World
from orderboard.world.yard import CALLED_AHEAD_S, add_call

_EXTRA_KINDS = (*[TrainKind.FREIGHT] * 5, *[TrainKind.STOCK] * 2, TrainKind.PASSENGER)
_NEED_A_STALL = (Blunder.NO_FLAG, Blunder.SHORT_FLAG, Blunder.IGNORE_TORPEDO)
_NEED_TRAFFIC = (
    Blunder.IGNORE_TORPEDO,
    Blunder.LAP_ORDER,
    Blunder.INFERIOR_FIRST,
    Blunder.UNDELIVERED_ORDER,
    Blunder.MISCOPIED_ORDER,
    Blunder.MISREAD_ORDER,
    Blunder.OVERLOOKED_TRAIN,
    Blunder.RUN_RED_BOARD,
)
_AGAIN_AFTER_S = 4 * HOUR_S
_ARMED_WITHIN_SHARE = 0.25
"""A blunder is armed early in the session, so that its chance has time to come."""


def cast(world: World, setup: Setup) -> list[Temptation]:
    scenario = setup.scenario
    start_s, end_s = scenario.start_s, setup.span_s[1]
    chance = world.state.dice.roll()
    for call in scenario.calls:
        if call.ready_s < end_s:
            add_call(world, call)
    trips = _trips(setup.railroad)
    for _ in range(scenario.seeded_extras):
        origin, destination = chance.choice(trips)
        kind, ready_s = chance.choice(_EXTRA_KINDS), chance.randrange(start_s, end_s)
        add_call(world, Call(ready_s=ready_s, origin=origin, destination=destination, kind=kind))

    chance = world.state.dice.roll()
    for mishap in scenario.mishaps:
        add_mishap(world, mishap)
    kinds = [kind for kind in mishaps_on(setup.railroad) if kind is not MishapKind.DERAILMENT]
    for _ in range(scenario.seeded_mishaps):
        time_s = chance.randrange(start_s, end_s)
        add_mishap(world, Mishap(kind=chance.choice(kinds), time_s=time_s))

    chance = world.state.dice.roll()
    return [_tempt(world, setup, kind, chance) for kind in scenario.blunders]


def _trips(railroad: Railroad) -> list[tuple[str, str]]:
    """Extras run between yards that can give them orders, if the road has two such."""
    yards = [station for station in railroad.stations if station.name in railroad.yards]
    trips = [(a, b) for a, b in permutations(yards, 2) if railroad.route(a.name, b.name)]
    staffed = [(a, b) for a, b in trips if a.office]
    return [(a.name, b.name) for a, b in staffed or trips]


def _tempt(world: World, setup: Setup, kind: Blunder, chance: Random) -> Temptation:
    """Some mistakes need an occasion that an ordinary day may not bring, so one is arranged."""
    start_s, end_s = setup.scenario.start_s, setup.span_s[1]
    from_s = start_s + round(chance.random() * _ARMED_WITHIN_SHARE * (end_s - start_s))
    if kind in _NEED_A_STALL:
        add_mishap(world, Mishap(kind=MishapKind.HOT_BOX, time_s=from_s))
    if kind is Blunder.IGNORE_TORPEDO:
        # The first pair may be found by a train too slow to ignore them.
        add_mishap(world, Mishap(kind=MishapKind.HOT_BOX, time_s=(from_s + end_s) // 2))
    again_s = from_s + _AGAIN_AFTER_S if kind in _NEED_A_STALL else None
    if kind is next((k for k in setup.scenario.blunders if k in _NEED_TRAFFIC), None):
        calls = _opposing_extras(setup, from_s)
        again_s = calls[0].ready_s + _AGAIN_AFTER_S
        for call in calls:
            add_call(world, call)
    if kind is Blunder.OVERLOOKED_SECTION:
        for run in setup.railroad.runs(from_s, min(end_s, from_s + 24 * HOUR_S)):
            add_call(world, _section_of(run))
    return Temptation(kind, from_s, again_s)


def tempt_again(world: World, setup: Setup, temptation: Temptation) -> Temptation:
    """What was arranged has not given a blunder its chance, so arrange it again."""
    now_s = world.now_s
    if temptation.again_s is None or now_s < temptation.again_s:
        return temptation
    if now_s + HOUR_S >= min(setup.span_s[1], temptation.from_s + DAY_S):
        return replace(temptation, again_s=None)
    for call in _opposing_extras(setup, now_s) if temptation.kind in _NEED_TRAFFIC else ():
        add_call(world, call)
    if temptation.kind in _NEED_A_STALL:
        add_mishap(world, Mishap(kind=MishapKind.HOT_BOX, time_s=now_s + HOUR_S))
    return replace(temptation, again_s=now_s + _AGAIN_AFTER_S)


def _opposing_extras(setup: Setup, from_s: int) -> list[Call]:
    """One is well on its way, in office hours, when the other is called against it."""
    railroad = setup.railroad
    one, other = max(_trips(railroad), key=lambda trip: len(railroad.route(*trip)))
    midnight_s = from_s - from_s % DAY_S
    ready_s = max(from_s, midnight_s + railroad.office_opens_s + 3 * HOUR_S)
    if ready_s + HOUR_S >= setup.span_s[1]:
        ready_s = from_s
    return [
        Call(ready_s=ready_s, origin=one, destination=other),
        Call(ready_s=ready_s + HOUR_S // 2, origin=other, destination=one),
    ]


def _section_of(run: Run) -> Call:
    schedule = run.schedule
    return Call(
        ready_s=run.starts_s - CALLED_AHEAD_S,
        origin=schedule.stops[0].station,
        destination=schedule.stops[-1].station,
        kind=schedule.kind,
        section_of=schedule.number,
    )
