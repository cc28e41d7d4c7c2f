"""Game time between the server's readings of it."""

from orderboard.protocol.views import Clock

_CATCH_UP_S = 0.25
"""In real time, for closing a small gap to the server's clock."""
_MOST_UNHEARD_S = 2.5
"""In real time: with no reading for so long, the watch stops."""
_JUMP_S = 30.0


class Watch:
    """Runs on from the last reading, and closes small gaps smoothly and without going back."""

    def __init__(self) -> None:
        self.clock: Clock | None = None
        self.time_s = 0.0
        self._heard_at = 0.0
        self._run_at = 0.0

    def set(self, clock: Clock, heard_at: float) -> None:
        if self.clock is None:
            self.time_s, self._run_at = clock.time_s, heard_at
        self.clock, self._heard_at = clock, heard_at

    def run(self, now: float) -> None:
        if self.clock is None:
            return
        ratio = self.clock.ratio
        elapsed_s, self._run_at = max(now - self._run_at, 0), now
        unheard_s = now - self._heard_at
        true_s = self.clock.time_s + ratio * min(unheard_s, _MOST_UNHEARD_S)
        coasted_s = self.time_s + (ratio * elapsed_s if unheard_s < _MOST_UNHEARD_S else 0)
        gap_s = true_s - coasted_s
        # A stopped or much slowed clock would take too long to make good an overshoot.
        if abs(gap_s) > _JUMP_S + ratio or -gap_s > max(ratio, 1):
            self.time_s = true_s
        else:
            self.time_s = max(self.time_s, coasted_s + gap_s * min(elapsed_s / _CATCH_UP_S, 1))
