"""The orders that a seat holds, on their tissues; and its slips and merits."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from orderboard.protocol.crew_view import CrewView
from orderboard.protocol.office_views import BookCopy, DispatcherView, OfficeCopy
from orderboard.protocol.procedure import Stage
from orderboard.protocol.views import SeatView
from orderboard.railroad.clock import clock_text
from orderboard_client.screens.printing import (
    count_of,
    heading,
    nothing_here,
    seat_title,
    slip_passages,
)
from orderboard_client.screens.sheets.sheet import Sheet, page_keys
from orderboard_client.screens.shell_keys import ORDERS, SLIPS
from orderboard_client.widgets import Box, Painter, Passage, Scroll
from orderboard_client.widgets.scrolling import BAR_WIDTH

if TYPE_CHECKING:
    from orderboard_client.screens.session.frame import Frame

_GAP = 12
_STAGE_WORDS = {Stage.OK_GIVEN: "repeat approved", Stage.COMPLETE_GIVEN: "complete given"}
"""For those whose own names would not read well."""


class Tissue(NamedTuple):
    number: int
    issued_s: int
    text: str
    standing: str
    """To whom it is addressed and how far it has got; empty in a crew's hands."""


def _standing(copy: OfficeCopy | BookCopy) -> str:
    who = copy.address.train or "Operator"
    return f"{who} at {copy.address.office}: {_STAGE_WORDS.get(copy.stage, copy.stage)}"


def tissues_of(view: SeatView) -> list[Tissue]:
    """The latest first."""
    if isinstance(view, CrewView):
        held = [Tissue(o.number, o.issued_s, o.text, "") for o in view.knowledge.orders]
    elif isinstance(view, DispatcherView):
        held = [
            Tissue(
                order.number, order.issued_s, order.text, "\n".join(map(_standing, entry.copies))
            )
            for entry in view.book
            if (order := entry.order)
        ]
    else:
        held = [Tissue(c.number, c.issued_s, c.text, _standing(c)) for c in view.copies if c.text]
    return held[::-1]


def paint_tissues(
    painter: Painter, box: Box, scroll: Scroll, tissues: Sequence[Tissue], columns: int
) -> None:
    width = (box.w - BAR_WIDTH - 8 - _GAP * (columns - 1)) / columns
    places, y = [], 4.0
    for first in range(0, len(tissues), columns):
        row = tissues[first : first + columns]
        height = max(_height(painter, tissue, width - 28) for tissue in row)
        places += [Box(4 + n * (width + _GAP), y, width, height) for n in range(len(row))]
        y += height + _GAP
    with scroll.area(painter, box, y) as content:
        for tissue, place in zip(tissues, places, strict=True):
            if (card := place.moved(content.x, content.y)).within(box).h:
                _paint_tissue(painter, card, tissue)


def _height(painter: Painter, tissue: Tissue, width: float) -> float:
    standing = painter.paragraph_height(tissue.standing, width, "small") if tissue.standing else 0
    return 62 + painter.paragraph_height(tissue.text, width, "typed") + standing


def _paint_tissue(painter: Painter, box: Box, tissue: Tissue) -> None:
    painter.tissue(box)
    head, words = box.inset(14, 8).cut_top(26, 8)
    painter.text(head, f"Train order No. {tissue.number}", "label")
    painter.text(head, clock_text(tissue.issued_s), "hand", "ink_blue", "right")
    painter.line((head.x, head.bottom + 1), (head.right, head.bottom + 1), "ink_faint")
    height = painter.paragraph(words, tissue.text, "typed")
    painter.paragraph(words.cut_top(height, 6)[1], tissue.standing, "small", "ink_blue")


class Orders(Sheet):
    label = "Orders"
    action = ORDERS
    size = (1120, 500)

    def __init__(self, frame: "Frame") -> None:
        super().__init__(frame)
        self._scroll = Scroll("Orders")

    def _tissues(self) -> list[Tissue]:
        view = self.frame.papers
        return tissues_of(view) if view else []

    def _clearance(self) -> str:
        view = self.frame.papers
        if not isinstance(view, CrewView) or view.clearance is None:
            return ""
        paper = self.book.procedure.clearance.capitalize()
        return f"{paper} from {view.clearance.station}, {clock_text(view.clearance.time_s)}"

    def depends(self) -> object:
        return self.frame.papers

    def paint(self, painter: Painter, head: Box, body: Box) -> None:
        painter.text(head, "Train orders", "title")
        painter.text(head.cut_left(280)[1], self._clearance(), "hand", "ink_blue", "right")
        page_keys(painter, self._scroll)
        if tissues := self._tissues():
            paint_tissues(painter, body, self._scroll, tissues, columns=2)
        else:
            empty = "No orders. A regular train runs on the timetable alone."
            nothing_here(painter, body, empty)


class Slips(Sheet):
    label = "Slips"
    action = SLIPS
    size = (960, 460)

    def __init__(self, frame: "Frame") -> None:
        super().__init__(frame)
        self._scrolls = Scroll("Slips"), Scroll("Merits")

    def depends(self) -> object:
        desk = self.frame.desk
        return desk and (desk.view.seat, desk.score, desk.slips, desk.merits)

    def paint(self, painter: Painter, head: Box, body: Box) -> None:
        desk = self.frame.desk
        painter.text(head, seat_title(desk.view.seat) if desk else "Slips and merits", "title")
        if desk is None:
            nothing_here(painter, body, "A record goes with a seat, and you are in none.")
            return
        slips, merits = body.columns((0.6, 0.4), 28)
        slips = heading(painter, slips, "Slips", count_of(desk.score.demerits, "demerit"))
        self._scrolls[0].text(painter, slips, slip_passages(desk.slips[::-1]))
        page_keys(painter, self._scrolls[0])
        if not desk.slips:
            nothing_here(painter, slips, "The superintendent has nothing to say to you.")
        merits = heading(painter, merits, "Merits", count_of(desk.score.merits, "merit"))
        earned = [
            Passage(f"{clock_text(merit.time_s)}  +{merit.merits}  {merit.text}")
            for merit in reversed(desk.merits)
        ]
        self._scrolls[1].text(painter, merits, earned)
        if not earned:
            nothing_here(painter, merits, "None yet.")
