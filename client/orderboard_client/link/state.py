"""The plain types that a link shows to the screens."""

from enum import StrEnum
from typing import Protocol

from msgspec import Struct

from orderboard.protocol.replies import Reason
from orderboard.protocol.views import Briefing, Clock, Debrief, Desk, Overview, SeatLine


class Status(StrEnum):
    CONNECTING = "connecting"
    CONNECTED = "connected"
    RECONNECTING = "reconnecting"
    """The last state stays on show, and what is asked for is sent when the line is back."""
    CLOSED = "closed"
    """For good. Make a new link to try again."""


class Notice(Struct, frozen=True):
    """Something to tell the player once: usually why a request was refused."""

    text: str
    reason: Reason | None = None
    """For a refused create, join or fetch, or on being put out: `Reason.PASSWORD`, for one."""
    seat: str = ""
    """For a refused command: whose."""
    seq: int = 0
    """What the refused method returned."""


class Viewer(Protocol):
    """What the spectator's screen needs, from a live session or from a replay."""

    @property
    def briefing(self) -> Briefing | None: ...

    @property
    def overview(self) -> Overview | None: ...

    @property
    def seats(self) -> tuple[SeatLine, ...]: ...

    @property
    def clock(self) -> Clock | None: ...

    @property
    def time_s(self) -> float: ...

    @property
    def debrief(self) -> Debrief | None: ...

    def poll(self) -> list[Notice]: ...

    def look(self, seat: str) -> None:
        """Choose the seat whose Desk is wanted; empty for none."""

    def desk(self, seat: str) -> Desk | None: ...
