"""Sky, clouds, hills and open ground: all that lies behind the railroad."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pygame
from numpy.typing import NDArray

from orderboard.railroad.clock import DAY_S, HOUR_S
from orderboard_client.scenery.canvas import skipping_clear
from orderboard_client.scenery.flora import tree_line
from orderboard_client.scenery.lens import Floats, Lens
from orderboard_client.scenery.palette import (
    Daylight,
    Land,
    Paint,
    Rgb,
    haze_paint,
    mix,
    rgb,
    shade,
)
from orderboard_client.scenery.stage import Stage

CLOUD_PX_PER_S = 2.5
_RIDGES = ((0.235, 0.004), (0.16, 0.012), (0.085, 0.035))
"""For each: its height as a share of the picture, and how fast it goes by against the track."""
_VALLEY = 0.58
"""How far down a ridge its lowest saddle is. Below that, it hides all that is behind it."""
_SKY_PACE, _WOODS_PACE = 0.0015, 0.09
_SKY_SLICES = 6
_GROUND_REPEATS = 3
"""Across the picture. A small picture copied several times is read from memory only once."""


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


def _blend(one: Floats | Paint, other: Paint, share: Floats) -> Floats:
    base = one if isinstance(one, np.ndarray) else np.array(rgb(one), dtype=np.float64)
    blended: Floats = base + (np.array(rgb(other)) - base) * np.clip(share, 0, 1)[..., None]
    return blended


def _odd(width_px: float) -> int:
    """SDL copies a picture of even width by a slower routine of its own."""
    return math.ceil(width_px) | 1


def _ridge_px(index: int, picture_px: int) -> int:
    return max(round(picture_px * _RIDGES[index][0]), 4)


def _saddle_y(index: int, lens: Lens) -> int:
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
    colours = _blend(
        land.ridges[index],
        "#fff2cf",
        np.clip(slope[:, None], 0, 0.3) * np.exp(-depth.clip(0) / 40) * 0.6,
    )
    fleck = max(picture_px // 220, 1) + (index > 0)
    cover = (
        noise(size, (46, 3), index) * 0.6
        + noise(size, (width // (2 * fleck), height // fleck), 7) * 0.5
    )
    colours = _blend(colours, land.brush[index], (cover - 0.53) * 5)
    foot = mix(land.ridges[max(index - 1, 0)], "#f0ecd8", 0.3) if index < 2 else land.far_ground
    colours = _blend(colours, foot, np.broadcast_to((np.arange(height) / height) ** 3 * 0.75, size))
    return skipping_clear(surface_of(colours, depth + 0.5))


def _hazed(colours: Floats, cloud: Rgb, haze: float, lowness: Floats) -> Floats:
    """`lowness` is for each row: 0 at the top of the picture, and 1 at the horizon."""
    return _blend(colours, haze_paint(cloud), (0.45 + 0.4 * lowness[None, :]) * haze)


@lru_cache(maxsize=3)
def _clouds(
    paint: Rgb, overcast: float, haze: float, picture_px: int, horizon_y: int
) -> pygame.Surface:
    size = _, height = picture_px * 3, max(round(picture_px * 0.21), 4)
    billows = sum(noise(size, (13 * 2**n, 4 * 2**n), 40 + n) / 2.05**n for n in range(5)) / 1.9
    band = np.sin(np.linspace(0.25 + overcast, math.pi, height)) ** 0.6
    density = billows * band - (0.555 - 0.27 * overcast)
    underside = density - np.roll(density, -max(height // 22, 1), axis=1)
    colours = _blend(paint, mix(paint, "#6f7f9e", 0.5), 0.22 + underside * 4.5)
    colours = _hazed(colours, paint, haze, np.arange(height) * 2 / horizon_y)
    small = surface_of(colours, np.clip(density * (11 - 7 * overcast), 0, 0.94))
    return pygame.transform.smoothscale(small, (_odd(2 * small.width), 2 * height))


@lru_cache(maxsize=3)
def _ground(land: Land, size: tuple[int, int]) -> pygame.Surface:
    nearness = np.broadcast_to(np.linspace(0, 1, size[1]), size)
    colours = _blend(land.far_ground, land.near_ground, nearness**0.8)
    colours = _blend(colours, land.grass[1], (noise(size, (2, 26), 3) - 0.5) * 0.9)
    colours = _blend(colours, land.grass[0], (noise(size, (2, 17), 4) - 0.5) * 0.6)
    colours = _blend(colours, shade(land.near_ground, -0.5), (nearness - 0.7) * 1.1)
    ground = pygame.Surface(size)
    pygame.surfarray.pixels3d(ground)[:] = colours
    return ground


class _Layer(NamedTuple):
    """A strip that repeats across the picture."""

    strip: pygame.Surface
    pace: float
    """How fast it goes by against the track."""
    top_y: int
    foot_y: int
    """Below this, nearer layers hide it."""

    def draw(self, surface: pygame.Surface, travelled_px: float, drift_px: int = 0) -> None:
        strip, pace, top_y, foot_y = self
        width = strip.width
        for x in range(-round((travelled_px * pace + drift_px) % width), surface.width, width):
            surface.blit(strip, (x, top_y), (0, 0, width, foot_y - top_y))


class _Sky:
    """With its clouds, down to the far ridge's saddles. It is painted a slice at a time."""

    def __init__(self, daylight: Daylight, lens: Lens) -> None:
        self._slices: list[_Layer] = []
        self.unpainted = self._paint(daylight, lens)

    def _paint(self, daylight: Daylight, lens: Lens) -> Iterator[None]:
        cloud, haze, horizon_y = daylight.cloud, daylight.haze, lens.horizon_y
        clouds = _clouds(cloud, daylight.overcast, haze, lens.height, horizon_y)
        cloud_alpha = round(255 * (1 - daylight.darkness**2 * (1 - 0.2 * daylight.overcast)))
        yield
        lowness = np.linspace(0, 1, horizon_y)
        colours = _blend(daylight.zenith, daylight.horizon, (1.3 * lowness[None, :]) ** 1.5)
        rows = _hazed(colours, cloud, haze, lowness)[0, : _saddle_y(0, lens)].astype(int).tolist()
        slice_px = math.ceil(len(rows) / _SKY_SLICES)
        for top_y in range(0, len(rows), slice_px):
            yield
            strip = pygame.Surface((clouds.width, min(slice_px, len(rows) - top_y)))
            for y in range(strip.height):
                strip.fill(rows[top_y + y], (0, y, strip.width, 1))
            clouds.set_alpha(cloud_alpha)
            strip.blit(clouds, (0, -top_y))
            self._slices.append(_Layer(strip, _SKY_PACE, top_y, top_y + strip.height))

    def whole(self) -> list[_Layer]:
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


