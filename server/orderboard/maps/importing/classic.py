"""The classic card: stations down the middle, with one side read down and the other up.

Such a card has no labels, so each heading is known by what it says.
"""

import re
from collections.abc import Callable
from typing import TypeVar

from msgspec import Struct

from orderboard.maps import cells
from orderboard.maps.grid import Grid
from orderboard.maps.importing.draft import Draft, with_zeros
from orderboard.maps.problems import fold
from orderboard.railroad.clock import DAY_S
from orderboard.railroad.errors import BadInput

T = TypeVar("T")

CAR_FT = 40
_HEADING_ROWS = 60
_HALF = re.compile(r"[ap]\.? ?m\.?", re.IGNORECASE)
_TIME = re.compile(r"\d{1,2}(?:[:., ]\d\d)(?::\d\d)?|\d{3,4}")
_LEAVE_OR_ARRIVE = r"(?:lv|lve|leave|dep|depart|ar|arr|arrive)\b\.?"
_OFFICE_PREFIX = re.compile(r"(D ?N|D|N)(?: ?\.{2,}|…+) ?")
_ROLES = {
    "siding": r"siding|capacity",
    "mile": r"mile|distance|\bkms?\b|kilomet|\bm\.? ?p\b",
    "call": r"\bcalls?\b",
    "office": r"office|telegraph",
    "features": r"feature",
}


class _Station(Struct):
    name: str
    rows: list[int]
    office: str


def _attempt(reader: Callable[[str], T], text: str) -> T | None:
    try:
        return reader(text)
    except BadInput:
        return None


def _is_number(text: str) -> bool:
    return _attempt(lambda typed: cells.read_mile(typed, False), text) is not None


def read_classic(grid: Grid, is_workbook: bool) -> Draft:
    return _ClassicCard(grid, is_workbook).draft()


