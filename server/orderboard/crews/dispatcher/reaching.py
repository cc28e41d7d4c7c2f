"""Getting an order into a crew's hands: at which office, and can the train be counted on there."""

from collections.abc import Collection

from msgspec import Struct

from orderboard.crews.dispatcher.forecast import Path
from orderboard.crews.dispatcher.runner import Runner
from orderboard.crews.dispatcher.sheet import Sheet
from orderboard.protocol.procedure import Stage
from orderboard.railroad.clock import MINUTE_S

CALL_OUT_S = 15 * MINUTE_S

_AHEAD_OF_TRAIN_S = 3 * MINUTE_S
"""The operator must have his signal out before the train is in sight."""
_ORDERS_RECALLED = 12
_LINGERING_S = 8 * MINUTE_S
"""A train still there after this is waiting for something, whatever the forecast says."""


class Drop(Struct, frozen=True):
    """An office at which a train can be given an order."""

    at: int
    station: str
    is_open: bool


def stands_at_office(sheet: Sheet, runner: Runner) -> bool:
    return runner.column is not None and not runner.has_left and sheet.is_watched(runner, runner.at)


def find_drop(
    sheet: Sheet, path: Path, before: int, shunned: Collection[str] = (), or_at: bool = False
) -> Drop | None:
    """The best office that a train has certainly not passed, short of a point on its route.

    One at that very point will do only for a train that already stands there, or with `or_at`.
    """
    runner, now_s = path.runner, sheet.now_s
    closed = None
    gone_from = [
        runner.pace.index.get(copy.address.office, -1)
        for entry in sheet.view.book[-_ORDERS_RECALLED:]
        if entry.order.issued_s >= runner.heard_s
        for copy in entry.copies
        if copy.stage is Stage.GONE and copy.address.receiver == runner.id
    ]
    first = max(runner.at + runner.has_left, max(gone_from, default=-1) + 1)
    for at in range(first, min(before, runner.limit) + 1):
        station = runner.route[at]
        office = sheet.offices.get(station)
        if office is None or not office.wire_up or station in shunned:
            continue
        if at == runner.at and stands_at_office(sheet, runner):
            is_asking = any(r.train == runner.id for r in sheet.view.requests)
            since_s = runner.arrived_s if is_asking else runner.heard_s
            is_leaving = path.leave_s[at] <= now_s + MINUTE_S < since_s + _LINGERING_S
            if not is_leaving:
                return Drop(at, station, True)
            continue
        if at == before and not or_at:
            break
        if office.open:
            is_in_time = path.arrive_s[at] >= now_s + _AHEAD_OF_TRAIN_S
            if is_in_time and sheet.is_watched(runner, at):
                return Drop(at, station, True)
        elif closed is None and (office.called or sheet.railroad.station[station].office):
            opens_s = office.until_s if office.called and office.until_s else now_s + CALL_OUT_S
            if sheet.earliest_s(runner, at) >= opens_s + 2 * _AHEAD_OF_TRAIN_S:
                closed = Drop(at, station, False)
    return closed
