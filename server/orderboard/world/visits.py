"""A train's starts and stops, and its comings and goings at stations."""

from msgspec.structs import replace

from orderboard.protocol import seats
from orderboard.protocol import train_events as events
from orderboard.protocol.crew_view import Visit
from orderboard.railroad.track import Edge
from orderboard.world.state import Train
from orderboard.world.world import World


def _wake_all_concerned(world: World, train: Train) -> None:
    world.wake_crew(train)
    world.wake(*(seats.operator(station) for station in train.stations_in_sight))


def _station_of(train: Train) -> str:
    return train.visit.station if train.visit else ""


def note_stop(world: World, train: Train) -> None:
    now_s = world.now_s
    train.stopped_s = now_s
    train.last_stop_ft = train.place.head_ft(now_s)
    if train.bang and not train.bang.stopped_since:
        train.bang = replace(train.bang, stopped_since=True)
    world.emit(events.Stopped(now_s, train.id, train.last_stop_ft, _station_of(train)))
    if train.visit:
        train.visit = replace(train.visit, stopped=True)
        note_arrival(world, train)
    _wake_all_concerned(world, train)


def note_start(world: World, train: Train) -> None:
    now_s, place = world.now_s, train.place
    train.stopped_s = None
    train.started_s = now_s
    world.emit(
        events.Started(now_s, train.id, place.head_ft(now_s), place.is_backing, _station_of(train))
    )
    _wake_all_concerned(world, train)


def note_arrival(world: World, train: Train) -> None:
    if train.visit and train.arrived_s is None:
        train.arrived_s = world.now_s
        world.emit(events.Arrived(world.now_s, train.id, train.visit.station))
        world.wake(seats.operator(train.visit.station))


def head_crosses(world: World, train: Train, left: Edge, onto: Edge) -> None:
    if left.station == onto.station or train.front_portion:
        return
    if train.visit:
        _leave(world, train, train.visit)
    if onto.station:
        _enter(world, train, onto.station)
    _wake_all_concerned(world, train)


def _leave(world: World, train: Train, visit: Visit) -> None:
    now_s, backing = world.now_s, train.place.is_backing
    departed_s = train.started_s if visit.stopped else train.arrived_s or now_s
    cleared = train.clearance is not None and train.clearance.station == visit.station
    world.emit(
        events.LeftStation(
            now_s,
            train.id,
            visit.station,
            departed_s,
            visit.stopped,
            backing,
            cleared,
            visit.signed,
        )
    )
    train.visit = None
    train.backed_out = backing
    train.register_read = None
    if not backing:
        train.left_s = departed_s
        train.clearance = None


def _enter(world: World, train: Train, station: str) -> None:
    now_s, place = world.now_s, train.place
    if station != train.last_station:
        world.state.progress_s = now_s
        train.clearance = None
    train.visit = Visit(station=station, entered_s=now_s)
    train.arrived_s = None
    train.last_station = station
    train.identity = world.rights(train).identity(station, now_s)
    speed_mph = place.motion.mph_at(now_s)
    world.emit(events.EnteredStation(now_s, train.id, station, speed_mph, place.is_backing))


def update_stations_in_sight(world: World, train: Train) -> None:
    now_s, place = world.now_s, train.place
    low_ft, high_ft = place.extent_ft(now_s)
    near = world.marks.stations_near(place.edges[-1])
    if len(place.edges) > 1:
        near = tuple(sorted({*near, *world.marks.stations_near(place.edges[0])}))
    seen = []
    for station in near:
        from_ft, to_ft = world.marks.window_ft(station, world.state.weather)
        if high_ft > from_ft and low_ft < to_ft:
            seen.append(station)
    if tuple(seen) == train.stations_in_sight:
        return
    for station in seen:
        if station not in train.stations_in_sight:
            limits = world.track.limits[station]
            distance_ft = max(limits.from_ft - high_ft, low_ft - limits.to_ft, 0)
            speed_mph = place.motion.mph_at(now_s)
            world.emit(events.Sighted(now_s, train.id, "station", station, distance_ft, speed_mph))
            world.wake_crew(train)
    world.wake(*(seats.operator(name) for name in {*seen} ^ {*train.stations_in_sight}))
    train.stations_in_sight = tuple(seen)
    world.redraw_crew(train)
