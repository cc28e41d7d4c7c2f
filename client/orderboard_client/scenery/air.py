"""What comes between the eye and the land: haze, rain and snow."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pygame

from orderboard.railroad.scenario import Weather
from orderboard_client.scenery.canvas import Laid, clear_for
from orderboard_client.scenery.lens import Floats, Ints, Lens
from orderboard_client.scenery.palette import WHITE, Rgb, haze_paint
from orderboard_client.scenery.stage import Stage
from orderboard_client.scenery.washes import surface_of

_RAIN = (214, 224, 236)
_DROP_SIZES = (0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
_SWAY_PX = 9
_CLEAR_FT = 110
"""So far each way, the air is clear."""
_BANK_FT = (-18, 30)
"""The haze is at its thickest between these heights, which take in a train and its near side."""
_BANK_EDGE = 0.35
"""Above and below, a full fog thins out over this share of the picture's height."""
_BANK_PARTS = 10
_UNSEEN_ALPHA = 3
_UNSEEN_BY_NIGHT = 0.5
"""A haze no thicker than this is lost once the lamps are lit."""


class _Fall(NamedTuple):
    drops: int
    pace: float
    """Heights of the picture in a second, for the largest drop."""
    slant: float
    is_snow: bool = False


_FALLS = {
    Weather.RAIN: _Fall(140, 1.7, 0.16),
    Weather.STORM: _Fall(190, 1.7, 0.5),
    Weather.SNOW: _Fall(150, 0.17, 0.5, is_snow=True),
}


def draw_weather(stage: Stage, weather: Weather, sight_ft: int) -> None:
    daylight = stage.daylight
    if daylight.haze > (_UNSEEN_BY_NIGHT if stage.dark else 0):
        stage.lay(_haze(stage.lens, daylight.cloud, daylight.haze, sight_ft))
    if weather in _FALLS:
        _draw_fall(stage, _FALLS[weather])


@lru_cache(maxsize=3)
def _haze(lens: Lens, paint: Rgb, thickness: float, sight_ft: int) -> list[Laid]:
    """A bank over each end of the line, where it runs off into the distance.

    The hills behind have their haze painted in, and the ground in front is near the eye.
    """
    along_ft = lens.columns_ft()
    beyond_ft = np.maximum(np.abs(along_ft) - _CLEAR_FT, 0)
    by_column = (1 - np.exp(-beyond_ft / max(sight_ft, 50) * 1.7)) * thickness * 0.96
    _, rail_y, px_per_ft = lens.places(along_ft, 0)
    foot_y, top_y = ((rail_y - up_ft * px_per_ft)[:, None] for up_ft in _BANK_FT)
    rows = np.arange(lens.height)
    outside = np.maximum(top_y - rows, rows - foot_y) / (_BANK_EDGE * thickness * lens.height)
    by_row = (1 + np.cos(np.clip(outside, 0, 1) * math.pi)) / 2
    veil = surface_of(haze_paint(paint), by_column[:, None] * by_row)

    # In upright parts, each cut close, since clear pixels cost as much to draw as the rest.
    parts, wide_px = [], math.ceil(lens.width / _BANK_PARTS)
    for left in range(0, lens.width, wide_px):
        column = veil.subsurface(veil.get_rect().clip(left, 0, wide_px, lens.height))
        if seen := column.get_bounding_rect(_UNSEEN_ALPHA):
            parts.append((column.subsurface(seen).copy().premul_alpha(), (left + seen.x, seen.y)))
    return parts


def _draw_fall(stage: Stage, fall: _Fall) -> None:
    shower = _shower(fall, stage.lens.size)
    spots = shower.start_px + shower.px_per_s * stage.real_s
    if fall.is_snow:
        spots[0] += _SWAY_PX * np.sin(spots[1] / 37)
    x, y = (spots.astype(int) % shower.bounds_px).tolist()
    stage.lay(zip(shower.drops, zip(x, y, strict=True), strict=True))


class _Shower(NamedTuple):
    drops: list[pygame.Surface]
    start_px: Floats
    px_per_s: Floats
    bounds_px: Ints
    """Each array has a row for across, and one for down."""


@lru_cache(maxsize=3)
def _shower(fall: _Fall, size_px: tuple[int, int]) -> _Shower:
    height, drops = size_px[1], np.arange(fall.drops)
    pictures = [
        _flake(size, height) if fall.is_snow else _streak(size * height / 24, fall.slant)
        for size in _DROP_SIZES
    ]
    sizes = 0.4 + 0.6 * (drops * 0.618034 % 1)
    bounds_px = np.array(size_px)[:, None]
    return _Shower(
        [pictures[kind] for kind in np.searchsorted(_DROP_SIZES, sizes)],
        np.array([drops * 0.754877, drops * drops * 0.56984]) * bounds_px,
        np.outer((-fall.slant, 1), sizes * fall.pace * height),
        bounds_px,
    )


def _streak(down_px: float, slant: float) -> pygame.Surface:
    streak = clear_for(_RAIN, (down_px * slant + 2, down_px + 2))
    pygame.draw.aaline(streak, _RAIN, (down_px * slant, 0), (0, down_px))
    return streak.premul_alpha()


def _flake(size: float, picture_px: int) -> pygame.Surface:
    radius = 0.6 + size * picture_px / 220
    reach = math.ceil(radius)
    x, y = np.mgrid[-reach : reach + 1, -reach : reach + 1]
    return surface_of(WHITE, radius + 0.3 - np.hypot(x, y)).premul_alpha()
