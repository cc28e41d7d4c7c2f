"""Files as people save them, turned into plain text."""

import codecs
import re
import unicodedata
from pathlib import Path

from orderboard.maps.problems import Problems

MOST_BYTES = 16_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Any bytes decode as Windows-1252. These are the signs that they were something else.
_NOT_WESTERN = re.compile(
    r"[^\0-\x7f\xa0-ÿœŒšž€™†‡‘’“”„–—…•]|(?<![A-Za-z])[¡-ÿ]{4}|[a-z][†‡•™¹³][a-z]|[a-z][À-Þ][a-z]"
    r"|[¡-¿]{2}|[¤¦¨¬¯´¶¸]"
)
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")
_UTF8_LETTER = re.compile("[À-ÿ‐-…]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u202a-\u202e\u2060\xad]")
_CONTROL = re.compile(r"[\0-\x08\x0e-\x1f\x7f]")


def find_file(folder: Path, name: str) -> Path:
    """The entry of that name in any letter case, or where it would be."""
    exact = folder / name
    try:
        if exact.exists():
            return exact
        return next((p for p in sorted(folder.iterdir()) if p.name.lower() == name), exact)
    except OSError:
        return exact


def read_bytes(path: Path, where: str, problems: Problems) -> bytes | None:
    try:
        if not path.is_file():
            fault = "is not a file" if path.exists() else "is missing"
            problems.error(where, f"It {fault}. Look for it in {path.parent}.")
            return None
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        problems.error(where, f"It cannot be read: {error.strerror}.")
        return None
    if len(data) > MOST_BYTES:
        problems.error(where, f"It is over {MOST_BYTES // 10**6} MB. Is it the right file?")
        return None
    return data


def read_text(path: Path, where: str, problems: Problems) -> str | None:
    data = read_bytes(path, where, problems)
    return None if data is None else decode(data, where, problems)


def decode(data: bytes, where: str, problems: Problems) -> str | None:
    """The text, composed, with plain line ends."""
    try:
        text, is_guess = _to_text(data)
    except UnicodeDecodeError:
        problems.error(where, "It is UTF-16 that is cut short. Save it again as UTF-8.")
        return None
    text = re.sub("\r\r?\n|[\r\x85\u2028\u2029]", "\n", text.rstrip("\x1a\0"))
    if fault := _CONTROL.search(text):
        if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            fix = "It looks like a workbook: read it with `orderboard map import`."
        else:
            fix = "Save it again as UTF-8 text."
        line = text.count("\n", 0, fault.start()) + 1
        problems.error(f"{where} line {line}", f"This is not plain text. {fix}")
        return None
    if is_guess and (fault := _NOT_WESTERN.search(text)):
        line = text.count("\n", 0, fault.start()) + 1
        problems.error(
            f"{where} line {line}",
            "Its letters are in a code page that could only be guessed at. Save it again as UTF-8.",
        )
        return None
    return _INVISIBLE.sub("", unicodedata.normalize("NFC", text))


def _to_text(data: bytes) -> tuple[str, bool]:
    """The text, and whether any of it had to be taken for Windows-1252."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding), False
    head = data[:400]
    if head.count(0) > len(head) // 4:
        is_little = head[1::2].count(0) > head[::2].count(0)
        return data.decode("utf-16-le" if is_little else "utf-16-be"), False
    mixed = data.removeprefix(codecs.BOM_UTF8).decode("utf-8", errors="surrogateescape")
    if not _STRAY_BYTES.search(mixed):
        return mixed, False
    if not _UTF8_LETTER.search(mixed):
        return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace"), True
    # UTF-8 that was added to in an older editor.
    return _STRAY_BYTES.sub(_as_western, mixed), True


def _as_western(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")
