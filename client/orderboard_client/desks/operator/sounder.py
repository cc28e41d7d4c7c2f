"""The sounder: it clicks out what comes over the wire, word by word, in American Morse."""

from collections.abc import Sequence

import pygame

from orderboard.protocol.office_views import WireLine
from orderboard_client import sound
from orderboard_client.desks.base import Post

_WORDS_A_MINUTE = 40
_WORD_GAP_S = 0.2
_CUT_AFTER_S = 1.5
"""The game's clock outruns real Morse, so a line gives way after this when another is waiting."""
_MOST_WAITING = 2
_CALL_AGAIN_S = 3.0
_FAR_LOUDNESS = 0.35
"""For other offices' business."""


class Sounder:
    def __init__(self, post: Post, station: str, heard: Sequence[WireLine]) -> None:
        """`station` is empty for the dispatcher."""
        sound.tune_up()
        self._post = post
        self._station = station
        self._serial = heard[-1].serial if heard else -1
        self._waiting: list[tuple[str, bool]] = []
        self._words: list[str] = []
        self._is_ours = False
        self._settled = ""
        self._word = ""
        self._strokes: list[sound.Stroke] = []
        self._line_s = self._word_s = self._free_s = 0.0
        self._channel: pygame.mixer.Channel | None = None
        self.tape = ""
        """The words of the line being clicked, as far as they have come."""
        self.is_down = False

    def hear(self, wire: Sequence[WireLine]) -> None:
        for line in wire:
            if line.serial > self._serial:
                self._serial = line.serial
                self._waiting.append((line.text, self._station in (line.sender, line.to)))
        del self._waiting[:-_MOST_WAITING]

    def tick(self, real_s: float, call: str = "") -> None:
        """`call` is clicked over and over while nothing else is on the wire."""
        if real_s >= self._free_s:
            self._settled, self._word, self._strokes = self._settled + self._word, "", []
            if (
                call
                and not (self._waiting or self._words)
                and real_s > self._free_s + _CALL_AGAIN_S
            ):
                self._waiting.append((call, True))
            if self._waiting and (not self._words or real_s > self._line_s + _CUT_AFTER_S):
                self._begin_line(real_s)
            if self._words:
                self._begin_word(real_s)
        elapsed_s = real_s - self._word_s
        begun = [stroke for stroke in self._strokes if stroke.down_s <= elapsed_s]
        self.is_down = bool(begun) and elapsed_s < begun[-1].up_s
        self.tape = self._settled + self._word[: begun[-1].letter + 1 if begun else 0]

    def _begin_line(self, real_s: float) -> None:
        text, self._is_ours = self._waiting.pop(0)
        self._words, self._settled, self._line_s = text.split(), "", real_s
        if self._is_ours and self._station and real_s > self._free_s + _CALL_AGAIN_S:
            self._post.caption("The sounder clicks")

    def _begin_word(self, real_s: float) -> None:
        self._word, self._word_s = self._words.pop(0) + " ", real_s
        self._strokes = sound.strokes(self._word, _WORDS_A_MINUTE)
        self._free_s = real_s + (self._strokes[-1].up_s if self._strokes else 0) + _WORD_GAP_S
        if self._strokes:
            clicks = sound.sounder(self._word, _WORDS_A_MINUTE)
            self._channel = self._post.play(clicks, loudness=1 if self._is_ours else _FAR_LOUDNESS)

    def hush(self) -> None:
        self._waiting, self._words = [], []
        if self._channel and self._word:
            self._channel.stop()
