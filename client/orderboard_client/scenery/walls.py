"""Pictures that lie along the track, and so run away from the eye: cars and engines."""

import math
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pygame
from numpy.typing import NDArray

from orderboard_client.scenery.canvas import Sprite

_SOURCE_STEP = 1.15
"""A moving car changes shape in every frame, and is sampled from a copy up to so much larger."""
_CLEAR_STEP_PX = 32
_SAMPLES_AT = np.array([[0.25], [0.75]], dtype=np.float32)
"""Each pixel is the mean of two samples on its diagonal, which smooths the sloping edges."""


class Outline(NamedTuple):
    """Of a wall, in pixels."""

    width: int
    rise: int
    """How much lower its right foot is than its left."""
    left_px: int
    right_px: int
    """How tall each end is."""


class _Fit(NamedTuple):
    """How a sprite lies in an outline. Tops are measured from its left foot."""

    left_top: float
    right_top: float
    top: int
    height: int
    source_size: tuple[int, int]


def _fit(sprite: Sprite, outline: Outline) -> _Fit:
    width, rise, left_px, right_px = outline
    above = sprite.origin[1] / sprite.image.get_height()
    left_top, right_top = -left_px * above, rise - right_px * above
    top = math.floor(min(left_top, right_top))
    height = math.ceil(max(left_top + left_px, right_top + right_px)) - top
    wide = min(_stepped(width), sprite.image.width)
    tall = min(_stepped(max(left_px, right_px)), sprite.image.height)
    return _Fit(left_top, right_top, top, height, (wide, tall))


def in_slices(sprite: Sprite, outline: Outline) -> tuple[pygame.Surface, int]:
    """As `foreshortened`, but several times quicker. Its slopes have steps, which motion hides."""
    width, _, left_px, right_px = outline
    left_top, right_top, top, height, (wide, tall) = _fit(sprite, outline)
    source, wall = _resized(sprite, wide, tall), pygame.Surface((width, height), pygame.SRCALPHA)
    roof_px, growth_px = right_top - left_top, right_px - left_px
    steps = math.ceil(max(abs(roof_px), abs(roof_px + growth_px), 1))
    count = min(steps, width, wide)
    for left, right in pairwise(width * step // count for step in range(count + 1)):
        along = (left + right) / (2 * width)
        roof = left_top - top + roof_px * along
        y, foot = round(roof), round(roof + left_px + growth_px * along)
        first, last = left * wide // width, right * wide // width
        part = source.subsurface(first, 0, max(last - first, 1), tall)
        size = right - left, foot - y
        pygame.transform.scale(part, size, wall.subsurface((left, y), size))
    return wall, top


@lru_cache(maxsize=384)
def foreshortened(sprite: Sprite, outline: Outline) -> tuple[pygame.Surface, int]:
    """A sprite as a wall, and its top, measured from its left foot."""
    width, rise, left_px, right_px = outline
    left_top, right_top, top, height, (wide, tall) = _fit(sprite, outline)
    if not rise and left_px == right_px:
        return sprite.resized((width, left_px)), round(left_top)
    overhang = height * tall / min(left_px, right_px) - tall
    clear = (int(overhang / _CLEAR_STEP_PX) + 1) * _CLEAR_STEP_PX + 1
    along = (np.arange(width, dtype=np.float32) + _SAMPLES_AT) / width
    rows_a_px = tall / (left_px + (right_px - left_px) * along)
    tops = left_top - top + (right_top - left_top) * along
    starts = np.floor(along * wide) * (clear + tall) + clear + (_SAMPLES_AT - tops) * rows_a_px
    picked = np.arange(height, dtype=np.float32)[:, None, None] * rows_a_px
    picked += starts
    samples = _columns(sprite, wide, tall, clear).take(picked.astype(np.intp))

    one, other = samples[:, 0], samples[:, 1]
    wall = pygame.Surface((width, height), pygame.SRCALPHA)
    pygame.surfarray.pixels2d(wall).T[:] = (one & other) + (((one ^ other) & 0xFEFEFEFE) >> 1)
    return wall, top


def _stepped(size_px: int) -> int:
    return math.ceil(_SOURCE_STEP ** math.ceil(math.log(size_px, _SOURCE_STEP)))


@lru_cache(maxsize=192)
def _resized(sprite: Sprite, wide: int, tall: int) -> pygame.Surface:
    return sprite.resized((wide, tall))


@lru_cache(maxsize=96)
def _columns(sprite: Sprite, wide: int, tall: int, clear: int) -> NDArray[np.uint32]:
    """End to end, with enough clear between them for any to be shifted up or down."""
    columns = np.zeros((wide + 1, clear + tall), dtype=np.uint32)
    columns[:-1, clear:] = pygame.surfarray.pixels2d(_resized(sprite, wide, tall))
    return columns
