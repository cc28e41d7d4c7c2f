"""Whatever is kept or put off to save time must show what working it all out afresh would."""

from contextlib import suppress
from random import Random

import msgspec
import pytest

from orderboard.protocol.base import Refused
from orderboard.protocol.codec import encode
from orderboard.protocol.controls import CauseMishap, LeaveSeat, TakeSeat
from orderboard.protocol.crew_view import CrewView
from orderboard.protocol.diffs import patched
from orderboard.protocol.lobby import Settings
from orderboard.protocol.recording import Reel
from orderboard.protocol.telegraph_commands import SendMessage, SetBoard
from orderboard.protocol.views import Desk, Overview, SeatLine
from orderboard.railroad.scenario import MishapKind
from orderboard.session import Session, prepare
from orderboard.store.logbook import Logbook
from tests.session.test_any_command import anything


def plain(value):
    return msgspec.msgpack.decode(encode(value))


def some_input(chance, session):
    """As a function of the session. The coach's advice brings in every command that AI knows."""
    seat = chance.choice(session.seats()).seat
    if chance.random() < 0.1 or not session.state.players:
        is_held = seat in session.state.players
        control = LeaveSeat(seat) if is_held else TakeSeat(seat, "Ada")
        if chance.random() < 0.1:
            control = CauseMishap(chance.choice(list(MishapKind)))
        return lambda it: it.control(control)
    seat = chance.choice(sorted(session.state.players))
    desk = session.desk(seat)
    if desk.advice.commands and chance.random() < 0.8:
        command = desk.advice.commands[0]
    elif isinstance(desk.view, CrewView):
        command = anything(chance, desk.view)
    else:
        command = chance.choice([SendMessage("All well?"), SetBoard(True), SetBoard(False)])
    return lambda it: it.command(seat, command)


def give(an_input, session):
    with suppress(Refused):
        an_input(session)
        return True
    return False


def begun(map_id):
    return Session.begin(prepare(map_id, seed=1, extras=6))


def by_second(logbook):
    """What a replay shows at each second in which anything changed."""
    shown = {}
    for footage in logbook.recorder.take_footage():
        reel = msgspec.msgpack.decode(footage.data, type=Reel)
        views = reel.key
        for frame in reel.frames:
            shown[frame.time_s] = views = patched(views, frame.changes)
    return shown


def without_defaults(shown):
    """A patch spells out a default that a whole view leaves out, so they are compared as types."""
    kinds = {"seats": tuple[SeatLine, ...], "overview": Overview}
    return {name: msgspec.convert(view, kinds.get(name, Desk)) for name, view in shown.items()}


@pytest.mark.parametrize("map_id", ["kerrville", "erie", "potomac"])
def test_a_session_shows_and_does_what_one_with_nothing_kept_would(map_id):
    chance, session, done = Random(2), begun(map_id), 0
    for _ in range(120):
        fresh = Session.restore(session.snapshot())
        an_input = some_input(chance, session)
        done += give(an_input, session)
        give(an_input, fresh)
        until_s = session.time_s + chance.choice([0, 0, 1, 7, 120])
        session.advance(until_s)
        fresh.advance(until_s)
        assert session.state_hash() == fresh.state_hash()
        fresh = Session.restore(session.snapshot())
        assert session.seats() == fresh.seats()
        assert session.overview() == fresh.overview()
        for seat in session.state.players:
            assert session.desk(seat) == fresh.desk(seat)
    assert done > 40


@pytest.mark.parametrize("map_id", ["kerrville", "erie", "potomac"])
def test_putting_off_the_views_that_no_player_holds_leaves_no_second_of_the_replay_behind(map_id):
    chance = Random(3)
    prompt, lazy = (Logbook.begin(begun(map_id), Settings(map=map_id)) for _ in range(2))
    for logbook in (prompt, lazy):
        logbook.session.control(TakeSeat("dispatcher", "Ada"))
        logbook.capture()
    recorder, sent, held, rebuilt = lazy.recorder, {}, {}, {}

    def capture(logbook):
        logbook.capture(players_only=logbook is lazy)
        session = logbook.session
        if logbook is prompt:
            rebuilt[session.time_s] = {it.seat: session.desk(it.seat) for it in session.seats()}

    for _ in range(250):
        an_input = some_input(chance, prompt.session)
        until_s = prompt.session.time_s + chance.choice([0, 0, 0, 1, 30])
        for logbook in (prompt, lazy):
            give(an_input, logbook.session)
            capture(logbook)
            while logbook.session.time_s < until_s:
                logbook.capture()
                logbook.session.step(until_s)
                capture(logbook)
        for seat in lazy.session.state.players:
            held[seat] = patched(held.get(seat), plain(recorder.patch_from(sent.get(seat), seat)))
            sent[seat] = recorder.desks[seat]
            assert msgspec.convert(held[seat], Desk) == sent[seat] == prompt.recorder.desks[seat]
    expected, found = by_second(prompt), by_second(lazy)
    assert len(expected) > 50 and found.keys() == expected.keys()
    for time_s, shown in expected.items():
        ours, theirs = without_defaults(found[time_s]), without_defaults(shown)
        assert ours.keys() == theirs.keys()
        for name in [name for name in ours if ours[name] != theirs[name]]:
            # Drawn later in its second, a desk may take in a change that called for no redrawing.
            assert ours[name] == rebuilt[theirs[name].view.time_s][name]
