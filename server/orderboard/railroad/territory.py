"""Parts of a railroad that are worked by something more than timetable and train order."""

from enum import StrEnum

from msgspec import Struct

from orderboard.railroad.rulebook import Topic


class Method(StrEnum):
    """A way of keeping trains apart, beside or instead of the timetable and train orders."""

    MANUAL_BLOCK = "manual-block"
    """Operators' signals space following trains. Opposing ones still go by their rights."""
    TRAFFIC_CONTROL = "traffic-control"
    """The dispatcher's signals are all the authority that a train needs."""
    CLEARANCE = "clearance"
    """The dispatcher gives the whole subdivision to one train."""
    REGISTER = "register"
    """The first train to register on the subdivision has it."""


_TOPICS = {
    Method.MANUAL_BLOCK: Topic.BLOCK_SIGNAL,
    Method.TRAFFIC_CONTROL: Topic.TRAFFIC_CONTROL,
    Method.CLEARANCE: Topic.SUBDIVISION_BY_CLEARANCE,
    Method.REGISTER: Topic.SUBDIVISION_BY_REGISTER,
}


class Territory(Struct, frozen=True, kw_only=True):
    name: str
    method: Method
    stations: tuple[str, ...]
    """Upper first."""

    @property
    def is_subdivision(self) -> bool:
        return self.method in (Method.CLEARANCE, Method.REGISTER)

    @property
    def topic(self) -> Topic:
        return _TOPICS[self.method]

    @property
    def ends(self) -> tuple[str, str]:
        return self.stations[0], self.stations[-1]

    def between(self, start: str, end: str) -> tuple[str, ...]:
        """Its stations from one to another, inclusive, in running order."""
        first, last = self.stations.index(start), self.stations.index(end)
        found = self.stations[min(first, last) : max(first, last) + 1]
        return found if first <= last else found[::-1]


class Interlocking(Struct, frozen=True, kw_only=True):
    """Another railroad crosses at grade, and the operator gives the crossing to one or other."""

    station: str
    road: str
    trains_a_day: int
    """On the other railroad."""
