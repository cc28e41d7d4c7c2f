"""Who is waiting for the dispatcher's word, and what he has given: each with what he can say."""

from collections.abc import Iterator
from typing import NamedTuple

from orderboard.protocol import locking
from orderboard.protocol import signal_commands as commands
from orderboard.protocol.blocks import trains_in_block
from orderboard.protocol.commands import Command
from orderboard.protocol.office_views import DispatcherView
from orderboard.protocol.signalling import Ask, AuthorityKind, Panel, Want
from orderboard.railroad.clock import clock_text
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.signalling import Signal, SignalKind


class Answer(NamedTuple):
    label: str
    command: Command
    why_not: str = ""
    tip: str = ""


class Call(NamedTuple):
    words: str
    answers: tuple[Answer, ...]
    is_waiting: bool = True


def lever_answer(
    railroad: Railroad, panel: Panel, signal: Signal, siding: bool, train: str = ""
) -> Answer:
    """What throwing one lever of the machine would do."""
    setting = panel.setting(signal.id)
    if setting and setting.siding == siding and panel.is_cleared(signal.id):
        tip = f"Put the {signal.id} back to Stop."
        return Answer("Put to Stop", commands.RestoreSignal(signal.id), tip=tip)
    asking = [ask.train for ask in panel.asks if ask.subject == signal.id]
    facing = [occupant.train for occupant in locking.trains_facing(panel, signal)]
    train = train or next(iter(asking + facing), "")
    why_not = locking.objection(railroad.signalling, panel, signal, siding, train)
    whom, track = f" for {train}" if train else "", " into the siding" if siding else ""
    command = commands.ClearSignal(signal.id, siding, train)
    return Answer("Clear it", command, why_not, f"Clear the {signal.id}{whom}{track}.")


def _at_signal(railroad: Railroad, panel: Panel, ask: Ask) -> Call:
    signal, answers = railroad.signalling.signals[ask.subject], []
    if signal.kind is SignalKind.ENTRANCE and not panel.is_cleared(signal.id):
        answers.append(lever_answer(railroad, panel, signal, False, ask.train))
    tip = "Authority to pass it at Stop. The locking does not check your word."
    for siding in (False, True)[: 1 + bool(signal.into_siding)]:
        command = commands.AuthorizePassing(signal.id, ask.train, siding)
        answers.append(Answer("To the siding" if siding else "May pass", command, tip=tip))
    return Call(f"{ask.train} is at the {signal.id}.", tuple(answers))


def _for_block(railroad: Railroad, view: DispatcherView, ask: Ask) -> Call:
    signal = railroad.signalling.signals[ask.subject]
    ahead = trains_in_block(railroad, signal, view.trains, view.sheet, ask.train)
    state = ", ".join(f"{train} went in at {clock_text(left_s)}" for train, left_s in ahead.items())
    clear = commands.GiveBlock(signal.id, ask.train)
    follow = commands.GiveBlock(signal.id, ask.train, occupied=True)
    return Call(
        f"{ask.station} asks the block to {signal.ends_at} for {ask.train}. "
        f"{state or 'No train is in it'}.",
        (
            Answer("Block clear", clear, tip="The operator may clear his signal."),
            Answer("May follow", follow, tip="By clearance, ready to stop short of those ahead."),
        ),
    )


def _call(railroad: Railroad, view: DispatcherView, panel: Panel, ask: Ask) -> Call:
    if ask.want is Want.SIGNAL:
        return _at_signal(railroad, panel, ask)
    if ask.want is Want.BLOCK:
        return _for_block(railroad, view, ask)
    if ask.want is Want.LIMITS:
        answers = (
            Answer(label, commands.GiveLimits(ask.subject, ask.train, minutes))
            for label, minutes in (("For an hour", 60), ("For 3 hours", 180))
        )
        return Call(f"{ask.train} asks for working limits, {ask.subject}.", tuple(answers))
    holders = [given.train for given in panel.authorities if given.subject == ask.subject]
    state = f"{' and '.join(holders)} has it" if holders else "It is free"
    give = Answer("Give it", commands.GiveSubdivision(ask.subject, ask.train))
    return Call(f"{ask.train} asks for {ask.subject}. {state}.", (give,))


def _coming(railroad: Railroad, view: DispatcherView, panel: Panel) -> Iterator[Call]:
    """Trains at the door of traffic control that can be given the signal before they ask."""
    asking = {ask.train for ask in panel.asks}
    routes = {c.id: railroad.route(c.origin, c.destination) for c in view.trains}
    for signal in railroad.signalling.signals.values():
        if signal.kind is not SignalKind.ENTRANCE or panel.is_cleared(signal.id):
            continue
        for occupant in locking.trains_facing(panel, signal):
            train = occupant.train
            if train not in asking and signal.governs(routes.get(train, ())):
                answer = lever_answer(railroad, panel, signal, False, train)
                yield Call(f"{train} will want the {signal.id}.", (answer,), is_waiting=False)


def calls_of(railroad: Railroad, view: DispatcherView, panel: Panel) -> list[Call]:
    calls = [_call(railroad, view, panel, ask) for ask in panel.asks]
    calls += _coming(railroad, view, panel)
    for given in panel.authorities:
        if given.kind is not AuthorityKind.CLEAR_BLOCK:
            why_not = "The train has acted on it." if given.used else ""
            withdraw = Answer("Withdraw", commands.WithdrawAuthority(given.serial), why_not)
            calls.append(Call(f"{clock_text(given.time_s)}: {given.text}", (withdraw,), False))
    return calls
