"""What a server offers, and what it remembers of sessions and of people."""

from enum import StrEnum
from typing import Annotated

from msgspec import Meta, Struct

from orderboard.protocol.base import Name
from orderboard.protocol.controls import MOST_RATIO
from orderboard.protocol.seats import Role
from orderboard.railroad.clock import HOUR_S
from orderboard.railroad.scenario import Blunder

MOST_DELAY_S = 6 * HOUR_S


class ChatRange(StrEnum):
    EVERYONE = "everyone"
    NEAR = "near"
    """Within earshot, or from office to office over the wire."""


class Settings(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True, omit_defaults=True):
    """How a new session is to be played."""

    map: Annotated[str, Meta(max_length=1000)]
    """The id of one of the server's maps."""
    scenario: Name | None = None
    rulebook: Name | None = None
    title: Annotated[str, Meta(max_length=80)] = ""
    """For the lobby; by default the scenario's."""
    ratio: Annotated[int, Meta(ge=1, le=MOST_RATIO)] = 4
    elastic: bool = True
    paused: bool = False
    """Wait for the host to start the clock, and not just for the first seat to be taken."""
    seed: Annotated[int, Meta(ge=0, le=2**62)] | None = None
    """By default the server draws one."""
    hours: Annotated[float, Meta(gt=0, le=24 * 60)] | None = None
    extras: Annotated[int, Meta(ge=0, le=200)] = 0
    mishaps: Annotated[int, Meta(ge=0, le=50)] = 0
    blunders: Annotated[tuple[Blunder, ...], Meta(max_length=50)] = ()
    hold_slips: bool = False
    chat: ChatRange = ChatRange.EVERYONE
    spectator_delay_s: Annotated[int, Meta(ge=0, le=MOST_DELAY_S)] | None = 0
    """In game seconds. None allows no spectators, and no replay until the session has ended."""


class ScenarioCard(Struct, frozen=True, kw_only=True):
    id: str
    title: str
    brief: str
    goal: str
    seats: tuple[str, ...]
    """Those that suit a solo player, best first."""
    is_lesson: bool
    start_s: int
    length_s: int


class MapCard(Struct, frozen=True, kw_only=True):
    id: str
    name: str
    rulebook: str
    date: str
    """`1891-03-03`."""
    stations: tuple[str, ...]
    trains: int
    scenarios: tuple[ScenarioCard, ...]
    """The default first."""
    bundled: bool


class BookCard(Struct, frozen=True, kw_only=True):
    id: str
    title: str


class Standing(StrEnum):
    LIVE = "live"
    SAVED = "saved"
    """Nobody is in it. Joining it resumes it."""
    ENDED = "ended"


class SessionCard(Struct, frozen=True, kw_only=True):
    id: str
    title: str
    map: str
    scenario: str
    rulebook: str
    standing: Standing
    game_time: str
    """`Tue 07:23`."""
    saved_at: int
    """Unix time."""
    players: tuple[str, ...]
    """Who is in it, or who last was."""
    locked: bool
    """It has a password."""
    spectator_delay_s: int | None
    yours: bool = False
    """You have been in it, and need no password."""


class ServiceLine(Struct, frozen=True, kw_only=True):
    role: Role
    merits: int = 0
    demerits: int = 0
    trips: int = 0
    """Trains brought to their terminals; in an office, sessions worked to the end."""


class Career(Struct, frozen=True, kw_only=True):
    name: str
    sessions: int
    lines: tuple[ServiceLine, ...]
    """One for each role ever held."""

    @property
    def merits(self) -> int:
        return sum(line.merits for line in self.lines)

    @property
    def demerits(self) -> int:
        return sum(line.demerits for line in self.lines)

    @property
    def trips(self) -> int:
        return sum(line.trips for line in self.lines)
