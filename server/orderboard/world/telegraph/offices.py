"""Offices: their hours, their order signals, and operators kept on or called out."""

from msgspec.structs import replace

from orderboard.protocol import seats
from orderboard.protocol import telegraph_events as events
from orderboard.protocol.base import Refused
from orderboard.protocol.office_views import Movement, OfficeLine
from orderboard.protocol.procedure import FINISHED, Stage
from orderboard.protocol.sights import BoardSight
from orderboard.protocol.telegraph_commands import CallOperator, SetBoard
from orderboard.railroad import line
from orderboard.railroad.clock import DAY_S, MINUTE_S, NEVER_S, clock_text
from orderboard.world.state import Train
from orderboard.world.telegraph import wire
from orderboard.world.telegraph.state import Office
from orderboard.world.world import CommandHandler, TimerHandler, World

_CALL_OUT_MIN = (10, 15)
_SEND_OUT_MIN = (45, 60)
_OVERTIME_S = 5 * MINUTE_S
_MOVEMENTS_KEPT = 24


def operator_stations(world: World) -> list[str]:
    return list(world.state.telegraph.offices)


def is_open(world: World, station: str) -> bool:
    office = world.state.telegraph.offices.get(station)
    return office is not None and office.open


def board_at(world: World, station: str) -> BoardSight | None:
    office = world.state.telegraph.offices.get(station)
    if office is None or not (office.open or world.railroad.station[station].office):
        return None
    return BoardSight(station=station, stop=office.board_at_stop, lit=office.open)


def office_at(world: World, station: str) -> Office:
    office = world.state.telegraph.offices.get(station)
    if office is None:
        need_station(world, station)
        raise Refused(f"There is no office at {station}. Send an operator there first.")
    return office


def need_station(world: World, station: str) -> None:
    if station not in world.railroad.station:
        raise Refused(f"There is no station {station!r} on this railroad.")


def own_office(world: World, seat: str) -> Office:
    office = world.state.telegraph.offices[seats.post_of(seat)]
    if not office.open:
        raise Refused(f"The office at {office.station} is closed.")
    return office


def trains_at(world: World, station: str) -> list[Train]:
    near = world.trains_near(world.railroad.station[station].x_ft)
    return [train for train in near if train.visit and train.visit.station == station]


def wake_station(world: World, office: Office) -> None:
    """Something has changed at the counter."""
    world.wake(seats.operator(office.station))
    for train in trains_at(world, office.station):
        world.wake_crew(train)


def movement_of(office: Office, train: str) -> Movement | None:
    return next((movement for movement in office.record if movement.train == train), None)


def enter_movement(world: World, office: Office, movement: Movement) -> None:
    """Write a train's line in the station record, or correct it."""
    if movement_of(office, movement.train):
        office.record = tuple(movement if m.train == movement.train else m for m in office.record)
    else:
        older = office.record[:-_MOVEMENTS_KEPT]
        standing = [earlier for earlier in older if earlier.is_here]
        office.record = (*standing, *office.record[-_MOVEMENTS_KEPT:], movement)
    world.wake(seats.operator(office.station))


def record_arrival(world: World, office: Office, train: Train, reported: bool = False) -> None:
    movement = Movement(
        train=train.id,
        identity=train.identity,
        signals=train.signals,
        arrived_s=world.now_s,
        arrival_reported=reported,
        cleared=train.clearance is not None and train.clearance.station == office.station,
    )
    enter_movement(world, office, movement)


def open_offices(world: World) -> None:
    telegraph, stations = world.state.telegraph, world.railroad.stations
    headquarters = max(
        stations, key=lambda s: (s.standard_clock, s.office is line.Office.NIGHT, bool(s.office))
    )
    telegraph.station = headquarters.name
    for station in stations:
        if station.office:
            office = telegraph.offices[station.name] = Office(
                station=station.name, since_s=world.now_s
            )
            _keep_hours(world, station.name)
            office.board_at_stop = office.open and world.book.procedure.normally_at_stop


def send_for(world: World, station: str, stay_s: int, train: str = "") -> Office:
    """Have an operator at a station for so long, calling him out if he is not at his key."""
    offices, now_s = world.state.telegraph.offices, world.now_s
    if station not in offices:
        offices[station] = Office(
            station=station, since_s=now_s, wire_up=wire.reaches(world, station)
        )
    office = offices[station]
    if not office.open and office.due_s is None:
        minutes = _CALL_OUT_MIN if world.railroad.station[station].office else _SEND_OUT_MIN
        office.due_s = now_s + world.state.dice.roll().randint(*minutes) * MINUTE_S
        world.emit(events.OperatorCalled(now_s, station, office.due_s, train))
    until_s = (office.due_s or now_s) + stay_s
    office.kept_until_s = max(until_s, office.kept_until_s) if train else until_s
    _keep_hours(world, station, tell=not train)
    return office


