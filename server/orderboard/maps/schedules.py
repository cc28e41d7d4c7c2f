"""Train columns turned into schedules."""

from collections.abc import Callable
from itertools import pairwise
from typing import TypeVar

from msgspec import Struct

from orderboard.maps import cells
from orderboard.maps.card import NEEDED_FACTS, Card, TrainColumn
from orderboard.maps.cells import TimeCell, TypedTime
from orderboard.maps.layout import Layout
from orderboard.maps.problems import Problems
from orderboard.railroad.clock import DAY_S, HOUR_S, MINUTE_S, clock_text
from orderboard.railroad.equipment import Makeup
from orderboard.railroad.errors import BadInput
from orderboard.railroad.line import MILE_FT, Heading, Station
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.timetable import Schedule, Stop, StopMark

T = TypeVar("T")

IMPOSSIBLE_MPH = 120
_HALF_DAY_S = DAY_S // 2
_LONGEST_GUESS_S = 8 * HOUR_S
"""A time without am or pm that lies further ahead than this is taken to be a slip."""
_LONGEST_RUN_S = 4 * DAY_S
_EXAMPLES = {"class": "1", "direction": "east", "kind": "passenger", "days": "daily"}


class _Entry(Struct, gc=False):
    """One time in a train's column."""

    station: Station
    row: int
    mark: StopMark
    typed: TypedTime
    time_s: int = 0