@lru_cache(maxsize=3)
def _land_layers(land: Land, lens: Lens) -> list[_Layer]:
    """From the back: the ridges, the open ground, and the woods that stand between them."""
    horizon_y = lens.horizon_y
    ridges = [_ridge(index, land, lens.height) for index in range(len(_RIDGES))]
    feet_y = [*(_saddle_y(index, lens) for index in range(1, len(ridges))), horizon_y]
    layers = [
        _Layer(ridge, pace, horizon_y - ridge.height, foot_y)
        for ridge, (_, pace), foot_y in zip(ridges, _RIDGES, feet_y, strict=True)
    ]
    ground = _ground(land, (_odd(lens.width / _GROUND_REPEATS), lens.height - horizon_y))
    woods = tree_line(land, lens.height)
    return [
        *layers,
        _Layer(ground, 0, horizon_y, lens.height),
        _Layer(woods, _WOODS_PACE, horizon_y - round(woods.height * 0.6), lens.height),
    ]


def draw_backdrop(stage: Stage, time_s: float) -> None:
    surface, lens, daylight = stage.surface, stage.lens, stage.daylight
    travelled_px = stage.camera.x_ft * stage.camera.facing * lens.px_per_ft
    drift_px = int(stage.real_s * CLOUD_PX_PER_S)
    for layer in _sky(daylight, lens).whole():
        layer.draw(surface, travelled_px, drift_px)
    day_share = (time_s % DAY_S / HOUR_S - 5.7) / 13.1
    if 0 < day_share < 1 and not daylight.overcast:
        sun = _orb(max(lens.height // 30, 2), True)
        height = 0.36 - 0.8 * math.sin(day_share * math.pi)
        surface.blit(
            sun, sun.get_rect(center=(lens.width * (0.88 - 0.76 * day_share), lens.height * height))
        )
    for layer in _land_layers(stage.land, lens):
        layer.draw(surface, travelled_px)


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
