"""A small railroad to stage things on, and a hand on its seats."""

import datetime
from itertools import pairwise

from msgspec.structs import replace

from orderboard.orders import parse_order
from orderboard.orders.forms import Order
from orderboard.protocol import seats
from orderboard.protocol.controls import CauseMishap, LeaveSeat, TakeSeat
from orderboard.railroad.clock import HOUR_S, read_time
from orderboard.railroad.equipment import Makeup, TrainKind
from orderboard.railroad.line import MILE_FT, Heading, Office, Station, Stretch
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.scenario import Call, Scenario
from orderboard.railroad.timetable import Schedule, Stop
from orderboard.rulebooks import load_rulebook
from orderboard.session import Session, Setup
from orderboard.session.outcome import outcome_of


def at(text):
    return read_time(text)[0]


def line(*, oak=None, schedules=(), **more):
    """Ash, Oak and Yew, six miles apart going east. Westbound trains are superior."""
    stations = (
        Station(name="Ash", x_ft=0, mile=0, office=Office.NIGHT),
        Station(
            name="Oak", x_ft=6 * MILE_FT, mile=6, **({"siding_ft": 1500} if oak is None else oak)
        ),
        Station(name="Yew", x_ft=12 * MILE_FT, mile=12, office=Office.NIGHT),
    )
    return Railroad(
        id="stage",
        name="Ash & Yew",
        rulebook="sap-1891",
        date=datetime.date(1891, 3, 3),
        stations=stations,
        stretches=tuple(
            Stretch(
                upper=a.name, lower=b.name, superior=Heading.UP, down_name="east", up_name="west"
            )
            for a, b in pairwise(stations)
        ),
        schedules=tuple(schedules),
        **more,
    )


def card(number, heading, *times, kind=TrainKind.PASSENGER, **makeup):
    names = ("Ash", "Oak", "Yew")[:: int(heading)]
    times_s = [at(time) for time in times]
    times_s = [time_s + 24 * HOUR_S * (time_s < times_s[0]) for time_s in times_s]
    stops = [
        Stop(station=name, leave_s=time_s) for name, time_s in zip(names, times_s, strict=True)
    ]
    stops[-1] = replace(stops[-1], arrive_s=times_s[-1])
    return Schedule(
        number=number,
        train_class=1 if kind is TrainKind.PASSENGER else 2,
        heading=heading,
        kind=kind,
        days=tuple(range(7)),
        stops=tuple(stops),
        makeup=Makeup(**makeup),
    )


def extra(engine, origin, ready="8:00am", kind=TrainKind.FREIGHT, cars=10, **makeup):
    return Call(
        ready_s=at(ready),
        origin=origin,
        destination="Yew" if origin == "Ash" else "Ash",
        kind=kind,
        makeup=Makeup(engine=engine, cars=cars, **makeup),
    )


class Stage:
    """With `dispatcher=False` that desk is held by someone who does nothing."""

    def __init__(
        self, railroad, *calls, start="8:00am", hours=4, dispatcher=False, book="sap-1891"
    ):
        scenario = Scenario(
            id="stage", title="Stage", start_s=at(start), length_s=hours * HOUR_S, calls=calls
        )
        setup = Setup(railroad=railroad, book=load_rulebook(book), scenario=scenario)
        self.session = Session.begin(setup)
        self.world = self.session.world
        self.events = self.session.take_events()
        if not dispatcher:
            self.take(seats.DISPATCHER)

    @property
    def now_s(self):
        return self.session.time_s

    def train(self, name):
        return self.world.state.trains[name]

    def head_ft(self, name):
        return self.train(name).place.head_ft(self.now_s)

    def mph(self, name):
        return self.train(name).place.motion.mph_at(self.now_s)

    def view(self, seat):
        return self.session.desk(seat).view

    def take(self, *taken):
        for seat in taken:
            self.session.control(TakeSeat(seat, "Ada"))

    def leave(self, *left):
        for seat in left:
            self.session.control(LeaveSeat(seat))

    def take_crew(self, name):
        self.take(*seats.crew(name))

    def do(self, name, *commands):
        """Give each command from whichever of the train's seats may give it."""
        for command in commands:
            self.session.command(f"{command.roles[0]}:{name}", command)
        self.events += self.session.take_events()

    def hand_order(self, text, *names):
        """Put a complete order straight into the crews' hands."""
        forms = parse_order(text, self.world.railroad, self.world.book, self.now_s)
        order = Order(number=self.world.next_serial(), issued_s=self.now_s, text=text, forms=forms)
        for train in map(self.train, names):
            self.world.learn(
                train, replace(train.knowledge, orders=(*train.knowledge.orders, order))
            )
        self.take(seats.DISPATCHER)

    def let_run(self, *names):
        for name in names:
            known = self.train(name).knowledge
            trip = f"from {known.origin} to {known.destination}"
            text = f"Eng. {known.train.engine} will run extra {trip}."
            self.hand_order(text, name)

    def mishap(self, kind, train="", near=""):
        self.session.control(CauseMishap(kind, train, near))

    def wait(self, seconds):
        self.session.advance(self.now_s + seconds)
        self.events += self.session.take_events()

    def until(self, is_so, most_s=6 * HOUR_S):
        limit_s = self.now_s + most_s
        while not is_so():
            assert self.now_s < limit_s and not self.session.ended, "it never came about"
            self.session.step(min(self.now_s + 5, limit_s))
            self.events += self.session.take_events()

    def finish(self):
        self.wait(100 * HOUR_S)
        return outcome_of(self.session)

    def seen(self, kind, train=None):
        return [
            e for e in self.events if type(e) is kind and train in (None, getattr(e, "train", None))
        ]


def assert_clean(outcome):
    assert outcome.violations == []
    assert outcome.waiting == {}
    assert (outcome.collisions, outcome.finished) == (0, outcome.trains)
