"""A map's folder read into a railroad and its scenarios."""

import datetime
import re
from pathlib import Path

from msgspec import Struct
from msgspec.structs import replace

from orderboard.maps import cells
from orderboard.maps.card import Card, read_card
from orderboard.maps.directions import down_words
from orderboard.maps.double_track import lay_second_main
from orderboard.maps.files import find_file, read_text
from orderboard.maps.grid import read_separated
from orderboard.maps.layout import (
    Layout,
    apply_district,
    face_spurs,
    give_calls,
    lay_out,
    name_directions,
    read_directions,
)
from orderboard.maps.problems import Problems, fold, hint, quoted
from orderboard.maps.scenarios import check_format, read_scenarios
from orderboard.maps.schedules import ScheduleReader
from orderboard.maps.signals import lay_signals
from orderboard.maps.table import Table, read_table
from orderboard.maps.trackside import Trackside
from orderboard.railroad.errors import BadInput
from orderboard.railroad.line import MAIN_LINE, Heading
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.scenario import WHOLE_DAY, Scenario
from orderboard.rulebooks import RULEBOOK_IDS, load_rulebook

SETTINGS_FILE = "map.toml"
TIMETABLE_FILE = "timetable.csv"
_LINE_KEYS = (
    "district",
    "double_track",
    "speed_limit",
    "grade",
    "curve",
    "landmark",
    "territory",
    "interlocking",
)


class Map(Struct, frozen=True, kw_only=True):
    railroad: Railroad
    scenarios: tuple[Scenario, ...] = ()
    """The default first."""
    default_scenario: str = WHOLE_DAY.id
    folder: Path

    def scenario(self, id: str | None = None) -> Scenario:
        known = {scenario.id: scenario for scenario in (*self.scenarios, WHOLE_DAY)}
        wanted = self.default_scenario if id is None else id.strip().lower()
        if wanted not in known:
            raise BadInput(
                f"{self.railroad.id} has no scenario {quoted(id)}. Use one of: {', '.join(known)}."
            )
        return known[wanted]


class Reading(Struct, kw_only=True):
    """As much of a map as could be read. It is fit to play only if there were no errors."""

    card: Card | None = None
    map: Map | None = None


def read_folder(folder: Path, problems: Problems) -> Reading:
    settings = read_table(find_file(folder, SETTINGS_FILE), SETTINGS_FILE, problems)
    text = read_text(find_file(folder, TIMETABLE_FILE), TIMETABLE_FILE, problems)
    grid = None if text is None else read_separated(TIMETABLE_FILE, text, problems)
    card = read_card(grid, problems) if grid else None
    # Without map.toml the timetable can still be checked, and its faults told with the rest.
    settings = settings or Table({}, SETTINGS_FILE, Problems())
    layout = lay_out(card, problems) if card else None
    return read_map(folder, settings, card, layout, problems)


def read_map(
    folder: Path, settings: Table, card: Card | None, layout: Layout | None, problems: Problems
) -> Reading:
    railroad = _read_settings(folder, settings)
    down = settings.read("down", cells.read_compass)
    superior = read_directions(settings, down) if down else None
    default = settings.text("default_scenario").lower() or WHOLE_DAY.id
    if card is None or layout is None:
        settings.pass_over(*_LINE_KEYS)
        settings.close()
        return Reading(card=card)

    down = down or down_words(card, layout).get(MAIN_LINE, "east")
    name_directions(layout, set(layout.stretches), down, superior or Heading.UP)
    railroad = _build_line(railroad, settings, card, layout, problems)
    schedules = ScheduleReader(card, layout, railroad, problems).read_all()
    railroad = lay_signals(replace(railroad, schedules=schedules), settings, layout)
    settings.close()
    numbers = [train.number for train in card.trains]
    by_id = read_scenarios(folder, railroad, layout, numbers, problems)
    if default != WHOLE_DAY.id and default not in by_id:
        fix = hint(default, [*by_id, WHOLE_DAY.id])
        settings.error("default_scenario", f"There is no scenarios/{default}.toml. {fix}")
    scenarios = sorted(filter(None, by_id.values()), key=lambda scenario: scenario.id != default)
    found = Map(
        railroad=railroad, scenarios=tuple(scenarios), default_scenario=default, folder=folder
    )
    return Reading(card=card, map=found)


def _read_settings(folder: Path, settings: Table) -> Railroad:
    """A railroad with no line yet."""
    settings.require(
        format="1",
        name='"Alder & Elm"',
        rulebook='"sap-1891"',
        date="1891-03-03",
        down='"east"',
        superior='"west"',
    )
    check_format(settings)
    railroad = Railroad(
        id=folder.name,
        name=settings.read("name", _read_name) or folder.name,
        rulebook=settings.read("rulebook", lambda text: _find_rulebook(folder, text)) or "",
        date=settings.read("date", read_date) or datetime.date(1891, 3, 3),
        stations=(),
        stretches=(),
        schedules=(),
        instructions=settings.read_each("instructions", _one_line),
        invented=settings.read_each("invented", _one_line),
    )
    opens_s = settings.read("office_opens", cells.read_time_of_day)
    closes_s = settings.read("office_closes", cells.read_time_of_day)
    railroad = replace(
        railroad,
        initials=settings.text("initials") or railroad.initials,
        office_opens_s=railroad.office_opens_s if opens_s is None else opens_s,
        office_closes_s=railroad.office_closes_s if closes_s is None else closes_s,
    )
    if railroad.office_closes_s <= railroad.office_opens_s:
        settings.error("office_closes", "Day offices would close before they open. Make it later.")
    return railroad


def _build_line(
    railroad: Railroad, settings: Table, card: Card, layout: Layout, problems: Problems
) -> Railroad:
    for district in settings.tables("district"):
        apply_district(district, layout)
    for double in settings.tables("double_track"):
        lay_second_main(double, layout)
    face_spurs(card, layout, problems)
    give_calls(layout)
    trackside = Trackside(settings, layout)
    return replace(
        railroad,
        stations=tuple(layout.stations.values()),
        stretches=tuple(layout.stretches),
        mileposts=tuple(layout.mileposts.values()),
        speed_limits=trackside.speed_limits(),
        grades=trackside.grades(),
        curves=trackside.curves(),
        landmarks=trackside.landmarks(),
    )


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _read_name(text: str) -> str:
    if not 0 < len(text) <= 200:
        raise BadInput("Name the railroad, in 1 to 200 letters.")
    return _one_line(text)


def _find_rulebook(folder: Path, text: str) -> str:
    """A book's id, or the full path of a house-rules file in the map's folder."""
    if fold(text) in RULEBOOK_IDS:
        return fold(text)
    if not text.lower().endswith(".toml"):
        raise BadInput(f"{quoted(text)} is not a rulebook. {hint(text, RULEBOOK_IDS)}")
    path = folder / text
    if len(text) > 200 or path.parent != folder or not path.is_file():
        raise BadInput(f"{quoted(text)} is not in the map's folder. Put the house rules there.")
    load_rulebook(str(path))
    return str(path)


def read_date(text: str) -> datetime.date:
    plain = " ".join(re.sub(r"[ T]\d\d:\d\d.*", "", text).replace(",", " ").split())
    for form in ("%Y-%m-%d", "%Y/%m/%d", "%d %B %Y", "%B %d %Y", "%d %b %Y", "%b %d %Y"):
        try:
            date = datetime.datetime.strptime(plain, form).date()
        except ValueError:
            continue
        if 1800 <= date.year <= 2200:
            return date
    raise BadInput(f"{quoted(text)} is not a date from 1800 to 2200. Write it like 1891-03-03.")
