"""The line: its stations, the stretches between them, and what lies along it.

Every place is a line's name and `x_ft`, which rises going down the station list. A branch carries
on the measure of the line it joins, so `x_ft` is continuous through a junction and a train's
`x_ft` only ever rises or only ever falls as it runs ahead.
"""

from enum import IntEnum, StrEnum

from msgspec import Struct

MILE_FT = 5280
FPS_PER_MPH = MILE_FT / 3600
MAIN_LINE = "main"


class Heading(IntEnum):
    """A direction of travel, and the sign it gives to a change in `x_ft`."""

    DOWN = 1
    UP = -1

    @property
    def opposite(self) -> "Heading":
        return Heading(-self)


class Office(StrEnum):
    NONE = ""
    DAY = "D"
    NIGHT = "N"


class Station(Struct, frozen=True, kw_only=True):
    name: str
    x_ft: int
    mile: float
    """As printed on the card."""
    line: str = MAIN_LINE
    siding_ft: int = 0
    spur_ft: int = 0
    spur_faces: Heading = Heading.DOWN
    """A train with this heading can head into the spur; the other must back in."""
    office: Office = Office.NONE
    call: str = ""
    register: bool = False
    water: bool = False
    yard: bool = False
    standard_clock: bool = False
    crossover: bool = False
    """A trailing crossover joins its two main tracks."""

    @property
    def is_block_office(self) -> bool:
        """Under manual block: it is always open, and has somewhere for a train to wait."""
        return self.office is Office.NIGHT and bool(self.siding_ft or self.yard)


class Mileposts(Struct, frozen=True):
    """How one line's mileposts lie along `x_ft`."""

    line: str
    zero_ft: int
    """Where mile 0 is, or would be."""
    sign: int
    """1 where they rise going down the station list, -1 where they fall."""

    def x_ft(self, mile: float) -> int:
        return self.zero_ft + round(self.sign * mile * MILE_FT)

    def mile(self, x_ft: float) -> float:
        return round((x_ft - self.zero_ft) * self.sign / MILE_FT, 2) + 0.0


class Stretch(Struct, frozen=True, kw_only=True):
    """The track between two neighbouring stations."""

    upper: str
    lower: str
    superior: Heading
    down_name: str
    """The compass word for `Heading.DOWN` here, in lower case."""
    up_name: str
    line: str = MAIN_LINE
    double: bool = False
    """There is a main track for each direction."""

    def direction_name(self, heading: Heading) -> str:
        return self.down_name if heading is Heading.DOWN else self.up_name


class Zone(Struct, frozen=True, kw_only=True):
    """A length of one line, with `from_ft` below `to_ft`."""

    from_ft: int
    to_ft: int
    line: str = MAIN_LINE
    name: str = ""


class SpeedLimit(Zone, frozen=True, kw_only=True):
    """Holds while any part of a train is inside."""

    speed_mph: int


class Grade(Zone, frozen=True, kw_only=True):
    percent: float
    """Positive where the line climbs for a train heading down the station list."""


class Curve(Zone, frozen=True, kw_only=True):
    sight_ft: int


class LandmarkKind(StrEnum):
    ROAD_CROSSING = "road-crossing"
    RAILROAD_CROSSING = "railroad-crossing"
    BRIDGE = "bridge"
    DRAWBRIDGE = "drawbridge"
    TUNNEL = "tunnel"
    TANK = "tank"
    PLATFORM = "platform"


class Landmark(Struct, frozen=True, kw_only=True):
    kind: LandmarkKind
    x_ft: int
    """Its middle."""
    line: str = MAIN_LINE
    name: str = ""
    length_ft: int = 0
    full_stop: bool = False
    """A special instruction has every train stop before it, whatever the book says."""
    interlocking: str = ""
    """The station whose signals govern it, so that trains need not stop."""
