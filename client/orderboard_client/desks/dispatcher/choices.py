"""What can go in a blank of an order form."""

from itertools import permutations
from typing import NamedTuple

from orderboard.orders import Blank
from orderboard.orders.forms import Special, SpecialStop, TrainRef
from orderboard.orders.wording import train_words
from orderboard.railroad.clock import DAY_S, MINUTE_S, clock_text, date_at
from orderboard.railroad.line import FPS_PER_MPH
from orderboard_client.desks.dispatcher.whereabouts import Road, Whereabouts
from orderboard_client.widgets.stringline_paper import room_text

_FIVE_MINUTES_S = 5 * MINUTE_S
_SPECIAL_PACE = 0.8
"""The share of the book's speed at which a special's schedule is first drawn up."""

_PROMPTS = {
    "train": "Which train?",
    "other": "And which other train?",
    "at": "At which station?",
    "start": "From which station?",
    "end": "To which station?",
    "one_end": "Between which station…",
    "other_end": "…and which other?",
    "engine": "Which engine?",
    "engines": "Which engines, in order?",
    "ordinals": "As which sections?",
    "section_of": "As which section?",
    "schedule": "Of which schedule?",
    "minutes": "How many minutes?",
    "number": "Which order?",
    "speed_mph": "At how many miles an hour?",
    "miles": "Between which stations, or mileposts?",
    "from_s": "From what time?",
    "until_s": "Until what time?",
    "after_s": "After what time?",
    "day": "Of which day?",
}

_KIND_TITLES = {
    "pass": "Pass",
    "work-right": "Right over all trains",
    "regulars-have-right": "Regulars have right",
    "run-as-sections": "Run as sections",
    "annul-section": "Annul a section",
    "special": "Run a special",
    "work": "Work extra",
    "keep-clear": "Work keeps clear",
    "protect-against": "Protect against it",
    "work-notice": "Notice of work train",
    "annul-train": "Annul a train",
    "annul-order": "Annul an order",
}


class Choice(NamedTuple):
    label: str
    value: str
    """What is written in the blank."""
    note: str = ""
    badge: str = ""
    """A form's letter."""


def kind_title(kind: str) -> str:
    return _KIND_TITLES.get(kind, kind.replace("-", " ").capitalize())


def prompt_for(blank: Blank) -> str:
    return _PROMPTS.get(blank.name, f"Which {blank.takes}?")


def train_value(road: Road, train: Whereabouts) -> str:
    return train_words(TrainRef.of(road.runs_as(train)), road.book)


def where_words(train: Whereabouts) -> str:
    if train.column is None:
        return clock_text(train.time_s)
    return f"left {train.station}" if train.departed else train.station


def station_choices(road: Road) -> list[Choice]:
    stations = road.railroad.stations
    return [Choice(s.name, s.name, room_text(road.railroad, s)) for s in stations]


def choices_for(road: Road, blank: Blank) -> list[Choice]:
    railroad, now_s = road.railroad, road.view.time_s
    waiting_first = sorted(road.out, key=lambda train: not road.lacks_running_orders(train))
    match blank.name if blank.takes in ("number", "text") else blank.takes:
        case "train":
            trains = road.trains.values()
            return [Choice(t.id, train_value(road, t), where_words(t)) for t in trains]
        case "engine":
            engines = ((train.identity.engine, train) for train in waiting_first)
            return [Choice(f"Eng. {engine}", engine, where_words(t)) for engine, t in engines]
        case "station":
            return station_choices(road)
        case "number":
            orders = [entry.order for entry in reversed(road.view.book)]
            return [Choice(f"No. {o.number}", str(o.number), o.text) for o in orders]
        case "time":
            first_s = now_s - now_s % _FIVE_MINUTES_S
            steps = (*range(1, 12), *range(12, 36, 3), *range(36, 145, 12))
            words = [clock_text(first_s + step * _FIVE_MINUTES_S) for step in steps]
        case "date":
            days = (date_at(railroad.date, now_s + days * DAY_S) for days in (0, 1, -1))
            words = [f"{day:%B} {day.day}" for day in days]
        case "direction":
            ways = (way for s in railroad.stretches for way in (s.down_name, s.up_name))
            suffix = "" if blank.name == "bound" else "ward"
            words = [way + suffix for way in dict.fromkeys(ways)]
        case _:
            words = _other_words(road, blank)
    return [Choice(word, word) for word in words]


def _other_words(road: Road, blank: Blank) -> list[str]:
    numbers = list(road.railroad.schedule)
    together = (
        f"{one.identity.engine} and {other.identity.engine}"
        for one, other in permutations(road.out, 2)
        if one.station == other.station and one.identity.heading is other.identity.heading
    )
    return {
        "minutes": [str(minutes) for minutes in (*range(10, 60, 5), *range(60, 241, 30))],
        "speed_mph": ["4", "6", "8", "10", "15", "20"],
        "schedule": numbers,
        "engines": list(together),
        "miles": [f"{s.upper} and {s.lower}" for s in road.railroad.stretches],
        "ordinals": ["1st and 2d", "1st, 2d and 3d"],
        "section_of": [
            f"{place} section of No. {number}"
            for number in numbers
            for place in ("second", "third")
        ],
    }.get(blank.name, [])


def special_for(road: Road, train: Whereabouts) -> Special:
    """A schedule over the rest of its way, for the dispatcher to correct."""
    speed_fps = road.book.speeds.of(train.identity.kind) * FPS_PER_MPH * _SPECIAL_PACE
    stations = [road.railroad.station[name] for name in train.ahead or train.route]
    time_s = (road.view.time_s // _FIVE_MINUTES_S + 4) * _FIVE_MINUTES_S
    stops, last = [], stations[0]
    for station in stations:
        time_s += -(-round(abs(station.x_ft - last.x_ft) / speed_fps) // MINUTE_S) * MINUTE_S
        stops.append(SpecialStop(station.name, time_s))
        last = station
    return Special(engine=train.identity.engine, stops=tuple(stops))
