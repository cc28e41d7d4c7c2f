"""Walnut, paper, brass and shadow, drawn by formula in pixels and cached."""

from functools import lru_cache
from typing import Any

import numpy as np
import pygame
from numpy.typing import NDArray

from orderboard_client.widgets.theme import Ink, Rgb, mix, rgb

Size = tuple[int, int]
Shades = NDArray[np.floating[Any]]

_TILE_PX = 256
_MOST_GRAIN_PX = 1280


def _noise(size: Size, cells: Size, seed: int) -> Shades:
    """Smooth noise from -1 to 1, with so many cells across and down."""
    knots = np.random.default_rng(seed).integers(0, 256, (*cells, 1), dtype=np.uint8)
    coarse = pygame.Surface(cells, depth=32)
    pygame.surfarray.blit_array(coarse, knots.repeat(3, axis=2))
    smooth = pygame.surfarray.array_red(pygame.transform.smoothscale(coarse, size))
    return smooth.astype(np.float32) / np.float32(127.5) - np.float32(1)


def _tinted(shades: Shades, dark: Rgb, light: Rgb) -> pygame.Surface:
    """Shades from 0 to 1 as colours from dark to light."""
    ramp = np.linspace(dark, light, 256).astype(np.uint8)
    surface = pygame.Surface((shades.shape[0], shades.shape[1]), depth=32)
    pygame.surfarray.blit_array(surface, ramp[(np.clip(shades, 0, 1) * 255).astype(np.uint8)])
    return surface


