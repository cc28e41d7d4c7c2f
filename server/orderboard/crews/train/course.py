"""Where the train should go next, and why: the decision that conductor and engineman share."""

from msgspec import Struct

from orderboard.protocol.crew_commands import End
from orderboard.railroad.clock import NEVER_S
from orderboard.rights.knowledge import Threat


class Course(Struct, kw_only=True):
    mark_ft: float
    """Where the head of the train is to stop, if nothing is in the way."""
    text: str
    why: str = ""
    rule: str = ""
    backward: bool = False
    side: bool = False
    """Take the side track at this station's switch."""
    crossing: bool = False
    """Go through this station's crossover."""
    to_cross: bool = False
    """We are making ready to cross over, so a flagman who is out must stay out."""
    leaving: bool = False
    """We have the right to go on from this station, and nothing keeps us."""
    has_right: bool = False
    """The rules would let us go on, though work or a signal may keep us."""
    is_signal_bound: bool = False
    """Nothing keeps us but a fixed signal, or the want of a subdivision."""
    against: str = ""
    """The train that we wait for, if that is why we may not."""
    top_mph: int = 100
    arrive_s: int | None = None
    """Do not get to the mark before our watch shows this."""
    escort: End | None = None
    """The move is lawful only behind a flagman walking at this end."""
    threat: Threat | None = None
    """The train for which we should be off the main track here."""
    wake_s: int = NEVER_S
