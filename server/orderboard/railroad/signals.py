"""What signals can mean. Which sound or motion carries each meaning is the rulebook's to say."""

from collections.abc import Sequence
from enum import StrEnum

from msgspec import Struct

LONG_BLAST_MS = 450
"""A blast held this long, in real time, is a long one."""


class Device(StrEnum):
    WHISTLE = "whistle"
    CORD = "cord"
    HAND = "hand"
    """A hand or flag by day, a lamp by night."""


class Swing(StrEnum):
    ACROSS = "across"
    UP_AND_DOWN = "up-and-down"
    CIRCLE = "circle"
    OVERHEAD = "overhead"


class Colour(StrEnum):
    NONE = ""
    RED = "red"
    GREEN = "green"
    WHITE = "white"
    YELLOW = "yellow"
    BLUE = "blue"


class Meaning(StrEnum):
    GO_AHEAD = "go-ahead"
    STOP = "stop"
    BACK = "back"
    SLOW = "slow"
    FASTER = "faster"
    STOP_NEXT_STATION = "stop-next-station"
    OFF_BRAKES = "off-brakes"
    TEST_BRAKES = "test-brakes"
    STATION = "station"
    ROAD_CROSSING = "road-crossing"
    TUNNEL = "tunnel"
    ANSWER = "answer"
    PARTED = "parted"
    FLAG_REAR = "flag-rear"
    FLAG_FRONT = "flag-front"
    RECALL_FLAGMAN = "recall-flagman"
    CALL_FOR_SIGNALS = "call-for-signals"
    CARRYING_SIGNALS = "carrying-signals"
    ALARM = "alarm"


class When(StrEnum):
    ALWAYS = "always"
    STANDING = "standing"
    RUNNING = "running"


class SignalCode(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    device: Device
    pattern: str
    """Whistle: `-` long and `.` short, as in `--..`. Cord: a `.` for each tap. Hand: a `Swing`."""
    meaning: Meaning
    rule: str
    text: str
    when: When = When.ALWAYS
    or_more: bool = False
    """The last sound may be repeated any number of times."""

    def fits(self, pattern: str) -> bool:
        if self.or_more:
            return pattern == self.pattern.ljust(len(pattern), self.pattern[-1])
        return pattern == self.pattern


def whistle_pattern(blasts_ms: Sequence[int]) -> str:
    return "".join("-" if blast_ms >= LONG_BLAST_MS else "." for blast_ms in blasts_ms)


def blasts_for(pattern: str) -> tuple[int, ...]:
    """A pattern as a practised hand would blow it."""
    return tuple(900 if sound == "-" else 200 for sound in pattern)
