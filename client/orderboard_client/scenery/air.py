"""What comes between the eye and the land: haze, rain, snow, darkness and lamplight."""

import math
from bisect import bisect_left
from functools import lru_cache

import numpy as np
import pygame

from orderboard.railroad.scenario import Weather
from orderboard_client.scenery.backdrop import surface_of
from orderboard_client.scenery.canvas import Point
from orderboard_client.scenery.lens import Floats, Lens
from orderboard_client.scenery.palette import WHITE, Rgb, mix, shade
from orderboard_client.scenery.stage import Lamp, Stage

_LIGHTNING_EVERY_S = 11.0
_LAMP_SIZES_PX = sorted({round(1.12**step) for step in range(6, 76)})
_RAIN = (214, 224, 236)
_DROP_SIZES = (0.5, 0.6, 0.7, 0.8, 0.9, 1.0)


@lru_cache(maxsize=3)
def _haze(lens: Lens, paint: Rgb, thickness: float, sight_ft: int) -> pygame.Surface:
    """The distance of every pixel is fixed, so the veil is one still picture."""
    by_column = 1 - np.exp(-lens.distances_ft() / max(sight_ft, 50) * 1.6)
    rows = np.arange(lens.height)
    by_row = np.interp(
        rows, (0, lens.horizon_y, lens.height * 0.7, lens.height), (0.35, 0.8, 0.06, 0.03)
    )
    clear = (1 - by_column[:, None]) * (1 - by_row[None, :])
    return surface_of(shade(paint, 0.08), (1 - clear) * thickness * 0.96).premul_alpha()


def draw_weather(stage: Stage, weather: Weather, sight_ft: int) -> None:
    daylight = stage.daylight
    if daylight.haze:
        veil = _haze(stage.lens, daylight.cloud, daylight.haze, sight_ft)
        stage.surface.blit(veil, (0, 0), special_flags=pygame.BLEND_PREMULTIPLIED)
    if weather in (Weather.RAIN, Weather.STORM):
        slant = 0.5 if weather is Weather.STORM else 0.16
        length = stage.lens.height / 24
        x, y, size = _falling(stage, 240 if weather is Weather.STORM else 140, 1.7, slant)
        _scatter(stage, _streaks(length, slant), x, y, size)
    elif weather is Weather.SNOW:
        x, y, size = _falling(stage, 230, 0.17, 0.5)
        _scatter(stage, _flakes(stage.lens.height), x + 9 * np.sin(y / 37 + size * 40), y, size)


@lru_cache(maxsize=3)
def _streaks(length_px: float, slant: float) -> list[pygame.Surface]:
    streaks = []
    for size in _DROP_SIZES:
        across, down = length_px * size * slant, length_px * size
        streak = pygame.Surface((across + 2, down + 2), pygame.SRCALPHA)
        streak.fill((*_RAIN, 0))
        pygame.draw.aaline(streak, _RAIN, (across, 0), (0, down))
        streaks.append(streak)
    return streaks


@lru_cache(maxsize=3)
def _flakes(picture_px: int) -> list[pygame.Surface]:
    flakes = []
    for size in _DROP_SIZES:
        radius = 0.6 + size * picture_px / 220
        reach = math.ceil(radius)
        x, y = np.mgrid[-reach : reach + 1, -reach : reach + 1]
        flakes.append(surface_of(WHITE, radius + 0.3 - np.hypot(x, y)))
    return flakes


def _scatter(stage: Stage, drops: list[pygame.Surface], x: Floats, y: Floats, size: Floats) -> None:
    chosen = map(drops.__getitem__, np.searchsorted(_DROP_SIZES, size).tolist())
    corners = zip(x.astype(int).tolist(), y.astype(int).tolist(), strict=True)
    stage.surface.fblits(zip(chosen, corners, strict=True))


def _falling(stage: Stage, count: int, pace: float, slant: float) -> tuple[Floats, Floats, Floats]:
    drops = np.arange(count)
    size = 0.4 + 0.6 * (drops * 0.618034 % 1)
    fallen = (drops * drops * 0.56984 + stage.real_s * pace * size) * stage.lens.height
    x = (drops * 0.754877 * stage.lens.width - fallen * slant) % stage.lens.width
    return x, fallen % stage.lens.height, size


def _light_of(paint: Rgb, strength: Floats) -> pygame.Surface:
    light = pygame.Surface(strength.shape)
    pygame.surfarray.pixels3d(light)[:] = np.clip(strength[..., None] * np.array(paint), 0, 255)
    return light


