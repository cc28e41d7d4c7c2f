"""Every event that a session records."""

from orderboard.protocol.base import BaseEvent
from orderboard.protocol.commands import Command
from orderboard.protocol.controls import Control
from orderboard.protocol.signal_events import SignalEvent
from orderboard.protocol.telegraph_events import TelegraphEvent
from orderboard.protocol.train_events import LineEvent
from orderboard.protocol.verdicts import Verdict
from orderboard.railroad.scenario import Blunder


class Commanded(BaseEvent, frozen=True):
    """A seat gave a command, and it was taken. The events that it caused follow."""

    seat: str
    command: Command
    by_person: bool = False


class Controlled(BaseEvent, frozen=True):
    control: Control


class Blundered(BaseEvent, frozen=True):
    """An AI seat made a planted mistake. The referee is never shown this."""

    seat: str
    kind: Blunder


Event = LineEvent | TelegraphEvent | SignalEvent | Verdict | Commanded | Controlled | Blundered