def _call_operator(world: World, _: str, command: CallOperator) -> None:
    station = command.station
    need_station(world, station)
    if not wire.reaches(world, station):
        raise Refused(f"The wire to {station} is down.")
    if not command.minutes:
        office = office_at(world, station)
        office.kept_until_s = -NEVER_S
        if not office.requests:
            office.due_s = None
        wire.from_dispatcher(world, station, "GN")
        _keep_hours(world, station)
        return
    office = send_for(world, station, command.minutes * MINUTE_S)
    words = "Stay on until" if office.open else "Call the operator, to stay until"
    wire.from_dispatcher(world, station, f"{words} {clock_text(office.kept_until_s)}")


def _regular_hours(world: World, station: str, time_s: int) -> tuple[bool, int]:
    """Whether the card has the office open at a time, and when that next changes."""
    railroad = world.railroad
    kind = railroad.station[station].office
    if kind is not line.Office.DAY:
        return kind is line.Office.NIGHT, NEVER_S
    to_open_s = (railroad.office_opens_s - time_s - 1) % DAY_S + 1
    to_close_s = (railroad.office_closes_s - time_s - 1) % DAY_S + 1
    return to_close_s <= to_open_s, time_s + min(to_open_s, to_close_s)


def _has_work(office: Office) -> bool:
    if office.requests or any(copy.stage not in FINISHED for copy in office.copies):
        return True
    return any(m.left_s is not None and not m.departure_reported for m in office.record)


def _keep_hours(world: World, station: str, tell: bool = True) -> None:
    office, now_s = world.state.telegraph.offices[station], world.now_s
    in_hours, change_s = _regular_hours(world, station, now_s)
    has_come = office.due_s is not None and office.due_s <= now_s
    is_kept = office.open and (now_s < office.kept_until_s or _has_work(office))
    is_wanted = in_hours or has_come or is_kept
    if is_wanted != office.open:
        _open_or_close(world, office, is_wanted)

    if office.open:
        until_s = max(change_s if in_hours else now_s, office.kept_until_s)
        is_kept_into_hours, closes_s = _regular_hours(world, station, until_s)
        until_s = closes_s if is_kept_into_hours else until_s
    else:
        until_s = change_s if office.due_s is None else min(change_s, office.due_s)
    office.until_s = until_s if until_s < NEVER_S else None
    world.set_timer("office", station, until_s if until_s > now_s else now_s + _OVERTIME_S)
    world.changed.add(seats.operator(station))
    if tell and (office.open or not office.requests):
        tell_dispatcher(world, office)


def _open_or_close(world: World, office: Office, opening: bool) -> None:
    station, now_s = office.station, world.now_s
    if not opening and office.wire_up:
        wire.from_office(world, station, "GN")
    office.open, office.since_s, office.due_s = opening, now_s, None
    office.board_at_stop = False
    wire.tune_in(world, office)
    office.record = tuple(movement for movement in office.record if not movement.is_here)
    if opening:
        for train in trains_at(world, station):
            if train.arrived_s is not None:
                record_arrival(world, office, train)
        if office.wire_up:
            wire.from_office(world, station, "On duty")
    world.emit((events.OfficeOpened if opening else events.OfficeClosed)(now_s, station))
    _show_signal(world, office)


def tell_dispatcher(world: World, office: Office) -> None:
    """Bring his list of offices up to date, as far as the wire allows."""
    telegraph = world.state.telegraph
    lines = {known.station: known for known in telegraph.office_lines}
    known = lines.get(office.station)
    if office.wire_up:
        lines[office.station] = OfficeLine(
            station=office.station,
            open=office.open,
            since_s=office.since_s,
            until_s=office.until_s,
            called=office.due_s is not None,
        )
    elif known:
        lines[office.station] = replace(known, wire_up=False)
    if lines.get(office.station) != known:
        stations = world.railroad.station
        telegraph.office_lines = tuple(lines[name] for name in stations if name in lines)
        world.wake(seats.DISPATCHER)


def _show_signal(world: World, office: Office) -> None:
    world.wake(seats.operator(office.station))
    for train in world.trains_near(world.railroad.station[office.station].x_ft):
        if office.station in train.stations_in_sight:
            world.wake_crew(train)


def undelivered(office: Office, train: str | None = None) -> tuple[int, ...]:
    """The serials of the orders that he has answered for and could still deliver."""
    serials = [
        copy.serial
        for copy in office.copies
        if copy.stage not in FINISHED and copy.stage is not Stage.CALLED and not copy.missed
        if copy.address.receiver and train in (None, copy.address.receiver)
    ]
    return tuple(dict.fromkeys(serials))


def _set_board(world: World, seat: str, command: SetBoard) -> None:
    office = own_office(world, seat)
    if office.board_at_stop == command.stop:
        return
    office.board_at_stop = command.stop
    withheld = () if command.stop else undelivered(office)
    world.emit(events.BoardSet(world.now_s, office.station, command.stop, withheld))
    _show_signal(world, office)


COMMANDS: dict[type, CommandHandler] = {CallOperator: _call_operator, SetBoard: _set_board}
TIMERS: dict[str, TimerHandler] = {"office": _keep_hours}
