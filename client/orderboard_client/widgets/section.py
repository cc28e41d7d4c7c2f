"""A part of the window that is left as it stands for a frame or two between its turns."""

from dataclasses import dataclass

import pygame

from orderboard_client.widgets.control import Control

TURNS = 6
"""A section is drawn in one frame out of so many, which is ten times a second."""
BRISK_TURNS = 3
"""For one with a needle."""


@dataclass(kw_only=True, slots=True)
class Section:
    """What its last drawing added to the frame."""

    setting: object
    rect: pygame.Rect
    controls: list[Control]
    covered: list[pygame.Rect]
    marks: list[pygame.Rect]
    panels: list[str]
