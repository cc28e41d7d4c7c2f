"""After a wreck or a near miss: who knew what, when, and the last chance to prevent it."""

from msgspec.structs import replace

from orderboard.protocol import seats
from orderboard.protocol import train_events as events
from orderboard.protocol.crew_commands import End
from orderboard.protocol.seats import Role
from orderboard.protocol.sights import Trouble
from orderboard.protocol.telegraph_events import OrderDelivered
from orderboard.protocol.verdicts import Cause, Inquiry
from orderboard.railroad.clock import HOUR_S, MINUTE_S, clock_text
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.track import TrackKind
from orderboard.referee import flagging
from orderboard.referee.checks import Checks
from orderboard.referee.docket import Docket
from orderboard.referee.state import Fact
from orderboard.referee.trip import Trip, trip_of

checks = Checks("Collisions and derailments")

INTO_STATION = checks.offence(
    "Striking a train within a station's limits",
    25,
    Role.ENGINEMAN,
    Topic.APPROACH_STATION,
    Topic.SAFE_COURSE,
    dangerous=True,
)
INTO_YARD = checks.offence(
    "Striking a train within yard limits", 25, Role.ENGINEMAN, Topic.YARD_LIMITS, dangerous=True
)
NO_LOOKOUT = checks.offence(
    "Wrecking a train on a danger that was known in time",
    25,
    Role.ENGINEMAN,
    Topic.SAFE_COURSE,
    Topic.STOP_SIGNAL,
    dangerous=True,
)
PORTIONS_MET = checks.offence(
    "Letting the parts of a train run together", 20, Role.ENGINEMAN, Topic.PARTED, dangerous=True
)
ROUGH_HANDLING = checks.offence(
    "Bumping another train at a walk", 3, Role.ENGINEMAN, Topic.SAFE_COURSE
)

_FAULT_BEARS_S = 2 * HOUR_S
"""How long after it a crew's mistake may still be the cause of a wreck."""
_IN_SIGHT_S = 5 * MINUTE_S
_STORY_S = 45 * MINUTE_S
_MOST_EVERYDAY = 8
"""Facts about each train that are nobody's fault."""
_LESSER = (Topic.WATCH, Topic.SPEED, Topic.SPECIAL_INSTRUCTIONS, Topic.STOP_AT_CROSSING)
"""These put no train where it should not be, so they explain a wreck only if it comes soon."""
_LESSER_BEARS_S = 10 * MINUTE_S
_BEAR_ON_ONE = (Topic.REPORT_TRAINS, Topic.PASS_STOP_SIGNAL)
"""Other mistakes of the offices explain a wreck only if they concern both its trains."""


# The story, kept in case it is needed.


@checks.train(OrderDelivered)
def _keep_order(trip: Trip, event: OrderDelivered) -> None:
    text = f"{trip.name} was handed order No. {event.number} at {event.station}."
    trip.record(text, f"Its copy read “{event.order.text}”")


@checks.train(events.LeftStation)
def _keep_leaving(trip: Trip, event: events.LeftStation) -> None:
    deed = "backed out of" if event.backing else "left" if event.stopped else "passed"
    trip.record(f"{trip.name} {deed} {event.station}.")


@checks.train(events.MishapBegan)
def _keep_mishap(trip: Trip, event: events.MishapBegan) -> None:
    trip.record(f"{trip.name} had a mishap {trip.where}: {event.kind.replace('-', ' ')}.")


@checks.train(events.Stopped)
def _keep_stop(trip: Trip, event: events.Stopped) -> None:
    if not event.station and trip.train.trouble is not Trouble.WRECKED:
        trip.record(f"{trip.name} stopped {trip.where}.")


@checks.train(events.FlagmanSent)
def _keep_flagman(trip: Trip, event: events.FlagmanSent) -> None:
    trip.record(f"{trip.name} sent a flagman to the {event.end}.")


@checks.train(events.TorpedoExploded)
def _keep_torpedo(trip: Trip, event: events.TorpedoExploded) -> None:
    text = f"{trip.name} exploded a torpedo at {event.speed_mph:.0f} mph."
    trip.record(text, role=Role.ENGINEMAN)


@checks.train(events.Sighted)
def _keep_sighting(trip: Trip, event: events.Sighted) -> None:
    if event.what == "station" or not event.speed_mph or trip.train.in_clear:
        return
    other = trip_of(trip.docket, event.subject)
    if other and other.train.in_clear:
        return
    what = other.name if other else {"flag": "a flagman"}.get(event.what, f"the {event.what}")
    needs_ft = trip.notes.sightings[event.subject].needs_ft
    trip.record(
        f"{trip.name} came in sight of {what}, {event.distance_ft:,.0f} ft off.",
        f"At {event.speed_mph:.0f} mph it needed about {needs_ft:,.0f} ft to stop.",
        Role.ENGINEMAN,
        could_stop=2 * needs_ft <= event.distance_ft,
    )
    if other and other.train is not trip.train and _is_coming_upon(trip, other):
        trip.notes.close_call = other.train.id


