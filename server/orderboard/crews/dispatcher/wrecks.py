"""After a wreck: annulling the wrecked trains, and getting the wreck train to them."""

from msgspec.structs import replace

from orderboard.crews.dispatcher.mending import annulling
from orderboard.crews.dispatcher.proposal import Draft, Proposal, call_out, send
from orderboard.crews.dispatcher.reaching import Drop
from orderboard.crews.dispatcher.runner import Runner
from orderboard.crews.dispatcher.running import (
    Held,
    opposing_extras,
    propose,
    shared_track,
    weigh,
    with_meet,
)
from orderboard.crews.dispatcher.study import Study
from orderboard.crews.duty import Duty
from orderboard.orders.forms import AnnulTrain, RightOfTrack, TrainRef
from orderboard.protocol.office_views import SheetTrain
from orderboard.protocol.telegraph_commands import Address, AddressOrder
from orderboard.railroad.clock import HOUR_S, MINUTE_S
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.timetable import Run
from orderboard.rights.rank import class_of


def annul_wrecked(study: Study) -> Duty | None:
    """Every train that would wait for a wrecked one must be told, as it can be reached."""
    sheet = study.sheet
    for wrecked in [column for column in sheet.view.trains if column.wrecked]:
        for runner in sheet.runners.values():
            duty = _annul_schedule(study, wrecked, runner) or _annul_meet(study, wrecked, runner)
            if duty:
                return duty
    return None


def _annul_schedule(study: Study, wrecked: SheetTrain, runner: Runner) -> Duty | None:
    sheet, identity = study.sheet, wrecked.identity
    schedule = sheet.railroad.schedule.get(identity.number)
    if schedule is None or runner.column is None:
        return None
    ends_s = Run(schedule, identity.day).due_s(wrecked.destination)
    is_dead = sheet.now_s > ends_s + sheet.book.rights_lost_min * MINUTE_S
    ahead = [name for name in runner.route[runner.at :] if name in schedule.stop_at]
    is_superior = class_of(sheet.railroad, runner.identity.number) < schedule.train_class
    is_followed = any(other.identity.section for other in sheet.named(TrainRef.of(identity)))
    ref = TrainRef(number=identity.number, section=int(is_followed))
    form = AnnulTrain(train=ref, day=identity.day)
    if is_dead or is_superior or len(ahead) < 2:
        return None
    why = f"{wrecked.id} is wrecked, but until it is annulled other trains must wait for it."
    waits_at = study.paths[runner.id].waited_for.get(wrecked.id)
    if waits_at is None and wrecked.id in runner.disregards:
        return None
    drop = study.drop(runner, runner.limit if waits_at is None else waits_at, or_at=True)
    if drop is None and waits_at is not None:
        station = runner.route[waits_at]
        office = sheet.offices.get(station)
        is_wanted = not (office and office.open) and sheet.has_wire(station)
        return call_out(sheet, [station], why) if is_wanted else None
    if drop is None or not drop.at < runner.disregards.get(wrecked.id, len(runner.route) - 1):
        return None
    entry = next((entry for entry in sheet.view.book if entry.order.forms == (form,)), None)
    if entry is None:
        drafts = (Draft((form,), ((runner, drop),)),)
        return send(sheet, Proposal(drafts, f"Annul {wrecked.id}.", why, Topic.ANNUL_TRAIN))
    if not drop.is_open:
        return call_out(sheet, [drop.station], why)
    return Duty(
        text=f"Send order No. {entry.order.number} to {runner.name} at {drop.station}.",
        why=why,
        rule=sheet.book.number(Topic.ANNUL_TRAIN),
        commands=(AddressOrder(entry.serial, (Address(drop.station, runner.id),)),),
    )


def _annul_meet(study: Study, wrecked: SheetTrain, runner: Runner) -> Duty | None:
    """Not while the line is blocked, since the meet keeps the train back from the wreck."""
    sheet = study.sheet
    for entry in runner.entries if sheet.blockade_at(runner) is None else ():
        at = runner.broken.get(entry.serial)
        is_with_it = any(copy.address.train == wrecked.id for copy in entry.copies)
        if at is not None and is_with_it and (drop := study.drop(runner, at, or_at=True)):
            proposal = Proposal(
                (Draft((annulling(entry, sheet.now_s),), ((runner, drop),)),),
                f"Annul order No. {entry.order.number} for {runner.name}.",
                f"It would wait for {wrecked.id}, which was wrecked.",
                Topic.ANNUL_ORDER,
            )
            return send(sheet, proposal)
    return None


def _regulars_against(study: Study, runner: Runner, blockade: int) -> list[Runner]:
    """Those that may be at the far side of the wreck before the wreck train is by."""
    sheet, far = study.sheet, runner.route[blockade + 1]
    return [
        other
        for other in sheet.runners.values()
        if other.run and other.identity.heading is not runner.identity.heading
        if far in other.pace.index and sheet.blockade_at(other) is not None
        if shared_track(runner, other)
        if other.run.due_s(far) < sheet.reopens_s + 2 * HOUR_S
    ]


def plan_wreck_train(study: Study, waiting: Runner) -> Proposal | Held:
    """It goes before all else, with a meet beyond the wreck against each train that is coming.

    A train that already stands at the far side can get no order, and cannot get by either. The
    wreck train is given the track against it as far as the next siding.
    """
    sheet, blockade = study.sheet, study.sheet.blockade_at(waiting)
    assert blockade is not None
    runner = replace(waiting, limit=len(waiting.route) - 1, order_stops=(waiting.at,))
    plan, trapped = weigh(study, runner, ()), []
    for other in opposing_extras(study, runner) + _regulars_against(study, runner, blockade):
        is_beyond = sheet.blockade_at(other) is not None
        places = range(blockade + 1, runner.limit + 1) if is_beyond else range(blockade + 1)
        options = list(with_meet(study, plan, other, places))
        if options:
            plan = min(options, key=lambda option: option.cost_s)
        elif other.id in sheet.at_wreck:
            trapped.append(other)
        else:
            return Held(f"{other.name} is against it, and no order can reach that train yet.")
    proposal = propose(plan)
    siding = next(at for at in range(blockade + 1, runner.limit + 1) if runner.pace.fits[at])
    rights = [
        Draft(
            (
                RightOfTrack(
                    train=runner.ref,
                    other=other.ref,
                    start=runner.station,
                    end=runner.route[siding],
                ),
            ),
            ((runner, Drop(runner.at, runner.station, True)),),
        )
        for other in trapped
        if other.run
    ]
    why = f"Nothing can pass {runner.route[blockade]} until it has cleared the wreck."
    return replace(proposal, drafts=(*rights, *proposal.drafts), why=why)
