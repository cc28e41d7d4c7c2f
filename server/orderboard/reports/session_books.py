"""A session's train sheet, order book and scores, written up from its journal."""

from collections.abc import Sequence

from msgspec import Struct

from orderboard.orders.forms import Order
from orderboard.protocol.controls import LeaveSeat, TakeSeat
from orderboard.protocol.events import Controlled, Event
from orderboard.protocol.seats import crew
from orderboard.protocol.telegraph_commands import Address
from orderboard.protocol.telegraph_events import (
    CompleteGiven,
    OrderAddressed,
    OrderDelivered,
    OrderSent,
    OrderVoided,
    TrainReported,
)
from orderboard.protocol.train_events import Called
from orderboard.protocol.verdicts import Merit, Violation
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.signals import Colour

_TRAINS_TO_A_SHEET = 9


class Times(Struct):
    arrived_s: int | None = None
    left_s: int | None = None
    signals: str = ""


class Column(Struct):
    train: str
    origin: str
    destination: str
    times: dict[str, Times]


class Sheet(Struct):
    stations: list[str]
    columns: list[Column]


class Copy(Struct):
    address: Address
    complete_s: int | None = None
    delivered_s: int | None = None
    remark: str = ""


class BookPage(Struct):
    order: Order
    signed: bool
    copies: list[Copy]


class ScoreLine(Struct):
    seat: str
    player: str
    merits: int = 0
    demerits: int = 0


def train_sheets(railroad: Railroad, events: Sequence[Event]) -> list[Sheet]:
    """As the operators reported it. A train's name comes again on each day that it runs."""
    columns: list[Column] = []
    latest: dict[str, Column] = {}
    for event in events:
        if isinstance(event, Called):
            latest[event.train] = Column(event.train, event.origin, event.destination, {})
            columns.append(latest[event.train])
        elif isinstance(event, TrainReported):
            if event.train not in latest:
                latest[event.train] = Column(event.train, "", "", {})
                columns.append(latest[event.train])
            times = latest[event.train].times.setdefault(event.station, Times())
            times.arrived_s = times.arrived_s if event.arrived_s is None else event.arrived_s
            times.left_s = times.left_s if event.left_s is None else event.left_s
            times.signals = "" if event.signals is Colour.NONE else event.signals
    sheets = []
    for first in range(0, len(columns), _TRAINS_TO_A_SHEET):
        some = columns[first : first + _TRAINS_TO_A_SHEET]
        reporting = {station for column in some for station in column.times}
        sheets.append(Sheet([s.name for s in railroad.stations if s.name in reporting], some))
    return sheets


def order_book(events: Sequence[Event]) -> list[BookPage]:
    pages: dict[int, BookPage] = {}
    for event in events:
        if isinstance(event, OrderSent):
            pages[event.serial] = BookPage(event.order, event.signed, [*map(Copy, event.addresses)])
        elif isinstance(event, OrderAddressed) and event.serial in pages:
            pages[event.serial].copies += map(Copy, event.addresses)
        elif isinstance(event, CompleteGiven | OrderDelivered | OrderVoided):
            page = pages.get(event.serial)
            for copy in page.copies if page else ():
                _enter(copy, event)
    return list(pages.values())


def _enter(copy: Copy, event: CompleteGiven | OrderDelivered | OrderVoided) -> None:
    address = copy.address
    if address.train != event.train:
        return
    if isinstance(event, OrderDelivered):
        if address.office == event.station or address.care_of:
            copy.delivered_s = event.time_s
            copy.remark = "" if event.faithful else "miscopied"
    elif address.office == event.station:
        if isinstance(event, CompleteGiven):
            copy.complete_s = event.time_s
        else:
            copy.remark = event.stage


def scores(events: Sequence[Event]) -> list[ScoreLine]:
    """A line for each person in each seat that they held, then for AI wherever it was marked."""
    holders: dict[str, str] = {}
    lines: dict[tuple[str, str], ScoreLine] = {}

    def line(seat: str) -> ScoreLine:
        key = (seat, holders.get(seat, ""))
        return lines.setdefault(key, ScoreLine(*key))

    for event in events:
        match event:
            case Controlled(control=TakeSeat(seat=seat, player=player)):
                holders[seat] = player
                line(seat)
            case Controlled(control=LeaveSeat(seat=seat)):
                holders.pop(seat, None)
            case Called():
                for seat in crew(event.train):
                    holders.pop(seat, None)
            case Merit():
                line(event.seat).merits += event.merits
            case Violation():
                line(event.seat).demerits += event.demerits
    return sorted(lines.values(), key=lambda line: (not line.player, line.demerits - line.merits))
