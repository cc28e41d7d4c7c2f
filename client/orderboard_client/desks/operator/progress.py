"""How far a copy of an order has come, shown the same way at both ends of the wire."""

from typing import NamedTuple

from orderboard.protocol.procedure import DEAD, Stage
from orderboard.protocol.telegraph_commands import Address
from orderboard.railroad.rulebook import Procedure
from orderboard_client.widgets import Box, Painter, Point, mix

_STAGES = list(Stage)

DEAD_WORDS = {
    Stage.GONE: "The train had gone",
    Stage.VOID: "Void",
    Stage.FAILED: "The wire failed",
}


class Milestone(NamedTuple):
    word: str
    done: bool


def milestones(
    stage: Stage, signed: bool, procedure: Procedure, has_names: bool = False
) -> list[Milestone]:
    """The steps that this book has for such an order. `signed` is True for a "31".

    `has_names` is for a book in which the crew sign first: they have done so.
    """
    steps = [("Answer", Stage.SENT), ("Copy", Stage.COPIED)]
    if not signed:
        steps += [("Repeat", Stage.REPEATED), ("Complete", Stage.COMPLETE)]
    elif procedure.sign_before_repeat:
        steps.append(("Sign", Stage.COPIED if has_names else Stage.SIGNED))
        steps += [("Repeat", Stage.REPEATED), ("Complete", Stage.COMPLETE)]
    else:
        steps.append(("Repeat", Stage.REPEATED))
        if procedure.repeat_response:
            steps.append((procedure.repeat_response, Stage.HELD))
        steps += [("Sign", Stage.SIGNED), ("Complete", Stage.COMPLETE)]
    steps.append(("Deliver", Stage.DELIVERED))
    reached = -1 if stage in DEAD else _STAGES.index(stage)
    return [Milestone(word, reached >= _STAGES.index(done_at)) for word, done_at in steps]


def signal_of(signed: bool, procedure: Procedure) -> str:
    """What announces such an order, as `31`; empty in a book that has no word for it."""
    return procedure.signed_signal if signed else procedure.unsigned_signal


def complete_word(procedure: Procedure) -> str:
    """A book's own signal for it, such as `9`, would mean nothing alone."""
    response = procedure.complete_response
    return "Complete" if response.lower() == "complete" else f"Complete: “{response}”"


def addressee(address: Address) -> str:
    if not address.train:
        return "Operator"
    return address.train + (f", care of {address.care_of}" if address.care_of else "")


def tick(painter: Painter, centre: Point, size: float, ink: str) -> None:
    x, y = centre
    stroke = [(x - size, y), (x - size * 0.3, y + size * 0.75), (x + size, y - size * 0.8)]
    painter.lines(stroke, ink, 1.8)


def paint_beads(
    painter: Painter, box: Box, steps: list[Milestone], named: bool, started: bool = True
) -> None:
    """A bead for each step: inked when done, and brass where the order now stands."""
    beads, words = box.cut_top(18) if named else (box, box)
    cells = beads.columns(len(steps))
    current = next((index for index, step in enumerate(steps) if not step.done), len(steps))
    current = current if started else -1
    radius = 8 if named else 4
    painter.line(cells[0].centre, cells[-1].centre, mix("ink_faint", "paper", 0.5))
    for index, (cell, step) in enumerate(zip(cells, steps, strict=True)):
        painter.circle(cell.centre, radius, "ink_blue" if step.done else "ink_faint")
        if not step.done:
            painter.circle(cell.centre, radius - 1.2, "brass" if index == current else "paper")
        elif named:
            tick(painter, cell.centre, 4, "cream")
        if named:
            # A long word may borrow a little from its neighbours, but larger type may not.
            spare = 6 if painter.text_size == 1 else -1
            place = Box(cell.x - spare, words.y, cell.w + 2 * spare, words.h)
            style, ink = ("small_strong", "ink") if index == current else ("small", "ink_faint")
            painter.text(place, step.word, style, ink, "centre")
