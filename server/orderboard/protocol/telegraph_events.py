"""What happens in the offices and on the wire."""

from orderboard.protocol.base import BaseEvent


class BoardSet(BaseEvent, frozen=True):
    station: str
    stop: bool


TelegraphEvent = BoardSet
