"""What lies flat on the ground: rivers, roads, ballast, ties and rails."""

import math

import numpy as np
import pygame

from orderboard.railroad.line import Landmark, LandmarkKind
from orderboard.railroad.track import Edge, TrackKind
from orderboard_client.scenery.ground_plan import TURNOUT_FT, YARD_TRACKS, GroundPlan
from orderboard_client.scenery.lens import RANGE_FT, Floats
from orderboard_client.scenery.palette import Paint, mix, shade
from orderboard_client.scenery.stage import Stage, smooth_polygon

HALF_GAUGE_FT = 2.6
_TIE_SPACING_FT = 2.6
_TIES_REACH_FT = 170
_ACROSS_FT = np.array([-150, -110, -85, -64, -46, -30, -15, 0, 25, 60, 110, 200, 400, 1000, 4000.0])
BRIDGES = (LandmarkKind.BRIDGE, LandmarkKind.DRAWBRIDGE)


def draw_band(
    stage: Stage, paint: Paint, one_ft: float, other_ft: float, wander: float = 0
) -> None:
    """Something that crosses the line from the foreground to the horizon."""
    edges = []
    for along_ft in sorted((stage.along(one_ft), stage.along(other_ft))):
        along_ft = min(max(along_ft, -RANGE_FT), RANGE_FT)
        size = stage.lens.place(along_ft)[2] / stage.px_per_ft
        across_ft = np.maximum(_ACROSS_FT / size, -62 / size)
        edges.append(stage.lens.path(along_ft + wander * np.sin(_ACROSS_FT / 21), across_ft))
    smooth_polygon(stage.surface, paint, edges[0] + edges[1][::-1])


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
    water = mix("#3f8088", stage.daylight.horizon, 0.22)
    for paint, inset_ft in (
        (shade(stage.land.ballast, 0.2), -6),
        (shade(water, 0.2), 10),
        (water, 19),
    ):
        draw_band(stage, paint, middle_ft - half_ft + inset_ft, middle_ft + half_ft - inset_ft, 5)
    ripples = np.arange(int(half_ft / 3))
    along_ft = stage.along(middle_ft) + (half_ft - 26) * np.sin(ripples * 12.9)
    back_ft = (ripples * 37.3 - stage.real_s * 5) % 200 - 52
    for x, y, px_per_ft in zip(
        *(c.tolist() for c in stage.lens.places(along_ft, back_ft)), strict=True
    ):
        pygame.draw.line(
            stage.surface, shade(water, 0.4), (x - px_per_ft * 1.5, y), (x + px_per_ft * 1.5, y)
        )


def draw_tracks(stage: Stage, plan: GroundPlan, marks: list[Landmark], blurred: bool) -> None:
    """With `blurred` the ties are left out: they would go by too fast to do anything but flicker."""
    main = stage.lens.between(-RANGE_FT, RANGE_FT)
    tracks = [
        track
        for edge in plan.edges_near(stage.camera.x_ft)
        for track in _side_tracks(stage, plan, edge)
    ]
    tracks.append((main, np.zeros(len(main))))
    for along_ft, back_ft in tracks:
        _ribbon(stage, stage.land.ballast, along_ft, back_ft + 7, back_ft - 6.5)
    _ribbon(stage, shade(stage.land.ballast, -0.24), main, -6.5, -9.5)
    for mark in marks:
        half_ft = bridge_half_ft(mark)
        deck = stage.lens.between(
            stage.along(mark.x_ft - half_ft), stage.along(mark.x_ft + half_ft)
        )
        if mark.kind in BRIDGES and len(deck):
            _ribbon(stage, "#2f2a2a", deck, 7.2, -9.7)
    for along_ft, back_ft in tracks:
        _ribbon(
            stage,
            shade(stage.land.ballast, -0.36 if blurred else -0.17),
            along_ft,
            back_ft + 4,
            back_ft - 4,
        )
        if not blurred:
            _draw_ties(stage, along_ft, back_ft)
    for along_ft, back_ft in tracks:
        for side_ft in (HALF_GAUGE_FT, -HALF_GAUGE_FT):
            for paint, up_ft in (("#3b302b", -0.1), ("#e4e2dc", 0.14)):
                rail = stage.lens.path(along_ft, back_ft + side_ft, up_ft)
                pygame.draw.aalines(stage.surface, paint, False, rail)


def _side_tracks(stage: Stage, plan: GroundPlan, edge: Edge) -> list[tuple[Floats, Floats]]:
    camera = stage.camera
    if edge.kind is TrackKind.MAIN and edge.line == camera.line:
        return []
    along_ft = stage.lens.between(stage.along(edge.from_ft), stage.along(edge.to_ft))
    if not len(along_ft):
        return []
    # Extra places in the turnouts, so that their shape does not swim as they go by.
    bends_ft = np.linspace(0, TURNOUT_FT * YARD_TRACKS, 9)
    bends_ft = np.concatenate((along_ft[0] + bends_ft, along_ft[-1] - bends_ft))
    along_ft = np.union1d(along_ft, bends_ft.clip(along_ft[0], along_ft[-1]))
    places_ft = (camera.x_ft + along_ft * camera.facing).tolist()
    tracks = []
    for lane in plan.lanes_of(edge):
        back_ft = np.array(
            [plan.back_ft(camera.line, edge, x, lane) for x in places_ft], dtype=np.float64
        )
        seen = ~np.isnan(back_ft)
        if seen.sum() > 1 and back_ft[seen].any():
            tracks.append((along_ft[seen], back_ft[seen]))
    return tracks


def _ribbon(
    stage: Stage, paint: Paint, along_ft: Floats, far_ft: Floats | float, near_ft: Floats | float
) -> None:
    outline = stage.lens.path(along_ft, far_ft) + stage.lens.path(along_ft, near_ft)[::-1]
    smooth_polygon(stage.surface, paint, outline)


def _draw_ties(stage: Stage, along_ft: Floats, back_ft: Floats) -> None:
    low_ft, high_ft = max(along_ft[0], -_TIES_REACH_FT), min(along_ft[-1], _TIES_REACH_FT)
    shift_ft = -stage.camera.x_ft * stage.camera.facing % _TIE_SPACING_FT
    first_ft = math.ceil((low_ft - shift_ft) / _TIE_SPACING_FT) * _TIE_SPACING_FT + shift_ft
    ties_ft = np.arange(first_ft, high_ft, _TIE_SPACING_FT)
    middle_ft = np.interp(ties_ft, along_ft, back_ft)
    ends = stage.lens.path(ties_ft, middle_ft + 4.2), stage.lens.path(ties_ft, middle_ft - 4.4)
    widths = (
        (stage.lens.places(ties_ft, middle_ft)[2] ** 2 * 0.75 / stage.px_per_ft).clip(1).astype(int)
    )
    for far, near, width in zip(*ends, widths.tolist(), strict=True):
        pygame.draw.line(stage.surface, (92, 72, 54), far, near, width)
