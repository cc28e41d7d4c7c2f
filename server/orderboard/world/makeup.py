"""The yardmaster's work: an engine, its cars, and what is to be done with them on the way."""

from collections.abc import Sequence
from itertools import pairwise
from random import Random
from statistics import median

from msgspec.structs import replace

from orderboard.protocol.crew_view import CarMove, FlagStop
from orderboard.railroad import work
from orderboard.railroad.equipment import (
    Car,
    CarKind,
    Consist,
    EngineClass,
    Makeup,
    TrainKind,
    Waybill,
    build_engine,
    car_length_ft,
)
from orderboard.railroad.line import FPS_PER_MPH, MILE_FT, LandmarkKind
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Rulebook
from orderboard.railroad.running import SIDING_S, START_AND_STOP_S, permitted_mph, running_s
from orderboard.railroad.timetable import Schedule, StopMark
from orderboard.railroad.track import TrackKind

_LADINGS = ("cotton", "cedar posts", "flour", "lumber", "wool", "coal oil", "dry goods", "stone")
_PICK_UP_SHARE = 0.6
_STEEPEST_FOR_HAND_BRAKES_PERCENT = 1.2
_AIR_ON_FREIGHT_FROM_YEAR = 1900


def build_consist(
    railroad: Railroad,
    book: Rulebook,
    route: tuple[str, ...],
    kind: TrainKind,
    makeup: Makeup,
    schedule: Schedule | None,
    chance: Random,
) -> Consist:
    year = railroad.date.year
    passenger = kind is TrainKind.PASSENGER
    engine_class = makeup.engine_class or _usual_engine(passenger, year)
    steepest = max((abs(grade.percent) for grade in railroad.grades), default=0.0)
    air_brakes = makeup.air_brakes
    if air_brakes is None:
        air_brakes = passenger or year >= _AIR_ON_FREIGHT_FROM_YEAR
        air_brakes = air_brakes or steepest > _STEEPEST_FOR_HAND_BRAKES_PERCENT
    count = _usual_count(kind, chance) if makeup.cars is None else makeup.cars
    cars = tuple(_draw_car(kind, index, count, year, chance) for index in range(count))
    caboose = Car(CarKind.CABOOSE, "caboose", car_length_ft(CarKind.CABOOSE, year), 20_000)
    last = () if passenger else (caboose,)
    consist = Consist(build_engine(engine_class, makeup.engine), cars + last, air_brakes)

    # Whatever was asked for, a train must fit its yards and be able to climb the line.
    room_ft = min(railroad.track.room_ft(route[0]), railroad.track.room_ft(route[-1]))
    needs_fps = 3 * FPS_PER_MPH
    if makeup.cars is None:
        room_ft = min(room_ft, _usual_room_ft(railroad, route, schedule))
        needs_fps = 0.8 * book.speeds.of(kind) * FPS_PER_MPH
    while len(cars) > 1 and (
        consist.length_ft > room_ft or consist.balancing_fps(steepest) < needs_fps
    ):
        cars = cars[1:]
        consist = replace(consist, cars=cars + last)
    return consist


def _usual_engine(passenger: bool, year: int) -> EngineClass:
    if passenger:
        return EngineClass.AMERICAN
    return EngineClass.HEAVY_CONSOLIDATION if year >= 1910 else EngineClass.CONSOLIDATION


def _usual_count(kind: TrainKind, chance: Random) -> int:
    if kind in (TrainKind.PASSENGER, TrainKind.WORK):
        return 3
    return chance.randint(6, 10) if kind is TrainKind.MIXED else chance.randint(10, 26)


def _usual_room_ft(railroad: Railroad, route: tuple[str, ...], schedule: Schedule | None) -> float:
    """A regular train fits every siding, so as to make its meets; an extra fits at least half."""
    track = railroad.track
    rooms_ft = [track.room_ft(name) for name in route if track.side_kind(name) is TrackKind.SIDING]
    if not rooms_ft:
        return float("inf")
    return min(rooms_ft) if schedule else median(rooms_ft)


def _draw_car(kind: TrainKind, index: int, count: int, year: int, chance: Random) -> Car:
    number = str(1000 + index * 100 + chance.randrange(100))
    if kind is TrainKind.PASSENGER or (kind is TrainKind.MIXED and index == count - 1):
        is_baggage = index == 0 and count > 1
        car_kind, weight_lb = CarKind.BAGGAGE if is_baggage else CarKind.COACH, 45_000
    elif kind is TrainKind.WORK:
        car_kind, weight_lb = CarKind.FLAT if index else CarKind.DERRICK, 40_000
    elif kind is TrainKind.STOCK:
        car_kind, weight_lb = CarKind.STOCK, 44_000
    else:
        car_kind = chance.choice((CarKind.BOX, CarKind.BOX, CarKind.FLAT, CarKind.GONDOLA))
        weight_lb = chance.choice((22_000, 48_000, 56_000))
    return Car(car_kind, number, car_length_ft(car_kind, year), weight_lb)


