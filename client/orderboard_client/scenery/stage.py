"""One frame in the making: what stands where, in order of depth, and the lamps that burn."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import NamedTuple

import pygame

from orderboard_client.scenery.canvas import Laid, Point, Sprite
from orderboard_client.scenery.lens import RANGE_FT, Camera, Lens, Spot
from orderboard_client.scenery.palette import Daylight, Land, Paint, Rgb
from orderboard_client.scenery.walls import Outline, foreshortened, in_slices

_SMALL_WALL_PX = 100
"""A car no wider than this is quickly drawn well, and too far off for motion to blur it."""
_LEVEL_WALL_PX = 14
"""One no wider than this is too small to show a slope."""


class Lamp(NamedTuple):
    x: float
    y: float
    paint: Rgb
    flame_px: float
    """The radius of the bright point itself; 0 where only its light is seen."""
    pool_px: float
    """How far around it things are lit."""
    beam: int = 0
    """For a headlight: which way it shines across the screen."""


Draw = Callable[[pygame.Surface], object]
_Standing = tuple[float, float, Sequence[Laid] | Draw]


@dataclass(slots=True)
class Memory:
    """What some part of the scene last put on the stage, and what that depended on."""

    depends: object = None
    standing: Sequence[_Standing] = ()
    lamps: Sequence[Lamp] = ()


class Stage:
    def __init__(
        self,
        surface: pygame.Surface,
        lens: Lens,
        camera: Camera,
        daylight: Daylight,
        land: Land,
        real_s: float,
    ) -> None:
        self.surface = surface
        self.lens = lens
        self.camera = camera
        self.daylight = daylight
        self.land = land
        self.real_s = real_s
        self.px_per_ft = lens.px_per_ft
        self.dark = daylight.darkness > 0.35
        self.lamps: list[Lamp] = []
        self._standing: list[_Standing] = []

    def along(self, x_ft: float) -> float:
        return (x_ft - self.camera.x_ft) * self.camera.facing

    def stand(self, sprite: Sprite, along_ft: float, back_ft: float, least: float = 0.0) -> Spot:
        """Something that faces the eye. It never shrinks below `least` of its full size."""
        x, y, px_per_ft = spot = self.lens.place(along_ft, back_ft)
        if px_per_ft < least * self.px_per_ft:
            spot = x, y, least * self.px_per_ft
        if abs(along_ft) < RANGE_FT:
            self.put(sprite, spot, along_ft, back_ft)
        return spot

    def put(self, sprite: Sprite, spot: Spot, along_ft: float, back_ft: float) -> None:
        x, y, px_per_ft = spot
        image, origin_x, origin_y = sprite.at(px_per_ft)
        self.later([(image, (round(x - origin_x), round(y - origin_y)))], along_ft, back_ft)

    def wall(
        self,
        sprite: Sprite,
        ends: tuple[Spot, Spot],
        along_ft: float,
        back_ft: float,
        is_passing: bool,
    ) -> None:
        """Something that lies along the track, stretched between two spots."""
        (left_x, left_y, left_scale), (right_x, right_y, right_scale) = sorted(ends)
        if right_x - left_x <= _LEVEL_WALL_PX:
            left_y = right_y = (left_y + right_y) / 2
            left_scale = right_scale = (left_scale + right_scale) / 2
        tall_ft = sprite.image.get_height() / sprite.px_per_ft
        outline = Outline(
            max(round(right_x - left_x), 1),
            round(right_y - left_y),
            max(round(left_scale * tall_ft), 2),
            max(round(right_scale * tall_ft), 2),
        )
        is_blurred = is_passing and outline.width > _SMALL_WALL_PX
        image, top = (in_slices if is_blurred else foreshortened)(sprite, outline)
        self.later([(image, (round(left_x), round(left_y) + top))], along_ft, back_ft)

    def shape(
        self, paint: Paint, points: list[Point] | list[list[float]], along_ft: float, back_ft: float
    ) -> None:
        draw = pygame.draw.polygon if self.dark else smooth_polygon
        self.later(lambda surface: draw(surface, paint, points), along_ft, back_ft)

    def band(
        self,
        paint: Paint,
        middle_ft: float,
        half_ft: float,
        back_ft: float,
        span_ft: tuple[float, float],
    ) -> None:
        """A plain wall that follows the track, between two heights."""
        along_ft = self.lens.between(middle_ft - half_ft, middle_ft + half_ft)
        if len(along_ft):
            foot, top = (self.lens.path(along_ft, back_ft, up_ft) for up_ft in span_ft)
            self.shape(paint, foot + top[::-1], 0, back_ft)

    def lay(self, crowd: Iterable[Laid]) -> None:
        """At once, and the first hindmost."""
        self.surface.fblits(crowd, pygame.BLEND_PREMULTIPLIED)

    def hairline(self, paint: Paint, points: list[list[float]]) -> None:
        """Smoothing a long line is slow, and after dark it cannot be seen."""
        draw = pygame.draw.lines if self.dark else pygame.draw.aalines
        draw(self.surface, paint, False, points)

    def later(self, thing: Sequence[Laid] | Draw, along_ft: float, back_ft: float) -> None:
        self._standing.append((-back_ft, -abs(along_ft), thing))

    def recall(self, memory: Memory, depends: object, stand: Callable[[], object]) -> None:
        """Call `stand` only if `depends` has changed, and otherwise put up what it did last."""
        if memory.depends == depends:
            self._standing += memory.standing
            self.lamps += memory.lamps
            return
        standing, lamps = len(self._standing), len(self.lamps)
        stand()
        memory.depends = depends
        memory.standing, memory.lamps = self._standing[standing:], self.lamps[lamps:]

    def lamp(
        self, spot: Spot, up_ft: float, paint: Rgb, flame_ft: float = 0.5, pool_ft: float = 7.0
    ) -> None:
        """A lamp that is lit after dark. However far off, it stays large enough to see."""
        if self.dark:
            x, y, px_per_ft = spot
            flame_px = max(flame_ft * px_per_ft, 2.0) if flame_ft else 0.0
            self.lamps.append(Lamp(x, y - up_ft * px_per_ft, paint, flame_px, pool_ft * px_per_ft))

    def raise_all(self) -> None:
        """Draw what has been stood up, from the back."""
        self._standing.sort(key=itemgetter(0, 1))
        crowd: list[Laid] = []
        for _, _, thing in self._standing:
            if callable(thing):
                self.lay(crowd)
                crowd.clear()
                thing(self.surface)
            else:
                crowd += thing
        self.lay(crowd)
        self._standing.clear()


def smooth_polygon(
    surface: pygame.Surface, paint: Paint, points: list[Point] | list[list[float]]
) -> None:
    pygame.draw.polygon(surface, paint, points)
    pygame.draw.aalines(surface, paint, True, points)
