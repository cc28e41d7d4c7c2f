"""Every command that a seat can give."""

from orderboard.protocol.crew_commands import CrewCommand
from orderboard.protocol.signal_commands import SignalCommand
from orderboard.protocol.telegraph_commands import TelegraphCommand

Command = CrewCommand | TelegraphCommand | SignalCommand
