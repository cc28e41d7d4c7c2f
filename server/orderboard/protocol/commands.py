"""Every command that a seat can give."""

from orderboard.protocol.crew_commands import CrewCommand
from orderboard.protocol.telegraph_commands import TelegraphCommand

Command = CrewCommand | TelegraphCommand
