"""The operator's desk: bay window, order board, station record, wire and manifold."""

from functools import partial

from orderboard.protocol.commands import Command
from orderboard.protocol.office_views import OperatorView
from orderboard.protocol.procedure import Stage
from orderboard.protocol.signal_commands import SignalCommand
from orderboard.protocol.telegraph_commands import AnswerCall, AskDispatcher
from orderboard.protocol.views import Desk
from orderboard_client import sound
from orderboard_client.desks.base import BaseDesk, Post
from orderboard_client.desks.operator import instruments, keys, progress, steps
from orderboard_client.desks.operator.bay_window import BayWindow
from orderboard_client.desks.operator.keying import Keying
from orderboard_client.desks.operator.levers import LeverFrame
from orderboard_client.desks.operator.manifold import Manifold
from orderboard_client.desks.operator.record import StationRecord
from orderboard_client.desks.operator.wire import Circuit, MessageKeys, Wire
from orderboard_client.widgets import Box, Control, Painter, keycap, tabs
from orderboard_client.widgets.caption_room import CaptionRoom
from orderboard_client.widgets.emblems import lamp
from orderboard_client.widgets.painter import BLEED

_GAP = 11
_KEY_WIDTH = 100
_TABS = 28
_MESSAGE_KEYS = MessageKeys(keys.MESSAGE, keys.MESSAGE_TO, keys.SEND_MESSAGE)


def _table(box: Box) -> tuple[Box, Box, Box, Box]:
    """Where the sounder, the news of a call, the key and the slate are."""
    slate, row = box.cut_bottom(30, 5)
    sounder, row = row.cut_left(108, 8)
    key, news = row.cut_right(_KEY_WIDTH, 6)
    return sounder, news, key, slate


