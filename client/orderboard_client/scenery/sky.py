"""The sky, with its clouds, sun, moon and stars."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
import pygame

from orderboard.railroad.clock import DAY_S, HOUR_S
from orderboard_client.scenery.backdrop import saddle_y
from orderboard_client.scenery.canvas import skipping_clear
from orderboard_client.scenery.lens import Floats, Lens
from orderboard_client.scenery.palette import Daylight, Rgb, haze_paint, mix
from orderboard_client.scenery.stage import Stage
from orderboard_client.scenery.washes import Layer, blend, noise, odd, surface_of

CLOUD_PX_PER_S = 2.5
_SKY_PACE = 0.0015
_SKY_SLICES = 6


def _hazed(colours: Floats, cloud: Rgb, haze: float, lowness: Floats) -> Floats:
    """`lowness` is for each row: 0 at the top of the picture, and 1 at the horizon."""
    return blend(colours, haze_paint(cloud), (0.45 + 0.4 * lowness[None, :]) * haze)


@lru_cache(maxsize=3)
def _clouds(
    paint: Rgb, overcast: float, haze: float, picture_px: int, horizon_y: int
) -> pygame.Surface:
    size = _, height = picture_px * 3, max(round(picture_px * 0.21), 4)
    billows = sum(noise(size, (13 * 2**n, 4 * 2**n), 40 + n) / 2.05**n for n in range(5)) / 1.9
    band = np.sin(np.linspace(0.25 + overcast, math.pi, height)) ** 0.6
    density = billows * band - (0.555 - 0.27 * overcast)
    underside = density - np.roll(density, -max(height // 22, 1), axis=1)
    colours = blend(paint, mix(paint, "#6f7f9e", 0.5), 0.22 + underside * 4.5)
    colours = _hazed(colours, paint, haze, np.arange(height) * 2 / horizon_y)
    small = surface_of(colours, np.clip(density * (11 - 7 * overcast), 0, 0.94))
    return pygame.transform.smoothscale(small, (odd(2 * small.width), 2 * height))


class _Sky:
    """With its clouds, down to the far ridge's saddles. It is painted a slice at a time."""

    def __init__(self, daylight: Daylight, lens: Lens) -> None:
        self._slices: list[Layer] = []
        self.unpainted = self._paint(daylight, lens)

    def _paint(self, daylight: Daylight, lens: Lens) -> Iterator[None]:
        cloud, haze, horizon_y = daylight.cloud, daylight.haze, lens.horizon_y
        clouds = _clouds(cloud, daylight.overcast, haze, lens.height, horizon_y)
        cloud_alpha = round(255 * (1 - daylight.darkness**2 * (1 - 0.2 * daylight.overcast)))
        yield
        lowness = np.linspace(0, 1, horizon_y)
        colours = blend(daylight.zenith, daylight.horizon, (1.3 * lowness[None, :]) ** 1.5)
        rows = _hazed(colours, cloud, haze, lowness)[0, : saddle_y(0, lens)].astype(int).tolist()
        slice_px = math.ceil(len(rows) / _SKY_SLICES)
        for top_y in range(0, len(rows), slice_px):
            yield
            strip = pygame.Surface((clouds.width, min(slice_px, len(rows) - top_y)))
            for y in range(strip.height):
                strip.fill(rows[top_y + y], (0, y, strip.width, 1))
            clouds.set_alpha(cloud_alpha)
            strip.blit(clouds, (0, -top_y))
            self._slices.append(Layer(strip, _SKY_PACE, top_y, top_y + strip.height))

    def whole(self) -> list[Layer]:
        for _ in self.unpainted:
            pass
        return self._slices


_sky = lru_cache(maxsize=6)(_Sky)


def paint_sky_ahead(daylight: Daylight, lens: Lens) -> None:
    """A little more of a sky that is to come, since a whole one would hold up a frame."""
    next(_sky(daylight, lens).unpainted, None)


@lru_cache(maxsize=4)
def _orb(radius_px: int, is_sun: bool) -> pygame.Surface:
    reach = radius_px * (7 if is_sun else 3)
    x, y = np.mgrid[-reach:reach, -reach:reach].astype(np.float64)
    out = np.hypot(x, y)
    face = np.clip(radius_px - out, 0, 1)
    if not is_sun:
        face *= np.clip(np.hypot(x + radius_px * 0.55, y + radius_px * 0.2) - radius_px * 0.9, 0, 1)
    halo = np.clip(1 - out / reach, 0, 1) ** 2.6 * (0.85 if is_sun else 0.14)
    return surface_of((255, 250, 226) if is_sun else (232, 238, 255), np.maximum(face, halo))


def draw_sky(stage: Stage, time_s: float) -> None:
    surface, lens, daylight = stage.surface, stage.lens, stage.daylight
    drift_px = int(stage.real_s * CLOUD_PX_PER_S)
    for layer in _sky(daylight, lens).whole():
        layer.draw(stage, drift_px)
    day_share = (time_s % DAY_S / HOUR_S - 5.7) / 13.1
    if 0 < day_share < 1 and not daylight.overcast:
        sun = _orb(max(lens.height // 30, 2), True)
        height = 0.36 - 0.8 * math.sin(day_share * math.pi)
        surface.blit(
            sun, sun.get_rect(center=(lens.width * (0.88 - 0.76 * day_share), lens.height * height))
        )


@lru_cache(maxsize=2)
def _stars(size: tuple[int, int], quarters: int) -> pygame.Surface:
    dice = np.random.default_rng(5)
    stars = pygame.Surface((size[0], round(size[1] * 0.29)), pygame.SRCALPHA)
    for x, y, size_px in dice.random((170, 3)).tolist():
        alpha = round((15 + 48 * size_px) * quarters * (1 - y * 0.6))
        wide = 2 if size_px > 0.8 else 1
        stars.fill((235, 240, 255, alpha), (x * stars.width, y * stars.height, wide, wide))
    return skipping_clear(stars)


def draw_night_sky(stage: Stage) -> None:
    """Stars and moon, which go on after the land has been dimmed."""
    lens, brightness = stage.lens, (stage.daylight.darkness - 0.75) * 4
    if brightness <= 0 or stage.daylight.overcast:
        return
    stars = _stars(lens.size, round(brightness * 4))
    stage.surface.blit(stars, (0, 0))
    moon = _orb(max(lens.height // 32, 2), False)
    stage.surface.blit(moon, moon.get_rect(center=(lens.width * 0.3, lens.height * 0.12)))
