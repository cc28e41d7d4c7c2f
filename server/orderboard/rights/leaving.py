"""Each thing that can forbid a move to the next station, one rule at a time."""

from collections.abc import Iterator

from orderboard.orders.forms import (
    Hold,
    KeepClear,
    MayGo,
    Meet,
    Order,
    Pass,
    RunAhead,
    RunExtra,
    Wait,
    WorkRight,
)
from orderboard.railroad.clock import MINUTE_S, NEVER_S, clock_text
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.rulebook import Topic
from orderboard.rights.card import Trip
from orderboard.rights.current import track_taken
from orderboard.rights.knowledge import Answer
from orderboard.rights.precedence import (
    Duty,
    Outranked,
    Place,
    gives_away,
    in_limits,
    precedence,
    rear_time_s,
    right_passes_s,
)
from orderboard.rights.situation import Dealing, Situation


class Move:
    """From one station to its neighbour. Each check yields its refusals."""

    def __init__(self, situation: Situation, start: str, end: str, leave_s: int, arrive_s: int):
        railroad = situation.railroad
        self._situation = situation
        self._facts = situation.facts
        self._margins = situation.book.margins
        self._start, self._end = start, end
        self._leave_s, self._arrive_s = leave_s, arrive_s
        self._heading = railroad.heading(start, end)
        stretch = railroad.stretch(start, end)
        self._place = Place(start, end, self._heading, stretch, leave_s, stretch.double)
        self.territory = railroad.signalling.territory(start, end)
        self.is_exempt = railroad.signalling.is_exempt(start, end)

    def _no(self, topic: Topic, why: str, against: str = "", retry_s: int = NEVER_S) -> Answer:
        rule = self._situation.book.number(topic)
        return Answer(may_leave=False, why=why, rule=rule, against=against, retry_s=retry_s)

    def refusals(self, is_first: bool) -> Iterator[Answer]:
        """Gravest first. Under signals or on a subdivision, only orders and the clock count."""
        if not self.is_exempt:
            yield from self.without_authority()
        yield from self.held_by_order()
        yield from self.too_early()
        if not self.is_exempt:
            yield from self.against_superior_trains()
            yield from self.ahead_of_own_section() if is_first else ()
        if self.territory is None:
            yield from self.too_close()

    def without_authority(self) -> Iterator[Answer]:
        situation, start, end = self._situation, self._start, self._end
        authority, trip, name = situation.authority, situation.trip, situation.identity.name
        if trip and authority.has_schedule(situation.guise, start, end):
            if self._leave_s >= trip.leave_s(start) + self._facts.life_s:
                yield self._no(
                    Topic.RIGHTS_LOST,
                    f"{name} is so late that it has lost its rights. It needs a running order.",
                )
            elif self._arrive_s >= self._facts.dead_s(trip, end):
                yield self._no(
                    Topic.RIGHTS_LOST,
                    f"{name} would lose its rights short of {end}. It needs a running order.",
                )
        elif order := authority.running_order(start, end):
            yield from self._before_arrival(order)
        elif hours := authority.working(start, end):
            if not any(w.from_s <= self._leave_s and self._arrive_s <= w.until_s for w in hours):
                begins_s = min(
                    (w.from_s for w in hours if w.from_s > self._leave_s), default=NEVER_S
                )
                why = f"The move to {end} would be outside the hours in your work order."
                yield self._no(Topic.WORK_ORDER, why, retry_s=begins_s)
        elif self._is_annulled():
            why = f"{name} is annulled from {start}. It needs a running order to go on."
            yield self._no(Topic.ANNUL_TRAIN, why)
        else:
            why = f"{name} has no schedule or running order from {start} to {end}."
            yield self._no(Topic.EXTRA_NEEDS_ORDER, why)

    def _is_annulled(self) -> bool:
        identity = self._situation.identity
        schedule = self._situation.railroad.schedule.get(identity.number)
        return schedule is not None and self._facts.is_annulled(
            Trip(schedule, identity.day), identity.section or 1, self._start
        )

    def _before_arrival(self, running: RunExtra) -> Iterator[Answer]:
        situation, after = self._situation, running.after
        for order, form in situation.held(RunExtra):
            if form is running and after:
                until_s = situation.expected_until_s(
                    after, order, self._start, self._heading.opposite
                )
                if until_s > self._leave_s:
                    why = f"Order No. {order.number} lets you run only after {after.name} arrives."
                    yield self._no(Topic.EXTRA_ORDER, why, after.name, until_s)

    def held_by_order(self) -> Iterator[Answer]:
        for order in holds(self._situation, self._start):
            why = f"Order No. {order.number} holds you until the dispatcher says you may go."
            yield self._no(Topic.HOLD_ORDER, why)
        for dealing in self._situation.dealings:
            yield from self._held_for(dealing)
        for order, form in self._situation.held(WorkRight):
            is_begun = form.from_s is None or self._arrive_s > form.from_s
            until_s = NEVER_S if form.until_s is None else form.until_s
            is_ours = form.engine == self._situation.identity.engine
            if self._enters(form.between) and is_begun and self._leave_s < until_s and not is_ours:
                name = f"Work Extra {form.engine}"
                why = f"Order No. {order.number} gives {name} the track ahead over all trains."
                yield self._no(Topic.RIGHT_ORDER, why, name, until_s)

    def _enters(self, between: tuple[str, str]) -> bool:
        limits = self._situation.railroad.route(*between)
        return self._start in limits and self._end in limits

    def _held_for(self, dealing: Dealing) -> Iterator[Answer]:
        situation, form, name = self._situation, dealing.form, dealing.other.name
        says = f"Order No. {dealing.order.number}"
        if isinstance(form, Meet) and situation.is_done_with_single_track(self._start):
            return
        if self._place.double and (taken := track_taken(situation, dealing)):
            until_s = situation.awaits_until_s(dealing, self._start)
            if self._start in taken and self._end in taken and until_s > self._leave_s:
                why = f"{says} brings {name} against you on your own main track. Wait for it."
                yield self._no(Topic.RIGHT_ORDER, why, name, until_s)
        elif isinstance(form, Meet) or (isinstance(form, Pass) and not dealing.named_first):
            until_s = situation.awaits_until_s(dealing, form.at)
            if until_s > self._leave_s and situation.has_reached(
                self._heading, self._start, form.at
            ):
                topic = Topic.MEET_ORDER if isinstance(form, Meet) else Topic.PASS_ORDER
                act = f"you meet {name}" if isinstance(form, Meet) else f"{name} pass you"
                yield self._no(topic, f"{says} has {act} at {form.at}. Wait for it.", name, until_s)
        elif isinstance(form, RunAhead) and not dealing.named_first:
            is_behind = self._facts.is_behind(dealing.other, dealing.order, self._heading)
            until_s = situation.awaits_until_s(dealing, self._start)
            is_due = is_behind and until_s > self._leave_s
            if is_due and in_limits(situation, form, self._heading, self._place):
                why = f"{says} has {name} run ahead of you. Let it go first."
                yield self._no(Topic.PASS_ORDER, why, name, until_s)
        elif isinstance(form, KeepClear) and self._enters(form.between):
            yield from self._keeping_clear(dealing, form)
        elif dealing.other_trip is None and gives_away(situation, dealing, self._place):
            time_s = situation.extra_time_s(dealing.other, self._heading.opposite, self._end)
            margin_s = self._margins.superior_class_min * MINUTE_S or 1
            can_clear = time_s is not None and self._arrive_s <= time_s - margin_s
            if situation.awaits_until_s(dealing, self._start) > self._leave_s and not can_clear:
                why = f"{says} gives {name} the track to {self._end} over you. Wait for it."
                yield self._no(Topic.RIGHT_ORDER, why, name)

    def _keeping_clear(self, dealing: Dealing, form: KeepClear) -> Iterator[Answer]:
        name, after = dealing.other.name, clock_text(form.after_s)
        if not dealing.named_first and self._leave_s < form.after_s:
            why = f"Work train {form.engine} may be on the main track ahead until {after}."
            yield self._no(Topic.WORK_ORDER, why, name, form.after_s)
        elif dealing.named_first and self._arrive_s > form.after_s:
            until_s = self._situation.awaits_until_s(dealing, self._start)
            if until_s > self._leave_s:
                why = f"You must be off the main track from {after} until {name} has gone by."
                yield self._no(Topic.WORK_ORDER, why, name, until_s)

    def too_early(self) -> Iterator[Answer]:
        """Refusals that only the clock will lift, each at its `retry_s`."""
        situation, start, trip = self._situation, self._start, self._situation.trip
        if trip and trip.calls_at(start):
            _, leave_s = situation.late_times(trip, situation.identity.section or 1, start)
            if self._leave_s < leave_s:
                by_order = self._leave_s >= trip.leave_s(start)
                topic = Topic.TIME_ORDER if by_order else Topic.AHEAD_OF_TIME
                late = ", running late by order," if leave_s > trip.leave_s(start) else ""
                why = f"Your time to leave {start}{late} is {clock_text(leave_s)}."
                yield self._no(topic, why, retry_s=leave_s)
            if not self.is_exempt:
                yield from self._for_watches(trip, leave_s + self._margins.watches_min * MINUTE_S)
        for until_s, order, form in situation.waits(start):
            if self._leave_s < until_s:
                name = form.other.name if isinstance(form, Wait) and form.other else ""
                unless = f", unless {name} arrives" if name else ""
                why = f"Order No. {order.number} has you wait until {clock_text(until_s)}{unless}."
                yield self._no(Topic.TIME_ORDER, why, name, until_s)

    def _for_watches(self, own: Trip, until_s: int) -> Iterator[Answer]:
        if self._leave_s >= until_s or not self._margins.watches_min or not own.calls_at(self._end):
            return
        for trip, section in self._trains_to_come():
            standing = precedence(self._situation, trip, section, self._place)
            if isinstance(standing, Outranked) and self._is_missing_from_meet(own, trip):
                name = trip.name(section)
                why = (
                    f"{name} should have met you by now. Allow until {clock_text(until_s)} "
                    "in case your watches differ."
                )
                yield self._no(Topic.WAIT_FOR_WATCHES, why, name, until_s)

    def _is_missing_from_meet(self, own: Trip, trip: Trip) -> bool:
        """Whether the card has the two meet here or at a station that we have passed."""
        first = next(stop.station for stop in own.schedule.stops if trip.calls_at(stop.station))
        do_meet = trip.leave_s(first) >= own.due_s(first) - self._margins.watches_min * MINUTE_S
        return do_meet and trip.leave_s(self._end) < own.due_s(self._end)

    def _trains_to_come(self) -> Iterator[tuple[Trip, int]]:
        """Those with rights on this stretch, near enough to matter and not known to be gone."""
        facts, margins = self._facts, self._margins
        widest_min = max(margins.same_class_min, margins.superior_class_min, margins.following_min)
        until_s = self._arrive_s + widest_min * MINUTE_S + facts.card.longest_leg_s
        for trip in facts.trips_at(self._start, self._leave_s - facts.life_s, until_s):
            if not trip.calls_at(self._end) or self._situation.is_own(trip):
                continue
            leaving = self._start if trip.heading is self._heading else self._end
            section = facts.next_section(trip, leaving)
            if section and self._leave_s < self._gone_by_s(trip):
                yield trip, section

    def _gone_by_s(self, trip: Trip) -> int:
        if trip.heading is self._heading:
            return trip.leave_s(self._start) + self._facts.life_s
        return self._facts.dead_s(trip, self._start)

    def against_superior_trains(self) -> Iterator[Answer]:
        for trip, section in self._trains_to_come():
            standing = precedence(self._situation, trip, section, self._place)
            if isinstance(standing, Outranked):
                yield from self._right_has_passed(trip, section)
            elif standing and trip.heading is self._heading:
                yield from self._following(trip, section, standing)
            elif standing:
                yield from self._opposing(trip, section, standing)

    def _opposing(self, trip: Trip, section: int, duty: Duty) -> Iterator[Answer]:
        situation, name = self._situation, trip.name(section)
        _, there_s = situation.times_of(trip, section, self._end)
        if self._arrive_s <= there_s - duty.margin_s:
            return
        retry_s = self._gone_by_s(trip)
        _, here_s = situation.times_of(trip, section, self._start)
        passes_s = right_passes_s(situation, self._start, here_s) if duty.by_direction else None
        if passes_s is not None:
            retry_s = min(retry_s, passes_s + self._margins.watches_min * MINUTE_S)
            if self._leave_s >= retry_s:
                return
        topic = duty.topic
        if section > 1:
            topic = Topic.SECTION_SIGNALS
            why = f"{name} is still to come, with the same rights as the section before it."
        elif self._leave_s >= there_s:
            topic = Topic.SUPERIOR_DIRECTION if duty.by_direction else topic
            why = f"{name} has the right to the track and may be on its way here. Wait for it."
        else:
            why = self._cannot_clear(name, there_s, duty)
        if self._leave_s >= there_s and self._start in situation.railroad.track.ends_of_double:
            topic = Topic.ONTO_SINGLE_TRACK
        yield self._no(topic, why, name, retry_s)

    def _following(self, trip: Trip, section: int, duty: Duty) -> Iterator[Answer]:
        situation, name = self._situation, trip.name(section)
        _, here_s = situation.times_of(trip, section, self._start)
        there_s, _ = situation.times_of(trip, section, self._end)
        if self._margins.following_at_rear_station:
            there_s = rear_time_s(situation, trip, section, self._end)
        if self._leave_s > here_s - duty.margin_s:
            why = f"{name} is superior, behind you and due to leave here at {clock_text(here_s)}."
        elif self._arrive_s > there_s - duty.margin_s:
            why = self._cannot_clear(f"{name}, behind you,", there_s, duty)
        else:
            return
        topic = Topic.SECTION_SIGNALS if section > 1 else duty.topic
        yield self._no(topic, f"{why} Let it pass.", name, self._gone_by_s(trip))

    def _cannot_clear(self, name: str, time_s: int, duty: Duty) -> str:
        limit = clock_text(time_s - duty.margin_min * MINUTE_S)
        by = "before" if duty.margin_s == 1 else "by"
        return (
            f"To keep off the time of {name} you must be clear at {self._end} {by} {limit}, "
            f"and you would not be until {clock_text(self._arrive_s)}."
        )

    def _right_has_passed(self, trip: Trip, section: int) -> Iterator[Answer]:
        for station, time_s in ((self._start, self._leave_s), (self._end, self._arrive_s)):
            passes_s = right_passes_s(self._situation, station, trip.leave_s(station))
            if passes_s is not None and time_s >= passes_s:
                name = trip.name(section)
                why = f"From {clock_text(passes_s)} at {station} your right passes to {name}."
                yield self._no(Topic.SUPERIOR_DIRECTION, why, name, self._gone_by_s(trip))
                return

    def ahead_of_own_section(self) -> Iterator[Answer]:
        section, trip = self._situation.identity.section, self._situation.trip
        if trip and section > 1 and 0 < self._facts.next_section(trip, self._start) < section:
            why = "The section ahead of you has not left. It carries the signals that protect you."
            yield self._no(Topic.SECTION_SIGNALS, why, trip.name())

    def too_close(self) -> Iterator[Answer]:
        book, identity = self._situation.book, self._situation.identity
        widest_s = max(book.spacing_min, book.passenger_spacing_min) * MINUTE_S
        for passing in self._facts.passings_at.get(self._start, ()):
            if passing.time_s + widest_s <= self._leave_s:
                return
            ahead = passing.train
            schedule = self._situation.railroad.schedule.get(ahead.number)
            went_elsewhere = schedule is not None and self._end not in schedule.stop_at
            if ahead.heading is not self._heading or ahead == identity or went_elsewhere:
                continue
            topic, minutes = Topic.SPACING, book.spacing_min
            if ahead.kind is identity.kind is TrainKind.PASSENGER:
                topic, minutes = Topic.SPACING_OF_PASSENGERS, book.passenger_spacing_min
            elif ahead.kind is TrainKind.PASSENGER:
                topic = Topic.SPACING_BEHIND_PASSENGER
            until_s = passing.time_s + minutes * MINUTE_S
            if self._leave_s < until_s:
                why = f"Stay {minutes} minutes behind {ahead.name}: until {clock_text(until_s)}."
                yield self._no(topic, why, ahead.name, until_s)


def holds(situation: Situation, station: str | None) -> list[Order]:
    """The holding orders in force at a station, or anywhere."""
    held: list[Order] = []
    for clause in situation.clauses:
        form = clause.form
        if isinstance(form, MayGo) and situation.is_us(form.train):
            held.clear()
        elif isinstance(form, Hold) and (station is None or form.at in ("", station)):
            where = station or form.at or situation.facts.knowledge.origin
            is_our_way = not form.direction or situation.is_bound(
                form.direction, situation.heading, where
            )
            if situation.is_us(form.train) if form.train else is_our_way:
                held.append(clause.order)
    return held
