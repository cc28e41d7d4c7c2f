"""Sidings, yards, branches and the second main: all the track but the one that the camera follows.

Where a track runs parallel to the main, it lies still on the screen as the camera moves. That part
is cut from a picture painted once, and only the bends are drawn afresh.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
import pygame

from orderboard_client.scenery import ties
from orderboard_client.scenery.canvas import Laid, clear_for, skipping_clear
from orderboard_client.scenery.ground_plan import HALF_GAUGE_FT, TRACK_GAP_FT, GroundPlan
from orderboard_client.scenery.lens import RANGE_FT, Floats, Lens, paired
from orderboard_client.scenery.palette import RAIL_WEB, Rgb, shade
from orderboard_client.scenery.stage import Stage

_Path = list[list[float]]
_ACROSS_FT = np.array([[6], [-6], [HALF_GAUGE_FT], [-HALF_GAUGE_FT]])
"""The far and near edges of the ballast, then the two rails."""
_BLOCK_FT = 1000
"""What is in sight is listed for so much of the line at a time."""


class _Piece(NamedTuple):
    """A bend, or a straight with only its two ends."""

    x_ft: Floats
    back_ft: Floats
    straight_at_ft: float | None
    """How far behind the main it runs, if it is parallel."""


@lru_cache(maxsize=256)
def _pieces_of(plan: GroundPlan, edge_id: str, seen_from: str, near_main: int) -> list[_Piece]:
    """`near_main` is the plan's own, named here because the answer changes with it."""
    edge, pieces = plan.track.edges[edge_id], []
    for lane in plan.lanes_of(edge):
        x_ft, back_ft = plan.course_ft(seen_from, edge, lane)
        first = 0
        for is_straight, steps in groupby(a == b for a, b in pairwise(back_ft.tolist())):
            last = first + len(list(steps))
            if not is_straight:
                pieces.append(_Piece(x_ft[first : last + 1], back_ft[first : last + 1], None))
            elif back_ft[first]:
                ends = [first, last]
                pieces.append(_Piece(x_ft[ends], back_ft[ends], float(back_ft[first])))
            first = last
    return pieces


@lru_cache(maxsize=4)
def _in_sight(
    plan: GroundPlan, seen_from: str, near_main: int, block: int
) -> tuple[list[_Piece], Floats, Floats]:
    """The pieces, and all their points in a row, to be projected in one go."""
    low_ft, high_ft = block * _BLOCK_FT - RANGE_FT, (block + 1) * _BLOCK_FT + RANGE_FT
    pieces = [
        piece
        for edge in plan.track.edges.values()
        if edge.from_ft < high_ft and edge.to_ft > low_ft
        for piece in _pieces_of(plan, edge.id, seen_from, near_main)
        if piece.x_ft[0] < high_ft and piece.x_ft[-1] > low_ft
    ]
    x_ft = np.concatenate([[], *(piece.x_ft for piece in pieces)])
    back_ft = np.concatenate([[], *(piece.back_ft for piece in pieces)])
    return pieces, x_ft, back_ft + _ACROSS_FT


class _Seen(NamedTuple):
    piece: _Piece
    low_ft: float
    high_ft: float
    """Its ends, measured to the right from the camera."""
    bed: list[_Path]
    rails: list[_Path]


