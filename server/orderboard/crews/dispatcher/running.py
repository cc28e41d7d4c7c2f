"""Running orders for extras, with a meet against every opposing extra."""

from collections.abc import Iterator

from msgspec import Struct
from msgspec.structs import replace

from orderboard.crews.dispatcher.crowding import Paths, Snag, SnagKind
from orderboard.crews.dispatcher.proposal import Draft, Proposal
from orderboard.crews.dispatcher.reaching import CALL_OUT_S, Drop
from orderboard.crews.dispatcher.runner import Appointment, Runner
from orderboard.crews.dispatcher.study import Study, snag_cost_s
from orderboard.orders.forms import Meet, RunExtra
from orderboard.railroad.clock import HOUR_S, MINUTE_S, NEVER_S, clock_text
from orderboard.railroad.rulebook import Topic
from orderboard.rights import takes_siding

_PLACES_TRIED = 3
"""For each meet, nearest in time first."""
_PLANS_KEPT = 2
_SOON_S = 12 * MINUTE_S
"""Orders are not sent longer than this before the train could use them."""
_FAIR_DELAY_S = 50 * MINUTE_S
"""To other trains, for the sake of one that has not been kept waiting."""
_SHORTEST_LEG_S = 3 * HOUR_S
_PATIENCE_S = 4 * HOUR_S
"""After this, a train with the road to itself goes, even at some risk of finding a siding taken."""


class Held(Struct, frozen=True):
    """Why a train gets no running order just now."""

    why: str
    until_s: int | None = None
    is_crowded: bool = False
    """It could be given lawful orders, but the road would not take it."""


class Meeting(Struct, frozen=True):
    other: Runner
    drop: Drop
    form: Meet


class Plan(Struct, frozen=True):
    runner: Runner
    """With its new authority and meets."""
    meetings: tuple[Meeting, ...]
    paths: Paths
    snags: list[Snag]
    cost_s: int

    @property
    def changed(self) -> list[Runner]:
        return [self.runner, *(meeting.other for meeting in self.meetings)]


def shared_track(runner: Runner, other: Runner) -> list[int]:
    """The stations, on the first's route, that bound single track which both may still run over."""
    theirs = range(other.sure_at, other.limit + 1)
    if other.pace.index.keys().isdisjoint(runner.route):
        return []
    shared = [
        at
        for at in range(runner.at, runner.limit + 1)
        if other.pace.index.get(runner.route[at], -1) in theirs
    ]
    single = [at for at in shared[:-1] if not runner.pace.is_double[at]]
    return [at for at in shared if at in single or at - 1 in single]


def could_run_into(runner: Runner, other: Runner) -> bool:
    """Whether they are opposed on the same track, with no meet."""
    return (
        other.identity.heading is not runner.identity.heading
        and not (other.id in runner.appointments and runner.id in other.appointments)
        and bool(shared_track(runner, other))
    )


def opposing_extras(study: Study, runner: Runner) -> list[Runner]:
    """Those that it could run into, nearest first."""
    found = [other for other in study.sheet.extras if could_run_into(runner, other)]

    def comes_s(other: Runner) -> int:
        nearest = runner.route[shared_track(runner, other)[0]]
        return study.paths[other.id].arrive_s[other.pace.index[nearest]]

    return sorted(found, key=comes_s)


def book_meet(
    study: Study, runner: Runner, other: Runner, station: str
) -> tuple[Runner, Runner, Meet] | None:
    """Both trains with a meet at a station, and its order. None if either does not fit there."""
    railroad, book = study.sheet.railroad, study.sheet.book
    ours, theirs = runner.pace.index[station], other.pace.index[station]
    by_rule = takes_siding(railroad, book, runner.identity, other.identity, station)
    two_mains = runner.pace.two_mains[ours]
    if not two_mains and not (runner.pace.fits[ours] and other.pace.fits[theirs]):
        # One too long for the siding is too long for the main beside it, and would foul a switch.
        return None
    we_yield = by_rule
    if not runner.pace.is_yard[ours] and (ours == runner.limit or theirs == other.limit):
        # A train whose authority ends there has to be in the siding.
        we_yield = ours == runner.limit
    names_siding = not two_mains and (we_yield != by_rule or book.wording.meet_names_siding)
    first, second = (runner, other) if we_yield == names_siding else (other, runner)
    form = Meet(train=first.ref, other=second.ref, at=station, takes_siding=names_siding)
    return (
        replace(runner, appointments=runner.appointments | {other.id: Appointment(ours, we_yield)}),
        replace(
            other, appointments=other.appointments | {runner.id: Appointment(theirs, not we_yield)}
        ),
        form,
    )


def weigh(study: Study, runner: Runner, meetings: tuple[Meeting, ...]) -> Plan:
    paths = study.paths_with([runner, *(meeting.other for meeting in meetings)])
    snags = study.new_snags(paths)
    own_s = min(paths[runner.id].arrive_s[runner.limit], NEVER_S) - study.sheet.now_s
    cost_s = own_s + study.delay_s(paths, runner.id) + snag_cost_s(snags)
    return Plan(runner, meetings, paths, snags, cost_s)


