"""The pad's last page: the order as it will go, its addresses, and the coach's cautions."""

from collections.abc import Callable
from functools import partial

from orderboard.protocol.telegraph_commands import Address
from orderboard_client.desks.dispatcher import addressing, keys
from orderboard_client.desks.dispatcher.addressing import Caution
from orderboard_client.desks.dispatcher.pad import Draft, Pad
from orderboard_client.desks.operator import progress, stationery
from orderboard_client.widgets import Action, Box, Painter, Passage, Scroll, button, mix
from orderboard_client.widgets.scrolling import BAR_WIDTH

_ROW = 26
_CLICKS = "Click a train to give it a copy, or a station to move the marked one."
_MEND_LAP = "Add a form to make them meet, or change who gets it and where."
_NO_ADDRESS = "It has no address yet."


class Review:
    def __init__(self, pad: Pad, send: Callable[[Draft], object]) -> None:
        self._pad = pad
        self._send = send
        self._words = Scroll("Wording")
        self._rows = Scroll("Addresses")
        self._notes = Scroll("Cautions")
        self._checked: tuple[object, list[Caution]] = None, []

    def _cautions(self, draft: Draft) -> list[Caution]:
        road = self._pad.road
        facts = draft, road.view.book, road.view.sheet, road.view.offices, road.view.trains
        if self._checked[0] != facts:
            is_new = draft.serial is None
            found = addressing.cautions(road, draft.order, draft.addresses, draft.signed, is_new)
            self._checked = facts, found
        return self._checked[1]

    def paint(self, painter: Painter, box: Box, draft: Draft, coached: bool) -> None:
        foot, box = box.cut_bottom(38, 7)
        width = box.w - 24 - BAR_WIDTH
        words_height = painter.paragraph_height(draft.order.text, width, "typed_strong")
        sheet, box = box.cut_top(min(max(words_height, 42), box.h * 0.23) + 76, 7)
        self._paint_sheet(painter, sheet, draft)
        if draft.serial is None:
            line, box = box.cut_top(27, 6)
            self._paint_word_buttons(painter, line, draft)
        rows_height = min(max(len(draft.addresses), 2) * _ROW, box.h - 130)
        table, box = box.cut_top(24 + rows_height, 4)
        self._paint_addresses(painter, table, draft)
        line, notes = box.cut_top(27, 7)
        self._paint_address_buttons(painter, line, draft)
        cautions = self._cautions(draft) if coached and draft.addresses else []
        if coached and draft.addresses:
            self._paint_cautions(painter, notes, cautions)
        if not cautions and notes.h >= 46:
            painter.paragraph(
                notes.cut_bottom(20)[0], _CLICKS, "small_italic", "ink_faint", "centre"
            )
        self._paint_foot(painter, foot, draft, any(caution.is_lap for caution in cautions))

    def _paint_sheet(self, painter: Painter, box: Box, draft: Draft) -> None:
        road = self._pad.road
        painter.tissue(box)
        signal = progress.signal_of(draft.signed, road.book.procedure)
        number = road.view.next_number if draft.serial is None else draft.order.number
        body = stationery.form_head(
            painter, box.inset(12, 8), road.railroad, signal, str(number), draft.order.issued_s
        )
        self._words.text(painter, body.cut_top(3)[1], [Passage(draft.order.text, "typed_strong")])

    def _paint_word_buttons(self, painter: Painter, box: Box, draft: Draft) -> None:
        pad, procedure = self._pad, self._pad.road.book.procedure
        edit, more, signal = box.columns((1, 1.1, 1), 5)
        button(painter, edit, "Edit words", pad.edit, action=keys.TYPE)
        tip = "Add another form to the same order, such as a meet to running orders."
        button(painter, more, "Add a form", pad.ask_form, action=keys.FORM, tip=tip)
        other = progress.signal_of(not draft.signed, procedure)
        only = "Under this book every order must be signed for."
        button(
            painter,
            signal,
            f"Make it {other}" if other else "Signed for",
            partial(pad.alter, signed=not draft.signed),
            action=keys.SIGNAL,
            why_not="" if procedure.unsigned_signal else only,
            tip=f"A “{procedure.unsigned_signal}” is handed up unsigned, and holds no train.",
        )

    def _paint_addresses(self, painter: Painter, box: Box, draft: Draft) -> None:
        pad, count = self._pad, len(draft.addresses)
        head, rows = box.cut_top(22, 2)

        def choose(index: int) -> None:
            pad.chosen = index % count

        for key, step in ((keys.BELOW, 1), (keys.ABOVE, -1)):
            cell, head = head.cut_right(33, 2)
            why_not = "" if count > 1 else "There is no other address."
            press = partial(choose, pad.chosen + step)
            button(
                painter, cell.cut_top(20)[0], "", press, action=key, why_not=why_not, tip=key.label
            )
        title = "Addresses, superior first" if draft.serial is None else "Further addresses"
        painter.text(head, title, "label", "ink_faint")
        painter.line((box.x, rows.y - 1), (box.right, rows.y - 1), "ink_faint")
        if not count:
            painter.text(rows.cut_top(_ROW)[0], _NO_ADDRESS, "italic", "ink_faint")
        self._rows.rows(
            painter,
            rows,
            count,
            _ROW,
            lambda painter, row, index: self._paint_address(painter, row, draft.addresses[index]),
            chosen=pad.chosen if count else None,
            on_choose=choose,
        )

    def _paint_address(self, painter: Painter, row: Box, address: Address) -> None:
        painter.line((row.x, row.bottom), (row.right, row.bottom), "ruling")
        remark = addressing.remark(self._pad.road, address)
        whom, where = row.inset(8, 0).columns((1.15, 1), 6)
        printed = "C. & E. " if address.train and not address.care_of else ""
        painter.text(whom, printed + progress.addressee(address), "hand", "ink_blue")
        note, where = where.cut_right(painter.text_width(remark, "small_strong"), 4)
        painter.text(where, f"at {address.office}", "hand", "ink_blue")
        painter.text(note, remark, "small_strong", "ink_red", "right")

    def _paint_address_buttons(self, painter: Painter, box: Box, draft: Draft) -> None:
        pad = self._pad
        none = "" if draft.addresses else _NO_ADDRESS
        is_own = bool(draft.addresses) and not draft.addresses[pad.chosen].train
        not_carried = none or "An operator's own copy is not carried by a train." * is_own
        is_first = none or ("" if pad.chosen else "It is first already.")
        table: tuple[tuple[str, Action, Callable[[], object], str], ...] = (
            ("Add", keys.ADD_ADDRESS, pad.ask_addressee, ""),
            ("Office", keys.OFFICE, pad.ask_office, none),
            ("Care of", keys.CARE_OF, pad.ask_care_of, not_carried),
            ("Up", keys.RAISE, pad.raise_address, is_first),
            ("Strike", keys.STRIKE, pad.strike_address, none),
        )
        widths = tuple(len(label) + 5.0 for label, *_ in table)
        for cell, (label, key, press, why_not) in zip(box.columns(widths, 4), table, strict=True):
            tip = key.label.removeprefix("Pad: ").capitalize()
            button(painter, cell, label, press, action=key, why_not=why_not, tip=tip)

    def _paint_cautions(self, painter: Painter, box: Box, cautions: list[Caution]) -> None:
        if not cautions:
            line = box.cut_top(24)[0]
            progress.tick(painter, (line.x + 9, line.cy), 5, "ink_blue")
            painter.text(
                line.cut_left(24)[1],
                "The coach sees no lap, or clash of rights, in it.",
                "italic",
                "ink_faint",
            )
            return
        ink = "ink_red" if cautions[0].is_lap else "coach"
        passages = [
            Passage(text, *(("strong", "ink_red") if is_lap else ("body", "ink")), 3)
            for text, is_lap in cautions
        ]
        if cautions[0].is_lap:
            passages.append(Passage(_MEND_LAP, "italic"))
        width = box.w - 16 - BAR_WIDTH
        height = sum(painter.paragraph_height(p.text, width, p.style) + p.gap for p in passages)
        box = box.cut_top(min(height + 6, box.h))[0]
        painter.fill(box, mix("paper", ink, 0.14), 3)
        painter.fill(box.cut_left(4)[0], ink)
        self._notes.text(painter, box.cut_left(6)[1].inset(5, 3), passages)

    def _paint_foot(self, painter: Painter, box: Box, draft: Draft, is_lap: bool) -> None:
        pad = self._pad
        tear, send = box.columns((1, 1.5), 6)
        button(painter, tear, "Tear up", pad.tear_up, action=keys.TEAR_UP)
        hindrances = (addressing.hindrance(pad.road, address) for address in draft.addresses)
        button(
            painter,
            send,
            "Send it anyway" if is_lap else "Send the order",
            partial(self._send, draft),
            action=keys.SEND,
            look="ivory" if is_lap else "brass",
            why_not=next(filter(None, hindrances), "") if draft.addresses else _NO_ADDRESS,
            gives=draft.command,
        )
