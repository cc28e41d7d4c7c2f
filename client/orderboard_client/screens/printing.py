"""The printed furniture of the screens: headings, tables, forms, and the words for seats."""

import datetime
from collections.abc import Callable, Sequence

from orderboard.protocol.seats import Role, post_of, role_of
from orderboard.protocol.verdicts import Violation
from orderboard.railroad.clock import clock_text
from orderboard_client.widgets import Box, Painter, Passage, Scroll, mix
from orderboard_client.widgets.emblems import flourish

ROLES = (Role.ENGINEMAN, Role.CONDUCTOR, Role.OPERATOR, Role.DISPATCHER)
"""From the easiest to begin with."""

DUTIES = {
    Role.ENGINEMAN: "Run the engine. Watch the track, and obey every signal.",
    Role.CONDUCTOR: "Command the train. Know who has the track, and protect the rear.",
    Role.OPERATOR: "Keep the office. Stop trains for orders, copy them true, report each train.",
    Role.DISPATCHER: "Move every train by wire, knowing only what the operators tell you.",
}


def seat_title(seat: str) -> str:
    """`Engineman, No. 5`."""
    return ", ".join(filter(None, (role_of(seat).title(), post_of(seat))))


def long_date(day: datetime.date) -> str:
    return f"{day:%A, %B} {day.day}, {day.year}"


def count_of(count: int, thing: str) -> str:
    return f"{count} {thing}{'' if count == 1 else 's'}"


def rule_name(number: str) -> str:
    """Empty where the book has no such rule."""
    return f"Rule {number}" if number[:1].isdigit() else number


def heading(painter: Painter, box: Box, text: str, note: str = "") -> Box:
    """A heading over a double rule at the top of `box`. Returns the room under it."""
    head, rest = box.cut_top(30, 14)
    width = painter.text(head, text, "heading")
    painter.text(head.cut_left(width, 16)[1], note, "italic", "ink_faint", "right")
    painter.double_rule(box.x, box.right, head.bottom + 2)
    return rest


def labelled(painter: Painter, box: Box, label: str, height: float = 34) -> tuple[Box, Box]:
    """A line of a form: returns the blank to the right of the label, and the room under it."""
    row, rest = box.cut_top(height, 8)
    name, blank = row.cut_left(112, 6)
    painter.text(name, label, "label", "ink_faint")
    return blank, rest


def nothing_here(painter: Painter, box: Box, text: str) -> None:
    painter.paragraph(box.centred(520, 110), text, "italic", "ink_faint", "centre", middle=True)


def notice_card(painter: Painter, box: Box, title: str) -> Box:
    """A card with a printed border and a title. Returns the room under the title."""
    painter.paper(box, depth=8)
    painter.frame(box.inset(8), "ink", 2)
    painter.frame(box.inset(12), "ink")
    head, rest = box.inset(32, 24).cut_top(38)
    painter.text(head, title, "title", align="centre")
    rule, rest = rest.cut_top(14, 8)
    flourish(painter, rule.centred(260, 14))
    return rest


def table(
    painter: Painter,
    box: Box,
    scroll: Scroll,
    columns: dict[str, float],
    rows: Sequence[Sequence[str]],
    *,
    chosen: int | None = None,
    on_choose: Callable[[int], object] | None = None,
) -> None:
    """A ruled ledger. `columns` has each heading with its share of the width."""
    shares = tuple(columns.values())
    head, body = box.cut_top(24, 2)
    for cell, title in zip(_cells(head, box.w, shares), columns, strict=True):
        painter.text(cell, title, "label", "ink_faint")
    painter.line((box.x, head.bottom), (box.right, head.bottom), "ink_faint")

    def paint_row(painter: Painter, row: Box, index: int) -> None:
        for column, cell in enumerate(_cells(row, box.w, shares)):
            painter.text(cell, rows[index][column], "body" if column else "strong")
        painter.line(
            (row.x, row.bottom - 1), (row.right, row.bottom - 1), mix("ruling", "paper", 0.3)
        )

    height = painter.line_height() + 9
    scroll.rows(painter, body, len(rows), height, paint_row, chosen=chosen, on_choose=on_choose)


def _cells(row: Box, width: float, shares: tuple[float, ...]) -> list[Box]:
    return Box(row.x + 8, row.y, width - 22, row.h).columns(shares, 10)


def slip_passages(slips: Sequence[Violation]) -> list[Passage]:
    passages = []
    for slip in slips:
        parts = (clock_text(slip.time_s), seat_title(slip.seat), rule_name(slip.rule))
        title = " · ".join(filter(None, (*parts, count_of(slip.demerits, "demerit"))))
        passages += [
            Passage(title, "strong", "ink_red", 1),
            Passage(slip.text, gap=1),
            Passage(slip.right, "italic", "ink_blue", 14),
        ]
    return passages
