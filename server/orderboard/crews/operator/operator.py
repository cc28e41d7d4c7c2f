"""An operator's duties, most pressing first."""

from collections.abc import Collection

from orderboard.crews.duty import Duty
from orderboard.crews.operator.levers import Levers
from orderboard.crews.operator.slips import OperatorMemory, slip
from orderboard.crews.operator.window import Window
from orderboard.orders.forms import Hold, MayGo
from orderboard.protocol import telegraph_commands as commands
from orderboard.protocol.office_views import Movement, OfficeCopy, OperatorView
from orderboard.protocol.procedure import FINISHED, Stage, Step, next_step, takes_signatures
from orderboard.protocol.seats import CREW_ROLES
from orderboard.railroad.clock import clock_text
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Rulebook, Topic
from orderboard.railroad.scenario import Blunder

_WORDS_A_MINUTE = 40
"""With a telegrapher's abbreviations."""
_MOST_KEYING_S = 45
"""He breaks off as often as this to look out of the window."""
_BRIEF_S = 5
_SLOW_PASSAGE_S = 240
"""A train that is still drawing through after this is reported in before it has gone."""


class Operator:
    def __init__(self, railroad: Railroad, book: Rulebook) -> None:
        self._railroad = railroad
        self._book = book

    def think(
        self, view: OperatorView, memory: OperatorMemory, tempted: Collection[Blunder] = ()
    ) -> Duty:
        if not view.open:
            opens = f" It opens at {clock_text(view.until_s)}." if view.until_s is not None else ""
            why = "The dispatcher, or a crew that needs orders, can call you out sooner."
            return Duty(text=f"The office is closed.{opens}", why=why)
        if tempted and (duty := slip(self._railroad, self._book.procedure, view, memory, tempted)):
            return duty
        duty = _Trick(self._railroad, self._book, view, memory).duty()
        if view.time_s < memory.overlooked_until_s:
            duty.wake_s = min(duty.wake_s, memory.overlooked_until_s)
        return duty


def _numbers(copies: list[OfficeCopy]) -> str:
    numbers = list(dict.fromkeys(str(copy.number) for copy in copies))
    return f"order No. {numbers[0]}" if len(numbers) == 1 else f"orders Nos. {', '.join(numbers)}"


def _serials(copies: list[OfficeCopy]) -> list[int]:
    return list(dict.fromkeys(copy.serial for copy in copies))


