"""Who can see what, who has met whom, and who has hit whom.

A train looks whenever its motion changes, and again at the first moment that anything near it
could come into sight or into contact.
"""

import math

from orderboard.protocol import seats
from orderboard.protocol import train_events as events
from orderboard.protocol.crew_commands import Headlight
from orderboard.protocol.motion import Motion
from orderboard.protocol.sights import LinesideKind, Trouble
from orderboard.railroad.clock import NEVER_S, is_night
from orderboard.railroad.line import FPS_PER_MPH
from orderboard.railroad.sight import OPEN_SIGHT_FT, UNLIT_SIGHT_FT, sight_ft
from orderboard.railroad.track import TrackKind
from orderboard.world.notebook import note_train
from orderboard.world.state import Flagman, Lineside, Train
from orderboard.world.sweep import BUMP_MPH
from orderboard.world.world import TimerHandler, World

_WATCHING_S = 10
"""Between looks at something in plain sight."""
_PEERING_S = 2
"""Between looks at something that a curve or the dark may give up at any moment."""
_SPEAKING_FT = 1200
"""A train that stops this near a flagman has stopped for him."""
_PARTING_SAW_FT = 1000


def _look(world: World, train_id: str) -> None:
    train = world.state.trains[train_id]
    now_s = world.now_s
    extent_ft = train.place.extent_ft(now_s)
    wait_s = math.inf
    regarded = set()
    for other in world.trains_near(train.place.head_ft(now_s)):
        if other is not train:
            regarded.add(other.id)
            wait_s = min(wait_s, _look_at_train(world, train, extent_ft, other))
    for flagman in world.state.flagmen.values():
        regarded.add(flagman.id)
        wait_s = min(wait_s, _look_at_flagman(world, train, extent_ft, flagman))
    for thing in world.state.lineside.values():
        if thing.kind is not LinesideKind.TORPEDO:
            regarded.add(thing.id)
            wait_s = min(wait_s, _look_at_thing(world, train, extent_ft, thing))
    for name in [name for name in train.in_sight if name not in regarded]:
        _record(world, train, name, None)
    if train.spoken_to:
        train.spoken_to = tuple(name for name in train.spoken_to if name in regarded)
    due_s = NEVER_S if wait_s == math.inf else now_s + max(int(wait_s), 1)
    world.set_timer("look", train.id, due_s)


def _closing_fps(motion: Motion, other: Motion, side: int, now_s: int) -> float:
    """The fastest that the gap can shrink until one of them changes its motion."""
    mine_fps = max(motion.velocity_at(now_s) * side, motion.final_fps * side)
    theirs_fps = min(other.velocity_at(now_s) * side, other.final_fps * side)
    return mine_fps - theirs_fps


def _wait_s(world: World, gap_ft: float, closing_fps: float, seen: bool, moving: bool) -> float:
    if not moving:
        return math.inf
    beyond_ft = gap_ft - OPEN_SIGHT_FT[world.state.weather]
    if not seen and beyond_ft > 0:
        return beyond_ft / closing_fps + 1 if closing_fps > 0 else math.inf
    wait_s = _WATCHING_S if seen else _PEERING_S
    return min(wait_s, gap_ft / closing_fps + 1) if closing_fps > 0 and gap_ft > 0 else wait_s


def _in_view(world: World, train: Train, from_ft: float, side: int, gap_ft: float) -> bool:
    if gap_ft > OPEN_SIGHT_FT[world.state.weather]:
        return False
    line = train.place.line(world.track)
    return gap_ft <= sight_ft(world.railroad, world.state.weather, line, from_ft, side)


def _record(world: World, train: Train, name: str, looks: str | None) -> bool:
    """Note how a thing looks now, or that it cannot be seen. Returns whether it is newly seen."""
    before = train.in_sight.get(name)
    if looks == before:
        return False
    if looks is None:
        del train.in_sight[name]
    else:
        train.in_sight[name] = looks
    # After the bar is only the time of its motion: news to a moving engine, and to no one else.
    if looks and before and looks.partition("|")[0] == before.partition("|")[0]:
        world.redraw_crew(train)
        if train.stopped_s is None:
            world.wake(seats.engineman(train.id))
    else:
        world.wake_crew(train)
    return before is None


def _sighted(world: World, train: Train, what: str, subject: str, gap_ft: float) -> None:
    if what in ("flag", "fusee"):
        train.flagged_s = world.now_s
    speed_mph = train.place.motion.mph_at(world.now_s)
    world.emit(events.Sighted(world.now_s, train.id, what, subject, max(gap_ft, 0), speed_mph))


