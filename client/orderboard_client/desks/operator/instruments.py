"""The brass on the table: key, sounder and the order board's lever."""

import math

from orderboard_client.widgets import Box, Canvas, Ink, Point, mix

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


def _toward(pivot: Point, degrees: float, distance: float) -> Point:
    angle = math.radians(degrees)
    return pivot[0] + math.cos(angle) * distance, pivot[1] - math.sin(angle) * distance


def paint_blade(canvas: Canvas, box: Box, at_stop: bool, ink: Ink) -> None:
    """The order board in small: out level for stop, and dropped for clear."""
    pivot, degrees = (box.x + 9, box.y + 9), 0 if at_stop else -58
    face, stripe = (ink, "white") if at_stop else ("white", "black")
    canvas.fill(Box(pivot[0] - 2, box.y, 4, box.h), "cream_faint")
    canvas.line(pivot, _toward(pivot, degrees, 38), face, 10)
    canvas.line(_toward(pivot, degrees, 27), _toward(pivot, degrees, 32), stripe, 10)
    canvas.circle(pivot, 6.5, "black")
    canvas.circle(pivot, 4.5, face)


def paint_lever(canvas: Canvas, box: Box, at_stop: bool) -> None:
    """A lever in a notched quadrant, thrown up for stop."""
    pivot, reach = (box.x + 14, box.cy), min(box.w - 24, box.h * 0.92)

    def sector(radius: float) -> list[Point]:
        return [pivot, *(_toward(pivot, degrees, radius) for degrees in range(-39, 40, 3))]

    for share, ink in ((0.7, "black"), (0.68, "brass"), (0.56, "brass_dark"), (0.53, "iron")):
        canvas.polygon(sector(reach * share), ink)
    for degrees in (-28, 28):
        notch = (_toward(pivot, degrees, reach * share) for share in (0.61, 0.7))
        canvas.lines(list(notch), "black", 6)
    neck, tip = (_toward(pivot, 28 if at_stop else -28, reach * share) for share in (0.74, 1))
    canvas.line(pivot, neck, "black", 9)
    canvas.line(pivot, neck, "cream_faint", 6)
    canvas.line(pivot, neck, "cream", 2)
    for width, ink in ((13, "brass_dark"), (10, "brass"), (3, "brass_light")):
        canvas.line(neck, tip, ink, width)
        canvas.circle(tip, width / 2, ink)
    canvas.circle(pivot, 11, "black")
    canvas.screw(pivot, 8)
