"""Painting in feet, with y upward from the ground, and the sprites that come of it.

A canvas is painted large and shrunk, which antialiases it and leaves its alpha premultiplied.
Every sprite is therefore blitted with `BLEND_PREMULTIPLIED`.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import pygame

from orderboard_client.scenery.palette import Paint, Rgb, shade
from orderboard_client.widgets.box import corners_of_bar
from orderboard_client.widgets.lettering import font, printable

Point = tuple[float, float]
Laid = tuple[pygame.Surface, tuple[int, int]]
"""A picture, and where its top left corner goes."""
_OVERSAMPLE = 3
_NEARLY_OPAQUE = 250
"""Shrinking leaves solid paint a little short of opaque."""
SIZE_STEP = 1.022
"""Sprites are kept at sizes this far apart, which is too little to see as a jump."""
_LOG_STEP = math.log(SIZE_STEP)
_STEPS_AHEAD = 100
"""Down to a ninth of the size, below which any sprite is quickly shrunk."""


class Sprite:
    """A picture with a known scale, whose `origin` is the point that stands on the ground."""

    def __init__(self, image: pygame.Surface, origin: Point, px_per_ft: float) -> None:
        self.image = image
        self.origin = origin
        self.px_per_ft = px_per_ft
        self._halves = [image]
        self._sizes: dict[int, tuple[pygame.Surface, float, float]] = {}

    def at(self, px_per_ft: float) -> tuple[pygame.Surface, float, float]:
        """The picture at another scale, and where its origin is."""
        step = round(math.log(px_per_ft / self.px_per_ft) / _LOG_STEP)
        found = self._sizes.get(step)
        if found is None:
            width, height = self.image.get_size()
            ratio = SIZE_STEP**step
            size = max(round(width * ratio), 1), max(round(height * ratio), 1)
            # From the middle, or rounding the size would shift a sprite that is far off the ground.
            x, y = self.origin[0] - width / 2, self.origin[1] - height / 2
            found = self.resized(size), size[0] / 2 + x * ratio, size[1] / 2 + y * ratio
            self._sizes[step] = found
        return found

    def size_ahead(self) -> Iterator[object]:
        """One at a time, the sizes that it goes through as it draws near."""
        return (self.at(self.px_per_ft / SIZE_STEP**step) for step in range(_STEPS_AHEAD))

    def behind(self, other: "Sprite") -> "Sprite":
        """A copy with a smaller sprite of the same scale laid over it, origin on origin."""
        image = self.image.copy()
        corner = round(self.origin[0] - other.origin[0]), round(self.origin[1] - other.origin[1])
        image.blit(other.image, corner, special_flags=pygame.BLEND_PREMULTIPLIED)
        return Sprite(image, self.origin, self.px_per_ft)

    def resized(self, size: tuple[int, int]) -> pygame.Surface:
        """Shrinks from the smallest copy that is large enough, which is far quicker."""
        width, height = self.image.get_size()
        level = int(math.log2(max(min(width / size[0], height / size[1]), 1)))
        while len(self._halves) <= level:
            self._halves.append(pygame.transform.smoothscale_by(self._halves[-1], 0.5))
        source = self._halves[level]
        return source if source.get_size() == size else pygame.transform.smoothscale(source, size)


def clear_for(paint: Rgb, size: Point) -> pygame.Surface:
    """A clear surface, on which the smoothed edges of `paint` do not fade into black."""
    layer = pygame.Surface(size, pygame.SRCALPHA)
    layer.fill((*paint, 0))
    return layer


def quick_layer(premultiplied: pygame.Surface) -> pygame.Surface:
    """A large, mostly clear picture, made fit for a plain blit that skips the clear parts."""
    alpha = pygame.surfarray.array_alpha(premultiplied)
    colours = pygame.surfarray.pixels3d(premultiplied)
    edge = (alpha > 0) & (alpha < 255)
    colours[edge] = np.minimum(colours[edge] * (255 / alpha[edge][:, None]), 255)
    del colours
    pygame.surfarray.pixels_alpha(premultiplied)[alpha >= _NEARLY_OPAQUE] = 255
    return skipping_clear(premultiplied)


def skipping_clear(layer: pygame.Surface) -> pygame.Surface:
    """The same surface, run-length coded for the window.

    SDL codes it when it is first drawn, and again for each new target, which can take 2 ms.
    """
    layer.set_alpha(255, pygame.RLEACCEL)
    if window := pygame.display.get_surface():
        x, y = window.get_clip().topleft
        corner = window.get_at((x, y))
        window.blit(layer, (x, y), (0, 0, 1, 1))
        window.set_at((x, y), corner)
    return layer


class Canvas:
    """`box` is left, bottom, right and top in feet. With `facing` -1 all but text is mirrored."""

    def __init__(
        self, box: tuple[float, float, float, float], px_per_ft: float, facing: int = 1
    ) -> None:
        left, bottom, right, top = box
        self._px_per_ft = px_per_ft
        self._scale = px_per_ft * _OVERSAMPLE
        self._facing = facing
        self._size = math.ceil((right - left) * px_per_ft), math.ceil((top - bottom) * px_per_ft)
        self._origin = (-left if facing > 0 else right) * px_per_ft, top * px_per_ft
        large = self._size[0] * _OVERSAMPLE, self._size[1] * _OVERSAMPLE
        self._surface = pygame.Surface(large, pygame.SRCALPHA)

    def _px(self, x: float, y: float) -> Point:
        return (
            self._origin[0] * _OVERSAMPLE + x * self._facing * self._scale,
            self._origin[1] * _OVERSAMPLE - y * self._scale,
        )

    def shape(self, paint: Paint, points: Sequence[Point]) -> None:
        pygame.draw.polygon(self._surface, paint, [self._px(x, y) for x, y in points])

    def box(self, paint: Paint, left: float, bottom: float, right: float, top: float) -> None:
        self._surface.fill(paint, self._rect(left, bottom, right, top))

    def rounded(
        self, paint: Paint, left: float, bottom: float, right: float, top: float, radius: float
    ) -> None:
        rect = self._rect(left, bottom, right, top)
        pygame.draw.rect(self._surface, paint, rect, border_radius=round(radius * self._scale))

    def cut(self, left: float, bottom: float, right: float, top: float) -> None:
        self._surface.fill((0, 0, 0, 0), self._rect(left, bottom, right, top))

    def _rect(self, left: float, bottom: float, right: float, top: float) -> pygame.Rect:
        (x1, y1), (x2, y2) = self._px(left, top), self._px(right, bottom)
        x, y = round(min(x1, x2)), round(min(y1, y2))
        rect = pygame.Rect(x, y, max(round(max(x1, x2)) - x, 1), max(round(max(y1, y2)) - y, 1))
        return rect.clip(self._surface.get_rect())

    def disc(self, paint: Paint, x: float, y: float, radius: float, rim: float = 0.0) -> None:
        width = max(round(rim * self._scale), 1) if rim else 0
        pygame.draw.circle(self._surface, paint, self._px(x, y), radius * self._scale, width)

    def oval(self, paint: Paint, x: float, y: float, across: float, up: float) -> None:
        pygame.draw.ellipse(
            self._surface, paint, self._rect(x - across, y - up, x + across, y + up)
        )

    def rod(self, paint: Paint, thickness: float, *points: Point) -> None:
        """A line with round joints."""
        for one, other in pairwise(points):
            self.shape(paint, corners_of_bar(one, other, thickness))
        for x, y in points:
            self.disc(paint, x, y, thickness / 2)

    def barrel(self, paint: Paint, left: float, bottom: float, right: float, top: float) -> None:
        """A cylinder on its side, lit from above."""
        bands = 14
        for band in range(bands):
            low, high = (bottom + (top - bottom) * (band + n) / bands for n in (0, 1))
            self.box(shade(paint, _roundness(1 - (band + 0.5) / bands)), left, low, right, high)

    def turned(self, paint: Paint, x: float, outline: Sequence[Point]) -> None:
        """An upright round thing, from its radius at each height."""
        bands = 10
        for band in range(bands):
            near, far = (1 - 2 * (band + n) / bands for n in (0, 1))
            strip = [(x + near * radius, y) for radius, y in outline]
            strip += [(x + far * radius, y) for radius, y in reversed(outline)]
            self.shape(shade(paint, _roundness((band + 0.5) / bands)), strip)

    def text(
        self, words: str, paint: Paint, x: float, y: float, height: float, most_wide: float = 99.0
    ) -> None:
        """Centred, and narrowed if need be. It must lie on something already painted."""
        if not words:
            return
        image = font("bold", max(round(height * self._scale), 4)).render(
            printable(words), True, paint
        )
        room = max(round(most_wide * self._scale), 1)
        if image.get_width() > room:
            image = pygame.transform.smoothscale(image, (room, image.get_height()))
        self._surface.blit(image, image.get_rect(center=self._px(x, y)))

    def sprite(self) -> Sprite:
        image = pygame.transform.smoothscale(self._surface, self._size)
        return Sprite(image, self._origin, self._px_per_ft)

    def trimmed(self) -> Sprite:
        """Without its clear margins, which cost as much to draw as the rest."""
        image = self.sprite().image
        painted = image.get_bounding_rect().inflate(2, 2).clip(image.get_rect())
        origin = self._origin[0] - painted.x, self._origin[1] - painted.y
        return Sprite(image.subsurface(painted).copy(), origin, self._px_per_ft)


def _roundness(across: float) -> float:
    """How light a cylinder is, from its lit edge at 0 to its shaded one at 1."""
    return 0.42 * math.exp(-(((across - 0.24) / 0.13) ** 2)) - 0.55 * across**2
