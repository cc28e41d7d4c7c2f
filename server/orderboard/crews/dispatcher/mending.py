"""Putting right what is wrong in the book: orders that missed their trains, laps, endless waits."""

from itertools import combinations

from orderboard.crews.dispatcher.order_book import unserved
from orderboard.crews.dispatcher.proposal import Draft, Proposal, call_out, send
from orderboard.crews.dispatcher.relief import best_meet
from orderboard.crews.dispatcher.runner import Runner
from orderboard.crews.dispatcher.running import could_run_into, opposing_extras
from orderboard.crews.dispatcher.study import Study
from orderboard.crews.duty import Duty
from orderboard.orders import forms, word_order
from orderboard.protocol.office_views import BookEntry
from orderboard.protocol.procedure import DEAD, FINISHED, IN_EFFECT, Stage
from orderboard.protocol.telegraph_commands import Address, AddressOrder, SendOrder, VoidOrder
from orderboard.railroad.clock import DAY_S, MINUTE_S
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.timetable import Run

_HOLD_S = 20 * MINUTE_S
"""How long he respects a holding order whose reason he cannot see."""
_LONG_STUCK_S = 100 * MINUTE_S
_MOST_ANNULLED = 6


def chase_orders(study: Study) -> Duty | None:
    """One train may be acting on an order that has missed another. Get it ahead of that one."""
    sheet, rule = study.sheet, study.sheet.book.number(Topic.ORDER_PROCEDURE)
    for entry in sheet.view.book:
        number = entry.order.number
        for copy in entry.copies:
            if copy.stage in DEAD or copy.stage in IN_EFFECT:
                continue
            runner, office = sheet.runners.get(copy.address.receiver), copy.address.office
            is_served = any(
                c.address.train == copy.address.train and c.stage is Stage.DELIVERED
                for c in entry.copies
            )
            has_passed = runner and runner.pace.index.get(office, -1) < runner.sure_at
            if runner and (has_passed or is_served) and sheet.offices[office].wire_up:
                text = f"Take back order No. {number} at {office}."
                why = f"{runner.name} is not going to take it there now."
                return Duty(
                    text=text, why=why, rule=rule, commands=(VoidOrder(entry.serial, office),)
                )
        if any(copy.stage in IN_EFFECT for copy in entry.copies):
            for copy in unserved(entry):
                runner = sheet.runners.get(copy.address.train)
                if runner and (duty := _send_ahead(study, entry, runner)):
                    return duty
    return None


def _send_ahead(study: Study, entry: BookEntry, runner: Runner) -> Duty | None:
    sheet, order = study.sheet, entry.order
    if runner.column is None or runner.column.called_s > order.issued_s + DAY_S // 2:
        return None
    is_standing = any(
        clause.order == order
        for other in sheet.runners.values()
        if entry in other.entries
        for clause in sheet.division.rights(other)[1]
    )
    places = [getattr(form, "at", "") or getattr(form, "start", "") for form in order.forms]
    points = [runner.pace.index[place] for place in places if place in runner.pace.index]
    drop = study.drop(runner, min(points), or_at=True) if points and is_standing else None
    if drop is None:
        return None
    why = f"It missed order No. {order.number}, on which another train may already be acting."
    if not drop.is_open:
        return call_out(sheet, [drop.station], why)
    return Duty(
        text=f"Send order No. {order.number} to {runner.name} at {drop.station}.",
        why=why,
        rule=sheet.book.number(Topic.SUPERIOR_FIRST),
        commands=(AddressOrder(entry.serial, (Address(drop.station, runner.id),)),),
        urgent=True,
    )


def part_extras(study: Study) -> Duty | None:
    """Opposing extras with the same track and no meet: give them one, or else stop one of them."""
    out = [runner for runner in study.sheet.extras if runner.limit > runner.at]
    for one, other in combinations(out, 2):
        if not could_run_into(one, other) or _is_otherwise_guarded(study, one, other):
            continue
        proposal = best_meet(study, one, other, is_needed=True) or _hold(study, one, other)
        if proposal and (duty := send(study.sheet, proposal)):
            duty.urgent = True
            return duty
    return None


