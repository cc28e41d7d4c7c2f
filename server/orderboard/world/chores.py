"""Work that takes a crew time: switches, water, cars, repairs, sawing by, clearing a wreck."""

from msgspec.structs import replace

from orderboard.protocol import crew_commands as commands
from orderboard.protocol import train_events as events
from orderboard.protocol.base import Refused
from orderboard.protocol.crew_view import CarMove, Chore, ChoreKind
from orderboard.protocol.sights import Trouble
from orderboard.railroad import work
from orderboard.railroad.clock import NEVER_S
from orderboard.railroad.equipment import TrainKind
from orderboard.world import switches, troubles, wrecks
from orderboard.world.state import Train
from orderboard.world.sweep import lengthen
from orderboard.world.world import CommandHandler, Reaction, TimerHandler, World

_SWITCH_S = 10
_TROT_FPS = 7
_SWITCHING_MPH = 12
_TRY_BRAKES_S = 40
_COUPLE_S = 120
_AT_PLATFORM_FT = 900


def begin(
    world: World,
    train: Train,
    kind: ChoreKind,
    takes_s: float,
    subject: str = "",
    reverse: bool = False,
) -> None:
    if any((chore.kind, chore.subject) == (kind, subject) for chore in train.chores):
        raise Refused("That is already in hand.")
    now_s = world.now_s
    chore = Chore(
        kind=kind, started_s=now_s, done_s=now_s + round(takes_s), subject=subject, reverse=reverse
    )
    _set_chores(world, train, (*train.chores, chore))


def _set_chores(world: World, train: Train, chores: tuple[Chore, ...]) -> None:
    train.chores = chores
    world.set_timer("chore", train.id, min((chore.done_s for chore in chores), default=NEVER_S))
    world.wake_crew(train)
    world.redraw_around(train)


def _standing(world: World, seat: str) -> Train:
    train = world.crew_train(seat)
    if train.trouble is Trouble.WRECKED:
        raise Refused("The train is wrecked.")
    if train.stopped_s is None:
        raise Refused("The train must be standing for that.")
    return train


def _line_switch(world: World, seat: str, command: commands.LineSwitch) -> None:
    train = world.crew_train(seat)
    switch, distance_ft = switches.switch_in_reach(world, train, command.switch)
    if train.place.motion.mph_at(world.now_s) > _SWITCHING_MPH:
        raise Refused("The train is going too fast for a brakeman to drop off.")
    if command.reverse == (switch.id in world.state.open_switches):
        raise Refused(f"The {switch.id} is already lined that way.")
    if blocker := switches.train_on(world, train, switch):
        raise Refused(f"{blocker.identity.name} is on the {switch.id}, or nearly.")
    takes_s = _SWITCH_S + distance_ft / _TROT_FPS
    begin(world, train, ChoreKind.SWITCH, takes_s, switch.id, command.reverse)


def _close_behind(world: World, seat: str, command: commands.CloseBehind) -> None:
    train = world.crew_train(seat)
    switch, _ = switches.switch_in_reach(world, train, command.switch)
    if switch.id not in world.state.open_switches:
        raise Refused(f"The {switch.id} is already lined for the main.")
    switches.leave_brakeman(world, train, switch)


def _take_water(world: World, seat: str, _: commands.TakeWater) -> None:
    train = _standing(world, seat)
    if train.visit is None or not work.has_water(world.railroad, train.visit.station):
        raise Refused("There is no tank here.")
    begin(world, train, ChoreKind.WATER, work.WATER_S)


def _try_brakes(world: World, seat: str, _: commands.TryBrakes) -> None:
    train = _standing(world, seat)
    if not train.consist.air_brakes:
        raise Refused("This train has only hand brakes.")
    begin(world, train, ChoreKind.TRY_BRAKES, _TRY_BRAKES_S)


def _car_move(train: Train, car: str) -> CarMove | None:
    station = train.visit.station if train.visit else ""
    return next((m for m in train.switch_list if (m.station, m.car.number) == (station, car)), None)


