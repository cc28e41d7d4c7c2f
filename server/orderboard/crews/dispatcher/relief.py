"""Help for trains that are losing time: a meet changed, a late train's time given away, a wait."""

from msgspec.structs import replace

from orderboard.crews.dispatcher.crowding import Paths, Snag, SnagKind, find_snags
from orderboard.crews.dispatcher.forecast import card_leave_s
from orderboard.crews.dispatcher.proposal import Draft, Proposal
from orderboard.crews.dispatcher.reaching import Drop
from orderboard.crews.dispatcher.runner import Lateness, Runner
from orderboard.crews.dispatcher.running import book_meet, shared_track
from orderboard.crews.dispatcher.study import Study, snag_cost_s
from orderboard.orders.forms import Meet, RunLate, Wait
from orderboard.protocol.office_views import BookEntry
from orderboard.railroad.clock import MINUTE_S, NEVER_S, clock_text
from orderboard.railroad.rulebook import Topic

_WORTH_AN_ORDER_S = 20 * MINUTE_S
_LONG_WAIT_S = 35 * MINUTE_S
_STANDS_S = 120 * MINUTE_S
_FORESEEN_S = 4 * 60 * MINUTE_S
"""Trouble further off than this may yet cure itself."""
_FEARED_S = 100 * MINUTE_S
_LATE_S = 25 * MINUTE_S
_ROUND_S = 5 * MINUTE_S
_PLACES_TRIED = 3
_WAITS_TRIED_MIN = (0, 10, 20, 35, 60, 100)


def relieve(study: Study) -> Proposal | None:
    return _change_meet(study) or _give_time(study) or _space_out(study)


def _gain_s(study: Study, paths: Paths) -> int:
    return snag_cost_s(study.snags) - snag_cost_s(find_snags([paths])) - study.delay_s(paths)


def _is_better(study: Study, changed: list[Runner], paths: Paths) -> bool:
    """It cures a foreseen snag and brings no other, or else brings no new risk at all."""
    snags = find_snags([paths])
    if len(snags) < len(study.snags):
        return snag_cost_s(snags) < snag_cost_s(study.snags)
    return all(snag in study.snags for snag in snags) and study.is_sound(changed, paths)


def _stopping(runner: Runner, drop: Drop) -> Runner:
    return replace(runner, order_stops=(*runner.order_stops, drop.at))


def _may_supersede(entry: BookEntry, now_s: int) -> bool:
    """Not an order of more than one movement, by the book; nor a meet that he has just moved."""
    form, *others = entry.order.forms
    is_fresh = now_s < entry.order.issued_s + _STANDS_S
    return isinstance(form, Meet) and not others and not (form.instead_of and is_fresh)


def _change_meet(study: Study) -> Proposal | None:
    runners = study.sheet.runners
    snagged = {train for snag in study.snags for train in snag.trains}
    for runner in study.sheet.extras:
        path = study.paths[runner.id]
        for name, meet in runner.appointments.items():
            other = runners[name]
            is_opposing = other.identity.heading is not runner.identity.heading
            if other.run or not is_opposing or meet.at < runner.at + runner.has_left:
                continue
            entry = next(entry for entry in runner.entries if entry.serial == meet.serial)
            waits_s = path.leave_s[meet.at] - path.arrive_s[meet.at]
            is_wanted = waits_s > _LONG_WAIT_S or runner.id in snagged
            if is_wanted and _may_supersede(entry, study.sheet.now_s):
                proposal = best_meet(study, runner, other, is_needed=False)
                if proposal:
                    return proposal
    return None


def best_meet(study: Study, one: Runner, other: Runner, is_needed: bool) -> Proposal | None:
    """A meet between two extras that are both on the road, in place of any that they have."""
    old = next(
        (
            a.route[a.appointments[b.id].at]
            for a, b in ((one, other), (other, one))
            if b.id in a.appointments
        ),
        "",
    )
    ours, theirs = study.paths[one.id], study.paths[other.id]

    def misfit(at: int) -> int:
        if old in one.pace.index:
            return abs(at - one.pace.index[old])
        return abs(ours.arrive_s[at] - theirs.arrive_s[other.pace.index[one.route[at]]])

    options: list[tuple[int, list[Runner], Paths, Draft]] = []
    for at in sorted(shared_track(one, other), key=misfit):
        station = one.route[at]
        booked = None if station == old else book_meet(study, one, other, station)
        if booked is None or len(options) == _PLACES_TRIED:
            continue
        drops = [_drop_for_meet(study, runner, station, old) for runner in (one, other)]
        if drops[0] and drops[1]:
            changed = [_stopping(booked[0], drops[0]), _stopping(booked[1], drops[1])]
            paths = study.paths_with(changed)
            form, to = replace(booked[2], instead_of=old), ((one, drops[0]), (other, drops[1]))
            options.append((_gain_s(study, paths), changed, paths, Draft((form,), to, station)))
    for gain_s, changed, paths, draft in sorted(options, key=lambda option: -option[0]):
        if is_needed or (gain_s >= _WORTH_AN_ORDER_S and _is_better(study, changed, paths)):
            text = f"Have {one.name} and {other.name} meet at {draft.at}"
            why = "As the book stands, they have the same track and nothing keeps them apart."
            if not is_needed:
                why = f"They are not running as planned, and {old} is no longer the best place."
            text += f" instead of {old}." if old else "."
            return Proposal((draft,), text, why, Topic.MEET_ORDER)
    return None


