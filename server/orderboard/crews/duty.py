"""What a seat should do now: carried out by AI, or shown to a person by the coach."""

from msgspec import Struct

from orderboard.protocol.commands import Command
from orderboard.protocol.crew_commands import Drive
from orderboard.protocol.views import Advice
from orderboard.railroad.clock import NEVER_S
from orderboard.railroad.scenario import Blunder


class Duty(Struct, kw_only=True):
    """A seat thinks again after giving commands, on perceiving something, and at its alarms."""

    text: str
    why: str = ""
    rule: str = ""
    commands: tuple[Command, ...] = ()
    urgent: bool = False
    pause_s: int = 2
    """How long the commands keep AI busy."""
    wake_s: int = NEVER_S
    wake_ft: float | None = None
    """For a crew: think again when the head of the train gets here."""
    drive: Drive | None = None
    blunder: Blunder | None = None
    """Doing this duty is the planted mistake of that kind."""

    def advice(self) -> Advice:
        return Advice(
            text=self.text,
            why=self.why,
            rule=self.rule,
            commands=self.commands,
            urgent=self.urgent,
            drive=self.drive,
        )
