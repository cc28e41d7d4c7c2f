"""Live oaks, cedars, prickly pear and bluebonnets, scattered the same way on every visit."""

import math
import random
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pygame

from orderboard_client.scenery.building_art import STONE_HOUSE, WINDMILL, house
from orderboard_client.scenery.canvas import Canvas, Laid, Sprite, quick_layer
from orderboard_client.scenery.crowd import Crowd
from orderboard_client.scenery.figure_art import longhorn
from orderboard_client.scenery.ground_plan import GroundPlan
from orderboard_client.scenery.lens import Floats, Ints
from orderboard_client.scenery.palette import Land, mix, shade
from orderboard_client.scenery.stage import Stage

_VARIANTS = 8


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
    return art.trimmed()


def _plant(variant: int, land: Land, px_per_ft: float) -> Sprite:
    dice = random.Random(variant)
    art = Canvas((-4.5, -0.6, 4.5, 4), px_per_ft)
    if variant == 0 and land.in_bloom:
        for x, y in ((0, 0.7), (-1, 1.5), (0.9, 1.7), (-1.8, 0.6), (0.4, 2.7), (1.9, 0.7)):
            x, y = x * 0.72, y * 0.72
            art.oval("#3f6440", x, y, 0.5, 0.6)
            art.oval("#6c9458", x + 0.06, y + 0.05, 0.39, 0.5)
        for x, y in ((0.2, 2.55), (-0.9, 1.65), (1.0, 1.7)):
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
    return art.trimmed()


@lru_cache(maxsize=4)
def growth(land: Land, px_per_ft: float) -> Crowd:
    """The small plants, the trees, and what makes a ranch."""
    far = px_per_ft * 0.6
    plants = [_plant(variant, land, px_per_ft * 1.4) for variant in range(_VARIANTS)]
    trees = [_tree(variant, land, far, 0.06) for variant in range(_VARIANTS)]
    ranch = [house(variant, False, far) for variant in (STONE_HOUSE, WINDMILL)]
    return Crowd([*plants, *trees, *ranch, longhorn(0, far), longhorn(1, far)], coarseness=2)


_PLANTS = tuple(range(_VARIANTS))
_TREES = tuple(range(_VARIANTS, 2 * _VARIANTS))
_RANCH = tuple(range(2 * _VARIANTS, 2 * _VARIANTS + 4))


class _Row(NamedTuple):
    near_ft: float
    far_ft: float
    spacing_ft: float
    reach_ft: float
    kinds: tuple[int, ...]


_ROWS = (
    _Row(105, 330, 85, 1300, _TREES * 4 + _RANCH),
    _Row(28, 95, 24, 170, _PLANTS),
    _Row(-46, -19, 7.5, 170, _PLANTS),
)
"""The grove, the verge and the foreground."""
_BLOCK_FT = 1200
"""Plants are drawn by lot for so much of the line at a time."""


class _Lots(NamedTuple):
    """Of every plant in sight of a block, furthest first."""

    x_ft: Floats
    back_ft: Floats
    shrinks_a_ft: Floats
    """By how much of its size, in the last quarter of its reach."""
    kinds: Ints


def _lots_of(plan: GroundPlan, line: str, row: _Row, block: int) -> _Lots:
    first = math.floor((block * _BLOCK_FT - row.reach_ft) / row.spacing_ft)
    slots = first + np.arange((2 * row.reach_ft + _BLOCK_FT) / row.spacing_ft + 1)
    place, depth, variant = (
        np.sin(slots * salt + row.near_ft) * 43758.5453 % 1 for salt in (12.9898, 78.233, 37.719)
    )
    x_ft = (slots + place) * row.spacing_ft
    kept = np.flatnonzero(~plan.is_bare(line, block * _BLOCK_FT, x_ft))
    kept = kept[np.argsort(-depth[kept])]
    back_ft = row.near_ft + depth[kept] * (row.far_ft - row.near_ft)
    kinds = np.array(row.kinds)[(variant[kept] * len(row.kinds)).astype(int)]
    return _Lots(x_ft[kept], back_ft, np.full(len(kept), 4 / row.reach_ft), kinds)


@lru_cache(maxsize=4)
def _lots(plan: GroundPlan, line: str, block: int) -> _Lots:
    rows = (_lots_of(plan, line, row, block) for row in _ROWS)
    return _Lots(*map(np.concatenate, zip(*rows, strict=True)))


class Greenery(NamedTuple):
    behind: list[Laid]
    before: list[Laid]
    """Between the track and the eye."""


def greenery(stage: Stage, plan: GroundPlan) -> Greenery:
    camera = stage.camera
    lots = _lots(plan, camera.line, int(camera.x_ft // _BLOCK_FT))
    along_ft = (lots.x_ft - camera.x_ft) * camera.facing
    # Plants grow out of nothing at the end of their reach, so that none pops into view.
    grown = np.minimum(4 - np.abs(along_ft) * lots.shrinks_a_ft, 1)
    (shown,) = (grown > 0.04).nonzero()
    back_ft = lots.back_ft[shown]
    x, y, px_per_ft = stage.lens.places(along_ft[shown], back_ft)
    plants = growth(stage.land, stage.px_per_ft)
    laid = plants.laid((x, y, px_per_ft * grown[shown]), lots.kinds[shown])
    count_behind = np.count_nonzero(back_ft > 0)
    return Greenery(laid[:count_behind], laid[count_behind:])


@lru_cache(maxsize=3)
def tree_line(land: Land, picture_px: int) -> pygame.Surface:
    """The woods along the foot of the hills, as a strip that repeats."""
    dice, px_per_ft = random.Random(0), picture_px / 420
    trees = [_tree(n, land, px_per_ft, 0.26) for n in range(_VARIANTS)]
    strip = pygame.Surface((picture_px * 5, round(40 * px_per_ft)), pygame.SRCALPHA)
    for nearness in sorted(dice.random() for _ in range(120)):
        image, _, foot = dice.choice(trees).at(px_per_ft * (0.45 + 0.55 * nearness))
        clump = (dice.randrange(17) + dice.gauss(0, 0.2)) / 17 % 1
        for turn in (0, -1):
            corner = (clump + turn) * strip.width, (27 + 11 * nearness) * px_per_ft - foot
            strip.blit(image, corner, special_flags=pygame.BLEND_PREMULTIPLIED)
    return quick_layer(strip)
