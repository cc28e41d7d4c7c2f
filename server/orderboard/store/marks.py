"""The moments of a session that a replay's timeline shows."""

from collections.abc import Iterable, Iterator

from orderboard.protocol.events import Event
from orderboard.protocol.recording import Mark, MarkKind
from orderboard.protocol.telegraph_events import OrderSent
from orderboard.protocol.train_events import (
    Called,
    Collided,
    Derailed,
    EnteredStation,
    LeftStation,
    TiedUp,
    WreckCleared,
)
from orderboard.protocol.verdicts import Violation
from orderboard.railroad.line import Heading


def marks_of(events: Iterable[Event]) -> tuple[Mark, ...]:
    stations = _Stations()
    marks: list[Mark] = []
    for event in events:
        time_s = event.time_s
        match event:
            case OrderSent(order=order):
                text = f"Order No. {order.number}: {order.text}"
                marks.append(Mark(time_s=time_s, kind=MarkKind.ORDER, text=text))
            case Violation(seat=seat):
                text = event.text
                marks.append(Mark(time_s=time_s, kind=MarkKind.VIOLATION, text=text, seat=seat))
            case Collided(wrecked=True, train=train):
                text = f"{train} and {event.other} collide."
                marks.append(Mark(time_s=time_s, kind=MarkKind.WRECK, text=text, train=train))
            case Derailed(train=train):
                text = f"{train} is derailed: {event.cause}."
                marks.append(Mark(time_s=time_s, kind=MarkKind.WRECK, text=text, train=train))
            case _:
                marks += (
                    Mark(time_s=time_s, kind=MarkKind.MEET, text=text, train=train)
                    for train, text in stations.meets(event)
                )
    return tuple(marks)


class _Stations:
    """Which trains stand where, in the order they came."""

    def __init__(self) -> None:
        self._headings: dict[str, Heading] = {}
        self._at: dict[str, str] = {}

    def meets(self, event: Event) -> Iterator[tuple[str, str]]:
        match event:
            case Called(train=train):
                self._headings[train] = event.identity.heading
                self._at[train] = event.origin
            case EnteredStation(train=train, station=station) if self._at.get(train) != station:
                self._at.pop(train, None)
                for other in self._standing_at(station):
                    if self._headings.get(other) != self._headings.get(train):
                        yield train, f"{train} meets {other} at {station}."
                self._at[train] = station
            case LeftStation(train=train, station=station) if self._at.get(train) == station:
                here = self._standing_at(station)
                for other in here[: here.index(train)]:
                    if self._headings.get(other) == self._headings.get(train):
                        yield train, f"{train} passes {other} at {station}."
                del self._at[train]
            case TiedUp(train=train):
                self._at.pop(train, None)
            case WreckCleared():
                for train in event.wrecked:
                    self._at.pop(train, None)

    def _standing_at(self, station: str) -> list[str]:
        return [train for train, where in self._at.items() if where == station]
