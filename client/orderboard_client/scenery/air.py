"""What comes between the eye and the land: haze, rain and snow."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pygame

from orderboard.railroad.scenario import Weather
from orderboard_client.scenery.backdrop import surface_of
from orderboard_client.scenery.canvas import Laid, clear_for
from orderboard_client.scenery.lens import Floats, Lens
from orderboard_client.scenery.palette import WHITE, Rgb, haze_paint
from orderboard_client.scenery.stage import Stage

_RAIN = (214, 224, 236)
_DROP_SIZES = (0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
_HIGH_SKY = (0.1, 0.34)
"""Between these shares of the picture's height, the veil begins."""
_UNSEEN_ALPHA = 0.008
_CLEAR_FT = 110
"""So far each way, the air is clear."""


@lru_cache(maxsize=3)
def _haze(lens: Lens, paint: Rgb, thickness: float, sight_ft: int) -> list[Laid]:
    """A veil for each end of the picture, where the line runs off into the distance."""
    beyond_ft = np.maximum(lens.distances_ft() - _CLEAR_FT, 0)
    by_column = (1 - np.exp(-beyond_ft / max(sight_ft, 50) * 1.7)) * thickness * 0.96
    top = round(lens.height * _HIGH_SKY[0])
    by_row = np.interp(np.arange(top, lens.height) / lens.height, _HIGH_SKY, (0, 1))
    clear = np.flatnonzero(by_column < _UNSEEN_ALPHA).tolist()
    return [
        (surface_of(haze_paint(paint), np.outer(columns, by_row)).premul_alpha(), (x, top))
        for x, columns in ((0, by_column[: clear[0] + 1]), (clear[-1], by_column[clear[-1] :]))
    ]


def draw_weather(stage: Stage, weather: Weather, sight_ft: int) -> None:
    daylight, lens = stage.daylight, stage.lens
    if daylight.haze:
        stage.lay(_haze(lens, daylight.cloud, daylight.haze, sight_ft))
    if weather in (Weather.RAIN, Weather.STORM):
        count, slant = (240, 0.5) if weather is Weather.STORM else (140, 0.16)
        shower = _shower(count)
        _scatter(stage, _streaks(lens.height / 24, slant), shower, *shower.at(stage, 1.7, slant))
    elif weather is Weather.SNOW:
        shower = _shower(190)
        x, y = shower.at(stage, 0.17, 0.5)
        _scatter(stage, _flakes(lens.height), shower, x + 9 * np.sin(y / 37 + shower.size * 40), y)


@lru_cache(maxsize=3)
def _streaks(length_px: float, slant: float) -> list[pygame.Surface]:
    streaks = []
    for size in _DROP_SIZES:
        across, down = length_px * size * slant, length_px * size
        streak = clear_for(_RAIN, (across + 2, down + 2))
        pygame.draw.aaline(streak, _RAIN, (across, 0), (0, down))
        streaks.append(streak.premul_alpha())
    return streaks


@lru_cache(maxsize=3)
def _flakes(picture_px: int) -> list[pygame.Surface]:
    flakes = []
    for size in _DROP_SIZES:
        radius = 0.6 + size * picture_px / 220
        reach = math.ceil(radius)
        x, y = np.mgrid[-reach : reach + 1, -reach : reach + 1]
        flakes.append(surface_of(WHITE, radius + 0.3 - np.hypot(x, y)).premul_alpha())
    return flakes


class _Shower(NamedTuple):
    across: Floats
    down: Floats
    """Where each drop starts, in widths and heights of the picture."""
    size: Floats
    kinds: list[int]
    """Which of `_DROP_SIZES` each is drawn at."""

    def at(self, stage: Stage, pace: float, slant: float) -> tuple[Floats, Floats]:
        width, height = stage.lens.size
        fallen = (self.down + stage.real_s * pace * self.size) * height
        return (self.across * width - fallen * slant) % width, fallen % height


@lru_cache(maxsize=3)
def _shower(count: int) -> _Shower:
    drops = np.arange(count)
    size = 0.4 + 0.6 * (drops * 0.618034 % 1)
    kinds = np.searchsorted(_DROP_SIZES, size).tolist()
    return _Shower(drops * 0.754877, drops * drops * 0.56984, size, kinds)


def _scatter(
    stage: Stage, drops: list[pygame.Surface], shower: _Shower, x: Floats, y: Floats
) -> None:
    corners = zip(x.astype(int).tolist(), y.astype(int).tolist(), strict=True)
    stage.lay(zip(map(drops.__getitem__, shower.kinds), corners, strict=True))
