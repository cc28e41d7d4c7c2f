"""People at the levers and the telephone, doing whatever comes into their heads."""

from contextlib import suppress
from random import Random

from orderboard.protocol import seats
from orderboard.protocol import signal_commands as do
from orderboard.protocol.base import Refused
from orderboard.protocol.controls import LeaveSeat, TakeSeat
from orderboard.protocol.signalling import Want


def pull_any_lever(chance, session):
    """Nothing that the locking allows can bring two trains together."""
    signals = [s for s in session.world.signalling.signals.values() if s.is_dispatchers]
    signal = chance.choice(signals)
    if chance.random() < 0.1:
        return seats.DISPATCHER, do.RestoreSignal(signal.id)
    return seats.DISPATCHER, do.ClearSignal(signal.id, chance.random() < 0.4)


def say_anything(chance, session):
    world, signalling = session.world, session.world.signalling
    signal = chance.choice(list(signalling.signals.values()))
    train, yes = chance.choice([*world.state.trains, "No one"]), chance.random() < 0.5
    place = chance.choice([*signalling.blocks, *signalling.territories, signal.id])
    if world.state.signals.asks and chance.random() < 0.4:
        ask = chance.choice(world.state.signals.asks)
        train, place, signal = ask.train, ask.subject, signalling.signals.get(ask.subject, signal)
    serial = chance.choice([0, *(a.serial for a in world.state.signals.authorities)])
    command = chance.choice(
        [
            do.ClearSignal(signal.id, yes, chance.choice(["", train])),
            do.RestoreSignal(signal.id),
            do.GiveBlock(signal.id, train, yes),
            do.AuthorizePassing(signal.id, train, yes),
            do.GiveSubdivision(place, train),
            do.GiveLimits(place, train, chance.choice([1, 60])),
            do.WithdrawAuthority(serial),
            do.AskAuthority(signal.id, train),
            do.PermitPast(signal.id, train),
            do.GiveCrossing(),
            do.Telephone(chance.choice(list(Want))),
            do.RegisterOn(),
            do.ReportClear(place),
        ]
    )
    role = chance.choice(command.roles)
    posts = {
        seats.Role.DISPATCHER: seats.DISPATCHER,
        seats.Role.OPERATOR: f"{role}:{signal.station}",
    }
    return posts.get(role, f"{role}:{train}"), command


def meddle(session, choose, seed, rounds, every_s=30):
    """The dispatcher is a person throughout, and then AI. Returns how many were taken."""
    chance, taken = Random(seed), 0
    session.control(TakeSeat(seats.DISPATCHER, "Ada"))
    for _ in range(rounds):
        with suppress(Refused):
            session.command(*choose(chance, session))
            taken += 1
        session.advance(session.time_s + every_s)
    if not session.ended:
        session.control(LeaveSeat(seats.DISPATCHER))
    # With no person left, a fault in AI is raised and not merely logged.
    session.state.played.clear()
    return taken
