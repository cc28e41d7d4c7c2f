"""What a server sends: an array of replies to a frame. A client skips what it does not know."""

from enum import StrEnum

from msgspec import Struct

from orderboard.protocol.base import kebab
from orderboard.protocol.diffs import Changes
from orderboard.protocol.lobby import BookCard, Career, ChatRange, MapCard, SessionCard
from orderboard.protocol.views import Briefing, Clock, Debrief


class Reason(StrEnum):
    """Why a request was refused or a connection closed."""

    OTHER = "other"
    PROTOCOL = "protocol"
    MALFORMED = "malformed"
    FLOOD = "flood"
    SILENT = "silent"
    FULL = "full"
    NOT_FOUND = "not-found"
    PASSWORD = "password"
    TOKEN = "token"
    FORBIDDEN = "forbidden"
    BAD_SETTINGS = "bad-settings"
    STORAGE = "storage"
    KICKED = "kicked"
    REPLACED = "replaced"
    FAULT = "fault"
    STOPPING = "stopping"
    MOVED = "moved"


class _Reply(Struct, frozen=True, tag=kebab, tag_field="type"):
    pass


class Welcome(_Reply, frozen=True):
    protocol: int
    version: str
    featured: str = ""
    """The session that the server was started with."""


class Catalogue(_Reply, frozen=True):
    maps: tuple[MapCard, ...]
    rulebooks: tuple[BookCard, ...]


class Sessions(_Reply, frozen=True):
    sessions: tuple[SessionCard, ...]
    """Live ones first, then the latest saved."""


class Records(_Reply, frozen=True):
    own: Career
    leaderboard: tuple[Career, ...]


class Part(_Reply, frozen=True):
    """A piece of a replay file. Pieces come in order."""

    session: str
    offset: int
    total: int
    data: bytes


class Joined(_Reply, frozen=True):
    """You are in a session. Forget all views: they follow whole."""

    session: str
    title: str
    name: str
    """Yours in this session, where no two are alike."""
    token: str
    last_seq: int
    """The number of your last request that was carried out."""
    watching: bool
    chat: ChatRange
    spectator_delay_s: int | None
    briefing: Briefing


class Person(Struct, frozen=True, kw_only=True):
    name: str
    seats: tuple[str, ...] = ()
    """While they are away, AI works these and keeps them for them."""
    connected: bool = True
    watching: bool = False


class Company(_Reply, frozen=True):
    host: str
    people: tuple[Person, ...]
    """Every player, and the first few spectators."""
    spectators: int
    slips_held: bool = False


class Views(_Reply, frozen=True):
    changes: Changes


class Time(_Reply, frozen=True):
    clock: Clock


class Said(_Reply, frozen=True):
    time_s: int
    name: str
    """Empty when the server speaks: someone came, went, or became host."""
    text: str


class Ack(_Reply, frozen=True):
    seq: int
    refusal: str = ""


class Ended(_Reply, frozen=True):
    debrief: Debrief


class Notice(_Reply, frozen=True):
    """Something that a player should be told at once."""

    text: str


class Refusal(_Reply, frozen=True):
    """The answer to a request without a number that could not be met."""

    request: str
    reason: Reason
    text: str


class Left(_Reply, frozen=True):
    """You are no longer in a session, but are still connected."""

    reason: Reason | None = None
    text: str = ""


class Goodbye(_Reply, frozen=True):
    """The server is about to close the connection."""

    reason: Reason
    text: str
    retry: bool = False
    address: str = ""
    """With `MOVED`: the node that has the session, if it can be reached directly."""


Reply = (
    Welcome
    | Catalogue
    | Sessions
    | Records
    | Part
    | Joined
    | Company
    | Views
    | Time
    | Said
    | Ack
    | Ended
    | Notice
    | Refusal
    | Left
    | Goodbye
)
