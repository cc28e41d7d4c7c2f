"""What goes wrong with one train: a hot box, the engine, the water, a broken coupling."""

from msgspec.structs import replace

from orderboard.protocol import train_events as events
from orderboard.protocol.crew_commands import FULL_BRAKE
from orderboard.protocol.crew_view import Cab
from orderboard.protocol.motion import Motion, Placement
from orderboard.protocol.sights import Trouble
from orderboard.railroad.clock import MINUTE_S
from orderboard.railroad.scenario import MishapKind
from orderboard.railroad.signals import Device
from orderboard.railroad.work import COUPLING_REACH_FT
from orderboard.world import sounds
from orderboard.world.movement import replan
from orderboard.world.roster import add_train, remove_train
from orderboard.world.state import Train
from orderboard.world.sweep import draw_off, lengthen, sweep
from orderboard.world.world import Reaction, TimerHandler, World

REPAIRABLE = (Trouble.HOT_BOX, Trouble.ENGINE_FAILURE, Trouble.NO_WATER)

_JOURNAL_LASTS_S = 15 * MINUTE_S
_BAILING_S = 45 * MINUTE_S
_BREAK_FT = 3
_MISHAPS = {
    Trouble.HOT_BOX: MishapKind.HOT_BOX,
    Trouble.ENGINE_FAILURE: MishapKind.ENGINE_FAILURE,
    Trouble.PARTED: MishapKind.PARTING,
}


def afflict(world: World, train: Train, trouble: Trouble, repair_s: int = 0) -> None:
    train.trouble, train.trouble_s, train.repair_s = trouble, world.now_s, repair_s
    if trouble is Trouble.HOT_BOX:
        world.set_timer("journal", train.id, world.now_s + _JOURNAL_LASTS_S)
    replan(world, train)
    world.look_again(train)
    world.wake_crew(train)


def mend(world: World, train: Train) -> None:
    if train.trouble is Trouble.NO_WATER and train.consist.engine:
        train.water_gal = train.consist.engine.water_gal
    if train.trouble in _MISHAPS:
        world.emit(events.MishapEnded(world.now_s, _MISHAPS[train.trouble], train.id))
    world.cancel_timer("journal", train.id)
    world.state.progress_s = world.now_s
    afflict(world, train, Trouble.NONE)


def _burn_off_journal(world: World, train_id: str) -> None:
    train = world.state.trains[train_id]
    if train.stopped_s is not None or world.now_s - train.started_s < _JOURNAL_LASTS_S // 3:
        world.set_timer("journal", train_id, world.now_s + _JOURNAL_LASTS_S // 3)
        return
    line, x_ft = train.place.line(world.track), train.place.head_ft(world.now_s)
    world.emit(events.Derailed(world.now_s, train.id, line, x_ft, "hot box"))


def _run_dry(world: World, event: events.Moved | events.LeftStation) -> None:
    train = world.state.trains.get(event.train)
    if train and train.consist.engine and not train.water_gal and train.trouble is Trouble.NONE:
        afflict(world, train, Trouble.NO_WATER, _BAILING_S)


def part(world: World, train: Train, cars_kept: int) -> None:
    """A link breaks. The men on the rear portion wind on every brake they have."""
    sweep(world, train)
    now_s, place, consist = world.now_s, train.place, train.consist
    front = replace(consist, cars=consist.cars[:cars_kept])
    rear_cars = replace(consist, engine=None, cars=consist.cars[cars_kept:])
    head_ft = place.head_ft(now_s) - place.heading * (front.length_ft + _BREAK_FT)
    velocity_fps = place.motion.velocity_at(now_s)
    rear = Train(
        id=f"{train.id} (rear portion)",
        identity=train.identity,
        knowledge=train.knowledge,
        consist=rear_cars,
        place=Placement(
            Motion(now_s, head_ft, velocity_fps, 0.0, velocity_fps),
            place.heading,
            rear_cars.length_ft - _BREAK_FT,
            place.edges,
        ),
        swept_s=now_s,
        cab=Cab(brake=FULL_BRAKE),
        markers=train.markers,
        in_clear=False,
        last_station=train.last_station,
        trouble=Trouble.PARTED,
        front_portion=train.id,
    )
    add_train(world, rear)
    draw_off(world, rear, -place.heading)
    replan(world, rear)
    train.consist, train.rear_portion = front, rear.id
    lengthen(world, train, front.length_ft)
    # The cord rings the cab gong once as it snaps.
    sounds.give(world, train, Device.CORD, ".")
    afflict(world, train, Trouble.PARTED)


def can_couple(world: World, train: Train) -> bool:
    rear = world.state.trains[train.rear_portion]
    gap_ft = (
        train.place.tail_ft(world.now_s) - rear.place.head_ft(world.now_s)
    ) * rear.place.heading
    return rear.stopped_s is not None and gap_ft <= COUPLING_REACH_FT


def couple(world: World, train: Train) -> bool:
    if not train.rear_portion or not can_couple(world, train):
        return False
    rear = world.state.trains[train.rear_portion]
    train.consist = replace(train.consist, cars=train.consist.cars + rear.consist.cars)
    train.rear_portion = ""
    behind = tuple(edge for edge in rear.place.edges if edge not in train.place.edges)
    if behind and _are_joined(world, behind[-1], train.place.edges[0], train.place.heading):
        train.place = replace(train.place, edges=behind + train.place.edges)
    remove_train(world, rear)
    lengthen(world, train, train.consist.length_ft)
    train.cab = replace(train.cab, brakes_tried=False)
    mend(world, train)
    return True


def _are_joined(world: World, behind: str, ahead: str, heading: int) -> bool:
    edges = world.track.edges
    return edges[behind].end_ft(heading) == edges[ahead].end_ft(-heading)


TIMERS: dict[str, TimerHandler] = {"journal": _burn_off_journal}
REACTIONS: dict[type, Reaction] = {events.Moved: _run_dry}
