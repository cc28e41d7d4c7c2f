"""Running against the current of traffic.

On double track an opposing train is never in the way, so an order that gives one train right over
another between two crossovers can mean only one thing: it runs on the other's main track.
"""

from msgspec import Struct

from orderboard.orders.forms import Form, Order, RightOfTrack
from orderboard.railroad.clock import MINUTE_S
from orderboard.railroad.line import Heading
from orderboard.rights.card import Trip
from orderboard.rights.situation import Dealing, Situation


class WrongMain(Struct, frozen=True):
    stations: tuple[str, ...]
    """From the crossover where it leaves its own main track to the one where it comes back."""
    order: Order


def crossing_route(situation: Situation, form: Form, heading: Heading) -> tuple[str, ...]:
    """The stations over which a form puts a train so headed on the other main; else empty."""
    railroad = situation.railroad
    if not isinstance(form, RightOfTrack) or not railroad.is_double(form.start, form.end):
        return ()
    has_crossovers = railroad.station[form.start].crossover and railroad.station[form.end].crossover
    if not has_crossovers or railroad.heading(form.start, form.end) is not heading:
        return ()
    schedule = railroad.schedule.get(form.other.number)
    if schedule is not None:
        is_opposing = schedule.heading is not heading
    else:
        is_opposing = not situation.is_bound(form.other.direction, heading, form.start)
    return railroad.route(form.start, form.end) if is_opposing else ()


def track_taken(situation: Situation, dealing: Dealing) -> tuple[str, ...]:
    """The stations over which an order brings the other train against us on our own main."""
    if dealing.named_first:
        return ()
    return crossing_route(situation, dealing.form, situation.heading.opposite)


def wrong_mains(situation: Situation) -> list[WrongMain]:
    return [
        WrongMain(route, dealing.order)
        for dealing in situation.dealings
        if dealing.named_first
        if (route := crossing_route(situation, dealing.form, situation.heading))
    ]


def wrong_main(situation: Situation, station: str) -> WrongMain | None:
    """Where one such run ends and another begins, the one that goes on."""
    found = [run for run in wrong_mains(situation) if station in run.stations]
    return min(found, key=lambda run: run.stations.index(station), default=None)


def due_against(
    situation: Situation, start: str, end: str, from_s: int, until_s: int
) -> list[Trip]:
    """Whatever their class, since they do not look for a train on their own main track."""
    facts = situation.facts
    margin_s = situation.book.margins.superior_class_min * MINUTE_S
    route = situation.railroad.route(start, end)
    due: dict[tuple[str, int], Trip] = {}
    for station in route:
        for trip in facts.trips_at(station, from_s - facts.life_s, until_s + margin_s):
            section = facts.next_section(trip, trip.before(station))
            if trip.heading is situation.heading or not section:
                continue
            is_held = any(
                dealing.named_first
                and dealing.is_about(trip, section)
                and {start, end} <= {*crossing_route(situation, dealing.form, situation.heading)}
                for dealing in situation.dealings
            )
            if not is_held and situation.times_of(trip, section, station)[0] <= until_s + margin_s:
                due[trip.name(), trip.day] = trip
    return list(due.values())
