"""Schedules, and the names by which trains are known."""

from enum import StrEnum
from functools import cached_property

from msgspec import Struct

from orderboard.railroad.clock import DAY_S
from orderboard.railroad.equipment import Makeup, TrainKind
from orderboard.railroad.line import Heading


class StopMark(StrEnum):
    PLAIN = ""
    """Unmarked: a train that carries passengers stops; a freight stops if it has work."""
    STOP = "s"
    FLAG = "f"
    NO_STOP = "*"


class Stop(Struct, frozen=True, kw_only=True, gc=False):
    """One station in a schedule. Times run from the midnight before the train starts."""

    station: str
    leave_s: int
    """At the last station, the arriving time."""
    arrive_s: int | None = None
    """Only where the card shows one, which it always does at the last station."""
    mark: StopMark = StopMark.PLAIN
    printed: bool = True
    """False where the card is blank and the time is worked out from the distance."""

    @property
    def due_s(self) -> int:
        return self.leave_s if self.arrive_s is None else self.arrive_s


class Schedule(Struct, frozen=True, kw_only=True, dict=True):
    number: str
    train_class: int
    heading: Heading
    kind: TrainKind
    days: tuple[int, ...]
    """The days it leaves its first station; Monday is 0."""
    stops: tuple[Stop, ...]
    """Every station it runs through, in running order."""
    makeup: Makeup = Makeup()
    name: str = ""
    """What the card calls it, if anything: `Pacific Express`."""

    @cached_property
    def stop_at(self) -> dict[str, Stop]:
        return {stop.station: stop for stop in self.stops}


class Run(Struct, frozen=True):
    """One day's trip of a schedule. Day 0 is the map's date."""

    schedule: Schedule
    day: int

    @property
    def starts_s(self) -> int:
        return self.day * DAY_S + self.schedule.stops[0].leave_s

    def leave_s(self, station: str) -> int:
        return self.day * DAY_S + self.schedule.stop_at[station].leave_s

    def due_s(self, station: str) -> int:
        return self.day * DAY_S + self.schedule.stop_at[station].due_s


class Identity(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """What a train runs as: what its crew calls out at a meet and writes in the register."""

    engine: str
    heading: Heading
    direction: str
    """The compass word for its heading where it starts, in lower case."""
    kind: TrainKind
    number: str = ""
    """Its schedule; empty for an extra."""
    day: int = 0
    """The day of that schedule's run."""
    section: int = 0
    """0 unless the schedule runs in sections."""

    @property
    def is_extra(self) -> bool:
        return not self.number

    @property
    def name(self) -> str:
        if self.is_extra:
            return f"Extra {self.engine} {self.direction.title()}"
        return f"{ordinal(self.section)} No. {self.number}".lstrip()


def ordinal(section: int) -> str:
    """A section's number as the books print it: 1st, 2d, 3d, 4th. Empty for 0."""
    return {0: "", 1: "1st", 2: "2d", 3: "3d"}.get(section, f"{section}th")
