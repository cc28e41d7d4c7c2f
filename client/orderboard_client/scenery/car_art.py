"""Cars, drawn from 0 to their length."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from orderboard.railroad.equipment import CarKind
from orderboard_client.scenery.canvas import Canvas, Sprite
from orderboard_client.scenery.palette import shade

IRON = "#26252a"
LIVERIES = 4
WITH_WINDOWS = (CarKind.COACH, CarKind.BAGGAGE, CarKind.CABOOSE)
_ROOF = "#4a4441"
_CREAM = "#efe2bd"
_FREIGHT_PAINTS = ("#8f3f2b", "#7a4a33", "#b58a3c", "#9b4a2f")
_STOCK_PAINTS = ("#b9a27a", "#80402c", "#a58c62", "#8b4a30")
_GONDOLA_PAINTS = ("#3d3835", "#5d2d22", "#44403a", "#553626")
_COACH = "#c99a35"
_TRIM = "#5e231b"
_CABOOSE = "#bd3425"
_TALLEST_FT = {
    CarKind.BAGGAGE: 14.8,
    CarKind.COACH: 14.8,
    CarKind.FLAT: 8.8,
    CarKind.GONDOLA: 9.0,
    CarKind.DERRICK: 16.0,
    CarKind.CABOOSE: 15.0,
}


class _Car(NamedTuple):
    art: Canvas
    left: float
    right: float
    paint: str
    road: str
    glass: str
    livery: int

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2


def body_of(kind: CarKind, livery: int) -> tuple[str, float]:
    """A car's colour, and the height of its end in feet."""
    freight = _FREIGHT_PAINTS[livery]
    return {
        CarKind.BAGGAGE: (_COACH, 11.8),
        CarKind.COACH: (_COACH, 11.8),
        CarKind.BOX: (freight, 11.2),
        CarKind.STOCK: (_STOCK_PAINTS[livery], 11.0),
        CarKind.FLAT: (freight, 4.0),
        CarKind.GONDOLA: (_GONDOLA_PAINTS[livery], 6.8),
        CarKind.DERRICK: ("#56514c", 4.0),
        CarKind.CABOOSE: (_CABOOSE, 11.0),
    }[kind]


@lru_cache(maxsize=96)
def car(
    kind: CarKind, length_ft: int, livery: int, road: str, lit: bool, px_per_ft: float
) -> Sprite:
    art = Canvas((0, 0, length_ft, _TALLEST_FT.get(kind, 13.2)), px_per_ft)
    left, right = 0.9, length_ft - 0.9
    art.box(IRON, 0, 2.6, length_ft, 3.05)
    inset = min(length_ft * 0.17, 7.5)
    posts = length_ft * 0.4, length_ft * 0.6
    art.rod(IRON, 0.14, (inset, 3.2), (posts[0], 1.8), (posts[1], 1.8), (length_ft - inset, 3.2))
    for x in posts:
        art.rod(IRON, 0.2, (x, 1.8), (x, 3.2))
    for x in (inset, length_ft - inset):
        paint_truck(art, x, "#4b3a33")
    glass = "#ffe9a6" if lit else "#39505c"
    _PAINTERS[kind](_Car(art, left, right, body_of(kind, livery)[0], road, glass, livery))
    return art.sprite()


def paint_truck(art: Canvas, x: float, wheel: str) -> None:
    for axle in (x - 2.2, x + 2.2):
        art.disc("#8d8e8f", axle, 1.35, 1.35)
        art.disc(shade(wheel, -0.3), axle, 1.35, 1.19)
        art.disc(wheel, axle, 1.35, 0.85)
    art.rod(IRON, 0.24, (x - 2.6, 1.7), (x - 0.7, 2.3), (x + 0.7, 2.3), (x + 2.6, 1.7))
    art.rod(IRON, 0.2, (x - 2.2, 1.2), (x - 0.7, 0.75), (x + 0.7, 0.75), (x + 2.2, 1.2))
    art.box(IRON, x - 0.7, 0.8, x + 0.7, 3.1)
    art.box("#66615c", x - 0.35, 1.1, x + 0.35, 1.9)
    for axle in (x - 2.2, x + 2.2):
        art.rounded("#141317", axle - 0.4, 0.95, axle + 0.4, 1.8, 0.12)


