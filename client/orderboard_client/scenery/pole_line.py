"""The telegraph's poles and wire."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
import pygame

from orderboard_client.scenery import sign_art
from orderboard_client.scenery.canvas import Laid, clear_for, skipping_clear
from orderboard_client.scenery.crowd import crowd_of
from orderboard_client.scenery.lens import RANGE_FT, Floats, Lens, paired
from orderboard_client.scenery.stage import Stage

BACK_FT = 74.0
_WIRE = (80, 88, 88)
_POINTS_A_SPAN = 6
_PHASES = 20
"""The wire is painted for so many places between poles. It sags too little to show the steps."""


def stand_poles(stage: Stage, pole_ft: float) -> None:
    first_ft = stage.along(0) % pole_ft
    feet = stage.lens.places(_spaced_ft(pole_ft) + first_ft, BACK_FT)
    poles = crowd_of(sign_art.pole(stage.px_per_ft))
    stage.later(poles.laid(feet), 0, BACK_FT)
    wire = _wire(stage.lens, pole_ft, round(first_ft / pole_ft * _PHASES) % _PHASES)
    stage.later(lambda surface: surface.blit(*wire), 0, BACK_FT + 1)


def paint_wire(lens: Lens, pole_ft: float) -> Iterator[Laid]:
    return (_wire(lens, pole_ft, phase) for phase in range(_PHASES))


@lru_cache(maxsize=2)
def _spaced_ft(pole_ft: float) -> Floats:
    """Places a span apart, that stay in the picture when moved up to a span to the right."""
    each_way = RANGE_FT // pole_ft
    return np.arange(-each_way, each_way) * pole_ft


@lru_cache(maxsize=3 * _PHASES)
def _wire(lens: Lens, pole_ft: float, phase: int) -> Laid:
    poles_ft = _spaced_ft(pole_ft) + phase / _PHASES * pole_ft
    spans = np.arange((len(poles_ft) - 1) * _POINTS_A_SPAN + 1) / _POINTS_A_SPAN
    x, y, px_per_ft = lens.places(poles_ft[0] + spans * pole_ft, BACK_FT)
    sag_ft = 7 * (spans % 1) * (1 - spans % 1)
    y = y - (sign_art.POLE_ARMS_FT[0] - sag_ft) * px_per_ft
    top = int(y.min()) - 1
    layer = clear_for(_WIRE, (lens.width, int(y.max()) - top + 2))
    pygame.draw.aalines(layer, _WIRE, False, paired(x, y - top).tolist())
    return skipping_clear(layer), (0, top)
