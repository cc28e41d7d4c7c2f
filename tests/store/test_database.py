import sqlite3
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import text

from orderboard.railroad.errors import BadInput
from orderboard.store import tables
from orderboard.store.database import Database


async def opened(db, **options):
    async with Database.open(db, **options) as database:
        return database.path


def sql(db, statement):
    with closing(sqlite3.connect(db, isolation_level=None)) as connection:
        connection.execute(statement)


async def test_the_migrations_build_the_tables_that_the_code_uses(tmp_path):
    def differences(connection):
        context = MigrationContext.configure(connection)
        return context.get_current_revision(), compare_metadata(context, tables.metadata)

    async with Database.open(tmp_path / "new" / "a b?#%.db") as database, database.writing() as it:
        assert await it.run_sync(differences) == (tables.REVISION, [])
        pragmas = ("journal_mode", "foreign_keys", "synchronous")
        assert [await it.scalar(text(f"PRAGMA {name}")) for name in pragmas] == ["wal", 1, 2]
    assert (tmp_path / "new" / "a b?#%.db").exists()


async def test_a_database_is_named_by_path_or_url_or_not_at_all(tmp_path, monkeypatch):
    monkeypatch.setenv("ORDERBOARD_HOME", str(tmp_path))
    path = tmp_path / "orderboard.db"
    for db in (None, path, f"sqlite:///{path}", f"sqlite+aiosqlite:///{path}"):
        assert await opened(db) == path


def overwrite_pages(db):
    data = bytearray(db.read_bytes())
    data[3 * 4096 : 6 * 4096] = b"\xff" * (3 * 4096)
    db.write_bytes(data)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda db: sql(db, "UPDATE alembic_version SET version_num = '0900'"), "newer Orderboard"),
        (lambda db: sql(db, "DROP TABLE alembic_version"), "another program"),
        (lambda db: db.write_text("station,mile\n" * 100), "not a database"),
        (lambda db: db.write_bytes(db.read_bytes()[:9000]), "damaged"),
        (overwrite_pages, "damaged"),
    ],
)
async def test_a_file_that_cannot_be_used_is_explained_and_left_alone(tmp_path, spoil, words):
    db = await opened(tmp_path / "club.db")
    spoil(db)
    before = db.read_bytes()
    with pytest.raises(BadInput, match=f"club.db .*{words}"):
        await opened(db)
    assert db.read_bytes() == before


@pytest.mark.parametrize(
    ("db", "words"),
    [
        (".", "is a folder"),
        ("absent.db", "does not exist"),
        (":memory:", "needs a file"),
        ("oracle://", "cannot be oracle"),
        ("://", "neither a path nor"),
    ],
)
async def test_a_bad_name_is_explained(tmp_path, monkeypatch, db, words):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(BadInput, match=words):
        await opened(db, create=False)
    assert not list(tmp_path.iterdir())
