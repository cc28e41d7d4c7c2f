"""A "may I go?" put in words, as a rules examiner would put it."""

import math

from msgspec import Struct
from msgspec.structs import replace

from orderboard.orders import OrderError, parse_order, parse_station, parse_train, trains_named
from orderboard.orders.binding import nearest_day, runs_on
from orderboard.orders.forms import (
    AnnulSection,
    CarrySignals,
    Order,
    RunAsSections,
    RunExtra,
    TrainRef,
)
from orderboard.railroad.clock import DAY_S, HOUR_S, MINUTE_S, date_at, read_time
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.errors import BadInput
from orderboard.railroad.line import FPS_PER_MPH, Heading
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Rulebook, Topic
from orderboard.railroad.timetable import Identity, Schedule
from orderboard.rights.card import Trip, card_of
from orderboard.rights.knowledge import Answer, Knowledge, Passing, Timing
from orderboard.rights.rights import Rights

_LONG_AGO_S = HOUR_S
"""How long since a train went by, when all we are told is that it did."""


class Question(Struct, frozen=True, kw_only=True):
    """Everything as a person typed it. The day is the map's date."""

    train: str
    at: str
    time: str
    run_minutes: float | None = None
    orders: tuple[str, ...] = ()
    overdue: tuple[str, ...] = ()
    met: tuple[str, ...] = ()
    signals: tuple[str, ...] = ()


def examine(railroad: Railroad, book: Rulebook, question: Question) -> Answer:
    """May the train leave now for the next station?"""
    return _Examination(railroad, book, question).answer()


