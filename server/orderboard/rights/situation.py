"""A train's orders as they bear on it while it runs as one thing."""

from typing import TypeVar

from msgspec import Struct

from orderboard.orders.forms import (
    Form,
    KeepClear,
    Meet,
    Order,
    Pass,
    RightOfTrack,
    RunAhead,
    RunLate,
    TrainRef,
    Wait,
    WaitAll,
    WorkProtects,
    trains_named,
)
from orderboard.railroad.clock import MINUTE_S, NEVER_S
from orderboard.railroad.line import Heading
from orderboard.rights.authority import Authority, Guise
from orderboard.rights.card import Trip, is_ahead
from orderboard.rights.clip import Clause
from orderboard.rights.facts import Facts
from orderboard.rights.rank import EXTRA_CLASS

FormT = TypeVar("FormT", bound=Form)


class Dealing(Struct, frozen=True):
    """An order between us and one other train."""

    order: Order
    form: Meet | Pass | RunAhead | RightOfTrack | KeepClear | WorkProtects
    other: TrainRef
    other_trip: Trip | None
    named_first: bool
    """We are the train that the order is put in terms of."""
    excepted: tuple[int, ...]
    """The other's sections for which it has been superseded."""

    def is_about(self, trip: Trip, section: int) -> bool:
        return (
            self.other_trip is not None
            and self.other_trip.schedule is trip.schedule
            and self.other_trip.day == trip.day
            and self.other.section in (0, section)
            and section not in self.excepted
        )


