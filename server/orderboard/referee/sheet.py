"""The road as the dispatcher knows it: from his sheet and his order book, true or not."""

from collections import defaultdict
from collections.abc import Collection

from msgspec import Struct

from orderboard.protocol.office_views import BookCopy, BookEntry, Report, Request, SheetTrain
from orderboard.protocol.procedure import DEAD, FINISHED, Stage
from orderboard.railroad.clock import DAY_S
from orderboard.railroad.timetable import Identity, Run
from orderboard.rights import Holding, Knowledge, Placement
from orderboard.world.world import World


class _Papers(Struct):
    """What the book and the sheet have under one train's name."""

    copies: list[tuple[BookEntry, list[BookCopy]]] = []
    reports: list[Report] = []
    requests: list[Request] = []


def holdings(world: World, but_serial: int = 0) -> dict[str, Holding]:
    """By the id that orders are addressed to: each train that is out, or due out within a day."""
    state, now_s = world.state, world.now_s
    found, papers = {}, _papers_by_train(world)
    for column in state.telegraph.trains:
        if column.tied_up_s is None and not column.wrecked:
            found[column.id] = _holding(world, column, papers[column.id], but_serial)
    from_s = max(state.called_until_s, state.first_run_s)
    for run in world.railroad.runs(from_s, min(now_s + DAY_S, state.last_run_s)):
        identity = _identity(world, run)
        if identity.name not in found:
            stops = run.schedule.stops
            ends = stops[0].station, stops[-1].station
            own = papers[identity.name]
            found[identity.name] = _held(world, own, identity, ends, now_s, but_serial)
    return found


def _papers_by_train(world: World) -> defaultdict[str, _Papers]:
    """Sorted out once, so that a long road's book is not read through for each of its trains."""
    papers: defaultdict[str, _Papers] = defaultdict(_Papers)
    for entry in world.state.telegraph.book:
        for copy in entry.copies:
            copies = papers[copy.address.train].copies
            if not copies or copies[-1][0] is not entry:
                copies.append((entry, []))
            copies[-1][1].append(copy)
    for report in world.state.telegraph.sheet:
        papers[report.train].reports.append(report)
    for request in world.state.telegraph.requests:
        papers[request.train].requests.append(request)
    return papers


def _identity(world: World, run: Run) -> Identity:
    schedule = run.schedule
    ends = schedule.stops[0].station, schedule.stops[-1].station
    return Identity(
        engine=schedule.makeup.engine,
        heading=schedule.heading,
        direction=world.railroad.direction_name(*ends),
        kind=schedule.kind,
        number=schedule.number,
        day=run.day,
    )


def _holding(world: World, column: SheetTrain, papers: _Papers, but_serial: int) -> Holding:
    ends = column.origin, column.destination
    return _held(world, papers, column.identity, ends, column.called_s, but_serial)


def _is_live(copy: BookCopy, called_s: int) -> bool:
    """Yesterday's run of a schedule had the same name."""
    is_current = copy.stage not in FINISHED or copy.stage_s >= called_s
    return copy.stage not in DEAD and is_current


def _held(
    world: World,
    papers: _Papers,
    identity: Identity,
    ends: tuple[str, str],
    called_s: int,
    but_serial: int,
) -> Holding:
    state, route = world.state, world.railroad.route(*ends)
    orders, undelivered = [], []
    # Each is how far along its route, whether it has left there, and when.
    whereabouts = [(0, False, called_s)]
    for entry, addressed in papers.copies:
        copies = [copy for copy in addressed if _is_live(copy, called_s)]
        for copy in copies:
            is_at_counter = copy.signed_by or copy.stage is Stage.DELIVERED
            if is_at_counter and not copy.address.care_of and copy.address.office in route:
                whereabouts.append((route.index(copy.address.office), False, copy.stage_s))
        if copies and entry.serial != but_serial:
            orders.append(entry.order)
            if all(copy.stage is not Stage.DELIVERED for copy in copies):
                undelivered.append(Placement(entry.order, copies[-1].address.office))
    whereabouts += [
        (route.index(request.station), False, request.time_s)
        for request in papers.requests
        if request.station in route and request.time_s >= called_s
    ]
    for report in papers.reports:
        if report.station in route and report.time_s >= called_s:
            time_s = report.left_s or report.arrived_s or report.time_s
            whereabouts.append((route.index(report.station), report.left_s is not None, time_s))
    index, departed, time_s = max(whereabouts)
    latest = max(whereabouts, key=lambda place: place[2])
    if latest[2] > time_s:
        # It has been heard of further back since: it has backed up, or that report was false.
        index, departed, time_s = latest
    knowledge = Knowledge(
        train=identity,
        origin=ends[0],
        destination=ends[1],
        orders=tuple(orders),
        first_run_s=state.first_run_s,
        last_run_s=state.last_run_s,
    )
    return Holding(
        knowledge=knowledge,
        station=route[index],
        time_s=time_s,
        departed=departed,
        undelivered=tuple(undelivered),
    )


def is_across_wreck(world: World, pair: Collection[str]) -> bool:
    """No order can reach a train that stands at a wreck, but the wreck itself holds it."""
    telegraph = world.state.telegraph
    has_wreck_train = any(c.wreck_between for c in telegraph.trains if c.id in pair)
    waiting = (notice.stopped for notice in telegraph.notices if notice.ended_s is None)
    return has_wreck_train and any(train in pair for trains in waiting for train in trains)


def last_heard(name: str, holding: Holding) -> str:
    return f"{name} {'had left' if holding.departed else 'was at'} {holding.station}"
