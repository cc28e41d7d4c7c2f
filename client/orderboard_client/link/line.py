"""The thread that keeps a connection up, and sends each numbered request until it is answered."""

import asyncio
import ipaddress
import random
import ssl
import threading
import time
from collections import deque
from contextlib import suppress
from urllib.parse import urlsplit

from msgspec import Struct
from msgspec.structs import replace
from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import ConnectionClosed, InvalidHandshake, InvalidURI

from orderboard.protocol import replies, requests
from orderboard.protocol.codec import (
    DEFAULT_PORT,
    MOST_REPLY_BYTES,
    BadFrame,
    decode_replies,
    encode,
)
from orderboard.protocol.replies import Reason, Reply
from orderboard.protocol.requests import Action, Request
from orderboard.railroad.errors import BadInput
from orderboard_client.link.local import LocalServer
from orderboard_client.link.state import Status

_FIRST_TRIES = 3
_FIRST_PAUSE_S, _LONGEST_PAUSE_S = 0.1, 2.0
_MOST_UNREAD = 20_000
_MOST_IN_FLIGHT = 32
_SEND_GAP_S = 1 / 50
_BURST = 50
"""With the gap, this keeps within the server's limit however fast a screen asks."""

_Entry = requests.Create | requests.Join | requests.Rejoin


class Changed(Struct, frozen=True):
    status: Status
    reason: str = ""


class Answered(Struct, frozen=True):
    action: Action
    """With the number that its sender gave it."""
    refusal: str


News = Reply | Changed | Answered


class _GiveUp(Exception):
    pass


def read_address(text: str) -> str:
    """`club.example`, `10.0.0.5:7131` or a whole `ws://` or `wss://` address."""
    text = text.strip()
    address = text if "://" in text else f"ws://{text}"
    try:
        parts = urlsplit(address)
        port = parts.port
        if parts.scheme not in ("ws", "wss") or not parts.hostname or " " in text:
            raise ValueError
        parts.hostname.encode("idna")
    except ValueError:
        raise BadInput(
            f"{text!r} is not a server's address. Write it like ws://192.168.1.5:{DEFAULT_PORT}."
        ) from None
    if port is None and "://" not in text:
        return parts._replace(netloc=f"{parts.netloc}:{DEFAULT_PORT}").geturl()
    return address


def _is_near(address: str) -> bool:
    host = urlsplit(address).hostname or ""
    try:
        return ipaddress.ip_address(host).is_private
    except ValueError:
        return host == "localhost" or host.endswith(".local") or "." not in host


