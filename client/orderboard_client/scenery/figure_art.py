"""People and beasts."""

import math
from functools import lru_cache

from orderboard.railroad.signals import Colour, Swing
from orderboard_client.scenery.canvas import Canvas, Point, Sprite
from orderboard_client.scenery.palette import shade, signal_paint

POSES = 12
"""Pictures to one stride or one swing."""
_SKIN = "#dfa981"
_COAT = "#27344f"
_SHOULDER = (0.0, 4.75)


def hand_at(swing: Swing | None, pose: int) -> Point:
    """Where a man's hand is as he gives a signal, in feet from his feet."""
    turn = math.tau * pose / POSES
    if swing is None:
        return 0.6, 2.8
    if swing is Swing.ACROSS:
        angle = 1.25 * math.sin(turn)
        return 2.2 * math.sin(angle), 4.75 - 2.2 * math.cos(angle)
    if swing is Swing.UP_AND_DOWN:
        return 1.5, 4.9 + 1.8 * math.sin(turn)
    if swing is Swing.CIRCLE:
        return 0.5 + 1.7 * math.cos(turn), 4.75 + 1.7 * math.sin(turn)
    return 1.6 * math.sin(turn), 6.8


@lru_cache(maxsize=160)
def trainman(
    swing: Swing | None,
    pose: int,
    walking: bool,
    carries: Colour,
    lamp: bool,
    facing: int,
    px_per_ft: float,
) -> Sprite:
    """`carries` is the colour of his flag, or of his lamp."""
    art = Canvas((-6, -0.3, 6, 10), px_per_ft, facing)
    stride = 1.0 * math.sin(math.tau * pose / POSES) if walking else 0.35
    for foot, paint in ((-stride, "#1b2030"), (stride, "#2a3147")):
        art.rod(paint, 0.55, (0, 2.9), (foot * 0.6 + 0.12, 1.5), (foot, 0.25))
        art.rod("#141216", 0.34, (foot, 0.15), (foot + 0.45, 0.12))
    art.rounded(_COAT, -0.6, 2.5, 0.6, 5.1, 0.35)
    art.shape("#f1ece0", [(0.1, 5.1), (0.55, 5.0), (0.45, 4.1)])
    art.disc(_SKIN, 0.08, 5.5, 0.44)
    art.box("#1a2033", -0.4, 5.68, 0.5, 6.15)
    art.rod("#141216", 0.14, (0.3, 5.7), (0.85, 5.65))
    art.box("#d6a63c", -0.4, 5.75, 0.5, 5.84)
    x, y = hand_at(swing, pose)
    if carries and lamp:
        art.rounded("#26252a", x - 0.35, y - 1.25, x + 0.35, y - 0.2, 0.15)
        art.disc(signal_paint(carries), x, y - 0.75, 0.34)
    elif carries:
        _paint_flag(art, (x, y), swing is not None, pose, carries)
    art.rod(shade(_COAT, 0.12), 0.42, _SHOULDER, (x, y))
    art.disc(_SKIN, x, y, 0.25)
    return art.trimmed()


def _paint_flag(art: Canvas, hand: Point, swung: bool, pose: int, colour: Colour) -> None:
    x, y = hand
    lean = 1.2 * math.sin(math.tau * pose / POSES) if swung else 2.5
    tip = x + 3.4 * math.sin(lean), y + 3.4 * math.cos(lean) * (1 if swung else 0.7)
    middle = x + (tip[0] - x) * 0.35, y + (tip[1] - y) * 0.35
    sweep = -math.cos(math.tau * pose / POSES)
    fly = math.copysign(1.3 + abs(sweep), sweep) if swung else -1.2
    droop = 2.6 - abs(fly) if swung else 0.9
    cloth = [middle, tip, (tip[0] + fly, tip[1] - droop), (middle[0] + fly, middle[1] - droop)]
    art.shape(signal_paint(colour), cloth)
    art.rod("#8a6438", 0.16, hand, tip)


def paint_bystander(art: Canvas, x: float, y: float, clothes: str, skirt: bool) -> None:
    if skirt:
        art.shape(clothes, [(x - 1.2, y), (x - 0.35, y + 3.4), (x + 0.35, y + 3.4), (x + 1, y)])
    else:
        for foot in (-0.3, 0.3):
            art.rod(shade(clothes, -0.3), 0.5, (x + foot, y + 0.25), (x + foot * 0.8, y + 2.8))
    art.rounded(clothes, x - 0.6, y + 2.6, x + 0.6, y + 4.9, 0.4)
    art.disc(_SKIN, x, y + 5.3, 0.42)
    hat = "#e7d7ae" if skirt else "#2a2320"
    art.oval(hat, x, y + 5.6, 0.85, 0.15)
    art.rounded(hat, x - 0.4, y + 5.6, x + 0.4, y + 6.1, 0.2)


@lru_cache(maxsize=12)
def longhorn(variant: int, px_per_ft: float) -> Sprite:
    art = Canvas((-6, -0.2, 6, 7.5), px_per_ft, 1 if variant % 2 else -1)
    hide = ("#8c4522", "#e3d6bd", "#4e2f20")[variant % 3]
    for x, foot in ((-2.4, -2.8), (-1.8, -1.6), (1.4, 1.2), (2.0, 2.3)):
        art.rod(shade(hide, -0.25), 0.45, (x, 3), (foot, 0.2))
    art.rod(shade(hide, -0.25), 0.18, (-2.9, 4.3), (-3.5, 3.4), (-3.5, 1.9))
    art.rounded(hide, -3, 2.2, 2.6, 4.8, 1.0)
    art.oval("#f1e9d8" if variant % 3 != 1 else "#8c4522", -0.9, 3.5, 1.1, 0.8)
    art.rod(hide, 1.4, (2, 3.9), (3.2, 4.6))
    art.rod("#f3ead2", 0.24, (1.0, 6.6), (1.7, 5.7), (3.4, 5.4), (5.0, 5.7), (5.7, 6.6))
    art.oval(shade(hide, -0.12), 3.4, 4.55, 0.68, 1.05)
    art.oval("#d9b49a", 3.4, 3.75, 0.45, 0.33)
    return art.trimmed()
