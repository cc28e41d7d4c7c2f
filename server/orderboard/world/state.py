"""All that changes in the world, as plain data that one serialiser can save."""

from msgspec import Struct, field

from orderboard.protocol.crew_commands import End
from orderboard.protocol.crew_view import (
    Cab,
    CarMove,
    Chore,
    Clearance,
    FlagErrand,
    FlagStop,
    RegisterLine,
    Visit,
)
from orderboard.protocol.motion import Motion, Placement
from orderboard.protocol.sights import Bang, LinesideKind, Sound, Trouble
from orderboard.protocol.views import TrainResult
from orderboard.railroad.clock import NEVER_S
from orderboard.railroad.dice import Dice
from orderboard.railroad.equipment import Consist
from orderboard.railroad.scenario import Call, Mishap, Weather
from orderboard.railroad.signals import Colour
from orderboard.railroad.timetable import Identity
from orderboard.rights.knowledge import Knowledge
from orderboard.world.signals.state import Signals
from orderboard.world.telegraph.state import Telegraph


class Train(Struct, kw_only=True):
    id: str
    """The name it was called by, which its seats keep whatever it comes to run as."""
    identity: Identity
    knowledge: Knowledge
    """Change it through `World.learn`."""
    consist: Consist
    place: Placement
    swept_s: int
    """The time up to which everything under its wheels has been dealt with."""
    replan_s: int = NEVER_S
    cab: Cab = Cab()
    water_gal: float = 0.0
    thirst_gal_ft: float = 0.0
    signals: Colour = Colour.NONE
    markers: bool = False
    clearance: Clearance | None = None
    section_of: str = ""
    """The schedule that it was called to follow as a section."""

    stopped_s: int | None = None
    started_s: int = 0
    last_stop_ft: float | None = None
    visit: Visit | None = None
    arrived_s: int | None = None
    """At the station of this visit."""
    last_station: str = ""
    """The one it is at, or last went through."""
    left_s: int | None = None
    backed_out: bool = False
    """It has not left that station, but backed out of it."""
    means_to_back: bool = False
    """A flagman is walking behind it, to protect a long move back."""
    gives_way_to: str = ""
    """The train that it has backed up for, until that train has come by."""
    in_clear: bool = True
    """No part of it is on a main track."""

    chores: tuple[Chore, ...] = ()
    closing: tuple[str, ...] = ()
    sawing: tuple[str, ...] = ()
    switch_list: tuple[CarMove, ...] = ()
    flag_stops: tuple[FlagStop, ...] = ()

    given: tuple[Sound, ...] = ()
    missed: tuple[int, ...] = ()
    """The serials of the conductor's signals that never reached the engineman."""
    heard: tuple[Sound, ...] = ()
    bang: Bang | None = None
    in_sight: dict[str, str] = field(default_factory=dict)
    """The trains, flagmen and hazards that its crew can see, each with how it last looked."""
    stations_in_sight: tuple[str, ...] = ()
    spoken_to: tuple[str, ...] = ()
    """The flagmen for whom it has stopped."""
    followed_s: int | None = None
    flagged_s: int | None = None
    register_read: tuple[RegisterLine, ...] | None = None

    trouble: Trouble = Trouble.NONE
    trouble_s: int = 0
    repair_s: int = 0
    rear_portion: str = ""
    """The id of its cars that have broken away."""
    front_portion: str = ""
    """Set on such cars, which have no crew: the id of the train they belong to."""
    wreck_ft: float | None = None
    watch_error_s: int = 0
    watch_compared: bool = False
    torpedoes: int = 12
    fusees: int = 6
    alarms_ft: dict[str, float] = field(default_factory=dict)
    """By seat: wake it when the head of the train gets here."""

    @property
    def range_ft(self) -> int:
        """How far its water will take it. Cars that have broken away have no thirst."""
        return round(self.water_gal / self.thirst_gal_ft) if self.thirst_gal_ft else 0


class Flagman(Struct, kw_only=True):
    id: str
    line: str
    motion: Motion
    faces: int
    """The sign of `x_ft` away from what he protects."""
    train: str = ""
    """Empty for a trackman."""
    end: End = End.REAR
    errand: FlagErrand = FlagErrand.BY_THE_BOOK
    from_ft: float = 0.0
    """Where he left the train."""
    sent_s: int = 0
    goal_ft: float | None = None
    """Where he is walking to."""
    torpedoes: int = 0
    fusees: int = 0
    swinging: bool = True
    recalled: bool = False
    placed: tuple[str, ...] = ()
    """The ids of the torpedoes he has put down."""
    lifts_on_the_way: bool = False
    """Coming in, he takes up the single torpedo unbidden."""
    stage: int = 0
    """How far he has got with the book's routine."""
    current: int = 0
    """The main track that he takes where there are two."""


class Lineside(Struct, kw_only=True):
    """A torpedo, a fusee, a washout or cattle, on the main track."""

    id: str
    kind: LinesideKind
    line: str
    x_ft: float
    faces: int = 0
    """For a fusee: as for the flagman who lit it."""
    train: str = ""
    """Whose flagman left it."""
    near: str = ""
    current: int = 0
    """Where there are two main tracks, the one that it is on."""


class OpenSwitch(Struct, kw_only=True):
    opened_by: str
    opened_s: int


class WorldState(Struct, kw_only=True):
    time_s: int
    dice: Dice
    first_run_s: int
    last_run_s: int
    """Trains are called to leave in this span."""
    weather: Weather
    telegraph: Telegraph
    signals: Signals = field(default_factory=Signals)
    trains: dict[str, Train] = field(default_factory=dict)
    flagmen: dict[str, Flagman] = field(default_factory=dict)
    lineside: dict[str, Lineside] = field(default_factory=dict)
    open_switches: dict[str, OpenSwitch] = field(default_factory=dict)
    """Those lined for the side track. All others are lined for the main."""
    registers: dict[str, tuple[RegisterLine, ...]] = field(default_factory=dict)
    heard_at: dict[str, tuple[Sound, ...]] = field(default_factory=dict)
    """By station: the latest whistles that carried to its office."""
    calls: list[Call] = field(default_factory=list)
    """Extras not yet made up, soonest first."""
    called_until_s: int = -NEVER_S
    """Regular trains that leave before this have been made up."""
    mishaps: list[Mishap] = field(default_factory=list)
    """Those still to come, soonest first."""
    results: dict[str, TrainResult] = field(default_factory=dict)
    collisions: int = 0
    extras_called: int = 0
    progress_s: int = 0
    """When a train last got anywhere."""
    serial: int = 0
    timers: dict[str, int] = field(default_factory=dict)
    """`kind:key` to the time it is due."""
