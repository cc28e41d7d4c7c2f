"""The views from the dispatcher's table, from an operator's desk, and across his counter."""

from orderboard.protocol import seats
from orderboard.protocol.crew_view import Counter, OrderToSign
from orderboard.protocol.office_views import DispatcherView, OperatorView, WireLine
from orderboard.protocol.procedure import takes_signatures
from orderboard.protocol.sights import Scene
from orderboard.railroad.clock import is_night
from orderboard.railroad.sight import OPEN_SIGHT_FT
from orderboard.views.scene import scene_at_station
from orderboard.world.signals.panels import panel_for
from orderboard.world.state import Train
from orderboard.world.telegraph.offices import undelivered
from orderboard.world.telegraph.state import Office
from orderboard.world.world import World


def dispatcher_view(world: World) -> DispatcherView:
    telegraph = world.state.telegraph
    return DispatcherView(
        seat=seats.DISPATCHER,
        time_s=world.now_s,
        station=telegraph.station,
        next_number=telegraph.next_number(world.now_s),
        trains=telegraph.trains,
        sheet=telegraph.sheet,
        book=telegraph.book,
        offices=telegraph.office_lines,
        requests=telegraph.requests,
        notices=telegraph.notices,
        wire=telegraph.wire,
        panel=panel_for(world, seats.DISPATCHER),
    )


def operator_view(world: World, station: str) -> OperatorView:
    office = world.state.telegraph.offices[station]
    return OperatorView(
        seat=seats.operator(station),
        time_s=world.now_s,
        station=station,
        open=office.open,
        until_s=office.until_s,
        wire_up=office.wire_up,
        board_at_stop=office.board_at_stop,
        scene=scene_at_station(world, station) if office.open else _shuttered(world, station),
        heard=world.state.heard_at.get(station, ()) if office.open else (),
        copies=office.copies,
        record=office.record,
        requests=office.requests,
        wire=_heard_on_wire(world.state.telegraph.wire, office),
        panel=panel_for(world, seats.operator(station)),
    )


def _shuttered(world: World, station: str) -> Scene:
    weather = world.state.weather
    return Scene(
        weather=weather,
        night=is_night(world.now_s),
        sight_ft=OPEN_SIGHT_FT[weather],
        stations=(station,),
    )


def _heard_on_wire(wire: tuple[WireLine, ...], office: Office) -> tuple[WireLine, ...]:
    first, last = office.heard_from, office.heard_until
    if last is None:
        is_whole = not wire or wire[0].serial > first
        return wire if is_whole else tuple([line for line in wire if line.serial > first])
    return tuple([line for line in wire if first < line.serial <= last])


def counter_for(world: World, train: Train) -> Counter | None:
    """None unless the train stands at a station. Where there is no office, it is shut."""
    if train.visit is None or train.stopped_s is None:
        return None
    office = world.state.telegraph.offices.get(train.visit.station)
    if office is None:
        return Counter(station=train.visit.station, open=False)
    asked_s = office.asked_s.get(train.id)
    if not office.open:
        return Counter(
            station=office.station, open=False, asked_s=asked_s, operator_due_s=office.due_s
        )
    to_sign = {
        copy.serial: OrderToSign(
            serial=copy.serial, number=copy.number, text=copy.text, signed_by=copy.signed_by
        )
        for copy in office.copies
        if copy.address.receiver == train.id
        and takes_signatures(copy.stage, copy.signed, world.book.procedure)
    }
    return Counter(
        station=office.station,
        open=True,
        to_sign=tuple(to_sign.values()),
        holding=bool(undelivered(office, train.id)),
        asked_s=asked_s,
    )
