"""The Heron line: six stations eight miles apart and a branch, west superior, on a Tuesday."""

import datetime
from itertools import pairwise

from orderboard.orders import parse_order
from orderboard.orders.forms import Order
from orderboard.railroad.clock import DAY_S, read_time
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.line import MAIN_LINE, MILE_FT, Heading, Mileposts, Station, Stretch
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.timetable import Identity, Schedule, Stop
from orderboard.rights import Knowledge, Passing, Rights, Timing
from orderboard.rulebooks import load_rulebook

MAIN = ("Ash", "Bay", "Cove", "Dale", "Elk Junction", "Fork")
WEST = MAIN[::-1]
SAP = load_rulebook("sap-1891")


def at(text, day=0):
    return day * DAY_S + read_time(text)[0]


def schedule(number, train_class, heading, stations, times, days=tuple(range(7))):
    stops, latest_s = [], 0
    for station, cell in zip(stations, times.split(), strict=True):
        shown = []
        for text in cell.split("/"):
            latest_s += (at(text) - latest_s) % DAY_S
            shown.append(latest_s)
        arrives = len(shown) > 1 or station == stations[-1]
        stops.append(
            Stop(station=station, leave_s=shown[-1], arrive_s=shown[0] if arrives else None)
        )
    kind = TrainKind.PASSENGER if train_class == 1 else TrainKind.FREIGHT
    return Schedule(
        number=number,
        train_class=train_class,
        heading=heading,
        kind=kind,
        days=days,
        stops=tuple(stops),
    )


def line(names, schedules=(), date=datetime.date(1891, 3, 3), compass=("east", "west"), branch=()):
    stations = [Station(name=n, x_ft=8 * i * MILE_FT, mile=8 * i) for i, n in enumerate(names)]
    pairs = [(MAIN_LINE, *pair) for pair in pairwise(names)]
    if branch:
        mile = 8 * names.index(branch[0]) + 8
        stations.append(Station(name=branch[1], x_ft=mile * MILE_FT, mile=mile, line="branch"))
        pairs.append(("branch", *branch))
    stretches = tuple(
        Stretch(
            upper=a, lower=b, line=on, superior=Heading.UP, down_name=compass[0], up_name=compass[1]
        )
        for on, a, b in pairs
    )
    return Railroad(
        id="heron",
        name="Heron",
        rulebook="sap-1891",
        date=date,
        stations=tuple(stations),
        stretches=stretches,
        schedules=tuple(schedules),
        mileposts=(Mileposts(MAIN_LINE, 0, 1),),
    )


HERON = line(
    MAIN,
    [
        schedule("1", 1, Heading.UP, WEST, "9:00 9:15 9:30 9:45 10:00 10:15"),
        schedule("2", 1, Heading.DOWN, MAIN, "9:10 9:25 9:40/9:45 10:00 10:15 10:30"),
        schedule("3", 1, Heading.UP, WEST, "14:00 14:15 14:30 14:45 15:00 15:15"),
        schedule("4", 1, Heading.DOWN, MAIN, "23:30 23:45 0:00 0:15 0:30 0:45"),
        schedule("7", 1, Heading.UP, ("Glen", "Elk Junction", "Dale"), "18:00 18:15 18:30"),
        schedule("8", 1, Heading.DOWN, MAIN, "17:20 17:35 17:50 18:05/18:30 18:45 19:00"),
        schedule("9", 1, Heading.UP, WEST, "6:00 6:15 6:30 6:45 7:00 7:15", days=(4,)),
        schedule("21", 2, Heading.UP, WEST, "12:30 13:05 13:40 14:15/14:55 15:30 16:05"),
        schedule("22", 2, Heading.DOWN, MAIN, "12:50 13:25 14:00/14:50 15:25 16:00 16:35"),
    ],
    branch=("Elk Junction", "Glen"),
)


def regular(number, day=0, section=0, engine=""):
    card = HERON.schedule[number]
    direction = "east" if card.heading is Heading.DOWN else "west"
    return Identity(
        engine=engine or f"1{number}",
        heading=card.heading,
        direction=direction,
        kind=card.kind,
        number=number,
        day=day,
        section=section,
    )


def extra(engine, direction="east"):
    heading = Heading.DOWN if direction == "east" else Heading.UP
    return Identity(engine=engine, heading=heading, direction=direction, kind=TrainKind.FREIGHT)


def order(text, issued_s, number=1):
    forms = parse_order(text, HERON, SAP, issued_s)
    return Order(number=number, issued_s=issued_s, text=text, forms=forms)


def orders(issued_s, *texts):
    return tuple(order(text, issued_s, number) for number, text in enumerate(texts, 1))


def gone_before(time_s):
    """Every regular train that has finished, as the registers would show."""
    runs = HERON.runs(time_s - 2 * DAY_S, time_s)
    ends = [(run, run.schedule.stops[-1].station) for run in runs]
    return tuple(
        Passing(train=regular(run.schedule.number, run.day), station=end, time_s=run.leave_s(end))
        for run, end in ends
        if run.leave_s(end) < time_s
    )


def knowing(train, held=(), passings=(), **bounds):
    ends = ("Ash", "Fork") if train.heading is Heading.DOWN else ("Fork", "Ash")
    return Knowledge(
        train=train,
        origin=ends[0],
        destination=ends[1],
        orders=tuple(held),
        passings=tuple(passings),
        **bounds,
    )


def rights(train, now_s, *texts, seen=(), book="sap-1891"):
    knowledge = knowing(train, orders(now_s, *texts), (*gone_before(now_s), *seen))
    return Rights(HERON, load_rulebook(book), knowledge)


def timings(leave_s, minutes, *stations):
    return [Timing(name, leave_s + index * minutes * 60) for index, name in enumerate(stations)]