def _keying_s(copies: list[OfficeCopy]) -> int:
    words = sum(len(text.split()) for text in {copy.sent_text for copy in copies})
    return min(words * 60 // _WORDS_A_MINUTE, _MOST_KEYING_S)


class _Trick:
    """One look over the desk and out of the window."""

    def __init__(
        self, railroad: Railroad, book: Rulebook, view: OperatorView, memory: OperatorMemory
    ) -> None:
        self._book = book
        self._procedure = book.procedure
        self._view = view
        self._window = Window(railroad, view)
        self._levers = Levers(railroad, book, view, view.panel) if view.panel else None
        unfinished = [
            copy
            for copy in view.copies
            if copy.stage not in FINISHED and not memory.overlooks(copy, view.time_s)
        ]
        self._missed = [copy for copy in unfinished if copy.missed]
        self._on_hand = [copy for copy in unfinished if not copy.missed]

    def duty(self) -> Duty:
        levers = self._levers
        duty = self._work_signal() or (levers.pull() if levers else None) or self._serve_trains()
        if duty is None and self._view.wire_up:
            duty = self._report_trains() or (levers.ask() if levers else None)
            duty = duty or self._take_orders() or self._pass_on_requests()
        duty = duty or self._wait()
        if levers:
            duty.wake_s = min(duty.wake_s, levers.wake_s)
        for movement in self._view.record if self._view.wire_up else ():
            if movement.is_here and not movement.arrival_reported:
                duty.wake_s = min(duty.wake_s, movement.arrived_s + _SLOW_PASSAGE_S)
        return duty

    def _duty(self, text: str, why: str, topic: Topic, *given: commands.TelegraphCommand) -> Duty:
        rule = self._book.number(topic)
        return Duty(text=text, why=why, rule=rule, commands=given, pause_s=_BRIEF_S)

    def _due(self, step: Step) -> list[OfficeCopy]:
        return [c for c in self._on_hand if next_step(c.stage, c.signed, self._procedure) is step]

    def _work_signal(self) -> Duty | None:
        view, window = self._view, self._window
        rests_at_stop = self._procedure.normally_at_stop
        if not view.board_at_stop:
            if self._on_hand and not window.too_near_to_stop():
                why = "It must be against every train before you take an order, and until delivery."
                return self._set_board(True, "Set the order signal to stop.", why)
            if rests_at_stop and not window.concerned():
                why = "Under this book it rests at stop, and is cleared for each train."
                return self._set_board(True, "Put the order signal back to stop.", why)
        elif not self._on_hand and (not rests_at_stop or window.approaching()):
            why = "You hold no orders, so there is no reason to stop a train."
            return self._set_board(False, "Clear the order signal.", why)
        return None

    def _set_board(self, stop: bool, text: str, why: str) -> Duty:
        duty = self._duty(text, why, Topic.ORDER_SIGNAL, commands.SetBoard(stop))
        duty.urgent, duty.pause_s = bool(self._window.approaching()), 2
        return duty

    def _is_held(self, movement: Movement) -> bool:
        """Whether an order addressed to the operator has him hold this train."""
        held, identity = False, movement.identity
        for copy in self._on_hand:
            for form in () if copy.address.train else copy.forms:
                if isinstance(form, Hold):
                    is_its_way = form.direction in ("", identity.direction)
                    held |= form.train.names(identity) if form.train else is_its_way
                elif isinstance(form, MayGo) and copy.stage is Stage.COMPLETE:
                    held &= not form.train.names(identity)
        return held

    def _serve_trains(self) -> Duty | None:
        if not (self._on_hand or self._view.board_at_stop):
            return None
        card = self._procedure.clearance.lower()
        is_unread = any(not (copy.address.train or copy.text) for copy in self._on_hand)
        concerned = [train.id for train in self._window.concerned()]
        for movement in self._view.record:
            train = movement.train
            if not (movement.is_here and self._window.is_standing_here(train)):
                continue
            if is_unread or self._is_held(movement):
                continue
            copies = [copy for copy in self._on_hand if copy.address.receiver == train]
            if copies and all(copy.stage is Stage.COMPLETE for copy in copies):
                return self._duty(
                    f"Deliver {_numbers(copies)} to {train}.",
                    f"All that you hold for it is complete. The {card} goes with it.",
                    Topic.ORDER_PROCEDURE,
                    commands.DeliverOrders(train),
                )
            is_stopped_by_us = self._view.board_at_stop and train in concerned
            if not copies and is_stopped_by_us and not movement.cleared:
                return self._duty(
                    f"Give {train} a {card}.",
                    "Your signal is at stop, but not for this train. It cannot go without one.",
                    Topic.ORDER_SIGNAL,
                    commands.GiveClearance(train),
                )
        return None

    def _report_trains(self) -> Duty | None:
        for movement in self._view.record:
            train, left_s = movement.train, movement.left_s
            if left_s is not None and not movement.departure_reported:
                text = f"Report {train} out at {clock_text(left_s)}."
            elif not movement.arrival_reported and (
                movement.tied_up
                or self._window.is_standing_here(train)
                or self._view.time_s >= movement.arrived_s + _SLOW_PASSAGE_S
            ):
                text = f"Report {train} in at {clock_text(movement.arrived_s)}."
            else:
                continue
            why = "The dispatcher has no window. Your OS is all he knows of where the train is."
            report = commands.ReportTrain(train, movement.arrived_s, left_s, movement.signals)
            return self._duty(text, why, Topic.REPORT_TRAINS, report)
        if self._missed:
            copy = self._missed[0]
            return self._duty(
                f"Tell the dispatcher that {copy.address.receiver} has gone.",
                f"Order No. {copy.number} cannot reach it here, and he must not count on it.",
                Topic.ORDER_PROCEDURE,
                commands.ReportGone(copy.serial, copy.address.train),
            )
        return None

    def _answerable(self) -> list[OfficeCopy]:
        """A train that is moving off with a clearance is past stopping, whatever the signal."""
        if not self._view.board_at_stop:
            return []
        cleared = [m.train for m in self._view.record if m.is_here and m.cleared]
        leaving = [train.id for train in self._window.approaching() if train.id in cleared]
        called = self._due(Step.ANSWER)
        unsafe = [
            copy.serial
            for copy in called
            if copy.address.receiver in leaving or (leaving and not copy.address.train)
        ]
        return [copy for copy in called if copy.serial not in unsafe]

    def _is_signed(self, copy: OfficeCopy) -> bool:
        return not copy.address.train or len(copy.signed_by) == len(CREW_ROLES)

    def _repeatable(self) -> list[OfficeCopy]:
        """Where crews sign first, one that has signed is not kept waiting for one to come."""
        copies = self._due(Step.REPEAT)
        return [
            copy
            for copy in copies
            if not takes_signatures(copy.stage, copy.signed, self._procedure)
            or self._is_signed(copy)
        ]

    def _take_orders(self) -> Duty | None:
        procedure, topic = self._procedure, Topic.ORDER_PROCEDURE
        if copies := self._answerable():
            text = f'Answer the call for {_numbers(copies)} with "{procedure.signal_displayed}".'
            why = "That tells the dispatcher that your signal is out, and he sends the words."
            return self._duty(text, why, topic, *map(commands.AnswerCall, _serials(copies)))
        if copies := self._due(Step.ACKNOWLEDGE):
            word = procedure.repeat_response if copies[0].signed else procedure.complete_response
            text = f'Acknowledge "{word}" to {_numbers(copies)}.'
            why = "Until you do, the order has no effect and the dispatcher cannot count on it."
            return self._duty(text, why, topic, *map(commands.AcknowledgeOrder, _serials(copies)))
        if copies := [copy for copy in self._due(Step.SIGNATURES) if self._is_signed(copy)]:
            text = f"Send the signatures to {_numbers(copies)}."
            why = f'The dispatcher needs them before he gives "{procedure.complete_response}".'
            names = (commands.SendSignatures(copy.serial, copy.address.train) for copy in copies)
            return self._duty(text, why, topic, *names)
        if copies := self._repeatable():
            text = f"Repeat {_numbers(copies)} to the dispatcher."
            why = "He checks your words against his book. This is where a miscopy is caught."
            return self._duty(text, why, topic, *map(commands.RepeatOrder, _serials(copies)))
        if copies := self._due(Step.COPY):
            text = f"Copy {_numbers(copies)} on the manifold."
            why = "Each of the crew gets a copy, and it must match the dispatcher's word for word."
            duty = self._duty(text, why, topic, *map(commands.CopyOrder, _serials(copies)))
            duty.pause_s = _keying_s(copies)
            return duty
        return None

    def _pass_on_requests(self) -> Duty | None:
        for request in self._view.requests:
            is_in_hand = any(copy.address.receiver == request.train for copy in self._on_hand)
            if not (request.passed_on or is_in_hand):
                return self._duty(
                    f"Ask the dispatcher for orders for {request.train}.",
                    "Its conductor is at your counter.",
                    Topic.ASK_FOR_ORDERS,
                    commands.AskDispatcher(request.train),
                )
        return None

    def _wait(self) -> Duty:
        rule = self._book.number(Topic.ORDER_PROCEDURE)
        if not self._view.wire_up:
            why = "An order that already holds a train goes on holding it. The rest are void."
            return Duty(text="The wire is down. Keep your record for later.", why=why, rule=rule)
        if self._due(Step.ANSWER):
            why = (
                "A train is too near to be stopped. Answering now would promise what you cannot do."
            )
            text = "Do not answer yet: wait until the train has stopped or gone."
            return Duty(text=text, why=why, rule=self._book.number(Topic.ORDER_SIGNAL))
        if not self._on_hand:
            why = "Report each train as it comes and goes, and answer when the dispatcher calls."
            return Duty(text="Nothing on hand. Listen for your call.", why=why)
        copy = self._on_hand[0]
        step = next_step(copy.stage, copy.signed, self._procedure)
        whom = copy.address.receiver or "the trains named"
        if step in (Step.OK, Step.COMPLETE):
            text = f"Wait for the dispatcher's answer to order No. {copy.number}."
        elif step is Step.DELIVER:
            text = f"Keep the signal at stop for {whom}."
        else:
            text = f"Wait for the crew of {whom} to sign order No. {copy.number}."
        why = "The signal stays at stop until every order on hand has been delivered."
        return Duty(text=text, why=why, rule=rule)
