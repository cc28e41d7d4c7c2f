"""A real session on the Kerrville Section, with some seats worked by the test."""

import math
from contextlib import suppress

from msgspec.structs import replace

from orderboard.protocol import crew_commands as do
from orderboard.protocol import seats
from orderboard.protocol.base import Refused
from orderboard.protocol.controls import LeaveSeat, TakeSeat
from orderboard.railroad.clock import HOUR_S, read_time
from orderboard.railroad.equipment import Makeup, TrainKind
from orderboard.railroad.line import MILE_FT
from orderboard.railroad.scenario import Call, Mishap, MishapKind
from orderboard.railroad.signals import Swing, blasts_for
from orderboard.session import Session, prepare

AHEAD = do.GiveSignal(Swing.UP_AND_DOWN)
EASTBOUND = "Extra 52 East"
WESTBOUND = "Extra 57 West"
BEFORE_A_TRIP = (
    do.ShowMarkers(True),
    do.CompareWatch(),
    do.SignRegister(),
    do.ReadRegister(),
    do.AskForOrders(),
    do.TryBrakes(),
)


def at(text):
    return read_time(text)[0]


def mile(post):
    return round((222.1 - post) * MILE_FT)


def whistle(pattern):
    return do.Whistle(blasts_for(pattern))


def east(ready, kind=TrainKind.FREIGHT, engine="52", cars=10, section_of=""):
    makeup = Makeup(engine=engine, cars=cars)
    ends = {"origin": "Kerrville", "destination": "San Antonio"}
    return Call(ready_s=at(ready), kind=kind, makeup=makeup, section_of=section_of, **ends)


def west(ready):
    makeup = Makeup(engine="57", cars=10)
    return Call(ready_s=at(ready), origin="San Antonio", destination="Kerrville", makeup=makeup)


def mishap(kind, time, train="No. 5", minutes=0, near=""):
    return Mishap(kind=MishapKind(kind), time_s=at(time), train=train, minutes=minutes, near=near)


class Game:
    """By default only No. 5 runs. It leaves Kerrville at 6:30am."""

    def __init__(self, start="6:15am", hours=0.5, book=None, map="kerrville", seed=0, **scenario):
        setup = prepare(map, "day", book, seed)
        scenario = replace(
            setup.scenario, start_s=at(start), length_s=round(hours * HOUR_S), **scenario
        )
        self.play(Session.begin(replace(setup, scenario=scenario)))

    def with_landmarks(self, *landmarks):
        setup = self.session.setup
        railroad = replace(setup.railroad, landmarks=landmarks)
        self.play(Session.begin(replace(setup, railroad=railroad)))
        return self

    def play(self, session):
        self.session, self.world, self.referee = session, session.world, session.state.referee

    @property
    def now_s(self):
        return self.session.time_s

    def train(self, name):
        return self.world.state.trains[name]

    def take(self, *taken):
        for seat in taken:
            self.session.control(TakeSeat(seat, "Tester"))

    def take_crew(self, train):
        self.until(lambda: train in self.world.state.trains)
        self.take(*seats.crew(train))

    def leave(self, *left):
        for seat in left:
            self.session.control(LeaveSeat(seat))

    def give(self, post, *commands):
        """Each from whichever seat at that train or station may give it."""
        for command in commands:
            role = command.roles[0]
            self.session.command(f"{role}:{post}" if post else role.value, command)

    def wait(self, seconds):
        self.session.advance(self.now_s + seconds)

    def wait_until(self, time):
        self.session.advance(at(time))

    def until(self, has_happened, within_s=8 * HOUR_S, every_s=30):
        end_s = self.now_s + within_s
        while not has_happened():
            assert self.now_s < end_s and not self.session.ended, "It never happened."
            self.session.step(self.now_s + every_s)

    def until_past(self, train, x_ft):
        self.until(lambda: train in self.world.state.trains)
        found = self.train(train)
        while (x_ft - found.place.head_ft(self.now_s)) * found.place.heading > 0:
            assert not self.session.ended, "It never got there."
            there_s = found.place.motion.time_at(x_ft)
            self.session.step(max(math.ceil(min(there_s, self.now_s + HOUR_S)), self.now_s + 1))

    def until_stopped(self, train):
        self.until(lambda: self.train(train).stopped_s is not None)

    def until_at(self, train, station):
        """Standing there."""

        def is_there():
            found = self.world.state.trains.get(train)
            return found and found.visit and found.visit.station == station and found.stopped_s

        self.until(is_there)

    def until_out(self, train):
        self.until(lambda: self.train(train).visit is None)

    def until_charged(self, within_s=HOUR_S):
        self.until(lambda: self.referee.violations, within_s)

    def get_ready(self, train, but=()):
        self.take_crew(train)
        for command in BEFORE_A_TRIP:
            needs_air = isinstance(command, do.TryBrakes)
            if not isinstance(command, but) and (
                self.train(train).consist.air_brakes or not needs_air
            ):
                self.give(train, command)

    def start(self, train, speed_mph=20):
        self.give(train, AHEAD, do.RingBell(True), do.Drive(speed_mph))

    def follow_the_coach(self, until, late_s=0):
        """Every seat that is held does as it is advised, `late_s` after being told."""
        session, told = self.session, {}
        while not until() and not session.ended:
            for seat in list(session.state.players):
                advice = session.state.advice.get(seat)
                if seat not in told and advice and advice.commands:
                    told[seat] = self.now_s + late_s
                if told.get(seat, self.now_s + 1) <= self.now_s:
                    del told[seat]
                    with suppress(Refused):
                        for command in advice.commands if advice else ():
                            session.command(seat, command)
            is_busy = told or any(session.state.advice[s].commands for s in session.state.players)
            session.step(self.now_s + (1 if is_busy else 600))

    def finish(self):
        self.session.advance(self.now_s + 48 * HOUR_S)

    @property
    def charges(self):
        """In order: each slip's seat and rule."""
        return [(slip.seat, slip.rule) for slip in self.referee.violations]

    def charges_under(self, *rules):
        return [charge for charge in self.charges if charge[1] in rules]

    def merits_of(self, seat):
        return [merit.text for merit in self.referee.merits if merit.seat == seat]


def conductor(train, rule):
    return [(seats.conductor(train), rule)]


def engineman(train, rule):
    return [(seats.engineman(train), rule)]


def both(train, rule):
    """A joint offence that is first the conductor's."""
    return conductor(train, rule) + engineman(train, rule)


def both_from_the_cab(train, rule):
    return engineman(train, rule) + conductor(train, rule)
