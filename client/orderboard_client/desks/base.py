"""What every desk is given, and what the shell asks of it."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Generic, TypeVar, cast

import pygame

from orderboard.protocol.commands import Command
from orderboard.protocol.views import Briefing, Desk, SeatView
from orderboard_client.settings import Settings
from orderboard_client.sound import start
from orderboard_client.widgets import Action, Box, Control, Cue, Painter, button
from orderboard_client.widgets.buttons import Look
from orderboard_client.widgets.caption_room import CaptionRoom
from orderboard_client.widgets.control import find_cue

View = TypeVar("View", bound=SeatView)


@dataclass(frozen=True, kw_only=True)
class Post:
    """A desk's ties to the rest of the game."""

    briefing: Briefing
    settings: Settings
    send: Callable[[Command], object]
    """The shell shows any refusal, and tells a spectator that the seat is not theirs."""
    caption: Callable[[str], object]
    """Put a sound into words, for a few seconds."""
    notice: Callable[[str], object]
    """Tell the player something, as a refusal is told."""

    def play(
        self,
        sound: pygame.mixer.Sound | None,
        caption: str = "",
        loudness: float = 1.0,
        loops: int = 0,
    ) -> pygame.mixer.Channel | None:
        """At the player's volume. With no audio device, give None and only the caption shows."""
        if caption:
            self.caption(caption)
        return start(sound, self.settings.volume * loudness, loops) if sound else None


class BaseDesk(ABC, Generic[View]):
    """One seat's screen. The shell draws the top bar, the coach, the slips and the references.

    One is made for each seat held and lasts as long as the seat is. Only the desk in front is
    updated and drawn; it may therefore miss views, and after a seek in a replay it is made anew.
    """

    def __init__(self, post: Post, desk: Desk) -> None:
        self.post = post
        self.briefing = post.briefing
        self.railroad = post.briefing.railroad
        self.book = post.briefing.book
        self.settings = post.settings
        self.send = post.send
        self.desk = desk
        """The latest from the server."""
        self.time_s: float = desk.view.time_s
        """The game clock, smooth between updates."""
        self.ratio = 0.0
        """Game seconds to a real second; 0 while paused."""
        self.is_paused = False
        """Somebody has stopped the clock, which is more than its waiting for the player."""
        self.real_s = 0.0
        """A steady real clock, for animation and for timing a held key."""
        self.captions_in: CaptionRoom | None = None
        """None for the usual place, under the top bar."""

    @property
    def view(self) -> View:
        return cast(View, self.desk.view)

    def update(self, desk: Desk, time_s: float, ratio: float, real_s: float) -> None:
        """The shell calls this each frame, before events and `draw`."""
        self.time_s, self.ratio, self.real_s = time_s, ratio, real_s
        if desk is not self.desk:
            before, self.desk = self.view, desk
            self.changed(before)
        self.tick()

    def changed(self, before: View) -> None:
        """A new view has come. Compare it with the last to start sounds."""

    def tick(self) -> None:
        """Once a frame, for what runs on real time."""

    def work_unseen(self, desk: Desk, real_s: float) -> None:
        """Once a frame in place of `update`, while the seat is held but another is in front."""

    def leave(self) -> None:
        """The desk is no longer in front. Stop its sounds."""

    @abstractmethod
    def draw(self, painter: Painter, box: Box) -> None:
        """Every frame, on a desk top that is already there. `box` is at least 1260x570."""

    def cue(self, command: Command, controls: list[Control]) -> Cue | None:
        """Which of the controls just painted is the next step toward an advised command?"""
        return find_cue(controls, command)

    def command_button(
        self,
        painter: Painter,
        box: Box,
        label: str,
        command: Command,
        *,
        action: Action | None = None,
        look: Look = "ivory",
        on: bool = False,
        why_not: str = "",
        tip: str = "",
    ) -> Control:
        """A button that sends one command, and glows when the coach advises it."""
        return button(
            painter,
            box,
            label,
            partial(self.send, command),
            action=action,
            look=look,
            on=on,
            why_not=why_not,
            tip=tip,
            gives=command,
        )
