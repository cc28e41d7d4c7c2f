"""A train as the dispatcher understands it. Places are indexes into its own route."""

from msgspec import Struct, field

from orderboard.crews.dispatcher.pace import Pace
from orderboard.orders.forms import TrainRef
from orderboard.protocol.office_views import BookEntry, SheetTrain
from orderboard.railroad.clock import NEVER_S
from orderboard.railroad.timetable import Identity, Run


class Appointment(Struct, frozen=True):
    """A meet by order, or a pass."""

    at: int
    takes_siding: bool
    serial: int = 0
    waits: bool = True
    """False for the train that is to pass the other."""


class Lateness(Struct, frozen=True):
    """What an order to run late does to a schedule, by the stations that it leaves."""

    stations: tuple[str, ...]
    late_s: int


class Runner(Struct, kw_only=True):
    id: str
    identity: Identity
    """What it runs as now."""
    column: SheetTrain | None
    """None for a regular train that is not made up yet."""
    pace: Pace
    run: Run | None = None
    """None for an extra."""

    at: int = 0
    """Where it was last heard of."""
    sure_at: int = 0
    """As far as that can be believed."""
    arrived_s: int = -NEVER_S
    heard_s: int = -NEVER_S
    """The latest time at which it is known to have been there."""
    has_left: bool = False
    unseen_at: int | None = None
    """The next office that would have reported it by now, had it come."""

    limit: int = 0
    """The end of its authority."""
    entries: list[BookEntry] = field(default_factory=list)
    """The orders that it holds or is to get."""
    order_stops: tuple[int, ...] = ()
    """Where it has still to stop for them."""
    appointments: dict[str, Appointment] = field(default_factory=dict)
    """By the other train's id."""
    broken: dict[int, int] = field(default_factory=dict)
    """By serial, where an order will have it wait for a train that is never coming."""
    not_before_s: dict[int, int] = field(default_factory=dict)
    lateness: dict[str, Lateness] = field(default_factory=dict)
    """By the id of the train that is to run late, which may be this one."""
    disregards: dict[str, int] = field(default_factory=dict)
    """By regular train: from where an order frees it from keeping off that one's time."""
    held_by: BookEntry | None = None

    @property
    def route(self) -> tuple[str, ...]:
        return self.pace.route

    @property
    def station(self) -> str:
        return self.pace.route[self.at]

    @property
    def ref(self) -> TrainRef:
        return TrainRef.of(self.identity)

    @property
    def name(self) -> str:
        return self.identity.name

    @property
    def needs_orders(self) -> bool:
        """It stands at the end of its authority, short of where it is bound."""
        return self.column is not None and self.limit <= self.at < len(self.route) - 1
