"""What the dispatcher knows by heart. All that is kept here can be worked out again."""

from collections.abc import Iterator
from itertools import pairwise

from msgspec import Struct

from orderboard.crews.dispatcher.pace import Pace, extra_pace, regular_pace, usual_length_ft
from orderboard.crews.dispatcher.runner import Runner
from orderboard.protocol.office_views import SheetTrain
from orderboard.railroad.clock import DAY_S, HOUR_S, MINUTE_S, NEVER_S
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Rulebook
from orderboard.railroad.timetable import Run, Schedule
from orderboard.rights import Knowledge, Rights
from orderboard.rights.card import card_of
from orderboard.rights.clip import Clause, standing_clauses
from orderboard.rights.rank import deciding_stretch

_LOOKS_AHEAD_S = 6 * HOUR_S
"""How far beyond the end of the longest trip he looks at the card."""
_MOST_KEPT = 300
_SLOWEST_FPS = 15


class OnTime(Struct, frozen=True):
    """How a regular train runs when it and its superiors keep to the card, by station."""

    arrive_s: list[int]
    leave_s: list[int]
    sided: list[int]
    is_workable: bool
    """False where the card has it on a superior train's time, so that it is bound to be late."""


class Division:
    def __init__(
        self, railroad: Railroad, book: Rulebook, first_run_s: int, last_run_s: int
    ) -> None:
        self.railroad = railroad
        self.book = book
        self.first_run_s = first_run_s
        self.last_run_s = last_run_s
        places_ft = [station.x_ft for station in railroad.stations]
        self.horizon_s = (max(places_ft) - min(places_ft)) // _SLOWEST_FPS + _LOOKS_AHEAD_S
        self._paces: dict[tuple[str, int, str], Pace] = {}
        self._on_time: dict[tuple[str, int], OnTime] = {}
        self._rights: dict[tuple[str, int, tuple[int, ...]], tuple[Rights, list[Clause]]] = {}

    def pace(self, column: SheetTrain | None, run: Run | None) -> Pace:
        number = run.schedule.number if run else ""
        key = (column.id, column.called_s, number) if column else ("", 0, number)
        if key not in self._paces:
            if len(self._paces) > _MOST_KEPT:
                self._paces.clear()
            self._paces[key] = self._reckon(column, run)
        return self._paces[key]

    def _reckon(self, column: SheetTrain | None, run: Run | None) -> Pace:
        railroad, book = self.railroad, self.book
        if column is None:
            assert run is not None
            route = tuple(stop.station for stop in run.schedule.stops)
            return regular_pace(railroad, book, run.schedule, route, usual_length_ft(run.schedule))
        route = railroad.route(column.origin, column.destination)
        if run and all(name in run.schedule.stop_at for name in route):
            return regular_pace(railroad, book, run.schedule, route, column.length_ft)
        return extra_pace(railroad, book, route, column.identity.kind, column.consist)

    def knowledge(self, runner: Runner) -> Knowledge:
        return Knowledge(
            train=runner.column.identity if runner.column else runner.identity,
            origin=runner.route[0],
            destination=runner.route[-1],
            orders=tuple(entry.order for entry in runner.entries),
            first_run_s=self.first_run_s,
            last_run_s=self.last_run_s,
        )

    def rights(self, runner: Runner) -> tuple[Rights, list[Clause]]:
        """What its crew will make of their orders, once they have them all."""
        made_up_s = runner.column.called_s if runner.column else runner.identity.day
        key = runner.id, made_up_s, tuple([entry.serial for entry in runner.entries])
        if key not in self._rights:
            if len(self._rights) > _MOST_KEPT:
                self._rights.clear()
            knowledge = self.knowledge(runner)
            rights = Rights(self.railroad, self.book, knowledge)
            self._rights[key] = rights, standing_clauses(knowledge.orders)
        return self._rights[key]

    def runs_entering(self, ends: tuple[str, str], from_s: int, until_s: int) -> Iterator[Run]:
        """Those that the card has leave either of two stations for the other, in a span."""
        for start, end in (ends, ends[::-1]):
            for schedule, day in card_of(self.railroad).runs_at(start, from_s, until_s):
                run = Run(schedule, day)
                is_that_way = schedule.heading is self.railroad.heading(start, end)
                is_running = self.first_run_s <= run.starts_s < self.last_run_s
                if is_that_way and is_running and end in schedule.stop_at:
                    yield run

    def on_time(self, run: Run) -> OnTime:
        key = run.schedule.number, run.day
        if key not in self._on_time:
            if len(self._on_time) > _MOST_KEPT:
                self._on_time.clear()
            pace = self.pace(None, run)
            running_s, leave_s = pace.running_s, [run.leave_s(name) for name in pace.route]
            arrive_s = [run.starts_s] + [
                leave_s[at - 1] + running_s[at] - running_s[at - 1]
                for at in range(1, len(pace.route))
            ]
            sided = [
                at
                for at, name in enumerate(pace.route[:-1])
                if self._gives_way(run.schedule, name, arrive_s[at], leave_s[at])
            ]
            is_workable = all(pace.fits[at] for at in sided) and not any(
                self._clashes(run, start, end) for start, end in pairwise(pace.route)
            )
            self._on_time[key] = OnTime(arrive_s, [*leave_s[:-1], NEVER_S], sided, is_workable)
        return self._on_time[key]

    def _clashes(self, run: Run, start: str, end: str) -> bool:
        """Whether the card has a superior train meet it or pass it between two stations."""
        if self.railroad.signalling.is_exempt(start, end):
            return False
        schedule, card = run.schedule, card_of(self.railroad)
        superior = self.railroad.stretch(start, end).superior
        ours = schedule.train_class, schedule.heading is not superior
        leave_s, due_s = run.leave_s(start), run.due_s(end)
        for other, day in card.runs_at(start, leave_s + 1, due_s + card.longest_leg_s):
            is_superior = (other.train_class, other.heading is not superior) < ours
            if is_superior and end in other.stop_at:
                theirs = Run(other, day)
                if theirs.due_s(start) > leave_s and theirs.leave_s(end) < due_s:
                    return True
        return False

    def _gives_way(self, schedule: Schedule, station: str, from_s: int, until_s: int) -> bool:
        superior = deciding_stretch(self.railroad, station).superior
        ours = schedule.train_class, schedule.heading is not superior
        two_mains = station in self.railroad.track.doubled
        return any(
            (other.train_class, other.heading is not superior) < ours
            and not (two_mains and other.heading is not schedule.heading)
            and day * DAY_S + other.stop_at[station].due_s <= until_s + MINUTE_S
            for other, day in card_of(self.railroad).runs_at(station, from_s, until_s + HOUR_S)
        )