def _move_car(world: World, seat: str, command: commands.SetOut | commands.PickUp) -> None:
    train = _standing(world, seat)
    pick_up = isinstance(command, commands.PickUp)
    move = _car_move(train, command.car)
    if move is None or move.pick_up != pick_up:
        raise Refused(f"The switch list does not call for that with car {command.car} here.")
    if any(chore.kind in (ChoreKind.SET_OUT, ChoreKind.PICK_UP) for chore in train.chores):
        raise Refused("The engine is busy with another car.")
    if pick_up and any(m.station == move.station and not m.pick_up for m in train.switch_list):
        raise Refused("Set out first: the new car takes that one's place in the train.")
    kind = ChoreKind.PICK_UP if pick_up else ChoreKind.SET_OUT
    begin(world, train, kind, work.CAR_MOVE_S, command.car)


def _couple(world: World, seat: str, _: commands.Couple) -> None:
    train = _standing(world, seat)
    if not train.rear_portion:
        raise Refused("The train is whole.")
    if not troubles.can_couple(world, train):
        raise Refused("Back down to the rear portion first.")
    begin(world, train, ChoreKind.COUPLE, _COUPLE_S)


def _repair(world: World, seat: str, _: commands.Repair) -> None:
    train = _standing(world, seat)
    if train.trouble not in troubles.REPAIRABLE:
        raise Refused("There is nothing to repair.")
    begin(world, train, ChoreKind.REPAIR, train.repair_s)


def _saw_by(world: World, seat: str, command: commands.SawBy) -> None:
    train = _standing(world, seat)
    other = world.state.trains.get(command.train)
    if other is None or other.id not in train.in_sight:
        raise Refused(f"{command.train} is not in sight.")
    if other.stopped_s is None or other.trouble is not Trouble.NONE or other.front_portion:
        raise Refused(f"{other.identity.name} must be standing, and able to move.")
    low_ft, high_ft = train.place.extent_ft(world.now_s)
    other_low_ft, other_high_ft = other.place.extent_ft(world.now_s)
    if max(other_low_ft - high_ft, low_ft - other_high_ft) > work.SAW_REACH_FT:
        raise Refused(f"Draw closer to {other.identity.name} first.")
    route = world.railroad.route(train.knowledge.origin, train.knowledge.destination)
    if not work.can_saw(world.railroad, route, train.place.head_ft(world.now_s)):
        raise Refused("There is no side track near enough to saw by at.")
    if any(chore.kind is ChoreKind.SAW for chore in (*train.chores, *other.chores)):
        raise Refused("One of the trains is already sawing by.")
    takes_s = work.saw_s(train.consist, other.consist)
    begin(world, train, ChoreKind.SAW, takes_s, other.id)
    begin(world, other, ChoreKind.SAW, takes_s, train.id)


def _clear_wreck(world: World, seat: str, _: commands.ClearWreck) -> None:
    train = _standing(world, seat)
    if train.identity.kind is not TrainKind.WORK:
        raise Refused("Only a work train has the derrick for that.")
    if not wrecks.wrecked_near(world, train):
        raise Refused("There is no wreck within two miles.")
    begin(world, train, ChoreKind.CLEAR_WRECK, work.CLEAR_WRECK_S)


def _finish_due(world: World, train_id: str) -> None:
    train = world.state.trains[train_id]
    due = [chore for chore in train.chores if chore.done_s <= world.now_s]
    _set_chores(world, train, tuple(chore for chore in train.chores if chore not in due))
    for chore in due:
        outcome = events.ChoreDone if _finish(world, train, chore) else events.ChoreAbandoned
        world.emit(outcome(world.now_s, train.id, chore.kind, chore.subject))


