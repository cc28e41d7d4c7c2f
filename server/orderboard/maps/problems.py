"""What is wrong with a map, gathered so that all of it can be told at once."""

import difflib
import unicodedata
from collections.abc import Iterable
from enum import StrEnum

from msgspec import Struct

from orderboard.railroad.errors import BadInput

_MOST_IN_A_MESSAGE = 12
_MOST_QUOTED = 40


class Severity(StrEnum):
    ERROR = "error"
    """The map cannot be played."""
    WARNING = "warning"
    """It can, but perhaps not as its author meant."""


class Problem(Struct, frozen=True, gc=False):
    severity: Severity
    where: str
    text: str

    def __str__(self) -> str:
        return f"{self.where}: {self.text}"


class Problems:
    def __init__(self) -> None:
        self.found: list[Problem] = []
        self.errors: list[Problem] = []

    def error(self, where: str, text: str) -> None:
        self.errors.append(Problem(Severity.ERROR, where, text))
        self.found.append(self.errors[-1])

    def warn(self, where: str, text: str) -> None:
        self.found.append(Problem(Severity.WARNING, where, text))

    def refusal(self, subject: str) -> BadInput:
        """The errors as one message."""
        if len(self.errors) == 1:
            return BadInput(f"{subject}: {self.errors[0]}")
        lines = [f"{subject} has {len(self.errors)} errors:"]
        lines += [f"  {problem}" for problem in self.errors[:_MOST_IN_A_MESSAGE]]
        if len(self.errors) > _MOST_IN_A_MESSAGE:
            lines.append(f"  and {len(self.errors) - _MOST_IN_A_MESSAGE} more.")
        return BadInput("\n".join(lines))


def fold(text: str) -> str:
    """The form in which words are compared: without case, accents or extra spaces."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.replace("’", "'"))
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(text.casefold().split())


def quoted(value: object) -> str:
    text = str(value)
    return repr(text if len(text) <= _MOST_QUOTED else text[:_MOST_QUOTED] + "…")


def nearest(word: str, choices: Iterable[str]) -> str | None:
    by_fold = {fold(choice): choice for choice in choices}
    close = difflib.get_close_matches(fold(word[:80]), by_fold, n=1, cutoff=0.7)
    return by_fold[close[0]] if close else None


def hint(word: str, choices: Iterable[str]) -> str:
    """The fix for a word that is not one of the choices."""
    known = list(choices)
    if likely := nearest(word, known):
        return f"Did you mean {likely!r}?"
    if not known:
        return "There are none to choose from."
    return f"Use one of: {', '.join(known[:24])}{', …' if len(known) > 24 else '.'}"
