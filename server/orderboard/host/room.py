"""One live session: its clock, what each person is sent, and what goes to the journal."""

import asyncio
import logging
import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from msgspec.structs import replace

from orderboard.host.gallery import Gallery
from orderboard.host.limits import Limits
from orderboard.host.metrics import Metrics
from orderboard.host.peer import Peer
from orderboard.host.post import SLICE
from orderboard.host.roster import Roster
from orderboard.host.seating import Seating
from orderboard.protocol.codec import encode
from orderboard.protocol.diffs import REMOVED, Changes, diff
from orderboard.protocol.picture import SEATS
from orderboard.protocol.replies import Ended, Reason, Reply, Said, Time, Views
from orderboard.protocol.views import Clock, Desk, SeatLine
from orderboard.store.journal import Journal
from orderboard.store.logbook import Logbook
from orderboard.store.pages import Member, Page, Saved

log = logging.getLogger(__name__)

_LONGEST_TICK_S = 1.0
"""After a longer stall the clock loses time, so that nobody is run past a signal."""
_CLOCK_EVERY_S = 1.0
_IDLEST_TICK_S = 0.25
_TICKS_FALL_ON_S = 0.02
"""So that many sessions' ticks are run at one waking."""
_CROWD_SHOWN_EVERY_S = 0.2


