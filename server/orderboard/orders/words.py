"""Typed text as words, and numbers as words."""

import re

from msgspec import Struct

MONTHS = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
]
DAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]
ORDINALS = [
    "first",
    "second",
    "third",
    "fourth",
    "fifth",
    "sixth",
    "seventh",
    "eighth",
    "ninth",
    "tenth",
]
UNITS = [
    "one",
    "two",
    "three",
    "four",
    "five",
    "six",
    "seven",
    "eight",
    "nine",
    "ten",
    "eleven",
    "twelve",
    "thirteen",
    "fourteen",
    "fifteen",
    "sixteen",
    "seventeen",
    "eighteen",
    "nineteen",
]
TENS = ["twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"]

_SPELLINGS = {
    "no": "# nos number",
    "eng": "engine engines engs",
    "min": "mins minute minutes",
    "section": "sec sections",
    "junction": "junc jct",
    "and": "&",
    "until": "till til",
    "has": "have",
    "meet": "meets",
    "pass": "passes",
    "run": "runs",
    "wait": "waits",
    "take": "takes taking",
    "carry": "carries",
    "keep": "keeps",
    "protect": "protects",
    "clear": "clears",
    "extra": "extras",
    "passenger": "psgr",
    "freight": "frt",
    "annulled": "anulled annuled",
}
_USUAL = {other: usual for usual, others in _SPELLINGS.items() for other in others.split()}

_TOKEN = re.compile(
    r"[0-9]+(?:st|nd|rd|th|d)\b|[0-9]+(?:[:.-][0-9]+)*|[^\W0-9_]+|[^\s.,;:()'’\"“”\-–—_]",
    re.IGNORECASE,
)


class Token(Struct, frozen=True):
    word: str
    """In lower case and in its usual spelling."""
    typed: str
    start: int
    end: int


def tokens_of(text: str) -> tuple[Token, ...]:
    """Punctuation carries no meaning in an order, so it is dropped."""
    return tuple(
        Token(_USUAL.get(found[0].casefold(), found[0].casefold()), found[0], *found.span())
        for found in _TOKEN.finditer(text)
    )


def words_of(text: str) -> tuple[str, ...]:
    return tuple(token.word for token in tokens_of(text))


def spell(number: int) -> str:
    """From one to ninety-nine."""
    if number < 20:
        return UNITS[number - 1]
    tens, units = divmod(number, 10)
    return TENS[tens - 2] + (f"-{UNITS[units - 1]}" if units else "")


def listed(items: list[str], joint: str = "and") -> str:
    return f"{', '.join(items[:-1])} {joint} {items[-1]}" if len(items) > 1 else "".join(items)
