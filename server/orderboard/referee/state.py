"""All that the referee remembers, as plain data that one serialiser can save."""

from msgspec import Struct, field

from orderboard.protocol.verdicts import Cause, Inquiry, Merit, Score, Violation
from orderboard.railroad.clock import NEVER_S
from orderboard.railroad.line import SpeedLimit
from orderboard.railroad.rulebook import Topic

LONG_AGO_S = -NEVER_S


class Slip(Struct, frozen=True, kw_only=True):
    """A charge that is written out, and may yet be torn up."""

    seats: tuple[str, ...]
    topic: Topic
    rule: str
    demerits: int
    text: str
    right: str
    mistake: str
    """Names the mistake, so that its other consequences are not charged again."""
    endangers: tuple[str, ...] = ()
    """The trains that it puts at risk."""
    knew: str = ""


class Fact(Struct, frozen=True, kw_only=True):
    """Something that an inquiry may want to know."""

    cause: Cause
    at_fault: tuple[str, ...] = ()
    """The seats charged for it."""
    topic: Topic | None = None
    could_stop: bool = False
    """It is the sight of a danger, with room to stop short even of one that is coming on."""


class Sighting(Struct, frozen=True, kw_only=True):
    """When a crew first saw something, and what chance that gave them."""

    time_s: int
    distance_ft: float
    speed_mph: float
    needs_ft: float
    """To stop in, with the time it takes to react."""

    @property
    def in_time(self) -> bool:
        return self.needs_ft <= self.distance_ft


class Blown(Struct, frozen=True):
    time_s: int
    x_ft: float


class Call(Struct, kw_only=True):
    """What a train has done at the station it is at, or last left."""

    station: str
    backed_in: bool = False
    asked: bool = False
    registered: bool = False
    read_register: bool = False
    served: bool = False
    stood_s: int | None = None
    """When the stop began from which it needs the conductor's signal to go."""
    cleared: bool = False
    met: bool = False
    delayed: bool = False
    ordered_late: bool = False
    """It was handed an order when it could no longer stop within the limits."""
    closed_up_late: bool = False
    """It found a train ahead when it could no longer stop within the limits."""


class TripNotes(Struct, kw_only=True):
    """The referee's page for one train."""

    call: Call
    charged: dict[str, int] = field(default_factory=dict)
    """Mistakes already answered for, and merits already given, with the time."""
    owed: dict[str, Slip] = field(default_factory=dict)
    """By duty: the slip that is served if it is not done in time."""
    facts: list[Fact] = field(default_factory=list)
    sightings: dict[str, Sighting] = field(default_factory=dict)
    faulted_s: int = LONG_AGO_S
    """When it was last charged."""

    stopped_s: int = 0
    started_ft: float = 0.0
    moving: int = 0
    """The sign of its motion, as of the last start or stop that the referee has been shown."""
    worked_s: int = LONG_AGO_S
    flagman_in_s: int = LONG_AGO_S
    late_s: int | None = None
    """At the last station that the card gives it a time for."""
    hindered: bool = False
    """Since it was last in the clear it has been delayed by something not of its own making."""
    ordered_s: int = LONG_AGO_S
    """When it was last handed an order."""

    top_mph: int = 0
    zones: list[SpeedLimit] = field(default_factory=list)
    """The posted limits that it has entered and may not yet be out of."""
    slow_orders: tuple[SpeedLimit, ...] = ()
    slow_to_mph: float | None = None
    """Two torpedoes have told it to come down to this."""

    blown: dict[str, Blown] = field(default_factory=dict)
    """The last whistle of each meaning."""
    signalled_s: dict[str, int] = field(default_factory=dict)
    """When the engineman last caught each of the conductor's signals, by meaning."""
    hand_start_s: int = LONG_AGO_S
    bell_s: int | None = LONG_AGO_S
    """When the bell fell silent; None while it rings."""
    wrong_whistle_s: int = LONG_AGO_S
    warned_s: int | None = None
    """When it met a flag or torpedo that it has yet to answer."""
    told: list[str] = field(default_factory=list)
    """The trains whose attention it has called to its signals."""

    torpedoes: dict[str, list[float]] = field(default_factory=dict)
    """For each end at which a flagman is out: where he has put them down."""
    own_torpedoes_ft: list[float] = field(default_factory=list)
    board_excused_s: dict[str, int] = field(default_factory=dict)
    """By station: until when it cannot be expected to have obeyed the order signal."""
    signal_excused_s: dict[str, int] = field(default_factory=dict)
    """The same, by fixed signal."""
    close_call: str = ""
    """The train that it has come upon on the main track, where one of them should not be."""


class RefereeState(Struct, kw_only=True):
    scores: dict[str, Score] = field(default_factory=dict)
    violations: list[Violation] = field(default_factory=list)
    merits: list[Merit] = field(default_factory=list)
    inquiries: list[Inquiry] = field(default_factory=list)
    """These three keep only the latest; `scores` counts them all."""
    allowance_s: dict[str, int] = field(default_factory=dict)
    """For each seat that a person holds: a reaction time, in game seconds."""

    trips: dict[str, TripNotes] = field(default_factory=dict)
    charged: dict[str, int] = field(default_factory=dict)
    """As in `TripNotes`, for the dispatcher and the operators."""
    opened_by: dict[str, str] = field(default_factory=dict)
    """By open switch: the train whose crew has it in charge."""
    left_open: dict[str, Fact] = field(default_factory=dict)
    """By switch: the charge against those who left it so."""
    wire_mended_s: int = LONG_AGO_S
    fog_s: int = LONG_AGO_S
    alarms: dict[str, int] = field(default_factory=dict)
    """`kind|post|key` to the time it is due."""
