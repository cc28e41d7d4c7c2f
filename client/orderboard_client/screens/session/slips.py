"""The superintendent's slip, as it lands on a desk."""

from collections import deque
from collections.abc import Iterable

from orderboard.protocol.verdicts import Merit, Violation
from orderboard.protocol.views import Desk
from orderboard.railroad.clock import clock_text
from orderboard_client.screens.printing import count_of, rule_name, seat_title
from orderboard_client.screens.shell_keys import SLIPS
from orderboard_client.widgets import Box, Painter, button
from orderboard_client.widgets.emblems import rubber_stamp

_WIDTH = 420
_SHOWN_S = 25.0
_MOST_WAITING = 8


class SlipTray:
    """Shows each new slip once. What a seat had before we sat down is not new."""

    def __init__(self) -> None:
        self.waiting: deque[Violation] = deque(maxlen=_MOST_WAITING)
        self._known: dict[str, tuple[tuple[Violation, ...], tuple[Merit, ...]]] = {}
        self._since_s: float | None = None

    def collect(self, desks: Iterable[Desk]) -> list[Merit]:
        """Takes in the new slips, and returns the new merits."""
        earned: list[Merit] = []
        known = {}
        for desk in desks:
            slips, merits = self._known.get(desk.view.seat, (desk.slips, desk.merits))
            if slips is not desk.slips:
                self.waiting += [slip for slip in desk.slips if slip not in slips]
            if merits is not desk.merits:
                earned += [merit for merit in desk.merits if merit not in merits]
            known[desk.view.seat] = desk.slips, desk.merits
        self._known = known
        return earned

    def dismiss(self) -> None:
        if self.waiting:
            self.waiting.popleft()
        self._since_s = None

    def draw(self, painter: Painter, desk: Box, real_s: float) -> None:
        if self._since_s is not None and real_s - self._since_s > _SHOWN_S:
            self.dismiss()
        if not self.waiting:
            return
        self._since_s = self._since_s or real_s
        # At the left, since the track ahead is at the right.
        slip, width = self.waiting[0], _WIDTH - 36
        height = 142 + painter.paragraph_height(slip.text, width)
        height += painter.paragraph_height(slip.right, width, "italic")
        box = Box(desk.x + 12, desk.y + 10, _WIDTH, min(height, desk.h - 20))
        painter.panel("slip", box, self._paint, (slip, len(self.waiting)), floating=True)

    def _paint(self, painter: Painter, box: Box) -> None:
        slip = self.waiting[0]
        painter.paper(box, depth=9)
        painter.fill(box.cut_top(5)[0], "ink_red")
        painter.block(box)
        head, rest = box.inset(18, 12).cut_top(24)
        width = painter.text(head, clock_text(slip.time_s), "hand", "ink_blue", "right")
        office = head.cut_right(width, 12)[1]
        painter.text(office, "Office of the Superintendent", "label", "ink_red")
        address, rest = rest.cut_top(28, 12)
        rule, address = address.cut_right(110, 6)
        painter.text(address, seat_title(slip.seat), "strong")
        painter.text(rule, rule_name(slip.rule), "strong", "ink_red", "right")
        painter.double_rule(rest.x, rest.right, address.bottom + 1)
        foot, rest = rest.cut_bottom(34, 6)
        height = painter.paragraph(rest, slip.text)
        painter.paragraph(rest.cut_top(height, 6)[1], slip.right, "italic", "ink_blue")
        rubber_stamp(painter, foot.cut_left(140)[0].inset(0, 2), count_of(slip.demerits, "demerit"))
        noted, foot = foot.cut_right(124, 10)
        if more := len(self.waiting) - 1:
            painter.text(foot, f"{more} more", "italic", "ink_faint", "right")
        button(painter, noted, "Noted", self.dismiss, action=SLIPS)
