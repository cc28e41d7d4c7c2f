"""The server's sessions: opening them, resuming them, and putting away those that are empty."""

import asyncio
import logging
import secrets
import time
from collections.abc import Sequence
from functools import partial

from msgspec import Struct
from msgspec.structs import replace

from orderboard.host.catalogue import Shelf
from orderboard.host.credentials import hash_password, one_line, password_fits
from orderboard.host.limits import Denied, Limits
from orderboard.host.metrics import Metrics
from orderboard.host.room import Room
from orderboard.host.tenure import Tenure
from orderboard.protocol.controls import HoldSlips, SetClock
from orderboard.protocol.lobby import SessionCard, Settings, Standing
from orderboard.protocol.replies import Notice, Reason
from orderboard.session import Session, prepare
from orderboard.store.database import Database
from orderboard.store.journal import Journal
from orderboard.store.logbook import Logbook
from orderboard.store.pages import Heading, Member, Saved
from orderboard.store.reading import checked, list_sessions, read_heading, read_members, read_saved

log = logging.getLogger(__name__)

_LISTED = 100
_MOST_FAULTS = 3
_FAULTS_FORGOTTEN_S = 60.0
_STOP_S = 8.0
_SNAPSHOTS_A_SWEEP = 5


class Faults(Struct):
    """What has lately gone wrong in one session."""

    last_at: float = 0
    count: int = 0
    """Of those that no request caused, which will come again at the same moment of the game."""
    poison: set[tuple[int, int]] = set()
    """The member and number of each request that caused one."""


