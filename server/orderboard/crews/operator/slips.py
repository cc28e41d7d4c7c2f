"""The mistakes that an operator can be made to commit."""

from collections.abc import Collection

from msgspec import Struct

from orderboard.crews.duty import Duty
from orderboard.crews.operator.window import Window
from orderboard.protocol.office_views import OfficeCopy, OperatorView
from orderboard.protocol.procedure import FINISHED, Stage, holds
from orderboard.protocol.telegraph_commands import CopyOrder, ReportTrain, SetBoard
from orderboard.railroad.clock import MINUTE_S
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Procedure
from orderboard.railroad.scenario import Blunder

_OVERLOOKED_S = 20 * MINUTE_S
_SLOW_ANSWER_S = 2 * MINUTE_S


class OperatorMemory(Struct):
    """All that he needs is on his desk. He has only to go on forgetting what he has forgotten."""

    overlooked: tuple[int, ...] = ()
    """The serials of orders that have slipped his mind."""
    overlooked_until_s: int = 0

    def overlooks(self, copy: OfficeCopy, now_s: int) -> bool:
        is_lost = copy.serial in self.overlooked and now_s < self.overlooked_until_s
        return is_lost and not (copy.missed or copy.signed_by)


def slip(
    railroad: Railroad,
    procedure: Procedure,
    view: OperatorView,
    memory: OperatorMemory,
    tempted: Collection[Blunder],
) -> Duty | None:
    window = Window(railroad, view)
    duty = _miscopy(railroad, view) if Blunder.MISCOPIED_ORDER in tempted else None
    if duty is None and Blunder.FALSE_OS in tempted:
        duty = _report_too_soon(view, window)
    if duty is None and Blunder.UNDELIVERED_ORDER in tempted:
        duty = _overlook_order(procedure, view, window, memory)
    if duty is None and Blunder.INFERIOR_FIRST in tempted and procedure.sign_before_repeat:
        duty = _be_slow_to_answer(view)
    return duty


def _be_slow_to_answer(view: OperatorView) -> Duty | None:
    """No fault of his. Where his answer holds the train, it gives a hasty dispatcher his chance."""
    on_hand = [copy for copy in view.copies if copy.stage not in FINISHED]
    if not on_hand or view.scene.trains or any(c.stage is not Stage.CALLED for c in on_hand):
        return None
    answers_s = on_hand[0].stage_s + _SLOW_ANSWER_S
    return Duty(text="Finish the way-bills.", wake_s=answers_s) if view.time_s < answers_s else None


def _miscopy(railroad: Railroad, view: OperatorView) -> Duty | None:
    """He writes the name of the station next to the one sent."""
    for copy in view.copies:
        if copy.stage is not Stage.SENT:
            continue
        for stretch in railroad.stretches:
            for sent, written in ((stretch.upper, stretch.lower), (stretch.lower, stretch.upper)):
                if sent in copy.sent_text and written not in copy.sent_text:
                    return Duty(
                        text=f"Copy order No. {copy.number}.",
                        commands=(CopyOrder(copy.serial, copy.sent_text.replace(sent, written)),),
                        blunder=Blunder.MISCOPIED_ORDER,
                    )
    return None


def _report_too_soon(view: OperatorView, window: Window) -> Duty | None:
    """He reports a train gone, to be done with it, while it still stands there."""
    for train in window.concerned() if view.wire_up else ():
        if window.is_standing_here(train.id):
            return Duty(
                text=f"Report {train.id}.",
                commands=(ReportTrain(train.id, left_s=view.time_s, signals=train.signals),),
                blunder=Blunder.FALSE_OS,
            )
    return None


def _overlook_order(
    procedure: Procedure, view: OperatorView, window: Window, memory: OperatorMemory
) -> Duty | None:
    """He clears his signal for a train, forgetting what he holds for it."""
    on_hand = [copy for copy in view.copies if copy.stage not in FINISHED]
    if not view.board_at_stop or not all(holds(c.stage, c.signed, procedure) for c in on_hand):
        return None
    for train in window.approaching():
        if any(copy.address.receiver == train.id for copy in on_hand):
            memory.overlooked = tuple(copy.serial for copy in on_hand)
            memory.overlooked_until_s = view.time_s + _OVERLOOKED_S
            return Duty(
                text=f"Clear the signal for {train.id}.",
                commands=(SetBoard(stop=False),),
                blunder=Blunder.UNDELIVERED_ORDER,
            )
    return None
