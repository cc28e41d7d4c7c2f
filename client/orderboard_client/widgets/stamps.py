"""Small things that are drawn often and always alike: each is painted once, and then copied."""

from collections.abc import Callable
from functools import lru_cache
from typing import Concatenate, NamedTuple, ParamSpec

import pygame

from orderboard_client.widgets.box import Box
from orderboard_client.widgets.canvas import Canvas

Details = ParamSpec("Details")

_MARGIN = 2
"""How far beyond its box a stamp may paint."""


class _Die(Canvas):
    def __init__(self, surface: pygame.Surface, scale: float, text_size: float) -> None:
        super().__init__(surface, scale, text_size)
        self.cut: list[tuple[Box, str]] = []

    def cut_short(self, box: Box, text: str) -> None:
        self.cut.append((box, text))


class _Impression(NamedTuple):
    picture: pygame.Surface
    corner_px: tuple[int, int]
    """From that of its box."""
    cut: list[tuple[Box, str]]


def stamp(
    paint: Callable[Concatenate[Canvas, Box, Details], None],
) -> Callable[Concatenate[Canvas, Box, Details], None]:
    """For a function whose picture depends on its arguments alone, all of them hashable.

    It paints on a clear surface, on which slanted lines do not come out smooth.
    """
    any_paint: Callable[..., None] = paint

    def impress(
        size: tuple[float, float], scale: float, text_size: float, *args: object, **more: object
    ) -> _Impression:
        margin_px = round(_MARGIN * scale)
        size_px = [max(round(side * scale), 0) + 2 * margin_px for side in size]
        die = _Die(pygame.Surface(size_px, pygame.SRCALPHA), scale, text_size)
        die.origin_px = -margin_px, -margin_px
        any_paint(die, Box(0, 0, *size), *args, **more)
        return _Impression(die.surface, die.origin_px, die.cut)

    kept: Callable[..., _Impression] = lru_cache(maxsize=256)(impress)

    def stamped(canvas: Canvas, box: Box, /, *args: Details.args, **more: Details.kwargs) -> None:
        x, y, width, height = box
        picture, (across_px, down_px), cut = kept(
            (width, height), canvas.scale, canvas.text_size, *args, **more
        )
        left_px, top_px = canvas.at((x, y))
        canvas.blit(picture, (round(left_px) + across_px, round(top_px) + down_px))
        for part, text in cut:
            canvas.cut_short(part.moved(x, y), text)

    return stamped
