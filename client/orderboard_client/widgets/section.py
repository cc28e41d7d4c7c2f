"""A part of the window that is left as it stands for a frame or two between its turns."""

from dataclasses import dataclass

import pygame

from orderboard_client.widgets.control import Control

TURNS = 3
"""Each section is drawn in one frame out of so many: for a needle, twenty times a second."""


@dataclass(kw_only=True, slots=True)
class Section:
    """What its last drawing added to the frame."""

    setting: object
    rect: pygame.Rect
    controls: list[Control]
    covered: list[pygame.Rect]
    marks: list[pygame.Rect]
    panels: list[str]
