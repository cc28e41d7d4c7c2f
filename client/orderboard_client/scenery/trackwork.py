"""What lies flat on the ground: rivers, roads, ballast, ties and rails."""

import math
from functools import lru_cache

import numpy as np
import pygame

from orderboard.railroad.line import Landmark, LandmarkKind
from orderboard.railroad.track import Edge, TrackKind
from orderboard_client.scenery.canvas import quick_layer
from orderboard_client.scenery.ground_plan import TURNOUT_FT, GroundPlan
from orderboard_client.scenery.lens import RANGE_FT, Floats, Lens
from orderboard_client.scenery.palette import Paint, mix, shade
from orderboard_client.scenery.stage import Stage, smooth_polygon

_Laid = tuple[pygame.Surface, tuple[int, int]]
HALF_GAUGE_FT = 2.6
_ACROSS_TRACK_FT = np.array([[6], [-6], [HALF_GAUGE_FT], [-HALF_GAUGE_FT]])
_TIE_SPACING_FT = 2.6
_TIE_PHASES = 12
_RIPPLE_FT = 9
_TIES_REACH_FT = 105
_TIE = (104, 82, 60)
_RAIL_WEB = (66, 54, 48)
_NEARNESS = np.array(
    [0.03, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.12, 1.25, 1.4, 1.6, 2, 2.8, 5]
)
BRIDGES = (LandmarkKind.BRIDGE, LandmarkKind.DRAWBRIDGE)


def draw_band(
    stage: Stage, paint: Paint, one_ft: float, other_ft: float, wander: float = 0
) -> None:
    """Something that crosses the line from the foreground to the horizon."""
    bends_ft = wander * np.sin((_NEARNESS - 1) * 7) / _NEARNESS
    one, other = (
        stage.lens.across(stage.along(x_ft) + bends_ft, _NEARNESS) for x_ft in (one_ft, other_ft)
    )
    # Where its edges leave by opposite sides of the picture, it fills the foreground between.
    foot = [[edge[-1][0], max(edge[-1][1], stage.lens.height)] for edge in (one, other)]
    pygame.draw.polygon(stage.surface, paint, one + foot + other[::-1])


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
    if mark.kind is LandmarkKind.ROAD_CROSSING:
        dust = shade(stage.land.ballast, 0.12)
        draw_band(stage, dust, mark.x_ft - 10, mark.x_ft + 10, 1.5)
        for rut_ft in (-3.4, 3.4):
            draw_band(
                stage, shade(dust, -0.16), mark.x_ft + rut_ft - 0.6, mark.x_ft + rut_ft + 0.6, 1.5
            )
    elif mark.kind is LandmarkKind.RAILROAD_CROSSING:
        draw_band(stage, stage.land.ballast, mark.x_ft - 7, mark.x_ft + 7)
        for rail_ft in (-HALF_GAUGE_FT, HALF_GAUGE_FT):
            draw_band(stage, "#4a4440", mark.x_ft + rail_ft - 0.2, mark.x_ft + rail_ft + 0.2)
    elif mark.kind in BRIDGES:
        _draw_river(stage, mark.x_ft, bridge_half_ft(mark))


def bridge_half_ft(mark: Landmark) -> float:
    return max(mark.length_ft, 104) / 2


def _draw_river(stage: Stage, middle_ft: float, half_ft: float) -> None:
    water = mix("#4a8fb4", stage.daylight.zenith, 0.25)
    gravel = mix(stage.land.ballast, stage.land.far_ground, 0.3)
    for paint, share in ((gravel, 0.95), (shade(water, 0.25), 0.62), (water, 0.52)):
        wide_ft = half_ft - min(half_ft, 200) * (1 - share)
        draw_band(stage, paint, middle_ft - wide_ft, middle_ft + wide_ft, 7)
    ripples = np.arange(-20, 20) + stage.camera.x_ft // _RIPPLE_FT
    ripples = ripples[np.abs(ripples * _RIPPLE_FT - middle_ft) < wide_ft - 8]
    along_ft = (ripples * _RIPPLE_FT - stage.camera.x_ft) * stage.camera.facing
    back_ft = (ripples * 37.3 - stage.real_s * 5) % 150 - 45
    for x, y, px_per_ft in zip(
        *(c.tolist() for c in stage.lens.places(along_ft, back_ft)), strict=True
    ):
        pygame.draw.line(
            stage.surface, shade(water, 0.4), (x - px_per_ft * 1.5, y), (x + px_per_ft * 1.5, y)
        )


def draw_tracks(
    stage: Stage, plan: GroundPlan, marks: list[Landmark], rolled_ft: float, blurred: bool
) -> None:
    """`rolled_ft` is how far the ties have been seen to go by. At speed, side tracks show none."""
    surface, lens, ballast = stage.surface, stage.lens, stage.land.ballast
    edges = plan.edges_near(stage.camera.x_ft)
    sides = [track for edge in edges for track in _side_tracks(stage, plan, edge)]
    outlines = [_bed_and_rails(lens, along_ft, back_ft) for along_ft, back_ft in sides]
    for far, near, _, _ in outlines:
        pygame.draw.polygon(surface, shade(ballast, -0.06), far + near[::-1])
    top = lens.horizon_y
    surface.blit(_main_track(lens, ballast, rails=False), (0, top))
    for mark in marks:
        half_ft = bridge_half_ft(mark)
        deck = lens.between(stage.along(mark.x_ft - half_ft), stage.along(mark.x_ft + half_ft))
        if mark.kind in BRIDGES and len(deck):
            _ribbon(surface, lens, "#3a322e", deck, 7.6, -10)
    phase = int(-rolled_ft % _TIE_SPACING_FT / _TIE_SPACING_FT * _TIE_PHASES)
    surface.fblits(_main_ties(lens, phase))
    for along_ft, back_ft in () if blurred else sides:
        surface.fblits(_ties(lens, phase, along_ft, back_ft))
    for _, _, *rails in outlines:
        for rail in rails:
            stage.hairline(_RAIL_WEB, rail)
    surface.blit(_main_track(lens, ballast, rails=True), (0, top))


