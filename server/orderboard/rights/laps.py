"""Finding two trains that have been given the same track."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, pairwise

from msgspec.structs import replace

from orderboard.orders import forms
from orderboard.orders.forms import Order, TrainRef
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Rulebook, Topic
from orderboard.rights.card import is_within
from orderboard.rights.clip import Clause
from orderboard.rights.current import crossing_route, wrong_mains
from orderboard.rights.knowledge import Holding, Knowledge, Lap, Placement
from orderboard.rights.rank import rank_in_class
from orderboard.rights.rights import Rights
from orderboard.rights.situation import Dealing

Track = frozenset[tuple[str, ...]]
"""Stretches, each as its two stations in alphabetical order."""
_Fault = tuple[tuple[Order, ...], str]


def _track(route: Sequence[str]) -> Track:
    return frozenset(tuple(sorted(pair)) for pair in pairwise(route))


def _before_annulment(knowledge: Knowledge, undelivered: Iterable[Placement]) -> Knowledge:
    """A train runs on its schedule until the order annulling it is in hand."""
    waiting = [
        placement.order
        for placement in undelivered
        if any(isinstance(form, forms.AnnulTrain) for form in placement.order.forms)
    ]
    in_hand = tuple(order for order in knowledge.orders if order not in waiting)
    return replace(knowledge, orders=in_hand) if waiting else knowledge


class _Train:
    def __init__(self, railroad: Railroad, book: Rulebook, holding: Holding, now_s: int) -> None:
        self.holding = holding
        rights = Rights(railroad, book, holding.knowledge)
        # A train that has left a station did so with the rights that it had then.
        as_of_s = holding.time_s if holding.departed else now_s
        self.situation = rights.situation(holding.station, as_of_s)
        self.name = self.situation.identity.name
        self.heading = self.situation.heading
        self.is_extra = self.situation.trip is None
        running_on = _before_annulment(holding.knowledge, holding.undelivered)
        runner = rights if running_on is holding.knowledge else Rights(railroad, book, running_on)
        self.route = runner.route_ahead(holding.station, as_of_s)
        # Where signals or a subdivision keep trains apart, no order can make a lap.
        is_exempt = railroad.signalling.is_exempt
        self.running = frozenset(s for s in _track(self.route) if not is_exempt(*s))
        limits = rights.work_limits(now_s)
        self.working = _track(limits.stations if limits else ())
        self.track = self.running | self.working
        self.double = frozenset(s for s in self.running if railroad.stretch(*s).double)
        self.wrong_mains = wrong_mains(self.situation) if self.double else []
        named = forms.trains_named(clause.form for clause in self.situation.clauses)
        self._numbers_named = {ref.number for ref in named}
        self._engines_named = {ref.engine for ref in named}

    def may_lap(self, other: "_Train") -> bool:
        """A quick test. Where it fails, the timetable alone stands between the two."""
        identity, trip = other.situation.identity, self.situation.trip
        return (
            (self.is_extra and other.is_extra)
            or bool(self.working or (trip and trip.special) or self.wrong_mains)
            or (not identity.is_extra and identity.number in self._numbers_named)
            or identity.engine in self._engines_named
        )

    def up_to(self, station: str) -> Track:
        """What it covers before a station; everything, if it never comes there."""
        if station in self.route and not self.working:
            return _track(self.route[: self.route.index(station) + 1])
        return self.track

    def within(self, start: str, end: str) -> Track:
        railroad = self.situation.railroad
        return frozenset(
            stretch
            for stretch in self.track
            if all(is_within(railroad, self.heading, start, end, name) for name in stretch)
        )

    def is_named(self, ref: TrainRef, order: Order, reader: "_Train") -> bool:
        """Whether another train's order speaks of this one."""
        trip = reader.situation.facts.trip_named(ref, order)
        is_that_day = not ref.number or trip is None or trip.day == self.situation.identity.day
        return is_that_day and self.situation.is_us(ref)

    def dealings_with(self, other: "_Train") -> list[Dealing]:
        section = other.situation.identity.section
        return [
            dealing
            for dealing in self.situation.dealings
            if other.is_named(dealing.other, dealing.order, self)
            and section not in dealing.excepted
        ]

    def has_met(self, other: "_Train") -> bool:
        facts, trip, identity = self.situation.facts, other.situation.trip, other.situation.identity
        if self.heading is other.heading or self.working or other.working:
            return False
        if trip and not trip.special:
            return facts.has_gone(trip, identity.section or 1)
        return facts.extra_seen(TrainRef.of(identity), other.heading, None) is not None

    def unrestricted(self, clause: Clause) -> tuple[Track, str]:
        """What it can cover without having a clause in hand, and why."""
        holding = self.holding
        if not any(held.form == clause.form for held in self.situation.clauses):
            return self.track, f"{self.name} does not hold it"
        for placement in holding.undelivered:
            if clause.form in placement.order.forms:
                office = placement.office
                if office not in self.route[holding.departed :]:
                    return self.track, f"{self.name} will not come to {office} to get it"
                ahead = _track(self.route[: self.route.index(office) + 1])
                return ahead, f"{self.name} does not get it until {office}"
        point = clause.form.at if isinstance(clause.form, forms.Meet) else ""
        was_there = bool(point) and self.situation.has_reached(self.heading, holding.station, point)
        had_gone = was_there and (holding.departed or holding.station != point)
        if had_gone and holding.time_s <= clause.order.issued_s:
            return self.track, f"{self.name} had already passed {point}"
        return frozenset(), ""


