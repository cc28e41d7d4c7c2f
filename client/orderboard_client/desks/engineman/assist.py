"""The assist, which hands the levers to `Drive`, and its latch."""

import math

from orderboard.protocol.commands import Command
from orderboard.protocol.crew_commands import (
    FULL_BRAKE,
    Drive,
    RingBell,
    SetBrake,
    SetReverser,
    SetThrottle,
    Whistle,
)
from orderboard.protocol.crew_view import CrewView
from orderboard.protocol.views import Advice
from orderboard.railroad.line import FPS_PER_MPH

_RESEND_S = 1.5
_BRAKING_ROOM = 2.2
"""By hand, braking begins at this many times the shortest stop."""


class Latch:
    """While it is on, each new setting of the coach's is sent as it comes."""

    def __init__(self) -> None:
        self.is_on = False
        self._sent: tuple[Drive | None, float] = None, -math.inf

    def due(self, view: CrewView, advice: Advice, real_s: float) -> Drive | None:
        drive = advice.drive
        if not self.is_on or drive is None or drive == view.cab.drive:
            return None
        # The bell and the whistle are the player's, and a train must not start before them.
        warning = any(isinstance(command, RingBell | Whistle) for command in advice.commands)
        if warning and view.train.stopped_s is not None:
            return None
        if drive == self._sent[0] and real_s - self._sent[1] < _RESEND_S:
            return None
        self._sent = drive, real_s
        return drive


def by_hand(drive: Drive, view: CrewView, time_s: float) -> Command:
    """The next move of a lever toward what the assist would do."""
    cab, place = view.cab, view.train.place
    mph, wanted_mph = place.motion.mph_at(time_s), drive.speed_mph
    if drive.mark_ft is not None:
        way = -place.heading if drive.backward else place.heading
        room_ft = (drive.mark_ft - place.head_ft(time_s)) * way
        if room_ft <= view.consist.stopping_ft(mph * FPS_PER_MPH) * _BRAKING_ROOM + 10:
            wanted_mph = min(wanted_mph, drive.mark_mph)
    if mph > wanted_mph + 1 or not wanted_mph:
        return SetThrottle(0) if cab.throttle else SetBrake(FULL_BRAKE - 1 if not wanted_mph else 2)
    reverser = -1 if drive.backward else 1
    if cab.reverser != reverser:
        return SetReverser(reverser)
    if cab.brake:
        return SetBrake(0)
    return SetThrottle(6 if mph < wanted_mph - 3 else 1)
