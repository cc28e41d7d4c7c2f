"""What a client sends: one request to a frame. Unknown fields are refused."""

from typing import Annotated

from msgspec import Meta, Struct

from orderboard.protocol.base import Name, kebab
from orderboard.protocol.commands import Command
from orderboard.protocol.controls import MOST_RATIO, CallExtra, CauseMishap, EndSession, HoldSlips
from orderboard.protocol.lobby import Settings

MOST_NAME = 32
MOST_CHAT = 500
ANY_SEAT = "any"

Seats = Annotated[tuple[Name, ...], Meta(max_length=32)]
HostControl = HoldSlips | CallExtra | CauseMishap | EndSession


class _Request(
    Struct, frozen=True, tag=kebab, tag_field="type", forbid_unknown_fields=True, omit_defaults=True
):
    pass


class Hello(_Request, frozen=True):
    """The first frame of every connection."""

    protocol: int
    name: Annotated[str, Meta(min_length=1, max_length=MOST_NAME)]
    secret: Annotated[str, Meta(min_length=16, max_length=200)]


class AskCatalogue(_Request, frozen=True):
    pass


class AskSessions(_Request, frozen=True):
    pass


class AskRecords(_Request, frozen=True):
    pass


class Fetch(_Request, frozen=True):
    """Ask for a stored session's replay file."""

    session: Name
    password: Name = ""


class Create(_Request, frozen=True):
    settings: Settings
    password: Name = ""
    seats: Seats = ()
    watch: bool = False


class Join(_Request, frozen=True):
    session: Name = ""
    """Empty for the one that the server was started with, or else its only live one."""
    password: Name = ""
    seats: Seats = ()
    watch: bool = False


class Rejoin(_Request, frozen=True):
    """Come back after a lost connection, with the token of the latest `Joined`."""

    session: Name
    token: Name


class Leave(_Request, frozen=True):
    pass


class Look(_Request, frozen=True):
    """A spectator asks for one seat's Desk as well as the Overview; empty for none."""

    seat: Name = ""


class Numbered(_Request, frozen=True):
    """Carried out once however often it is sent, and answered by an `Ack` when it is on disk."""

    seq: Annotated[int, Meta(ge=1, le=2**53)]


class Give(Numbered, frozen=True):
    seat: Name
    command: Command


class Take(Numbered, frozen=True):
    seat: Name
    """A seat; or a role, or `any`, for the best one that is free or the next to be called."""


class Vacate(Numbered, frozen=True):
    seat: Name


class Say(Numbered, frozen=True):
    text: Annotated[str, Meta(min_length=1, max_length=MOST_CHAT)]


class Pace(Numbered, frozen=True):
    """The host's: set the clock. Whatever is left out stays as it is."""

    ratio: Annotated[int, Meta(ge=1, le=MOST_RATIO)] | None = None
    elastic: bool | None = None
    paused: bool | None = None


class Direct(Numbered, frozen=True):
    """The host's."""

    control: HostControl


class Assign(Numbered, frozen=True):
    """The host's."""

    seat: Name
    player: Name = ""
    """Empty gives the seat to AI."""


class Kick(Numbered, frozen=True):
    """The host's."""

    player: Name


class Save(Numbered, frozen=True):
    """The host's."""


Action = Give | Take | Vacate | Say | Pace | Direct | Assign | Kick | Save
Request = (
    Hello
    | AskCatalogue
    | AskSessions
    | AskRecords
    | Fetch
    | Create
    | Join
    | Rejoin
    | Leave
    | Look
    | Action
)
