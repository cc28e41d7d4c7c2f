"""Darkness, and the lamps that break it."""

from bisect import bisect_left
from collections.abc import Iterable
from functools import cache, lru_cache
from itertools import pairwise
from operator import attrgetter

import numpy as np
import pygame

from orderboard.railroad.scenario import Weather
from orderboard_client.scenery.canvas import Laid
from orderboard_client.scenery.lens import Floats
from orderboard_client.scenery.palette import WHITE, Rgb, mix
from orderboard_client.scenery.stage import Lamp, Stage

_LIGHTNING_EVERY_S = 11.0
_FLICKERS = (0.55, 0.22)
"""How bright a flash is, in turn. They are few, since each new light remakes the whole map."""
_FLICKER_S = 0.15
_LAMP_SIZES_PX = sorted({round(1.12**step) for step in range(6, 76)})
_POOL_STEPS = 32
"""A pool of light is soft, and moves by such a part of its width, so that it is seldom mended."""
_POOL_REACH = 0.85
"""Of a lamp's radius. The faint light beyond would cost two fifths as much again."""
_MENDED_FOR_S = 0.025
"""The map is mended in every other frame, and not in each."""
_BEAM_PARTS = 3
_GLARE: Rgb = (66, 56, 44)


class Lamplight:
    """Keeps a map of the light, since the lamps of the train we ride stay where they are."""

    def __init__(self) -> None:
        self._map = pygame.Surface((0, 0))
        self._light = WHITE
        self._pools: set[Laid] = set()
        self._lit = pygame.Rect()
        self._mended_s = 0.0

    def draw(self, stage: Stage, weather: Weather) -> None:
        """Dim everything to the light of the hour, but for what the lamps reach."""
        light = stage.daylight.light
        flicker = int(stage.real_s % _LIGHTNING_EVERY_S / _FLICKER_S)
        if weather is Weather.STORM and flicker < len(_FLICKERS):
            light = mix(light, (225, 230, 255), _FLICKERS[flicker])
        pools: set[Laid] = set()
        glows: list[Laid] = []
        for lamp in stage.lamps:
            its_pools, its_glows = _shine(lamp, stage.dark)
            pools.update(its_pools)
            glows += its_glows
        if light != WHITE:
            self._mend(stage.surface.get_rect(), light, pools, stage.real_s)
            self._dim(stage.surface)
        stage.surface.fblits(glows, pygame.BLEND_RGB_ADD)

    def _mend(self, whole: pygame.Rect, light: Rgb, pools: set[Laid], real_s: float) -> None:
        is_new = self._map.size != whole.size or light != self._light
        if not is_new and (0 < real_s - self._mended_s < _MENDED_FOR_S or pools == self._pools):
            return
        self._mended_s = real_s
        if self._map.size != whole.size:
            self._map = pygame.Surface(whole.size)
        for stale in [whole] if is_new else _patches(pools ^ self._pools, whole):
            self._map.set_clip(stale)
            # Nothing on an old map is darker, and a plain fill would push it out of the cache.
            self._map.fill(light, None, 0 if is_new else pygame.BLEND_RGB_MIN)
            self._map.fblits(list(pools), pygame.BLEND_RGB_ADD)
        self._light, self._pools = light, pools
        rects = [pygame.Rect(corner, pool.size) for pool, corner in pools]
        self._lit = whole.clip(rects[0].unionall(rects)) if rects else pygame.Rect()

    def _dim(self, surface: pygame.Surface) -> None:
        """By the map in the rows that any lamp reaches, and elsewhere by a plain fill.

        Whole rows are quicker than the lit part and its margins apart.
        """
        top, bottom, (width, height) = self._lit.top, self._lit.bottom, surface.size
        rows = pygame.Rect(0, top, width, bottom - top)
        surface.blit(self._map, rows, rows, pygame.BLEND_RGB_MULT)
        for unlit in pygame.Rect(0, 0, width, top), pygame.Rect(0, bottom, width, height - bottom):
            if unlit:
                surface.fill(self._light, unlit, pygame.BLEND_RGB_MULT)


def _patches(pools: Iterable[Laid], whole: pygame.Rect) -> list[pygame.Rect]:
    """Rectangles that hold all the pools, from left to right. No two share a column."""
    rects = (whole.clip(corner, pool.size) for pool, corner in pools)
    patches: list[pygame.Rect] = []
    for rect in sorted(filter(None, rects), key=attrgetter("x")):
        if patches and rect.x < patches[-1].right:
            patches[-1].union_ip(rect)
        else:
            patches.append(rect)
    return patches


@lru_cache(maxsize=256)
def _shine(lamp: Lamp, is_dark: bool) -> tuple[list[Laid], list[Laid]]:
    """What a lamp adds to the light on things, and what it adds to the picture itself."""
    pools = _lit_by(lamp, lamp.paint) if is_dark else []
    # The beam itself shows in the air.
    glows = _lit_by(lamp, _GLARE) if lamp.beam and is_dark else []
    if lamp.flame_px:
        flame = _flame(lamp.paint, _stepped(lamp.flame_px))
        glows.append((flame, flame.get_rect(center=(lamp.x, lamp.y)).topleft))
    return pools, glows


def _lit_by(lamp: Lamp, paint: Rgb) -> list[Laid]:
    x, y, _, _, pool_px, facing = lamp
    if facing:
        beam = _beam(paint, facing, max(_stepped(pool_px), 6))
        return [(part, (round(x) + across, round(y) + down)) for part, (across, down) in beam]
    pool = _pool(paint, _stepped(pool_px * _POOL_REACH))
    step_px = pool.width // _POOL_STEPS + 1
    left, top = (x - pool.width / 2) / step_px, (y - pool.height / 2) / step_px
    return [(pool, (round(left) * step_px, round(top) * step_px))]


def _light_of(paint: Rgb, strength: Floats) -> pygame.Surface:
    light = pygame.Surface(strength.shape)
    pygame.surfarray.pixels3d(light)[:] = np.clip(strength[..., None] * np.array(paint), 0, 255)
    return light


@cache
def _white_pool() -> pygame.Surface:
    x, y = np.mgrid[-1:1:64j, -1:1:64j]
    small = _light_of(WHITE, np.clip(1 - np.hypot(x, y), 0, 1) ** 1.25)
    return pygame.transform.smoothscale_by(small, 4)


@lru_cache(maxsize=256)
def _pool(paint: Rgb, radius_px: int) -> pygame.Surface:
    """It is so soft that it needs no smoothing."""
    pool = pygame.transform.scale(_white_pool(), (2 * radius_px, round(1.5 * radius_px)))
    pool.fill(paint, None, pygame.BLEND_RGB_MULT)
    return pool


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
    is_lit = pygame.surfarray.array_red(beam) > 3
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
