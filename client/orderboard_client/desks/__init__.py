"""The four desks. Each is a `BaseDesk`, drawn with the toolkit in `widgets`."""

from typing import Any

from orderboard.protocol.seats import Role
from orderboard_client.desks.base import BaseDesk

DESKS: dict[Role, type[BaseDesk[Any]]] = {}
