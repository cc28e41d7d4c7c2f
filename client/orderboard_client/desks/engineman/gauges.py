"""The speed and air gauges and the water glass. Faces are painted once; needles, every frame."""

import math
from functools import lru_cache
from typing import NamedTuple

from orderboard.protocol.crew_view import CrewView
from orderboard.railroad.line import MILE_FT
from orderboard_client.widgets import Box, Painter, Point

_SWEEP = math.radians(250)
_TRAIN_PIPE_PSI = 70
_PSI_A_STEP = 7
_NEEDLE_S = 0.25


class Dial(NamedTuple):
    centre: Point
    radius: float
    most: float

    def point(self, value: float, out: float) -> Point:
        """`out` is a share of the radius."""
        angle = (min(max(value / self.most, -0.02), 1.02) - 0.5) * _SWEEP
        x, y = self.centre
        return x + out * self.radius * math.sin(angle), y - out * self.radius * math.cos(angle)

    def below(self, share: float, height: float) -> Box:
        x, y = self.centre
        return Box(
            x - self.radius * 0.6, y + self.radius * share - height / 2, self.radius * 1.2, height
        )

    def paint(self, painter: Painter, ticks: int, figures: int) -> None:
        x, y = self.centre
        side = 2 * self.radius + 10
        painter.circle((x, y + 2), side / 2 + 1, "black")
        painter.plate(Box(x - side / 2, y - side / 2, side, side), "brass", side / 2)
        painter.circle(self.centre, self.radius + 0.8, "brass_dark")
        painter.circle(self.centre, self.radius - 0.4, "cream")
        for value in range(0, int(self.most) + 1, ticks):
            is_figured = figures and value % figures == 0
            painter.line(
                self.point(value, 0.84 if is_figured else 0.88),
                self.point(value, 0.97),
                "ink",
                1.4 if is_figured else 0.8,
            )
            if is_figured:
                x, y = self.point(value, 0.67)
                painter.text(
                    Box(x - 14, y - 8, 28, 16), str(value), "small_strong", "ink", "centre"
                )

    def draw_needle(self, painter: Painter, value: float, ink: str) -> None:
        (x, y), (tip_x, tip_y) = self.centre, self.point(value, 0.86)
        dx, dy = tip_x - x, tip_y - y
        tail_x, tail_y, wide = x - dx * 0.2, y - dy * 0.2, 0.045
        painter.polygon(
            [
                (tip_x, tip_y),
                (tail_x - dy * wide, tail_y + dx * wide),
                (tail_x + dy * wide, tail_y - dx * wide),
            ],
            ink,
        )
        painter.circle(self.centre, self.radius * 0.09 + 1, "brass_dark")


@lru_cache(maxsize=2)
def _places(box: Box, most_mph: int) -> tuple[Dial, Dial, Box]:
    large, small = box.cut_left(min(box.h, box.w * 0.62), 6)
    air, water = small.rows((1, 1.05), 4)
    speed = Dial(large.centre, min(large.w, large.h) / 2 - 6, most_mph)
    return speed, Dial(air.centre, min(air.w, air.h) / 2 - 6, 90), water


class Gauges:
    def __init__(self, top_mph: int) -> None:
        self._most_mph = 60 if top_mph <= 55 else 100
        self._psi = float(_TRAIN_PIPE_PSI)
        self._drawn_s = 0.0

    def paint(self, painter: Painter, box: Box, view: CrewView, limit_mph: int) -> None:
        speed, air, _ = _places(box, self._most_mph)
        speed.paint(painter, 5, 10 if self._most_mph == 60 else 20)
        arc = [
            speed.point(limit_mph + (speed.most - limit_mph) * step / 24, 0.95)
            for step in range(25)
        ]
        painter.lines(arc, "ink_red", 3.5)
        painter.text(
            speed.below(0.76, 14), f"limit {limit_mph}", "small_strong", "ink_red", "centre"
        )
        painter.tip(
            Box(box.x, box.y, box.h, box.h), f"Miles an hour. The limit here is {limit_mph}."
        )
        if view.consist.air_brakes:
            air.paint(painter, 15, 0)
            painter.text(air.below(0.55, 12), "Air", "small", "ink", "centre")
            tip = "Train pipe pressure. It falls as the brakes go on."
        else:
            plate = air.below(0, 44).inset(-air.radius * 0.55, 0)
            painter.paragraph(
                plate.inset(3), "Hand brakes", "small_strong", "brass_light", "centre", True
            )
            tip = "This train has no air. Begin every stop early."
        painter.tip(air.below(0, 2 * air.radius), tip)

    def water_box(self, box: Box) -> Box:
        return _places(box, self._most_mph)[2]

    def draw(
        self,
        painter: Painter,
        box: Box,
        view: CrewView,
        limit_mph: int,
        time_s: float,
        real_s: float,
    ) -> None:
        speed, air, _ = _places(box, self._most_mph)
        mph = view.train.place.motion.mph_at(time_s)
        ink = "red" if mph > limit_mph + 0.5 else "ink"
        painter.text(speed.below(0.44, 22), f"{mph:.0f}", "heading", ink, "centre")
        speed.draw_needle(painter, mph, ink)

        if view.consist.air_brakes:
            psi = _TRAIN_PIPE_PSI - _PSI_A_STEP * view.cab.brake
            self._psi += (psi - self._psi) * (
                1 - math.exp(-max(real_s - self._drawn_s, 0) / _NEEDLE_S)
            )
            self._drawn_s = real_s
            air.draw_needle(painter, self._psi, "ink_red")


def paint_water(painter: Painter, box: Box, view: CrewView) -> None:
    glass, words = box.cut_left(20, 5)
    engine, tube = view.consist.engine, glass.inset(5, 6)
    share = min(view.train.water_gal / engine.water_gal, 1) if engine else 0
    painter.plate(glass, "brass", 4)
    painter.fill(tube, "slate")
    painter.fill(tube.cut_bottom(tube.h * share)[0], (122, 184, 208))
    title, figure, unit = words.inset(0, 8).rows(3)
    painter.text(title, "Water", "small_strong", "brass_light")
    painter.text(figure, str(view.train.range_ft // MILE_FT), "strong", "cream")
    painter.text(unit, "miles", "small", "brass_light")
    painter.tip(box, "How far the water in the tender will take you.")
