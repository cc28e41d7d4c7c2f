"""Orders that the dispatcher has decided on, and their sending."""

from collections.abc import Iterable

from msgspec import Struct

from orderboard.crews.dispatcher.reaching import Drop
from orderboard.crews.dispatcher.runner import Runner
from orderboard.crews.dispatcher.sheet import Sheet
from orderboard.crews.duty import Duty
from orderboard.orders import word_order
from orderboard.orders.forms import Form
from orderboard.protocol.procedure import DEAD
from orderboard.protocol.telegraph_commands import Address, CallOperator, SendOrder
from orderboard.railroad.clock import MINUTE_S
from orderboard.railroad.rulebook import Topic
from orderboard.rights import superior_first

_SENDING_S = 10
_LETS_IT_REST_S = 30 * MINUTE_S


class Draft(Struct, frozen=True):
    """One order, with who is to get it where."""

    forms: tuple[Form, ...]
    to: tuple[tuple[Runner, Drop], ...]
    at: str = ""
    """Where it takes effect, which may decide the superior direction."""


class Proposal(Struct, frozen=True):
    """Orders that stand or fall together. They are sent in one second, and known by that."""

    drafts: tuple[Draft, ...]
    text: str
    why: str
    topic: Topic

    def closed_offices(self) -> list[str]:
        drops = (drop for draft in self.drafts for _, drop in draft.to)
        return list(dict.fromkeys(drop.station for drop in drops if not drop.is_open))


def addresses(sheet: Sheet, draft: Draft) -> tuple[Address, ...]:
    by_identity = {runner.identity: Address(drop.station, runner.id) for runner, drop in draft.to}
    ranked = superior_first(sheet.railroad, sheet.book, by_identity, draft.at)
    return tuple(by_identity[identity] for identity in ranked)


def call_out(sheet: Sheet, stations: Iterable[str], why: str) -> Duty | None:
    """None if they have all been sent for already."""
    offices = sheet.offices
    wanted = [name for name in stations if name not in offices or not offices[name].called]
    if not wanted:
        return None
    return Duty(
        text=f"Call out the operator at {' and '.join(wanted)}.",
        why=why,
        rule=sheet.book.number(Topic.ORDER_PROCEDURE),
        commands=tuple(CallOperator(station) for station in wanted),
    )


def _keeps_failing(sheet: Sheet, text: str) -> bool:
    """Something that he cannot see is wrong with an order that he has just taken back twice."""
    failures = [
        entry
        for entry in sheet.view.book
        if entry.order.issued_s > sheet.now_s - _LETS_IT_REST_S and entry.order.text == text
        if all(copy.stage in DEAD for copy in entry.copies)
    ]
    return len(failures) >= 2


def send(sheet: Sheet, proposal: Proposal) -> Duty | None:
    """Send it, or first get its offices open. None if it must wait."""
    if closed := proposal.closed_offices():
        why = f"{proposal.text} For that an office must be open before the train can get there."
        return call_out(sheet, closed, why)
    book = sheet.book
    signed = bool(book.procedure.signed_signal)
    commands = tuple(
        SendOrder(word_order(draft.forms, sheet.railroad, book), addresses(sheet, draft), signed)
        for draft in proposal.drafts
    )
    if any(_keeps_failing(sheet, command.text) for command in commands):
        return None
    return Duty(
        text=proposal.text,
        why=proposal.why,
        rule=sheet.book.number(proposal.topic),
        commands=commands,
        pause_s=_SENDING_S,
    )
