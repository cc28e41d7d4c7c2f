"""What a conductor or an engineman knows."""

from enum import StrEnum

from msgspec import Struct

from orderboard.protocol.crew_commands import Drive, End, Headlight
from orderboard.protocol.motion import Motion, Placement
from orderboard.protocol.sights import Bang, Scene, Sound, Trouble
from orderboard.protocol.signalling import Ask, Authority
from orderboard.railroad.equipment import Car, Consist
from orderboard.railroad.signals import Colour
from orderboard.railroad.timetable import Identity
from orderboard.rights.knowledge import Knowledge


class Cab(Struct, frozen=True, kw_only=True, omit_defaults=True):
    throttle: int = 0
    brake: int = 0
    reverser: int = 1
    drive: Drive | None = None
    """While this is set, it works the three levers."""
    bell: bool = False
    whistling: bool = False
    headlight: Headlight = Headlight.OFF
    brakes_tried: bool = False


class ChoreKind(StrEnum):
    SWITCH = "switch"
    WATER = "water"
    TRY_BRAKES = "try-brakes"
    PASSENGERS = "passengers"
    SET_OUT = "set-out"
    PICK_UP = "pick-up"
    COUPLE = "couple"
    REPAIR = "repair"
    SAW = "saw"
    CLEAR_WRECK = "clear-wreck"
    INSPECTION = "inspection"
    """Car inspectors have a blue flag on the train."""


class Chore(Struct, frozen=True, kw_only=True):
    """Work that takes time with the train standing. Moving off abandons it."""

    kind: ChoreKind
    started_s: int
    done_s: int
    subject: str = ""
    """The switch, car or train in question."""
    reverse: bool = False


class CarMove(Struct, frozen=True, kw_only=True):
    """A line of the switch list."""

    station: str
    car: Car
    pick_up: bool


class FlagStop(Struct, frozen=True, kw_only=True):
    """A place at which a passenger is to get off, or on."""

    name: str
    line: str
    x_ft: int
    boarding: bool


class FlagErrand(StrEnum):
    BY_THE_BOOK = "by-the-book"
    AHEAD_OF_MOVE = "ahead-of-move"
    BY_HAND = "by-hand"
    """The conductor directs each step."""
    COMING_IN = "coming-in"


class OwnFlagman(Struct, frozen=True, kw_only=True):
    end: End
    errand: FlagErrand
    motion: Motion
    torpedoes: int
    fusees: int
    swinging: bool
    placed_ft: tuple[float, ...]
    """Where he has torpedoes on the rail."""
    recalled: bool
    """He has heard the engine call him in."""
    current: int = 0
    """Where there are two main tracks, the one that he is on."""


class RegisterLine(Struct, frozen=True, kw_only=True, omit_defaults=True):
    train: Identity
    arrived_s: int | None = None
    left_s: int | None = None
    signals: Colour = Colour.NONE
    written_s: int = 0


class Register(Struct, frozen=True, kw_only=True):
    station: str
    lines: tuple[RegisterLine, ...]
    """As they stood when this crew last read the book; empty until then."""
    unread: bool
    signed: bool


class Clearance(Struct, frozen=True, kw_only=True):
    """The operator's word that he holds nothing more for this train: it may pass his signal."""

    station: str
    time_s: int
    orders: tuple[int, ...] = ()
    """The numbers of the orders handed over with it."""


class OrderToSign(Struct, frozen=True, kw_only=True):
    serial: int
    number: int
    text: str
    signed_by: tuple[str, ...] = ()
    """Roles."""


class Counter(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """The telegraph office, as a crew standing at its station finds it."""

    station: str
    open: bool
    to_sign: tuple[OrderToSign, ...] = ()
    holding: bool = False
    """The operator has an order for this train that he cannot deliver yet."""
    asked_s: int | None = None
    """When this crew last asked for orders here."""
    operator_due_s: int | None = None
    """An operator has been sent for."""


class Visit(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """The head of the train is within a station's limits."""

    station: str
    entered_s: int
    stopped: bool = False
    served: bool = False
    """Its passengers have got off and on."""
    signed: bool = False


class OwnTrain(Struct, frozen=True, kw_only=True, omit_defaults=True):
    id: str
    identity: Identity
    place: Placement
    water_gal: int
    range_ft: int
    """How far that water will take it."""
    signals: Colour = Colour.NONE
    markers: bool = False
    trouble: Trouble = Trouble.NONE
    stopped_s: int | None = None
    started_s: int = 0
    visit: Visit | None = None
    left_s: int | None = None
    """When it last left a station."""
    chores: tuple[Chore, ...] = ()
    closing: tuple[str, ...] = ()
    """Switches at which a brakeman waits to close up."""
    sawing: tuple[str, ...] = ()
    """Trains that it is working past, and may draw by at a walk."""
    gives_way_to: str = ""
    """The train that it has backed up for, and has agreed to wait for."""
    last_stop_ft: float | None = None
    """Where its head last came to a stand."""
    followed_s: int | None = None
    """When it last saw a train ahead of it, a flagman or a fusee."""
    flagged_s: int | None = None
    """When a flagman or a fusee last came into sight against it."""
    wreck_ft: float | None = None
    """Where the wreck lies that this train is sent to clear."""
    watch_compared: bool = False


class CrewView(Struct, frozen=True, kw_only=True, tag="crew", tag_field="view"):
    seat: str
    time_s: int
    """The clock that motions run on."""
    watch_error_s: int
    """A desk shows `time_s` plus this as the watch, and never shows the error itself."""
    train: OwnTrain
    consist: Consist
    cab: Cab
    knowledge: Knowledge
    clearance: Clearance | None
    scene: Scene
    given: tuple[Sound, ...]
    """This crew's latest signals, oldest first, as far as this seat gave or caught them."""
    heard: tuple[Sound, ...]
    """Other engines' latest whistles."""
    bang: Bang | None
    flagmen: tuple[OwnFlagman, ...]
    """Those who are out."""
    counter: Counter | None
    register: Register | None
    switch_list: tuple[CarMove, ...]
    flag_stops: tuple[FlagStop, ...]
    """Where passengers are to get off. Only the conductor has their tickets."""
    authorities: tuple[Authority, ...] = ()
    asks: tuple[Ask, ...] = ()
    """What the crew has telephoned for, and has had no answer to."""
    registered_on: tuple[str, ...] = ()
    """At the register of the subdivision ahead: the trains that are on it, first first."""
