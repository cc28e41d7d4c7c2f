"""The conversation with one client, from its greeting until it hangs up."""

import asyncio
import logging
import time
from collections.abc import Sequence
from contextlib import suppress
from importlib.metadata import version

from websockets.exceptions import ConnectionClosed

from orderboard.host import door
from orderboard.host.actions import act
from orderboard.host.credentials import digest, one_line, password_fits
from orderboard.host.limits import Allowance, Denied
from orderboard.host.lobby import Lobby
from orderboard.host.peer import Peer, Socket
from orderboard.host.room import Room
from orderboard.protocol import replies, requests
from orderboard.protocol.codec import PROTOCOL, BadFrame, decode_hello, decode_request
from orderboard.protocol.recording import write_recording
from orderboard.protocol.replies import Reason
from orderboard.protocol.requests import Action, Request
from orderboard.railroad.errors import BadInput
from orderboard.store.archive import read_archive
from orderboard.store.careers import read_records
from orderboard.store.database import StoreError
from orderboard.store.journal import GATHERING_S
from orderboard.store.leases import HeldElsewhere
from orderboard.store.pages import Heading, Member
from orderboard.store.reading import NoSuchSession

log = logging.getLogger(__name__)

_VERSION = version("orderboard")
_PART_BYTES = 64 * 1024
_HEAVY_COST = 8
"""What making a session or a replay counts as, in lobby requests."""