def _drop_for_meet(study: Study, runner: Runner, new: str, old: str) -> Drop | None:
    """Short of the new meeting point; or, for the train that gains by it, as far as the old."""
    index = runner.pace.index
    if old in index and index[old] < index[new]:
        return study.drop(runner, index[old], or_at=True)
    return study.drop(runner, index[new])


def _give_time(study: Study) -> Proposal | None:
    """Bind a late train to its lateness, so that inferior trains can use the time (Form E)."""
    sheet = study.sheet
    for late in sheet.runners.values():
        if late.run is None or late.column is None or late.identity.section:
            continue
        path, last = study.paths[late.id], len(late.route) - 1
        here = min(late.at + late.has_left, last)
        if here == last or path.leave_s[here] >= NEVER_S:
            continue
        if path.leave_s[here] - card_leave_s(late, late.route[here], late) < _LATE_S:
            continue
        drop = study.drop(late, last)
        if drop and (proposal := _run_late(study, late, drop)):
            return proposal
    return None


def _run_late(study: Study, late: Runner, drop: Drop) -> Proposal | None:
    assert late.run is not None
    leaves_s = study.paths[late.id].leave_s[drop.at]
    late_s = (leaves_s - late.run.leave_s(drop.station)) // _ROUND_S * _ROUND_S
    if leaves_s - card_leave_s(late, drop.station, late) < _LATE_S or leaves_s >= NEVER_S:
        return None
    if late_s >= study.sheet.book.rights_lost_min * MINUTE_S:
        return None
    lateness = {late.id: Lateness(late.route[drop.at : -1], late_s)}
    changed = [replace(_stopping(late, drop), lateness=late.lateness | lateness)]
    to = [(late, drop)]
    for runner in study.sheet.runners.values():
        waits_at = study.paths[runner.id].waited_for.get(late.id)
        if runner.column and waits_at is not None and (own := study.drop(runner, waits_at, True)):
            changed.append(replace(_stopping(runner, own), lateness=runner.lateness | lateness))
            to.append((runner, own))
    if len(to) == 1:
        return None
    paths = study.paths_with(changed)
    if _gain_s(study, paths) < _WORTH_AN_ORDER_S or not _is_better(study, changed, paths):
        return None
    minutes = late_s // MINUTE_S
    form = RunLate(train=late.ref, minutes=minutes, start=drop.station, end=late.route[-1])
    helped = " and ".join(runner.name for runner, _ in to[1:])
    return Proposal(
        (Draft((form,), tuple(to), drop.station),),
        f"Have {late.name} run {minutes} minutes late from {drop.station}.",
        f"It is that late already. Until an order binds it, {helped} must keep off its card time.",
        Topic.TIME_ORDER,
    )


def _space_out(study: Study) -> Proposal | None:
    """Have an extra wait short of a siding that would be full, or of a train it would catch."""
    now_s, feared = study.sheet.now_s, dict(study.snags)
    regulars = [runner.run for runner in study.sheet.runners.values() if runner.run]
    is_regular_near = any(run.starts_s < now_s + _FEARED_S for run in regulars)
    if is_regular_near and sum(runner.limit > runner.at for runner in study.sheet.extras) > 1:
        # A full siding is so much trouble that even the risk of one is worth an order.
        for risk, time_s in study.risks.items():
            if risk.kind is SnagKind.ONE_SIDING and time_s < now_s + _FEARED_S:
                feared.setdefault(risk, time_s)
    for snag, time_s in feared.items():
        if snag.kind is SnagKind.STUCK or time_s > now_s + _FORESEEN_S:
            continue
        for name in snag.trains[:1] if snag.kind is SnagKind.RUNS_UP else snag.trains:
            runner = study.sheet.runners[name]
            is_free = not (runner.run or runner.order_stops or _was_just_told(runner, now_s))
            if is_free and (proposal := _wait(study, runner, snag)):
                return replace(proposal, why=f"Otherwise, {snag.text}")
    return None


def _was_just_told(runner: Runner, now_s: int) -> bool:
    """To wait. Putting the time back again and again would only show that the guess is poor."""
    recent = [entry for entry in runner.entries if now_s < entry.order.issued_s + _STANDS_S]
    return any(isinstance(form, Wait) for entry in recent for form in entry.order.forms)


def _is_cured(study: Study, snag: Snag, changed: list[Runner], paths: Paths) -> bool:
    if any(other == snag or other not in study.snags for other in find_snags([paths])):
        return False
    risks = study.risks_with(changed, paths)
    return snag not in risks and all(risk in study.risks for risk in risks)


def _wait(study: Study, runner: Runner, snag: Snag) -> Proposal | None:
    path = study.paths[runner.id]
    places = range(runner.at + runner.has_left, runner.pace.index[snag.station])
    for at in [at for at in reversed(places) if runner.pace.fits[at]][:2]:
        drop = study.drop(runner, at, or_at=True)
        if drop is None or path.leave_s[at] >= NEVER_S:
            continue
        for minutes in _WAITS_TRIED_MIN:
            until_s = -(-(path.leave_s[at] + minutes * MINUTE_S) // _ROUND_S) * _ROUND_S
            changed = [
                replace(_stopping(runner, drop), not_before_s=runner.not_before_s | {at: until_s})
            ]
            paths = study.paths_with(changed)
            if _is_cured(study, snag, changed, paths):
                station = runner.route[at]
                form = Wait(train=runner.ref, at=station, until_s=until_s)
                text = f"Have {runner.name} wait at {station} until {clock_text(until_s)}."
                return Proposal((Draft((form,), ((runner, drop),)),), text, "", Topic.TIME_ORDER)
    return None
