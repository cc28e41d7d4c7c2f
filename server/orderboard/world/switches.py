"""Hand-thrown switches."""

from orderboard.protocol import seats
from orderboard.protocol.base import Refused
from orderboard.protocol.train_events import SwitchLined
from orderboard.railroad.track import Switch
from orderboard.world.state import OpenSwitch, Train
from orderboard.world.world import World

_REACH_FT = 3000
_BEARING_DOWN_FT = 40
"""Beyond its stopping distance: nearer than this, no brakeman throws a switch before a train."""


def switch_in_reach(world: World, train: Train, name: str) -> tuple[Switch, float]:
    """A switch that this crew can walk to, and how far they must walk."""
    switch = world.track.switches.get(name)
    if switch is None:
        raise Refused(f"There is no switch called {name!r}.")
    if switch.tended:
        raise Refused("A switchtender works that switch.")
    if switch.powered:
        raise Refused("The dispatcher works that switch.")
    low_ft, high_ft = train.place.extent_ft(world.now_s)
    distance_ft = max(switch.x_ft - high_ft, low_ft - switch.x_ft, 0)
    is_here = train.visit is not None and train.visit.station == switch.station
    if not is_here and (distance_ft > _REACH_FT or switch.station not in train.stations_in_sight):
        raise Refused(f"The {switch.id} is too far off to walk to.")
    return switch, distance_ft


def _with_mate(world: World, switch: Switch) -> tuple[Switch, ...]:
    return (switch, world.track.switches[switch.mate]) if switch.mate else (switch,)


def train_on(world: World, train: Train, switch: Switch) -> Train | None:
    """Whoever stands over the points, or is too close to stop for them."""
    found = (_train_on_points(world, train, points) for points in _with_mate(world, switch))
    return next(filter(None, found), None)


def _train_on_points(world: World, train: Train, switch: Switch) -> Train | None:
    current = world.track.edges[switch.normal].current
    for other in world.trains_near(switch.x_ft):
        if other.id in train.sawing or other.place.is_aside(world.track, current):
            continue
        place = other.place
        if switch.stem in place.edges and {switch.normal, switch.reverse} & {*place.edges}:
            return other
        if other is train or place.is_stopped or switch.station not in other.stations_in_sight:
            continue
        low_ft, high_ft = place.extent_ft(world.now_s)
        ahead_ft = switch.x_ft - high_ft if place.motion.sign > 0 else low_ft - switch.x_ft
        needs_ft = other.consist.stopping_ft(abs(place.motion.velocity_at(world.now_s)), -0.5)
        if 0 <= ahead_ft < needs_ft * 1.2 + _BEARING_DOWN_FT and _runs_onto(other, switch):
            return other
    return None


def _runs_onto(train: Train, switch: Switch) -> bool:
    """A train drawing along the side track is no reason to leave the switch alone."""
    return switch.reverse not in train.place.edges


def throw(world: World, train: Train, switch: Switch, reverse: bool) -> None:
    for points in _with_mate(world, switch):
        _throw_points(world, train, points, reverse)


def leave_brakeman(world: World, train: Train, switch: Switch) -> None:
    """He holds it open for the train, and closes it behind."""
    names = [points.id for points in _with_mate(world, switch)]
    train.closing = (*(name for name in train.closing if name not in names), *names)
    throw(world, train, switch, reverse=True)


def _throw_points(world: World, train: Train, switch: Switch, reverse: bool) -> None:
    if reverse:
        world.state.open_switches[switch.id] = OpenSwitch(opened_by=train.id, opened_s=world.now_s)
    else:
        world.state.open_switches.pop(switch.id, None)
    world.changed.add(seats.operator(switch.station))
    for other in world.trains_near(switch.x_ft):
        if not reverse:
            other.closing = tuple(name for name in other.closing if name != switch.id)
        if switch.station in other.stations_in_sight:
            world.wake_crew(other)


def line(world: World, train: Train, switch: Switch, reverse: bool) -> None:
    throw(world, train, switch, reverse)
    world.emit(SwitchLined(world.now_s, train.id, switch.id, reverse))


def close_behind(world: World, train: Train, name: str) -> None:
    switch = world.track.switches[name]
    follower = train_on(world, train, switch)
    if follower is None:
        line(world, train, switch, reverse=False)
        return
    # Another train is already on it, and its crew takes charge of the switch.
    train.closing = tuple(other for other in train.closing if other not in (name, switch.mate))
    leave_brakeman(world, follower, switch)
