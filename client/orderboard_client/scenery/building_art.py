"""Depots, tanks, piers and the rest of what is built beside the line. Each is centred on 0."""

import math
import random
from functools import lru_cache
from itertools import pairwise

from orderboard_client.scenery.canvas import Canvas, Sprite
from orderboard_client.scenery.figure_art import paint_bystander
from orderboard_client.scenery.palette import shade

STORE, STONE_HOUSE, CHURCH, WINDMILL = range(4)
_WALL = "#e2bd62"
_TRIM = "#5d3524"
_SHINGLE = "#70453a"
_TIMBER = "#6a4e37"
_LIMESTONE = "#d8caa4"
_BOARD = "#f8f3e2"
_INK = "#1d1b20"


def _glass(lit: bool) -> str:
    return "#ffe49a" if lit else "#3b525e"


def _window(art: Canvas, x: float, y: float, glass: str, tall: float = 5.0) -> None:
    art.box(_BOARD, x - 1.6, y - 0.3, x + 1.6, y + tall + 0.3)
    art.box(glass, x - 1.3, y, x + 1.3, y + tall)
    art.box(_BOARD, x - 0.08, y, x + 0.08, y + tall)
    art.box(_BOARD, x - 1.3, y + tall / 2 - 0.1, x + 1.3, y + tall / 2 + 0.1)


@lru_cache(maxsize=16)
def _name_board(name: str, y: float, tall: float, px_per_ft: float) -> Sprite:
    """Apart from its building, so that one picture of that serves every station."""
    half = min(len(name) * tall * 0.32 + 1.6, 23)
    art = Canvas((-half - 0.5, y - tall / 2 - 0.5, half + 0.5, y + tall / 2 + 0.5), px_per_ft)
    art.box(_INK, -half - 0.25, y - tall / 2 - 0.25, half + 0.25, y + tall / 2 + 0.25)
    art.box(_BOARD, -half, y - tall / 2, half, y + tall / 2)
    art.text(name.upper(), _INK, 0, y, tall * 0.88, 2 * half - 1.2)
    return art.sprite()


def depot_name(name: str, px_per_ft: float) -> Sprite:
    return _name_board(name, 19.3, 4.0, px_per_ft)


def shelter_name(name: str, px_per_ft: float) -> Sprite:
    return _name_board(name, 17.4, 3.6, px_per_ft)


def _boarded(art: Canvas, paint: str, left: float, bottom: float, right: float, top: float) -> None:
    art.box(paint, left, bottom, right, top)
    for batten in range(int((right - left) / 1.3) + 1):
        x = left + batten * 1.3
        art.box(shade(paint, -0.14), x, bottom, x + 0.16, top)


