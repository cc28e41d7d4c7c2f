"""Writing pages to SQLite through its own driver, with one statement to a table.

The driver lets go of the interpreter at every step, and must then wait for the busy event loop to
give it back. `executemany` takes a step for each row, and a statement of many rows takes one.
"""

import sqlite3
import time
from collections.abc import Sequence
from functools import cache
from itertools import chain

from sqlalchemy import Table

from orderboard.store import tables
from orderboard.store.pages import Page
from orderboard.store.rows import Row, rows_of

_ROWS_A_STATEMENT = 64
"""Each count of rows is another statement for the driver to prepare and keep."""

_ADVANCE = (
    "UPDATE sessions"
    " SET saved_at = column3, time_s = column4, slips_held = column5, ended = column6"
    " FROM (VALUES {rows}) WHERE id = column1 AND epoch = column2"
)
_EPOCH = "SELECT epoch FROM sessions WHERE id = ?"
_STRIKE_OFF = "DELETE FROM members WHERE session = ? AND number = ?"


def write(connection: sqlite3.Connection, pages: Sequence[Page]) -> list[Page]:
    """Inside a transaction. Returns the pages left out because their epoch has passed."""
    now = int(time.time())
    headings = [(p.session, p.epoch, now, p.time_s, p.slips_held, p.ended) for p in pages]
    stale = []
    if _run(connection, _ADVANCE, headings) < len(pages):
        stale = [page for page in pages if _is_stale(connection, page)]
        pages = [page for page in pages if page not in stale]
    for page in pages:
        for number in page.struck_off:
            connection.execute(_STRIKE_OFF, (page.session, number))
    for table, rows in rows_of(pages).items():
        _run(connection, _insert(table), rows)
    return stale


def _is_stale(connection: sqlite3.Connection, page: Page) -> bool:
    return connection.execute(_EPOCH, (page.session,)).fetchall() != [(page.epoch,)]


def _run(connection: sqlite3.Connection, template: str, rows: Sequence[Row]) -> int:
    """Returns how many rows it changed."""
    changed = 0
    for first in range(0, len(rows), _ROWS_A_STATEMENT):
        some = rows[first : first + _ROWS_A_STATEMENT]
        statement = _filled(template, len(some[0]), len(some))
        changed += connection.execute(statement, list(chain.from_iterable(some))).rowcount
    return changed


@cache
def _filled(template: str, columns: int, rows: int) -> str:
    row = f"({', '.join('?' * columns)})"
    return template.format(rows=", ".join([row] * rows))


@cache
def _insert(table: Table) -> str:
    insert = f"INSERT INTO {table.name} ({', '.join(table.columns.keys())}) VALUES {{rows}}"
    if table is tables.journal:
        return insert
    key = ", ".join(table.primary_key.columns.keys())
    others = [column.name for column in table.columns if not column.primary_key]
    if table is tables.members:
        # It never changes, and setting it would still rewrite a page of its index for each command.
        others.remove("player")
    changes = ", ".join(f"{name} = excluded.{name}" for name in others)
    return f"{insert} ON CONFLICT ({key}) DO UPDATE SET {changes}"
