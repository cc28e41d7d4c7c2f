"""The dispatcher's duties, most pressing first."""

from collections.abc import Collection
from functools import cache

from msgspec.structs import replace

from orderboard.crews.dispatcher import detours, mending, outlook, slips, wrecks
from orderboard.crews.dispatcher.division import Division
from orderboard.crews.dispatcher.memory import DispatcherMemory
from orderboard.crews.dispatcher.order_book import OrderBook
from orderboard.crews.dispatcher.permissions import Permissions
from orderboard.crews.dispatcher.proposal import Proposal, call_out, send
from orderboard.crews.dispatcher.reaching import stands_at_office
from orderboard.crews.dispatcher.relief import relieve
from orderboard.crews.dispatcher.runner import Runner
from orderboard.crews.dispatcher.running import Held, Plan, plan_running_order, propose
from orderboard.crews.dispatcher.sections import plan_section
from orderboard.crews.dispatcher.sheet import Sheet
from orderboard.crews.dispatcher.study import Study
from orderboard.crews.duty import Duty
from orderboard.protocol.office_views import Conflict, DispatcherView, Projection
from orderboard.protocol.procedure import DEAD
from orderboard.protocol.telegraph_commands import SendMessage
from orderboard.railroad.clock import MINUTE_S, NEVER_S
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Rulebook, Topic
from orderboard.railroad.scenario import Blunder

_STUDY_S = 10 * MINUTE_S
"""How often he works the sheet over, if nothing but reports has come in."""
_STATIONS_A_STUDY = 14
"""A longer run is planned afresh less often, in proportion."""
_ONE_THING_S = 6 * MINUTE_S
"""How long he gives an order his whole attention before he turns to other trains."""
_OVERSIGHT_S = 15 * MINUTE_S
"""How long a lap of his own making escapes him."""
_REDRAWN_S = 30
"""The forecast on a desk is made as of the next multiple of this."""

_Drawing = tuple[DispatcherView, tuple[Projection, ...], tuple[Conflict, ...]]
"""The facts that a forecast was made from, and what it showed."""


class Dispatcher:
    def __init__(
        self,
        railroad: Railroad,
        book: Rulebook,
        first_run_s: int,
        last_run_s: int,
        one_at_a_time: bool = False,
    ) -> None:
        """With `one_at_a_time` he lets only one extra out at once: a baseline to measure by."""
        self._division = Division(railroad, book, first_run_s, last_run_s)
        self._one_at_a_time = one_at_a_time
        self._drawn: _Drawing | None = None

    def think(
        self, view: DispatcherView, memory: DispatcherMemory, tempted: Collection[Blunder] = ()
    ) -> Duty:
        if view.panel is None:
            return self._work_orders(view, memory, tempted)
        permissions = Permissions(self._division, view, view.panel)
        if duty := permissions.duty():
            return duty
        duty = self._work_orders(view, memory, tempted)
        duty.wake_s = min(duty.wake_s, permissions.wake_s)
        if permissions.waiting and not duty.commands:
            duty.text, duty.why = permissions.waiting
        return duty

    def _work_orders(
        self, view: DispatcherView, memory: DispatcherMemory, tempted: Collection[Blunder]
    ) -> Duty:
        book, now_s = self._division.book, view.time_s
        read_sheet = cache(lambda: Sheet(self._division, view))
        order_book = OrderBook(self._division, view, memory, read_sheet)
        duty = None
        if Blunder.INFERIOR_FIRST in tempted:
            duty = slips.complete_too_soon(order_book.batches, book.procedure, now_s)
        if duty := duty or order_book.duty():
            return duty

        waiting_for = order_book.waiting_for()
        if waiting_for and now_s < (turns_s := view.book[-1].order.issued_s + _ONE_THING_S):
            why = "No train may act on an order until every train that it names is held by it."
            rule = book.number(Topic.SUPERIOR_FIRST)
            return Duty(text=waiting_for, why=why, rule=rule, wake_s=turns_s)
        standing = _standing(view) + repr(order_book.unsettled())
        if standing != memory.studied or now_s >= memory.study_again_s:
            shunned = [name for name, until_s in memory.silent_until_s.items() if now_s < until_s]
            study = Study(read_sheet(), shunned, order_book.unsettled())
            duty = _Round(study, memory, tempted, self._one_at_a_time).duty()
            if duty.commands:
                memory.studied = ""
                return duty
            memory.studied, memory.study_again_s = standing, duty.wake_s
            memory.idle_text, memory.idle_why = duty.text, duty.why
        wake_s = min(memory.study_again_s, order_book.wake_s)
        return Duty(text=waiting_for or memory.idle_text, why=memory.idle_why, wake_s=wake_s)

    def annotate(self, view: DispatcherView) -> DispatcherView:
        """The view with the coach's projections and conflicts, for a desk."""
        # Talk on the wire moves no train, and the lines are drawn only to the minute.
        facts = replace(view, wire=(), time_s=view.time_s + -view.time_s % _REDRAWN_S)
        if self._drawn is None or self._drawn[0] != facts:
            study = Study(Sheet(self._division, facts))
            self._drawn = facts, outlook.projections(study), outlook.conflicts(study)
        _, projections, conflicts = self._drawn
        return replace(view, projections=projections, conflicts=conflicts)


