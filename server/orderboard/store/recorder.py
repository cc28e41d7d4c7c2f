"""Keeps the latest of every view, and records each change to them."""

from collections.abc import Callable, Collection, Sequence
from typing import Any

from orderboard.protocol.codec import encode
from orderboard.protocol.diffs import REMOVED, Changes, diff, whole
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
        self.on_frame: Callable[[bytes], None] | None = None
        self._session = session
        self._overview = session.overview()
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
        session = self._session
        changes: Changes = {}
        seats = session.seats()
        if _note(changes, SEATS, self.seats, seats):
            self.seats = seats
            present = {line.seat for line in seats}
            for seat in sorted(self.desks.keys() - present):
                del self.desks[seat]
                changes[seat] = REMOVED
        for line in self.seats:
            if line.seat in changed or line.seat not in self.desks:
                desk = session.desk(line.seat)
                if _note(changes, line.seat, self.desks.get(line.seat), desk):
                    self.desks[line.seat] = desk
        overview = session.overview()
        _note(changes, OVERVIEW, self._overview, overview)
        self._overview = overview
        if changes:
            self._add(encode(Frame(session.time_s, changes)))

    def recent(self) -> list[Footage]:
        return [*self._closed, self._open_reel()]

    def take_footage(self) -> list[Footage]:
        """What a snapshot taken now must be stored with."""
        footage, self._unsaved = self._unsaved, []
        if self._is_spare and self._session.time_s == self._start_s:
            return footage
        return [*footage, self._open_reel()]

    def _add(self, frame: bytes) -> None:
        self._frames.append(frame)
        self._size += len(frame)
        self._is_spare = False
        if self.on_frame:
            self.on_frame(frame)
        if self._size > max(_REEL_BYTES, 2 * len(self._key)):
            reel = self._open_reel()
            self._unsaved.append(reel)
            shown_s = reel.end_s - self._keep_s
            self._closed = [kept for kept in (*self._closed, reel) if kept.end_s > shown_s]
            self._begin_reel()

    def _begin_reel(self) -> None:
        self._number += 1
        self._start_s = self._session.time_s
        self._key = encode({SEATS: self.seats, OVERVIEW: self._overview, **self.desks})
        self._frames: list[bytes] = []
        self._size = 0

    def _open_reel(self) -> Footage:
        data = encode_reel(self._key, self._frames)
        return Footage(self._number, self._start_s, self._session.time_s, data)


def _note(changes: Changes, name: str, old: Any, new: Any) -> bool:
    if old == new:
        return False
    changes[name] = whole(new) if old is None else diff(old, new)
    return True
