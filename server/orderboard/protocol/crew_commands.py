"""What a conductor and an engineman can do."""

from enum import StrEnum
from typing import Annotated

from msgspec import Meta

from orderboard.protocol.base import BaseCommand, Name
from orderboard.protocol.seats import CREW_ROLES, Role
from orderboard.railroad.signals import Colour, Swing

FULL_THROTTLE = 8
FULL_BRAKE = 4
"""An emergency stop; on hand brakes, every man on top and winding."""

Mph = Annotated[int, Meta(ge=0, le=100)]
BlastMs = Annotated[int, Meta(ge=1, le=20_000)]


class End(StrEnum):
    REAR = "rear"
    FRONT = "front"


class Headlight(StrEnum):
    OFF = "off"
    ON = "on"
    COVERED = "covered"


class _Engineman(BaseCommand, frozen=True):
    roles = (Role.ENGINEMAN,)


class _Conductor(BaseCommand, frozen=True):
    roles = (Role.CONDUCTOR,)


class _Either(BaseCommand, frozen=True):
    roles = CREW_ROLES


class SetThrottle(_Engineman, frozen=True):
    """Like the brake and the reverser, takes the engine back from `Drive`."""

    notch: Annotated[int, Meta(ge=0, le=FULL_THROTTLE)]


class SetBrake(_Engineman, frozen=True):
    step: Annotated[int, Meta(ge=0, le=FULL_BRAKE)]


class SetReverser(_Engineman, frozen=True):
    position: Annotated[int, Meta(ge=-1, le=1)]
    """1 ahead, 0 centred, -1 back."""


class Drive(_Engineman, frozen=True):
    """The assist: hold a speed, and be down to `mark_mph` when the head reaches `mark_ft`.

    It works the same throttle and brake as a hand does, and looks at nothing.
    """

    speed_mph: Mph
    mark_ft: Annotated[int, Meta(ge=-(2**40), le=2**40)] | None = None
    mark_mph: Mph = 0
    backward: bool = False


class Whistle(_Engineman, frozen=True):
    """A whole signal, each blast timed at the client so that lag cannot change its meaning."""

    blasts_ms: Annotated[tuple[BlastMs, ...], Meta(min_length=1, max_length=16)]


class WhistleValve(_Engineman, frozen=True):
    """Lets those in earshot hear a blast while it lasts. Only `Whistle` carries a meaning."""

    open: bool


class RingBell(_Engineman, frozen=True):
    on: bool


class SetHeadlight(_Engineman, frozen=True):
    state: Headlight


class TakeWater(_Engineman, frozen=True):
    pass


class TryBrakes(_Engineman, frozen=True):
    """The standing test of the air."""


class PullCord(_Conductor, frozen=True):
    taps: Annotated[int, Meta(ge=1, le=16)]


class GiveSignal(_Conductor, frozen=True):
    """By hand in daylight, by lamp at night."""

    swing: Swing


class LineSwitch(_Conductor, frozen=True):
    """A brakeman walks to it, throws it and locks it."""

    switch: Name
    reverse: bool
    """True for the side track, False for the main."""


class CloseBehind(_Conductor, frozen=True):
    """A brakeman stays at an open switch and closes it when the train has gone through."""

    switch: Name


class ShowMarkers(_Conductor, frozen=True):
    on: bool


class SendFlagman(_Conductor, frozen=True):
    """He goes out and flags by the book. With `ahead_of_move` he walks on until recalled."""

    end: End = End.REAR
    ahead_of_move: bool = False


class WalkFlagman(_Conductor, frozen=True):
    """Flag it yourself: walk to so many poles from the train. 0 comes in."""

    poles: Annotated[int, Meta(ge=0, le=200)]
    end: End = End.REAR


class PlaceTorpedo(_Conductor, frozen=True):
    end: End = End.REAR


class LiftTorpedo(_Conductor, frozen=True):
    end: End = End.REAR


class LightFusee(_Conductor, frozen=True):
    """Where the flagman stands, or dropped from the rear if he is aboard."""

    end: End = End.REAR


class SwingFlag(_Conductor, frozen=True):
    on: bool
    end: End = End.REAR


class SignRegister(_Conductor, frozen=True):
    pass


class SetOut(_Conductor, frozen=True):
    car: Name


class PickUp(_Conductor, frozen=True):
    car: Name


class Couple(_Conductor, frozen=True):
    """Make the joint to cars that have broken away."""


class Repair(_Conductor, frozen=True):
    """Cool and repack a hot box, or help the engine crew with a failure."""


class SawBy(_Conductor, frozen=True):
    """Work this train past another in cuts, where neither can clear the other whole."""

    train: Name


class ClearWreck(_Conductor, frozen=True):
    pass


class TieUp(_Conductor, frozen=True):
    pass


class AskForOrders(_Conductor, frozen=True):
    """Go to the office and ask. Where there is none open, this sends for an operator."""


class SignOrder(_Either, frozen=True):
    """Sign a "31" order that lies on the counter, and read it back."""

    serial: Annotated[int, Meta(ge=0, le=2**40)]


class ShowSignals(_Either, frozen=True):
    """The classification flags or lamps on the engine."""

    colour: Colour


class ReadRegister(_Either, frozen=True):
    pass


class CompareWatch(_Either, frozen=True):
    """With the standard clock, or with the time sent over the wire to an open office."""


CrewCommand = (
    SetThrottle
    | SetBrake
    | SetReverser
    | Drive
    | Whistle
    | WhistleValve
    | RingBell
    | SetHeadlight
    | TakeWater
    | TryBrakes
    | PullCord
    | GiveSignal
    | LineSwitch
    | CloseBehind
    | ShowMarkers
    | SendFlagman
    | WalkFlagman
    | PlaceTorpedo
    | LiftTorpedo
    | LightFusee
    | SwingFlag
    | SignRegister
    | SetOut
    | PickUp
    | Couple
    | Repair
    | SawBy
    | ClearWreck
    | TieUp
    | AskForOrders
    | SignOrder
    | ShowSignals
    | ReadRegister
    | CompareWatch
)
