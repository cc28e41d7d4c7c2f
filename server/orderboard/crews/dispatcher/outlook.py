"""What the coach draws on the stringline: where trains will be, and what will go wrong."""

from orderboard.crews.dispatcher.forecast import Path
from orderboard.crews.dispatcher.study import Study
from orderboard.protocol.office_views import Conflict, Projection
from orderboard.railroad.clock import MINUTE_S, NEVER_S
from orderboard.rights import Timing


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
    for lap in study.laps:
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
