"""timetable.csv taken apart into its station rows and train columns."""

import re
from collections.abc import Callable
from typing import TypeVar

from msgspec import Struct

from orderboard.maps import cells
from orderboard.maps.grid import Grid
from orderboard.maps.problems import Problems, fold, hint, nearest, quoted
from orderboard.railroad.errors import BadInput
from orderboard.railroad.line import MAIN_LINE, Office

T = TypeVar("T")

MOST_STATIONS = 2000
MOST_TRAINS = 2000
STATION_HEADINGS = ("station", "mile", "siding", "office", "call", "features", "line", "notes")
NEEDED_FACTS = ("class", "direction", "kind", "days")
FACTS = (*NEEDED_FACTS, "name", "engine", "wheels", "cars", "brakes", "notes")
FEATURES = ("register", "water", "yard", "clock")

_MOST_NAME_LETTERS = 60
_SPELLINGS = {
    "station": "stations?|station names?",
    "mile": "miles?|mileage|mile ?posts?|mp|distance|km|kms|kilomet(er|re)s?",
    "siding": "sidings?|siding length",
    "office": "offices?",
    "call": "calls?|telegraph calls?",
    "features": "features?",
    "line": "lines?|branch",
    "notes": "notes?|remarks?|comments?",
}
_UNIT = r"(?:[ _]*\(?(?:in )?(?:ft|feet|m|metres|meters|mi|miles|km)\)?)?"
_HEADINGS = {key: re.compile(f"(?:{words}){_UNIT}:?") for key, words in _SPELLINGS.items()}
_FEATURE_WORDS = {word: word for word in FEATURES} | {"tank": "water"}


class Cell(Struct, frozen=True, gc=False):
    text: str
    row: int


class StationRow(Struct, kw_only=True):
    row: int
    name: str
    mile: float
    line: str = MAIN_LINE
    siding_ft: int = 0
    spur_ft: int = 0
    spur_faces: str = ""
    """A compass word, or empty for down the list."""
    office: Office = Office.NONE
    call: str = ""
    features: frozenset[str] = frozenset()


class TrainColumn(Struct, kw_only=True):
    column: int
    number: str
    facts: dict[str, Cell]
    times: list[Cell]
    """From the top of the sheet down, without the blanks."""

    def fact(self, label: str) -> str:
        text = self.facts[label].text if label in self.facts else ""
        return "" if cells.is_blank(text) else text


class Card(Struct, kw_only=True):
    grid: Grid
    heading_row: int
    columns: dict[str, int]
    stations: list[StationRow]
    trains: list[TrainColumn]
    is_whole: bool = True
    """False once a wrong station row has been left out, so that the rest can be checked."""

    def leave_out(self, rows: set[int]) -> None:
        if rows:
            self.is_whole = False
            self.stations = [station for station in self.stations if station.row not in rows]
            for train in self.trains:
                train.times = [cell for cell in train.times if cell.row not in rows]

    @property
    def in_km(self) -> bool:
        heading = self.grid.cell(self.heading_row, self.columns["mile"])
        return re.search("km|kilomet", fold(heading)) is not None

    def place(self, train: TrainColumn, row: int | None = None) -> str:
        place = self.grid.place(self.heading_row if row is None else row, train.column)
        return f"{place} (No. {train.number})"

    def station_place(self, station: StationRow, heading: str = "station") -> str:
        return f"{self.grid.place(station.row, self.columns.get(heading))} ({station.name})"


def station_heading(text: str) -> str | None:
    plain = fold(text)
    return next((key for key, words in _HEADINGS.items() if words.fullmatch(plain)), None)


def fact_label(text: str) -> str | None:
    label = fold(text).rstrip(":")
    return label if label in FACTS else None


def find_heading_row(grid: Grid) -> int | None:
    """Whatever is above it is a title."""
    for row, texts in enumerate(grid.rows[:200]):
        if sum(map(bool, texts)) > 1 and "station" in map(station_heading, filter(None, texts)):
            return row
    return None


def read_card(grid: Grid, problems: Problems) -> Card | None:
    heading_row = find_heading_row(grid)
    if heading_row is None:
        problems.error(
            grid.name if not grid.rows else grid.place(0),
            "No column is headed station. The headings should read "
            "station,mile,siding,office,call,features and then the train numbers.",
        )
        return None
    card = Card(grid=grid, heading_row=heading_row, columns={}, stations=[], trains=[])
    if len(grid.rows[heading_row]) > MOST_TRAINS + len(STATION_HEADINGS):
        problems.error(
            grid.place(heading_row), f"There are over {MOST_TRAINS:,} trains. Use fewer."
        )
        return None
    if sum(map(bool, grid.rows[heading_row + 1 :])) > MOST_STATIONS + len(FACTS):
        problems.error(grid.name, f"There are over {MOST_STATIONS:,} stations. Use fewer.")
        return None
    _read_headings(card, problems)
    if "mile" not in card.columns:
        problems.error(grid.place(heading_row), "No column is headed mile (or km). Add one.")
        return None
    _RowReader(card, problems).read_all()
    return card


