"""The operator's part in an order, as far as it goes over the wire."""

from msgspec.structs import replace

from orderboard.orders import parse_order
from orderboard.orders.forms import Form
from orderboard.protocol import telegraph_commands as commands
from orderboard.protocol import telegraph_events as events
from orderboard.protocol.base import Refused
from orderboard.protocol.office_views import OfficeCopy
from orderboard.protocol.procedure import Stage, Step, next_step
from orderboard.railroad.errors import BadInput
from orderboard.world.telegraph import paper, wire
from orderboard.world.telegraph.offices import (
    enter_movement,
    movement_of,
    own_office,
    trains_at,
)
from orderboard.world.telegraph.sending import take_effect, transmit
from orderboard.world.telegraph.state import Office
from orderboard.world.world import CommandHandler, World


def _at_key(world: World, seat: str) -> Office:
    office = own_office(world, seat)
    wire.need_wire(office)
    return office


def _due(world: World, office: Office, serial: int, step: Step, otherwise: str) -> list[OfficeCopy]:
    procedure = world.book.procedure
    return paper.copies_of(
        office, serial, lambda c: next_step(c.stage, c.signed, procedure) is step, otherwise
    )


def _answer(world: World, seat: str, command: commands.AnswerCall) -> None:
    office = _at_key(world, seat)
    copies = _due(world, office, command.serial, Step.ANSWER, "has been answered")
    receivers = [copy.address.receiver for copy in copies]
    for train in trains_at(world, office.station):
        if train.id in receivers or "" in receivers:
            train.clearance = None
            if movement := movement_of(office, train.id):
                enter_movement(world, office, replace(movement, cleared=False))
    gone = tuple(copy.address.train for copy in copies if copy.missed)
    serial, number = command.serial, copies[0].number
    world.emit(
        events.CallAnswered(world.now_s, office.station, serial, number, office.board_at_stop, gone)
    )
    wire.from_office(world, office.station, world.book.procedure.signal_displayed)
    transmit(world, office, copies)


def _report_gone(world: World, seat: str, command: commands.ReportGone) -> None:
    office = _at_key(world, seat)
    copies = paper.copies_of(
        office,
        command.serial,
        lambda copy: copy.address.train == command.train,
        f"is not addressed to {command.train or 'the operator'}",
    )
    paper.kill(world, office, copies[0], Stage.GONE)
    gone = copies[0].address.receiver or "The train"
    wire.from_office(world, office.station, f"{paper.heading(world, copies[0])}. {gone} has gone")


def _read(world: World, text: str, issued_s: int) -> tuple[Form, ...]:
    try:
        return parse_order(text, world.railroad, world.book, issued_s)
    except BadInput:
        return ()


def _copy(world: World, seat: str, command: commands.CopyOrder) -> None:
    office = own_office(world, seat)
    copies = paper.copies_of(
        office,
        command.serial,
        lambda copy: copy.stage in (Stage.SENT, Stage.COPIED),
        "is not waiting to be copied",
    )
    order = paper.entry_for(world, command.serial).order
    text = order.text if command.text is None else " ".join(command.text.split())
    if not text:
        raise Refused("Write the order down first.")
    forms = order.forms if text == order.text else _read(world, text, order.issued_s)
    for copy in copies:
        paper.advance(world, office, copy, Stage.COPIED, text=text, forms=forms, signed_by=())
    faithful = forms == order.forms
    world.emit(
        events.OrderCopied(
            world.now_s, office.station, command.serial, order.number, text, faithful
        )
    )


def _repeat(world: World, seat: str, command: commands.RepeatOrder) -> None:
    office = _at_key(world, seat)
    copies = _due(world, office, command.serial, Step.REPEAT, "is not waiting to be repeated")
    first = copies[0]
    faithful = paper.is_faithful(world, first)
    world.emit(
        events.OrderRepeated(
            world.now_s, office.station, first.serial, first.number, first.text, faithful
        )
    )
    wire.from_office(world, office.station, f"{paper.heading(world, first)}. {first.text}")
    for copy in copies:
        repeated = paper.advance(world, office, copy, Stage.REPEATED)
        signs_first = copy.signed and world.book.procedure.sign_before_repeat
        if signs_first and (copy.signed_by or not copy.address.train):
            _sign_off(world, office, repeated)


def _acknowledge(world: World, seat: str, command: commands.AcknowledgeOrder) -> None:
    office, procedure = _at_key(world, seat), world.book.procedure
    copies = _due(world, office, command.serial, Step.ACKNOWLEDGE, "has nothing to acknowledge")
    first = copies[0]
    world.emit(events.OrderAcknowledged(world.now_s, office.station, first.serial, first.number))
    response = procedure.repeat_response if first.signed else procedure.complete_response
    wire.from_office(world, office.station, f"i i {response}")
    for copy in copies:
        if copy.signed:
            paper.advance(world, office, copy, Stage.HELD)
        else:
            take_effect(world, office, copy)


def _send_signatures(world: World, seat: str, command: commands.SendSignatures) -> None:
    office = _at_key(world, seat)
    copies = _due(world, office, command.serial, Step.SIGNATURES, "is not waiting for signatures")
    copy = next((copy for copy in copies if copy.address.train == command.train), None)
    if copy is None:
        whom = command.train or "the operator"
        raise Refused(f"Order No. {copies[0].number} is not waiting for {whom} to sign.")
    if copy.address.train and not copy.signed_by:
        raise Refused(f"Nobody from {copy.address.receiver} has signed it yet.")
    _sign_off(world, office, copy)


def _sign_off(world: World, office: Office, copy: OfficeCopy) -> None:
    paper.advance(world, office, copy, Stage.SIGNED)
    train = copy.address.train
    world.emit(
        events.SignaturesSent(
            world.now_s, office.station, copy.serial, copy.number, train, copy.signed_by
        )
    )
    names = f"Train {copy.address.receiver}, {' and '.join(copy.signed_by)}" if train else "Opr"
    wire.from_office(world, office.station, f"{paper.heading(world, copy)}, {names}")


COMMANDS: dict[type, CommandHandler] = {
    commands.AnswerCall: _answer,
    commands.ReportGone: _report_gone,
    commands.CopyOrder: _copy,
    commands.RepeatOrder: _repeat,
    commands.AcknowledgeOrder: _acknowledge,
    commands.SendSignatures: _send_signatures,
}
