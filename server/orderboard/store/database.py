"""Opening a database, bringing it up to date, and saying plainly what is wrong with it."""

import asyncio
import secrets
import sqlite3
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import asynccontextmanager, contextmanager
from pathlib import Path
from typing import Any, Self

from sqlalchemy import URL, Connection, event, inspect, make_url, text
from sqlalchemy.exc import ArgumentError, DBAPIError, SQLAlchemyError
from sqlalchemy.ext.asyncio import AsyncConnection, AsyncEngine, create_async_engine

from orderboard.maps import user_maps_folder
from orderboard.railroad.errors import BadInput
from orderboard.store.sqlite_writer import Result, SqliteWriter
from orderboard.store.tables import REVISION

_BUSY_S = 2.0
_CONNECT_S = 10.0
_PRAGMAS = (
    "PRAGMA foreign_keys = ON",
    "PRAGMA synchronous = FULL",
    # Acks wait for a checkpoint. Commits rewrite the same few pages, so a late one costs no more.
    "PRAGMA wal_autocheckpoint = 5000",
)
_ONE_MOMENT = "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"
_MIGRATING = "SELECT pg_advisory_xact_lock(18910301)"
"""Nodes that start together take turns. The number means nothing."""
_CHECKED_UP_TO_BYTES = 64 * 1024 * 1024
"""A larger file would hold up the start. Damage in it is found when that part is read."""

_DAMAGED = "is damaged. Restore it from a backup, or move it aside to begin a new one."
_LOCKED = "is locked by another program. Close that program."
_SQLITE_TROUBLES = {
    sqlite3.SQLITE_FULL: "cannot be written: the disk is full. Free some space.",
    sqlite3.SQLITE_IOERR: "cannot be read or written: the disk is full or failing.",
    sqlite3.SQLITE_BUSY: _LOCKED,
    sqlite3.SQLITE_LOCKED: _LOCKED,
    sqlite3.SQLITE_CORRUPT: _DAMAGED,
    sqlite3.SQLITE_NOTADB: "is damaged, or is not a database. Restore it, or give another --db.",
    sqlite3.SQLITE_READONLY: "is read-only. Allow writing to it and to its folder.",
    sqlite3.SQLITE_CANTOPEN: "cannot be opened. Check the path, and who may write there.",
}


class StoreError(BadInput):
    def __init__(self, name: str, trouble: str) -> None:
        super().__init__(f"The database {name} {trouble}")
        self.for_players = f"The server's database {trouble}"


def default_path() -> Path:
    return user_maps_folder().parent / "orderboard.db"


def _url_of(db: str | Path | None) -> URL:
    given = str(default_path() if db is None else db)
    if "://" not in given:
        url = URL.create("sqlite", database=given)
    else:
        try:
            url = make_url(given)
        except (ArgumentError, ValueError):
            raise BadInput("--db is neither a path nor a database URL that can be read.") from None
    backend = url.get_backend_name()
    if backend in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+asyncpg")
    if backend != "sqlite":
        raise BadInput(f"--db cannot be {backend}. Give a SQLite file or a postgresql:// URL.")
    if url.database in (None, "", ":memory:"):
        raise BadInput("--db needs a file to keep things in, such as club.db.")
    path = Path(url.database or "").expanduser().absolute()
    return url.set(drivername="sqlite+aiosqlite", database=str(path))


