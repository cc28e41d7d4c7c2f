"""Listening: websockets for the game, and plain HTTP on the same port for health and metrics."""

import asyncio
import logging
import os
import ssl
import time
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from http import HTTPStatus
from pathlib import Path
from urllib.parse import urlsplit

from msgspec import Struct
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from websockets.asyncio.server import Server as Listener
from websockets.asyncio.server import ServerConnection, serve
from websockets.http11 import Request, Response

from orderboard.host.catalogue import Shelf
from orderboard.host.limits import Limits
from orderboard.host.lobby import Lobby
from orderboard.host.metrics import Metrics
from orderboard.host.peer import Peer, Socket
from orderboard.host.post import Post
from orderboard.host.reception import Reception
from orderboard.protocol.codec import DEFAULT_PORT, MOST_REQUEST_BYTES
from orderboard.protocol.lobby import Settings
from orderboard.protocol.replies import Reason
from orderboard.railroad.errors import BadInput
from orderboard.store.database import Database

log = logging.getLogger(__name__)

# It logs a traceback for every stray connection, and we log what matters of those ourselves.
_library_log = logging.getLogger("orderboard.websockets")
_library_log.addFilter(lambda record: "handler failed" in record.getMessage())


class Options(Struct, frozen=True, kw_only=True):
    host: str = "127.0.0.1"
    port: int = DEFAULT_PORT
    db: str | Path | None = None
    offered: Sequence[str] = ()
    featured: Settings | None = None
    password: str = ""
    """The featured session's."""
    advertise: str = ""
    """Where other nodes should send a client for this one. By default, where it listens."""
    certificate: Path | None = None
    key: Path | None = None
    limits: Limits = Limits()


class Server:
    def __init__(self, lobby: Lobby) -> None:
        self.lobby = lobby
        self.address = ""
        self.done = asyncio.Event()
        """Set to ask for a stop. The server sets it itself if it is `broken`."""
        self.broken = False
        self._peers: set[Peer] = set()
        self._post = Post(lobby.metrics)
        self._stopping = False
        metrics, rooms = lobby.metrics, lobby.rooms.values()
        metrics.connections.set_function(lambda: len(self._peers))
        metrics.sessions.set_function(lambda: len(rooms))
        metrics.players.set_function(lambda: sum(len(room.desks_sent) for room in rooms))
        metrics.spectators.set_function(lambda: sum(len(room.gallery.looks) for room in rooms))
        metrics.storage_ok.set_function(lambda: lobby.journal.trouble is None)

    def census(self) -> tuple[int, int]:
        """How many sessions and connections are open."""
        return len(self.lobby.rooms), len(self._peers)

    async def listen(self, options: Options, tls: ssl.SSLContext | None) -> Listener:
        limits = options.limits
        try:
            listener = await serve(
                self._attend,
                options.host,
                options.port,
                ssl=tls,
                create_connection=Socket,
                process_request=self._route,
                origins=[None],  # So that no web page can reach a player's own server.
                compression=None,
                max_size=MOST_REQUEST_BYTES,
                open_timeout=limits.hello_s,
                ping_interval=None,  # `Peer.sweep` does this.
                close_timeout=1,
                server_header=None,
                logger=_library_log,
                backlog=1024,
            )
        except (OSError, UnicodeError) as error:
            number = getattr(error, "errno", None) or 0
            why = os.strerror(number) if number > 0 else "no such host"
            raise BadInput(
                f"Cannot listen on {options.host} port {options.port}: {why}. "
                "Choose another --host or --port."
            ) from None
        port = next(iter(listener.sockets)).getsockname()[1]
        host = f"[{options.host}]" if ":" in options.host else options.host or "0.0.0.0"
        self.address = f"{'wss' if tls else 'ws'}://{host}:{port}"
        return listener

    async def sweep(self) -> None:
        while True:
            await asyncio.sleep(self.lobby.limits.sweep_s)
            now = time.monotonic()
            self.lobby.sweep(now)
            for peer in self._peers:
                peer.sweep(now)

    def note_ending(self, chore: asyncio.Task[None]) -> None:
        """A server that cannot commit must not go on looking healthy."""
        if not chore.cancelled():
            log.critical("The server cannot go on.", exc_info=chore.exception())
            self.broken = True
            self.done.set()

    async def stop(self, listener: Listener) -> None:
        self._stopping = True
        listener.close(close_connections=False)
        await self.lobby.stop()
        for peer in self._peers:
            peer.dismiss(Reason.STOPPING, "The server is stopping.", retry=True)
        closed = asyncio.ensure_future(listener.wait_closed())
        await asyncio.wait([closed], timeout=1.5)
        closed.cancel()

    async def _attend(self, socket: ServerConnection) -> None:
        assert isinstance(socket, Socket)
        peer = Peer(socket, self.lobby.limits, self.lobby.metrics, self._post)
        self._peers.add(peer)
        try:
            await Reception(socket, peer, self.lobby).converse()
        finally:
            self._peers.discard(peer)

    def _route(self, socket: ServerConnection, request: Request) -> Response | None:
        path = urlsplit(request.path).path
        trouble = self.lobby.journal.trouble
        if path == "/metrics":
            body = generate_latest(self.lobby.metrics.registry).decode()
            response = socket.respond(HTTPStatus.OK, body)
            del response.headers["Content-Type"]
            response.headers["Content-Type"] = CONTENT_TYPE_LATEST
            return response
        if self._stopping:
            return socket.respond(HTTPStatus.SERVICE_UNAVAILABLE, "The server is stopping.\n")
        if path == "/healthz":
            if trouble:
                return socket.respond(HTTPStatus.SERVICE_UNAVAILABLE, f"{trouble.for_players}\n")
            return socket.respond(HTTPStatus.OK, "ok\n")
        if "Upgrade" not in request.headers:
            text = "This is an Orderboard server. Play on it with: orderboard join ADDRESS\n"
            return socket.respond(HTTPStatus.OK if path == "/" else HTTPStatus.NOT_FOUND, text)
        if len(self._peers) >= self.lobby.limits.connections:
            return socket.respond(HTTPStatus.SERVICE_UNAVAILABLE, "The server is full.\n")
        return None


