"""What the referee finds."""

from msgspec import Struct

from orderboard.protocol.base import BaseEvent
from orderboard.railroad.rulebook import Topic


class Violation(BaseEvent, frozen=True):
    """A superintendent's slip."""

    seat: str
    topic: Topic
    rule: str
    demerits: int
    text: str
    """What happened."""
    right: str
    """What would have been right."""


class Merit(BaseEvent, frozen=True):
    seat: str
    merits: int
    text: str


class Cause(Struct, frozen=True, kw_only=True):
    time_s: int
    text: str
    seat: str = ""
    knew: str = ""
    """What that seat held or could perceive at the time."""
    rule: str = ""
    last_chance: bool = False


class Inquiry(BaseEvent, frozen=True):
    """The chain of causes behind a wreck or a near miss."""

    title: str
    trains: tuple[str, ...]
    causes: tuple[Cause, ...]
    finding: str


class Score(Struct, frozen=True):
    merits: int = 0
    demerits: int = 0


Verdict = Violation | Merit | Inquiry
