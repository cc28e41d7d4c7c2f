"""The brass on the table: key, sounder and the order board's lever."""

import math

from orderboard_client.widgets import Box, Canvas, Ink, mix

_BASE = mix("walnut_light", "brass_dark", 0.35)


def paint_sounder(canvas: Canvas, box: Box) -> None:
    """All but the armature. It wants a box of about 110 by 56."""
    x, y = box.cx, box.bottom
    canvas.plate(Box(x - 52, y - 10, 104, 10), _BASE, 3)
    canvas.plate(Box(x - 45, y - 14, 90, 5), "brass", 1.5)
    for left in (x - 16, x + 3):
        canvas.plate(Box(left, y - 36, 16, 22), "iron", 3)
        for turn in range(5):
            down = y - 32.5 + turn * 3.6
            canvas.line((left + 1, down), (left + 15, down), "iron_light")
        canvas.plate(Box(left - 1, y - 38, 18, 4), "brass", 1.5)
    canvas.plate(Box(x - 38, y - 50, 7, 37), "brass", 2)
    canvas.plate(Box(x - 38, y - 52, 16, 5), "brass", 2)
    canvas.plate(Box(x - 29, y - 56, 9, 4), "brass", 2)
    canvas.plate(Box(x + 29, y - 46, 8, 33), "brass", 3)


def paint_armature(canvas: Canvas, box: Box, is_down: bool) -> None:
    x, y = box.cx, box.bottom
    canvas.line((x - 30, y - (39.5 if is_down else 45)), (x + 42, y - 41.9), "brass_light", 3.5)
    canvas.screw((x + 33, y - 42), 2.6)


def paint_key(canvas: Canvas, box: Box, is_down: bool) -> None:
    x, y = box.cx, box.bottom
    canvas.plate(Box(x - 44, y - 10, 88, 10), _BASE, 3)
    canvas.plate(Box(x - 26, y - 14, 64, 5), "brass", 1.5)
    canvas.plate(Box(x + 6, y - 30, 10, 17), "brass", 3)
    canvas.plate(Box(x + 28, y - 35, 5, 21), "brass", 2)
    canvas.plate(Box(x - 16, y - 19, 6, 6), "brass", 1.5)
    tip_y = y - (20 if is_down else 26)
    canvas.lines([(x - 36, tip_y), (x - 12, tip_y + 0.5), (x + 37, y - 27)], "brass_light", 3.5)
    canvas.screw((x + 11, y - 26), 2.6)
    canvas.plate(Box(x - 39, tip_y - 7, 7, 7), "iron", 1)
    canvas.plate(Box(x - 48, tip_y - 12, 25, 7), "iron_light", 3.5)


def paint_lever(canvas: Canvas, box: Box, at_stop: bool) -> None:
    """A lever in a notched quadrant, thrown up for stop."""
    pivot, reach = (box.x + 20, box.cy), min(box.w - 44, box.h * 0.72)

    def toward(degrees: float, distance: float) -> tuple[float, float]:
        angle = math.radians(degrees)
        return pivot[0] + math.cos(angle) * distance, pivot[1] - math.sin(angle) * distance

    arc = range(-42, 43, 6)
    rim = [toward(d, reach * 0.7) for d in arc] + [toward(-d, reach * 0.55) for d in arc]
    canvas.polygon(rim, "brass_dark")
    for degrees in (-33, 33):
        canvas.line(pivot, toward(degrees, reach * 0.56), "iron_light", 4)
        canvas.circle(toward(degrees, reach * 0.63), 2.5, "black")
    thrown = 33 if at_stop else -33
    canvas.line(pivot, toward(thrown, reach), "black", 9)
    canvas.line(pivot, toward(thrown, reach), "brass", 6)
    grip: Ink = mix("walnut_light", "brass", 0.3)
    canvas.line(toward(thrown, reach * 0.82), toward(thrown, reach * 1.12), grip, 12)
    canvas.circle(toward(thrown, reach * 1.12), 7, grip)
    canvas.circle(pivot, 11, "brass_dark")
    canvas.screw(pivot, 7)
