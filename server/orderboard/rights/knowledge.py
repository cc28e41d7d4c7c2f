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


class WorkLimits(Struct, frozen=True, kw_only=True):
    """Where and when a work extra may move both ways."""

    stations: tuple[str, ...]
    from_s: int = -NEVER_S
    until_s: int = NEVER_S
    protecting: bool = False
    """It must flag in both directions, standing or moving."""
    exclusive: bool = False
    """It has the track over all trains."""


class Placement(Struct, frozen=True):
    """An order that is waiting for a train at an office."""

    order: Order
    office: str


class Holding(Struct, frozen=True, kw_only=True):
    """One train as the dispatcher's sheet and order book show it."""

    knowledge: Knowledge
    """With every order addressed to it, delivered or not."""
    station: str
    """Where it is or was last reported; its first station if it has not started."""
    time_s: int
    """When that was."""
    departed: bool = False
    """It has left that station, so an order placed there would miss it."""
    undelivered: tuple[Placement, ...] = ()


class Lap(Struct, frozen=True, kw_only=True):
    """Two trains that have been given the same track."""

    trains: tuple[Identity, Identity]
    """As they were called. The one that an order favours comes first."""
    orders: tuple[Order, ...]
    rule: str
    why: str