def find_laps(railroad: Railroad, book: Rulebook, holdings: Iterable[Holding]) -> list[Lap]:
    """At most one for each pair. Include regular trains that have yet to start."""
    sheet = list(holdings)
    times = [holding.time_s for holding in sheet if holding.departed]
    times += [order.issued_s for holding in sheet for order in holding.knowledge.orders]
    if not any(holding.knowledge.orders for holding in sheet):
        return []
    trains = [_Train(railroad, book, holding, max(times)) for holding in sheet]
    laps = []
    for one, other in combinations(trains, 2):
        if not (one.may_lap(other) or other.may_lap(one)) or one.track.isdisjoint(other.track):
            continue
        if one.has_met(other) or other.has_met(one):
            continue
        found = (
            (first, second, fault)
            for check in _CHECKS
            for first, second in ((one, other), (other, one))
            for fault in check(first, second)
        )
        for first, second, (orders, why) in found:
            called = first.holding.knowledge.train, second.holding.knowledge.train
            laps.append(
                Lap(trains=called, orders=orders, rule=book.number(Topic.LAP_ORDER), why=why)
            )
            break
    return laps


def _two_meeting_points(one: _Train, other: _Train) -> Iterator[_Fault]:
    dealings = one.dealings_with(other) + other.dealings_with(one)
    points = {d.form.at: d.order for d in dealings if isinstance(d.form, forms.Meet)}
    if len(points) > 1:
        places = " and at ".join(points)
        yield tuple(points.values()), f"{one.name} and {other.name} are to meet both at {places}."


def _one_sided(one: _Train, other: _Train) -> Iterator[_Fault]:
    """An order advances one train against another that it does not restrict in time."""
    for clause, granted in _grants(one, other):
        free, reason = other.unrestricted(clause)
        if granted & free:
            number = clause.order.number
            why = f"Order No. {number} advances {one.name} against {other.name}, but {reason}."
            yield (clause.order,), why


def _grants(one: _Train, other: _Train) -> Iterator[tuple[Clause, Track]]:
    """Track that orders give to one train, where the other would otherwise not look out for it."""
    unguarded = frozenset(s for s in one.track & other.track if not _keeps_clear(other, one, s))
    if one.heading is not other.heading:
        unguarded -= one.double
    for dealing in one.dealings_with(other):
        form, clause = dealing.form, Clause(dealing.order, dealing.form)
        if dealing.named_first and (taken := crossing_route(one.situation, form, one.heading)):
            yield clause, _track(taken) & one.track
        elif isinstance(form, forms.Meet) and one.heading is not other.heading:
            yield clause, one.up_to(form.at) & unguarded
        elif isinstance(form, forms.RightOfTrack | forms.RunAhead) and dealing.named_first:
            yield clause, one.within(form.start, form.end) & unguarded
        elif isinstance(form, forms.KeepClear) and not dealing.named_first:
            yield clause, one.within(*form.between)
    for clause in one.situation.clauses:
        yield clause, _granted_by(clause, one, other, unguarded)


def _granted_by(clause: Clause, one: _Train, other: _Train, unguarded: Track) -> Track:
    form, engine = clause.form, one.situation.identity.engine
    own, theirs = one.situation.trip, other.situation.trip
    if isinstance(form, forms.WorkRight) and form.engine == engine:
        is_later = theirs and form.until_s is not None and theirs.starts_s >= form.until_s
        return frozenset() if is_later else one.within(*form.between)
    if isinstance(form, forms.Special) and own and own.special is form:
        is_later = theirs is not None and theirs.starts_s > own.ends_s
        is_excepted = any(map(other.situation.is_us, form.yields_to))
        is_superior = form.train_class > other.situation.train_class
        return frozenset() if is_later or is_excepted or is_superior else one.track
    ref = getattr(form, "train", None)
    if ref is None or other.is_extra or not other.is_named(ref, clause.order, one):
        return frozenset()
    match form:
        case forms.RunLate(start=start, end=end):
            return other.within(start, end) & unguarded
        case forms.Wait(at=at) if one.situation.may_count_on(form):
            return other.within(at, "") & unguarded
        case forms.RegularsHaveRight(between=between) if not one.is_extra:
            return other.within(*between) & unguarded if between else unguarded
        case forms.AnnulTrain(start=start, end=end) if form.day == other.situation.identity.day:
            return other.within(start, end) & unguarded if start or end else unguarded
    return frozenset()


