"""A scenario: when a session begins, what is called, and what goes wrong."""

from enum import StrEnum

from msgspec import Struct

from orderboard.railroad.clock import DAY_S
from orderboard.railroad.equipment import Makeup, TrainKind
from orderboard.railroad.railroad import Railroad


class Weather(StrEnum):
    CLEAR = "clear"
    RAIN = "rain"
    STORM = "storm"
    FOG = "fog"
    SNOW = "snow"


class MishapKind(StrEnum):
    HOT_BOX = "hot-box"
    ENGINE_FAILURE = "engine-failure"
    PARTING = "parting"
    WASHOUT = "washout"
    CATTLE = "cattle"
    FOG = "fog"
    WIRE_DOWN = "wire-down"
    SLOW_WATCH = "slow-watch"
    DERAILMENT = "derailment"
    SIGNAL_FAILURE = "signal-failure"


def mishaps_on(railroad: Railroad) -> list[MishapKind]:
    can_fail = bool(railroad.signalling.circuited_stations)
    return [kind for kind in MishapKind if can_fail or kind is not MishapKind.SIGNAL_FAILURE]


class Blunder(StrEnum):
    LAP_ORDER = "lap-order"
    INFERIOR_FIRST = "inferior-first"
    UNDELIVERED_ORDER = "undelivered-order"
    FALSE_OS = "false-os"
    MISCOPIED_ORDER = "miscopied-order"
    MISREAD_ORDER = "misread-order"
    OVERLOOKED_TRAIN = "overlooked-train"
    OVERLOOKED_SECTION = "overlooked-section"
    SLOW_WATCH = "slow-watch"
    NO_FLAG = "no-flag"
    SHORT_FLAG = "short-flag"
    OPEN_SWITCH = "open-switch"
    LEAVE_EARLY = "leave-early"
    OVERSPEED = "overspeed"
    RUN_RED_BOARD = "run-red-board"
    IGNORE_TORPEDO = "ignore-torpedo"
    WRONG_WHISTLE = "wrong-whistle"


class Call(Struct, frozen=True, kw_only=True):
    """A train that is not on the card, made up in one yard for another. It needs orders to run."""

    ready_s: int
    origin: str
    destination: str
    kind: TrainKind = TrainKind.FREIGHT
    makeup: Makeup = Makeup()
    section_of: str = ""
    """The schedule it is meant to follow as a section, if it is not to run extra."""
    way_cars: tuple[str, ...] = ()
    """The stations on its way at which it sets out one car and picks up another."""


class Mishap(Struct, frozen=True, kw_only=True):
    """Whatever is left empty is drawn by lot."""

    kind: MishapKind
    time_s: int
    train: str = ""
    """Whom it befalls, by name: `No. 5`. It waits until that train is out on the line."""
    near: str = ""
    """The station beyond which a washout, cattle or a break in the wire lies.

    For a signal that fails, the station at which it stands.
    """
    minutes: int = 0
    current: int = 0
    """On double track, the main that a washout or cattle are on, by the heading of its trains."""


class Goal(Struct, frozen=True, kw_only=True):
    text: str = "Bring every train in safely."
    finish: tuple[str, ...] = ()
    """Trains that must reach their terminals before the scenario ends."""
    most_late_min: int | None = None
    """How late any regular train may arrive."""
    most_demerits: int | None = None
    """Of all the people who play, together."""


class LessonStep(Struct, frozen=True, kw_only=True):
    say: str
    until: str
    """The tag of the event, or of the pupil's command, that ends the step."""


class Scenario(Struct, frozen=True, kw_only=True):
    id: str
    title: str
    brief: str = ""
    start_s: int = 0
    """When people take over."""
    warm_up_s: int = 0
    """How long AI works the road before that, so that trains are already out on it."""
    length_s: int = DAY_S
    """How long after the start trains go on being called."""
    calls: tuple[Call, ...] = ()
    seeded_extras: int = 0
    mishaps: tuple[Mishap, ...] = ()
    seeded_mishaps: int = 0
    blunders: tuple[Blunder, ...] = ()
    weather: Weather = Weather.CLEAR
    goal: Goal = Goal()
    seats: tuple[str, ...] = ()
    """The seats that suit a solo player, best first: `engineman:No. 5`."""
    lesson: tuple[LessonStep, ...] = ()
    """Not empty in a lesson, which is played in the first of `seats`."""


WHOLE_DAY = Scenario(id="day", title="A whole day", brief="The timetable, midnight to midnight.")
