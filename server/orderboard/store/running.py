"""Running a session flat out while storing it."""

import asyncio
from collections.abc import Callable
from pathlib import Path

from orderboard.protocol.events import Event
from orderboard.protocol.lobby import Settings
from orderboard.railroad.clock import HOUR_S
from orderboard.railroad.errors import BadInput
from orderboard.session import Session
from orderboard.store.database import Database
from orderboard.store.logbook import Logbook
from orderboard.store.writing import write_pages


def record_run(
    db: str | Path | None, session: Session, on_events: Callable[[list[Event]], None] | None = None
) -> str:
    """Runs a begun session to its end, and returns its id in the store.

    This takes the session's events; `on_events` is shown them as they come.
    """
    return asyncio.run(_record(db, session, on_events or (lambda events: None)))


async def _record(
    db: str | Path | None, session: Session, on_events: Callable[[list[Event]], None]
) -> str:
    async with Database.open(db) as database:
        logbook = Logbook.begin(session, Settings(map=session.setup.railroad.id))
        on_events(logbook.capture())
        await logbook.create(database)
        while not session.ended:
            session.step(session.time_s + HOUR_S)
            on_events(logbook.capture())
            is_due = session.ended or logbook.recorder.has_full_reel
            if is_due and await write_pages(database, [logbook.page()]):
                raise BadInput(f"A server took over session {logbook.heading.id} as it ran.")
        return str(logbook.heading.id)
