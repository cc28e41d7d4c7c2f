"""Dealing with everything that a train's wheels have run over since it was last looked at."""

from msgspec.structs import replace

from orderboard.protocol import seats
from orderboard.protocol import train_events as events
from orderboard.protocol.motion import Motion, Placement
from orderboard.protocol.sights import Bang, LinesideKind
from orderboard.railroad.line import MILE_FT, Grade, Landmark, SpeedLimit, Station
from orderboard.railroad.track import Edge, Switch, TrackKind, stretch_edge_id
from orderboard.world import switches, visits
from orderboard.world.signals import circuits
from orderboard.world.state import Lineside, Train
from orderboard.world.world import World

DERAILING_MPH = 27
"""Into the curved leg of a switch."""
BUMP_MPH = 4.5
"""Up to this, striking something does no harm."""
_ONE_SIGNAL_FT = 100
"""Torpedoes this close together are one signal."""
_FLAG_STOP_FT = 900


def sweep(world: World, train: Train) -> None:
    place, now_s = train.place, world.now_s
    since_s, train.swept_s = train.swept_s, now_s
    sign = place.motion.sign
    if not sign or since_s == now_s:
        return
    was_ft, head_ft = place.motion.x_at(since_s), place.motion.x_at(now_s)
    _use_water(world, train, abs(head_ft - was_ft))
    to_lead_ft = 0 if sign == place.heading else sign * place.length_ft
    _run_on(world, train, sign, was_ft + to_lead_ft, head_ft + to_lead_ft)
    draw_off(world, train, sign)

    for seat, alarm_ft in list(train.alarms_ft.items()):
        if (alarm_ft - was_ft) * sign >= 0 > (alarm_ft - head_ft) * sign:
            del train.alarms_ft[seat]
            world.wake(seat)
    for stop in train.flag_stops:
        is_still_there = train.visit is not None and train.visit.station == stop.name
        if (head_ft - stop.x_ft) * place.heading > _FLAG_STOP_FT and not is_still_there:
            train.flag_stops = tuple(other for other in train.flag_stops if other != stop)
            world.emit(events.PassedFlagStop(now_s, train.id, stop.name, stop.boarding))
    if world.neighbours.place(train.id, head_ft):
        world.look_again(train)


def lengthen(world: World, train: Train, length_ft: int) -> None:
    """Cars have been put on or taken off behind a standing engine."""
    train.place = replace(train.place, length_ft=length_ft)
    heading = train.place.heading
    tail_ft = train.place.tail_ft(world.now_s)
    edge = world.track.edges[train.place.edges[0]]
    while (edge.end_ft(-heading) - tail_ft) * heading > 0:
        beyond, _ = _edge_beyond(world, train, edge, -heading)
        if beyond is None:
            break
        edge = beyond
        _set_edges(world, train, (edge.id, *train.place.edges))
    draw_off(world, train, heading)
    world.look_again(train)
    world.redraw_around(train)


def _run_on(world: World, train: Train, sign: int, from_ft: float, to_ft: float) -> None:
    """Carry the leading end from edge to edge."""
    forward = sign == train.place.heading
    edge = world.track.edges[train.place.edges[-1 if forward else 0]]
    while (to_ft - edge.end_ft(sign)) * sign > 0:
        end_ft = edge.end_ft(sign)
        _pass_marks(world, train, edge, from_ft, end_ft)
        beyond, switch = _edge_beyond(world, train, edge, sign)
        if beyond is None:
            _hit_dead_end(world, train, edge, to_ft - end_ft)
            return
        if world.signalling.signals and (
            signal := world.signalling.signal_at(edge.id, sign, world.route_of(train))
        ):
            circuits.pass_signal(world, train, signal)
        edges = train.place.edges
        _set_edges(world, train, (*edges, beyond.id) if forward else (beyond.id, *edges))
        if switch is not None:
            _pass_switch(world, train, switch, edge, beyond)
        if forward:
            visits.head_crosses(world, train, edge, beyond)
        edge, from_ft = beyond, end_ft
    _pass_marks(world, train, edge, from_ft, to_ft)


def draw_off(world: World, train: Train, sign: int) -> None:
    """Drop the edges that the trailing end has left."""
    forward = sign == train.place.heading
    place = train.place
    trail_ft = place.tail_ft(world.now_s) if forward else place.head_ft(world.now_s)
    while len(train.place.edges) > 1:
        edges = train.place.edges
        edge = world.track.edges[edges[0 if forward else -1]]
        if (trail_ft - edge.end_ft(sign)) * sign <= 0:
            return
        _set_edges(world, train, edges[1:] if forward else edges[:-1])
        if not forward:
            visits.head_crosses(world, train, edge, world.track.edges[edges[-2]])
        if edge.link(sign) in train.closing:
            switches.close_behind(world, train, edge.link(sign))


def _use_water(world: World, train: Train, run_ft: float) -> None:
    miles_left = train.range_ft // MILE_FT
    train.water_gal = max(train.water_gal - run_ft * train.thirst_gal_ft, 0.0)
    if train.range_ft // MILE_FT != miles_left:
        world.changed.add(seats.engineman(train.id))


