"""The pad's pages on which an order is written: the forms, a blank to fill, and the pen."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import pygame

from orderboard.orders import OrderError, word_order
from orderboard_client.desks.dispatcher import keys
from orderboard_client.desks.dispatcher.choices import Choice
from orderboard_client.desks.dispatcher.marking import paint_marked
from orderboard_client.desks.dispatcher.pad import Pad, Page, Question
from orderboard_client.widgets import Box, Control, Painter, Scroll, TextField, button, keycap, mix
from orderboard_client.widgets.scrolling import BAR_WIDTH

_ROW = 33
_MOST_CANDIDATES = 6
_FIRST_STEPS = (
    "Regular trains run on the card alone. An extra needs an order to run,"
    " and a meet with each extra that is coming the other way."
)
_CLICKS = {
    "train": "You can click a train on the chart or in the list.",
    "engine": "You can click a train on the chart or in the list.",
    "addressee": "You can click a train on the chart or in the list.",
    "station": "You can click the place on the chart.",
    "office": "You can click the place on the chart.",
    "time": "You can click a time on the stringline.",
}


class Writing:
    def __init__(self, pad: Pad) -> None:
        self._pad = pad
        self._choices = Scroll("Choices")
        self._sentence = Scroll("Sentence", follow=True)
        self._shown: object = None

    def paint(self, painter: Painter, box: Box) -> None:
        pad = self._pad
        if pad.page is Page.QUESTION and pad.question:
            self._paint_question(painter, box, pad.question)
        elif pad.page is Page.TYPING:
            self._paint_typing(painter, box)
        else:
            self._paint_forms(painter, box)

    def _paint_forms(self, painter: Painter, box: Box) -> None:
        pad = self._pad
        field, box = box.cut_top(34, 8)
        pad.pen.paint(painter, field, action=keys.TYPE)
        line, box = box.cut_top(26, 5)
        cell, words = line.cut_right(128, 8)
        painter.text(words, "or click one of the book's forms:", "italic", "ink_faint")
        button(painter, cell, "Find one", pad.ask_form, action=keys.FORM)
        advice, box = box.cut_bottom(66, 4)
        self._paint_choices(painter, box, pad.form_choices(), pad.begin_form, None)
        painter.paragraph(advice.inset(6, 0), _FIRST_STEPS, "italic", "ink_faint", "centre", True)

    def _paint_question(self, painter: Painter, box: Box, question: Question) -> None:
        pad = self._pad
        if question.sentence:
            width = box.w - BAR_WIDTH - 20
            height = painter.paragraph_height(question.sentence, width, "typed")
            slip, box = box.cut_top(min(max(height, 42), 104) + 16, 8)
            painter.tissue(slip)
            with self._sentence.area(painter, slip.inset(10, 8), height) as content:
                place = content._replace(w=width)
                paint_marked(painter, place, question.sentence, [question.span], "ink_blue")
        line, box = box.cut_top(28, 5)
        back, prompt = line.cut_right(104, 8)
        painter.text(prompt, question.prompt, "heading")
        button(painter, back, "Back", question.on_back, action=keys.BACK)
        field, box = box.cut_top(32, 6)
        pad.blank.paint(painter, field, action=keys.TYPE)
        control = _control_of(painter, pad.blank)
        control.on_key = partial(self._back_or_edit, question, control.on_key)
        foot, box = box.cut_bottom(20, 3)
        hint = _CLICKS.get(question.takes, "")
        is_typing = painter.inputs.focus == control.id
        how = "Enter takes the one marked." if is_typing else "Click one."
        painter.text(foot, f"{how} {hint}", "small_italic", "ink_faint")
        found = pad.matching(pad.blank.text)
        self._paint_choices(painter, box, found, question.on_answer, pad.blank.completion)
        if not found:
            is_listed = question.takes in ("form", "addressee", "office")
            words = "None is called that." if is_listed else "Type it, and press Enter."
            painter.text(box.cut_top(_ROW)[0], words, "italic", "ink_faint")

    def _back_or_edit(
        self, question: Question, edit: Callable[[pygame.Event], bool] | None, event: pygame.Event
    ) -> bool:
        """Backspace in an empty blank goes back to the one before."""
        if event.key == pygame.K_BACKSPACE and not self._pad.blank.text:
            question.on_back()
            return True
        return bool(edit and edit(event))

    def _paint_choices(
        self,
        painter: Painter,
        box: Box,
        choices: Sequence[Choice],
        on_choose: Callable[[str], object],
        marked: int | None,
    ) -> None:
        """In two columns, reading down."""
        rows = math.ceil(len(choices) / 2)
        if self._shown != (choices, marked):
            self._shown = choices, marked
            top = (marked or 0) % max(rows, 1) * _ROW
            self._choices.offset = max(top + _ROW - box.h, 0)
        with self._choices.area(painter, box, rows * _ROW) as content:
            columns = content.columns(2, 5)
            for index, choice in enumerate(choices):
                column = columns[index // rows]
                cell = Box(column.x, column.y + index % rows * _ROW, column.w, _ROW - 3)
                if cell.bottom > box.y and cell.y < box.bottom:
                    _paint_choice(painter, cell, choice, index == marked)
                    press = partial(on_choose, choice.value)
                    painter.add(
                        Control(box=cell, name=choice.label, on_press=press, tab_stop=False)
                    )

    def _paint_typing(self, painter: Painter, box: Box) -> None:
        pad, reading = self._pad, self._pad.reading
        field, box = box.cut_top(116, 8)
        pad.pen.paint(painter, field, action=keys.TYPE)
        buttons, box = box.cut_bottom(36, 8)
        tear, go_on = buttons.columns((1, 1.5), 6)
        key = None if _has_keyboard(painter, pad.pen) else keys.TEAR_UP
        button(painter, tear, "Tear up", pad.tear_up, action=key, tip="Esc puts the pen down.")
        why_not = str(reading) if isinstance(reading, OrderError) else ""
        button(painter, go_on, "Address it", pad.review, look="brass", why_not=why_not)
        keycap(painter, (go_on.right - 30, go_on.cy), "Enter", bool(why_not))
        if not isinstance(reading, OrderError):
            box = self._paint_wording(
                painter, box, word_order(reading, pad.road.railroad, pad.road.book)
            )
        elif (
            pad.insisted or reading.span[1] < len(pad.pen.text.rstrip()) or not pad.pen.completions
        ):
            box = self._paint_error(painter, box, reading)
            if reading.candidates and reading.span[1] >= len(pad.pen.text.rstrip()):
                return
        if pad.pen.completions and box.h >= 46:
            title, box = box.cut_top(20, 2)
            painter.text(title, "What could come next", "label", "ink_faint")
            pad.pen.paint_completions(painter, box)

    def _paint_wording(self, painter: Painter, box: Box, wording: str) -> Box:
        title, box = box.cut_top(20, 2)
        painter.text(title, "In the book's words", "label", "ink_faint")
        height = min(painter.paragraph_height(wording, box.w - 20, "typed") + 16, box.h)
        slip, box = box.cut_top(height, 8)
        painter.tissue(slip)
        painter.paragraph(slip.inset(10, 7), wording, "typed")
        return box

    def _paint_error(self, painter: Painter, box: Box, error: OrderError) -> Box:
        pad, (start, end) = self._pad, error.span
        text = pad.pen.text
        # The word at fault, with as much before and after it as will go on two lines.
        first = text.rfind(" ", 0, max(start - 30, 0)) + 1
        excerpt = text[first : min(end, start + 30) + 12].ljust(start - first)
        if start >= len(text.rstrip()):
            excerpt, start = f"{excerpt.rstrip()} ___", first + len(excerpt.rstrip()) + 1
            end = start + 3
        spans = [(start - first, end - first)]
        box = box.cut_top(paint_marked(painter, box, excerpt, spans), 4)[1]
        box = box.cut_top(painter.paragraph(box.cut_top(88)[0], str(error), "body", "ink_red"), 6)[
            1
        ]
        candidates = error.candidates[:_MOST_CANDIDATES]
        across = 1 if any(len(word) > 22 for word in candidates) else 2
        rows = math.ceil(len(candidates) / across)
        if not rows:
            return box
        grid, box = box.cut_top(min(rows * _ROW, box.h), 6)
        for cell, word in zip(grid.grid(across, rows, 3), candidates, strict=False):
            button(painter, cell, word, partial(pad.correct, error.span, word))
        return box


def _control_of(painter: Painter, field: TextField) -> Control:
    return next(control for control in reversed(painter.controls) if control.name == field.name)


def _has_keyboard(painter: Painter, field: TextField) -> bool:
    return painter.inputs.focus == _control_of(painter, field).id


def _paint_choice(painter: Painter, cell: Box, choice: Choice, is_marked: bool) -> None:
    painter.plate(cell, "brass" if is_marked else mix("paper", "white", 0.25), 4)
    room = cell.inset(7, 0)
    if choice.badge:
        # With its word, or a form's letter would pass for the key to press.
        words = f"Form {choice.badge}"
        wide = painter.text_width(words, "small_italic") / painter.text_size
        badge, room = room.cut_right(wide, 4)
        painter.text(badge, words, "small_italic", "ink_red", "right")
    width = painter.text(room, choice.label, "control")
    note = room.cut_left(width, 6)[1]
    if note.w > 30:
        painter.text(
            note, choice.note, "small_italic", "ink" if is_marked else "ink_faint", "right"
        )
