"""The colours of land, sky and signals, as `assets/scenery.toml` gives them."""

from functools import cache, lru_cache
from itertools import pairwise

import msgspec
import pygame
from msgspec import Struct
from msgspec.structs import replace

from orderboard.railroad.clock import DAY_S, HOUR_S, MINUTE_S
from orderboard.railroad.scenario import Weather
from orderboard.railroad.signals import Colour
from orderboard_client.widgets.theme import assets_folder

Rgb = tuple[int, int, int]
Paint = str | Rgb
WHITE: Rgb = (255, 255, 255)
RAIL_WEB: Rgb = (66, 54, 48)
LAMPLIGHT: Rgb = (255, 208, 130)
_LONG_STEPS_S = (8 * MINUTE_S, 4 * MINUTE_S, 2 * MINUTE_S)
_UNSEEN_LEVELS = 6
"""A change of colour this small, out of 255, passes unnoticed."""


class _Sky(Struct, frozen=True, forbid_unknown_fields=True):
    hour: float
    zenith: str
    horizon: str
    light: str


class _Air(Struct, frozen=True, forbid_unknown_fields=True):
    overcast: float
    cloud: str
    light: str
    haze: float


class Land(Struct, frozen=True, forbid_unknown_fields=True):
    ridges: tuple[str, str, str]
    brush: tuple[str, str, str]
    far_ground: str
    near_ground: str
    ballast: str
    grass: tuple[str, str, str]
    leaves: tuple[str, str, str, str]
    in_bloom: bool = False


class _Palette(Struct, frozen=True, forbid_unknown_fields=True):
    format: int
    flowering_months: tuple[int, ...]
    sky: tuple[_Sky, ...]
    weather: dict[Weather, _Air]
    land: Land
    land_in_snow: Land
    signal: dict[Colour, str]


class Daylight(Struct, frozen=True):
    """Everything is painted as at noon and then multiplied by `light`; so is the sky here."""

    zenith: Rgb
    horizon: Rgb
    cloud: Rgb
    light: Rgb
    haze: float
    overcast: float

    @property
    def darkness(self) -> float:
        """0 by day, rising to 1 when lamps carry the scene."""
        return min(max((225 - sum(self.light) / 3) / 125, 0.0), 1.0)


@cache
def _palette() -> _Palette:
    return msgspec.toml.decode((assets_folder() / "scenery.toml").read_bytes(), type=_Palette)


def rgb(paint: Paint) -> Rgb:
    colour = pygame.Color(paint)
    return colour.r, colour.g, colour.b


def mix(one: Paint, other: Paint, share: float) -> Rgb:
    colour = pygame.Color(one).lerp(other, min(max(share, 0.0), 1.0))
    return colour.r, colour.g, colour.b


@lru_cache(maxsize=1024)
def shade(paint: Paint, by: float) -> Rgb:
    """Lighter for a positive share, darker for a negative one; highlights are warm."""
    return mix(paint, "#fff6e0", by) if by > 0 else mix(paint, "#0c0a12", -by)


@cache
def land_for(weather: Weather, month: int) -> Land:
    """What is far off is painted in the weather's haze, which spares veiling it in each frame."""
    air, land = _palette().weather[weather], _palette().land_in_snow
    if weather is not Weather.SNOW:
        land = replace(_palette().land, in_bloom=month in _palette().flowering_months)

    def hazy(paint: str, distance: float) -> str:
        return "#" + bytes(mix(paint, haze_paint(rgb(air.cloud)), air.haze * distance)).hex()

    def receding(paints: tuple[str, str, str]) -> tuple[str, str, str]:
        return hazy(paints[0], 0.8), hazy(paints[1], 0.76), hazy(paints[2], 0.72)

    dark, middle, light, highlight = (hazy(paint, 0.55) for paint in land.leaves)
    return replace(
        land,
        ridges=receding(land.ridges),
        brush=receding(land.brush),
        far_ground=hazy(land.far_ground, 0.66),
        leaves=(dark, middle, light, highlight),
    )


def haze_paint(cloud: Rgb) -> Rgb:
    return shade(cloud, 0.08)


def signal_paint(colour: Colour) -> Rgb:
    return rgb(_palette().signal[colour])


def daylight_at(time_s: float, weather: Weather) -> Daylight:
    return _stepped_daylight(int(time_s % DAY_S) // MINUTE_S * MINUTE_S, weather)


@cache
def _stepped_daylight(of_day_s: int, weather: Weather) -> Daylight:
    """In steps, since each new light repaints the sky. At dawn and dusk they must be short."""
    for step_s in _LONG_STEPS_S:
        begun_s = of_day_s - of_day_s % step_s
        ends = _daylight(begun_s, weather), _daylight((begun_s + step_s) % DAY_S, weather)
        before, after = ((*end.zenith, *end.horizon, *end.light) for end in ends)
        if all(abs(a - b) <= _UNSEEN_LEVELS for a, b in zip(before, after, strict=True)):
            return ends[0]
    return _daylight(of_day_s, weather)


@cache
def _daylight(time_s: int, weather: Weather) -> Daylight:
    hour = time_s / HOUR_S
    before, after = next(pair for pair in pairwise(_palette().sky) if hour < pair[1].hour)
    share = (hour - before.hour) / (after.hour - before.hour)
    air = _palette().weather[weather]
    clear_light = mix(before.light, after.light, share)
    grey = min(clear_light[1] + 8, 255)
    light = mix(clear_light, (grey, grey, max(grey, clear_light[2])), air.overcast * 0.5)
    zenith = _before_dimming(mix(before.zenith, after.zenith, share), clear_light)
    horizon = _before_dimming(mix(before.horizon, after.horizon, share), clear_light)
    red, green, blue = (a * b // 255 for a, b in zip(light, rgb(air.light), strict=True))
    gloom = 0.7 * (1 - clear_light[1] / 255)
    return Daylight(
        zenith=mix(zenith, shade(air.cloud, -0.22 - gloom), air.overcast),
        horizon=mix(horizon, shade(air.cloud, 0.12 - gloom * 0.8), air.overcast),
        cloud=rgb(air.cloud),
        light=(red, green, blue),
        haze=air.haze,
        overcast=air.overcast,
    )


def _before_dimming(wanted: Rgb, light: Rgb) -> Rgb:
    red, green, blue = (min(a * 255 // b, 255) for a, b in zip(wanted, light, strict=True))
    return red, green, blue
