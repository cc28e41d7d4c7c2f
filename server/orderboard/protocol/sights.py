"""What can be seen and heard from a place on the line."""

from enum import StrEnum

from msgspec import Struct

from orderboard.protocol.crew_commands import End, Headlight
from orderboard.protocol.motion import Motion, Placement
from orderboard.protocol.signalling import SignalSight
from orderboard.railroad.equipment import CarKind
from orderboard.railroad.scenario import Weather
from orderboard.railroad.signals import Colour, Device
from orderboard.railroad.timetable import Identity


class Trouble(StrEnum):
    NONE = ""
    HOT_BOX = "hot-box"
    ENGINE_FAILURE = "engine-failure"
    NO_WATER = "no-water"
    PARTED = "parted"
    WRECKED = "wrecked"


class CarSight(Struct, frozen=True, array_like=True):
    kind: CarKind
    length_ft: int


class TrainSight(Struct, frozen=True, kw_only=True, omit_defaults=True):
    id: str
    identity: Identity
    place: Placement
    wheels: str
    """The engine's arrangement, such as `4-4-0`; empty for cars that have broken away."""
    cars: tuple[CarSight, ...]
    signals: Colour = Colour.NONE
    markers: bool = False
    headlight: Headlight = Headlight.OFF
    bell: bool = False
    whistling: bool = False
    working: bool = False
    """The throttle is open."""
    backing: bool = False
    """It has a flagman walking behind it, and means to back a long way."""
    sawing_by: bool = False
    """It is being cut up and shuffled past another train."""
    trouble: Trouble = Trouble.NONE
    stopped_s: int | None = None
    """Since when it has stood still."""


class FlagSight(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """A man on the track with a red flag or lamp."""

    id: str
    line: str
    motion: Motion
    faces: int
    """The sign of `x_ft` toward which he looks: he stops trains that come from that side."""
    swinging: bool = True
    train: str = ""
    """Whom he protects; empty for a trackman."""
    end: End = End.REAR
    spoken: bool = False
    """We have stopped for him and heard why he is there."""
    current: int = 0
    """Where there are two main tracks, the one that he is on."""


class LinesideKind(StrEnum):
    TORPEDO = "torpedo"
    FUSEE = "fusee"
    WASHOUT = "washout"
    CATTLE = "cattle"
    FLAG_STOP = "flag-stop"
    """The green and white signal that stops a train for passengers."""


class LinesideSight(Struct, frozen=True, kw_only=True):
    kind: LinesideKind
    line: str
    x_ft: float
    faces: int = 0
    """For a fusee: as for a flagman."""
    heeded: bool = False
    """A fusee that is our own, or that we have stopped for."""
    current: int = 0
    """As for a flagman."""


class SwitchSight(Struct, frozen=True, kw_only=True, omit_defaults=True):
    id: str
    reverse: bool = False
    opened_by: str = ""
    attended: bool = False
    """The crew that opened it is still at the station."""


class BoardSight(Struct, frozen=True, kw_only=True):
    station: str
    stop: bool
    """It shows the book's order signal."""
    lit: bool
    """The office is open."""


class Sound(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """A signal as it was given, whatever was meant by it."""

    serial: int
    """Rises through the session, so that a client can tell which are new."""
    time_s: int
    device: Device
    pattern: str
    running: bool = False
    """Whether the train that gave it was moving; only for a train's own signals."""
    x_ft: int | None = None
    """Where the head of the train was; only for a train's own signals."""
    blasts_ms: tuple[int, ...] = ()
    loudness: float = 1.0
    """From 1 at hand down to 0 at the edge of hearing, in a few coarse steps."""
    train: str = ""
    """Who gave it, if that train is in sight."""


class Bang(Struct, frozen=True, kw_only=True):
    """Torpedoes under our own wheels. Those close together count as one signal."""

    time_s: int
    x_ft: float
    count: int
    stopped_since: bool = False


class Scene(Struct, frozen=True, kw_only=True, omit_defaults=True):
    weather: Weather = Weather.CLEAR
    night: bool = False
    sight_ft: int
    """On straight track. Curves shorten it."""
    trains: tuple[TrainSight, ...] = ()
    flags: tuple[FlagSight, ...] = ()
    lineside: tuple[LinesideSight, ...] = ()
    switches: tuple[SwitchSight, ...] = ()
    boards: tuple[BoardSight, ...] = ()
    stations: tuple[str, ...] = ()
    """Those in sight."""
    signals: tuple[SignalSight, ...] = ()
    crossed: tuple[str, ...] = ()
    """The interlockings at which another railroad's train is going over."""
