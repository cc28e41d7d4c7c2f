"""The referee's desk: serving slips, giving merits, and keeping alarms."""

import heapq
from typing import TypeVar

from orderboard.protocol.verdicts import Cause, Inquiry, Merit, Score, Violation
from orderboard.railroad.clock import NEVER_S
from orderboard.referee.checks import Offence
from orderboard.referee.state import Fact, RefereeState, Slip
from orderboard.world.world import World

ValueT = TypeVar("ValueT")

_VERDICTS_KEPT = 2000
_INQUIRIES_KEPT = 100
_SCORES_KEPT = 4000
_MISTAKES_KEPT = 300
_FACTS_KEPT = 60


def put(kept: dict[str, ValueT], key: str, value: ValueT, most: int) -> None:
    """Enter something as the newest, and forget the oldest if there are too many."""
    kept.pop(key, None)
    kept[key] = value
    if len(kept) > most:
        del kept[next(iter(kept))]


def is_first(done: dict[str, int], name: str, now_s: int) -> bool:
    """True only the first time that it is asked about this name."""
    if name in done:
        return False
    put(done, name, now_s, _MISTAKES_KEPT)
    return True


class Docket:
    def __init__(self, world: World, state: RefereeState) -> None:
        self.world = world
        self.book = world.book
        self.state = state
        self._queue = [(due_s, name) for name, due_s in state.alarms.items()]
        heapq.heapify(self._queue)

    @property
    def now_s(self) -> int:
        return self.world.state.time_s

    def allowance_s(self, seat: str) -> int:
        return self.state.allowance_s.get(seat, 0)

    def charge(
        self,
        offence: Offence,
        seat: str,
        mistake: str,
        text: str,
        right: str,
        endangers: tuple[str, ...] = (),
        knew: str = "",
    ) -> None:
        """Charge the dispatcher or an operator, once for each `mistake`."""
        topic = offence.topic_in(self.book)
        if topic is None or not is_first(self.state.charged, f"{seat} {mistake}", self.now_s):
            return
        slip = Slip(
            seats=(seat,),
            topic=topic,
            rule=self.book.number(topic),
            demerits=offence.demerits,
            text=text,
            right=right,
            mistake=mistake,
            endangers=endangers if offence.dangerous else (),
            knew=knew,
        )
        self.serve(slip)

    def serve(self, slip: Slip) -> Fact:
        for seat in slip.seats:
            violation = Violation(
                self.now_s, seat, slip.topic, slip.rule, slip.demerits, slip.text, slip.right
            )
            self.state.violations.append(violation)
            self._score(seat, 0, slip.demerits)
            self.world.emit(violation)
        del self.state.violations[:-_VERDICTS_KEPT]
        cause = Cause(
            time_s=self.now_s, text=slip.text, seat=slip.seats[0], knew=slip.knew, rule=slip.rule
        )
        fact = Fact(cause=cause, at_fault=slip.seats, topic=slip.topic)
        for train in slip.endangers:
            self.record(train, fact)
        return fact

    def fact(self, seat: str, text: str, offence: Offence) -> Fact:
        """The later effect of a mistake that has been charged already."""
        topic = offence.topic_in(self.book)
        rule = self.book.number(topic) if topic else ""
        cause = Cause(time_s=self.now_s, text=text, seat=seat, rule=rule)
        return Fact(cause=cause, at_fault=(seat,), topic=topic)

    def commend(self, seat: str, merits: int, text: str) -> None:
        merit = Merit(self.now_s, seat, merits, text)
        self.state.merits.append(merit)
        del self.state.merits[:-_VERDICTS_KEPT]
        self._score(seat, merits, 0)
        self.world.emit(merit)

    def publish(self, inquiry: Inquiry) -> None:
        self.state.inquiries.append(inquiry)
        del self.state.inquiries[:-_INQUIRIES_KEPT]
        self.world.emit(inquiry)

    def record(self, train: str, fact: Fact) -> None:
        notes = self.state.trips.get(train)
        if notes is None:
            return
        notes.facts.append(fact)
        if len(notes.facts) > _FACTS_KEPT:
            # Faults outlast the everyday facts around them.
            everyday = (old for old in notes.facts[: _FACTS_KEPT // 2] if not old.at_fault)
            notes.facts.remove(next(everyday, notes.facts[0]))

    def _score(self, seat: str, merits: int, demerits: int) -> None:
        scores = self.state.scores
        score = scores.get(seat, Score())
        put(scores, seat, Score(score.merits + merits, score.demerits + demerits), _SCORES_KEPT)

    def set_alarm(self, kind: str, train: str, key: str, due_s: int) -> None:
        """Setting it again moves it. `train` is empty for one of the road's."""
        name = f"{kind}|{train}|{key}"
        due_s = max(due_s, self.now_s + 1)
        if due_s >= NEVER_S:
            self.state.alarms.pop(name, None)
        elif self.state.alarms.get(name) != due_s:
            self.state.alarms[name] = due_s
            heapq.heappush(self._queue, (due_s, name))

    def next_alarm_s(self) -> int:
        queue, alarms = self._queue, self.state.alarms
        while queue and alarms.get(queue[0][1]) != queue[0][0]:
            heapq.heappop(queue)
        return queue[0][0] if queue else NEVER_S

    def pop_alarm(self) -> list[str]:
        """Take the soonest: its kind, train and key."""
        self.next_alarm_s()
        _, name = heapq.heappop(self._queue)
        del self.state.alarms[name]
        return name.split("|", 2)