def _set_edges(world: World, train: Train, edges: tuple[str, ...]) -> None:
    place = train.place
    train.place = Placement(place.motion, place.heading, place.length_ft, edges)
    world.look_again(train)
    world.redraw_crew(train)
    world.redraw_offices(train)
    circuits.recheck(world)
    under = [world.track.edges[edge] for edge in edges]
    in_clear = all(edge.kind is not TrackKind.MAIN for edge in under)
    if in_clear != train.in_clear:
        train.in_clear = in_clear
        station = next((edge.station for edge in under if edge.station), train.last_station)
        change = events.ClearedMain if in_clear else events.FouledMain
        world.emit(change(world.now_s, train.id, station))
        world.wake_crew(train)


def _edge_beyond(
    world: World, train: Train, edge: Edge, sign: int
) -> tuple[Edge | None, Switch | None]:
    link = edge.link(sign)
    switch = world.track.switches.get(link)
    if switch is None:
        return world.track.edges.get(link), None
    if switch.faces != sign:
        return world.track.edges[switch.stem], switch
    reverse = switch.id in world.state.open_switches
    if switch.tended and (current := world.track.edges[switch.reverse].current):
        reverse = current == train.place.heading
    elif switch.tended:
        route = world.route_of(train)
        stretches = map(world.railroad.stretch, route, route[1:])
        reverse = switch.reverse in map(stretch_edge_id, stretches)
    return world.track.edges[switch.reverse if reverse else switch.normal], switch


def _pass_switch(world: World, train: Train, switch: Switch, left: Edge, onto: Edge) -> None:
    if switch.tended:
        return
    reverse = switch.reverse in (left.id, onto.id)
    run_through = reverse != (switch.id in world.state.open_switches)
    speed_mph = train.place.motion.mph_at(world.now_s)
    world.emit(
        events.PassedSwitch(world.now_s, train.id, switch.id, reverse, speed_mph, run_through)
    )
    if run_through and not switch.powered:
        switches.throw(world, train, switch, reverse)
    if reverse and speed_mph > DERAILING_MPH:
        world.emit(events.Derailed(world.now_s, train.id, switch.line, switch.x_ft, "switch"))


def _hit_dead_end(world: World, train: Train, edge: Edge, overrun_ft: float) -> None:
    motion, now_s = train.place.motion, world.now_s
    if motion.mph_at(now_s) > BUMP_MPH and edge.kind is TrackKind.SPUR:
        end_ft = edge.end_ft(motion.sign)
        world.emit(events.Derailed(now_s, train.id, edge.line, end_ft, "end of track"))
    train.place = replace(train.place, motion=Motion(now_s, motion.x_at(now_s) - overrun_ft))
    train.cab = replace(train.cab, drive=None, throttle=0, brake=4)
    train.replan_s = now_s


def _pass_marks(world: World, train: Train, edge: Edge, from_ft: float, to_ft: float) -> None:
    now_s, motion = world.now_s, train.place.motion
    sign = motion.sign
    for x_ft, mark in world.marks.crossed(edge.line, from_ft, to_ft):
        if isinstance(mark, Grade):
            train.replan_s = now_s
        elif isinstance(mark, Landmark):
            world.emit(events.PassedLandmark(now_s, train.id, mark, motion.mph_at(now_s)))
        elif isinstance(mark, Station):
            visits.note_arrival(world, train)
        elif isinstance(mark, SpeedLimit) and x_ft == (mark.from_ft if sign > 0 else mark.to_ft):
            world.emit(events.EnteredLimit(now_s, train.id, mark, motion.mph_at(now_s)))
    if edge.kind is TrackKind.MAIN and world.state.lineside:
        for thing in sorted(world.state.lineside.values(), key=lambda thing: thing.x_ft * sign):
            is_crossed = (thing.x_ft - from_ft) * sign >= 0 > (thing.x_ft - to_ft) * sign
            if is_crossed and thing.line == edge.line and thing.current in (0, edge.current):
                _run_over(world, train, thing)


def _run_over(world: World, train: Train, thing: Lineside) -> None:
    now_s = world.now_s
    speed_mph = train.place.motion.mph_at(now_s)
    if thing.kind is LinesideKind.TORPEDO:
        del world.state.lineside[thing.id]
        last = train.bang
        is_more = last is not None and abs(last.x_ft - thing.x_ft) <= _ONE_SIGNAL_FT
        count = last.count + 1 if last and is_more else 1
        train.bang = Bang(time_s=now_s, x_ft=thing.x_ft, count=count)
        world.emit(events.TorpedoExploded(now_s, train.id, thing.x_ft, count, speed_mph))
        world.wake_crew(train)
    elif thing.kind is LinesideKind.WASHOUT:
        world.emit(events.Derailed(now_s, train.id, thing.line, thing.x_ft, "washout"))
    elif thing.kind is LinesideKind.CATTLE:
        world.set_timer("scatter", thing.id, now_s)
        if speed_mph > BUMP_MPH:
            world.emit(events.StruckCattle(now_s, train.id, speed_mph))
    elif thing.faces == -train.place.motion.sign and thing.train != train.id:
        had_stopped = thing.id in train.spoken_to
        world.emit(events.PassedFlag(now_s, train.id, thing.id, speed_mph, had_stopped))
