"""Smoke and steam. It lives in real time, so that it looks right at any clock ratio."""

import math
from collections import deque
from functools import cache
from typing import NamedTuple

import numpy as np

from orderboard_client.scenery.backdrop import noise, surface_of
from orderboard_client.scenery.canvas import Sprite
from orderboard_client.scenery.lens import Floats
from orderboard_client.scenery.palette import Rgb

SMOKE: Rgb = (112, 108, 110)
WISP: Rgb = (206, 204, 204)
STEAM: Rgb = (252, 252, 250)
_AGES = 12
_VARIANTS = 4
_PUFF_PX = 80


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
    variant: int


@cache
def _puff_sprites() -> dict[tuple[Rgb, int], list[Sprite]]:
    """All at once, or each new one would make a frame late as a train starts."""
    paints = SMOKE, WISP, STEAM
    return {(p, variant): _ageing(p, variant) for p in paints for variant in range(_VARIANTS)}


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
        sprites.append(Sprite(image.premul_alpha(), (_PUFF_PX / 2, _PUFF_PX / 2), _PUFF_PX))
    return sprites


class Plume:
    def __init__(self) -> None:
        self._puffs: deque[Puff] = deque(maxlen=64)
        self._due_s: dict[str, float] = {}
        self._count = 0

    def vent(self, source: str, every_s: float, puff: Puff) -> None:
        if puff.born_s >= self._due_s.get(source, -math.inf):
            self._due_s[source] = puff.born_s + every_s
            self._count += 1
            self._puffs.append(
                puff._replace(
                    variant=self._count % _VARIANTS,
                    rise_ft=puff.rise_ft * (0.85 + self._count * 0.618 % 0.3),
                )
            )

    def drifting(self, rolled_ft: float, real_s: float) -> tuple[list[Sprite], list[Floats]]:
        """The puffs, oldest first; and how far behind the head, how high and how wide they are."""
        sprites, measures = [], []
        for puff in self._puffs:
            age_s = real_s - puff.born_s
            worn = age_s / puff.life_s
            if 0 <= worn < 1:
                left_ft = (rolled_ft - puff.rolled_ft) * (0.25 + 0.55 * worn) + 2.2 * age_s * worn
                up_ft = puff.up_ft + puff.rise_ft * worn**0.55
                wide_ft = puff.size_ft * (0.2 + 0.8 * worn**0.6)
                sprites.append(_puff_sprites()[puff.paint, puff.variant][int(worn * _AGES)])
                measures.append((puff.behind_ft + left_ft, up_ft, wide_ft))
        return sprites, list(np.array(measures).T)
