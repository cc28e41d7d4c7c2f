"""What a train runs as, and what gives it the main track."""

from itertools import pairwise

from msgspec import Struct
from msgspec.structs import replace

from orderboard.orders.forms import AnnulSection, RunExtra, Work, WorkRight
from orderboard.railroad.clock import NEVER_S
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.timetable import Identity
from orderboard.rights.card import Trip, is_ahead, is_within
from orderboard.rights.facts import Facts
from orderboard.rights.knowledge import WorkLimits


class Guise(Struct, frozen=True):
    identity: Identity
    trip: Trip | None = None
    """None for an extra."""
    lost_s: int = -NEVER_S
    """When it lost its schedule by being late, if that is why it is an extra."""


class Authority:
    def __init__(self, facts: Facts) -> None:
        self._facts = facts
        self._called = called = facts.knowledge.train
        railroad = facts.railroad
        schedule = railroad.schedule.get(called.number)
        self._called_trip = Trip(schedule, called.day) if schedule else None
        self._specials = [
            trip for trip in facts.specials if trip.special and trip.special.engine == called.engine
        ]
        self._guises: dict[str, tuple[Guise, list[Guise]]] = {}
        self.running_orders: list[RunExtra] = []
        self.work_limits: list[WorkLimits] = []
        self._struck_off: list[AnnulSection] = []
        for clause in facts.clauses:
            form = clause.form
            if getattr(form, "engine", None) != called.engine:
                continue
            if isinstance(form, RunExtra):
                self.running_orders.append(form)
            elif isinstance(form, AnnulSection):
                self._struck_off.append(form)
            elif isinstance(form, Work | WorkRight):
                limits = WorkLimits(
                    stations=railroad.route(*form.between),
                    from_s=-NEVER_S if form.from_s is None else form.from_s,
                    until_s=NEVER_S if form.until_s is None else form.until_s,
                    protecting=isinstance(form, Work) and form.protecting,
                    exclusive=isinstance(form, WorkRight),
                )
                self.work_limits.append(limits)

    def guise(self, station: str, time_s: int) -> Guise:
        """As it leaves a station, or as it arrived if it can go no further."""
        if station not in self._guises:
            self._guises[station] = self._guises_at(station)
        in_time, too_late = self._guises[station]
        for guise in too_late:
            if time_s >= guise.lost_s:
                return guise
        return in_time

    def _guises_at(self, station: str) -> tuple[Guise, list[Guise]]:
        """What it runs as there, and the extras that it may become by being late."""
        extra = replace(self._called, number="", day=0, section=0)
        starts = self._starts_as_extra(station)
        scheduled = self._on_schedule(station)
        if scheduled is None:
            arrived = None if starts else self._as_arrived(station)
            return arrived or Guise(extra if starts else self._called, None), []
        assert scheduled.trip
        trip = scheduled.trip
        # Reckoned where the running order starts, so that running fast regains nothing.
        leaves_s = [trip.leave_s(start if trip.calls_at(start) else station) for start in starts]
        return scheduled, [Guise(extra, None, leave_s + self._facts.life_s) for leave_s in leaves_s]

    def _starts_as_extra(self, station: str) -> list[str]:
        """Where each running or work order that takes in the station begins."""
        railroad, heading = self._facts.railroad, self._called.heading
        starts = [
            order.start or station
            for order in self.running_orders
            if is_within(railroad, heading, order.start, self.exempt_to(order.end), station)
        ]
        # A schedule that was lost on the way here stays lost under the next order.
        starts += [
            order.start
            for order in (self.running_orders if starts else ())
            if order.start and is_ahead(railroad, heading, order.start, station)
        ]
        return starts + [station for limits in self.work_limits if station in limits.stations]

    def exempt_to(self, station: str) -> str:
        """How far its trip goes on from a station under signals, or on a subdivision."""
        railroad, known = self._facts.railroad, self._facts.knowledge
        if not railroad.signalling.guarded:
            return station
        for here, beyond in pairwise(railroad.route(known.origin, known.destination)):
            if here == station and railroad.signalling.is_exempt(here, beyond):
                station = beyond
        return station

    def _on_schedule(self, station: str) -> Guise | None:
        """The schedule on which it may leave a station, however late it is."""
        called, facts = self._called, self._facts
        for trip in self._specials:
            if trip.calls_at(station) and station != trip.schedule.stops[-1].station:
                is_passenger = trip.schedule.kind is TrainKind.PASSENGER
                kind = TrainKind.PASSENGER if is_passenger else called.kind
                return Guise(replace(called, number="", day=0, section=0, kind=kind), trip)
        for (number, day), sections in facts.sections.items():
            section = sections.section_of(called.engine, station)
            if section and not facts.is_annulled(sections.trip, section, station):
                shown = section if sections.last(station) > 1 else 0
                return Guise(replace(called, number=number, day=day, section=shown), sections.trip)
        return self._as_called(station)

    def _as_called(self, station: str) -> Guise | None:
        called, trip = self._called, self._called_trip
        if trip is None or not trip.calls_at(station) or station == trip.schedule.stops[-1].station:
            return None
        if self._facts.is_annulled(trip, called.section or 1, station):
            return None
        if any(station in trip.leaving(form.start) for form in self._struck_off):
            return None
        sections = self._facts.sections.get((called.number, called.day))
        if sections is None:
            return Guise(called, trip)
        if called.section > 1:
            return None if called.engine in sections.engines else Guise(called, trip)
        return Guise(replace(called, section=int(sections.last(station) > 1)), trip)

    def _as_arrived(self, station: str) -> Guise | None:
        trips = [*self._specials, *(sections.trip for sections in self._facts.sections.values())]
        for trip in [*trips, self._called_trip]:
            if trip and trip.calls_at(station):
                guise = self._on_schedule(trip.before(station))
                if guise and guise.trip and guise.trip.calls_at(station):
                    return guise
        return None

    def has_schedule(self, guise: Guise, start: str, end: str) -> bool:
        trip = guise.trip
        if trip is None or not trip.calls_at(end) or self._on_schedule(start) is None:
            return False
        return self._facts.railroad.heading(start, end) is trip.heading

    def running_order(self, start: str, end: str) -> RunExtra | None:
        """The order to run extra that covers a move between neighbouring stations."""
        railroad = self._facts.railroad
        heading = railroad.heading(start, end)
        if heading is not self._called.heading and not self.work_limits:
            return None
        for order in self.running_orders:
            route = railroad.route(order.start or start, order.end)
            if start in route and end in route and railroad.heading(route[0], route[-1]) is heading:
                return order
        return None

    def working(self, start: str, end: str) -> list[WorkLimits]:
        return [w for w in self.work_limits if start in w.stations and end in w.stations]
