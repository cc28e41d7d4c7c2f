"""How a session went: the grade, the trains, the slips and any inquiry."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from orderboard.protocol.views import Briefing, Debrief, Ending, TrainResult
from orderboard.railroad.clock import MINUTE_S, clock_text, date_at
from orderboard_client.link import Link
from orderboard_client.screens.inquiry import inquiry_passages
from orderboard_client.screens.lessons import Lesson, lessons_of, next_lesson
from orderboard_client.screens.printing import (
    count_of,
    long_date,
    nothing_here,
    notice_card,
    seat_title,
    slip_passages,
    table,
)
from orderboard_client.screens.screen import Page
from orderboard_client.screens.shell_keys import CONFIRM, letter
from orderboard_client.widgets import Box, Painter, Passage, Scroll, button, tabs
from orderboard_client.widgets.emblems import rubber_stamp, seal

if TYPE_CHECKING:
    from orderboard_client.app import App

_ENDINGS = {
    Ending.FINISHED: "The day's work is done.",
    Ending.STALLED: "The road is tied in a knot: no train can move.",
    Ending.LESSON_DONE: "The lesson is over.",
    Ending.CALLED_OFF: "The session was called off.",
}
_TABS = ("Trains", "Crew", "Slips", "Inquiry")


def outcome(train: TrainResult, stalled: bool) -> str:
    if train.wrecked:
        return "Wrecked"
    if train.arrived_s is None:
        whereabouts = "Not yet away" if train.left_s is None else "On the road"
        return (stalled and train.waits_for) or whereabouts
    arrived = clock_text(train.arrived_s)
    if train.due_s is None:
        return f"In at {arrived}"
    late_min = (train.arrived_s - train.due_s) // MINUTE_S
    return f"{arrived}, {late_min} min late" if late_min > 0 else f"{arrived}, on time"


class DebriefScreen(Page):
    title = "Tied up"
    way_back = "Done"

    def __init__(
        self,
        app: "App",
        link: Link,
        briefing: Briefing,
        debrief: Debrief,
        *,
        replay: Callable[[bool], object],
        begin: Callable[[Lesson], object],
    ) -> None:
        """`replay` is told whether to open at the inquiry."""
        super().__init__(app)
        self.link, self.briefing, self.debrief = link, briefing, debrief
        self.motto = briefing.title
        self._replay, self._begin = replay, begin
        self._tab = 3 if debrief.inquiries else 2 if debrief.violations else 0
        self._scrolls = [Scroll(name) for name in (*_TABS, "Remarks")]
        self._lesson = next(
            (
                lesson
                for lesson in lessons_of(link.maps)
                if (lesson.map, lesson.card.title) == (briefing.railroad.id, briefing.title)
            ),
            None,
        )
        done = app.settings.lessons_done
        if self._lesson and debrief.ending is Ending.LESSON_DONE and self._lesson.id not in done:
            done.append(self._lesson.id)
            app.save_settings()

    def leave(self) -> None:
        self.link.leave()
        super().leave()

    def paint(self, painter: Painter, box: Box) -> None:
        report, books = box.columns((0.41, 0.59), 14)
        self._paint_report(painter, report)
        buttons, books = books.cut_bottom(46, 12)
        top, books = books.cut_top(34)
        painter.paper(books)
        tabs(painter, top, _TABS, self._tab, partial(setattr, self, "_tab"))
        self._paint_book(painter, books.inset(18, 14))
        self._paint_buttons(painter, buttons)

    def _paint_report(self, painter: Painter, box: Box) -> None:
        debrief = self.debrief
        box = notice_card(painter, box, "Trip report")
        dateline, box = box.cut_top(22, 10)
        day = long_date(date_at(self.briefing.railroad.date, debrief.time_s))
        painter.text(
            dateline, f"{day}, {clock_text(debrief.time_s)}", "italic", "ink_faint", "centre"
        )
        verdict, box = box.cut_top(128, 14)
        wax, words = verdict.cut_left(128, 20)
        seal(
            painter, wax.centre, 62, debrief.grade, "ink_blue" if debrief.grade < "D" else "ink_red"
        )
        stamp, words = words.cut_bottom(32, 8)
        painter.paragraph(words, _ENDINGS[debrief.ending], "heading", middle=True)
        met = ("Goal met", "ink_blue") if debrief.goal_met else ("Goal not met", "ink_red")
        rubber_stamp(painter, stamp.cut_left(150)[0], *met)
        figures, box = box.cut_bottom(24, 8)
        counts = {
            "train": len(debrief.trains),
            "order": debrief.orders,
            "slip": len(debrief.violations),
        }
        counts["collision"] = debrief.collisions
        tally = " · ".join(count_of(count, thing) for thing, count in counts.items())
        painter.text(figures, tally, "italic", "ink_faint", "centre")
        remarks = [Passage(debrief.goal, "strong", gap=10)]
        remarks += [Passage(remark, "typed", gap=10) for remark in debrief.remarks]
        self._scrolls[-1].text(painter, box, remarks)

    def _paint_book(self, painter: Painter, box: Box) -> None:
        debrief, scroll = self.debrief, self._scrolls[self._tab]
        if self._tab == 0:
            stalled = debrief.ending is Ending.STALLED
            rows = [(t.train, t.origin, t.destination, outcome(t, stalled)) for t in debrief.trains]
            table(painter, box, scroll, {"Train": 1, "From": 1.2, "To": 1.2, "Result": 1.5}, rows)
        elif self._tab == 1:
            rows = [
                (
                    seat_title(line.seat),
                    line.player or "The company",
                    str(line.score.merits),
                    str(line.score.demerits),
                )
                for line in sorted(debrief.scores, key=lambda line: not line.player)
            ]
            table(
                painter,
                box,
                scroll,
                {"Seat": 3.8, "Held by": 1.8, "Merits": 1, "Demerits": 1.1},
                rows,
            )
        elif self._tab == 2 and debrief.violations:
            scroll.text(painter, box, slip_passages(debrief.violations))
        elif self._tab == 3 and debrief.inquiries:
            scroll.text(
                painter, box, [p for found in debrief.inquiries for p in inquiry_passages(found)]
            )
        else:
            clean = (
                "Nobody broke a rule." if self._tab == 2 else "There is nothing to inquire into."
            )
            nothing_here(painter, box, clean)

    def _paint_buttons(self, painter: Painter, box: Box) -> None:
        cells = box.columns(3, 10)
        button(
            painter, cells[0], "Watch the replay", partial(self._replay, False), action=letter("r")
        )
        if self.debrief.inquiries:
            retrace = partial(self._replay, True)
            button(painter, cells[1], "Retrace the causes", retrace, action=letter("i"))
        elif self._lesson:
            again = partial(self._begin, self._lesson)
            button(painter, cells[1], "Try it again", again, action=letter("a"))
        upcoming = self._lesson and next_lesson(
            self.link.maps, [*self.settings.lessons_done, self._lesson.id]
        )
        if upcoming:
            begin = partial(self._begin, upcoming)
            button(
                painter,
                cells[2],
                "Next lesson",
                begin,
                action=CONFIRM,
                look="brass",
                tip=upcoming.card.title,
            )
        else:
            button(painter, cells[2], "Sign off", self.leave, action=CONFIRM, look="brass")
