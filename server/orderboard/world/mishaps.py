"""Mishaps: each waits for its time, and then for a train or a place that it can befall."""

from bisect import insort
from collections.abc import Callable
from random import Random

from msgspec.structs import replace

from orderboard.protocol import train_events as events
from orderboard.protocol.motion import Motion
from orderboard.protocol.sights import LinesideKind, Trouble
from orderboard.railroad.clock import HOUR_S, MINUTE_S, NEVER_S, next_dusk_or_dawn_s
from orderboard.railroad.line import MILE_FT, Heading
from orderboard.railroad.scenario import Mishap, MishapKind, Weather
from orderboard.railroad.signals import Device, Meaning
from orderboard.railroad.track import Edge, stretch_edge_id
from orderboard.world import troubles
from orderboard.world.flagging import remove_flagman
from orderboard.world.movement import reschedule_near
from orderboard.world.signals.panels import show
from orderboard.world.state import Flagman, Lineside, Train
from orderboard.world.sweep import sweep
from orderboard.world.world import Reaction, TimerHandler, World

_RETRY_S = 2 * MINUTE_S
_GIVES_UP_S = 12 * HOUR_S
_UNSEEN_FT = 1.5 * MILE_FT
"""Nothing appears on the line nearer than this to a train."""
_CATTLE_HEAR_FT = 2000
_CATTLE_AMBLE_S = 12
_SLOW_WATCH_S = 150


def add_mishap(world: World, mishap: Mishap) -> None:
    insort(world.state.mishaps, mishap, key=lambda mishap: mishap.time_s)
    world.set_timer("mishap", "", world.state.mishaps[0].time_s)


def _befall(world: World, _: str) -> None:
    state, now_s = world.state, world.now_s
    while state.mishaps and state.mishaps[0].time_s <= now_s:
        mishap = state.mishaps.pop(0)
        has_begun = _KINDS[mishap.kind](world, mishap, state.dice.roll())
        if not has_begun and now_s < state.last_run_s + _GIVES_UP_S:
            later = replace(mishap, time_s=now_s + _RETRY_S)
            insort(state.mishaps, later, key=lambda mishap: mishap.time_s)
    world.set_timer("mishap", "", state.mishaps[0].time_s if state.mishaps else NEVER_S)


def _lasts_s(mishap: Mishap, chance: Random, least_min: int, most_min: int) -> int:
    return (mishap.minutes or chance.randint(least_min, most_min)) * MINUTE_S


def _victim(world: World, mishap: Mishap, chance: Random) -> Train | None:
    """A train that is running well, alone, and clear of stations."""
    able = [
        train
        for train in world.state.trains.values()
        if mishap.train in ("", train.id, train.identity.name)
        and train.trouble is Trouble.NONE
        and not train.stations_in_sight
        and not train.in_sight
        and not train.place.is_backing
        and train.place.motion.mph_at(world.now_s) > 5
    ]
    return chance.choice(able) if able else None


def _train_mishap(world: World, mishap: Mishap, chance: Random) -> bool:
    train = _victim(world, mishap, chance)
    if train is None or (mishap.kind is MishapKind.PARTING and len(train.consist.cars) < 2):
        return False
    now_s = world.now_s
    world.emit(events.MishapBegan(now_s, mishap.kind, train.id))
    if mishap.kind is MishapKind.HOT_BOX:
        troubles.afflict(world, train, Trouble.HOT_BOX, _lasts_s(mishap, chance, 15, 25))
    elif mishap.kind is MishapKind.ENGINE_FAILURE:
        troubles.afflict(world, train, Trouble.ENGINE_FAILURE, _lasts_s(mishap, chance, 25, 50))
    elif mishap.kind is MishapKind.PARTING:
        troubles.part(world, train, chance.randrange(1, len(train.consist.cars)))
    else:
        line, x_ft = train.place.line(world.track), train.place.head_ft(now_s)
        world.emit(events.Derailed(now_s, train.id, line, x_ft, "broken rail"))
    return True


