"""The day's work and the keys; and the menu for stepping away from a session."""

from functools import partial
from typing import TYPE_CHECKING

from orderboard.protocol.seats import role_of
from orderboard_client.link import Link
from orderboard_client.screens.preferences import Preferences
from orderboard_client.screens.printing import DUTIES, ROLES, heading, seat_title
from orderboard_client.screens.sheets.host_desk import EndButton
from orderboard_client.screens.sheets.sheet import Sheet, page_keys
from orderboard_client.screens.shell_keys import BACK, HELP, letter
from orderboard_client.widgets import Box, Painter, Passage, Scroll, button, keycap, keycap_width
from orderboard_client.widgets.keys import ACTIONS, SHELL

if TYPE_CHECKING:
    from orderboard_client.screens.session.frame import Frame

_THE_GAME = (
    "There is one track, no radio, and no signal between stations. Trains keep apart only because "
    "everyone obeys the timetable, the rulebook and written orders. Nobody sees the whole road."
)
_THE_SIGNALLED_GAME = (
    "There is no radio. Where signals stand, they must be obeyed; everywhere, trains keep apart "
    "because everyone obeys the timetable and the rulebook. Nobody sees the whole road."
)
_THE_COACH = (
    "The line at the foot of the desk says what to do next, and the control for it glows. Nothing "
    "stops you from doing otherwise. Tab reaches every control, and Enter presses it."
)


class Help(Sheet):
    label = "Help"
    action = HELP

    def __init__(self, frame: "Frame") -> None:
        super().__init__(frame)
        self._scrolls = Scroll("Brief"), Scroll("Keys")

    def depends(self) -> object:
        return self.frame.seat

    def paint(self, painter: Painter, head: Box, body: Box) -> None:
        briefing, seat = self.frame.briefing, self.frame.seat
        painter.text(head, briefing.title, "title")
        brief, keys = body.columns((0.44, 0.56), 28)
        passages = [
            Passage(briefing.goal, "strong"),
            Passage(" ".join(briefing.brief.split()), gap=14),
        ]
        if seat:
            duties = Passage(DUTIES[role_of(seat)], gap=14)
            passages += [Passage(seat_title(seat), "strong", "ink_red", 1), duties]
        game = _THE_SIGNALLED_GAME if self.railroad.territories else _THE_GAME
        passages += [Passage("The railroad", "strong", "ink_red", 1), Passage(game, gap=14)]
        passages += [Passage("The coach", "strong", "ink_red", 1), Passage(_THE_COACH)]
        self._scrolls[0].text(painter, heading(painter, brief, "The day's work"), passages)
        self._paint_keys(painter, heading(painter, keys, "Keys", "Settings can move any of them"))

    def _paint_keys(self, painter: Painter, box: Box) -> None:
        groups = {control.action.group for control in self.frame.body_controls if control.action}
        listed = [known for known in ACTIONS.values() if known.group in groups - {SHELL}]
        # Those that can be seen on the desk come first.
        shown = {c.action for c in self.frame.body_controls if c.action and c.box.w}
        listed.sort(key=lambda known: (known not in shown, known.group not in ROLES))
        listed += [known for known in ACTIONS.values() if known.group == SHELL]
        rows = (len(listed) + 1) // 2

        def paint_row(painter: Painter, row: Box, index: int) -> None:
            for cell, known in zip(row.columns(2, 10), listed[2 * index :], strict=False):
                cap = painter.cap(known)
                key, label = cell.cut_left(max(keycap_width(painter, cap), 46), 8)
                keycap(painter, key.centre, cap)
                painter.text(label, known.label)

        self._scrolls[1].rows(painter, box, rows, painter.line_height() + 3, paint_row)
        page_keys(painter, self._scrolls[1])


class OffDuty(Sheet):
    label = "Menu"
    action = BACK
    size = (520, 400)

    def __init__(self, frame: "Frame") -> None:
        super().__init__(frame)
        self._end = EndButton()

    def opened(self) -> None:
        self._end = EndButton()

    def paint(self, painter: Painter, head: Box, body: Box) -> None:
        frame, link = self.frame, self.frame.viewer
        painter.text(head, "Step away", "title")
        painter.block(Box(0, 0, 0, 0), keys=True)
        note, body = body.cut_bottom(66, 8)
        can_end = isinstance(link, Link) and link.is_host
        back, settings, *end, leave = body.rows(3 + can_end, 10)
        button(painter, back, "Back to the railroad", frame.put_away, action=BACK, look="brass")
        adjust = partial(frame.app.open, Preferences(frame.app))
        button(painter, settings, "Settings", adjust, action=letter("s"))
        if isinstance(link, Link) and end:
            self._end.paint(painter, end[0], link, letter("e"))
        button(painter, leave, "Leave the session", frame.leave, action=letter("l"))
        painter.paragraph(note, frame.parting_words, "italic", "ink_faint", "centre", middle=True)
