"""The four desks. Each is a `BaseDesk`, drawn with the toolkit in `widgets`."""

from typing import Any

from orderboard.protocol.seats import Role
from orderboard_client.desks.base import BaseDesk
from orderboard_client.desks.conductor import ConductorDesk
from orderboard_client.desks.engineman import EnginemanDesk

DESKS: dict[Role, type[BaseDesk[Any]]] = {
    Role.CONDUCTOR: ConductorDesk,
    Role.ENGINEMAN: EnginemanDesk,
}