def _slow_watch(world: World, mishap: Mishap, chance: Random) -> bool:
    named = [
        train
        for train in world.state.trains.values()
        if mishap.train in ("", train.id, train.identity.name) and not train.front_portion
    ]
    if not named:
        return False
    train = chance.choice(named)
    train.watch_error_s = -(mishap.minutes * MINUTE_S or _SLOW_WATCH_S)
    world.emit(events.MishapBegan(world.now_s, mishap.kind, train.id))
    world.wake_crew(train)
    return True


def _stretch_edge(world: World, mishap: Mishap, chance: Random) -> tuple[str, Edge]:
    stretches = world.railroad.stretches
    named = [stretch for stretch in stretches if stretch.upper == mishap.near]
    named = named or [stretch for stretch in stretches if stretch.lower == mishap.near]
    stretch = chance.choice(named or stretches)
    current = (mishap.current or chance.choice(tuple(Heading))) if stretch.double else 0
    return stretch.upper, world.track.edges[stretch_edge_id(stretch, current)]


def _obstruct(world: World, mishap: Mishap, chance: Random) -> bool:
    near, edge = _stretch_edge(world, mishap, chance)
    now_s = world.now_s
    x_ft = round(edge.from_ft + (edge.to_ft - edge.from_ft) * chance.uniform(0.3, 0.7))
    if any(abs(t.place.head_ft(now_s) - x_ft) < _UNSEEN_FT for t in world.trains_near(x_ft)):
        return False
    for train in world.trains_near(x_ft):
        # Or one that is well past the place would be found to have run over it.
        sweep(world, train)
    is_washout = mishap.kind is MishapKind.WASHOUT
    kind = LinesideKind.WASHOUT if is_washout else LinesideKind.CATTLE
    thing = Lineside(
        id=f"{kind} {world.next_serial()}",
        kind=kind,
        line=edge.line,
        x_ft=x_ft,
        near=near,
        current=edge.current,
    )
    world.state.lineside[thing.id] = thing
    until_s = now_s + _lasts_s(mishap, chance, 45, 100)
    world.set_timer("scatter", thing.id, until_s)
    if is_washout:
        for faces in (1, -1):
            stands_ft = x_ft + faces * world.book.flagging.first_torpedo_ft
            name = f"trackman {'below' if faces > 0 else 'above'} {thing.id}"
            world.state.flagmen[name] = Flagman(
                id=name,
                line=edge.line,
                motion=Motion(now_s, stands_ft),
                faces=faces,
                from_ft=x_ft,
                current=edge.current,
            )
    world.emit(
        events.MishapBegan(now_s, mishap.kind, near=near, until_s=until_s, current=edge.current)
    )
    reschedule_near(world, x_ft)
    world.look_again_near(x_ft)
    return True


def _clear_obstruction(world: World, name: str) -> None:
    thing = world.state.lineside.pop(name)
    for flagman in [man for man in world.state.flagmen.values() if man.id.endswith(f" {name}")]:
        remove_flagman(world, flagman)
    world.state.progress_s = world.now_s
    world.emit(
        events.MishapEnded(
            world.now_s, MishapKind(thing.kind.value), near=thing.near, current=thing.current
        )
    )
    world.look_again_near(thing.x_ft)


def _scare_cattle(world: World, event: events.Signalled) -> None:
    if event.device is not Device.WHISTLE or not world.state.lineside:
        return
    code = world.book.read(event.device, event.pattern, event.running)
    if code is None or code.meaning is not Meaning.ALARM:
        return
    for thing in world.state.lineside.values():
        if thing.kind is LinesideKind.CATTLE and abs(thing.x_ft - event.x_ft) <= _CATTLE_HEAR_FT:
            gone_s = min(world.now_s + _CATTLE_AMBLE_S, world.timer_s("scatter", thing.id))
            world.set_timer("scatter", thing.id, gone_s)


