"""Putting a train on the road, and taking one off it."""

from orderboard.protocol import seats
from orderboard.protocol.crew_commands import End
from orderboard.world.flagging import flagman_id, remove_flagman
from orderboard.world.signals import circuits
from orderboard.world.state import Train
from orderboard.world.visits import update_stations_in_sight
from orderboard.world.world import World

_TRAIN_TIMERS = ("advance", "look", "chore", "journal")


def add_train(world: World, train: Train) -> None:
    world.state.trains[train.id] = train
    world.neighbours.place(train.id, train.place.head_ft(world.now_s))
    update_stations_in_sight(world, train)
    circuits.recheck(world)
    world.look_again(train)
    world.wake_crew(train)


def remove_train(world: World, train: Train) -> None:
    for end in End:
        if flagman := world.state.flagmen.get(flagman_id(train.id, end)):
            remove_flagman(world, flagman)
    world.redraw_around(train)
    world.wake(*(seats.operator(station) for station in train.stations_in_sight))
    del world.state.trains[train.id]
    world.forget(train)
    circuits.recheck(world)
    for kind in _TRAIN_TIMERS:
        world.cancel_timer(kind, train.id)
    for other in world.state.trains.values():
        other.sawing = tuple(name for name in other.sawing if name != train.id)
        if other.gives_way_to == train.id:
            other.gives_way_to = ""
            world.wake_crew(other)
        if other.in_sight.pop(train.id, None) is not None:
            world.wake_crew(other)
