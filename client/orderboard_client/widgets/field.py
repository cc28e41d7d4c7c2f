"""A place to type plain text."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

import pygame

from orderboard.protocol.commands import Command
from orderboard_client.widgets.box import Box, Point
from orderboard_client.widgets.buttons import keycap, keycap_width
from orderboard_client.widgets.control import Control
from orderboard_client.widgets.keys import Action
from orderboard_client.widgets.lettering import printable
from orderboard_client.widgets.painter import Painter
from orderboard_client.widgets.theme import mix

_COMMAND_KEYS = pygame.KMOD_CTRL | pygame.KMOD_GUI


class TextField:
    """Wraps if its box has room for two lines, and otherwise slides along.

    `complete` is given the text and answers with whole texts that might replace it. Up and Down
    choose among them and Tab takes one. Ctrl+U clears the field and Ctrl+V pastes.
    """

    def __init__(
        self,
        name: str,
        text: str = "",
        *,
        hint: str = "",
        most: int = 200,
        secret: bool = False,
        on_enter: Callable[[str], object] | None = None,
        on_change: Callable[[str], object] | None = None,
        complete: Callable[[str], Sequence[str]] | None = None,
    ) -> None:
        self.name, self.hint, self.most, self.secret = name, hint, most, secret
        self.on_enter, self.on_change, self.complete = on_enter, on_change, complete
        self.text = text
        self.caret = len(text)
        self.completions: Sequence[str] = complete(text) if complete else ()
        self.completion = 0
        self._wants_focus = False

    def focus(self) -> None:
        """Take the keyboard when next painted."""
        self._wants_focus = True

    def set(self, text: str, caret: int | None = None) -> None:
        self.text = printable(text)[: self.most]
        self.caret = len(self.text) if caret is None else min(caret, len(self.text))
        self.completions = self.complete(self.text) if self.complete else ()
        self.completion = 0
        if self.on_change:
            self.on_change(self.text)

    def _insert(self, typed: str) -> None:
        typed = typed[: self.most - len(self.text)]
        self.set(self.text[: self.caret] + typed + self.text[self.caret :], self.caret + len(typed))

    def _on_key(self, event: pygame.Event) -> bool:
        if event.key in (pygame.K_RETURN, pygame.K_KP_ENTER) and self.on_enter:
            self.on_enter(self.text)
        elif self.completions and event.key in (pygame.K_UP, pygame.K_DOWN):
            step = 1 if event.key == pygame.K_DOWN else -1
            self.completion = (self.completion + step) % len(self.completions)
        elif self.completions and event.key == pygame.K_TAB and not event.mod & pygame.KMOD_SHIFT:
            self.set(self.completions[self.completion])
        else:
            return self._edit(event.key, bool(event.mod & _COMMAND_KEYS))
        return True

    def _edit(self, key: int, by_word: bool) -> bool:
        text, caret = self.text, self.caret
        back = text[:caret].rstrip().rfind(" ") + 1 if by_word else max(caret - 1, 0)
        on = (text + " ").find(" ", min(caret + 1, len(text))) if by_word else caret + 1
        moves = {pygame.K_LEFT: back, pygame.K_RIGHT: on, pygame.K_HOME: 0, pygame.K_END: len(text)}
        if key in moves:
            self.caret = min(moves[key], len(text))
        elif key == pygame.K_BACKSPACE:
            self.set(text[:back] + text[caret:], back)
        elif key == pygame.K_DELETE:
            self.set(text[:caret] + text[on:], caret)
        elif by_word and key == pygame.K_u:
            self.set("")
        elif by_word and key == pygame.K_v:
            with suppress(pygame.error):  # Some displays have no clipboard.
                self._insert(pygame.scrap.get_text())
        else:
            return False
        return True

    def _spans(self, columns: int, rows: int) -> list[tuple[int, int]]:
        """Where each line in view starts and ends. The face is of fixed width."""
        if rows == 1:
            start = max(self.caret - columns, 0)
            return [(start, min(start + columns, len(self.text)))]
        spans, start = [], 0
        while len(self.text) - start > columns:
            end = self.text.rfind(" ", start, start + columns) + 1 or start + columns
            spans.append((start, end))
            start = end
        spans.append((start, len(self.text)))
        caret_row = max(row for row, span in enumerate(spans) if span[0] <= self.caret)
        first = max(caret_row - rows + 1, 0)
        return spans[first : first + rows]

    def paint(
        self,
        painter: Painter,
        box: Box,
        *,
        action: Action | None = None,
        why_not: str = "",
        wants: Callable[[Command], str | None] | None = None,
    ) -> None:
        painter.fill(box, "paper_dark" if why_not else mix("paper", "white", 0.55), 3)
        painter.frame(box, "brass_dark", 1, 3, 0.8)
        room = box.inset(8, 4)
        if cap := painter.cap(action):
            cap_box, room = room.cut_right(keycap_width(painter, cap), 4)
            keycap(painter, (cap_box.cx, box.y + min(box.h / 2, 16)), cap)
        letter = painter.text_width("m" * 50, "typed") / 50
        rows = max(int(room.h / painter.line_height("typed")), 1)
        pitch = room.h if rows == 1 else painter.line_height("typed")
        spans = self._spans(max(int(room.w / letter) - 1, 1), rows)

        def place_caret(point: Point) -> None:
            start, end = spans[min(max(int((point[1] - room.y) / pitch), 0), len(spans) - 1)]
            column = max(round((point[0] - room.x) / letter), 0)
            self.caret = min(start + column, end, len(self.text))

        control = painter.add(
            Control(
                box=box,
                name=self.name,
                action=action,
                on_point=place_caret,
                on_key=None if why_not else self._on_key,
                on_text=self._insert,
                why_not=why_not,
                wants=wants,
            )
        )
        if self._wants_focus and not why_not:
            painter.inputs.focus, self._wants_focus = control.id, False
        if not self.text:
            painter.text(room.cut_top(pitch)[0].inset(3, 0), self.hint, "italic", "ink_faint")
        shown = "•" * len(self.text) if self.secret else self.text
        for row, (start, end) in enumerate(spans):
            line = Box(room.x, room.y + row * pitch, room.w, pitch)
            painter.text(line, shown[start:end], "typed")
            has_caret = start <= self.caret < end or (self.caret == end and row == len(spans) - 1)
            if has_caret and painter.inputs.focus == control.id:
                x = room.x + painter.text_width(shown[start : self.caret], "typed") - 1
                painter.fill(Box(x, line.cy - 9, 2, 18), "ink_blue")

    def paint_completions(self, painter: Painter, box: Box, row_height: float = 24) -> None:
        """As many as fit, from the word being typed on. Paint them in the field's own panel."""
        room = max(int(box.h / row_height), 1)
        first = max(self.completion - room + 1, 0)
        settled = self.text[: self.text.rfind(" ") + 1].lower()
        for index, whole in list(enumerate(self.completions))[first : first + room]:
            row, box = box.cut_top(row_height)
            if index == self.completion:
                painter.fill(row, "brass", 3, 0.35)
                keycap(painter, (row.right - 22, row.cy), "Tab")
            rest = whole[len(settled) :] if whole.lower().startswith(settled) else whole
            painter.text(row.cut_right(42)[1].inset(6, 0), rest, "typed", "ink_blue")
            take = partial(self._take, whole)
            painter.add(Control(box=row, name=whole, on_press=take, tab_stop=False))

    def _take(self, whole: str) -> None:
        self.set(whole)
        self.focus()
