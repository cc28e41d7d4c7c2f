"""A crew's knowledge of other trains, digested: which are annulled, which have gone."""

from collections.abc import Iterator
from functools import cached_property

from orderboard.orders.binding import nearest_day, runs_on
from orderboard.orders.forms import AnnulTrain, Order, RunAsSections, Special, TrainRef
from orderboard.railroad.clock import DAY_S, MINUTE_S
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.line import Heading
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Rulebook
from orderboard.rights.card import Trip, card_of, special_trip
from orderboard.rights.clip import standing_clauses
from orderboard.rights.knowledge import Knowledge, Passing
from orderboard.rights.sections import SectionForm, Sections

RunKey = tuple[str, int]
"""A schedule's number and the day of its run."""


class Facts:
    def __init__(self, railroad: Railroad, book: Rulebook, knowledge: Knowledge) -> None:
        self.railroad = railroad
        self.book = book
        self.knowledge = knowledge
        self.card = card_of(railroad)
        self.life_s = book.rights_lost_min * MINUTE_S + book.margins.rights_kept_on_the_minute
        """How long after its time a schedule is dead."""
        self._regulars: dict[RunKey, dict[int, Passing]] = {}
        self._engines: dict[str, list[Passing]] = {}
        for passing in knowledge.passings:
            train = passing.train
            self._engines.setdefault(train.engine, []).append(passing)
            if train.number:
                seen = self._regulars.setdefault((train.number, train.day), {})
                seen[train.section or 1] = passing

        self.clauses = standing_clauses(knowledge.orders)
        self.sections: dict[RunKey, Sections] = {}
        self.specials: list[Trip] = []
        self._annulled: dict[RunKey, set[tuple[int, str]]] = {}
        self._trips: dict[tuple[str, int], Trip | None] = {}
        self._days: dict[tuple[str, int], list[tuple[int, Trip]]] = {}
        for clause in self.clauses:
            form = clause.form
            if isinstance(form, Special):
                self.specials.append(special_trip(railroad, form))
            elif isinstance(form, AnnulTrain):
                self._annul(form)
            elif isinstance(form, SectionForm):
                self._arrange_sections(form, clause.order)

    def _annul(self, form: AnnulTrain) -> None:
        schedule = self.railroad.schedule.get(form.train.number)
        if schedule:
            stations = Trip(schedule, form.day).leaving(form.start, form.end)
            annulled = self._annulled.setdefault((schedule.number, form.day), set())
            annulled.update((form.train.section, station) for station in stations)

    def _arrange_sections(self, form: SectionForm, order: Order) -> None:
        number = form.number if isinstance(form, RunAsSections) else form.train.number
        trip = self.trip_named(TrainRef(number=number), order)
        if trip:
            self.sections.setdefault((number, trip.day), Sections(trip)).apply(form)

    def trip_named(self, ref: TrainRef, order: Order) -> Trip | None:
        """The run that an order meant when it was issued. None for an extra without times."""
        if not ref.number:
            ours = (t for t in self.specials if t.special and t.special.engine == ref.engine)
            return next(ours, None)
        key = ref.number, order.issued_s
        if key not in self._trips:
            self._trips[key] = self._bind(ref.number, order.issued_s)
        return self._trips[key]

    def _bind(self, number: str, issued_s: int) -> Trip | None:
        schedule = self.railroad.schedule.get(number)
        if schedule is None:
            return None
        knowledge = self.knowledge
        if number == knowledge.train.number:
            return Trip(schedule, knowledge.train.day)
        span = knowledge.first_run_s, knowledge.last_run_s
        nearest = Trip(schedule, nearest_day(self.railroad, schedule, issued_s, span))
        # A run so late that tomorrow's is nearer is still the one meant, if our first register
        # showed that it had not come.
        earlier = Trip(schedule, nearest.day - 1)
        is_still_out = (
            nearest.starts_s > issued_s
            and self.exists(earlier)
            and earlier.calls_at(knowledge.origin)
            and knowledge.origin in self.passings_at
            and issued_s < self.dead_s(earlier, knowledge.origin)
            and (number, earlier.day) not in self._regulars
            and (number, earlier.day) not in self._annulled
            and (number, nearest.day) not in self._regulars
        )
        return earlier if is_still_out else nearest

    def exists(self, trip: Trip) -> bool:
        in_session = self.knowledge.first_run_s <= trip.starts_s < self.knowledge.last_run_s
        return bool(trip.special) or (
            in_session and runs_on(self.railroad, trip.schedule, trip.day)
        )

    def dead_s(self, trip: Trip, station: str) -> int:
        """When a train that has not reached a station has lost its rights."""
        return trip.due_s(station) + self.life_s

    def is_annulled(self, trip: Trip, section: int, leaving: str) -> bool:
        key = trip.schedule.number, trip.day
        annulled = self._annulled.get(key, ())
        if (0, leaving) in annulled or (section, leaving) in annulled:
            return True
        return key in self.sections and self.sections[key].is_annulled(section, leaving)

    def next_section(self, trip: Trip, leaving: str) -> int:
        """The first section still to come over the stretch from `leaving`. 0 if none is."""
        if trip.special:
            passing = self.extra_seen(TrainRef(engine=trip.special.engine), trip.heading, None)
            return 0 if passing and not passing.overtaken else 1
        key = trip.schedule.number, trip.day
        if key not in self._regulars and key not in self.sections and key not in self._annulled:
            return 1
        seen = self._regulars.get(key, {})
        gone = max((n for n, passing in seen.items() if not passing.overtaken), default=0)
        ordered = self.sections[key].last(leaving) if key in self.sections else 0
        last = max(ordered, gone + 1 if gone == 0 or seen[gone].signals else 0)
        for section in range(gone + 1, last + 1):
            if not self.is_annulled(trip, section, leaving):
                return section
        return 0

    def has_gone(self, trip: Trip, section: int) -> bool:
        seen = self._regulars.get((trip.schedule.number, trip.day), {})
        return any(n >= section and not passing.overtaken for n, passing in seen.items())

    def is_behind(self, ref: TrainRef, order: Order, heading: Heading) -> bool:
        """Whether we are known to have gone by the train."""
        trip = self.trip_named(ref, order)
        if ref.number and trip:
            seen = self._regulars.get((ref.number, trip.day), {})
            return any(p.overtaken for n, p in seen.items() if ref.section in (0, n))
        passing = self.extra_seen(ref, heading, order)
        return passing is not None and passing.overtaken

    def extra_seen(self, ref: TrainRef, heading: Heading, order: Order | None) -> Passing | None:
        """The latest word of an extra going that way, on the trip that an order speaks of."""
        found = None
        for passing in sorted(self._engines.get(ref.engine, ()), key=lambda seen: seen.time_s):
            train = passing.train
            is_that_way = train.heading is heading or train.direction == ref.direction
            if train.is_extra and (is_that_way or train.kind is TrainKind.WORK):
                found = passing
            elif order is None or passing.time_s <= order.issued_s:
                # The engine has been something else since, so that was an earlier trip.
                found = None
        return found

    def trips_at(self, station: str, from_s: int, until_s: int) -> Iterator[Trip]:
        """Specials, then in order of time the regular runs leaving there in the span."""
        for trip in self.specials:
            if trip.calls_at(station):
                yield trip
        for day in range(from_s // DAY_S, until_s // DAY_S + 1):
            if (station, day) not in self._days:
                self._days[station, day] = self._day_at(station, day)
            for leave_s, trip in self._days[station, day]:
                if leave_s > until_s:
                    return
                if leave_s >= from_s:
                    yield trip

    def _day_at(self, station: str, day: int) -> list[tuple[int, Trip]]:
        """The regular runs that may yet leave a station on one day, each after its time there."""
        first_s, last_s = self.knowledge.first_run_s, self.knowledge.last_run_s
        runs = self.card.runs_at(station, day * DAY_S, (day + 1) * DAY_S - 1)
        trips = [
            Trip(schedule, begun)
            for schedule, begun in runs
            if (schedule.number, begun) not in self._wholly_gone
        ]
        return [(t.leave_s(station), t) for t in trips if first_s <= t.starts_s < last_s]

    @cached_property
    def _wholly_gone(self) -> frozenset[RunKey]:
        return frozenset(
            key
            for key, seen in self._regulars.items()
            if not (key in self.sections or seen[max(seen)].signals or seen[max(seen)].overtaken)
        )

    @cached_property
    def passings_at(self) -> dict[str, list[Passing]]:
        """Trains ahead of us or gone, by where they were last seen, latest first."""
        latest = {passing.train: passing for passing in self.knowledge.passings}
        found: dict[str, list[Passing]] = {}
        for passing in sorted(latest.values(), key=lambda passing: -passing.time_s):
            if not passing.overtaken:
                found.setdefault(passing.station, []).append(passing)
        return found
