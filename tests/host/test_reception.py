"""Bad and hostile clients: each is refused or put off the line, and the others play on."""

import asyncio
import socket
from contextlib import suppress

import msgpack
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from websockets.exceptions import ConnectionClosed, InvalidStatus

from orderboard.protocol import replies, requests
from orderboard.protocol.codec import MOST_REQUEST_BYTES, PROTOCOL, encode
from orderboard.protocol.crew_commands import RingBell
from orderboard.protocol.replies import Reason
from orderboard.session import Session
from orderboard.store.logbook import Logbook
from orderboard.store.reading import read_saved
from tests.host.club import CONDUCTOR, ENGINEMAN, MEET, OPERATOR, open_club, until
from tests.host.strategies import actions

pack = msgpack.packb
BAD_FRAMES = [
    b"",
    b"\xc1\xff\x00garbage",
    "a text frame",
    pack([1, 2, 3]),
    pack({"type": "launch"}),
    pack({"type": "say", "seq": 1, "text": 7}),
    pack({"type": "say", "seq": 1, "text": "hi", "as": "Ann"}),
    pack({"type": "say", "seq": -1, "text": "hi"}),
    pack({"type": "say", "seq": 1, "text": "hi"}) + b"trailing",
    pack({"type": "say", "seq": 1, "text": "??"}).replace(b"??", b"\xff\xfe"),
    pack({"type": "create", "settings": {"map": "teal", "hours": float("nan")}}),
    pack({"type": "create", "settings": {"map": "teal", "hours": float("inf")}}),
    pack({"type": "direct", "seq": 1, "control": {"control": "take-seat", "seat": "dispatcher"}}),
    pack({"type": "say", "seq": 1, "text": msgpack.ExtType(5, b"x")}),
    b"\x82\xa1x" + b"\x91" * 15_000 + b"\xc0\xa4type\xa5leave",
    b"\xdd\xff\xff\xff\xff",
    encode(requests.Hello(PROTOCOL, "Twice", "s" * 20)),
]


async def still_plays(client):
    assert await client.give(ENGINEMAN, RingBell(True)) == ""
    assert not client.all_of(replies.Goodbye)


async def goodbye(client):
    await until(client.listening.done)
    [said] = client.all_of(replies.Goodbye)
    return said


async def test_a_malformed_frame_ends_that_connection_alone(club):
    ann = await club.host("Ann", ENGINEMAN)
    for frame in BAD_FRAMES:
        eve = await club.join("Eve")
        await eve.socket.send(frame)
        said = await goodbye(eve)
        assert said.reason is Reason.MALFORMED and not said.retry, frame
    await still_plays(ann)


@pytest.mark.parametrize(
    ("frame", "reason", "words"),
    [
        (pack({"type": "hello", "protocol": 2, "new": 1}), Reason.PROTOCOL, "Update the server"),
        (pack({"type": "hello", "protocol": 0}), Reason.PROTOCOL, "Update the client"),
        (pack({"type": "ask-sessions"}), Reason.MALFORMED, "must be hello"),
        (encode(requests.Hello(PROTOCOL, "Eve", "short")), Reason.MALFORMED, "secret"),
        ("hello", Reason.MALFORMED, "not text"),
    ],
)
async def test_a_bad_greeting_is_told_why(club, frame, reason, words):
    said = await (await club.connect()).ask(frame)
    assert said.reason is reason and words in said.text


async def test_an_oversized_frame_is_closed_as_too_big(club):
    eve = await club.connect("Eve")
    await eve.socket.send(b"x" * (MOST_REQUEST_BYTES + 1))
    await until(eve.listening.done)
    assert eve.socket.close_code == 1009


async def test_a_wrong_token_is_refused_and_guessing_is_cut_short(club):
    ann = await club.host("Ann", ENGINEMAN)
    eve = await club.connect("Eve")
    for token in (ann.joined.token, "a", "b", "c", "d"):
        assert (await eve.enter(requests.Rejoin("1", token))).reason is Reason.TOKEN
    assert (await goodbye(eve)).reason is Reason.TOKEN
    await still_plays(ann)


@pytest.mark.parametrize("kind", ["requests", "pings"])
async def test_a_flood_is_put_off_the_line(club, kind):
    ann = await club.host("Ann", ENGINEMAN)
    eve = await club.join("Eve", CONDUCTOR)
    with suppress(ConnectionClosed):
        for seq in range(1, 5000):
            if kind == "pings":
                await eve.socket.pong(b"x" * 120)
            else:
                await eve.socket.send(encode(requests.Take(seq, CONDUCTOR)))
    assert (await goodbye(eve)).reason is Reason.FLOOD
    await still_plays(ann)