class _Examination:
    def __init__(self, railroad: Railroad, book: Rulebook, question: Question) -> None:
        self._railroad, self._book, self._question = railroad, book, question
        try:
            self._station = parse_station(question.at, railroad, book)
        except OrderError as error:
            raise BadInput(f"--at: {error}") from None
        self._now_s = _time_s(question.time)
        self._overdue = [self._ref("--overdue", text) for text in question.overdue]
        typed = [self._order(n, text) for n, text in enumerate(question.orders, 1)]
        self._issued_s = self._when_issued(typed)
        self._orders = tuple(replace(order, issued_s=self._issued_s) for order in typed)
        self._train = self._own_identity(self._ref("--train", question.train))

    def _ref(self, option: str, text: str) -> TrainRef:
        try:
            return parse_train(text, self._railroad, self._book)
        except OrderError as error:
            raise BadInput(f"{option}: {error}") from None

    def _order(self, number: int, text: str) -> Order:
        try:
            forms = parse_order(text, self._railroad, self._book, self._now_s)
        except OrderError as error:
            raise BadInput(f"--order {number}: {error}") from None
        return Order(number=number, issued_s=self._now_s, text=text, forms=forms)

    def _when_issued(self, orders: list[Order]) -> int:
        """Now, or early enough to be about an overdue train and not tomorrow's."""
        named = {ref.number for ref in trains_named(f for order in orders for f in order.forms)}
        trips = (
            Trip(self._railroad.schedule[ref.number], self._last_day_due(ref))
            for ref in self._overdue
            if ref.number and ref.number in named
        )
        return min([self._now_s, *(trip.ends_s + 6 * HOUR_S for trip in trips)])

    def _own_identity(self, ref: TrainRef) -> Identity:
        if not ref.number:
            return self._extra(ref, self._extra_heading(ref, None))
        schedule = self._railroad.schedule[ref.number]
        if self._station not in schedule.stop_at:
            raise BadInput(f"--at: {ref.name} does not run through {self._station}.")
        # The run with its time here on the map's date, unless a midnight lies between.
        days_out, time_s = divmod(schedule.stop_at[self._station].leave_s, DAY_S)
        late_s = self._now_s - time_s
        day = -days_out - (late_s < -12 * HOUR_S) + (late_s > 18 * HOUR_S)
        return replace(self._regular(schedule, day, ref.section), engine=self._engine_of(ref))

    def _engine_of(self, ref: TrainRef) -> str:
        """The engine that the orders give a section, if they give it one."""
        for form in (form for order in self._orders for form in order.forms):
            if isinstance(form, RunAsSections) and form.number == ref.number:
                return dict(enumerate(form.engines, 1)).get(ref.section or 1, "")
            is_next = (
                isinstance(form, CarrySignals) and (form.train.section or 1) + 1 == ref.section
            )
            if isinstance(form, CarrySignals) and is_next and form.train.number == ref.number:
                return form.engine
            if isinstance(form, AnnulSection) and form.train == ref:
                return form.engine
        return ""

    def _regular(self, schedule: Schedule, day: int, section: int) -> Identity:
        ends = schedule.stops[0].station, schedule.stops[-1].station
        return Identity(
            engine="",
            heading=schedule.heading,
            direction=self._railroad.direction_name(*ends),
            kind=schedule.kind,
            number=schedule.number,
            day=day,
            section=section,
        )

    def _extra(self, ref: TrainRef, heading: Heading) -> Identity:
        direction = ref.direction or self._railroad.stretches[0].direction_name(heading)
        return Identity(
            engine=ref.engine, heading=heading, direction=direction, kind=TrainKind.FREIGHT
        )

    def _extra_heading(self, ref: TrainRef, otherwise: Heading | None) -> Heading:
        railroad = self._railroad
        beside = [s for s in railroad.stretches if self._station in (s.upper, s.lower)]
        for stretch in (*beside, *railroad.stretches):
            for heading in Heading:
                if stretch.direction_name(heading) == ref.direction:
                    return heading
        for form in (form for order in self._orders for form in order.forms):
            if isinstance(form, RunExtra) and form.engine == ref.engine:
                return railroad.heading(form.start or self._station, form.end)
        for heading in Heading if otherwise is None else ():
            trial = Rights(railroad, self._book, self._knowledge(self._extra(ref, heading), ()))
            if trial.limit(self._station, self._now_s):
                return heading
        return Heading.DOWN if otherwise is None else otherwise

    def _knowledge(self, train: Identity, passings: tuple[Passing, ...]) -> Knowledge:
        return Knowledge(
            train=train,
            origin=self._station,
            destination=self._station,
            orders=self._orders,
            passings=passings,
        )

    def answer(self) -> Answer:
        railroad, train = self._railroad, self._train
        schedule = railroad.schedule.get(train.number)
        if schedule and not runs_on(railroad, schedule, train.day):
            weekday = f"{date_at(railroad.date, train.day * DAY_S):%A}"
            rule = self._book.number(Topic.EXTRA_NEEDS_ORDER)
            return Answer(
                may_leave=False, rule=rule, why=f"{train.name} does not run on {weekday}."
            )
        rights = Rights(railroad, self._book, self._knowledge(train, self._passings()))
        route = rights.route_ahead(self._station, self._now_s)
        beyond = route[1:2] or self._way_on(schedule)
        if not beyond:
            why = f"{self._station} is the end of the line for {train.name}."
            return Answer(may_leave=False, rule=self._book.number(Topic.EXTRA_NEEDS_ORDER), why=why)
        arrive_s = self._now_s + self._run_s(rights, beyond[0])
        return rights.may_run([Timing(self._station, self._now_s), Timing(beyond[0], arrive_s)])

    def _way_on(self, schedule: Schedule | None) -> tuple[str, ...]:
        ways = self._railroad.neighbours(self._station, self._train.heading)
        return tuple(way for way in ways if schedule and way in schedule.stop_at) or ways

    def _run_s(self, rights: Rights, beyond: str) -> int:
        minutes, station = self._question.run_minutes, self._station
        if minutes is not None:
            if not 0 < minutes <= 24 * 60:
                raise BadInput(f"--run-minutes is {minutes:g}. Give more than 0, up to 1440.")
            return round(minutes * MINUTE_S)
        trip = rights.situation(station, self._now_s).trip
        if trip and trip.calls_at(station) and trip.calls_at(beyond):
            return trip.due_s(beyond) - trip.leave_s(station)
        places = self._railroad.station
        distance_ft = abs(places[beyond].x_ft - places[station].x_ft)
        return math.ceil(
            round(distance_ft / self._book.speeds.of(self._train.kind) / FPS_PER_MPH, 3)
        )

    def _passings(self) -> tuple[Passing, ...]:
        question = self._question
        met = [self._ref("--met", text) for text in question.met]
        signals = [self._ref("--signals", text) for text in question.signals]
        overdue = self._overdue
        named = trains_named(form for order in self._orders for form in order.forms)

        missing = {(ref.number, self._last_day_due(ref)): ref for ref in overdue if ref.number}
        still_out = {(ref.number, self._day_meant(ref, missing)) for ref in named if ref.number}
        found = []
        for trip in self._due_before_now():
            key = trip.schedule.number, trip.day
            if key not in missing and key not in still_out:
                found.append(self._gone(trip, 0, signals=False))
            elif key not in missing:
                first_named = min(ref.section for ref in named if ref.number == key[0])
                if first_named > 1:
                    found.append(self._gone(trip, first_named - 1, signals=True))
        # An overdue second section, like our being one, says that those before it have gone.
        own = TrainRef(number=self._train.number, section=self._train.section)
        for (number, day), ref in [*missing.items(), ((own.number, self._train.day), own)]:
            if ref.section > 1 and not (ref is own and (number, day) in missing):
                trip = Trip(self._railroad.schedule[number], day)
                found.append(self._gone(trip, ref.section - 1, signals=True))
        found += [self._behind(ref, missing) for ref in named if self._is_going_our_way(ref)]
        found += [self._told(ref, missing, signals=False) for ref in met]
        found += [self._told(ref, missing, signals=True) for ref in signals]
        return (*found, *self._sections_ahead(missing))

    def _sections_ahead(self, missing: dict[tuple[str, int], TrainRef]) -> list[Passing]:
        """An engine that orders make a section finds those before it gone once they are due."""
        if self._train.number:
            return []
        rights = Rights(self._railroad, self._book, self._knowledge(self._train, ()))
        situation = rights.situation(self._station, self._now_s)
        identity, trip = situation.identity, situation.trip
        if trip is None or identity.section < 2 or (identity.number, identity.day) in missing:
            return []
        return [self._gone(trip, identity.section - 1, signals=True)]

    def _due_before_now(self) -> list[Trip]:
        railroad, card, now_s = self._railroad, card_of(self._railroad), self._now_s
        runs = card.runs_at(self._station, now_s - 2 * DAY_S, now_s + card.longest_leg_s)
        trips = (Trip(schedule, day) for schedule, day in runs)
        own = railroad.schedule.get(self._train.number), self._train.day
        return [t for t in trips if t.due_s(self._station) < now_s and (t.schedule, t.day) != own]

    def _last_day_due(self, ref: TrainRef) -> int:
        """The run that has most lately fallen due here, or that is about to."""
        schedule = self._railroad.schedule[ref.number]
        stop = schedule.stop_at.get(self._station, schedule.stops[-1])
        return (self._now_s + 3 * HOUR_S - stop.due_s) // DAY_S

    def _day_meant(self, ref: TrainRef, missing: dict[tuple[str, int], TrainRef]) -> int:
        schedule = self._railroad.schedule[ref.number]
        overdue = (day for number, day in missing if number == ref.number)
        return next(overdue, nearest_day(self._railroad, schedule, self._issued_s))

    def _gone(self, trip: Trip, section: int, signals: bool) -> Passing:
        has_left = trip.calls_at(self._station) and trip.leave_s(self._station) <= self._now_s
        has_left = has_left and not self._is_passed_here(trip)
        time_s = trip.leave_s(self._station) if has_left else self._now_s - _LONG_AGO_S
        train = self._regular(trip.schedule, trip.day, section)
        return Passing(train=train, station=self._station, time_s=time_s, signals=signals)

    def _is_passed_here(self, trip: Trip) -> bool:
        """Where the card gives two trains one time, the inferior is in the siding, not ahead."""
        own = self._railroad.schedule.get(self._train.number)
        if own is None or own.train_class >= trip.schedule.train_class:
            return False
        return Trip(own, self._train.day).leave_s(self._station) == trip.leave_s(self._station)

    def _told(
        self, ref: TrainRef, missing: dict[tuple[str, int], TrainRef], signals: bool
    ) -> Passing:
        if ref.number:
            trip = Trip(self._railroad.schedule[ref.number], self._day_meant(ref, missing))
            return self._gone(trip, ref.section, signals)
        train = self._extra(ref, self._extra_heading(ref, self._train.heading.opposite))
        return Passing(train=train, station=self._station, time_s=self._now_s - _LONG_AGO_S)

    def _is_going_our_way(self, ref: TrainRef) -> bool:
        train = self._train
        if ref.number:
            heading = self._railroad.schedule[ref.number].heading
            return heading is train.heading and ref.number != train.number
        is_us = ref.engine == train.engine
        return not is_us and self._extra_heading(ref, train.heading.opposite) is train.heading

    def _behind(self, ref: TrainRef, missing: dict[tuple[str, int], TrainRef]) -> Passing:
        """A train that is going our way and has not gone is behind us."""
        return replace(self._told(ref, missing, signals=False), overtaken=True)


def _time_s(text: str) -> int:
    try:
        time_s, settled = read_time(text)
    except BadInput as error:
        raise BadInput(f"--time: {error}") from None
    if not settled and not (text.strip().startswith("0") or text.strip().isdigit()):
        raise BadInput(f"--time: say whether {text} is am or pm.")
    return time_s
