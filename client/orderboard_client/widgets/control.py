"""A place on the screen that answers the mouse or a key."""

from collections.abc import Callable
from dataclasses import dataclass

import pygame

from orderboard.protocol.commands import Command
from orderboard_client.widgets.box import Box, Point
from orderboard_client.widgets.keys import Action

Gives = Command | Callable[[Command], bool] | None
"""The command that a control gives, or a test for the advised commands that it answers to."""

NOWHERE = Box(0, 0, 0, 0)


@dataclass(kw_only=True, slots=True)
class Control:
    box: Box = NOWHERE
    name: str = ""
    """Its label. Focus stays with the name from one painting to the next."""
    action: Action | None = None
    on_press: Callable[[], object] | None = None
    on_release: Callable[[], object] | None = None
    on_point: Callable[[Point], object] | None = None
    """Told where the mouse went down, and again as it is dragged."""
    on_wheel: Callable[[float, Point], object] | None = None
    on_key: Callable[[pygame.Event], bool] | None = None
    """Offered each key while it has the focus; answers whether it took it."""
    on_text: Callable[[str], object] | None = None
    """A control with this takes the focus when pressed, and keeps letters from the desk."""
    repeats: bool = False
    """Its key repeats while held."""
    tab_stop: bool = True
    why_not: str = ""
    """Why it is disabled; empty if it is not."""
    tip: str = ""
    gives: Gives = None
    leads_to: Gives = None
    """It uncovers the control that gives this command, as a tab does."""
    wants: Callable[[Command], str | None] | None = None
    """What must be typed here, followed by Enter, to give an advised command."""
    blocks: bool = False
    """What was painted under it cannot be reached by mouse or by Tab."""
    blocks_keys: bool = False
    id: str = ""
    panel: str = ""

    @property
    def is_pressable(self) -> bool:
        return bool(self.on_press or self.on_point or self.on_text)


@dataclass(frozen=True, slots=True)
class Cue:
    """The next thing to do toward giving an advised command."""

    control: Control
    """Click it."""
    action: Action | None
    """Or press this, which for a lever is one notch the right way."""
    text: str | None = None
    """Then type this in place of what is there, and press Enter."""


def _answers(gives: Gives, command: Command) -> bool:
    return gives(command) if callable(gives) else gives == command


def find_cue(controls: list[Control], command: Command) -> Cue | None:
    """A control that gives the command is preferred to one that only leads to it."""
    usable = [control for control in controls if not control.why_not]
    giving = [control for control in usable if _answers(control.gives, command)]
    if giving:
        shown = next((control for control in giving if control.box.w), giving[0])
        return Cue(shown, next((control.action for control in giving if control.action), None))
    for control in usable:
        if control.wants and (text := control.wants(command)) is not None:
            return Cue(control, control.action, text)
    leading = next((control for control in usable if _answers(control.leads_to, command)), None)
    return Cue(leading, leading.action) if leading else None
