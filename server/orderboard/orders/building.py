"""From the filled blanks of one clause to forms, refusing what cannot be."""

from itertools import pairwise, product
from typing import Any

from orderboard.orders.binding import nearest_day
from orderboard.orders.errors import MalformedOrder
from orderboard.orders.forms import FORM_TYPES, Form, SpecialStop, TrainRef
from orderboard.orders.slots import TypedStop
from orderboard.orders.source import Source
from orderboard.railroad.clock import DAY_S, HOUR_S, clock_text
from orderboard.railroad.railroad import Railroad

Filled = dict[str, Any]

_RENAMED = {
    "schedule": "number",
    "section_of": "train",
    "bound": "direction",
    "duration": "minutes",
}
_ONE_FORM_EACH = {"trains": "train", "others": "other", "each_engine": "engine"}
_NEED_A_SCHEDULE = ("carry-signals", "annul-train", "regulars-have-right")

# How much of the day around now lies in the past, when a time is placed in it. A time that ends
# something is more likely to be ahead than one that begins it.
_BEHIND = {"until_s": 0.375, "instead_of_s": 0.375, "from_s": 0.5, "after_s": 0.5}
_WORK_ENDS_BEHIND = 0.25
_LONGEST_LEG_S = 11 * HOUR_S


def build(kind: str, filled: Filled, source: Source) -> tuple[Form, ...]:
    """Raises `MalformedOrder`, which the caller gives its place in the text."""
    fields = {_RENAMED.get(name, name): value for name, value in filled.items()}
    spreads = [
        [{single: value} for value in fields[several]]
        for several, single in _ONE_FORM_EACH.items()
        if several in fields
    ]
    if "waits" in fields:
        spreads.append([{"at": at, "until_s": time} for at, time in fields["waits"]])
    forms = []
    for parts in product(*spreads):
        one = fields | {name: value for part in parts for name, value in part.items()}
        forms.append(_form(kind, one, source))
    return tuple(forms)


def _form(kind: str, fields: Filled, source: Source) -> Form:
    if "return_to" in fields:
        fields |= {"start": fields["end"], "end": fields["return_to"]}
    _check_trains(kind, fields)
    _check_limits(kind, fields, source.railroad)
    _place_times(kind, fields, source.now_s)
    if kind == "special":
        fields["stops"] = _special_stops(fields["stops"], fields.get("leaving"), source)
    if kind == "annul-train" and "day" not in fields:
        fields["day"] = _annulled_day(fields, source)
    form_type = FORM_TYPES[kind]
    try:
        return form_type(**{k: v for k, v in fields.items() if k in form_type.__struct_fields__})
    except TypeError as error:
        raise MalformedOrder(f"The book's {kind} phrase lacks a blank. {error}.") from None


def _check_trains(kind: str, fields: Filled) -> None:
    train: TrainRef | None = fields.get("train")
    if train and train == fields.get("other"):
        raise MalformedOrder(f"{train.name} is named twice. Name two different trains.")
    if train and not train.number and kind in _NEED_A_SCHEDULE:
        raise MalformedOrder(f"{train.name} has no schedule. This form is for regular trains.")
    engines = fields.get("engines", ())
    if len(set(engines)) < len(engines):
        raise MalformedOrder("One engine cannot run as two sections.")
    if "ordinals" in fields and fields["ordinals"] != tuple(range(1, len(engines) + 1)):
        raise MalformedOrder("Give one section for each engine, in order from the 1st.")


def _check_limits(kind: str, fields: Filled, railroad: Railroad) -> None:
    one, other = fields.get("between") or (fields.get("start"), fields.get("end"))
    if one and one == other:
        raise MalformedOrder(f"Both ends are {one}. Name two different stations.")
    if one and other and not railroad.route(one, other):
        raise MalformedOrder(f"No train can run from {one} to {other} without turning.")
    if fields.get("after_at", one) != one and one:
        raise MalformedOrder(f"The train waited for must arrive at {one}, where the extra starts.")
    if kind == "run-extra" and "after_at" in fields:
        fields["start"] = fields["after_at"]


def _place_times(kind: str, fields: Filled, now_s: int) -> None:
    if "from_s" in fields and "until_s" in fields:
        # Hours of work that have ended for today are tomorrow's.
        fields["until_s"] = fields["until_s"].first_from(now_s)
        fields["from_s"] = fields["from_s"].last_before(fields["until_s"])
        return
    for name, behind in _BEHIND.items():
        if name in fields:
            ends_work = name == "until_s" and kind.startswith("work")
            fields[name] = fields[name].near(now_s, _WORK_ENDS_BEHIND if ends_work else behind)


def _special_stops(
    typed: tuple[TypedStop, ...], leaving: tuple[str, int | None] | None, source: Source
) -> tuple[SpecialStop, ...]:
    first = typed[0]
    origin, day = leaving or (first.station, None)
    route = source.railroad.route(first.station, typed[-1].station)
    stations = [stop.station for stop in typed]
    if len(route) < 2 or [name for name in route if name in stations] != stations:
        raise MalformedOrder("A schedule needs two or more stations, in running order.")
    if origin != first.station:
        raise MalformedOrder(f"It leaves {origin}, but its schedule begins at {first.station}.")
    if day is not None and not first.time.settled:
        raise MalformedOrder(f"Say whether it leaves {origin} in the a. m. or the p. m.")
    times = [
        first.time.near(source.now_s, 0.375) if day is None else first.time.first_from(day * DAY_S)
    ]
    for before, stop in pairwise(typed):
        times.append(stop.time.first_from(times[-1]))
        if times[-1] - times[-2] > _LONGEST_LEG_S:
            raise MalformedOrder(
                f"{stop.station} at {clock_text(times[-1])} is earlier than {before.station}."
            )
    return tuple(
        SpecialStop(stop.station, time_s, stop.meeting, stop.passing)
        for stop, time_s in zip(typed, times, strict=True)
    )


def _annulled_day(fields: Filled, source: Source) -> int:
    schedule = source.railroad.schedule[fields["train"].number]
    station, day = fields.get("leaving", ("", None))
    if station and station not in schedule.stop_at:
        raise MalformedOrder(f"No. {schedule.number} does not run through {station}.")
    if day is None:
        return nearest_day(source.railroad, schedule, source.now_s)
    return int(day - schedule.stop_at[station].leave_s // DAY_S)
