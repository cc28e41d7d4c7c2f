"""Calling trains, and tying them up."""

from bisect import insort

from msgspec.structs import replace

from orderboard.protocol import train_events as events
from orderboard.protocol.base import Refused
from orderboard.protocol.crew_commands import FULL_BRAKE, TieUp
from orderboard.protocol.crew_view import Cab, Chore, ChoreKind, Visit
from orderboard.protocol.motion import Motion, Placement
from orderboard.protocol.views import TrainResult
from orderboard.railroad import work
from orderboard.railroad.clock import DAY_S, MINUTE_S, NEVER_S, WEEKDAYS, date_at
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.line import Heading
from orderboard.railroad.scenario import Call
from orderboard.railroad.timetable import Identity, Run
from orderboard.railroad.track import CLEARANCE_FT
from orderboard.rights.knowledge import Knowledge
from orderboard.world import makeup
from orderboard.world.notebook import enter_in_register
from orderboard.world.roster import add_train, remove_train
from orderboard.world.state import Train
from orderboard.world.world import CommandHandler, Reaction, TimerHandler, World

CALLED_AHEAD_S = 20 * MINUTE_S
"""A regular train is made up this long before its leaving time."""

_FIRST_EXTRA_ENGINE = 71
_INSPECTION_S = 4 * MINUTE_S
_RESULTS_KEPT = 2000


def add_call(world: World, call: Call) -> None:
    insort(world.state.calls, call, key=lambda call: call.ready_s)
    world.set_timer("call", "", world.now_s)


def all_called(world: World) -> bool:
    return world.timer_s("call", "") == NEVER_S


def _call_trains(world: World, _: str) -> None:
    state, now_s = world.state, world.now_s
    from_s = max(state.called_until_s, state.first_run_s)
    state.called_until_s = min(now_s + CALLED_AHEAD_S + 1, state.last_run_s)
    for run in world.railroad.runs(from_s, state.called_until_s):
        stops, schedule = run.schedule.stops, run.schedule
        call = Call(
            ready_s=run.starts_s,
            origin=stops[0].station,
            destination=stops[-1].station,
            kind=schedule.kind,
            makeup=schedule.makeup,
        )
        make_up(world, call, run)
    while state.calls and state.calls[0].ready_s <= now_s:
        make_up(world, state.calls.pop(0))

    due_s = [call.ready_s for call in state.calls[:1]]
    week_s = min(state.called_until_s + 8 * DAY_S, state.last_run_s)
    for until_s in (min(state.called_until_s + DAY_S, week_s), week_s):
        if coming := world.railroad.runs(state.called_until_s, until_s):
            due_s.append(coming[0].starts_s - CALLED_AHEAD_S)
            break
    world.set_timer("call", "", min(due_s, default=NEVER_S))


def _engine_number(world: World, call: Call, run: Run | None) -> str:
    """No two engines on the road share a number, and no two extras in a session."""
    state, schedules = world.state, world.railroad.schedules
    taken = {train.identity.engine for train in state.trains.values()}
    if run is not None:
        number = call.makeup.engine or str(11 + schedules.index(run.schedule))
        if number not in taken:
            return number
    else:
        taken |= {name.split()[1] for name in state.results if name.startswith("Extra ")}
        if call.makeup.engine and call.makeup.engine not in taken:
            return call.makeup.engine
    taken |= {schedule.makeup.engine for schedule in schedules}
    taken |= {coming.makeup.engine for coming in state.calls}
    while True:
        number = str(max(_FIRST_EXTRA_ENGINE, 11 + len(schedules)) + state.extras_called)
        state.extras_called += 1
        if number not in taken:
            return number


def _train_id(world: World, identity: Identity) -> str:
    """Yesterday's run of the same schedule may still be on the road."""
    if identity.name not in world.state.trains:
        return identity.name
    weekday = WEEKDAYS[date_at(world.railroad.date, identity.day * DAY_S).weekday()]
    return f"{identity.name} of {weekday} {world.next_serial()}"


def _standing_place(world: World, origin: str, heading: Heading, length_ft: int) -> Placement:
    limits = world.track.limits_for(origin, heading)
    edge = world.track.edges[limits.side_track]
    furthest_ft = edge.end_ft(heading) - heading * CLEARANCE_FT
    depot_ft = world.railroad.station[origin].x_ft
    head_ft = furthest_ft
    if limits.terminal:
        head_ft = heading * min(heading * furthest_ft, heading * depot_ft + 150)
    return Placement(Motion(world.now_s, head_ft), heading, length_ft, (edge.id,))


