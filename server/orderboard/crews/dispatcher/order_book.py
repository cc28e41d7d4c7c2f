"""Seeing each order through, whoever sent it: checking repeats, and completing only when safe."""

from collections.abc import Callable
from itertools import groupby

from msgspec.structs import replace

from orderboard.crews.dispatcher.division import Division
from orderboard.crews.dispatcher.laps import laps_in
from orderboard.crews.dispatcher.memory import DispatcherMemory
from orderboard.crews.dispatcher.sheet import Sheet
from orderboard.crews.dispatcher.study import Study
from orderboard.crews.duty import Duty
from orderboard.orders import OrderError, parse_order
from orderboard.orders.forms import AnnulTrain, RunExtra
from orderboard.protocol import telegraph_commands as commands
from orderboard.protocol.office_views import BookCopy, BookEntry, DispatcherView
from orderboard.protocol.procedure import DEAD, IN_EFFECT, Stage, Step, holds, next_step
from orderboard.railroad.clock import HOUR_S, MINUTE_S, NEVER_S
from orderboard.railroad.rulebook import Topic

_SETTLED = DEAD | IN_EFFECT
_REPEATED = (Stage.REPEATED, Stage.OK_GIVEN, Stage.HELD, Stage.SIGNED)
_PATIENCE_S = 30 * MINUTE_S
_SHUNNED_S = HOUR_S
_LEEWAY_S = 8 * MINUTE_S
_OVERDUE_S = 20 * MINUTE_S

Batch = list[BookEntry]
"""Orders sent in the same second, which stand or fall together."""


def open_batches(view: DispatcherView) -> list[Batch]:
    times_s = {
        entry.order.issued_s
        for entry in view.book
        for copy in entry.copies
        if copy.stage not in _SETTLED
    }
    entries = [entry for entry in view.book if entry.order.issued_s in times_s]
    return [list(batch) for _, batch in groupby(entries, lambda entry: entry.order.issued_s)]


def _is_news(batch: Batch) -> bool:
    """Whether it only tells trains that another, which is not addressed, is annulled."""
    trains = [copy.address.train for entry in batch for copy in entry.copies]
    return all(
        isinstance(form, AnnulTrain) and f"No. {form.train.number}" not in trains
        for entry in batch
        for form in entry.order.forms
    )


def has_begun(batch: Batch) -> bool:
    """Whether some train may already be acting on it."""
    begun = IN_EFFECT | {Stage.COMPLETE_GIVEN}
    return _is_news(batch) or any(copy.stage in begun for entry in batch for copy in entry.copies)


def unserved(entry: BookEntry) -> list[BookCopy]:
    """The last copy for each train whose copies are all dead."""
    served = {copy.address.train for copy in entry.copies if copy.stage not in DEAD}
    dead = {c.address.train: c for c in entry.copies if c.address.train not in served}
    return [copy for train, copy in dead.items() if train]


def _named(entries: list[BookEntry]) -> str:
    numbers = list(dict.fromkeys(str(entry.order.number) for entry in entries))
    return f"order No. {numbers[0]}" if len(numbers) == 1 else f"orders Nos. {', '.join(numbers)}"


