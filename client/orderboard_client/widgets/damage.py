"""Which pixels of the window are no longer those of the desk top and its panels.

The window keeps its pixels from frame to frame. Copying all of them again would take a quarter of
a frame, so only what was drawn over is put back.
"""

from functools import lru_cache

import pygame

from orderboard_client.widgets.section import Section

Area = tuple[int, int, int, int]


@lru_cache(maxsize=64)
def gaps_in(size: tuple[int, int], covered: tuple[Area, ...]) -> list[pygame.Rect]:
    """The parts of a surface that lie in none of these areas."""
    gaps = [pygame.Rect((0, 0), size)]
    for area in covered:
        pieces = []
        for gap in gaps:
            if not (cut := gap.clip(area)):
                pieces.append(gap)
                continue
            pieces += [
                pygame.Rect(gap.x, gap.y, gap.w, cut.y - gap.y),
                pygame.Rect(gap.x, cut.bottom, gap.w, gap.bottom - cut.bottom),
                pygame.Rect(gap.x, cut.y, cut.x - gap.x, cut.h),
                pygame.Rect(cut.right, cut.y, gap.right - cut.right, cut.h),
            ]
        gaps = [piece for piece in pieces if piece]
    return gaps


class Damage:
    def __init__(self, window: pygame.Rect, before: "Damage | None") -> None:
        """`before` is that of the last frame, if the window still has that frame's pixels."""
        self.frame: int = before.frame + 1 if before else 0
        self.sections: dict[str, Section] = {}
        self.last_sections: dict[str, Section] = before.sections if before else {}
        self.marks: list[pygame.Rect] = []
        """Drawn over in this frame, and so to be put back in the next."""
        self._stale: list[pygame.Rect] = list(before.marks) if before else [window]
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

    def leave(self, section: Section) -> bool:
        """Let its marks stand for another frame, unless anything else has been drawn there."""
        others = [rect for rect in self._stale if rect not in section.marks]
        if section.rect.collidelist(others) >= 0:
            return False
        self._stale = others
        self.marks += section.marks
        return True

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
