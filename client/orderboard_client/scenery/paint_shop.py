"""Paints the art that every road has, before it comes into sight.

A freight and its engine, painted in the frame that first shows them, would stop the picture for a
twentieth of a second.
"""

from collections.abc import Iterator

from orderboard.railroad.equipment import CarKind, EngineClass, build_engine, car_length_ft
from orderboard.railroad.line import LandmarkKind
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Rulebook
from orderboard_client.scenery import (
    bridges,
    building_art,
    car_art,
    engine_art,
    fixtures,
    flora,
    sign_art,
    signals,
    smoke,
    towns,
)
from orderboard_client.scenery.canvas import Sprite
from orderboard_client.scenery.pole_line import paint_wire
from orderboard_client.scenery.side_tracks import paint_straights
from orderboard_client.scenery.stage import Stage
from orderboard_client.scenery.trackwork import BRIDGES


def paint_ahead(stage: Stage, road: str, railroad: Railroad, book: Rulebook) -> Iterator[object]:
    """One piece at a time, so that the caller can spread them over many frames."""
    px_per_ft, year = stage.px_per_ft, railroad.date.year
    yield smoke.puffs()
    yield from flora.growth(stage.land, px_per_ft).paint_ahead()
    yield from paint_straights(stage)
    yield from paint_wire(stage.lens, book.flagging.pole_ft)
    # The first of each to be lettered opens a font.
    yield building_art.depot_name(railroad.stations[0].name, px_per_ft)
    yield building_art.shelter_name(railroad.stations[0].name, px_per_ft)
    for sprite in _lineside(stage, railroad, book):
        yield sprite
        if not stage.camera.indoors:
            yield from sprite.size_ahead()
    yield from signals.paint_men(stage)
    for kind in CarKind:
        lit = stage.dark and kind in car_art.WITH_WINDOWS
        for livery in range(car_art.LIVERIES):
            yield car_art.car(kind, car_length_ft(kind, year), livery, road, lit, px_per_ft)
    for engine_class in (EngineClass.AMERICAN, EngineClass.CONSOLIDATION):
        engine = build_engine(engine_class, "")
        plan = engine_art.plan_for(engine.wheels)
        scale = px_per_ft * (engine.length_ft / plan.length)
        yield engine_art.engine_face(plan, px_per_ft)
        for phase in range(engine_art.PHASES):
            yield [engine_art.running_gear(plan, phase, facing, scale) for facing in (1, -1)]


def _lineside(stage: Stage, railroad: Railroad, book: Rulebook) -> Iterator[Sprite]:
    px_per_ft, kinds = stage.px_per_ft, {mark.kind for mark in railroad.landmarks}
    yield building_art.depot(stage.dark, px_per_ft)
    yield building_art.shelter(True, px_per_ft)
    yield building_art.tank(px_per_ft)
    for variant in set(towns.LOTS):
        yield towns.house(variant, stage.dark, px_per_ft)
    for variant in range(fixtures.BLUFFS):
        yield fixtures.bluff(stage, variant)
    for state in (True, False, None):
        yield sign_art.order_board(state, book.order_colour, px_per_ft)
        yield sign_art.switch_stand(state, px_per_ft * 1.1)
    if LandmarkKind.ROAD_CROSSING in kinds:
        yield sign_art.crossbuck(px_per_ft)
    if kinds.intersection(BRIDGES):
        yield bridges.pier(px_per_ft)
    if LandmarkKind.TUNNEL in kinds:
        yield from fixtures.tunnel_parts(px_per_ft)
