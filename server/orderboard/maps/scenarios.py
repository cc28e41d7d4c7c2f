"""The files in a map's scenarios folder."""

import re
from pathlib import Path

from orderboard.maps import cells
from orderboard.maps.files import find_file
from orderboard.maps.layout import Layout
from orderboard.maps.problems import Problems, fold, hint, quoted
from orderboard.maps.table import Table, read_table
from orderboard.railroad.clock import DAY_S, HOUR_S, MINUTE_S
from orderboard.railroad.equipment import Makeup, TrainKind
from orderboard.railroad.errors import BadInput
from orderboard.railroad.line import Heading
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.scenario import (
    WHOLE_DAY,
    Blunder,
    Call,
    Goal,
    LessonStep,
    Mishap,
    MishapKind,
    Scenario,
    Weather,
    mishaps_on,
)
from orderboard.railroad.timetable import ordinal

FORMAT = 1
MOST_SCENARIOS = 500
_MOST_HOURS = 7 * 24
_ROLES = ("dispatcher", "operator", "conductor", "engineman")


def check_format(table: Table) -> None:
    number = table.whole("format", 1, 10**6)
    if number is not None and number > FORMAT:
        table.error("format", f"This Orderboard reads format {FORMAT}, not {number}. Update it.")


def read_scenarios(
    folder: Path, railroad: Railroad, layout: Layout, numbers: list[str], problems: Problems
) -> dict[str, Scenario | None]:
    """By id, with None for a file that cannot be read. `numbers` are the card's trains."""
    inside = find_file(folder, "scenarios")
    try:
        entries = sorted(inside.iterdir()) if inside.is_dir() else []
    except OSError as error:
        problems.error("scenarios", f"It cannot be read: {error.strerror}.")
        return {}
    paths = [p for p in entries if p.suffix.lower() == ".toml" and p.name[0] not in ".~"]
    if len(paths) > MOST_SCENARIOS:
        problems.error("scenarios", f"There are over {MOST_SCENARIOS} scenarios. Use fewer.")
        return {}
    found: dict[str, Scenario | None] = {}
    for path in paths:
        where, scenario_id = f"scenarios/{path.name}", path.stem.lower()
        if scenario_id == WHOLE_DAY.id or scenario_id in found:
            problems.error(where, f"The id {scenario_id!r} is taken. Rename the file.")
            continue
        table = read_table(path, where, problems)
        reader = _ScenarioReader(railroad, layout, numbers)
        found[scenario_id] = reader.read(scenario_id, table) if table else None
    return found


