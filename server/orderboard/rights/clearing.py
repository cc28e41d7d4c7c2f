"""The trains for which we must be off the main track while we stand at a station."""

from collections.abc import Iterator

from orderboard.orders.forms import KeepClear, Meet, Pass, RightOfTrack, RunAhead, WorkRight
from orderboard.railroad.clock import HOUR_S, MINUTE_S, NEVER_S, clock_text
from orderboard.railroad.rulebook import Topic
from orderboard.rights.card import Trip
from orderboard.rights.current import track_taken
from orderboard.rights.knowledge import Threat
from orderboard.rights.precedence import (
    Duty,
    Outranked,
    Place,
    gives_away,
    precedence,
    rear_time_s,
    right_passes_s,
)
from orderboard.rights.rank import EXTRA_CLASS, deciding_stretch, yields_main
from orderboard.rights.situation import Dealing, Situation

HORIZON_S = 12 * HOUR_S
"""Trains due later than this are left off the worksheet."""


def _has_two_mains(situation: Situation, station: str, short: bool) -> bool:
    railroad = situation.railroad
    if not short or station not in railroad.track.ends_of_double:
        return station in railroad.track.doubled
    (behind,) = railroad.neighbours(station, situation.heading.opposite)
    return railroad.stretch(behind, station).double


