"""What operators see of trains, and what the yards tell the dispatcher."""

from itertools import pairwise

from msgspec.structs import replace

from orderboard.protocol import seats
from orderboard.protocol import train_events as events
from orderboard.protocol.office_views import SheetTrain
from orderboard.protocol.procedure import FINISHED, Stage
from orderboard.protocol.telegraph_events import OrderMissed
from orderboard.world.state import Train
from orderboard.world.telegraph import paper, wire
from orderboard.world.telegraph.counter import drop_request, hand_over_carried
from orderboard.world.telegraph.offices import enter_movement, is_open, movement_of, record_arrival
from orderboard.world.telegraph.sheet import trim_records
from orderboard.world.telegraph.state import Office
from orderboard.world.world import Reaction, World


def stations_around(world: World, train: Train, x_ft: float) -> tuple[str, str]:
    """The neighbouring stations of a train's route between which a place lies, upper first."""
    stations = world.railroad.station
    route = world.route_of(train)
    pairs = list(pairwise(sorted(route, key=lambda name: stations[name].x_ft)))
    return next((pair for pair in pairs if x_ft <= stations[pair[1]].x_ft), pairs[-1])


def _called(world: World, event: events.Called) -> None:
    telegraph, train = world.state.telegraph, world.state.trains[event.train]
    trim_records(world)
    wreck_ft = train.wreck_ft
    column = SheetTrain(
        id=train.id,
        identity=event.identity,
        origin=event.origin,
        destination=event.destination,
        called_s=event.time_s,
        length_ft=event.length_ft,
        consist=train.consist,
        section_of=train.section_of,
        wreck_between=None if wreck_ft is None else stations_around(world, train, wreck_ft),
    )
    # Today's run of a schedule takes over yesterday's name.
    telegraph.trains = (*(c for c in telegraph.trains if c.id != train.id), column)
    telegraph.sheet = tuple(report for report in telegraph.sheet if report.train != train.id)
    telegraph.unreported_tie_ups.pop(train.id, None)
    for office in telegraph.offices.values():
        office.record = tuple(movement for movement in office.record if movement.train != train.id)
    if is_open(world, event.origin):
        record_arrival(world, telegraph.offices[event.origin], train, reported=True)
    world.wake(seats.DISPATCHER)


def _arrived(world: World, event: events.Arrived) -> None:
    if is_open(world, event.station):
        office = world.state.telegraph.offices[event.station]
        record_arrival(world, office, world.state.trains[event.train])
    hand_over_carried(world, event.station)


def _stopped(world: World, event: events.Stopped) -> None:
    if event.station:
        hand_over_carried(world, event.station)


def _left(world: World, event: events.LeftStation) -> None:
    office = world.state.telegraph.offices.get(event.station)
    if office is None:
        return
    drop_request(world, office, event.train)
    office.asked_s.pop(event.train, None)
    seen, train = movement_of(office, event.train), world.state.trains[event.train]
    if not office.open or seen is None:
        return
    if event.backing:
        office.record = tuple(movement for movement in office.record if movement is not seen)
        return
    left_s = max(event.departed_s, seen.arrived_s)
    gone = replace(seen, identity=train.identity, signals=train.signals, left_s=left_s)
    enter_movement(world, office, gone)
    _miss_orders(world, office, event)
    for own in paper.own_orders(office):
        named = [ref for form in own.forms for ref in paper.awaited(form, office)]
        if any(ref.names(train.identity) for ref in named):
            paper.advance(world, office, own, Stage.DELIVERED)


def _miss_orders(world: World, office: Office, event: events.LeftStation) -> None:
    for copy in office.copies:
        if copy.address.receiver != event.train or copy.stage in FINISHED or copy.missed:
            continue
        paper.amend(world, office, copy, missed=True)
        if copy.stage is not Stage.CALLED:
            missed = OrderMissed(
                world.now_s,
                office.station,
                copy.serial,
                copy.number,
                event.train,
                office.board_at_stop,
                event.had_clearance,
            )
            world.emit(missed)


def forget_train(world: World, train: str) -> None:
    """It is off the road, so no order will ever reach it or go in its care."""
    telegraph = world.state.telegraph
    telegraph.carried = [
        copy
        for copy in telegraph.carried
        if train not in (copy.address.train, copy.address.care_of)
    ]
    for office in telegraph.offices.values():
        drop_request(world, office, train)
        office.asked_s.pop(train, None)
        if (seen := movement_of(office, train)) and seen.is_here:
            enter_movement(world, office, replace(seen, tied_up=True))
        for copy in office.copies:
            if copy.address.receiver == train and copy.stage not in FINISHED:
                paper.amend(world, office, copy, missed=True)


def _tied_up(world: World, event: events.TiedUp) -> None:
    forget_train(world, event.train)
    world.state.telegraph.unreported_tie_ups[event.train] = event.time_s
    report_tie_ups(world)


def report_tie_ups(world: World) -> None:
    telegraph = world.state.telegraph
    waiting = telegraph.unreported_tie_ups
    for column in telegraph.trains:
        if column.id in waiting and wire.reaches(world, column.destination):
            close_column(world, column.id, waiting.pop(column.id))


def close_column(world: World, train: str, time_s: int) -> None:
    telegraph = world.state.telegraph
    telegraph.trains = tuple(
        replace(column, tied_up_s=time_s) if column.id == train else column
        for column in telegraph.trains
    )
    telegraph.requests = tuple(request for request in telegraph.requests if request.train != train)
    world.wake(seats.DISPATCHER)


REACTIONS: dict[type, Reaction] = {
    events.Called: _called,
    events.Arrived: _arrived,
    events.Stopped: _stopped,
    events.LeftStation: _left,
    events.TiedUp: _tied_up,
}
