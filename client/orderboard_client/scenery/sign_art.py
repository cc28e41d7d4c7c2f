"""Posts, boards, targets and flags. They are drawn a little larger than life, to be read."""

import math
from functools import lru_cache

from orderboard.railroad.signals import Colour
from orderboard_client.scenery.canvas import Canvas, Sprite
from orderboard_client.scenery.palette import shade, signal_paint

POLE_ARMS_FT = (22.6, 20.4)
ORDER_LAMP_FT = 28.0
SWITCH_LAMP_FT = 9.6
_WHITE = "#f8f3e2"
_INK = "#1d1b20"
_WOOD = "#5d4634"


@lru_cache(maxsize=2)
def pole(px_per_ft: float) -> Sprite:
    art = Canvas((-3, 0, 3, 24.5), px_per_ft)
    art.turned(_WOOD, 0, [(0.48, 0), (0.3, 24)])
    for y in POLE_ARMS_FT:
        art.box(_WOOD, -2.6, y - 0.9, 2.6, y - 0.55)
        for x in (-2.2, -1.1, 1.1, 2.2):
            art.rounded("#8fd0c4", x - 0.17, y - 0.55, x + 0.17, y + 0.05, 0.12)
    return art.sprite()


@lru_cache(maxsize=32)
def post(words: str, px_per_ft: float, paint: str = _WHITE) -> Sprite:
    """A lettered board on a post. A newline parts its lines."""
    lines = words.split("\n")
    half = max(max(len(line) for line in lines) * 0.66 + 0.5, 1.5)
    top = 5.6 + 2.2 * len(lines)
    art = Canvas((-half - 0.3, 0, half + 0.3, top + 0.3), px_per_ft)
    art.box(_WHITE, -0.28, 0, 0.28, 6)
    art.box(_INK, -0.28, 0, 0.28, 1.5)
    art.rounded(_INK, -half - 0.16, 4.9, half + 0.16, top + 0.16, 0.4)
    art.rounded(paint, -half, 5.06, half, top, 0.3)
    for row, line in enumerate(lines):
        art.text(line, _INK, 0, top - 1.35 - row * 2.2, 2.3, 2 * half - 0.5)
    return art.sprite()


@lru_cache(maxsize=2)
def crossbuck(px_per_ft: float) -> Sprite:
    art = Canvas((-5, 0, 5, 16), px_per_ft)
    art.box(_WHITE, -0.32, 0, 0.32, 14.6)
    art.box(_INK, -0.32, 0, 0.32, 2)
    for side in (-1, 1):
        art.rod(_INK, 1.35, (-3.8, 12.4 - side * 2.2), (3.8, 12.4 + side * 2.2))
        art.rod(_WHITE, 1.05, (-3.8, 12.4 - side * 2.2), (3.8, 12.4 + side * 2.2))
    art.box(_WHITE, -3.2, 6.4, 3.2, 8.8)
    art.text("LOOK OUT", _INK, 0, 8.1, 1.1, 5.8)
    art.text("FOR THE CARS", _INK, 0, 7.05, 0.95, 5.8)
    return art.sprite()


@lru_cache(maxsize=8)
def order_board(stop: bool | None, colour: Colour, px_per_ft: float) -> Sprite:
    """The arm stands straight out for orders and hangs down for none. None: too far to tell."""
    art = Canvas((-3, 0, 11, 32), px_per_ft)
    art.turned(_WHITE, 0, [(0.5, 0), (0.34, 30)])
    art.box(_INK, -0.5, 0, 0.5, 4)
    art.shape(_INK, [(-0.5, 30), (0, 31.8), (0.5, 30)])
    if stop is not None:
        angle = 0.0 if stop else -1.2
        cos, sin = math.cos(angle), math.sin(angle)

        def band(near: float, far: float, half: float) -> list[tuple[float, float]]:
            corners = (near, -half), (far, -half), (far, half), (near, half)
            return [(x * cos - y * sin, ORDER_LAMP_FT + x * sin + y * cos) for x, y in corners]

        art.shape(_INK, band(0.4, 10.2, 1.3))
        art.shape(signal_paint(colour) if stop else _WHITE, band(0.6, 10, 1.1))
        art.shape(_WHITE if stop else _INK, band(7.4, 8.5, 1.1))
    art.disc(_INK, 0, ORDER_LAMP_FT, 1.25)
    art.disc(signal_paint(colour) if stop else "#d9d6c8", 0, ORDER_LAMP_FT, 0.85)
    return art.sprite()


