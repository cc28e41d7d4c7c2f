"""The train sheet and the order book, as lines and marks for the stringline."""

from orderboard.orders.forms import Meet
from orderboard.protocol.office_views import DispatcherView, SheetTrain
from orderboard.protocol.procedure import DEAD
from orderboard.railroad.equipment import TrainKind
from orderboard.rights import Timing
from orderboard_client.desks.dispatcher.whereabouts import Road
from orderboard_client.widgets.stringline import Mark, Trace, spot_at, spots_through

_JUMP_S = 600


def ink_of(column: SheetTrain) -> str:
    """As on a real sheet: red for passenger trains, and blue for what runs on orders alone."""
    if column.identity.kind is TrainKind.PASSENGER:
        return "ink_red"
    return "ink_blue" if column.identity.is_extra else "ink"


def stood_until_s(view: DispatcherView) -> int:
    """How far the line of a standing train is drawn. It grows by jumps, to spare repainting."""
    return view.time_s - view.time_s % _JUMP_S


def traces(road: Road, coached: bool) -> list[Trace]:
    found, inks = [], {column.id: ink_of(column) for column in road.view.trains}
    for column in road.view.trains:
        timings = [
            Timing(report.station, time_s)
            for report in road.reports.get(column.id, ())
            for time_s in (report.arrived_s, report.left_s)
            if time_s is not None
        ]
        if not timings or timings[0].station != column.origin:
            timings.insert(0, Timing(column.origin, column.called_s))
        train, until_s = road.trains.get(column.id), stood_until_s(road.view)
        if train and train.column is column and not train.departed and until_s > train.time_s:
            timings.append(Timing(train.station, until_s))
        found.append(Trace(column.id, spots_through(road.railroad, timings), inks[column.id]))
    for projection in road.view.projections if coached else ():
        spots = spots_through(road.railroad, projection.points)
        found.append(Trace(projection.train, spots, inks.get(projection.train, "ink"), dashed=True))
    return found


def marks(road: Road, coached: bool) -> list[Mark]:
    if not coached:
        return []
    return _meets(road) + [
        Mark(spot_at(road.railroad, conflict.station, conflict.time_s), conflict.text)
        for conflict in road.view.conflicts
    ]


def _meets(road: Road) -> list[Mark]:
    """A ring where a meet by order is likely to be made."""
    due_s = {
        (projection.train, point.station): point.time_s
        for projection in road.view.projections
        for point in reversed(projection.points)
    }
    found = {}
    for entry in road.view.book:
        trains = {copy.address.train for copy in entry.copies if copy.stage not in DEAD}
        for form in entry.order.forms:
            if not isinstance(form, Meet):
                continue
            pair = frozenset(
                train.id
                for train in road.out
                if train.id in trains
                and (form.train.names(train.identity) or form.other.names(train.identity))
            )
            times_s = [due_s[name, form.at] for name in pair if (name, form.at) in due_s]
            if len(times_s) > 1:
                spot = spot_at(road.railroad, form.at, max(times_s))
                text = f"Order No. {entry.order.number}: {entry.order.text}"
                found[pair] = Mark(spot, text, warning=False)
    return list(found.values())
