"""Plaques along the foot of the scene: the signal being given, work in hand, and trouble."""

from typing import NamedTuple

from orderboard.protocol.crew_view import Chore, ChoreKind, CrewView
from orderboard.protocol.sights import Trouble
from orderboard.railroad.signals import Device
from orderboard_client.desks.crew.codes import draw_pattern, pattern_width
from orderboard_client.sound import pattern_words
from orderboard_client.widgets import Box, Canvas, Painter
from orderboard_client.widgets.stamps import stamp

_HEIGHT = 27
_CHORES = {
    ChoreKind.SWITCH: "Lining the {}",
    ChoreKind.WATER: "Taking water",
    ChoreKind.TRY_BRAKES: "Trying the air",
    ChoreKind.PASSENGERS: "Passengers off and on",
    ChoreKind.SET_OUT: "Setting out car {}",
    ChoreKind.PICK_UP: "Picking up car {}",
    ChoreKind.COUPLE: "Coupling up",
    ChoreKind.REPAIR: "Making repairs",
    ChoreKind.SAW: "Sawing by {}",
    ChoreKind.CLEAR_WRECK: "Clearing the wreck",
    ChoreKind.INSPECTION: "Blue flag: inspectors under the train",
}
_TROUBLES = {
    Trouble.HOT_BOX: "Hot box!",
    Trouble.ENGINE_FAILURE: "The engine has failed",
    Trouble.NO_WATER: "The tender is dry",
    Trouble.PARTED: "The train has parted!",
    Trouble.WRECKED: "Wrecked",
}


class Readout(NamedTuple):
    who: str
    device: Device
    pattern: str
    meaning: str


def draw_readout(painter: Painter, scene: Box, readout: Readout) -> None:
    """In the right-hand corner, so that it leaves the engine in view."""
    who, marks = readout.who, readout.pattern
    if readout.device is Device.HAND:
        who, marks = f"{who}, {pattern_words(readout.device, marks)}", ""
    width = painter.text_width(who, "small_italic") + _marks_width(marks)
    width = min(width + painter.text_width(readout.meaning, "strong") + 36, scene.w * 0.62)
    box = Box(scene.right - width - 8, scene.bottom - 40, width, 33)
    _readout(painter, box, who, marks, readout.meaning)


def _marks_width(pattern: str) -> float:
    return pattern_width(pattern, 8) + 4 if pattern else 0


@stamp
def _readout(painter: Canvas, box: Box, who: str, pattern: str, meaning: str) -> None:
    painter.fill(box, "walnut_dark", 5, 0.92)
    painter.frame(box, "brass", 1, 5)
    name, rest = box.inset(12, 0).cut_left(painter.text_width(who, "small_italic"), 10)
    marks, rest = rest.cut_left(_marks_width(pattern))
    painter.text(name, who, "small_italic", "cream_faint")
    draw_pattern(painter, marks.x, marks.cy, pattern, 8, "brass_light")
    painter.text(rest, meaning, "strong", "cream")


@stamp
def _plaque(painter: Canvas, box: Box, words: str, ink: str) -> None:
    painter.fill(box, ink, 4, 0.9)
    painter.text(box.inset(10, 0), words, "control", "cream")


def draw_work(painter: Painter, scene: Box, view: CrewView, time_s: float, more: list[str]) -> None:
    """Stacked upward from the left-hand corner."""
    lines: list[tuple[str, str, Chore | None]] = [(words, "walnut_dark", None) for words in more]
    if view.train.trouble:
        lines.append((_TROUBLES[view.train.trouble], "ink_red", None))
    for chore in view.train.chores:
        ink = "ink_blue" if chore.kind is ChoreKind.INSPECTION else "walnut_dark"
        lines.append((_CHORES[chore.kind].format(chore.subject), ink, chore))
    for row, (words, ink, timed) in enumerate(lines[:4]):
        width = min(painter.text_width(words, "control") + 22, scene.w * 0.36)
        box = Box(scene.x + 8, scene.bottom - (row + 1) * (_HEIGHT + 4) - 3, width, _HEIGHT)
        _plaque(painter, box, words, ink)
        if timed:
            share = (time_s - timed.started_s) / max(timed.done_s - timed.started_s, 1)
            painter.fill(
                Box(box.x + 3, box.bottom - 4, (box.w - 6) * min(max(share, 0), 1), 2.5),
                "brass_light",
            )
