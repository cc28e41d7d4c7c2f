"""Every write to the store. Whatever belongs to a session is in a page, and must pass its epoch."""

import asyncio
import time
import zlib
from collections.abc import Sequence
from functools import cache
from typing import Any

from msgspec.structs import asdict, replace
from sqlalchemy import Executable, Table, bindparam, delete, insert, select, update
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.ext.asyncio import AsyncConnection

from orderboard.protocol.codec import encode
from orderboard.store import sqlite_pages, tables
from orderboard.store.database import Database
from orderboard.store.pages import Heading, Page
from orderboard.store.rows import rows_of

_Rows = list[dict[str, Any]]

_sessions = tables.sessions.c
_EPOCHS = (
    select(_sessions.id, _sessions.epoch)
    .where(_sessions.id.in_(bindparam("ids", expanding=True)))
    .with_for_update()
)
_ADVANCE = update(tables.sessions).where(_sessions.id == bindparam("session"))
_STRIKE_OFF = delete(tables.members).where(
    tables.members.c.session == bindparam("of"), tables.members.c.number == bindparam("whom")
)


async def create_session(database: Database, heading: Heading, first: Page) -> int:
    """Returns the id, which the heading and the page do not have yet."""
    row = asdict(heading) | {"settings": encode(heading.settings), "created_at": heading.saved_at}
    del row["id"]
    [first] = await _deflated([first])
    async with database.writing() as connection:
        made = await connection.execute(insert(tables.sessions).returning(_sessions.id), row)
        session: int = made.scalar_one()
        await _write(connection, [replace(first, session=session)])
    return session


async def claim_session(database: Database, session: int) -> int:
    """Raise its epoch, so that whoever ran it before can write no more. Returns the new one."""
    claim = _ADVANCE.values(epoch=_sessions.epoch + 1).returning(_sessions.epoch)
    async with database.writing() as connection:
        epoch: int = (await connection.execute(claim, {"session": session})).scalar_one()
    return epoch


async def write_pages(database: Database, pages: Sequence[Page]) -> list[Page]:
    """One transaction for them all. Returns those left out because their epoch has passed."""
    if not database.is_shared:
        return await database.write_directly(lambda it: sqlite_pages.write(it, _deflate(pages)))
    packed = await _deflated(pages)
    async with database.writing() as connection:
        return await _write(connection, packed)


async def _deflated(pages: Sequence[Page]) -> Sequence[Page]:
    return await asyncio.to_thread(_deflate, pages) if any(map(_is_bulky, pages)) else pages


def _is_bulky(page: Page) -> bool:
    return bool(page.papers or page.footage)


def _deflate(pages: Sequence[Page]) -> list[Page]:
    def deflated(page: Page) -> Page:
        return replace(
            page,
            # Acks wait behind this, and a snapshot is soon replaced.
            papers=[
                replace(it, data=zlib.compress(it.data, zlib.Z_BEST_SPEED)) for it in page.papers
            ],
            footage=[replace(reel, data=zlib.compress(reel.data)) for reel in page.footage],
        )

    return [deflated(page) if _is_bulky(page) else page for page in pages]


async def _write(connection: AsyncConnection, pages: Sequence[Page]) -> list[Page]:
    found = await connection.execute(_EPOCHS, {"ids": [page.session for page in pages]})
    epochs = {row.id: row.epoch for row in found}
    ours = [page for page in pages if epochs.get(page.session) == page.epoch]
    dialect = connection.dialect.name
    now = int(time.time())
    headings: _Rows = [
        {
            "session": page.session,
            "saved_at": now,
            "time_s": page.time_s,
            "slips_held": page.slips_held,
            "ended": page.ended,
        }
        for page in ours
    ]
    struck_off: _Rows = [{"of": p.session, "whom": whom} for p in ours for whom in p.struck_off]
    statements: list[tuple[Executable, _Rows]] = [(_ADVANCE, headings), (_STRIKE_OFF, struck_off)]
    for table, rows in rows_of(ours).items():
        insertion = _append(dialect) if table is tables.journal else _upsert(table, dialect)
        names = table.columns.keys()
        statements.append((insertion, [dict(zip(names, row, strict=True)) for row in rows]))
    for statement, values in statements:
        if values:
            await connection.execute(statement, values)
    return [page for page in pages if epochs.get(page.session) != page.epoch]


@cache
def _append(dialect: str) -> Executable:
    if dialect == "sqlite":
        return insert(tables.journal)
    # Over a network a commit can succeed and its answer be lost, and the page is then sent again.
    return postgresql.insert(tables.journal).on_conflict_do_nothing()


@cache
def _upsert(table: Table, dialect: str) -> Executable:
    statement = sqlite.insert(table) if dialect == "sqlite" else postgresql.insert(table)
    return statement.on_conflict_do_update(
        index_elements=list(table.primary_key),
        set_={c.name: statement.excluded[c.name] for c in table.columns if not c.primary_key},
    )
