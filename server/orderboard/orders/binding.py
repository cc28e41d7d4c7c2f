"""Which day's train an order means when it gives only a number."""

from orderboard.railroad.clock import DAY_S, NEVER_S
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.timetable import Schedule


def runs_on(railroad: Railroad, schedule: Schedule, day: int) -> bool:
    return (railroad.date.weekday() + day) % 7 in schedule.days


def nearest_day(
    railroad: Railroad,
    schedule: Schedule,
    time_s: int,
    starting: tuple[int, int] = (-NEVER_S, NEVER_S),
) -> int:
    """The run whose time on the road is closest, of those starting in the span."""
    today = time_s // DAY_S
    starts_s, ends_s = schedule.stops[0].leave_s, schedule.stops[-1].leave_s

    def remoteness(day: int) -> tuple[bool, int]:
        midnight_s = day * DAY_S
        exists = runs_on(railroad, schedule, day) and (
            starting[0] <= midnight_s + starts_s < starting[1]
        )
        gap_s = max(midnight_s + starts_s - time_s, time_s - midnight_s - ends_s, 0)
        return not exists, gap_s

    return min(range(today - 2, today + 3), key=remoteness)
