"""The telegraph's commands, timers and reactions, gathered for the world's engine."""

from orderboard.world.telegraph import copying, counter, notices, offices, sending, sheet, watching
from orderboard.world.telegraph.offices import open_offices

COMMANDS = (
    offices.COMMANDS | sending.COMMANDS | copying.COMMANDS | counter.COMMANDS | sheet.COMMANDS
)
TIMERS = offices.TIMERS | notices.TIMERS
REACTIONS = watching.REACTIONS | notices.REACTIONS

__all__ = ["COMMANDS", "REACTIONS", "TIMERS", "open_offices"]
