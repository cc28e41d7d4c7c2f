"""The four desks. Each is a `BaseDesk`, drawn with the toolkit in `widgets`."""

from typing import Any

from orderboard.protocol.seats import Role
from orderboard_client.desks.base import BaseDesk
from orderboard_client.desks.conductor import ConductorDesk
from orderboard_client.desks.dispatcher import DispatcherDesk
from orderboard_client.desks.engineman import EnginemanDesk
from orderboard_client.desks.operator import OperatorDesk

DESKS: dict[Role, type[BaseDesk[Any]]] = {
    Role.DISPATCHER: DispatcherDesk,
    Role.OPERATOR: OperatorDesk,
    Role.CONDUCTOR: ConductorDesk,
    Role.ENGINEMAN: EnginemanDesk,
}