def _standing(view: DispatcherView) -> str:
    """Changes with whatever calls for a fresh look at once. An ordinary OS can wait."""
    return repr(
        (
            [train.id for train in view.trains if train.tied_up_s is None and not train.wrecked],
            [office.station for office in view.offices if office.open and office.wire_up],
            [(request.train, request.time_s) for request in view.requests if not request.answered],
            [(notice.ended_s, notice.stopped) for notice in view.notices],
            sum(copy.stage in DEAD for entry in view.book for copy in entry.copies),
            view.book[-1].serial if view.book else 0,
        )
    )


class _Round:
    """One working-over of the sheet, in search of an order to send."""

    def __init__(
        self,
        study: Study,
        memory: DispatcherMemory,
        tempted: Collection[Blunder],
        one_at_a_time: bool,
    ) -> None:
        self._study = study
        self._sheet = study.sheet
        self._memory = memory
        self._tempted = tempted
        self._one_at_a_time = one_at_a_time
        self._held: dict[str, Held] = {}
        self._first: dict[tuple[str, str, int], Runner] = {}

    def duty(self) -> Duty:
        study, unchecked_s = self._study, self._memory.unchecked_s
        is_blind = unchecked_s is not None and self._sheet.now_s < unchecked_s + _OVERSIGHT_S
        return (
            mending.chase_orders(study)
            or (None if is_blind else mending.part_extras(study))
            or wrecks.annul_wrecked(study)
            or mending.free_trains(study)
            or mending.lift_holds_at_offices(study)
            or self._detour()
            or self._run_extras()
            or (None if is_blind else self._relieve())
            or self._answer()
            or self._watch()
        )

    def _detour(self) -> Duty | None:
        proposal = detours.plan_detour(self._study)
        return send(self._sheet, proposal) if proposal else None

    def _relieve(self) -> Duty | None:
        # While the line is blocked, every forecast rests on a guess.
        proposal = None if self._sheet.blocked else relieve(self._study)
        return send(self._sheet, proposal) if proposal else None

    def _run_extras(self) -> Duty | None:
        waiting = [runner for runner in self._sheet.extras if runner.needs_orders]
        # Those that stand in a siding come first, then those that have waited longest.
        waiting.sort(key=lambda runner: (runner.pace.is_yard[runner.at], runner.arrived_s))
        for runner in waiting:
            outcome = self._provide_for(runner)
            if isinstance(outcome, Duty):
                return outcome
            self._held[runner.id] = outcome
        return None

    def _provide_for(self, runner: Runner) -> Duty | Held:
        study, sheet, station = self._study, self._sheet, runner.station
        if not sheet.has_wire(station):
            return Held(f"The wire to {station} is down.")
        if not stands_at_office(sheet, runner):
            why = f"{runner.name} is there, and cannot move without orders."
            return call_out(sheet, [station], why) or Held(f"{station} has no operator yet.")
        if study.drop(runner, runner.at) is None:
            return Held(f"An order at {station} is not getting through.")
        if other := detours.train_on_its_main(sheet, runner):
            return Held(f"{other.name} is to come against the current on its track.")
        if Blunder.LAP_ORDER in self._tempted and (
            duty := slips.overlook_extra(study, runner, self._memory)
        ):
            return duty
        outcome: Proposal | Plan | Held | None = plan_section(study, runner)
        if sheet.is_wreck_train(runner):
            outcome = wrecks.plan_wreck_train(study, runner)
        if outcome is None and self._one_at_a_time and self._is_one_out(runner):
            return Held("Another extra is out.")
        outcome = outcome or self._in_turn(runner) or self._plan(runner)
        if isinstance(outcome, Held):
            return outcome
        proposal = propose(outcome) if isinstance(outcome, Plan) else outcome
        return send(sheet, proposal) or Held(
            "An office that its orders need is not ready to take them."
        )

    def _plan(self, runner: Runner) -> Plan | Held:
        """A plan that has just failed will fail again, until the trains in its way have moved."""
        now_s, kept = self._sheet.now_s, self._memory.kept
        for name in [name for name, (until_s, _) in kept.items() if until_s <= now_s]:
            del kept[name]
        if runner.id in kept:
            return Held(kept[runner.id][1], kept[runner.id][0])
        outcome = plan_running_order(self._study, runner)
        if isinstance(outcome, Held) and outcome.is_crowded:
            stations = max(len(runner.route) - runner.at, _STATIONS_A_STUDY)
            kept[runner.id] = now_s + _STUDY_S * stations // _STATIONS_A_STUDY, outcome.why
        return outcome

    def _in_turn(self, runner: Runner) -> Held | None:
        """Of like trains in one yard, there is no use in planning for any but the first."""
        like = runner.station, runner.route[-1], self._sheet.book.speeds.of(runner.identity.kind)
        first = self._first.setdefault(like, runner)
        if first is runner or runner.appointments:
            return None
        return Held(f"{first.name} is to go first.")

    def _is_one_out(self, but: Runner) -> bool:
        return any(
            other is not but and (other.limit > other.at or not other.pace.is_yard[other.at])
            for other in self._sheet.extras
        )

    def _answer(self) -> Duty | None:
        sheet = self._sheet
        for request in sheet.view.requests:
            office = sheet.offices.get(request.station)
            if request.answered or office is None or not office.wire_up:
                continue
            held = self._held.get(request.train)
            whom = request.train or request.station
            words = f"Nothing for {whom}" + (f" yet. {held.why}" if held else ".")
            return Duty(
                text=f"Tell {request.station} that you have no orders for {whom}.",
                why=held.why if held else "It has all the rights that you can give it.",
                rule=sheet.book.number(Topic.ASK_FOR_ORDERS),
                commands=(SendMessage(words[:300], request.station),),
            )
        return None

    def _watch(self) -> Duty:
        sheet = self._sheet
        is_out = any(runner.column for runner in sheet.runners.values())
        wake_s = sheet.now_s + _STUDY_S if is_out else NEVER_S
        for held in self._held.values():
            wake_s = min(wake_s, held.until_s or NEVER_S)
        for name, held in self._held.items():
            text = f"Keep {name} at {sheet.runners[name].station} for now."
            return Duty(text=text, why=held.why, wake_s=wake_s)
        why = "Every train has the rights that it needs. Check each OS against where you expect it."
        return Duty(text="Nothing to send. Watch the sheet.", why=why, wake_s=wake_s)
