"""What a crew knows, and the shapes of the answers that follow from it."""

from msgspec import Struct

from orderboard.orders.forms import Order
from orderboard.railroad.clock import NEVER_S
from orderboard.railroad.timetable import Identity


class Passing(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """Another train that is out of the way: seen whole with its markers, or read in a register.

    An opposing train has arrived or gone by. One going the same way is now ahead, unless
    `overtaken`. A later entry for the same train replaces an earlier one.
    """

    train: Identity
    station: str
    """Where, or the station last passed if it was out on the line."""
    time_s: int
    signals: bool = False
    """It showed signals for a following section."""
    overtaken: bool = False
    """We went by it, and it is behind us again."""


class Knowledge(Struct, frozen=True, kw_only=True):
    train: Identity
    """As it was called. Orders may make it something else."""
    origin: str
    destination: str
    orders: tuple[Order, ...] = ()
    """Complete and in hand, in the order they were delivered."""
    passings: tuple[Passing, ...] = ()
    first_run_s: int = -NEVER_S
    last_run_s: int = NEVER_S
    """Only regular trains due out of their first station in this span run in the session."""


class Timing(Struct, frozen=True):
    station: str
    time_s: int


class Answer(Struct, frozen=True, kw_only=True):
    may_leave: bool
    why: str
    rule: str = ""
    against: str = ""
    retry_s: int = NEVER_S
    """When the clock alone could change a refusal."""


class Threat(Struct, frozen=True, kw_only=True):
    """A train for which we must be off the main track at a station."""

    train: str
    station: str
    due_s: int | None
    """Its time there; None when it runs on no time, as at a meet by order."""
    clear_by_s: int
    opposing: bool
    rule: str
    why: str
