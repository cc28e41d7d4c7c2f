"""How fast a train may and can go between stations, as an old hand would reckon it."""

import math
from itertools import pairwise

from orderboard.railroad.clock import MINUTE_S
from orderboard.railroad.equipment import Consist, TrainKind
from orderboard.railroad.line import FPS_PER_MPH, Landmark
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Rulebook, Topic
from orderboard.railroad.timetable import Identity, Schedule

SWITCH_MPH = 10
"""Through the curved leg of a switch, and on any side track."""

START_AND_STOP_S = 80
"""Lost in getting up to speed and in stopping again."""
SIDING_S = 170
"""Lost in lining a switch and drawing into a siding, or out of one."""
SPUR_S = 420
"""The same for a spur, which one way or the other is a backing move."""

SERVICE_SHARE = 0.6
"""An ordinary stop uses this much of what the brakes can do."""

_BRAKING_REACH_FT = 2640
_CARD_ALLOWANCE = 1.35
"""A card's times include stops, so keeping them takes more than the average speed."""
_SWITCH_S, _CAR_IN_S, _USUAL_CARS = 80, 4, 10
"""Heading into a siding takes so long for the switch and the engine, and so long for each car."""
_MEET_ALLOWANCE = 1.2
"""A train may go up to this much faster again, where it must to make a printed meet."""


def tolerated_mph(limit_mph: float) -> float:
    """Engines of the period have no speedometer."""
    return limit_mph * 1.1 + 2


def permitted_mph(
    railroad: Railroad,
    book: Rulebook,
    kind: TrainKind,
    schedule: Schedule | None,
    start: str,
    end: str,
) -> int:
    """The top speed between neighbouring stations: the book's, or more if the card needs it."""
    book_mph = book.speeds.of(kind)
    if schedule is None or start not in schedule.stop_at or end not in schedule.stop_at:
        return book_mph
    card_s = abs(schedule.stop_at[end].due_s - schedule.stop_at[start].leave_s)
    distance_ft = abs(railroad.station[end].x_ft - railroad.station[start].x_ft)
    card_mph = distance_ft / max(card_s, 60) / FPS_PER_MPH
    usual_mph = max(book_mph, math.ceil(card_mph * _CARD_ALLOWANCE))
    clear_by_s = _clear_by_s(railroad, book, schedule, start, end)
    if clear_by_s is None:
        return usual_mph
    heading_in_s = _SWITCH_S + (schedule.makeup.cars or _USUAL_CARS) * _CAR_IN_S
    leave_s = schedule.stop_at[start].leave_s + MINUTE_S  # Few trains start on the second.
    run_s = clear_by_s - leave_s - START_AND_STOP_S - heading_in_s
    meet_mph = math.ceil(distance_ft / max(run_s, 60) / FPS_PER_MPH)
    return max(usual_mph, min(meet_mph, int(usual_mph * _MEET_ALLOWANCE)))


def _clear_by_s(
    railroad: Railroad, book: Rulebook, schedule: Schedule, start: str, end: str
) -> int | None:
    """When the card has a train in the siding at `end` for a superior one, if it does."""
    margins, stretch, times_s = book.margins, railroad.stretch(start, end), []
    for company in railroad.company(schedule, end):
        other = company.schedule
        is_higher = other.train_class < schedule.train_class
        if other.heading is schedule.heading:
            if is_higher:
                times_s.append(company.due_s - margins.following_min * MINUTE_S)
        elif stretch.double:
            continue
        elif is_higher:
            times_s.append(company.leave_s - margins.superior_class_min * MINUTE_S)
        elif other.train_class == schedule.train_class and other.heading is stretch.superior:
            times_s.append(company.leave_s - margins.same_class_min * MINUTE_S)
    return min(times_s, default=None)


def is_under_yard_speed(railroad: Railroad, book: Rulebook, train: Identity, station: str) -> bool:
    """Whether a train must come into a station able to stop in half its range of vision."""
    if station not in railroad.yards or not book.has(Topic.HALF_VISION):
        return False
    schedule = railroad.schedule.get(train.number)
    return schedule is None or schedule.train_class > 1


def needs_full_stop(book: Rulebook, landmark: Landmark) -> bool:
    return landmark.full_stop or (landmark.kind in book.full_stops and not landmark.interlocking)


def running_s(
    railroad: Railroad, book: Rulebook, consist: Consist, top_mph: float, start: str, end: str
) -> int:
    """Depot to depot between neighbouring stations, passing both at speed."""
    line = railroad.stretch(start, end).line
    heading = railroad.heading(start, end)
    low_ft, high_ft = sorted((railroad.station[start].x_ft, railroad.station[end].x_ft))
    # The limit holds until the rear of the train is out, and it takes a while to pick up again.
    overhang_ft = consist.length_ft // 2 + 300
    limits = [
        (limit.from_ft - overhang_ft, limit.to_ft + overhang_ft, limit.speed_mph)
        for limit in railroad.speed_limits
        if limit.line == line and limit.from_ft < high_ft and limit.to_ft > low_ft
    ]
    breaks = {low_ft, high_ft}
    for from_ft, to_ft, _ in limits:
        breaks |= {from_ft, to_ft}
    for grade in railroad.grade_index.between(line, low_ft, high_ft):
        breaks |= {grade.from_ft, grade.to_ft}

    total_s = 0.0
    for near_ft, far_ft in pairwise(sorted(x for x in breaks if low_ft <= x <= high_ft)):
        middle_ft = (near_ft + far_ft) / 2
        speed_mph = min([top_mph, *(mph for a, b, mph in limits if a <= middle_ft <= b)])
        climbing_fps = consist.balancing_fps(railroad.climb_percent(line, middle_ft, heading))
        total_s += (far_ft - near_ft) / max(min(speed_mph * FPS_PER_MPH, climbing_fps), 1.0)
    for landmark in railroad.landmarks:
        is_here = landmark.line == line and low_ft <= landmark.x_ft < high_ft
        if is_here and needs_full_stop(book, landmark):
            total_s += START_AND_STOP_S
    return math.ceil(total_s)


def worst_climb_percent(railroad: Railroad, line: str, mark_ft: float, sign: int) -> float:
    """The steepest descent, as a negative climb, in the half mile before a place; else 0."""
    grades = railroad.grade_index.between(line, mark_ft - sign * _BRAKING_REACH_FT, mark_ft)
    return min([0.0, *(grade.percent * sign for grade in grades)])
