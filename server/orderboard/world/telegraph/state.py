"""The state of the offices and the wire. What a view shows is kept ready made, in tuples."""

from msgspec import Struct, field

from orderboard.protocol.office_views import (
    BookEntry,
    Movement,
    Notice,
    OfficeCopy,
    OfficeLine,
    Report,
    Request,
    SheetTrain,
    WireLine,
)
from orderboard.railroad.clock import DAY_S, NEVER_S


class Office(Struct, kw_only=True):
    station: str
    open: bool = False
    since_s: int = 0
    until_s: int | None = None
    kept_until_s: int = -NEVER_S
    due_s: int | None = None
    """When the operator who has been sent for will come."""
    board_at_stop: bool = False
    wire_up: bool = True
    heard_from: int = 0
    heard_until: int | None = 0
    """The serials between which he has heard the wire; None while he still does."""
    copies: tuple[OfficeCopy, ...] = ()
    record: tuple[Movement, ...] = ()
    requests: tuple[Request, ...] = ()
    asked_s: dict[str, int] = field(default_factory=dict)
    """By train, until it leaves: when its crew last asked, whether or not they got anything."""


class Telegraph(Struct, kw_only=True):
    orders_issued: int = 0
    """Also the serial of the latest."""
    numbered_day: int = 0
    last_number: int = 0
    offices: dict[str, Office] = field(default_factory=dict)
    breaks: list[str] = field(default_factory=list)
    """The stations below which the wire is down."""
    wire: tuple[WireLine, ...] = ()
    carried: list[OfficeCopy] = field(default_factory=list)
    """Orders on their way in care of a train."""
    news: dict[str, Notice] = field(default_factory=dict)
    """On its way to the dispatcher, by the key of its timer."""
    unreported_tie_ups: dict[str, int] = field(default_factory=dict)
    """By train, in yards that the wire does not reach."""

    # From here on, what the dispatcher knows.
    station: str = ""
    trains: tuple[SheetTrain, ...] = ()
    sheet: tuple[Report, ...] = ()
    book: tuple[BookEntry, ...] = ()
    office_lines: tuple[OfficeLine, ...] = ()
    requests: tuple[Request, ...] = ()
    notices: tuple[Notice, ...] = ()

    def next_number(self, now_s: int) -> int:
        return self.last_number + 1 if now_s // DAY_S == self.numbered_day else 1