class Line:
    """`send`, `close` and `news` are for any thread; the rest runs on the line's own."""

    def __init__(
        self, server: str | LocalServer, hello: requests.Hello, tls: ssl.SSLContext | None
    ) -> None:
        self.news: deque[tuple[float, News]] = deque()
        """Each with the monotonic time at which it came."""
        self._server = server
        self._hello = hello
        self._tls = tls
        self._waiting: deque[Request] = deque()
        self._in_flight: dict[int, Action] = {}
        """By the number that each has on the wire."""
        self._last_seq = 0
        self._ticket: requests.Rejoin | None = None
        self._entering: _Entry | None = None
        self._look = requests.Look()
        self._resend = False
        self._was_connected = False
        self._sent_on_to = ""
        """The node to try next. After that one try, we go back to the address we were given."""
        self._closing = False
        self._stirred = asyncio.Event()
        self._loop = asyncio.new_event_loop()
        self._task = self._loop.create_task(self._keep_up())
        self._thread = threading.Thread(target=self._run, name="link", daemon=True)
        self._thread.start()

    def send(self, request: Request) -> None:
        self._waiting.append(request)
        with suppress(RuntimeError):  # The line has closed.
            self._loop.call_soon_threadsafe(self._stirred.set)

    def close(self, wait_s: float) -> None:
        """What is waiting gets a moment to go out."""
        self._closing = True
        with suppress(RuntimeError):
            self._loop.call_soon_threadsafe(self._wind_up)
        self._thread.join(wait_s)

    def _wind_up(self) -> None:
        self._stirred.set()
        self._loop.call_later(1.0, self._task.cancel)

    def _run(self) -> None:
        reason = "The link failed."
        try:
            self._loop.run_until_complete(self._task)
            reason = ""
        except asyncio.CancelledError:
            reason = ""
        except (_GiveUp, BadInput, BadFrame, InvalidURI) as error:
            reason = str(error)
        finally:
            self._tell(Changed(Status.CLOSED, reason))
            self._loop.run_until_complete(self._loop.shutdown_asyncgens())
            self._loop.close()

    def _tell(self, news: News) -> None:
        self.news.append((time.monotonic(), news))

    async def _keep_up(self) -> None:
        failures = 0
        while not self._closing:
            is_sent_on = bool(self._sent_on_to)
            address, self._sent_on_to = self._sent_on_to or await self._address(), ""
            began = time.monotonic()
            try:
                reason = await self._converse(address)
            except ssl.SSLCertVerificationError as error:
                raise _GiveUp(
                    f"The certificate of {address} is not trusted: {error.verify_message}."
                ) from None
            except InvalidHandshake as error:
                reason = f"{address} did not answer as an Orderboard server ({error})."
            except (OSError, EOFError):
                reason = f"No server answers at {address}."
            if self._sent_on_to and not is_sent_on:
                if address.startswith("wss:") and not self._sent_on_to.startswith("wss:"):
                    raise _GiveUp(f"{address} sent us on to an address without TLS.")
                continue
            failures = 1 if time.monotonic() - began > 15 else failures + 1
            if self._was_connected:
                self._tell(Changed(Status.RECONNECTING, reason))
            elif failures >= _FIRST_TRIES:
                raise _GiveUp(reason)
            if not self._closing:
                pause_s = min(_FIRST_PAUSE_S * 2 ** min(failures - 1, 8), _LONGEST_PAUSE_S)
                await asyncio.sleep(pause_s * random.uniform(0.5, 1))

    async def _address(self) -> str:
        server = self._server
        if isinstance(server, str):
            return read_address(server)
        while not server.wait(0):  # noqa: ASYNC110 (it is a thread that settles it)
            await asyncio.sleep(0.02)
        if server.error or server.address is None:
            raise _GiveUp(server.error)
        return server.address

    async def _converse(self, address: str) -> str:
        """Returns why the connection ended."""
        secure = address.startswith("wss:")
        async with connect(
            address,
            ssl=(self._tls or ssl.create_default_context()) if secure else None,
            proxy=None if _is_near(address) else True,
            compression=None,
            max_size=MOST_REPLY_BYTES,
            open_timeout=5,
            ping_interval=3,
            ping_timeout=8,
            close_timeout=1,
        ) as socket:
            self._abandon_entry()
            speaking = asyncio.create_task(self._speak(socket))
            try:
                return await self._listen(socket)
            finally:
                speaking.cancel()
                await asyncio.gather(speaking, return_exceptions=True)

    def _abandon_entry(self) -> None:
        """A join can be asked for again. A create cannot: it may have been carried out."""
        if isinstance(self._entering, requests.Join):
            self._waiting.appendleft(self._entering)
        elif isinstance(self._entering, requests.Create):
            text = "The connection was lost while the session was being made."
            self._tell(replies.Refusal("create", Reason.OTHER, text))
        self._entering = None

    async def _listen(self, socket: ClientConnection) -> str:
        with suppress(ConnectionClosed):
            async for frame in socket:
                for reply in decode_replies(frame):
                    if isinstance(reply, replies.Goodbye):
                        if not reply.retry:
                            raise _GiveUp(reply.text)
                        self._sent_on_to = reply.address
                        return reply.text
                    self._hear(reply)
                while len(self.news) > _MOST_UNREAD:  # noqa: ASYNC110 (another thread reads it)
                    await asyncio.sleep(0.1)
        return "The connection was lost."

    def _hear(self, reply: Reply) -> None:
        match reply:
            case replies.Ack():
                if action := self._in_flight.pop(reply.seq, None):
                    self._tell(Answered(action, reply.refusal))
                self._stirred.set()
                return
            case replies.Welcome():
                self._was_connected = True
                self._tell(Changed(Status.CONNECTED))
            case replies.Joined():
                self._ticket = requests.Rejoin(reply.session, reply.token)
                self._resend = isinstance(self._entering, requests.Rejoin)
                self._last_seq = max(reply.last_seq, self._last_seq if self._resend else 0)
                self._entering = None
            case replies.Refusal(request="create" | "join"):
                self._entering = None
            case replies.Refusal(request="rejoin"):
                self._entering = None
                self._forget_session()
                reply = replies.Left(reply.reason, reply.text)
            case replies.Left():
                self._forget_session()
            case _:
                self._tell(reply)
                return
        self._tell(reply)
        self._stirred.set()

    def _forget_session(self) -> None:
        self._ticket = None
        self._look = requests.Look()
        for action in self._in_flight.values():
            self._tell(Answered(action, "You are no longer in the session."))
        self._in_flight.clear()

    async def _speak(self, socket: ClientConnection) -> None:
        await socket.send(encode(self._hello))
        if self._ticket:
            self._entering = self._ticket
            await socket.send(encode(self._ticket))
        free_at = 0.0
        while True:
            self._stirred.clear()
            while batch := self._next():
                for request in batch:
                    await socket.send(encode(request))
                    now = time.monotonic()
                    free_at = max(free_at, now - _BURST * _SEND_GAP_S) + _SEND_GAP_S
                    await asyncio.sleep(free_at - now)
            if self._closing and not self._waiting:
                await socket.close()
            await self._stirred.wait()

    def _next(self) -> list[Request]:
        """What may be sent now. Nothing may while the answer to a join is awaited."""
        if self._entering:
            return []
        if self._resend:
            self._resend = False
            again: list[Request] = [replace(a, seq=seq) for seq, a in self._in_flight.items()]
            if self._look.seat:
                again.append(self._look)
            if again:
                return again
        while self._waiting and len(self._in_flight) < _MOST_IN_FLIGHT:
            request = self._waiting[0]
            if isinstance(request, _Entry | requests.Leave) and self._in_flight:
                return []
            self._waiting.popleft()
            if not isinstance(request, requests.Numbered):
                self._note(request)
                return [request]
            if self._ticket:
                self._last_seq += 1
                self._in_flight[self._last_seq] = request
                return [replace(request, seq=self._last_seq)]
            self._tell(Answered(request, "You are not in a session."))
        return []

    def _note(self, request: Request) -> None:
        if isinstance(request, _Entry):
            self._entering = request
            self._look = requests.Look()
        elif isinstance(request, requests.Look):
            self._look = request
        elif isinstance(request, requests.Leave):
            self._forget_session()
