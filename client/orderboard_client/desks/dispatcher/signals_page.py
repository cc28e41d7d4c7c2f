"""The page for signals and subdivisions: the machine, and under it the calls that are waiting."""

from collections.abc import Callable, Sequence
from functools import partial

from orderboard.protocol.commands import Command
from orderboard.protocol.office_views import DispatcherView
from orderboard.protocol.signal_commands import ClearSignal, RestoreSignal
from orderboard.protocol.signalling import Panel
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.signalling import Signal, SignalKind
from orderboard_client.desks.dispatcher import keys, machine
from orderboard_client.desks.dispatcher.calls import Answer, Call, calls_of, lever_answer
from orderboard_client.widgets import Box, Control, Painter, Scroll, button
from orderboard_client.widgets.emblems import lamp

_ROW = 34
_ANSWER_WIDTH = 108
_NO_CALLS = "No one is waiting for your word."
_HOW = " Click a signal on the machine to clear it, and again to put it back."

Lever = tuple[str, bool]
"""A signal, and whether it is the lever for its siding."""


class SignalsPage:
    """One lever or answer is chosen at a time, for the keyboard. The mouse works any directly."""

    def __init__(self, railroad: Railroad, send: Callable[[Command], object]) -> None:
        self._railroad, self._send = railroad, send
        self._sections = machine.sections_of(railroad)
        self._levers: dict[Lever, int] = {}
        """Each with the first section that shows it."""
        for index, points in enumerate(self._sections):
            for signal in machine.signals_of(railroad, points):
                for siding in (False, True)[: 1 + bool(signal.into_siding)]:
                    self._levers.setdefault((signal.id, siding), index)
        self._rows = Scroll("Calls")
        self._panel = Panel()
        self.calls: list[Call] = []
        self.chosen: Lever | Command | None = next(iter(self._levers), None)
        self.section = 0

    @property
    def has_machine(self) -> bool:
        return bool(self._sections)

    def read(self, view: DispatcherView, advised: Sequence[Command]) -> None:
        self._panel = view.panel or Panel()
        self.calls = calls_of(self._railroad, view, self._panel)
        if self.chosen not in self._choices():
            self.chosen = next(iter(self._choices()), None)
        for command in advised[:1]:
            self.turn_to(command)

    def turn_to(self, command: Command) -> None:
        for choice in self._choices():
            if self._gives(choice, command):
                self._choose(choice)
                return

    def _choices(self) -> list[Lever | Command]:
        return [*(answer.command for call in self.calls for answer in call.answers), *self._levers]

    def _answer(self, choice: Lever | Command) -> Answer:
        if isinstance(choice, tuple):
            signal = self._railroad.signalling.signals[choice[0]]
            return lever_answer(self._railroad, self._panel, signal, choice[1])
        return next(a for call in self.calls for a in call.answers if a.command == choice)

    def _gives(self, choice: Lever | Command, command: Command) -> bool:
        """Only at a yard does it matter for which train a signal is cleared."""
        own = self._answer(choice).command if isinstance(choice, tuple) else choice
        if isinstance(own, ClearSignal) and isinstance(command, ClearSignal):
            is_named = self._railroad.signalling.signals[own.signal].kind is SignalKind.ENTRANCE
            is_same_route = (own.signal, own.siding) == (command.signal, command.siding)
            return is_same_route and (own.train == command.train or not is_named)
        return own == command

    def _choose(self, choice: Lever | Command) -> None:
        self.chosen = choice
        is_lever = isinstance(choice, ClearSignal | RestoreSignal)
        lever = choice if isinstance(choice, tuple) else None
        lever = (getattr(choice, "signal", ""), False) if is_lever else lever
        if lever in self._levers:
            self.section = self._levers[lever]

    def _step(self, step: int) -> None:
        if choices := self._choices():
            at = choices.index(self.chosen) if self.chosen in choices else -1
            self._choose(choices[(at + step) % len(choices)])

    def _work(self, choice: Lever | Command) -> None:
        if choice in self._choices():
            self.chosen = choice
            self._send(self._answer(choice).command)

    def paint(self, painter: Painter, box: Box) -> None:
        if self._sections:
            plan, box = box.cut_top(machine.HEIGHT, 5)
            drawing = machine.Machine(painter, plan, self._railroad, self._panel)
            drawing.paint(self._sections[self.section], partial(self._add_lever, painter))
        bar, rows = box.cut_top(28, 3)
        self._paint_bar(painter, bar)
        if not self.calls:
            words = _NO_CALLS + _HOW * self.has_machine
            painter.paragraph(
                rows.inset(40, 0), words, "italic", "ink_faint", "centre", middle=True
            )
        answers = ([answer.command for answer in call.answers] for call in self.calls)
        chosen = next((index for index, own in enumerate(answers) if self.chosen in own), None)
        self._rows.rows(painter, rows, len(self.calls), _ROW, self._paint_call, chosen=chosen)

    def _add_lever(self, painter: Painter, box: Box, signal: Signal, siding: bool) -> bool:
        lever = signal.id, siding
        answer, is_chosen = self._answer(lever), self.chosen == lever
        control = Control(
            box=box,
            name=signal.id + " for the siding" * siding,
            on_press=partial(self._work, lever),
            why_not=answer.why_not,
            tip=answer.tip,
            gives=partial(self._gives, lever),
            tab_stop=False,
        )
        painter.add(control)
        return is_chosen

    def _paint_bar(self, painter: Painter, box: Box) -> None:
        """What the keyboard would do."""
        for key, step, label in ((keys.DOWN_THE_LINE, 1, "›"), (keys.UP_THE_LINE, -1, "‹")):
            cell, box = box.cut_right(50, 3)
            tip = "Choose another lever or answer."
            button(
                painter, cell, label, partial(self._step, step), action=key, tip=tip, repeats=True
            )
        if len(self._sections) > 1:
            cell, box = box.cut_right(130, 3)
            following = (self.section + 1) % len(self._sections)
            label, turn = (
                f"Part {self.section + 1} of {len(self._sections)}",
                partial(setattr, self, "section", following),
            )
            button(painter, cell, label, turn, action=keys.NEXT_SECTION)
        if self.chosen is None:
            return
        answer = self._answer(self.chosen)
        cell, words = box.cut_right(150, 8)
        button(
            painter,
            cell,
            answer.label,
            partial(self._work, self.chosen),
            action=keys.WORK_SIGNAL,
            look="brass",
            why_not=answer.why_not,
            gives=partial(self._gives, self.chosen),
        )
        call = next((call for call in self.calls if answer in call.answers), None)
        is_answer = call is not None and not isinstance(self.chosen, tuple)
        painter.text(words, call.words if call and is_answer else answer.tip, "italic")

    def _paint_call(self, painter: Painter, row: Box, index: int) -> None:
        call = self.calls[index]
        painter.line((row.x, row.bottom), (row.right, row.bottom), "ruling")
        mark, words = row.inset(4, 0).cut_left(16, 4)
        if call.is_waiting:
            lamp(painter, mark.centre, 6)
        for answer in reversed(call.answers):
            cell, words = words.cut_right(_ANSWER_WIDTH, 5)
            button(
                painter,
                cell.inset(0, 4),
                answer.label,
                partial(self._work, answer.command),
                on=answer.command == self.chosen and not answer.why_not,
                why_not=answer.why_not,
                tip=answer.tip,
                gives=answer.command,
            )
        ink = "ink" if call.is_waiting else "ink_faint"
        painter.paragraph(words, call.words, "small", ink, middle=True)
