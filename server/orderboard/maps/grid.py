"""A sheet of cells, whichever kind of file it came from."""

import csv
import io
import re
from functools import cache

from msgspec import Struct

from orderboard.maps.problems import Problems

MOST_ROWS = 20_000
MOST_COLUMNS = 5000
_MOST_CELL_CHARACTERS = 2000
_SEPARATORS = ",;\t|"


class Grid(Struct, frozen=True):
    name: str
    rows: list[list[str]]
    """Tidied of stray spaces and of empty cells at the end. Rows and columns count from 0."""
    row_origins: list[int] | None = None
    column_origins: list[int | None] | None = None
    """Where each row and column stands in the user's file, if they have been rearranged."""

    def cell(self, row: int, column: int | None) -> str:
        cells = self.rows[row]
        return cells[column] if column is not None and column < len(cells) else ""

    def place(self, row: int, column: int | None = None) -> str:
        """As a spreadsheet shows it."""
        if self.row_origins is not None:
            row = self.row_origins[min(row, len(self.row_origins) - 1)]
        if self.column_origins is not None and column is not None:
            column = self.column_origins[column]
        if column is None:
            return f"{self.name} row {row + 1}"
        return f"{self.name} row {row + 1}, column {column_letters(column)}"


@cache
def column_letters(column: int) -> str:
    before = column_letters(column // 26 - 1) if column >= 26 else ""
    return before + chr(ord("A") + column % 26)


def tidy_grid(name: str, rows: list[list[str]], problems: Problems) -> Grid | None:
    tidied = []
    for row in rows:
        cells = [" ".join(cell.split())[:_MOST_CELL_CHARACTERS] if cell else "" for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        tidied.append(cells)
    while tidied and not tidied[-1]:
        tidied.pop()
    if len(tidied) > MOST_ROWS or any(len(cells) > MOST_COLUMNS for cells in tidied):
        limit = f"{MOST_ROWS:,} rows or {MOST_COLUMNS:,} columns"
        problems.error(name, f"It has over {limit}. Is it the right file?")
        return None
    return Grid(name, tidied)


def read_separated(name: str, text: str, problems: Problems) -> Grid | None:
    """Text with commas, semicolons, tabs or bars between its cells."""
    if text.count("\n") > 60 * MOST_ROWS:
        problems.error(name, f"It has over {MOST_ROWS:,} rows. Is it the right file?")
        return None
    declared = re.match(r'"?sep=([,;\t|])"?\n', text, re.IGNORECASE)
    separator = declared[1] if declared else _likely_separator(text)
    body = text[declared.end() :] if declared else text
    reader = csv.reader(io.StringIO(body), delimiter=separator, skipinitialspace=True)
    rows: list[list[str]] = []
    try:
        for row in reader:
            if any(cell.count("\n") > 1 and cell.count(separator) > 3 for cell in row):
                raise csv.Error
            rows.append(row)
    except csv.Error:
        problems.error(
            f"{name} row {len(rows) + 1}",
            "A cell runs on and on. Look for a quotation mark that is never closed.",
        )
        return None
    return tidy_grid(name, rows, problems)


def _likely_separator(text: str) -> str:
    """Judged by the heading row where it can be found, since figures may hold decimal commas."""
    sample = text[:200_000]
    heading = re.search(r'(?im)(?:^|([,;\t|]))[ "]*stations?[ "]*([,;\t|])', sample)
    if heading:
        end = sample.find("\n", heading.end())
        sample = sample[sample.rfind("\n", 0, heading.end()) + 1 : end if end > 0 else None]
    return max(_SEPARATORS, key=sample.count)
