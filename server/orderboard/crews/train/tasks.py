"""One thing for a seat to do, with the coach's words for it."""

from msgspec import Struct

from orderboard.protocol.commands import Command
from orderboard.protocol.crew_commands import GiveSignal, PullCord, Whistle
from orderboard.railroad.rulebook import Rulebook
from orderboard.railroad.signals import Device, Meaning, SignalCode, Swing, blasts_for

_COUNTS = ("no", "one", "two", "three", "four", "five", "six")


class Task(Struct, frozen=True):
    command: Command
    text: str
    why: str = ""
    rule: str = ""
    urgent: bool = False


def in_words(code: SignalCode) -> str:
    """`--..` is "two long, two short"."""
    if code.device is Device.HAND:
        return {Swing.CIRCLE: "swing in a circle"}.get(
            Swing(code.pattern), f"swing {code.pattern.replace('-', ' ')}"
        )
    if code.or_more:
        return "a string of short blasts"
    if code.device is Device.CORD:
        return f"{_count(len(code.pattern))} tap{'s' * (len(code.pattern) > 1)}"
    groups: list[str] = []
    for sound in code.pattern:
        if groups and groups[-1][0] == sound:
            groups[-1] += sound
        else:
            groups.append(sound)
    return ", ".join(f"{_count(len(g))} {'long' if g[0] == '-' else 'short'}" for g in groups)


def _count(number: int) -> str:
    return _COUNTS[number] if number < len(_COUNTS) else str(number)


def signal(
    book: Rulebook, device: Device, meaning: Meaning, text: str, why: str, urgent: bool = False
) -> Task | None:
    """Give a signal in this book's code; None if the book has no such signal."""
    code = book.code(device, meaning)
    if code is None:
        return None
    command: Command
    if device is Device.WHISTLE:
        command = Whistle(blasts_for(code.pattern))
    elif device is Device.CORD:
        command = PullCord(len(code.pattern))
    else:
        command = GiveSignal(Swing(code.pattern))
    return Task(command, f"{text}: {in_words(code)}.", why, code.rule, urgent)
