"""The school: a column of lessons for each seat."""

from functools import partial
from typing import TYPE_CHECKING

from orderboard.protocol.seats import Role
from orderboard_client.screens.entering import Entering
from orderboard_client.screens.lessons import Lesson, lessons_of, next_lesson
from orderboard_client.screens.printing import DUTIES, ROLES, nothing_here
from orderboard_client.screens.screen import Page
from orderboard_client.screens.shell_keys import CONFIRM
from orderboard_client.widgets import Box, Painter, Scroll, button
from orderboard_client.widgets.emblems import flourish, rubber_stamp

if TYPE_CHECKING:
    from orderboard_client.app import App

_LEAST_CARD, _MOST_CARD = 168, 236


class Learn(Page):
    title = "Learn"
    motto = "Five or ten minutes each, on the real railroad, with the coach beside you."

    def __init__(self, app: "App") -> None:
        super().__init__(app)
        self._scrolls = {role: Scroll(f"{role} lessons") for role in ROLES}

    def show(self) -> None:
        self.link = self.app.go_home()

    def depends(self) -> object:
        return self.link.maps, self.link.reason

    def _begin(self, lesson: Lesson) -> None:
        self.app.open(Entering(self.app, self.link, lambda _: lesson.begin(self.link)))

    def paint(self, painter: Painter, box: Box) -> None:
        for role, column in zip(ROLES, box.columns(4, 14), strict=True):
            painter.paper(column, "manila")
            head, rest = column.inset(10, 8).cut_top(32)
            painter.text(head, role, "title", align="centre")
            duties, rest = rest.cut_top(50)
            painter.paragraph(duties, DUTIES[role], "italic", align="centre", middle=True)
            rule, rest = rest.cut_top(12, 4)
            flourish(painter, rule)
            self._paint_lessons(painter, rest, role)

    def _paint_lessons(self, painter: Painter, box: Box, role: Role) -> None:
        lessons = [lesson for lesson in lessons_of(self.link.maps) if lesson.role is role]
        if not lessons:
            waiting = self.link.reason or "One moment…"
            nothing_here(painter, box, "No lesson for this seat." if self.link.maps else waiting)
            return
        upcoming = next_lesson(self.link.maps, self.settings.lessons_done)

        def paint_lesson(painter: Painter, row: Box, index: int) -> None:
            lesson, card = lessons[index], row.inset(3, 4)
            painter.paper(card, depth=2)
            foot, words = card.inset(10, 7).cut_bottom(28, 2)
            height = painter.paragraph(words.cut_top(46)[0], lesson.card.title, "strong")
            painter.paragraph(words.cut_top(height, 1)[1], " ".join(lesson.card.brief.split()))
            begin, foot = foot.cut_right(124)
            if lesson.id in self.settings.lessons_done:
                rubber_stamp(painter, foot.cut_left(84)[0].inset(0, 3), "Passed", "ink_blue")
            is_next = lesson == upcoming
            control = button(
                painter,
                begin,
                "Begin",
                partial(self._begin, lesson),
                action=CONFIRM if is_next else None,
                look="brass" if is_next else "ivory",
            )
            control.name = lesson.card.title

        height = min(max(box.h / len(lessons), _LEAST_CARD), _MOST_CARD)
        self._scrolls[role].rows(painter, box, len(lessons), height, paint_lesson)
