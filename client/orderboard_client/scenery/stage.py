"""One frame in the making: what stands where, in order of depth, and the lamps that burn."""

from collections.abc import Callable, Iterable
from functools import partial
from operator import itemgetter
from typing import NamedTuple

import pygame

from orderboard_client.scenery.canvas import Laid, Point, Sprite, foreshortened
from orderboard_client.scenery.lens import RANGE_FT, Camera, Lens, Spot
from orderboard_client.scenery.palette import Daylight, Land, Paint, Rgb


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
        self._standing: list[tuple[float, float, Callable[[], object]]] = []

    def along(self, x_ft: float) -> float:
        return (x_ft - self.camera.x_ft) * self.camera.facing

    def stand(self, sprite: Sprite, along_ft: float, back_ft: float, least: float = 0.0) -> None:
        """Something that faces the eye. It never shrinks below `least` of its full size."""
        if abs(along_ft) < RANGE_FT:
            x, y, px_per_ft = self.lens.place(along_ft, back_ft)
            spot = x, y, max(px_per_ft, least * self.px_per_ft)
            self.put(sprite, spot, along_ft, back_ft)

    def put(self, sprite: Sprite, spot: Spot, along_ft: float, back_ft: float) -> None:
        image, origin_x, origin_y = sprite.at(spot[2])
        self._blit(image, (spot[0] - origin_x, spot[1] - origin_y), along_ft, back_ft)

    def wall(self, sprite: Sprite, one: Spot, other: Spot, along_ft: float, back_ft: float) -> None:
        """Something that lies along the track, stretched between two spots."""
        (left_x, left_y, left_scale), (right_x, right_y, right_scale) = sorted((one, other))
        tall_ft = sprite.image.get_height() / sprite.px_per_ft
        image, top = foreshortened(
            sprite,
            max(round(right_x - left_x), 1),
            round(right_y - left_y),
            max(round(left_scale * tall_ft), 2),
            max(round(right_scale * tall_ft), 2),
        )
        self._blit(image, (left_x, round(left_y) + top), along_ft, back_ft)

    def shape(self, paint: Paint, points: list[Point], along_ft: float, back_ft: float) -> None:
        self.later(partial(smooth_polygon, self.surface, paint, points), along_ft, back_ft)

    def lay(self, crowd: Iterable[Laid]) -> None:
        """At once, and the first hindmost."""
        self.surface.fblits(crowd, pygame.BLEND_PREMULTIPLIED)

    def hairline(self, paint: Paint, points: list[list[float]]) -> None:
        """Smoothing a long line is slow, and after dark it cannot be seen."""
        draw = pygame.draw.lines if self.dark else pygame.draw.aalines
        draw(self.surface, paint, False, points)

    def _blit(self, image: pygame.Surface, at: Point, along_ft: float, back_ft: float) -> None:
        corner = round(at[0]), round(at[1])
        blit = partial(self.surface.blit, image, corner, None, pygame.BLEND_PREMULTIPLIED)
        self.later(blit, along_ft, back_ft)

    def later(self, draw: Callable[[], object], along_ft: float, back_ft: float) -> None:
        self._standing.append((-back_ft, -abs(along_ft), draw))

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
        for _, _, draw in self._standing:
            draw()
        self._standing.clear()


def smooth_polygon(
    surface: pygame.Surface, paint: Paint, points: list[Point] | list[list[float]]
) -> None:
    pygame.draw.polygon(surface, paint, points)
    pygame.draw.aalines(surface, paint, True, points)
