"""The operator's desk. The dispatcher's shares its `wire` and `progress`."""

from orderboard_client.desks.operator.desk import OperatorDesk

__all__ = ["OperatorDesk"]
