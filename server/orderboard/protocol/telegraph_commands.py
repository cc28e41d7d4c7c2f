"""What a dispatcher and an operator can do."""

from orderboard.protocol.base import BaseCommand
from orderboard.protocol.seats import Role


class _Operator(BaseCommand, frozen=True):
    roles = (Role.OPERATOR,)


class SetBoard(_Operator, frozen=True):
    stop: bool


TelegraphCommand = SetBoard
