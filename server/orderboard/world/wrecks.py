"""Collisions and derailments, and the work train that clears up after them."""

from msgspec.structs import replace

from orderboard.protocol import train_events as events
from orderboard.protocol.motion import Motion
from orderboard.protocol.sights import Trouble
from orderboard.railroad.clock import MINUTE_S
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.line import Heading
from orderboard.railroad.scenario import Call
from orderboard.railroad.work import WRECK_REACH_FT
from orderboard.rights.knowledge import Passing
from orderboard.world.movement import halt
from orderboard.world.notebook import note
from orderboard.world.state import Train
from orderboard.world.world import Reaction, TimerHandler, World
from orderboard.world.yard import make_up

_WRECK_TRAIN_CALLED_S = 30 * MINUTE_S


def _wreck(world: World, train: Train) -> None:
    portions = (train.id, train.front_portion, train.rear_portion)
    for portion in [world.state.trains[name] for name in portions if name]:
        portion.trouble, portion.chores = Trouble.WRECKED, ()
        world.cancel_timer("chore", portion.id)
        world.cancel_timer("journal", portion.id)
        halt(world, portion)
        world.look_again(portion)
        if result := world.state.results.get(portion.id):
            world.state.results[portion.id] = replace(result, wrecked=True)
    world.state.progress_s = world.now_s
    world.set_timer("wreck", "", world.now_s + _WRECK_TRAIN_CALLED_S)


def _collide(world: World, event: events.Collided) -> None:
    train, other = world.state.trains[event.train], world.state.trains[event.other]
    is_coupling = other.id in (train.rear_portion, train.front_portion) and not event.wrecked
    world.state.collisions += not is_coupling
    for struck in (train, other):
        if event.wrecked:
            _wreck(world, struck)
        else:
            halt(world, struck)
    if not event.wrecked:
        _rebound(world, train, other)


def _rebound(world: World, train: Train, struck: Train) -> None:
    """Contact is found on the second, by when they overlap a little: part them again."""
    low_ft, high_ft = train.place.extent_ft(world.now_s)
    struck_low_ft, struck_high_ft = struck.place.extent_ft(world.now_s)
    shift_ft = min(struck_low_ft - high_ft - 1, struck_high_ft - low_ft + 1, key=abs)
    motion = Motion(world.now_s, train.place.head_ft(world.now_s) + shift_ft)
    train.place = replace(train.place, motion=motion)


def _derail(world: World, event: events.Derailed) -> None:
    _wreck(world, world.state.trains[event.train])


def _yard_toward(world: World, train: Train, heading: Heading) -> str:
    """The first yard on the train's own route that lies wholly to one side of it, or the last."""
    route, limits = world.route_of(train), world.track.limits
    yards = [name for name in route if name in world.railroad.yards]
    yards.sort(key=lambda name: limits[name].from_ft * heading)
    head_ft = train.place.head_ft(world.now_s)
    beyond = [name for name in yards if (limits[name].entry_ft(heading) - head_ft) * heading > 0]
    return beyond[0] if beyond else yards[-1]


def _call_wreck_trains(world: World, _: str) -> None:
    for train in list(world.state.trains.values()):
        if train.trouble is not Trouble.WRECKED:
            continue
        site_ft = train.place.head_ft(world.now_s)
        is_sent_for = any(
            other.wreck_ft is not None
            and other.trouble is not Trouble.WRECKED
            and abs(other.wreck_ft - site_ft) < WRECK_REACH_FT / 2
            for other in world.state.trains.values()
        )
        if not is_sent_for:
            origin, destination = sorted(
                (_yard_toward(world, train, heading) for heading in Heading),
                key=lambda name: abs(world.railroad.station[name].x_ft - site_ft),
            )
            call = Call(
                ready_s=world.now_s, origin=origin, destination=destination, kind=TrainKind.WORK
            )
            make_up(world, call).wreck_ft = site_ft


def wrecked_near(world: World, train: Train) -> list[Train]:
    now_s = world.now_s
    head_ft = train.place.head_ft(now_s)
    return [
        other
        for other in world.trains_near(head_ft)
        if other.trouble is Trouble.WRECKED
        and abs(other.place.head_ft(now_s) - head_ft) <= 1.5 * WRECK_REACH_FT
    ]


def clear(world: World, train: Train) -> None:
    wrecked = wrecked_near(world, train)
    train.wreck_ft = None
    world.state.progress_s = world.now_s
    world.set_timer("wreck", "", world.now_s + MINUTE_S)
    if not wrecked:
        return
    for witness in world.trains_near(wrecked[0].place.head_ft(world.now_s)):
        if witness is train or any(other.id in witness.in_sight for other in wrecked):
            news = [
                Passing(train=other.identity, station=other.last_station, time_s=other.left_s or 0)
                for other in wrecked
                if not other.front_portion and witness not in wrecked
            ]
            note(world, witness, news)
    names = tuple(other.id for other in wrecked if not other.front_portion)
    world.emit(events.WreckCleared(world.now_s, train.id, names))
    world.departing.extend(wrecked)


def _send_another(world: World, event: events.TiedUp) -> None:
    """A wreck train that ties up with its work undone."""
    if world.state.trains[event.train].wreck_ft is not None:
        world.set_timer("wreck", "", world.now_s + MINUTE_S)


TIMERS: dict[str, TimerHandler] = {"wreck": _call_wreck_trains}
REACTIONS: dict[type, Reaction] = {
    events.Collided: _collide,
    events.Derailed: _derail,
    events.TiedUp: _send_another,
}
