"""What is written to the store, and what is read back."""

from enum import StrEnum

from msgspec import Struct

from orderboard.protocol.lobby import Settings
from orderboard.protocol.seats import Role


class Member(Struct, kw_only=True, omit_defaults=True):
    """Someone's place in a session. It outlasts their connection, and the server."""

    number: int
    player: str
    """The hash of their secret."""
    name: str
    tokens: tuple[str, ...] = ()
    """Hashes: of the latest, and of the one before in case the latest never reached them."""
    last_seq: int = 0
    refusals: tuple[tuple[int, str], ...] = ()
    """The latest few, so that a request sent again gets the same answer."""
    seats: tuple[str, ...] = ()
    wants: tuple[str, ...] = ()
    """Roles for which they wait."""
    watching: bool = False
    is_host: bool = False
    banned: bool = False


class Service(Struct, kw_only=True):
    """What one player has done in one role in one session."""

    player: str
    role: Role
    name: str
    merits: int = 0
    demerits: int = 0
    trips: int = 0


class Entry(Struct, frozen=True):
    """An event, encoded."""

    serial: int
    time_s: int
    kind: str
    is_input: bool
    body: bytes


class PaperKind(StrEnum):
    BRIEFING = "briefing"
    SNAPSHOT = "snapshot"
    DEBRIEF = "debrief"


class Paper(Struct, frozen=True):
    kind: PaperKind
    serial: int
    """Of the last event before it."""
    time_s: int
    data: bytes


class Footage(Struct, frozen=True):
    """An encoded `Reel`. A later one with the same number has grown, and replaces it."""

    number: int
    start_s: int
    end_s: int
    data: bytes


class Page(Struct, frozen=True, kw_only=True):
    """All that one session adds in one commit. It is written whole or not at all."""

    session: int
    epoch: int
    time_s: int
    slips_held: bool
    ended: bool
    entries: list[Entry]
    papers: list[Paper]
    footage: list[Footage]
    members: list[Member]
    struck_off: list[int]
    service: list[Service]


class Heading(Struct, frozen=True, kw_only=True):
    """A session's row."""

    id: int
    epoch: int
    settings: Settings
    """With nothing left to a default: the title, scenario, rulebook and seed are all there."""
    password_hash: str
    featured: bool = False
    """A server opened it on starting, and takes it up again on restarting."""
    first_day: str
    saved_at: int
    time_s: int
    slips_held: bool
    ended: bool


class Saved(Struct, frozen=True, kw_only=True):
    """All that it takes to go on with a session."""

    heading: Heading
    snapshot: Paper
    inputs: list[Entry]
    """Since the snapshot."""
    last_serial: int
    footage: list[Footage]
    """The last reel, and any others that a delayed spectator has still to see."""
    members: list[Member]
    service: list[Service]
