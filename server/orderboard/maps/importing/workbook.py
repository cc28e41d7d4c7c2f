"""XLSX, XLS and ODS files as grids."""

import datetime
import io
import re
import zipfile
import zlib

from orderboard.maps.card import find_heading_row
from orderboard.maps.cells import read_choice
from orderboard.maps.grid import MOST_COLUMNS, MOST_ROWS, Grid, tidy_grid
from orderboard.maps.problems import Problems, quoted
from orderboard.railroad.clock import DAY_S, MINUTE_S
from orderboard.railroad.errors import BadInput

_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_MOST_UNPACKED_BYTES = 200_000_000
_MOST_CELLS = 5_000_000


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def read_workbook(name: str, data: bytes, sheet: str | None) -> tuple[Grid, list[str]]:
    """The sheet asked for, or else the first that has a timetable; and what was assumed."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if data.startswith(_ZIP):
            _refuse_oversize(name, data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        titles = list(book.sheet_names)
        wanted = titles if sheet is None else [read_choice(sheet, {t: t for t in titles})]
        sheets = {t: book.get_sheet_by_name(t).to_python(skip_empty_area=False) for t in wanted}
    except BaseException as error:
        # The reader is in Rust, and some damaged files make it panic.
        known = (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError)
        if not isinstance(error, (*known, OSError)) and type(error).__name__ != "PanicException":
            raise
        raise BadInput(
            f"{name} is damaged, locked with a password or not a spreadsheet "
            f"({str(error)[:80]}). Save it again as XLSX, ODS or CSV."
        ) from None

    problems = Problems()
    grids = {}
    for title, rows in sheets.items():
        place = f"{name} sheet {quoted(title)}" if len(titles) > 1 else name
        grid = tidy_grid(place, [[_cell_text(value) for value in row] for row in rows], problems)
        if grid and grid.rows:
            grids[title] = grid
    if not grids:
        raise problems.refusal(name) if problems.errors else BadInput(f"{name} is empty.")
    chosen = min(grids, key=lambda title: find_heading_row(grids[title]) is None)
    others = [quoted(title) for title in grids if title != chosen]
    note = f"The timetable is on sheet {quoted(chosen)}, not {', '.join(others)} (--sheet)."
    return grids[chosen], [note] if others else []


def _refuse_oversize(name: str, data: bytes) -> None:
    """A sheet is read as a full rectangle, so one stray cell far away would fill the memory."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > _MOST_UNPACKED_BYTES:
            raise BadInput(f"{name} unpacks to over 200 MB. Copy the timetable to a new file.")
        for entry in archive.namelist():
            if "worksheets/" in entry:
                rows, columns = _xlsx_extent(archive.read(entry))
            elif entry == "content.xml":
                rows, columns = _ods_extent(archive.read(entry))
            else:
                continue
            if rows > MOST_ROWS or columns > MOST_COLUMNS or rows * columns > _MOST_CELLS:
                raise BadInput(
                    f"{name} has cells as far out as row {rows:,} and column {columns:,}. "
                    "Copy just the timetable to a new file."
                )


def _xlsx_extent(xml: bytes) -> tuple[int, int]:
    filled = re.findall(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,9})(\d{1,9})"[^>]*(?<!/)>', xml)
    rows = max((int(row) for _, row in filled), default=0)
    letters = max((column for column, _ in filled), key=lambda c: (len(c), c), default=b"")
    return rows, sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _ods_extent(xml: bytes) -> tuple[int, int]:
    rows = columns = row = column = 0
    for kind, attributes in re.findall(rb"<table:(table|table-row|table-cell)(\s[^>]*)?>", xml):
        repeated = re.search(rb'repeated="(\d{1,12})"', attributes)
        count = int(repeated[1]) if repeated else 1
        if kind == b"table-cell":
            column += count
            if b"value-type" in attributes:
                rows, columns = max(rows, row), max(columns, column)
        else:
            row, column = (0 if kind == b"table" else row + count), 0
    return rows, columns


def _cell_text(value: object) -> str:
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return "00:00" if value.year < 1905 else f"{value:%Y-%m-%d}"
    if isinstance(value, datetime.datetime | datetime.time):
        value = datetime.timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, datetime.timedelta):
        minutes = round(value.total_seconds() / MINUTE_S) % (DAY_S // MINUTE_S)
        return f"{minutes // 60:02}:{minutes % 60:02}"
    if isinstance(value, datetime.date) and value.year < 1905:
        return "00:00"
    return f"{value:.12g}" if isinstance(value, float) else str(value)
