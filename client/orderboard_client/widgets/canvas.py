"""Drawing in units: shapes, materials and text."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import Literal

import pygame

from orderboard_client.widgets import lettering, materials
from orderboard_client.widgets.box import Box, Point, corners_of_bar
from orderboard_client.widgets.lettering import Type
from orderboard_client.widgets.theme import Ink, mix, rgb

Align = Literal["left", "centre", "right"]

_SHARE = {"left": 0.0, "centre": 0.5, "right": 1.0}


def pixels_of(box: Box, scale: float, origin_px: tuple[int, int]) -> pygame.Rect:
    x, y, w, h = box
    left, top = round(x * scale), round(y * scale)
    width, height = round((x + w) * scale) - left, round((y + h) * scale) - top
    return pygame.Rect(left - origin_px[0], top - origin_px[1], width, height)


def _rim(size: tuple[int, int], rim_px: int) -> list[pygame.Rect]:
    """The four sides of a rectangle; all of it if they would meet."""
    width, height = size
    if min(size) <= 2 * rim_px:
        return [pygame.Rect(0, 0, width, height)]
    return [
        pygame.Rect(0, 0, width, rim_px),
        pygame.Rect(0, height - rim_px, width, rim_px),
        pygame.Rect(0, rim_px, rim_px, height - 2 * rim_px),
        pygame.Rect(width - rim_px, rim_px, rim_px, height - 2 * rim_px),
    ]


class Canvas:
    """A surface that covers some part of the window, addressed in the window's units."""

    def __init__(
        self,
        surface: pygame.Surface,
        scale: float,
        text_size: float = 1.0,
        origin_px: tuple[int, int] = (0, 0),
    ) -> None:
        self.surface = surface
        self.scale = scale
        """Pixels to a unit."""
        self.text_size = text_size
        self.origin_px = origin_px

    def px(self, box: Box) -> pygame.Rect:
        """Where a box lies on `surface`."""
        return pixels_of(box, self.scale, self.origin_px)

    def at(self, point: Point) -> Point:
        return point[0] * self.scale - self.origin_px[0], point[1] * self.scale - self.origin_px[1]

    def thickness(self, width: float) -> int:
        return max(int(width * self.scale + 0.4), 1)

    @property
    def visible(self) -> Box:
        """The part of the window that drawing reaches just now."""
        (x, y, width, height), scale = self.surface.get_clip().move(self.origin_px), self.scale
        return Box(x / scale, y / scale, width / scale, height / scale)

    @contextmanager
    def clipped(self, box: Box) -> Iterator[None]:
        before = self.surface.get_clip()
        self.surface.set_clip(self.px(box).clip(before))
        try:
            yield
        finally:
            self.surface.set_clip(before)

    def mark(self, rect: pygame.Rect) -> None:
        """Called with the pixels that each stroke has touched."""

    def blit(
        self, image: pygame.Surface, corner_px: tuple[int, int], part: pygame.Rect | None = None
    ) -> None:
        self.mark(self.surface.blit(image, corner_px, part))

    def blit_rim(self, image: pygame.Surface, rect: pygame.Rect, rim_px: int) -> None:
        """Only the edges of a picture whose middle is clear, or is to be hidden."""
        for side in _rim(rect.size, rim_px):
            self.blit(image, (rect.x + side.x, rect.y + side.y), side)

    def _flood(self, rect: pygame.Rect, ink: Ink) -> None:
        self.mark(self.surface.fill(rgb(ink), rect.clip(self.surface.get_clip())))

    # Shapes

    def fill(self, box: Box, ink: Ink, radius: float = 0, alpha: float = 1.0) -> None:
        rect = self.px(box)
        if rect.w <= 0 or rect.h <= 0:
            return
        if radius or alpha < 1:
            shape = materials.rounded(rect.size, rgb(ink), radius * self.scale, alpha)
            self.blit(shape, rect.topleft)
        else:
            self._flood(rect, ink)

    def frame(
        self, box: Box, ink: Ink, width: float = 1, radius: float = 0, alpha: float = 1.0
    ) -> None:
        rect, line_px = self.px(box), self.thickness(width)
        if rect.w <= 0 or rect.h <= 0:
            return
        if radius or alpha < 1:
            shape = materials.rounded(rect.size, rgb(ink), radius * self.scale, alpha, line_px)
            self.blit_rim(shape, rect, math.ceil(radius * self.scale) + line_px + 1)
        else:
            for side in _rim(rect.size, line_px):
                self._flood(side.move(rect.topleft), ink)

    def line(self, start: Point, end: Point, ink: Ink, width: float = 1, dash: float = 0) -> None:
        length = math.dist(start, end)
        if dash and length > dash:
            across, down = (end[0] - start[0]) / length, (end[1] - start[1]) / length
            for index in range(math.ceil(length / (dash * 1.7))):
                near = index * dash * 1.7
                far = min(near + dash, length)
                first, last = ((start[0] + across * d, start[1] + down * d) for d in (near, far))
                self._stroke(first, last, ink, width)
        elif length:
            self._stroke(start, end, ink, width)

    def _stroke(self, start: Point, end: Point, ink: Ink, width: float) -> None:
        (x1, y1), (x2, y2), line_px = self.at(start), self.at(end), self.thickness(width)
        if x1 == x2 or y1 == y2:
            rect = pygame.Rect(round(min(x1, x2)), round(min(y1, y2)), line_px, line_px)
            if y1 == y2:
                rect.w, rect.y = round(max(x1, x2)) - rect.x, rect.y - line_px // 2
            else:
                rect.h, rect.x = round(max(y1, y2)) - rect.y, rect.x - line_px // 2
            self._flood(rect, ink)
        elif line_px == 1:
            self.mark(pygame.draw.aaline(self.surface, rgb(ink), (x1, y1), (x2, y2)))
        else:
            self._shape(corners_of_bar((x1, y1), (x2, y2), line_px - 1), ink)

    def lines(self, points: Sequence[Point], ink: Ink, width: float = 1, dash: float = 0) -> None:
        for start, end in pairwise(points):
            self.line(start, end, ink, width, dash)

    def _shape(self, points_px: Sequence[Point], ink: Ink) -> None:
        self.mark(pygame.draw.aalines(self.surface, rgb(ink), True, points_px))
        whole_px = [(round(x), round(y)) for x, y in points_px]
        self.mark(pygame.draw.polygon(self.surface, rgb(ink), whole_px))

    def polygon(self, points: Sequence[Point], ink: Ink) -> None:
        self._shape([self.at(point) for point in points], ink)

    def circle(self, centre: Point, radius: float, ink: Ink, width: float = 0) -> None:
        """A disc, or a ring if it has a width."""
        side_px = max(round(radius * 2 * self.scale), 1)
        line_px = self.thickness(width) if width else 0
        disc = materials.rounded((side_px, side_px), rgb(ink), side_px / 2, 1.0, line_px)
        x_px, y_px = self.at(centre)
        self.blit(disc, (round(x_px - side_px / 2), round(y_px - side_px / 2)))

    # Materials

    def shadow(self, box: Box, depth: float = 6, alpha: float = 0.55) -> None:
        """Cast by something opaque that is about to be drawn in `box`."""
        rect = self.px(box.inset(-depth).moved(0, depth * 0.35))
        blur_px = self.thickness(depth * 1.6)
        if rect.w <= 0 or rect.h <= 0:
            return
        self.blit_rim(materials.shadow(rect.size, blur_px, alpha), rect, 2 * blur_px)

    def walnut(self, box: Box, dark: bool = False) -> None:
        rect = self.px(box)
        if rect.w > 1 and rect.h > 1:
            self.blit(materials.walnut(rect.size, dark), rect.topleft)

    def paper(self, box: Box, ink: Ink = "paper", ruled: float = 0, depth: float = 5) -> None:
        """A sheet of `paper`, `tissue`, `manila`, `leather` or `slate`, ruled so far apart."""
        rect = self.px(box)
        if rect.w <= 0 or rect.h <= 0:
            return
        if depth:
            self.shadow(box, depth)
        self.blit(materials.stock(rect.size, ink, self.thickness(12)), rect.topleft)
        for index in range(1, math.ceil(box.h / ruled) if ruled else 0):
            y = box.y + index * ruled
            self.line((box.x, y), (box.right, y), mix("ruling", ink, 0.35))

    def tissue(self, box: Box) -> None:
        self.paper(box, "tissue", depth=3)

    def plate(self, box: Box, metal: Ink = "brass", radius: float = 5, sunk: bool = False) -> None:
        """Of `brass`, `iron`, `paper` (ivory) or any other colour."""
        rect = self.px(box)
        if rect.w > 0 and rect.h > 0:
            self.blit(materials.plate(rect.size, metal, radius * self.scale, sunk), rect.topleft)

    def screw(self, centre: Point, radius: float = 3) -> None:
        x, y = centre
        self.circle(centre, radius + 0.7, "brass_dark")
        self.circle(centre, radius, "brass_light")
        slot = radius * 0.6
        self.line((x - slot, y + slot), (x + slot, y - slot), "brass_dark")

    def nameplate(self, box: Box, text: str, style: str = "label", tail: str = "") -> None:
        """Engraved brass, with a screw at each end."""
        self.plate(box, radius=3)
        self.screw((box.x + 9, box.cy), 2.5)
        self.screw((box.right - 9, box.cy), 2.5)
        self.text(box.inset(16, 0), text, style, "walnut_dark", "centre", tail)

    def double_rule(self, left: float, right: float, y: float, ink: Ink = "ink") -> None:
        self.line((left, y), (right, y), ink, 2)
        self.line((left, y + 3.5), (right, y + 3.5), ink)

    # Text

    def type_of(self, style: str) -> Type:
        return lettering.type_for(style, self.scale * self.text_size)

    def text_width(self, text: str, style: str = "body") -> float:
        return (lettering.width_px(text, self.type_of(style)) + 1) / self.scale

    def line_height(self, style: str = "body") -> float:
        return self.type_of(style).line_px / self.scale

    def wrapped(self, text: str, width: float, style: str = "body") -> tuple[str, ...]:
        return lettering.wrap(text, self.type_of(style), int(width * self.scale))

    def paragraph_height(self, text: str, width: float, style: str = "body") -> float:
        return len(self.wrapped(text, width, style)) * self.line_height(style)

    def _set_line(self, rect: pygame.Rect, text: str, type_: Type, ink: Ink, align: Align) -> int:
        image = lettering.render(text, type_, rgb(ink))
        left_px = rect.x + round((rect.w - image.width) * _SHARE[align])
        self.blit(image, (left_px, rect.y + lettering.top_px(type_, rect.h)))
        return image.width

    def text(
        self,
        box: Box,
        text: str,
        style: str = "body",
        ink: Ink = "ink",
        align: Align = "left",
        tail: str = "",
    ) -> float:
        """One line, centred in the height of its box and never wider. Returns its width.

        `tail` follows the text and is not cut with it, like the time after a station's name.
        """
        rect, whole = self.px(box), text + tail
        if not whole or rect.w <= 0:
            return 0
        line = lettering.fit(text, tail, style, self.scale, self.text_size, rect.size)
        if line.shown != whole:
            self.cut_short(box, whole)
        return self._set_line(rect, line.shown, line.type_, ink, align) / self.scale

    def paragraph(
        self,
        box: Box,
        text: str,
        style: str = "body",
        ink: Ink = "ink",
        align: Align = "left",
        middle: bool = False,
    ) -> float:
        """Wrapped text, from the top of its box or about its middle. Returns its height."""
        rect = self.px(box)
        if not text or rect.w <= 0:
            return 0
        room_px = int(box.w * self.scale)  # As in `wrapped`, wherever the box lies.
        for type_ in lettering.types_for(style, self.scale, self.text_size):
            lines, most = (
                lettering.wrap(text, type_, room_px),
                max((rect.h + 2) // type_.line_px, 1),
            )
            if len(lines) <= most:
                break
        if len(lines) > most:
            last = lettering.shorten(" ".join(lines[most - 1 : most + 1]) + "…", type_, rect.w)
            lines = (*lines[: most - 1], last)
            self.cut_short(box, text)
        height_px = len(lines) * type_.line_px
        top_px = rect.y + ((rect.h - height_px) // 2 if middle else 0)
        for index, line in enumerate(lines):
            row = pygame.Rect(rect.x, top_px + index * type_.line_px, rect.w, type_.line_px)
            self._set_line(row, line, type_, ink, align)
        return height_px / self.scale

    def cut_short(self, box: Box, text: str) -> None:
        """Called when text did not fit. A painter offers the whole of it as a tooltip."""
