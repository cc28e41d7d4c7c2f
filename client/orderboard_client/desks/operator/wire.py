"""The wire at a desk: the instruments, the words as they come, the log, and a message blank."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from orderboard.protocol.office_views import DISPATCHER_CALL, WireLine
from orderboard.protocol.telegraph_commands import SendMessage
from orderboard.railroad.clock import clock_text
from orderboard_client.desks.base import Post
from orderboard_client.desks.operator import instruments
from orderboard_client.desks.operator.shorthand import explain
from orderboard_client.desks.operator.sounder import Sounder
from orderboard_client.widgets import Action, Box, Painter, Scroll, TextField, button
from orderboard_client.widgets.scrolling import BAR_WIDTH

_ROW = 28
_TIME_WIDTH = 40
_MOST_LINES = 40


@dataclass(frozen=True, kw_only=True)
class Circuit:
    """What there is to show of the wire just now."""

    lines: Sequence[WireLine]
    offices: Sequence[str]
    """Those to which a message can be addressed."""
    why_not: str = ""
    """Why nothing can be sent."""


class MessageKeys(NamedTuple):
    write: Action
    address: Action
    send: Action


class Wire:
    def __init__(
        self, post: Post, station: str, heard: Sequence[WireLine], keys: MessageKeys
    ) -> None:
        """`station` is empty for the dispatcher."""
        self.sounder = Sounder(post, station, heard)
        self.message = TextField("Message", hint="A message", most=300, on_enter=self._send)
        self.to = ""
        self._post = post
        self._station = station
        self._keys = keys
        self._log = Scroll("The wire", follow=True)
        self._sent = False
        railroad, procedure = post.briefing.railroad, post.briefing.book.procedure
        self._explain = lru_cache(_MOST_LINES)(lambda line: explain(line, railroad, procedure))

    def call_of(self, station: str) -> str:
        if not station:
            return DISPATCHER_CALL
        return self._post.briefing.railroad.station[station].call or station

    def _send(self, text: str) -> None:
        if text.strip():
            self._post.send(SendMessage(text.strip(), self.to))
            self.message.set("")
        self._sent = True

    def paint_table(self, painter: Painter, sounder: Box, slate: Box) -> None:
        """The sounder, and the slate on which its words appear."""
        instruments.paint_sounder(painter, sounder)
        painter.plate(slate, "brass", 4)
        painter.fill(slate.inset(2), "slate", 3)

    def draw_clicks(
        self, painter: Painter, sounder: Box, slate: Box, key_is_down: bool = False
    ) -> None:
        """Every frame, over `paint_table`."""
        instruments.paint_armature(painter, sounder, self.sounder.is_down or key_is_down)
        line = slate.inset(9, 2)
        letters = int(line.w / painter.text_width("m" * 20, "typed") * 20)
        painter.text(line, self.sounder.tape.rstrip()[-max(letters, 1) :], "typed", "cream")

    def paint_log(self, painter: Painter, box: Box, circuit: Circuit) -> None:
        painter.paper(box)
        # Once there is a message, it has a whole line to itself under the buttons.
        blank, log = box.inset(8, 6).cut_bottom(2 * _ROW + 4 if self.message.text else _ROW, 4)
        self._paint_lines(painter, log, circuit.lines[-_MOST_LINES:])
        self._paint_blank(painter, blank, circuit)

    def _paint_lines(self, painter: Painter, box: Box, lines: Sequence[WireLine]) -> None:
        if not lines:
            painter.text(box, "The wire is quiet.", "italic", "ink_faint", "centre")
            return
        width = box.w - BAR_WIDTH - _TIME_WIDTH
        heights = [painter.paragraph_height(line.text, width, "small") + 2 for line in lines]
        with self._log.area(painter, box, sum(heights)) as content:
            y = content.y
            for line, height in zip(lines, heights, strict=True):
                if y + height > box.y and y < box.bottom:
                    when = Box(box.x, y, _TIME_WIDTH - 6, painter.line_height("small"))
                    time = clock_text(line.time_s)[:-3]
                    painter.text(when, time, "small_italic", "ink_faint", "right")
                    ink = "ink" if line.to == self._station else "ink_faint"
                    place = Box(box.x + _TIME_WIDTH, y, width, height)
                    is_own = line.sender == self._station
                    painter.paragraph(place, line.text, "small", "ink_blue" if is_own else ink)
                    painter.tip(place, self._explain(line))
                y += height

    def _paint_blank(self, painter: Painter, box: Box, circuit: Circuit) -> None:
        if self._sent:
            # The desk's keys are wanted again at once.
            painter.inputs.focus, self._sent = "", False
        choices = ["", *(office for office in circuit.offices if office != self._station)]
        following = choices[
            (choices.index(self.to) + 1) % len(choices) if self.to in choices else 0
        ]
        anyone = ("DS", "the dispatcher") if self._station else ("all", "every office")
        call, name = (self.call_of(self.to), self.to) if self.to else anyone
        cell, beside = box.cut_top(_ROW)[0].cut_left(84, 4)
        button(
            painter,
            cell,
            f"To {call}",
            lambda: setattr(self, "to", following),
            action=self._keys.address,
            tip=f"The message is for {name}. Press for another office.",
        )
        text = self.message.text.strip()
        if text:
            cell = beside.cut_right(100)[0]
            button(
                painter,
                cell,
                "Send",
                lambda: self._send(text),
                action=self._keys.send,
                look="brass",
                why_not=circuit.why_not,
                tip=f"To {name}: {text}",
                gives=SendMessage(text, self.to),
            )
        write = None if text and painter.inputs.focus else self._keys.write
        blank = box.cut_bottom(_ROW)[0] if self.message.text else beside
        self.message.paint(painter, blank, action=write, why_not=circuit.why_not)
