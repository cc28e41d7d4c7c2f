"""Moving trains: each is planned in closed form, and woken only when it reaches something."""

import math

from msgspec.structs import replace

from orderboard.protocol import seats
from orderboard.protocol import train_events as events
from orderboard.protocol.motion import Motion, Placement
from orderboard.protocol.sights import Trouble
from orderboard.railroad.clock import NEVER_S
from orderboard.world import visits
from orderboard.world.neighbours import next_border_ft
from orderboard.world.physics import plan_motion
from orderboard.world.state import Train
from orderboard.world.sweep import sweep
from orderboard.world.world import TimerHandler, World


def replan(world: World, train: Train) -> None:
    """The levers, the grade or the train have changed: find its motion from now on."""
    sweep(world, train)
    _plan(world, train)
    _schedule(world, train)


def halt(world: World, train: Train) -> None:
    """Stop it dead, as a blow does."""
    sweep(world, train)
    train.cab = replace(train.cab, drive=None, throttle=0, brake=4)
    _set_motion(world, train, Motion(world.now_s, train.place.head_ft(world.now_s)))
    replan(world, train)
    world.wake_crew(train)


def wake_at(world: World, train: Train, seat: str, x_ft: float | None) -> None:
    """Wake a seat when the head of its train gets to a place."""
    if train.alarms_ft.get(seat) == x_ft:
        return
    if x_ft is None:
        del train.alarms_ft[seat]
        return
    train.alarms_ft[seat] = x_ft
    due_s = _alarm_s(world, train, x_ft)
    if due_s < world.timer_s("advance", train.id):
        world.set_timer("advance", train.id, due_s)


def reschedule_near(world: World, x_ft: float) -> None:
    """Something has been put on the rail, or the weather has moved the edge of sight."""
    for train in world.trains_near(x_ft):
        world.set_timer("advance", train.id, world.now_s)


def _advance(world: World, train_id: str) -> None:
    train = world.state.trains[train_id]
    sweep(world, train)
    visits.update_stations_in_sight(world, train)
    if train.replan_s <= world.now_s:
        _plan(world, train)
    _schedule(world, train)


def _plan(world: World, train: Train) -> None:
    plan = plan_motion(world.railroad, train, world.now_s)
    train.replan_s = plan.until_s
    if (plan.throttle, plan.brake) != (train.cab.throttle, train.cab.brake):
        train.cab = replace(train.cab, throttle=plan.throttle, brake=plan.brake)
        world.changed.add(seats.engineman(train.id))
    old, new = train.place.motion, plan.motion
    is_same = (
        old.final_fps == new.final_fps
        and not new.accel_fps2
        and old.velocity_at(world.now_s) == new.final_fps
        and (new.final_fps or train.stopped_s is not None)
    )
    if not is_same:
        _set_motion(world, train, new)


def _set_motion(world: World, train: Train, motion: Motion) -> None:
    old = train.place
    if old.motion.sign * motion.sign < 0:
        _set_motion(world, train, Motion(motion.time_s, motion.x_ft))
    train.place = Placement(motion, old.heading, old.length_ft, old.edges)
    world.emit(events.Moved(world.now_s, train.id, motion))
    world.look_again(train)
    world.redraw_crew(train)
    world.redraw_offices(train)
    if train.place.is_stopped and train.stopped_s is None:
        visits.note_stop(world, train)
    elif not train.place.is_stopped and train.stopped_s is not None:
        visits.note_start(world, train)


def _alarm_s(world: World, train: Train, x_ft: float) -> int:
    motion = train.place.motion
    if (x_ft - motion.x_at(train.swept_s)) * motion.sign < 0:
        return NEVER_S
    return _whole_second_after(world, motion.time_at(x_ft))


def _whole_second_after(world: World, time_s: float) -> int:
    return NEVER_S if time_s == math.inf else max(math.floor(time_s), world.now_s) + 1


def _schedule(world: World, train: Train) -> None:
    due_s = train.replan_s
    motion = train.place.motion
    if motion.sign and train.trouble is not Trouble.WRECKED:
        head_ft = motion.x_at(world.now_s)
        mark_ft = head_ft + motion.sign * _clear_run_ft(world, train, head_ft)
        due_s = min(due_s, _whole_second_after(world, motion.time_at(mark_ft)))
    world.set_timer("advance", train.id, due_s)


def _clear_run_ft(world: World, train: Train, head_ft: float) -> float:
    """How far it can go before either end of it reaches anything."""
    place, edges = train.place, world.track.edges
    sign = place.motion.sign
    tail_ft = head_ft - place.heading * place.length_ft
    lead_ft, lead_edge = head_ft, edges[place.edges[-1]]
    trail_ft, trail_edge = tail_ft, edges[place.edges[0]]
    if sign != place.heading:
        lead_ft, lead_edge, trail_ft, trail_edge = trail_ft, trail_edge, lead_ft, lead_edge

    gaps_ft = [
        max((lead_edge.end_ft(sign) - lead_ft) * sign, 0),
        max((trail_edge.end_ft(sign) - trail_ft) * sign, 0),
        (next_border_ft(head_ft, sign) - head_ft) * sign,
    ]
    mark_ft = world.marks.next_ft(lead_edge.line, lead_ft, sign)
    if mark_ft is not None:
        gaps_ft.append((mark_ft - lead_ft) * sign)
    for thing in world.state.lineside.values():
        if thing.line == lead_edge.line:
            gaps_ft.append((thing.x_ft - lead_ft) * sign)
    for alarm_ft in train.alarms_ft.values():
        gaps_ft.append((alarm_ft - head_ft) * sign)
    for station in world.marks.stations_near(lead_edge.id):
        window_ft = world.marks.window_ft(station, world.state.weather)
        gaps_ft.append((window_ft[sign < 0] - lead_ft) * sign)
    for station in train.stations_in_sight:
        window_ft = world.marks.window_ft(station, world.state.weather)
        gaps_ft.append((window_ft[sign > 0] - trail_ft) * sign)
    return min(gap_ft for gap_ft in gaps_ft if gap_ft >= 0)


# Timers due together go in the order of their names, so every train is moved before any looks.
TIMERS: dict[str, TimerHandler] = {"advance": _advance}
