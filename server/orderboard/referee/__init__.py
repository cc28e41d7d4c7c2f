"""Events in, verdicts out: violations, merits and inquiries, each by what the seat could know."""

from orderboard.referee.referee import Referee
from orderboard.referee.state import RefereeState

__all__ = ["Referee", "RefereeState"]
