"""What a session shows: to a seat, to everyone in it, and to a spectator."""

from enum import StrEnum

from msgspec import Struct

from orderboard.protocol.commands import Command
from orderboard.protocol.crew_commands import Drive
from orderboard.protocol.crew_view import CrewView
from orderboard.protocol.office_views import DispatcherView, OperatorView
from orderboard.protocol.sights import Scene
from orderboard.protocol.verdicts import Inquiry, Merit, Score, Violation
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Rulebook

SeatView = CrewView | OperatorView | DispatcherView


class Advice(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """The coach's answer to "what now, and why?", from the seat's own knowledge."""

    text: str
    why: str = ""
    rule: str = ""
    commands: tuple[Command, ...] = ()
    """What AI would do now. Empty when there is nothing to do but wait."""
    urgent: bool = False
    drive: Drive | None = None
    """For an engineman: what the assist should be set to, whatever else is due."""


class LessonPage(Struct, frozen=True, kw_only=True):
    step: int
    """From 1."""
    steps: int
    say: str


class Desk(Struct, frozen=True, kw_only=True):
    """Everything that is sent to the holder of one seat."""

    view: SeatView
    advice: Advice
    score: Score
    slips: tuple[Violation, ...]
    """The latest few of this seat's."""
    merits: tuple[Merit, ...]
    lesson: LessonPage | None = None


class Clock(Struct, frozen=True, kw_only=True):
    time_s: float
    ratio: float
    """Game seconds to a real second just now; 0 while paused."""
    base_ratio: int
    elastic: bool
    paused: bool


class SeatLine(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """A line of the call board. It says nothing of where a train is."""

    seat: str
    job: str
    player: str = ""
    """Empty while AI holds it."""


class Briefing(Struct, frozen=True, kw_only=True):
    """What everyone is told on joining. A client needs no copy of the map or the book."""

    railroad: Railroad
    book: Rulebook
    title: str
    brief: str
    goal: str
    start_s: int
    first_run_s: int
    last_run_s: int
    seats: tuple[str, ...]
    """Those that suit a solo player, best first."""


class Ending(StrEnum):
    FINISHED = "finished"
    STALLED = "stalled"
    LESSON_DONE = "lesson-done"
    CALLED_OFF = "called-off"


class TrainResult(Struct, frozen=True, kw_only=True):
    train: str
    origin: str
    destination: str
    called_s: int
    ready_s: int
    """When it was due, or able, to leave."""
    left_s: int | None = None
    arrived_s: int | None = None
    due_s: int | None = None
    """Its arriving time on the card, if it has one."""
    tied_up_s: int | None = None
    wrecked: bool = False
    waits_for: str = ""
    """Why it stands, if the session ended before it did."""


class SeatScore(Struct, frozen=True, kw_only=True):
    seat: str
    player: str
    """The last person who held it, or empty."""
    score: Score


class Debrief(Struct, frozen=True, kw_only=True):
    ending: Ending
    time_s: int
    goal: str
    goal_met: bool
    grade: str
    """A to F: for the people who played, or for the whole road if none did."""
    remarks: tuple[str, ...]
    trains: tuple[TrainResult, ...]
    scores: tuple[SeatScore, ...]
    violations: tuple[Violation, ...]
    inquiries: tuple[Inquiry, ...]
    collisions: int
    orders: int


class Overview(Struct, frozen=True, kw_only=True):
    """The whole truth, for spectators."""

    time_s: int
    scene: Scene
    """Every train, flagman, torpedo, switch and board on the road."""
    dispatcher: DispatcherView
    violations: tuple[Violation, ...]
    inquiries: tuple[Inquiry, ...]
