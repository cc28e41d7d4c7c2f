"""Locomotives. The tip of the pilot is at 0, and the engine trails away to the left."""

import math
from functools import lru_cache
from typing import NamedTuple

from orderboard_client.scenery.canvas import Canvas, Sprite
from orderboard_client.scenery.car_art import IRON, paint_truck
from orderboard_client.scenery.palette import shade

PHASES = 16
"""Pictures to one turn of the drivers."""
_BRASS = "#d6a63c"
_GOLD = "#edc765"
_STEEL = "#cfd3d4"
_SOOT = "#2b2b30"
_TOP_FT = 15.0


class Plan(NamedTuple):
    """An engine's proportions in feet, and its livery."""

    length: float
    drivers: tuple[float, ...]
    radius: float
    main_driver: int
    leading_wheels: tuple[float, ...]
    cylinder: float
    """The middle of the cylinders, over which the stack stands."""
    cab: float
    """The front of the cab."""
    boiler_y: float
    boiler_radius: float
    diamond_stack: bool
    jacket: str
    wheel: str
    woodwork: str
    tank: str

    @property
    def headlight(self) -> tuple[float, float]:
        return self.cylinder + 3.9, self.boiler_y + self.boiler_radius + 1.5


_AMERICAN = Plan(
    length=52,
    drivers=(-25.2, -17.6),
    radius=2.7,
    main_driver=1,
    leading_wheels=(-11.2, -5.4),
    cylinder=-8.3,
    cab=-23.0,
    boiler_y=6.8,
    boiler_radius=2.05,
    diamond_stack=True,
    jacket="#4f7389",
    wheel="#b5281e",
    woodwork="#7c2a1e",
    tank="#1f4a38",
)
_CONSOLIDATION = Plan(
    length=56,
    drivers=(-27.9, -23.3, -18.7, -14.1),
    radius=2.15,
    main_driver=1,
    leading_wheels=(-5.3,),
    cylinder=-9.0,
    cab=-27.0,
    boiler_y=7.1,
    boiler_radius=2.45,
    diamond_stack=False,
    jacket="#414d58",
    wheel="#7d2a22",
    woodwork="#2c4438",
    tank="#26292e",
)


def plan_for(wheels: str) -> Plan:
    return _AMERICAN if wheels == "4-4-0" else _CONSOLIDATION


@lru_cache(maxsize=PHASES * 6)
def engine(plan: Plan, number: str, road: str, facing: int, px_per_ft: float, phase: int) -> Sprite:
    body = _body(plan, number, road, facing, px_per_ft)
    return body.behind(running_gear(plan, phase, facing, px_per_ft))


@lru_cache(maxsize=16)
def _body(plan: Plan, number: str, road: str, facing: int, px_per_ft: float) -> Sprite:
    art = Canvas((-plan.length, 0, 0, _TOP_FT), px_per_ft, facing)
    art.box(IRON, plan.cab - 9, 2.7, -4, 3.5)
    art.box("#1b1a1d", plan.cab - 4.5, 1.7, plan.cab + 2, 6)
    _paint_tender(art, plan, road)
    _paint_fittings(art, plan)
    _paint_boiler(art, plan)
    _paint_cab(art, plan, number)
    _paint_front(art, plan)
    return art.sprite()


def _paint_tender(art: Canvas, plan: Plan, road: str) -> None:
    rear, front = -plan.length + 0.8, plan.cab - 8.6
    art.box(IRON, -plan.length, 2.6, front + 2, 3.1)
    for lump in range(22):
        share = lump / 21
        x = rear + 5 + share * (front - rear - 6.4)
        y = 7.5 + 1.1 * math.sin(share * 2.6) + 0.25 * math.sin(lump * 2.4)
        art.disc("#17171b", x, y, 0.85)
        art.disc("#41434d", x + 0.2, y + 0.4, 0.25)
    art.box(plan.woodwork, rear + 0.8, 7.8, rear + 3.4, 8.8)
    art.rounded(plan.tank, rear, 3.6, front, 7.6, 0.3)
    art.box(shade(plan.tank, -0.3), rear, 3.6, front, 4.1)
    flare = (rear, 7.5), (rear - 0.45, 8.3), (front + 0.2, 8.3), (front, 7.5)
    art.shape(shade(plan.tank, 0.13), flare)
    art.rounded(_GOLD, rear + 0.8, 4.4, front - 0.8, 7.1, 0.5)
    art.rounded(plan.tank, rear + 0.92, 4.52, front - 0.92, 6.98, 0.45)
    art.text(road, _GOLD, (rear + front) / 2, 5.75, 2.1, front - rear - 3.5)
    art.box(plan.wheel, rear - 0.3, 3.0, front + 0.3, 3.65)
    for x in (rear + 4, front - 4):
        paint_truck(art, x, plan.wheel)


