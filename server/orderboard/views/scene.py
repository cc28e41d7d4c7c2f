"""What is in sight from a train, from a station, or from everywhere."""

from collections.abc import Collection, Iterable

from orderboard.protocol.crew_view import ChoreKind, FlagStop
from orderboard.protocol.sights import (
    BoardSight,
    CarSight,
    FlagSight,
    LinesideKind,
    LinesideSight,
    Scene,
    SwitchSight,
    TrainSight,
)
from orderboard.protocol.signalling import SignalSight
from orderboard.railroad.clock import is_night
from orderboard.railroad.sight import OPEN_SIGHT_FT, sight_ft
from orderboard.world.signals.panels import sight_of
from orderboard.world.state import Flagman, Lineside, Train
from orderboard.world.telegraph.offices import board_at
from orderboard.world.world import World


def _train_sight(train: Train) -> TrainSight:
    consist, cab = train.consist, train.cab
    return TrainSight(
        id=train.id,
        identity=train.identity,
        place=train.place,
        wheels=consist.engine.wheels if consist.engine else "",
        cars=tuple([CarSight(car.kind, car.length_ft) for car in consist.cars]),
        signals=train.signals,
        markers=train.markers and not train.rear_portion,
        headlight=cab.headlight,
        bell=cab.bell,
        whistling=cab.whistling,
        working=cab.throttle > 0,
        backing=train.means_to_back,
        sawing_by=any(chore.kind is ChoreKind.SAW for chore in train.chores),
        trouble=train.trouble,
        stopped_s=train.stopped_s,
    )


def _flag_sight(world: World, flagman: Flagman, spoken: bool = False) -> FlagSight:
    return FlagSight(
        id=flagman.id,
        line=flagman.line,
        motion=flagman.motion,
        faces=flagman.faces,
        swinging=flagman.swinging,
        train=flagman.train,
        end=flagman.end,
        spoken=spoken,
        current=world.main_under(flagman),
    )


def _lineside_sight(thing: Lineside, heeded: bool = False) -> LinesideSight:
    return LinesideSight(
        kind=thing.kind,
        line=thing.line,
        x_ft=thing.x_ft,
        faces=thing.faces,
        heeded=heeded,
        current=thing.current,
    )


def _switch_sights(world: World, stations: Iterable[str]) -> tuple[SwitchSight, ...]:
    sights = []
    for station in stations:
        for name in world.track.switches_at(station):
            opened = world.state.open_switches.get(name)
            if opened is None:
                sights.append(SwitchSight(id=name))
                continue
            opener = world.state.trains.get(opened.opened_by)
            attended = opener is not None and _attends(world, opener, name, station)
            opened_by = opened.opened_by if attended else ""
            sights.append(
                SwitchSight(id=name, reverse=True, opened_by=opened_by, attended=attended)
            )
    return tuple(sights)


def _attends(world: World, train: Train, switch: str, station: str) -> bool:
    if station not in train.stations_in_sight:
        return False
    limits = world.track.limits[station]
    tail_ft = train.place.tail_ft(world.now_s)
    has_gone = (tail_ft - limits.exit_ft(train.place.heading)) * train.place.heading > 0
    return switch in train.closing or not has_gone


def _boards(world: World, stations: Iterable[str]) -> tuple[BoardSight, ...]:
    return tuple([board for station in stations if (board := board_at(world, station))])


def _signals(world: World, stations: Iterable[str]) -> tuple[SignalSight, ...]:
    at_station = world.signalling.at_station
    if not at_station:
        return ()
    return tuple([sight_of(world, s) for name in stations for s in at_station.get(name, ())])


def _crossed(world: World, stations: Collection[str]) -> tuple[str, ...]:
    crossings = world.state.signals.crossings.values()
    return tuple([c.station for c in crossings if c.until_s is not None and c.station in stations])


def _is_flagged(world: World, train: Train, stop: FlagStop) -> bool:
    if not stop.boarding or stop.name in train.stations_in_sight:
        return stop.boarding
    place = train.place
    head_ft = place.head_ft(world.now_s)
    reach_ft = sight_ft(world.railroad, world.state.weather, stop.line, stop.x_ft, -place.heading)
    return stop.line == place.line(world.track) and abs(stop.x_ft - head_ft) <= reach_ft


def scene_from_train(world: World, train: Train) -> Scene:
    state = world.state
    trains, flags, lineside = [], [], []
    for name in train.in_sight:
        if name in state.trains:
            trains.append(_train_sight(state.trains[name]))
        elif name in state.flagmen:
            flags.append(_flag_sight(world, state.flagmen[name], name in train.spoken_to))
        elif thing := state.lineside.get(name):
            heeded = name in train.spoken_to or thing.train == train.id
            lineside.append(_lineside_sight(thing, heeded))
    if train.rear_portion and train.rear_portion not in train.in_sight:
        # The conductor is on it, and the engineman knows where he left it.
        trains.append(_train_sight(state.trains[train.rear_portion]))
    for stop in train.flag_stops:
        if _is_flagged(world, train, stop):
            kind = LinesideKind.FLAG_STOP
            lineside.append(LinesideSight(kind=kind, line=stop.line, x_ft=stop.x_ft))
    stations = train.stations_in_sight
    return Scene(
        weather=state.weather,
        night=is_night(world.now_s),
        sight_ft=OPEN_SIGHT_FT[state.weather],
        trains=tuple(trains),
        flags=tuple(flags),
        lineside=tuple(lineside),
        switches=_switch_sights(world, stations) if stations else (),
        boards=_boards(world, stations) if stations else (),
        stations=stations,
        signals=_signals(world, stations),
        crossed=_crossed(world, stations),
    )


def scene_at_station(world: World, station: str) -> Scene:
    state, depot = world.state, world.railroad.station[station]
    from_ft, to_ft = world.marks.window_ft(station, state.weather)
    return Scene(
        weather=state.weather,
        night=is_night(world.now_s),
        sight_ft=OPEN_SIGHT_FT[state.weather],
        trains=tuple(
            _train_sight(train)
            for train in world.trains_near(depot.x_ft)
            if station in train.stations_in_sight
        ),
        flags=tuple(
            _flag_sight(world, flagman)
            for flagman in state.flagmen.values()
            if flagman.line == depot.line and from_ft <= flagman.motion.x_at(world.now_s) <= to_ft
        ),
        switches=_switch_sights(world, [station]),
        boards=_boards(world, [station]),
        stations=(station,),
        signals=_signals(world, [station]),
        crossed=_crossed(world, [station]),
    )


def whole_scene(world: World) -> Scene:
    state, stations = world.state, tuple(world.railroad.station)
    return Scene(
        weather=state.weather,
        night=is_night(world.now_s),
        sight_ft=OPEN_SIGHT_FT[state.weather],
        trains=tuple(_train_sight(train) for train in state.trains.values()),
        flags=tuple(_flag_sight(world, flagman) for flagman in state.flagmen.values()),
        lineside=tuple(_lineside_sight(thing) for thing in state.lineside.values()),
        switches=_switch_sights(world, stations),
        boards=_boards(world, stations),
        stations=stations,
        signals=_signals(world, stations),
        crossed=_crossed(world, stations),
    )
