"""Lists and text that are longer than their box."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

import pygame

from orderboard_client.widgets.box import Box, Point
from orderboard_client.widgets.control import Control, Gives
from orderboard_client.widgets.painter import Painter
from orderboard_client.widgets.theme import Ink

BAR_WIDTH = 12
_WHEEL_STEP = 54


class Passage(NamedTuple):
    text: str
    style: str = "body"
    ink: Ink = "ink"
    gap: float = 6
    """Under it."""


class Scroll:
    """Keep one for each scrolling box. With `follow`, it stays at the end as more is added."""

    def __init__(self, name: str, follow: bool = False) -> None:
        self.name = name
        self.offset = 0.0
        self._follow = follow
        self._most = 0.0
        self._height = 0.0
        self._shown: int | None = None

    def move(self, distance: float) -> None:
        self.offset = min(max(self.offset + distance, 0), self._most)

    def reveal(self, top: float, bottom: float) -> None:
        """Bring a stretch of the content into view."""
        self.offset = max(min(self.offset, top), min(bottom - self._height, top))

    def _on_key(self, event: pygame.Event) -> bool:
        distance = {
            pygame.K_UP: -_WHEEL_STEP / 2,
            pygame.K_DOWN: _WHEEL_STEP / 2,
            pygame.K_PAGEUP: -self._height * 0.9,
            pygame.K_PAGEDOWN: self._height * 0.9,
            pygame.K_HOME: -self._most,
            pygame.K_END: self._most,
        }.get(event.key)
        self.move(distance or 0)
        return distance is not None

    @contextmanager
    def area(
        self,
        painter: Painter,
        box: Box,
        height: float,
        on_key: Callable[[pygame.Event], bool] | None = None,
    ) -> Iterator[Box]:
        """Clip to `box`, and give the box of the whole content, moved up by the offset."""
        at_end = self.offset >= self._most - 1
        self._most, self._height = max(height - box.h, 0), box.h
        self.move(self._most if self._follow and at_end else 0)
        painter.add(
            Control(
                box=box,
                name=self.name,
                on_wheel=lambda turns, _: self.move(-turns * _WHEEL_STEP),
                on_key=on_key or self._on_key,
                tab_stop=bool(self._most or on_key),
            )
        )
        if self._most:
            bar, box = box.cut_right(BAR_WIDTH)
            self._paint_bar(painter, bar, height)
        with painter.clipped(box):
            yield Box(box.x, box.y - self.offset, box.w, height)

    def _paint_bar(self, painter: Painter, bar: Box, height: float) -> None:
        # In steps, or each line added to a log would need a new thumb.
        length = min(max(bar.h * bar.h / height // 7 * 7, 28), bar.h / 1.1)
        travel = max(bar.h - length, 1)
        painter.fill(bar.moved(2, 0).inset(4.5, 0), "brass_dark", 1.5, 0.35)
        thumb = Box(bar.x + 4, bar.y + travel * self.offset / self._most, 8, length)
        painter.plate(thumb, radius=4)

        def drag(point: Point) -> None:
            self.move((point[1] - bar.y - length / 2) / travel * self._most - self.offset)

        painter.add(Control(box=bar, name=f"{self.name} bar", on_point=drag))

    def text(self, painter: Painter, box: Box, passages: Sequence[Passage]) -> None:
        width = box.w - BAR_WIDTH
        heights = [painter.paragraph_height(p.text, width, p.style) for p in passages]
        total = sum(heights) + sum(passage.gap for passage in passages[:-1])
        with self.area(painter, box, total) as content:
            y = content.y
            for passage, height in zip(passages, heights, strict=True):
                if y + height > box.y and y < box.bottom:
                    place = Box(box.x, y, width, height)
                    painter.paragraph(place, passage.text, passage.style, passage.ink)
                y += height + passage.gap

    def rows(
        self,
        painter: Painter,
        box: Box,
        count: int,
        row_height: float,
        paint_row: Callable[[Painter, Box, int], object],
        *,
        chosen: int | None = None,
        on_choose: Callable[[int], object] | None = None,
        leads_to: Sequence[Gives] = (),
    ) -> None:
        """Only the rows in view are painted. They may hold controls of their own."""

        def choose_by_key(event: pygame.Event) -> bool:
            step = {pygame.K_UP: -1, pygame.K_DOWN: 1}.get(event.key)
            if step is None or not on_choose or not count:
                return self._on_key(event)
            on_choose(0 if chosen is None else min(max(chosen + step, 0), count - 1))
            painter.inputs.repaint()
            return True

        if chosen is not None and chosen != self._shown:
            self._height = box.h
            self.reveal(chosen * row_height, (chosen + 1) * row_height)
        self._shown = chosen
        with self.area(painter, box, count * row_height, on_choose and choose_by_key) as content:
            last = min(int((self.offset + box.h) / row_height) + 1, count)
            for index in range(int(self.offset / row_height), last):
                row = Box(content.x, content.y + index * row_height, content.w, row_height)
                if index == chosen:
                    painter.fill(row, "brass", 4, 0.38)
                    painter.fill(row.cut_left(3)[0], "brass_dark")
                if on_choose:
                    painter.add(
                        Control(
                            box=row,
                            name=f"{self.name} {index}",
                            on_press=partial(on_choose, index),
                            tab_stop=False,
                            leads_to=leads_to[index] if leads_to and index != chosen else None,
                        )
                    )
                paint_row(painter, row, index)
