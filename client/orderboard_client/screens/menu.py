"""The first screen: a train on the road, and the ways aboard."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from orderboard.protocol.seats import Role
from orderboard_client.link import Link, Settings
from orderboard_client.screens.entering import Entering
from orderboard_client.screens.join import JoinScreen
from orderboard_client.screens.learn import Learn
from orderboard_client.screens.lessons import next_lesson
from orderboard_client.screens.new_session import Host, Solo
from orderboard_client.screens.overture import Overture
from orderboard_client.screens.preferences import Preferences
from orderboard_client.screens.records import Replays, ServiceRecord
from orderboard_client.screens.screen import Screen
from orderboard_client.screens.shell_keys import CONFIRM, letter
from orderboard_client.widgets import Action, Box, Control, Painter, keycap, keycap_width
from orderboard_client.widgets.emblems import flourish, order_board

if TYPE_CHECKING:
    from orderboard_client.app import App

_DOORS: tuple[tuple[str, str, str, Callable[["App"], Screen]], ...] = (
    ("Learn", "Short lessons for every seat", "l", Learn),
    ("Play solo", "Choose a road and a seat", "p", Solo),
    ("Host", "Call a crew of your own", "h", Host),
    ("Join", "Work on a friend's road", "j", JoinScreen),
    ("Replays", "Look back, or resume", "r", Replays),
    ("Service record", "Merits and demerits", "m", ServiceRecord),
    ("Settings", "Keys, sound and assists", "s", Preferences),
)


class Menu(Screen):
    def __init__(self, app: "App") -> None:
        super().__init__(app)
        self._overture: Overture | None = None
        self._link: Link | None = None

    def hide(self) -> None:
        self._link = None

    def update(self) -> None:
        # Not before the menu is in front: a player who came to join needs no server of their own.
        if self._link is None and self._overture:
            self._link = self.app.go_home()

    def _climb_aboard(self) -> None:
        link = self.app.go_home()

        def ask(_password: str) -> None:
            if lesson := next_lesson(link.maps, self.settings.lessons_done):
                lesson.begin(link)
            else:
                link.create(Settings(map=link.maps[0].id), seats=[Role.ENGINEMAN])

        self.app.open(Entering(self.app, link, ask))

    def draw(self, painter: Painter, window: Box) -> None:
        self._overture = self._overture or Overture()
        doors, picture = window.cut_bottom(226)
        self._overture.draw(painter, picture, self.app.real_s)
        sign = Box(picture.cx - 370, picture.y + 30, 740, 138)
        painter.shadow(sign, 10)
        painter.panel("sign", sign.inset(5), _paint_sign)
        painter.panel("doors", doors.inset(5), self._paint_doors, self._link and self._link.maps)

    def _paint_doors(self, painter: Painter, box: Box) -> None:
        painter.plate(Box(box.x - 10, box.y - 6, box.w + 20, 9), radius=0)
        first, rest = (
            box.centred(1400, box.h).inset(20, 0).cut_top(24)[1].cut_bottom(18)[1].cut_left(300, 16)
        )
        self._paint_first_door(painter, first)
        *cells, last = rest.grid(4, 2, 12)
        for cell, (label, note, key, screen) in zip(cells, _DOORS, strict=True):
            _ticket(painter, cell, label, note, letter(key), partial(self._go_to, screen))
        _ticket(painter, last, "Quit", "Everything is saved", letter("q"), self._quit)

    def _paint_first_door(self, painter: Painter, box: Box) -> None:
        done = self.settings.lessons_done
        lesson = next_lesson(self._link.maps, done) if self._link else None
        label, note = "Take the throttle", "Straight into the cab. The coach will show you how."
        if done and lesson:
            label, note = "Next lesson", f"{lesson.role.title()}: {lesson.card.title}"
        painter.shadow(box, 6)
        painter.plate(box, radius=8)
        painter.frame(box.inset(9), "brass_dark", 1.5, 4)
        for x in (box.x + 20, box.right - 20):
            for y in (box.y + 20, box.bottom - 20):
                painter.screw((x, y), 4)
        title, rule, words, key = box.inset(28, 22).rows((0.32, 0.1, 0.38, 0.2))
        painter.text(title, label, "figure", "walnut_dark", "centre")
        flourish(painter, rule.inset(30, 0), "walnut")
        painter.paragraph(words, note, "hand", "walnut_dark", "centre", middle=True)
        keycap(painter, key.centre, painter.cap(CONFIRM))
        painter.add(Control(box=box, name=label, action=CONFIRM, on_press=self._climb_aboard))

    def _go_to(self, screen: Callable[["App"], Screen]) -> None:
        self.app.open(screen(self.app))

    def _quit(self) -> None:
        self.app.running = False


def _paint_sign(painter: Painter, box: Box) -> None:
    """A depot's name board."""
    board = box.inset(-5)
    painter.walnut(board, dark=True)
    painter.frame(board.inset(5), "brass", 2.5)
    painter.frame(board.inset(11), "brass_dark")
    emblem, words = board.inset(30, 18).cut_left(92, 18)
    order_board(painter, emblem.centre, 44)
    name, motto = words.rows((0.72, 0.28))
    painter.text(name.moved(2, 3), "Orderboard", "banner", "black", "centre")
    painter.text(name, "Orderboard", "banner", "brass_light", "centre")
    painter.text(
        motto,
        "One track. No radio. A timetable, a rulebook and a watch.",
        "italic",
        "cream",
        "centre",
    )


def _ticket(
    painter: Painter,
    box: Box,
    label: str,
    note: str,
    action: Action,
    on_press: Callable[[], object],
) -> None:
    painter.paper(box, depth=4)
    stub, words = box.cut_right(keycap_width(painter, painter.cap(action)) + 18)
    painter.line((stub.x, box.y + 4), (stub.x, box.bottom - 4), "ink_faint", dash=3)
    keycap(painter, stub.centre, painter.cap(action))
    title, under = words.inset(12, 0).centred(words.w, 52).rows((0.58, 0.42))
    painter.text(title, label, "heading")
    painter.text(under, note, "small_italic", "ink_faint")
    painter.add(Control(box=box, name=label, action=action, on_press=on_press))