@lru_cache(maxsize=16)
def _master_pool(paint: Rgb) -> pygame.Surface:
    x, y = np.mgrid[-1:1:64j, -1:1:64j]
    return _light_of(paint, np.clip(1 - np.hypot(x, y), 0, 1) ** 1.5)


@lru_cache(maxsize=256)
def _pool(paint: Rgb, radius_px: int) -> pygame.Surface:
    return pygame.transform.smoothscale(
        _master_pool(paint), (2 * radius_px, round(1.5 * radius_px))
    )


@lru_cache(maxsize=128)
def _flame(paint: Rgb, radius_px: int) -> pygame.Surface:
    x, y = np.mgrid[-5 * radius_px : 5 * radius_px + 1, -5 * radius_px : 5 * radius_px + 1]
    out = np.hypot(x, y) / radius_px
    return _light_of(paint, 1.3 * np.exp(-(out**2)) + 0.5 * np.clip(1 - out / 5, 0, 1) ** 2.5)


@lru_cache(maxsize=4)
def _master_beam(paint: Rgb, facing: int) -> pygame.Surface:
    along, down = np.mgrid[0:1:192j, -0.12:0.24:72j]
    spread = (down - along * 0.085) / (0.008 + along * 0.085)
    beam = _light_of(paint, np.exp(-(spread**2)) * (1 - along) ** 0.9 * 1.15)
    return pygame.transform.flip(beam, facing < 0, False)


@lru_cache(maxsize=48)
def _beam(paint: Rgb, facing: int, length_px: int) -> pygame.Surface:
    return pygame.transform.smoothscale(
        _master_beam(paint, facing), (length_px, round(length_px * 0.36))
    )


def _stepped(size_px: float) -> int:
    """One of a few sizes, so that a lamp drawing near does not need a new picture every frame."""
    return _LAMP_SIZES_PX[bisect_left(_LAMP_SIZES_PX, size_px / 1.06, hi=len(_LAMP_SIZES_PX) - 1)]


@lru_cache(maxsize=2)
def _light_map(size: tuple[int, int]) -> pygame.Surface:
    return pygame.Surface(size)


def _dim(surface: pygame.Surface, light: Rgb, pools: list[tuple[pygame.Surface, Point]]) -> None:
    """Only the rows that lamps reach need a map of the light."""
    width, height = surface.size
    top = int(min(max(min((at[1] for _, at in pools), default=height), 0), height))
    surface.fill(light, (0, 0, width, top), pygame.BLEND_RGB_MULT)
    lit = pygame.Rect(0, top, width, height - top)
    if lit.height:
        light_map = _light_map(surface.size)
        light_map.fill(light, lit)
        light_map.fblits(pools, pygame.BLEND_RGB_ADD)
        surface.blit(light_map, lit, lit, pygame.BLEND_RGB_MULT)


def draw_darkness(stage: Stage, weather: Weather) -> None:
    """Dim everything to the light of the hour, but for what the lamps reach."""
    light = stage.daylight.light
    if weather is Weather.STORM and stage.real_s % _LIGHTNING_EVERY_S < 0.4:
        light = mix(light, (225, 230, 255), 0.55 * (1 - stage.real_s % _LIGHTNING_EVERY_S / 0.4))
    if light != WHITE:
        _dim(stage.surface, light, [_lit_by(lamp) for lamp in stage.lamps if stage.dark])
    for lamp in stage.lamps:
        if lamp.beam and stage.dark:
            # The beam itself shows in the air.
            glare = lamp._replace(paint=mix((0, 0, 0), (255, 214, 170), 0.26))
            stage.surface.blit(*_lit_by(glare), special_flags=pygame.BLEND_RGB_ADD)
        if lamp.flame_px:
            flame = _flame(lamp.paint, _stepped(lamp.flame_px))
            spot = flame.get_rect(center=(lamp.x, lamp.y))
            stage.surface.blit(flame, spot, special_flags=pygame.BLEND_RGB_ADD)


def _lit_by(lamp: Lamp) -> tuple[pygame.Surface, Point]:
    if lamp.beam:
        beam = _beam(lamp.paint, lamp.beam, max(_stepped(lamp.pool_px), 6))
        left = lamp.x if lamp.beam > 0 else lamp.x - beam.get_width()
        return beam, (left, lamp.y - beam.get_height() / 3)
    pool = _pool(lamp.paint, _stepped(lamp.pool_px))
    return pool, (lamp.x - pool.get_width() / 2, lamp.y - pool.get_height() / 2)
