"""A canvas that also takes controls, and keeps panels from one frame to the next."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache

import pygame

from orderboard_client.widgets import materials
from orderboard_client.widgets.box import Box
from orderboard_client.widgets.canvas import Canvas, pixels_of
from orderboard_client.widgets.control import Control, Gives
from orderboard_client.widgets.damage import Area, Damage, gaps_in
from orderboard_client.widgets.inputs import Inputs
from orderboard_client.widgets.keys import Action, cap_of, key_of
from orderboard_client.widgets.section import BRISK_TURNS, TURNS, Section
from orderboard_client.widgets.theme import Ink

Paint = Callable[["Painter", Box], object]

BLEED = 5
"""How far a panel's surface reaches beyond its box, to hold a shadow."""
_REPAINTED_SHARE = 0.06
"""Of the window. Once a frame has repainted panels as large as this, the steady ones can wait."""
_MOST_WAITED_FRAMES = 3


@dataclass(slots=True)
class Panel:
    surface: pygame.Surface
    setting: object = None
    """Its place, its size and the player's input, when it was last painted."""
    depends: object = None
    waited_frames: int = 0
    controls: list[Control] = field(default_factory=list)
    shown: pygame.Rect | None = None
    """The pixels of the window that hold it already, but for what was drawn over them."""
    sheet: Area = (0, 0, 0, 0)
    """The pixels of the largest paper in it, under which the desk top need not be laid."""
    drawn: bool = True
    """In this frame. One that is not is forgotten."""


@lru_cache(maxsize=128)
def _bled(box: Box, floating: bool, scale: float, origin_px: tuple[int, int]) -> pygame.Rect:
    """The pixels of a panel's box with its margin."""
    return pixels_of(box.inset(-3 * BLEED if floating else -BLEED), scale, origin_px)


