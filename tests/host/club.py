"""A real server on loopback, and websocket clients that keep every byte that they are sent."""

import asyncio
import itertools
from contextlib import asynccontextmanager, suppress
from pathlib import Path

from msgspec.structs import replace
from websockets.asyncio.client import connect
from websockets.exceptions import ConnectionClosed

from orderboard.host.limits import Limits
from orderboard.host.server import Options, serving
from orderboard.protocol import replies, requests
from orderboard.protocol.codec import PROTOCOL, decode_replies, encode
from orderboard.protocol.lobby import Settings
from orderboard.protocol.picture import Picture

TEAL = str(Path(__file__).with_name("teal"))
MEET = Settings(map="teal", scenario="meet", seed=1, paused=True)
OURS, THEIRS = "Extra 7 East", "Extra 9 West"
CONDUCTOR, ENGINEMAN, OPERATOR = f"conductor:{OURS}", f"engineman:{OURS}", "operator:Ash"
QUICK = Limits(sweep_s=0.02, tick_s=0.02, cover_s=0.1, keep_host_s=0.1)
PATIENCE_S = 30


async def until(condition):
    async with asyncio.timeout(PATIENCE_S):
        while not (found := condition()):  # noqa: ASYNC110
            await asyncio.sleep(0.002)
    return found


def secret_of(name):
    return f"the secret of {name}".ljust(20, ".")


class Client:
    def __init__(self, socket, name):
        self.socket = socket
        self.name = name
        self.frames = []
        self.heard = []
        self.picture = Picture()
        self.joined = self.company = self.clock = None
        self.seqs = itertools.count(1)
        self._news = asyncio.Event()
        self.listening = asyncio.create_task(self._listen())

    async def _listen(self):
        with suppress(ConnectionClosed):
            async for frame in self.socket:
                self.frames.append(frame)
                for reply in decode_replies(frame):
                    self._take_in(reply)
                self._news.set()
        self._news.set()

    def _take_in(self, reply):
        self.heard.append(reply)
        match reply:
            case replies.Joined():
                self.joined, self.picture = reply, Picture()
                self.seqs = itertools.count(reply.last_seq + 1)
            case replies.Views():
                self.picture.apply(reply.changes)
            case replies.Company():
                self.company = reply
            case replies.Time():
                self.clock = reply.clock

    def all_of(self, kind):
        return [reply for reply in self.heard if isinstance(reply, kind)]

    async def ask(self, request, *kinds, where=lambda reply: True):
        """The first reply of these kinds, or the refusal or goodbye, that follows a request."""
        start = len(self.heard)
        await self.socket.send(request if isinstance(request, bytes | str) else encode(request))
        async with asyncio.timeout(PATIENCE_S):
            while True:
                self._news.clear()
                for reply in self.heard[start:]:
                    if isinstance(reply, replies.Refusal | replies.Goodbye):
                        return reply
                    if isinstance(reply, kinds) and where(reply):
                        return reply
                assert not self.listening.done(), "the connection closed with no answer"
                await self._news.wait()

    async def enter(self, request):
        return await self.ask(request, replies.Joined)

    async def act(self, action):
        """Returns the refusal, which is empty if it was done."""
        action = replace(action, seq=action.seq or next(self.seqs))
        ack = await self.ask(action, replies.Ack, where=lambda ack: ack.seq == action.seq)
        return ack.refusal

    async def give(self, seat, command):
        return await self.act(requests.Give(0, seat, command))

    async def catch_up(self):
        """Whatever the server had sent before is here when this returns."""
        await asyncio.sleep(0)
        await (await self.socket.ping())
        await asyncio.sleep(0)

    async def fetch(self, session, password=""):
        def is_last(part):
            return part.offset + len(part.data) == part.total

        start = len(self.heard)
        last = await self.ask(requests.Fetch(session, password), replies.Part, where=is_last)
        parts = [reply.data for reply in self.heard[start:] if isinstance(reply, replies.Part)]
        return b"".join(parts) if isinstance(last, replies.Part) else last

    def desk(self, seat):
        return self.picture.desk(seat)

    def holder(self, seat):
        return next(line.player for line in self.picture.seats if line.seat == seat)

    def said(self):
        return [(line.name, line.text) for line in self.all_of(replies.Said) if line.name]

    async def drop(self):
        self.socket.transport.abort()
        await self.listening


class Club:
    def __init__(self, server):
        self.server = server
        self.clients = []

    @property
    def room(self):
        [room] = self.server.lobby.rooms.values()
        return room

    async def connect(self, name="", **options):
        """With no name, it says nothing."""
        socket = await connect(self.server.address, proxy=None, max_size=None, **options)
        client = Client(socket, name)
        self.clients.append(client)
        if name:
            await client.ask(requests.Hello(PROTOCOL, name, secret_of(name)), replies.Welcome)
        return client

    async def host(self, name, *seats, password="", **settings):
        client = await self.connect(name)
        joined = await client.enter(requests.Create(replace(MEET, **settings), password, seats))
        assert isinstance(joined, replies.Joined), joined
        return client

    async def join(self, name, *seats, session="", password="", watch=False):
        client = await self.connect(name)
        joined = await client.enter(requests.Join(session, password, seats, watch))
        assert isinstance(joined, replies.Joined), joined
        return client

    async def rejoin(self, old):
        client = await self.connect(old.name)
        await client.enter(requests.Rejoin(old.joined.session, old.joined.token))
        return client

    def run(self, seconds, stop=lambda: False):
        """Turn a paused session's clock by hand, so that a test takes no real time."""
        room = self.room
        goal_s = room.session.time_s + seconds
        with room.changing():
            while room.session.time_s < goal_s and not room.session.ended:
                room.session.step(goal_s)
                room.capture()
                if stop():
                    break
        assert not room.faulted

    async def catch_up(self):
        await asyncio.gather(*(c.catch_up() for c in self.clients if not c.listening.done()))

    async def get(self, path):
        host, port = self.server.address.removeprefix("ws://").split(":")
        reader, writer = await asyncio.open_connection(host, port)
        writer.write(f"GET {path} HTTP/1.1\r\nHost: {host}\r\n\r\n".encode())
        head, _, body = (await reader.read()).decode().partition("\r\n\r\n")
        writer.close()
        return int(head.split()[1]), body


@asynccontextmanager
async def open_club(db, featured=None, password="", **limits):
    options = Options(
        port=0,
        db=db,
        offered=[TEAL],
        featured=featured,
        password=password,
        limits=replace(QUICK, **limits),
    )
    async with serving(options) as server:
        club = Club(server)
        try:
            yield club
        finally:
            for client in club.clients:
                client.socket.transport.abort()
