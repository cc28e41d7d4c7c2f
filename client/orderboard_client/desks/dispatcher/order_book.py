"""The order book: every order, where it stands at each office, and the repeat beside it."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from orderboard.protocol.commands import Command
from orderboard.protocol.office_views import BookCopy, BookEntry
from orderboard.protocol.procedure import DEAD, FINISHED, IN_EFFECT, Stage
from orderboard.protocol.telegraph_commands import Address
from orderboard.railroad.clock import clock_text
from orderboard_client.desks.dispatcher import keys, turns
from orderboard_client.desks.dispatcher.marking import Span, differences, paint_marked
from orderboard_client.desks.dispatcher.whereabouts import Road
from orderboard_client.desks.operator import progress
from orderboard_client.widgets import Action, Box, Painter, Scroll, button
from orderboard_client.widgets.emblems import lamp
from orderboard_client.widgets.scrolling import BAR_WIDTH

_ROW = 24
_CAPTION = 19
_GAP = 3
_MISCOPIED = "The repeat does not agree with the order. Send it again."

Place = tuple[BookEntry, BookCopy]


class _Part(NamedTuple):
    caption: str
    text: str
    spans: list[Span]
    ink: str


class OrderBook:
    def __init__(
        self,
        road: Road,
        send: Callable[[Command], object],
        readdress: Callable[[BookEntry], object],
        annul: Callable[[BookEntry], object],
    ) -> None:
        self.road = road
        """Kept up to date by the desk."""
        self._send, self._readdress, self._annul = send, readdress, annul
        self.chosen: tuple[int, Address] | None = None
        self._orders = Scroll("Orders", follow=True)
        self._copies = Scroll("Copies")
        self._words = Scroll("Words")

    def _places(self) -> Iterator[Place]:
        return ((entry, copy) for entry in self.road.view.book for copy in entry.copies)

    @property
    def open_at(self) -> Place | None:
        places = list(self._places())
        chosen = [(e, c) for e, c in places if (e.serial, c.address) == self.chosen]
        return chosen[0] if chosen else places[-1] if places else None

    def turn_to(self, place: Place) -> None:
        self.chosen, self._words.offset = (place[0].serial, place[1].address), 0

    def waiting(self) -> list[Place]:
        """The copies at which it is his turn."""
        procedure = self.road.book.procedure
        return [place for place in self._places() if turns.is_his_turn(*place, procedure)]

    def place_for(self, command: Command) -> Place | None:
        """Where a command can be given; the page that is open, if there."""
        serial = getattr(command, "serial", None)
        likely = [place for place in self._places() if place[0].serial == serial]
        likely.sort(key=lambda place: (place[0].serial, place[1].address) != self.chosen)
        for place in likely:
            if any(m.command == command and not m.why_not for m in turns.moves(self.road, *place)):
                return place
        return None

    def bring_forward(self, advised: Sequence[Command]) -> None:
        """Turn to what wants him, but never away from a copy that still does."""
        waiting, here = self.waiting(), self.open_at
        if here and here in waiting:
            self.turn_to(here)
            return
        coached = [place for place in map(self.place_for, advised) if place]
        for place in (coached + waiting)[:1]:
            self.turn_to(place)

    def paint(self, painter: Painter, box: Box, coached: bool) -> None:
        place = self.open_at
        if place is None:
            title, words = box.centred(340, 150).cut_top(34, 4)
            painter.text(title, "The book is empty", "heading", "ink", "centre")
            text = "Each order that you send is entered here, with its progress at every office."
            painter.paragraph(words, text, "body", "ink_faint", "centre")
            return
        entry, copy = place
        buttons, box = box.cut_bottom(67, 5)
        sentence, box = box.cut_bottom(44, 4)
        rows = min(int(box.h * 0.3 / _ROW) - (len(entry.copies) > 2), len(self.road.view.book))
        orders, box = box.cut_top(24 + _ROW * rows, 6)
        self._paint_orders(painter, orders, entry)
        copies, box = box.cut_top(24 + _ROW * min(len(entry.copies), 4), 7)
        self._paint_copies(painter, copies, place)
        self._paint_words(painter, box, place, coached)
        is_wrong = coached and turns.is_miscopied(entry, copy)
        text = _MISCOPIED if is_wrong else turns.next_words(self.road, entry, copy)
        painter.paragraph(
            sentence.inset(2, 0), text, "strong", "ink_red" if is_wrong else "ink", middle=True
        )
        self._paint_buttons(painter, buttons, place, is_wrong)

    def _paint_head(
        self, painter: Painter, box: Box, title: str, arrows: dict[Action, Place | None]
    ) -> Box:
        head, rows = box.cut_top(22, 2)
        for key, place in reversed(arrows.items()):
            cell, head = head.cut_right(33, 2)
            press = partial(self.turn_to, place) if place else lambda: None
            why_not = "" if place else "There is no more that way."
            button(
                painter, cell.cut_top(20)[0], "", press, action=key, why_not=why_not, tip=key.label
            )
        painter.text(head, title, "label", "ink_faint")
        painter.line((box.x, rows.y - 1), (box.right, rows.y - 1), "ink_faint")
        return rows

    def _first_copy(self, index: int) -> Place | None:
        book, procedure = self.road.view.book, self.road.book.procedure
        if not 0 <= index < len(book):
            return None
        entry = book[index]
        return entry, min(entry.copies, key=lambda c: not turns.is_his_turn(entry, c, procedure))

    def _paint_orders(self, painter: Painter, box: Box, entry: BookEntry) -> None:
        book = self.road.view.book
        at = book.index(entry)
        arrows = {keys.EARLIER_ORDER: self._first_copy(at - 1)}
        arrows[keys.LATER_ORDER] = self._first_copy(at + 1)

        def choose(index: int) -> None:
            if place := self._first_copy(index):
                self.turn_to(place)

        self._orders.rows(
            painter,
            self._paint_head(painter, box, "Orders issued", arrows),
            len(book),
            _ROW,
            lambda painter, row, index: self._paint_order(painter, row, book[index]),
            chosen=at,
            on_choose=choose,
        )

    def _paint_order(self, painter: Painter, row: Box, entry: BookEntry) -> None:
        painter.line((row.x, row.bottom), (row.right, row.bottom), "ruling")
        number, row = row.cut_left(56, 4)
        mark, words = row.cut_right(22, 2)
        is_done = all(copy.stage in FINISHED | IN_EFFECT for copy in entry.copies)
        ink = "ink_faint" if is_done else "ink"
        painter.text(number.cut_left(6)[1], f"No. {entry.order.number}", "small_strong", ink)
        painter.text(words, entry.order.text, "small", ink)
        if any(turns.is_his_turn(entry, c, self.road.book.procedure) for c in entry.copies):
            lamp(painter, mark.centre, 6)
        elif all(copy.stage in DEAD for copy in entry.copies):
            painter.line((words.x, words.cy), (words.right, words.cy), "ink_red")
        elif is_done:
            progress.tick(painter, mark.centre, 5, "ink_blue")

    def _paint_copies(self, painter: Painter, box: Box, place: Place) -> None:
        entry, copies = place[0], place[0].copies
        at = copies.index(place[1])
        arrows = {
            key: (entry, copies[at + step]) if 0 <= at + step < len(copies) else None
            for key, step in ((keys.ABOVE, -1), (keys.BELOW, 1))
        }
        title = f"No. {entry.order.number} at each office"
        self._copies.rows(
            painter,
            self._paint_head(painter, box, title, arrows),
            len(copies),
            _ROW,
            lambda painter, row, index: self._paint_copy(painter, row, entry, copies[index]),
            chosen=at,
            on_choose=lambda index: self.turn_to((entry, copies[index])),
        )

    def _paint_copy(self, painter: Painter, row: Box, entry: BookEntry, copy: BookCopy) -> None:
        procedure = self.road.book.procedure
        painter.line((row.x, row.bottom), (row.right, row.bottom), "ruling")
        office, whom, beads, state = row.inset(6, 0).columns((1.25, 1.3, 1, 1.05), 5)
        painter.text(office, copy.address.office, "small_strong")
        painter.text(whom, progress.addressee(copy.address), "small")
        steps = progress.milestones(copy.stage, entry.signed, procedure)
        progress.paint_beads(painter, beads, steps, named=False, started=copy.stage not in DEAD)
        words = turns.state_words(entry, copy, procedure)
        if turns.is_his_turn(entry, copy, procedure):
            mark, state = state.cut_right(16)
            lamp(painter, mark.centre, 6)
        is_lost = copy.stage in (Stage.GONE, Stage.FAILED)
        painter.text(state, words, "small_strong", "ink_red" if is_lost else "ink_blue")
        done = ", ".join(step.word for step in steps if step.done) or "Nothing yet"
        painter.tip(beads, f"Done: {done}. Last heard of at {clock_text(copy.stage_s)}.")

    def _paint_words(self, painter: Painter, box: Box, place: Place, coached: bool) -> None:
        entry, copy = place
        order, signal = entry.order, progress.signal_of(entry.signed, self.road.book.procedure)
        repeat = " ".join(copy.repeat.split())
        wrong = differences(order.text, repeat) if coached and repeat else ([], [])
        form = f"“{signal}” " if signal else ""
        caption = f"{form}No. {order.number}, sent {clock_text(order.issued_s)}"
        parts = [_Part(caption, order.text, wrong[0], "ink")]
        if repeat:
            # The verdict comes first, so that no office's name is long enough to push it off.
            verdict = ("It differs! " if any(wrong) else "It agrees. ") if coached else ""
            caption = f"{verdict}{copy.address.office} repeats"
            parts.append(_Part(caption, repeat, wrong[1], "ink_blue"))
        painter.tissue(box)
        self._paint_parts(painter, box.inset(9, 5), parts)

    def _paint_parts(self, painter: Painter, box: Box, parts: list[_Part]) -> None:
        """Where they are too long for the page, each has a share and they scroll together."""
        width = box.w - BAR_WIDTH
        for style in ("typed", "typed_small"):
            heights = [painter.paragraph_height(part.text, width, style) for part in parts]
            if sum(heights) + len(parts) * (_CAPTION + _GAP) <= box.h:
                break
        share = min(max(heights) + _CAPTION + _GAP, box.h / len(parts))
        # Whole lines only, or half of one would run into the next caption.
        pitch = painter.line_height(style)
        shown = max(int((share - _CAPTION - _GAP) / pitch + 0.01), 1) * pitch
        with self._words.area(painter, box, box.h + max(heights) - shown):
            for part in parts:
                place, box = box.cut_top(share)
                caption, words = place._replace(w=width, h=_CAPTION + shown).cut_top(_CAPTION)
                ink = "ink_red" if part.spans and part is not parts[0] else "ink_faint"
                painter.text(caption, part.caption, "label", ink)
                with painter.clipped(words):
                    moved = words.moved(0, -self._words.offset)
                    paint_marked(painter, moved, part.text, part.spans, style=style, ink=part.ink)

    def _paint_buttons(self, painter: Painter, box: Box, place: Place, is_wrong: bool) -> None:
        entry, moves = place[0], turns.moves(self.road, *place)
        upper, lower = box.rows((1.2, 1), 5)
        *cells, address, annul = (
            *upper.columns(len(moves) - 2, 5),
            *lower.columns((1.15, 1, 1.05, 0.9), 4),
        )
        for cell, move in zip(cells, moves, strict=True):
            is_due = move.action is keys.SEND_AGAIN if is_wrong else move.is_due
            button(
                painter,
                cell,
                move.label,
                partial(self._send, move.command),
                action=move.action,
                look="brass" if is_due else "ivory",
                why_not=move.why_not,
                tip=move.tip,
                gives=move.command,
            )
        tip = "Send this order to further addresses."
        readdress = partial(self._readdress, entry)
        button(painter, address, "Address", readdress, action=keys.ADD_ADDRESS, tip=tip)
        tip = "Put an order on the pad that annuls this one."
        button(painter, annul, "Annul", partial(self._annul, entry), action=keys.ANNUL, tip=tip)
