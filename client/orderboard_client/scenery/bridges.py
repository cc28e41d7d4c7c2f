"""An iron truss bridge on stone piers.

A truss is mostly air, so it is drawn member by member. As pictures, its panels would each have to
be foreshortened anew in every frame.
"""

import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise

import pygame

from orderboard_client.scenery import building_art
from orderboard_client.scenery.canvas import Point, Sprite
from orderboard_client.scenery.lens import Spot
from orderboard_client.scenery.stage import Stage, smooth_polygon
from orderboard_client.widgets.box import corners_of_bar

_IRON = (90, 47, 40)
_PANEL_FT = 26
_PANELS_A_SPAN = 5
_TALL_FT = 22.2
_BACK_FT = 7
_REACH_FT = 700.0
"""Further off, the panels would be a pixel wide, and the truss is a plain band."""
_BRACED_PX = 14
"""The rods across a panel narrower than this would only blot it."""

_Member = Callable[[pygame.Surface, Point, Point, float], None]


def pier(px_per_ft: float) -> Sprite:
    return building_art.masonry(7, -0.5, -8, px_per_ft)


def stand_bridge(stage: Stage, middle_ft: float, half_ft: float) -> None:
    spans = max(round(2 * half_ft / (_PANELS_A_SPAN * _PANEL_FT)), 1)
    piers_ft = [middle_ft + half_ft * (2 * span / spans - 1) for span in range(spans + 1)]
    for pier_ft in piers_ft:
        if abs(pier_ft) <= _REACH_FT:
            stage.stand(pier(stage.px_per_ft), pier_ft, -10)
    # Smoothing is slow, and after dark it cannot be seen.
    member = _draw_plain if stage.dark else _draw_smooth
    for left_ft, right_ft in pairwise(piers_ft):
        if left_ft < _REACH_FT and right_ft > -_REACH_FT:
            panel_ft = (right_ft - left_ft) / _PANELS_A_SPAN
            joints = [
                stage.lens.place(left_ft + joint * panel_ft, _BACK_FT)
                for joint in range(_PANELS_A_SPAN + 1)
            ]
            stage.later(partial(_draw_truss, joints=joints, member=member), left_ft, _BACK_FT)
    for side in (-1, 1):
        near_ft = max(side * middle_ft - half_ft, _REACH_FT)
        if (far_half_ft := (side * middle_ft + half_ft - near_ft) / 2) > 0:
            stage.band("#6a4a40", side * (near_ft + far_half_ft), far_half_ft, _BACK_FT, (0, 22))
    stage.band(_IRON, middle_ft, half_ft, -9.7, (-2.0, 0.2))


def _draw_truss(surface: pygame.Surface, joints: list[Spot], member: _Member) -> None:
    """One span, from the feet of its posts and its two ends."""
    feet = [(x, y - 0.4 * px_per_ft) for x, y, px_per_ft in joints]
    heads = [(x, y - _TALL_FT * px_per_ft) for x, y, px_per_ft in joints]
    heads[0], heads[-1] = feet[0], feet[-1]
    # The lower chord lies along the deck, where nobody sees it taper.
    pygame.draw.lines(surface, _IRON, False, feet, math.ceil(0.7 * joints[len(joints) // 2][2]))
    for left, right in pairwise(range(len(joints))):
        wide_px = feet[right][0] - feet[left][0]
        # Toward the edges of the picture, widths shrink faster than heights.
        across_px_per_ft = wide_px / _PANEL_FT
        up_px_per_ft = (joints[left][2] + joints[right][2]) / 2
        is_end = left == 0 or right == _PANELS_A_SPAN
        chord_px = 1.3 * (across_px_per_ft if is_end else up_px_per_ft)
        member(surface, heads[left], heads[right], chord_px)
        if left:
            (x, top), wide = heads[left], max(round(0.9 * across_px_per_ft), 1)
            post = round(x - wide / 2), top, wide, feet[left][1] - top
            pygame.draw.rect(surface, _IRON, post)
        if not is_end and wide_px >= _BRACED_PX:
            falling_ft, rising_ft = (0.42, 0.2) if left < _PANELS_A_SPAN / 2 else (0.2, 0.42)
            member(surface, heads[left], feet[right], falling_ft * across_px_per_ft)
            member(surface, feet[left], heads[right], rising_ft * across_px_per_ft)


def _draw_plain(surface: pygame.Surface, one: Point, other: Point, thick_px: float) -> None:
    # A line's width is measured along the nearer axis, and not square across it.
    along_px = max(abs(one[0] - other[0]), abs(one[1] - other[1]), 1)
    wide_px = round(thick_px * math.dist(one, other) / along_px)
    pygame.draw.line(surface, _IRON, one, other, max(wide_px, 1))


def _draw_smooth(surface: pygame.Surface, one: Point, other: Point, thick_px: float) -> None:
    if thick_px < 2:
        pygame.draw.aaline(surface, _IRON, one, other)
    elif abs(one[1] - other[1]) < 1:  # A level edge needs no smoothing, which is slow.
        _draw_plain(surface, one, (other[0], one[1]), thick_px)
    else:
        # The smoothed outline adds half a pixel on each side.
        smooth_polygon(surface, _IRON, corners_of_bar(one, other, thick_px - 1))
