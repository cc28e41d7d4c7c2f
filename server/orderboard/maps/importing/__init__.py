"""`map import`: a timetable from a spreadsheet or from JMRI, made into a map."""

import tomllib
from collections.abc import Callable
from pathlib import Path

from msgspec import Struct

from orderboard.maps import cells
from orderboard.maps.card import fact_label, find_heading_row, read_card, station_heading
from orderboard.maps.directions import down_words
from orderboard.maps.files import decode, read_bytes
from orderboard.maps.folder import SETTINGS_FILE, TIMETABLE_FILE, read_date, read_map
from orderboard.maps.grid import Grid, read_separated
from orderboard.maps.importing.classic import read_classic, superior_direction
from orderboard.maps.importing.draft import Draft, with_zeros
from orderboard.maps.importing.gaps import fill_facts, fill_offices
from orderboard.maps.importing.jmri import is_jmri, read_jmri
from orderboard.maps.importing.workbook import is_workbook, read_workbook
from orderboard.maps.layout import lay_out
from orderboard.maps.problems import Problems
from orderboard.maps.table import Table
from orderboard.maps.writing import timetable_text, toml_text, write_folder
from orderboard.railroad.errors import BadInput
from orderboard.railroad.line import MAIN_LINE
from orderboard.rulebooks import RULEBOOK_IDS

__all__ = ["Choices", "import_timetable"]


class Choices(Struct, frozen=True, kw_only=True):
    """What the user says in place of an assumption."""

    name: str | None = None
    rulebook: str | None = None
    date: str | None = None
    down: str | None = None
    superior: str | None = None
    sheet: str | None = None


def import_timetable(file: Path, folder: Path, choices: Choices) -> list[str]:
    """Writes the map and returns what was assumed. If the file has errors, nothing is written."""
    problems = Problems()
    draft = _read_draft(file, choices.sheet, problems)
    card = read_card(draft.grid, problems) if draft else None
    offices = fill_offices(card) if card and card.stations else []
    layout = lay_out(card, problems) if card else None
    if draft is None or card is None or layout is None:
        raise problems.refusal(f"Cannot import {file}")

    assumptions = [*draft.assumptions, *offices, *fill_facts(card, layout)]
    settings = _settings_text(file, draft, down_words(card, layout), choices, assumptions)
    table = Table(tomllib.loads(settings), SETTINGS_FILE, problems)
    reading = read_map(folder, table, card, layout, problems)
    if problems.errors or reading.map is None:
        raise problems.refusal(f"Cannot import {file}")
    timetable = timetable_text(card, reading.map.railroad)
    write_folder(folder, {SETTINGS_FILE: settings, TIMETABLE_FILE: timetable})
    return assumptions + [str(problem) for problem in problems.found]


def _read_draft(file: Path, sheet: str | None, problems: Problems) -> Draft | None:
    data = read_bytes(file, file.name, problems)
    if data is None:
        return None
    if is_jmri(data):
        return read_jmri(file.name, data, sheet)
    notes: list[str] = []
    grid: Grid | None
    if is_workbook(data):
        grid, notes = read_workbook(file.name, data, sheet)
    else:
        text = decode(data, file.name, problems)
        grid = None if text is None else read_separated(file.name, text, problems)
    if grid is None:
        return None
    draft = _own_layout(grid)
    if draft is None:
        draft = read_classic(grid, is_workbook(data))
    elif is_workbook(data):
        _restore_zeros(grid)
    draft.assumptions = (*notes, *draft.assumptions)
    return draft


def _own_layout(grid: Grid) -> Draft | None:
    """Ours has one row of headings, with the stations first or else labelled rows under it."""
    row = find_heading_row(grid)
    if row is None:
        return None
    headings = [station_heading(text) for text in grid.rows[row]]
    column = headings.index("station")
    labelled = any(fact_label(grid.cell(under, column)) for under in range(row, len(grid.rows)))
    trains_first = any(text and not headings[i] for i, text in enumerate(grid.rows[row][:column]))
    is_alone = all(sum(map(bool, texts)) < 2 for texts in grid.rows[:row])
    next_is_station = row + 1 < len(grid.rows) and bool(grid.cell(row + 1, column))
    is_plain = is_alone and next_is_station and not trains_first
    if headings.count("mile") != 1 or not (labelled or is_plain):
        return None
    above = [text for texts in grid.rows[:row] for text in texts if text]
    return Draft(grid=grid, title=above[0] if above else "", superior=superior_direction(above))


def _restore_zeros(grid: Grid) -> None:
    card = read_card(grid, Problems())
    for train in card.trains if card else ():
        for cell in train.times:
            grid.rows[cell.row][train.column] = with_zeros(cell.text)


def _settings_text(
    file: Path, draft: Draft, downs: dict[str, str], choices: Choices, assumptions: list[str]
) -> str:
    def settle(option: str, known: str, usual: str, saying: str) -> str:
        given: str | None = getattr(choices, option)
        if given is None and not known:
            assumptions.append(f"{saying.format(usual)} (--{option}).")
        try:
            return _READERS[option]((known or usual) if given is None else given)
        except BadInput as error:
            raise BadInput(f"--{option}: {error}") from None

    name = settle("name", draft.title[:200], file.stem, "The railroad's name is {!r}")
    rulebook = settle("rulebook", "", "sap-1891", "The rulebook is {}")
    date = settle("date", "", "1891-03-03", "The date is {}")
    down = settle("down", downs.get(MAIN_LINE, ""), "east", "Down the list of stations is {}")
    stated = draft.superior if draft.superior in (down, cells.OPPOSITE[down]) else ""
    superior = settle("superior", stated, _usual_superior(down), "Trains going {} are superior")
    if superior not in (down, cells.OPPOSITE[down]):
        raise BadInput(f"--superior: trains here run {down} or {cells.OPPOSITE[down]}. Name one.")
    lines = [
        "format = 1",
        f"name = {toml_text(name)}",
        f'rulebook = "{rulebook}"',
        f"date = {date}",
        f'down = "{down}"',
        f'superior = "{superior}"',
    ]
    if draft.instructions:
        lines += ["instructions = [", *(f"  {toml_text(t)}," for t in draft.instructions), "]"]
    for line, word in downs.items():
        if line != MAIN_LINE and word != down:
            own = superior if superior in (word, cells.OPPOSITE[word]) else _usual_superior(word)
            assumptions.append(f"On line {line!r}, trains going {own} are superior.")
            lines += ["", "[[district]]", f"line = {toml_text(line)}"]
            lines += [f'down = "{word}"', f'superior = "{own}"']
    return "\n".join(lines) + "\n"


def _usual_superior(down: str) -> str:
    """Most roads favoured eastward and northward trains."""
    return down if down == "east" or down.startswith("north") else cells.OPPOSITE[down]


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


_READERS: dict[str, Callable[[str], str]] = {
    "name": _printable,
    "rulebook": lambda text: cells.read_choice(text, {book: book for book in RULEBOOK_IDS}),
    "date": lambda text: read_date(text).isoformat(),
    "down": cells.read_compass,
    "superior": cells.read_compass,
}
