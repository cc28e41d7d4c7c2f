"""What an operator can do next with a copy of an order, and if he cannot, why not."""

from typing import NamedTuple

from orderboard.protocol import telegraph_commands as commands
from orderboard.protocol.commands import Command
from orderboard.protocol.office_views import OfficeCopy, OperatorView
from orderboard.protocol.procedure import FINISHED, Stage, Step, next_step, takes_signatures
from orderboard.protocol.seats import CREW_ROLES
from orderboard.railroad.rulebook import Procedure
from orderboard_client.desks.operator import keys
from orderboard_client.widgets import Action

CLOSED = "The office is closed."
WIRE_DOWN = "The wire to the dispatcher is down."

_ENDS = {
    Stage.DELIVERED: "It has been delivered, and your copy is on file.",
    Stage.GONE: "The train had gone, so this copy is of no effect.",
    Stage.VOID: "The dispatcher has taken it back. Do not deliver it.",
    Stage.FAILED: "The wire failed before it took hold. It is as if it had never been sent.",
}


class Move(NamedTuple):
    step: Step
    label: str
    action: Action
    command: Command
    why_not: str
    is_due: bool
    """The book wants it done now. One that is not due may still be possible, as a mistake."""


def off_the_wire(view: OperatorView) -> str:
    return CLOSED if not view.open else "" if view.wire_up else WIRE_DOWN


def is_here(view: OperatorView, train: str) -> bool:
    return any(movement.train == train and movement.is_here for movement in view.record)


def is_unsigned(copy: OfficeCopy, procedure: Procedure) -> bool:
    on_counter = takes_signatures(copy.stage, copy.signed, procedure)
    return on_counter and bool(copy.address.train) and len(copy.signed_by) < len(CREW_ROLES)


def next_words(view: OperatorView, copy: OfficeCopy, procedure: Procedure) -> str:
    """The next step in a sentence, whether it is his or another's."""
    train, step = copy.address.receiver, next_step(copy.stage, copy.signed, procedure)
    if copy.stage in FINISHED:
        return _ENDS[copy.stage] if train or copy.stage is not Stage.DELIVERED else "It is on file."
    if copy.missed:
        return f"{train} has already left. Tell the dispatcher so."
    if step is Step.ANSWER and not view.board_at_stop:
        return "The dispatcher is calling. Set the order board to stop, then answer."
    if is_unsigned(copy, procedure) and step is not Step.COMPLETE:
        missing = " and ".join(role for role in CREW_ROLES if role not in copy.signed_by)
        return f"Wait for the {missing} of {train} to come in and sign."
    if step is Step.DELIVER and not train:
        return "This copy is your own. Keep the board at stop until it has been carried out."
    if step is Step.DELIVER and not is_here(view, train):
        return f"It is complete. Keep the board at stop until {train} comes."
    response = procedure.repeat_response if copy.signed else procedure.complete_response
    return {
        Step.ANSWER: f"Answer “{procedure.signal_displayed}”, to say that the board is out.",
        Step.COPY: "Write the order on the manifold, word for word.",
        Step.REPEAT: "Repeat your copy, so that the dispatcher can check it.",
        Step.OK: f"Wait for the dispatcher's “{procedure.repeat_response}”.",
        Step.ACKNOWLEDGE: f"The dispatcher has given “{response}”. Acknowledge it.",
        Step.SIGNATURES: "Send the crew's signatures." if train else "Send your own signature.",
        Step.COMPLETE: f"Wait for the dispatcher's “{procedure.complete_response}”.",
        Step.DELIVER: f"Hand it to the crew of {train}, with a {procedure.clearance.lower()}.",
    }[step]


def moves(view: OperatorView, copy: OfficeCopy, procedure: Procedure) -> list[Move]:
    """Each of his steps in turn. A step is barred only where it could not be done at all."""
    serial, address = copy.serial, copy.address
    due, wire = next_step(copy.stage, copy.signed, procedure), off_the_wire(view)
    closed = "" if view.open else CLOSED
    not_now = f"Not now. {next_words(view, copy, procedure)}"
    unsigned = not_now if address.train and not copy.signed_by else ""
    absent = "" if is_here(view, address.receiver) else not_now
    signal = procedure.signal_displayed
    answer = f"Answer “{signal}”" if signal.isdigit() else "Answer"
    table: list[tuple[Step, str, Action, Command, str]] = [
        (Step.ANSWER, answer, keys.ANSWER, commands.AnswerCall(serial), wire),
        (Step.COPY, "Copy", keys.COPY, commands.CopyOrder(serial), closed),
        (Step.REPEAT, "Repeat", keys.REPEAT, commands.RepeatOrder(serial), wire),
        (
            Step.ACKNOWLEDGE,
            "Acknowledge",
            keys.ACKNOWLEDGE,
            commands.AcknowledgeOrder(serial),
            wire,
        ),
        (
            Step.SIGNATURES,
            "Signatures",
            keys.SIGNATURES,
            commands.SendSignatures(serial, address.train),
            wire or unsigned,
        ),
        (
            Step.DELIVER,
            "Deliver",
            keys.DELIVER,
            commands.DeliverOrders(address.receiver),
            closed or absent,
        ),
    ]
    is_early = is_unsigned(copy, procedure) or (due is Step.ANSWER and not view.board_at_stop)
    found = []
    for step, label, action, command, hindrance in table:
        is_possible = step is due or (step is Step.COPY and copy.stage is Stage.COPIED)
        why_not = hindrance if is_possible else not_now
        is_due = step is due and not (why_not or is_early or copy.missed)
        found.append(Move(step, label, action, command, why_not, is_due))
    return found


def gone_move(view: OperatorView, copy: OfficeCopy) -> Move:
    why_not = off_the_wire(view)
    if copy.stage in FINISHED:
        why_not = "This order is done with."
    command = commands.ReportGone(copy.serial, copy.address.train)
    return Move(Step.NONE, "Train gone", keys.GONE, command, why_not, copy.missed and not why_not)


def wants_him(view: OperatorView, copy: OfficeCopy, procedure: Procedure) -> bool:
    if copy.stage is Stage.CALLED:
        return True
    return any(move.is_due for move in (*moves(view, copy, procedure), gone_move(view, copy)))
