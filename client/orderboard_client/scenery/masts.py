"""Block and interlocking signals in the scene, and another railroad's train on a crossing."""

from functools import lru_cache

from orderboard.protocol.sights import Scene
from orderboard.protocol.signalling import Aspect
from orderboard.railroad.signalling import Signal
from orderboard.railroad.signals import Colour
from orderboard_client.scenery.canvas import Canvas, Sprite
from orderboard_client.scenery.fixtures import POST_BACK_FT
from orderboard_client.scenery.ground_plan import TRACK_GAP_FT, GroundPlan
from orderboard_client.scenery.lens import RANGE_FT
from orderboard_client.scenery.palette import shade, signal_paint
from orderboard_client.scenery.stage import Stage

HEIGHT_FT = 24.0
_INK = "#1d1b20"
_SILVER = "#c9cbc8"
_SHORT_OF_POINTS_FT = 14
_LEAST = 0.3
_LAMPS = {
    Aspect.CLEAR: (Colour.GREEN, 21.6),
    Aspect.RESTRICTING: (Colour.YELLOW, 19.2),
    Aspect.STOP: (Colour.RED, 16.8),
}
"""Each has its own height on the mast, so that it can be read without its colour."""
_CROSSING_CARS_FT = (150, 112, 74, 36, 0)


@lru_cache(maxsize=8)
def _mast(aspect: Aspect | None, px_per_ft: float) -> Sprite:
    """None is one seen from behind, or too far off to read."""
    art = Canvas((-2.6, 0, 2.6, HEIGHT_FT + 1), px_per_ft)
    art.turned(_SILVER, 0, [(0.42, 0), (0.32, HEIGHT_FT)])
    art.rounded(_INK, -1.1, 0, 1.1, 3.4, 0.3)
    for rung in range(4, 15):
        art.box(_SILVER, -1.5, rung, 0, rung + 0.16)
    art.box(_SILVER, -1.6, 0, -1.42, 15.4)
    art.rounded(_INK, -2.1, 14.9, 2.1, 23.5, 2.0)
    for shown, (colour, up_ft) in _LAMPS.items():
        paint = signal_paint(colour) if shown is aspect else "#37353a"
        art.disc(paint, 0, up_ft, 1.15 if shown is aspect else 0.8)
        if shown is aspect:
            art.disc(shade(paint, 0.6), 0, up_ft, 0.5)
    return art.sprite()


@lru_cache(maxsize=4)
def _car_end(paint: str, px_per_ft: float) -> Sprite:
    art = Canvas((-5.2, 0, 5.2, 13.6), px_per_ft)
    for x in (-2.4, 2.4):
        art.box(_INK, x - 0.3, 0, x + 0.3, 3)
    art.box(_INK, -4.4, 2.4, 4.4, 3.4)
    art.shape(paint, [(-4.7, 3.2), (-4.7, 12), (0, 13), (4.7, 12), (4.7, 3.2)])
    for x in range(-4, 5):
        art.box(shade(paint, -0.25), x - 0.05, 3.2, x + 0.05, 12)
    for up_ft in range(4, 12):
        art.box(_INK, 2.4, up_ft, 4, up_ft + 0.14)
    return art.sprite()


def foot_of(signal: Signal) -> tuple[float, float]:
    """Its `x_ft`, and how far behind the main track it stands."""
    back_ft = TRACK_GAP_FT + 9 if signal.from_siding else POST_BACK_FT
    return signal.x_ft - signal.heading * _SHORT_OF_POINTS_FT, back_ft


def stand_masts(stage: Stage, plan: GroundPlan, scene: Scene, train: str, going: int) -> None:
    """From a train, only those that face it can be read."""
    sights = {sight.id: sight for sight in scene.signals}
    for signal in plan.railroad.signalling.signals.values():
        x_ft, back_ft = foot_of(signal)
        along_ft, line = stage.along(x_ft), plan.railroad.station[signal.station].line
        if abs(along_ft) >= RANGE_FT or plan.line_back_ft(stage.camera.line, line, x_ft) != 0:
            continue
        sight, aspect = sights.get(signal.id), None
        if sight and going in (0, signal.heading):
            aspect = sight.aspect_for(train) if train else sight.aspect
        x, y, px_per_ft = stage.lens.place(along_ft, back_ft)
        spot = x, y, max(px_per_ft, stage.px_per_ft * _LEAST * (aspect is not None))
        stage.put(_mast(aspect, stage.px_per_ft * 1.1), spot, along_ft, back_ft)
        if aspect:
            colour, up_ft = _LAMPS[aspect]
            stage.lamp(spot, up_ft, signal_paint(colour), 1.0, 13)
    for station in scene.crossed:
        along_ft = stage.along(plan.railroad.station[station].x_ft)
        for index, back_ft in enumerate(_CROSSING_CARS_FT):
            paint = ("#7c3324", "#5b4636")[index % 2]
            stage.stand(_car_end(paint, stage.px_per_ft * 1.1), along_ft, back_ft, _LEAST)
