"""Fixed signals as seats know them: aspects, panels, and the authorities that go by word of mouth.

A signal is named by its id in `Railroad.signalling`, and a train by its id, as in its seats.
"""

from enum import StrEnum

from msgspec import Struct


class Aspect(StrEnum):
    STOP = "stop"
    RESTRICTING = "restricting"
    """Into a siding."""
    CLEAR = "clear"


class SignalSight(Struct, frozen=True, kw_only=True, omit_defaults=True):
    id: str
    aspect: Aspect = Aspect.STOP
    train: str = ""
    """In a yard, the one train for which it is cleared."""
    used: bool = False
    """A train has gone by a manual block signal, and the operator has yet to put it back."""

    def aspect_for(self, train: str) -> Aspect:
        return self.aspect if self.train in ("", train) else Aspect.STOP


class Setting(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """A signal's lever is over, and its route is locked."""

    signal: str
    since_s: int
    siding: bool = False
    train: str = ""
    used: bool = False
    """These two are as in `SignalSight`."""
    releases_s: int | None = None
    """It was put back with a train facing it. It shows Stop, but holds its route until then."""


class Occupant(Struct, frozen=True, kw_only=True):
    """A train as the lamps on a panel follow it."""

    train: str
    sign: int
    """The way that it goes, which is against its heading when it is backing to a station."""
    circuits: tuple[str, ...]
    """Under it, with the leading end last."""
    since_s: int
    """When that end came onto its circuit."""


class Want(StrEnum):
    SIGNAL = "signal"
    """It cleared, or else authority to pass it."""
    BLOCK = "block"
    SUBDIVISION = "subdivision"
    LIMITS = "limits"


class Ask(Struct, frozen=True, kw_only=True):
    """A crew is on the telephone, or an operator on the wire, waiting for the dispatcher's word."""

    train: str
    want: Want
    subject: str
    """The signal, the subdivision or the block."""
    station: str
    time_s: int


class AuthorityKind(StrEnum):
    PASS = "pass"
    """A signal at Stop, at restricted speed."""
    CLEAR_BLOCK = "clear-block"
    """For an operator, to clear his block signal."""
    FOLLOW = "follow"
    """Into an occupied manual block, ready to stop short of the trains ahead."""
    REGISTER = "register"
    """On a subdivision that is held by register."""
    SUBDIVISION = "subdivision"
    LIMITS = "limits"
    """To work both ways in a block."""


class Authority(Struct, frozen=True, kw_only=True, omit_defaults=True):
    serial: int
    kind: AuthorityKind
    train: str
    subject: str
    """As in `Ask`."""
    time_s: int
    text: str
    office: str = ""
    """Where it lies until the operator passes it on."""
    siding: bool = False
    until_s: int | None = None
    used: bool = False
    """The train has passed the signal, and is still within what it governs."""


class Crossing(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """The other railroad's side of an interlocking."""

    station: str
    waiting_s: int | None = None
    """Since when one of its trains has been ringing for the crossing."""
    until_s: int | None = None
    """One is going over."""


class Panel(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """The dispatcher's machine, or one operator's levers."""

    settings: tuple[Setting, ...] = ()
    occupants: tuple[Occupant, ...] = ()
    failed: tuple[str, ...] = ()
    """The stations whose signals will not clear."""
    reversed: tuple[str, ...] = ()
    """The power switches that are lined for a siding."""
    asks: tuple[Ask, ...] = ()
    authorities: tuple[Authority, ...] = ()
    crossing: Crossing | None = None

    def setting(self, signal: str) -> Setting | None:
        return next((setting for setting in self.settings if setting.signal == signal), None)

    def is_cleared(self, signal: str) -> bool:
        setting = self.setting(signal)
        return setting is not None and setting.releases_s is None

    def on(self, circuit: str) -> list[Occupant]:
        return [occupant for occupant in self.occupants if circuit in occupant.circuits]

    def given(self, kind: AuthorityKind, subject: str) -> list[Authority]:
        return [a for a in self.authorities if a.kind is kind and a.subject == subject]