def _look_at_train(
    world: World, train: Train, extent_ft: tuple[float, float], other: Train
) -> float:
    now_s = world.now_s
    other_low_ft, other_high_ft = other.place.extent_ft(now_s)
    side = 1 if other_low_ft + other_high_ft > sum(extent_ft) else -1
    gap_ft = other_low_ft - extent_ft[1] if side > 0 else extent_ft[0] - other_high_ft
    near_ft = extent_ft[side > 0]
    closing_fps = _closing_fps(train.place.motion, other.place.motion, side, now_s)
    moving = train.stopped_s is None or other.stopped_s is None

    together = _share_station(world, train, other)
    in_view = together or (
        _in_view(world, train, near_ft, side, gap_ft)
        and world.marks.same_ground(
            train.place.line(world.track), near_ft, other.place.line(world.track)
        )
    )
    if other.id in train.sawing:
        _follow_saw(train, other, gap_ft)
    elif moving and in_view:
        _check_contact(world, train, other)
    seen = in_view and (together or _shows_light(world, other, -side, gap_ft))
    seen_back = in_view and (together or _shows_light(world, train, side, gap_ft))
    _regard(world, train, other, seen, side, gap_ft)
    _regard(world, other, train, seen_back, -side, gap_ft)
    wait_s = _wait_s(world, gap_ft, closing_fps, seen and seen_back, moving)
    if moving and together:
        return min(wait_s, _WATCHING_S)
    opening_fps = _closing_fps(train.place.motion, other.place.motion, -side, now_s)
    if seen and opening_fps > 0:
        return min(wait_s, (OPEN_SIGHT_FT[world.state.weather] - gap_ft) / opening_fps + 1)
    return wait_s


def _share_station(world: World, train: Train, other: Train) -> bool:
    """With men on the ground along both, trains at one station always know of each other."""
    if not train.stations_in_sight or not other.stations_in_sight:
        return False
    edges = world.track.edges
    stations = {edges[edge].station for edge in train.place.edges} - {""}
    return any(edges[edge].station in stations for edge in other.place.edges)


def _shows_light(world: World, train: Train, toward: int, gap_ft: float) -> bool:
    if gap_ft <= UNLIT_SIGHT_FT or not is_night(world.now_s):
        return True
    if toward == train.place.heading:
        return train.cab.headlight is Headlight.ON
    return train.markers


def _regard(world: World, train: Train, other: Train, seen: bool, side: int, gap_ft: float) -> None:
    if not seen:
        _record(world, train, other.id, None)
        return
    place = other.place
    where = "beside" if gap_ft < 0 else "apart"
    looks = (
        f"{where} {place.motion.sign} {other.means_to_back} {other.trouble} {place.edges}"
        f"|{place.motion.time_s}"
    )
    if _record(world, train, other.id, looks) and not train.place.goes_by(world.track, place):
        _sighted(world, train, "train", other.id, gap_ft)
    goes_our_way = place.heading == train.place.heading or other.means_to_back
    if side == train.place.heading and goes_our_way and not other.in_clear:
        train.followed_s = world.now_s
    note_train(world, train, other)


def _follow_saw(train: Train, other: Train, gap_ft: float) -> None:
    """Two trains are free of each other until they have drawn by."""
    were_beside = train.in_sight.get(other.id, "").startswith("beside")
    if gap_ft > _PARTING_SAW_FT or (were_beside and gap_ft >= 0):
        train.sawing = tuple(name for name in train.sawing if name != other.id)
        other.sawing = tuple(name for name in other.sawing if name != train.id)


def _check_contact(world: World, train: Train, other: Train) -> None:
    now_s = world.now_s
    for edge_id in train.place.edges:
        edge = world.track.edges[edge_id]
        if edge_id not in other.place.edges or edge.kind is TrackKind.YARD:
            continue
        mine = train.place.span_ft(world.track, edge_id, now_s)
        theirs = other.place.span_ft(world.track, edge_id, now_s)
        assert mine and theirs
        was_side = sum(other.place.extent_ft(now_s - 1)) > sum(train.place.extent_ft(now_s - 1))
        side = 1 if was_side else -1
        # Measured from where they were, so that short fast trains cannot pass through each other.
        gap_ft = theirs[0] - mine[1] if side > 0 else mine[0] - theirs[1]
        if min(mine[1], theirs[1]) > max(mine[0], theirs[0]) or gap_ft < -1:
            closing_fps = train.place.motion.velocity_at(now_s)
            closing_fps -= other.place.motion.velocity_at(now_s)
            _collide(world, train, other, edge.line, mine[side > 0], closing_fps * side)
            return