async def test_silent_connections_are_closed(db):
    async with open_club(db, hello_s=0.3) as club:
        host, port = club.server.address.removeprefix("ws://").split(":")
        reader, writer = await asyncio.open_connection(host, port)
        assert (await goodbye(await club.connect())).reason is Reason.SILENT
        with suppress(ConnectionError):
            assert await asyncio.wait_for(reader.read(), 20) == b""
        writer.close()


@pytest.mark.parametrize("limit", [{"unsent_bytes": 50_000}, {"unsent_s": 0.2}])
async def test_a_client_that_stops_reading_is_cut_off(db, limit):
    async with open_club(db, **limit) as club:
        ann = await club.host("Ann", ENGINEMAN)
        eve = await club.join("Eve", watch=True)
        eve.socket.transport.pause_reading()
        [peer] = club.room.gallery.looks
        sending = peer._socket.transport.get_extra_info("socket")
        sending.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 4096)
        for _ in range(100):
            peer.send(replies.Notice("x" * 10_000))
            await asyncio.sleep(0)
        await until(lambda: not club.room.gallery.looks)
        assert 'orderboard_dismissals_total{reason="silent"} 1' in (await club.get("/metrics"))[1]
        await still_plays(ann)


async def test_a_client_that_answers_no_pings_is_dropped(db):
    async with open_club(db, ping_every_s=0.05, pong_s=0.5) as club:
        ann = await club.host("Ann", ENGINEMAN)
        bob = await club.join("Bob", CONDUCTOR)
        await until(lambda: ann.holder(CONDUCTOR) == "Bob")
        bob.socket.transport.pause_reading()
        await until(lambda: ann.holder(CONDUCTOR) == "")


async def test_the_server_says_when_it_is_full_and_turns_web_pages_away(db):
    async with open_club(db, connections=2, live_sessions=1, players=1) as club:
        with pytest.raises(InvalidStatus, match="403"):
            await club.connect(origin="http://page.example")
        await club.host("Ann")
        bob = await club.connect("Bob")
        assert (await bob.enter(requests.Create(MEET))).reason is Reason.FULL
        assert (await bob.enter(requests.Join())).reason is Reason.FULL
        with pytest.raises(InvalidStatus, match="503"):
            await club.connect()
        assert await club.get("/healthz") == (200, "ok\n")


async def test_a_command_that_faults_is_refused_and_the_session_is_restored(club, monkeypatch):
    ann, bob = await club.host("Ann", ENGINEMAN), await club.host("Bob", ENGINEMAN)
    await still_plays(ann)
    command = Session.command

    def faulty(session, seat, given):
        command(session, seat, given)
        if given == RingBell(False):
            raise ZeroDivisionError

    monkeypatch.setattr(Session, "command", faulty)
    poison = requests.Give(2, ENGINEMAN, RingBell(False))
    said = await ann.ask(poison)
    assert said.reason is Reason.FAULT and said.retry
    ann = await club.rejoin(ann)
    assert "fault" in await ann.act(poison)
    assert ann.desk(ENGINEMAN).view.cab.bell
    await still_plays(bob)


async def test_a_session_that_keeps_faulting_is_shut_and_no_other(club, monkeypatch):
    bob = await club.host("Bob", ENGINEMAN)
    monkeypatch.setattr(Session, "tick", lambda *_: 1 / 0)
    ann = await club.host("Ann", ENGINEMAN, paused=False)
    for _ in range(3):
        assert (await goodbye(ann)).reason is Reason.FAULT
        ann = await club.rejoin(ann)
    assert ann.all_of(replies.Refusal)[0].reason is Reason.FAULT
    await still_plays(bob)


@settings(
    max_examples=8,
    phases=[Phase.generate],
    derandomize=True,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
@given(st.lists(st.tuples(actions, st.integers(0, 120)), min_size=40, max_size=60))
def test_random_requests_never_fault_and_the_journal_gives_the_same_state(tmp_path_factory, script):
    async def play():
        async with open_club(tmp_path_factory.mktemp("random") / "club.db") as club:
            ann = await club.host("Ann", "dispatcher", OPERATOR, CONDUCTOR, ENGINEMAN)
            for action, wait_s in script:
                await ann.act(action)
                club.run(wait_s)
            await club.room.commit()
            saved = await read_saved(club.server.lobby.database, "1")
            assert Logbook.resume(saved).session.state_hash() == club.room.session.state_hash()

    asyncio.run(play())
