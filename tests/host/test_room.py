"""Seats, the host, dropping and coming back, and saving."""

import asyncio
import sqlite3
from contextlib import closing

import pytest
from msgspec.structs import replace

from orderboard.protocol import replies, requests
from orderboard.protocol.controls import CallExtra, CauseMishap, EndSession, HoldSlips
from orderboard.protocol.crew_commands import RingBell, Whistle
from orderboard.protocol.lobby import ChatRange, Standing
from orderboard.protocol.replies import Reason
from orderboard.protocol.telegraph_commands import SendMessage
from orderboard.railroad.scenario import MishapKind
from tests.host.club import (
    CONDUCTOR,
    ENGINEMAN,
    MEET,
    OPERATOR,
    TEAL,
    THEIRS,
    open_club,
    secret_of,
    until,
)


def messages(client, seat="dispatcher"):
    return [line.text for line in client.desk(seat).view.wire]


async def test_seats_are_taken_and_given_up(club):
    ann = await club.host("Ann", "engineman")
    bob = await club.join("Bob")
    assert ann.picture.desk_names == (ENGINEMAN,)
    assert await bob.act(requests.Take(0, ENGINEMAN)) == "Ann has that seat."
    assert "no seat" in await bob.act(requests.Take(0, "fireman:No. 1"))
    assert "not yours" in await bob.give(ENGINEMAN, RingBell(True))
    assert "not yours" in await bob.act(requests.Vacate(0, ENGINEMAN))
    assert await ann.act(requests.Vacate(0, ENGINEMAN)) == ""
    assert await bob.act(requests.Take(0, ENGINEMAN)) == ""
    assert await bob.give(ENGINEMAN, RingBell(True)) == ""
    assert await bob.give(ENGINEMAN, SendMessage("not an engineman's to give"))
    await club.catch_up()
    assert (ann.picture.desk_names, ann.holder(ENGINEMAN)) == ((), "Bob")
    assert bob.desk(ENGINEMAN).view.cab.bell


async def test_whoever_waits_for_a_role_gets_the_next_train(club):
    ann = await club.host("Ann", "conductor", "conductor")
    bob = await club.join("Bob", "conductor")
    assert not bob.picture.desk_names
    assert await ann.act(requests.Direct(0, CallExtra("Ash", "Cove"))) == ""
    club.run(1800)
    [seat] = await until(lambda: bob.picture.desk_names)
    assert seat.startswith("conductor:") and seat not in ann.picture.desk_names


async def test_ai_covers_for_a_dropped_player_who_gets_the_seat_back(club):
    ann = await club.host("Ann", "dispatcher")
    bob = await club.join("Bob", CONDUCTOR)
    await bob.drop()
    await until(lambda: ann.holder(CONDUCTOR) == "")
    assert "kept for Bob" in await ann.act(requests.Take(0, CONDUCTOR))
    await ann.act(requests.Vacate(0, "dispatcher"))
    club.run(900)
    again = await club.rejoin(bob)
    assert again.joined.token != bob.joined.token
    assert again.desk(CONDUCTOR).view.knowledge.orders
    await until(lambda: ann.holder(CONDUCTOR) == "Bob")


async def test_a_request_sent_twice_is_done_once_and_answered_alike(club):
    ann = await club.host("Ann", "dispatcher")
    done = requests.Give(1, "dispatcher", SendMessage("only once"))
    refused = requests.Give(2, ENGINEMAN, RingBell(True))
    answers = [await ann.act(done), await ann.act(refused)]
    await ann.act(requests.Take(3, ENGINEMAN))
    again = await club.rejoin(ann)
    assert [await again.act(done), await again.act(refused)] == answers
    assert sum("only once" in text for text in messages(again)) == 1
    assert not again.desk(ENGINEMAN).view.cab.bell
    assert (await until(lambda: ann.all_of(replies.Goodbye)))[0].reason is Reason.REPLACED


