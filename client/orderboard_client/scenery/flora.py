"""Live oaks, cedars, prickly pear and bluebonnets, scattered the same way on every visit."""

import math
import random
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pygame
from numpy.typing import NDArray

from orderboard_client.scenery.canvas import Canvas, Sprite
from orderboard_client.scenery.lens import RANGE_FT, Floats
from orderboard_client.scenery.palette import Land, mix, shade
from orderboard_client.scenery.stage import Stage

BareGround = Callable[[Floats], NDArray[np.bool_]]
"""Says at which places nothing grows."""
_VARIANTS = 8


@lru_cache(maxsize=48)
def _tree(variant: int, land: Land, px_per_ft: float, haze: float) -> Sprite:
    dice = random.Random(variant)
    art = Canvas((-23, -1.5, 23, 31), px_per_ft)
    leaves = [mix(paint, land.ridges[1], haze) for paint in land.leaves]
    is_oak = variant % 2 == 0
    half, tall = (
        (dice.uniform(13, 18), dice.uniform(6, 8))
        if is_oak
        else (dice.uniform(4, 6), dice.uniform(5, 8))
    )
    crown_y = tall + (9 if is_oak else 1.5)
    art.oval(shade(land.far_ground, -0.27), -1, 0, half, 1.1)
    if is_oak:
        bark = mix("#43342a", land.ridges[1], haze)
        art.shape(bark, [(-1.7, 0), (-0.9, 2), (-0.9, 6), (0.9, 6), (0.9, 2), (1.8, 0)])
        for limb in (-0.7, -0.25, 0.3, 0.7):
            art.rod(bark, 0.95, (0, 5), (limb * half * 0.55, 8.5), (limb * half, crown_y - 2))
    for depth, paint in enumerate(leaves):
        for _ in range((46, 52, 46, 26)[depth] if is_oak else 26):
            angle, out = dice.uniform(0, math.tau), math.sqrt(dice.random()) * (1 - depth * 0.12)
            up = max(math.sin(angle) * out, -0.62 if is_oak else -0.9) + depth * 0.12
            taper = 1.0 if is_oak else 1 - 0.5 * up
            x = math.cos(angle) * out * half * taper + depth * half * 0.04
            radius = dice.uniform(1.5, 2.9) * (1 - depth * 0.19) * (1 if is_oak else 0.72)
            tone = paint if is_oak else shade(paint, -0.14)
            art.oval(tone, x, crown_y + up * tall, radius * 1.25, radius)
    return art.sprite()


@lru_cache(maxsize=32)
def _plant(variant: int, land: Land, px_per_ft: float) -> Sprite:
    dice = random.Random(variant)
    art = Canvas((-4.5, -0.6, 4.5, 4), px_per_ft)
    if variant == 0:
        for x, y in ((0, 0.7), (-1, 1.5), (0.9, 1.7), (-1.8, 0.6), (0.4, 2.7), (1.9, 0.7)):
            art.oval("#3f6440", x, y, 0.68, 0.82)
            art.oval("#6c9458", x + 0.08, y + 0.06, 0.54, 0.7)
        for x, y in ((0.3, 3.55), (-1.3, 2.3), (1.4, 2.4)):
            art.disc("#d9a52e", x, y, 0.17)
    elif variant == 1:
        for x, size in ((-0.8, 1.3), (1.1, 0.8)):
            art.oval("#857b60", x, size * 0.25, size * 1.1, size * 0.6)
            art.oval("#d6cba9", x + 0.1, size * 0.38, size * 0.95, size * 0.48)
    else:
        for _ in range(30):
            x = dice.gauss(0, 1.3)
            tip = x + dice.uniform(-0.5, 0.6), dice.uniform(0.6, 1.7) / (1 + abs(x) * 0.25)
            y = dice.uniform(-0.4, 0.1)
            art.shape(dice.choice(land.grass), [(x - 0.1, y), tip, (x + 0.1, y)])
        if land.in_bloom and variant < 5:
            petals, tips = ("#d8502c", "#f0a040") if variant == 2 else ("#3d55c0", "#e8ecff")
            for _ in range(15):
                x, y = dice.uniform(-3.6, 3.6), dice.uniform(0.1, 1.2)
                art.rod(land.grass[0], 0.08, (x, y - 0.6), (x, y))
                art.oval(petals, x, y, 0.17, 0.3)
                art.disc(tips, x, y + 0.28, 0.09)
    return art.sprite()


class _Row(NamedTuple):
    near_ft: float
    far_ft: float
    spacing_ft: float
    reach_ft: float


_GROVES = (_Row(330, 700, 46, 1300), _Row(105, 260, 105, RANGE_FT))
_VERGES = (_Row(28, 95, 11, 260), _Row(-19, -8, 9, 300))
_FOREGROUND = _Row(-52, -21, 5.5, 330)


def _scatter(stage: Stage, row: _Row, is_bare: BareGround) -> list[tuple[int, float, float, float]]:
    """Each plant of a row, furthest first: its variant, and its spot."""
    camera = stage.camera
    first = math.ceil((camera.x_ft - row.reach_ft) / row.spacing_ft)
    slots = np.arange(first, first + int(2 * row.reach_ft / row.spacing_ft) - 1, dtype=np.float64)
    lots = [
        np.sin(slots * salt + row.near_ft) * 43758.5453 % 1 for salt in (12.9898, 78.233, 37.719)
    ]
    x_ft = (slots + lots[0]) * row.spacing_ft
    along_ft = (x_ft - camera.x_ft) * camera.facing
    x, y, scale = stage.lens.places(along_ft, row.near_ft + lots[1] * (row.far_ft - row.near_ft))
    # Plants grow out of nothing at the end of their reach, so that none pops into view.
    scale = scale * np.clip((1 - np.abs(along_ft) / row.reach_ft) * 3, 0, 1)
    shown = (scale > 0.2) & (x > -150) & (x < stage.lens.width + 150) & ~is_bare(x_ft)
    order = np.flatnonzero(shown)[np.argsort(y[shown])]
    columns = (lots[2] * _VARIANTS).astype(int), x, y, scale
    return list(zip(*(column[order].tolist() for column in columns), strict=True))


def _draw(
    stage: Stage, sprites: list[Sprite], plants: list[tuple[int, float, float, float]]
) -> None:
    blits = []
    for variant, x, y, px_per_ft in plants:
        image, origin_x, origin_y = sprites[variant].at(px_per_ft)
        blits.append((image, (x - origin_x, y - origin_y)))
    stage.surface.fblits(blits, pygame.BLEND_PREMULTIPLIED)


def draw_trees(stage: Stage, is_bare: BareGround) -> None:
    for row, size, haze in zip(_GROVES, (0.34, 0.6), (0.3, 0.06), strict=True):
        trees = [_tree(n, stage.land, stage.px_per_ft * size, haze) for n in range(_VARIANTS)]
        _draw(stage, trees, _scatter(stage, row, is_bare))


def draw_plants(stage: Stage, is_bare: BareGround, in_front: bool) -> None:
    plants = [_plant(n, stage.land, stage.px_per_ft * 1.5) for n in range(_VARIANTS)]
    for row in (_VERGES[1], _FOREGROUND) if in_front else (_VERGES[0],):
        _draw(stage, plants, _scatter(stage, row, is_bare))