class _ClassicCard:
    def __init__(self, grid: Grid, is_workbook: bool) -> None:
        self._grid = grid
        self._is_workbook = is_workbook
        self._assumptions = [
            "The sheet is a classic card, whose headings were known by what they say."
        ]
        self._heading_row, self._name_column = self._find_stations_heading()
        self._width = max(map(len, grid.rows))
        self._first_row = self._find_first_station()
        self._roles = self._find_roles()
        self._stations = self._find_stations()
        self._last_row = self._stations[-1].rows[-1]

    def draft(self) -> Draft:
        trains = self._find_trains()
        miles = "km" if re.search(r"\bkm|kilomet", self._heading(self._roles["mile"])) else "mile"
        rows = [["station", miles, "siding", "office", "call", "features", *trains.values()]]
        facts = [self._facts(column, trains) for column in trains]
        for label in ("class", "direction", "kind", "days", "name"):
            rows.append([label, *[""] * 5, *(found.get(label, "") for found in facts)])
        row_origins = [self._heading_row] * len(rows)
        times = [self._times(column) for column in trains]
        for index, station in enumerate(self._stations):
            rows.append([*self._station_cells(station), *(column[index] for column in times)])
            row_origins.append(station.rows[0])
        roles = [self._roles.get(role) for role in ("mile", "siding", "office", "call", "features")]
        grid = Grid(self._grid.name, rows, row_origins, [self._name_column, *roles, *trains])
        above = [text for texts in self._grid.rows[: self._first_row] for text in texts]
        lone = [
            texts for texts in self._grid.rows[: self._heading_row] if sum(map(bool, texts)) == 1
        ]
        below = [text for texts in self._grid.rows[self._last_row + 1 :] for text in texts]
        instructions = tuple(text for text in below if len(text.split()) > 4)
        return Draft(
            grid=grid,
            title=lone[0][-1] if lone and not _banner(lone[0][-1]) else "",
            superior=superior_direction([*above, *below]),
            instructions=instructions,
            assumptions=tuple(self._assumptions),
        )

    def _find_stations_heading(self) -> tuple[int, int]:
        for row, texts in enumerate(self._grid.rows[:_HEADING_ROWS]):
            for column, text in enumerate(texts):
                if re.fullmatch(r"stations?(andsidings|names?)?", re.sub(r"\W", "", fold(text))):
                    return row, column
        raise BadInput(
            f"{self._grid.name}: no column is headed Station or Stations. Head the column of "
            "names so, and the column of distances Mile or Km."
        )

    def _name(self, row: int) -> tuple[str, str]:
        """The station in this row, and the D or N printed before it."""
        text = self._grid.cell(row, self._name_column)
        text = re.sub(rf"(?i)^(?:{_LEAVE_OR_ARRIVE}|[\"”.… ])+", "", text)
        office = _OFFICE_PREFIX.match(text)
        text = text[office.end() :] if office else text
        text = re.sub(rf"(?i)[.… ]+{_LEAVE_OR_ARRIVE}$| ?(?:\.{{2,}}|…+|[\"”])$", "", text)
        text = text.strip("… ").removesuffix("..")
        is_name = re.search(r"[^\W\d_]", text) is not None
        return (text if is_name else ""), (office[1] if office else "")

    def _find_first_station(self) -> int:
        for row in range(self._heading_row + 1, len(self._grid.rows)):
            name, _ = self._name(row)
            is_label = fold(name).rstrip(":") in ("class", "direction", "kind", "days", "train")
            if name and not is_label and any(map(_is_number, self._grid.rows[row])):
                return row
        place = self._grid.place(self._heading_row, self._name_column)
        raise BadInput(f"{place}: no station with a distance is under it. Give each one its mile.")

    def _heading(self, column: int) -> str:
        """Banners and titles, which stand alone or far above, say nothing of their column."""
        rows = range(max(self._heading_row - 4, 0), self._first_row)
        full = [row for row in rows if sum(map(bool, self._grid.rows[row])) > 1]
        return fold(" ".join(self._grid.cell(row, column) for row in full))

    def _find_roles(self) -> dict[str, int]:
        roles: dict[str, int] = {}
        self._not_trains = {self._name_column}
        for column in range(self._width):
            heading = self._heading(column)
            role = next((r for r, words in _ROLES.items() if re.search(words, heading)), None)
            if role and column != self._name_column:
                roles.setdefault(role, column)
                self._not_trains.add(column)
        if "mile" not in roles:
            place = self._grid.place(self._heading_row)
            raise BadInput(f"{place}: no column is headed Mile, Distance or Km. Add one.")
        if "siding" in roles and re.search(r"\bcars?\b|capacity", self._heading(roles["siding"])):
            self._assumptions.append(f"Sidings are given in cars, of {CAR_FT} ft each.")
        return roles

    def _find_stations(self) -> list[_Station]:
        """A station may take two rows, one to arrive and one to leave."""
        stations: list[_Station] = []
        for row in range(self._first_row, len(self._grid.rows)):
            name, office = self._name(row)
            texts = self._grid.rows[row]
            has_mile = _is_number(self._grid.cell(row, self._roles["mile"]))
            has_times = any(
                re.search(r"\d[:. ]\d|\d{3}", text) and len(text) < 30
                for column, text in enumerate(texts)
                if column not in self._not_trains
            )
            same = stations and fold(name) in ("", fold(stations[-1].name))
            if same and has_times:
                stations[-1].rows.append(row)
            elif name and not same and (has_mile or has_times):
                stations.append(_Station(name, [row], office))
        if not stations:
            raise BadInput(f"{self._grid.place(self._first_row)}: the station has no mile. Add it.")
        if all(station.name.isupper() for station in stations):
            for station in stations:
                station.name = re.sub(r"'S\b", "'s", station.name.title())
        return stations

    def _station_cells(self, station: _Station) -> list[str]:
        def text(role: str) -> str:
            found = (self._grid.cell(row, self._roles.get(role)) for row in station.rows)
            return next((typed for typed in found if not cells.is_blank(typed)), "")

        siding, features = text("siding"), text("features")
        heading = self._heading(self._roles["siding"]) if siding else ""
        if fold(siding).rstrip(".") in ("yard", "yd"):
            siding, features = "", f"{features} yard"
        elif siding.isdecimal() and re.search(r"\bcars?\b|capacity", heading):
            siding = str(int(siding) * CAR_FT)
        elif _is_number(siding) and re.search(r"\bm\b|metres|meters", heading):
            siding += " m"
        call = re.search(r"[^\W\d_]+", text("call"))
        office = text("office") or station.office or self._unheaded_office(station)
        return [station.name, text("mile"), siding, office, call[0] if call else "", features]

    def _unheaded_office(self, station: _Station) -> str:
        beside = (self._name_column - 1, self._name_column + 1)
        for column in (
            column for column in beside if column >= 0 and column not in self._not_trains
        ):
            text = self._grid.cell(station.rows[0], column).strip(".… ")
            if text in ("D", "N", "DN"):
                return text
        return ""

    def _find_trains(self) -> dict[int, str]:
        """By column. The numbers are in the row of the heading that has the most of them."""
        timed = [
            column
            for column in range(self._width)
            if column not in self._not_trains
            and any(
                re.search(r"\d", self._grid.cell(row, column))
                for station in self._stations
                for row in station.rows
            )
        ]

        def numbers(row: int) -> dict[int, str]:
            pattern = re.compile(r"(?:train ?)?(?:no\.? ?|#)?(\d{1,6}[a-z]?)(?: (?!class).*)?")
            found = {c: pattern.fullmatch(fold(self._grid.cell(row, c))) for c in timed}
            return {c: m[1] for c, m in found.items() if m and "class" not in m[0][:9]}

        best = max(map(numbers, range(self._first_row)), key=lambda found: len(set(found.values())))
        for column in timed:
            if column not in best:
                raise BadInput(
                    f"{self._grid.place(self._heading_row, column)}: the column has figures but no "
                    "train number above them. Give it one, or remove the column."
                )
        return best

    def _facts(self, column: int, trains: dict[int, str]) -> dict[str, str]:
        facts: dict[str, str] = {}
        day_words = []
        for row in range(self._first_row):
            text = self._grid.cell(row, column)
            label = fold(self._grid.cell(row, self._name_column)).rstrip(":")
            if label in ("class", "direction", "kind", "days") and text:
                facts[label] = text
            elif sum(map(bool, self._grid.rows[row])) > 1 or len(text.split()) < 4:
                day_words += self._note_fact(text, facts)
            banner = self._spanning(row, column, trains)
            if direction := _banner(banner):
                facts.setdefault("direction", direction)
            if found := re.search(r"(\w+'?\w*)\.? class\b", fold(banner)):
                facts.setdefault("class", found[1])
        if day_words:
            facts.setdefault("days", " ".join(day_words))
        return facts

    @staticmethod
    def _note_fact(text: str, facts: dict[str, str]) -> list[str]:
        """Notes a kind and a name. Returns the words that tell of days, which may span cells."""
        words = text.replace(",", " ").split()
        says_days = [
            cells.weekday(word.split("-")[0].rstrip(".")) is not None
            or fold(word).rstrip(".") in ("daily", "except", "ex", "only", "weekdays", "weekends")
            for word in words
        ]
        cut = says_days.index(True) if any(says_days) else len(words)
        name = re.sub(r"(?i)^(?:no\.? ?)?\d+\b|\S+ class\b\.?", "", " ".join(words[:cut])).strip()
        if kind := _attempt(cells.read_kind, name):
            facts.setdefault("kind", kind)
            if fold(name).rstrip(".") != kind:
                facts.setdefault("name", name.rstrip("."))
        return words[cut:]

    def _spanning(self, row: int, column: int, trains: dict[int, str]) -> str:
        """A heading over several columns is in just one of them, most often the first."""
        on_left = column < self._name_column
        side = range(self._name_column) if on_left else range(self._name_column + 1, self._width)
        filled = [
            other
            for other in side
            if (text := self._grid.cell(row, other))
            and (other in trains or _banner(text) or "class" in fold(text))
        ]
        before = [other for other in filled if other <= column]
        return self._grid.cell(row, before[-1] if before else filled[0]) if filled else ""

    def _times(self, column: int) -> list[str]:
        """A cell for each station, with the A M and P M that stand in rows of their own."""
        station_at = {row: i for i, station in enumerate(self._stations) for row in station.rows}
        parts: list[list[str]] = [[] for _ in self._stations]
        half, latest = "", None
        for row in range(self._heading_row, len(self._grid.rows)):
            text = self._grid.cell(row, column)
            if _HALF.fullmatch(re.sub(f"(?i)^{_LEAVE_OR_ARRIVE} ?", "", text)):
                half = re.sub(r"(?i).*([ap])\.? ?m\.?", r"\1m", text)
            elif row in station_at and not cells.is_blank(text):
                latest = parts[station_at[row]]
                found = _split_times(with_zeros(text) if self._is_workbook else text)
                latest += [_with_half(found[0], half), *found[1:]]
                half = ""
        if latest:
            latest[-1] = _with_half(latest[-1], half)
        return ["/".join(_earlier_first(found)) for found in parts]


