"""Hills, woods and open ground: the land behind the railroad."""

import math
from functools import lru_cache

import numpy as np
import pygame

from orderboard_client.scenery.canvas import skipping_clear
from orderboard_client.scenery.flora import tree_line
from orderboard_client.scenery.lens import Lens
from orderboard_client.scenery.palette import Land, mix, shade
from orderboard_client.scenery.stage import Stage
from orderboard_client.scenery.washes import Layer, blend, noise, odd, surface_of

_RIDGES = ((0.235, 0.004), (0.16, 0.012), (0.085, 0.035))
"""For each: its height as a share of the picture, and how fast it goes by against the track."""
_VALLEY = 0.58
"""How far down a ridge its lowest saddle is. Below that, it hides all that is behind it."""
_WOODS_PACE = 0.09
_GROUND_REPEATS = 6
"""Across the picture. A small picture copied several times is read from memory only once."""


def _ridge_px(index: int, picture_px: int) -> int:
    return max(round(picture_px * _RIDGES[index][0]), 4)


def saddle_y(index: int, lens: Lens) -> int:
    return lens.horizon_y - int(_ridge_px(index, lens.height) * (1 - _VALLEY)) + 2


@lru_cache(maxsize=9)
def _ridge(index: int, land: Land, picture_px: int) -> pygame.Surface:
    size = width, height = picture_px * 5, _ridge_px(index, picture_px)
    octaves = [noise((width, 1), (9 * 2**n + 2 * index, 1), index * 9 + n) for n in range(5)]
    line = np.average(octaves, axis=0, weights=2.3 ** -np.arange(5))
    line = (line - np.min(line)) / np.ptp(line)
    # The hills are a worn plateau: their tops are flat.
    crest = height * (_VALLEY - (_VALLEY - 0.04) * np.tanh(line * 1.7) / math.tanh(1.7))
    depth = np.arange(height)[None, :] - crest
    slope = np.gradient(np.convolve(np.tile(crest[:, 0], 3), np.ones(41) / 41, "same"))[
        width:-width
    ]
    colours = blend(
        land.ridges[index],
        "#fff2cf",
        np.clip(slope[:, None], 0, 0.3) * np.exp(-depth.clip(0) / 40) * 0.6,
    )
    fleck = max(picture_px // 220, 1) + (index > 0)
    cover = (
        noise(size, (46, 3), index) * 0.6
        + noise(size, (width // (2 * fleck), height // fleck), 7) * 0.5
    )
    colours = blend(colours, land.brush[index], (cover - 0.53) * 5)
    foot = mix(land.ridges[max(index - 1, 0)], "#f0ecd8", 0.3) if index < 2 else land.far_ground
    colours = blend(colours, foot, np.broadcast_to((np.arange(height) / height) ** 3 * 0.75, size))
    return skipping_clear(surface_of(colours, depth + 0.5))


@lru_cache(maxsize=3)
def _ground(land: Land, size: tuple[int, int]) -> pygame.Surface:
    nearness = np.broadcast_to(np.linspace(0, 1, size[1]), size)
    colours = blend(land.far_ground, land.near_ground, nearness**0.8)
    colours = blend(colours, land.grass[1], (noise(size, (2, 26), 3) - 0.5) * 0.9)
    colours = blend(colours, land.grass[0], (noise(size, (2, 17), 4) - 0.5) * 0.6)
    colours = blend(colours, shade(land.near_ground, -0.5), (nearness - 0.7) * 1.1)
    ground = pygame.Surface(size)
    pygame.surfarray.pixels3d(ground)[:] = colours
    return ground


@lru_cache(maxsize=3)
def _land_layers(land: Land, lens: Lens) -> list[Layer]:
    """From the back: the ridges, the open ground, and the woods that stand between them."""
    horizon_y = lens.horizon_y
    ridges = [_ridge(index, land, lens.height) for index in range(len(_RIDGES))]
    feet_y = [*(saddle_y(index, lens) for index in range(1, len(ridges))), horizon_y]
    layers = [
        Layer(ridge, pace, horizon_y - ridge.height, foot_y)
        for ridge, (_, pace), foot_y in zip(ridges, _RIDGES, feet_y, strict=True)
    ]
    ground = _ground(land, (odd(lens.width / _GROUND_REPEATS), lens.height - horizon_y))
    woods = tree_line(land, lens.height)
    return [
        *layers,
        Layer(ground, 0, horizon_y, lens.height),
        Layer(woods, _WOODS_PACE, horizon_y - round(woods.height * 0.6), lens.height),
    ]


def draw_land(stage: Stage) -> None:
    for layer in _land_layers(stage.land, stage.lens):
        layer.draw(stage)