def _read_headings(card: Card, problems: Problems) -> None:
    grid = card.grid
    numbers: set[str] = set()
    for column, text in enumerate(grid.rows[card.heading_row]):
        if not text:
            continue
        where = grid.place(card.heading_row, column)
        if heading := station_heading(text):
            if card.columns.setdefault(heading, column) != column and heading != "notes":
                problems.error(where, f"A second column gives the {heading}. Remove one.")
            continue
        if not re.search(r"\d", text) and nearest(text, STATION_HEADINGS):
            problems.error(where, f"{quoted(text)} is no heading. {hint(text, STATION_HEADINGS)}")
            continue
        try:
            number = cells.read_number_name(text)
        except BadInput as error:
            problems.error(where, f"{error} Head a column `notes` to have it passed over.")
            continue
        if number in numbers:
            problems.error(where, f"No. {number} has two columns. Renumber or remove one.")
            continue
        numbers.add(number)
        card.trains.append(TrainColumn(column=column, number=number, facts={}, times=[]))


class _RowReader:
    def __init__(self, card: Card, problems: Problems) -> None:
        self._card = card
        self._grid = card.grid
        self._problems = problems
        self._line = MAIN_LINE
        self._line_names = {MAIN_LINE: MAIN_LINE}
        self._in_metres = re.search(r"[ _(]m(\)|et|$)", self._heading("siding")) is not None

    def read_all(self) -> None:
        headings = self._grid.rows[self._card.heading_row]
        labels: set[str] = set()
        for row in range(self._card.heading_row + 1, len(self._grid.rows)):
            texts = self._grid.rows[row]
            name = self._text(row, "station")
            if texts == headings or name.startswith("#") or all(map(cells.is_blank, texts)):
                continue
            self._refuse_stray_cells(row)
            label = fact_label(name) if cells.is_blank(self._text(row, "mile")) else None
            if label is None:
                stations_before = len(self._card.stations)
                self._read_station(row, name)
                self._card.is_whole &= len(self._card.stations) > stations_before
            elif label in labels and label != "notes":
                self._problems.error(self._grid.place(row), f"A second {label} row. Remove one.")
            else:
                labels.add(label)
                for train in self._card.trains:
                    train.facts[label] = Cell(self._grid.cell(row, train.column), row)

    def _heading(self, heading: str) -> str:
        return fold(self._text(self._card.heading_row, heading))

    def _text(self, row: int, heading: str) -> str:
        return self._grid.cell(row, self._card.columns.get(heading))

    def _read(self, row: int, heading: str, reader: Callable[[str], T]) -> T | None:
        text = self._text(row, heading)
        try:
            return None if cells.is_blank(text) else reader(text)
        except BadInput as error:
            self._problems.error(self._grid.place(row, self._card.columns[heading]), str(error))
            return None

    def _refuse_stray_cells(self, row: int) -> None:
        for column, text in enumerate(self._grid.rows[row]):
            if text and not self._grid.cell(self._card.heading_row, column):
                if cells.is_blank(text):
                    continue
                self._problems.error(
                    self._grid.place(row, column),
                    f"{quoted(text)} is under no heading. Give the column its train's number, or "
                    "look for a cell too many in this row, such as an unquoted decimal comma.",
                )
                return

    def _read_station(self, row: int, name: str) -> None:
        where = self._grid.place(row, self._card.columns["station"])
        if cells.is_blank(name) or len(name) > _MOST_NAME_LETTERS:
            self._problems.error(where, f"Name the station, in 1 to {_MOST_NAME_LETTERS} letters.")
            return
        if cells.is_blank(self._text(row, "mile")):
            label = nearest(name, FACTS)
            fix = f"Did you mean {label!r}?" if label else "Add it, or put # first to make a note."
            self._problems.error(where, f"{quoted(name)} has no milepost. {fix}")
            return
        if line := self._read(row, "line", str):
            # The first line is the main line, whatever the sheet calls it.
            name_kept = line if self._card.stations else MAIN_LINE
            self._line = self._line_names.setdefault(fold(line), name_kept)
        mile = self._read(row, "mile", lambda text: cells.read_mile(text, self._card.in_km))
        if mile is None:
            return
        station = StationRow(row=row, name=name, mile=mile, line=self._line)
        self._read(row, "siding", lambda text: self._read_siding(station, text))
        station.office = self._read(row, "office", cells.read_office) or Office.NONE
        station.call = self._read(row, "call", str) or ""
        station.features = self._read(row, "features", _read_features) or frozenset()
        self._card.stations.append(station)
        texts = self._grid.rows[row]
        for train in self._card.trains:
            if train.column < len(texts) and not cells.is_blank(texts[train.column]):
                train.times.append(Cell(texts[train.column], row))

    def _read_siding(self, station: StationRow, text: str) -> None:
        spur = re.fullmatch(
            r"spur\.? ?(.+?)(?: (?:facing )?([a-z]{4,})(?<!feet)(?<!s))?", fold(text)
        )
        if spur is None:
            station.siding_ft = cells.read_length_ft(text, self._in_metres)
            return
        station.spur_ft = cells.read_length_ft(spur[1], self._in_metres)
        station.spur_faces = cells.read_compass(spur[2]) if spur[2] else ""


def _read_features(text: str) -> frozenset[str]:
    words = re.findall(r"[^\s,;/+.]+", text)
    return frozenset(cells.read_choice(word, _FEATURE_WORDS) for word in words)
