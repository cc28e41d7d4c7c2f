"""The train sheet, and the other words that reach the dispatcher from operators."""

from msgspec.structs import replace

from orderboard.protocol import seats
from orderboard.protocol import telegraph_events as events
from orderboard.protocol.base import Refused
from orderboard.protocol.office_views import BookEntry, Movement, Report, Request
from orderboard.protocol.procedure import FINISHED
from orderboard.protocol.telegraph_commands import AskDispatcher, ReportTrain, SendMessage
from orderboard.railroad.clock import DAY_S, MINUTE_S, clock_text
from orderboard.railroad.signals import Colour
from orderboard.world.telegraph import wire
from orderboard.world.telegraph.offices import enter_movement, movement_of, office_at, own_office
from orderboard.world.world import CommandHandler, World

_GRACE_S = 3 * MINUTE_S
_MOST_ORDERS_KEPT = 400


def train_id(world: World, name: str) -> str:
    """The train that a seat means: one on the sheet, or a regular train still to be made up."""
    if name in world.state.trains:
        return name
    for train in world.state.trains.values():
        if train.identity.name == name and not train.front_portion:
            return train.id
    is_on_card = name.startswith("No. ") and name.removeprefix("No. ") in world.railroad.schedule
    if is_on_card or any(column.id == name for column in world.state.telegraph.trains):
        return name
    raise Refused(f"There is no train {name!r} on the sheet or the card.")


def trim_records(world: World) -> None:
    """Turn the page on what is over a day old and done with."""
    telegraph = world.state.telegraph
    old_s = world.now_s - DAY_S
    telegraph.trains = tuple(
        column
        for column in telegraph.trains
        if column.tied_up_s is None or column.tied_up_s > old_s
    )
    kept = {column.id for column in telegraph.trains}
    telegraph.sheet = tuple(report for report in telegraph.sheet if report.train in kept)
    telegraph.notices = tuple(
        notice for notice in telegraph.notices if notice.ended_s is None or notice.ended_s > old_s
    )
    out_since_s = {c.id: c.called_s for c in telegraph.trains if c.tied_up_s is None}
    carried = {copy.serial for copy in telegraph.carried}

    def is_needed(entry: BookEntry) -> bool:
        return entry.serial in carried or any(
            copy.stage not in FINISHED
            or copy.stage_s >= out_since_s.get(copy.address.train, world.now_s + 1)
            for copy in entry.copies
        )

    recent = telegraph.orders_issued - _MOST_ORDERS_KEPT
    telegraph.book = tuple(
        entry
        for entry in telegraph.book
        if (entry.order.issued_s > old_s and entry.serial > recent) or is_needed(entry)
    )


def _falsehood(world: World, seen: Movement | None, command: ReportTrain) -> str:
    if seen is None:
        return "he had not seen it at his station"
    train = world.state.trains.get(seen.train)
    left_s = seen.left_s
    if left_s is None and train and train.stopped_s is None:
        left_s = max(train.started_s, seen.arrived_s)
    if command.left_s is not None:
        if left_s is None:
            return "it had not left"
        if abs(command.left_s - left_s) > _GRACE_S:
            return f"it left at {clock_text(left_s)}"
    if command.arrived_s is not None and abs(command.arrived_s - seen.arrived_s) > _GRACE_S:
        return f"it arrived at {clock_text(seen.arrived_s)}"
    shown = (seen.signals, train.signals if train and seen.is_here else seen.signals)
    section_colour = world.book.section_colour
    if all((colour is section_colour) != (command.signals is section_colour) for colour in shown):
        return f"it showed {seen.signals or 'no'} signals"
    return ""


def enter_on_sheet(
    world: World,
    train: str,
    station: str,
    arrived_s: int | None,
    left_s: int | None,
    signals: Colour,
) -> None:
    telegraph = world.state.telegraph
    others = [r for r in telegraph.sheet if r.train != train or r.station != station]
    earlier = [r for r in telegraph.sheet if r.train == train and r.station == station]
    report = Report(
        train=train,
        station=station,
        time_s=world.now_s,
        arrived_s=earlier[0].arrived_s if earlier and arrived_s is None else arrived_s,
        left_s=left_s,
        signals=signals,
    )
    telegraph.sheet = (*others, report)
    if left_s is not None:
        telegraph.requests = tuple(r for r in telegraph.requests if r.train != train)
    world.wake(seats.DISPATCHER)


def _report(world: World, seat: str, command: ReportTrain) -> None:
    office = own_office(world, seat)
    wire.need_wire(office)
    arrived_s, left_s = command.arrived_s, command.left_s
    if arrived_s is None and left_s is None:
        raise Refused("Give the time that it arrived, or left, or both.")
    seen = movement_of(office, command.train)
    train = seen.train if seen else train_id(world, command.train)
    seen = movement_of(office, train)
    untrue = _falsehood(world, seen, command)
    if seen:
        has_left = seen.departure_reported or (left_s is not None and not untrue)
        enter_movement(
            world, office, replace(seen, arrival_reported=True, departure_reported=has_left)
        )

    station, now_s = office.station, world.now_s
    enter_on_sheet(world, train, station, arrived_s, left_s, command.signals)
    world.emit(
        events.TrainReported(now_s, station, train, arrived_s, left_s, command.signals, untrue)
    )
    times = (("A", arrived_s), ("D", left_s))
    words = [f"{letter} {clock_text(time_s)}" for letter, time_s in times if time_s is not None]
    if command.signals:
        words.append(f"{command.signals} signals")
    wire.from_office(world, station, f"OS {train} {' '.join(words)}")


def _ask(world: World, seat: str, command: AskDispatcher) -> None:
    office, telegraph = own_office(world, seat), world.state.telegraph
    wire.need_wire(office)
    station, now_s = office.station, world.now_s
    train = train_id(world, command.train) if command.train else ""
    office.requests = tuple(
        replace(request, passed_on=True) if request.train == train else request
        for request in office.requests
    )
    others = [r for r in telegraph.requests if r.train and r.train != train]
    telegraph.requests = (
        *others,
        Request(train=train, station=station, time_s=now_s, passed_on=True),
    )
    world.emit(events.DispatcherAsked(now_s, station, train))
    signal = "17" if "17" in world.book.procedure.numerals else "Any orders"
    wire.from_office(world, station, f"{signal} for {train}" if train else signal)
    world.wake(seats.DISPATCHER)


def note_answer(world: World, station: str, train: str | None = None) -> None:
    """The dispatcher has replied to an office, about one train or in general."""
    telegraph = world.state.telegraph
    telegraph.requests = tuple(
        replace(r, answered=True) if r.station == station and train in (None, r.train) else r
        for r in telegraph.requests
        if r.train or r.station != station
    )


def _send_message(world: World, seat: str, command: SendMessage) -> None:
    if command.to:
        wire.need_wire(office_at(world, command.to))
    if seat == seats.DISPATCHER:
        wire.from_dispatcher(world, command.to, command.text)
        note_answer(world, command.to)
    else:
        office = own_office(world, seat)
        wire.need_wire(office)
        wire.from_office(world, office.station, command.text, command.to)
    world.emit(events.MessageSent(world.now_s, seat, command.text, command.to))


COMMANDS: dict[type, CommandHandler] = {
    ReportTrain: _report,
    AskDispatcher: _ask,
    SendMessage: _send_message,
}
