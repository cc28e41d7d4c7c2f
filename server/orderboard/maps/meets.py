"""Where the printed times bring two trains together, over a whole week."""

from bisect import bisect_left
from collections.abc import Iterator
from enum import StrEnum
from itertools import combinations, pairwise
from statistics import median

from msgspec import Struct

from orderboard.railroad.clock import DAY_S
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.timetable import Schedule


class MeetKind(StrEnum):
    MEET = "meet"
    """Of opposing trains."""
    PASS = "pass"
    """One train gets ahead of another."""


class Meet(Struct, frozen=True):
    trains: tuple[str, str]
    """Their numbers, the lower first."""
    at: str
    kind: MeetKind


class Conflict(Struct, frozen=True):
    """Two trains whose times would have them get by each other out on the road."""

    trains: tuple[str, str]
    between: tuple[str, str]
    kind: MeetKind


class _Trip:
    """A schedule as lists of times that only ever rise, so that they can be searched."""

    def __init__(self, railroad: Railroad, schedule: Schedule) -> None:
        self.schedule = schedule
        self.names = [stop.station for stop in schedule.stops]
        self.index = {name: index for index, name in enumerate(self.names)}
        self.due_s = [stop.due_s for stop in schedule.stops]
        self.leave_s = [stop.leave_s for stop in schedule.stops]
        self._x_ft = [railroad.station[name].x_ft for name in self.names]
        self._seconds_a_foot = median(
            (self.due_s[index + 1] - self.leave_s[index]) / abs(far_ft - near_ft)
            for index, (near_ft, far_ft) in enumerate(pairwise(self._x_ft))
        )

    def earliest_s(self, index: int) -> float:
        """A lone time is the leaving time, so a train at its usual pace may be there sooner."""
        if index == 0 or self.schedule.stops[index].arrive_s is not None:
            return self.due_s[index]
        run_s = abs(self._x_ft[index] - self._x_ft[index - 1]) * self._seconds_a_foot
        return min(self.due_s[index], self.leave_s[index - 1] + run_s)


def find_meets(railroad: Railroad) -> list[Meet]:
    return [found for found in find_encounters(railroad) if isinstance(found, Meet)]


def find_encounters(railroad: Railroad) -> list[Meet | Conflict]:
    """In order of train number, each told once however many days it happens."""
    schedules = sorted(railroad.schedules, key=lambda s: (len(s.number), s.number))
    trips = [_Trip(railroad, schedule) for schedule in schedules]
    shared: dict[tuple[str, ...], range] = {}
    found: dict[Meet | Conflict, None] = {}
    for one, other in combinations(trips, 2):
        for shift_s in _shifts_s(one, other):
            ends = (one.names[0], one.names[-1], other.names[0], other.names[-1])
            if ends not in shared:
                inside = [index for index, name in enumerate(one.names) if name in other.index]
                shared[ends] = range(inside[0], inside[-1] + 1) if inside else range(0)
            if len(shared[ends]) > 1:
                opposing = one.schedule.heading is not other.schedule.heading
                search = _opposing if opposing else _following
                found.update(dict.fromkeys(search(one, other, shift_s, shared[ends])))
    return list(found)


def _shifts_s(one: _Trip, other: _Trip) -> Iterator[int]:
    """By how many whole days `other` can start after `one` and be on the road with it."""
    first = -((other.leave_s[-1] - one.due_s[0]) // DAY_S)
    last = (one.leave_s[-1] - other.due_s[0]) // DAY_S
    for days in range(first, last + 1):
        if any((day + days) % 7 in other.schedule.days for day in one.schedule.days):
            yield days * DAY_S


def _opposing(one: _Trip, other: _Trip, shift_s: int, shared: range) -> Iterator[Meet | Conflict]:
    trains = (one.schedule.number, other.schedule.number)
    mirror = other.index[one.names[shared.start]] + shared.start

    def other_has_come(index: int) -> bool:
        return other.due_s[mirror - index] + shift_s <= one.leave_s[index]

    index = shared.start + bisect_left(shared, True, key=other_has_come)
    if index == shared.stop:
        return
    other_leaves_s = other.leave_s[mirror - index] + shift_s
    if one.due_s[index] <= other_leaves_s:
        yield Meet(trains, one.names[index], MeetKind.MEET)
    elif index == shared.start:
        return
    elif one.earliest_s(index) <= other_leaves_s:
        yield Meet(trains, one.names[index], MeetKind.MEET)
    elif other.earliest_s(mirror - index + 1) + shift_s <= one.leave_s[index - 1]:
        yield Meet(trains, one.names[index - 1], MeetKind.MEET)
    else:
        yield Conflict(trains, (one.names[index - 1], one.names[index]), MeetKind.MEET)


def _following(one: _Trip, other: _Trip, shift_s: int, shared: range) -> Iterator[Meet | Conflict]:
    """Walks the shared stations, watching for the lead to change hands."""
    trains = (one.schedule.number, other.schedule.number)
    # Each train with what turns `one`'s indexes and times into its own.
    ahead = (one, 0, 0)
    behind = (other, other.index[one.names[shared.start]] - shared.start, shift_s)
    has_leader = False
    tied_at: int | None = None
    index = shared.start
    while index < shared.stop:
        (leader, lead_offset, lead_shift_s), (follower, offset, follow_shift_s) = ahead, behind
        lead_s = follow_shift_s - lead_shift_s
        follower_due_s = follower.due_s[index + offset] + lead_s
        gap_s = follower.leave_s[index + offset] + lead_s - leader.leave_s[index + lead_offset]
        runs_on = index + offset < len(follower.names) - 1
        leader_in_first = leader.earliest_s(index + lead_offset) <= follower_due_s
        if gap_s == 0:
            tied_at = index if tied_at is None else tied_at
        elif has_leader and tied_at is not None and gap_s < 0:
            yield Meet(trains, one.names[tied_at], MeetKind.PASS)
        elif has_leader and tied_at is None and not leader_in_first:
            yield Conflict(trains, (one.names[index - 1], one.names[index]), MeetKind.PASS)
        elif has_leader and gap_s < 0 and runs_on:
            yield Meet(trains, one.names[index], MeetKind.PASS)
        if gap_s:
            has_leader, tied_at = True, None
        if gap_s < 0:
            ahead, behind = behind, ahead
        elif gap_s > 0:
            # Nothing can change at any station that the leader has left by now.
            index = max(index, bisect_left(leader.leave_s, follower_due_s) - lead_offset - 1)
        index += 1
