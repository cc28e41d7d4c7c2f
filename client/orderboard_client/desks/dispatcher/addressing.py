"""Who should have an order and where, and what is wrong with it as it stands."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from orderboard.orders import forms, trains_named
from orderboard.orders.forms import Form, Order
from orderboard.protocol.office_views import BookEntry
from orderboard.protocol.procedure import DEAD, FINISHED, Stage
from orderboard.protocol.telegraph_commands import Address
from orderboard.railroad.rulebook import Topic
from orderboard.rights import find_laps, superior_first
from orderboard_client.desks.dispatcher.whereabouts import Road, Whereabouts


class Caution(NamedTuple):
    text: str
    is_lap: bool = False


def office_for(road: Road, train: Whereabouts) -> str:
    """The first open office that it will come to; failing that, one that could be opened."""
    offices = [station for station in train.ahead if station in road.offices]
    is_waiting = train.is_in_yard and train.station in offices
    choices = [train.station] * is_waiting + list(filter(road.is_open, offices)) + offices
    return choices[0] if choices else train.station


def _meeting_point(order: Sequence[Form]) -> str:
    return next((form.at for form in order if isinstance(form, forms.Meet | forms.Pass)), "")


def _ranked(road: Road, trains: Sequence[Whereabouts], station: str) -> list[Whereabouts]:
    by_identity = {road.runs_as(train): train for train in trains}
    ranks = superior_first(road.railroad, road.book, by_identity, station)
    return [by_identity[identity] for identity in ranks]


def _named(road: Road, order: Sequence[Form]) -> list[Whereabouts]:
    for_trains = [form for form in order if not isinstance(form, forms.Hold | forms.MayGo)]
    return [train for ref in trains_named(for_trains) for train in road.named(ref)]


def _holding_offices(road: Road, form: forms.Hold | forms.MayGo) -> list[str]:
    if isinstance(form, forms.MayGo):
        return [
            copy.address.office
            for entry in road.view.book
            if any(isinstance(held, forms.Hold) for held in entry.order.forms)
            for copy in entry.copies
            if copy.stage not in FINISHED
        ]
    if form.at:
        return [form.at]
    return [office_for(road, train) for train in road.named(form.train)] if form.train else []


def _numbered(road: Road, number: int) -> BookEntry | None:
    return next((e for e in reversed(road.view.book) if e.order.number == number), None)


def propose_addresses(road: Road, order: Sequence[Form]) -> tuple[Address, ...]:
    """Operators first, then the trains, superior first."""
    trains, operators = _named(road, order), []
    for form in order:
        if isinstance(form, forms.Hold | forms.MayGo):
            operators += _holding_offices(road, form)
        elif isinstance(form, forms.AnnulOrder | forms.Supersede):
            entry = _numbered(road, form.number)
            for copy in entry.copies if entry else ():
                train = road.trains.get(copy.address.train)
                if copy.stage not in FINISHED:
                    operators.append(copy.address.office)
                elif train and copy.stage is Stage.DELIVERED:
                    trains.append(train)
    point = _meeting_point(order)
    addresses = [Address(office_for(road, t), t.id) for t in _ranked(road, trains, point)]
    if road.is_open(point) and all(address.office != point for address in addresses):
        operators.insert(0, point)
    return tuple(dict.fromkeys([*map(Address, operators), *addresses]))


def hindrance(road: Road, address: Address) -> str:
    """Why the wire would not take an order for this address."""
    office = road.offices.get(address.office)
    if office is None:
        return f"There is no office at {address.office}. Choose another, or send an operator."
    return "" if office.wire_up else f"The wire to {address.office} is down."


def remark(road: Road, address: Address) -> str:
    """A word or two on an address that may not serve."""
    office, train = road.offices.get(address.office), road.trains.get(address.receiver)
    if office is None:
        return "no office"
    if not office.wire_up:
        return "wire down"
    if train and address.office not in train.ahead:
        return "has left" if address.office in train.route else "off its way"
    return "" if office.open else "closed"


def cautions(
    road: Road, order: Order, addresses: Sequence[Address], signed: bool, is_new: bool
) -> list[Caution]:
    """What the coach would say before it is sent. `is_new` is False for further addresses."""
    found = list(_laps(road, order, addresses))
    texts = [*_misplaced(road, order, addresses), *_no_room(road, order)]
    if is_new:
        texts += _misaddressed(road, order, addresses)
    if not signed and road.book.procedure.unsigned_needs_permission:
        signal = road.book.procedure.unsigned_signal
        texts.append(f"This book allows a “{signal}” only by special permission.")
    return found + [Caution(text) for text in texts]


def _laps(road: Road, order: Order, addresses: Sequence[Address]) -> Iterator[Caution]:
    trains = road.trains.values()
    before = find_laps(road.railroad, road.book, map(road.holding, trains))
    after = (road.holding(train, order, addresses) for train in trains)
    for lap in find_laps(road.railroad, road.book, after):
        if lap not in before:
            yield Caution(f"Lap order! {lap.why}", is_lap=True)


def _misplaced(road: Road, order: Order, addresses: Sequence[Address]) -> Iterator[str]:
    point = _meeting_point(order.forms)
    for address in addresses:
        train, office = road.trains.get(address.receiver), road.offices.get(address.office)
        if train and address.office not in train.ahead:
            yield f"{train.id} will not come to {address.office} to get its copy."
        elif office and not office.open:
            yield f"{address.office} is closed, and cannot answer until it opens or is called out."
        elif train and address.office == point and not train.is_in_yard:
            yield f"{train.id} would get it only at the meeting point. Send it sooner if you can."


def _no_room(road: Road, order: Order) -> Iterator[str]:
    for form in order.forms:
        if isinstance(form, forms.Meet | forms.Pass):
            pair = road.named(form.train) + road.named(form.other)
            lengths_ft = [train.column.length_ft for train in pair if train.column]
            room_ft = road.railroad.track.room_ft(form.at)
            if not room_ft:
                yield f"There is no siding at {form.at}."
            elif len(lengths_ft) > 1 and min(lengths_ft) > room_ft:
                yield f"Neither train fits the {room_ft:,.0f} ft at {form.at}."


def _misaddressed(road: Road, order: Order, addresses: Sequence[Address]) -> Iterator[str]:
    addressed = list(dict.fromkeys(a.train for a in addresses if a.train in road.trains))
    named = _named(road, order.forms)
    for train in named:
        if train.id not in addressed:
            yield f"{train.id} is named in the order, but has no copy."
    trains = [road.trains[name] for name in addressed]
    ranked = _ranked(road, trains, _meeting_point(order.forms))
    if ranked and ranked[0].id != addressed[0]:
        number = road.book.number(Topic.SUPERIOR_FIRST)
        rule = f" (Rule {number})" if number else ""
        yield f"{ranked[0].id} is the superior train, and should be addressed first{rule}."
    gives_time = any(isinstance(f, forms.RunLate | forms.AnnulTrain) for f in order.forms)
    if gives_time and len(addressed) <= len(named):
        yield "It helps only the trains that have a copy. Add those that are to use the time."


def live_addresses(entry: BookEntry) -> list[Address]:
    return [copy.address for copy in entry.copies if copy.stage not in DEAD]