class Reception:
    def __init__(self, socket: Socket, peer: Peer, lobby: Lobby) -> None:
        limits = lobby.limits
        self._socket = socket
        self._peer = peer
        self._lobby = lobby
        self._place: tuple[Room, Member] | None = None
        self._requests = Allowance(limits.requests_per_s, limits.request_burst)
        self._lobby_requests = Allowance(limits.lobby_requests_per_s, limits.lobby_burst)
        self._wrong_guesses = 0
        self._waited_at = 0.0

    async def converse(self) -> None:
        peer = self._peer
        try:
            with suppress(ConnectionClosed):
                await self._greet()
                async for frame in self._socket:
                    if peer.dismissed:
                        break
                    await self._hear(frame)
        except BadFrame as error:
            peer.dismiss(error.reason, str(error))
        finally:
            if place := self._inside():
                door.drop(*place, peer)
        if peer.dismissed:
            await self._drain()

    async def _drain(self) -> None:
        """Unread frames would stop the library reading the client's answer to our goodbye."""
        with suppress(ConnectionClosed):
            async for _ in self._socket:
                pass

    async def _greet(self) -> None:
        wait_s = self._lobby.limits.hello_s
        try:
            async with asyncio.timeout(wait_s):
                hello = decode_hello(await self._socket.recv())
        except TimeoutError:
            raise BadFrame(f"No hello came within {wait_s:g} seconds.", Reason.SILENT) from None
        self._peer.player = digest(hello.secret)
        self._peer.name = one_line(hello.name) or "Boomer"
        self._peer.send(replies.Welcome(PROTOCOL, _VERSION, self._lobby.featured_id))

    def _inside(self) -> tuple[Room, Member] | None:
        if self._place and not door.is_inside(*self._place, self._peer):
            self._place = None
        return self._place

    async def _hear(self, frame: bytes | str) -> None:
        if self._requests.spend():
            most = self._lobby.limits.requests_per_s
            raise BadFrame(f"Too many requests. The limit is {most:g} a second.", Reason.FLOOD)
        request = decode_request(frame)
        if isinstance(request, requests.Numbered):
            await self._wait_for_company()
            if not self._peer.dismissed:
                self._act(request)
            # Frames that are already here would otherwise be served ahead of everyone else.
            await asyncio.sleep(0)
            return
        try:
            await self._answer(request)
        except Denied as denial:
            self._refuse(request, denial.reason, str(denial))
        except StoreError as error:
            log.error("%s", error)
            self._refuse(request, Reason.STORAGE, error.for_players)
        except HeldElsewhere as held:
            self._peer.dismiss(Reason.MOVED, str(held), retry=True, address=held.address)
        except NoSuchSession:
            self._refuse(request, Reason.NOT_FOUND, "This server has no such session.")
        except BadInput as error:
            self._refuse(request, Reason.BAD_SETTINGS, str(error))
        except ConnectionAbortedError:
            self._peer.dismiss(Reason.OTHER, "The session closed as you came in.", retry=True)
        except BadFrame:
            raise
        except Exception:
            log.exception("%s: fault in answering %s", self._peer.address, type(request).__name__)
            self._refuse(request, Reason.FAULT, "The server met a fault. See its log.")

    def _refuse(self, request: Request, reason: Reason, text: str) -> None:
        if isinstance(request, requests.Rejoin) and reason in (Reason.STORAGE, Reason.FULL):
            # Their place is still theirs, so have them keep trying.
            self._peer.dismiss(reason, text, retry=True)
            return
        self._peer.send(replies.Refusal(str(request.__struct_config__.tag), reason, text))
        if reason in (Reason.PASSWORD, Reason.TOKEN):
            log.info("%s %r gave a wrong %s", self._peer.address, self._peer.name, reason)
            self._wrong_guesses += 1
            if self._wrong_guesses >= self._lobby.limits.wrong_guesses:
                self._peer.dismiss(reason, f"Too many tries with a wrong {reason}.")

    async def _wait_for_company(self) -> None:
        """One who has just waited does not wait again, so that a burst is not strung out."""
        if time.monotonic() - self._waited_at > GATHERING_S:
            await self._lobby.journal.gathered()
            self._waited_at = time.monotonic()

    def _act(self, action: Action) -> None:
        place = self._inside()
        if place is None:
            self._peer.send(replies.Ack(action.seq, "You are not in a session."))
            return
        room, member = place
        faults = self._lobby.faults
        key = (member.number, action.seq)
        is_poison = room.id in faults and key in faults[room.id].poison
        veto = "That met a fault in the server, and was not done." if is_poison else ""
        act(room, member, self._peer, action, veto)
        if room.faulted and not is_poison:
            faults[room.id].poison.add(key)
            faults[room.id].count -= 1

    async def _answer(self, request: Request) -> None:
        lobby, peer = self._lobby, self._peer
        if isinstance(request, requests.Look):
            place = self._inside()
            if not (place and place[1].watching):
                raise Denied(Reason.FORBIDDEN, "Only a spectator can look at another's desk.")
            place[0].gallery.look(peer, request.seat)
            return
        is_heavy = isinstance(request, requests.Create | requests.Fetch)
        await asyncio.sleep(self._lobby_requests.spend(_HEAVY_COST if is_heavy else 1))
        match request:
            case requests.Hello():
                raise BadFrame("Hello was said already.")
            case requests.AskCatalogue():
                async with lobby.heavy:
                    peer.send_encoded(await asyncio.to_thread(lobby.shelf.catalogue))
            case requests.AskSessions():
                peer.send(replies.Sessions(await lobby.cards(peer.player)))
            case requests.AskRecords():
                peer.send(await read_records(lobby.database, peer.player, peer.name))
            case requests.Fetch():
                await self._fetch(request)
            case requests.Create():
                await self._create(request)
            case requests.Join():
                await self._join(request)
            case requests.Rejoin():
                await self._rejoin(request)
            case requests.Leave():
                self._leave()
                peer.send(replies.Left())

    async def _create(self, request: requests.Create) -> None:
        if request.watch:
            door.check_may_watch(request.settings.spectator_delay_s)
        room = await self._lobby.create(request.settings, request.password)
        self._leave(tell=True)
        member = await door.enter(room, self._peer, request.watch, request.seats, as_host=True)
        self._place = room, member

    async def _join(self, request: requests.Join) -> None:
        lobby = self._lobby
        place = self._inside()
        session = request.session or (str(place[0].id) if place else await lobby.default_session())
        heading, members = await lobby.papers(session)
        await self._check_admission(heading, members, request.password)
        if request.watch and not heading.ended:
            door.check_may_watch(heading.settings.spectator_delay_s)
        if lobby.journal.trouble:
            raise Denied(Reason.STORAGE, lobby.journal.trouble.for_players)
        room = await lobby.open(heading.id)
        room.roster.check_room(request.watch)
        place = self._inside()
        if place and place[0] is room:
            # Changing between playing and watching: they stay who they are, and host if they were.
            door.step_out(*place, self._peer)
        else:
            self._leave(tell=True)
        self._place = room, await door.enter(room, self._peer, request.watch, request.seats)

    async def _rejoin(self, request: requests.Rejoin) -> None:
        if self._inside():
            raise Denied(Reason.FORBIDDEN, "You are in a session already.")
        heading, members = await self._lobby.papers(request.session)
        door.member_with_token(members, self._peer, request.token)
        if self._lobby.journal.trouble:
            raise Denied(Reason.STORAGE, self._lobby.journal.trouble.for_players)
        room = await self._lobby.open(heading.id)
        self._place = room, await door.return_to(room, self._peer, request.token)

    def _leave(self, tell: bool = False) -> None:
        if place := self._inside():
            door.leave(*place, self._peer)
            if not place[0].roster.peers:
                self._lobby.put_away(place[0])
            if tell:
                self._peer.send(replies.Left())

    async def _check_admission(
        self, heading: Heading, members: Sequence[Member], password: str
    ) -> None:
        own = [member for member in members if member.player == self._peer.player]
        if any(member.banned for member in own):
            raise Denied(Reason.KICKED, "The host has put you out of that session.")
        if own or not heading.password_hash:
            return
        if not password:
            raise Denied(Reason.PASSWORD, "That session needs a password.")
        async with self._lobby.heavy:
            if not await asyncio.to_thread(password_fits, password, heading.password_hash):
                raise Denied(Reason.PASSWORD, "That is not the session's password.")

    async def _fetch(self, request: requests.Fetch) -> None:
        lobby, peer = self._lobby, self._peer
        heading, members = await lobby.papers(request.session)
        await self._check_admission(heading, members, request.password)
        if heading.settings.spectator_delay_s != 0 and not heading.ended:
            raise Denied(Reason.FORBIDDEN, "That session's replay is sealed until it ends.")
        room = lobby.live(request.session)
        if room and not lobby.journal.trouble:
            await asyncio.shield(room.commit(snapshot=True))
        async with lobby.heavy:
            archive = await read_archive(lobby.database, request.session)
            data = await asyncio.to_thread(write_recording, archive.recording)
        del archive
        for offset in range(0, len(data), _PART_BYTES):
            part = data[offset : offset + _PART_BYTES]
            peer.send(replies.Part(request.session, offset, len(data), part))
            await asyncio.sleep(0)
            while peer.unsent_bytes:  # noqa: ASYNC110 (the transport has no event for empty)
                await asyncio.sleep(0.01)
