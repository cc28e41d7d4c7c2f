"""The clock's ratio: how much game time a moment of real time is worth."""

from orderboard.protocol.controls import MOST_RATIO, SetClock

REACTION_S = 4
"""The real seconds that a person is allowed to see something and act on it, lag included."""
_MOST_ATTENDED_RATIO = 8
"""However fast the clock is set, it runs no faster than this while a person has a duty."""
_GRACE_REAL_S = 2.5
_DOUBLES_EVERY_REAL_S = 1.6
_MOST_RIDING_RATIO = 120


def attended_ratio(clock: SetClock) -> int:
    return min(clock.ratio, _MOST_ATTENDED_RATIO)


class Pace:
    """It knows only whether people have anything to do, so it cannot betray an unseen train."""

    def __init__(self) -> None:
        self._idle_real_s = 0.0

    def stir(self) -> None:
        """A person has something to do, has done something, or has something to watch."""
        self._idle_real_s = 0.0

    def pass_time(self, real_s: float) -> None:
        self._idle_real_s += real_s

    def ratio(self, clock: SetClock, has_people: bool, has_duty: bool, is_riding: bool) -> float:
        if clock.paused:
            return 0.0
        if has_duty or (has_people and self._idle_real_s < _GRACE_REAL_S):
            return attended_ratio(clock)
        if not clock.elastic or not has_people:
            return clock.ratio
        doublings = min((self._idle_real_s - _GRACE_REAL_S) / _DOUBLES_EVERY_REAL_S, 12)
        most = _MOST_RIDING_RATIO if is_riding else MOST_RATIO
        # In whole steps, so that clients are not told of a new ratio at every tick.
        return max(min(attended_ratio(clock) * 2.0 ** int(doublings + 1), most), clock.ratio)
