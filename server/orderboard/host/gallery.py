"""The spectators of one session. They are shown its recording, at once or after a delay."""

from collections import deque

import msgspec

from orderboard.host.peer import Peer
from orderboard.protocol.codec import encode
from orderboard.protocol.diffs import REMOVED, Plain, diff, patched, whole
from orderboard.protocol.picture import OVERVIEW, SEATS
from orderboard.protocol.recording import Frame, Reel
from orderboard.protocol.replies import Views
from orderboard.store.recorder import Recorder

_frames = msgspec.msgpack.Decoder(Frame)
_reels = msgspec.msgpack.Decoder(Reel)


class Gallery:
    """Costs nothing while it is empty. Each change is encoded once, however many watch."""

    def __init__(self, recorder: Recorder) -> None:
        self.looks: dict[Peer, str] = {}
        """Everyone here, and the seat at which each is looking."""
        self._recorder = recorder
        self._coming: deque[Frame] = deque()
        self._shown: dict[str, Plain] = {}
        self._wholes: dict[str, bytes] = {}

    def admit(self, peer: Peer, time_s: int) -> None:
        if not self.looks:
            self._thread_up()
        self.show(time_s)
        self.looks[peer] = ""
        self._send_whole(peer, SEATS)
        self._send_whole(peer, OVERVIEW)

    def release(self, peer: Peer) -> None:
        if self.looks.pop(peer, None) is not None and not self.looks:
            self._recorder.on_frame = None
            self._coming.clear()
            self._shown, self._wholes = {}, {}

    def look(self, peer: Peer, seat: str) -> None:
        seat = "" if seat in (OVERVIEW, SEATS) else seat
        was, self.looks[peer] = self.looks[peer], seat
        if was != seat:
            if was:
                peer.send(Views({was: REMOVED}))
            self._send_whole(peer, seat)

    def show(self, time_s: int) -> None:
        """Play up to this moment of the game."""
        self._recorder.catch_up()
        before = self._shown
        while self._coming and self._coming[0].time_s <= time_s:
            self._shown = patched(self._shown, self._coming.popleft().changes)
        if self._shown is before:
            return
        self._wholes = {}
        changes = {
            name: self._change(name, before) for name in {SEATS, OVERVIEW, *self.looks.values()}
        }
        for peer, seat in self.looks.items():
            for name in (SEATS, OVERVIEW, seat):
                if changes[name]:
                    peer.send_unhurried(changes[name])

    def _change(self, name: str, before: dict[str, Plain]) -> bytes:
        old, new = before.get(name), self._shown.get(name)
        if old == new:
            return b""
        return encode(Views({name: REMOVED if new is None else diff(old, new)}))

    def _send_whole(self, peer: Peer, name: str) -> None:
        if name in self._shown:
            if name not in self._wholes:
                self._wholes[name] = encode(Views({name: whole(self._shown[name])}))
            peer.send_encoded(self._wholes[name])

    def _thread_up(self) -> None:
        for footage in self._recorder.recent():
            reel = _reels.decode(footage.data)
            key = {name: whole(view) for name, view in reel.key.items()}
            self._coming.append(Frame(footage.start_s, key))
            self._coming += reel.frames
        self._recorder.on_frame = lambda frame: self._coming.append(_frames.decode(frame))