def thirst_gal_ft(railroad: Railroad, route: tuple[str, ...], consist: Consist) -> float:
    """Water used in a foot. On a map with few tanks, a full tender still reaches the next."""
    assert consist.engine is not None
    tanks_ft = [railroad.station[name].x_ft for name in route if work.has_water(railroad, name)]
    longest_ft = max(abs(far_ft - near_ft) for near_ft, far_ft in pairwise(tanks_ft))
    usual_gal_mile = 22 + consist.weight_lb / 2000 * 0.06
    return min(
        usual_gal_mile / MILE_FT, consist.engine.water_gal / (1.4 * longest_ft + 2 * MILE_FT)
    )


def local_work(
    railroad: Railroad, book: Rulebook, schedule: Schedule, consist: Consist, chance: Random
) -> tuple[Consist, tuple[CarMove, ...]]:
    """Bill cars to and from the stations at which a freight's card leaves it time to switch."""
    stations = []
    for before, stop in pairwise(schedule.stops[:-1]):
        ends = before.station, stop.station
        top_mph = permitted_mph(railroad, book, schedule.kind, schedule, *ends)
        needs_s = running_s(railroad, book, consist, top_mph, *ends)
        needs_s += START_AND_STOP_S + 2 * SIDING_S + work.WATER_S + 2 * work.CAR_MOVE_S
        has_time = stop.leave_s - before.leave_s > needs_s * 1.1
        if stop.arrive_s is not None:
            has_time = stop.leave_s - stop.arrive_s > 2 * work.CAR_MOVE_S + work.WATER_S + SIDING_S
        if has_time and stop.mark is not StopMark.NO_STOP:
            stations.append(stop.station)
    destination = schedule.stops[-1].station
    return bill_cars(railroad, consist, stations, destination, chance, _PICK_UP_SHARE)


def bill_cars(
    railroad: Railroad,
    consist: Consist,
    stations: Sequence[str],
    destination: str,
    chance: Random,
    pick_up_share: float = 1.0,
) -> tuple[Consist, tuple[CarMove, ...]]:
    """A car for each station that has a track to leave it on, while the train has cars to bill."""
    cars = list(consist.cars)
    free = [i for i, car in enumerate(cars) if car.kind not in (CarKind.COACH, CarKind.CABOOSE)]
    with_track = [name for name in stations if railroad.track.limits[name].side_track]
    moves = []
    for station, index in zip(with_track, free, strict=False):
        cars[index] = replace(cars[index], waybill=Waybill(chance.choice(_LADINGS), station))
        moves.append(CarMove(station=station, car=cars[index], pick_up=False))
        if chance.random() < pick_up_share:
            waybill = Waybill(chance.choice(_LADINGS), destination)
            car = replace(cars[index], number=f"9{cars[index].number}", waybill=waybill)
            moves.append(CarMove(station=station, car=car, pick_up=True))
    return replace(consist, cars=tuple(cars)), tuple(moves)


def flag_stops(railroad: Railroad, schedule: Schedule, chance: Random) -> tuple[FlagStop, ...]:
    """Where today's passengers want the train to stop."""
    places = [
        (station.name, station.line, station.x_ft)
        for stop in schedule.stops[1:-1]
        if stop.mark is StopMark.FLAG and (station := railroad.station[stop.station])
    ]
    platforms = []
    for before, after in pairwise(schedule.stops):
        line = railroad.stretch(before.station, after.station).line
        low_ft, high_ft = sorted(railroad.station[s.station].x_ft for s in (before, after))
        platforms += [
            (mark.name, line, mark.x_ft)
            for mark in railroad.landmarks
            if mark.kind is LandmarkKind.PLATFORM and mark.line == line
            if low_ft < mark.x_ft < high_ft
        ]
    wanted = [place for place in places if chance.random() < 0.5]
    if platforms and chance.random() < 0.7:
        wanted.append(chance.choice(platforms))
    return tuple(
        FlagStop(name=name, line=line, x_ft=x_ft, boarding=chance.random() < 0.5)
        for name, line, x_ft in sorted(wanted, key=lambda place: place[2] * schedule.heading)
    )
