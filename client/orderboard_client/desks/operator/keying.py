"""Reading American Morse from a key worked by hand."""

from orderboard_client.sound import AMERICAN_MORSE

_LETTERS = {code: letter for letter, code in AMERICAN_MORSE.items()}
_MARKS_S = ((0.18, "."), (0.5, "-"), (0.9, "_"))
"""The longest that each may be held. Longer than all is the dash of zero."""
_SPACED_S = 0.26
"""A pause this long is the space inside a letter such as C or O."""
_LETTER_S = 0.6
_WORD_S = 1.6


class Keying:
    def __init__(self) -> None:
        self.code = ""
        """The letter being formed."""
        self._down_s: float | None = None
        self._up_s = 0.0
        self._in_word = False

    @property
    def is_down(self) -> bool:
        return self._down_s is not None

    def press(self, real_s: float) -> None:
        if self.code and real_s - self._up_s >= _SPACED_S:
            self.code += " "
        self._down_s = real_s

    def release(self, real_s: float) -> None:
        if self._down_s is not None:
            held_s = real_s - self._down_s
            self.code += next((mark for most_s, mark in _MARKS_S if held_s <= most_s), "=")
            self._down_s, self._up_s = None, real_s

    def take(self, real_s: float) -> str:
        """The letter or the space that a pause has just ended, if any."""
        pause_s = 0 if self.is_down else real_s - self._up_s
        if self.code and pause_s >= _LETTER_S:
            letter, self.code, self._in_word = _LETTERS.get(self.code, ""), "", True
            return letter
        if self._in_word and not self.code and pause_s >= _WORD_S:
            self._in_word = False
            return " "
        return ""
