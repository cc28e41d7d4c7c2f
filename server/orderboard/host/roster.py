"""Who is in a session, who is host, and whose each seat is.

Dropping, coming back and leaving are three things. A member who drops keeps a claim on their
seats while AI works them; one who leaves gives them up.
"""

import time
from collections.abc import Iterable, Iterator
from itertools import count

from orderboard.host.limits import Denied, Limits
from orderboard.host.peer import Peer
from orderboard.protocol.replies import Company, Person, Reason
from orderboard.store.pages import Member

_SPECTATORS_NAMED = 24


class Roster:
    def __init__(self, members: Iterable[Member], limits: Limits) -> None:
        self.members = {member.number: member for member in members}
        self.peers: dict[int, Peer] = {}
        """By member number, the longest connected first."""
        self.expected: set[int] = set()
        """Members who are on their way in."""
        self.is_stale = False
        """The company has changed since it was last told."""
        self.revision = 0
        """Rises whenever the company changes."""
        self._limits = limits
        self._opened_at = time.monotonic()
        self._dropped_at: dict[int, float] = {}
        self._numbers = count(max(self.members, default=0) + 1)
        self._unwritten: dict[int, Member] = {}
        self._struck_off: list[int] = []

    def touch(self, member: Member, visibly: bool = True) -> None:
        """Call after changing a member."""
        self._unwritten[member.number] = member
        self.is_stale |= visibly
        self.revision += visibly

    def take_unwritten(self) -> tuple[list[Member], list[int]]:
        taken = list(self._unwritten.values()), self._struck_off
        self._unwritten, self._struck_off = {}, []
        return taken

    def present(self) -> Iterator[tuple[Member, Peer]]:
        return ((self.members[number], peer) for number, peer in self.peers.items())

    def away_s(self, member: Member) -> float:
        if member.number in self.peers:
            return 0
        return time.monotonic() - self._dropped_at.get(member.number, self._opened_at)

    @property
    def host(self) -> Member | None:
        return next((member for member in self.members.values() if member.is_host), None)

    def named(self, name: str) -> Member | None:
        return next((member for member in self.members.values() if member.name == name), None)

    def claimant(self, seat: str) -> Member | None:
        return next((member for member in self.members.values() if seat in member.seats), None)

    def check_room(self, watching: bool) -> None:
        most = self._limits.spectators if watching else self._limits.players
        if sum(member.watching == watching for member, _ in self.present()) >= most:
            kind = "spectators" if watching else "players"
            raise Denied(Reason.FULL, f"That session is full: it has {most} {kind}.")

    def place_for(self, peer: Peer) -> Member:
        """Their old place if they have one that is not in use, or else a new one."""
        own = [member for member in self._absent() if member.player == peer.player]
        # Two windows on one machine share a secret: neither takes a place that the other left.
        fitting = [member for member in own if member.name == peer.name] or [
            member
            for member in own
            if member.name.startswith(peer.name) or member.number not in self._dropped_at
        ]
        if fitting:
            return max(fitting, key=lambda member: len(member.seats))
        self._make_room()
        taken = {member.name.casefold() for member in self.members.values()} | {"ai"}
        names = (peer.name if n == 1 else f"{peer.name} {n}" for n in count(1))
        name = next(name for name in names if name.casefold() not in taken)
        member = Member(number=next(self._numbers), player=peer.player, name=name)
        self.members[member.number] = member
        return member

    def connect(self, member: Member, peer: Peer) -> None:
        self.peers[member.number] = peer
        self.touch(member)

    def disconnect(self, member: Member) -> None:
        del self.peers[member.number]
        self._dropped_at[member.number] = time.monotonic()
        self.is_stale = True
        self.revision += 1

    def set_seats(self, member: Member, seats: Iterable[str]) -> None:
        member.seats = tuple(dict.fromkeys(seats))
        self.touch(member)

    def unseat(self, seat: str) -> None:
        if member := self.claimant(seat):
            self.set_seats(member, (held for held in member.seats if held != seat))

    def pass_on_host(self) -> Member | None:
        """If the host is gone, the player who has been here longest is made host and returned."""
        host = self.host
        if host and self.away_s(host) < self._limits.keep_host_s:
            return None
        heir = next((member for member, _ in self.present() if not member.watching), None)
        if heir:
            if host:
                host.is_host = False
                self.touch(host)
            heir.is_host = True
            self.touch(heir)
        return heir

    def company(self, slips_held: bool) -> Company:
        players, spectators = [], []
        for member in self.members.values():
            connected = member.number in self.peers
            if connected and member.watching:
                spectators.append(member)
            elif connected or member.seats:
                players.append(member)
        people = tuple(
            Person(
                name=member.name,
                seats=member.seats,
                connected=member.number in self.peers,
                watching=member.watching,
            )
            for member in (*players, *spectators[:_SPECTATORS_NAMED])
        )
        host = self.host
        return Company(host.name if host else "", people, len(spectators), slips_held)

    def _absent(self) -> list[Member]:
        here = self.peers.keys() | self.expected
        return [member for member in self.members.values() if member.number not in here]

    def _make_room(self) -> None:
        if len(self.members) < self._limits.remembered:
            return
        member = min(self._absent(), key=lambda m: (bool(m.seats or m.is_host), m.banned, m.number))
        del self.members[member.number]
        self._dropped_at.pop(member.number, None)
        self._unwritten.pop(member.number, None)
        self._struck_off.append(member.number)
