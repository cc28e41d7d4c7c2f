"""Trains that run on times, and finding those due at a station."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise

from msgspec import Struct

from orderboard.orders.binding import runs_on
from orderboard.orders.forms import Special, TrainRef
from orderboard.railroad.clock import DAY_S
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.line import MAIN_LINE, Heading
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.timetable import Schedule, Stop

_MOST_CARDS_KEPT = 8


class Trip(Struct, frozen=True):
    """One day's run of a schedule, or a special on the times in its order."""

    schedule: Schedule
    day: int
    special: Special | None = None

    @property
    def heading(self) -> Heading:
        return self.schedule.heading

    @property
    def starts_s(self) -> int:
        return self.day * DAY_S + self.schedule.stops[0].leave_s

    @property
    def ends_s(self) -> int:
        return self.day * DAY_S + self.schedule.stops[-1].leave_s

    def name(self, section: int = 1) -> str:
        if self.special:
            return f"Special {self.special.engine}"
        return TrainRef(number=self.schedule.number, section=section if section > 1 else 0).name

    def calls_at(self, station: str) -> bool:
        return station in self.schedule.stop_at

    def leave_s(self, station: str) -> int:
        return self.day * DAY_S + self.schedule.stop_at[station].leave_s

    def due_s(self, station: str) -> int:
        return self.day * DAY_S + self.schedule.stop_at[station].due_s

    def before(self, station: str) -> str:
        """The station it comes from; the same one if it starts there."""
        stops = self.schedule.stops
        return stops[max(stops.index(self.schedule.stop_at[station]) - 1, 0)].station

    def leaving(self, start: str = "", end: str = "") -> tuple[str, ...]:
        """The stations that it leaves between two places. Empty names are its own ends."""
        names = [stop.station for stop in self.schedule.stops]
        if any(name and name not in names for name in (start, end)):
            return ()
        ends = sorted((names.index(start or names[0]), names.index(end or names[-1])))
        return tuple(names[ends[0] : ends[1]])


def special_trip(railroad: Railroad, special: Special) -> Trip:
    """Stations that the order skips get times in proportion to the distance."""
    stops = []
    for here, there in pairwise(special.stops):
        from_ft, to_ft = (railroad.station[stop.station].x_ft for stop in (here, there))
        for name in railroad.route(here.station, there.station)[:-1]:
            share = (railroad.station[name].x_ft - from_ft) / (to_ft - from_ft)
            leave_s = here.time_s + int(share * (there.time_s - here.time_s)) // 60 * 60
            stops.append(Stop(station=name, leave_s=leave_s, printed=name == here.station))
    last = special.stops[-1]
    stops.append(Stop(station=last.station, leave_s=last.time_s, arrive_s=last.time_s))
    schedule = Schedule(
        number="",
        train_class=special.train_class,
        heading=railroad.heading(special.stops[0].station, last.station),
        kind=TrainKind.PASSENGER if special.passenger else TrainKind.FREIGHT,
        days=(),
        stops=tuple(stops),
    )
    return Trip(schedule, 0, special)


class Card:
    """The timetable, indexed by station and time of day."""

    def __init__(self, railroad: Railroad) -> None:
        self.railroad = railroad
        self._calls: dict[str, list[tuple[int, int, Schedule]]] = {}
        self.longest_leg_s = 0
        """No train's times at two neighbouring stations are further apart than this."""
        for schedule in railroad.schedules:
            for stop in schedule.stops:
                days_out, time_s = divmod(stop.leave_s, DAY_S)
                self._calls.setdefault(stop.station, []).append((time_s, days_out, schedule))
            for here, there in pairwise(schedule.stops):
                self.longest_leg_s = max(self.longest_leg_s, there.leave_s - here.due_s)
        for calls in self._calls.values():
            calls.sort(key=lambda call: call[0])
        self.branch_trains = frozenset(
            schedule.number
            for schedule in railroad.schedules
            if any(
                railroad.stretch(here.station, there.station).line != MAIN_LINE
                for here, there in pairwise(schedule.stops)
            )
        )

    def runs_at(self, station: str, from_s: int, until_s: int) -> Iterator[tuple[Schedule, int]]:
        """Each schedule and day whose leaving time there is in the span, earliest first."""
        calls = self._calls.get(station, [])
        for day in range(from_s // DAY_S, until_s // DAY_S + 1):
            first = bisect_left(calls, from_s - day * DAY_S, key=lambda call: call[0])
            for time_s, days_out, schedule in calls[first:]:
                if day * DAY_S + time_s > until_s:
                    return
                if runs_on(self.railroad, schedule, day - days_out):
                    yield schedule, day - days_out


# Keyed by identity, since hashing a whole railroad would cost more than the index saves. Each
# card keeps its railroad alive, so an id cannot be reused while it is here.
_cards: dict[int, Card] = {}


def card_of(railroad: Railroad) -> Card:
    card = _cards.get(id(railroad))
    if card is None:
        if len(_cards) >= _MOST_CARDS_KEPT:
            _cards.clear()
        card = _cards[id(railroad)] = Card(railroad)
    return card


def is_ahead(railroad: Railroad, heading: Heading, here: str, there: str) -> bool:
    """Whether a train so headed can get from one station to another, different one."""
    return (
        here != there
        and railroad.heading(here, there) is heading
        and bool(railroad.route(here, there))
    )


def is_within(railroad: Railroad, heading: Heading, start: str, end: str, station: str) -> bool:
    """Limits include both ends. An empty end leaves them open that way."""
    if start and end:
        return station in railroad.route(start, end)
    if station in (start, end):
        return True
    return is_ahead(railroad, heading, start or station, end or station)
