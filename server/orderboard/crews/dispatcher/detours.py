"""Running first-class trains against the current, round a washout on one of two mains.

Only those: there is no siding on the other main, so a lesser train would have to wait for a gap
between its superiors while every train that the order holds waited for it.
"""

from orderboard.crews.dispatcher.proposal import Draft, Proposal
from orderboard.crews.dispatcher.runner import Runner
from orderboard.crews.dispatcher.sheet import Sheet
from orderboard.crews.dispatcher.study import Study
from orderboard.orders.forms import RightOfTrack
from orderboard.protocol.office_views import NoticeKind
from orderboard.railroad.clock import MINUTE_S
from orderboard.railroad.rulebook import Topic

_NEAR_S = 30 * MINUTE_S
"""No sooner than this before it can be at the crossover, since opposing trains wait from then."""
_IN_THE_WAY_S = 30 * MINUTE_S


def plan_detour(study: Study) -> Proposal | None:
    sheet = study.sheet
    troubles = [n for n in sheet.view.notices if n.ended_s is None]
    if not sheet.railroad.track.doubled or any(n.kind is not NoticeKind.WASHOUT for n in troubles):
        return None
    if len({notice.current for notice in troubles} - {0}) != 1:
        return None
    for runner in sheet.runners.values():
        is_first_class = runner.run is not None and runner.run.schedule.train_class == 1
        if not (is_first_class and runner.column) or detour_of(sheet, runner):
            continue
        span = _crossovers_round(sheet, runner)
        if proposal := span and _send(study, runner, *span):
            return proposal
    return None


def detour_of(sheet: Sheet, runner: Runner) -> tuple[str, ...]:
    """The stations over which its orders have yet to take it against the current."""
    if not runner.entries or not sheet.railroad.track.doubled:
        return ()
    rights, _ = sheet.division.rights(runner)
    for station in runner.route[runner.sure_at :]:
        run = rights.against_current(station, sheet.now_s)
        if run is not None and run.stations[-1] != station:
            return run.stations
    return ()


def train_on_its_main(sheet: Sheet, runner: Runner) -> Runner | None:
    """One that is to run against the current, where this one has still to go."""
    for other in sheet.runners.values():
        is_opposing = other.identity.heading is not runner.identity.heading
        taken = detour_of(sheet, other) if is_opposing else ()
        if sum(name in runner.route[runner.at :] for name in taken) > 1:
            return other
    return None


def _crossovers_round(sheet: Sheet, runner: Runner) -> tuple[int, int] | None:
    blockade, route = sheet.blockade_at(runner), runner.route
    if blockade is None:
        return None
    ahead = range(runner.at + runner.has_left, runner.limit + 1)
    crossovers = [at for at in ahead if sheet.railroad.station[route[at]].crossover]
    start = max((at for at in crossovers if at <= blockade), default=None)
    end = min((at for at in crossovers if at > blockade), default=None)
    if start is None or end is None or not sheet.railroad.is_double(route[start], route[end]):
        return None
    return start, end


def _send(study: Study, runner: Runner, start: int, end: int) -> Proposal | None:
    sheet, first, last = study.sheet, runner.route[start], runner.route[end]
    own = study.drop(runner, start, or_at=True)
    if own is None or sheet.earliest_s(runner, start) > sheet.now_s + _NEAR_S:
        return None
    drafts: list[Draft] = []
    through_s = sheet.earliest_s(runner, end) + _IN_THE_WAY_S
    stations = runner.route[start : end + 1]
    for other in _opposing(sheet, runner, stations):
        at = other.pace.index.get(last)
        is_later = other.run is not None and all(
            other.run.due_s(name) > through_s
            for name in stations
            if name in other.run.schedule.stop_at
        )
        if drafts and is_later:
            continue
        drop = None if at is None else study.drop(other, at, or_at=True)
        if drop is not None:
            form = RightOfTrack(train=runner.ref, other=other.ref, start=first, end=last)
            drafts.append(Draft((form,), ((runner, own), (other, drop)), last))
        elif not is_later:
            return None
    if not drafts:
        return None
    return Proposal(
        tuple(drafts),
        f"Run {runner.name} against the current from {first} to {last}.",
        f"Its own main track is washed out. Each train that could meet it must wait at {last}.",
        Topic.KEEP_RIGHT,
    )


def _opposing(sheet: Sheet, runner: Runner, stations: tuple[str, ...]) -> list[Runner]:
    """Those with authority over any of that track, soonest first."""
    found = []
    for other in sheet.runners.values():
        ahead = [at for at in range(other.sure_at, other.limit + 1) if other.route[at] in stations]
        if other.identity.heading is not runner.identity.heading and len(ahead) > 1:
            found.append((sheet.earliest_s(other, max(ahead[0], other.at)), other))
    return [other for _, other in sorted(found, key=lambda pair: pair[0])]
