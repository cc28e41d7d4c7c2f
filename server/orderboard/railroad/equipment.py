"""Engines and cars, and the forces that move and stop a train made of them."""

from enum import StrEnum
from functools import cached_property

from msgspec import Struct

GRAVITY_FPS2 = 32.17
ROLLING_FPS2 = 0.09
"""Journal and flange friction: about 5.6 lb a ton."""

_AIR_FPS2 = 1.85
"""With rolling friction, stops a passenger train from 30 mph in 500 ft."""
_FREIGHT_AIR_FPS2 = 1.125
"""With rolling friction, stops a freight from 20 mph in 354 ft."""
_FREIGHT_AIR_AT_SPEED_FPS2 = 2.17
"""Above that, so as to stop from 40 mph in 925 ft.

Air takes some seconds to run down a long train, which counts for less in a longer stop.
"""
BRAKE_KNEE_FPS = 20 * 5280 / 3600
_HAND_FPS2 = 0.515
"""With rolling friction, stops a train from 30 mph in 1,600 ft."""


class TrainKind(StrEnum):
    PASSENGER = "passenger"
    MIXED = "mixed"
    FREIGHT = "freight"
    STOCK = "stock"
    WORK = "work"


class CarKind(StrEnum):
    BAGGAGE = "baggage"
    COACH = "coach"
    BOX = "box"
    STOCK = "stock"
    FLAT = "flat"
    GONDOLA = "gondola"
    DERRICK = "derrick"
    CABOOSE = "caboose"


class Engine(Struct, frozen=True, kw_only=True):
    number: str
    wheels: str
    weight_lb: int
    """With its tender."""
    effort_lb: int
    horsepower: int
    water_gal: int
    length_ft: int


def car_length_ft(kind: CarKind, year: int) -> int:
    if kind in (CarKind.BAGGAGE, CarKind.COACH):
        return 50
    if kind is CarKind.CABOOSE or year < 1885:
        return 30
    return 34 if year < 1910 else 40


class Waybill(Struct, frozen=True):
    lading: str
    to: str


class Car(Struct, frozen=True):
    kind: CarKind
    number: str
    length_ft: int
    weight_lb: int
    waybill: Waybill | None = None


class Consist(Struct, frozen=True, dict=True):
    """An engine and its cars, front to rear. Cars that have broken away have no engine."""

    engine: Engine | None
    cars: tuple[Car, ...]
    air_brakes: bool

    @cached_property
    def length_ft(self) -> int:
        engine_ft = self.engine.length_ft if self.engine else 0
        return engine_ft + sum(car.length_ft for car in self.cars)

    @cached_property
    def weight_lb(self) -> int:
        engine_lb = self.engine.weight_lb if self.engine else 0
        return engine_lb + sum(car.weight_lb for car in self.cars)

    @cached_property
    def brake_fps2(self) -> float:
        """What every brake on the train can do at once, on the level."""
        if not self.air_brakes:
            return _HAND_FPS2
        has_coaches = any(car.kind is CarKind.COACH for car in self.cars)
        return _AIR_FPS2 if has_coaches else _FREIGHT_AIR_FPS2

    def emergency_fps2(self, speed_fps: float) -> float:
        """Never less than `brake_fps2`, which is all that a crew counts on."""
        is_quick = self.brake_fps2 == _FREIGHT_AIR_FPS2 and speed_fps > BRAKE_KNEE_FPS + 0.01
        return _FREIGHT_AIR_AT_SPEED_FPS2 if is_quick else self.brake_fps2

    def pull_fps2(self, speed_fps: float) -> float:
        """Full throttle: limited by the cylinders when slow and by the boiler when fast."""
        if self.engine is None:
            return 0.0
        boiler_lb = self.engine.horsepower * 550 / max(speed_fps, 1.0)
        return min(self.engine.effort_lb, boiler_lb) * GRAVITY_FPS2 / self.weight_lb

    def balancing_fps(self, climb_percent: float) -> float:
        """The speed at which full throttle just holds on a climb; 0 where the train stalls."""
        drag = drag_fps2(climb_percent)
        if drag <= 0:
            return float("inf")
        if self.engine is None or self.pull_fps2(0) <= drag:
            return 0.0
        return self.engine.horsepower * 550 * GRAVITY_FPS2 / (self.weight_lb * drag)

    def stopping_ft(self, speed_fps: float, climb_percent: float = 0.0) -> float:
        """The shortest stop; infinite where the brakes cannot hold the train."""
        slowing_fps2 = self.brake_fps2 + drag_fps2(climb_percent)
        return speed_fps**2 / (2 * slowing_fps2) if slowing_fps2 > 0 else float("inf")


def drag_fps2(climb_percent: float) -> float:
    """What friction and the grade take from a moving train; negative on a steep descent."""
    return ROLLING_FPS2 + GRAVITY_FPS2 * climb_percent / 100


class EngineClass(StrEnum):
    AMERICAN = "4-4-0"
    CONSOLIDATION = "2-8-0"
    HEAVY_CONSOLIDATION = "heavy 2-8-0"


def build_engine(engine_class: EngineClass, number: str) -> Engine:
    weight_lb, effort_lb, horsepower, water_gal, length_ft = _ENGINES[engine_class]
    return Engine(
        number=number,
        wheels=engine_class.split()[-1],
        weight_lb=weight_lb,
        effort_lb=effort_lb,
        horsepower=horsepower,
        water_gal=water_gal,
        length_ft=length_ft,
    )


# The 4-4-0 is 65,000 lb of engine and 45,000 of tender.
_ENGINES = {
    EngineClass.AMERICAN: (110_000, 12_000, 550, 2200, 52),
    EngineClass.CONSOLIDATION: (160_000, 20_000, 750, 3000, 56),
    EngineClass.HEAVY_CONSOLIDATION: (344_000, 42_000, 1500, 7200, 70),
}


class Makeup(Struct, frozen=True, kw_only=True):
    """What a map or a scenario says of a train. Whatever it leaves out follows the period."""

    engine: str = ""
    engine_class: EngineClass | None = None
    cars: int | None = None
    """Not counting the caboose."""
    air_brakes: bool | None = None