def _paint_fittings(art: Canvas, plan: Plan) -> None:
    """The stack, domes and bell, whose feet the boiler then covers."""
    top = plan.boiler_y + plan.boiler_radius - 0.2
    if plan.diamond_stack:
        stack = [(1.0, top), (0.65, top + 0.7), (0.65, 11.4), (2.05, 13.3), (2.05, 13.6), (1, 14.7)]
        art.turned(_SOOT, plan.cylinder, stack)
        art.box("#55565e", plan.cylinder - 2.1, 13.3, plan.cylinder + 2.1, 13.55)
    else:
        stack = [
            (1.1, top),
            (0.72, top + 0.7),
            (0.8, 13.5),
            (1.15, 13.9),
            (1.15, 14.2),
            (0.9, 14.5),
        ]
        art.turned(_SOOT, plan.cylinder, stack)
        art.turned("#b06a3a", plan.cylinder, stack[2:5])
    steam_x, sand_x = plan.cab + 3.0, (plan.cab + plan.cylinder) / 2 + 0.3
    for x, radius, tall, paint in (
        (steam_x, 1.25, 3.1, _BRASS),
        (sand_x, 1.05, 2.4, plan.woodwork),
    ):
        art.turned(paint, x, [(radius, top), (radius, top + tall - 0.6)])
        art.turned(_BRASS, x, [(radius + 0.4, top), (radius + 0.05, top + 0.65)])
        crown = [(1.15, -0.75), (1.15, -0.55), (0.85, -0.25), (0.45, -0.05), (0.1, 0.05)]
        art.turned(_BRASS, x, [(radius * r, top + tall + y) for r, y in crown])
    art.turned(
        _BRASS, steam_x, [(0.1, top + 3), (0.1, top + 3.5), (0.25, top + 3.5), (0.2, top + 4.3)]
    )
    art.rod(IRON, 0.08, (steam_x, top + 3.5), (plan.cab, 11.6))
    bell_x = (sand_x + plan.cylinder) / 2 - 0.2
    yoke = (
        (bell_x - 0.8, top),
        (bell_x - 0.7, top + 2),
        (bell_x + 0.7, top + 2),
        (bell_x + 0.8, top),
    )
    art.rod(IRON, 0.16, *yoke)
    bell = [(0.68, top + 0.65), (0.42, top + 1.0), (0.34, top + 1.6), (0.12, top + 1.9)]
    art.turned(_GOLD, bell_x, bell)


def _paint_boiler(art: Canvas, plan: Plan) -> None:
    low, high = plan.boiler_y - plan.boiler_radius, plan.boiler_y + plan.boiler_radius
    smokebox = plan.cylinder - 2.0
    art.shape(_SOOT, [(smokebox, 3), (smokebox + 0.5, 6), (smokebox + 3.5, 6), (smokebox + 4, 3)])
    art.oval(_SOOT, plan.cylinder + 2.5, plan.boiler_y, 0.75, plan.boiler_radius - 0.25)
    art.barrel("#3a3a40", smokebox, low, plan.cylinder + 2.5, high)
    art.barrel(plan.jacket, plan.cab, low, smokebox, high)
    art.barrel(plan.jacket, plan.cab, low, plan.cab + 5.2, high + 0.3)
    for band in range(4):
        x = smokebox + (plan.cab + 5.2 - smokebox) * band / 3
        art.barrel(_BRASS, x - 0.16, low, x + 0.16, high + 0.3 * (band == 3))
    art.rod(_GOLD, 0.13, (plan.cab, plan.boiler_y + 0.8), (plan.cylinder + 2, plan.boiler_y + 0.8))
    board_y = 2 * plan.radius + 0.25
    art.box(plan.woodwork, plan.cab, board_y, smokebox - 0.4, board_y + 0.32)
    art.box(_GOLD, plan.cab, board_y + 0.22, smokebox - 0.4, board_y + 0.32)
    art.box(
        _BRASS, plan.cylinder + 3.15, plan.boiler_y - 0.5, plan.cylinder + 3.4, plan.boiler_y + 0.5
    )


