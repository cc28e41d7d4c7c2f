"""A locked or full database stops the clock, says why, and loses nothing acknowledged."""

import sqlite3
from contextlib import closing

from orderboard.protocol import replies, requests
from orderboard.protocol.codec import encode
from orderboard.protocol.replies import Reason
from orderboard.protocol.telegraph_commands import SendMessage
from orderboard.store import database
from tests.host.club import open_club, until


def on_the_wire(client):
    return " ".join(line.text for line in client.desk("dispatcher").view.wire)


async def ride_out(club, ann, words, mend):
    """Send messages until one cannot be written. Returns all that were done."""
    sent = []
    while not ann.all_of(replies.Notice):
        sent.append(f"message {len(sent)}.")
        await ann.socket.send(
            encode(requests.Give(len(sent), "dispatcher", SendMessage(sent[-1].ljust(300, "-"))))
        )
        await until(lambda: len(ann.all_of(replies.Ack)) == len(sent) or ann.all_of(replies.Notice))
    assert words in ann.all_of(replies.Notice)[0].text
    assert len(ann.all_of(replies.Ack)) == len(sent) - 1
    assert ann.clock.ratio == 0
    status, body = await club.get("/healthz")
    assert status == 503 and words in body
    assert words in await ann.act(requests.Give(len(sent) + 1, "dispatcher", SendMessage("late")))
    assert (await (await club.connect("Bob")).enter(requests.Join())).reason is Reason.STORAGE

    await mend()
    await until(lambda: replies.Ack(len(sent)) in ann.heard and ann.clock.ratio)
    assert (await club.get("/healthz"))[0] == 200
    return sent


async def test_a_locked_database(db, monkeypatch):
    monkeypatch.setattr(database, "_BUSY_S", 0.05)
    async with open_club(db) as club:
        ann = await club.host("Ann", "dispatcher", paused=False, ratio=1)
        await club.room.commit()
        with closing(sqlite3.connect(db, isolation_level=None)) as other:
            other.execute("BEGIN IMMEDIATE")

            async def unlock():
                other.execute("ROLLBACK")

            sent = await ride_out(club, ann, "locked", unlock)
    async with open_club(db) as club:
        wire = on_the_wire(await club.rejoin(ann))
    assert sent[-1] in wire and "late" not in wire


async def test_a_full_disk(db):
    async with open_club(db) as club:
        ann = await club.host("Ann", "dispatcher", paused=False, ratio=1)
        store = club.server.lobby.database

        async def allow_pages(count):
            # SQLite gives the same error for this limit as for a disk with no space.
            pragma = f"PRAGMA max_page_count = {count}"
            await store.write_directly(lambda connection: connection.execute(pragma).fetchall())

        await allow_pages(1)
        sent = await ride_out(club, ann, "disk is full", lambda: allow_pages(1_000_000))
    async with open_club(db) as club:
        assert sent[-1] in on_the_wire(await club.rejoin(ann))


async def test_a_second_server_on_one_file_takes_a_session_and_the_first_can_write_no_more(db):
    async with open_club(db) as first, open_club(db) as second:
        ann = await first.host("Ann", "dispatcher")
        assert await ann.give("dispatcher", SendMessage("kept")) == ""
        again = await second.rejoin(ann)
        said = await ann.ask(requests.Give(2, "dispatcher", SendMessage("fenced")), replies.Ack)
        assert said.reason is Reason.REPLACED
        assert await again.give("dispatcher", SendMessage("later")) == ""
    async with open_club(db) as club:
        wire = on_the_wire(await club.rejoin(again))
    assert "kept" in wire and "later" in wire and "fenced" not in wire
