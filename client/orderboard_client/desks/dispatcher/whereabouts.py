"""Where each train is, and what it holds, by the train sheet and the order book."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from orderboard.orders import forms
from orderboard.orders.forms import Order, TrainRef
from orderboard.protocol.office_views import DispatcherView, OfficeLine, Report, SheetTrain
from orderboard.protocol.procedure import DEAD, Stage
from orderboard.protocol.telegraph_commands import Address
from orderboard.protocol.views import Briefing
from orderboard.railroad.clock import HOUR_S
from orderboard.railroad.timetable import Identity, Run
from orderboard.rights import Holding, Knowledge, Placement, Rights

_LOOK_AHEAD_S = 12 * HOUR_S
_RUNNING_ORDERS = (
    forms.RunExtra,
    forms.Work,
    forms.WorkRight,
    forms.Special,
    forms.CarrySignals,
)


@dataclass(frozen=True, kw_only=True)
class Whereabouts:
    id: str
    identity: Identity
    """As it was called."""
    route: tuple[str, ...]
    station: str
    """Where it was last reported; its first station until then."""
    time_s: int
    departed: bool = False
    column: SheetTrain | None = None
    """None for a regular train that is not made up yet."""

    @property
    def ahead(self) -> tuple[str, ...]:
        """The stations at which an order could still reach it."""
        if self.station not in self.route:
            return self.route
        return self.route[self.route.index(self.station) + self.departed :]

    @property
    def is_in_yard(self) -> bool:
        return not self.departed and self.station in self.route[:1]


def latest_s(report: Report) -> int:
    times = (report.left_s, report.arrived_s, report.time_s)
    return next(time_s for time_s in times if time_s is not None)


class Road:
    """One view, read for what it says of the trains."""

    def __init__(self, briefing: Briefing, view: DispatcherView) -> None:
        self.briefing = briefing
        self.railroad = briefing.railroad
        self.book = briefing.book
        self.view = view

    @cached_property
    def offices(self) -> dict[str, OfficeLine]:
        return {office.station: office for office in self.view.offices}

    @cached_property
    def reports(self) -> dict[str, list[Report]]:
        """Each train's, in order of time."""
        found: dict[str, list[Report]] = {}
        for report in sorted(self.view.sheet, key=latest_s):
            found.setdefault(report.train, []).append(report)
        return found

    @cached_property
    def out(self) -> list[Whereabouts]:
        """The trains that are made up and have not tied up."""
        return [
            self._place(column)
            for column in self.view.trains
            if column.tied_up_s is None and not column.wrecked
        ]

    @cached_property
    def trains(self) -> dict[str, Whereabouts]:
        """Those that are out, and then the regular trains still to start."""
        found = {train.id: train for train in self.out}
        made_up = {(column.identity.number, column.identity.day) for column in self.view.trains}
        now_s, briefing = self.view.time_s, self.briefing
        until_s = min(now_s + _LOOK_AHEAD_S, briefing.last_run_s + 1)
        for run in self.railroad.runs(max(now_s, briefing.first_run_s), until_s):
            if (run.schedule.number, run.day) not in made_up:
                found.setdefault(f"No. {run.schedule.number}", self._expect(run))
        return found

    def _place(self, column: SheetTrain) -> Whereabouts:
        last = self.reports.get(column.id, [None])[-1]
        return Whereabouts(
            id=column.id,
            identity=column.identity,
            route=self.railroad.route(column.origin, column.destination),
            station=last.station if last else column.origin,
            time_s=latest_s(last) if last else column.called_s,
            departed=last is not None and last.left_s is not None,
            column=column,
        )

    def _expect(self, run: Run) -> Whereabouts:
        schedule = run.schedule
        route = tuple(stop.station for stop in schedule.stops)
        identity = Identity(
            engine=schedule.makeup.engine,
            heading=schedule.heading,
            direction=self.railroad.direction_name(route[0], route[-1]),
            kind=schedule.kind,
            number=schedule.number,
            day=run.day,
        )
        return Whereabouts(
            id=identity.name, identity=identity, route=route, station=route[0], time_s=run.starts_s
        )

    def is_open(self, station: str) -> bool:
        office = self.offices.get(station)
        return office is not None and office.open and office.wire_up

    def holding(
        self, train: Whereabouts, order: Order | None = None, addresses: Sequence[Address] = ()
    ) -> Holding:
        """As the book has it, or as it would with one more order."""
        since_s = train.column.called_s if train.column else self.view.time_s
        orders, undelivered = [], []
        for entry in self.view.book:
            for copy in entry.copies:
                is_delivered = copy.stage is Stage.DELIVERED
                is_stale = is_delivered and copy.stage_s < since_s
                if copy.address.train == train.id and copy.stage not in DEAD and not is_stale:
                    orders.append(entry.order)
                    if not is_delivered and copy.address.office in train.ahead:
                        undelivered.append(Placement(entry.order, copy.address.office))
        for address in addresses:
            if order and address.train == train.id:
                orders.append(order)
                undelivered.append(Placement(order, address.office))
        knowledge = Knowledge(
            train=train.identity,
            origin=train.route[0],
            destination=train.route[-1],
            orders=tuple(dict.fromkeys(orders)),
            first_run_s=self.briefing.first_run_s,
            last_run_s=self.briefing.last_run_s,
        )
        return Holding(
            knowledge=knowledge,
            station=train.station,
            time_s=train.time_s,
            departed=train.departed,
            undelivered=tuple(undelivered),
        )

    def runs_as(self, train: Whereabouts) -> Identity:
        """Orders may have made an extra a section, or a regular train the first of several."""
        rights = Rights(self.railroad, self.book, self.holding(train).knowledge)
        return rights.identity(train.station, self.view.time_s)

    def named(self, ref: TrainRef) -> list[Whereabouts]:
        if not ref.number:
            return [train for train in self.out if train.identity.engine == ref.engine]
        whole = TrainRef(number=ref.number)
        sections = [
            train
            for train in self.trains.values()
            if whole.names(train.identity) or (train.column and train.identity.is_extra)
        ]
        return [train for train in sections if ref.names(self.runs_as(train))]

    def lacks_running_orders(self, train: Whereabouts) -> bool:
        engine = train.identity.engine
        if not (train.identity.is_extra and train.is_in_yard):
            return False
        return not any(
            (isinstance(form, _RUNNING_ORDERS) and form.engine == engine)
            or (isinstance(form, forms.RunAsSections) and engine in form.engines)
            for order in self.holding(train).knowledge.orders
            for form in order.forms
        )

    def minutes_late(self, train: Whereabouts) -> int:
        """At its last report; 0 for an extra."""
        schedule = self.railroad.schedule.get(train.identity.number)
        if schedule is None or train.station not in schedule.stop_at:
            return 0
        run = Run(schedule, train.identity.day)
        due_s = run.leave_s(train.station) if train.departed else run.due_s(train.station)
        return max(train.time_s - due_s, 0) // 60
