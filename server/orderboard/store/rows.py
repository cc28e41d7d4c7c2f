"""Pages as the rows that they add to each table."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Table

from orderboard.protocol.codec import encode
from orderboard.store import tables
from orderboard.store.pages import Page

Row = tuple[Any, ...]
"""In the order of its table's columns."""


def rows_of(pages: Sequence[Page]) -> dict[Table, list[Row]]:
    """Those for the journal are new. Each of the others replaces any that has its key."""
    rows: dict[Table, list[Row]] = {
        tables.journal: [
            (page.session, entry.serial, entry.time_s, entry.kind, entry.is_input, entry.body)
            for page in pages
            for entry in page.entries
        ],
        tables.papers: [
            (page.session, paper.kind.value, paper.serial, paper.time_s, paper.data)
            for page in pages
            for paper in page.papers
        ],
        tables.reels: [
            (page.session, reel.number, reel.start_s, reel.end_s, reel.data)
            for page in pages
            for reel in page.footage
        ],
        tables.members: [
            (page.session, member.number, member.player, encode(member))
            for page in pages
            for member in page.members
        ],
        tables.service: [
            (page.session, it.player, it.role.value, it.name, it.merits, it.demerits, it.trips)
            for page in pages
            for it in page.service
        ],
    }
    return {table: found for table, found in rows.items() if found}
