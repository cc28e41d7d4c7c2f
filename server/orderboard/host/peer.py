"""One connection. Sending never waits, and what is unsent is bounded in size and in age."""

import asyncio
import logging
from collections.abc import Callable

from websockets.asyncio.server import ServerConnection, broadcast
from websockets.frames import CloseCode

from orderboard.host.limits import Allowance, Limits
from orderboard.host.metrics import Metrics
from orderboard.protocol.codec import encode, frame_of
from orderboard.protocol.replies import Goodbye, Reason, Reply

log = logging.getLogger(__name__)

_GOODBYE_S = 1.0


class Socket(ServerConnection):
    """Meters bytes before they are parsed, since pings and fragments never reach a handler."""

    admit: Callable[[int], bool] | None = None

    def data_received(self, data: bytes) -> None:
        if self.admit is None or self.admit(len(data)):
            super().data_received(data)


class Peer:
    def __init__(self, socket: Socket, limits: Limits, metrics: Metrics) -> None:
        self.player = ""
        self.name = ""
        self.dismissed = False
        self.chat = Allowance(limits.chat_per_s, limits.chat_burst)
        address = socket.remote_address
        self.address = f"{address[0]}:{address[1]}" if address else "unknown"
        self._socket = socket
        self._limits = limits
        self._metrics = metrics
        self._outbox: list[bytes] = []
        self._bytes = Allowance(limits.bytes_per_s, limits.byte_burst)
        self._deaf = False
        self._backed_up_at: float | None = None
        self._closing: asyncio.Task[None] | None = None
        socket.admit = self._admit

    @property
    def unsent_bytes(self) -> int:
        return 0 if self.is_gone else self._socket.transport.get_write_buffer_size()

    @property
    def is_gone(self) -> bool:
        return self.dismissed or self._socket.transport.is_closing()

    def send(self, reply: Reply) -> None:
        self.send_encoded(encode(reply))

    def send_encoded(self, reply: bytes) -> None:
        """All that is sent in one turn of the loop goes in one frame."""
        if not self._outbox:
            self._socket.loop.call_soon(self._flush)
        self._outbox.append(reply)

    def dismiss(self, reason: Reason, text: str, retry: bool = False, address: str = "") -> None:
        if self.dismissed:
            return
        self.send(Goodbye(reason, text, retry, address))
        self._flush()
        self._note_dismissal(reason, text)
        code = CloseCode.SERVICE_RESTART if retry else CloseCode.POLICY_VIOLATION
        self._closing = asyncio.create_task(self._socket.close(code, reason))
        self._socket.loop.call_later(_GOODBYE_S, self._socket.transport.abort)

    def sweep(self, now: float) -> None:
        """The library's keepalive waits behind a full buffer, and so cannot do this."""
        if not self.unsent_bytes:
            self._backed_up_at = None
        elif self._backed_up_at is None:
            self._backed_up_at = now
        elif now - self._backed_up_at > self._limits.unsent_s:
            self._cut_off()

    def _flush(self) -> None:
        replies, self._outbox = self._outbox, []
        if not replies or self.is_gone:
            return
        unsent = self.unsent_bytes
        if unsent > self._limits.unsent_bytes:
            self._cut_off()
            return
        if not unsent:
            self._backed_up_at = None
        frame = frame_of(replies)
        broadcast((self._socket,), frame)
        self._metrics.sent_bytes.inc(len(frame))

    def _cut_off(self) -> None:
        self._note_dismissal(Reason.SILENT, "It has stopped reading.")
        self._socket.transport.abort()

    def _note_dismissal(self, reason: Reason, text: str) -> None:
        self.dismissed = True
        self._metrics.dismissals.labels(reason).inc()
        if reason is not Reason.STOPPING:
            log.info("%s %r dismissed (%s): %r", self.address, self.name, reason, text)

    def _admit(self, size: int) -> bool:
        if self._deaf:
            return False
        if self._bytes.spend(size):
            self._deaf = True
            most = round(self._limits.bytes_per_s / 1024)
            self.dismiss(Reason.FLOOD, f"Too much was sent. The limit is {most} KiB a second.")
        return not self._deaf
