"""Playing a recorded session, with no server and no database."""

import gc
import time
from bisect import bisect_right
from pathlib import Path
from typing import Self

from orderboard.protocol.codec import UNREADABLE
from orderboard.protocol.picture import Picture
from orderboard.protocol.recording import Mark, Reel, read_recording, unpack_reel
from orderboard.protocol.views import Briefing, Clock, Debrief, Desk, Overview, SeatLine
from orderboard.railroad.errors import BadInput
from orderboard_client.link.state import Notice


class Replay:
    """Shows what a spectator saw, at any moment. Set `speed` and `paused` as you like."""

    def __init__(self, data: bytes, name: str = "The recording") -> None:
        """Raises BadInput unless `data` is a replay that this version can play."""
        recording = read_recording(data, name)
        label = recording.label
        self.session = label.session
        self.title = label.title
        self.briefing: Briefing = label.briefing
        self.debrief: Debrief | None = label.debrief
        """Known from the start; None if the session had not ended."""
        self.marks: tuple[Mark, ...] = label.marks
        """Orders, meets, violations and wrecks, in order of time."""
        self.start_s = label.start_s
        self.end_s = label.end_s
        self.speed = 8.0
        """Game seconds to a real second."""
        self.paused = False
        """It pauses itself at the end."""
        self.time_s = float(label.start_s)
        self._reels = recording.reels
        self._starts_s = [reel.start_s for reel in recording.reels]
        self._reel = Reel({}, [])
        self._reel_index = -1
        self._played = 0
        self._picture = Picture()
        self._notices: list[Notice] = []
        self._polled_at: float | None = None
        self._wind(self.time_s)

    @classmethod
    def open(cls, path: str | Path) -> Self:
        try:
            data = Path(path).read_bytes()
        except OSError as error:
            raise BadInput(f"{path} cannot be read: {error.strerror}.") from None
        return cls(data, str(path))

    @property
    def overview(self) -> Overview | None:
        return self._picture.overview

    @property
    def seats(self) -> tuple[SeatLine, ...]:
        return self._picture.seats

    @property
    def clock(self) -> Clock:
        return Clock(
            time_s=self.time_s,
            ratio=0 if self.paused else self.speed,
            base_ratio=round(self.speed),
            elastic=False,
            paused=self.paused,
        )

    def desk(self, seat: str) -> Desk | None:
        """None at a time when the seat did not exist."""
        return self._picture.desk(seat)

    def look(self, seat: str) -> None:
        """Nothing need be asked for: a replay has every Desk."""

    def poll(self) -> list[Notice]:
        """Call once a frame. Plays on by the real time since the last call."""
        now = time.monotonic()
        if self._polled_at is not None and not self.paused:
            self.seek(self.time_s + self.speed * (now - self._polled_at))
            self.paused |= self.time_s >= self.end_s
        self._polled_at = now
        notices, self._notices = self._notices, []
        return notices

    def seek(self, time_s: float) -> None:
        """If that part is damaged, the replay pauses where it was and `poll` says why."""
        time_s = min(max(time_s, self.start_s), self.end_s)
        # A reel is many small maps and no cycles: collecting as it unpacks would double the time.
        was_collecting = gc.isenabled()
        gc.disable()
        try:
            self._wind(time_s)
        except BadInput as error:
            self.paused = True
            self._notices.append(Notice(str(error)))
        else:
            self.time_s = time_s
        finally:
            if was_collecting:
                gc.enable()

    def _wind(self, time_s: float) -> None:
        index = max(bisect_right(self._starts_s, time_s) - 1, 0)
        if index != self._reel_index:
            self._reel, self._reel_index = unpack_reel(self._reels[index]), index
            self._picture, self._played = Picture(self._reel.key), 0
        frames = self._reel.frames
        if self._played and frames[self._played - 1].time_s > time_s:
            self._picture, self._played = Picture(self._reel.key), 0
        try:
            while self._played < len(frames) and frames[self._played].time_s <= time_s:
                self._picture.apply(frames[self._played].changes)
                self._played += 1
        except (*UNREADABLE, LookupError):
            raise BadInput("Part of the replay is damaged. Export it again.") from None
