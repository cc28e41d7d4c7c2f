"""When each connection's waiting replies go out. A frame costs far more than a reply in it."""

import asyncio
from itertools import islice
from typing import Protocol

from websockets.frames import Frame, Opcode

from orderboard.host.metrics import Metrics
from orderboard.protocol.codec import frame_of

SLICE = 8
"""How many unhurried connections are served before the loop is given back to players."""
_BETWEEN_SLICES_S = 0.003
_LONGEST_HELD_S = 0.025


class Addressee(Protocol):
    def flush(self) -> None:
        """Send all that is waiting, if anything is."""


class Post:
    """Its queues are dicts, which keep their order and hold a connection once."""

    def __init__(self, metrics: Metrics) -> None:
        self._loop = asyncio.get_running_loop()
        self._metrics = metrics
        self._prompt: dict[Addressee, None] = {}
        self._held: dict[Addressee, None] = {}
        self._unhurried: dict[Addressee, None] = {}
        self._hold_ends: asyncio.TimerHandle | None = None
        self._last_replies: list[bytes] = []
        self._last_frame = b""
        self._last_size = 0
        self._uncounted_bytes = 0

    def promptly(self, addressee: Addressee) -> None:
        """At the end of this turn of the loop, unless it is being held."""
        if not self._prompt:
            self._loop.call_soon(self._send_prompt)
        self._prompt[addressee] = None

    def at_leisure(self, addressee: Addressee) -> None:
        """In its turn. The more are waiting, the fewer and fuller the frames that each gets."""
        if not self._unhurried:
            self._loop.call_soon(self._send_slice)
        self._unhurried[addressee] = None

    def hold(self, addressee: Addressee) -> None:
        """Another reply will follow in a moment: wait for it, but not for a slow disk."""
        self._held[addressee] = None
        if self._hold_ends is None:
            self._hold_ends = self._loop.call_later(_LONGEST_HELD_S, self._release_all)

    def release(self, addressee: Addressee) -> None:
        self._held.pop(addressee, None)
        self.promptly(addressee)
        if self._hold_ends and not self._held:
            self._hold_ends.cancel()
            self._hold_ends = None

    def frame(self, replies: list[bytes]) -> bytes:
        """As it goes on the wire. Those who are sent the same replies in turn share one."""
        if replies != self._last_replies:
            payload = frame_of(replies)
            self._last_replies, self._last_size = replies, len(payload)
            self._last_frame = Frame(Opcode.BINARY, payload).serialize(mask=False)
        self._uncounted_bytes += self._last_size
        return self._last_frame

    def _release_all(self) -> None:
        for addressee in list(self._held):
            self.release(addressee)

    def _send_prompt(self) -> None:
        due, self._prompt = self._prompt, {}
        self._flush([addressee for addressee in due if addressee not in self._held])

    def _send_slice(self) -> None:
        due = list(islice(self._unhurried, SLICE))
        for addressee in due:
            del self._unhurried[addressee]
        if self._unhurried:
            self._loop.call_later(_BETWEEN_SLICES_S, self._send_slice)
        self._flush(due)

    def _flush(self, due: list[Addressee]) -> None:
        for addressee in due:
            addressee.flush()
        self._metrics.sent_bytes.inc(self._uncounted_bytes)
        self._uncounted_bytes = 0
