"""One connection. Sending never waits, and what is unsent is bounded in size and in age."""

import asyncio
import logging
import time
from collections.abc import Callable

from websockets.asyncio.server import ServerConnection
from websockets.frames import CloseCode, Frame, Opcode
from websockets.protocol import State

from orderboard.host.limits import Allowance, Limits
from orderboard.host.metrics import Metrics
from orderboard.host.post import Post
from orderboard.protocol.codec import encode
from orderboard.protocol.replies import Goodbye, Reason, Reply

log = logging.getLogger(__name__)

_GOODBYE_S = 1.0
_PING = Frame(Opcode.PING, b"").serialize(mask=False)


class Socket(ServerConnection):
    """Meters bytes before they are parsed, since pings and fragments never reach a handler."""

    admit: Callable[[int], bool] | None = None

    def data_received(self, data: bytes) -> None:
        if self.admit is None or self.admit(len(data)):
            super().data_received(data)


class Peer:
    def __init__(self, socket: Socket, limits: Limits, metrics: Metrics, post: Post) -> None:
        self.player = ""
        self.name = ""
        self.dismissed = False
        self.chat = Allowance(limits.chat_per_s, limits.chat_burst)
        address = socket.remote_address
        self.address = f"{address[0]}:{address[1]}" if address else "unknown"
        self._socket = socket
        self._limits = limits
        self._metrics = metrics
        self._post = post
        self._outbox: list[bytes] = []
        self._bytes = Allowance(limits.bytes_per_s, limits.byte_burst)
        self._deaf = False
        self._backed_up_at: float | None = None
        self._heard_at = time.monotonic()
        self._pinged_at: float | None = None
        self._is_ping_due = False
        self._closing: asyncio.Task[None] | None = None
        socket.admit = self._admit

    @property
    def unsent_bytes(self) -> int:
        if self.is_gone:
            return 0
        return self._socket.transport.get_write_buffer_size() + sum(map(len, self._outbox))

    @property
    def is_gone(self) -> bool:
        return self.dismissed or self._socket.transport.is_closing()

    def send(self, reply: Reply) -> None:
        self.send_encoded(encode(reply))

    def send_encoded(self, reply: bytes) -> None:
        """All that is sent in one turn of the loop goes in one frame."""
        self._outbox.append(reply)
        self._post.promptly(self)

    def send_unhurried(self, reply: bytes) -> None:
        """For a spectator. It keeps its place among the other replies, and yields to players."""
        self._outbox.append(reply)
        self._post.at_leisure(self)

    def expect_answer(self) -> None:
        """What is sent from now waits a moment for `answer`, so that one frame carries both."""
        self._post.hold(self)

    def answer(self, reply: Reply) -> None:
        self._outbox.append(encode(reply))
        self._post.release(self)

    def dismiss(self, reason: Reason, text: str, retry: bool = False, address: str = "") -> None:
        if self.dismissed:
            return
        self.send(Goodbye(reason, text, retry, address))
        self.flush()
        self._note_dismissal(reason, text)
        code = CloseCode.SERVICE_RESTART if retry else CloseCode.POLICY_VIOLATION
        self._closing = asyncio.create_task(self._socket.close(code, reason))
        self._socket.loop.call_later(_GOODBYE_S, self._socket.transport.abort)

    def sweep(self, now: float) -> None:
        """The library's keepalive waits behind a full buffer, and pings those who are talking."""
        if self.is_gone:
            return
        limits = self._limits
        if not self._socket.transport.get_write_buffer_size():
            self._backed_up_at = None
        elif self._backed_up_at is None:
            self._backed_up_at = now
        elif now - self._backed_up_at > limits.unsent_s:
            self._cut_off("It has stopped reading.")
            return
        if self._pinged_at is not None:
            if now - self._pinged_at > limits.pong_s:
                self._cut_off("It answers no ping.")
        elif now - self._heard_at > limits.ping_every_s:
            self._pinged_at, self._is_ping_due = now, True
            self._post.at_leisure(self)

    def flush(self) -> None:
        replies, self._outbox = self._outbox, []
        if self.is_gone or self._socket.protocol.state is not State.OPEN:
            return
        transport = self._socket.transport
        unsent = transport.get_write_buffer_size()
        if replies and unsent > self._limits.unsent_bytes:
            self._cut_off("It has stopped reading.")
            return
        if not unsent:
            self._backed_up_at = None
        # A server's frames are not masked and ours are not compressed, so they suit any socket.
        if replies:
            transport.write(self._post.frame(replies))
        if self._is_ping_due and not transport.is_closing():
            self._is_ping_due = False
            transport.write(_PING)

    def _cut_off(self, why: str) -> None:
        self._note_dismissal(Reason.SILENT, why)
        self._socket.transport.abort()

    def _note_dismissal(self, reason: Reason, text: str) -> None:
        self.dismissed = True
        self._metrics.dismissals.labels(reason).inc()
        if reason is not Reason.STOPPING:
            log.info("%s %r dismissed (%s): %r", self.address, self.name, reason, text)

    def _admit(self, size: int) -> bool:
        if self._deaf:
            return False
        self._heard_at, self._pinged_at = time.monotonic(), None
        if self._bytes.spend(size):
            self._deaf = True
            most = round(self._limits.bytes_per_s / 1024)
            self.dismiss(Reason.FLOOD, f"Too much was sent. The limit is {most} KiB a second.")
        return not self._deaf
