"""Keeps the latest of every view, and records each change to them.

Players' desks are wanted after every command. The rest are only seen by spectators and in replays,
which go by whole game seconds, so they are built when `catch_up` is called.
"""

from collections.abc import Callable, Collection, Sequence

from orderboard.protocol.codec import encode
from orderboard.protocol.diffs import REMOVED, Changes, Patch, diff
from orderboard.protocol.picture import OVERVIEW, SEATS
from orderboard.protocol.recording import Frame, encode_reel
from orderboard.protocol.views import Desk, SeatLine
from orderboard.session import Session
from orderboard.store.pages import Footage

_REEL_BYTES = 160 * 1024
"""Of patches. Longer reels make a smaller file and a slower seek."""


class Recorder:
    def __init__(self, session: Session, earlier: Sequence[Footage] = (), keep_s: int = 0) -> None:
        """`keep_s`: how far back `recent` must reach."""
        self.seats: tuple[SeatLine, ...] = session.seats()
        self.desks: dict[str, Desk] = {line.seat: session.desk(line.seat) for line in self.seats}
        self.redrawn: set[str] = set()
        """Seats whose desks have changed since whoever publishes them last cleared this."""
        self.on_frame: Callable[[bytes], None] | None = None
        self._session = session
        self._overview = session.overview()
        self._patches: dict[str, tuple[Desk | None, Patch]] = {}
        """By seat: the desk before its latest, and the patch from the one to the other."""
        self._stale: set[str] = set()
        self._is_behind = False
        self._keep_s = keep_s
        self._closed = list(earlier)
        self._unsaved: list[Footage] = []
        self._number = earlier[-1].number if earlier else 0
        self._begin_reel()
        # A session that is only opened and closed again adds nothing to its recording.
        self._is_spare = bool(earlier)

    @property
    def has_full_reel(self) -> bool:
        return bool(self._unsaved)

    def capture(self, changed: Collection[str]) -> None:
        """Bring the call board and the players' desks up to date."""
        changes: Changes = {}
        self._is_behind = True
        self._stale.update(changed)
        seats = self._session.seats()
        if seats is not self.seats and seats != self.seats:
            self._change_seats(seats, changes)
        for line in self.seats:
            if line.player and line.seat in self._stale:
                self._redraw(line.seat, changes)
        self._add(changes)

    def catch_up(self) -> None:
        """Bring every other view up to date. Do so before the session's clock moves on."""
        if not self._is_behind:
            return
        self._is_behind = False
        changes: Changes = {}
        for seat in sorted(self._stale & self.desks.keys()):
            self._redraw(seat, changes)
        self._stale.clear()
        overview = self._session.overview()
        if patch := diff(self._overview, overview):
            changes[OVERVIEW], self._overview = patch, overview
        self._add(changes)

    def patch_from(self, desk: Desk | None, seat: str) -> Patch:
        """What makes an earlier desk of a seat into its latest."""
        latest = self._patches.get(seat)
        return latest[1] if latest and latest[0] is desk else diff(desk, self.desks[seat])

    def recent(self) -> list[Footage]:
        self.catch_up()
        return [*self._closed, self._open_reel()]

    def take_footage(self) -> list[Footage]:
        """What a snapshot taken now must be stored with."""
        self.catch_up()
        footage, self._unsaved = self._unsaved, []
        if self._is_spare and self._session.time_s == self._start_s:
            return footage
        return [*footage, self._open_reel()]

    def _change_seats(self, seats: tuple[SeatLine, ...], changes: Changes) -> None:
        changes[SEATS], self.seats = diff(self.seats, seats), seats
        for seat in sorted(self.desks.keys() - {line.seat for line in seats}):
            del self.desks[seat]
            self._patches.pop(seat, None)
            self.redrawn.discard(seat)
            changes[seat] = REMOVED
        for line in seats:
            if line.seat not in self.desks:
                self._redraw(line.seat, changes)

    def _redraw(self, seat: str, changes: Changes) -> None:
        self._stale.discard(seat)
        old, new = self.desks.get(seat), self._session.desk(seat)
        if patch := diff(old, new):
            changes[seat], self.desks[seat] = patch, new
            self._patches[seat] = old, patch
            self.redrawn.add(seat)

    def _add(self, changes: Changes) -> None:
        if not changes:
            return
        frame = encode(Frame(self._session.time_s, changes))
        self._frames += frame
        self._frame_count += 1
        self._is_spare = False
        if self.on_frame:
            self.on_frame(frame)
        if len(self._frames) > max(_REEL_BYTES, 2 * len(self._key)):
            reel = self._open_reel()
            self._unsaved.append(reel)
            shown_s = reel.end_s - self._keep_s
            self._closed = [kept for kept in (*self._closed, reel) if kept.end_s > shown_s]
            self._begin_reel()

    def _begin_reel(self) -> None:
        self._number += 1
        self._start_s = self._session.time_s
        self._key = encode({SEATS: self.seats, OVERVIEW: self._overview, **self.desks})
        self._frames = bytearray()
        self._frame_count = 0

    def _open_reel(self) -> Footage:
        data = encode_reel(self._key, self._frames, self._frame_count)
        return Footage(self._number, self._start_s, self._session.time_s, data)
