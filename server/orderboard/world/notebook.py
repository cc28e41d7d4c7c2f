"""What crews learn of other trains, by seeing them and from the train registers."""

from msgspec.structs import replace

from orderboard.protocol.base import Refused
from orderboard.protocol.crew_commands import End, ReadRegister, SendFlagman, SignRegister
from orderboard.protocol.crew_view import RegisterLine, Visit
from orderboard.protocol.events import Commanded
from orderboard.protocol.train_events import LeftStation, Noted, Registered
from orderboard.railroad.clock import HOUR_S
from orderboard.railroad.timetable import Identity
from orderboard.railroad.track import TrackKind
from orderboard.rights.knowledge import Passing
from orderboard.world.state import Train
from orderboard.world.world import CommandHandler, Reaction, World

_REGISTER_KEEPS_S = 48 * HOUR_S


def _same_train(one: Identity, other: Identity) -> bool:
    same_run = (one.number, one.day, one.heading) == (other.number, other.day, other.heading)
    return same_run and one.engine == other.engine


def _entry_for(train: Train, other: Identity) -> Passing | None:
    return next((p for p in train.knowledge.passings if _same_train(p.train, other)), None)


def note(world: World, train: Train, news: list[Passing], from_register: bool = False) -> None:
    if not news:
        return
    passings = train.knowledge.passings
    for passing in news:
        passings = (*(p for p in passings if not _same_train(p.train, passing.train)), passing)
        world.emit(Noted(world.now_s, train.id, passing, from_register))
    world.learn(train, replace(train.knowledge, passings=passings))


def note_train(world: World, train: Train, other: Train) -> None:
    """`other` is in sight: write it down if that settles anything."""
    if train.front_portion or other.front_portion or other.rear_portion:
        return
    known = _entry_for(train, other.identity)
    signals = other.signals is world.book.section_colour
    if other.place.heading != train.place.heading:
        if other.id == train.gives_way_to and _has_come_in(world, train, other):
            train.gives_way_to = ""
            world.wake_crew(train)
        if known is None and _has_come_in(world, train, other):
            passing = Passing(
                train=other.identity,
                station=train.last_station,
                time_s=world.now_s,
                signals=signals,
            )
            note(world, train, [passing])
        return

    now_s = world.now_s
    lead_ft = (other.place.head_ft(now_s) - train.place.head_ft(now_s)) * train.place.heading
    if lead_ft > 0 and other.visit is None and other.left_s is not None:
        passing = Passing(
            train=other.identity, station=other.last_station, time_s=other.left_s, signals=signals
        )
        if passing != known and not other.backed_out:
            note(world, train, [passing])
    elif known and not known.overtaken and (lead_ft < 0 or _stands_beside(train, other)):
        note(world, train, [replace(known, overtaken=True)])


def _stands_beside(train: Train, other: Train) -> bool:
    at_one_station = train.visit and other.visit and train.visit.station == other.visit.station
    return bool(at_one_station) and train.in_clear and other.stopped_s is not None


def _has_come_in(world: World, train: Train, other: Train) -> bool:
    """An opposing train is met when its markers are past us, or inside the station we are at."""
    now_s = world.now_s
    if (train.place.head_ft(now_s) - other.place.tail_ft(now_s)) * train.place.heading > 0:
        return True
    tail_edge = world.track.edges[other.place.edges[0]]
    head_edge = world.track.edges[train.place.edges[-1]]
    # Nose to nose on the main the meet is still to be made, and a spur has only one way out.
    can_go_by = head_edge.kind in (TrackKind.SIDING, TrackKind.YARD)
    is_aside = tail_edge.kind is not TrackKind.MAIN or can_go_by
    is_here = train.visit is not None and tail_edge.station == train.visit.station and is_aside
    # Two trains that are both too long stand side by side, each with its tail out.
    both_stand = train.stopped_s is not None and other.stopped_s is not None
    other_edge = world.track.edges[other.place.edges[-1]]
    is_beside = (
        both_stand and head_edge is not other_edge and head_edge.station == other_edge.station
    )
    is_here = is_here or (is_beside and TrackKind.SIDING in (head_edge.kind, other_edge.kind))
    return is_here or other.id in train.sawing or other.gives_way_to == train.id