class SideTracks:
    """As they lie in one frame. Draw the beds, then the ties, then the rails."""

    def __init__(self, stage: Stage, plan: GroundPlan) -> None:
        self._stage = stage
        self._seen: list[_Seen] = []
        camera = stage.camera
        block = int(camera.x_ft // _BLOCK_FT)
        pieces, x_ft, across_ft = _in_sight(plan, camera.line, plan.near_main, block)
        if not pieces:
            return
        along_ft = (x_ft - camera.x_ft) * camera.facing
        points = paired(*stage.lens.places(along_ft, across_ft)[:2])
        alongs_ft, end = along_ft.tolist(), 0
        for piece in pieces:
            start, end = end, end + len(piece.x_ft)
            low_ft, high_ft = sorted((alongs_ft[start], alongs_ft[end - 1]))
            if low_ft < RANGE_FT and high_ft > -RANGE_FT:
                paths = points[:, start:end].tolist()
                self._seen.append(_Seen(piece, low_ft, high_ft, paths[:2], paths[2:]))

    def draw_beds(self) -> None:
        stage, paint = self._stage, _bed_paint(self._stage)
        for seen in self._seen:
            if (back_ft := seen.piece.straight_at_ft) is None:
                far, near = seen.bed
                pygame.draw.polygon(stage.surface, paint, far + near[::-1])
            else:
                self._cut(_straight_bed(stage.lens, back_ft, paint), seen.bed)

    def draw_ties(self, phase: int) -> None:
        surface, lens, camera = self._stage.surface, self._stage.lens, self._stage.camera
        bends, rightward = [], slice(None, None, camera.facing)
        for piece, low_ft, high_ft, _, rails in self._seen:
            if low_ft > ties.REACH_FT or high_ft < -ties.REACH_FT:
                continue
            if (back_ft := piece.straight_at_ft) is None:
                along_ft = (piece.x_ft - camera.x_ft) * camera.facing
                bends.append((along_ft[rightward], piece.back_ft[rightward]))
            else:
                self._cut(ties.on_straight(lens, phase, back_ft), rails)
        surface.fblits(ties.on_bends(lens, phase, bends))

    def draw_rails(self) -> None:
        for seen in self._seen:
            if (back_ft := seen.piece.straight_at_ft) is None:
                for rail in seen.rails:
                    self._stage.hairline(RAIL_WEB, rail)
            else:
                self._cut(_straight_rails(self._stage.lens, back_ft), seen.rails)

    def _cut(self, laid: Laid, paths: list[_Path]) -> None:
        """As much of a layer as lies between the ends of these paths."""
        layer, (layer_x, layer_y) = laid
        columns = [x for path in paths for x, _ in path]
        left, right = max(int(min(columns)), layer_x), int(max(columns)) + 1
        if left < right:
            part = left - layer_x, 0, right - left, layer.height
            self._stage.surface.blit(layer, (left, layer_y), part)


def paint_straights(stage: Stage) -> Iterator[object]:
    """Those that nearly every station has, one at a time."""
    for back_ft in (TRACK_GAP_FT, 2 * TRACK_GAP_FT):
        yield _straight_bed(stage.lens, back_ft, _bed_paint(stage))
        yield _straight_rails(stage.lens, back_ft)
    for back_ft in (0, TRACK_GAP_FT, 2 * TRACK_GAP_FT):
        yield [ties.on_straight(stage.lens, phase, back_ft) for phase in range(ties.PHASES)]


def _bed_paint(stage: Stage) -> Rgb:
    return shade(stage.land.ballast, -0.06)


def _layer(lens: Lens, paint: Rgb) -> pygame.Surface:
    """As large as the ground."""
    return clear_for(paint, (lens.width, lens.height - lens.horizon_y))


def _parallels(lens: Lens, back_ft: float) -> list[_Path]:
    x, y, _ = lens.places(lens.between(-RANGE_FT, RANGE_FT), back_ft + _ACROSS_FT)
    paths: list[_Path] = paired(x, y - lens.horizon_y).tolist()
    return paths


@lru_cache(maxsize=8)
def _straight_bed(lens: Lens, back_ft: float, paint: Rgb) -> Laid:
    layer, (far, near, _, _) = _layer(lens, paint), _parallels(lens, back_ft)
    pygame.draw.polygon(layer, paint, far + near[::-1])
    return skipping_clear(layer), (0, lens.horizon_y)


@lru_cache(maxsize=8)
def _straight_rails(lens: Lens, back_ft: float) -> Laid:
    layer = _layer(lens, RAIL_WEB)
    for rail in _parallels(lens, back_ft)[2:]:
        pygame.draw.aalines(layer, RAIL_WEB, False, rail)
    return skipping_clear(layer), (0, lens.horizon_y)
