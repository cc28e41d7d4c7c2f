"""Broad, soft pictures that are worked out by formula, and the strips that are made of them."""

import math
from typing import NamedTuple

import numpy as np
import pygame
from numpy.typing import NDArray

from orderboard_client.scenery.lens import Floats
from orderboard_client.scenery.palette import Paint, Rgb, rgb
from orderboard_client.scenery.stage import Stage


def surface_of(colours: Floats | Rgb, alpha: Floats) -> pygame.Surface:
    """From arrays indexed by x and then y, with alpha from 0 to 1."""
    surface = pygame.Surface(alpha.shape, pygame.SRCALPHA)
    pygame.surfarray.pixels3d(surface)[:] = np.clip(colours, 0, 255)
    pygame.surfarray.pixels_alpha(surface)[:] = np.clip(alpha, 0, 1) * 255
    return surface


def noise(size: tuple[int, int], cells: tuple[int, int], seed: int) -> Floats:
    """Smooth values from 0 to 1 that repeat across the width."""
    across, down = max(cells[0], 1), max(cells[1], 1)
    grid = np.random.default_rng(seed).random((across, down + 1))

    def weights(pixels: int, count: int) -> tuple[NDArray[np.int64], Floats]:
        position = np.arange(pixels) * count / pixels
        share = position % 1
        return position.astype(np.int64), share * share * (3 - 2 * share)

    row, share = weights(size[1], down)
    grid = grid[:, row] * (1 - share) + grid[:, row + 1] * share
    column, share = weights(size[0], across)
    smooth: Floats = (
        grid[column] * (1 - share[:, None]) + grid[(column + 1) % across] * share[:, None]
    )
    return smooth


def blend(one: Floats | Paint, other: Paint, share: Floats) -> Floats:
    base = one if isinstance(one, np.ndarray) else np.array(rgb(one), dtype=np.float64)
    blended: Floats = base + (np.array(rgb(other)) - base) * np.clip(share, 0, 1)[..., None]
    return blended


def odd(width_px: float) -> int:
    """SDL copies a picture of even width by a slower routine of its own."""
    return math.ceil(width_px) | 1


class Layer(NamedTuple):
    """A strip that repeats across the picture."""

    strip: pygame.Surface
    pace: float
    """How fast it goes by against the track."""
    top_y: int
    foot_y: int
    """Below this, nearer layers hide it."""

    def draw(self, stage: Stage, drift_px: int = 0) -> None:
        strip, pace, top_y, foot_y = self
        surface, width = stage.surface, strip.width
        travelled_px = stage.camera.x_ft * stage.camera.facing * stage.px_per_ft
        for x in range(-round((travelled_px * pace + drift_px) % width), surface.width, width):
            surface.blit(strip, (x, top_y), (0, 0, width, foot_y - top_y))