def make_up(world: World, call: Call, run: Run | None = None) -> Train:
    railroad, state, now_s = world.railroad, world.state, world.now_s
    chance = state.dice.roll()
    route = railroad.route(call.origin, call.destination)
    heading = railroad.heading(call.origin, call.destination)
    schedule = run.schedule if run else None
    wanted = replace(call.makeup, engine=_engine_number(world, call, run))
    # A section must be able to do all that its schedule does.
    card = schedule or railroad.schedule.get(call.section_of)
    consist = makeup.build_consist(railroad, world.book, route, call.kind, wanted, card, chance)
    assert consist.engine is not None
    identity = Identity(
        engine=wanted.engine,
        heading=heading,
        direction=railroad.direction_name(call.origin, call.destination),
        kind=call.kind,
        number=schedule.number if schedule else "",
        day=run.day if run else 0,
    )
    train = Train(
        id=_train_id(world, identity),
        identity=identity,
        knowledge=Knowledge(
            train=identity,
            origin=call.origin,
            destination=call.destination,
            first_run_s=state.first_run_s,
            last_run_s=state.last_run_s,
        ),
        consist=consist,
        place=_standing_place(world, call.origin, heading, consist.length_ft),
        swept_s=now_s,
        cab=Cab(brake=FULL_BRAKE),
        water_gal=consist.engine.water_gal,
        thirst_gal_ft=makeup.thirst_gal_ft(railroad, route, consist),
        section_of=call.section_of,
        stopped_s=now_s,
        visit=Visit(station=call.origin, entered_s=now_s, stopped=True, served=True),
        arrived_s=now_s,
        last_station=call.origin,
    )
    if schedule and schedule.kind is not TrainKind.PASSENGER:
        train.consist, train.switch_list = makeup.local_work(
            railroad, world.book, schedule, consist, chance
        )
        if run and run.starts_s - now_s > 2 * _INSPECTION_S:
            done_s = now_s + _INSPECTION_S
            train.chores = (Chore(kind=ChoreKind.INSPECTION, started_s=now_s, done_s=done_s),)
            world.set_timer("chore", train.id, done_s)
    elif call.way_cars:
        stations = [name for name in route[1:-1] if name in call.way_cars]
        train.consist, train.switch_list = makeup.bill_cars(
            railroad, consist, stations, call.destination, chance
        )
    if schedule and work.carries_passengers(schedule.kind):
        train.flag_stops = makeup.flag_stops(railroad, schedule, chance)
    train.last_stop_ft = train.place.head_ft(now_s)
    _open_result(world, train, call, run)
    add_train(world, train)
    world.emit(
        events.Called(now_s, train.id, identity, call.origin, call.destination, consist.length_ft)
    )
    return train


def _open_result(world: World, train: Train, call: Call, run: Run | None) -> None:
    state = world.state
    if earlier := state.results.pop(train.id, None):
        state.results[f"{train.id} at {earlier.called_s}"] = earlier
    if len(state.results) >= _RESULTS_KEPT:
        del state.results[next(name for name in state.results if name not in state.trains)]
    state.results[train.id] = TrainResult(
        train=train.id,
        origin=call.origin,
        destination=call.destination,
        called_s=world.now_s,
        ready_s=call.ready_s,
        due_s=run.due_s(call.destination) if run else None,
    )
    state.progress_s = world.now_s


def _tie_up(world: World, seat: str, _: TieUp) -> None:
    train = world.crew_train(seat)
    visit = train.visit
    if visit is None or visit.station != train.knowledge.destination:
        raise Refused(f"This train is bound for {train.knowledge.destination}.")
    if not train.in_clear or train.stopped_s is None or train.rear_portion:
        raise Refused("Bring the whole train to a stand in the yard first.")
    enter_in_register(world, train, visit.station)
    results = world.state.results
    results[train.id] = replace(results[train.id], tied_up_s=world.now_s)
    world.state.progress_s = world.now_s
    world.emit(events.TiedUp(world.now_s, train.id, visit.station))
    # It stays on the books until the end of this moment, for those who take note of its going.
    world.departing.append(train)


def strike_off(world: World) -> None:
    while world.departing:
        remove_train(world, world.departing.pop())


def _note_leaving(world: World, event: events.LeftStation) -> None:
    result = world.state.results[event.train]
    if result.left_s is None:
        world.state.results[event.train] = replace(result, left_s=event.departed_s)


def _note_arriving(world: World, event: events.Arrived) -> None:
    result = world.state.results[event.train]
    if event.station == result.destination and result.arrived_s is None:
        world.state.results[event.train] = replace(result, arrived_s=event.time_s)


COMMANDS: dict[type, CommandHandler] = {TieUp: _tie_up}
TIMERS: dict[str, TimerHandler] = {"call": _call_trains}
REACTIONS: dict[type, Reaction] = {
    events.LeftStation: _note_leaving,
    events.Arrived: _note_arriving,
}
