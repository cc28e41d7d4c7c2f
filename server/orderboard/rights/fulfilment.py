"""Which of the orders on the clip have yet to be carried out."""

from orderboard.orders import forms
from orderboard.orders.forms import Order, TrainRef
from orderboard.railroad.clock import NEVER_S
from orderboard.rights.card import Trip, is_ahead
from orderboard.rights.clip import Clause
from orderboard.rights.leaving import holds
from orderboard.rights.situation import Dealing, Situation


class Clip:
    """The orders as they stand when the train is at one station."""

    def __init__(self, situation: Situation, station: str, time_s: int) -> None:
        self._situation = situation
        self._station = station
        self._time_s = time_s

    def live(self) -> tuple[Order, ...]:
        situation, trip = self._situation, self._situation.trip
        is_scheduled = trip is not None and trip.calls_at(self._station)
        if trip and is_scheduled:
            lost_s = trip.leave_s(self._station) + situation.facts.life_s
            if self._time_s >= lost_s:
                later = (c.order for c in situation.clauses if c.order.issued_s >= lost_s)
                return tuple(dict.fromkeys(later))
        live = [dealing.order for dealing in situation.dealings if self._is_pending(dealing)]
        live += [clause.order for clause in situation.clauses if self._is_in_force(clause)]
        live += holds(situation, self._station)
        live += [order for order in holds(situation, None) if self._holds_ahead(order)]
        return tuple(order for order in situation.facts.knowledge.orders if order in live)

    def _is_ahead(self, point: str) -> bool:
        """An open end is always ahead."""
        situation = self._situation
        return not point or is_ahead(situation.railroad, situation.heading, self._station, point)

    def _holds_ahead(self, order: Order) -> bool:
        return any(isinstance(form, forms.Hold) and self._is_ahead(form.at) for form in order.forms)

    def _is_pending(self, dealing: Dealing) -> bool:
        situation, form = self._situation, dealing.form
        if isinstance(form, forms.Pass) and dealing.named_first:
            is_passed = situation.facts.is_behind(dealing.other, dealing.order, situation.heading)
            return not is_passed and (self._station == form.at or self._is_ahead(form.at))
        if isinstance(form, forms.RunAhead):
            return self._is_ahead(form.end)
        is_right = isinstance(form, forms.RightOfTrack) and dealing.named_first
        if isinstance(form, forms.RightOfTrack) and is_right and not self._is_ahead(form.end):
            return False
        point = form.at if isinstance(form, forms.Meet | forms.Pass) else self._station
        return situation.awaits_until_s(dealing, point) > self._time_s

    def _is_in_force(self, clause: Clause) -> bool:
        """For the forms that are not between us and one other train."""
        situation, order = self._situation, clause.order
        match clause.form:
            case forms.RunLate(train=train, end=end) if situation.is_us(train):
                return self._is_ahead(end)
            case forms.Wait(train=train, until_s=until_s, other=other) if situation.is_us(train):
                return self._time_s < until_s and (not other or self._is_to_come(other, order))
            case forms.Wait(train=train, until_s=until_s):
                return self._time_s < until_s and self._is_to_come(train, order)
            case forms.RunLate(train=train) | forms.RegularsHaveRight(train=train):
                return situation.is_us(train) or self._is_to_come(train, order)
            case (
                forms.RunExtra(end=end) | forms.CarrySignals(end=end) | forms.RunAsSections(end=end)
            ):
                return self._is_ahead(end)
            case forms.Special(engine=engine, stops=stops):
                if engine == situation.identity.engine:
                    return self._is_ahead(stops[-1].station)
                return self._is_to_come(TrainRef(engine=engine), order)
            case (
                forms.Work(until_s=end_s)
                | forms.WorkRight(until_s=end_s)
                | forms.WaitAll(until_s=end_s)
            ):
                return self._time_s < (NEVER_S if end_s is None else end_s)
            case forms.WorkNotice(between=between) | forms.ProtectAgainst(between=between):
                return any(map(self._is_ahead, between))
            case forms.AnnulTrain(train=train, day=day):
                schedule = situation.railroad.schedule.get(train.number)
                ends_s = Trip(schedule, day).ends_s if schedule else -NEVER_S
                return self._time_s < ends_s + situation.facts.life_s
        return isinstance(clause.form, forms.SlowOrder | forms.AnnulSection)

    def _is_to_come(self, ref: TrainRef, order: Order) -> bool:
        situation = self._situation
        coming = situation.heading.opposite
        return situation.expected_until_s(ref, order, self._station, coming) > self._time_s
