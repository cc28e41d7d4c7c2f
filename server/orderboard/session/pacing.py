"""The clock's ratio: how much game time a moment of real time is worth.

It goes only by what people's own seats know, so its easing cannot betray an unseen train.
"""

from orderboard.protocol import seats
from orderboard.protocol.controls import SetClock
from orderboard.railroad.clock import NEVER_S
from orderboard.session.state import SessionState
from orderboard.world.world import World

REACTION_S = 4
"""The real seconds that a person is allowed to see something and act on it, lag included."""
READING_REAL_S = 8.0
"""For a new page of a lesson."""
_MOST_ATTENDED_RATIO = 8
"""However fast the clock is set, it runs no faster than this while a person has a duty."""
_GRACE_REAL_S = 2.5
_DOUBLES_EVERY_REAL_S = 1.6
_WATCHING_RATIO = 32
"""While another train is moving in a person's sight."""
_FASTEST_RATIO = 2048
_EASES_OVER_REAL_S = 0.4


def attended_ratio(clock: SetClock) -> int:
    return min(clock.ratio, _MOST_ATTENDED_RATIO)


class Pace:
    def __init__(self) -> None:
        self._idle_real_s = 0.0

    def stir(self, for_real_s: float = 0.0) -> None:
        """A person has done something, or has something to read."""
        self._idle_real_s = min(self._idle_real_s, -for_real_s)

    def pass_time(self, real_s: float) -> None:
        self._idle_real_s += real_s

    def ratio(self, world: World, state: SessionState) -> float:
        clock = state.clock
        if clock.paused:
            return 0.0
        if not state.players or (not clock.elastic and clock.ratio <= _MOST_ATTENDED_RATIO):
            return clock.ratio
        if any(seat in state.advice and state.advice[seat].commands for seat in state.players):
            self.stir()
        if self._idle_real_s < _GRACE_REAL_S:
            return attended_ratio(clock)
        if not clock.elastic:
            return clock.ratio
        # In whole doublings, so that clients are not told of a new ratio at every tick.
        doublings = min(1 + (self._idle_real_s - _GRACE_REAL_S) // _DOUBLES_EVERY_REAL_S, 10)
        ratio: float = attended_ratio(clock) * 2.0**doublings
        most = min(_most_ratio(world, state, seat) for seat in state.players)
        while ratio > most:
            ratio /= 2
        return max(ratio, clock.ratio)


def _most_ratio(world: World, state: SessionState, seat: str) -> float:
    """Slow enough to watch a train go by, and to come gently up to what a crew expects."""
    if _sees_a_train_moving(world, seat):
        return _WATCHING_RATIO
    train = world.state.trains.get(seats.post_of(seat))
    if train is None:
        return _FASTEST_RATIO
    due_s: float = state.alarms.get(seat, NEVER_S)
    if seat in train.alarms_ft:
        due_s = min(due_s, train.place.motion.time_at(train.alarms_ft[seat]))
    return min(max((due_s - world.now_s) / _EASES_OVER_REAL_S, _WATCHING_RATIO), _FASTEST_RATIO)


def _sees_a_train_moving(world: World, seat: str) -> bool:
    post, trains = seats.post_of(seat), world.state.trains
    if seats.role_of(seat) is seats.Role.OPERATOR:
        near = world.trains_near(world.railroad.station[post].x_ft)
        return any(post in train.stations_in_sight and train.stopped_s is None for train in near)
    if post not in trains:
        return False
    # One that we are merely following is no sight to slow down for.
    own = trains[post]
    seen = (trains[name] for name in own.in_sight if name in trains)
    return any(other.place.motion.sign not in (0, own.place.motion.sign) for other in seen)