class ScheduleReader:
    """`railroad` has the line but as yet no schedules."""

    def __init__(self, card: Card, layout: Layout, railroad: Railroad, problems: Problems) -> None:
        self._card = card
        self._railroad = railroad
        self._problems = problems
        self._station_at = {row: layout.stations[key] for row, key in layout.at_row.items()}
        self._line_at = {station.row: station.line for station in card.stations}
        self._sheet_is_24_hour = False

    def read_all(self) -> tuple[Schedule, ...]:
        trains = self._card.trains
        for label in NEEDED_FACTS:
            if trains and label not in trains[0].facts:
                self._problems.error(
                    self._card.grid.place(self._card.heading_row + 1),
                    f"There is no {label} row. Add one under the headings, with a value like "
                    f"{_EXAMPLES[label]} for each train.",
                )
        columns = [(train, self._read_cells(train)) for train in trains]
        self._sheet_is_24_hour = any(_is_24_hour(found) for _, found in columns if found)
        schedules = (self._read(train, found) for train, found in columns)
        return tuple(schedule for schedule in schedules if schedule)

    def _read_cells(self, train: TrainColumn) -> list[tuple[int, TimeCell]] | None:
        found = []
        for cell in train.times:
            try:
                found.append((cell.row, cells.read_time_cell(cell.text)))
            except BadInput as error:
                self._error(train, cell.row, str(error))
        return found if len(found) == len(train.times) else None

    def _error(self, train: TrainColumn, row: int | None, text: str) -> None:
        self._problems.error(self._card.place(train, row), text)

    def _fact(self, train: TrainColumn, label: str, reader: Callable[[str], T]) -> T | None:
        cell = train.facts.get(label)
        if cell is None:
            return None
        try:
            if not cells.is_blank(cell.text):
                return reader(cell.text)
            if label in NEEDED_FACTS:
                raise BadInput(f"The {label} is missing. Write it like {_EXAMPLES[label]}.")
        except BadInput as error:
            self._error(train, cell.row, str(error))
        return None

    def _read(
        self, train: TrainColumn, found: list[tuple[int, TimeCell]] | None
    ) -> Schedule | None:
        train_class = self._fact(train, "class", cells.read_class)
        kind = self._fact(train, "kind", cells.read_kind)
        days = self._fact(train, "days", cells.read_days)
        word = self._fact(train, "direction", _read_direction)
        makeup = Makeup(
            engine=self._fact(train, "engine", cells.read_number_name) or "",
            engine_class=self._fact(train, "wheels", cells.read_engine_class),
            cars=self._fact(train, "cars", lambda t: int(cells.read_number(t, 0, cells.MOST_CARS))),
            air_brakes=self._fact(train, "brakes", cells.read_air_brakes),
        )
        route = self._route(train, found) if found is not None else None
        heading = self._heading(train, route, word) if route and word else None
        if not (found and route and heading):
            return None
        entries = self._in_running_order(found, route[::heading], heading)
        if not self._settle(train, entries, _is_24_hour(found)):
            return None
        stops = self._stops(train, entries, route[::heading])
        if not (train_class and kind and days and stops):
            return None
        return Schedule(
            number=train.number,
            train_class=train_class,
            heading=heading,
            kind=kind,
            days=days,
            stops=stops,
            makeup=makeup,
            name=self._fact(train, "name", lambda text: text[:60]) or "",
        )

    def _route(self, train: TrainColumn, found: list[tuple[int, TimeCell]]) -> tuple[str, ...]:
        """From the top down."""
        stations = [self._station_at[row] for row, _ in found]
        if len({station.name for station in stations}) < 2:
            self._error(train, None, "A train needs times at two stations or more. Add them.")
            return ()
        top = min(stations, key=lambda station: station.x_ft)
        bottom = max(stations, key=lambda station: station.x_ft)
        route = self._railroad.route(top.name, bottom.name)
        on_route = set(route)
        for (row, _), station in zip(found, stations, strict=True):
            if station.name not in on_route:
                self._error(
                    train,
                    row,
                    f"No train can call at {station.name} and run between {top.name} and "
                    f"{bottom.name} without turning. Give each leg its own column and number.",
                )
                return ()
        return route

    def _heading(self, train: TrainColumn, route: tuple[str, ...], word: str) -> Heading | None:
        """A train is named for its direction where it starts, or failing that further on."""
        if word in ("down", "up"):
            return Heading[word.upper()]
        first, last = self._railroad.stretch(*route[:2]), self._railroad.stretch(*route[-2:])
        for down_name, up_name in (
            (first.down_name, last.up_name),
            (last.down_name, first.up_name),
        ):
            if (word == down_name) != (word == up_name):
                return Heading.DOWN if word == down_name else Heading.UP
        choices = f"{first.down_name} or {last.up_name}"
        self._error(
            train,
            train.facts["direction"].row,
            f"{word.title()} does not say which way it runs between {route[0]} and {route[-1]}. "
            f"Write {'down or up' if first.down_name == last.up_name else choices}.",
        )
        return None

    def _in_running_order(
        self, found: list[tuple[int, TimeCell]], route: tuple[str, ...], heading: int
    ) -> list[_Entry]:
        """A junction's two rows go in the order in which the train runs over their lines."""
        stretches = [self._railroad.stretch(*pair) for pair in pairwise(route)]
        came_by = dict(zip(route[1:], (stretch.line for stretch in stretches), strict=True))

        def position(row: int) -> tuple[int, bool]:
            station = self._station_at[row]
            return station.x_ft * heading, self._line_at[row] != came_by.get(station.name)

        ordered = sorted(found, key=lambda item: position(item[0]))
        return [
            _Entry(self._station_at[row], row, cell.mark, typed)
            for row, cell in ordered
            for typed in cell.times
        ]

    def _settle(self, train: TrainColumn, entries: list[_Entry], is_24_hour: bool) -> bool:
        """Work out each time's half of the day, and its day."""
        has_halves = any(entry.typed.has_half for entry in entries)
        literal = not has_halves and (is_24_hour or self._sheet_is_24_hour)
        if not (has_halves or literal):
            self._error(train, entries[0].row, "This could be morning or evening. Add am or pm.")
            return False
        first = 0 if literal else next(i for i, entry in enumerate(entries) if entry.typed.settled)
        start_s = entries[first].typed.of_day_s
        for later, earlier in pairwise(reversed(entries[: first + 1])):
            start_s -= (later.typed.of_day_s - earlier.typed.of_day_s) % _HALF_DAY_S
        entries[0].time_s = start_s % DAY_S

        slips = []
        for before, entry in pairwise(entries):
            gap_s = (entry.typed.of_day_s - before.time_s) % DAY_S
            longest_s = _HALF_DAY_S - 1
            if not entry.typed.settled and not (literal and gap_s <= longest_s):
                gap_s, longest_s = gap_s % _HALF_DAY_S, _LONGEST_GUESS_S
                if literal and gap_s <= longest_s:
                    self._problems.warn(
                        self._card.place(train, entry.row),
                        f"Read as {clock_text(before.time_s + gap_s)}, so that the times run "
                        "forward. Add am or pm to be sure.",
                    )
            if gap_s > longest_s:
                slips.append((before, entry))
                gap_s -= _HALF_DAY_S if longest_s == _LONGEST_GUESS_S else DAY_S
            entry.time_s = before.time_s + gap_s
        self._report_slips(train, slips, len(entries) - 1)
        return not slips

    def _report_slips(
        self, train: TrainColumn, slips: list[tuple[_Entry, _Entry]], steps: int
    ) -> None:
        if len(slips) > 1 and len(slips) * 2 > steps:
            self._error(
                train,
                train.facts["direction"].row,
                f"Its times run backward for a train in this direction. Check the direction, and "
                f"that `down` in map.toml is the way from {self._railroad.stations[0].name}.",
            )
            return
        for before, entry in slips:
            self._error(
                train,
                entry.row,
                f"Time runs backward: {clock_text(entry.time_s)} at {entry.station.name} comes "
                f"after {clock_text(before.time_s)} at {before.station.name}. Correct one of "
                "them, or its am or pm.",
            )

    def _stops(
        self, train: TrainColumn, entries: list[_Entry], route: tuple[str, ...]
    ) -> tuple[Stop, ...]:
        errors_before = len(self._problems.errors)
        printed: dict[str, Stop] = {}
        for entry in entries:
            earlier = printed.get(entry.station.name)
            waits = earlier is not None and earlier.due_s < entry.time_s
            printed[entry.station.name] = Stop(
                station=entry.station.name,
                leave_s=entry.time_s,
                arrive_s=earlier.due_s if earlier and waits else None,
                mark=entry.mark or (earlier.mark if earlier else StopMark.PLAIN),
            )
        last = printed[route[-1]]
        printed[last.station] = Stop(
            station=last.station, leave_s=last.due_s, arrive_s=last.due_s, mark=last.mark
        )
        position = {name: index for index, name in enumerate(route)}
        stops = [printed[route[0]]]
        for before, entry in pairwise(entries):
            if before.station is not entry.station:
                self._check_speed(train, before, entry)
                between = route[position[before.station.name] + 1 : position[entry.station.name]]
                stops += [self._passing(name, before, entry) for name in between]
                stops.append(printed[entry.station.name])
        if last.due_s - stops[0].leave_s > _LONGEST_RUN_S:
            self._error(train, entries[-1].row, "The run takes over four days. Check am and pm.")
        return _from_first_leaving(stops) if len(self._problems.errors) == errors_before else ()

    def _passing(self, name: str, before: _Entry, after: _Entry) -> Stop:
        whole_ft = after.station.x_ft - before.station.x_ft
        share = (self._railroad.station[name].x_ft - before.station.x_ft) / whole_ft
        minutes = round(share * (after.time_s - before.time_s) / MINUTE_S)
        leave_s = before.time_s + minutes * MINUTE_S
        return Stop(station=name, leave_s=leave_s, mark=StopMark.NO_STOP, printed=False)

    def _check_speed(self, train: TrainColumn, before: _Entry, entry: _Entry) -> None:
        miles = abs(entry.station.x_ft - before.station.x_ft) / MILE_FT
        taken_s = entry.time_s - before.time_s
        # A card is only good to the minute.
        if miles / (taken_s + MINUTE_S / 2) * HOUR_S > IMPOSSIBLE_MPH:
            self._error(
                train,
                entry.row,
                f"An impossible speed: {miles:.1f} miles from {before.station.name} to "
                f"{entry.station.name} in {taken_s // MINUTE_S} minutes is over {IMPOSSIBLE_MPH} "
                "mph. Correct the time or the milepost.",
            )


def _read_direction(text: str) -> str:
    return text.lower() if text.lower() in ("down", "up") else cells.read_compass(text)


def _is_24_hour(found: list[tuple[int, TimeCell]]) -> bool:
    times = [typed for _, cell in found for typed in cell.times]
    return any(t.looks_24_hour for t in times) and not any(t.has_half for t in times)


def _from_first_leaving(stops: list[Stop]) -> tuple[Stop, ...]:
    """A train that is made up before midnight and leaves after it belongs to the later day."""
    shift_s = stops[0].leave_s // DAY_S * DAY_S
    if not shift_s:
        return tuple(stops)
    return tuple(
        Stop(
            station=stop.station,
            leave_s=stop.leave_s - shift_s,
            arrive_s=None if stop.arrive_s is None else stop.arrive_s - shift_s,
            mark=stop.mark,
            printed=stop.printed,
        )
        for stop in stops
    )
