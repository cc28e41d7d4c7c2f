"""A running session, with all that it has done and the store has not yet been given."""

import logging
import time
from collections.abc import Sequence
from typing import Self

from msgspec.structs import replace

from orderboard.protocol.base import Refused, tag_of
from orderboard.protocol.codec import encode
from orderboard.protocol.controls import HoldSlips
from orderboard.protocol.events import Commanded, Controlled, Event
from orderboard.protocol.lobby import Settings
from orderboard.session import Session
from orderboard.store.database import Database
from orderboard.store.pages import Entry, Heading, Member, Page, Paper, PaperKind, Saved, Service
from orderboard.store.reading import decode_stored
from orderboard.store.recorder import Recorder
from orderboard.store.writing import create_session

log = logging.getLogger(__name__)


class Logbook:
    """Call `capture` after everything that is done to the session, and each step that it takes."""

    def __init__(self, session: Session, heading: Heading, saved: Saved | None = None) -> None:
        self.session = session
        self.heading = heading
        self.slips_held = heading.slips_held
        self.recorder = Recorder(
            session, saved.footage if saved else (), heading.settings.spectator_delay_s or 0
        )
        self._serial = saved.last_serial if saved else 0
        self._snapshot_at = (saved.snapshot.serial, saved.snapshot.time_s) if saved else None
        self._entries: list[Entry] = []

    @classmethod
    def begin(cls, session: Session, settings: Settings, password_hash: str = "") -> Self:
        """Follow it with `create`."""
        setup = session.setup
        heading = Heading(
            id=0,
            epoch=1,
            settings=replace(
                settings,
                map=setup.railroad.id,
                scenario=setup.scenario.id[:200],
                rulebook=setup.book.id[:200],
                title=settings.title or setup.scenario.title[:80],
            ),
            password_hash=password_hash,
            first_day=setup.railroad.date.isoformat(),
            saved_at=int(time.time()),
            time_s=session.time_s,
            slips_held=False,
            ended=False,
        )
        return cls(session, heading)

    async def create(self, database: Database) -> None:
        first = self.page(snapshot=True)
        briefing = encode(self.session.briefing())
        first.papers.append(Paper(PaperKind.BRIEFING, 0, self.session.time_s, briefing))
        self.heading = replace(self.heading, id=await create_session(database, self.heading, first))

    @classmethod
    def resume(cls, saved: Saved) -> Self:
        """The last snapshot, and the inputs since. Their events are in the journal already."""
        logbook = cls(Session.restore(saved.snapshot.data), saved.heading, saved)
        session = logbook.session
        for entry in saved.inputs:
            logbook._catch_up(entry.time_s)
            try:
                if entry.kind == "controlled":
                    session.control(decode_stored(entry.body, Controlled).control)
                else:
                    given = decode_stored(entry.body, Commanded)
                    session.command(given.seat, given.command)
            except Refused as refusal:
                # Only if another version, whose crews act otherwise, wrote the journal.
                log.warning("session %d: input %d: %s", saved.heading.id, entry.serial, refusal)
            logbook._record_only()
        logbook._catch_up(saved.heading.time_s)
        return logbook

    def _catch_up(self, time_s: int) -> None:
        while self.session.time_s < time_s and not self.session.ended:
            self.session.step(time_s)
            self._record_only()

    def _record_only(self, players_only: bool = False) -> list[Event]:
        events, changed = self.session.take_events(), self.session.take_changed()
        if events or changed:
            self.recorder.capture(changed)
        if not players_only:
            self.recorder.catch_up()
        return events

    def capture(self, players_only: bool = False) -> list[Event]:
        """With `players_only`, the other views wait for a full capture before the next step."""
        events = self._record_only(players_only)
        for event in events:
            is_input = isinstance(event, Commanded) and event.by_person
            if isinstance(event, Controlled):
                is_input = True
                if isinstance(event.control, HoldSlips):
                    self.slips_held = event.control.held
            self._serial += 1
            entry = Entry(self._serial, event.time_s, tag_of(event), is_input, encode(event))
            self._entries.append(entry)
        return events

    @property
    def unwritten(self) -> int:
        return len(self._entries)

    @property
    def is_past_snapshot(self) -> bool:
        return self._snapshot_at != (self._serial, self.session.time_s)

    def page(
        self,
        snapshot: bool = False,
        members: Sequence[Member] = (),
        struck_off: Sequence[int] = (),
        service: Sequence[Service] = (),
    ) -> Page:
        """Whoever takes a page must see that it is written, and before any later one."""
        session = self.session
        papers, footage = [], []
        # The recording is stored only with a snapshot; resuming makes the rest of it again.
        if self.is_past_snapshot and (snapshot or session.ended or self.recorder.has_full_reel):
            self._snapshot_at = at = (self._serial, session.time_s)
            papers.append(Paper(PaperKind.SNAPSHOT, *at, session.snapshot()))
            if session.ended:
                papers.append(Paper(PaperKind.DEBRIEF, *at, encode(session.debrief())))
            footage = self.recorder.take_footage()
        entries, self._entries = self._entries, []
        return Page(
            session=self.heading.id,
            epoch=self.heading.epoch,
            time_s=session.time_s,
            slips_held=self.slips_held,
            ended=session.ended,
            entries=entries,
            papers=papers,
            footage=footage,
            members=[replace(member) for member in members],
            struck_off=list(struck_off),
            service=[replace(line) for line in service],
        )
