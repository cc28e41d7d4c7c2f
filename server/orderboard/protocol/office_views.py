"""What a dispatcher and an operator know. Every list is oldest first, and bounded."""

from enum import StrEnum

from msgspec import Struct

from orderboard.orders.forms import Form, Order
from orderboard.protocol.procedure import Stage
from orderboard.protocol.sights import Scene, Sound
from orderboard.protocol.signalling import Panel
from orderboard.protocol.telegraph_commands import Address
from orderboard.railroad.equipment import Consist
from orderboard.railroad.signals import Colour
from orderboard.railroad.timetable import Identity
from orderboard.rights.knowledge import Timing

DISPATCHER_CALL = "DS"
"""What the dispatcher signs on the wire."""


class WireLine(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """One transmission, as the sounder gives it. Every open office hears them all."""

    serial: int
    """Rises through the session, so that a client can tell which are new."""
    time_s: int
    sender: str = ""
    """A station; empty for the dispatcher."""
    to: str = ""
    """A station; empty for the dispatcher or, if he sends it, for all."""
    text: str


class Request(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """A crew wants orders. It is dropped when they get some, or leave."""

    train: str
    """Empty for an operator's own "17"."""
    station: str
    time_s: int
    passed_on: bool = False
    """The operator has sent "17" for it."""
    answered: bool = False
    """The dispatcher has since sent that office a message, or that train an order."""


# The operator's desk.


class OfficeCopy(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """One address of an order. Two at the same office share a serial and their words."""

    serial: int
    number: int
    issued_s: int
    signed: bool
    """True for a "31"."""
    address: Address
    stage: Stage
    stage_s: int
    """When it reached that stage."""
    sent_text: str = ""
    """What the sounder said; empty until the call is answered."""
    text: str = ""
    """What he wrote; empty until it is copied."""
    forms: tuple[Form, ...] = ()
    """What that says; empty if it makes no sense."""
    signed_by: tuple[str, ...] = ()
    """Roles."""
    complete_s: int | None = None
    missed: bool = False
    """He has seen the train leave this station, so it cannot be delivered: `ReportGone`."""


class Movement(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """A line of the station record: what the operator saw of a train, and how much he has sent."""

    train: str
    identity: Identity
    signals: Colour = Colour.NONE
    arrived_s: int
    """Or when it was made up here, or when he came on duty and found it here."""
    left_s: int | None = None
    tied_up: bool = False
    arrival_reported: bool = False
    departure_reported: bool = False
    cleared: bool = False
    """It holds his clearance."""

    @property
    def is_here(self) -> bool:
        return self.left_s is None and not self.tied_up


class OperatorView(Struct, frozen=True, kw_only=True, tag="operator", tag_field="view"):
    seat: str
    time_s: int
    station: str
    open: bool
    """While it is closed he sees and hears nothing, and can do nothing."""
    until_s: int | None
    """When it closes if he has no orders on hand, or opens if it is closed; None for never."""
    wire_up: bool
    """He can reach the dispatcher."""
    board_at_stop: bool
    scene: Scene
    heard: tuple[Sound, ...]
    copies: tuple[OfficeCopy, ...]
    """All that are unfinished, and the latest of the rest."""
    record: tuple[Movement, ...]
    requests: tuple[Request, ...]
    wire: tuple[WireLine, ...]
    panel: Panel | None = None
    """At a block office or an interlocking."""


# The dispatcher's desk.


class SheetTrain(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """The head of a column of the train sheet, as the yard gives it when a train is made up."""

    id: str
    """As in its seats, `Report.train` and `Address.train`."""
    identity: Identity
    """As it was called. Orders may make it a section."""
    origin: str
    destination: str
    called_s: int
    length_ft: int
    consist: Consist
    section_of: str = ""
    """The schedule that it is meant to follow as a section."""
    wreck_between: tuple[str, str] | None = None
    """For a wreck train: the stations on either side of its work."""
    tied_up_s: int | None = None
    wrecked: bool = False
    """Reported so."""


class Report(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """An entry on the train sheet: one for each train and station, as the operator gave it."""

    train: str
    station: str
    time_s: int
    """When it was last added to."""
    arrived_s: int | None = None
    left_s: int | None = None
    signals: Colour = Colour.NONE


class BookCopy(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """Where an order stands at one address, as far as the wire has told."""

    address: Address
    stage: Stage
    stage_s: int
    repeat: str = ""
    """The words that came back. Comparing them with the order is the dispatcher's work."""
    signed_by: tuple[str, ...] = ()
    answered_s: int | None = None
    complete_s: int | None = None


class BookEntry(Struct, frozen=True, kw_only=True):
    serial: int
    order: Order
    signed: bool
    """True for a "31"."""
    copies: tuple[BookCopy, ...]
    """In the order addressed."""


class OfficeLine(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """A station that has an office, or to which an operator has been sent."""

    station: str
    open: bool
    since_s: int
    """When it last opened or closed."""
    until_s: int | None = None
    """As in `OperatorView`."""
    wire_up: bool = True
    """While it is not, the rest is as last heard."""
    called: bool = False
    """The operator has been sent for, and comes at `until_s`."""


class NoticeKind(StrEnum):
    WRECK = "wreck"
    WASHOUT = "washout"
    WIRE_DOWN = "wire-down"


class Notice(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """Bad news, which comes as fast as a man can carry it to an office."""

    kind: NoticeKind
    time_s: int
    text: str
    between: tuple[str, str]
    """Neighbouring stations, upper first."""
    trains: tuple[str, ...] = ()
    """Those wrecked."""
    stopped: tuple[str, ...] = ()
    """Those that stand waiting at the wreck, as last heard."""
    ended_s: int | None = None
    """When he heard that the line was clear, or the wire whole."""
    current: int = 0
    """For a washout on one of two main tracks, the heading of the trains that it stops."""


class Projection(Struct, frozen=True, kw_only=True):
    """The coach's guess at the rest of a train's trip, from the sheet and the book alone."""

    train: str
    points: tuple[Timing, ...]
    """A station comes twice where the train will stand there."""


class Conflict(Struct, frozen=True, kw_only=True):
    """Trouble that the coach foresees, such as a lap or two trains counting on one siding."""

    trains: tuple[str, ...]
    station: str
    """Where, or the nearest."""
    time_s: int
    text: str


class DispatcherView(Struct, frozen=True, kw_only=True, tag="dispatcher", tag_field="view"):
    """Only what has been reported. It goes back a day, and further for a train still out."""

    seat: str
    time_s: int
    station: str
    """Where he sits, which decides the offices that a break in the wire cuts off."""
    next_number: int
    trains: tuple[SheetTrain, ...]
    sheet: tuple[Report, ...]
    book: tuple[BookEntry, ...]
    offices: tuple[OfficeLine, ...]
    """In the order of the card."""
    requests: tuple[Request, ...]
    notices: tuple[Notice, ...]
    wire: tuple[WireLine, ...]
    projections: tuple[Projection, ...] = ()
    conflicts: tuple[Conflict, ...] = ()
    """These two are the coach's, and are filled only in a `Desk`."""
    panel: Panel | None = None
    """On a railroad with fixed signals or subdivisions."""