class _ScenarioReader:
    def __init__(self, railroad: Railroad, layout: Layout, numbers: list[str]) -> None:
        self._railroad = railroad
        self._layout = layout
        self._numbers = numbers
        self._from_s = 0
        self._until_s = DAY_S

    def read(self, scenario_id: str, table: Table) -> Scenario:
        check_format(table)
        table.require(title='"A busy morning"')
        start_s = table.read("start", self._read_moment) or 0
        warm_up_s = round((table.number("warm_up_minutes", 0, 24 * 60) or 0) * MINUTE_S)
        length_s = round((table.number("hours", 0.05, _MOST_HOURS) or 24) * HOUR_S)
        if warm_up_s > start_s and table.has("start"):
            next_day = cells.DAY_NAMES[(self._railroad.date.weekday() + 1) % 7]
            table.error(
                "warm_up_minutes",
                "It reaches back before the map's date. Shorten it, or start a day later by "
                f"putting {next_day} before the time in `start`.",
            )
        elif warm_up_s > start_s:
            table.error("warm_up_minutes", 'It needs a start time. Add start = "8:40am".')
        self._from_s, self._until_s = max(start_s - warm_up_s, 0), start_s + length_s
        calls = [self._read_call(entry) for entry in table.tables("call")]
        mishaps = [self._read_mishap(entry) for entry in table.tables("mishap")]
        blunders = {str(blunder): blunder for blunder in Blunder}
        scenario = Scenario(
            id=scenario_id,
            title=" ".join(table.text("title").split()) or scenario_id,
            brief=_paragraphs(table.text("brief")),
            start_s=start_s,
            warm_up_s=warm_up_s,
            length_s=length_s,
            calls=tuple(sorted(filter(None, calls), key=lambda call: call.ready_s)),
            seeded_extras=table.whole("seeded_extras", 0, 200) or 0,
            mishaps=tuple(sorted(filter(None, mishaps), key=lambda mishap: mishap.time_s)),
            seeded_mishaps=table.whole("seeded_mishaps", 0, 200) or 0,
            blunders=table.read_each("blunders", lambda text: cells.read_choice(text, blunders)),
            weather=table.choice("weather", Weather) or Weather.CLEAR,
            goal=self._read_goal(table.table("goal")),
            seats=table.read_each("seats", self._read_seat),
            lesson=tuple(_read_step(entry) for entry in table.tables("lesson")),
        )
        if scenario.lesson:
            table.require(seats='["engineman:No. 5"]')
        table.close()
        return scenario

    def _read_moment(self, text: str) -> int:
        """The first such time, and day of the week if one is given, once the scenario is begun."""
        first, _, rest = text.partition(" ")
        day = cells.weekday(first.rstrip(".,")) if rest else None
        if day is None:
            return self._from_s + (cells.read_time_of_day(text) - self._from_s) % DAY_S
        time_s = (day - self._railroad.date.weekday()) * DAY_S + cells.read_time_of_day(rest)
        return self._from_s + (time_s - self._from_s) % (7 * DAY_S)

    def _read_time_within(self, text: str) -> int:
        time_s = self._read_moment(text)
        if time_s > self._until_s:
            raise BadInput(
                f"{quoted(text)} is outside the scenario. Change it, or `hours`, or "
                "`warm_up_minutes`."
            )
        return time_s

    def _read_yard(self, text: str) -> str:
        name = self._layout.read_station(text)
        # A schedule that could not be read may be what would have made it a yard.
        if name not in self._railroad.yards and len(self._railroad.schedules) == len(self._numbers):
            yards = ", ".join(sorted(self._railroad.yards))
            raise BadInput(f"{name} has no yard. Add `yard` to its features, or use: {yards}.")
        return name

    def _read_side_track(self, text: str) -> str:
        name = self._layout.read_station(text)
        if not self._railroad.track.limits[name].side_track:
            raise BadInput(f"{name} has no siding or spur to leave a car on. Name another.")
        return name

    def _read_number(self, text: str) -> str:
        number = cells.read_number_name(text)
        if number not in self._numbers:
            raise BadInput(f"No. {number} is not on the card. {hint(number, self._numbers)}")
        return number

    def _read_train(self, text: str) -> str:
        if extra := re.fullmatch(r"extra (\w+) (\w+)", fold(text)):
            engine, direction = cells.read_number_name(extra[1]), cells.read_compass(extra[2])
            return f"Extra {engine} {direction.title()}"
        section = re.match(r"([1-9])(?:st|nd|rd|th|d) (.+)", fold(text))
        if section:
            return f"{ordinal(int(section[1]))} No. {self._read_number(section[2])}"
        return f"No. {self._read_number(text)}"

    def _read_seat(self, text: str) -> str:
        typed_role, _, place = (part.strip() for part in text.partition(":"))
        role = cells.read_choice(typed_role, {role: role for role in _ROLES})
        if (role == "dispatcher") == bool(place):
            raise BadInput(
                f"{quoted(text)} is not a seat. Write it like dispatcher, operator:Boerne or "
                "conductor:No. 5."
            )
        if role == "dispatcher":
            return role
        if role != "operator":
            return f"{role}:{self._read_train(place)}"
        name = self._layout.read_station(place)
        if not self._railroad.station[name].office:
            raise BadInput(f"{name} has no office. Give it one in timetable.csv, or name another.")
        return f"{role}:{name}"

    def _read_call(self, table: Table) -> Call | None:
        table.require(**{"ready": '"9:05am"', "from": '"Alder"', "to": '"Elm"'})
        ready_s = table.read("ready", self._read_time_within)
        origin, destination = (table.read(key, self._read_yard) for key in ("from", "to"))
        section_of = table.read("section_of", self._read_number) or ""
        followed = self._railroad.schedule.get(section_of)
        kind = table.read("kind", cells.read_kind)
        kind = kind or (followed.kind if followed else TrainKind.FREIGHT)
        makeup = Makeup(
            engine=table.read("engine", cells.read_number_name) or "",
            engine_class=table.read("wheels", cells.read_engine_class),
            cars=table.whole("cars", 0, cells.MOST_CARS),
            air_brakes=table.read("brakes", cells.read_air_brakes),
        )
        way_cars = table.read_each("way_cars", self._read_side_track)
        table.close()
        if ready_s is None or origin is None or destination is None:
            return None
        route = self._railroad.route(origin, destination)
        if len(route) < 2:
            table.error("to", f"No train can run from {origin} to {destination}. Name another.")
        elif followed and not (
            {origin, destination} <= followed.stop_at.keys()
            and self._railroad.heading(origin, destination) is followed.heading
        ):
            table.error(
                "section_of",
                f"No. {section_of} does not run from {origin} to {destination}. Name another.",
            )
        elif astray := [name for name in way_cars if name not in route[1:-1]]:
            table.error(
                "way_cars", f"{astray[0]} is not between {origin} and {destination}. Name another."
            )
        return Call(
            ready_s=ready_s,
            origin=origin,
            destination=destination,
            kind=kind,
            makeup=makeup,
            section_of=section_of,
            way_cars=way_cars,
        )

    def _read_mishap(self, table: Table) -> Mishap | None:
        table.require(kind='"hot-box"', time='"9:20am"')
        kind = table.choice("kind", list(MishapKind))
        if kind is not None and kind not in mishaps_on(self._railroad):
            table.error("kind", "No signal here can fail. Add traffic control or an interlocking.")
        time_s = table.read("time", self._read_time_within)
        train = table.read("train", self._read_train) or ""
        near = table.read("near", self._layout.read_station) or ""
        minutes = table.whole("minutes", 0, 24 * 60) or 0
        current = table.read("track", self._read_main) or 0
        table.close()
        if kind is None or time_s is None:
            return None
        return Mishap(
            kind=kind, time_s=time_s, train=train, near=near, minutes=minutes, current=current
        )

    def _read_main(self, text: str) -> Heading:
        double = next((stretch for stretch in self._layout.stretches if stretch.double), None)
        if double is None:
            raise BadInput("This map has no double track. Leave it out.")
        return cells.read_choice(text, {double.direction_name(way): way for way in Heading})

    def _read_goal(self, table: Table) -> Goal:
        goal = Goal(
            text=_paragraphs(table.text("text")) or Goal().text,
            finish=table.read_each("finish", self._read_train),
            most_late_min=table.whole("most_late_minutes", 0, 24 * 60),
            most_demerits=table.whole("most_demerits", 0, 1000),
        )
        table.close()
        return goal


def _read_step(table: Table) -> LessonStep:
    table.require(say='"Whistle off."', until='"whistle"')
    step = LessonStep(say=_paragraphs(table.text("say")), until=table.text("until"))
    table.close()
    return step


def _paragraphs(text: str) -> str:
    """Lines wrapped in the file are joined again. An empty line stays a break."""
    return "\n\n".join(" ".join(part.split()) for part in re.split(r"\n\s*\n", text))
