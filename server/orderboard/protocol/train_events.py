"""What happens to trains and on the line. `train` is always a train's id, as in its seats."""

from orderboard.protocol.base import BaseEvent
from orderboard.protocol.crew_commands import End
from orderboard.protocol.crew_view import ChoreKind
from orderboard.protocol.motion import Motion
from orderboard.railroad.line import Landmark, SpeedLimit
from orderboard.railroad.scenario import MishapKind, Weather
from orderboard.railroad.signals import Device
from orderboard.railroad.timetable import Identity
from orderboard.rights.knowledge import Passing


class TrainEvent(BaseEvent, frozen=True):
    train: str


class Called(TrainEvent, frozen=True):
    """It is made up in the yard, and its crew's seats exist."""

    identity: Identity
    origin: str
    destination: str
    length_ft: int


class TiedUp(TrainEvent, frozen=True):
    """Its trip is over, and it and its seats are gone."""

    station: str


class Moved(TrainEvent, frozen=True):
    """Its motion has changed."""

    motion: Motion


class Started(TrainEvent, frozen=True):
    x_ft: float
    backing: bool
    station: str = ""


class Stopped(TrainEvent, frozen=True):
    x_ft: float
    station: str = ""
    """Where its head is within the limits."""


class EnteredStation(TrainEvent, frozen=True):
    """Its head came within the limits."""

    station: str
    speed_mph: float
    backing: bool = False


class Arrived(TrainEvent, frozen=True):
    """It stopped within the limits or passed the depot, whichever came first."""

    station: str


class LeftStation(TrainEvent, frozen=True):
    """Its head went beyond the limits."""

    station: str
    departed_s: int
    """When it last started here, or passed the depot if it never stopped."""
    stopped: bool
    backing: bool = False
    had_clearance: bool = False
    registered: bool = False


class ClearedMain(TrainEvent, frozen=True):
    station: str


class FouledMain(TrainEvent, frozen=True):
    station: str


class PassedLandmark(TrainEvent, frozen=True):
    landmark: Landmark
    speed_mph: float


class EnteredLimit(TrainEvent, frozen=True):
    limit: SpeedLimit
    speed_mph: float


class PassedSwitch(TrainEvent, frozen=True):
    switch: str
    reverse: bool
    """It went by the side track's leg."""
    speed_mph: float
    run_through: bool = False
    """It forced points that were lined against it."""


class SwitchLined(TrainEvent, frozen=True):
    switch: str
    reverse: bool


class Signalled(TrainEvent, frozen=True):
    device: Device
    pattern: str
    running: bool
    x_ft: float
    heard_by: tuple[str, ...] = ()
    """The trains whose enginemen caught it; for the cord or a hand, this one or none."""


class Sighted(TrainEvent, frozen=True):
    """Something came into the crew's sight."""

    what: str
    """`train`, `flag`, `station`, `fusee`, `washout` or `cattle`."""
    subject: str
    distance_ft: float
    speed_mph: float


class Noted(TrainEvent, frozen=True):
    """The crew now knows that another train is out of its way."""

    passing: Passing
    from_register: bool = False


class Registered(TrainEvent, frozen=True):
    station: str


class ChoreDone(TrainEvent, frozen=True):
    kind: ChoreKind
    subject: str = ""


class ChoreAbandoned(TrainEvent, frozen=True):
    kind: ChoreKind
    subject: str = ""


class PassedFlagStop(TrainEvent, frozen=True):
    """It ran by a place where a passenger was to get on or off."""

    name: str
    boarding: bool


class FlagmanSent(TrainEvent, frozen=True):
    end: End


class FlagmanStood(TrainEvent, frozen=True):
    """He has stopped walking, this far from where he left the train."""

    end: End
    distance_ft: float


class FlagmanAboard(TrainEvent, frozen=True):
    end: End


class FlagmanLeftBehind(TrainEvent, frozen=True):
    end: End


class PassedFlag(TrainEvent, frozen=True):
    """It went by a stop signal, a flagman's or a fusee, that was shown against it."""

    flagman: str
    speed_mph: float
    had_stopped: bool


class TorpedoPlaced(TrainEvent, frozen=True):
    end: End
    x_ft: float
    distance_ft: float


class TorpedoLifted(TrainEvent, frozen=True):
    end: End
    x_ft: float
    distance_ft: float


class TorpedoExploded(TrainEvent, frozen=True):
    x_ft: float
    count: int
    """Within the last few rail lengths, this one included."""
    speed_mph: float


class FuseeLit(TrainEvent, frozen=True):
    x_ft: float


class StruckCattle(TrainEvent, frozen=True):
    speed_mph: float


class Collided(TrainEvent, frozen=True):
    other: str
    line: str
    x_ft: float
    closing_mph: float
    head_on: bool
    wrecked: bool
    """False for a bump at coupling speed."""


class Derailed(TrainEvent, frozen=True):
    line: str
    x_ft: float
    cause: str
    """`switch`, `end of track`, `washout`, `hot box`, `broken rail`, `train on the crossing`."""


class WreckCleared(TrainEvent, frozen=True):
    wrecked: tuple[str, ...]
    """These trains and their seats are gone."""


class MishapBegan(BaseEvent, frozen=True):
    kind: MishapKind
    train: str = ""
    near: str = ""
    until_s: int | None = None
    current: int = 0
    """Where there are two main tracks, the one that it befalls."""


class MishapEnded(BaseEvent, frozen=True):
    kind: MishapKind
    train: str = ""
    near: str = ""
    current: int = 0


class WeatherChanged(BaseEvent, frozen=True):
    weather: Weather


LineEvent = (
    Called
    | TiedUp
    | Moved
    | Started
    | Stopped
    | EnteredStation
    | Arrived
    | LeftStation
    | ClearedMain
    | FouledMain
    | PassedLandmark
    | EnteredLimit
    | PassedSwitch
    | SwitchLined
    | Signalled
    | Sighted
    | Noted
    | Registered
    | ChoreDone
    | ChoreAbandoned
    | PassedFlagStop
    | FlagmanSent
    | FlagmanStood
    | FlagmanAboard
    | FlagmanLeftBehind
    | PassedFlag
    | TorpedoPlaced
    | TorpedoLifted
    | TorpedoExploded
    | FuseeLit
    | StruckCattle
    | Collided
    | Derailed
    | WreckCleared
    | MishapBegan
    | MishapEnded
    | WeatherChanged
)