def _banner(text: str) -> str:
    found = re.search(r"\b(north|south|east|west) ?-?(?:bound|ward)|going (\w+)", fold(text))
    if found and len(text.split()) < 7 and not superior_direction([text]):
        return _attempt(cells.read_compass, found[1] or found[2]) or ""
    return fold(text) if fold(text) in cells.OPPOSITE else ""


def superior_direction(texts: list[str]) -> str:
    says = r"\b(north|south|east|west) ?-?(?:bound|ward)[a-z ]{0,20}(?:right of|right to|superior)"
    found = re.search(says, fold(" | ".join(texts)))
    return found[1] if found else ""


def _split_times(text: str) -> list[str]:
    """`A 3.00 D 3 35` is two times. Anything not understood is left for the reader to refuse."""
    if "/" in text or _attempt(cells.read_time_cell, text) is not None:
        return [text]
    plain = re.sub(rf"(?i)\b{_LEAVE_OR_ARRIVE}|\b[ADL]\b ?(?=\d)|[{{}}]", " ", text)
    found = list(_TIME.finditer(plain))
    if len(found) != 2:
        return [plain.strip() or text]
    half = _HALF.match(plain[found[0].end() :].lstrip())
    cut = plain.index(half[0], found[0].end()) + len(half[0]) if half else found[0].end()
    return [plain[:cut].strip(), plain[cut:].strip()]


def _with_half(time: str, half: str) -> str:
    return time + half if half and not _HALF.search(time) and "/" not in time else time


def _earlier_first(times: list[str]) -> list[str]:
    """In a column that is read upward, the leaving time is printed above the arriving time."""
    read = [found for time in times if (found := _attempt(cells.read_time_cell, time))]
    if len(times) != 2 or len(read) != 2:
        return times
    upper, lower = (cell.times[0] for cell in read)
    round_s = DAY_S if upper.settled and lower.settled else DAY_S // 2
    return times if (lower.of_day_s - upper.of_day_s) % round_s <= round_s // 2 else times[::-1]
