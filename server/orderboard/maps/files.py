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
_NOT_WESTERN = re.compile(r"[^\0-\x7f\xa0°½¼¾£§«»·À-ÿœŒ€†‡‘’“”–—…•]|[À-ÿ]{4}|[a-z][†‡–—•][a-z]")
_INVISIBLE = re.compile("[\ufeff\u200b-\u200f\u202a-\u202e\u2060\xad]")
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
        text = _guess_text(data, where, problems).rstrip("\x1a\0")
    except UnicodeDecodeError:
        text = None
    if text is None or _CONTROL.search(text):
        if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            fix = "It looks like a workbook: read it with `orderboard map import`."
        else:
            fix = "Save it again as UTF-8 text."
        problems.error(where, f"It is not plain text, or it is cut short. {fix}")
        return None
    text = _INVISIBLE.sub("", unicodedata.normalize("NFC", text))
    return re.sub("\r\r?\n|[\r\x85\u2028\u2029]", "\n", text)


def _guess_text(data: bytes, where: str, problems: Problems) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    head = data[:400]
    if head.count(0) > len(head) // 4:
        return data.decode("utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        western = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    if not _NOT_WESTERN.search(western) or _CONTROL.search(western):
        return western

    from charset_normalizer import from_bytes

    likely = ["cp1252", "mac_roman", "cp1250", "cp1251", "cp850", "cp932"]
    guess = from_bytes(data, cp_isolation=likely).best()
    problems.warn(
        where,
        f"It is not UTF-8, so it was read as {guess.encoding if guess else 'cp1252'}. "
        "Check the accented names, and save it again as UTF-8.",
    )
    return str(guess) if guess else western
