"""A signal as it forms under the hand, timed in real milliseconds so that lag cannot change it."""

from orderboard.railroad.signals import whistle_pattern

PAUSE_S = 0.8
"""A silence this long ends a signal."""
MOST_BLASTS = 16
_LONGEST_MS = 20_000


class Tapping:
    def __init__(self) -> None:
        self._blasts_ms: list[int] = []
        self._down_s: float | None = None
        self._up_s = 0.0

    @property
    def is_down(self) -> bool:
        return self._down_s is not None

    def down(self, real_s: float) -> None:
        if self._down_s is None:
            self._down_s = real_s

    def up(self, real_s: float) -> None:
        self._blasts_ms, self._down_s, self._up_s = self._so_far(real_s), None, real_s

    def _so_far(self, real_s: float) -> list[int]:
        if self._down_s is None:
            return self._blasts_ms
        held_ms = min(max(round((real_s - self._down_s) * 1000), 1), _LONGEST_MS)
        return [*self._blasts_ms, held_ms][:MOST_BLASTS]

    def pattern(self, real_s: float) -> str:
        """With the blast now being held, which turns from short to long as it lasts."""
        return whistle_pattern(self._so_far(real_s))

    def take(self, real_s: float, at_once: bool = False) -> tuple[int, ...]:
        """The blasts of a signal that has ended; empty while it may still go on."""
        if at_once and self.is_down:
            self.up(real_s)
        is_over = at_once or real_s - self._up_s >= PAUSE_S or len(self._blasts_ms) == MOST_BLASTS
        if self.is_down or not is_over:
            return ()
        blasts_ms, self._blasts_ms = tuple(self._blasts_ms), []
        return blasts_ms