@lru_cache(maxsize=6)
def switch_stand(reverse: bool | None, px_per_ft: float) -> Sprite:
    """A red disc for the side track, a white diamond for the main. None: too far to tell."""
    art = Canvas((-2.6, -0.3, 2.6, 10.6), px_per_ft)
    art.box(_WOOD, -2.4, -0.3, 2.4, 0.3)
    art.shape(_INK, [(-1, 0.3), (-0.3, 2.8), (0.3, 2.8), (1, 0.3)])
    art.rod(_INK, 0.26, (0, 2), (0, 9))
    art.rod("#c9a13c", 0.24, (0, 2.8), (-1.7 if reverse else 1.7, 2.2))
    if reverse:
        art.disc(_WHITE, 0, 6.6, 2.15)
        art.disc(signal_paint(Colour.RED), 0, 6.6, 1.9)
    elif reverse is not None:
        for paint, size in ((_INK, 1.9), (_WHITE, 1.6)):
            art.shape(paint, [(-size, 6.6), (0, 6.6 + size), (size, 6.6), (0, 6.6 - size)])
    art.rounded(_INK, -0.5, 9, 0.5, 10.3, 0.2)
    art.disc(signal_paint(Colour.RED if reverse else Colour.WHITE), 0, SWITCH_LAMP_FT, 0.32)
    return art.sprite()


@lru_cache(maxsize=64)
def flag(colours: tuple[Colour, ...], flutter: int, facing: int, px_per_ft: float) -> Sprite:
    """On a short staff, flying backward. Two colours are side by side."""
    art = Canvas((-3.4, 0, 0.4, 4.2), px_per_ft, facing)
    for stripe, colour in enumerate(colours):
        xs = [-3 * (stripe + n / 4) / len(colours) for n in range(5)]
        waves = [(x, 0.12 * x * math.sin(x * 2.2 + flutter * math.pi / 2) + 0.1 * x) for x in xs]
        cloth = [(x, 3.9 + y) for x, y in waves] + [(x, 1.9 + y) for x, y in reversed(waves)]
        art.rod(shade(signal_paint(colour), -0.55), 0.16, *cloth)
        art.shape(signal_paint(colour), cloth)
    art.rod(_INK, 0.15, (0, 0), (0, 4))
    return art.sprite()


@lru_cache(maxsize=12)
def lantern(colour: Colour, px_per_ft: float) -> Sprite:
    art = Canvas((-0.8, -1, 0.8, 1.2), px_per_ft)
    art.rounded(_INK, -0.6, -0.8, 0.6, 0.9, 0.25)
    art.disc(signal_paint(colour), 0, 0, 0.48)
    return art.sprite()


@lru_cache(maxsize=2)
def torpedo(px_per_ft: float) -> Sprite:
    art = Canvas((-1.4, -0.6, 1.4, 1), px_per_ft)
    art.rod("#d9dde0", 0.22, (-1.1, -0.35), (-0.7, 0.15), (0.7, 0.15), (1.1, -0.35))
    art.oval(_WHITE, 0, 0.35, 0.85, 0.55)
    art.oval(signal_paint(Colour.RED), 0, 0.35, 0.7, 0.42)
    return art.sprite()


@lru_cache(maxsize=8)
def flame(flicker: int, paint: str, px_per_ft: float) -> Sprite:
    """A fusee, or a journal on fire."""
    art = Canvas((-2, 0, 2, 4.6), px_per_ft)
    art.rod("#7d1f18", 0.3, (0, 0), (0, 1.5))
    for colour, size in ((paint, 1.0), (shade(paint, 0.8), 0.5)):
        art.disc(colour, 0, 2, 0.8 * size)
        tip = 0.5 * size * math.sin(flicker * 2.1), 2 + size * (1.9 + 0.5 * (flicker % 2))
        art.shape(colour, [(-0.75 * size, 2.2), tip, (0.75 * size, 2.2)])
    return art.sprite()


@lru_cache(maxsize=4)
def broken_rail(facing: int, px_per_ft: float) -> Sprite:
    """The end of the track, hanging over a washout."""
    art = Canvas((-1, -5, 15, 2), px_per_ft, facing)
    for x, y in ((2, -0.2), (5, -0.7), (8.5, -1.9)):
        art.rod(_WOOD, 0.7, (x - 0.5, y - 0.9), (x + 0.6, y + 0.9))
    art.rod("#d5d3cd", 0.3, (0, 0.4), (6, 0), (10, -1.6), (13, -0.4))
    art.rod("#d5d3cd", 0.3, (0, -0.4), (5, -1), (11.5, -4.2))
    return art.sprite()
