"""Running the trains forward on paper, as their crews will run them.

A crew goes from one siding that it fits to the next, and leaves only if it can be in the clear
there before any superior train's time. So each such move has spans of time in which it is barred,
and the regular trains, which never wait for an extra, can be worked out first.
"""

from collections.abc import Iterable

from msgspec import Struct, field

from orderboard.crews.dispatcher.runner import Runner
from orderboard.crews.dispatcher.sheet import Sheet
from orderboard.railroad.clock import HOUR_S, MINUTE_S, NEVER_S
from orderboard.railroad.running import SIDING_S, START_AND_STOP_S
from orderboard.rights.rank import EXTRA_CLASS

_ORDER_STOP_S = 3 * MINUTE_S
"""Lost in stopping to sign for an order."""

_CREW_SHARE = 1.05
_CREW_SPARE_S = 4 * MINUTE_S
"""What a crew adds to its running time, for getting into a siding and for safety."""
_AFTER_MEET_S = 60
_ON_TIME_S = 5 * MINUTE_S
_LIKELY_YET_S = 30 * MINUTE_S
_NEAR_S = 25 * MINUTE_S
"""More than any margin or spacing in the books."""
_LONG_WAIT_S = 10 * MINUTE_S


class Tempo(Struct, frozen=True):
    """How extras keep time. Plans are tried at more than one, since he cannot know which."""

    share: float
    stop_s: int
    """More or less than usual at each stop."""
    dwell_share: float
    """Of what is allowed for water, registers and orders."""


USUAL = Tempo(1.0, 0, 1.0)
BRISK = Tempo(0.97, -60, 0.3)
SLACK = Tempo(1.04, 90, 1.8)


class Path(Struct):
    """By station of a train's route; `NEVER_S` where it never gets, or never leaves."""

    runner: Runner
    arrive_s: list[int]
    leave_s: list[int]
    sided: list[int]
    """Where it has to get off the main track."""
    at: int
    """How far it has been worked out. Short of its limit in the end, it is stuck."""
    waited_for: dict[str, int] = field(default_factory=dict)
    """By regular train: the first place at which it waits for that one."""

    @property
    def is_stuck(self) -> bool:
        return self.at < self.runner.limit


class _Bar(Struct, frozen=True, order=True):
    """A move may not begin in this span, because of a train that comes by at `passes_s`."""

    from_s: int
    until_s: int
    passes_s: int
    train: str
    same_main: bool
    """It comes by on the track that we stand on."""


def _class_of(runner: Runner) -> int:
    return runner.run.schedule.train_class if runner.run else EXTRA_CLASS


def card_leave_s(runner: Runner, station: str, reader: Runner) -> int:
    """A regular train's time, as the orders that some crew holds have it."""
    assert runner.run is not None
    lateness = reader.lateness.get(runner.id)
    late_s = lateness.late_s if lateness and station in lateness.stations else 0
    return runner.run.leave_s(station) + late_s


def _may_delay(late: Path, path: Path) -> bool:
    """Whether a train that is off the card is on the road, or overdue, while another runs."""
    assert late.runner.run is not None
    starts_s = max(path.arrive_s[path.runner.at], path.leave_s[path.runner.at] - HOUR_S)
    is_then = (
        late.runner.run.starts_s < path.arrive_s[-1] and starts_s < late.arrive_s[-1] + _NEAR_S
    )
    return is_then and any(name in path.runner.pace.index for name in late.runner.route)


