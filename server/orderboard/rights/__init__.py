"""Given what a crew knows: may it go, how far, by when, under which rule."""

from orderboard.rights.knowledge import (
    Answer,
    Holding,
    Knowledge,
    Lap,
    Passing,
    Placement,
    Threat,
    Timing,
    WorkLimits,
)
from orderboard.rights.laps import find_laps
from orderboard.rights.rank import superior_first, takes_siding
from orderboard.rights.rights import Rights

__all__ = [
    "Answer",
    "Holding",
    "Knowledge",
    "Lap",
    "Passing",
    "Placement",
    "Rights",
    "Threat",
    "Timing",
    "WorkLimits",
    "find_laps",
    "superior_first",
    "takes_siding",
]