@lru_cache(maxsize=4)
def depot(lit: bool, px_per_ft: float) -> Sprite:
    art = Canvas((-46, -0.5, 46, 31), px_per_ft)
    art.box("#8e4a36", -17, 20, -14.4, 28)
    art.box("#6d3628", -17.4, 27.2, -14, 28.1)
    _boarded(art, _WALL, -29, 1.4, 29, 16)
    _boarded(art, "#8a5634", -29, 1.4, 29, 5)
    art.box(_TRIM, -29, 4.8, 29, 5.3)
    art.box(shade(_WALL, -0.36), -29, 13.6, 29, 16)
    art.shape(_SHINGLE, [(-34, 15), (-25, 23.5), (25, 23.5), (34, 15)])
    for course in range(1, 8):
        y = 15 + course * 1.06
        art.rod(shade(_SHINGLE, -0.16), 0.13, (-34 + (y - 15) * 1.06, y), (34 - (y - 15) * 1.06, y))
    art.box(_TRIM, -34.2, 14.7, 34.2, 15.3)
    art.box(shade(_SHINGLE, 0.2), -25.3, 23.3, 25.3, 23.9)
    for x in (-29.0, -9.0, 9.0, 29.0):
        art.box(_TRIM, x - 0.35, 1.4, x + 0.35, 15)
    for side in (-1, 1):
        art.rod(_TRIM, 0.4, (side * 29, 11), (side * 32.5, 14.8))

    # The operator's bay, under its own gable.
    art.shape(_WALL, [(-8, 23), (0, 29), (8, 23)])
    art.rod(_TRIM, 0.8, (-9, 22.6), (0, 29.4), (9, 22.6))
    art.disc(_TRIM, 0, 25.8, 1.15)
    art.disc(_glass(lit), 0, 25.8, 0.8)
    art.box(shade(_WALL, 0.18), -6.4, 5.3, 6.4, 13.6)
    for x in (-4, 0, 4):
        _window(art, x, 6.4, _glass(lit), 5.8)
    for x in (-24.5, -13.0):
        _window(art, x, 6.4, _glass(lit), 5.8)
    art.box(_BOARD, -20.7, 1.4, -16.8, 12.4)
    art.box(_TRIM, -20.4, 1.4, -17.1, 10)
    art.box(_glass(lit), -20.4, 10.4, -17.1, 12.1)
    art.box(_TRIM, 14, 2, 24, 11.8)
    art.box("#8a5634", 14.5, 2.4, 23.5, 11.3)
    art.rod(_TRIM, 0.4, (14.5, 2.4), (23.5, 11.3))
    art.rod(_TRIM, 0.4, (14.5, 11.3), (23.5, 2.4))

    art.box("#a58a63", -46, 0.7, 46, 1.5)
    art.box("#54412f", -46, -0.5, 46, 0.7)
    for x in (33, 35.4):
        art.turned("#8a6238", x, [(0.9, 1.5), (1.15, 3), (0.9, 4.6)])
    art.box("#b99358", 38, 1.5, 42, 4.2)
    art.box("#9c7845", 38.8, 4.2, 41.4, 6.1)
    art.rod(_INK, 0.3, (-41, 1.5), (-41, 10))
    art.shape(_glass(lit), [(-41.4, 10), (-41.8, 11.6), (-40.2, 11.6), (-40.6, 10)])
    art.shape(_INK, [(-42, 11.6), (-41, 12.4), (-40, 11.6)])
    paint_bystander(art, -35, 1.5, "#3a3440", skirt=False)
    paint_bystander(art, -32.6, 1.5, "#6d3f5c", skirt=True)
    return art.sprite()


@lru_cache(maxsize=4)
def shelter(is_named: bool, px_per_ft: float) -> Sprite:
    """A platform, or a station with no office."""
    art = Canvas((-24, -0.5, 24, 16.5), px_per_ft)
    _boarded(art, "#a8814c", -9, 1.2, 9, 11)
    art.box("#5f452e", -7.6, 1.2, 7.6, 9.4)
    art.box("#b99358", -6.5, 3, 6.5, 3.5)
    art.shape(_SHINGLE, [(-11.5, 10.4), (-9, 14), (9, 14), (11.5, 10.4)])
    if is_named:
        for x in (-6, 6):
            art.rod(_TRIM, 0.4, (x, 13.5), (x, 16))
    art.box("#a58a63", -24, 0.6, 24, 1.3)
    art.box("#54412f", -24, -0.5, 24, 0.6)
    return art.sprite()


@lru_cache(maxsize=2)
def tank(px_per_ft: float) -> Sprite:
    art = Canvas((-13, 0, 13, 36), px_per_ft)
    legs = (-7.5, -2.5, 2.5, 7.5)
    for one, other in pairwise(legs):
        art.rod(shade(_TIMBER, -0.25), 0.35, (one, 1), (other, 14))
        art.rod(shade(_TIMBER, -0.25), 0.35, (one, 14), (other, 1))
    for x in legs:
        art.box(_TIMBER, x - 0.5, 0, x + 0.5, 15)
        art.box(_LIMESTONE, x - 1, 0, x + 1, 1)
    art.box(shade(_TIMBER, -0.3), -10, 14.2, 10, 15.4)
    art.turned("#97452f", 0, [(9.4, 15.4), (8.8, 29)])
    for y in (16.2, 17.8, 19.8, 22.2, 25, 27.8):
        art.rod(_INK, 0.2, (-9.2 + (y - 16) * 0.04, y), (9.2 - (y - 16) * 0.04, y))
    art.turned("#55483f", 0, [(10.2, 28.8), (0.3, 33.6), (0.2, 35)])
    art.disc("#d6a63c", 0, 35.1, 0.55)
    art.rod("#33343a", 1.1, (3, 15.6), (10.8, 20.4), (11.9, 19.6))
    art.rod(_INK, 0.13, (10.4, 20.4), (7, 28.6))
    art.box(_BOARD, -5.2, 17, -4.3, 27.5)
    art.box(_INK, -5.6, 20, -3.9, 20.6)
    return art.sprite()