def _keeps_clear(train: _Train, of: _Train, stretch: tuple[str, ...]) -> bool:
    """Whether the timetable alone has one train look out for the other on a stretch."""
    ours, theirs = train.situation, of.situation
    if of.is_extra:
        return train.is_extra and train.heading is of.heading
    if ours.train_class != theirs.train_class or train.heading is of.heading:
        return ours.train_class >= theirs.train_class
    railroad, book, place = ours.railroad, ours.book, ours.railroad.stretch(*stretch)
    our_rank = rank_in_class(railroad, book, ours.identity.number, train.heading, place)
    return our_rank > rank_in_class(railroad, book, theirs.identity.number, of.heading, place)


def _unprotected_extras(one: _Train, other: _Train) -> Iterator[_Fault]:
    is_pair = one.is_extra and other.is_extra and one.heading is not other.heading
    shared = _reach(one, other) & _reach(other, one) if is_pair else frozenset()
    if shared:
        ends = [name for name in one.route if any(name in stretch for stretch in shared)]
        orders = (
            order for train in (one, other) for order, _ in train.situation.held(forms.RunExtra)
        )
        why = (
            f"{one.name} and {other.name} both have the track between {ends[0]} and {ends[-1]}, "
            "with no order to keep them apart."
        )
        yield tuple(dict.fromkeys(orders)), why


def _reach(one: _Train, other: _Train) -> Track:
    """How far an extra can run before an opposing one has arrived."""
    situation = one.situation
    reach = one.running - one.working - one.double
    for order, running in situation.held(forms.RunExtra):
        is_ours = running.engine == situation.identity.engine
        if is_ours and running.after and other.is_named(running.after, order, one):
            reach &= one.up_to(running.start or one.holding.station)
    for dealing in one.dealings_with(other):
        form = dealing.form
        if isinstance(form, forms.Meet):
            is_past = situation.has_reached(one.heading, one.holding.station, form.at)
            reach &= frozenset() if is_past else one.up_to(form.at)
        elif isinstance(form, forms.RightOfTrack) and not dealing.named_first:
            barred = other.within(form.start, form.end)
            entries = (pair[0] for pair in pairwise(one.route) if _track(pair) <= barred)
            reach &= one.up_to(next(entries, ""))
    return reach


def _unwarned_on_its_own_main(one: _Train, extra: _Train) -> Iterator[_Fault]:
    """A train that runs against the current can look out for regular trains, but not for extras."""
    if not one.wrong_mains or not extra.is_extra or one.heading is extra.heading:
        return
    held = [
        crossing_route(one.situation, dealing.form, one.heading)
        for dealing in one.dealings_with(extra)
        if dealing.named_first
    ]
    for run in one.wrong_mains:
        if run.stations not in held and _track(run.stations) & one.track & extra.track:
            why = (
                f"Order No. {run.order.number} runs {one.name} against the current from "
                f"{run.stations[0]} to {run.stations[-1]}, and no order holds {extra.name} for it."
            )
            yield (run.order,), why


def _unwarned_extra(work: _Train, extra: _Train) -> Iterator[_Fault]:
    crossed = work.working & extra.track
    if not crossed or not extra.is_extra:
        return
    engine = work.situation.identity.engine
    for clause in extra.situation.clauses:
        form = clause.form
        is_notice = isinstance(
            form,
            forms.Work
            | forms.WorkRight
            | forms.WorkNotice
            | forms.ProtectAgainst
            | forms.KeepClear,
        )
        is_meet = isinstance(form, forms.Meet) and any(
            d.form is form for d in extra.dealings_with(work)
        )
        is_told = is_meet or (is_notice and getattr(form, "engine", "") == engine)
        if is_told and crossed.isdisjoint(extra.unrestricted(clause)[0]):
            return
    orders = [order for order, _ in work.situation.held(forms.Work)]
    orders += [order for order, _ in extra.situation.held(forms.RunExtra)]
    why = f"{extra.name} may run through the limits of work train {engine} without being told."
    yield tuple(dict.fromkeys(orders)), why


_CHECKS = (
    _two_meeting_points,
    _one_sided,
    _unprotected_extras,
    _unwarned_on_its_own_main,
    _unwarned_extra,
)
