"""Which buildings stand about a station, and where."""

from functools import lru_cache
from typing import NamedTuple

from orderboard.railroad.line import Station
from orderboard_client.scenery import building_art
from orderboard_client.scenery.canvas import Sprite

LOTS = (0, 1, 3, 4, 5, 2, 1)
"""Which house stands on each: a town has one church."""
_HOUSES_FT = ((-215, 85), (-140, 120), (95, 95), (170, 70), (260, 130), (-330, 100), (380, 90))
_DEPOT_FT = -44
"""The order board stands at the station's very place, and the depot just short of it."""


class Light(NamedTuple):
    across_ft: float
    up_ft: float
    flame_ft: float
    pool_ft: float


class Building(NamedTuple):
    sprite: Sprite
    along_ft: float
    """To the right of the station's place."""
    back_ft: float
    """Behind the depot."""
    lights: tuple[Light, ...] = ()


_DEPOT_LIGHTS = Light(0, 11, 0, 40), Light(-41, 10.8, 0.7, 20)
_HOUSE_LIGHTS = (Light(0, 5, 0, 17),)


@lru_cache(maxsize=16)
def town_at(
    station: Station, has_depot: bool, is_indoors: bool, facing: int, dark: bool, px_per_ft: float
) -> list[Building]:
    """Seen from indoors, the depot is left out."""
    town = []
    if has_depot and not is_indoors:
        depot = building_art.depot(dark, px_per_ft)
        town.append(Building(depot, _DEPOT_FT, 0, _DEPOT_LIGHTS if dark else ()))
        town.append(Building(building_art.depot_name(station.name, px_per_ft), _DEPOT_FT, 0))
    elif not is_indoors:
        town += [Building(part, _DEPOT_FT, 0) for part in shelter_at(station.name, px_per_ft)]
    if station.water:
        town.append(Building(building_art.tank(px_per_ft), _DEPOT_FT + 108, 2))
    for lot, (offset_ft, back_ft) in enumerate(_HOUSES_FT[: 7 if has_depot else 2]):
        variant = LOTS[(lot + station.x_ft) % len(LOTS)]
        lights = _HOUSE_LIGHTS if dark and variant % 4 != building_art.WINDMILL else ()
        town.append(Building(house(variant, dark, px_per_ft), offset_ft * facing, back_ft, lights))
    return town


def shelter_at(name: str, px_per_ft: float) -> list[Sprite]:
    """With its name over it, if it has one."""
    shelter = building_art.shelter(bool(name), px_per_ft)
    return [shelter, building_art.shelter_name(name, px_per_ft)] if name else [shelter]


def house(variant: int, dark: bool, px_per_ft: float) -> Sprite:
    return building_art.house(variant, dark, px_per_ft * 0.6)