def with_meet(
    study: Study, plan: Plan, other: Runner, places: range | None = None
) -> Iterator[Plan]:
    """The plan with each of the likeliest meets. In `places`, even at the office of delivery."""
    runner, now_s = plan.runner, study.sheet.now_s
    ours, theirs = plan.paths[runner.id], plan.paths[other.id]

    def waiting_s(at: int) -> int:
        return abs(ours.arrive_s[at] - theirs.arrive_s[other.pace.index[runner.route[at]]])

    tried = 0
    for at in sorted(shared_track(runner, other), key=waiting_s):
        station = runner.route[at]
        is_pointless = at == runner.at and runner.pace.is_yard[at]
        is_pointless = is_pointless or (places is not None and at not in places)
        booked = None if is_pointless else book_meet(study, runner, other, station)
        if booked is None:
            continue
        drop = study.drop(other, other.pace.index[station], or_at=places is not None)
        if drop is None:
            continue
        met, meeting, form = booked
        meeting = replace(meeting, order_stops=(*meeting.order_stops, drop.at))
        if not drop.is_open:
            met = replace(met, not_before_s=met.not_before_s | {met.at: now_s + CALL_OUT_S})
        yield weigh(study, met, (*plan.meetings, Meeting(meeting, drop, form)))
        tried += 1
        if tried == _PLACES_TRIED:
            return


def _plan_to(study: Study, waiting: Runner, end: int) -> Plan | Held:
    sheet = study.sheet
    runner = replace(waiting, limit=end, order_stops=(waiting.at,))
    plans = [weigh(study, runner, ())]
    leaves_s = plans[0].paths[runner.id].leave_s[runner.at]
    if sheet.now_s + _SOON_S < leaves_s < NEVER_S:
        why = f"It could not leave {runner.station} before {clock_text(leaves_s)} in any case."
        return Held(why, leaves_s - _SOON_S // 2)
    opposing = opposing_extras(study, runner)
    for other in opposing:
        options = [option for plan in plans for option in with_meet(study, plan, other)]
        if not options:
            return Held(f"No order can reach {other.name} in time for a meet with it.")
        plans = sorted(options, key=lambda plan: plan.cost_s)[:_PLANS_KEPT]

    waited_s = sheet.waited_s(waiting)
    is_alone = not any(other.limit > other.at for other in sheet.extras)
    for plan in plans:
        if study.delay_s(plan.paths, runner.id) > _FAIR_DELAY_S + waited_s // 2:
            continue
        if not plan.snags and study.is_sound(plan.changed, plan.paths):
            return plan
        is_fatal = any(snag.kind is SnagKind.STUCK for snag in plan.snags)
        if is_alone and not is_fatal and waited_s > _PATIENCE_S * (1 + len(plan.snags)):
            return plan
    why = "it might lay out other trains or find a siding taken."
    if plans[0].snags:
        why = min(plans[0].snags, key=lambda snag: snag.trains[0] != runner.id).text
    return Held(f"If it went now, {why}", is_crowded=True)


def _end_of_orders(runner: Runner) -> int:
    """The yard from which it will next go on without any, or else the end of its trip."""
    ahead = range(runner.at, len(runner.route))
    return next((at for at in ahead if runner.pace.is_exempt[at]), ahead[-1])


def _ends(study: Study, runner: Runner) -> list[int]:
    """Where a running order might end, furthest first: in a yard, short of any blockade."""
    furthest = study.sheet.blockade_at(runner)
    if furthest is None:
        furthest = len(runner.route) - 1
    furthest = min(furthest, _end_of_orders(runner))
    return [at for at in range(furthest, runner.at, -1) if runner.pace.is_yard[at]]


def _half_way(study: Study, runner: Runner) -> int | None:
    """On a long run that cannot be planned whole, an office siding at which to wait for more.

    Only one train is put so at a time, since two could each lie in the siding that the other needs.
    """
    sheet, pace = study.sheet, runner.pace
    if sheet.blocked or sheet.waited_s(runner) < HOUR_S:
        return None
    if any(not other.pace.is_yard[other.limit] for other in sheet.extras):
        return None
    start_s, end_s = pace.running_s[runner.at], pace.running_s[_end_of_orders(runner)]
    offices = [
        at
        for at, name in enumerate(runner.route)
        if pace.fits[at] and sheet.railroad.station[name].office
        if start_s + _SHORTEST_LEG_S <= pace.running_s[at] <= end_s - _SHORTEST_LEG_S
    ]
    return min(offices, key=lambda at: abs(2 * pace.running_s[at] - start_s - end_s), default=None)


def plan_running_order(study: Study, runner: Runner) -> Plan | Held:
    held = Held("The line ahead of it is blocked.")
    ends = _ends(study, runner)
    for end in dict.fromkeys([*ends[:1], *ends[-1:]]):
        outcome = _plan_to(study, runner, end)
        if isinstance(outcome, Plan) or outcome.until_s:
            return outcome
        held = outcome
    if held.is_crowded and (siding := _half_way(study, runner)) is not None:
        outcome = _plan_to(study, runner, siding)
        if isinstance(outcome, Plan) and not outcome.snags:
            return outcome
    return held


def propose(plan: Plan) -> Proposal:
    """The meets go first, so that the book never shows the running order without them."""
    runner = plan.runner
    start, end = runner.station, runner.route[runner.limit]
    own = runner, Drop(runner.at, start, is_open=True)
    drafts = [Draft((m.form,), (own, (m.other, m.drop)), m.form.at) for m in plan.meetings]
    drafts.append(Draft((RunExtra(engine=runner.identity.engine, start=start, end=end),), (own,)))
    meets = " and ".join(f"{m.other.name} at {m.form.at}" for m in plan.meetings)
    why = "An extra has no rights until an order gives it some. "
    if meets:
        offices = ", ".join(f"{m.other.name} at {m.drop.station}" for m in plan.meetings)
        why += f"Each opposing extra needs a meet, and its own copy in time: {offices}."
    else:
        why += "No extra is against it, and its crew will keep clear of the regular trains."
    text = f"Run {runner.name} from {start} to {end}" + (f", meeting {meets}." if meets else ".")
    return Proposal(tuple(drafts), text, why, Topic.EXTRA_ORDER)
