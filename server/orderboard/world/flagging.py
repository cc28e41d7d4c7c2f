"""Flagmen, torpedoes and fusees."""

import math

from orderboard.protocol import crew_commands as commands
from orderboard.protocol import train_events as events
from orderboard.protocol.base import Refused
from orderboard.protocol.crew_commands import End
from orderboard.protocol.crew_view import FlagErrand
from orderboard.protocol.motion import Motion
from orderboard.protocol.sights import LinesideKind
from orderboard.railroad.clock import MINUTE_S
from orderboard.railroad.line import MILE_FT
from orderboard.railroad.sight import EARSHOT_FT
from orderboard.railroad.signals import Device, Meaning
from orderboard.world.movement import reschedule_near
from orderboard.world.signals import circuits
from orderboard.world.state import Flagman, Lineside, Train
from orderboard.world.sweep import sweep
from orderboard.world.world import CommandHandler, Reaction, TimerHandler, World

WALK_FPS = 5.0
RAIL_FT = 30
TORPEDOES_CARRIED = 6
FUSEES_CARRIED = 3
_FUSEE_BURNS_S = 10 * MINUTE_S
_DROPS_OFF_MPH = 12
_IN_REACH_FT = 60
_LEFT_BEHIND_FT = 2.5 * MILE_FT
_CHECKS_ON_TRAIN_S = 90


def flagman_id(train: str, end: End) -> str:
    return f"{end} flagman of {train}"


def _end_ft(world: World, train: Train, end: End) -> float:
    if end is End.FRONT:
        return train.place.head_ft(world.now_s)
    return world.state.trains.get(train.rear_portion, train).place.tail_ft(world.now_s)


def _changed(world: World, flagman: Flagman) -> None:
    world.look_again_near(flagman.motion.x_at(world.now_s))
    if train := world.state.trains.get(flagman.train):
        world.redraw_around(train)
        rear = world.state.flagmen.get(flagman_id(train.id, End.REAR))
        train.means_to_back = rear is not None and rear.errand is FlagErrand.AHEAD_OF_MOVE
        circuits.recheck(world)
        world.wake_crew(train)


def _walk(world: World, flagman: Flagman, goal_ft: float) -> None:
    now_s = world.now_s
    x_ft = flagman.motion.x_at(now_s)
    # He arrives on a whole second, so his pace is a hair under a true walk.
    takes_s = max(math.ceil(abs(goal_ft - x_ft) / WALK_FPS), 1)
    velocity_fps = (goal_ft - x_ft) / takes_s
    flagman.motion = Motion(now_s, x_ft, velocity_fps, 0.0, velocity_fps)
    flagman.goal_ft = goal_ft
    world.set_timer("flagman", flagman.id, now_s + takes_s)
    _changed(world, flagman)


def _walk_out(world: World, flagman: Flagman, distance_ft: float) -> None:
    _walk(world, flagman, flagman.from_ft + flagman.faces * distance_ft)


def _stand(world: World, flagman: Flagman) -> None:
    x_ft = flagman.motion.x_at(world.now_s)
    if flagman.goal_ft is not None:
        distance_ft = (x_ft - flagman.from_ft) * flagman.faces
        world.emit(events.FlagmanStood(world.now_s, flagman.train, flagman.end, distance_ft))
        flagman.motion = Motion(world.now_s, x_ft)
        flagman.goal_ft = None
        _changed(world, flagman)
    world.set_timer("flagman", flagman.id, world.now_s + _CHECKS_ON_TRAIN_S)


