"""Numbered requests: each is carried out once, and acknowledged when it is on the disk."""

import asyncio
import logging

from orderboard.host import door
from orderboard.host.credentials import one_line
from orderboard.host.earshot import can_talk
from orderboard.host.peer import Peer
from orderboard.host.room import Room
from orderboard.protocol.base import Refused
from orderboard.protocol.codec import encode
from orderboard.protocol.controls import SetClock
from orderboard.protocol.lobby import ChatRange
from orderboard.protocol.replies import Ack, Left, Notice, Reason, Said
from orderboard.protocol.requests import (
    Action,
    Assign,
    Direct,
    Give,
    Kick,
    Pace,
    Save,
    Say,
    Take,
    Vacate,
)
from orderboard.store.pages import Member

log = logging.getLogger(__name__)

_REFUSALS_KEPT = 32
_MOST_REFUSAL = 1000


def act(room: Room, member: Member, peer: Peer, action: Action, veto: str = "") -> None:
    """`veto` is a reason to refuse it untried."""
    seq = action.seq
    if seq > member.last_seq:
        if room.journal.trouble:
            veto = f"Not done. {room.journal.trouble.for_players}"
        with room.changing():
            room.metrics.actions.inc()
            try:
                if veto:
                    raise Refused(veto)
                _carry_out(room, member, peer, action)
            except Refused as refusal:
                room.metrics.refusals.inc()
                refused = (seq, str(refusal)[:_MOST_REFUSAL] or "Refused.")
                member.refusals = (*member.refusals, refused)
            member.last_seq = seq
            member.refusals = tuple(r for r in member.refusals if r[0] > seq - _REFUSALS_KEPT)
            room.roster.touch(member, visibly=False)
    ack = Ack(seq, dict(member.refusals).get(seq, ""))
    written = room.commit()

    def acknowledge(written: asyncio.Future[bool]) -> None:
        if written.result():
            peer.answer(ack)

    if not room.journal.trouble:
        peer.expect_answer()
        written.add_done_callback(acknowledge)
    elif ack.refusal:
        peer.send(ack)
    else:
        # Waiting would let a client pile up answers for as long as the trouble lasts.
        peer.dismiss(Reason.STORAGE, room.journal.trouble.for_players, retry=True)


def _carry_out(room: Room, member: Member, peer: Peer, action: Action) -> None:
    match action:
        case Give():
            _check_holds(member, action.seat)
            room.session.command(action.seat, action.command)
            return
        case Say():
            _say(room, member, peer, one_line(action.text))
            return
        case Take():
            if not room.seating.take(member, action.seat):
                peer.send(Notice(door.MARKED_UP))
            room.has_begun = True
        case Vacate():
            _check_holds(member, action.seat)
            room.seating.assign(None, action.seat)
        case _:
            if not member.is_host:
                raise Refused("Only the host can do that.")
            _as_host(room, member, action)
    room.tell_company()


def _check_holds(member: Member, seat: str) -> None:
    if seat not in member.seats:
        raise Refused(f"The seat {seat!r} is not yours.")


def _as_host(room: Room, host: Member, action: Pace | Direct | Assign | Kick | Save) -> None:
    match action:
        case Pace():
            clock = room.session.clock()
            wanted = SetClock(
                ratio=action.ratio or clock.base_ratio,
                elastic=clock.elastic if action.elastic is None else action.elastic,
                paused=clock.paused if action.paused is None else action.paused,
            )
            room.session.control(wanted)
            room.has_begun |= action.paused is False
        case Direct():
            room.session.control(action.control)
            room.capture()
            room.roster.is_stale = True
        case Assign():
            player = _find(room, action.player) if action.player else None
            if player and player.number not in room.roster.peers:
                raise Refused(f"{player.name} is not connected.")
            room.seating.assign(player, action.seat)
            room.has_begun |= player is not None
        case Kick():
            _kick(room, host, _find(room, action.player))
        case Save():
            room.commit(snapshot=True)


def _find(room: Room, name: str) -> Member:
    member = room.roster.named(name)
    if member is None:
        raise Refused(f"Nobody here is called {name!r}.")
    return member


def _kick(room: Room, host: Member, member: Member) -> None:
    if member is host:
        raise Refused("You cannot put yourself out. Leave instead.")
    # Another window of the host's own has the same secret, and a ban would shut the host out.
    member.banned = member.player != host.player
    if peer := door.put_out(room, member):
        peer.send(Left(Reason.KICKED, "The host has put you out of the session."))
    room.announce(f"The host has put {member.name} out.")
    log.info("session %d: %r was kicked by %r", room.id, member.name, host.name)


def _say(room: Room, speaker: Member, peer: Peer, text: str) -> None:
    if not text:
        raise Refused("There is nothing in that to say.")
    if not peer.chat.take():
        raise Refused("You are talking too fast. Wait a moment.")
    said = encode(Said(room.session.time_s, speaker.name, text))
    for listener, line in room.roster.present():
        if _hears(room, speaker, listener):
            room.tell(listener, line, said)


def _hears(room: Room, speaker: Member, listener: Member) -> bool:
    if room.settings.chat is ChatRange.EVERYONE or room.session.ended or listener is speaker:
        return True
    if not speaker.seats:
        # Those off duty talk among themselves, and a host who is off duty talks to everyone.
        return speaker.is_host or not listener.seats
    desks = room.logbook.recorder.desks
    return any(
        can_talk(desks[one].view, desks[other].view, room.session.time_s)
        for one in speaker.seats
        for other in listener.seats
        if one in desks and other in desks
    )