class Painter(Canvas):
    def __init__(
        self,
        surface: pygame.Surface,
        scale: float,
        text_size: float,
        inputs: Inputs,
        panels: dict[str, Panel],
        damage: Damage | None = None,
    ) -> None:
        """`damage` is for the window itself. A panel's surface is always painted whole."""
        super().__init__(surface, scale, text_size)
        self.inputs = inputs
        self.controls: list[Control] = []
        self.covered: list[pygame.Rect] = []
        self.window_px = surface.size
        self.is_rehearsal = False
        """Painted only for its controls, and never shown: what `covers` a box may be left out."""
        self._panels = panels
        self._damage = damage
        self._repainted_px = 0
        self._laid: list[str] = []
        self._sheets: list[pygame.Rect] = []
        self._panel = ""
        self._names: dict[str, int] = {}

    @property
    def window(self) -> Box:
        return Box(0, 0, self.window_px[0] / self.scale, self.window_px[1] / self.scale)

    def cap(self, action: Action | None) -> str:
        """The key of an action as it is printed; empty if it has none."""
        return cap_of(key_of(action, self.inputs.rebound)) if action else ""

    def add(self, control: Control) -> Control:
        count = self._names[control.name] = self._names.get(control.name, 0) + 1
        control.id, control.panel = f"{self._panel}/{control.name}/{count}", self._panel
        if control.box.w:
            control.box = control.box.within(self.visible)
        self.controls.append(control)
        return control

    def hotkey(
        self,
        action: Action,
        on_press: Callable[[], object],
        *,
        on_release: Callable[[], object] | None = None,
        repeats: bool = False,
        gives: Gives = None,
        why_not: str = "",
    ) -> None:
        """A key with nothing on the screen."""
        self.add(
            Control(
                name=action.id,
                action=action,
                on_press=on_press,
                on_release=on_release,
                repeats=repeats,
                gives=gives,
                why_not=why_not,
            )
        )

    def tip(self, box: Box, text: str) -> None:
        self.add(Control(box=box, tip=text))

    def mark(self, rect: pygame.Rect) -> None:
        if self._damage:
            self._damage.mark(rect)

    def cut_short(self, box: Box, text: str) -> None:
        self.tip(box, text)

    def block(self, box: Box, keys: bool = False) -> None:
        """Put what is already painted in `box` out of reach; with `keys`, every key so far too."""
        self.add(Control(box=box, blocks=True, blocks_keys=keys))

    def covers(self, box: Box) -> None:
        """Promise to paint every pixel of `box` in each frame, which spares painting under it."""
        rect = self.px(box)
        self.covered.append(rect)
        if self._damage:
            self._damage.cover(rect)

    def paper(self, box: Box, ink: Ink = "paper", ruled: float = 0, depth: float = 5) -> None:
        super().paper(box, ink, ruled, depth)
        self._sheets.append(self.px(box).clip(self.surface.get_clip()))

    def panel(
        self,
        name: str,
        box: Box,
        paint: Paint,
        depends: object = None,
        floating: bool = False,
        steady: bool = False,
        sealed: bool = False,
    ) -> None:
        """Call `paint(painter, box)` only when needed, and otherwise show what it drew last.

        It is needed when `depends` is no longer equal to what it was, when any control has been
        pressed, and when a control of this panel has been scrolled, dragged or typed in. A panel
        lies on the desk top and reaches `BLEED` beyond its box, so leave 10 units between two. A
        floating one is clear where it is not painted, and costs more. A steady one promises that
        `depends` is complete, and is spared the presses of other panels' controls. When
        news changes many steady panels at once, they take turns, a frame or two apart. A
        sealed one is steady, and is spared even the presses of its own controls.
        """
        steady = steady or sealed
        name = f"{self._panel}/{name}"
        rect = _bled(box, floating, self.scale, self.origin_px)
        if rect.w <= 0 or rect.h <= 0:
            return
        setting = (box, self.scale, self.text_size, self.inputs.stamp(name, steady, sealed))
        panel = self._panels.get(name)
        if panel is None or panel.surface.size != rect.size:
            blank = pygame.Surface(rect.size, pygame.SRCALPHA if floating else 0, 32)
            panel = self._panels[name] = Panel(blank)
        is_stale = panel.setting != setting or panel.depends != depends
        if is_stale and steady and panel.setting == setting and self._is_too_busy_for(panel):
            panel.waited_frames += 1
        elif is_stale:
            panel.controls = self._repaint(name, rect, box, paint, floating)
            panel.setting, panel.depends = setting, depends
            panel.shown, panel.waited_frames = None, 0
            self._repainted_px += rect.w * rect.h
        else:
            panel.waited_frames = 0
        panel.drawn = True
        self._laid.append(name)
        if floating:
            self.blit(panel.surface, rect.topleft)
        else:
            self._lay(panel, rect)
        self.controls += panel.controls

    def _repaint(
        self, name: str, rect: pygame.Rect, box: Box, paint: Paint, floating: bool
    ) -> list[Control]:
        panel = self._panels[name]
        inner = Painter(panel.surface, self.scale, self.text_size, self.inputs, self._panels)
        inner.origin_px = rect.move(self.origin_px).topleft
        inner.window_px, inner._panel = self.window_px, name
        if floating:
            panel.surface.fill((0, 0, 0, 0))
            paint(inner, box)
            return inner.controls
        wood, bare = materials.walnut(self.window_px), pygame.Rect(panel.sheet)
        for gap in gaps_in(rect.size, (panel.sheet,)):
            panel.surface.blit(wood, gap, gap.move(inner.origin_px))
        paint(inner, box)
        if bare and not any(sheet.contains(bare) for sheet in inner._sheets):
            panel.sheet = 0, 0, 0, 0
            return self._repaint(name, rect, box, paint, floating)
        x, y, width, height = max(inner._sheets, key=lambda r: r.w * r.h, default=bare)
        panel.sheet = x, y, width, height
        return inner.controls

    def section(
        self,
        name: str,
        box: Box,
        draw: Paint,
        depends: object = None,
        steady: bool = False,
        brisk: bool = False,
    ) -> None:
        """Call `draw(painter, box)`, for panels and the slow-moving things over them.

        Sections take turns, and between its turns each is left as it stands. Any input, a change
        in `depends` or anything drawn across it has it drawn at once; a steady one is spared
        the input, and a brisk one has more turns. Its panels must fill it.
        """
        damage = self._damage
        if damage is None:
            draw(self, box)
            return
        handled = self.inputs.stamp(name, steady) if steady else self.inputs.handled
        setting = box, self.scale, self.text_size, handled, depends
        last = damage.last_sections.get(name)
        turns = BRISK_TURNS if brisk else TURNS
        is_its_turn = (damage.frame + len(damage.sections)) % turns == 0
        if last and last.setting == setting and not is_its_turn and self._leave(last, damage):
            damage.sections[name] = last
            return
        controls, covered, marks = len(self.controls), len(self.covered), len(damage.marks)
        panels = len(self._laid)
        draw(self, box)
        damage.sections[name] = Section(
            setting=setting,
            rect=_bled(box, False, self.scale, self.origin_px),
            controls=self.controls[controls:],
            covered=self.covered[covered:],
            marks=damage.marks[marks:],
            panels=self._laid[panels:],
        )

    def _leave(self, section: Section, damage: Damage) -> bool:
        panels = [self._panels[name] for name in section.panels]
        if any(panel.waited_frames for panel in panels) or not damage.leave(section):
            return False
        for panel in panels:
            panel.drawn = True
        self.controls += section.controls
        self.covered += section.covered
        return True

    def _is_too_busy_for(self, panel: Panel) -> bool:
        if self._damage is None or self.is_rehearsal or panel.waited_frames >= _MOST_WAITED_FRAMES:
            return False
        return self._repainted_px > _REPAINTED_SHARE * self.window_px[0] * self.window_px[1]

    def _lay(self, panel: Panel, rect: pygame.Rect) -> None:
        shown = rect.clip(self.surface.get_clip())
        parts = [shown]
        if self._damage and panel.shown == shown:
            parts = self._damage.claim(shown)
        elif self._damage:
            self._damage.overlay(shown)
        for part in parts:
            self.surface.blit(panel.surface, part, part.move(-rect.x, -rect.y))
        panel.shown = shown
        self.covered.append(shown)