def _finish(world: World, train: Train, chore: Chore) -> bool:
    """Returns whether it could be finished."""
    match chore.kind:
        case ChoreKind.SWITCH:
            switch = world.track.switches[chore.subject]
            if switches.train_on(world, train, switch):
                return False
            switches.line(world, train, switch, chore.reverse)
        case ChoreKind.WATER if train.consist.engine:
            train.water_gal = train.consist.engine.water_gal
        case ChoreKind.TRY_BRAKES:
            train.cab = replace(train.cab, brakes_tried=True)
        case ChoreKind.PASSENGERS:
            train.flag_stops = tuple(s for s in train.flag_stops if s.name != chore.subject)
            if train.visit:
                train.visit = replace(train.visit, served=True)
        case ChoreKind.SET_OUT | ChoreKind.PICK_UP:
            _finish_car_move(world, train, chore.subject)
        case ChoreKind.COUPLE:
            return troubles.couple(world, train)
        case ChoreKind.REPAIR:
            troubles.mend(world, train)
        case ChoreKind.SAW:
            return _finish_saw(world, train, chore.subject)
        case ChoreKind.CLEAR_WRECK:
            wrecks.clear(world, train)
    return True


def _finish_car_move(world: World, train: Train, number: str) -> None:
    move = _car_move(train, number)
    assert move is not None
    train.switch_list = tuple(other for other in train.switch_list if other is not move)
    cars = tuple(car for car in train.consist.cars if car.number != number)
    train.consist = replace(train.consist, cars=(move.car, *cars) if move.pick_up else cars)
    lengthen(world, train, train.consist.length_ft)


def _finish_saw(world: World, train: Train, other_id: str) -> bool:
    other = world.state.trains.get(other_id)
    if other is None or other.stopped_s is None:
        return False
    for one, two in ((train, other), (other, train)):
        if two.id not in one.sawing:
            one.sawing = (*one.sawing, two.id)
    world.state.progress_s = world.now_s
    world.look_again(train)
    return True


def _abandon_on_starting(world: World, event: events.Started) -> None:
    train = world.state.trains[event.train]
    dropped = [chore for chore in train.chores if chore.kind is not ChoreKind.SWITCH]
    if not dropped:
        return
    _set_chores(world, train, tuple(chore for chore in train.chores if chore not in dropped))
    for chore in dropped:
        world.emit(events.ChoreAbandoned(world.now_s, train.id, chore.kind, chore.subject))
        partner = world.state.trains.get(chore.subject) if chore.kind is ChoreKind.SAW else None
        if partner is not None:
            kept = tuple(other for other in partner.chores if other.kind is not ChoreKind.SAW)
            _set_chores(world, partner, kept)


def _serve_passengers(world: World, event: events.Stopped) -> None:
    """They get off and on wherever a train that carries them stands near a platform."""
    train = world.state.trains[event.train]
    if not work.carries_passengers(train.identity.kind) or train.front_portion:
        return
    places = [
        stop.name for stop in train.flag_stops if abs(stop.x_ft - event.x_ft) < _AT_PLATFORM_FT
    ]
    visit = train.visit
    if visit and not visit.served:
        here = [stop.name for stop in train.flag_stops if stop.name == visit.station]
        places = places or here or [visit.station]
    if places and not any(chore.kind is ChoreKind.PASSENGERS for chore in train.chores):
        begin(world, train, ChoreKind.PASSENGERS, work.DWELL_S, places[0])


COMMANDS: dict[type, CommandHandler] = {
    commands.LineSwitch: _line_switch,
    commands.CloseBehind: _close_behind,
    commands.TakeWater: _take_water,
    commands.TryBrakes: _try_brakes,
    commands.SetOut: _move_car,
    commands.PickUp: _move_car,
    commands.Couple: _couple,
    commands.Repair: _repair,
    commands.SawBy: _saw_by,
    commands.ClearWreck: _clear_wreck,
}
TIMERS: dict[str, TimerHandler] = {"chore": _finish_due}
REACTIONS: dict[type, Reaction] = {
    events.Started: _abandon_on_starting,
    events.Stopped: _serve_passengers,
}
