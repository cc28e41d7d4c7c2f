"""Which other trains the card has a regular train find at a station."""

from msgspec import Struct

from orderboard.railroad.clock import DAY_S
from orderboard.railroad.timetable import Schedule


class Company(Struct, frozen=True):
    """A train to be met, or to be let by. Its times are counted as those of our own schedule."""

    schedule: Schedule
    due_s: int
    leave_s: int


def find_company(
    schedules: tuple[Schedule, ...], ours: Schedule, station: str
) -> tuple[Company, ...]:
    """Those due there after we have left the station before, and by the time that we go on."""
    stop = ours.stop_at[station]
    index = ours.stops.index(stop)
    if index == 0:
        return ()
    before = ours.stops[index - 1]
    found = []
    for other in schedules:
        if other is ours or not {station, before.station} <= other.stop_at.keys():
            continue
        there = other.stop_at[station]
        days = (stop.leave_s - there.due_s) // DAY_S
        shift_s = days * DAY_S
        runs_then = any((day + days) % 7 in other.days for day in ours.days)
        # Opposing or following, it has not been by the last station when we leave it.
        is_unseen = other.stop_at[before.station].due_s + shift_s > before.leave_s
        if runs_then and is_unseen and there.leave_s + shift_s > before.leave_s:
            found.append(Company(other, there.due_s + shift_s, there.leave_s + shift_s))
    return tuple(found)
