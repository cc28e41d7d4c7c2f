"""Signal codes on the desk: their short names, their patterns drawn, and a button for each."""

from collections.abc import Callable

from orderboard.protocol.commands import Command
from orderboard.railroad.signals import Device, Meaning, SignalCode, When
from orderboard_client.sound import pattern_words
from orderboard_client.widgets import (
    Action,
    Box,
    Canvas,
    Control,
    Ink,
    Painter,
    action,
    keycap,
    keycap_width,
)
from orderboard_client.widgets.stamps import stamp

NAMES = {
    Meaning.GO_AHEAD: "Go ahead",
    Meaning.STOP: "Stop",
    Meaning.BACK: "Back up",
    Meaning.SLOW: "Slow down",
    Meaning.FASTER: "Faster",
    Meaning.STOP_NEXT_STATION: "Next station",
    Meaning.OFF_BRAKES: "Off brakes",
    Meaning.TEST_BRAKES: "Try brakes",
    Meaning.STATION: "Station",
    Meaning.ROAD_CROSSING: "Crossing",
    Meaning.TUNNEL: "Tunnel",
    Meaning.ANSWER: "Answer",
    Meaning.PARTED: "Parted",
    Meaning.FLAG_REAR: "Flag the rear",
    Meaning.FLAG_FRONT: "Flag ahead",
    Meaning.RECALL_FLAGMAN: "Recall flag",
    Meaning.CALL_FOR_SIGNALS: "Ask a signal",
    Meaning.CARRYING_SIGNALS: "Note signals",
    Meaning.ALARM: "Alarm",
}


def keys_for(group: str, verb: str, keys: dict[Meaning, str]) -> dict[Meaning, Action]:
    """A key stays with its meaning, whatever pattern a book gives that."""
    return {
        meaning: action(
            f"{group}.{verb.lower()}-{meaning}", f"{verb}: {NAMES[meaning].lower()}", key
        )
        for meaning, key in keys.items()
    }


def applies(code: SignalCode, running: bool) -> bool:
    return code.when is not (When.STANDING if running else When.RUNNING)


def pattern_width(pattern: str, size: float) -> float:
    return sum(3.6 if mark == "-" else 1.6 for mark in pattern) * size


def draw_pattern(painter: Canvas, x: float, y: float, pattern: str, size: float, ink: Ink) -> None:
    """A bar for a long blast and a dot for a short one or a tap, rightward from x."""
    for mark in pattern:
        painter.fill(Box(x, y - size / 2, size * (3 if mark == "-" else 1), size), ink, size / 2)
        x += pattern_width(mark, size)


@stamp
def _code_face(painter: Canvas, box: Box, name: str, pattern: str, cap: str, is_live: bool) -> None:
    if is_live:
        painter.plate(box, "paper", 4)
    else:
        painter.fill(box, "iron_light", 4, 0.45)
    face = box.inset(7, 0)
    if cap:
        cap_box, face = face.cut_right(keycap_width(painter, cap) - 3, 3)
        keycap(painter, cap_box.centre, cap, not is_live)
    words, marks = face.centred(face.w, 25).cut_top(16)
    painter.text(words, name, "small_strong", "ink" if is_live else "cream_faint")
    size = min(5, marks.w / max(pattern_width(pattern, 1), 1))
    draw_pattern(
        painter, marks.x + 1, marks.cy - 0.5, pattern, size, "ink_red" if is_live else "brass"
    )


def code_button(
    painter: Painter,
    box: Box,
    code: SignalCode,
    key: Action | None,
    command: Command,
    do: Callable[[Command], object] | None,
    why_not: str = "",
) -> None:
    """With nothing to `do`, it is only a line on a printed card."""
    name, is_live = NAMES[code.meaning], do is not None and not why_not
    _code_face(painter, box, name, code.pattern, painter.cap(key) if do else "", is_live)
    said = (
        "a string of short blasts"
        if code.or_more and code.device is Device.WHISTLE
        else pattern_words(code.device, code.pattern)
    )
    tip = f"{code.text}: {said}. Rule {code.rule}."
    if do is None:
        painter.tip(box, tip)
        return
    painter.add(
        Control(
            box=box,
            name=name,
            action=key,
            on_press=lambda: do(command),
            why_not=why_not,
            tip=tip,
            gives=command,
        )
    )