class OperatorDesk(BaseDesk[OperatorView]):
    def __init__(self, post: Post, desk: Desk) -> None:
        super().__init__(post, desk)
        view = self.view
        self.window = BayWindow(post, view.station)
        self.manifold = Manifold(post)
        self.record = StationRecord(post)
        self.wire = Wire(post, view.station, view.wire, _MESSAGE_KEYS)
        self.levers = LeverFrame(post, view.station)
        self.is_at_levers = view.panel is not None
        self._keying = Keying()
        self._offices = [station.name for station in self.railroad.stations if station.office]
        self._papers: object = None
        self._sort_papers()

    def changed(self, before: OperatorView) -> None:
        self.wire.sounder.hear(self.view.wire)
        newest = max((heard.serial for heard in before.heard), default=-1)
        for heard in [heard for heard in self.view.heard if heard.serial > newest][-1:]:
            blasts = sound.whistle(heard.train, heard.blasts_ms) if heard.blasts_ms else None
            self.post.play(blasts, sound.caption_for(heard, self.book), heard.loudness)
        self._sort_papers()

    @property
    def _advised(self) -> tuple[Command, ...]:
        return self.desk.advice.commands if self.settings.coach or self.desk.lesson else ()

    def _sort_papers(self) -> None:
        """Only when there is news, so that what he has turned to stays in front of him."""
        view, advised = self.view, self._advised
        papers = view.copies, view.record, view.requests, advised
        if papers != self._papers:
            self._papers = papers
            self.manifold.bring_forward(view, advised)
            self.record.bring_forward(view, advised)

    def _call(self) -> str:
        """What the dispatcher is sending, if he is calling this office."""
        view = self.view
        called = next((copy for copy in view.copies if copy.stage is Stage.CALLED), None)
        if called is None or steps.off_the_wire(view):
            return ""
        call, signal = self.wire.call_of(view.station), self.book.procedure
        return f"{call} {call} {progress.signal_of(called.signed, signal)} {self.wire.call_of('')}"

    def tick(self) -> None:
        self.wire.sounder.tick(self.real_s, self._call())
        if letter := self._keying.take(self.real_s):
            self._keyed(letter)

    def _keyed(self, letter: str) -> None:
        """A signal that the book knows goes out at once. Other words make up a message."""
        message, procedure = self.wire.message, self.book.procedure
        message.set((message.text + letter).lstrip())
        called = [copy for copy in self.view.copies if copy.stage is Stage.CALLED]
        if called and message.text == procedure.signal_displayed.upper():
            self.send(AnswerCall(called[0].serial))
            message.set("")
        elif message.text == "17" and "17" in procedure.numerals:
            self.send(AskDispatcher())
            message.set("")

    def _work_key(self, is_down: bool) -> None:
        (self._keying.press if is_down else self._keying.release)(self.real_s)
        self.post.play(sound.sounder_click(is_down))

    def leave(self) -> None:
        self.wire.sounder.hush()

    def draw(self, painter: Painter, box: Box) -> None:
        view = self.view
        manifold, left = box.cut_right(min(max(box.w * 0.365, 460), 560), _GAP)
        top, table = left.cut_top(max(left.h * 0.42, left.h - 420), _GAP)
        lever, window = top.cut_right(132, _GAP)
        record, wire = table.columns((1.2, 1), _GAP)
        brass, log = wire.cut_top(92, _GAP)
        closed, standing = "" if view.open else steps.CLOSED, (view.open, view.wire_up)

        self.window.draw(painter, window, view, self.time_s, self.real_s)
        self.captions_in = CaptionRoom(self.window.foreground, rises=True)
        paint_lever = partial(self.window.paint_lever, at_stop=view.board_at_stop, why_not=closed)
        painter.panel("lever", lever, paint_lever, (view.board_at_stop, closed), steady=True)
        papers = view.copies, view.record, view.board_at_stop, standing
        self.manifold.draw(painter, manifold, view, papers)
        trains = view.record, view.requests, standing, self.record.state()
        painter.panel("record", record, partial(self.record.paint, view=view), trains, steady=True)

        keying = self.settings.morse_keying, self._keying.is_down, self._keying.code
        painter.panel(
            "brass", brass, self._paint_brass, (self._call(), standing, keying), steady=True
        )
        sounder, _, _, slate = _table(brass)
        self.wire.draw_clicks(painter, sounder, slate, self._keying.is_down)
        if view.panel:
            shown = self.is_at_levers, view.panel, view.scene.trains, standing, self._advised
            levers = log if self.is_at_levers else log.cut_top(_TABS - BLEED)[0]
            painter.panel("levers", levers, self._paint_levers, shown, steady=True)
            log = log.cut_top(_TABS + BLEED)[1]
        if self.is_at_levers:
            return
        circuit = Circuit(lines=view.wire, offices=self._offices, why_not=steps.off_the_wire(view))
        paint_log = partial(self.wire.paint_log, circuit=circuit)
        painter.panel("wire", log, paint_log, (circuit, self.wire.message.text), steady=True)

    def _paint_levers(self, painter: Painter, box: Box) -> None:
        row, sheet = box.cut_top(_TABS)
        if self.is_at_levers:
            painter.paper(sheet)
        tabs(
            painter,
            row,
            ("Signals", "Messages"),
            not self.is_at_levers,
            lambda index: setattr(self, "is_at_levers", not index),
            actions=(keys.LEVER_FRAME, keys.WIRE),
            leads_to=(lambda command: isinstance(command, SignalCommand), None),
        )
        if self.is_at_levers:
            self.levers.paint(painter, sheet.inset(9, 6), self.view, self._advised)

    def _paint_brass(self, painter: Painter, box: Box) -> None:
        sounder, news, key, slate = _table(box)
        self.wire.paint_table(painter, sounder, slate)
        instruments.paint_key(painter, key, self._keying.is_down)
        hindrance = steps.off_the_wire(self.view)
        if self._keying.code:
            painter.text(news, self._keying.code, "typed_strong", "brass_light", "centre")
        elif self._call():
            lamp(painter, (news.x + 9, news.cy))
            painter.text(news.cut_left(23)[1], "Your call!", "strong", "brass_light")
        else:
            words = "Wire down" if hindrance == steps.WIRE_DOWN else "The wire"
            painter.text(
                news,
                words,
                "label",
                "coach" if hindrance == steps.WIRE_DOWN else "cream_faint",
                "centre",
            )
        if not self.settings.morse_keying:
            painter.tip(key, "To work the key by hand, turn on Morse keying in the settings.")
            return
        keycap(painter, (key.cx + 14, key.y + 10), painter.cap(keys.MORSE_KEY), bool(hindrance))
        answer = self.book.procedure.signal_displayed
        painter.add(
            Control(
                box=key,
                name="Key",
                action=keys.MORSE_KEY,
                on_press=partial(self._work_key, True),
                on_release=partial(self._work_key, False),
                why_not=hindrance,
                tip=f"American Morse. “{answer}” answers a call; other words make up a message.",
            )
        )
