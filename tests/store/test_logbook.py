import asyncio
import sqlite3
from contextlib import closing

import pytest

from orderboard.protocol.base import tag_of
from orderboard.protocol.controls import HoldSlips, TakeSeat
from orderboard.protocol.crew_commands import RingBell
from orderboard.protocol.lobby import Settings
from orderboard.protocol.recording import MarkKind, write_recording
from orderboard.protocol.seats import Role
from orderboard.railroad.errors import BadInput
from orderboard.session import Session, prepare
from orderboard.store import record_run
from orderboard.store.archive import read_archive
from orderboard.store.careers import read_records
from orderboard.store.database import Database
from orderboard.store.logbook import Logbook
from orderboard.store.pages import Member, Service
from orderboard.store.reading import read_saved
from orderboard.store.writing import claim_session, write_pages
from orderboard_client.link import Replay
from tests.host.club import ENGINEMAN, TEAL


def begun():
    return Session.begin(prepare(TEAL, "meet"))


async def stored(database):
    logbook = Logbook.begin(begun(), Settings(map="teal"))
    logbook.capture()
    await logbook.create(database)
    return logbook


def run(logbook, seconds):
    goal_s = logbook.session.time_s + seconds
    while logbook.session.time_s < goal_s:
        logbook.session.step(goal_s)
        logbook.capture()


@pytest.fixture
async def database(tmp_path):
    async with Database.open(tmp_path / "club.db") as database:
        yield database


def test_a_recorded_run_is_the_same_run_with_every_event_journalled(tmp_path):
    db, session, unrecorded, seen = tmp_path / "club.db", begun(), begun(), []
    assert record_run(db, session, seen.extend) == "1"
    unrecorded.advance(2**30)
    assert session.state_hash() == unrecorded.state_hash()
    assert seen == unrecorded.take_events()
    with closing(sqlite3.connect(db)) as connection:
        rows = connection.execute("SELECT time_s, kind FROM journal ORDER BY serial").fetchall()
    assert rows == [(event.time_s, tag_of(event)) for event in seen]

    async def label():
        async with Database.open(db) as database:
            return (await read_archive(database, "1")).recording.label

    label = asyncio.run(label())
    assert label.debrief == session.debrief()
    assert sum(mark.kind is MarkKind.ORDER for mark in label.marks) == label.debrief.orders > 0


async def test_a_session_that_never_took_another_snapshot_resumes_and_exports_whole(database):
    logbook = await stored(database)
    session = logbook.session
    run(logbook, 200)
    session.control(TakeSeat(ENGINEMAN, "Ann"))
    session.command(ENGINEMAN, RingBell(True))
    logbook.capture()
    run(logbook, 50)
    page = logbook.page()
    assert not page.papers
    await write_pages(database, [page])

    assert (
        Logbook.resume(await read_saved(database, "1")).session.state_hash() == session.state_hash()
    )
    replay = Replay(write_recording((await read_archive(database, "1")).recording))
    replay.seek(replay.end_s)
    assert replay.time_s == session.time_s
    assert replay.desk(ENGINEMAN) == logbook.recorder.desks[ENGINEMAN]
    assert replay.desk(ENGINEMAN).view.cab.bell


async def test_a_page_of_a_past_epoch_is_left_out_of_the_commit(database):
    old, other = await stored(database), await stored(database)
    await claim_session(database, old.heading.id)
    start_s = old.session.time_s
    for logbook in (old, other):
        run(logbook, 100)
    pages = [old.page(snapshot=True), other.page(snapshot=True)]
    assert [page.session for page in await write_pages(database, pages)] == [1]
    times_s = [(await read_saved(database, id)).heading.time_s for id in ("1", "2")]
    assert times_s == [start_s, start_s + 100]


async def test_a_damaged_snapshot_is_explained(database):
    await stored(database)
    with closing(sqlite3.connect(database.path, isolation_level=None)) as connection:
        connection.execute("UPDATE papers SET data = substr(data, 1, 50)")
    with pytest.raises(BadInput, match="damaged: session 1"):
        await read_saved(database, "1")


async def test_careers_add_up_across_sessions_but_hide_slips_that_are_held(database):
    def line(player, role=Role.CONDUCTOR, **marks):
        return Service(player=player, role=role, name=player.title(), **marks)

    first, second, held = [await stored(database) for _ in range(3)]
    held.session.control(HoldSlips(True))
    held.capture()
    pages = [
        first.page(service=[line("ann", merits=5, trips=1), line("bob", merits=9, demerits=1)]),
        second.page(service=[line("ann", merits=2, trips=2), line("ann", Role.OPERATOR, merits=3)]),
        held.page(service=[line("ann", demerits=50)]),
    ]
    await write_pages(database, pages)
    records = await read_records(database, "ann", "Ann")
    own = records.own
    assert (own.sessions, own.merits, own.demerits, own.trips, len(own.lines)) == (2, 10, 0, 3, 2)
    assert [career.name for career in records.leaderboard] == ["Ann", "Bob"]
    assert (await read_records(database, "cy", "Cy")).own.lines == ()


async def test_a_commit_of_more_rows_than_one_statement_takes_is_written_whole(database):
    logbook = await stored(database)
    run(logbook, 1500)
    members = [Member(number=n, player=f"p{n}", name=f"Name {n}") for n in range(150)]
    page = logbook.page(
        members=members, service=[Service(player="p", role=Role.OPERATOR, name="P")]
    )
    assert await write_pages(database, [page]) == []
    members[1].last_seq = 7
    await write_pages(database, [logbook.page(members=members[1:2], struck_off=[0])])
    saved = await read_saved(database, "1")
    assert (saved.members, saved.service) == (members[1:], page.service)
    assert saved.last_serial == page.entries[-1].serial


async def test_a_commit_that_fails_part_way_writes_nothing(database):
    first, second = await stored(database), await stored(database)
    start_s = first.session.time_s
    for logbook in (first, second):
        run(logbook, 100)
    repeated = second.page()
    await write_pages(database, [repeated])
    with pytest.raises(BadInput, match="UNIQUE"):
        await write_pages(database, [first.page(), repeated])
    assert (await read_saved(database, "1")).heading.time_s == start_s
