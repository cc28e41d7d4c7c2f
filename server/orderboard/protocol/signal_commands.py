"""Working fixed signals, and asking for and giving the authorities that go with them.

The locking refuses a route that conflicts with another. Nothing refuses a word that is wrong.
"""

from typing import Annotated

from msgspec import Meta

from orderboard.protocol.base import BaseCommand, Name
from orderboard.protocol.seats import Role
from orderboard.protocol.signalling import Want
from orderboard.protocol.telegraph_commands import Serial


class _Lever(BaseCommand, frozen=True):
    roles = (Role.DISPATCHER, Role.OPERATOR)


class _Dispatcher(BaseCommand, frozen=True):
    roles = (Role.DISPATCHER,)


class _Operator(BaseCommand, frozen=True):
    roles = (Role.OPERATOR,)


class _Conductor(BaseCommand, frozen=True):
    roles = (Role.CONDUCTOR,)


class ClearSignal(_Lever, frozen=True):
    """Line and lock its route, and clear it. All but a block signal go to Stop behind a train."""

    signal: Name
    siding: bool = False
    train: Name = ""
    """For a signal out of a yard. Empty: the one that has waited there longest."""


class RestoreSignal(_Lever, frozen=True):
    """Put it to Stop. With a train facing it, its route stays locked for two minutes."""

    signal: Name


class GiveBlock(_Dispatcher, frozen=True):
    """Tell the operator at a manual block signal that he may clear it."""

    signal: Name
    train: Name
    occupied: bool = False
    """Instead, that he may give this train a clearance to follow those ahead."""


class AuthorizePassing(_Dispatcher, frozen=True):
    """Let a train that has asked go by a signal at Stop. The switch is lined if it is free."""

    signal: Name
    train: Name
    siding: bool = False


class GiveSubdivision(_Dispatcher, frozen=True):
    """To a train that has asked: a clearance for it, or permission to register on it."""

    subdivision: Name
    train: Name


class GiveLimits(_Dispatcher, frozen=True):
    """Let a train that has asked work both ways in a block. Giving them again extends them."""

    block: Name
    train: Name
    minutes: Annotated[int, Meta(ge=1, le=24 * 60)] = 60


class WithdrawAuthority(_Dispatcher, frozen=True):
    """Only while it is unused, and its train stands where the crew can be reached."""

    serial: Serial


class AskAuthority(_Operator, frozen=True):
    """Ask for the block, or at an interlocking for authority to let a train by the signal."""

    signal: Name
    train: Name


class PermitPast(_Operator, frozen=True):
    """Let a standing train go by his signal at Stop, whether the dispatcher has said so or not."""

    signal: Name
    train: Name


class GiveCrossing(_Operator, frozen=True):
    """Clear the other railroad's signal for the train that is waiting on it."""


class Telephone(_Conductor, frozen=True):
    """Ask the dispatcher about the signal, subdivision or block that the train stands at."""

    want: Want


class RegisterOn(_Conductor, frozen=True):
    """Enter the train in the register of the subdivision ahead."""


class ReportClear(_Conductor, frozen=True):
    """Give up a subdivision or working limits, whether the train is out of them or not."""

    subject: Name


SignalCommand = (
    ClearSignal
    | RestoreSignal
    | GiveBlock
    | AuthorizePassing
    | GiveSubdivision
    | GiveLimits
    | WithdrawAuthority
    | AskAuthority
    | PermitPast
    | GiveCrossing
    | Telephone
    | RegisterOn
    | ReportClear
)
