"""Whether we must keep off another train's time at a place, and by how much."""

from msgspec import Struct

from orderboard.orders.forms import (
    Meet,
    Pass,
    RegularsHaveRight,
    RightOfTrack,
    RunAhead,
    WorkProtects,
)
from orderboard.railroad.clock import MINUTE_S
from orderboard.railroad.line import Heading, Stretch
from orderboard.railroad.rulebook import Topic
from orderboard.rights.card import Trip, is_within
from orderboard.rights.rank import EXTRA_CLASS, rank_in_class, yields_to_main_line
from orderboard.rights.situation import Dealing, Situation


class Place(Struct, frozen=True):
    """A move between neighbouring stations or, where the two are the same, a stand at one."""

    start: str
    end: str
    heading: Heading
    stretch: Stretch
    time_s: int
    double: bool = False
    """Opposing trains have a main track of their own there."""


class Duty(Struct, frozen=True):
    margin_min: int
    topic: Topic
    on_the_minute: bool = False
    by_direction: bool = False
    """It rests on the superior direction alone."""

    @property
    def margin_s(self) -> int:
        """With no margin, we must still be clear before the time."""
        return self.margin_min * MINUTE_S or (0 if self.on_the_minute else 1)


class Outranked(Struct, frozen=True):
    """A train of our class that is inferior to us by direction, with no order between us."""


def precedence(
    situation: Situation, trip: Trip, section: int, place: Place
) -> Duty | Outranked | None:
    opposing = trip.heading is not place.heading
    if opposing and place.double:
        return None
    dealings = [dealing for dealing in situation.dealings if dealing.is_about(trip, section)]
    if _has_work_right(situation, place) or any(
        frees(situation, dealing, place, opposing) for dealing in dealings
    ):
        return None
    ours, theirs = _classes(situation, trip, section, place)
    if not opposing:
        return _following(situation, ours, theirs)
    margins = situation.book.margins
    same_class = margins.same_class_min, margins.same_class_on_the_minute
    if any(gives_away(situation, dealing, place) for dealing in dealings):
        minutes, exact = same_class if ours == theirs else (margins.superior_class_min, False)
        return Duty(minutes, Topic.RIGHT_ORDER, exact)
    if (theirs, ours) == (0, 1):
        return Duty(same_class[0], Topic.SPECIAL_ORDER, same_class[1])
    if theirs != ours:
        is_superior = theirs < ours
        return Duty(margins.superior_class_min, Topic.CLEAR_SUPERIOR_CLASS) if is_superior else None
    return None if ours == EXTRA_CLASS else _same_class(situation, trip, place)


def _following(situation: Situation, ours: int, theirs: int) -> Duty | None:
    margins = situation.book.margins
    if theirs >= ours or (margins.following_first_class_only and theirs > 1):
        return None
    return Duty(margins.following_min, Topic.CLEAR_FOLLOWING, margins.following_at_rear_station)


def _same_class(situation: Situation, trip: Trip, place: Place) -> Duty | Outranked:
    railroad, book = situation.railroad, situation.book
    ours, theirs = situation.identity.number, trip.schedule.number
    our_rank = rank_in_class(railroad, book, ours, place.heading, place.stretch)
    if our_rank < rank_in_class(railroad, book, theirs, trip.heading, place.stretch):
        return Outranked()
    by_line = yields_to_main_line(railroad, book, ours) != yields_to_main_line(
        railroad, book, theirs
    )
    topic = Topic.MAIN_LINE_FIRST if by_line else Topic.CLEAR_SAME_CLASS
    margins = book.margins
    return Duty(margins.same_class_min, topic, margins.same_class_on_the_minute, not by_line)


def _classes(situation: Situation, trip: Trip, section: int, place: Place) -> tuple[int, int]:
    """Ours and theirs, after orders that reduce a train to the standing of an extra."""
    ours, theirs = situation.train_class, trip.schedule.train_class
    own_special = situation.trip.special if situation.trip else None
    if own_special and any(ref.number == trip.schedule.number for ref in own_special.yields_to):
        ours = EXTRA_CLASS
    if trip.special and any(map(situation.is_us, trip.special.yields_to)):
        theirs = EXTRA_CLASS
    for order, form in situation.held(RegularsHaveRight):
        limits = situation.railroad.route(*form.between) if form.between else None
        if limits is None or (place.start in limits and place.end in limits):
            if situation.is_us(form.train):
                ours = EXTRA_CLASS
            elif situation.trip and situation.names(form.train, order, trip, section):
                theirs = EXTRA_CLASS
    return ours, theirs


def _has_work_right(situation: Situation, place: Place) -> bool:
    return any(
        limits.exclusive and limits.from_s <= place.time_s < limits.until_s
        for limits in situation.authority.working(place.start, place.end)
    )


def in_limits(
    situation: Situation, form: RightOfTrack | RunAhead, heading: Heading, place: Place
) -> bool:
    """The right ends at the first switch of the last station, so standing there is outside it."""
    if place.start == place.end == form.end:
        return False
    return all(
        is_within(situation.railroad, heading, form.start, form.end, station)
        for station in (place.start, place.end)
    )


def frees(situation: Situation, dealing: Dealing, place: Place, opposing: bool) -> bool:
    """Whether an order lets us be at a place without regard to the other train's time."""
    form, heading = dealing.form, place.heading
    if isinstance(form, Meet):
        # Short of the meeting point we are free. At it and beyond, the order itself holds us.
        is_short = situation.has_reached(heading, form.at, place.end)
        return opposing and (is_short or situation.has_reached(heading, place.start, form.at))
    if not dealing.named_first:
        return False
    if isinstance(form, Pass):
        return not opposing and situation.has_reached(heading, place.start, form.at)
    if isinstance(form, RightOfTrack | RunAhead):
        is_apt = isinstance(form, RightOfTrack) or not opposing
        return is_apt and in_limits(situation, form, heading, place)
    limits = situation.railroad.route(*form.between)
    has_begun = form.after_s is None or place.time_s >= form.after_s
    is_inside = place.start in limits and place.end in limits
    return isinstance(form, WorkProtects) and has_begun and is_inside


def gives_away(situation: Situation, dealing: Dealing, place: Place) -> bool:
    """Whether an order gives an opposing train the track over us at a place."""
    form = dealing.form
    if dealing.named_first or not isinstance(form, RightOfTrack) or place.double:
        return False
    coming = place.heading.opposite
    is_same_way = (
        bool(form.start) and situation.railroad.heading(form.start, form.end) is not coming
    )
    return not is_same_way and in_limits(situation, form, coming, place)


def right_passes_s(situation: Situation, station: str, theirs_s: int) -> int | None:
    """When, at a station, the superior direction's right has run out. None if it never does."""
    minutes = situation.book.margins.right_passes_after_min
    own = situation.trip
    if not minutes or own is None or not own.calls_at(station):
        return None
    return max(own.leave_s(station), theirs_s) + minutes * MINUTE_S


def rear_time_s(situation: Situation, trip: Trip, section: int, station: str) -> int:
    """A train's leaving time at the last station before this one where the card shows it."""
    rear = trip.before(station)
    while not trip.schedule.stop_at[rear].printed and trip.before(rear) != rear:
        rear = trip.before(rear)
    return situation.times_of(trip, section, rear)[1]
