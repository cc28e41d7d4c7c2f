"""Small drawings that several screens share."""

import math
from functools import lru_cache

import pygame

from orderboard_client.widgets.box import Box, Point
from orderboard_client.widgets.canvas import Canvas
from orderboard_client.widgets.theme import Ink, mix


def _toward(centre: Point, turns: float, distance: float) -> Point:
    """Clockwise from the top."""
    angle = turns * math.tau
    return centre[0] + math.sin(angle) * distance, centre[1] - math.cos(angle) * distance


def order_board(canvas: Canvas, centre: Point, radius: float) -> None:
    """The game's emblem: a red board and its lamp on a mast, in a brass ring."""
    x, y = centre

    def part(left: float, top: float, width: float, height: float) -> Box:
        return Box(x + left * radius, y + top * radius, width * radius, height * radius)

    canvas.circle(centre, radius, "brass_dark")
    canvas.circle(centre, radius * 0.96, "brass")
    canvas.circle(centre, radius * 0.88, "walnut_dark")
    canvas.circle(centre, radius * 0.85, "paper")
    canvas.fill(part(-0.4, -0.4, 0.1, 1.14), "iron")
    canvas.fill(part(-0.47, -0.6, 0.24, 0.28), "iron", radius * 0.06)
    canvas.circle(part(-0.47, -0.6, 0.24, 0.28).centre, radius * 0.075, "coach")
    canvas.fill(part(-0.62, -0.04, 0.5, 0.07), "iron")
    canvas.circle(part(-0.62, -0.04, 0, 0.07).centre, radius * 0.1, "iron")
    canvas.fill(part(-0.23, -0.26, 0.94, 0.51), "walnut_dark", radius * 0.25)
    canvas.fill(part(-0.2, -0.23, 0.88, 0.45), "red", radius * 0.22)
    canvas.circle(part(0.44, -0.23, 0, 0.45).centre, radius * 0.1, "paper")


@lru_cache(maxsize=2)
def _watch_face(radius: float, scale: float) -> pygame.Surface:
    """Kept, since a racing clock moves the hands in every frame."""
    side_px, centre = math.ceil(2 * radius * scale), (radius, radius)
    canvas = Canvas(pygame.Surface((side_px, side_px), pygame.SRCALPHA), scale)
    canvas.circle(centre, radius, "brass_dark")
    canvas.circle(centre, radius - 1, "brass_light")
    canvas.circle(centre, radius - 2.5, "brass_dark")
    canvas.circle(centre, radius - 3.5, mix("paper", "white", 0.6))
    for hour in range(12):
        inner = radius * (0.56 if hour % 3 == 0 else 0.66)
        canvas.line(
            _toward(centre, hour / 12, inner), _toward(centre, hour / 12, radius * 0.77), "ink"
        )
    return canvas.surface


def pocket_watch(canvas: Canvas, centre: Point, radius: float, time_s: float) -> None:
    left_px, top_px = canvas.at((centre[0] - radius, centre[1] - radius))
    canvas.blit(_watch_face(radius, canvas.scale), (round(left_px), round(top_px)))
    canvas.line(centre, _toward(centre, time_s / 43_200, radius * 0.44), "ink", 2.2)
    canvas.line(centre, _toward(centre, time_s / 3600, radius * 0.7), "ink", 1.4)
    canvas.circle(centre, 1.8, "brass_dark")


def seal(canvas: Canvas, centre: Point, radius: float, letter: str, ink: Ink) -> None:
    """Wax, with a letter pressed in it."""
    for scallop in range(24):
        canvas.circle(_toward(centre, scallop / 24, radius * 0.87), radius * 0.14, ink)
    canvas.circle(centre, radius * 0.9, ink)
    canvas.circle(centre, radius * 0.76, mix(ink, "cream", 0.55), 1.5)
    face = Box(*centre, 0, 0).inset(-radius * 0.7)
    canvas.text(face, letter, "grade", "cream", "centre")


def rubber_stamp(canvas: Canvas, box: Box, text: str, ink: Ink = "ink_red") -> None:
    canvas.frame(box, ink, 2, 4, 0.85)
    canvas.text(box.inset(5, 0), text, "label", ink, "centre")


def flourish(canvas: Canvas, box: Box, ink: Ink = "brass_dark") -> None:
    """A printer's rule with a lozenge in the middle."""
    x, y = box.centre
    canvas.line((box.x, y), (x - 12, y), ink)
    canvas.line((x + 12, y), (box.right, y), ink)
    canvas.polygon([(x - 6, y), (x, y - 3.5), (x + 6, y), (x, y + 3.5)], ink)


def lamp(canvas: Canvas, centre: Point, radius: float = 7) -> None:
    """Lit where something waits for the player."""
    canvas.circle(centre, radius + 1.5, "walnut_dark")
    canvas.circle(centre, radius, "coach")
    canvas.text(Box(*centre, 0, 0).inset(-radius), "!", "key", "walnut_dark", "centre")