class OrderBook:
    """One look through the orders that are not yet complete."""

    def __init__(
        self,
        division: Division,
        view: DispatcherView,
        memory: DispatcherMemory,
        read_sheet: Callable[[], Sheet],
    ) -> None:
        self._division = division
        self._procedure = division.book.procedure
        self._view = view
        self._memory = memory
        self._read_sheet = read_sheet
        self._cut_off = [office.station for office in view.offices if not office.wire_up]
        self.batches = open_batches(view)
        self.wake_s = NEVER_S

    def duty(self) -> Duty | None:
        for batch in self.batches:
            duty = self._abandon(batch) or self._check_repeats(batch) or self._complete(batch)
            if duty:
                return duty
        return None

    def _duty(self, text: str, why: str, topic: Topic, *given: commands.TelegraphCommand) -> Duty:
        return Duty(text=text, why=why, rule=self._division.book.number(topic), commands=given)

    def _open_copies(self, batch: Batch) -> list[tuple[BookEntry, BookCopy]]:
        """Those that he can do anything about."""
        return [
            (entry, copy)
            for entry in batch
            for copy in entry.copies
            if copy.stage not in _SETTLED and copy.address.office not in self._cut_off
        ]

    def _step(self, entry: BookEntry, copy: BookCopy) -> Step:
        return next_step(copy.stage, entry.signed, self._procedure)

    def _void(self, batch: Batch, why: str, topic: Topic = Topic.ORDER_PROCEDURE) -> Duty | None:
        """The running order goes first, so that the book never shows it without its meets."""
        entries = {entry.serial: entry for entry, _ in reversed(self._open_copies(batch))}
        if not entries:
            return None
        text = f"Take back {_named(sorted(entries.values(), key=lambda entry: entry.serial))}."
        return self._duty(text, why, topic, *map(commands.VoidOrder, entries))

    def _abandon(self, batch: Batch) -> Duty | None:
        is_begun = has_begun(batch)
        for entry in () if is_begun else batch:
            for copy in unserved(entry):
                whom = f"{copy.address.train} will not get No. {entry.order.number}"
                return self._void(batch, f"{whom} at {copy.address.office}, so none may act on it.")
        pending = self._open_copies(batch)
        quiet_s = max(copy.stage_s for entry in batch for copy in entry.copies) + _PATIENCE_S
        if self._view.time_s < quiet_s:
            self.wake_s = min(self.wake_s, quiet_s)
            return None
        if is_begun:
            signed = [c for e, c in pending if self._step(e, c) is Step.COMPLETE]
            if all(self._is_safe_for(batch, copy) for copy in signed):
                return None
            return self._void(batch, "It cannot be got to every train, and is holding one of them.")
        silent = [c for e, c in pending if not holds(c.stage, e.signed, self._procedure)]
        silent = [copy for copy in silent if copy.stage is not Stage.REPEATED]
        for copy in silent:
            self._memory.silent_until_s[copy.address.office] = self._view.time_s + _SHUNNED_S
        if silent:
            return self._void(
                batch, f"{silent[0].address.office} does not answer. Try another way."
            )
        is_awaited = any(self._step(entry, copy) is Step.COMPLETE for entry, copy in pending)
        if is_awaited and (doubt := self._doubt(batch)):
            return self._void(batch, f"{doubt} Meanwhile another train is being held for it.")
        return None

    def _is_right(self, entry: BookEntry, copy: BookCopy) -> bool:
        order, division = entry.order, self._division
        if copy.repeat == order.text:
            return True
        try:
            heard = parse_order(copy.repeat, division.railroad, division.book, order.issued_s)
        except OrderError:
            return False
        return heard == order.forms

    def _check_repeats(self, batch: Batch) -> Duty | None:
        repeated = [(e, c) for e, c in self._open_copies(batch) if c.stage in _REPEATED]
        for entry, copy in repeated:
            if not self._is_right(entry, copy):
                office = copy.address.office
                return self._duty(
                    f"{office} has repeated order No. {entry.order.number} wrongly. Send it again.",
                    f'He gave back: "{copy.repeat}" The book has: "{entry.order.text}"',
                    Topic.ORDER_PROCEDURE,
                    commands.SendAgain(entry.serial, office),
                )
        due = [(e, c) for e, c in repeated if self._step(e, c) is Step.OK]
        if not due:
            return None
        given = dict.fromkeys(commands.GiveOk(e.serial, c.address.office) for e, c in due)
        offices = " and ".join(dict.fromkeys(command.office for command in given))
        orders = _named([entry for entry, _ in due])
        return self._duty(
            f'Give "{self._procedure.repeat_response}" to {offices} for {orders}.',
            "The repeat is right. Once the operator acknowledges, the order holds the train.",
            Topic.ORDER_PROCEDURE,
            *given,
        )

    def _doubt(self, batch: Batch) -> str:
        """Why not every train can be counted on to get its copy; empty if all can."""
        trains = {copy.address.train for entry in batch for copy in entry.copies}
        if len(trains - {""}) < 2:
            return ""
        live = [
            (entry, copy)
            for entry in batch
            for copy in entry.copies
            if copy.address.train and copy.stage not in _SETTLED
        ]
        for entry, copy in live:
            if entry.signed and not holds(copy.stage, entry.signed, self._procedure):
                return f"No. {entry.order.number} does not yet hold {copy.address.train}."
        for _, copy in live:
            if copy.stage is not Stage.SIGNED and not self._is_sure_to_call(copy):
                return f"{copy.address.receiver} may have passed {copy.address.office} unreported."
        return ""

    def _is_sure_to_call(self, copy: BookCopy) -> bool:
        sheet = self._read_sheet()
        runner = sheet.runners.get(copy.address.receiver)
        at = runner.pace.index.get(copy.address.office) if runner else None
        if runner is None or at is None or at < runner.at + runner.has_left:
            return False
        office = sheet.offices[copy.address.office]
        if office.since_s > sheet.earliest_s(runner, at):
            return False
        if at == runner.at or runner.unseen_at != at:
            return True
        # An operator who answers for a train that is long overdue may simply have let it by.
        expected = Study(sheet).paths_with([replace(runner, unseen_at=None)])[runner.id]
        if (copy.answered_s or sheet.now_s) < expected.arrive_s[at] + _OVERDUE_S:
            return True
        # If he had, the next office would have seen it by now.
        return any(
            sheet.is_watched(runner, beyond) and expected.arrive_s[beyond] < sheet.now_s - _LEEWAY_S
            for beyond in range(at + 1, runner.limit + 1)
        )

    def _ready(self, batch: Batch) -> list[tuple[BookEntry, BookCopy]]:
        """A train gets all its orders together, so that it never holds one without the others."""
        pending = self._open_copies(batch)
        waiting = [
            copy.address for entry, copy in pending if self._step(entry, copy) is not Step.COMPLETE
        ]
        ready = [
            (entry, copy)
            for entry, copy in pending
            if self._step(entry, copy) is Step.COMPLETE and copy.address not in waiting
        ]
        if not has_begun(batch):
            return ready
        # Whoever began it may not have waited for the superior train to be held.
        return [(entry, copy) for entry, copy in ready if self._is_safe_for(batch, copy)]

    def _next_unsigned(self, batch: Batch) -> list[tuple[BookEntry, BookCopy]]:
        """These hold no train until complete, so they go one by one, in the order addressed."""
        pending = self._open_copies(batch)
        due = [(e, c) for e, c in pending if self._step(e, c) is Step.COMPLETE]
        if _is_news(batch):
            return due
        if not due or due[0] != pending[0] or not (has_begun(batch) or due == pending):
            return []
        entry, copy = due[0]
        gone = [c.id for c in self._view.trains if c.tied_up_s is not None or c.wrecked]
        for earlier in batch[: batch.index(entry) + 1]:
            before = (
                earlier.copies[: entry.copies.index(copy)] if earlier is entry else earlier.copies
            )
            served = [c.address.train for c in earlier.copies if c.stage in IN_EFFECT]
            if any(c.address.train not in ("", copy.address.train, *served, *gone) for c in before):
                return []
        return due[:1]

    def _complete(self, batch: Batch) -> Duty | None:
        is_signed = all(entry.signed for entry in batch)
        ready = self._ready(batch) if is_signed else self._next_unsigned(batch)
        if not ready or (not has_begun(batch) and self._doubt(batch)):
            return None
        if not has_begun(batch) and batch[0].order.issued_s != self._memory.unchecked_s:
            sent = [entry.order for entry in batch]
            for lap in laps_in(self._read_sheet()):
                if any(order in sent for order in lap.orders):
                    return self._void(batch, f"It is a lap order. {lap.why}", Topic.LAP_ORDER)
        trains = " and ".join(dict.fromkeys(c.address.train or "the operator" for _, c in ready))
        orders = _named([entry for entry, _ in ready])
        return self._duty(
            f'Give "{self._procedure.complete_response}" to {orders} for {trains}.',
            "No other train can now get by without its copy, so this one may safely act on it.",
            Topic.SUPERIOR_FIRST,
            *(commands.GiveComplete(e.serial, c.address.office, c.address.train) for e, c in ready),
        )

    def _is_safe_for(self, batch: Batch, copy: BookCopy) -> bool:
        """Whether all the other trains are held, unless the orders can only restrict this one."""
        train = copy.address.train
        gone = [c.id for c in self._view.trains if c.tied_up_s is not None or c.wrecked]
        for entry in () if _is_news(batch) else batch:
            held = [
                c.address.train
                for c in entry.copies
                if holds(c.stage, entry.signed, self._procedure)
            ]
            trains = [c.address.train for c in entry.copies]
            is_running_order = any(
                isinstance(form, RunExtra) and f" {form.engine} " in train
                for other in batch
                for form in other.order.forms
            )
            if train in trains:
                before = trains if is_running_order else trains[: trains.index(train)]
                if any(name not in ("", train, *held, *gone) for name in before):
                    return False
        return True

    def unsettled(self) -> list[str]:
        """The trains in orders that may yet be taken back."""
        recent_s = self._view.time_s - _PATIENCE_S
        batches = [
            batch
            for batch in self.batches
            if not has_begun(batch) and any(c.stage_s > recent_s for e in batch for c in e.copies)
        ]
        return [copy.address.train for batch in batches for e in batch for copy in e.copies]

    def waiting_for(self) -> str:
        """In words, if an order is under way that no train can act on yet."""
        for batch in self.batches:
            if not has_begun(batch):
                for entry, copy in self._open_copies(batch):
                    step = self._step(entry, copy)
                    if step is not Step.COMPLETE:
                        number, office = entry.order.number, copy.address.office
                        if step is Step.SIGNATURES:
                            return (
                                f"Wait for {copy.address.train} to sign No. {number} at {office}."
                            )
                        return f"Wait for {office} to take order No. {number}."
        return ""
