"""Crossties, which are drawn only near the camera. `phase` is how far they have gone by."""

import math
from functools import lru_cache

import numpy as np
import pygame

from orderboard_client.scenery.canvas import Laid, skipping_clear
from orderboard_client.scenery.lens import Floats, Lens

REACH_FT = 105
_SPACING_FT = 2.6
PHASES = 12
_EACH_WAY = int(REACH_FT / _SPACING_FT)
_ENDS_FT = np.array([[4.2], [-4.4]])
_TIMBER = (104, 82, 60)


def phase_at(rolled_ft: float) -> int:
    return int(-rolled_ft % _SPACING_FT / _SPACING_FT * PHASES)


@lru_cache(maxsize=6 * PHASES)
def on_straight(lens: Lens, phase: int, back_ft: float) -> Laid:
    """All those of a track that runs parallel to the main, as one picture."""
    laid = _laid(lens, _places_ft(phase), back_ft)
    first, *rest = (tie.get_rect(topleft=corner) for tie, corner in laid)
    whole = first.unionall(rest)
    layer = pygame.Surface(whole.size, pygame.SRCALPHA)
    layer.fblits([(tie, (x - whole.x, y - whole.y)) for tie, (x, y) in laid])
    return skipping_clear(layer), whole.topleft


def on_bends(lens: Lens, phase: int, bends: list[tuple[Floats, Floats]]) -> list[Laid]:
    """Each bend is its points from left to right: how far along, and how far back."""
    ties_ft, backs_ft = [], []
    for along_ft, back_ft in bends:
        ties_ft.append(_places_ft(phase)[_between(phase, along_ft[0], along_ft[-1])])
        backs_ft.append(np.interp(ties_ft[-1], along_ft, back_ft))
    return _laid(lens, np.concatenate(ties_ft), np.concatenate(backs_ft)) if bends else []


@lru_cache(maxsize=PHASES + 1)
def _places_ft(phase: int) -> Floats:
    return (np.arange(-_EACH_WAY, _EACH_WAY + 1) + phase / PHASES) * _SPACING_FT


def _between(phase: int, low_ft: float, high_ft: float) -> slice:
    first, beyond = (
        max(math.ceil(end_ft / _SPACING_FT - phase / PHASES) + _EACH_WAY, 0)
        for end_ft in (low_ft, high_ft)
    )
    return slice(first, beyond)


def _laid(lens: Lens, ties_ft: Floats, back_ft: Floats | float) -> list[Laid]:
    x, y, px_per_ft = lens.places(ties_ft, back_ft + _ENDS_FT)
    (far_x, near_x), (far_y, near_y) = x.astype(int), y.astype(int)
    width = np.maximum(px_per_ft[0] ** 2 * (0.75 / lens.px_per_ft), 1).astype(int)
    ties = map(_tie, (near_x - far_x).tolist(), (near_y - far_y).tolist(), width.tolist())
    left, top = np.minimum(far_x, near_x) - width, far_y - width
    return list(zip(ties, zip(left.tolist(), top.tolist(), strict=True), strict=True))


@lru_cache(maxsize=2048)
def _tie(across_px: int, down_px: int, width_px: int) -> pygame.Surface:
    """With a margin of its own width. A thick line is slower to draw than to copy."""
    size = abs(across_px) + 2 * width_px + 1, abs(down_px) + 2 * width_px + 1
    tie = pygame.Surface(size, pygame.SRCALPHA)
    x = width_px + max(-across_px, 0)
    pygame.draw.line(tie, _TIMBER, (x, width_px), (x + across_px, width_px + down_px), width_px)
    return tie
