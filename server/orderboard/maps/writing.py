"""Writing a map's folder."""

import csv
import io
import json
from collections.abc import Mapping
from pathlib import Path

from orderboard.maps import cells
from orderboard.maps.card import FEATURES, Card, StationRow
from orderboard.maps.files import find_file
from orderboard.maps.folder import SETTINGS_FILE, TIMETABLE_FILE
from orderboard.maps.problems import fold
from orderboard.railroad.clock import clock_text
from orderboard.railroad.errors import BadInput
from orderboard.railroad.line import MAIN_LINE
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.timetable import Schedule, Stop

_STARTER = Path(__file__).with_name("starter")


def write_starter(folder: Path) -> None:
    files = {
        path.relative_to(_STARTER).as_posix(): path.read_text(encoding="utf-8")
        for path in sorted(_STARTER.rglob("*.*"))
    }
    write_folder(folder, files)


def write_folder(folder: Path, files: Mapping[str, str]) -> None:
    """Never overwrites."""
    try:
        for name in (SETTINGS_FILE, TIMETABLE_FILE, *files):
            if find_file(folder, name).exists():
                raise BadInput(f"{folder} already has a {name}. Name a new folder, or remove it.")
        for name, text in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            # Without the mark, Excel garbles accents.
            marked = name.endswith(".csv") and not text.isascii()
            (folder / name).write_text(text, encoding="utf-8-sig" if marked else "utf-8")
    except OSError as error:
        raise BadInput(f"Cannot write {folder}: {error.strerror}. Name another folder.") from None


def toml_text(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def timetable_text(card: Card, railroad: Railroad) -> str:
    """The card as a clean timetable.csv."""
    headings = ["station", "km" if card.in_km else "mile", "siding", "office", "call", "features"]
    has_branches = any(row.line != MAIN_LINE for row in card.stations)
    headings += ["line"] * has_branches + ["notes"] * ("notes" in card.columns)
    rows = [[*headings, *(schedule.number for schedule in railroad.schedules)]]
    facts = [_facts(railroad, schedule) for schedule in railroad.schedules]
    for label in facts[0] if facts else ():
        if any(values := [found[label] for found in facts]):
            rows.append([label, *[""] * (len(headings) - 1), *values])
    unwritten = {fold(name): name for name in railroad.station}
    for row in card.stations:
        texts = _station_cells(row, card.in_km)
        texts += [row.line] * has_branches
        if "notes" in card.columns:
            texts.append(card.grid.cell(row.row, card.columns["notes"]))
        name = unwritten.pop(fold(row.name), "")
        rows.append(texts + [_time_cell(s, s.stop_at.get(name)) for s in railroad.schedules])
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(rows)
    return out.getvalue()


def _facts(railroad: Railroad, schedule: Schedule) -> dict[str, str]:
    stations = [stop.station for stop in schedule.stops]
    makeup = schedule.makeup
    direction = railroad.direction_name(stations[0], stations[1])
    if direction == railroad.direction_name(stations[-1], stations[-2]):
        direction = schedule.heading.name.lower()
    return {
        "class": str(schedule.train_class),
        "direction": direction,
        "kind": schedule.kind,
        "days": cells.days_text(schedule.days),
        "name": schedule.name,
        "engine": makeup.engine,
        "wheels": makeup.engine_class or "",
        "cars": "" if makeup.cars is None else str(makeup.cars),
        "brakes": {None: "", True: "air", False: "hand"}[makeup.air_brakes],
    }


def _station_cells(row: StationRow, in_km: bool) -> list[str]:
    distance = round(row.mile * cells.MILE_KM if in_km else row.mile, 4)
    siding = f"spur {row.spur_ft} {row.spur_faces}" if row.spur_ft else str(row.siding_ft or "")
    features = " ".join(feature for feature in FEATURES if feature in row.features)
    return [row.name, f"{distance:.10g}", siding.strip(), row.office, row.call, features]


def _time_cell(schedule: Schedule, stop: Stop | None) -> str:
    if stop is None or not stop.printed:
        return ""
    waits = stop.arrive_s is not None and stop is not schedule.stops[-1]
    times_s = (stop.due_s, stop.leave_s) if waits else (stop.leave_s,)
    return stop.mark + "/".join(clock_text(time_s).replace(" ", "") for time_s in times_s)