def _agree_who_backs(world: World, event: Commanded) -> None:
    """Crews that stand nose to nose talk. The one that sets out to back will wait for the other."""
    if event.command != SendFlagman(End.REAR, ahead_of_move=True):
        return
    train = world.crew_train(event.seat)
    now_s, heading = world.now_s, train.place.heading
    edge = world.track.edges[train.place.edges[-1]]
    ours = {edge.id, edge.link(heading)}
    for other in [
        world.state.trains[name] for name in train.in_sight if name in world.state.trains
    ]:
        is_ahead = (other.place.head_ft(now_s) - train.place.head_ft(now_s)) * heading > 0
        if not is_ahead or ours.isdisjoint(other.place.edges) or other.gives_way_to == train.id:
            continue
        if other.place.heading == heading:
            train.gives_way_to = train.gives_way_to or other.gives_way_to
        elif not world.track.limits[train.last_station].side_track or train.visit is None:
            train.gives_way_to = other.id
            world.look_again(train)


def enter_in_register(world: World, train: Train, station: str, left_s: int | None = None) -> None:
    """Write the train's line, or complete the one it has."""
    called_s = world.state.results[train.id].called_s
    kept = [
        line
        for line in world.state.registers.get(station, ())
        if line.written_s > world.now_s - _REGISTER_KEEPS_S
        and not (line.train.engine == train.identity.engine and line.written_s >= called_s)
    ]
    line = RegisterLine(
        train=train.identity,
        arrived_s=None if station == train.knowledge.origin else train.arrived_s or world.now_s,
        left_s=left_s,
        signals=train.signals,
        written_s=world.now_s,
    )
    world.state.registers[station] = (*kept, line)
    for other in world.trains_near(world.railroad.station[station].x_ft):
        if other.visit and other.visit.station == station:
            world.wake_crew(other)


def _at_register(world: World, train: Train) -> Visit:
    if train.visit is None or train.visit.station not in world.railroad.registers:
        raise Refused("There is no train register here.")
    if train.stopped_s is None:
        raise Refused("Stop first: the register is in the depot.")
    return train.visit


def _sign(world: World, seat: str, _: SignRegister) -> None:
    train = world.crew_train(seat)
    visit = _at_register(world, train)
    train.visit = replace(visit, signed=True)
    enter_in_register(world, train, visit.station)
    world.emit(Registered(world.now_s, train.id, visit.station))


def _read(world: World, seat: str, _: ReadRegister) -> None:
    train = world.crew_train(seat)
    station = _at_register(world, train).station
    train.register_read = world.state.registers.get(station, ())
    news = []
    for line in train.register_read:
        same_way = line.train.heading == train.place.heading
        time_s = _out_of_the_way_s(world, station, line, same_way)
        known = _entry_for(train, line.train)
        is_news = known is None or (same_way and known.time_s < (time_s or 0))
        if time_s is not None and is_news and not _same_train(line.train, train.identity):
            signals = line.signals is world.book.section_colour
            news.append(Passing(train=line.train, station=station, time_s=time_s, signals=signals))
    note(world, train, news, from_register=True)
    world.wake_crew(train)


def _out_of_the_way_s(world: World, station: str, line: RegisterLine, same_way: bool) -> int | None:
    """When a registered train ceased to matter to one that is here now; None if it still does."""
    if not same_way:
        return line.left_s if line.arrived_s is None else line.arrived_s
    schedule = world.railroad.schedule.get(line.train.number)
    ends_here = schedule is not None and schedule.stops[-1].station == station
    return line.arrived_s if ends_here and line.left_s is None else line.left_s


def _register_departure(world: World, event: LeftStation) -> None:
    """Where the conductor has not, the agent writes the train in, so that no one waits on it."""
    if event.station in world.railroad.registers and not event.backing:
        enter_in_register(world, world.state.trains[event.train], event.station, event.departed_s)


COMMANDS: dict[type, CommandHandler] = {SignRegister: _sign, ReadRegister: _read}
REACTIONS: dict[type, Reaction] = {LeftStation: _register_departure, Commanded: _agree_who_backs}
