"""A person who does what the coach says, one thing at a time and a little late, on a fake clock."""

from contextlib import suppress
from dataclasses import dataclass, field

from orderboard.protocol import seats
from orderboard.protocol.base import Refused
from orderboard.protocol.controls import LeaveSeat, SetClock, TakeSeat
from orderboard.session.jobs import best_first

TICK_S = 0.1
LAG_S = 0.3


@dataclass
class Sitting:
    real_s: float = 0.0
    longest_idle_s: float = 0.0
    commands: int = 0
    slips: list = field(default_factory=list)


def play(session, seat, clock=None, reaction_s=1.0, pondering_s=0.0, next_jobs=True, until=None):
    """`pondering_s` is added wherever nothing is moving under him, as a newcomer would take it."""
    session.keeps_events = False
    session.control(clock or SetClock())
    session.control(TakeSeat(seat, "Ada"))
    role, held = seats.role_of(seat), {seat: session.time_s}
    sitting, idle_s, pending = Sitting(), 0.0, None
    while not session.ended and not (until and until()):
        if _is_over(session, seat):
            seat = next_jobs and _wait_for_a_job(session, seat, role)
            if not seat:
                break
            session.control(TakeSeat(seat, "Ada"))
            held[seat], idle_s, pending = session.time_s, 0.0, None
        commands = session.state.advice[seat].commands
        if pending and sitting.real_s >= pending[0]:
            with suppress(Refused):
                session.command(seat, pending[1])
            sitting.commands += 1
            pending = None
            continue
        if commands and not pending:
            delay_s = LAG_S + reaction_s + pondering_s * _is_at_leisure(session, seat)
            pending = sitting.real_s + delay_s, commands[0]
        idle_s = 0.0 if pending else idle_s + TICK_S
        sitting.longest_idle_s = max(sitting.longest_idle_s, idle_s)
        session.tick(TICK_S)
        sitting.real_s += TICK_S
    violations = session.state.referee.violations
    sitting.slips = [v for v in violations if v.seat in held and v.time_s >= held[v.seat]]
    return sitting


def _is_over(session, seat):
    result = session.world.state.results.get(seats.post_of(seat))
    return seat not in session.state.players or bool(result and result.wrecked)


def _is_at_leisure(session, seat):
    train = session.world.state.trains.get(seats.post_of(seat))
    return train is None or (train.stopped_s is not None and train.visit is not None)


def _wait_for_a_job(session, seat, role):
    if seat in session.state.players:
        session.control(LeaveSeat(seat))
    results = session.world.state.results
    while not session.ended:
        for job in best_first(session.seats(), session.setup.scenario.seats):
            if seats.role_of(job) is role and not results[seats.post_of(job)].wrecked:
                return job
        session.advance(session.time_s + 60)
    return None
