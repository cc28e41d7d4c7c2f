"""What passes between an operator and a crew: requests, signatures, orders and clearances."""

from msgspec.structs import replace

from orderboard.orders.forms import Order
from orderboard.protocol import seats
from orderboard.protocol import telegraph_events as events
from orderboard.protocol.base import Refused
from orderboard.protocol.crew_commands import AskForOrders, SignOrder
from orderboard.protocol.crew_view import Clearance
from orderboard.protocol.office_views import OfficeCopy, Request
from orderboard.protocol.procedure import Stage, takes_signatures
from orderboard.protocol.telegraph_commands import DeliverOrders, GiveClearance
from orderboard.railroad.clock import HOUR_S
from orderboard.world.state import Train
from orderboard.world.telegraph import paper
from orderboard.world.telegraph.offices import (
    enter_movement,
    is_open,
    movement_of,
    own_office,
    send_for,
    trains_at,
    undelivered,
    wake_station,
)
from orderboard.world.telegraph.state import Office
from orderboard.world.world import CommandHandler, World

_HAND_UP_MPH = 25
"""The fastest at which a man can catch a paper."""


def _standing_at(train: Train) -> str:
    if train.visit is None or train.stopped_s is None:
        raise Refused("Stop at a station first.")
    return train.visit.station


def _ask(world: World, seat: str, _: AskForOrders) -> None:
    train = world.crew_train(seat)
    station = _standing_at(train)
    if is_open(world, station):
        office = world.state.telegraph.offices[station]
    else:
        office = send_for(world, station, HOUR_S // 2, train.id)
    request = Request(train=train.id, station=station, time_s=world.now_s)
    office.requests = (*(r for r in office.requests if r.train != train.id), request)
    office.asked_s[train.id] = world.now_s
    world.emit(events.OrdersAskedFor(world.now_s, station, train.id))
    wake_station(world, office)


def drop_request(world: World, office: Office, train: str) -> None:
    office.requests = tuple(request for request in office.requests if request.train != train)
    telegraph = world.state.telegraph
    if office.wire_up and office.open:
        if any(request.train == train for request in telegraph.requests):
            world.changed.add(seats.DISPATCHER)
        telegraph.requests = tuple(r for r in telegraph.requests if r.train != train)


def _sign(world: World, seat: str, command: SignOrder) -> None:
    train, procedure = world.crew_train(seat), world.book.procedure
    station = _standing_at(train)
    if not is_open(world, station):
        raise Refused(f"There is no office open at {station}.")
    office = world.state.telegraph.offices[station]
    role = seats.role_of(seat).value
    copies = paper.copies_of(
        office,
        command.serial,
        lambda copy: (
            copy.address.receiver == train.id
            and role not in copy.signed_by
            and takes_signatures(copy.stage, copy.signed, procedure)
        ),
        "is not there for you to sign",
    )
    for copy in copies:
        paper.amend(world, office, copy, signed_by=tuple(sorted((*copy.signed_by, role))))
    number = copies[0].number
    world.emit(events.OrderSigned(world.now_s, station, command.serial, number, train.id, seat))


def _within_reach(world: World, office: Office, name: str) -> Train:
    for train in trains_at(world, office.station):
        if name in (train.id, train.identity.name):
            if train.place.motion.mph_at(world.now_s) > _HAND_UP_MPH:
                raise Refused(f"{name} is going too fast to take a paper.")
            return train
    raise Refused(f"{name} is not at {office.station}.")


def _deliver(world: World, seat: str, command: DeliverOrders) -> None:
    office = own_office(world, seat)
    train = _within_reach(world, office, command.train)
    copies = [
        copy
        for copy in office.copies
        if copy.stage is Stage.COMPLETE and copy.address.receiver == train.id
    ]
    if not copies:
        raise Refused(f"There is no complete order here for {command.train}.")
    for copy in copies:
        paper.advance(world, office, copy, Stage.DELIVERED)
        if copy.address.care_of:
            world.state.telegraph.carried.append(copy)
        else:
            _hand_over(world, office.station, copy, train)
    drop_request(world, office, train.id)
    _clear(world, office, train, copies)
    hand_over_carried(world, office.station)


def _hand_over(world: World, station: str, copy: OfficeCopy, train: Train) -> None:
    order = Order(number=copy.number, issued_s=copy.issued_s, text=copy.text, forms=copy.forms)
    if order not in train.knowledge.orders:
        world.learn(train, replace(train.knowledge, orders=(*train.knowledge.orders, order)))
    faithful = paper.is_faithful(world, copy)
    world.emit(
        events.OrderDelivered(
            world.now_s, station, copy.serial, copy.number, train.id, order, faithful
        )
    )


def hand_over_carried(world: World, station: str) -> None:
    """A crew that carries an order for another hands it off where it finds that one standing."""
    carried = world.state.telegraph.carried
    if not carried:
        return
    here = {train.id: train for train in trains_at(world, station)}
    for copy in list(carried):
        train = here.get(copy.address.train)
        if train and train.stopped_s is not None and copy.address.care_of in here:
            carried.remove(copy)
            _hand_over(world, station, copy, train)


def _give_clearance(world: World, seat: str, command: GiveClearance) -> None:
    office = own_office(world, seat)
    _clear(world, office, _within_reach(world, office, command.train), [])


def _clear(world: World, office: Office, train: Train, delivered: list[OfficeCopy]) -> None:
    station, now_s = office.station, world.now_s
    numbers = tuple(copy.number for copy in delivered)
    train.clearance = Clearance(station=station, time_s=now_s, orders=numbers)
    if movement := movement_of(office, train.id):
        enter_movement(world, office, replace(movement, cleared=True))
    serials = tuple(copy.serial for copy in delivered)
    withheld = undelivered(office, train.id)
    world.emit(events.ClearanceGiven(now_s, station, train.id, serials, withheld))
    world.wake_crew(train)


COMMANDS: dict[type, CommandHandler] = {
    AskForOrders: _ask,
    SignOrder: _sign,
    DeliverOrders: _deliver,
    GiveClearance: _give_clearance,
}