class Lobby:
    def __init__(self, database: Database, shelf: Shelf, limits: Limits, metrics: Metrics) -> None:
        self.database = database
        self.shelf = shelf
        self.limits = limits
        self.metrics = metrics
        self.journal = Journal(database, self._tell_trouble, metrics.commit_seconds.observe)
        self.rooms: dict[int, Room] = {}
        self.tenure = Tenure(database, limits, self.rooms)
        self.faults: dict[int, Faults] = {}
        self.featured: Settings | None = None
        self.featured_id = ""
        self.heavy = asyncio.Semaphore(2)
        """Held for work in a thread, which competes with every clock for the interpreter."""
        self._featured_password = ""
        self._opening = asyncio.Lock()
        self._featuring = asyncio.Lock()

    async def feature(self, settings: Settings, password: str) -> None:
        """Keep a session open for whoever joins without naming one.

        After a restart it is the one that was left unfinished, if its settings were the same.
        """
        self.featured, self._featured_password = settings, password
        self.shelf.offer(settings.map, settings.rulebook)
        logbook = await asyncio.to_thread(self._begin, settings, password)
        wanted = replace(logbook.heading.settings, seed=None)
        for card in await list_sessions(self.database, most=_LISTED):
            if card.standing is not Standing.ENDED and card.title == wanted.title:
                heading = await read_heading(self.database, card.id)
                if heading.featured and _is_same(heading, settings, wanted, password):
                    self.featured_id = card.id
                    return
        logbook.heading = replace(logbook.heading, featured=True)
        self.featured_id = str((await self._store(logbook)).id)

    async def default_session(self) -> str:
        if self.featured is None:
            live = [room.id for room in self.rooms.values() if not room.session.ended]
            live += await self.tenure.played_elsewhere()
            if len(live) != 1:
                how_many = "several sessions" if live else "no session"
                raise Denied(Reason.NOT_FOUND, f"This server has {how_many} open. Choose or host.")
            return str(live[0])
        async with self._featuring:
            if (await self.papers(self.featured_id))[0].ended:
                await self.feature(self.featured, self._featured_password)
        return self.featured_id

    async def create(self, settings: Settings, password: str) -> Room:
        async with self._opening:
            self._check_room()
            return await self._store(await asyncio.to_thread(self._begin, settings, password))

    async def papers(self, session: str) -> tuple[Heading, Sequence[Member]]:
        """Enough to tell who may come in, without the cost of resuming it."""
        if room := self.live(session):
            heading = replace(room.logbook.heading, ended=room.session.ended)
            return heading, list(room.roster.members.values())
        heading = await read_heading(self.database, session)
        return heading, await read_members(self.database, heading.id)

    def live(self, session: str) -> Room | None:
        return self.rooms.get(int(session)) if session.isdecimal() else None

    async def open(self, session: int) -> Room:
        if session not in self.rooms:
            async with self._opening:
                if session not in self.rooms:
                    try:
                        await self._resume(session)
                    finally:
                        self.tenure.settle(session)
        room = self.rooms[session]
        room.occupied_at = time.monotonic()
        return room

    async def cards(self, player: str) -> tuple[SessionCard, ...]:
        cards = []
        elsewhere = await self.tenure.played_elsewhere()
        for card in await list_sessions(self.database, player, _LISTED, [*self.rooms, *elsewhere]):
            room = self.live(card.id)
            away = elsewhere.get(int(card.id), ())
            is_open = card.id == self.featured_id or away or (room and room.roster.peers)
            if is_open and card.standing is Standing.SAVED:
                present = room.roster.present() if room else ()
                players = tuple(member.name for member, _ in present if not member.watching)
                card = replace(card, standing=Standing.LIVE, players=players or away)
            cards.append(card)
        return tuple(sorted(cards, key=lambda card: card.standing is not Standing.LIVE))

    def sweep(self, now: float) -> None:
        for room in list(self.rooms.values()):
            room.sweep(now)
            if now - room.occupied_at > self.limits.empty_s:
                self.put_away(room)
        self._spread_snapshots(now)
        for session, faults in list(self.faults.items()):
            if now - faults.last_at > _FAULTS_FORGOTTEN_S:
                del self.faults[session]

    def _spread_snapshots(self, now: float) -> None:
        """Sessions that were opened together would otherwise all hold up one commit."""
        due = [room for room in self.rooms.values() if room.needs_snapshot(now)]
        for turn, room in enumerate(due[:_SNAPSHOTS_A_SWEEP]):
            wait_s = turn * self.limits.sweep_s / _SNAPSHOTS_A_SWEEP
            asyncio.get_running_loop().call_later(wait_s, partial(room.commit, snapshot=True))

    def put_away(self, room: Room) -> None:
        """Unless somebody comes in before it is written."""
        emptied_at = room.occupied_at

        def close(_: object) -> None:
            is_empty = not (room.roster.peers or room.roster.expected)
            if is_empty and room.occupied_at == emptied_at:
                room.close(Reason.STOPPING, "The session was put away.", retry=True)

        if not self.journal.trouble:
            room.commit(snapshot=True).add_done_callback(close)

    async def stop(self) -> None:
        rooms = list(self.rooms.values())
        written = [room.commit(snapshot=True) for room in rooms]
        if written and (await asyncio.wait(written, timeout=_STOP_S))[1]:
            log.error("The last moments could not be saved. All that was acknowledged is kept.")
        await self.tenure.hand_over()
        for room in rooms:
            room.close(Reason.STOPPING, "The server is stopping.", retry=True)

    def _begin(self, settings: Settings, password: str) -> Logbook:
        seed = secrets.randbelow(2**31) if settings.seed is None else settings.seed
        setup = prepare(
            str(self.shelf.folder(settings.map)),
            scenario=settings.scenario,
            rulebook=self.shelf.rulebook(settings.rulebook),
            seed=seed,
            hours=settings.hours,
            extras=settings.extras,
            blunders=settings.blunders,
            mishaps=settings.mishaps,
        )
        session = Session.begin(setup)
        if not session.ended:
            session.control(SetClock(settings.ratio, settings.elastic, settings.paused))
            if settings.hold_slips:
                session.control(HoldSlips(True))
        settings = replace(settings, seed=seed, title=one_line(settings.title))
        logbook = Logbook.begin(session, settings, hash_password(password))
        logbook.capture()
        return logbook

    async def _store(self, logbook: Logbook) -> Room:
        await logbook.create(self.database)
        settings = logbook.heading.settings
        log.info("session %d: opened, %r on %r", logbook.heading.id, settings.title, settings.map)
        try:
            await self.tenure.claim_new(logbook.heading.id)
            return self._furnish(logbook, None)
        finally:
            self.tenure.settle(logbook.heading.id)

    async def _resume(self, session: int) -> None:
        self._check_room()
        if self.faults.get(session, Faults()).count >= _MOST_FAULTS:
            raise Denied(Reason.FAULT, "The session keeps meeting a fault. See the server's log.")
        epoch = await self.tenure.claim(session)
        saved = await read_saved(self.database, str(session))
        saved = replace(saved, heading=replace(saved.heading, epoch=epoch))
        with checked(self.database, session):
            logbook = await asyncio.to_thread(Logbook.resume, saved)
        log.info("session %d: resumed, with %d inputs replayed", session, len(saved.inputs))
        self._furnish(logbook, saved).commit(snapshot=True)

    def _furnish(self, logbook: Logbook, saved: Saved | None) -> Room:
        room = Room(logbook, saved, self.journal, self.limits, self.metrics, self._forget)
        self.rooms[room.id] = room
        return room

    def _forget(self, room: Room) -> None:
        del self.rooms[room.id]
        log.info("session %d: closed", room.id)
        if room.faulted:
            faults = self.faults.setdefault(room.id, Faults())
            faults.count += 1
            faults.last_at = time.monotonic()

    def _check_room(self) -> None:
        if self.journal.trouble:
            raise self.journal.trouble.with_traceback(None)
        if len(self.rooms) >= self.limits.live_sessions:
            raise Denied(Reason.FULL, f"The server is full, with {len(self.rooms)} sessions open.")

    def _tell_trouble(self) -> None:
        trouble = self.journal.trouble
        text = "The server can save again, and the clock goes on."
        if trouble:
            text = f"The clock is stopped, and nothing is lost. {trouble.for_players}"
        for room in list(self.rooms.values()):
            with room.changing():
                room.tell_all(Notice(text))


def _is_same(heading: Heading, given: Settings, wanted: Settings, password: str) -> bool:
    stored = heading.settings
    if replace(stored, seed=None) != wanted or given.seed not in (None, stored.seed):
        return False
    if heading.password_hash:
        return password_fits(password, heading.password_hash)
    return not password