@lru_cache(maxsize=6)
def walnut(size: Size, dark: bool = False) -> pygame.Surface:
    """Boards with the grain running across, lit from above the middle."""
    width, height = min(size[0], _MOST_GRAIN_PX), min(size[1], 1080)
    grain = (width, height)
    across = np.linspace(-1, 1, width, dtype=np.float32)[:, None]
    down = np.linspace(0, 1, height, dtype=np.float32)[None, :]
    rings_down = max(size[1] / size[0] * 60, 2)
    drift = _noise(grain, (5, int(rings_down / 5) + 2), 1) * 2.2
    drift += _noise(grain, (17, int(rings_down) + 2), 2) * 0.3
    rings = np.abs((down * np.float32(rings_down) + drift) % 1 - 0.5)
    pores = _noise(grain, (max(width // 40, 2), height), 3)
    figure = _noise(grain, (4, int(rings_down / 2) + 2), 4)
    shades = 0.44 + rings * 0.2 + pores * 0.09 + figure * 0.12
    shades -= across**2 * 0.14 + (down - 0.4) ** 2 * 0.25
    light = mix("walnut", "walnut_dark", 0.1) if dark else rgb("walnut_light")
    shade = mix("walnut_dark", "black", 0.45) if dark else rgb("walnut_dark")
    surface = _tinted(shades, shade, light)
    return surface if grain == size else pygame.transform.smoothscale(surface, size)


@lru_cache(maxsize=16)
def fibre(colour: Rgb) -> pygame.Surface:
    tile = (_TILE_PX, _TILE_PX)
    shades = 0.6 + _noise(tile, tile, 5) * 0.2 + _noise(tile, (48, 128), 6) * 0.14
    return _tinted(
        shades.astype(np.float32), mix(colour, "walnut", 0.07), mix(colour, "white", 0.05)
    )


@lru_cache(maxsize=48)
def stock(size: Size, ink: Ink, edge_px: int) -> pygame.Surface:
    """Paper, tissue, card or leather: fibre, browned toward the edges."""
    surface = pygame.Surface(size, depth=32)
    tile = fibre(rgb(ink))
    for x_px in range(0, size[0], _TILE_PX):
        for y_px in range(0, size[1], _TILE_PX):
            surface.blit(tile, (x_px, y_px))
    width, height = size
    for step in range(min(edge_px, min(size) // 2)):
        age = (1 - step / edge_px) ** 2
        tint = mix("white", (228, 214, 186), age)
        across, down = width - 2 * step, height - 2 * step - 2
        for strip in (
            (step, step, across, 1),
            (step, height - step - 1, across, 1),
            (step, step + 1, 1, down),
            (width - step - 1, step + 1, 1, down),
        ):
            surface.fill(tint, strip, special_flags=pygame.BLEND_RGB_MULT)
    return surface


def _edge_distance(size: Size, radius_px: float) -> Shades:
    """How far each pixel lies outside a rounded rectangle; negative inside it."""
    radius_px = min(radius_px, min(size) / 2)
    across, down = (
        np.abs(np.arange(length, dtype=np.float32) + 0.5 - length / 2) - (length / 2 - radius_px)
        for length in size
    )
    across, down = across[:, None], down[None, :]
    outside = np.hypot(np.maximum(across, 0), np.maximum(down, 0))
    distance: Shades = outside + np.minimum(np.maximum(across, down), 0) - radius_px
    return distance


def _covered(cover: Shades, colour: Rgb, alpha: float = 1.0) -> pygame.Surface:
    surface = pygame.Surface((cover.shape[0], cover.shape[1]), pygame.SRCALPHA)
    surface.fill(colour)
    pygame.surfarray.pixels_alpha(surface)[:] = np.clip(cover, 0, 1) * (255 * alpha)
    return surface


def _stretched(small: pygame.Surface, size: Size) -> pygame.Surface:
    """Draw out the middle row and column, so that a big shape costs no more than its corners."""
    for axis in (0, 1):
        have, want = small.size[axis], size[axis]
        if have == want:
            continue
        half = have // 2
        wider = pygame.Surface((want, small.height) if axis == 0 else size, pygame.SRCALPHA)
        for source, target in (
            ((0, half), (0, half)),
            ((half, 1), (half, want - have + 1)),
            ((half + 1, have - half - 1), (want - have + half + 1, have - half - 1)),
        ):
            piece, place = (
                (start, 0, length, small.height) if axis == 0 else (0, start, small.width, length)
                for start, length in (source, target)
            )
            pygame.transform.scale(small.subsurface(piece), place[2:], wider.subsurface(place))
        small = wider
    return small


def _corners(size: Size, reach_px: float) -> Size:
    enough = 2 * int(reach_px) + 5
    return min(size[0], enough), min(size[1], enough)


@lru_cache(maxsize=256)
def rounded(
    size: Size, colour: Rgb, radius_px: float, alpha: float, line_px: float = 0
) -> pygame.Surface:
    """A rounded rectangle, filled, or outlined if `line_px` is given."""
    corners = _corners(size, radius_px + line_px)
    return _stretched(_covered(_cover(corners, radius_px, line_px), colour, alpha), size)


@lru_cache(maxsize=64)
def _cover(size: Size, radius_px: float, line_px: float) -> Shades:
    distance = _edge_distance(size, radius_px)
    cover: Shades = np.clip(0.5 - distance, 0, 1)
    if line_px:
        cover -= np.clip(0.5 - distance - line_px, 0, 1)
    return cover


@lru_cache(maxsize=64)
def shadow(size: Size, blur_px: int, alpha: float) -> pygame.Surface:
    """Solid in the middle, and fading to nothing over the outer `blur_px`."""
    depth = np.clip(-_edge_distance(_corners(size, blur_px * 1.3), blur_px * 1.3) / blur_px, 0, 1)
    return _stretched(_covered(depth * depth * (3 - 2 * depth), (12, 6, 2), alpha), size)


@lru_cache(maxsize=32)
def halo(size: Size, colour: Rgb, reach_px: int, line_px: int) -> pygame.Surface:
    """A bright ring, `reach_px` in from the edge, that glows outward."""
    radius_px = reach_px * 1.7
    depth = -_edge_distance(_corners(size, radius_px + line_px), radius_px)
    glow = np.clip(depth / reach_px, 0, 1) ** 2 * 0.6
    ring = np.clip(depth - reach_px + line_px + 0.5, 0, 1)
    hollow = np.clip(reach_px + 0.5 - depth, 0, 1)
    return _stretched(_covered(np.maximum(glow, ring) * hollow, colour), size)


@lru_cache(maxsize=64)
def _polish(height: int, light: Rgb, dark: Rgb, sunk: bool) -> pygame.Surface:
    """One column of a plate."""
    down = np.linspace(0, 1, height, dtype=np.float32)[None, :]
    brushing = np.random.default_rng(7).uniform(-0.04, 0.04, (1, height)).astype(np.float32)
    return _tinted((0.2 + down * 0.35 if sunk else 0.92 - down * 0.66) + brushing, dark, light)


@lru_cache(maxsize=256)
def plate(size: Size, metal: Ink, radius_px: float, sunk: bool = False) -> pygame.Surface:
    """A bevelled plate of brass, iron or ivory, polished along its length."""
    width, height = size
    shine = 0.5 if metal == "brass" else 0.16
    light = mix(metal, "brass_light" if metal == "brass" else "cream", shine * 1.5)
    dark = mix(metal, "walnut_dark", shine * 0.62)
    surface = pygame.Surface(size, pygame.SRCALPHA)
    surface.blit(pygame.transform.scale(_polish(height, light, dark, sunk), size), (0, 0))
    line_px = max(min(radius_px / 4, 3), 1)
    if not sunk and min(size) > 4 * line_px:
        inner = (width - 2 * round(line_px), height - 2 * round(line_px))
        gleam = rounded(inner, mix(light, "white", shine), radius_px - line_px, 0.45, line_px)
        surface.blit(gleam, (round(line_px), round(line_px)))
    surface.blit(rounded(size, mix(metal, "black", 0.6), radius_px, 0.9, line_px), (0, 0))
    mask = rounded(size, (255, 255, 255), radius_px, 1.0)
    surface.blit(mask, (0, 0), special_flags=pygame.BLEND_RGBA_MULT)
    return surface