class Database:
    """Any number of readers, and one writer at a time."""

    def __init__(self, db: str | Path | None) -> None:
        url = _url_of(db)
        self.path = Path(url.database or "") if url.get_backend_name() == "sqlite" else None
        self.name = str(self.path or url.render_as_string(hide_password=True))
        self.is_shared = self.path is None
        """Whether other nodes may be using it."""
        self.node = f"orderboard {secrets.token_hex(8)}"
        """This process, as leases and PostgreSQL's list of connections name it."""
        try:
            self._reader = self._engine(url, "BEGIN", pool_size=3)
            self._writer = self._engine(url, "BEGIN IMMEDIATE", pool_size=1)
        except ImportError:
            raise BadInput("PostgreSQL needs: pip install 'orderboard[postgres]'") from None
        self._direct = SqliteWriter(self.path, _BUSY_S, _PRAGMAS) if self.path else None
        self._turn = asyncio.Lock()

    @classmethod
    @asynccontextmanager
    async def open(cls, db: str | Path | None, create: bool = True) -> AsyncIterator[Self]:
        database = cls(db)
        try:
            with database._explained():
                database._check_path(create or db is None)
                await database._bring_up_to_date()
            yield database
        finally:
            if database._direct:
                await database._direct.close()
            await database._reader.dispose()
            await database._writer.dispose()

    @asynccontextmanager
    async def reading(self) -> AsyncIterator[AsyncConnection]:
        with self._explained():
            async with self._reader.begin() as connection:
                if self.is_shared:
                    # As in SQLite, a reader must see one moment from its first query to its last.
                    await connection.exec_driver_sql(_ONE_MOMENT)
                yield connection

    @asynccontextmanager
    async def writing(self) -> AsyncIterator[AsyncConnection]:
        """One transaction. It is on the disk when the block ends."""
        with self._explained():
            async with self._turn, self._writer.begin() as connection:
                yield connection

    async def write_directly(self, work: Callable[[sqlite3.Connection], Result]) -> Result:
        """As `writing`, for SQLite alone, at the cost of one trip to another thread and back."""
        assert self._direct is not None
        with self._explained():
            async with self._turn:
                return await self._direct.transact(work)

    def damaged(self, what: str) -> StoreError:
        return StoreError(self.name, f"is damaged: {what} cannot be read. Restore a backup.")

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            # In connecting, asyncpg's own errors come through unwrapped.
            is_drivers = type(error).__module__.startswith("asyncpg")
            if not (is_drivers or isinstance(error, SQLAlchemyError | sqlite3.Error | OSError)):
                raise
            cause = error.orig if isinstance(error, DBAPIError) else error
            code = getattr(cause, "sqlite_errorcode", 0) & 0xFF
            words = getattr(cause, "strerror", None) or str(cause).partition("\n")[0]
            trouble = _SQLITE_TROUBLES.get(code, f"cannot be used: {words}.")
            raise StoreError(self.name, trouble) from error

    def _engine(self, url: URL, begin: str, pool_size: int) -> AsyncEngine:
        if self.path is None:
            settings = {"server_settings": {"application_name": self.node}, "timeout": _CONNECT_S}
            return create_async_engine(
                url, pool_size=pool_size, max_overflow=0, pool_pre_ping=True, connect_args=settings
            )
        engine = create_async_engine(
            url, pool_size=pool_size, max_overflow=0, connect_args={"timeout": _BUSY_S}
        )

        @event.listens_for(engine.sync_engine, "connect")
        def prepare(connection: Any, _record: Any) -> None:
            # Left to itself, the driver begins no transaction for DDL or SELECT.
            connection.isolation_level = None
            cursor = connection.cursor()
            for pragma in _PRAGMAS:
                cursor.execute(pragma)
            cursor.close()

        @event.listens_for(engine.sync_engine, "begin")
        def start(connection: Connection) -> None:
            connection.exec_driver_sql(begin)

        return engine

    def _check_path(self, create: bool) -> None:
        if self.path is None or self.path.is_file():
            return
        if self.path.is_dir():
            raise StoreError(self.name, f"is a folder. Name a file: {self.path / 'club.db'}")
        if not create:
            raise StoreError(self.name, "does not exist. Check the path given to --db.")
        self.path.parent.mkdir(parents=True, exist_ok=True)

    async def _bring_up_to_date(self) -> None:
        """A file that is not ours, or is newer or damaged, is left exactly as it was."""
        async with self.reading() as connection:
            revision = await connection.run_sync(self._revision)
            if self.path and self.path.stat().st_size < _CHECKED_UP_TO_BYTES:
                verdict = await connection.scalar(text("PRAGMA quick_check(1)"))
                if verdict != "ok":
                    raise StoreError(self.name, _DAMAGED)
        if revision == REVISION:
            return
        if self.path:
            await self._pragma("journal_mode = WAL")
            # Rebuilding a table with these on would delete its children.
            await self._pragma("foreign_keys = OFF")
        async with self.writing() as connection:
            if self.is_shared:
                await connection.exec_driver_sql(_MIGRATING)
            await connection.run_sync(_migrate)
        if self.path:
            await self._pragma("foreign_keys = ON")

    async def _pragma(self, setting: str) -> None:
        """Outside any transaction, where alone these take effect."""
        async with self._writer.connect() as connection:
            driver: Any = (await connection.get_raw_connection()).driver_connection
            await (await driver.execute(f"PRAGMA {setting}")).close()

    def _revision(self, connection: Connection) -> str | None:
        names = inspect(connection).get_table_names()
        if not names:
            return None
        if not {"alembic_version", "journal"} <= set(names):
            raise StoreError(self.name, "belongs to another program. Give another --db.")
        revision = str(connection.scalar(text("SELECT version_num FROM alembic_version")))
        if revision > REVISION:
            raise StoreError(self.name, "was written by a newer Orderboard. Update this one.")
        if not (revision.isdecimal() and len(revision) == len(REVISION) and int(revision)):
            raise self.damaged("its version")
        return revision


def _migrate(connection: Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", "orderboard.store:migrations")
    command.upgrade(config, "head")
