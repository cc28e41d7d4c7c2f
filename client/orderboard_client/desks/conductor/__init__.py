"""The conductor's desk."""

from orderboard_client.desks.conductor.desk import ConductorDesk

__all__ = ["ConductorDesk"]
