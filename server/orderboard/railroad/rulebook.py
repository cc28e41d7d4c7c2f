"""The rulebook type. Everything that differs between books is a field here."""

from enum import StrEnum
from functools import cached_property

from msgspec import Struct

from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.line import MILE_FT, LandmarkKind
from orderboard.railroad.signals import Colour, Device, Meaning, SignalCode, When


class Topic(StrEnum):
    """What a rule is about. Code names rules by topic, and each book gives them its own numbers."""

    WATCH = "watch"
    TORPEDO = "torpedo"
    STOP_SIGNAL = "stop-signal"
    ANSWER_SIGNAL = "answer-signal"
    MARKERS = "markers"
    HEADLIGHT = "headlight"
    SECTION_SIGNALS = "section-signals"
    EXTRA_SIGNALS = "extra-signals"
    BLUE_FLAG = "blue-flag"
    WHISTLE_STATION = "whistle-station"
    WHISTLE_CROSSING = "whistle-crossing"
    WHISTLE_SIGNALS_CARRIED = "whistle-signals-carried"
    WHISTLE_BACK = "whistle-back"
    NEEDLESS_WHISTLE = "needless-whistle"
    BELL = "bell"
    FLAG_STOP = "flag-stop"
    SUPERIOR_DIRECTION = "superior-direction"
    CLEAR_SAME_CLASS = "clear-same-class"
    CLEAR_SUPERIOR_CLASS = "clear-superior-class"
    SPACING = "spacing"
    CLEAR_OR_PROTECT = "clear-or-protect"
    AHEAD_OF_TIME = "ahead-of-time"
    WAIT_FOR_WATCHES = "wait-for-watches"
    STOP_AT_CROSSING = "stop-at-crossing"
    APPROACH_STATION = "approach-station"
    APPROACH_SWITCH = "approach-switch"
    FLAGGING = "flagging"
    PARTED = "parted"
    BACKING = "backing"
    SPEED = "speed"
    SPECIAL_INSTRUCTIONS = "special-instructions"
    RIGHTS_LOST = "rights-lost"
    EXTRA_NEEDS_ORDER = "extra-needs-order"
    SWITCHES = "switches"
    START_SIGNAL = "start-signal"
    JOINT_RESPONSIBILITY = "joint-responsibility"
    REGISTER = "register"
    SAFE_COURSE = "safe-course"
    ASK_FOR_ORDERS = "ask-for-orders"
    STATION_WORK = "station-work"
    AIR_TEST = "air-test"
    LAP_ORDER = "lap-order"
    ORDER_PROCEDURE = "order-procedure"
    SUPERIOR_FIRST = "superior-first"
    OBEY_ORDERS = "obey-orders"
    ORDER_SIGNAL = "order-signal"
    REPORT_TRAINS = "report-trains"


class Rule(Struct, frozen=True, kw_only=True):
    number: str
    title: str
    text: str
    """In our own words."""
    topics: tuple[Topic, ...] = ()


class Flagging(Struct, frozen=True, kw_only=True):
    poles_per_mile: int
    first_torpedo_ft: int
    """One torpedo goes here, and the flagman comes back here to stand."""
    far_torpedoes_ft: int
    """Two go here, a rail apart, and stay when he is recalled."""
    both_ways: bool = False
    needed_in_stations: bool = False
    fusees: bool = False
    two_torpedoes_mean: Meaning = Meaning.SLOW
    """One always means stop."""

    @property
    def pole_ft(self) -> float:
        return MILE_FT / self.poles_per_mile


class Speeds(Struct, frozen=True, kw_only=True):
    passenger_mph: int
    freight_mph: int
    stock_mph: int

    def of(self, kind: TrainKind) -> int:
        if kind is TrainKind.PASSENGER:
            return self.passenger_mph
        return self.stock_mph if kind is TrainKind.STOCK else self.freight_mph


class Rulebook(Struct, frozen=True, kw_only=True, dict=True):
    id: str
    title: str
    rules: tuple[Rule, ...]
    codes: tuple[SignalCode, ...]
    flagging: Flagging
    speeds: Speeds
    section_colour: Colour
    extra_colour: Colour
    order_colour: Colour
    """What an office shows to stop a train for orders."""
    spacing_min: int
    passenger_spacing_min: int
    """Between two passenger trains."""
    rights_lost_min: int
    full_stops: tuple[LandmarkKind, ...] = ()

    @cached_property
    def _by_topic(self) -> dict[Topic, Rule]:
        return {topic: rule for rule in reversed(self.rules) for topic in rule.topics}

    def has(self, topic: Topic) -> bool:
        return topic in self._by_topic

    def number(self, topic: Topic) -> str:
        """Empty where the book has no such rule."""
        rule = self._by_topic.get(topic)
        return rule.number if rule else ""

    def code(self, device: Device, meaning: Meaning) -> SignalCode | None:
        """How this book gives a signal, if it has it."""
        return next((c for c in self.codes if c.device is device and c.meaning is meaning), None)

    def read(self, device: Device, pattern: str, running: bool) -> SignalCode | None:
        """What a signal means to a train that is running or standing."""
        barred = When.STANDING if running else When.RUNNING
        for code in self.codes:
            if code.device is device and code.when is not barred and code.fits(pattern):
                return code
        return None
