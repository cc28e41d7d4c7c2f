"""The questions that a crew, its coach and the referee put about one train."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, TypeVar

from msgspec.structs import replace

from orderboard.orders.forms import (
    Order,
    ProtectAgainst,
    SlowOrder,
    Work,
    WorkNotice,
)
from orderboard.railroad.clock import NEVER_S
from orderboard.railroad.line import SpeedLimit
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Rulebook
from orderboard.railroad.signals import Colour
from orderboard.railroad.timetable import Identity
from orderboard.rights.authority import Authority
from orderboard.rights.card import Trip
from orderboard.rights.clearing import Stand
from orderboard.rights.current import WrongMain, due_against, track_taken, wrong_main
from orderboard.rights.facts import Facts
from orderboard.rights.fulfilment import Clip
from orderboard.rights.knowledge import Answer, Knowledge, Threat, Timing, WorkLimits
from orderboard.rights.leaving import Move
from orderboard.rights.situation import Situation

_ANSWERS_KEPT = 32

Found = TypeVar("Found")


class Rights:
    """Built once for a `Knowledge`, and kept until that changes."""

    def __init__(self, railroad: Railroad, book: Rulebook, knowledge: Knowledge) -> None:
        self.railroad = railroad
        self.book = book
        self.knowledge = knowledge
        self._facts = Facts(railroad, book, knowledge)
        self._authority = Authority(self._facts)
        self._situations: dict[tuple[Identity, int, int], Situation] = {}
        self._answers: dict[tuple[Any, ...], Any] = {}

    def _remembered(self, question: Callable[..., Found], *particulars: Any) -> Found:
        """Both of a crew ask the same things, and a train on time asks them again and again."""
        key = question, *particulars
        if key not in self._answers:
            if len(self._answers) >= _ANSWERS_KEPT:
                self._answers.clear()
            self._answers[key] = question(self, *particulars)
        found: Found = self._answers[key]
        return found

    def situation(self, station: str, time_s: int) -> Situation:
        """For use within this package."""
        guise = self._authority.guise(station, time_s)
        key = guise.identity, id(guise.trip and guise.trip.schedule), guise.lost_s
        if key not in self._situations:
            self._situations[key] = Situation(self._facts, self._authority, guise)
        return self._situations[key]

    def identity(self, station: str, time_s: int) -> Identity:
        """What the train runs as there. A special goes by its engine, like an extra."""
        return self._authority.guise(station, time_s).identity

    def own_stop(self, station: str, time_s: int) -> tuple[int | None, int] | None:
        """Its arriving time, if one is shown, and its leaving time, as its orders have them."""
        situation = self.situation(station, time_s)
        trip = situation.trip
        if trip is None or not trip.calls_at(station):
            return None
        due_s, leave_s = situation.late_times(trip, situation.identity.section or 1, station)
        leave_s = max([leave_s, *(until_s for until_s, _, _ in situation.waits(station))])
        is_shown = trip.schedule.stop_at[station].arrive_s is not None
        return due_s if is_shown else None, leave_s

    def signals_due(self, station: str, time_s: int) -> Colour:
        guise = self._authority.guise(station, time_s)
        identity = guise.identity
        if identity.is_extra:
            has_class = guise.trip is not None and guise.trip.schedule.train_class > 0
            return Colour.NONE if has_class else self.book.extra_colour
        sections = self._facts.sections.get((identity.number, identity.day))
        is_followed = sections is not None and sections.last(station) > (identity.section or 1)
        return self.book.section_colour if is_followed else Colour.NONE

    def may_run(self, timings: Sequence[Timing]) -> Answer:
        """From the first station, leaving at its time, to be clear at the last by its time.

        The stations between are passed at their times, or as soon after as the train may.
        """
        if len(timings) < 2:
            raise ValueError("A move needs a station to leave and one to reach.")
        return self._remembered(Rights._may_run, *timings)

    def _may_run(self, *timings: Timing) -> Answer:
        waited_s = 0
        for index, (here, there) in enumerate(pairwise(timings)):
            situation = self.situation(here.station, here.time_s + waited_s)
            move = self._move(situation, here, there, waited_s)
            if index and (ready_s := max((no.retry_s for no in move.too_early()), default=None)):
                waited_s = ready_s - here.time_s
                move = self._move(situation, here, there, waited_s)
            for refusal in move.refusals(is_first=not index):
                # A refusal further on lifts when we would get there at its time.
                lead_s = here.time_s + waited_s - timings[0].time_s
                return _sooner(refusal, lead_s, timings[0].time_s)
        why = f"Nothing with a better right is due before you are clear at {timings[-1].station}."
        if move.is_exempt and move.territory:
            why = (
                f"On {move.territory.name} the timetable gives no train a better right than yours."
            )
        for here, there in pairwise(timings):
            if engine := self.work_train_in(here.station, there.station, here.time_s):
                why += f" Look out for work train {engine} beyond {here.station}."
                break
        return Answer(may_leave=True, why=why)

    @staticmethod
    def _move(situation: Situation, here: Timing, there: Timing, waited_s: int) -> Move:
        leave_s, arrive_s = here.time_s + waited_s, there.time_s + waited_s
        return Move(situation, here.station, there.station, leave_s, arrive_s)

    def must_clear(self, station: str, time_s: int, short: bool = False) -> Threat | None:
        """The most pressing train for which we must be off the main there, within twelve hours.

        `short` says that we have yet to get there, which matters where double track begins.
        """
        return self._remembered(Rights._must_clear, station, time_s, short)

    def _must_clear(self, station: str, time_s: int, short: bool) -> Threat | None:
        return Stand(self.situation(station, time_s), station, time_s, short).most_pressing()

    def worksheet(self, station: str, time_s: int, short: bool = False) -> list[Threat]:
        """Every such train, most pressing first."""
        return Stand(self.situation(station, time_s), station, time_s, short).threats()

    def against_current(self, station: str, time_s: int) -> WrongMain | None:
        """The run on the other main track that our orders give us, if it takes in a station."""
        return wrong_main(self.situation(station, time_s), station)

    def coming_on_our_main(self, station: str, time_s: int) -> list[str]:
        """The trains that orders bring against the current as far as a station."""
        situation = self.situation(station, time_s)
        return [d.other.name for d in situation.dealings if station in track_taken(situation, d)]

    def due_on_other_main(self, start: str, end: str, from_s: int, until_s: int) -> list[Trip]:
        """Opposing trains that the card may bring between two stations, and no order holds."""
        return due_against(self.situation(start, from_s), start, end, from_s, until_s)

    def awaited(self, station: str, time_s: int) -> tuple[str, ...]:
        """Trains to be met or let by there, by order or by the card, whoever takes the siding."""
        return Stand(self.situation(station, time_s), station, time_s).awaited()

    def live_orders(self, station: str, time_s: int) -> tuple[Order, ...]:
        return Clip(self.situation(station, time_s), station, time_s).live()

    def limit(self, station: str, time_s: int) -> str:
        """The furthest station that it needs no further order to reach. Empty if none."""
        route = self.route_ahead(station, time_s)
        return route[-1] if len(route) > 1 else ""

    def route_ahead(self, station: str, time_s: int) -> tuple[str, ...]:
        """The stations from this one to that limit."""
        return self._remembered(Rights._route_ahead, station, time_s)

    def _route_ahead(self, station: str, time_s: int) -> tuple[str, ...]:
        first = self._authority.guise(station, time_s).trip
        is_lost = bool(
            first
            and first.calls_at(station)
            and time_s >= first.leave_s(station) + self._facts.life_s
        )
        route = [station]
        while True:
            if (end := self._authority.exempt_to(route[-1])) != route[-1]:
                route += self.railroad.route(route[-1], end)[1:]
            if is_lost or not (beyond := self._next_authorised(route[-1], time_s)):
                return tuple(route)
            route.append(beyond)

    def _next_authorised(self, station: str, time_s: int) -> str:
        authority = self._authority
        guise = authority.guise(station, time_s)
        for beyond in self.railroad.neighbours(station, guise.identity.heading):
            if (
                authority.has_schedule(guise, station, beyond)
                or authority.running_order(station, beyond)
                or any(time_s < limits.until_s for limits in authority.working(station, beyond))
            ):
                return beyond
        return ""

    def work_limits(self, time_s: int) -> WorkLimits | None:
        """Those in force or, failing that, the next to begin."""
        left = [limits for limits in self._authority.work_limits if time_s < limits.until_s]
        return min(left, key=lambda w: (max(w.from_s, time_s), not w.exclusive), default=None)

    def work_train_in(self, start: str, end: str, time_s: int) -> str:
        """The engine of a work train that we must expect between two neighbouring stations."""
        for clause in self._facts.clauses:
            form = clause.form
            if not isinstance(form, Work | WorkNotice | ProtectAgainst):
                continue
            is_over = isinstance(form, Work) and form.until_s is not None and time_s >= form.until_s
            limits = self.railroad.route(*form.between)
            is_another = form.engine != self.knowledge.train.engine
            if is_another and not is_over and start in limits and end in limits:
                return form.engine
        return ""

    def slow_orders(self) -> tuple[SpeedLimit, ...]:
        """The limits that its orders set, to be kept like those on the card."""
        orders = (c.form for c in self._facts.clauses if isinstance(c.form, SlowOrder))
        return tuple(limit for order in orders for limit in self._slow_zones(order))

    def _slow_zones(self, order: SlowOrder) -> list[SpeedLimit]:
        railroad = self.railroad
        spans: list[tuple[str, list[int]]] = []
        if order.between:
            for pair in pairwise(railroad.route(*order.between)):
                ends_ft = [railroad.station[name].x_ft for name in pair]
                spans.append((railroad.stretch(*pair).line, ends_ft))
        elif order.miles and railroad.mileposts:
            posts = railroad.mileposts[0]
            spans.append((posts.line, [posts.x_ft(mile) for mile in order.miles]))
        return [
            SpeedLimit(
                from_ft=min(ends_ft),
                to_ft=max(ends_ft),
                line=line,
                name=order.reason,
                speed_mph=order.speed_mph,
            )
            for line, ends_ft in spans
        ]


def _sooner(refusal: Answer, lead_s: int, now_s: int) -> Answer:
    if refusal.retry_s >= NEVER_S:
        return refusal
    return replace(refusal, retry_s=max(refusal.retry_s - lead_s, now_s + 1))