@lru_cache(maxsize=24)
def house(variant: int, lit: bool, px_per_ft: float) -> Sprite:
    """A store with a false front, a stone house, a church or a windmill."""
    art = Canvas((-18, 0, 18, 42), px_per_ft)
    if variant % 4 == STORE:
        paint = ("#b8674a", "#d9d2bd")[variant // 4 % 2]
        _boarded(art, paint, -12, 0, 12, 19)
        art.box(paint, -6, 19, 6, 21.5)
        art.box(_TRIM, -12.6, 18.4, 12.6, 19.1)
        art.box(_TRIM, -10, 13.2, 10, 16.8)
        art.text(("DRY GOODS", "HOTEL")[variant // 4 % 2], _BOARD, 0, 15, 2.9, 18)
        for x in (-7.0, 7.0):
            _window(art, x, 2.6, _glass(lit))
        art.box(_TRIM, -1.7, 0, 1.7, 8)
        art.shape("#8d8b86", [(-14, 9.4), (-12, 11.6), (12, 11.6), (14, 9.4)])
    elif variant % 4 == STONE_HOUSE:
        art.box(shade(_LIMESTONE, -0.15), 9, 10, 12, 21)
        art.box(_LIMESTONE, -14, 0, 14, 11)
        art.shape("#8f9597", [(-16, 10), (-12, 18), (12, 18), (16, 10)])
        for x in (-8.5, 8.5):
            _window(art, x, 3, _glass(lit), 4.4)
        art.box(_TRIM, -1.6, 0, 1.6, 7.6)
    elif variant % 4 == CHURCH:
        art.box("#ece6d6", -6, 0, 16, 13)
        art.shape(_SHINGLE, [(-6, 12.5), (-6, 20), (14, 20), (17.4, 12.5)])
        art.box("#f6f1e4", -14, 0, -6, 26)
        art.shape(_SHINGLE, [(-15, 26), (-10, 39), (-5, 26)])
        art.rounded(_TRIM, -11.2, 19, -8.8, 24, 1)
        art.rounded(_TRIM, -11.8, -1, -8.2, 8, 1.6)
        for x in (-1.5, 5, 11.5):
            art.rounded(_glass(lit), x - 1.1, 4, x + 1.1, 10.4, 1)
    else:
        _paint_windmill(art)
    return art.trimmed()


def _paint_windmill(art: Canvas) -> None:
    for level in range(5):
        low, high = 4.5 - level * 0.8, 3.7 - level * 0.8
        for side in (-1, 1):
            art.rod(_TIMBER, 0.45, (side * low, level * 6.2), (side * high, level * 6.2 + 6.2))
            art.rod(_TIMBER, 0.22, (side * low, level * 6.2), (-side * high, level * 6.2 + 6.2))
    art.shape("#a8402f", [(0, 33), (-11, 35.4), (-11, 30.8)])
    for blade in range(16):
        one, other = math.tau * blade / 16, math.tau * (blade + 0.68) / 16
        corners = ((2, one), (6.2, one), (6.2, other), (2, other))
        art.shape("#e8e4d8", [(r * math.cos(a), 33 + r * math.sin(a)) for r, a in corners])
    art.disc(_INK, 0, 33, 0.7)
    art.turned("#7d6a52", 11, [(4.5, 0), (4.3, 5)])


@lru_cache(maxsize=4)
def masonry(wide_ft: float, top_ft: float, bottom_ft: float, px_per_ft: float) -> Sprite:
    """A pier or the cheek of a tunnel's portal, in coursed limestone."""
    half = wide_ft / 2
    art = Canvas((-half - 0.6, bottom_ft, half + 0.6, top_ft), px_per_ft)
    art.box(shade(_LIMESTONE, -0.45), -half, bottom_ft, half, top_ft)
    for course in range(int((top_ft - bottom_ft) / 1.5) + 1):
        y = bottom_ft + course * 1.5
        joint = -half + wide_ft * (0.36 if course % 2 else 0.64)
        for left, right in ((-half, joint - 0.08), (joint + 0.08, half)):
            art.box(
                shade(_LIMESTONE, -0.14 + 0.08 * math.sin(course * 3 + left)),
                left,
                y,
                right,
                y + 1.35,
            )
    art.box(_LIMESTONE, -half - 0.6, top_ft - 1, half + 0.6, top_ft)
    return art.sprite()


@lru_cache(maxsize=2)
def timber(tall_ft: float, px_per_ft: float) -> Sprite:
    """One set of a tunnel's lining."""
    art = Canvas((-3.5, 0, 3.5, tall_ft), px_per_ft)
    for side in (-3, 3):
        art.rod(shade(_TIMBER, -0.4), 0.6, (0, tall_ft - 6), (side, tall_ft - 1))
    art.turned(shade(_TIMBER, -0.3), 0, [(0.6, 0), (0.6, tall_ft)])
    return art.sprite()


@lru_cache(maxsize=8)
def bluff(variant: int, turf: str, brush: str, px_per_ft: float) -> Sprite:
    """Limestone ledges with cedar on top: what cuts off the view on a curve."""
    dice = random.Random(variant)
    art = Canvas((-56, -2, 56, 36), px_per_ft)
    lean = dice.uniform(-9, 9)

    def mound(half: float, tall: float, rough: float) -> list[tuple[float, float]]:
        shares = [step / 12 - 1 for step in range(25)]
        rises = [(1 - abs(share) ** 2.3) * dice.uniform(1 - rough, 1) for share in shares]
        return [
            (share * half + lean * rise, tall * rise)
            for share, rise in zip(shares, rises, strict=True)
        ]

    def bush(x: float, y: float, radius: float) -> None:
        art.oval(shade(brush, -0.25), x, y + radius * 0.6, radius * 1.25, radius)
        art.oval(
            shade(brush, 0.08), x + radius * 0.25, y + radius * 0.95, radius * 0.8, radius * 0.58
        )

    hill = mound(54, 23, 0.05)
    for x, y in hill[2:-2]:
        if dice.random() < 0.7:
            bush(x + dice.uniform(-2, 2), y - 1.2, dice.uniform(1.4, 3.2))
    art.shape(shade(turf, -0.06), hill)
    art.shape(shade(turf, -0.2), [*hill[:9], (-14 + lean / 2, 9), (-24, 0)])
    # Hard beds stand out as ledges with grass between, which gives these hills their steps.
    for level, half in ((17.5, 21), (11.5, 33), (5.0, 42)):
        middle = lean * level / 23 + dice.uniform(-3, 3)
        shares = [step / 11 - 1 for step in range(23)]
        brow = [(middle + s * half, level + dice.uniform(-0.35, 0.35)) for s in shares]
        drops = [(1 - s**4) * dice.uniform(1.6, 3.6) for s in shares]
        for paint, depth in ((shade(turf, -0.42), 1.25), ("#b9a67c", 1.0), ("#ddcfa8", 0.5)):
            foot = [(x, y - drop * depth) for (x, y), drop in zip(brow, drops, strict=True)]
            art.shape(paint, brow + foot[::-1])
        for _ in range(half // 7):
            bush(
                middle + dice.uniform(-half, half),
                level - dice.choice((0, 4.5)),
                dice.uniform(1, 2.3),
            )
    return art.trimmed()
