"""A session run to its end by AI, summed up as `simulate` prints it."""

from msgspec import Struct

from orderboard.railroad.clock import NEVER_S, stamp
from orderboard.session.session import Session


class BlunderLine(Struct):
    kind: str
    seat: str
    time: str


class ViolationLine(Struct):
    rule: str
    seat: str
    time: str
    demerits: int
    text: str


class Outcome(Struct, kw_only=True):
    trains: int
    finished: int
    stalled: int
    wrecked: int
    collisions: int
    orders: int
    train_seconds: int
    """From each train's being made up to its tying up."""
    hash: str
    blunders: list[BlunderLine]
    violations: list[ViolationLine]
    waiting: dict[str, str]
    """By stalled train: whom or what it waits for."""


def run_to_end(session: Session) -> None:
    session.keeps_events = False
    session.advance(NEVER_S)


def outcome_of(session: Session) -> Outcome:
    state, date = session.state, session.setup.railroad.date
    debrief = session.debrief()
    on_road = [result for result in debrief.trains if result.waits_for]
    waiting = {result.train: result.waits_for for result in on_road if not result.wrecked}
    return Outcome(
        trains=state.trains_called,
        finished=state.trains_finished,
        stalled=len(waiting),
        wrecked=sum(result.wrecked for result in debrief.trains),
        collisions=debrief.collisions,
        orders=debrief.orders,
        train_seconds=state.train_seconds + sum(session.time_s - r.called_s for r in on_road),
        hash=session.state_hash(),
        blunders=[BlunderLine(b.kind, b.seat, stamp(date, b.time_s)) for b in state.blunders],
        violations=[
            ViolationLine(v.rule, v.seat, stamp(date, v.time_s), v.demerits, v.text)
            for v in debrief.violations
        ],
        waiting=waiting,
    )