class Forecast:
    """The regular trains' paths, against which any number of plans for extras can be tried."""

    def __init__(self, sheet: Sheet, runners: Iterable[Runner]) -> None:
        self._sheet = sheet
        self._bars: dict[tuple[str, int, int, float, str], _Bar | None] = {}
        self._calls: dict[str, tuple[int, list[tuple[int, int, Path]]]] = {}
        self._ranked = [self._start(runner) for runner in sheet.wrecked]
        upset = list(self._ranked)
        for runner in sorted((r for r in runners if r.run), key=self._rank):
            is_late = self._is_off_the_card(runner)
            path = self._start(runner) if is_late else self._on_time(runner)
            if is_late or any(_may_delay(other, path) for other in upset):
                card_s = path.arrive_s[-1]
                path = self._start(runner)
                self._advance(path, {}, USUAL)
                if is_late or path.arrive_s[-1] > card_s + _ON_TIME_S:
                    upset.append(path)
            self._ranked.append(path)
        self.regulars = {path.runner.id: path for path in self._ranked[len(sheet.wrecked) :]}

    def _is_off_the_card(self, runner: Runner) -> bool:
        run = runner.run
        assert run is not None
        is_ordered = runner.appointments or runner.lateness or runner.not_before_s
        is_whole = runner.limit == len(runner.route) - 1 == len(run.schedule.stops) - 1
        if is_ordered or runner.identity.section > 1 or not is_whole:
            return True
        if not self._sheet.division.on_time(run).is_workable:
            return True
        if runner.heard_s > run.leave_s(runner.station) + _ON_TIME_S:
            return True
        unseen_at = runner.unseen_at
        due_s = NEVER_S if unseen_at is None else run.leave_s(runner.route[unseen_at])
        return self._sheet.now_s > due_s + _ON_TIME_S

    def _on_time(self, runner: Runner) -> Path:
        assert runner.run is not None
        card, at = self._sheet.division.on_time(runner.run), runner.at
        gone = [-NEVER_S] * at
        return Path(
            runner,
            [*gone, runner.arrived_s, *card.arrive_s[at + 1 :]],
            gone + card.leave_s[at:],
            [sided for sided in card.sided if sided >= at + runner.has_left],
            runner.limit,
        )

    def _rank(self, runner: Runner) -> tuple[int, bool, int]:
        stretch = self._sheet.railroad.stretch(*runner.route[:2])
        identity = runner.identity
        return _class_of(runner), identity.heading is not stretch.superior, identity.section

    def paths(self, extras: Iterable[Runner], tempo: Tempo = USUAL) -> dict[str, Path]:
        """For every train, regular or extra."""
        paths = dict(self.regulars)
        moving = []
        for runner in extras:
            paths[runner.id] = path = self._start(runner)
            moving.append(path)
        while moving:
            before = [path.at for path in moving]
            for path in moving:
                self._advance(path, paths, tempo)
            if before == [path.at for path in moving]:
                break
            moving = [path for path in moving if path.is_stuck]
        return paths

    def _start(self, runner: Runner) -> Path:
        gone, ahead = [-NEVER_S] * runner.at, [NEVER_S] * (len(runner.route) - runner.at - 1)
        arrive_s, leave_s = [*gone, runner.arrived_s, *ahead], [*gone, NEVER_S, *ahead]
        return Path(runner, arrive_s, leave_s, [], runner.at)

    def _advance(self, path: Path, paths: dict[str, Path], tempo: Tempo) -> None:
        """Run it on until its authority ends, or it must wait for a train not yet worked out."""
        runner = path.runner
        fits, limit = runner.pace.fits, runner.limit
        stops = [appointment.at for appointment in runner.appointments.values()]
        while path.at < limit:
            here = path.at
            there = here + 1
            while there < limit and not fits[there] and there not in stops:
                there += 1
            if here == runner.at and runner.has_left:
                leave_s, has_stood = runner.heard_s, runner.heard_s > runner.arrived_s + MINUTE_S
            else:
                leave_s = self._leaving_s(path, there, paths, tempo)
                if leave_s >= NEVER_S:
                    return
                has_stood = here == runner.at or leave_s > path.arrive_s[here] + 3 * MINUTE_S
            path.leave_s[here] = leave_s
            if has_stood and not runner.run:
                leave_s += START_AND_STOP_S // 2 + tempo.stop_s
            self._run(path, there, leave_s, tempo)
        if path.at < len(runner.route) - 1 and path.at not in path.sided:
            path.sided.append(path.at)

    def _run(self, path: Path, there: int, time_s: int, tempo: Tempo) -> None:
        runner, running_s = path.runner, path.runner.pace.running_s
        for at in range(path.at + 1, there + 1):
            time_s += int((running_s[at] - running_s[at - 1]) * tempo.share)
            if at == runner.unseen_at and (overdue_s := self._sheet.now_s - time_s) > 0:
                # The later it is already, the longer it is likely to be yet.
                time_s += overdue_s + min(max(overdue_s - _ON_TIME_S, 0) // 2, _LIKELY_YET_S)
            path.arrive_s[at] = time_s
            if at < there:
                time_s = path.leave_s[at] = self._ready_s(runner, at, time_s, tempo)
        path.at = there

    def _ready_s(self, runner: Runner, at: int, arrive_s: int, tempo: Tempo) -> int:
        """When its own business at a station is done."""
        now_s = self._sheet.now_s
        dwell_s = int(runner.pace.dwell_s[at] * tempo.dwell_share)
        ready_s = runner.heard_s if at == runner.at else arrive_s + dwell_s
        if at == runner.unseen_at:
            ready_s = max(ready_s, now_s)
        if at in runner.order_stops:
            ready_s = max(ready_s, now_s) + int(_ORDER_STOP_S * tempo.dwell_share)
        if runner.run and runner.route[at] in runner.run.schedule.stop_at:
            behind_s = max(runner.identity.section - 1, 0) * 10 * MINUTE_S
            ready_s = max(ready_s, card_leave_s(runner, runner.route[at], runner) + behind_s)
        return max(ready_s, runner.not_before_s.get(at, ready_s))

    def _leaving_s(self, path: Path, there: int, paths: dict[str, Path], tempo: Tempo) -> int:
        runner, here = path.runner, path.at
        arrive_s, station = path.arrive_s[here], runner.route[here]
        leave_s = self._ready_s(runner, here, arrive_s, tempo)
        is_sided = runner.not_before_s.get(here, -NEVER_S) > arrive_s + _LONG_WAIT_S
        for name, appointment in runner.appointments.items():
            if appointment.at != here or not appointment.waits:
                continue
            other = paths.get(name)
            is_meet = (
                other is not None and other.runner.identity.heading is not runner.identity.heading
            )
            if not (is_meet and runner.pace.two_mains[here]):
                is_sided |= appointment.takes_siding
            elif all(runner.pace.is_double[here:-1]):
                continue
            if other is not None and station in other.runner.pace.index:
                times_s = other.arrive_s if is_meet else other.leave_s
                comes_s = times_s[other.runner.pace.index[station]]
                leave_s = max(leave_s, comes_s + _AFTER_MEET_S)
        if is_sided:
            leave_s = max(leave_s, arrive_s + SIDING_S // 2)
        # Waiting for one train may bring another's time too near.
        tried_s = None
        while tried_s != leave_s and leave_s < NEVER_S:
            tried_s = leave_s
            for bar in self._bars_near(runner, here, there, tempo, (arrive_s, leave_s)):
                if bar.from_s < leave_s < bar.until_s and not self._is_freed(
                    runner, bar.train, here
                ):
                    leave_s = bar.until_s
                    path.waited_for.setdefault(bar.train, here)
                is_sided = is_sided or (bar.same_main and arrive_s <= bar.passes_s <= leave_s)
        if is_sided and here not in path.sided:
            path.sided.append(here)
        return min(leave_s, NEVER_S)

    @staticmethod
    def _is_freed(runner: Runner, train: str, here: int) -> bool:
        appointment = runner.appointments.get(train)
        if appointment is None:
            return here >= runner.disregards.get(train, len(runner.route))
        return here < appointment.at if appointment.waits else here >= appointment.at

    def _calling_at(self, station: str) -> list[tuple[int, int, Path]]:
        """The regular trains worked out so far, each with its card time and when it will be by."""
        counted, calls = self._calls.get(station) or (0, [])
        if counted < len(self._ranked):
            for path in self._ranked[counted:]:
                run, at = path.runner.run, path.runner.pace.index.get(station)
                if run and at is not None and station in run.schedule.stop_at:
                    by_s = (
                        path.arrive_s[at]
                        if path.at == at == path.runner.limit
                        else path.leave_s[at]
                    )
                    calls.append((run.due_s(station), by_s, path))
            self._calls[station] = len(self._ranked), calls
        return calls

    def _bars_near(
        self, runner: Runner, here: int, there: int, tempo: Tempo, stay_s: tuple[int, int]
    ) -> list[_Bar]:
        """Those that could matter to a train that stands at a station in this span."""
        route, running_s = runner.route, runner.pace.running_s
        from_s = stay_s[0] - _NEAR_S
        until_s = stay_s[1] + (running_s[there] - running_s[here]) * 5 // 4 + _NEAR_S
        calls = self._calling_at(route[here]) + self._calling_at(route[there])
        due = [path.runner.id for card_s, _, path in calls if card_s <= until_s]
        near = {
            path.runner.id: path
            for _, by_s, path in calls
            if by_s >= from_s and path.runner.id in due
        }
        bars = []
        for name, path in near.items():
            key = runner.id, here, there, tempo.share, name
            if key not in self._bars:
                self._bars[key] = self._bar(runner, here, there, tempo, path)
            if bar := self._bars[key]:
                bars.append(bar)
        return sorted(bars)

    def _bar(self, runner: Runner, here: int, there: int, tempo: Tempo, other: Path) -> _Bar | None:
        theirs, route, book = other.runner, runner.route, self._sheet.book
        is_opposing = theirs.identity.heading is not runner.identity.heading
        is_same_class = _class_of(theirs) == _class_of(runner)
        if theirs.run is None or (is_same_class and not is_opposing):
            return None
        is_wrecked = theirs.column is not None and theirs.column.wrecked
        if is_wrecked and (runner.column is None or self._rank(runner) < self._rank(theirs)):
            # One that is still to be made up will be told before it leaves.
            return None
        index = theirs.pace.index
        shared = [at for at in range(here, there + 1) if route[at] in index]
        is_free = runner.pace.is_double if is_opposing else runner.pace.is_exempt
        contested = [at for at in shared[:-1] if not is_free[at]]
        shared = [*contested, contested[-1] + 1] if contested else []
        if len(shared) < 2 or any(route[at] not in theirs.run.schedule.stop_at for at in shared):
            return None
        near, far = route[shared[0]], route[shared[-1]]
        # The right by direction may change along the road, so rank alone does not settle it.
        superior = self._sheet.railroad.stretch(near, route[shared[1]]).superior
        if is_same_class and runner.identity.heading is superior and not is_wrecked:
            return None
        margins = book.margins
        if is_opposing:
            margin_min = margins.same_class_min if is_same_class else margins.superior_class_min
            passes_s = other.arrive_s[index[near]]
            until_s = passes_s + _AFTER_MEET_S
            their_s = card_leave_s(theirs, far, runner)
        else:
            margin_min = margins.following_min
            passes_s = other.leave_s[index[near]]
            until_s = passes_s + book.spacing_min * MINUTE_S
            their_s = card_leave_s(theirs, far, runner)
            their_s -= theirs.run.leave_s(far) - theirs.run.due_s(far)
            if margins.following_at_rear_station:
                their_s = card_leave_s(theirs, route[shared[-2]], runner)
        if passes_s <= -NEVER_S:
            return None
        until_s = min(until_s, theirs.run.due_s(near) + book.rights_lost_min * MINUTE_S)
        from_s = their_s - margin_min * MINUTE_S - self._needs_s(runner, here, shared[-1], tempo)
        own = runner.run
        is_on_card = own and route[here] in own.schedule.stop_at and far in own.schedule.stop_at
        if own and is_on_card and own.due_s(far) <= their_s:
            # A card that has it there in time to meet the other is taken at its word.
            from_s = max(from_s, own.leave_s(route[here]))
        if not is_opposing:
            from_s = min(from_s, card_leave_s(theirs, near, runner) - margin_min * MINUTE_S)
        same_main = not (is_opposing and runner.pace.two_mains[here])
        return _Bar(from_s, until_s, passes_s, theirs.id, same_main)

    @staticmethod
    def _needs_s(runner: Runner, here: int, there: int, tempo: Tempo) -> int:
        running_s = runner.pace.running_s[there] - runner.pace.running_s[here]
        if runner.run:
            return running_s + SIDING_S
        spare_s = START_AND_STOP_S + _CREW_SPARE_S + tempo.stop_s
        return int(running_s * _CREW_SHARE * tempo.share) + spare_s
