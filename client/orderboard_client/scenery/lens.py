"""Where things fall on the screen.

Near the camera the view is a plain side view. Toward each edge the track bends away to the
horizon, so that half a mile fits beside an engine large enough to admire.
"""

from bisect import bisect_left, bisect_right
from typing import Any

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from orderboard.railroad.line import MAIN_LINE

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Spot = tuple[float, float, float]
"""A point on the ground: its x and y in pixels, and the pixels to a foot there."""

RANGE_FT = 2900.0
"""How far away the edges of the picture are."""
_EYE_FT = 150.0
"""How far the eye is from the track."""
_FLATNESS = 4.5
_SAMPLES = 400


def paired(x: Floats, y: Floats) -> Floats:
    """As `np.stack((x, y), -1)`, which takes several times as long over a few dozen points."""
    points = np.empty((*x.shape, 2))
    points[..., 0], points[..., 1] = x, y
    return points


class Camera(Struct, frozen=True, kw_only=True):
    x_ft: float
    line: str = MAIN_LINE
    facing: int = 1
    """The sign of `x_ft` toward the right of the picture."""
    zoom: float = 1.0
    """From 0.25 to 2; smaller shows more track at full size. Each new value repaints the art."""
    anchor: float = 0.5
    """Where `x_ft` is across the picture, from 0 at the left to 1."""
    follows: str = ""
    """The id of the train or flagman that it rides with, so that both are eased alike."""
    indoors: str = ""
    """The station from whose bay window we look. Its depot is left out."""


class Lens:
    """`along_ft` is measured to the right from the camera, and `back_ft` behind the main track."""

    def __init__(self, size: tuple[int, int], zoom: float, anchor: float) -> None:
        self.width, self.height = self.size = size
        fitting = min(self.height / 55, self.width / 225)
        self.px_per_ft = max(round(fitting * min(max(zoom, 0.25), 2.0) * 8) / 8, 0.5)
        self.centre_x = self.width * min(max(anchor, 0.15), 0.85)
        self.horizon_y = round(self.height * 0.53)
        self.rail_y = round(self.height * 0.84)
        self._drop = self.rail_y - self.horizon_y

        left_ft, left_px, left_size = self._half(self.centre_x)
        right_ft, right_px, right_size = self._half(self.width - self.centre_x)
        self._along = np.concatenate((-left_ft[:0:-1], right_ft))
        self._offset = np.concatenate((-left_px[:0:-1], right_px))
        self._size = np.concatenate((left_size[:0:-1], right_size))
        self._offset_and_size = self._offset + 1j * self._size
        """As complex numbers, so that one search finds both."""
        self._table: tuple[list[float], ...] = tuple(
            column.tolist() for column in (self._along, self._offset, self._size)
        )
        self._steps_ft: list[float] = self._along[::19].tolist()
        """Places close enough on the screen to draw a smooth curve through."""

    def _half(self, width_px: float) -> tuple[Floats, Floats, Floats]:
        share = np.linspace(0, 1, _SAMPLES)
        flat_ft = min(width_px / self.px_per_ft, RANGE_FT / 2)
        squeeze = np.log(RANGE_FT / flat_ft) * share**_FLATNESS
        stretch = np.exp(squeeze) * (1 + _FLATNESS * squeeze)
        # In perspective, lengths along the line of sight shrink as the square of heights.
        return flat_ft * share * np.exp(squeeze), share * width_px, stretch**-0.47

    def place(self, along_ft: float, back_ft: float = 0.0) -> Spot:
        # Called hundreds of times a frame, hence plain lists and no min or max.
        alongs, offsets, sizes = self._table
        index = bisect_right(alongs, along_ft, 1, 2 * _SAMPLES - 2)
        share = (along_ft - alongs[index - 1]) / (alongs[index] - alongs[index - 1])
        share = 0.0 if share < 0 else 1.0 if share > 1 else share
        offset = offsets[index - 1] + (offsets[index] - offsets[index - 1]) * share
        size = sizes[index - 1] + (sizes[index] - sizes[index - 1]) * share
        nearness = _EYE_FT / (_EYE_FT + back_ft * size)
        size *= nearness
        y = self.horizon_y + self._drop * size
        return self.centre_x + offset * nearness, y, self.px_per_ft * size

    def places(self, along_ft: Floats, back_ft: Floats | float) -> tuple[Floats, Floats, Floats]:
        found = np.interp(along_ft, self._along, self._offset_and_size)
        nearness = _EYE_FT / (_EYE_FT + back_ft * found.imag)
        x, size = self.centre_x + found.real * nearness, found.imag * nearness
        return x, self.horizon_y + self._drop * size, self.px_per_ft * size

    def path(
        self, along_ft: Floats, back_ft: Floats | float, up_ft: float = 0
    ) -> list[list[float]]:
        x, y, px_per_ft = self.places(along_ft, back_ft)
        points: list[list[float]] = paired(x, y - up_ft * px_per_ft).tolist()
        return points

    def across(self, along_ft: Floats, nearness: Floats) -> list[list[list[float]]]:
        """For each row, a way across the line, which is at 1; 0 is the horizon, 2 twice as near."""
        x, y, _ = self.places(along_ft, 0)
        x = self.centre_x + (x - self.centre_x) * nearness
        y = self.horizon_y + (y - self.horizon_y) * nearness
        # Filling a shape costs as much below the picture as in it.
        ways: list[list[list[float]]] = paired(x, np.minimum(y, self.height * 1.3)).tolist()
        return ways

    def between(self, one_ft: float, other_ft: float) -> Floats:
        """Places from which to draw a length of line; empty if it is out of the picture."""
        low_ft, high_ft = (
            max(min(one_ft, other_ft), -RANGE_FT),
            min(max(one_ft, other_ft), RANGE_FT),
        )
        if low_ft >= high_ft:
            return np.empty(0)
        steps_ft = self._steps_ft
        inside_ft = steps_ft[bisect_right(steps_ft, low_ft) : bisect_left(steps_ft, high_ft)]
        return np.array([low_ft, *inside_ft, high_ft], dtype=np.float64)

    def columns_ft(self) -> Floats:
        """How far along the track is in each column of pixels."""
        offsets = np.arange(self.width) - self.centre_x
        along_ft: Floats = np.interp(offsets, self._offset, self._along)
        return along_ft
