"""Hides the small jump when a new motion replaces the one that was being extrapolated."""

import math
from dataclasses import dataclass

from orderboard.protocol.motion import Motion

_SETTLE_S = 0.22
_MOST_FT = 300
"""A longer jump is a seek or a missed stretch, and is shown as a jump."""


@dataclass(slots=True)
class _Eased:
    motion: Motion
    lag_ft: float = 0.0
    since_s: float = 0.0

    def lag_at(self, real_s: float) -> float:
        return self.lag_ft * math.exp(-max(real_s - self.since_s, 0) / _SETTLE_S)


class Easing:
    def __init__(self) -> None:
        self._eased: dict[str, _Eased] = {}

    def lags_ft(self, motions: dict[str, Motion], time_s: float, real_s: float) -> dict[str, float]:
        """What to add to the true place of each thing. Whatever is not named is forgotten."""
        self._eased = {name: self._eased.get(name) or _Eased(m) for name, m in motions.items()}
        for name, eased in self._eased.items():
            if eased.motion != motions[name]:
                lag_ft = (
                    eased.lag_at(real_s) + eased.motion.x_at(time_s) - motions[name].x_at(time_s)
                )
                self._eased[name] = _Eased(motions[name], lag_ft * (abs(lag_ft) < _MOST_FT), real_s)
        return {name: eased.lag_at(real_s) for name, eased in self._eased.items()}