def _change_weather(world: World, weather: Weather) -> None:
    world.state.weather = weather
    world.emit(events.WeatherChanged(world.now_s, weather))
    _look_about(world)


def _look_about(world: World) -> None:
    world.changed.update(f"operator:{station.name}" for station in world.railroad.stations)
    for train in world.state.trains.values():
        world.set_timer("advance", train.id, world.now_s)
        world.look_again(train)
        world.wake_crew(train)


def _fog(world: World, mishap: Mishap, chance: Random) -> bool:
    if world.state.weather is Weather.FOG:
        return False
    until_s = world.now_s + _lasts_s(mishap, chance, 45, 120)
    world.set_timer("fog-lifts", world.state.weather, until_s)
    world.emit(events.MishapBegan(world.now_s, mishap.kind, until_s=until_s))
    _change_weather(world, Weather.FOG)
    return True


def _lift_fog(world: World, weather: str) -> None:
    world.emit(events.MishapEnded(world.now_s, MishapKind.FOG))
    _change_weather(world, Weather(weather))


def _wire_down(world: World, mishap: Mishap, chance: Random) -> bool:
    near, _ = _stretch_edge(world, mishap, chance)
    if world.timer_s("lineman", near) != NEVER_S:
        return False
    until_s = world.now_s + _lasts_s(mishap, chance, 30, 90)
    world.set_timer("lineman", near, until_s)
    world.emit(events.MishapBegan(world.now_s, mishap.kind, near=near, until_s=until_s))
    return True


def _mend_wire(world: World, near: str) -> None:
    world.emit(events.MishapEnded(world.now_s, MishapKind.WIRE_DOWN, near=near))


def _fail_signals(world: World, mishap: Mishap, chance: Random) -> bool:
    """Those at one station. Any that is clear stays so until its train has gone by."""
    state, able = world.state.signals, world.signalling.circuited_stations
    able = [name for name in able if name not in state.failed]
    if not able:
        return False
    near = mishap.near if mishap.near in able else chance.choice(able)
    until_s = world.now_s + _lasts_s(mishap, chance, 45, 120)
    state.failed = (*state.failed, near)
    world.set_timer("maintainer", near, until_s)
    world.emit(events.MishapBegan(world.now_s, mishap.kind, near=near, until_s=until_s))
    show(world, near)
    return True


def _mend_signals(world: World, near: str) -> None:
    state = world.state.signals
    state.failed = tuple(name for name in state.failed if name != near)
    world.emit(events.MishapEnded(world.now_s, MishapKind.SIGNAL_FAILURE, near=near))
    show(world, near)


def _turn_of_day(world: World, _: str) -> None:
    world.set_timer("daylight", "", next_dusk_or_dawn_s(world.now_s))
    _look_about(world)


_KINDS: dict[MishapKind, Callable[[World, Mishap, Random], bool]] = {
    MishapKind.HOT_BOX: _train_mishap,
    MishapKind.ENGINE_FAILURE: _train_mishap,
    MishapKind.PARTING: _train_mishap,
    MishapKind.DERAILMENT: _train_mishap,
    MishapKind.SLOW_WATCH: _slow_watch,
    MishapKind.WASHOUT: _obstruct,
    MishapKind.CATTLE: _obstruct,
    MishapKind.FOG: _fog,
    MishapKind.WIRE_DOWN: _wire_down,
    MishapKind.SIGNAL_FAILURE: _fail_signals,
}

TIMERS: dict[str, TimerHandler] = {
    "mishap": _befall,
    "scatter": _clear_obstruction,
    "fog-lifts": _lift_fog,
    "lineman": _mend_wire,
    "maintainer": _mend_signals,
    "daylight": _turn_of_day,
}
REACTIONS: dict[type, Reaction] = {events.Signalled: _scare_cattle}
