"""The dispatcher's part in an order: sending it, passing the repeat, and making it complete."""

from msgspec.structs import replace

from orderboard.orders import parse_order, word_order
from orderboard.orders.forms import Order
from orderboard.protocol import seats
from orderboard.protocol import telegraph_commands as commands
from orderboard.protocol import telegraph_events as events
from orderboard.protocol.base import Refused
from orderboard.protocol.office_views import BookCopy, BookEntry, OfficeCopy
from orderboard.protocol.procedure import DEAD, FINISHED, IN_EFFECT, Stage, Step, holds, next_step
from orderboard.protocol.telegraph_commands import Address
from orderboard.railroad.clock import DAY_S
from orderboard.railroad.errors import BadInput
from orderboard.world.telegraph import paper, wire
from orderboard.world.telegraph.offices import movement_of, office_at, wake_station
from orderboard.world.telegraph.sheet import note_answer, train_id, trim_records
from orderboard.world.telegraph.state import Office
from orderboard.world.world import CommandHandler, World

_MOST_UNFINISHED = 40
"""Copies at one office."""
_REPEATED = (Stage.REPEATED, Stage.OK_GIVEN, Stage.HELD, Stage.SIGNED)


def _reached_office(world: World, station: str) -> Office:
    office = office_at(world, station)
    wire.need_wire(office)
    return office


def _checked(world: World, addresses: tuple[Address, ...]) -> tuple[Address, ...]:
    checked = []
    for address in addresses:
        office = _reached_office(world, address.office)
        if sum(copy.stage not in FINISHED for copy in office.copies) >= _MOST_UNFINISHED:
            raise Refused(f"{office.station} has more orders on hand than he can keep track of.")
        if address.care_of and not address.train:
            raise Refused("Say which train the order is for, as well as which is to carry it.")
        train = train_id(world, address.train) if address.train else ""
        care_of = train_id(world, address.care_of) if address.care_of else ""
        checked.append(Address(address.office, train, "" if care_of == train else care_of))
    if len({(address.office, address.train) for address in checked}) < len(checked):
        raise Refused("The same address is given twice.")
    return tuple(checked)


def _send(world: World, _: str, command: commands.SendOrder) -> None:
    telegraph, now_s = world.state.telegraph, world.now_s
    if not command.signed and not world.book.procedure.unsigned_signal:
        raise Refused("This book has no order that is delivered without signatures.")
    addresses = _checked(world, command.addresses)
    try:
        forms = parse_order(command.text, world.railroad, world.book, now_s)
    except BadInput as error:
        raise Refused(str(error)) from error
    telegraph.last_number = telegraph.next_number(now_s)
    telegraph.numbered_day = now_s // DAY_S
    telegraph.orders_issued += 1
    text = word_order(forms, world.railroad, world.book)
    order = Order(number=telegraph.last_number, issued_s=now_s, text=text, forms=forms)
    signed = command.signed and bool(world.book.procedure.signed_signal)
    entry = BookEntry(serial=telegraph.orders_issued, order=order, signed=signed, copies=())
    trim_records(world)
    telegraph.book = (*telegraph.book, entry)
    world.emit(events.OrderSent(now_s, entry.serial, order, addresses, signed))
    _call_offices(world, entry, addresses)


def _address(world: World, _: str, command: commands.AddressOrder) -> None:
    entry = paper.entry_for(world, command.serial)
    addresses = _checked(world, command.addresses)
    alive = [(c.address.office, c.address.train) for c in entry.copies if c.stage not in DEAD]
    for address in addresses:
        if (address.office, address.train) in alive:
            raise Refused(f"Order No. {entry.order.number} already has that address.")
    world.emit(events.OrderAddressed(world.now_s, entry.serial, addresses))
    _call_offices(world, entry, addresses)


def _call_offices(world: World, entry: BookEntry, addresses: tuple[Address, ...]) -> None:
    now_s, offices = world.now_s, world.state.telegraph.offices
    kept = [copy for copy in entry.copies if copy.address not in addresses]
    called = [BookCopy(address=a, stage=Stage.CALLED, stage_s=now_s) for a in addresses]
    paper.put_entry(world, replace(entry, copies=(*kept, *called)))
    for address in addresses:
        office = offices[address.office]
        seen = movement_of(office, address.receiver)
        copy = OfficeCopy(
            serial=entry.serial,
            number=entry.order.number,
            issued_s=entry.order.issued_s,
            signed=entry.signed,
            address=address,
            stage=Stage.CALLED,
            stage_s=now_s,
            missed=seen is not None and not seen.is_here and seen.train in world.state.trains,
        )
        paper.add_copy(office, copy)
        note_answer(world, office.station, address.train)
        wake_station(world, office)
    procedure = world.book.procedure
    signal = procedure.signed_signal if entry.signed else procedure.unsigned_signal
    for station in dict.fromkeys(address.office for address in addresses):
        # Conductor and engineman have one each, and the operator keeps the lowest.
        count = 1 + 2 * sum(bool(a.train) for a in addresses if a.office == station)
        wire.from_dispatcher(world, station, f"{signal or 'Order'} copy {count}")
    world.wake(seats.DISPATCHER)


