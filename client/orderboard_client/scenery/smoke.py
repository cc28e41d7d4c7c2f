"""Smoke and steam. It lives in real time, so that it looks right at any clock ratio."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from orderboard_client.scenery.canvas import Sprite
from orderboard_client.scenery.crowd import Crowd
from orderboard_client.scenery.lens import Floats, Ints
from orderboard_client.scenery.palette import Rgb
from orderboard_client.scenery.washes import noise, surface_of

SMOKE: Rgb = (112, 108, 110)
WISP: Rgb = (206, 204, 204)
STEAM: Rgb = (252, 252, 250)
_PAINTS = SMOKE, WISP, STEAM
_MOST_PUFFS = 64
_AGES = 12
_VARIANTS = 4
_PUFF_PX = 80
_UNSEEN_ALPHA = 7
"""Out of 255. A puff's margins are cut off, since they cost as much to draw as the rest."""


class Puff(NamedTuple):
    born_s: float
    life_s: float
    rolled_ft: float
    """How far the wheels had been seen to roll when it came out."""
    behind_ft: float
    """From the head of the train."""
    up_ft: float
    rise_ft: float
    size_ft: float
    paint: Rgb


@cache
def puffs() -> Crowd:
    """Few sizes are kept, since there are many puffs and they are soft."""
    lives = (_ageing(paint, variant) for paint in _PAINTS for variant in range(_VARIANTS))
    return Crowd([sprite for life in lives for sprite in life], coarseness=6)


def _ageing(paint: Rgb, variant: int) -> list[Sprite]:
    """One foot across, and lit from above. It pales and thins with age."""
    size = _PUFF_PX, _PUFF_PX
    x, y = np.mgrid[-1 : 1 : _PUFF_PX * 1j, -1 : 1 : _PUFF_PX * 1j]
    lumps = noise(size, (5, 5), variant) * 0.7 + noise(size, (11, 11), variant + 9) * 0.3
    depth = 0.98 - np.hypot(x, y) * (1.35 - lumps * 0.55)
    rim = np.clip((1 - np.hypot(x, y)) * 8, 0, 1)
    light = 1 + 0.14 * (x * 0.4 - y) + 0.2 * (lumps - 0.5)
    sprites = []
    for worn in np.arange(_AGES) / _AGES:
        body = np.clip(depth * (5 - 3.4 * worn), 0, 1) * rim
        paled = np.array(paint) + (228 - np.array(paint)).clip(0) * worn**0.7 * 0.85
        image = surface_of(paled * light[..., None], body * 0.92 * (1 - worn) ** 1.2)
        seen = image.get_bounding_rect(_UNSEEN_ALPHA)
        middle = _PUFF_PX / 2 - seen.x, _PUFF_PX / 2 - seen.y
        sprites.append(Sprite(image.subsurface(seen).copy().premul_alpha(), middle, _PUFF_PX))
    return sprites


class Drift(NamedTuple):
    """Of each puff in the air, oldest first."""

    kinds: Ints
    """Which of `puffs()` it is."""
    behind_ft: Floats
    up_ft: Floats
    wide_ft: Floats


class Plume:
    def __init__(self) -> None:
        self._puffs: Floats = np.empty((0, len(Puff._fields)))
        """A row for each: its measures as in `Puff`, but its first sprite in place of its paint."""
        self._due_s: dict[str, float] = {}
        self._count = 0

    def vent(self, source: str, every_s: float, puff: Puff) -> None:
        if puff.born_s >= self._due_s.get(source, -math.inf):
            self._due_s[source] = puff.born_s + every_s
            self._count += 1
            puff = puff._replace(rise_ft=puff.rise_ft * (0.85 + self._count * 0.618 % 0.3))
            first = (_PAINTS.index(puff.paint) * _VARIANTS + self._count % _VARIANTS) * _AGES
            self._puffs = np.concatenate((self._puffs[1 - _MOST_PUFFS :], [(*puff[:-1], first)]))

    def drifting(self, rolled_ft: float, real_s: float) -> Drift:
        ages_s = real_s - self._puffs[:, 0]
        live = self._puffs[(ages_s >= 0) & (ages_s < self._puffs[:, 1])]
        born_s, life_s, born_at_ft, behind_ft, up_ft, rise_ft, size_ft, first = live.T
        age_s = real_s - born_s
        worn = age_s / life_s
        left_ft = (rolled_ft - born_at_ft) * (0.25 + 0.55 * worn) + 2.2 * age_s * worn
        spread = worn**0.58
        return Drift(
            (first + worn * _AGES * 0.999).astype(int),
            behind_ft + left_ft,
            up_ft + rise_ft * spread,
            size_ft * (0.2 + 0.8 * spread),
        )
