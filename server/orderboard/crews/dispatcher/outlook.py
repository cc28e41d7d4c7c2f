"""What the coach draws on the stringline: where trains will be, and what will go wrong."""

from orderboard.crews.dispatcher.forecast import Path
from orderboard.crews.dispatcher.runner import Runner
from orderboard.crews.dispatcher.sheet import Sheet
from orderboard.crews.dispatcher.study import Study
from orderboard.orders.forms import Special, WorkRight, trains_named
from orderboard.protocol.office_views import Conflict, Projection
from orderboard.protocol.procedure import FINISHED
from orderboard.railroad.clock import MINUTE_S, NEVER_S
from orderboard.rights import Holding, Lap, Placement, Timing, find_laps


def _holding(sheet: Sheet, runner: Runner) -> Holding:
    undelivered = [
        Placement(entry.order, copy.address.office)
        for entry in runner.entries
        for copy in entry.copies
        if copy.address.train == runner.id and not copy.address.care_of
        if copy.stage not in FINISHED
    ]
    return Holding(
        knowledge=sheet.division.knowledge(runner),
        station=runner.station,
        time_s=min(runner.heard_s, sheet.now_s),
        departed=runner.has_left,
        undelivered=tuple(undelivered),
    )


def laps_in(sheet: Sheet) -> list[Lap]:
    """Among the trains that hold orders or are named in them."""
    named = {
        ref.number
        for runner in sheet.runners.values()
        for entry in runner.entries
        for ref in trains_named(entry.order.forms)
    }
    has_right_over_all = any(
        isinstance(form, Special | WorkRight)
        for runner in sheet.runners.values()
        for entry in runner.entries
        for form in entry.order.forms
    )
    holdings = [
        _holding(sheet, runner)
        for runner in sheet.runners.values()
        if runner.entries
        or (runner.run and (has_right_over_all or runner.identity.number in named))
    ]
    return find_laps(sheet.railroad, sheet.book, holdings)


def _projection(path: Path) -> Projection:
    runner, points = path.runner, []
    for at in range(runner.at, path.at + 1):
        # To the minute, so that a client is not sent a new line every second.
        times_s = (path.arrive_s[at], path.leave_s[at])
        minutes = dict.fromkeys(time_s // MINUTE_S for time_s in times_s if time_s < NEVER_S)
        points += [Timing(runner.route[at], minute * MINUTE_S) for minute in minutes]
    return Projection(train=runner.id, points=tuple(points))


def projections(study: Study) -> tuple[Projection, ...]:
    return tuple(
        _projection(path)
        for path in study.paths.values()
        if path.runner.column and path.at > path.runner.at
    )


def _crossing(one: Path, other: Path) -> Timing:
    """About where and when two trains would come together."""
    runner, index = one.runner, other.runner.pace.index
    for at in range(runner.at, one.at + 1):
        station = runner.route[at]
        if station in index and one.leave_s[at] >= other.arrive_s[index[station]]:
            return Timing(station, one.arrive_s[at])
    return Timing(runner.station, runner.heard_s)


def conflicts(study: Study) -> tuple[Conflict, ...]:
    sheet, found = study.sheet, []
    called = {sheet.division.knowledge(runner).train: runner for runner in sheet.runners.values()}
    for lap in laps_in(sheet):
        one, other = (called[train].id for train in lap.trains)
        where = _crossing(study.paths[one], study.paths[other])
        time_s = max(where.time_s, sheet.now_s) // MINUTE_S * MINUTE_S
        text = f"Lap order: {lap.why}"
        found.append(Conflict(trains=(one, other), station=where.station, time_s=time_s, text=text))
    for snag, time_s in study.snags.items():
        time_s = max(time_s, sheet.now_s) // MINUTE_S * MINUTE_S
        found.append(
            Conflict(trains=snag.trains, station=snag.station, time_s=time_s, text=snag.text)
        )
    return tuple(found)
