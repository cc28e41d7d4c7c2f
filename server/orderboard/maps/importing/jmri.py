"""JMRI's TimeTableData.xml."""

import math
import re
from itertools import count, pairwise
from xml.etree import ElementTree

from msgspec import Struct

from orderboard.maps import cells
from orderboard.maps.card import MOST_STATIONS, MOST_TRAINS, station_heading
from orderboard.maps.grid import Grid
from orderboard.maps.importing.draft import Draft, listed
from orderboard.maps.problems import fold, quoted
from orderboard.maps.schedules import IMPOSSIBLE_MPH
from orderboard.railroad.clock import MINUTE_S, clock_text
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.errors import BadInput
from orderboard.railroad.line import MAIN_LINE, MILE_FT

SIDING_FT = 2000
_LEAST_GAP_MILES = 0.3
_DAY_MIN = 24 * 60
_SCALES = {
    "z": 220, "n": 160, "uk-n": 148, "tt": 120, "ho": 87.1, "oo": 76.2, "s": 64, "o": 48,
    "eu-o": 45, "uk-o": 43.5, "1": 32, "g": 22.5, "fn3": 20.3,
}  # fmt: skip


class _Record:
    """One element, whose children are its fields."""

    def __init__(self, file_name: str, element: ElementTree.Element) -> None:
        self._element = element
        self.id = self.text(element[0].tag) if len(element) else ""
        self.where = f"{file_name}, {element.tag} {self.id}"

    def text(self, field: str) -> str:
        return " ".join((self._element.findtext(field) or "").split())

    def number(self, field: str, default: str = "") -> float:
        try:
            return cells.read_number(self.text(field) or default, 0, 1_000_000)
        except BadInput as error:
            raise BadInput(f"{self.where}, {field}: {error}") from None


class _Place(Struct):
    name: str
    line: str
    mile: float
    x_miles: float
    """Measured on through the junctions."""
    above: str = ""
    """The neighbour on the way to the first station of the main line."""
    has_siding: bool = False
    is_staging: bool = False


class _Visit(Struct):
    station: str
    arrive_min: int
    leave_min: int


class _Leg(Struct):
    """As much of a train's work as it does without turning."""

    train: _Record
    visits: list[_Visit]
    is_down: bool


def is_jmri(data: bytes) -> bool:
    return data[:400].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \r\n\t").startswith(b"<")


def read_jmri(name: str, data: bytes, schedule: str | None) -> Draft:
    if b"<!ENTITY" in data.replace(b"\0", b""):
        raise BadInput(f"{name} defines entities, which JMRI never does. Save it again from JMRI.")
    try:
        root = ElementTree.fromstring(data.lstrip(b" \r\n\t"))
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise BadInput(f"{name} is not sound XML: {error}. Save it again from JMRI.") from None
    if root.tag != "timetable-data":
        raise BadInput(f"{name} is not a JMRI timetable. Use the file named TimeTableData.xml.")
    return _JmriFile(name, root).draft(schedule)