def _send(world: World, train: Train, end: End, errand: FlagErrand) -> Flagman:
    now_s = world.now_s
    flagman = world.state.flagmen.get(flagman_id(train.id, end))
    if flagman is None:
        if train.place.motion.mph_at(now_s) > _DROPS_OFF_MPH:
            raise Refused("The train is going too fast for a man to drop off.")
        faces = train.place.heading * (1 if end is End.FRONT else -1)
        edge = train.place.edges[-1 if end is End.FRONT else 0]
        from_ft = _end_ft(world, train, end)
        flagman = Flagman(
            id=flagman_id(train.id, end),
            line=world.track.edges[edge].line,
            motion=Motion(now_s, from_ft),
            faces=faces,
            # Trains come at him on this one, whichever his own is on.
            current=-faces,
            train=train.id,
            end=end,
            from_ft=from_ft,
            sent_s=now_s,
            torpedoes=min(train.torpedoes, TORPEDOES_CARRIED),
            fusees=min(train.fusees, FUSEES_CARRIED) if world.book.flagging.fusees else 0,
        )
        train.torpedoes -= flagman.torpedoes
        train.fusees -= flagman.fusees
        world.state.flagmen[flagman.id] = flagman
    if flagman.sent_s == now_s or flagman.errand is FlagErrand.COMING_IN:
        flagman.from_ft = _end_ft(world, train, end)
        flagman.swinging = True
        world.emit(events.FlagmanSent(now_s, train.id, end))
    flagman.errand = errand
    flagman.recalled = False
    return flagman


def _on_rail(world: World, flagman: Flagman) -> list[Lineside]:
    """His torpedoes that no wheel has found, nearest the train first."""
    lineside = world.state.lineside
    found = [lineside[name] for name in flagman.placed if name in lineside]
    return sorted(found, key=lambda torpedo: torpedo.x_ft * flagman.faces)


def _put_down(world: World, kind: LinesideKind, flagman: Flagman) -> Lineside:
    x_ft = flagman.motion.x_at(world.now_s)
    # A train that has already gone by must not find it under the stretch it has yet to sweep.
    for train in world.trains_near(x_ft):
        sweep(world, train)
    thing = Lineside(
        id=f"{kind} {world.next_serial()}",
        kind=kind,
        line=world.marks.line_at(flagman.line, x_ft),
        x_ft=x_ft,
        faces=flagman.faces,
        train=flagman.train,
        current=world.main_under(flagman),
    )
    world.state.lineside[thing.id] = thing
    reschedule_near(world, x_ft)
    _changed(world, flagman)
    return thing


def _place_torpedo(world: World, flagman: Flagman) -> None:
    torpedo = _put_down(world, LinesideKind.TORPEDO, flagman)
    flagman.torpedoes -= 1
    flagman.placed = (*flagman.placed, torpedo.id)
    distance_ft = (torpedo.x_ft - flagman.from_ft) * flagman.faces
    world.emit(
        events.TorpedoPlaced(world.now_s, flagman.train, flagman.end, torpedo.x_ft, distance_ft)
    )


def _lift_torpedo(world: World, flagman: Flagman, torpedo: Lineside) -> None:
    del world.state.lineside[torpedo.id]
    flagman.torpedoes += 1
    distance_ft = (torpedo.x_ft - flagman.from_ft) * flagman.faces
    world.emit(
        events.TorpedoLifted(world.now_s, flagman.train, flagman.end, torpedo.x_ft, distance_ft)
    )
    _changed(world, flagman)


def _light_fusee(world: World, flagman: Flagman) -> None:
    fusee = _put_down(world, LinesideKind.FUSEE, flagman)
    world.set_timer("fusee", fusee.id, world.now_s + _FUSEE_BURNS_S)
    world.emit(events.FuseeLit(world.now_s, flagman.train, fusee.x_ft))


def _flag_by_the_book(world: World, flagman: Flagman) -> None:
    """One torpedo, on to the far place for two, and back to stand by the one."""
    rule = world.book.flagging
    stops_ft = (rule.first_torpedo_ft, rule.far_torpedoes_ft, rule.far_torpedoes_ft + RAIL_FT)
    distance_ft = (flagman.motion.x_at(world.now_s) - flagman.from_ft) * flagman.faces
    if flagman.stage < len(stops_ft) and abs(distance_ft - stops_ft[flagman.stage]) < 1:
        # Short of torpedoes, he keeps what he has for the one that means stop.
        if flagman.torpedoes >= (2 if flagman.stage == 1 else 1) and (
            flagman.stage < 2 or len(flagman.placed) >= 2
        ):
            _place_torpedo(world, flagman)
        flagman.stage += 1
    goal_ft = stops_ft[flagman.stage] if flagman.stage < len(stops_ft) else stops_ft[0]
    if abs(distance_ft - goal_ft) < 1 and flagman.stage >= len(stops_ft):
        _stand(world, flagman)
    else:
        _walk_out(world, flagman, goal_ft)


