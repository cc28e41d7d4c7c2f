"""Coming into a room, and going out of it."""

import asyncio
import logging
from collections.abc import Sequence

from orderboard.host.credentials import digest, new_token
from orderboard.host.limits import Denied
from orderboard.host.peer import Peer
from orderboard.host.room import Room
from orderboard.protocol.base import Refused
from orderboard.protocol.replies import Joined, Notice, Reason
from orderboard.store.pages import Member

log = logging.getLogger(__name__)

MARKED_UP = "No train has that seat free. You are marked up for the next."


def member_with_token(members: Sequence[Member], peer: Peer, token: str) -> Member:
    hashed = digest(token)
    for member in members:
        if member.player == peer.player and hashed in member.tokens:
            return member
    raise Denied(Reason.TOKEN, "That token does not fit the session. Join it afresh.")


def check_may_watch(delay_s: int | None) -> None:
    if delay_s is None:
        raise Denied(Reason.FORBIDDEN, "The host allows no spectators in this session.")


async def enter(
    room: Room, peer: Peer, watching: bool, seats: Sequence[str], as_host: bool = False
) -> Member:
    member = room.roster.place_for(peer)
    member.is_host |= as_host
    member.watching = watching
    if watching:
        member.seats = member.wants = ()
    await _admit(room, member, peer, kept=(), seats=() if watching else seats)
    return member


async def return_to(room: Room, peer: Peer, token: str) -> Member:
    member = member_with_token(list(room.roster.members.values()), peer, token)
    await _admit(room, member, peer, kept=(digest(token),), seats=())
    return member


async def _admit(
    room: Room, member: Member, peer: Peer, kept: tuple[str, ...], seats: Sequence[str]
) -> None:
    token = new_token()
    member.tokens = (digest(token), *kept)
    room.roster.touch(member)
    room.roster.expected.add(member.number)
    try:
        # A token is given out only when it would outlive a crash.
        is_written = await asyncio.shield(room.commit())
    finally:
        room.roster.expected.discard(member.number)
    if not is_written or room.closed:
        raise ConnectionAbortedError
    with room.changing():
        if earlier := room.roster.peers.get(member.number):
            earlier.dismiss(Reason.REPLACED, "You have come in by another connection.")
            _unplug(room, member, earlier)
        if not member.watching:
            room.announce(f"{member.name} {'is back' if kept else 'has come in'}.")
        room.roster.connect(member, peer)
        peer.send(_joined(room, member, token))
        room.seating.settle()
        for seat in seats:
            _take_seat(room, member, peer, seat)
        room.has_begun |= member.watching
        room.pass_on_host()
        room.show_all_to(member, peer)
        if member.watching and room.delay_s:
            minutes = -(-room.delay_s // 60)
            peer.send(Notice(f"Spectators see the road as it was {minutes} game minutes ago."))
        if not member.watching:
            room.tell_company()
        room.commit()
    how = "to watch" if member.watching else "to play"
    log.info("session %d: %r came in %s from %s", room.id, member.name, how, peer.address)


def _take_seat(room: Room, member: Member, peer: Peer, seat: str) -> None:
    try:
        if not room.seating.take(member, seat):
            peer.send(Notice(MARKED_UP))
        room.has_begun = True
    except Refused as refusal:
        peer.send(Notice(str(refusal)))


def _joined(room: Room, member: Member, token: str) -> Joined:
    return Joined(
        session=str(room.id),
        title=room.settings.title,
        name=member.name,
        token=token,
        last_seq=member.last_seq,
        watching=member.watching,
        chat=room.settings.chat,
        spectator_delay_s=room.settings.spectator_delay_s,
        briefing=room.session.briefing(),
    )


def is_inside(room: Room, member: Member, peer: Peer) -> bool:
    return not room.closed and room.roster.peers.get(member.number) is peer


def drop(room: Room, member: Member, peer: Peer) -> None:
    """The connection is gone, and they may come back."""
    log.info("session %d: %r dropped", room.id, member.name)
    with room.changing():
        _unplug(room, member, peer)
        if not member.watching:
            room.announce(f"{member.name} has lost the line.")
            room.tell_company()
    if not room.roster.peers:
        room.commit(snapshot=True)


def step_out(room: Room, member: Member, peer: Peer) -> None:
    """They are about to `enter` again."""
    with room.changing():
        _unplug(room, member, peer)


def leave(room: Room, member: Member, peer: Peer) -> None:
    """The last player to leave keeps their place, to resume from."""
    log.info("session %d: %r left", room.id, member.name)
    with room.changing():
        _unplug(room, member, peer)
        member.tokens = ()
        if any(not other.watching for other, _ in room.roster.present()):
            member.seats = member.wants = ()
            member.is_host = False
        room.roster.touch(member)
        if not member.watching:
            room.announce(f"{member.name} has left.")
        room.seating.settle()
        room.pass_on_host()
        if not member.watching:
            room.tell_company()
    room.commit(snapshot=not room.roster.peers)


def put_out(room: Room, member: Member) -> Peer | None:
    """For use inside `changing`."""
    peer = room.roster.peers.get(member.number)
    if peer:
        _unplug(room, member, peer)
    member.tokens = member.seats = member.wants = ()
    room.roster.touch(member)
    room.seating.settle()
    return peer


def _unplug(room: Room, member: Member, peer: Peer) -> None:
    room.roster.disconnect(member)
    room.desks_sent.pop(member.number, None)
    room.gallery.release(peer)