def _is_otherwise_guarded(study: Study, one: Runner, other: Runner) -> bool:
    """A person may have kept them apart by some form that AI never uses."""
    called = [study.sheet.division.knowledge(runner).train for runner in (one, other)]
    return not any(set(lap.trains) == set(called) for lap in study.laps)


def _hold(study: Study, one: Runner, other: Runner) -> Proposal | None:
    if one.held_by or other.held_by:
        return None
    for runner, against in ((one, other), (other, one)):
        drop = study.drop(runner, runner.limit)
        if drop and drop.is_open:
            comes_at = against.pace.index.get(drop.station)
            arrives_s = study.paths[runner.id].arrive_s[drop.at]
            if comes_at is None or arrives_s < study.paths[against.id].arrive_s[comes_at]:
                return Proposal(
                    (Draft((forms.Hold(train=runner.ref),), ((runner, drop),)),),
                    f"Hold {runner.name} at {drop.station}.",
                    f"It has the same track as {against.name}, which no order can reach in time.",
                    Topic.HOLD_ORDER,
                )
    return None


def free_trains(study: Study) -> Duty | None:
    """Take off an order that keeps a train waiting to no purpose."""
    for runner in study.sheet.runners.values():
        proposal = _release(study, runner) or _annul_wait(study, runner)
        proposal = proposal or _annul_finished(study, runner)
        duty = send(study.sheet, proposal) if proposal else None
        if duty := _bring_forward(study, runner) or duty:
            return duty
    return None


def _is_stuck(study: Study, runner: Runner) -> bool:
    """Its crew have stood a good while and are asking, though by the book they could go."""
    sheet = study.sheet
    asked_s = [r.time_s for r in sheet.view.requests if r.train == runner.id]
    if not asked_s or runner.has_left or sheet.blocked:
        return False
    is_due_out = study.paths[runner.id].leave_s[runner.at] <= sheet.now_s + MINUTE_S
    return is_due_out and asked_s[0] >= max(runner.arrived_s, sheet.now_s - 2 * _HOLD_S) + _HOLD_S


def _bring_forward(study: Study, runner: Runner) -> Duty | None:
    """What it needs to get away waits at another office, or is an annulment that it never got."""
    sheet = study.sheet
    if not (_is_stuck(study, runner) and study.drop(runner, runner.at)):
        return None
    address = Address(runner.station, runner.id)
    for entry in sheet.view.book:
        if entry not in runner.entries and not _annuls_a_schedule(entry):
            continue
        own = [copy for copy in entry.copies if copy.address.train == runner.id]
        is_here = any(
            copy.stage not in DEAD or copy.stage_s > sheet.now_s - _HOLD_S
            for copy in own
            if copy.address.office == runner.station
        )
        if not is_here and all(copy.stage is not Stage.DELIVERED for copy in own):
            return Duty(
                text=f"Send order No. {entry.order.number} to {runner.name} at {runner.station}.",
                why="It is asking for orders, and may be waiting for want of this one.",
                rule=sheet.book.number(Topic.ORDER_PROCEDURE),
                commands=(AddressOrder(entry.serial, (address,)),),
            )
    return None


def _annuls_a_schedule(entry: BookEntry) -> bool:
    """And the train annulled has its own copy, so that others may safely be told."""
    told = [copy.address.train for copy in entry.copies if copy.stage is Stage.DELIVERED]
    return all(
        isinstance(form, forms.AnnulTrain) and form.train.name in told for form in entry.order.forms
    )


def _release(study: Study, runner: Runner) -> Proposal | None:
    sheet, entry = study.sheet, runner.held_by
    if entry is None or sheet.now_s < entry.order.issued_s + _HOLD_S or runner.has_left:
        return None
    if sheet.blockade_at(runner) is not None or (not runner.run and opposing_extras(study, runner)):
        return None
    drop = study.drop(runner, runner.at)
    if drop is None:
        return None
    return Proposal(
        (Draft((forms.MayGo(train=runner.ref),), ((runner, drop),)),),
        f"Let {runner.name} go.",
        f"Order No. {entry.order.number} holds it, and there is nothing to hold it for.",
        Topic.HOLD_ORDER,
    )


