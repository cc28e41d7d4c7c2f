"""The world: its fixed facts, its state, its timers, and the news of the present moment."""

import heapq
from collections.abc import Callable
from typing import Any

from orderboard.protocol import seats
from orderboard.protocol.events import Event
from orderboard.railroad.clock import NEVER_S
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Rulebook
from orderboard.rights import Rights
from orderboard.rights.knowledge import Knowledge
from orderboard.world.marks import Marks
from orderboard.world.neighbours import Neighbours
from orderboard.world.state import Flagman, Train, WorldState


class World:
    """Only `state` is saved. The rest is fixed, or rebuilt from it, or emptied every moment."""

    def __init__(self, railroad: Railroad, book: Rulebook, state: WorldState) -> None:
        self.railroad = railroad
        self.track = railroad.track
        self.signalling = railroad.signalling
        self.book = book
        self.state = state
        self.marks = Marks(railroad)
        self.neighbours = Neighbours()
        for train in state.trains.values():
            self.neighbours.place(train.id, train.place.head_ft(train.swept_s))
        self.events: list[Event] = []
        self.departing: list[Train] = []
        """Trains to take off the road once this moment's events have been seen."""
        self.woken: set[str] = set()
        """Seats that have perceived something to think about."""
        self.changed: set[str] = set()
        """Seats whose view is different, though not in a way that calls for thought."""
        self._queue = [(due_s, name) for name, due_s in state.timers.items()]
        heapq.heapify(self._queue)
        self._rights: dict[str, tuple[Knowledge, Rights]] = {}

    @property
    def now_s(self) -> int:
        return self.state.time_s

    def emit(self, event: Event) -> None:
        self.events.append(event)

    def next_serial(self) -> int:
        self.state.serial += 1
        return self.state.serial

    def wake(self, *woken: str) -> None:
        self.woken.update(woken)

    def wake_crew(self, train: Train) -> None:
        self.woken.update(seats.crew(train.front_portion or train.id))

    def redraw_crew(self, train: Train) -> None:
        self.changed.update(seats.crew(train.front_portion or train.id))

    def redraw_offices(self, train: Train) -> None:
        """Those from whose windows it can be seen."""
        self.changed.update(seats.operator(station) for station in train.stations_in_sight)

    def crew_train(self, seat: str) -> Train:
        return self.state.trains[seats.post_of(seat)]

    def route_of(self, train: Train) -> tuple[str, ...]:
        return self.railroad.route(train.knowledge.origin, train.knowledge.destination)

    def trains_near(self, x_ft: float) -> list[Train]:
        """At least all within earshot of a place, on any line."""
        return [self.state.trains[name] for name in self.neighbours.around(x_ft)]

    def main_under(self, flagman: Flagman) -> int:
        """Which of two main tracks he is on; 0 where there is one."""
        if not self.track.doubled:
            return 0
        is_double = self.track.is_double_at(flagman.line, flagman.motion.x_at(self.now_s))
        return flagman.current if is_double else 0

    def look_again(self, train: Train) -> None:
        """Something about this train or near it has changed: work out afresh who sees what."""
        self.set_timer("look", train.id, self.state.time_s)

    def look_again_near(self, x_ft: float) -> None:
        for train in self.trains_near(x_ft):
            self.look_again(train)
            self.redraw_crew(train)

    def redraw_around(self, train: Train) -> None:
        """The train looks different to its crew and to all who can see it."""
        self.redraw_crew(train)
        self.redraw_offices(train)
        for other in self.trains_near(train.place.head_ft(self.state.time_s)):
            if train.id in other.in_sight:
                self.redraw_crew(other)

    def set_timer(self, kind: str, key: str, due_s: int) -> None:
        """Have the handler for `kind` called with `key`. Setting it again moves it."""
        name = f"{kind}:{key}"
        if due_s >= NEVER_S:
            self.state.timers.pop(name, None)
            return
        due_s = max(due_s, self.state.time_s)
        if self.state.timers.get(name) != due_s:
            self.state.timers[name] = due_s
            heapq.heappush(self._queue, (due_s, name))

    def cancel_timer(self, kind: str, key: str) -> None:
        self.state.timers.pop(f"{kind}:{key}", None)

    def timer_s(self, kind: str, key: str) -> int:
        return self.state.timers.get(f"{kind}:{key}", NEVER_S)

    def next_timer_s(self) -> int:
        queue, timers = self._queue, self.state.timers
        while queue and timers.get(queue[0][1]) != queue[0][0]:
            heapq.heappop(queue)
        return queue[0][0] if queue else NEVER_S

    def pop_timer(self) -> tuple[str, str]:
        """Take the soonest timer. Those due together go in the order of their names."""
        self.next_timer_s()
        _, name = heapq.heappop(self._queue)
        del self.state.timers[name]
        kind, _, key = name.partition(":")
        return kind, key

    def rights(self, train: Train) -> Rights:
        """What follows from all that this train's crew knows."""
        kept = self._rights.get(train.id)
        if kept is None or kept[0] is not train.knowledge:
            kept = train.knowledge, Rights(self.railroad, self.book, train.knowledge)
            self._rights[train.id] = kept
        return kept[1]

    def learn(self, train: Train, knowledge: Knowledge) -> None:
        """Give a crew new knowledge, such as orders, which may change what the train runs as."""
        train.knowledge = knowledge
        train.identity = self.rights(train).identity(train.last_station, self.now_s)
        self.wake_crew(train)

    def forget(self, train: Train) -> None:
        self._rights.pop(train.id, None)
        self.neighbours.remove(train.id)


TimerHandler = Callable[[World, str], None]
"""Called with the timer's key."""
CommandHandler = Callable[[World, str, Any], None]
"""Called with the seat and the command. It raises `Refused` before it changes anything."""
Reaction = Callable[[World, Any], None]
"""Called with an event, in the same game second."""
