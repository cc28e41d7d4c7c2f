"""Rectangles in units, and the few cuts that every layout is made of."""

import math
from functools import lru_cache
from typing import NamedTuple

Point = tuple[float, float]


class Box(NamedTuple):
    x: float
    y: float
    w: float
    h: float

    @property
    def right(self) -> float:
        return self.x + self.w

    @property
    def bottom(self) -> float:
        return self.y + self.h

    @property
    def cx(self) -> float:
        return self.x + self.w / 2

    @property
    def cy(self) -> float:
        return self.y + self.h / 2

    @property
    def centre(self) -> Point:
        return self.cx, self.cy

    def holds(self, point: Point) -> bool:
        x, y, width, height = self
        return x <= point[0] < x + width and y <= point[1] < y + height

    def inset(self, across: float, down: float | None = None) -> "Box":
        down = across if down is None else down
        width, height = max(self.w - 2 * across, 0), max(self.h - 2 * down, 0)
        return Box(self.x + across, self.y + down, width, height)

    def moved(self, across: float, down: float) -> "Box":
        return Box(self.x + across, self.y + down, self.w, self.h)

    def centred(self, width: float, height: float) -> "Box":
        width, height = min(width, self.w), min(height, self.h)
        return Box(self.cx - width / 2, self.cy - height / 2, width, height)

    def within(self, other: "Box") -> "Box":
        """The part of this that lies in another; of no size if there is none."""
        x, y = max(self.x, other.x), max(self.y, other.y)
        right, bottom = min(self.right, other.right), min(self.bottom, other.bottom)
        return Box(x, y, max(right - x, 0), max(bottom - y, 0))

    def cut_top(self, height: float, gap: float = 0) -> tuple["Box", "Box"]:
        """The piece cut off, and what is left. The other cuts answer in the same order."""
        rest = Box(self.x, self.y + height + gap, self.w, max(self.h - height - gap, 0))
        return Box(self.x, self.y, self.w, height), rest

    def cut_bottom(self, height: float, gap: float = 0) -> tuple["Box", "Box"]:
        rest = Box(self.x, self.y, self.w, max(self.h - height - gap, 0))
        return Box(self.x, self.bottom - height, self.w, height), rest

    def cut_left(self, width: float, gap: float = 0) -> tuple["Box", "Box"]:
        rest = Box(self.x + width + gap, self.y, max(self.w - width - gap, 0), self.h)
        return Box(self.x, self.y, width, self.h), rest

    def cut_right(self, width: float, gap: float = 0) -> tuple["Box", "Box"]:
        rest = Box(self.x, self.y, max(self.w - width - gap, 0), self.h)
        return Box(self.right - width, self.y, width, self.h), rest

    def columns(self, shares: int | tuple[float, ...], gap: float = 0) -> list["Box"]:
        """So many equal columns, or one for each share of the width."""
        return [Box(x, self.y, w, self.h) for x, w in _divide(self.x, self.w, shares, gap)]

    def rows(self, shares: int | tuple[float, ...], gap: float = 0) -> list["Box"]:
        return [Box(self.x, y, self.w, h) for y, h in _divide(self.y, self.h, shares, gap)]

    def grid(self, columns: int, rows: int, gap: float = 0) -> list["Box"]:
        """Cells in reading order."""
        return [cell for row in self.rows(rows, gap) for cell in row.columns(columns, gap)]


@lru_cache(maxsize=512)
def _divide(
    start: float, length: float, shares: int | tuple[float, ...], gap: float
) -> list[tuple[float, float]]:
    weights = (1.0,) * shares if isinstance(shares, int) else shares
    room = max(length - gap * (len(weights) - 1), 0)
    spans = []
    for weight in weights:
        size = room * weight / sum(weights)
        spans.append((start, size))
        start += size + gap
    return spans


def corners_of_bar(one: Point, other: Point, thickness: float) -> list[Point]:
    (x1, y1), (x2, y2) = one, other
    share = thickness / 2 / (math.dist(one, other) or 1.0)
    dx, dy = (y1 - y2) * share, (x2 - x1) * share
    return [(x1 + dx, y1 + dy), (x2 + dx, y2 + dy), (x2 - dx, y2 - dy), (x1 - dx, y1 - dy)]