def _collide(
    world: World, train: Train, other: Train, line: str, x_ft: float, closing_fps: float
) -> None:
    sideswipe = train.in_sight.get(other.id, "").startswith("beside")
    is_drawing_away = closing_fps <= 0 and (train.stopped_s is not None or other.stopped_s)
    if (is_drawing_away and sideswipe) or train.trouble is other.trouble is Trouble.WRECKED:
        return
    closing_mph = abs(closing_fps) / FPS_PER_MPH
    if train.stopped_s is not None:
        train, other = other, train
    head_on = train.place.heading != other.place.heading
    world.emit(
        events.Collided(
            world.now_s,
            train.id,
            other.id,
            line,
            x_ft,
            closing_mph,
            head_on,
            closing_mph > BUMP_MPH,
        )
    )


def _look_at_point(
    world: World, train: Train, extent_ft: tuple[float, float], line: str, motion: Motion
) -> tuple[bool, int, float, float]:
    """Whether it is in view, on which side, how far off, and how fast that can shrink."""
    x_ft = motion.x_at(world.now_s)
    side = 1 if 2 * x_ft > sum(extent_ft) else -1
    gap_ft = (x_ft - extent_ft[side > 0]) * side
    seen = _in_view(world, train, extent_ft[side > 0], side, gap_ft)
    seen = seen and world.marks.same_ground(line, x_ft, train.place.line(world.track))
    return seen, side, gap_ft, _closing_fps(train.place.motion, motion, side, world.now_s)


def _note_stop_signal(world: World, train: Train, name: str, gap_ft: float) -> None:
    train.followed_s = world.now_s
    if train.stopped_s is not None and gap_ft <= _SPEAKING_FT and name not in train.spoken_to:
        train.spoken_to = (*train.spoken_to, name)
        world.wake_crew(train)


def _look_at_flagman(
    world: World, train: Train, extent_ft: tuple[float, float], flagman: Flagman
) -> float:
    if flagman.train in (train.id, train.front_portion or train.id):
        return math.inf
    seen, side, gap_ft, closing_fps = _look_at_point(
        world, train, extent_ft, flagman.line, flagman.motion
    )
    is_warning = flagman.swinging and not train.place.is_aside(
        world.track, world.main_under(flagman)
    )
    faces_us = is_warning and gap_ft > 0 and flagman.faces == -side
    was_facing = train.in_sight.get(flagman.id, "").startswith("facing")
    looks = f"{'facing' if faces_us else 'by'}|{flagman.motion.time_s}" if seen else None
    is_ahead = side == (train.place.motion.sign or train.place.heading)
    if _record(world, train, flagman.id, looks) and faces_us and is_ahead:
        _sighted(world, train, "flag", flagman.id, gap_ft)
    is_against = is_warning and train.place.motion.sign == -flagman.faces
    if was_facing and gap_ft <= 0 and is_against:
        speed_mph = train.place.motion.mph_at(world.now_s)
        had_stopped = flagman.id in train.spoken_to
        world.emit(events.PassedFlag(world.now_s, train.id, flagman.id, speed_mph, had_stopped))
    if seen and is_warning:
        _note_stop_signal(world, train, flagman.id, gap_ft)
    moving = train.stopped_s is None or flagman.motion.sign != 0
    return _wait_s(world, gap_ft, closing_fps, seen, moving)


def _look_at_thing(
    world: World, train: Train, extent_ft: tuple[float, float], thing: Lineside
) -> float:
    seen, _, gap_ft, closing_fps = _look_at_point(
        world, train, extent_ft, thing.line, Motion(0, thing.x_ft)
    )
    is_fusee = thing.kind is LinesideKind.FUSEE
    seen = seen and (is_fusee or gap_ft <= UNLIT_SIGHT_FT or not is_night(world.now_s))
    is_ours = not train.place.is_aside(world.track, thing.current)
    if _record(world, train, thing.id, "there" if seen else None) and is_ours:
        _sighted(world, train, thing.kind.value, thing.id, gap_ft)
    if seen and is_fusee and is_ours and thing.train != train.id:
        _note_stop_signal(world, train, thing.id, gap_ft)
    return _wait_s(world, gap_ft, closing_fps, seen, train.stopped_s is None)


TIMERS: dict[str, TimerHandler] = {"look": _look}
