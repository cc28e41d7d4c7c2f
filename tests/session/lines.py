"""Railroads made up from a seed: short sidings, spurs, closed offices and a card that may clash."""

import datetime
from itertools import pairwise
from random import Random

from msgspec.structs import replace

from orderboard.maps.signals import with_signals
from orderboard.railroad.clock import DAY_S, MINUTE_S
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.line import MILE_FT, Heading, Office, Station, Stretch
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.territory import Interlocking, Method, Territory
from orderboard.railroad.timetable import Schedule, Stop


def random_line(seed, stations=None):
    chance = Random(f"line {seed}")
    count = stations or chance.randint(4, 30)
    places, mile = [], 0.0
    for index in range(count):
        places.append(_station(chance, index, mile, is_end=index in (0, count - 1)))
        mile += round(chance.uniform(3, 11), 1)
    superior = chance.choice(list(Heading))
    stretches = tuple(
        Stretch(upper=a.name, lower=b.name, superior=superior, down_name="east", up_name="west")
        for a, b in pairwise(places)
    )
    kinds = [TrainKind.PASSENGER, TrainKind.FREIGHT][: chance.randint(1, 2)]
    schedules = tuple(
        _schedule(chance, places, str(10 * rank + (1 if heading is superior else 2)), kind, heading)
        for rank, kind in enumerate(kinds)
        for heading in Heading
    )
    return Railroad(
        id=f"line-{seed}",
        name=f"Line {seed}",
        rulebook="sap-1891",
        date=datetime.date(1891, 3, 3),
        stations=tuple(places),
        stretches=stretches,
        schedules=schedules,
    )


def random_double_line(seed):
    """With one or two lengths of double track, anywhere along it."""
    railroad, chance = random_line(seed), Random(f"double {seed}")
    count, doubled = len(railroad.stretches), set()
    for _ in range(chance.randint(1, 2)):
        first = chance.randrange(-1, count)
        doubled |= set(range(max(first, 0), min(first + chance.randint(2, 6), count)))
    stations = [
        replace(station, spur_ft=0, crossover=0 < index < count and chance.random() < 0.6)
        if {index - 1, index} & doubled
        else station
        for index, station in enumerate(railroad.stations)
    ]
    stretches = [replace(s, double=i in doubled) for i, s in enumerate(railroad.stretches)]
    return replace(railroad, stations=tuple(stations), stretches=tuple(stretches))


def random_signalled_line(seed):
    """Cut into territories of every kind, with an interlocking where there is a place for one."""
    chance = Random(f"signalled {seed}")
    railroad = random_line(seed, chance.randint(6, 18))
    stations, territories = list(railroad.stations), []
    ends = sorted(
        {0, len(stations) - 1, *chance.sample(range(len(stations)), chance.randint(1, 3))}
    )
    for index in ends:
        stations[index] = replace(
            stations[index], yard=True, office=Office.NIGHT, siding_ft=3000, spur_ft=0
        )
    exempt = set()
    for first, last in pairwise(ends):
        method = chance.choice([*Method, Method.TRAFFIC_CONTROL, Method.TRAFFIC_CONTROL, None])
        names = tuple(station.name for station in stations[first : last + 1])
        if method in (Method.CLEARANCE, Method.REGISTER) and len(names) > 4:
            method = Method.MANUAL_BLOCK
        if method:
            territories.append(
                Territory(name=f"{names[0]} District", method=method, stations=names)
            )
        if method not in (None, Method.MANUAL_BLOCK):
            exempt |= set(names)
    plants = []
    for index, station in enumerate(stations):
        if not (station.siding_ft or station.spur_ft or station.name in exempt):
            stations[index] = replace(station, office=Office.NIGHT)
            plants.append(Interlocking(station=station.name, road="Other Road", trains_a_day=30))
    railroad = replace(railroad, stations=tuple(stations), rulebook="easton-1925")
    return with_signals(railroad, territories, plants)


def _station(chance, index, mile, is_end):
    name = f"{chr(65 + index % 26)}{'abcdefgh'[index // 26]}ton"
    track = chance.choices(["siding", "spur", "none"], [7, 2, 1])[0]
    office = chance.choices([Office.NIGHT, Office.DAY, Office.NONE], [2, 4, 4])[0]
    return Station(
        name=name,
        x_ft=round(mile * MILE_FT),
        mile=mile,
        siding_ft=chance.choice([500, 700, 900, 1200, 2000]) if track == "siding" else 0,
        spur_ft=chance.choice([400, 800]) if track == "spur" else 0,
        spur_faces=chance.choice(list(Heading)),
        office=chance.choice([Office.NIGHT, Office.DAY]) if is_end else office,
        call=name[:2],
        water=chance.random() < 0.3,
    )


def _schedule(chance, places, number, kind, heading):
    passenger = kind is TrainKind.PASSENGER
    ordered = places if heading is Heading.DOWN else places[::-1]
    time_s = chance.randrange(0, DAY_S, 5 * MINUTE_S)
    stops = [Stop(station=ordered[0].name, leave_s=time_s)]
    for before, station in pairwise(ordered):
        miles = abs(station.mile - before.mile)
        time_s += round(miles * (2.6 if passenger else 5.5) + 2) * MINUTE_S
        arrive_s = time_s if station is ordered[-1] else None
        stops.append(Stop(station=station.name, leave_s=time_s, arrive_s=arrive_s))
    return Schedule(
        number=number,
        train_class=1 if passenger else 2,
        heading=heading,
        kind=kind,
        days=tuple(range(7)),
        stops=tuple(stops),
    )
