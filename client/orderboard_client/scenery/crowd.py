"""Sprites that are drawn by the dozen: plants, poles, timbers and puffs of smoke."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
import pygame

from orderboard_client.scenery.canvas import SIZE_STEP, Laid, Sprite
from orderboard_client.scenery.lens import Floats, Ints

_LEAST_PX_PER_FT = 0.1
_MOST_PX_PER_FT = 2000


class _Pictures(dict[int, pygame.Surface]):
    """Each sprite at each scale, made when it is first asked for."""

    def __init__(self, sprites: Sequence[Sprite], scales: Floats) -> None:
        self._sprites = sprites
        self._scales = scales

    def __missing__(self, key: int) -> pygame.Surface:
        rung, kind = divmod(key, len(self._sprites))
        picture = self[key] = self._sprites[kind].at(self._scales[rung])[0]
        return picture


class Crowd:
    def __init__(self, sprites: Sequence[Sprite], coarseness: int = 1) -> None:
        """The greater `coarseness`, the fewer sizes of each are kept."""
        step = SIZE_STEP**coarseness
        rungs = math.ceil(math.log(_MOST_PX_PER_FT / _LEAST_PX_PER_FT, step))
        self._scales = _LEAST_PX_PER_FT * step ** np.arange(rungs)
        self._between_scales = self._scales[:-1] * step**0.5
        self._sprites = sprites
        self._pictures = _Pictures(sprites, self._scales)
        origins_ft = [np.divide(sprite.origin, sprite.px_per_ft) for sprite in sprites]
        self._left_px, self._top_px = (
            np.outer(self._scales, ft) for ft in zip(*origins_ft, strict=True)
        )

    def paint_ahead(self) -> Iterator[object]:
        """Each sprite in turn, at every size up to its own."""
        for kind, sprite in enumerate(self._sprites):
            rungs = range(self._between_scales.searchsorted(sprite.px_per_ft))
            yield [self._pictures[rung * len(self._sprites) + kind] for rung in rungs]

    def laid(self, spots: Sequence[Floats], kinds: Ints | int = 0) -> list[Laid]:
        """One for each x, y and pixels to the foot. `kinds` picks from the sprites."""
        x, y, px_per_ft = spots
        rungs = self._between_scales.searchsorted(px_per_ft)
        keys = rungs * len(self._sprites) + kinds
        lefts = (x - self._left_px.take(keys)).astype(int).tolist()
        tops = (y - self._top_px.take(keys)).astype(int).tolist()
        pictures = map(self._pictures.__getitem__, keys.tolist())
        return list(zip(pictures, zip(lefts, tops, strict=True), strict=True))


@lru_cache(maxsize=6)
def crowd_of(sprite: Sprite) -> Crowd:
    return Crowd([sprite])