def transmit(world: World, office: Office, copies: list[OfficeCopy]) -> None:
    """Send the words of an order to an office that has answered."""
    text = paper.entry_for(world, copies[0].serial).order.text
    for copy in copies:
        paper.advance(
            world, office, copy, Stage.SENT, sent_text=text, text="", forms=(), signed_by=()
        )
    to = " and ".join(_address_words(copy.address) for copy in copies)
    wire.from_dispatcher(world, office.station, f"{paper.heading(world, copies[0])}. {to}. {text}")


def _address_words(address: Address) -> str:
    if not address.train:
        return "Opr"
    return f"C & E {address.train}" + (f", care of {address.care_of}" if address.care_of else "")


def _send_again(world: World, _: str, command: commands.SendAgain) -> None:
    office = _reached_office(world, command.office)
    copies = paper.copies_of(
        office, command.serial, lambda c: c.stage in _REPEATED, "has no repeat to correct"
    )
    first = copies[0]
    faithful = paper.is_faithful(world, first)
    world.emit(
        events.OrderSentAgain(world.now_s, office.station, first.serial, first.number, faithful)
    )
    wire.from_dispatcher(world, office.station, "Break. Copy again")
    transmit(world, office, copies)


def _give_ok(world: World, _: str, command: commands.GiveOk) -> None:
    office, procedure = _reached_office(world, command.office), world.book.procedure
    copies = paper.copies_of(
        office,
        command.serial,
        lambda copy: next_step(copy.stage, copy.signed, procedure) is Step.OK,
        f"is not waiting for {procedure.repeat_response or 'O K'}",
    )
    for copy in copies:
        paper.advance(world, office, copy, Stage.OK_GIVEN)
    first = copies[0]
    faithful = paper.is_faithful(world, first)
    world.emit(events.OkGiven(world.now_s, office.station, first.serial, first.number, faithful))
    words = f"{paper.heading(world, first)} {procedure.repeat_response}"
    wire.from_dispatcher(world, office.station, words)


def _unheld(world: World, entry: BookEntry, but: str) -> tuple[str, ...]:
    procedure = world.book.procedure
    held = {c.address.train for c in entry.copies if holds(c.stage, entry.signed, procedure)}
    trains = dict.fromkeys(copy.address.train for copy in entry.copies)
    return tuple(train for train in trains if train not in ("", but) and train not in held)


def _give_complete(world: World, _: str, command: commands.GiveComplete) -> None:
    office, procedure = _reached_office(world, command.office), world.book.procedure
    copy, *_others = paper.copies_of(
        office,
        command.serial,
        lambda copy: copy.address.train == command.train and copy.stage in _REPEATED,
        f"has no repeated copy for {command.train or 'the operator'} to make complete",
    )
    world.emit(
        events.CompleteGiven(
            world.now_s,
            office.station,
            copy.serial,
            copy.number,
            command.train,
            paper.is_faithful(world, copy),
            next_step(copy.stage, copy.signed, procedure) is not Step.COMPLETE,
            _unheld(world, paper.entry_for(world, copy.serial), command.train),
        )
    )
    words = f"{paper.heading(world, copy)} {procedure.complete_response} {world.railroad.initials}"
    wire.from_dispatcher(world, office.station, words)
    if copy.signed:
        take_effect(world, office, copy)
    else:
        paper.advance(world, office, copy, Stage.COMPLETE_GIVEN)


def take_effect(world: World, office: Office, copy: OfficeCopy) -> None:
    complete = paper.advance(world, office, copy, Stage.COMPLETE, complete_s=world.now_s)
    if not copy.address.train:
        paper.carry_out(world, office, complete)


def _void(world: World, _: str, command: commands.VoidOrder) -> None:
    entry = paper.entry_for(world, command.serial)
    if command.office:
        offices = [_reached_office(world, command.office)]
    else:
        offices = [office for office in world.state.telegraph.offices.values() if office.wire_up]
    voided = [
        (office, copy)
        for office in offices
        for copy in office.copies
        if copy.serial == entry.serial and copy.stage not in DEAD | IN_EFFECT
    ]
    if not voided:
        raise Refused(
            f"No copy of order No. {entry.order.number} can be taken back."
            " One that is complete takes an order to annul it."
        )
    for office, copy in voided:
        paper.kill(world, office, copy, Stage.VOID)
    for station in dict.fromkeys(office.station for office, _ in voided):
        wire.from_dispatcher(world, station, f"{paper.heading(world, voided[0][1])} is void")


COMMANDS: dict[type, CommandHandler] = {
    commands.SendOrder: _send,
    commands.AddressOrder: _address,
    commands.SendAgain: _send_again,
    commands.GiveOk: _give_ok,
    commands.GiveComplete: _give_complete,
    commands.VoidOrder: _void,
}