def _planks(car: _Car, left: float, bottom: float, right: float, top: float) -> None:
    count = max(round((right - left) / 0.9), 1)
    for plank in range(count):
        weathering = 0.035 * math.sin(plank * 12.9 + car.livery) - 0.02
        x = left + (right - left) * plank / count
        car.art.box(shade(car.paint, weathering), x, bottom, right, top)
        car.art.box(shade(car.paint, -0.2), x, bottom, x + 0.07, top)
    car.art.box(shade(car.paint, -0.3), left, top - 0.4, right, top)
    car.art.box(shade(car.paint, -0.4), left, bottom - 0.1, right, bottom + 0.35)


def _freight_roof(car: _Car, y: float) -> None:
    art = car.art
    art.box(_ROOF, car.left - 0.25, y, car.right + 0.25, y + 0.45)
    art.box("#8b7c68", car.left - 0.5, y + 0.55, car.right + 0.5, y + 0.75)
    art.rod(IRON, 0.13, (car.left - 0.3, 3.4), (car.left - 0.3, y + 2))
    art.rod(IRON, 0.18, (car.left - 0.85, y + 2), (car.left + 0.3, y + 2))
    for rung in range(5):
        art.rod(
            IRON, 0.11, (car.right - 1.8, 4.4 + rung * 1.35), (car.right - 0.4, 4.4 + rung * 1.35)
        )


def _box(car: _Car) -> None:
    art, middle = car.art, car.middle
    _planks(car, car.left, 3.3, car.right, 11.0)
    art.box(shade(car.paint, -0.45), middle - 2.8, 3.7, middle + 2.8, 10.3)
    art.box(shade(car.paint, -0.1), middle - 2.6, 3.8, middle + 2.6, 10.2)
    for y in (4.1, 7.0, 9.9):
        art.rod(shade(car.paint, 0.1), 0.4, (middle - 2.4, y), (middle + 2.4, y))
    art.rod(shade(car.paint, 0.1), 0.35, (middle - 2.3, 4.2), (middle + 2.3, 6.9))
    art.rod(IRON, 0.16, (middle - 3, 10.35), (middle + 8, 10.35))
    panel = middle - 3 - car.left
    art.text(car.road, _CREAM, car.left + panel / 2, 8.2, 2.0, panel - 1.6)
    emblem_x = middle + 2.4 + panel / 2
    art.disc(_CREAM, emblem_x, 7.4, 1.75, 0.16)
    star = [(1.4 if n % 2 == 0 else 0.55, math.tau * n / 10) for n in range(10)]
    art.shape(_CREAM, [(emblem_x + r * math.sin(a), 7.4 + r * math.cos(a)) for r, a in star])
    _freight_roof(car, 11.0)


def _stock(car: _Car) -> None:
    art = car.art
    art.box("#211a17", car.left, 3.3, car.right, 10.8)
    for beast, middle in enumerate(range(round(car.left) + 4, round(car.right) - 2, 5)):
        hide = ("#8a4a26", "#d9cdb8", "#5a3420")[(beast + car.livery) % 3]
        art.oval(hide, middle, 6.6, 2.2, 1.4)
        art.disc(hide, middle + 1.9, 7.9, 0.7)
    for slat in range(7):
        y = 3.3 + slat * 1.1
        art.box(shade(car.paint, -0.04 * (slat % 3)), car.left, y, car.right, y + 0.62)
    bays = 6
    posts = [car.left + 0.2 + (car.right - car.left - 0.4) * n / bays for n in range(bays + 1)]
    for bay, x in enumerate(posts):
        art.rod(shade(car.paint, -0.28), 0.42, (x, 3.5), (x, 10.6))
        if bay < bays:
            low, high = (3.6, 10.4) if bay < bays / 2 else (10.4, 3.6)
            art.rod(shade(car.paint, -0.2), 0.3, (x, low), (posts[bay + 1], high))
    art.box(shade(car.paint, -0.5), car.middle - 4.4, 9.0, car.middle + 4.4, 10.7)
    art.text(car.road, _CREAM, car.middle, 9.85, 1.45, 8)
    _freight_roof(car, 10.8)


