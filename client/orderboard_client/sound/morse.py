"""American Morse, as a sounder clicks it."""

from typing import NamedTuple

# A space inside a letter is part of the letter. `_` is the long dash of L, and `=` that of zero.
AMERICAN_MORSE = {
    "A": ".-", "B": "-...", "C": ".. .", "D": "-..", "E": ".", "F": ".-.", "G": "--.",
    "H": "....", "I": "..", "J": "-.-.", "K": "-.-", "L": "_", "M": "--", "N": "-.",
    "O": ". .", "P": ".....", "Q": "..-.", "R": ". ..", "S": "...", "T": "-", "U": "..-",
    "V": "...-", "W": ".--", "X": ".-..", "Y": ".. ..", "Z": "... .", "&": ". ...",
    "1": ".--.", "2": "..-..", "3": "...-.", "4": "....-", "5": "---", "6": "......",
    "7": "--..", "8": "-....", "9": "-..-", "0": "=",
    ".": "..--..", ",": ".-.-", "?": "-..-.",
}  # fmt: skip

_MARK_DOTS = {".": 1, "-": 3, "_": 6, "=": 9}
_LETTER_GAP_DOTS = 4
_WORD_GAP_DOTS = 8
_SPACED_LETTER_DOTS = 1.5
"""What a space inside a letter adds to the usual dot between its marks."""


class Stroke(NamedTuple):
    """One pull of the armature."""

    down_s: float
    up_s: float
    letter: int
    """Its place in the text."""


def strokes(text: str, words_a_minute: float = 25) -> list[Stroke]:
    """What has no code is passed over."""
    dot_s = 1.2 / words_a_minute
    found, dots = [], 0.0
    for place, letter in enumerate(text):
        if letter.isspace():
            dots += _WORD_GAP_DOTS - _LETTER_GAP_DOTS
        code = AMERICAN_MORSE.get(letter.upper(), "")
        for mark in code:
            if mark == " ":
                dots += _SPACED_LETTER_DOTS
            else:
                found.append(Stroke(dots * dot_s, (dots + _MARK_DOTS[mark]) * dot_s, place))
                dots += _MARK_DOTS[mark] + 1
        dots += _LETTER_GAP_DOTS - 1 if code else 0
    return found
