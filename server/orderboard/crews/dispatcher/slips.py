"""The mistakes that a dispatcher can be made to commit."""

from msgspec.structs import replace

from orderboard.crews.dispatcher.memory import DispatcherMemory
from orderboard.crews.dispatcher.order_book import Batch, has_begun
from orderboard.crews.dispatcher.proposal import send
from orderboard.crews.dispatcher.runner import Runner
from orderboard.crews.dispatcher.running import opposing_extras, propose, shared_track, weigh
from orderboard.crews.dispatcher.study import Study
from orderboard.crews.duty import Duty
from orderboard.orders.forms import Meet
from orderboard.protocol.procedure import Stage, holds
from orderboard.protocol.telegraph_commands import GiveComplete
from orderboard.railroad.clock import MINUTE_S
from orderboard.railroad.rulebook import Procedure
from orderboard.railroad.scenario import Blunder

_HASTY_S = 3 * MINUTE_S
_HALF_HOUR_S = 30 * MINUTE_S


def overlook_extra(study: Study, runner: Runner, memory: DispatcherMemory) -> Duty | None:
    """He runs an extra and forgets those that are against it."""
    running = replace(runner, limit=len(runner.route) - 1)
    opposing = opposing_extras(study, running)
    if not opposing or any(other.order_stops for other in opposing):
        return None
    other = opposing[-1]
    nearest = other.pace.index[runner.route[shared_track(running, other)[0]]]
    if study.paths[other.id].arrive_s[nearest] < study.sheet.now_s + _HALF_HOUR_S:
        # It would be in before the order was complete, and no harm done.
        return None
    duty = send(study.sheet, propose(weigh(study, running, ())))
    if duty:
        memory.unchecked_s, duty.blunder = study.sheet.now_s, Blunder.LAP_ORDER
    return duty


def complete_too_soon(batches: list[Batch], procedure: Procedure, now_s: int) -> Duty | None:
    """In a hurry to move the inferior train, he attends to it and lets the superior's copy lie."""
    for entry in (entry for batch in batches if not has_begun(batch) for entry in batch):
        is_meet = isinstance(entry.order.forms[0], Meet) and len(entry.copies) == 2
        if not is_meet or now_s >= entry.order.issued_s + _HASTY_S:
            continue
        superior, inferior = entry.copies
        if holds(superior.stage, entry.signed, procedure):
            continue
        address = inferior.address
        if inferior.stage not in (Stage.REPEATED, Stage.SIGNED):
            return Duty(text=f"Wait for {address.office}.", wake_s=entry.order.issued_s + _HASTY_S)
        return Duty(
            text=f"Make order No. {entry.order.number} complete for {address.train}.",
            commands=(GiveComplete(entry.serial, address.office, address.train),),
            blunder=Blunder.INFERIOR_FIRST,
        )
    return None