def _deck(car: _Car) -> None:
    car.art.box(car.paint, car.left, 3.0, car.right, 3.9)
    car.art.box("#b39b74", car.left, 3.8, car.right, 4.1)


def _flat(car: _Car) -> None:
    _deck(car)
    for layer in range(5):
        ragged = 1.6 + 0.5 * math.sin(layer * 2.2 + car.livery)
        timber = shade("#cfa76a", -0.12 * (layer % 2))
        car.art.box(
            timber,
            car.left + ragged,
            4.15 + layer * 0.72,
            car.right - 3.4 + ragged,
            4.8 + layer * 0.72,
        )
    for stake in range(5):
        x = car.left + 3.5 + (car.right - car.left - 7) * stake / 4
        car.art.rod("#5b412b", 0.34, (x, 3.3), (x, 8.3))


def _gondola(car: _Car) -> None:
    art = car.art
    for block, x in enumerate(range(round(car.left) + 1, round(car.right) - 3, 3)):
        top = 8.0 + 0.7 * math.sin(block * 2.1 + car.livery)
        art.rounded(shade("#ddd0ac", -0.1 * (block % 3)), x, 6, x + 2.9, top, 0.25)
    for plank in range(4):
        art.box(
            shade(car.paint, 0.05 * (plank % 2)),
            car.left,
            3.1 + plank * 0.93,
            car.right,
            4.03 + plank * 0.93,
        )
    for stake in range(8):
        along = car.left + 0.3 + (car.right - car.left - 0.6) * stake / 7
        art.rod(shade(car.paint, -0.4), 0.36, (along, 3.2), (along, 6.7))
    art.text(car.road, _CREAM, car.middle, 5.1, 1.6, 9)


def _derrick(car: _Car) -> None:
    art, mast = car.art, car.left + 11
    _deck(car)
    _planks(car, car.left + 0.5, 4.1, mast - 1.5, 10.4)
    art.box(car.glass, car.left + 3, 7.2, car.left + 5.4, 9.3)
    art.box(_ROOF, car.left, 10.4, mast - 1, 10.9)
    art.turned(IRON, car.left + 2.4, [(0.45, 10.9), (0.45, 13.4)])
    tip = car.right - 1.5, 13.2
    art.rod("#8a6438", 0.9, (mast, 4.5), (mast, 15.2))
    art.rod("#a97c44", 0.8, (mast + 0.6, 4.9), tip)
    art.rod(IRON, 0.13, (car.left + 4, 10.9), (mast, 15.2), tip, (tip[0], 8))
    art.disc(IRON, tip[0], 8, 0.55)
    art.disc(IRON, tip[0], 6.9, 0.6, 0.2)
    art.disc(IRON, mast, 6, 1.5, 0.35)


def _platforms(car: _Car, depth: float) -> None:
    for end, inward in ((car.left, 1), (car.right, -1)):
        car.art.box(IRON, end, 3.1, end + inward * depth, 3.65)
        car.art.rod(IRON, 0.15, (end + inward * 0.15, 3.6), (end + inward * 0.15, 6.8))
        car.art.rod("#d6a63c", 0.12, (end, 6.8), (end + inward * 0.8, 6.8), (end + inward, 3.7))
        for step in (1, 2):
            y = 3.1 - step * 0.75
            car.art.box(IRON, end + inward * 0.5, y, end + inward * (depth - 0.1), y + 0.2)
        car.art.rod(IRON, 0.13, (end + inward * 0.5, 3.1), (end + inward * 0.6, 1.7))


def _passenger_body(car: _Car) -> tuple[float, float]:
    art, left, right = car.art, car.left + 2.4, car.right - 2.4
    _platforms(car, 2.4)
    art.rounded(_TRIM, left + 2.5, 11.6, right - 2.5, 13.3, 0.5)
    for x in range(round(left) + 5, round(right) - 5, 4):
        art.box(car.glass, x, 12.45, x + 2.2, 12.95)
    art.rounded(_ROOF, left + 1.8, 13.1, right - 1.8, 13.6, 0.25)
    art.turned(IRON, left + 3.5, [(0.25, 13.4), (0.25, 14.3), (0.45, 14.5)])
    _planks(car, left, 3.5, right, 11.4)
    art.box(_TRIM, left, 10.1, right, 11.5)
    art.box(_TRIM, left, 6.55, right, 6.85)
    art.text(
        "  ".join(car.road.replace(".", ". ").split()),
        "#edc765",
        car.middle,
        10.8,
        1.3,
        right - left - 4,
    )
    eaves = [(car.left, 11.1), (car.left + 0.9, 11.9), (left + 1, 12.3)]
    eaves += [(car.left + car.right - x, y) for x, y in reversed(eaves)]
    art.shape(_ROOF, [*eaves, (right, 11.45), (left, 11.45)])
    return left, right