def _bed_and_rails(lens: Lens, along_ft: Floats, back_ft: Floats) -> list[list[list[float]]]:
    """The two edges of a track's ballast, then its two rails, projected in one go."""
    x, y, _ = lens.places(along_ft, back_ft + _ACROSS_TRACK_FT)
    paths: list[list[list[float]]] = np.dstack((x, y)).tolist()
    return paths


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
            strip(_RAIL_WEB, (side_ft, -0.28), (side_ft, 0.05))
            strip("#e4e2dc", (side_ft, 0.05), (side_ft, 0.12))
    else:
        strip(shade(ballast, -0.22), (0, 0), (-10, 0))
        strip(ballast, (7, 0), (-6.8, 0))
        strip(shade(ballast, -0.2), (4, 0), (-4.2, 0))
    return quick_layer(pygame.transform.smoothscale(large, size))


def _side_tracks(stage: Stage, plan: GroundPlan, edge: Edge) -> list[tuple[Floats, Floats]]:
    camera = stage.camera
    if edge.kind is TrackKind.MAIN and edge.line == camera.line and not plan.track.doubled:
        return []
    along_ft = stage.lens.between(stage.along(edge.from_ft), stage.along(edge.to_ft))
    if not len(along_ft):
        return []
    # Extra places in the turnouts, so that their shape does not swim as they go by.
    bends_ft = np.linspace(0, TURNOUT_FT * plan.lanes_of(edge)[-1], 7)
    bends_ft = np.concatenate((along_ft[0] + bends_ft, along_ft[-1] - bends_ft))
    along_ft = np.sort(np.append(along_ft, bends_ft.clip(along_ft[0], along_ft[-1])))
    places_ft = camera.x_ft + along_ft * camera.facing
    line_ft = np.zeros(len(along_ft))
    if edge.line != camera.line:
        found = [plan.line_back_ft(camera.line, edge.line, x_ft) for x_ft in places_ft.tolist()]
        line_ft = np.array(found, dtype=np.float64)
    seen = ~np.isnan(line_ft)
    tracks = [
        (line_ft + plan.offsets_ft(edge, places_ft, lane))[seen] for lane in plan.lanes_of(edge)
    ]
    return [(along_ft[seen], back_ft) for back_ft in tracks if len(back_ft) > 1 and back_ft.any()]


def _ribbon(
    surface: pygame.Surface,
    lens: Lens,
    paint: Paint,
    along_ft: Floats,
    far_ft: Floats | float,
    near_ft: Floats | float,
) -> None:
    pygame.draw.polygon(
        surface, paint, lens.path(along_ft, far_ft) + lens.path(along_ft, near_ft)[::-1]
    )


@lru_cache(maxsize=2 * _TIE_PHASES)
def _main_ties(lens: Lens, phase: int) -> list[_Laid]:
    return _ties(lens, phase, np.array([-RANGE_FT, RANGE_FT]), np.zeros(2))


def _ties(lens: Lens, phase: int, along_ft: Floats, back_ft: Floats) -> list[_Laid]:
    low_ft, high_ft = max(along_ft[0], -_TIES_REACH_FT), min(along_ft[-1], _TIES_REACH_FT)
    if low_ft >= high_ft:
        return []
    first_ft = (math.ceil(low_ft / _TIE_SPACING_FT) + phase / _TIE_PHASES) * _TIE_SPACING_FT
    ties_ft = np.arange(first_ft, high_ft, _TIE_SPACING_FT)
    middle_ft = np.interp(ties_ft, along_ft, back_ft)
    far_x, far_y, px_per_ft = lens.places(ties_ft, middle_ft + 4.2)
    near_x, near_y, _ = lens.places(ties_ft, middle_ft - 4.4)
    widths = np.maximum(px_per_ft**2 * 0.75 / lens.px_per_ft, 1)
    x1, y1, x2, y2, width = np.array((far_x, far_y, near_x, near_y, widths), dtype=int)
    ties = map(_tie, (x2 - x1).tolist(), (y2 - y1).tolist(), width.tolist())
    left, upper = np.minimum(x1, x2) - width, y1 - width
    return list(zip(ties, zip(left.tolist(), upper.tolist(), strict=True), strict=True))


@lru_cache(maxsize=2048)
def _tie(across_px: int, down_px: int, width_px: int) -> pygame.Surface:
    """With a margin of its own width. A thick line is slower to draw than to copy."""
    size = abs(across_px) + 2 * width_px + 1, abs(down_px) + 2 * width_px + 1
    tie = pygame.Surface(size, pygame.SRCALPHA)
    x = width_px + max(-across_px, 0)
    pygame.draw.line(tie, _TIE, (x, width_px), (x + across_px, width_px + down_px), width_px)
    return tie
