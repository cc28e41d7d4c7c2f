"""The engineman's desk."""

from orderboard_client.desks.engineman.desk import EnginemanDesk

__all__ = ["EnginemanDesk"]
