"""What lies flat on the ground: rivers, roads, ballast, ties and rails."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pygame

from orderboard.railroad.line import Landmark, LandmarkKind
from orderboard_client.scenery import ties
from orderboard_client.scenery.canvas import quick_layer
from orderboard_client.scenery.ground_plan import HALF_GAUGE_FT, GroundPlan
from orderboard_client.scenery.lens import RANGE_FT, Lens
from orderboard_client.scenery.palette import RAIL_WEB, Paint, mix, shade
from orderboard_client.scenery.side_tracks import SideTracks
from orderboard_client.scenery.stage import Stage, smooth_polygon

_RIVER_WANDERS_FT = 7
_RIPPLE_FT = 9
_RIPPLES_EACH_WAY = 20
_ROAD_SHOWS_FT, _RUTS_SHOW_FT, _BANKS_SHOW_FT = 1000, 200, 900
"""Further off, each is narrower than a pixel."""
_NEARNESS = np.array(
    [0.03, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.12, 1.25, 1.4, 1.6, 2, 2.8, 5]
)
_WANDERING = np.sin((_NEARNESS - 1) * 7) / _NEARNESS
BRIDGES = (LandmarkKind.BRIDGE, LandmarkKind.DRAWBRIDGE)


class _Band(NamedTuple):
    """Something that crosses the line from the foreground to the horizon."""

    paint: Paint
    middle_ft: float
    """From the middle of its landmark."""
    half_ft: float


def _draw_bands(stage: Stage, x_ft: float, bands: list[_Band], wander_ft: float = 0) -> None:
    sides_ft = [[band.middle_ft + side * band.half_ft] for band in bands for side in (-1, 1)]
    along_ft = np.array(sides_ft) + (stage.along(x_ft) + wander_ft * _WANDERING)
    edges = stage.lens.across(along_ft, _NEARNESS)
    for band, one, other in zip(bands, edges[::2], edges[1::2], strict=True):
        # Where its edges leave by opposite sides of the picture, it fills the foreground between.
        foot = [[edge[-1][0], max(edge[-1][1], stage.lens.height)] for edge in (one, other)]
        pygame.draw.polygon(stage.surface, band.paint, one + foot + other[::-1])


def draw_gully(
    stage: Stage, paint: Paint, x_ft: float, radius_ft: float, back_ft: float, depth: float
) -> None:
    """`depth` is its reach across the line, as a share of its reach along it."""
    turn = np.linspace(0, math.tau, 26)
    ragged_ft = radius_ft * (1 + 0.12 * np.sin(turn * 5) + 0.08 * np.sin(turn * 9))
    outline = stage.lens.path(
        stage.along(x_ft) + ragged_ft * np.cos(turn), back_ft + depth * ragged_ft * np.sin(turn)
    )
    smooth_polygon(stage.surface, paint, outline)


def draw_landmark_ground(stage: Stage, mark: Landmark) -> None:
    gap_ft = abs(stage.along(mark.x_ft))
    if mark.kind is LandmarkKind.ROAD_CROSSING and gap_ft < _ROAD_SHOWS_FT:
        dust = shade(stage.land.ballast, 0.12)
        ruts_ft = (-3.4, 3.4) if gap_ft < _RUTS_SHOW_FT else ()
        ruts = [_Band(shade(dust, -0.16), rut_ft, 0.6) for rut_ft in ruts_ft]
        _draw_bands(stage, mark.x_ft, [_Band(dust, 0, 10), *ruts], 1.5)
    elif mark.kind is LandmarkKind.RAILROAD_CROSSING:
        rails = [_Band("#4a4440", rail_ft, 0.2) for rail_ft in (-HALF_GAUGE_FT, HALF_GAUGE_FT)]
        _draw_bands(stage, mark.x_ft, [_Band(stage.land.ballast, 0, 7), *rails])
    elif mark.kind in BRIDGES:
        _draw_river(stage, mark.x_ft, bridge_half_ft(mark))


def bridge_half_ft(mark: Landmark) -> float:
    return max(mark.length_ft, 104) / 2


def _draw_river(stage: Stage, middle_ft: float, half_ft: float) -> None:
    water = mix("#4a8fb4", stage.daylight.zenith, 0.25)
    bank_ft, shore_ft, deep_ft = (
        half_ft - min(half_ft, 200) * (1 - share) for share in (0.95, 0.62, 0.52)
    )
    gap_ft = abs(stage.along(middle_ft)) - half_ft
    # Side by side and not one over another, since a river can fill half the picture.
    margins, water_ft = [], shore_ft
    if gap_ft <= _BANKS_SHOW_FT:
        gravel = mix(stage.land.ballast, stage.land.far_ground, 0.3)
        margins.append((gravel, bank_ft, shore_ft))
        if not stage.dark:
            margins.append((shade(water, 0.25), shore_ft, deep_ft))
            water_ft = deep_ft
    bands = [
        _Band(paint, side * (outer_ft + inner_ft) / 2, (outer_ft - inner_ft) / 2)
        for paint, outer_ft, inner_ft in margins
        for side in (-1, 1)
    ]
    _draw_bands(stage, middle_ft, [*bands, _Band(water, 0, water_ft)], _RIVER_WANDERS_FT)
    if gap_ft < _RIPPLES_EACH_WAY * _RIPPLE_FT and not stage.dark:
        _draw_ripples(stage, shade(water, 0.4), middle_ft, deep_ft)


def _draw_ripples(stage: Stage, paint: Paint, middle_ft: float, deep_ft: float) -> None:
    nearest = int(stage.camera.x_ft // _RIPPLE_FT)
    for ripple in range(nearest - _RIPPLES_EACH_WAY, nearest + _RIPPLES_EACH_WAY):
        if abs(ripple * _RIPPLE_FT - middle_ft) < deep_ft - 8:
            back_ft = (ripple * 37.3 - stage.real_s * 5) % 150 - 45
            x, y, px_per_ft = stage.lens.place(stage.along(ripple * _RIPPLE_FT), back_ft)
            pygame.draw.line(
                stage.surface, paint, (x - px_per_ft * 1.5, y), (x + px_per_ft * 1.5, y)
            )


def draw_tracks(
    stage: Stage, plan: GroundPlan, marks: list[Landmark], rolled_ft: float, blurred: bool
) -> None:
    """`rolled_ft` is how far the ties have been seen to go by. At speed, side tracks show none."""
    surface, lens, ballast = stage.surface, stage.lens, stage.land.ballast
    sides = SideTracks(stage, plan)
    sides.draw_beds()
    top = lens.horizon_y
    surface.blit(_main_track(lens, ballast, rails=False), (0, top))
    for mark in (mark for mark in marks if mark.kind in BRIDGES):
        half_ft = bridge_half_ft(mark)
        deck = lens.between(stage.along(mark.x_ft - half_ft), stage.along(mark.x_ft + half_ft))
        if len(deck):
            outline = lens.path(deck, 7.6) + lens.path(deck, -10)[::-1]
            pygame.draw.polygon(surface, "#3a322e", outline)
    phase = ties.phase_at(rolled_ft)
    surface.blit(*ties.on_straight(lens, phase, 0))
    if not blurred:
        sides.draw_ties(phase)
    sides.draw_rails()
    surface.blit(_main_track(lens, ballast, rails=True), (0, top))


@lru_cache(maxsize=6)
def _main_track(lens: Lens, ballast: str, rails: bool) -> pygame.Surface:
    """It never moves on the screen, so it is painted once: the roadbed, or the rails alone."""
    size = lens.width, lens.height - lens.horizon_y
    large = pygame.Surface((size[0] * 2, size[1] * 3), pygame.SRCALPHA)
    along_ft = np.sinh(np.linspace(-1, 1, 240) * 4.5) * RANGE_FT / math.sinh(4.5)

    def strip(paint: Paint, one: tuple[float, float], other: tuple[float, float]) -> None:
        outline = lens.path(along_ft, *one) + lens.path(along_ft, *other)[::-1]
        pygame.draw.polygon(large, paint, [(x * 2, (y - lens.horizon_y) * 3) for x, y in outline])

    if rails:
        for side_ft in (HALF_GAUGE_FT, -HALF_GAUGE_FT):
            strip(RAIL_WEB, (side_ft, -0.28), (side_ft, 0.05))
            strip("#e4e2dc", (side_ft, 0.05), (side_ft, 0.12))
    else:
        strip(shade(ballast, -0.22), (0, 0), (-10, 0))
        strip(ballast, (7, 0), (-6.8, 0))
        strip(shade(ballast, -0.2), (4, 0), (-4.2, 0))
    return quick_layer(pygame.transform.smoothscale(large, size))