async def test_only_the_host_directs_and_the_role_passes_on(club):
    ann = await club.host("Ann", "dispatcher")
    bob, cy = await club.join("Bob"), await club.join("Cy")
    for action in (
        requests.Pace(0, paused=False),
        requests.Direct(0, EndSession()),
        requests.Assign(0, "dispatcher", "Bob"),
        requests.Kick(0, "Ann"),
        requests.Save(0),
    ):
        assert await bob.act(action) == "Only the host can do that."
    assert await ann.act(requests.Assign(0, "dispatcher", "Bob")) == ""
    assert await ann.act(requests.Direct(0, CauseMishap(MishapKind.FOG))) == ""
    assert await ann.act(requests.Direct(0, HoldSlips(True))) == ""
    assert "yard" in await ann.act(requests.Direct(0, CallExtra("Bend", "Nowhere")))
    await club.catch_up()
    assert bob.desk("dispatcher") and not ann.desk("dispatcher") and cy.company.slips_held

    await ann.ask(requests.Leave(), replies.Left)
    await until(lambda: cy.company.host == "Bob")
    await bob.drop()
    await until(lambda: cy.company.host == "Cy")


async def test_the_clock_runs_only_when_somebody_is_there_and_it_is_not_paused(club):
    ann = await club.host("Ann", paused=False, ratio=8, elastic=False)
    session = club.room.session
    start_s = session.time_s
    assert ann.clock.ratio == 0
    await ann.act(requests.Take(0, "dispatcher"))
    await until(lambda: session.time_s > start_s)
    assert ann.clock.ratio == 8
    await ann.act(requests.Pace(0, paused=True))
    assert (ann.clock.ratio, ann.clock.paused, ann.clock.base_ratio) == (0, True, 8)
    await ann.act(requests.Pace(0, paused=False))
    await ann.drop()
    await until(lambda: not club.room.roster.peers)
    stopped_s = session.time_s
    await asyncio.sleep(0.3)
    assert session.time_s == stopped_s


async def test_a_kicked_player_stays_out(club):
    ann = await club.host("Ann")
    bob = await club.join("Bob", ENGINEMAN)
    assert await ann.act(requests.Kick(0, "Bob")) == ""
    assert (await until(lambda: bob.all_of(replies.Left)))[0].reason is Reason.KICKED
    assert ann.holder(ENGINEMAN) == ""
    assert await bob.give(ENGINEMAN, RingBell(True)) == "You are not in a session."
    assert (await bob.enter(requests.Join("1"))).reason is Reason.KICKED
    assert (await bob.enter(requests.Rejoin("1", bob.joined.token))).reason is Reason.TOKEN


async def test_a_password_is_asked_of_strangers_and_only_hashes_are_stored(db):
    async with open_club(db) as club:
        ann = await club.host("Ann", password="highball")
        bob = await club.connect("Bob")
        for request in (
            requests.Join("1"),
            requests.Join("1", "x", watch=True),
            requests.Fetch("1"),
        ):
            assert (await bob.ask(request)).reason is Reason.PASSWORD
        assert isinstance(await bob.enter(requests.Join("1", "highball")), replies.Joined)
        await bob.ask(requests.Leave(), replies.Left)
        assert isinstance(await bob.enter(requests.Join("1")), replies.Joined)
    with closing(sqlite3.connect(db)) as connection:
        assert connection.execute("SELECT count(*) FROM members").fetchone() == (2,)
    stored = b"".join(path.read_bytes() for path in db.parent.glob("club.db*"))
    assert b"Ann" in stored
    for private in ("highball", secret_of("Ann"), ann.joined.token):
        assert private.encode() not in stored


async def test_two_windows_with_one_secret_are_two_people(club):
    first = await club.host("Ann", ENGINEMAN)
    second = await club.join("Ann", CONDUCTOR)
    assert second.joined.name == "Ann 2"
    assert await first.give(ENGINEMAN, Whistle((300,))) == ""


async def test_a_session_is_saved_on_leaving_and_resumed_after_a_restart(db):
    async with open_club(db) as club:
        ann = await club.host("Ann", OPERATOR, ENGINEMAN)
        club.run(600)
        await ann.give(ENGINEMAN, RingBell(True))
        state = club.room.session.state_hash()
        await ann.ask(requests.Leave(), replies.Left)
        await until(lambda: not club.server.lobby.rooms)
    async with open_club(db) as club:
        ann = await club.connect("Ann")
        [card] = (await ann.ask(requests.AskSessions(), replies.Sessions)).sessions
        assert (card.standing, card.game_time, card.yours) == (Standing.SAVED, "Tue 09:10", True)
        await ann.enter(requests.Join(card.id))
        assert club.room.session.state_hash() == state
        assert ann.picture.desk_names == (OPERATOR, ENGINEMAN)
        assert ann.company.host == "Ann"


