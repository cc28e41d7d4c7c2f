"""A person who sends whatever comes into their head, and then walks away."""

from contextlib import suppress
from random import Random

from orderboard.protocol import telegraph_commands as do
from orderboard.protocol.base import Refused
from orderboard.protocol.controls import LeaveSeat, TakeSeat
from orderboard.views.offices import dispatcher_view

ORDERS = [
    "{a} and {b} will meet at {x}",
    "{a} and {b} will meet at {x} instead of {y}",
    "{a} will pass {b} at {x}",
    "{a} will run ahead of {b} from {x} to {y}",
    "{a} has right of track against {b} {x} to {y}",
    "{a} will run 40 mins late from {x} to {y}",
    "{a} will wait at {x} until 4 pm",
    "Eng {e} will run extra from {x} to {y}",
    "Eng {e} will work as an extra until 6 pm between {x} and {y}",
    "{a} will carry signals {x} to {y} for Eng {e}",
    "{a} of March 3rd is annulled",
    "Hold {a}",
    "Hold all trains",
    "{a} may go",
    "Order No. {n} is annulled",
]


def meddle(session, seed, times):
    """Odd orders, some of them made complete out of turn, and false reports."""
    chance = Random(seed)
    stations = list(session.setup.railroad.station)
    for _ in range(times):
        session.advance(session.time_s + chance.randrange(10, 50) * 60)
        table = dispatcher_view(session.world)
        trains = [train for train in table.trains if train.tied_up_s is None]
        if session.ended or not trains:
            continue
        one, other = chance.choice(trains), chance.choice(trains)
        offices = [office.station for office in table.offices]
        x, y = chance.sample(stations, 2)
        text = chance.choice(ORDERS).format(
            a=one.id, b=other.id, e=other.identity.engine, x=x, y=y, n=chance.randint(1, 6)
        )
        names = dict.fromkeys(chance.choice([(one.id, other.id), (one.id,), ("",)]))
        addresses = tuple(do.Address(chance.choice(offices), name) for name in names)
        session.control(TakeSeat("dispatcher", "Pat"))
        with suppress(Refused):
            session.command("dispatcher", do.SendOrder(text, addresses, chance.random() < 0.8))
            session.advance(session.time_s + 120)
            serial = dispatcher_view(session.world).book[-1].serial
            for address in addresses[: chance.randint(0, 2)]:
                session.command(
                    "dispatcher", do.GiveComplete(serial, address.office, address.train)
                )
        with suppress(Refused):
            session.desk("dispatcher")
            session.control(LeaveSeat("dispatcher"))
            if chance.random() < 0.2:
                report = do.ReportTrain(one.id, left_s=session.time_s)
                session.command(f"operator:{chance.choice(offices)}", report)