def _coach(car: _Car) -> None:
    art = car.art
    left, right = _passenger_body(car)
    count = max(int((right - left - 2) / 3.0), 1)
    for window in range(count):
        x = left + 1 + (right - left - 2) * (window + 0.5) / count
        art.rounded(_TRIM, x - 1.1, 6.9, x + 1.1, 9.95, 0.45)
        art.rounded(car.glass, x - 0.9, 7.1, x + 0.9, 9.75, 0.4)
        art.box("#dcc79a", x - 0.9, 9.3 - 0.3 * (window * 7 % 3), x + 0.9, 9.55)
        if (window * 5 + car.livery * 3) % 7 < 3:
            art.rounded("#2a2024", x - 0.6, 7.1, x + 0.6, 7.8, 0.3)
            art.disc("#b98a68", x, 8.1, 0.36)
            art.oval("#2a2024", x, 8.42, 0.58, 0.17)
    art.oval(_TRIM, car.middle, 5.15, 3.2, 0.85)
    art.text("COACH", "#edc765", car.middle, 5.15, 1.05)


def _baggage(car: _Car) -> None:
    left, right = _passenger_body(car)
    for share in (0.22, 0.78):
        x = left + (right - left) * share
        car.art.box(_TRIM, x - 2.5, 3.8, x + 2.5, 10.1)
        car.art.box(shade(car.paint, -0.22), x - 2.2, 4.0, x + 2.2, 9.9)
        for pane in (-1.9, 0.15):
            car.art.box(car.glass, x + pane, 7.7, x + pane + 1.75, 9.5)
    car.art.text("U. S. MAIL", _TRIM, car.middle, 8.3, 1.6, (right - left) * 0.35)
    car.art.text("BAGGAGE", _TRIM, car.middle, 5.2, 1.4, (right - left) * 0.35)


def _caboose(car: _Car) -> None:
    art, left, right, middle = car.art, car.left + 2.4, car.right - 2.4, car.middle
    _platforms(car, 2.4)
    _planks(car, middle - 3, 11, middle + 3, 14.3)
    art.rounded(_ROOF, middle - 3.6, 14.2, middle + 3.6, 14.75, 0.25)
    _planks(car, left, 3.5, right, 11.0)
    windows = [(left + (right - left) * share, 7.4, 9.7) for share in (0.17, 0.5, 0.83)]
    for x, low, high in [*windows, (middle - 1.3, 12.1, 13.6), (middle + 1.3, 12.1, 13.6)]:
        art.box(_CREAM, x - 1.05, low - 0.18, x + 1.05, high + 0.18)
        art.box(car.glass, x - 0.87, low, x + 0.87, high)
        art.box(_CREAM, x - 0.05, low, x + 0.05, high)
    art.text(car.road, _CREAM, middle, 5.5, 1.9, right - left - 3)
    art.rounded(_ROOF, car.left - 0.1, 10.9, car.right + 0.1, 11.55, 0.3)
    art.turned(IRON, left + 2.5, [(0.25, 11.5), (0.25, 13.5), (0.5, 13.7)])
    for x in (car.left + 0.15, car.right - 0.15):
        art.rod(IRON, 0.13, (x, 6.8), (x, 11))


_PAINTERS: dict[CarKind, Callable[[_Car], None]] = {
    CarKind.BAGGAGE: _baggage,
    CarKind.COACH: _coach,
    CarKind.BOX: _box,
    CarKind.STOCK: _stock,
    CarKind.FLAT: _flat,
    CarKind.GONDOLA: _gondola,
    CarKind.DERRICK: _derrick,
    CarKind.CABOOSE: _caboose,
}
