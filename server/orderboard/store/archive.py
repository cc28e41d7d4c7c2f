"""A stored session as a whole, for its replay file and its report."""

import asyncio
import logging
import zlib
from typing import get_args

import msgspec
from msgspec import Struct
from sqlalchemy import select

from orderboard.protocol.events import Event
from orderboard.protocol.recording import Label, PackedReel, Recording
from orderboard.protocol.views import Briefing, Debrief
from orderboard.railroad.errors import BadInput
from orderboard.store import tables
from orderboard.store.database import Database
from orderboard.store.logbook import Logbook
from orderboard.store.marks import marks_of
from orderboard.store.pages import Entry, PaperKind, Saved
from orderboard.store.reading import (
    checked,
    decode_stored,
    entries_of,
    heading_of,
    papers_of,
    saved_of,
)

log = logging.getLogger(__name__)

_EVENT_TYPES = {str(kind.__struct_config__.tag): kind for kind in get_args(Event)}
_ROUTINE = ("moved", "commanded", "sighted", "signalled")
"""The bulk of a journal, which neither a timeline nor a report shows."""


class Archive(Struct, frozen=True):
    recording: Recording
    events: list[Event]
    """All but the routine ones."""


async def read_archive(database: Database, session: str) -> Archive:
    """It works on a session that is being played, and changes nothing."""
    reels = tables.reels.c
    async with database.reading() as connection:
        with checked(database, session):
            heading = await heading_of(connection, session)
            papers = await papers_of(connection, heading.id)
            entries = await entries_of(
                connection, heading.id, tables.journal.c.kind.not_in(_ROUTINE)
            )
            query = select(reels.start_s, reels.data).where(reels.session == heading.id)
            packed = [
                PackedReel(*row) for row in await connection.execute(query.order_by(reels.number))
            ]
            saved = None if heading.ended else await saved_of(connection, heading)

    def assemble() -> Archive:
        events = _events(entries)
        debrief = papers.get(PaperKind.DEBRIEF)
        last_reels = _since_snapshot(saved) if saved else []
        end_s = heading.time_s if last_reels else papers[PaperKind.SNAPSHOT].time_s
        start_s = packed[0].start_s
        label = Label(
            session=str(heading.id),
            title=heading.settings.title,
            briefing=decode_stored(papers[PaperKind.BRIEFING].data, Briefing),
            start_s=start_s,
            end_s=end_s,
            marks=tuple(mark for mark in marks_of(events) if start_s <= mark.time_s <= end_s),
            debrief=decode_stored(debrief.data, Debrief) if debrief else None,
        )
        return Archive(Recording(label, (*packed, *last_reels)), events)

    with checked(database, session):
        return await asyncio.to_thread(assemble)


def _events(entries: list[Entry]) -> list[Event]:
    """Any that this version no longer knows are left out."""
    events = []
    for entry in entries:
        try:
            events.append(decode_stored(entry.body, _EVENT_TYPES[entry.kind]))
        except (KeyError, msgspec.ValidationError):
            continue
    return events


def _since_snapshot(saved: Saved) -> list[PackedReel]:
    if not saved.inputs and saved.heading.time_s == saved.snapshot.time_s:
        return []
    try:
        footage = Logbook.resume(saved).recorder.take_footage()
    except BadInput as error:
        log.warning("The recording stops at the last snapshot. %s", error)
        return []
    return [PackedReel(reel.start_s, zlib.compress(reel.data)) for reel in footage]
