"""Reading the train sheet and the order book: where each train is, and what it may do."""

from msgspec import Struct
from msgspec.structs import replace

from orderboard.crews.dispatcher.division import Division
from orderboard.crews.dispatcher.runner import Appointment, Lateness, Runner
from orderboard.orders import forms
from orderboard.orders.forms import Form, TrainRef
from orderboard.protocol.office_views import (
    BookCopy,
    BookEntry,
    DispatcherView,
    NoticeKind,
    Report,
    SheetTrain,
)
from orderboard.protocol.procedure import DEAD, Stage
from orderboard.railroad.clock import MINUTE_S, NEVER_S
from orderboard.railroad.line import Heading
from orderboard.railroad.timetable import Identity, Run
from orderboard.rights import takes_siding
from orderboard.rights.clip import Clause

_FASTEST_SHARE = 0.85
"""No train is expected to take less than this much of its running time."""


_CREDIBLE_SHARE = 0.7
"""A report that makes it faster than this is doubted until another bears it out."""
_BLOCKS_S = {NoticeKind.WRECK: 150 * MINUTE_S, NoticeKind.WASHOUT: 45 * MINUTE_S}
"""His guess at how much longer."""


def _is_plain(runner: Runner, form: Form) -> bool:
    if isinstance(form, forms.RunExtra):
        return form.start in runner.pace.index and form.end in runner.pace.index
    return isinstance(form, forms.Meet | forms.Wait)


def _plain_limit(runner: Runner, clauses: list[Clause]) -> int:
    """How far an ordinary extra's running orders reach, at a fraction of what `Rights` costs."""
    index, engine = runner.pace.index, runner.identity.engine
    legs = [
        (index[form.start], index[form.end])
        for clause in clauses
        if isinstance(form := clause.form, forms.RunExtra) and form.engine == engine
    ]
    legs += [(at, at + 1) for at, is_exempt in enumerate(runner.pace.is_exempt) if is_exempt]
    limit = runner.at
    for start, end in sorted(legs):
        if start <= limit:
            limit = max(limit, end)
    return limit


class _Word(Struct, frozen=True):
    """Anything that places a train at a station: an OS, a signature, a request for orders."""

    time_s: int
    told_s: int
    at: int
    has_left: bool


