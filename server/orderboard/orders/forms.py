"""The forms of train orders. Stations are full names; times are game seconds."""

import re
from collections.abc import Iterable
from typing import get_args

from msgspec import Struct

from orderboard.railroad.timetable import Identity, ordinal


class TrainRef(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """A train as an order names it: by schedule, or as an extra by its engine."""

    number: str = ""
    section: int = 0
    """0 takes in every section."""
    engine: str = ""
    direction: str = ""

    @classmethod
    def of(cls, train: Identity) -> "TrainRef":
        if train.is_extra:
            return cls(engine=train.engine, direction=train.direction)
        return cls(number=train.number, section=train.section)

    def names(self, train: Identity) -> bool:
        if self.number:
            return self.number == train.number and self.section in (0, train.section or 1)
        return train.is_extra and self.engine == train.engine

    @property
    def name(self) -> str:
        if self.number:
            return f"{ordinal(self.section)} No. {self.number}".lstrip()
        return f"Extra {self.engine} {self.direction.title()}".rstrip()


class _Form(Struct, frozen=True, kw_only=True, tag=True, tag_field="form", omit_defaults=True):
    pass


class Meet(_Form, frozen=True, kw_only=True):
    """Form A; with `instead_of`, Form L."""

    train: TrainRef
    other: TrainRef
    at: str
    instead_of: str = ""
    takes_siding: bool = False
    """The order puts the first train in the siding, whatever its rank."""


class Pass(_Form, frozen=True, kw_only=True):
    """Form B 1."""

    train: TrainRef
    other: TrainRef
    at: str
    instead_of: str = ""


class RunAhead(_Form, frozen=True, kw_only=True):
    """Form B 2."""

    train: TrainRef
    other: TrainRef
    start: str
    end: str = ""


class RightOfTrack(_Form, frozen=True, kw_only=True):
    """Form C. In books of free wording, an order to run regardless of a train."""

    train: TrainRef
    other: TrainRef
    start: str = ""
    end: str


class WorkRight(_Form, frozen=True, kw_only=True):
    """Form C, giving a work train the track over all trains."""

    engine: str
    between: tuple[str, str]
    from_s: int | None = None
    until_s: int | None = None


class RegularsHaveRight(_Form, frozen=True, kw_only=True):
    """Form D."""

    train: TrainRef
    between: tuple[str, str] | None = None


class RunLate(_Form, frozen=True, kw_only=True):
    """Form E 1."""

    train: TrainRef
    minutes: int
    start: str
    end: str


class Wait(_Form, frozen=True, kw_only=True):
    """Form E 2."""

    train: TrainRef
    at: str
    until_s: int
    other: TrainRef | None = None
    instead_of_s: int | None = None


class WaitAll(_Form, frozen=True, kw_only=True):
    """Form E 3 of 1925: every train in one direction waits, except `other`."""

    direction: str
    at: str
    until_s: int
    other: TrainRef | None = None


class CarrySignals(_Form, frozen=True, kw_only=True):
    """Form F. The engine named runs as the next section."""

    train: TrainRef
    start: str = ""
    end: str
    engine: str


class RunAsSections(_Form, frozen=True, kw_only=True):
    """Form F."""

    engines: tuple[str, ...]
    number: str
    start: str = ""
    end: str


class AnnulSection(_Form, frozen=True, kw_only=True):
    """Form F."""

    engine: str
    train: TrainRef
    start: str = ""
    renumber: bool = False


class SpecialStop(Struct, frozen=True):
    station: str
    time_s: int
    meeting: tuple[TrainRef, ...] = ()
    passing: tuple[TrainRef, ...] = ()


class Special(_Form, frozen=True, kw_only=True):
    """Form G."""

    engine: str
    stops: tuple[SpecialStop, ...]
    train_class: int = 0
    """0 gives it the track over all trains."""
    passenger: bool = False
    yields_to: tuple[TrainRef, ...] = ()
    """Trains excepted from its right over all."""


class RunExtra(_Form, frozen=True, kw_only=True):
    """Form H (a). Followed by a `Work` for the same engine, it is (c)."""

    engine: str
    start: str = ""
    end: str
    after: TrainRef | None = None
    """It may not start until this train has arrived."""


class Work(_Form, frozen=True, kw_only=True):
    """Form H (b); protecting itself, (f)."""

    engine: str
    between: tuple[str, str]
    from_s: int | None = None
    until_s: int | None = None
    protecting: bool = False
    unprotected: str = ""
    """A direction whose extras it does not protect against after all."""


class KeepClear(_Form, frozen=True, kw_only=True):
    """Form H (d)."""

    engine: str
    other: TrainRef
    between: tuple[str, str]
    after_s: int


class WorkProtects(_Form, frozen=True, kw_only=True):
    """Form S-H 5 and 6 of 1925: a work extra may work on a train's time, under flag."""

    engine: str
    other: TrainRef
    between: tuple[str, str]
    after_s: int | None = None


class ProtectAgainst(_Form, frozen=True, kw_only=True):
    """Form H (e)."""

    train: TrainRef
    engine: str
    between: tuple[str, str]


class WorkNotice(_Form, frozen=True, kw_only=True):
    """Form H (g)."""

    engine: str
    between: tuple[str, str]


class Hold(_Form, frozen=True, kw_only=True):
    """Form J. With no train it holds all, or all in one direction."""

    train: TrainRef | None = None
    direction: str = ""
    at: str = ""
    """Empty holds the train wherever it is."""


class MayGo(_Form, frozen=True, kw_only=True):
    """Form J."""

    train: TrainRef


class AnnulTrain(_Form, frozen=True, kw_only=True):
    """Form K."""

    train: TrainRef
    day: int
    start: str = ""
    end: str = ""


class AnnulOrder(_Form, frozen=True, kw_only=True):
    """Form L."""

    number: int
    day: int | None = None


class Supersede(_Form, frozen=True, kw_only=True):
    """Form L: added to the order that takes the other's place."""

    number: int


class SlowOrder(_Form, frozen=True, kw_only=True):
    """Form X of 1925, between two stations or two main line mileposts."""

    speed_mph: int
    between: tuple[str, str] | None = None
    miles: tuple[float, float] | None = None
    reason: str = ""


Form = (
    Meet
    | Pass
    | RunAhead
    | RightOfTrack
    | WorkRight
    | RegularsHaveRight
    | RunLate
    | Wait
    | CarrySignals
    | RunAsSections
    | AnnulSection
    | Special
    | RunExtra
    | Work
    | KeepClear
    | ProtectAgainst
    | WorkNotice
    | Hold
    | MayGo
    | AnnulTrain
    | AnnulOrder
    | Supersede
    | WaitAll
    | WorkProtects
    | SlowOrder
)


def kind_of(form_type: type[Form]) -> str:
    """The name under which a book gives a form's wording: `run-late` for `RunLate`."""
    return re.sub(r"(?<=.)(?=[A-Z])", "-", form_type.__name__).lower()


FORM_TYPES: dict[str, type[Form]] = {kind_of(form_type): form_type for form_type in get_args(Form)}


def trains_named(forms: Iterable[Form]) -> tuple[TrainRef, ...]:
    """Each train that an order speaks of, once. A bare engine is given as an extra."""
    named: list[TrainRef] = []
    for form in forms:
        for ref in _refs_in(form):
            if not ref.number and TrainRef(engine=ref.engine) in named:
                named[named.index(TrainRef(engine=ref.engine))] = ref
            is_known_engine = not ref.number and any(
                known.engine == ref.engine and ref.direction in ("", known.direction)
                for known in named
            )
            if ref not in named and not is_known_engine:
                named.append(ref)
    return tuple(named)


def _refs_in(form: Form) -> list[TrainRef]:
    refs: list[TrainRef] = []
    for field in form.__struct_fields__:
        value = getattr(form, field)
        if isinstance(value, TrainRef):
            refs.append(value)
        elif field == "engine":
            refs.append(TrainRef(engine=value))
    if isinstance(form, RunAsSections):
        refs += [TrainRef(engine=engine) for engine in form.engines]
        refs.append(TrainRef(number=form.number))
    if isinstance(form, Special):
        refs += form.yields_to
        refs += [ref for stop in form.stops for ref in stop.meeting + stop.passing]
    return refs


class Order(Struct, frozen=True, kw_only=True):
    """One copy of an order. A miscopied one has other words, and so other forms."""

    number: int
    """From 1 at each midnight, so only with the day of `issued_s` is it unique."""
    issued_s: int
    text: str
    forms: tuple[Form, ...]
