"""Reading sessions back."""

import datetime
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import msgspec
from sqlalchemy import ColumnElement, Row, func, or_, select
from sqlalchemy.ext.asyncio import AsyncConnection

from orderboard.protocol.codec import UNREADABLE
from orderboard.protocol.lobby import SessionCard, Settings, Standing
from orderboard.protocol.mending import read_as
from orderboard.protocol.seats import Role
from orderboard.railroad.clock import stamp
from orderboard.railroad.errors import BadInput
from orderboard.store import tables
from orderboard.store.database import Database
from orderboard.store.pages import Entry, Footage, Heading, Member, Paper, PaperKind, Saved, Service

T = TypeVar("T")

_MOST_ID_DIGITS = 9
_MOST_NAMES = 24
_sessions, _journal, _reels = tables.sessions.c, tables.journal.c, tables.reels.c


class NoSuchSession(BadInput):
    def __init__(self, session: str) -> None:
        super().__init__(f"There is no session {session[:40]!r}. `orderboard sessions` lists them.")


def decode_stored(data: bytes, kind: type[T]) -> T:
    return read_as(msgspec.msgpack.decode(data), kind)


@contextmanager
def checked(database: Database, session: int | str) -> Iterator[None]:
    """Turns a failure to decode what was stored into a message."""
    try:
        yield
    except (*UNREADABLE, zlib.error, LookupError) as error:
        raise database.damaged(f"session {session}") from error


async def read_heading(database: Database, session: str) -> Heading:
    async with database.reading() as connection:
        with checked(database, session):
            return await heading_of(connection, session)


async def heading_of(connection: AsyncConnection, session: str) -> Heading:
    if session.isascii() and session.isdecimal() and len(session) <= _MOST_ID_DIGITS:
        query = select(tables.sessions).where(_sessions.id == int(session))
        if row := (await connection.execute(query)).first():
            return _heading(row)
    raise NoSuchSession(session)


def _heading(row: Row[Any]) -> Heading:
    fields = {name: getattr(row, name) for name in Heading.__struct_fields__}
    fields["settings"] = decode_stored(row.settings, Settings)
    return Heading(**fields)


async def papers_of(connection: AsyncConnection, session: int) -> dict[str, Paper]:
    rows = await connection.execute(select(tables.papers).where(tables.papers.c.session == session))
    return {
        row.kind: Paper(row.kind, row.serial, row.time_s, zlib.decompress(row.data)) for row in rows
    }


async def entries_of(
    connection: AsyncConnection, session: int, *conditions: ColumnElement[bool]
) -> list[Entry]:
    query = select(*(_journal[name] for name in Entry.__struct_fields__))
    query = query.where(_journal.session == session, *conditions).order_by(_journal.serial)
    return [Entry(*row) for row in await connection.execute(query)]


async def read_members(database: Database, session: int) -> list[Member]:
    async with database.reading() as connection:
        with checked(database, session):
            return await _members_of(connection, session)


async def _members_of(connection: AsyncConnection, session: int) -> list[Member]:
    members = tables.members.c
    query = select(members.state).where(members.session == session).order_by(members.number)
    return [decode_stored(state, Member) for state in await connection.scalars(query)]


async def saved_of(connection: AsyncConnection, heading: Heading) -> Saved:
    session = heading.id
    snapshot = (await papers_of(connection, session))[PaperKind.SNAPSHOT]
    last_serial = select(func.max(_journal.serial)).where(_journal.session == session)
    shown_s = snapshot.time_s - (heading.settings.spectator_delay_s or 0)
    reels = select(tables.reels).where(_reels.session == session, _reels.end_s >= shown_s)
    service = select(tables.service).where(tables.service.c.session == session)
    return Saved(
        heading=heading,
        snapshot=snapshot,
        inputs=await entries_of(
            connection, session, _journal.serial > snapshot.serial, _journal.is_input
        ),
        last_serial=await connection.scalar(last_serial) or 0,
        footage=[
            Footage(row.number, row.start_s, row.end_s, zlib.decompress(row.data))
            for row in await connection.execute(reels.order_by(_reels.number))
        ],
        members=await _members_of(connection, session),
        service=[
            Service(
                player=row.player,
                role=Role(row.role),
                name=row.name,
                merits=row.merits,
                demerits=row.demerits,
                trips=row.trips,
            )
            for row in await connection.execute(service)
        ],
    )


async def read_saved(database: Database, session: str) -> Saved:
    async with database.reading() as connection:
        with checked(database, session):
            return await saved_of(connection, await heading_of(connection, session))


async def list_sessions(
    database: Database, player: str = "", most: int | None = None, also: Collection[int] = ()
) -> list[SessionCard]:
    """The latest saved first. `also` are listed however many there are."""
    order = (_sessions.saved_at.desc(), _sessions.id.desc())
    latest = select(_sessions.id).order_by(*order).limit(most)
    listed = select(_sessions.id).where(or_(_sessions.id.in_(latest), _sessions.id.in_(also)))
    service, members = tables.service.c, tables.members.c
    names: dict[int, dict[str, None]] = {}
    async with database.reading() as connection:
        rows = await connection.execute(
            select(tables.sessions).where(_sessions.id.in_(listed)).order_by(*order)
        )
        for session, name in await connection.execute(
            select(service.session, service.name).where(service.session.in_(listed))
        ):
            names.setdefault(session, {})[name] = None
        own = set(await connection.scalars(select(members.session).where(members.player == player)))
    cards = []
    for row in rows:
        with checked(database, row.id):
            players = tuple(sorted(names.get(row.id, ())))[:_MOST_NAMES]
            cards.append(_card(_heading(row), players, row.id in own))
    return cards


def _card(heading: Heading, players: tuple[str, ...], yours: bool) -> SessionCard:
    settings = heading.settings
    return SessionCard(
        id=str(heading.id),
        title=settings.title,
        map=settings.map,
        scenario=settings.scenario or "",
        rulebook=settings.rulebook or "",
        standing=Standing.ENDED if heading.ended else Standing.SAVED,
        game_time=stamp(datetime.date.fromisoformat(heading.first_day), heading.time_s),
        saved_at=heading.saved_at,
        players=players,
        locked=bool(heading.password_hash),
        spectator_delay_s=settings.spectator_delay_s,
        yours=yours,
    )
