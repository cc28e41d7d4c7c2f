"""What happens at fixed signals, and to the authorities that go with them."""

from orderboard.protocol.base import BaseEvent
from orderboard.protocol.signalling import Aspect, Authority
from orderboard.protocol.train_events import TrainEvent


class SignalSet(BaseEvent, frozen=True):
    """By its lever."""

    signal: str
    aspect: Aspect


class PassedSignal(TrainEvent, frozen=True):
    signal: str
    aspect: Aspect
    """As it showed to this train."""
    speed_mph: float
    authorized: bool = False
    """The crew held authority to pass it at Stop."""
    reused: bool = False
    """It had been left clear behind another train."""


class AuthorityGiven(BaseEvent, frozen=True):
    """By the dispatcher."""

    authority: Authority


class TrainPermitted(TrainEvent, frozen=True):
    """An operator let it by his signal at Stop."""

    signal: str
    backed: bool
    """He had the dispatcher's word for it."""


class RegisteredOn(TrainEvent, frozen=True):
    subdivision: str
    permitted: bool


class ReportedClear(TrainEvent, frozen=True):
    subject: str
    untrue: bool = False


class CrossingWanted(BaseEvent, frozen=True):
    """The other railroad has a train at an interlocking."""

    station: str


class CrossingGiven(BaseEvent, frozen=True):
    station: str


SignalEvent = (
    SignalSet
    | PassedSignal
    | AuthorityGiven
    | TrainPermitted
    | RegisteredOn
    | ReportedClear
    | CrossingWanted
    | CrossingGiven
)