@asynccontextmanager
async def serving(options: Options) -> AsyncIterator[Server]:
    """A running server. Leaving the block saves every session and says goodbye to everyone."""
    tls = _tls(options)
    shelf = Shelf(options.offered)
    async with Database.open(options.db) as database:
        # Better to hear now that it is locked or read-only than when the first player comes.
        async with database.writing():
            pass
        lobby = Lobby(database, shelf, options.limits, Metrics())
        server = Server(lobby)
        if options.featured:
            await lobby.feature(options.featured, options.password)
        listener = await server.listen(options, tls)
        is_anywhere = options.host in ("", "0.0.0.0", "::")
        lobby.tenure.advertise(options.advertise or ("" if is_anywhere else server.address))
        work = (lobby.journal.run(), server.sweep(), lobby.tenure.keep())
        chores = [asyncio.create_task(chore) for chore in work]
        for chore in chores:
            chore.add_done_callback(server.note_ending)
        log.info("listening at %s, with the database %s", server.address, database.name)
        try:
            yield server
        finally:
            await server.stop(listener)
            for chore in chores:
                chore.cancel()
            await asyncio.wait(chores)
            log.info("stopped")


def _tls(options: Options) -> ssl.SSLContext | None:
    if options.certificate is None:
        if options.key:
            raise BadInput("--tls-key needs --tls-cert as well.")
        return None
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    try:
        context.load_cert_chain(options.certificate, options.key, password=lambda: "")
    except OSError as error:
        files = " and ".join(str(path) for path in (options.certificate, options.key) if path)
        why = "not a certificate and its key" if isinstance(error, ssl.SSLError) else error.strerror
        raise BadInput(
            f"TLS cannot use {files}: {why}. Give PEM files, the key without a passphrase."
        ) from None
    return context
