"""The dispatcher's desk."""

from orderboard_client.desks.dispatcher.desk import DispatcherDesk

__all__ = ["DispatcherDesk"]
