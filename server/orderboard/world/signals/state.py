"""The state of the levers, the lamps and the dispatcher's record of authorities."""

from msgspec import Struct, field

from orderboard.protocol.signalling import Ask, Authority, Crossing, Occupant, Setting


class Signals(Struct, kw_only=True):
    settings: dict[str, Setting] = field(default_factory=dict)
    """By signal. Any other is at Stop."""
    occupants: dict[str, Occupant] = field(default_factory=dict)
    """By train."""
    failed: tuple[str, ...] = ()
    asks: tuple[Ask, ...] = ()
    authorities: tuple[Authority, ...] = ()
    """Oldest first, which on a subdivision is the order of its register."""
    crossings: dict[str, Crossing] = field(default_factory=dict)
    """By station."""
