"""The notation in which a form is written down, for wording, parsing and blanks alike.

`{at}` is a blank, `[...]` may be left out, `(a|b)` is a choice, and `<protecting>` marks the words
around it as standing for that yes-or-no field.
"""

import re
from functools import lru_cache

from msgspec import Struct

from orderboard.orders.words import Token, tokens_of
from orderboard.railroad.errors import BadInput


class Text(Struct, frozen=True):
    printed: str
    tokens: tuple[Token, ...]


class Slot(Struct, frozen=True):
    name: str


class Flag(Struct, frozen=True):
    name: str


class Choice(Struct, frozen=True):
    options: tuple["Template", ...]
    optional: bool


Template = tuple[Text | Slot | Flag | Choice, ...]

_PIECE = re.compile(r"\{\w+\}|<\w+>|[\[\]()|]|[^\[\]()|{<]+|.")
_CLOSERS = {"[": "]", "(": ")"}


@lru_cache(maxsize=1024)
def compile_template(source: str) -> Template:
    pieces = _PIECE.findall(source)[::-1]
    try:
        return (Choice(_options(pieces, ""), optional=False),)
    except ValueError:
        raise BadInput(f"The brackets do not pair up in the phrase {source!r}.") from None


def _options(pieces: list[str], closer: str) -> tuple[Template, ...]:
    options: list[Template] = [()]
    while (piece := pieces.pop() if pieces else "") != closer:
        if piece in ("", "]", ")", "{", "<"):
            raise ValueError(piece)
        if piece == "|":
            options.append(())
        elif piece in _CLOSERS:
            options[-1] += (Choice(_options(pieces, _CLOSERS[piece]), optional=piece == "["),)
        elif piece[0] in "{<":
            options[-1] += (Slot(piece[1:-1]) if piece[0] == "{" else Flag(piece[1:-1]),)
        else:
            options[-1] += (Text(piece, tokens_of(piece)),)
    return tuple(options)


_FIELDS = {
    "schedule": "number",
    "section_of": "train",
    "bound": "direction",
    "ordinals": "engines",
    "leaving": "stops",
}


def field_of(slot: str) -> str:
    """The form's field that a blank shows."""
    return _FIELDS.get(slot, slot)
