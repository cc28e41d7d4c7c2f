"""Which trains are in a manual block, as the train sheet has it."""

from collections.abc import Iterable

from orderboard.protocol.office_views import Report, SheetTrain
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.signalling import Signal


def trains_in_block(
    railroad: Railroad,
    signal: Signal,
    columns: Iterable[SheetTrain],
    sheet: Iterable[Report],
    but: str = "",
) -> dict[str, int]:
    """Those going the signal's way, each with the time that it went in.

    A train is out once it is reported by the next block signal or, where there is none, in at the
    block's last station.
    """
    routes = {
        column.id: railroad.route(column.origin, column.destination)
        for column in columns
        if column.tied_up_s is None and column.identity.heading is signal.heading
    }
    signals = railroad.signalling.at_station.get(signal.ends_at, ())
    onward = [s for s in signals if s.kind is signal.kind and s.heading is signal.heading]
    entered: dict[str, int] = {}
    out = {but}
    for report in sheet:
        route = routes.get(report.train, ())
        if signal.station not in route or signal.ends_at not in route:
            continue
        if report.station == signal.station and report.left_s is not None:
            entered[report.train] = report.left_s
        elif report.station == signal.ends_at:
            if report.left_s is not None or not any(s.governs(route) for s in onward):
                out.add(report.train)
        elif report.station in route[route.index(signal.ends_at) :]:
            out.add(report.train)
    return {train: time_s for train, time_s in entered.items() if train not in out}
