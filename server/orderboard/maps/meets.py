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


class Conflict(Struct, frozen=True, gc=False):
    """Two trains whose times would have them get by each other out on the road."""

    trains: tuple[str, str]
    between: tuple[str, str]
    kind: MeetKind


class _Trip:
    """A schedule as lists of times that only ever rise, so that they can be searched."""

    def __init__(self, railroad: Railroad, schedule: Schedule) -> None:
        self.schedule = schedule
        self.names = [stop.station for stop in schedule.stops]
        self.ends = (self.names[0], self.names[-1])
        self.is_daily = len(schedule.days) == 7
        self.index = {name: index for index, name in enumerate(self.names)}
        self.due_s = [stop.due_s for stop in schedule.stops]
        self.leave_s = [stop.leave_s for stop in schedule.stops]
        places_ft = [railroad.station[name].x_ft for name in self.names]
        steps = [
            (abs(far_ft - near_ft), before, stop)
            for (near_ft, far_ft), (before, stop) in zip(
                pairwise(places_ft), pairwise(schedule.stops), strict=True
            )
        ]
        pace = median((stop.due_s - before.leave_s) / run_ft for run_ft, before, stop in steps)
        # A lone time is the leaving time, so a train at its usual pace may be there sooner.
        self.earliest_s: list[float] = [self.due_s[0]]
        self.earliest_s += [
            min(stop.leave_s, before.leave_s + run_ft * pace)
            if stop.arrive_s is None
            else stop.arrive_s
            for run_ft, before, stop in steps
        ]


def find_meets(railroad: Railroad) -> list[Meet]:
    return [found for found in find_encounters(railroad) if isinstance(found, Meet)]


def find_encounters(railroad: Railroad) -> list[Meet | Conflict]:
    """In order of train number, each told once however many days it happens."""
    schedules = sorted(railroad.schedules, key=lambda s: (len(s.number), s.number))
    trips = [_Trip(railroad, schedule) for schedule in schedules]
    shared: dict[tuple[tuple[str, str], ...], range] = {}
    found: list[Meet | Conflict] = []
    for one, other in combinations(trips, 2):
        ends = (one.ends, other.ends)
        for shift_s in _shifts_s(one, other):
            if ends not in shared:
                inside = [index for index, name in enumerate(one.names) if name in other.index]
                shared[ends] = range(inside[0], inside[-1] + 1) if inside else range(0)
            if len(shared[ends]) > 1:
                opposing = one.schedule.heading is not other.schedule.heading
                search = _opposing if opposing else _following
                found += search(one, other, shift_s, shared[ends])
    return [one for one in dict.fromkeys(found) if not _is_on_two_mains(railroad, one)]


def _is_on_two_mains(railroad: Railroad, found: Meet | Conflict) -> bool:
    """Opposing trains just go by each other there. At its end, one may still wait for the other."""
    if found.kind is not MeetKind.MEET:
        return False
    if isinstance(found, Conflict):
        return railroad.is_double(*found.between)
    if found.at not in railroad.track.ends_of_double:
        return found.at in railroad.track.doubled
    one, other = (railroad.schedule[number].stop_at for number in found.trains)
    shared = [name for name in one if name in other]
    return railroad.is_double(shared[0], shared[-1])


def _shifts_s(one: _Trip, other: _Trip) -> Iterator[int]:
    """By how many whole days `other` can start after `one` and be on the road with it."""
    first = -((other.leave_s[-1] - one.due_s[0]) // DAY_S)
    last = (one.leave_s[-1] - other.due_s[0]) // DAY_S
    for days in range(first, last + 1):
        if other.is_daily or any((d + days) % 7 in other.schedule.days for d in one.schedule.days):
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
    elif one.earliest_s[index] <= other_leaves_s:
        yield Meet(trains, one.names[index], MeetKind.MEET)
    elif other.earliest_s[mirror - index + 1] + shift_s <= one.leave_s[index - 1]:
        yield Meet(trains, one.names[index - 1], MeetKind.MEET)
    else:
        yield Conflict(trains, (one.names[index - 1], one.names[index]), MeetKind.MEET)


def _following(one: _Trip, other: _Trip, shift_s: int, shared: range) -> Iterator[Meet | Conflict]:
    """Walks the shared stations, watching for the lead to change hands."""
    trains = (one.schedule.number, other.schedule.number)
    # Indexes are `one`'s, plus each train's offset. `shift_s` is added to the follower's times.
    leader, lead_offset = one, 0
    follower, offset = other, other.index[one.names[shared.start]] - shared.start
    has_leader = False
    tied_at: int | None = None
    index, end = shared.start, shared.stop
    while index < end:
        leader_leaves_s = leader.leave_s[index + lead_offset]
        follower_due_s = follower.due_s[index + offset] + shift_s
        if leader_leaves_s < follower_due_s:
            # Nothing can change at any station that the leader has left by now.
            has_leader, tied_at = True, None
            index = bisect_left(leader.leave_s, follower_due_s) - lead_offset
            continue
        gap_s = follower.leave_s[index + offset] + shift_s - leader_leaves_s
        runs_on = index + offset < len(follower.names) - 1
        if gap_s == 0:
            tied_at = index if tied_at is None else tied_at
        elif has_leader and tied_at is not None:
            if gap_s < 0:
                yield Meet(trains, one.names[tied_at], MeetKind.PASS)
        elif has_leader and leader.earliest_s[index + lead_offset] > follower_due_s:
            yield Conflict(trains, (one.names[index - 1], one.names[index]), MeetKind.PASS)
            if gap_s > 0 and index + lead_offset < len(leader.names) - 1:
                yield Meet(trains, one.names[index], MeetKind.PASS)
        elif has_leader and gap_s < 0 and runs_on:
            yield Meet(trains, one.names[index], MeetKind.PASS)
        if gap_s:
            has_leader, tied_at = True, None
        if gap_s < 0:
            leader, lead_offset, follower, offset = follower, offset, leader, lead_offset
            shift_s = -shift_s
        index += 1