async def test_a_session_that_everyone_dropped_from_is_put_away(db):
    async with open_club(db, empty_s=0.2) as club:
        ann = await club.host("Ann", "dispatcher")
        await ann.drop()
        await until(lambda: not club.server.lobby.rooms)
        assert (await club.rejoin(ann)).desk("dispatcher")


async def test_the_featured_session_outlives_a_restart_and_is_renewed_when_it_ends(db):
    async with open_club(db, featured=MEET, password="pw") as club:
        await club.host("Zed")
        assert (await club.join("Ann", password="pw")).joined.session == "1"
    async with open_club(db, featured=MEET, password="pw") as club:
        ann = await club.join("Ann")
        assert ann.joined.session == "1"
        await ann.act(requests.Direct(0, EndSession()))
        assert (await club.join("Bob", password="pw")).joined.session == "3"
    async with open_club(db, featured=MEET, password="another") as club:
        assert club.server.lobby.featured_id == "4"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"map": TEAL + "/."}, "no map"),
        ({"map": "../host/teal"}, "no map"),
        ({"scenario": "none"}, "no scenario"),
        ({"rulebook": TEAL + "/map.toml"}, "no rulebook"),
    ],
)
async def test_bad_settings_are_refused(club, change, words):
    ann = await club.connect("Ann")
    refusal = await ann.enter(requests.Create(replace(MEET, **change)))
    assert refusal.reason is Reason.BAD_SETTINGS and words in refusal.text


@pytest.mark.parametrize("session", ["", "7", "-1", "²", "٣", "9" * 200, "1; DROP TABLE"])
async def test_a_session_that_is_not_there_is_not_found(club, session):
    ann = await club.connect("Ann")
    assert (await ann.enter(requests.Join(session))).reason is Reason.NOT_FOUND


async def test_limited_chat_reaches_the_wire_and_earshot_only(club):
    dee = await club.host("Dee", "dispatcher", chat=ChatRange.NEAR)
    far_office = await club.join("Otto", "operator:Bend")
    connie, casey = await club.join("Connie", CONDUCTOR), await club.join("Casey", ENGINEMAN)
    far_crew, sam = (
        await club.join("Far", f"conductor:{THEIRS}"),
        await club.join("Sam", watch=True),
    )
    everyone = (dee, far_office, connie, casey, far_crew, sam)
    for client in (far_office, casey, sam):
        await client.act(requests.Say(0, "hello"))
    await club.catch_up()
    heard = {client.name: [name for name, _ in client.said()] for client in everyone}
    assert heard["Otto"] == ["Otto"] and "Otto" in heard["Dee"]
    assert heard["Connie"] == heard["Casey"] == ["Casey"]
    assert (heard["Far"], heard["Sam"]) == ([], ["Sam"])


async def test_names_and_chat_stay_plain_text(club, caplog):
    caplog.set_level("INFO", "orderboard")
    ann = await club.host("<b>Ann</b>\n\x1b[2J\u202e")
    await ann.act(requests.Say(0, "<i>a</i>\r\nERROR %s\x00"))
    assert ann.said() == [("<b>Ann</b> [2J", "<i>a</i> ERROR %s")]
    assert "Ann" in caplog.text
    assert all(message.isprintable() for message in caplog.messages)
    refusals = [await ann.act(requests.Say(0, "again")) for _ in range(20)]
    assert any("too fast" in refusal for refusal in refusals)


async def test_every_session_gets_its_snapshot_when_more_are_due_than_a_sweep_takes(db):
    async with open_club(db, snapshot_every_s=0.05) as club:
        for number in range(7):
            await club.host(f"Ann {number}", ENGINEMAN)
        rooms = club.server.lobby.rooms.values()
        for room in rooms:
            with room.changing():
                room.session.step(room.session.time_s + 1)
        assert all(room.logbook.is_past_snapshot for room in rooms)
        await until(lambda: not any(room.logbook.is_past_snapshot for room in rooms))
