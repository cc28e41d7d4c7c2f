"""A real session on a small line, with the test sitting in whichever seats it chooses."""

from msgspec.structs import replace

from orderboard.protocol.controls import CauseMishap, LeaveSeat, TakeSeat
from orderboard.protocol.telegraph_commands import Address, SendOrder
from orderboard.railroad.equipment import Makeup, TrainKind
from orderboard.railroad.scenario import Call, MishapKind, Scenario
from orderboard.session import Session, prepare
from orderboard.views.offices import dispatcher_view, operator_view
from tests.crews.dispatcher.lines import LARCH, write_map

EAST, WEST = "Extra 71 East", "Extra 72 West"


def at(hour, minute=0):
    return hour * 3600 + minute * 60


def east(ready_s, engine="71", cars=12, kind=TrainKind.FREIGHT, section_of=""):
    return Call(
        ready_s=ready_s,
        origin="Larch",
        destination="Quince",
        kind=kind,
        makeup=Makeup(engine=engine, cars=cars),
        section_of=section_of,
    )


def west(ready_s, engine="72", **rest):
    return replace(east(ready_s, engine, **rest), origin="Quince", destination="Larch")


class Rig:
    def __init__(
        self, folder, start_s, calls=(), seats=(), hours=4, card=LARCH, rulebook=None, **scenario
    ):
        setup = prepare(write_map(folder / "line", card), rulebook=rulebook)
        scenario = Scenario(
            id="test", title="Test", start_s=start_s, length_s=at(hours), calls=calls, **scenario
        )
        self.session = Session.begin(replace(setup, scenario=scenario))
        self.events = []
        self.take(*seats)
        self.wait(seconds=1)

    def take(self, *seats):
        for seat in seats:
            self.session.control(TakeSeat(seat, "Pat"))

    def leave(self, *seats):
        for seat in seats:
            self.session.control(LeaveSeat(seat))

    def do(self, seat, *commands):
        for command in commands:
            self.session.command(seat, command)

    def send(self, text, *addresses, signed=True):
        self.do("dispatcher", SendOrder(text, tuple(Address(*a) for a in addresses), signed))
        return self.table.book[-1].serial

    def break_wire(self, below):
        self.session.control(CauseMishap(MishapKind.WIRE_DOWN, near=below))

    def wait(self, minutes=0, seconds=0):
        self.session.advance(self.now_s + minutes * 60 + seconds)

    def until(self, condition, hours=12, coached=()):
        """In the `coached` seats, the test does whatever the coach advises."""
        limit_s = self.now_s + at(hours)
        while not condition():
            assert self.now_s < limit_s and not self.session.ended, "It never happened."
            for seat in coached:
                self.do(seat, *self.session.state.advice[seat].commands)
            self.session.step(min(limit_s, self.now_s + 60))

    def finish(self):
        """Run to the end, which must find every train in and none of them damaged."""
        self.session.advance(self.now_s + at(100))
        assert self.session.state.ending == "finished"
        assert not self.of("Collided")

    def of(self, kind, /, **fields):
        self.events += self.session.take_events()
        return [
            event
            for event in self.events
            if type(event).__name__ == kind
            and all(getattr(event, name) == value for name, value in fields.items())
        ]

    def charged(self):
        return sorted({violation.seat for violation in self.of("Violation")})

    def forms(self, form_type):
        sent = self.of("OrderSent")
        return [form for e in sent for form in e.order.forms if isinstance(form, form_type)]

    def stages(self, serial):
        entry = next(entry for entry in self.table.book if entry.serial == serial)
        return [copy.stage for copy in entry.copies]

    def office(self, station):
        return operator_view(self.session.world, station)

    def train(self, name):
        return self.session.world.state.trains[name]

    @property
    def now_s(self):
        return self.session.time_s

    @property
    def table(self):
        return dispatcher_view(self.session.world)
