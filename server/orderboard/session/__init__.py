"""One game: seats, clock, world, referee, crews and snapshot. No I/O, and no wall clock."""

from orderboard.session.session import Session
from orderboard.session.setup import Setup, prepare

__all__ = ["Session", "Setup", "prepare"]