def _paint_cab(art: Canvas, plan: Plan, number: str) -> None:
    rear, front = plan.cab - 7.0, plan.cab
    art.box(plan.woodwork, rear, 5.5, front, 11.9)
    art.box(shade(plan.woodwork, -0.35), rear, 11.4, front, 11.9)
    art.box(_GOLD, rear + 0.5, 6.0, front - 0.5, 8.15)
    art.box(shade(plan.woodwork, -0.18), rear + 0.62, 6.12, front - 0.62, 8.03)
    art.text(number, _GOLD, (rear + front) / 2, 7.1, 2.1, 5.2)
    for left in (rear + 0.6, rear + 3.75):
        art.rounded(shade(plan.woodwork, 0.3), left - 0.12, 8.5, left + 2.77, 11.2, 0.5)
        art.rounded(
            "#f0c987" if left > rear + 1 else "#c9965a", left, 8.62, left + 2.65, 11.08, 0.45
        )
    # The engineman, with an elbow on the sill.
    art.rounded("#33507a", rear + 1.0, 8.6, rear + 2.5, 9.75, 0.4)
    art.disc("#e2ac84", rear + 2.05, 10.1, 0.46)
    art.shape(
        "#23232b",
        [(rear + 1.5, 10.25), (rear + 1.65, 10.75), (rear + 2.4, 10.7), (rear + 2.9, 10.25)],
    )
    art.rod("#c8342a", 0.22, (rear + 1.7, 9.65), (rear + 2.35, 9.55))
    art.rod("#41659a", 0.42, (rear + 1.6, 9.2), (rear + 1.5, 8.55), (rear + 2.8, 8.65))
    art.shape(
        _SOOT, [(rear - 1.7, 11.8), (rear - 1.2, 12.3), (front - 1, 12.55), (front + 0.6, 11.8)]
    )
    art.rod(_GOLD, 0.12, (rear - 0.3, 4.4), (rear - 0.3, 8.4))
    art.box(IRON, rear - 1.7, 3.6, rear + 1, 4.1)
    art.rod(IRON, 0.16, (rear - 0.7, 3.6), (rear - 0.7, 1.6), (rear - 1.5, 1.6))


def _paint_front(art: Canvas, plan: Plan) -> None:
    x, y = plan.headlight
    art.rod(IRON, 0.16, (x - 2.3, y - 1.35), (x, y - 1.35), (x - 1.4, y - 2.6))
    art.turned(_SOOT, x - 1.2, [(0.3, y + 1), (0.3, y + 1.75), (0.45, y + 1.85)])
    art.box(_GOLD, x - 2.25, y - 1.2, x - 0.15, y + 1.1)
    art.box(plan.woodwork, x - 2.1, y - 1.05, x - 0.3, y + 0.95)
    art.shape(_SOOT, [(x - 2.45, y + 1.05), (x - 1.2, y + 1.55), (x + 0.05, y + 1.05)])
    art.disc(_GOLD, x - 1.2, y - 0.05, 0.5, 0.12)
    art.oval("#fff3c8", x - 0.1, y - 0.05, 0.26, 0.9)
    art.rod(_STEEL, 0.14, (plan.cylinder + 2.3, plan.boiler_y - 0.8), (-3.9, 3.5))
    art.shape(shade(plan.wheel, -0.62), [(-3.9, 3.1), (-3.9, 0.45), (-0.3, 0.45)])
    for slat in range(6):
        art.rod(plan.wheel, 0.24, (-3.9 + slat * 0.1, 3.1), (-3.7 + slat * 0.69, 0.55))
    art.rod(plan.wheel, 0.3, (-3.9, 0.5), (-0.2, 0.5))
    art.rounded(plan.wheel, -4.5, 2.8, -3.2, 3.7, 0.2)