class Sheet:
    """One reading of the dispatcher's table."""

    def __init__(self, division: Division, view: DispatcherView) -> None:
        self.division = division
        self.railroad = division.railroad
        self.book = division.book
        self.view = view
        self.now_s = view.time_s
        self.offices = {office.station: office for office in view.offices}
        troubles = [
            notice
            for notice in view.notices
            if notice.ended_s is None and notice.kind is not NoticeKind.WIRE_DOWN
        ]
        self.blocked = [notice.between for notice in troubles]
        self._blocked_for = {
            heading: [notice.between for notice in troubles if notice.current != -heading]
            for heading in Heading
        }
        self.at_wreck = [train for notice in troubles for train in notice.stopped]
        self.reopens_s = self.now_s + max((_BLOCKS_S[n.kind] for n in troubles), default=0)
        self.runners: dict[str, Runner] = {}
        self.wrecked: list[Runner] = []
        """Regular trains that will never come, though crews who have not been told expect them."""
        columns = [
            column
            for column in view.trains
            if column.tied_up_s is None or (column.wrecked and column.identity.number)
        ]
        reports: dict[str, list[Report]] = {column.id: [] for column in columns}
        for report in view.sheet:
            if report.train in reports:
                reports[report.train].append(report)
        self._copies: dict[str, list[tuple[BookEntry, BookCopy]]] = {}
        for entry in view.book:
            for copy in entry.copies:
                if copy.stage not in DEAD:
                    self._copies.setdefault(copy.address.train, []).append((entry, copy))
        for column in columns:
            runner = self._read_column(column, reports[column.id])
            if not column.wrecked:
                self.runners[column.id] = runner
            elif runner.run:
                self.wrecked.append(replace(runner, limit=runner.at))
        self._add_trains_to_come()
        for runner in self.runners.values():
            if runner.entries:
                for clause in division.rights(runner)[1]:
                    self._apply(runner, clause)
            if (blockade := self.blockade_at(runner)) is not None:
                waits_at = min([blockade, *runner.broken.values()])
                runner.not_before_s[waits_at] = self.reopens_s

    @property
    def extras(self) -> list[Runner]:
        return [runner for runner in self.runners.values() if runner.run is None]

    def named(self, ref: TrainRef) -> list[Runner]:
        """Every section that a name takes in, on the earliest day that it is still to run."""
        found = [runner for runner in self.runners.values() if ref.names(runner.identity)]
        return [runner for runner in found if runner.identity.day == found[0].identity.day]

    def _read_column(self, column: SheetTrain, reports: list[Report]) -> Runner:
        division, identity = self.division, column.identity
        run = self._run_of(identity)
        runner = Runner(
            id=column.id, identity=identity, column=column, pace=division.pace(column, run), run=run
        )
        copies = [
            (entry, copy)
            for entry, copy in self._copies.get(column.id, ())
            if copy.stage is not Stage.DELIVERED or copy.stage_s >= column.called_s
        ]
        self._take_orders(runner, copies)
        self._place(runner, column, reports, [copy for _, copy in copies])
        if runner.entries or (run and self._may_have_lost_rights(runner, run)):
            self._find_limit(runner, column)
        else:
            runner.limit = len(runner.route) - 1 if run else _plain_limit(runner, [])
        if runner.limit <= runner.at:
            # Whatever was reported, its crew will not have left without authority.
            runner.limit, runner.has_left = runner.at, False
        runner.unseen_at = self._next_lookout(runner)
        return runner

    def _may_have_lost_rights(self, runner: Runner, run: Run) -> bool:
        return self.now_s >= run.due_s(runner.station) + self.book.rights_lost_min * MINUTE_S

    def _run_of(self, identity: Identity) -> Run | None:
        schedule = self.railroad.schedule.get(identity.number)
        return Run(schedule, identity.day) if schedule else None

    def _take_orders(self, runner: Runner, copies: list[tuple[BookEntry, BookCopy]]) -> None:
        runner.entries = list({entry.serial: entry for entry, _ in copies}.values())
        index = runner.pace.index
        waiting_at = [c.address.office for _, c in copies if c.stage is not Stage.DELIVERED]
        runner.order_stops = tuple(index[office] for office in waiting_at if office in index)

    def _place(
        self, runner: Runner, column: SheetTrain, reports: list[Report], copies: list[BookCopy]
    ) -> None:
        index = runner.pace.index
        words = [_Word(column.called_s, column.called_s, 0, False)]
        for report in reports:
            for time_s, has_left in ((report.arrived_s, False), (report.left_s, True)):
                if time_s is not None and report.station in index:
                    time_s = min(max(time_s, column.called_s), report.time_s)
                    words.append(_Word(time_s, report.time_s, index[report.station], has_left))
        for copy in copies:
            office = copy.address.office
            has_called = copy.stage in (Stage.SIGNED, Stage.DELIVERED) and not copy.address.care_of
            if has_called and office in index:
                words.append(_Word(copy.stage_s, copy.stage_s, index[office], False))
        for request in self.view.requests:
            if request.train == runner.id and request.station in index:
                words.append(_Word(request.time_s, request.time_s, index[request.station], False))
        words.sort(key=lambda word: (word.time_s, word.told_s, word.has_left))
        last = words[-1]
        runner.at, runner.heard_s, runner.has_left = last.at, last.time_s, last.has_left
        runner.arrived_s = next(word.time_s for word in words if word.at == last.at)
        earlier = [word for word in words if word.at < last.at]
        runner.sure_at = last.at
        if earlier:
            running_s = runner.pace.running_s
            least_s = (running_s[last.at] - running_s[earlier[-1].at]) * _CREDIBLE_SHARE
            if last.time_s < earlier[-1].time_s + least_s:
                runner.sure_at = earlier[-1].at

    def _find_limit(self, runner: Runner, column: SheetTrain) -> None:
        rights, clauses = self.division.rights(runner)
        if runner.run is None and all(_is_plain(runner, clause.form) for clause in clauses):
            runner.limit = _plain_limit(runner, clauses)
            return
        as_of_s = runner.heard_s if runner.has_left else self.now_s
        ahead = [
            runner.pace.index[name]
            for name in rights.route_ahead(runner.station, as_of_s)
            if name in runner.pace.index
        ]
        runner.limit = max(ahead)
        runner.identity = rights.identity(runner.station, as_of_s)
        if runner.needs_orders:
            runner.identity = replace(runner.identity, number="", day=0, section=0)
        run = self._run_of(runner.identity)
        if run != runner.run:
            runner.run, runner.pace = run, self.division.pace(column, run)

    def _add_trains_to_come(self) -> None:
        division = self.division
        from_s = max(self.now_s, division.first_run_s)
        until_s = min(self.now_s + division.horizon_s, division.last_run_s)
        made_up = [(column.identity.number, column.identity.day) for column in self.view.trains]
        for run in self.railroad.runs(from_s, until_s):
            schedule = run.schedule
            if (schedule.number, run.day) in made_up:
                continue
            pace = division.pace(None, run)
            identity = Identity(
                engine=schedule.makeup.engine,
                heading=schedule.heading,
                direction=self.railroad.direction_name(*pace.route[:2]),
                kind=schedule.kind,
                number=schedule.number,
                day=run.day,
            )
            name = identity.name
            runner = Runner(
                id=f"{name} of day {run.day}" if name in self.runners else name,
                identity=identity,
                column=None,
                pace=pace,
                run=run,
                arrived_s=run.starts_s,
                heard_s=run.starts_s,
                limit=len(pace.route) - 1,
            )
            waiting = self._copies.get(runner.id, ())
            self._take_orders(
                runner, [(e, c) for e, c in waiting if c.stage is not Stage.DELIVERED]
            )
            self.runners[runner.id] = runner

    def earliest_s(self, runner: Runner, at: int) -> int:
        """The soonest that it could get away from a station, here or ahead."""
        running_s, office = runner.pace.running_s, self.offices.get(runner.station)
        leaves_s = runner.heard_s
        is_watched = office and office.open and office.wire_up and office.since_s <= leaves_s
        if runner.needs_orders:
            leaves_s = self.now_s
        elif is_watched and not runner.has_left:
            leaves_s = max(leaves_s, self.now_s - 5 * MINUTE_S)
        earliest_s = leaves_s + int((running_s[at] - running_s[runner.at]) * _FASTEST_SHARE)
        if runner.run and runner.route[at] in runner.run.schedule.stop_at:
            return max(earliest_s, runner.run.leave_s(runner.route[at]) - 3 * MINUTE_S)
        return earliest_s

    def is_watched(self, runner: Runner, at: int) -> bool:
        """Whether an operator has been at a station since before the train could have left it."""
        office = self.offices.get(runner.route[at])
        if office is None or not (office.open and office.wire_up):
            return False
        return office.since_s <= self.earliest_s(runner, at)

    def _next_lookout(self, runner: Runner) -> int | None:
        places = range(runner.at + runner.has_left, runner.limit + 1)
        return next((at for at in places if self.is_watched(runner, at)), None)

    def _apply(self, runner: Runner, clause: Clause) -> None:
        form, index = clause.form, runner.pace.index
        entry = next(
            entry
            for entry in runner.entries
            if entry.order is clause.order or entry.order == clause.order
        )
        match form:
            case forms.Meet() | forms.Pass():
                self._appoint(runner, entry, form)
            case forms.Wait(train=train, at=at) if train.names(runner.identity) and at in index:
                runner.not_before_s[index[at]] = form.until_s
            case forms.RunLate():
                for late in self.named(form.train):
                    stations = self.railroad.route(form.start, form.end)[:-1]
                    runner.lateness[late.id] = Lateness(stations, form.minutes * MINUTE_S)
            case forms.Hold(train=train) if train is None or train.names(runner.identity):
                runner.held_by = entry
            case forms.MayGo(train=train) if train.names(runner.identity):
                runner.held_by = None
            case _:
                self._free(runner, entry, form)

    def _free(self, runner: Runner, entry: BookEntry, form: Form) -> None:
        if isinstance(form, forms.AnnulTrain):
            freed_of = [
                other
                for other in (*self.runners.values(), *self.wrecked)
                if form.train.names(other.identity) and other.identity.day == form.day
            ]
        elif isinstance(form, forms.RightOfTrack) and self.railroad.is_double(form.start, form.end):
            return
        elif isinstance(form, forms.RightOfTrack | forms.RunAhead):
            freed_of = self.named(form.other) if form.train.names(runner.identity) else []
        else:
            return
        offices = [
            runner.pace.index.get(copy.address.office, len(runner.route))
            for copy in entry.copies
            if copy.address.train == runner.id and copy.stage not in DEAD
        ]
        runner.disregards |= {other.id: min(offices) for other in freed_of}

    def _appoint(self, runner: Runner, entry: BookEntry, form: forms.Meet | forms.Pass) -> None:
        is_first = form.train.names(runner.identity)
        if not (is_first or form.other.names(runner.identity)):
            return
        at = runner.pace.index.get(form.at)
        if at is None:
            return
        waits = isinstance(form, forms.Meet) or not is_first
        others = self.named(form.other if is_first else form.train)
        if waits and at >= runner.at + runner.has_left and not self._will_come(form, others):
            runner.broken[entry.serial] = at
        for other in others:
            if isinstance(form, forms.Pass):
                sided = not is_first
            elif form.takes_siding:
                sided = is_first
            else:
                sided = takes_siding(
                    self.railroad, self.book, runner.identity, other.identity, form.at
                )
            runner.appointments[other.id] = Appointment(at, sided, entry.serial, waits)

    @staticmethod
    def _will_come(form: forms.Meet | forms.Pass, others: list[Runner]) -> bool:
        return any(form.at in other.pace.index for other in others)

    def blockade_at(self, runner: Runner) -> int | None:
        """The station beyond which its way is reported blocked."""
        blocked = self._blocked_for[runner.identity.heading]
        for at in range(runner.at, len(runner.route) - 1) if blocked else ():
            ends = runner.route[at : at + 2]
            if ends in blocked or ends[::-1] in blocked:
                return at
        return None

    def has_wire(self, station: str) -> bool:
        """Where there is no office to try, a break anywhere is reason for doubt."""
        if office := self.offices.get(station):
            return office.wire_up
        return all(n.kind is not NoticeKind.WIRE_DOWN or n.ended_s for n in self.view.notices)

    def is_wreck_train(self, runner: Runner) -> bool:
        """With its work still to do."""
        between = runner.column.wreck_between if runner.column else None
        return between in self.blocked and self.blockade_at(runner) is not None

    def waited_s(self, runner: Runner) -> int:
        return self.now_s - runner.arrived_s if runner.arrived_s > -NEVER_S else 0
