"""What the dispatcher can do with a copy in his book, and whose turn it is."""

from typing import NamedTuple

from orderboard.protocol import telegraph_commands as commands
from orderboard.protocol.commands import Command
from orderboard.protocol.office_views import BookCopy, BookEntry
from orderboard.protocol.procedure import DEAD, IN_EFFECT, Stage, Step, holds, next_step
from orderboard.railroad.rulebook import Procedure
from orderboard_client.desks.dispatcher import addressing, keys
from orderboard_client.desks.dispatcher.marking import differences
from orderboard_client.desks.dispatcher.whereabouts import Road
from orderboard_client.desks.operator.progress import DEAD_WORDS, complete_word
from orderboard_client.widgets import Action

_REPEATED = (Stage.REPEATED, Stage.OK_GIVEN, Stage.HELD, Stage.SIGNED)


class Move(NamedTuple):
    label: str
    action: Action
    command: Command
    why_not: str
    tip: str
    is_due: bool = False


def unheld(entry: BookEntry, copy: BookCopy, procedure: Procedure) -> str:
    """A train addressed before this copy's that the order does not yet restrict."""
    held = {c.address.train for c in entry.copies if holds(c.stage, entry.signed, procedure)}
    trains = list(dict.fromkeys(c.address.train for c in entry.copies))
    earlier = trains[: trains.index(copy.address.train)] if copy.address.train else []
    return next((train for train in earlier if train and train not in held), "")


def is_his_turn(entry: BookEntry, copy: BookCopy, procedure: Procedure) -> bool:
    step = next_step(copy.stage, entry.signed, procedure)
    return step is Step.OK or (step is Step.COMPLETE and not unheld(entry, copy, procedure))


def is_miscopied(entry: BookEntry, copy: BookCopy) -> bool:
    """And there is still time to send it again."""
    return copy.stage in _REPEATED and any(differences(entry.order.text, copy.repeat))


def state_words(entry: BookEntry, copy: BookCopy, procedure: Procedure) -> str:
    if copy.stage in DEAD:
        return DEAD_WORDS[copy.stage].removeprefix("The ").lower()
    if copy.stage is Stage.DELIVERED:
        return "delivered" if copy.address.train else "filed"
    return {
        Step.ANSWER: "calling",
        Step.OK: "repeated",
        Step.ACKNOWLEDGE: f"{procedure.repeat_response} given" if entry.signed else "given",
        Step.SIGNATURES: "held",
        Step.COMPLETE: "signed" if entry.signed else "repeated",
        Step.DELIVER: "complete",
    }.get(next_step(copy.stage, entry.signed, procedure), "copying")


def next_words(road: Road, entry: BookEntry, copy: BookCopy) -> str:
    """The next step in a sentence, whether it is his or another's."""
    procedure, office, train = road.book.procedure, copy.address.office, copy.address.receiver
    step, complete = next_step(copy.stage, entry.signed, procedure), procedure.complete_response
    if copy.stage in (Stage.GONE, Stage.FAILED):
        return f"{DEAD_WORDS[copy.stage]}. This copy is dead: address it again, or take it back."
    if step is Step.ANSWER and not road.is_open(office):
        return f"{office} is closed. Call out the operator, or take the order back."
    if step is Step.COMPLETE and (superior := unheld(entry, copy, procedure)):
        return f"Do not give “{complete}” yet: {superior} is not held by the order."
    if step is Step.NONE:
        return "It was taken back." if copy.stage is Stage.VOID else "This copy is done with."
    checked = "It is signed." if procedure.repeat_response and entry.signed else "Check the repeat."
    return {
        Step.ANSWER: f"Wait for {office} to set his board and answer.",
        Step.OK: f"Check the repeat. If it is right, give “{procedure.repeat_response}”.",
        Step.ACKNOWLEDGE: f"Wait for {office} to acknowledge.",
        Step.SIGNATURES: f"Wait for {train} to sign at {office}."
        if train
        else "Wait for him to sign.",
        Step.COMPLETE: f"{checked} Give “{complete}” to put it into effect.",
        Step.DELIVER: f"It is complete, and {office} will hand it to {train or 'the trains'}.",
    }.get(step, f"Wait for {office} to copy and repeat it.")


def moves(road: Road, entry: BookEntry, copy: BookCopy) -> list[Move]:
    """A move is barred only where it could not be made at all."""
    procedure, serial, office = road.book.procedure, entry.serial, copy.address.office
    step, wire = (
        next_step(copy.stage, entry.signed, procedure),
        addressing.hindrance(road, copy.address),
    )
    not_now = f"Not now. {next_words(road, entry, copy)}"
    repeated = wire or ("" if copy.stage in _REPEATED else not_now)
    is_due = is_his_turn(entry, copy, procedure) and not wire
    pending = [c.address.office for c in entry.copies if c.stage not in DEAD | IN_EFFECT]
    too_late = "There is nothing to take back. A copy that is complete must be annulled."
    found = [
        Move(
            procedure.repeat_response,
            keys.OK,
            commands.GiveOk(serial, office),
            wire or ("" if step is Step.OK else not_now),
            "Pass the repeat. Once he acknowledges, the order holds the train.",
            is_due and step is Step.OK,
        ),
        Move(
            complete_word(procedure),
            keys.COMPLETE,
            commands.GiveComplete(serial, office, copy.address.train),
            repeated,
            "Put this copy into effect. The superior train must be held first.",
            is_due and step is Step.COMPLETE,
        ),
        Move(
            "Send again",
            keys.SEND_AGAIN,
            commands.SendAgain(serial, office),
            repeated,
            "Break a wrong repeat. He tears up his copy and takes it afresh.",
        ),
        Move(
            "Void here",
            keys.VOID,
            commands.VoidOrder(serial, office),
            wire or ("" if office in pending else too_late),
            f"Take back the copies at {office} that are not complete.",
        ),
        Move(
            "Void all",
            keys.VOID_ALL,
            commands.VoidOrder(serial),
            "" if pending else too_late,
            "Take back every copy that is not complete.",
        ),
    ]
    return found if procedure.repeat_response else found[1:]