@lru_cache(maxsize=PHASES * 8)
def running_gear(plan: Plan, phase: int, facing: int, px_per_ft: float) -> Sprite:
    art = Canvas((plan.drivers[0] - 3, 0, -3, 6), px_per_ft, facing)
    angle = -math.tau * phase / PHASES
    for x in plan.leading_wheels:
        _paint_wheel(art, plan, x, 1.25, 2 * angle, 8)
    for x in plan.drivers:
        _paint_wheel(art, plan, x, plan.radius, angle, 13)
        weight = [angle + math.pi + turn / 5 for turn in range(-4, 5)]
        reach = plan.radius - 0.4
        points = [(x + reach * math.cos(a), plan.radius + reach * math.sin(a)) for a in weight]
        art.shape(shade(plan.wheel, -0.22), points)

    throw = plan.radius * 0.42
    pins = [
        (x + throw * math.cos(angle), plan.radius + throw * math.sin(angle)) for x in plan.drivers
    ]
    pin_x, pin_y = pins[plan.main_driver]
    stroke_y = plan.radius + 0.55
    back = plan.cylinder - 1.7
    rod_ft = back - 0.6 - throw - plan.drivers[plan.main_driver]
    crosshead = pin_x + math.sqrt(rod_ft**2 - (stroke_y - pin_y) ** 2)
    for y in (stroke_y - 0.38, stroke_y + 0.38):
        art.rod("#9a9fa3", 0.15, (back - 2 * throw - 1.3, y), (back, y))
    art.rod(_STEEL, 0.18, (crosshead, stroke_y), (back, stroke_y))
    for ends in ((pins[0], pins[-1]), ((pin_x, pin_y), (crosshead, stroke_y))):
        art.rod("#3a3c40", 0.5, *ends)
        art.rod(_STEEL, 0.32, *ends)
    art.box(_BRASS, crosshead - 0.45, stroke_y - 0.36, crosshead + 0.45, stroke_y + 0.36)
    for x, y in pins:
        art.disc(_STEEL, x, y, 0.38)
        art.disc(_BRASS, x, y, 0.22)
    art.barrel(plan.jacket, back, stroke_y - 0.95, back + 3.4, stroke_y + 0.95)
    for x in (back, back + 3.4):
        art.barrel(_BRASS, x - 0.18, stroke_y - 1.02, x + 0.18, stroke_y + 1.02)
    art.barrel(_BRASS, back + 0.5, stroke_y + 0.95, back + 2.9, stroke_y + 1.8)
    return art.sprite()


def _paint_wheel(
    art: Canvas, plan: Plan, x: float, radius: float, angle: float, spokes: int
) -> None:
    for spoke in range(spokes):
        turn = angle + math.tau * spoke / spokes
        tip = x + (radius - 0.3) * math.cos(turn), radius + (radius - 0.3) * math.sin(turn)
        art.rod(plan.wheel, 0.2, (x, radius), tip)
    art.disc(plan.wheel, x, radius, radius - 0.1, 0.36)
    art.disc("#b9bcbd", x, radius, radius, 0.18)
    art.disc(plan.wheel, x, radius, radius * 0.27)
    art.disc(_BRASS, x, radius, radius * 0.12)


@lru_cache(maxsize=8)
def engine_face(plan: Plan, px_per_ft: float) -> Sprite:
    """The engine from ahead, as it shows when it comes out of the distance."""
    art = Canvas((-4.6, 0, 4.6, _TOP_FT), px_per_ft)
    art.box(shade(plan.woodwork, -0.25), -4.1, 5, 4.1, 11.8)
    art.oval(_SOOT, 0, 11.8, 4.5, 0.7)
    flare = 2.0 if plan.diamond_stack else 1.0
    art.turned(_SOOT, 0, [(0.7, 9), (0.7, 11.6), (flare, 13.4), (1.0, 14.6)])
    art.box(IRON, -3.2, 1, 3.2, 5.4)
    for side in (-1, 1):
        art.box("#e8c58a", side * 2.3, 8.8, side * 3.6, 11)
        art.disc(_BRASS, side * 3.3, 3.6, 1.05)
    art.disc("#56575f", 0, plan.boiler_y, plan.boiler_radius + 0.2)
    art.disc(_SOOT, 0, plan.boiler_y, plan.boiler_radius - 0.2)
    art.disc(_BRASS, 0, plan.boiler_y, 0.6)
    art.box(plan.woodwork, -1.15, plan.headlight[1] - 1.2, 1.15, plan.headlight[1] + 1.2)
    art.disc("#fff3c8", 0, plan.headlight[1], 0.85)
    art.box(plan.wheel, -4.2, 2.7, 4.2, 3.4)
    for slat in range(-4, 5):
        art.rod(plan.wheel, 0.36, (slat * 0.7, 2.8), (slat * 0.9, 0.3 + abs(slat) * 0.1))
    return art.sprite()
