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
    CLEAR_FOLLOWING = "clear-following"
    SPACING_BEHIND_PASSENGER = "spacing-behind-passenger"
    SPACING_OF_PASSENGERS = "spacing-of-passengers"
    MAIN_LINE_FIRST = "main-line-first"
    YARD_LIMITS = "yard-limits"
    STOP_AT_MEET = "stop-at-meet"
    FUSEE = "fusee"
    MEET_ORDER = "meet-order"
    PASS_ORDER = "pass-order"
    RIGHT_ORDER = "right-order"
    REGULARS_ORDER = "regulars-order"
    TIME_ORDER = "time-order"
    SECTION_ORDER = "section-order"
    SPECIAL_ORDER = "special-order"
    EXTRA_ORDER = "extra-order"
    WORK_ORDER = "work-order"
    HOLD_ORDER = "hold-order"
    ANNUL_TRAIN = "annul-train"
    ANNUL_ORDER = "annul-order"
    SLOW_ORDER = "slow-order"
    BELL_AT_CROSSING = "bell-at-crossing"
    COVER_HEADLIGHT = "cover-headlight"
    START_BY_HAND = "start-by-hand"
    READ_REGISTER = "read-register"
    SIGNALS_NEED_ORDER = "signals-need-order"
    SUPERIOR_HELD = "superior-held"
    WHISTLE_TUNNEL = "whistle-tunnel"
    APPROACH_END_OF_DOUBLE = "approach-end-of-double"
    ONTO_SINGLE_TRACK = "onto-single-track"
    CROSS_OVER = "cross-over"
    CROSS_BACK = "cross-back"
    CROSS_BETWEEN_TRAINS = "cross-between-trains"
    KEEP_RIGHT = "keep-right"
    HALF_VISION = "half-vision"
    BLOCK_SIGNAL = "block-signal"
    CLEAR_BLOCK = "clear-block"
    OCCUPIED_BLOCK = "occupied-block"
    SUBDIVISION_BY_CLEARANCE = "subdivision-by-clearance"
    SUBDIVISION_BY_REGISTER = "subdivision-by-register"
    TRAFFIC_CONTROL = "traffic-control"
    REVERSE_IN_BLOCK = "reverse-in-block"
    WORKING_LIMITS = "working-limits"
    RESTRICTED_SPEED = "restricted-speed"
    INTERLOCKING = "interlocking"
    PASS_STOP_SIGNAL = "pass-stop-signal"
    SIGNALS_IN_TIME = "signals-in-time"
    PROTECT_LIMITS = "protect-limits"
    PROTECT_PASSING = "protect-passing"


class Rule(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    number: str
    title: str
    text: str
    """In our own words."""
    topics: tuple[Topic, ...] = ()


class Flagging(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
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
    station_grace_min: int = 0
    """Where it is needed in stations, how long a freight may stand there unprotected."""
    passenger_station_grace_min: int = 0

    @property
    def pole_ft(self) -> float:
        return MILE_FT / self.poles_per_mile


class Speeds(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    passenger_mph: int
    freight_mph: int
    stock_mph: int

    def of(self, kind: TrainKind) -> int:
        if kind is TrainKind.PASSENGER:
            return self.passenger_mph
        return self.stock_mph if kind is TrainKind.STOCK else self.freight_mph


class Margins(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """How far an inferior train keeps off a superior one's time. 0 means before that time."""

    same_class_min: int
    superior_class_min: int
    following_min: int
    same_class_on_the_minute: bool = False
    """Being clear at the very leaving time of a train of the same class is enough."""
    following_at_rear_station: bool = False
    """A following train is cleared by its time at the station before."""
    following_first_class_only: bool = False
    watches_min: int = 0
    """What the superior train allows one of its class that is missing from the meeting point."""
    watches_after_wait_order: bool = False
    right_passes_after_min: int = 0
    """So late, a train loses its right by direction to the opposing one. 0 is never."""
    rights_kept_on_the_minute: bool = False
    """A schedule dies when more than `rights_lost_min` late, and not on reaching it."""
    main_line_first: bool = False
    """Within a class, main line trains are superior to branch trains in both directions."""
    siding_direction: str = ""
    """Between equals at a meet by order, this direction takes the siding. Empty: the inferior."""


class Procedure(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """How an order gets from the dispatcher to a crew."""

    signed_signal: str
    """What announces an order that must be signed for, as `31`. Empty if the book has none."""
    unsigned_signal: str
    """What announces one that is handed up without signatures, as `19`. Empty if none."""
    unsigned_needs_permission: bool = False
    unsigned_for_opposing: bool = True
    """An unsigned order may move opposing trains."""
    signal_displayed: str
    """The operator's answer that the order signal is out."""
    sign_before_repeat: bool = False
    repeat_response: str
    """The answer to a correct repeat, which holds the train. Empty if `complete` comes at once."""
    complete_response: str
    clearance: str
    """What the paper is called that lets a train pass the order signal."""
    clearance_with_orders: bool = False
    """It is delivered with every order too, and lists them."""
    normally_at_stop: bool = False
    """The order signal shows stop until the operator clears it for each train."""
    numerals: dict[str, str] = {}
    """Telegraph shorthand."""


class TimeStyle(StrEnum):
    WORDS_THEN_FIGURES = "words-then-figures"
    FIGURES_THEN_WORDS = "figures-then-words"
    FIGURES = "figures"
    BARE_FIGURES = "bare-figures"


class FormName(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    letter: str
    """Empty in a book that leaves the wording free."""
    title: str
    kinds: tuple[str, ...]
    """Keys of `Wording.phrases`."""


class Wording(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    time: TimeStyle
    train: str
    """A regular train, around `{number}`."""
    section: str
    """A section, around `{ordinal}` and `{number}`."""
    phrases: dict[str, str]
    """A template for every kind of order, whether or not the book has a form for it."""
    forms: tuple[FormName, ...]
    """The ones that the book offers."""
    meet_names_siding: bool = False
    """A meeting order should say which train takes the siding."""


class Rulebook(Struct, frozen=True, kw_only=True, dict=True, forbid_unknown_fields=True):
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
    margins: Margins
    procedure: Procedure
    wording: Wording
    full_stops: tuple[LandmarkKind, ...] = ()
    stop_at_meets: bool = False
    """Every train comes to a stand wherever it meets or passes another."""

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
