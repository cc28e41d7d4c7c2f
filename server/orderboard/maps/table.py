"""TOML tables read key by key, so that every wrong value is reported and not just the first."""

import datetime
import re
import tomllib
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TypeVar

from orderboard.maps.cells import read_choice, read_number
from orderboard.maps.files import read_text
from orderboard.maps.problems import Problems, fold, hint, quoted
from orderboard.railroad.errors import BadInput

T = TypeVar("T")

MOST_ENTRIES = 20_000
_MOST_TOML_CHARACTERS = 2_000_000
_TYPOGRAPHY = str.maketrans("“”„‘’\xa0", '"""\'\' ')
_YES_OR_NO = {"true": True, "yes": True, "false": False, "no": False}


def read_table(path: Path, where: str, problems: Problems) -> "Table | None":
    text = read_text(path, where, problems)
    if text is None:
        return None
    if len(text) > _MOST_TOML_CHARACTERS:
        problems.error(where, "It is over 2 MB. Is it the right file?")
        return None
    try:
        return Table(_parse(text), where, problems)
    except (ValueError, RecursionError) as error:
        place = re.search(r" \(at line (\d+), column \d+\)", str(error))
        cause = str(error).replace(place[0], "") if place else str(error)
        problems.error(
            f"{where} line {place[1]}" if place else where,
            f'It is not valid TOML: {cause[:120]}. Write each setting once, like name = "Alder", '
            "with text in straight quotes.",
        )
        return None


def _parse(text: str) -> dict[str, object]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as first_error:
        # Word processors curl quotes, and spreadsheets write TRUE.
        plain = re.sub(
            r"(?im)=\s*(true|false)\s*$", lambda m: m[0].lower(), text.translate(_TYPOGRAPHY)
        )
        try:
            return tomllib.loads(plain)
        except tomllib.TOMLDecodeError:
            raise first_error from None


class Table:
    """Each reader returns None for a key that is absent or wrong. Call `close` after the last."""

    def __init__(self, values: Mapping[str, object], where: str, problems: Problems) -> None:
        self.where = where
        self.problems = problems
        self._values: dict[str, object] = {}
        self._asked: dict[str, None] = {}
        for typed, value in values.items():
            key = re.sub("[ -]", "_", fold(typed))
            if key in self._values:
                self.error(key, "It is given twice. Remove one.")
            self._values[key] = value

    def has(self, key: str) -> bool:
        self._asked[key] = None
        return key in self._values

    def error(self, key: str, text: str) -> None:
        self.problems.error(f"{self.where}, {key}", text)

    def require(self, **examples: str) -> None:
        for key, example in examples.items():
            if not self.has(key):
                self.error(key, f"It is missing. Add a line like: {key} = {example}")

    def pass_over(self, *keys: str) -> None:
        """These keys are known, but an earlier error leaves no way to judge their values."""
        self._asked.update(dict.fromkeys(keys))

    def close(self) -> None:
        for key in self._values:
            if key not in self._asked:
                self.error(key[:40], f"There is no such key. {hint(key, self._asked)}")

    def read(self, key: str, reader: Callable[[str], T]) -> T | None:
        return self._read_one(key, self._values[key], reader) if self.has(key) else None

    def read_each(self, key: str, reader: Callable[[str], T]) -> tuple[T, ...]:
        found = (self._read_one(key, value, reader) for value in self._list(key))
        return tuple(value for value in found if value is not None)

    def text(self, key: str) -> str:
        return self.read(key, str) or ""

    def choice(self, key: str, choices: Iterable[T]) -> T | None:
        return self.read(key, lambda text: read_choice(text, {str(c): c for c in choices}))

    def flag(self, key: str) -> bool | None:
        return self.read(key, lambda text: read_choice(text, _YES_OR_NO))

    def number(self, key: str, least: float, most: float) -> float | None:
        return self.read(key, lambda text: read_number(text, least, most))

    def whole(self, key: str, least: int, most: int) -> int | None:
        number = self.number(key, least, most)
        if number is not None and not number.is_integer():
            self.error(key, f"{number:g} is not a whole number. Round it.")
        return None if number is None else round(number)

    def table(self, key: str) -> "Table":
        value = self._values[key] if self.has(key) else {}
        if not isinstance(value, dict):
            self.error(key, f"It is a section. Write [{key}] on a line, with its keys below.")
            value = {}
        return Table(value, f"{self.where} [{key}]", self.problems)

    def tables(self, key: str) -> list["Table"]:
        found = []
        for count, value in enumerate(self._list(key), 1):
            if not isinstance(value, dict):
                self.error(key, f"It is a section. Write [[{key}]] on a line, with its keys below.")
                break
            found.append(Table(value, f"{self.where} [[{key}]] {count}", self.problems))
        return found

    def _list(self, key: str) -> list[object]:
        value = self._values[key] if self.has(key) else []
        if not isinstance(value, list):
            return [value]
        if len(value) > MOST_ENTRIES:
            self.error(key, f"It has over {MOST_ENTRIES:,} entries. Use fewer.")
            return []
        return value

    def _read_one(self, key: str, value: object, reader: Callable[[str], T]) -> T | None:
        try:
            if isinstance(value, list | dict):
                raise BadInput("It takes one value, not a list or a section.")
            if isinstance(value, int) and abs(value) > 10**15:
                raise BadInput("The number is too large.")
            text = f"{value:%H:%M}" if isinstance(value, datetime.time) else str(value).strip()
            if re.search(r"[\0-\x08\x0b-\x1f\x7f]", text):
                raise BadInput(f"{quoted(text)} holds a control character. Remove it.")
            return reader(text)
        except BadInput as error:
            self.error(key, str(error))
            return None
