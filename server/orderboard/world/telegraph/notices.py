"""Wrecks, washouts and breaks in the wire, and how word of them gets to the dispatcher."""

from msgspec.structs import replace

from orderboard.protocol import seats
from orderboard.protocol import train_events as events
from orderboard.protocol.office_views import Notice, NoticeKind
from orderboard.protocol.procedure import FINISHED, Stage, holds
from orderboard.protocol.sights import Trouble
from orderboard.protocol.telegraph_events import NoticeReceived
from orderboard.railroad.clock import MINUTE_S
from orderboard.railroad.line import MILE_FT, Heading
from orderboard.railroad.scenario import MishapKind
from orderboard.railroad.work import WRECK_REACH_FT
from orderboard.world.telegraph import paper, wire
from orderboard.world.telegraph.offices import tell_dispatcher, wake_station
from orderboard.world.telegraph.watching import (
    close_column,
    forget_train,
    report_tie_ups,
    stations_around,
)
from orderboard.world.world import Reaction, TimerHandler, World

_LEAST_DELAY_S = 5 * MINUTE_S
_MOST_DELAY_S = 25 * MINUTE_S
"""Less than it takes to call the wreck train, which nobody would do before hearing of the wreck."""
_MESSENGER_S_PER_MILE = 5 * MINUTE_S
"""On a hand car or a borrowed horse."""


def _send_word(world: World, notice: Notice, x_ft: float) -> None:
    """A man sets out for the nearest office."""
    telegraph, stations = world.state.telegraph, world.railroad.station
    distances_ft = [abs(stations[name].x_ft - x_ft) for name in telegraph.offices]
    journey_s = int(min(distances_ft, default=0) / MILE_FT * _MESSENGER_S_PER_MILE)
    key = str(world.next_serial())
    telegraph.news[key] = notice
    world.set_timer("news", key, world.now_s + min(_LEAST_DELAY_S + journey_s, _MOST_DELAY_S))


def _receive_word(world: World, key: str) -> None:
    telegraph = world.state.telegraph
    notice = telegraph.news[key]
    if not any(wire.reaches(world, station) for station in notice.between):
        world.set_timer("news", key, world.now_s + _LEAST_DELAY_S)
        return
    # Word of a clearing must not get in ahead of word of the trouble.
    for earlier_key, earlier in list(telegraph.news.items()):
        if (
            notice.ended_s is not None
            and earlier.time_s <= notice.time_s
            and _ends(notice, earlier)
        ):
            world.cancel_timer("news", earlier_key)
            _post(world, telegraph.news.pop(earlier_key))
    del telegraph.news[key]
    _post(world, notice)


