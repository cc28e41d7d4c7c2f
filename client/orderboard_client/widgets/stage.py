"""One window's worth of painting: its scale, its panels, and what is laid over every frame."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

import pygame

from orderboard_client.settings import Settings
from orderboard_client.widgets import lettering, materials
from orderboard_client.widgets.box import Box
from orderboard_client.widgets.control import Control, Cue
from orderboard_client.widgets.damage import Area, Damage, gaps_in
from orderboard_client.widgets.inputs import Inputs
from orderboard_client.widgets.painter import Painter, Panel
from orderboard_client.widgets.theme import rgb, theme

LEAST_SIZE = (1280, 720)
"""Every window is at least this many units wide and high."""

_STOCKS = ("paper", "tissue", "manila", "leather", "slate")
_HEADLINES = ("banner", "grade", "title")
"""The largest styles, which are slow to cut and seldom seen on a desk."""
_TIP_AFTER_S = 0.45
_REFUSAL_S = 3.0
_TIP_WIDTH = 380


class Stage:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.inputs = Inputs(settings.keys)
        self._panels: dict[str, Panel] = {}
        self._covered: tuple[Area, ...] = ()
        self._last: tuple[tuple[int, int], Damage] | None = None
        """The size of the frame before, and what was drawn over its panels."""
        self._hovered = ""
        self._hovered_s = 0.0
        self._refusal: tuple[Control, float] | None = None

    def begin(self, surface: pygame.Surface, damage: Damage | None = None) -> Painter:
        scale = min(surface.width / LEAST_SIZE[0], surface.height / LEAST_SIZE[1])
        self.inputs.scale = scale
        next(_lay_in_supplies(scale * self.settings.text_size), None)
        return Painter(surface, scale, self.settings.text_size, self.inputs, self._panels, damage)

    @property
    def is_behind(self) -> bool:
        """Some panel is waiting its turn to be repainted."""
        return any(panel.waited_frames for panel in self._panels.values())

    def forget_refusal(self) -> None:
        """Or the reason why a control was disabled would hang over the next screen."""
        self._refusal = self.inputs.refused = None

    def expose(self) -> None:
        """The window may have lost its pixels: put all of them back in the next frame."""
        self._last = None

    def paint(
        self, surface: pygame.Surface, draw: Callable[[Painter], object], is_rehearsal: bool = False
    ) -> Painter:
        """`begin`, lay the desk top, and `draw`.

        Only what was drawn over last time is laid. If more of it comes to show, it paints again.
        """
        last = self._last
        damage = Damage(surface.get_rect(), last[1] if last and last[0] == surface.size else None)
        self._last = surface.size, damage
        painter = self.begin(surface, damage)
        painter.is_rehearsal = is_rehearsal
        wood, was_covered = materials.walnut(surface.size), self._covered
        for gap in gaps_in(surface.size, was_covered):
            for part in damage.claim(gap):
                surface.blit(wood, part, part)
        draw(painter)
        self._covered = tuple((rect.x, rect.y, rect.w, rect.h) for rect in painter.covered)
        if set(was_covered) <= set(self._covered):
            return painter
        self._covered = ()
        self.expose()
        return self.paint(surface, draw, is_rehearsal)

    def end(self, painter: Painter, real_s: float, cues: Sequence[Cue] = ()) -> None:
        """Make this frame's controls the live ones, and mark those advised, focused or held."""
        inputs = self.inputs
        inputs.controls = painter.controls
        for name, panel in list(self._panels.items()):
            if not panel.drawn:
                del self._panels[name]
            panel.drawn = False

        under = inputs.under(inputs.mouse)
        pressable = next((control for control in under if control.on_press), None)
        if pressable and not pressable.why_not:
            painter.fill(pressable.box, "brass_light", 5, 0.2)
        for control in inputs.held.values():
            if control.on_press and inputs.is_reachable(control):
                painter.fill(control.box, "black", 5, 0.2)
        # Only the first: the coach's line names one thing, and a second glow would confuse it.
        for cue in cues[:1]:
            if inputs.is_in_plain_view(cue.control):
                _ring(painter, cue.control.box, "coach", 0.8 + 0.2 * math.sin(real_s * 5))
        if focused := inputs.focused:
            _ring(painter, focused.box, "focus", 1.0)
        self._explain(painter, real_s, under, focused)

    def _explain(
        self, painter: Painter, real_s: float, under: list[Control], focused: Control | None
    ) -> None:
        if self.inputs.refused:
            self._refusal, self.inputs.refused = (self.inputs.refused, real_s), None
        # A button that its own click has disabled would seem to be refusing that click.
        others = [control for control in under if control.id != self.inputs.clicked]
        telling = [control for control in others if control.why_not or control.tip]
        hovered = next((c for c in telling if c.why_not), telling[0] if telling else None)
        if (hovered.id if hovered else "") != self._hovered:
            self._hovered, self._hovered_s = hovered.id if hovered else "", real_s
        if self._refusal and real_s - self._refusal[1] < _REFUSAL_S:
            _tooltip(painter, self._refusal[0])
        elif hovered and real_s - self._hovered_s > _TIP_AFTER_S and not self.inputs.held:
            _tooltip(painter, hovered)
        elif focused and not focused.on_text and (focused.why_not or focused.tip):
            _tooltip(painter, focused)


@lru_cache(maxsize=1)
def _lay_in_supplies(scale: float) -> Iterator[object]:
    """Paper and type, a piece in each frame, and not all in the one that first shows an order."""
    for stock in _STOCKS:
        yield materials.fibre(rgb(stock))
    for style in theme().styles:
        if style not in _HEADLINES:
            lettering.cut_letters(lettering.type_for(style, scale))
            yield style


def _ring(painter: Painter, box: Box, ink: str, alpha: float) -> None:
    reach_px = painter.thickness(10)
    rect = painter.px(box).inflate(2 * reach_px, 2 * reach_px)
    ring = materials.halo(rect.size, rgb(ink), reach_px, painter.thickness(3.5))
    ring.set_alpha(round(alpha * 255))
    painter.blit_rim(ring, rect, 2 * reach_px)


def _tooltip(painter: Painter, control: Control) -> None:
    text, window = control.why_not or control.tip, painter.window
    width = max(painter.text_width(line) for line in painter.wrapped(text, _TIP_WIDTH)) + 22
    height = min(painter.paragraph_height(text, width - 20) + 14, window.h - 8)
    near = control.box if control.box.w else window.centred(0, 0)
    x = min(max(near.cx - width / 2, 4), window.right - width - 4)
    y = near.y - height - 8 if near.y > height + 12 else near.bottom + 8
    box = Box(x, min(y, window.bottom - height - 4), width, height)
    painter.shadow(box, 4)
    painter.fill(box, "ink", 4)
    painter.frame(box, "brass", 1, 4)
    painter.paragraph(box.inset(10, 6), text, "body", "cream", middle=True)
