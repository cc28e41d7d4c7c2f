"""Which pixels of the window are no longer those of the desk top and its panels.

The window keeps its pixels from frame to frame. Copying all of them again would take a quarter of
a frame, so only what was drawn over is put back.
"""

from collections.abc import Sequence

import pygame


class Damage:
    def __init__(self, left_over: Sequence[pygame.Rect]) -> None:
        """`left_over` is the `marks` of the frame before, or the whole window if it is unknown."""
        self.marks: list[pygame.Rect] = []
        """Drawn over in this frame, and so to be put back in the next."""
        self._stale = list(left_over)
        self._live: list[pygame.Rect] = []

    def mark(self, rect: pygame.Rect) -> None:
        for live in self._live:
            if live.contains(rect):
                return
        self.marks.append(rect)
        self._stale.append(rect)

    def cover(self, rect: pygame.Rect) -> None:
        """Painted whole in every frame, which also puts back whatever is drawn over it."""
        self._live.append(rect)
        self._stale.append(rect)

    def overlay(self, rect: pygame.Rect) -> None:
        """Painted whole, by something that stays: only what lies on top needs putting back."""
        self._stale.append(rect)

    def claim(self, rect: pygame.Rect) -> list[pygame.Rect]:
        """The parts of `rect` that the caller is to put back. They may overlap."""
        touching = rect.collidelistall(self._stale)
        if not touching:
            return []
        parts = [rect.clip(self._stale[index]) for index in touching]
        if sum(part.w * part.h for part in parts) < rect.w * rect.h:
            return parts
        self.overlay(rect)
        return [rect]