class Room:
    """Change the session or the roster only inside `changing`."""

    def __init__(
        self,
        logbook: Logbook,
        saved: Saved | None,
        journal: Journal,
        limits: Limits,
        metrics: Metrics,
        on_close: Callable[["Room"], None],
    ) -> None:
        self.id = logbook.heading.id
        self.logbook = logbook
        self.session = logbook.session
        self.settings = logbook.heading.settings
        self.journal = journal
        self.limits = limits
        self.metrics = metrics
        self.roster = Roster(saved.members if saved else (), limits)
        self.seating = Seating(self.session, self.roster, saved.service if saved else (), limits)
        self.gallery = Gallery(logbook.recorder)
        self.desks_sent: dict[int, dict[str, Desk]] = {}
        """By member number, for each connected player: what their patches apply to."""
        self.closed = False
        self.faulted = False
        self.has_begun = any(member.seats for member in self.roster.members.values())
        self.debrief = self.session.debrief() if self.session.ended else None
        self._on_close = on_close
        self._seats_sent: tuple[SeatLine, ...] = logbook.recorder.seats
        self._holders: dict[str, int] = {}
        """By seat: the number of the connected player who holds it."""
        self._holders_as_of = -1
        self._clock_sent = self._clock()
        self._timer: asyncio.TimerHandle | None = None
        self._showing: asyncio.TimerHandle | None = None
        self._snapshot_wanted = False
        now = time.monotonic()
        self._ticked_at = self._clock_sent_at = self._written_at = self._snapshot_at = now
        self.occupied_at = now

    @property
    def is_running(self) -> bool:
        waiting = not (self.has_begun and self.roster.peers) or self.journal.trouble
        return not (waiting or self.closed or self.session.ended or self.session.paused)

    @property
    def delay_s(self) -> int:
        return 0 if self.session.ended else self.settings.spectator_delay_s or 0

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Records and publishes what the block did. An error in it closes this room alone."""
        try:
            yield
            if not self.closed:
                self.capture(players_only=True)
                if self.logbook.recorder.seats is not self._seats_sent:
                    self.seating.settle()
                    self.capture(players_only=True)
                self._publish()
        except Exception:
            self._fault()

    def commit(self, snapshot: bool = False) -> asyncio.Future[bool]:
        self._snapshot_wanted |= snapshot
        return self.journal.commit(self)

    def tell_all(self, reply: Reply) -> None:
        encoded = encode(reply)
        for member, peer in self.roster.present():
            self.tell(member, peer, encoded)

    @staticmethod
    def tell(member: Member, peer: Peer, encoded: bytes) -> None:
        if member.watching:
            peer.send_unhurried(encoded)
        else:
            peer.send_encoded(encoded)

    def announce(self, text: str) -> None:
        self.tell_all(Said(self.session.time_s, "", text))

    def show_all_to(self, member: Member, peer: Peer) -> None:
        """For someone who has just come in. Their desks follow with the next publishing."""
        if member.watching:
            self.gallery.admit(peer, self.session.time_s - self.delay_s)
        else:
            self.desks_sent[member.number] = {}
            peer.send(Views({SEATS: diff(None, self._seats_sent)}))
        peer.send(Time(self._delayed(self._clock()) if member.watching else self._clock()))
        peer.send(self.roster.company(self.logbook.slips_held))
        if self.debrief:
            peer.send(Ended(self.debrief))

    def tell_company(self) -> None:
        if self.roster.is_stale:
            self.roster.is_stale = False
            self.tell_all(self.roster.company(self.logbook.slips_held))

    def sweep(self, now: float) -> None:
        """The slow chores: covering for the absent, and writing what AI has done."""
        roster, limits = self.roster, self.limits
        if roster.peers:
            self.occupied_at = now
            if len(roster.peers) < len(roster.members) and not self.journal.trouble:
                with self.changing():
                    self.seating.settle()
                    self.pass_on_host()
            self.tell_company()
        is_time = self.logbook.is_past_snapshot and now - self._written_at > limits.write_every_s
        if is_time and (self.logbook.unwritten or self.is_running):
            self.commit()

    def needs_snapshot(self, now: float) -> bool:
        is_old = now - self._snapshot_at > self.limits.snapshot_every_s
        return is_old and self.logbook.is_past_snapshot

    def pass_on_host(self) -> None:
        if heir := self.roster.pass_on_host():
            self.announce(f"{heir.name} is the host.")
            self.commit()

    def close(self, reason: Reason, text: str, retry: bool) -> None:
        """Nothing more is written: commit first whatever is to be kept."""
        if self.closed:
            return
        self.closed = True
        for timer in (self._timer, self._showing):
            if timer:
                timer.cancel()
        for peer in self.roster.peers.values():
            peer.dismiss(reason, text, retry)
        self._on_close(self)

    def page(self) -> Page | None:
        if self.closed:
            return None
        snapshot, self._snapshot_wanted = self._snapshot_wanted, False
        self._written_at = time.monotonic()
        try:
            members, struck_off = self.roster.take_unwritten()
            page = self.logbook.page(snapshot, members, struck_off, self.seating.take_unwritten())
        except Exception:
            self._fault()
            return None
        if page.papers:
            self._snapshot_at = self._written_at
        return page

    def disowned(self) -> None:
        log.warning("session %d: another server has taken it over", self.id)
        # Where nodes share a database, the one that has it now can be found.
        text = "Another server has taken over this session."
        self.close(Reason.REPLACED, text, retry=self.journal.is_shared)

    def _fault(self) -> None:
        """Its state may be half changed, so it is thrown away and read again from the journal."""
        log.exception("session %d: fault at game second %d", self.id, self.session.time_s)
        self.metrics.faults.inc()
        self.faulted = True
        self.close(Reason.FAULT, "The session met a fault, and is being restored.", retry=True)

    def capture(self, players_only: bool = False) -> None:
        if events := self.logbook.capture(players_only):
            self.seating.credit(events)

    def _tick(self) -> None:
        self._timer = None
        now = time.monotonic()
        elapsed_s, self._ticked_at = now - self._ticked_at, now
        if elapsed_s > _LONGEST_TICK_S:
            self.metrics.lost_seconds.inc(elapsed_s - _LONGEST_TICK_S)
        with self.changing():
            if self.is_running:
                self.session.tick(min(elapsed_s, _LONGEST_TICK_S), self.capture)
                self._set_tick(self.session.clock())

    def _set_tick(self, clock: Clock) -> None:
        """Nothing can happen before the next whole game second."""
        next_second_s = (1 - clock.time_s % 1) / clock.ratio if clock.ratio else 0
        wait_s = max(min(next_second_s, _IDLEST_TICK_S), self.limits.tick_s)
        due_at = math.ceil((self._ticked_at + wait_s) / _TICKS_FALL_ON_S) * _TICKS_FALL_ON_S
        self._timer = asyncio.get_running_loop().call_later(due_at - time.monotonic(), self._tick)

    def _publish(self) -> None:
        self._publish_desks()
        if self.gallery.looks:
            self._publish_gallery()
        self._publish_clock()
        if self.session.ended and not self.debrief:
            self.debrief = debrief = self.session.debrief()
            self.seating.credit_offices(debrief.ending)
            log.info("session %d: ended, %s", self.id, debrief.ending)
            # Whoever sees the debrief may ask at once for the replay and for their record.
            self.commit().add_done_callback(lambda _: self.tell_all(Ended(debrief)))
        if self._timer is None and self.is_running:
            self._ticked_at = time.monotonic()
            self._set_tick(self.session.clock())

    def _publish_gallery(self) -> None:
        """A crowd is shown the road a few times a second, so that no command waits on it."""
        if len(self.gallery.looks) <= SLICE or self.session.ended:
            self.gallery.show(self.session.time_s - self.delay_s)
        elif self._showing is None:
            self._showing = asyncio.get_running_loop().call_later(_CROWD_SHOWN_EVERY_S, self._show)

    def _show(self) -> None:
        with self.changing():
            self.gallery.show(self.session.time_s - self.delay_s)
        self._showing = None

    def _publish_desks(self) -> None:
        recorder = self.logbook.recorder
        board: Changes = {}
        if recorder.seats is not self._seats_sent:
            board[SEATS] = diff(self._seats_sent, recorder.seats)
            self._seats_sent = recorder.seats
        if board or self._holders_as_of != self.roster.revision:
            self._holders_as_of = self.roster.revision
            members = self.roster.members
            self._holders = {seat: n for n in self.desks_sent for seat in members[n].seats}
            concerned = set(self.desks_sent)
        else:
            concerned = {self._holders[seat] for seat in recorder.redrawn if seat in self._holders}
        recorder.redrawn.clear()
        desks = recorder.desks
        for number in concerned:
            sent = self.desks_sent[number]
            seats = self.roster.members[number].seats
            changes = board.copy()
            for seat in tuple(sent):
                if seat not in seats or seat not in desks:
                    del sent[seat]
                    changes[seat] = REMOVED
            for seat in seats:
                desk = desks.get(seat)
                if desk is not None and desk is not sent.get(seat):
                    changes[seat] = recorder.patch_from(sent.get(seat), seat)
                    sent[seat] = desk
            if changes:
                self.roster.peers[number].send(Views(changes))

    def _clock(self) -> Clock:
        clock = self.session.clock()
        return clock if self.is_running else replace(clock, ratio=0)

    def _delayed(self, clock: Clock) -> Clock:
        return replace(clock, time_s=clock.time_s - self.delay_s)

    def _publish_clock(self) -> None:
        clock, sent = self._clock(), self._clock_sent
        # A running clock is read as of its last tick, so only a tick has a fresh reading to send.
        is_due = clock.time_s != sent.time_s and (
            not clock.ratio or self._ticked_at - self._clock_sent_at >= _CLOCK_EVERY_S
        )
        if is_due or replace(clock, time_s=sent.time_s) != sent:
            self._clock_sent, self._clock_sent_at = clock, self._ticked_at
            live, delayed = encode(Time(clock)), encode(Time(self._delayed(clock)))
            for member, peer in self.roster.present():
                self.tell(member, peer, delayed if member.watching else live)