def _single_torpedo(world: World, flagman: Flagman) -> Lineside | None:
    """The one that he takes up on coming in: any that is not one of a pair."""
    on_rail = _on_rail(world, flagman)
    for torpedo in on_rail:
        if sum(abs(other.x_ft - torpedo.x_ft) <= 2 * RAIL_FT for other in on_rail) == 1:
            return torpedo
    return None


def _come_in(world: World, flagman: Flagman, train: Train) -> None:
    x_ft = flagman.motion.x_at(world.now_s)
    single = _single_torpedo(world, flagman) if flagman.lifts_on_the_way else None
    if single is not None and abs(single.x_ft - x_ft) <= _IN_REACH_FT:
        _lift_torpedo(world, flagman, single)
        single = _single_torpedo(world, flagman)
    if single is not None:
        _walk(world, flagman, single.x_ft)
        return
    ends_ft = sorted(_end_ft(world, train, end) for end in End)
    aboard_ft = min(max(x_ft, ends_ft[0]), ends_ft[1])
    if abs(aboard_ft - x_ft) > _IN_REACH_FT:
        _walk(world, flagman, aboard_ft)
        return
    train.torpedoes += flagman.torpedoes
    train.fusees += flagman.fusees
    remove_flagman(world, flagman)
    world.emit(events.FlagmanAboard(world.now_s, train.id, flagman.end))


def remove_flagman(world: World, flagman: Flagman) -> None:
    del world.state.flagmen[flagman.id]
    world.cancel_timer("flagman", flagman.id)
    _changed(world, flagman)


def _next_step(world: World, name: str) -> None:
    flagman = world.state.flagmen[name]
    train = world.state.trains[flagman.train]
    end_ft = _end_ft(world, train, flagman.end)
    x_ft = flagman.motion.x_at(world.now_s)
    if abs(end_ft - x_ft) > _LEFT_BEHIND_FT:
        remove_flagman(world, flagman)
        world.emit(events.FlagmanLeftBehind(world.now_s, train.id, flagman.end))
    elif flagman.errand is FlagErrand.COMING_IN:
        _come_in(world, flagman, train)
    elif flagman.errand is FlagErrand.BY_THE_BOOK:
        _flag_by_the_book(world, flagman)
    elif flagman.errand is FlagErrand.AHEAD_OF_MOVE:
        flagman.from_ft = end_ft
        short_ft = world.book.flagging.far_torpedoes_ft - (x_ft - end_ft) * flagman.faces
        hop_ft = WALK_FPS * _CHECKS_ON_TRAIN_S
        if short_ft > 0:
            _walk(world, flagman, x_ft + flagman.faces * hop_ft)
        else:
            _stand(world, flagman)
    else:
        _stand(world, flagman)


def _start_in(world: World, flagman: Flagman, lifts: bool) -> None:
    flagman.errand = FlagErrand.COMING_IN
    flagman.lifts_on_the_way = lifts
    flagman.stage = 0
    _changed(world, flagman)
    _next_step(world, flagman.id)


def _hear_whistle(world: World, event: events.Signalled) -> None:
    if event.device is not Device.WHISTLE or not world.state.flagmen:
        return
    code = world.book.read(event.device, event.pattern, event.running)
    if code is None or code.meaning is not Meaning.RECALL_FLAGMAN:
        return
    for end in End:
        flagman = world.state.flagmen.get(flagman_id(event.train, end))
        if flagman is None or abs(flagman.motion.x_at(world.now_s) - event.x_ft) > EARSHOT_FT:
            continue
        flagman.recalled = True
        _changed(world, flagman)
        if flagman.errand in (FlagErrand.BY_THE_BOOK, FlagErrand.AHEAD_OF_MOVE):
            _start_in(world, flagman, lifts=True)