def _is_coming_upon(trip: Trip, other: Trip) -> bool:
    """It is running toward a train on the same main track, with no siding between them."""
    place, edges = trip.train.place, trip.world.track.edges
    is_ahead = (other.head_ft - trip.head_ft) * place.motion.sign > 0
    shared = (edges[edge] for edge in place.edges if edge in other.train.place.edges)
    return is_ahead and any(edge.kind is TrackKind.MAIN for edge in shared)


# Finding the causes.


def _faults(trips: list[Trip]) -> list[Fact]:
    """The mistakes already charged that bear on these trains' being where they are."""
    faults = []
    for trip in trips:
        for fact in trip.notes.facts:
            if fact.at_fault and fact not in faults and _bears(fact, trip, trips):
                faults.append(fact)
    return faults


def _bears(fact: Fact, trip: Trip, trips: list[Trip]) -> bool:
    age_s = trip.now_s - fact.cause.time_s
    if seats.role_of(fact.at_fault[0]) in seats.CREW_ROLES:
        if seats.post_of(fact.at_fault[0]) != trip.train.id:
            # Another crew left a switch open, however long ago, and this train found it.
            return True
        return age_s <= (_LESSER_BEARS_S if fact.topic in _LESSER else _FAULT_BEARS_S)
    is_about_both = len(trips) > 1 and all(fact in other.notes.facts for other in trips)
    return is_about_both or (fact.topic in _BEAR_ON_ONE and age_s <= _FAULT_BEARS_S)


def _hold(docket: Docket, title: str, trips: list[Trip], outcome: str, otherwise: str) -> None:
    faults = _faults(trips)
    since_s = min([docket.now_s - _STORY_S, *(fact.cause.time_s - _STORY_S for fact in faults)])
    causes = [fact.cause for fact in faults]
    for trip in trips:
        everyday = [fact.cause for fact in trip.notes.facts if not fact.at_fault]
        causes += [cause for cause in everyday if cause.time_s >= since_s][-_MOST_EVERYDAY:]
    if faults:
        last = _last_chance(faults, trips)
        causes = [*(cause for cause in causes if cause != last), replace(last, last_chance=True)]
    causes.sort(key=lambda cause: (cause.time_s, bool(cause.rule)))
    causes.append(Cause(time_s=docket.now_s, text=outcome))
    names = tuple(trip.train.id for trip in trips)
    finding = _finding(faults, trips) if faults else otherwise
    docket.publish(Inquiry(docket.now_s, title, names, tuple(causes), finding))


def _last_chance(faults: list[Fact], trips: list[Trip]) -> Cause:
    """The latest mistake, or a later sight of the danger by a crew at fault that ran on into it."""
    chances = list(faults)
    for trip in trips:
        is_at_fault = any(seats.engineman(trip.train.id) in fact.at_fault for fact in faults)
        if is_at_fault and trip.notes.moving:
            since_s = max(trip.train.started_s, trip.now_s - _IN_SIGHT_S)
            chances += [f for f in trip.notes.facts if f.could_stop and f.cause.time_s >= since_s]
    return max(reversed(chances), key=lambda fact: fact.cause.time_s).cause


def _finding(faults: list[Fact], trips: list[Trip]) -> str:
    first = min(faults, key=lambda fact: fact.cause.time_s).cause
    rule = first.rule if first.rule.startswith("Form") else f"Rule {first.rule}"
    finding = f"It began at {clock_text(first.time_s)}, with a breach of {rule}. {first.text}"
    blamed = dict.fromkeys(seat for fact in faults for seat in fact.at_fault)
    finding += f" Responsible: {', '.join(dict.fromkeys(map(_title_of, blamed)))}."
    for trip in trips:
        if blamed.keys().isdisjoint(seats.crew(trip.train.id)):
            finding += f" The crew of {trip.name} acted rightly on what they knew."
    return finding


def _title_of(seat: str) -> str:
    role, post = seats.role_of(seat), seats.post_of(seat)
    if role in seats.CREW_ROLES:
        return f"the crew of {post}"
    return f"the operator at {post}" if post else "the dispatcher"


# Collisions.


@checks.road(events.Collided)
def _inquire_into_collision(docket: Docket, event: events.Collided) -> None:
    trip, other = trip_of(docket, event.train), trip_of(docket, event.other)
    if trip is None or other is None:
        return
    trips = [trip] if trip.train is other.train else [trip, other]
    for one in trips:
        one.notes.close_call = ""
        for end in End:
            flagging.judge_post(one, end)
    if len(trips) == 1 and not event.wrecked:
        return
    if not _faults(trips):
        _blame_the_collision(trip, other, event)
    if event.wrecked:
        kind = "Head-on collision" if event.head_on else "Rear collision"
        struck = "The two parts" if len(trips) == 1 else f"{trip.name} and {other.name}"
        outcome = f"{struck} came together at {event.closing_mph:.0f} mph."
        no_fault = "Nobody broke a rule, and nobody could have stopped in time."
        _hold(docket, f"{kind} {trip.where}", trips, outcome, no_fault)