def _post(world: World, notice: Notice) -> None:
    telegraph, now_s = world.state.telegraph, world.now_s
    if notice.ended_s is None:
        posted = replace(notice, time_s=now_s)
        telegraph.notices = (*telegraph.notices, posted)
        if notice.kind is NoticeKind.WRECK:
            world.set_timer("word-from-wreck", "", now_s + _MOST_DELAY_S // 2)
        telegraph.trains = tuple(
            replace(column, wrecked=True) if column.id in notice.trains else column
            for column in telegraph.trains
        )
    else:
        posted = replace(notice, ended_s=now_s)
        ended = [earlier for earlier in telegraph.notices if _ends(notice, earlier)]
        # One gang clears all the wrecks at a place, but two washouts are mended one by one.
        ended = ended if notice.trains else ended[:1]
        telegraph.notices = tuple(
            replace(earlier, ended_s=now_s) if any(earlier is e for e in ended) else earlier
            for earlier in telegraph.notices
        )
        for train in notice.trains:
            if any(column.id == train and column.wrecked for column in telegraph.trains):
                close_column(world, train, now_s)
    wire.from_dispatcher(world, "", notice.text)
    world.emit(NoticeReceived(now_s, posted))
    world.wake(seats.DISPATCHER)


def _hear_from_wrecks(world: World, _: str) -> None:
    """Men go to and fro while the line is blocked, and say which trains are waiting there."""
    telegraph = world.state.telegraph
    for notice in telegraph.notices:
        if notice.kind is not NoticeKind.WRECK or notice.ended_s is not None:
            continue
        world.set_timer("word-from-wreck", "", world.now_s + _MOST_DELAY_S // 2)
        stopped = _stopped_by(world, notice)
        if stopped != notice.stopped and any(wire.reaches(world, s) for s in notice.between):
            heard = replace(notice, stopped=stopped)
            telegraph.notices = tuple(heard if n is notice else n for n in telegraph.notices)
            world.wake(seats.DISPATCHER)


def _stopped_by(world: World, notice: Notice) -> tuple[str, ...]:
    trains, now_s = world.state.trains, world.now_s
    if notice.trains[0] not in trains:
        return notice.stopped
    site_ft = trains[notice.trains[0]].place.head_ft(now_s)
    return tuple(
        train.id
        for train in world.trains_near(site_ft)
        if train.trouble is not Trouble.WRECKED and not train.front_portion
        if train.stopped_s is not None and train.stopped_s <= now_s - _LEAST_DELAY_S
        if 0 < (site_ft - train.place.head_ft(now_s)) * train.place.heading < WRECK_REACH_FT
    )


def _ends(news: Notice, earlier: Notice) -> bool:
    if earlier.ended_s is not None or earlier.kind is not news.kind:
        return False
    if news.trains:
        return any(train in news.trains for train in earlier.trains)
    return (earlier.between, earlier.current) == (news.between, news.current)


def _notice(
    world: World,
    kind: NoticeKind,
    what: str,
    between: tuple[str, str],
    trains: tuple[str, ...] = (),
    is_over: bool = False,
) -> Notice:
    return Notice(
        kind=kind,
        time_s=world.now_s,
        text=f"{what} between {between[0]} and {between[1]}.",
        between=between,
        trains=trains,
        ended_s=world.now_s if is_over else None,
    )


def _wrecked(world: World, event: events.Collided | events.Derailed) -> None:
    names = [event.train]
    if isinstance(event, events.Collided):
        if not event.wrecked:
            return
        names.append(event.other)
    trains = world.state.trains
    whole = tuple(dict.fromkeys(trains[name].front_portion or name for name in names))
    between = stations_around(world, trains[whole[0]], event.x_ft)
    what = f"{' and '.join(whole)} wrecked, and the line blocked,"
    _send_word(world, _notice(world, NoticeKind.WRECK, what, between, whole), event.x_ft)


def _wreck_cleared(world: World, event: events.WreckCleared) -> None:
    train = world.state.trains[event.train]
    for name in event.wrecked:
        forget_train(world, name)
    x_ft = train.place.head_ft(world.now_s)
    between = stations_around(world, train, x_ft)
    notice = _notice(world, NoticeKind.WRECK, "Wreck cleared", between, event.wrecked, True)
    _send_word(world, notice, x_ft)


def _mishap(world: World, event: events.MishapBegan | events.MishapEnded) -> None:
    if event.kind not in (MishapKind.WIRE_DOWN, MishapKind.WASHOUT):
        return
    is_over = isinstance(event, events.MishapEnded)
    stretch = wire.stretch_below(world, event.near)
    between = stretch.upper, stretch.lower
    if event.kind is MishapKind.WASHOUT:
        track = "Track"
        if event.current:
            track = f"{stretch.direction_name(Heading(event.current)).title()}ward track"
        what = f"{track} repaired" if is_over else f"{track} washed out"
        middle_ft = sum(world.railroad.station[name].x_ft for name in between) / 2
        notice = _notice(world, NoticeKind.WASHOUT, what, between, (), is_over)
        _send_word(world, replace(notice, current=event.current), middle_ft)
        return
    telegraph = world.state.telegraph
    telegraph.breaks = [near for near in telegraph.breaks if near != event.near]
    if not is_over:
        telegraph.breaks.append(event.near)
    _test_wire(world)
    what = "Wire mended" if is_over else "Wire down"
    _post(world, _notice(world, NoticeKind.WIRE_DOWN, what, between, (), is_over))


def _test_wire(world: World) -> None:
    """Where the line has just failed, an order that does not yet hold is of no effect."""
    procedure = world.book.procedure
    for office in world.state.telegraph.offices.values():
        if office.wire_up == wire.reaches(world, office.station):
            continue
        office.wire_up = not office.wire_up
        wire.tune_in(world, office)
        for copy in office.copies:
            if office.wire_up:
                paper.enter_in_book(world, copy)
            elif not (copy.stage in FINISHED or holds(copy.stage, copy.signed, procedure)):
                paper.kill(world, office, copy, Stage.FAILED)
        tell_dispatcher(world, office)
        wake_station(world, office)
    report_tie_ups(world)


TIMERS: dict[str, TimerHandler] = {"news": _receive_word, "word-from-wreck": _hear_from_wrecks}
REACTIONS: dict[type, Reaction] = {
    events.Collided: _wrecked,
    events.Derailed: _wrecked,
    events.WreckCleared: _wreck_cleared,
    events.MishapBegan: _mishap,
    events.MishapEnded: _mishap,
}
