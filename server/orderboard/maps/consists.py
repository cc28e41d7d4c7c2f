"""How long and heavy a scheduled train is likely to be, for checking it against the line."""

from orderboard.railroad.equipment import (
    Car,
    CarKind,
    Consist,
    EngineClass,
    Makeup,
    TrainKind,
    build_engine,
    car_length_ft,
)


def likely_consist(kind: TrainKind, makeup: Makeup, year: int) -> Consist:
    if kind is TrainKind.PASSENGER:
        engine_class, usual_cars = EngineClass.AMERICAN, 3
        car = Car(CarKind.COACH, "", car_length_ft(CarKind.COACH, year), 45_000)
    else:
        engine_class, usual_cars = EngineClass.CONSOLIDATION, 10
        car = Car(CarKind.BOX, "", car_length_ft(CarKind.BOX, year), 48_000)
    cars = (usual_cars if makeup.cars is None else makeup.cars) + (kind is not TrainKind.PASSENGER)
    return Consist(
        engine=build_engine(makeup.engine_class or engine_class, ""),
        cars=(car,) * cars,
        # Unless the map forbids it, a train is given air wherever the grades call for it.
        air_brakes=makeup.air_brakes is not False,
    )
