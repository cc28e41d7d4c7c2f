"""Darkness, and the lamps that break it."""

from bisect import bisect_left
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise

import numpy as np
import pygame

from orderboard.railroad.scenario import Weather
from orderboard_client.scenery.canvas import Laid
from orderboard_client.scenery.lens import Floats
from orderboard_client.scenery.palette import WHITE, Rgb, mix
from orderboard_client.scenery.stage import Lamp, Stage

_LIGHTNING_EVERY_S = 11.0
_LAMP_SIZES_PX = sorted({round(1.12**step) for step in range(6, 76)})
_BEAM_PARTS = 3
_GLARE: Rgb = (66, 56, 44)


class Lamplight:
    """Keeps a map of the light, since the lamps of the train we ride stay where they are."""

    def __init__(self) -> None:
        self._map = pygame.Surface((0, 0))
        self._light = WHITE
        self._pools: set[Laid] = set()

    def draw(self, stage: Stage, weather: Weather) -> None:
        """Dim everything to the light of the hour, but for what the lamps reach."""
        light, flash_s = stage.daylight.light, stage.real_s % _LIGHTNING_EVERY_S
        if weather is Weather.STORM and flash_s < 0.4:
            light = mix(light, (225, 230, 255), 0.55 * (1 - flash_s / 0.4))
        if light != WHITE:
            lamps = stage.lamps if stage.dark else ()
            pools = {pool for lamp in lamps for pool in _lit_by(lamp, lamp.paint)}
            self._dim(stage.surface, light, pools)
        glows = []
        for lamp in stage.lamps:
            if lamp.beam and stage.dark:
                # The beam itself shows in the air.
                glows += _lit_by(lamp, _GLARE)
            if lamp.flame_px:
                flame = _flame(lamp.paint, _stepped(lamp.flame_px))
                glows.append((flame, flame.get_rect(center=(lamp.x, lamp.y)).topleft))
        stage.surface.fblits(glows, pygame.BLEND_RGB_ADD)

    def _dim(self, surface: pygame.Surface, light: Rgb, pools: set[Laid]) -> None:
        whole = surface.get_rect()
        lit = _patches(pools, whole)
        is_new = self._map.size != whole.size or light != self._light
        if self._map.size != whole.size:
            self._map = pygame.Surface(whole.size)
        for stale in [whole] if is_new else _patches(pools ^ self._pools, whole):
            self._map.set_clip(stale)
            self._map.fill(light)
            self._map.fblits(list(pools), pygame.BLEND_RGB_ADD)
        self._light, self._pools = light, pools

        unlit, left = [], 0
        for patch in lit:
            surface.blit(self._map, patch, patch, pygame.BLEND_RGB_MULT)
            unlit += [
                pygame.Rect(left, 0, patch.x - left, whole.h),
                pygame.Rect(patch.x, 0, patch.w, patch.y),
                pygame.Rect(patch.x, patch.bottom, patch.w, whole.h - patch.bottom),
            ]
            left = patch.right
        for rect in filter(None, [*unlit, pygame.Rect(left, 0, whole.w - left, whole.h)]):
            surface.fill(light, rect, pygame.BLEND_RGB_MULT)


def _patches(pools: Iterable[Laid], whole: pygame.Rect) -> list[pygame.Rect]:
    """Rectangles that hold all the pools, from left to right. No two share a column."""
    rects = (whole.clip(corner, pool.size) for pool, corner in pools)
    patches: list[pygame.Rect] = []
    for rect in sorted(filter(None, rects), key=lambda rect: rect.x):
        if patches and rect.x < patches[-1].right:
            patches[-1].union_ip(rect)
        else:
            patches.append(rect)
    return patches


def _lit_by(lamp: Lamp, paint: Rgb) -> list[Laid]:
    if lamp.beam:
        x, y = round(lamp.x), round(lamp.y)
        beam = _beam(paint, lamp.beam, max(_stepped(lamp.pool_px), 6))
        return [(part, (x + across, y + down)) for part, (across, down) in beam]
    pool = _pool(paint, _stepped(lamp.pool_px))
    return [(pool, (round(lamp.x - pool.width / 2), round(lamp.y - pool.height / 2)))]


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
    beam = _light_of(paint, np.exp(-(spread**2)) * (1 - along**1.3) ** 1.4 * 1.1)
    return pygame.transform.flip(beam, facing < 0, False)


@lru_cache(maxsize=48)
def _beam(paint: Rgb, facing: int, length_px: int) -> list[Laid]:
    """In lengths cut to the cone, each placed from the lamp. Most of its rectangle is dark."""
    height = round(length_px * 0.36)
    beam = pygame.transform.smoothscale(_master_beam(paint, facing), (length_px, height))
    is_lit = pygame.surfarray.array_red(beam) > 1
    lamp_x, lamp_y = 0 if facing > 0 else length_px, height // 3
    parts = []
    for left, right in pairwise(length_px * part // _BEAM_PARTS for part in range(_BEAM_PARTS + 1)):
        rows = np.flatnonzero(is_lit[left:right].any(axis=0)).tolist()
        if rows:
            part = beam.subsurface(left, rows[0], right - left, rows[-1] - rows[0] + 1).copy()
            parts.append((part, (left - lamp_x, rows[0] - lamp_y)))
    return parts


def _stepped(size_px: float) -> int:
    """One of a few sizes, so that a lamp drawing near does not need a new picture every frame."""
    return _LAMP_SIZES_PX[bisect_left(_LAMP_SIZES_PX, size_px / 1.06, hi=len(_LAMP_SIZES_PX) - 1)]
