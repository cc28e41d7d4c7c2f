"""The AI operator, who is also the operator's coach."""

from orderboard.crews.operator.operator import Operator
from orderboard.crews.operator.slips import OperatorMemory

__all__ = ["Operator", "OperatorMemory"]