class _JmriFile:
    def __init__(self, name: str, root: ElementTree.Element) -> None:
        self._name = name
        self._root = root
        self._assumptions: list[str] = []
        self._places: dict[str, _Place] = {}
        self._rows: list[_Place] = []
        self._trains = self._records("train")
        self._stations = {record.id: record for record in self._records("station")}
        if len(self._trains) > MOST_TRAINS or len(self._stations) > MOST_STATIONS:
            raise BadInput(f"{name} has over {MOST_TRAINS:,} trains or stations. Use fewer.")
        self._stops: dict[str, list[_Record]] = {}
        for stop in sorted(self._records("stop"), key=lambda stop: stop.number("seq")):
            self._stops.setdefault(stop.text("train_id"), []).append(stop)

    def _records(self, tag: str, **fields: str) -> list[_Record]:
        found = (_Record(self._name, element) for element in self._root.iterfind(f"*/{tag}"))
        return [r for r in found if all(r.text(field) == value for field, value in fields.items())]

    def draft(self, wanted: str | None) -> Draft:
        schedule = self._choose_schedule(wanted)
        layouts = self._records("layout", layout_id=schedule.text("layout_id"))
        if not layouts:
            raise BadInput(f"{schedule.where}: its layout is not in the file. Save it again.")
        trains = [train for train in self._trains if train.text("schedule_id") == schedule.id]
        visits = {train.id: self._visits(train) for train in trains}
        self._lay_out(layouts[0], list(visits.values()))
        legs = [leg for train in trains for leg in self._legs(train, visits[train.id])]
        self._assumptions += [
            f"Each siding is {SIDING_FT:,} ft long, double track counts as a siding, and staging "
            "is a yard. Each has a day and night office.",
            "Trains whose type carries passengers are first class. The rest are second class "
            "freights. All run daily.",
        ]
        return Draft(
            grid=Grid(self._name, self._sheet(legs)),
            title=layouts[0].text("layout_name"),
            assumptions=tuple(self._assumptions),
        )

    def _choose_schedule(self, wanted: str | None) -> _Record:
        schedules = {r.text("schedule_name") or r.id: r for r in self._records("schedule")}
        if not schedules:
            raise BadInput(f"{self._name} has no schedule. Add one in JMRI, with its trains.")
        if wanted is not None:
            return cells.read_choice(wanted, schedules)
        used = [train.text("schedule_id") for train in self._trains]
        chosen = max(schedules, key=lambda name: used.count(schedules[name].id))
        if others := [quoted(name) for name in schedules if name != chosen]:
            self._assumptions.append(
                f"Schedule {quoted(chosen)} is wanted, as it has the most trains. "
                f"--sheet chooses another: {listed(others)}."
            )
        return schedules[chosen]

    def _visits(self, train: _Record) -> list[_Visit]:
        visits: list[_Visit] = []
        for stop in self._stops.get(train.id, []):
            station = self._stations.get(stop.text("station_id"))
            if station is None:
                raise BadInput(f"{stop.where}: its station is not in the file. Choose one in JMRI.")
            since_min = visits[-1].leave_min if visits else 0
            arrive_min = since_min + (round(stop.number("arrive_time")) - since_min) % _DAY_MIN
            leave_min = arrive_min + (round(stop.number("depart_time")) - arrive_min) % _DAY_MIN
            name = fold(station.text("station_name"))
            if visits and visits[-1].station == name:
                visits[-1].leave_min = leave_min
            else:
                visits.append(_Visit(name, arrive_min, leave_min))
        return visits

    def _miles_a_unit(self, layout: _Record) -> float:
        scale = fold(layout.text("scale"))
        if scale not in _SCALES:
            self._assumptions.append("The layout is in HO scale.")
        ratio, fast_clock = _SCALES.get(scale, 87.1), layout.number("fast_clock", "4") or 1
        is_metric = fold(layout.text("metric")) in ("yes", "true")
        miles = ratio * fast_clock / (1000 * cells.MILE_KM if is_metric else MILE_FT)
        self._assumptions.append(
            f"A mile is {1 / miles:.2f} model {'metres' if is_metric else 'feet'}: "
            f"1:{ratio:g} scale on a {fast_clock:g}:1 clock."
        )
        return miles

    def _lay_out(self, layout: _Record, trips: list[list[_Visit]]) -> None:
        miles_a_unit = self._miles_a_unit(layout)
        waiting: dict[str, list[tuple[float, _Record]]] = {}
        for segment in self._records("segment", layout_id=layout.id):
            inside = [s for s in self._stations.values() if s.text("segment_id") == segment.id]
            posts = [(station.number("distance") * miles_a_unit, station) for station in inside]
            name = segment.text("segment_name") or f"segment {segment.id}"
            if fold(name) in (MAIN_LINE, *map(fold, waiting)):
                name = f"{name} {segment.id}"
            if len(posts) > 1:
                waiting[name] = sorted(posts, key=lambda post: post[0])
        if not waiting:
            raise BadInput(f"{layout.where}: no segment has two stations. Add them in JMRI.")
        self._add_line(MAIN_LINE, waiting.pop(next(iter(waiting))), 1)
        while joined := next(
            (n for n, posts in waiting.items() if len(self._shared(posts)) == 1), ""
        ):
            posts = waiting.pop(joined)
            cut = self._shared(posts)[0]
            arms = [arm for arm in (posts[cut:], posts[cut::-1]) if len(arm) > 1]
            for number, arm in enumerate(arms, 1):
                name = f"{joined} {number}" if len(arms) > 1 else joined
                self._add_line(name, arm, self._leaves_toward(arm, trips))
        if waiting:
            self._assumptions.append(
                f"Left out, as they do not join the rest at just one station: {listed([*waiting])}."
            )

    def _shared(self, posts: list[tuple[float, _Record]]) -> list[int]:
        names = [fold(station.text("station_name")) for _, station in posts]
        return [index for index, name in enumerate(names) if name in self._places]

    def _leaves_toward(self, arm: list[tuple[float, _Record]], trips: list[list[_Visit]]) -> int:
        """JMRI does not say which way a junction faces, so it is laid to suit the most trains."""
        junction, *beyond = (fold(station.text("station_name")) for _, station in arm)
        here = self._places[junction].x_miles
        votes = 0.0
        for visits in trips:
            names = [visit.station for visit in visits if visit.station != junction]
            for pair in pairwise(names):
                for outside, inside in (pair, pair[::-1]):
                    if inside in beyond and outside in self._places:
                        votes += math.copysign(1, here - self._places[outside].x_miles)
        if votes:
            return 1 if votes > 0 else -1
        return -1 if here <= min(place.x_miles for place in self._places.values()) else 1

    def _add_line(self, line: str, posts: list[tuple[float, _Record]], sign: int) -> None:
        """`posts` run outward from the junction, which way along the railroad `sign` says."""
        rows: list[_Place] = []
        junction = self._places.get(fold(posts[0][1].text("station_name")))
        start_miles = junction.x_miles if junction else 0.0
        for index, (post, station) in enumerate(posts):
            name = station.text("station_name")
            if not name or name.startswith("#") or station_heading(name) == "station":
                raise BadInput(f"{station.where}: {quoted(name)} will not do. Rename it in JMRI.")
            gap = abs(post - posts[index - 1][0]) if rows else 0.0
            if rows and gap < _LEAST_GAP_MILES:
                gap = _LEAST_GAP_MILES
                self._assumptions.append(f"{name} is {gap} mile from {rows[-1].name}, no nearer.")
            mile = round(rows[-1].mile + gap, 2) if rows else 0.0
            above = fold(rows[-1].name) if rows else ""
            rows.append(_Place(name, line, mile, start_miles + sign * mile, above))
            if fold(name) in self._places and index:
                raise BadInput(f"{station.where}: {name} is listed twice. Rename one in JMRI.")
            place = self._places.setdefault(fold(name), rows[-1])
            is_double = fold(station.text("double_track")) in ("yes", "true")
            place.has_siding |= is_double or station.number("sidings", "0") > 0
            place.is_staging |= station.number("staging", "0") > 0
        self._rows += rows[::sign]

    def _way(self, start: str, end: str) -> list[str]:
        def to_root(name: str) -> list[str]:
            names = [name]
            while self._places[names[-1]].above:
                names.append(self._places[names[-1]].above)
            return names

        up, down = to_root(start), to_root(end)
        fork = next(name for name in up if name in down)
        return up[: up.index(fork)] + down[: down.index(fork) + 1][::-1]

    def _legs(self, train: _Record, visits: list[_Visit]) -> list[_Leg]:
        name = quoted(train.text("train_name"))
        visits = [visit for visit in visits if visit.station in self._places]
        if len(visits) < 2:
            self._assumptions.append(f"{name} is left out, as it goes nowhere on this railroad.")
            return []
        legs: list[_Leg] = []
        for before, visit in pairwise(self._with_turns(name, visits)):
            is_down = self._x(visit.station) > self._x(before.station)
            if not legs or legs[-1].is_down != is_down:
                legs.append(_Leg(train, [before], is_down))
            legs[-1].visits.append(visit)
        if len(legs) > 1:
            turns = [self._places[leg.visits[0].station].name for leg in legs[1:]]
            self._assumptions.append(
                f"{name} runs as a new train after turning at {listed(turns)}."
            )
        return legs

    def _x(self, station: str) -> float:
        return self._places[station].x_miles

    def _with_turns(self, name: str, visits: list[_Visit]) -> list[_Visit]:
        """Adds a time wherever the train must reverse between stops, and mends impossible ones."""
        found = [visits[0]]
        for visit in visits[1:]:
            before, way = found[-1], self._way(found[-1].station, visit.station)
            steps = [self._x(far) - self._x(near) for near, far in pairwise(way)]
            whole_miles, run_min = sum(map(abs, steps)), visit.arrive_min - before.leave_min
            for index in range(1, len(steps)):
                if steps[index - 1] * steps[index] < 0:
                    share = sum(map(abs, steps[:index])) / whole_miles
                    turn_min = before.leave_min + round(share * run_min)
                    self._append(name, found, _Visit(way[index], turn_min, turn_min))
            self._append(name, found, visit)
        return found

    def _append(self, name: str, found: list[_Visit], visit: _Visit) -> None:
        miles = abs(self._x(visit.station) - self._x(found[-1].station))
        soonest_min = found[-1].leave_min + math.ceil(miles / IMPOSSIBLE_MPH * 60)
        if visit.arrive_min < soonest_min:
            place, late_min = self._places[visit.station].name, soonest_min - visit.arrive_min
            self._assumptions.append(f"{name} reaches {place} {late_min} min later than it says.")
            visit = _Visit(visit.station, soonest_min, max(visit.leave_min, soonest_min))
        found.append(visit)

    def _sheet(self, legs: list[_Leg]) -> list[list[str]]:
        types = {r.id: r.text("type_name") for r in self._records("train_type")}
        kinds = [_kind(types.get(leg.train.text("type_id"), "")) for leg in legs]
        names = [f"{leg.train.text('train_name')} {leg.train.text('train_desc')}" for leg in legs]
        pad = [""] * 5
        rows = [
            ["station", "mile", "siding", "office", "features", "line", *self._numbers(legs)],
            ["class", *pad, *("1" if kind is TrainKind.PASSENGER else "2" for kind in kinds)],
            ["direction", *pad, *("down" if leg.is_down else "up" for leg in legs)],
            ["kind", *pad, *kinds],
            ["days", *pad, *["daily"] * len(legs)],
            ["name", *pad, *(name.strip() for name in names)],
        ]
        times = [_time_cells(leg) for leg in legs]
        yards = {leg.visits[end].station for leg in legs for end in (0, -1)}
        for row in self._rows:
            key = fold(row.name)
            is_own_row = self._places[key] is row
            is_yard = is_own_row and (row.is_staging or key in yards)
            siding = str(SIDING_FT) if row.has_siding else ""
            office = "N" if row.has_siding or is_yard else ""
            features = "register water yard" if is_yard else ""
            cells_here = [found.get(key, "") if is_own_row else "" for found in times]
            rows.append([row.name, str(row.mile), siding, office, features, row.line, *cells_here])
        return rows

    def _numbers(self, legs: list[_Leg]) -> list[str]:
        """Orders call trains by number, so those that have only names are given one."""
        own = [
            re.fullmatch(r"(?i)(?:no\.? ?|#)?([0-9]{1,6})", x.train.text("train_name"))
            for x in legs
        ]
        taken = {found[1] for found in own if found}
        free = {
            is_down: (str(n) for n in count(2 if is_down else 1, 2) if str(n) not in taken)
            for is_down in (True, False)
        }
        numbers: list[str] = []
        given = []
        for leg, found in zip(legs, own, strict=True):
            if found and found[1] not in numbers:
                numbers.append(found[1])
            else:
                numbers.append(next(free[leg.is_down]))
                given.append(f"{leg.train.text('train_name')} is No. {numbers[-1]}")
        if given:
            self._assumptions.append(f"Trains need numbers: {', '.join(given)}.")
        return numbers


def _kind(type_name: str) -> TrainKind:
    try:
        return cells.read_kind(re.sub("(?i)commuter|excursion", "passenger", type_name))
    except BadInput:
        return TrainKind.FREIGHT


def _time_cells(leg: _Leg) -> dict[str, str]:
    def clock(minutes: int) -> str:
        return clock_text(minutes * MINUTE_S)

    first, *between, last = leg.visits
    found = {first.station: clock(first.leave_min), last.station: clock(last.arrive_min)}
    for visit in between:
        waits = visit.leave_min > visit.arrive_min
        found[visit.station] = (f"{clock(visit.arrive_min)}/" if waits else "*") + clock(
            visit.leave_min
        )
    return found
