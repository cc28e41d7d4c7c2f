"""From a TOML file to a `Rulebook`."""

import codecs
import re
import tomllib
from difflib import get_close_matches
from functools import cache, lru_cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import msgspec

from orderboard.railroad.errors import BadInput
from orderboard.railroad.rulebook import Rulebook
from orderboard.rulebooks.checking import faults
from orderboard.rulebooks.extending import Table, extend

RULEBOOK_IDS = ("sap-1891", "erie-1891", "easton-1925", "pacific", "canada-1876")
FORMAT = 1


def load_rulebook(id_or_path: str | Path) -> Rulebook:
    """A bundled book by its id, or house rules by the path of their file."""
    name = str(id_or_path)
    if name in RULEBOOK_IDS:
        return _bundled(name)
    path = Path(name)
    try:
        content = path.read_bytes()
    except (OSError, ValueError):
        raise BadInput(
            f"There is no rulebook {name!r}.{_did_you_mean(name, RULEBOOK_IDS)} Give one of "
            f"{', '.join(RULEBOOK_IDS)}, or the path of a file of house rules."
        ) from None
    return read_house_rules(_decode(content, name), name)


@lru_cache(maxsize=32)
def read_house_rules(text: str, name: str) -> Rulebook:
    """House rules from their text. `name` becomes the book's id, and is quoted in errors."""
    try:
        changes = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise BadInput(f"{name} is not valid TOML: {error}.") from None
    if changes.pop("format", None) != FORMAT:
        raise BadInput(f"{name}: the file must begin with `format = {FORMAT}`.")
    base_id = changes.pop("extends", None)
    if base_id not in RULEBOOK_IDS:
        raise BadInput(
            f"{name}: `extends` must name one of {', '.join(RULEBOOK_IDS)}."
            f"{_did_you_mean(str(base_id), RULEBOOK_IDS)}"
        )
    base = _table(base_id)
    changes.setdefault("title", f"House rules, after the {base['title']}")
    try:
        return _build(extend(base, changes), name)
    except BadInput as error:
        raise BadInput(f"{name}: {error}") from None


@cache
def _bundled(book_id: str) -> Rulebook:
    return _build(_table(book_id), book_id)


@cache
def _table(book_id: str) -> Table:
    source = files("orderboard.rulebooks") / "books" / f"{book_id}.toml"
    table = tomllib.loads(source.read_text(encoding="utf-8"))
    del table["format"]
    if "extends" in table:
        return extend(_table(table.pop("extends")), table)
    if "wording_from" in table:
        # Any order can be given under any book, so one without a form borrows the words.
        borrowed = _table(table.pop("wording_from"))["wording"]["phrases"]
        table["wording"]["phrases"] = borrowed | table["wording"]["phrases"]
    return extend({"rules": [], "codes": []}, table)


def _build(table: Table, book_id: str) -> Rulebook:
    try:
        book = msgspec.convert(table | {"id": book_id}, Rulebook)
    except msgspec.ValidationError as error:
        raise BadInput(_explain(str(error))) from None
    for fault in faults(book):
        raise BadInput(fault)
    return book


def _explain(complaint: str) -> str:
    """The validator's complaint, with the settings that could have been meant."""
    text = complaint.replace("`$.", "`").replace("Object contains unknown field", "no setting")
    # An index would count the book's own entries as well as the file's.
    text = re.sub(r"`(codes|rules)\[\d+\]", r"`[[\1]]", text)
    shapes: dict[str, Any] = msgspec.json.schema(Rulebook)["$defs"]
    if invalid := re.search(r"Invalid enum value '(.*?)'", text):
        values = tuple(value for shape in shapes.values() for value in shape.get("enum", ()))
        return f"{text.replace('Invalid enum', 'unknown')}.{_did_you_mean(invalid[1], values)}"
    unknown = re.search(r"no setting `(.*?)`", text)
    if unknown is None:
        return f"{text}."
    settings = {key for shape in shapes.values() for key in shape.get("properties", ())}
    if unknown[1] in settings:
        return f"{text}. It belongs under another [heading], or above them all."
    return f"{text}.{_did_you_mean(unknown[1], tuple(settings))}"


def _did_you_mean(word: str, known: tuple[str, ...]) -> str:
    close = get_close_matches(word.lower(), known, n=1, cutoff=0.55)
    return f" Did you mean {close[0]}?" if close else ""


def _decode(content: bytes, name: str) -> str:
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise BadInput(f"{name}: line {line} is not UTF-8. Save the file as UTF-8.") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")
