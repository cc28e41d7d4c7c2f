"""What is done to a session from outside the railroad: seating, the clock, the host's hand."""

from typing import Annotated

from msgspec import Meta, Struct

from orderboard.protocol.base import Name, kebab
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.scenario import MishapKind

MOST_RATIO = 600


class _Control(Struct, frozen=True, tag=kebab, tag_field="control", forbid_unknown_fields=True):
    pass


class TakeSeat(_Control, frozen=True):
    seat: Name
    player: Name


class LeaveSeat(_Control, frozen=True):
    """AI carries on from wherever the work stands."""

    seat: Name


class SetClock(_Control, frozen=True):
    ratio: Annotated[int, Meta(ge=1, le=MOST_RATIO)] = 4
    elastic: bool = True
    """Run faster than `ratio` while no person has anything to do."""
    paused: bool = False


class HoldSlips(_Control, frozen=True):
    """Keep violations from the players until the session ends."""

    held: bool


class CallExtra(_Control, frozen=True):
    origin: Name
    destination: Name
    kind: TrainKind = TrainKind.FREIGHT


class CauseMishap(_Control, frozen=True):
    kind: MishapKind
    train: Name = ""
    near: Name = ""


class EndSession(_Control, frozen=True):
    pass


Control = TakeSeat | LeaveSeat | SetClock | HoldSlips | CallExtra | CauseMishap | EndSession
