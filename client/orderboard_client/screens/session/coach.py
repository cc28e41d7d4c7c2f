"""The coach's line under a desk, the lesson beside it, and the card that says why."""

from functools import lru_cache, partial
from typing import TYPE_CHECKING

from orderboard.protocol.views import Advice, Desk, LessonPage
from orderboard_client.screens.printing import rule_name
from orderboard_client.screens.shell_keys import BACK, WHY
from orderboard_client.widgets import Box, Cue, Painter, button
from orderboard_client.widgets.emblems import lamp

if TYPE_CHECKING:
    from orderboard_client.screens.session.frame import Frame

HEIGHT = 72
_QUIET_HEIGHT = 30
_NEW_PAGE_S = 2.0
_WHY_WIDTH = 560
_NAMED_WIDTH = 700


class Coach:
    def __init__(self, frame: "Frame") -> None:
        self.frame = frame
        self.explaining = False
        self._page = (0, 0.0)
        """The lesson's step, and the real time at which it came."""

    def speaks(self, desk: Desk) -> bool:
        """A lesson always has its coach, and a veteran can still ask."""
        return self.frame.settings.coach or desk.lesson is not None or self.explaining

    def height(self, desk: Desk) -> float:
        return HEIGHT if self.frame.settings.coach or desk.lesson else _QUIET_HEIGHT

    def draw(self, painter: Painter, box: Box, desk: Desk) -> None:
        hint = _hint(painter, next(iter(self.frame.cues), None))
        if hint == "" and self.frame.sheet:
            hint = painter.cap(BACK)  # What is to be clicked lies under the sheet.
        if desk.lesson:
            page, box = box.columns((0.56, 0.44), 10)
            painter.panel(
                "lesson", page, partial(_paint_lesson, page=desk.lesson), desk.lesson, steady=True
            )
            self._mark_new_page(painter, page, desk.lesson.step)
        advice = desk.advice
        shown = advice.text, advice.urgent, bool(advice.commands), hint, self.explaining
        draw = partial(self._draw_line, advice=advice, hint=hint)
        painter.section("coach", box, draw, shown, steady=True)

    def _mark_new_page(self, painter: Painter, box: Box, step: int) -> None:
        real_s = self.frame.app.real_s
        if step != self._page[0]:
            self._page = step, real_s
        if real_s - self._page[1] < _NEW_PAGE_S:
            painter.frame(box.inset(-3), "coach", 3)

    def _paint_mount(self, painter: Painter, box: Box, is_urgent: bool) -> None:
        flip = partial(setattr, self, "explaining", not self.explaining)
        if box.h < HEIGHT:
            ask = box.cut_right(190)[0]
            button(painter, ask, "Ask the coach", flip, action=WHY, look="iron", on=self.explaining)
            return
        painter.paper(box, "leather", depth=3)
        painter.frame(box.inset(3), "coach" if is_urgent else "brass_dark", 2 if is_urgent else 1)
        name, _, why = _places(box)
        button(painter, why, "Why?", flip, action=WHY, look="iron", on=self.explaining)
        if name:
            painter.nameplate(name, "Coach")

    def _draw_line(self, painter: Painter, box: Box, advice: Advice, hint: str | None) -> None:
        """The words lie over the panel, which is too wide to repaint whenever they change."""
        paint = partial(self._paint_mount, is_urgent=advice.urgent)
        painter.panel("coach", box, paint, (advice.urgent, self.explaining), steady=True)
        if box.h < HEIGHT:
            return
        _, words, _ = _places(box)
        if hint is not None:
            width = max(painter.text_width(hint, "typed_strong") + 18, 34)
            prompt, words = words.cut_right(max(width, 54), 8)
            above, below = prompt.inset(0, 5).cut_top(18, 2)
            painter.text(above, "Press" if hint else "Click", "label", "coach", "centre")
            if hint:
                painter.plate(below.centred(width, 30), "paper")
                painter.text(below, hint, "typed_strong", align="centre")
            else:
                lamp(painter, below.centre, 10)
        ink = "cream" if advice.commands or advice.urgent else "paper_dark"
        fits = painter.paragraph_height(advice.text, words.w, "lead") <= words.h
        painter.paragraph(words, advice.text, "lead" if fits else "body", ink, middle=True)

    def draw_reasons(self, painter: Painter, above: Box, desk: Desk) -> None:
        """On request, in the corner where it hides neither the controls nor the track ahead."""
        if not self.explaining:
            return
        advice, book = desk.advice, self.frame.briefing.book
        parts = [(advice.text, "strong", "ink"), (advice.why, "body", "ink")]
        if rule := next((rule for rule in book.rules if rule.number == advice.rule), None):
            title = f"{rule_name(rule.number)}.  {rule.title}"
            parts += [(title, "strong", "ink_red"), (rule.text, "italic", "ink")]
        parts = [part for part in parts if part[0]]
        width = _WHY_WIDTH - 40
        heights = [painter.paragraph_height(text, width, style) for text, style, _ in parts]
        height = min(sum(heights) + 6 * len(parts) + 26, above.h - 20)
        card = Box(above.x + 12, above.y + 12, _WHY_WIDTH, height)

        def paint(painter: Painter, box: Box) -> None:
            painter.fill(box.inset(-5), "leather")
            painter.paper(box, depth=0)
            painter.block(box)
            room = box.inset(20, 14)
            for (text, style, ink), height in zip(parts, heights, strict=True):
                painter.paragraph(room, text, style, ink)
                room = room.cut_top(height, 6)[1]

        painter.shadow(card.inset(-5), 8)
        painter.panel("why", card, paint, parts)
        painter.hotkey(BACK, partial(setattr, self, "explaining", False))


@lru_cache(maxsize=1)
def _places(box: Box) -> tuple[Box | None, Box, Box]:
    """The nameplate if there is room for one, the words, and the button."""
    if box.w <= _NAMED_WIDTH:
        why, words = box.inset(12, 5).cut_right(56, 10)
        return None, words, why.inset(0, 7)
    why, rest = box.inset(12, 5).cut_right(92, 10)
    name, words = rest.cut_left(92, 14)
    return name.inset(0, 17), words, why.inset(0, 14)


def _hint(painter: Painter, cue: Cue | None) -> str | None:
    """The key to press: empty if it takes a click, and None if there is nothing to do."""
    if cue is None:
        return None
    cap, focused = painter.cap(cue.action), painter.inputs.focused
    if not (focused and focused.on_text) or cap == "Enter":
        return cap
    # Any other key would only be typed into the field.
    return "Enter" if focused.id == cue.control.id else ""


def _paint_lesson(painter: Painter, box: Box, page: LessonPage) -> None:
    painter.paper(box, depth=3)
    steps, words = box.inset(10, 3).cut_left(66, 10)
    label, count = steps.inset(0, 10).rows((0.4, 0.6))
    painter.text(label, "Lesson", "label", "ink_red", "centre")
    painter.text(count, f"{page.step} of {page.steps}", "strong", "ink", "centre")
    painter.line((steps.right + 4, box.y), (steps.right + 4, box.bottom), "margin")
    painter.paragraph(words.moved(2, 0), " ".join(page.say.split()), middle=True)