def _middle_ft(trip: Trip) -> float:
    return sum(trip.train.place.extent_ft(trip.now_s)) / 2


def _blame_the_collision(trip: Trip, other: Trip, event: events.Collided) -> None:
    """No earlier mistake explains it, so it lies with whoever should have stopped."""
    if trip.train is other.train:
        text = f"The two parts of {trip.name} ran together {trip.where}."
        right = "Keep the front part moving until the rear has stopped, then back down at a walk."
        trip.charge(PORTIONS_MET, f"wreck {event.time_s}", text, right)
        return
    for one, struck in ((trip, other), (other, trip)):
        seen = one.notes.sightings.get(struck.train.id)
        if (_middle_ft(struck) - _middle_ft(one)) * one.notes.moving <= 0:
            continue
        text = f"{one.name} ran into {struck.name} {one.where} at {event.closing_mph:.0f} mph."
        knew = f"It was in sight for {seen.distance_ft:,.0f} ft." if seen else ""
        mistake, visit = f"striking {struck.name}", one.train.visit
        if not event.wrecked:
            one.charge(ROUGH_HANDLING, mistake, text, "Stop short of another train.")
        elif visit and not (event.head_on and struck.notes.moving):
            is_yard = visit.station in one.railroad.yards and one.book.has(Topic.YARD_LIMITS)
            right = "Expect a train on the main track there, and be able to stop."
            one.charge(INTO_YARD if is_yard else INTO_STATION, mistake, text, right, knew)
        elif seen and seen.needs_ft * (2 if event.head_on else 1) <= seen.distance_ft:
            one.charge(NO_LOOKOUT, mistake, text, "Stop when you see the track is not clear.", knew)


@checks.road(events.Derailed)
def _inquire_into_derailment(docket: Docket, event: events.Derailed) -> None:
    trip = trip_of(docket, event.train)
    if trip is None:
        return
    seen = [s for name, s in trip.notes.sightings.items() if name.startswith("washout")]
    rights = {
        "hot box": "Stop as soon as a journal runs hot, and repack it.",
        "end of track": "Go into a spur at a walk, and stop short of the end.",
    }
    if seen and seen[-1].in_time:
        rights["washout"] = "Stop short, and wait until the trackmen have made it safe."
    how = {
        "switch": "at a switch",
        "end of track": "at the end of a spur",
        "washout": "at a washout",
    }.get(event.cause, f"on a {event.cause}")
    outcome = f"{trip.name} left the rails {how}, {trip.where}."
    if event.cause in rights and not _faults([trip]):
        trip.charge(NO_LOOKOUT, f"wreck {event.time_s}", outcome, rights[event.cause])
    no_fault = "No one could have known of the danger in time."
    _hold(docket, f"Derailment {trip.where}", [trip], outcome, no_fault)


# Near misses.


@checks.road(events.Stopped)
def _inquire_into_near_miss(docket: Docket, event: events.Stopped) -> None:
    stopped = trip_of(docket, event.train)
    if stopped is None:
        return
    near = (trip_of(docket, name) for name in stopped.train.in_sight)
    for other in filter(None, near):
        for one, two in ((stopped, other), (other, stopped)):
            is_over = one.train.stopped_s is not None and two.train.stopped_s is not None
            if is_over and one.notes.close_call == two.train.id:
                _stop_short(one, two)


def _stop_short(trip: Trip, other: Trip) -> None:
    trip.notes.close_call = ""
    if other.notes.close_call == trip.train.id:
        other.notes.close_call = ""
    trips = [trip, other]
    faults = [fact for fact in _faults(trips) if fact.topic not in _LESSER]
    is_wrecked = Trouble.WRECKED in (trip.train.trouble, other.train.trouble)
    if not faults or is_wrecked or not trip.is_first(f"near miss {other.name}"):
        return
    other.is_first(f"near miss {trip.name}")
    gap_ft = max(trip.gap_ft(other.train), 0)
    for one, two in (trips, trips[::-1]):
        is_clean = all(seats.engineman(one.train.id) not in fact.at_fault for fact in faults)
        seen = one.notes.sightings.get(two.train.id)
        if is_clean and seen and seen.speed_mph:
            one.commend(10, f"Stopped short of {two.name}.", Role.ENGINEMAN)
    outcome = f"{trip.name} and {other.name} came to a stand {gap_ft:,.0f} ft apart."
    _hold(trip.docket, f"Near miss {trip.where}", trips, outcome, "")
