"""The manifold: the order in hand, how far it has come, and the buttons that carry it on."""

from collections.abc import Sequence
from functools import partial

from orderboard.protocol.commands import Command
from orderboard.protocol.office_views import OfficeCopy, OperatorView
from orderboard.protocol.procedure import DEAD, FINISHED, Stage, Step
from orderboard.protocol.telegraph_commands import Address, CopyOrder
from orderboard.railroad.clock import clock_text
from orderboard_client.desks.base import Post
from orderboard_client.desks.operator import keys, progress, stationery, steps
from orderboard_client.widgets import Box, Painter, Passage, Scroll, TextField, button, tabs
from orderboard_client.widgets.emblems import lamp, rubber_stamp

_MOST_TABS = 4
_ROUTINE = (
    "When the dispatcher calls, set the order board to stop and answer. Copy the order, repeat it,"
    " and have the crew sign. Deliver it only when it is complete."
)

_Which = tuple[int, Address]


def _which(copy: OfficeCopy) -> _Which:
    return copy.serial, copy.address


class Manifold:
    def __init__(self, post: Post) -> None:
        self._post = post
        self._railroad = post.briefing.railroad
        self._procedure = post.briefing.book.procedure
        self._front: _Which | None = None
        self._words = Scroll("Order")
        self._pen = TextField("Copy", hint="Type the order, then Enter", most=2000)
        self._pen.on_enter = self._write
        self._rewriting = False
        self._written = False

    def front(self, view: OperatorView) -> OfficeCopy | None:
        return next((copy for copy in view.copies if _which(copy) == self._front), None)

    def _turn_to(self, copy: OfficeCopy | None) -> None:
        which = _which(copy) if copy else None
        if which != self._front:
            self._front, self._rewriting = which, False
            self._words.offset = 0
            self._pen.set("")

    def _commands(self, view: OperatorView, copy: OfficeCopy) -> list[Command]:
        moves = (*steps.moves(view, copy, self._procedure), steps.gone_move(view, copy))
        return [move.command for move in moves if not move.why_not]

    def bring_forward(self, view: OperatorView, advised: Sequence[Command]) -> None:
        """Put the order that wants him on top, unless he is in the middle of writing one."""
        front = self.front(view)
        if front and self._pen.text and front.stage in (Stage.SENT, Stage.COPIED):
            return
        on_hand = [copy for copy in view.copies if copy.stage not in FINISHED]
        on_hand.sort(key=lambda copy: copy is not front)
        coached = [c for c in on_hand if advised and advised[0] in self._commands(view, c)]
        pressing = [copy for copy in on_hand if steps.wants_him(view, copy, self._procedure)]
        self._turn_to(next(iter(coached + pressing + on_hand), None))

    def _state(self) -> object:
        """All that a press can change in how it looks."""
        pen = self._pen.text, self._rewriting, self._written
        return self._front, self._post.settings.copy_assist, pen

    def draw(self, painter: Painter, box: Box, view: OperatorView, depends: object) -> None:
        """As two panels, which news then repaints a frame apart."""
        guide, pad = box.cut_bottom(186, 10)
        shown = depends, self._state()
        painter.panel("manifold", pad, partial(self._paint_pad, view=view), shown, sealed=True)
        painter.panel("guide", guide, partial(self._paint_card, view=view), shown, sealed=True)

    def _paint_pad(self, painter: Painter, box: Box, view: OperatorView) -> None:
        if self._written:
            painter.inputs.focus, self._written = "", False
        copy = self.front(view)
        hook, sheet = box.cut_top(30)
        painter.paper(sheet, "tissue")
        self._paint_hook(painter, hook, view, copy)
        if copy:
            self._paint_order(painter, sheet.inset(14, 10), view, copy)
        else:
            self._paint_fresh_sheet(painter, sheet.inset(14, 10), view)

    def _paint_card(self, painter: Painter, box: Box, view: OperatorView) -> None:
        painter.paper(box)
        if copy := self.front(view):
            self._paint_guide(painter, box.inset(10, 8), view, copy)
        else:
            self._paint_routine(painter, box.inset(10, 8))

    def _paint_hook(
        self, painter: Painter, box: Box, view: OperatorView, front: OfficeCopy | None
    ) -> None:
        def is_elsewhere(command: Command) -> bool:
            return any(command in self._commands(view, c) for c in view.copies if c is not front)

        ring = [*view.copies, None]
        why_not = "" if view.copies else "You have taken no orders yet."
        for label, key, step in (("›", keys.LATER_ORDER, 1), ("‹", keys.EARLIER_ORDER, -1)):
            cell, box = box.cut_right(46, 3)
            button(
                painter,
                cell.cut_top(26)[0],
                label,
                partial(self._turn_to, ring[(ring.index(front) + step) % len(ring)]),
                action=key,
                look="iron",
                why_not=why_not,
                tip=f"{key.label}, on hand or on file.",
                leads_to=is_elsewhere if step > 0 else None,
            )
        shown = [copy for copy in view.copies if copy.stage not in FINISHED or copy is front]
        if not front:
            painter.nameplate(box.cut_left(150)[0].cut_top(24)[0], "Manifold")
            return
        first = max(shown.index(front) - _MOST_TABS + 1, 0)
        shown = shown[first : first + _MOST_TABS]
        numbers = [copy.number for copy in shown]
        labels = [
            f"{copy.number}, {copy.address.train or 'your own'}"
            if numbers.count(copy.number) > 1
            else f"Order {copy.number}"
            for copy in shown
        ]
        added = len(painter.controls)
        tabs(painter, box, labels, shown.index(front), lambda index: self._turn_to(shown[index]))
        tab_controls = [control for control in painter.controls[added:] if control.on_press]
        for copy, tab in zip(shown, tab_controls, strict=True):
            tab.tip = f"For {progress.addressee(copy.address)}."
            if copy is not front and steps.wants_him(view, copy, self._procedure):
                lamp(painter, (tab.box.right - 7, tab.box.y + 3), 5.5)

    def _paint_fresh_sheet(self, painter: Painter, box: Box, view: OperatorView) -> None:
        signal = progress.signal_of(True, self._procedure)
        body = stationery.form_head(painter, box, self._railroad, signal, "", view.time_s)
        for index in range(1, int(body.h / 26) + 1):
            y = body.y + index * 26
            painter.line((body.x, y), (body.right, y), stationery.RULING)
        cleared = [movement for movement in view.record if movement.is_here and movement.cleared]
        if cleared:
            card, title = body.centred(370, 190), self._procedure.clearance
            stationery.paint_clearance(painter, card, self._railroad, title, view, cleared[-1])

    def _paint_routine(self, painter: Painter, box: Box) -> None:
        beads, words = box.cut_top(38, 8)
        ahead = progress.milestones(Stage.VOID, True, self._procedure)
        progress.paint_beads(painter, beads, ahead, named=True, started=False)
        title, words = words.inset(8, 0).cut_top(28, 2)
        painter.text(title, "No orders on hand", "heading", "ink", "centre")
        painter.paragraph(words, _ROUTINE, "body", "ink_faint", "centre")

    def _paint_order(
        self, painter: Painter, box: Box, view: OperatorView, copy: OfficeCopy
    ) -> None:
        signal = progress.signal_of(copy.signed, self._procedure)
        number = str(copy.number)
        body = stationery.form_head(painter, box, self._railroad, signal, number, copy.issued_s)
        to, body = body.cut_top(24, 6)
        whom, where = to.columns((1.7, 1), 8)
        printed = "To C. & E." if copy.address.train else "To the"
        stationery.blank(painter, whom, printed, progress.addressee(copy.address))
        stationery.blank(painter, where, "at", view.station)
        foot, body = body.cut_bottom(48, 4)
        if self._is_typing(copy):
            self._paint_pen(painter, Box(body.x, body.y, body.w, foot.bottom - body.y), view, copy)
            return
        if copy.text:
            passages = [Passage(copy.text, "typed_strong")]
        elif copy.sent_text:
            heard = Passage("The sounder gave:", "small_italic", "ink_faint", 2)
            passages = [heard, Passage(copy.sent_text, "typed", "ink_faint")]
        else:
            waiting = "" if copy.stage in DEAD else "The words will come when you answer the call."
            passages = [Passage(waiting, "italic", "ink_faint")]
        self._words.text(painter, body, passages)
        self._paint_foot(painter, foot, copy)

    def _paint_foot(self, painter: Painter, box: Box, copy: OfficeCopy) -> None:
        names, ending = box.rows(2)
        if copy.signed and copy.address.train:
            for cell, role in zip(names.columns(2, 10), ("conductor", "engineman"), strict=True):
                stationery.blank(painter, cell, role.title(), "signed" * (role in copy.signed_by))
        complete, stamp = ending.columns(2, 10)
        made = "" if copy.complete_s is None else clock_text(copy.complete_s)
        initials = f"  {self._railroad.initials}" if made else ""
        stationery.blank(
            painter, complete, progress.complete_word(self._procedure), made + initials
        )
        if copy.stage in DEAD:
            rubber_stamp(painter, stamp.moved(0, 3), progress.DEAD_WORDS[copy.stage])
        elif copy.stage is Stage.DELIVERED:
            done = "Delivered" if copy.address.train else "Filed"
            rubber_stamp(painter, stamp.moved(0, 3), done, "ink_blue")

    def _is_typing(self, copy: OfficeCopy) -> bool:
        if self._post.settings.copy_assist:
            return False
        return copy.stage is Stage.SENT or (copy.stage is Stage.COPIED and self._rewriting)

    def _paint_pen(self, painter: Painter, box: Box, view: OperatorView, copy: OfficeCopy) -> None:
        heard, field = box.rows(2, 6)
        label = Passage("The sounder gave:", "small_italic", "ink_faint", 2)
        self._words.text(painter, heard, [label, Passage(copy.sent_text, "italic")])
        self._pen.paint(
            painter,
            field,
            action=keys.COPY,
            why_not="" if view.open else steps.CLOSED,
            wants=lambda command: copy.sent_text if command == CopyOrder(copy.serial) else None,
        )

    def _write(self, text: str) -> None:
        if self._front and text.strip():
            self._post.send(CopyOrder(self._front[0], text))
            self._pen.set("")
            self._rewriting, self._written = False, True

    def _rewrite(self, copy: OfficeCopy) -> None:
        self._rewriting = True
        self._pen.set(copy.text)
        self._pen.focus()

    def _paint_guide(
        self, painter: Painter, box: Box, view: OperatorView, copy: OfficeCopy
    ) -> None:
        beads, box = box.cut_top(38, 4)
        has_names = not steps.is_unsigned(copy, self._procedure)
        marks = progress.milestones(copy.stage, copy.signed, self._procedure, has_names)
        progress.paint_beads(painter, beads, marks, named=True, started=copy.stage not in DEAD)
        grid, line = box.cut_bottom(72, 6)
        gone, words = line.cut_right(96, 8)
        text = steps.next_words(view, copy, self._procedure)
        painter.paragraph(words.inset(2, 0), text, "strong", "ink", middle=True)
        moves = steps.moves(view, copy, self._procedure)
        for cell, move in zip(grid.grid(3, 2, 5), moves, strict=True):
            if move.step is Step.COPY and not self._post.settings.copy_assist:
                self._paint_pen_button(painter, cell, move, copy)
            else:
                self._paint_move(painter, cell, move)
        tip = "Tell the dispatcher that the train has already left. This copy is then dead."
        self._paint_move(painter, gone.centred(96, 46), steps.gone_move(view, copy), tip)

    def _paint_move(self, painter: Painter, box: Box, move: steps.Move, tip: str = "") -> None:
        button(
            painter,
            box,
            move.label,
            partial(self._post.send, move.command),
            action=move.action,
            look="brass" if move.is_due else "ivory",
            why_not=move.why_not,
            tip=tip,
            gives=move.command,
        )

    def _paint_pen_button(
        self, painter: Painter, box: Box, move: steps.Move, copy: OfficeCopy
    ) -> None:
        if self._is_typing(copy):
            why_not = "" if self._pen.text.strip() else "Type the order on the manifold first."
            write = partial(self._write, self._pen.text)
            button(painter, box, "Copied", write, look="brass", why_not=why_not, tip="Or Enter.")
        else:
            rewrite = partial(self._rewrite, copy)
            button(painter, box, "Copy again", rewrite, action=keys.COPY, why_not=move.why_not)