class Situation:
    def __init__(self, facts: Facts, authority: Authority, guise: Guise) -> None:
        self.facts = facts
        self.authority = authority
        self.railroad = facts.railroad
        self.book = facts.book
        self.guise = guise
        self.identity = guise.identity
        self.trip = guise.trip
        self.heading = guise.identity.heading
        self.train_class = guise.trip.schedule.train_class if guise.trip else EXTRA_CLASS
        self.clauses = [clause for clause in facts.clauses if self._survives(clause.order)]
        self.dealings = [found for clause in self.clauses if (found := self._dealing(clause))]
        self._by_type: dict[type, list[Clause]] = {}
        for clause in self.clauses:
            self._by_type.setdefault(type(clause.form), []).append(clause)

    def _survives(self, order: Order) -> bool:
        """Orders die with a schedule, but for those already meant for the extra it becomes."""
        return order.issued_s >= self.guise.lost_s or any(
            map(self.is_us, trains_named(order.forms))
        )

    def _dealing(self, clause: Clause) -> Dealing | None:
        form = clause.form
        if isinstance(form, KeepClear | WorkProtects):
            first = TrainRef(engine=form.engine)
        elif isinstance(form, Meet | Pass | RunAhead | RightOfTrack):
            first = form.train
        else:
            return None
        named_first = self.is_us(first)
        if not (named_first or self.is_us(form.other)) or any(map(self.is_us, clause.excepted)):
            return None
        other = form.other if named_first else first
        excepted = tuple(ref.section for ref in clause.excepted if ref.number == other.number)
        other_trip = self.facts.trip_named(other, clause.order)
        return Dealing(clause.order, form, other, other_trip, named_first, excepted)

    def held(self, form_type: type[FormT]) -> list[tuple[Order, FormT]]:
        clauses = self._by_type.get(form_type, ())
        return [(c.order, c.form) for c in clauses if isinstance(c.form, form_type)]

    def is_us(self, ref: TrainRef) -> bool:
        if ref.number:
            return ref.names(self.identity)
        if ref.engine != self.identity.engine:
            return False
        if ref.direction in ("", self.identity.direction) or self.authority.work_limits:
            return True
        return any(s.direction_name(self.heading) == ref.direction for s in self.railroad.stretches)

    def is_own(self, trip: Trip) -> bool:
        if trip.special:
            return trip.special.engine == self.identity.engine
        called = self.facts.knowledge.train
        key = trip.schedule.number, trip.day
        is_spent = key == (called.number, called.day) and self.trip is None and not called.section
        return key == (self.identity.number, self.identity.day) or (
            is_spent and key not in self.facts.sections
        )

    def names(self, ref: TrainRef, order: Order, trip: Trip, section: int) -> bool:
        if ref.number != trip.schedule.number or ref.section not in (0, section):
            return False
        named = self.facts.trip_named(ref, order)
        return named is not None and named.schedule is trip.schedule and named.day == trip.day

    def is_bound(self, direction: str, heading: Heading, station: str) -> bool:
        """Whether a compass word describes a heading at a station."""
        beside = (n for way in Heading for n in self.railroad.neighbours(station, way))
        stretches = (self.railroad.stretch(station, neighbour) for neighbour in beside)
        return any(stretch.direction_name(heading) == direction for stretch in stretches)

    def expected_until_s(
        self,
        ref: TrainRef,
        order: Order,
        station: str,
        heading: Heading,
        excepted: tuple[int, ...] = (),
    ) -> int:
        """Until when a train so headed may still come to a station. In the past once it has."""
        trip = self.facts.trip_named(ref, order)
        if trip is None:
            passing = self.facts.extra_seen(ref, heading, order)
            return -NEVER_S if passing and not passing.overtaken else NEVER_S
        station = station if trip.calls_at(station) else trip.schedule.stops[-1].station
        leaving = trip.before(station)
        facts = self.facts
        if ref.section:
            # The order says that this section exists, whatever signals the one before it showed.
            is_annulled = facts.is_annulled(trip, ref.section, leaving)
            is_done = is_annulled or facts.has_gone(trip, ref.section)
        else:
            is_done = facts.next_section(trip, leaving) in (0, *excepted)
        return -NEVER_S if is_done or not facts.exists(trip) else facts.dead_s(trip, station)

    def awaits_until_s(self, dealing: Dealing, station: str) -> int:
        is_same_way = isinstance(dealing.form, Pass | RunAhead)
        heading = self.heading if is_same_way else self.heading.opposite
        # A work extra has no direction of its own to tell the other's by.
        headings = tuple(Heading) if self.authority.work_limits else (heading,)
        return min(
            self.expected_until_s(dealing.other, dealing.order, station, way, dealing.excepted)
            for way in headings
        )

    def is_done_with_single_track(self, station: str) -> bool:
        """From there to the end of our trip, no opposing train can be in our way."""
        return self.railroad.is_double(station, self.facts.knowledge.destination)

    def has_reached(self, heading: Heading, station: str, point: str) -> bool:
        """Whether a train so headed is, at `station`, at a point or beyond it."""
        return station == point or is_ahead(self.railroad, heading, point, station)

    def late_times(self, trip: Trip, section: int, station: str) -> tuple[int, int]:
        """A train's arriving and leaving times, as run-late orders have moved them."""
        due_s, leave_s = trip.due_s(station), trip.leave_s(station)
        arrives_late_s = leaves_late_s = 0
        for order, form in self.held(RunLate):
            if self.names(form.train, order, trip, section):
                limits = trip.leaving(form.start, form.end)
                if station in limits:
                    leaves_late_s = max(leaves_late_s, form.minutes * MINUTE_S)
                if trip.before(station) in limits:
                    arrives_late_s = max(arrives_late_s, form.minutes * MINUTE_S)
        if trip.schedule.stop_at[station].arrive_s is None:
            arrives_late_s = max(arrives_late_s, leaves_late_s)
        return due_s + arrives_late_s, max(leave_s + leaves_late_s, due_s + arrives_late_s)

    def times_of(self, trip: Trip, section: int, station: str) -> tuple[int, int]:
        """The earliest that another train can arrive and leave, by the card and our orders."""
        due_s, leave_s = self.late_times(trip, section, station)
        waits = [
            (form.at, form.until_s)
            for order, form in self.held(Wait)
            if self.names(form.train, order, trip, section) and self.may_count_on(form)
        ]
        waits += [
            (form.at, form.until_s)
            for _, form in self.held(WaitAll)
            if form.other and self.is_us(form.other)
            if self.is_bound(form.direction, trip.heading, form.at)
        ]
        for at, until_s in waits:
            if trip.calls_at(at) and self.has_reached(trip.heading, station, at):
                leave_s = max(leave_s, until_s)
                due_s = due_s if station == at else max(due_s, until_s)
        return due_s, leave_s

    def may_count_on(self, wait: Wait) -> bool:
        """A wait for some other train may end early, so its time is not ours to use."""
        return wait.other is None or self.is_us(wait.other)

    def extra_time_s(self, ref: TrainRef, heading: Heading, station: str) -> int | None:
        """The time before which orders keep an extra from passing a station, if any do."""
        return max(
            (
                form.until_s
                for _, form in self.held(Wait)
                if not form.train.number and form.train.engine == ref.engine
                if self.may_count_on(form) and self.has_reached(heading, station, form.at)
            ),
            default=None,
        )

    def waits(self, station: str) -> list[tuple[int, Order, Wait | WaitAll]]:
        """Each order that keeps us from leaving a station, with the time at which it lets go."""
        found: list[tuple[int, Order, Wait | WaitAll]] = []
        margins = self.book.margins
        for order, form in self.held(Wait):
            if self.is_us(form.train) and self.has_reached(self.heading, station, form.at):
                until_s = form.until_s
                if form.other:
                    until_s += margins.watches_min * MINUTE_S * margins.watches_after_wait_order
                    coming = self.heading.opposite
                    until_s = min(
                        until_s, self.expected_until_s(form.other, order, form.at, coming)
                    )
                found.append((until_s, order, form))
        for order, every in self.held(WaitAll):
            is_excepted = every.other is not None and self.is_us(every.other)
            is_ours = not is_excepted and self.is_bound(every.direction, self.heading, every.at)
            if is_ours and self.has_reached(self.heading, station, every.at):
                found.append((every.until_s, order, every))
        return found
