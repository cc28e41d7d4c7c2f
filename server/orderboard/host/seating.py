"""Keeps the session's seats in step with the roster, and each player's service with their seats."""

from collections.abc import Iterable

from orderboard.host.limits import Limits
from orderboard.host.roster import Roster
from orderboard.protocol.base import Refused
from orderboard.protocol.controls import LeaveSeat, TakeSeat
from orderboard.protocol.events import Event
from orderboard.protocol.requests import ANY_SEAT
from orderboard.protocol.seats import CREW_ROLES, Role, crew, role_of
from orderboard.protocol.train_events import TiedUp
from orderboard.protocol.verdicts import Merit, Violation
from orderboard.protocol.views import Ending
from orderboard.session import Session
from orderboard.session.jobs import best_first
from orderboard.store.pages import Member, Service

_ROLES = {ANY_SEAT, *Role}


class Seating:
    def __init__(
        self, session: Session, roster: Roster, service: Iterable[Service], limits: Limits
    ) -> None:
        self._session = session
        self._roster = roster
        self._limits = limits
        self._suited = session.briefing().seats
        self._service = {(line.player, line.role): line for line in service}
        self._unwritten: dict[tuple[str, Role], Service] = {}
        self._working = {
            line.seat: member
            for line in session.seats()
            if line.player and (member := roster.named(line.player))
        }
        """The seats that people, and not AI, are working."""

    def take(self, member: Member, seat: str) -> str:
        """Returns the seat, or nothing if they must wait for one of that role to be called."""
        self._check_can_sit(member)
        if seat not in _ROLES:
            self._check_free(member, seat)
        elif free := self._best_free(seat):
            seat = free
        elif seat in (Role.DISPATCHER, Role.OPERATOR):
            raise Refused(f"No {seat}'s seat is free. Choose another from the call board.")
        else:
            member.wants = tuple(dict.fromkeys((*member.wants, seat)))
            self._roster.touch(member, visibly=False)
            return ""
        self.assign(member, seat)
        return seat

    def assign(self, member: Member | None, seat: str) -> None:
        if member:
            self._check_can_sit(member)
        held_by = {line.seat: line.player for line in self._session.seats()}
        if seat not in held_by:
            raise Refused(f"There is no seat {seat!r} on the call board.")
        self._hand_over(seat, held_by[seat], member)
        self._roster.unseat(seat)
        if member:
            member.wants = ()
            self._roster.set_seats(member, (*member.seats, seat))

    def settle(self) -> None:
        """Cover for those who have dropped, and seat those who are back or were waiting."""
        roster = self._roster
        if self._session.ended or not roster.peers:
            return
        held_by = {line.seat: line.player for line in self._session.seats()}
        due: dict[str, Member] = {}
        for member in roster.members.values():
            if any(seat not in held_by for seat in member.seats):
                roster.set_seats(member, (seat for seat in member.seats if seat in held_by))
            if member.seats and roster.away_s(member) < self._limits.cover_s:
                due |= dict.fromkeys(member.seats, member)
        self._working = {seat: m for seat, m in self._working.items() if seat in held_by}
        for seat, name in held_by.items():
            self._hand_over(seat, name, due.get(seat))
        for member, _ in roster.present():
            if member.wants and len(member.seats) < self._limits.seats_each:
                found = {role: self._best_free(role) for role in member.wants}
                for seat in filter(None, found.values()):
                    self.assign(member, seat)
                    member.wants = tuple(role for role in found if not found[role])

    def credit(self, events: Iterable[Event]) -> None:
        """Whatever AI does in a player's absence is not theirs, good or bad."""
        for event in events:
            if isinstance(event, Violation) and (line := self._line(event.seat)):
                line.demerits += event.demerits
            elif isinstance(event, Merit) and (line := self._line(event.seat)):
                line.merits += event.merits
            elif isinstance(event, TiedUp):
                for line in filter(None, map(self._line, crew(event.train))):
                    line.trips += 1

    def credit_offices(self, ending: Ending) -> None:
        if ending in (Ending.FINISHED, Ending.LESSON_DONE):
            offices = [seat for seat in self._working if role_of(seat) not in CREW_ROLES]
            for line in filter(None, map(self._line, offices)):
                line.trips = 1

    def take_unwritten(self) -> list[Service]:
        lines, self._unwritten = list(self._unwritten.values()), {}
        return lines

    def _line(self, seat: str) -> Service | None:
        member = self._working.get(seat)
        if member is None:
            return None
        key = (member.player, role_of(seat))
        line = self._service.setdefault(key, Service(player=key[0], role=key[1], name=member.name))
        self._unwritten[key] = line
        return line

    def _hand_over(self, seat: str, held_by: str, member: Member | None) -> None:
        if held_by == (member.name if member else ""):
            return
        if held_by:
            self._session.control(LeaveSeat(seat))
            self._working.pop(seat, None)
        if member:
            self._session.control(TakeSeat(seat, member.name))
            self._working[seat] = member
            self._line(seat)

    def _check_can_sit(self, member: Member) -> None:
        if self._session.ended:
            raise Refused("The session has ended.")
        if member.watching:
            raise Refused("A spectator cannot hold a seat. Join as a player first.")
        if len(member.seats) >= self._limits.seats_each:
            raise Refused(f"Nobody may hold more than {self._limits.seats_each} seats.")

    def _check_free(self, member: Member, seat: str) -> None:
        other = self._roster.claimant(seat)
        if other is None or other is member:
            return
        if other.number in self._roster.peers:
            raise Refused(f"{other.name} has that seat.")
        if self._roster.away_s(other) < self._limits.keep_seat_s:
            raise Refused(f"That seat is being kept for {other.name}. The host can reassign it.")

    def _best_free(self, role: str) -> str:
        for seat in best_first(self._session.seats(), self._suited):
            if role in (ANY_SEAT, role_of(seat)):
                other = self._roster.claimant(seat)
                if other is None or self._roster.away_s(other) >= self._limits.keep_seat_s:
                    return seat
        return ""