class Stand:
    def __init__(self, situation: Situation, station: str, time_s: int, short: bool = False):
        self._situation = situation
        self._facts = situation.facts
        self._station = station
        self._time_s = time_s
        stretch = deciding_stretch(situation.railroad, station)
        double = _has_two_mains(situation, station, short)
        self._place = Place(station, station, situation.heading, stretch, time_s, double)
        railroad = situation.railroad
        self._is_guarded = bool(railroad.signalling.guarded) and any(
            railroad.signalling.is_exempt(behind, station)
            for behind in railroad.neighbours(station, situation.heading.opposite)
            if short and behind in railroad.route(self._facts.knowledge.origin, station)
        )
        """We are still on track where no other train's time counts."""

    def threats(self) -> list[Threat]:
        found = list(self._by_order())
        found += filter(None, map(self._by_timetable, self._trips()))
        return sorted(found, key=lambda threat: threat.clear_by_s)

    def most_pressing(self) -> Threat | None:
        best = min(self._by_order(), key=lambda threat: threat.clear_by_s, default=None)
        # No train must be cleared longer than this before its leaving time.
        lead_s = 2 * self._facts.card.longest_leg_s + HOUR_S
        for trip in self._trips():
            if best and not trip.special and trip.leave_s(self._station) - lead_s > best.clear_by_s:
                break
            threat = self._by_timetable(trip)
            if threat and (best is None or threat.clear_by_s < best.clear_by_s):
                best = threat
        return best

    def awaited(self) -> tuple[str, ...]:
        names = [dealing.other.name for dealing in self._appointments()]
        own, station = self._situation.trip, self._station
        if own is None or not own.calls_at(station):
            return tuple(dict.fromkeys(names))
        for trip in self._facts.trips_at(
            station, own.due_s(station), own.leave_s(station) + self._facts.card.longest_leg_s
        ):
            section = self._section_to_come(trip)
            overlaps = own.due_s(station) <= trip.leave_s(station)
            overlaps &= trip.due_s(station) <= own.leave_s(station)
            is_ordered = any(
                dealing.is_about(trip, section) for dealing in self._situation.dealings
            )
            overtakes = trip.leave_s(station) < own.leave_s(station)
            if (
                section
                and overlaps
                and not is_ordered
                and (overtakes if trip.heading == own.heading else self._waits_for_opposing())
            ):
                names.append(trip.name(section))
        return tuple(dict.fromkeys(names))

    def _waits_for_opposing(self) -> bool:
        """Whether a meet here can keep us: not with a main track of our own ahead."""
        railroad, station = self._situation.railroad, self._station
        if not self._place.double:
            return True
        ahead = railroad.neighbours(station, self._situation.heading)
        return any(not railroad.stretch(station, beyond).double for beyond in ahead)

    def _trips(self) -> Iterator[Trip]:
        return self._facts.trips_at(
            self._station, self._time_s - self._facts.life_s, self._time_s + HORIZON_S
        )

    def _section_to_come(self, trip: Trip) -> int:
        facts, station = self._facts, self._station
        if self._situation.is_own(trip) or self._time_s >= facts.dead_s(trip, station):
            return 0
        if self._is_guarded or self._comes_by_signal(trip):
            return 0
        return facts.next_section(trip, trip.before(station))

    def _comes_by_signal(self, trip: Trip) -> bool:
        """Or off a subdivision. Either way it comes ready to find us on the main track."""
        signalling, station = self._situation.railroad.signalling, self._station
        if not signalling.guarded:
            return False
        before = trip.before(station)
        beside = trip.schedule.stops[1].station if before == station else before
        return signalling.is_exempt(station, beside)

    def _appointments(self) -> Iterator[Dealing]:
        """Orders that bring another train past us here and are still to be fulfilled."""
        for dealing in self._situation.dealings:
            form = dealing.form
            is_made = isinstance(form, Meet) or (isinstance(form, Pass) and not dealing.named_first)
            is_here = isinstance(form, Meet | Pass) and form.at == self._station
            if isinstance(form, Meet) and self._situation.is_done_with_single_track(self._station):
                continue
            if is_made and is_here and self._is_awaited(dealing):
                yield dealing

    def _is_awaited(self, dealing: Dealing) -> bool:
        return self._situation.awaits_until_s(dealing, self._station) > self._time_s

    def _threat(
        self, name: str, due_s: int | None, clear_by_s: int, opposing: bool, topic: Topic, why: str
    ) -> Threat:
        return Threat(
            train=name,
            station=self._station,
            due_s=due_s,
            clear_by_s=clear_by_s,
            opposing=opposing,
            rule=self._situation.book.number(topic),
            why=why,
        )

    def _by_order(self) -> Iterator[Threat]:
        now_s = self._time_s
        for dealing in self._appointments():
            name, says = dealing.other.name, f"Order No. {dealing.order.number}"
            if not isinstance(dealing.form, Meet):
                why = f"{says} has {name} pass you here. Take the siding."
                yield self._threat(name, None, now_s, False, Topic.PASS_ORDER, why)
            elif not self._place.double and self._takes_siding(dealing, dealing.form):
                why = f"{says} has you meet {name} here, and you take the siding."
                yield self._threat(name, None, now_s, True, Topic.MEET_ORDER, why)
        for dealing in self._situation.dealings:
            yield from self._for_train_without_times(dealing)
        for order, form in self._situation.held(WorkRight):
            is_inside = self._station in self._situation.railroad.route(*form.between)[1:-1]
            is_over = form.until_s is not None and now_s >= form.until_s
            if is_inside and not is_over and form.engine != self._situation.identity.engine:
                name = f"Work Extra {form.engine}"
                why = f"Order No. {order.number} gives {name} this track over all trains."
                clear_by_s = max(now_s, form.from_s or now_s)
                yield self._threat(name, None, clear_by_s, True, Topic.RIGHT_ORDER, why)

    def _takes_siding(self, dealing: Dealing, form: Meet) -> bool:
        if form.takes_siding:
            return dealing.named_first
        situation, trip = self._situation, dealing.other_trip
        return yields_main(
            situation.railroad,
            situation.book,
            self._station,
            situation.heading,
            (situation.train_class, situation.identity.number),
            (trip.schedule.train_class if trip else EXTRA_CLASS, dealing.other.number),
        )

    def _for_train_without_times(self, dealing: Dealing) -> Iterator[Threat]:
        situation, form, name = self._situation, dealing.form, dealing.other.name
        says, now_s = f"Order No. {dealing.order.number}", self._time_s
        if self._place.double and isinstance(form, RightOfTrack):
            if self._station in track_taken(situation, dealing)[1:-1] and self._is_awaited(dealing):
                why = f"{says} brings {name} against you on your own main track."
                yield self._threat(name, None, now_s, True, Topic.RIGHT_ORDER, why)
        elif isinstance(form, KeepClear) and dealing.named_first:
            if self._station in situation.railroad.route(*form.between) and self._is_awaited(
                dealing
            ):
                why = f"{says} has you keep clear of {name} after {clock_text(form.after_s)}."
                yield self._threat(name, None, form.after_s, True, Topic.WORK_ORDER, why)
        elif (
            isinstance(form, RightOfTrack) and not dealing.other_trip and self._is_awaited(dealing)
        ):
            if dealing.named_first and form.end == self._station:
                why = f"Your right over {name} ends here. Take the siding."
                yield self._threat(name, None, now_s, True, Topic.RIGHT_ORDER, why)
            elif gives_away(situation, dealing, self._place):
                due_s = situation.extra_time_s(
                    dealing.other, situation.heading.opposite, self._station
                )
                margin_s = situation.book.margins.superior_class_min * MINUTE_S
                clear_by_s = now_s if due_s is None else due_s - margin_s
                why = f"{says} gives {name} the track over you here."
                yield self._threat(name, due_s, clear_by_s, True, Topic.RIGHT_ORDER, why)

    def _by_timetable(self, trip: Trip) -> Threat | None:
        situation, station = self._situation, self._station
        standing = None
        if section := self._section_to_come(trip):
            standing = precedence(situation, trip, section, self._place)
        if standing is None:
            return None
        name = trip.name(section)
        if isinstance(standing, Outranked):
            passes_s = right_passes_s(situation, station, trip.due_s(station))
            if passes_s is None:
                return None
            why = f"At {clock_text(passes_s)} your right here passes to {name}."
            return self._threat(
                name, trip.due_s(station), passes_s, True, Topic.SUPERIOR_DIRECTION, why
            )
        due_s, leave_s = situation.times_of(trip, section, station)
        if self._time_s >= self._right_is_ours_s(standing, leave_s):
            return None
        opposing = trip.heading is not situation.heading
        time_s = leave_s if opposing else due_s
        if not opposing and situation.book.margins.following_at_rear_station:
            time_s = rear_time_s(situation, trip, section, station)
        clear_by_s = time_s - standing.margin_s
        if self._right_ends_here(trip, section):
            clear_by_s = max(clear_by_s, self._time_s)
        side = "against you" if opposing else "behind you"
        is_due = "was due" if due_s < self._time_s else "is due"
        why = f"{name}, {side}, is superior and {is_due} here at {clock_text(due_s)}."
        return self._threat(name, due_s, clear_by_s, opposing, standing.topic, why)

    def _right_is_ours_s(self, duty: Duty, leave_s: int) -> int:
        passes_s = right_passes_s(self._situation, self._station, leave_s)
        if passes_s is None or not duty.by_direction:
            return NEVER_S
        return passes_s + self._situation.book.margins.watches_min * MINUTE_S

    def _right_ends_here(self, trip: Trip, section: int) -> bool:
        """An order that brought us here on a train's time did not have us here any sooner."""
        return any(
            isinstance(dealing.form, RightOfTrack | RunAhead)
            and dealing.named_first
            and dealing.form.end == self._station
            and dealing.is_about(trip, section)
            for dealing in self._situation.dealings
        )