def _out(world: World, seat: str, end: End) -> Flagman:
    flagman = world.state.flagmen.get(flagman_id(world.crew_train(seat).id, end))
    if flagman is None:
        raise Refused(f"No flagman is out to the {end}.")
    return flagman


def _send_command(world: World, seat: str, command: commands.SendFlagman) -> None:
    errand = FlagErrand.AHEAD_OF_MOVE if command.ahead_of_move else FlagErrand.BY_THE_BOOK
    flagman = _send(world, world.crew_train(seat), command.end, errand)
    flagman.swinging = True
    on_rail = _on_rail(world, flagman)
    if errand is FlagErrand.BY_THE_BOOK:
        flagman.stage = 3 if len(on_rail) == 3 else min(len(on_rail), 1) * (len(on_rail) != 2)
    elif single := _single_torpedo(world, flagman):
        # He calls back to have it taken up, or his own train would stop for it.
        _lift_torpedo(world, flagman, single)
    _next_step(world, flagman.id)


def _walk_command(world: World, seat: str, command: commands.WalkFlagman) -> None:
    if command.poles == 0:
        _start_in(world, _out(world, seat, command.end), lifts=False)
        return
    flagman = _send(world, world.crew_train(seat), command.end, FlagErrand.BY_HAND)
    _walk_out(world, flagman, min(command.poles * world.book.flagging.pole_ft, EARSHOT_FT))


def _place_command(world: World, seat: str, command: commands.PlaceTorpedo) -> None:
    flagman = _out(world, seat, command.end)
    if not flagman.torpedoes:
        raise Refused("The flagman has no torpedoes left.")
    _place_torpedo(world, flagman)


def _lift_command(world: World, seat: str, command: commands.LiftTorpedo) -> None:
    flagman = _out(world, seat, command.end)
    x_ft = flagman.motion.x_at(world.now_s)
    nearest = min(_on_rail(world, flagman), key=lambda t: abs(t.x_ft - x_ft), default=None)
    if nearest is None or abs(nearest.x_ft - x_ft) > world.book.flagging.pole_ft:
        raise Refused("There is no torpedo of yours within a pole of the flagman.")
    _lift_torpedo(world, flagman, nearest)


def _fusee_command(world: World, seat: str, command: commands.LightFusee) -> None:
    train = world.crew_train(seat)
    if not world.book.flagging.fusees:
        raise Refused("This road does not issue fusees.")
    flagman = world.state.flagmen.get(flagman_id(train.id, command.end))
    holder = flagman or train
    if not holder.fusees:
        raise Refused("There are no fusees left.")
    holder.fusees -= 1
    dropped = Flagman(
        id="",
        line=world.track.edges[train.place.edges[0]].line,
        motion=Motion(world.now_s, _end_ft(world, train, End.REAR)),
        faces=-train.place.heading,
        current=train.place.heading,
        train=train.id,
    )
    _light_fusee(world, flagman or dropped)


def _swing_command(world: World, seat: str, command: commands.SwingFlag) -> None:
    flagman = _out(world, seat, command.end)
    flagman.swinging = command.on
    _changed(world, flagman)


def _burn_out(world: World, name: str) -> None:
    world.look_again_near(world.state.lineside.pop(name).x_ft)


COMMANDS: dict[type, CommandHandler] = {
    commands.SendFlagman: _send_command,
    commands.WalkFlagman: _walk_command,
    commands.PlaceTorpedo: _place_command,
    commands.LiftTorpedo: _lift_command,
    commands.LightFusee: _fusee_command,
    commands.SwingFlag: _swing_command,
}
TIMERS: dict[str, TimerHandler] = {"flagman": _next_step, "fusee": _burn_out}
REACTIONS: dict[type, Reaction] = {events.Signalled: _hear_whistle}
