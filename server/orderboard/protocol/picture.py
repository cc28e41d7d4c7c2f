"""The views of a session at one moment, kept up to date by patches."""

from typing import Any, TypeVar

from orderboard.protocol.diffs import Changes, Plain, patched
from orderboard.protocol.mending import read_as
from orderboard.protocol.views import Desk, Overview, SeatLine

OVERVIEW = "overview"
SEATS = "seats"
"""The two views that are not Desks. A Desk goes by the name of its seat."""

T = TypeVar("T")


class Picture:
    """A typed view is built when it is asked for, and is the same object until it changes."""

    def __init__(self, views: dict[str, Plain] | None = None) -> None:
        self.views: dict[str, Plain] = views or {}
        self._typed: dict[str, Any] = {}

    def apply(self, changes: Changes) -> None:
        self.views = patched(self.views, changes)
        for name in changes:
            self._typed.pop(name, None)

    @property
    def overview(self) -> Overview | None:
        return self._read(OVERVIEW, Overview)

    @property
    def seats(self) -> tuple[SeatLine, ...]:
        return self._read(SEATS, tuple[SeatLine, ...]) or ()

    @property
    def desk_names(self) -> tuple[str, ...]:
        return tuple(name for name in self.views if name not in (OVERVIEW, SEATS))

    def desk(self, seat: str) -> Desk | None:
        return None if seat in (OVERVIEW, SEATS) else self._read(seat, Desk)

    def _read(self, name: str, kind: type[T]) -> T | None:
        if name not in self.views:
            return None
        if name not in self._typed:
            self._typed[name] = read_as(self.views[name], kind)
        view: T = self._typed[name]
        return view
