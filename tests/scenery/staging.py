"""Trains and scenes set up by hand on the Kerrville Section."""

from orderboard.maps import load_map
from orderboard.protocol.motion import Motion, Placement
from orderboard.protocol.sights import CarSight, TrainSight
from orderboard.railroad.equipment import CarKind, TrainKind
from orderboard.railroad.line import Heading
from orderboard.railroad.timetable import Identity
from orderboard.rulebooks import load_rulebook

RAILROAD = load_map("kerrville").railroad
BOOK = load_rulebook("sap-1891")
BOERNE_FT = RAILROAD.station["Boerne"].x_ft
PASSENGER = (CarSight(CarKind.BAGGAGE, 44), *[CarSight(CarKind.COACH, 50)] * 2)
_FREIGHT_KINDS = [CarKind.BOX, CarKind.STOCK, CarKind.FLAT, CarKind.GONDOLA, CarKind.DERRICK]
FREIGHT = (*[CarSight(kind, 34) for kind in _FREIGHT_KINDS * 3], CarSight(CarKind.CABOOSE, 30))


def train(name, head_ft, edge, heading=1, cars=PASSENGER, fps=0.0, time_s=0, **more):
    is_passenger = cars is PASSENGER
    length_ft = (52 if is_passenger else 56) + sum(car.length_ft for car in cars)
    motion = Motion(time_s, head_ft, fps * heading, 0, fps * heading)
    return TrainSight(
        id=name,
        identity=Identity(
            engine="22" if is_passenger else "41",
            heading=Heading(heading),
            direction="east" if heading > 0 else "west",
            kind=TrainKind.PASSENGER if is_passenger else TrainKind.FREIGHT,
            number=name.removeprefix("No. "),
        ),
        place=Placement(motion, Heading(heading), length_ft, (edge,)),
        wheels="4-4-0" if is_passenger else "2-8-0",
        cars=cars,
        **{"markers": True, **more},
    )