def _waits_in_vain(study: Study, runner: Runner) -> list[BookEntry]:
    """Its crew ask for orders at a meeting point to which the other train is not coming."""
    sheet = study.sheet
    if not _is_stuck(study, runner):
        return []
    serials = [
        appointment.serial
        for name, appointment in runner.appointments.items()
        if appointment.waits and appointment.at == runner.at
        if (other := sheet.runners[name]).sure_at > other.pace.index.get(runner.station, -1)
    ]
    return [
        entry
        for entry in runner.entries
        if entry.serial in serials or runner.broken.get(entry.serial) == runner.at
    ]


def _annul_wait(study: Study, runner: Runner) -> Proposal | None:
    for entry in _waits_in_vain(study, runner):
        if drop := study.drop(runner, runner.at):
            return Proposal(
                (Draft((annulling(entry, study.sheet.now_s),), ((runner, drop),)),),
                f"Annul order No. {entry.order.number} for {runner.name}.",
                f"It is waiting at {runner.station} for a train that will never come there.",
                Topic.ANNUL_ORDER,
            )
    return None


def _annul_finished(study: Study, runner: Runner) -> Proposal | None:
    """A crew that did not see a train go by will wait out its rights, though it has tied up."""
    sheet = study.sheet
    if not _is_stuck(study, runner) or sheet.waited_s(runner) < _LONG_STUCK_S:
        return None
    held = [form for entry in runner.entries for form in entry.order.forms]
    alive_s = sheet.now_s - sheet.book.rights_lost_min * MINUTE_S
    annulments = []
    for column in sheet.view.trains:
        number, day = column.identity.number, column.identity.day
        schedule = sheet.railroad.schedule.get(number)
        if schedule is None or column.tied_up_s is None or runner.station not in schedule.stop_at:
            continue
        form = forms.AnnulTrain(train=forms.TrainRef(number=number), day=day)
        has_section_out = any(other.identity.day == day for other in sheet.named(form.train))
        is_alive = Run(schedule, day).due_s(runner.station) > alive_s
        if is_alive and not has_section_out and form not in held:
            annulments.append(form)
    drop = study.drop(runner, runner.at)
    if not annulments or drop is None:
        return None
    return Proposal(
        (Draft(tuple(annulments[-_MOST_ANNULLED:]), ((runner, drop),)),),
        f"Annul the trains that have finished, for {runner.name}.",
        "By the sheet it could go, so its crew must be waiting for one that they did not see.",
        Topic.ANNUL_TRAIN,
    )


def annulling(entry: BookEntry, now_s: int) -> forms.AnnulOrder:
    """Numbers begin again at midnight, so an older order needs its date."""
    day = entry.order.issued_s // DAY_S
    return forms.AnnulOrder(number=entry.order.number, day=None if day == now_s // DAY_S else day)


def lift_holds_at_offices(study: Study) -> Duty | None:
    """A holding order to an operator stands until it is annulled."""
    sheet = study.sheet
    own = [
        (entry, copy)
        for entry in sheet.view.book
        for copy in entry.copies
        if not copy.address.train and copy.stage not in FINISHED
    ]
    for entry, copy in own:
        station = copy.address.office
        is_hold = any(isinstance(form, forms.Hold) for form in entry.order.forms)
        is_stale = sheet.now_s >= entry.order.issued_s + _HOLD_S and not sheet.blocked
        is_in_hand = any(c.address.office == station and c.stage not in IN_EFFECT for _, c in own)
        if (
            is_hold
            and is_stale
            and sheet.offices[station].wire_up
            and not (is_in_hand or study.laps)
        ):
            text = word_order((annulling(entry, sheet.now_s),), sheet.railroad, sheet.book)
            return Duty(
                text=f"Annul the holding order, No. {entry.order.number}, at {station}.",
                why="There is nothing to hold trains for.",
                rule=sheet.book.number(Topic.HOLD_ORDER),
                commands=(SendOrder(text, (copy.address,)),),
            )
    return None
