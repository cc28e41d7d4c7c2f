"""Mouse and keyboard events, brought to the controls of the frame last painted."""

from collections import Counter
from collections.abc import Callable, Mapping
from itertools import takewhile

import pygame

from orderboard_client.widgets.box import Point
from orderboard_client.widgets.control import Control
from orderboard_client.widgets.keys import SHELL, chord_of, key_of

_MOUSE = -1
"""Stands for the left button among the keys that are held."""
_ENTER = (pygame.K_RETURN, pygame.K_KP_ENTER)


class Inputs:
    def __init__(self, rebound: Mapping[str, str]) -> None:
        self.rebound = rebound
        self.controls: list[Control] = []
        self.scale = 1.0
        self.mouse: Point = (-1, -1)
        self.focus = ""
        """The id of the control that has the keyboard."""
        self.refused: Control | None = None
        """A disabled control that has just been tried."""
        self.clicked = ""
        """The id of the control last clicked, until the pointer moves off it."""
        self.capture: Callable[[pygame.Event], object] | None = None
        """While set, it is given the next key press in place of any control."""
        self.held: dict[int, Control] = {}
        self._down: set[int] = set()
        self._swallow_text = False
        self._presses = 0
        self._repaints = 0
        self._own_presses: Counter[str] = Counter()
        """For each panel, of its controls. A release counts too."""
        self._touches: Counter[str] = Counter()
        """For each panel, how often it has been scrolled, dragged or typed in."""

    def stamp(self, panel: str, steady: bool = False, sealed: bool = False) -> object:
        """Changes when input may have changed how a panel looks."""
        focus = self.focus if self.focus.startswith(panel + "/") else ""
        presses = 0 if steady else self._presses
        own_presses = 0 if sealed else self._own_presses.get(panel, 0)
        return self._repaints, presses, own_presses, self._touches.get(panel, 0), focus

    @property
    def handled(self) -> object:
        """Changes when input may have changed how anything looks."""
        return self._repaints, self._own_presses.total(), self._touches.total(), self.focus

    def repaint(self) -> None:
        """Have every panel painted afresh, even a steady one."""
        self._repaints += 1

    def _touch(self, control: Control) -> None:
        self._touches[control.panel] += 1

    @property
    def focused(self) -> Control | None:
        return next((c for c in self._keyed() if c.id == self.focus), None) if self.focus else None

    def under(self, point: Point) -> list[Control]:
        """The controls at a point, uppermost first."""
        found = []
        for control in reversed(self.controls):
            if control.box.holds(point):
                found.append(control)
                if control.blocks:
                    break
        return found

    def is_reachable(self, control: Control) -> bool:
        return any(other is control for other in self.under(control.box.centre))

    def is_in_plain_view(self, control: Control) -> bool:
        """No sheet lies over any part of it."""
        above = takewhile(lambda other: other is not control, reversed(self.controls))
        parts = (other.box.within(control.box) for other in above if other.blocks)
        return self.is_reachable(control) and not any(part.w and part.h for part in parts)

    def _keyed(self) -> list[Control]:
        """The controls that keys can reach, in the order painted."""
        barriers = [index for index, control in enumerate(self.controls) if control.blocks_keys]
        return self.controls[barriers[-1] :] if barriers else self.controls

    def handle(self, event: pygame.Event) -> None:
        if event.type in (pygame.MOUSEMOTION, pygame.MOUSEBUTTONDOWN, pygame.MOUSEBUTTONUP):
            self.mouse = event.pos[0] / self.scale, event.pos[1] / self.scale
        if event.type == pygame.MOUSEMOTION:
            if all(control.id != self.clicked for control in self.under(self.mouse)):
                self.clicked = ""
            self._drag()
        elif event.type == pygame.MOUSEBUTTONDOWN and event.button == pygame.BUTTON_LEFT:
            self._click()
        elif event.type == pygame.MOUSEBUTTONUP and event.button == pygame.BUTTON_LEFT:
            self._release(_MOUSE)
        elif event.type == pygame.MOUSEWHEEL:
            self._wheel(event.y)
        elif event.type == pygame.KEYDOWN:
            self._key_down(event)
        elif event.type == pygame.KEYUP:
            self._down.discard(event.key)
            self._swallow_text = False
            self._release(event.key)
        elif event.type == pygame.TEXTINPUT:
            self._type(event.text)
        elif event.type == pygame.WINDOWFOCUSLOST:
            self.release_all()

    def release_all(self) -> None:
        """Let go of everything, so that no whistle is left blowing."""
        self._down.clear()
        for holder in list(self.held):
            self._release(holder)

    def _press(self, control: Control, holder: int) -> None:
        if control.why_not:
            self.refused = control
            return
        self._release(holder)
        self.held[holder] = control
        if control.on_text:
            self.focus = control.id
        if control.on_press:
            control.on_press()
        self._presses += 1
        self._own_presses[control.panel] += 1

    def _release(self, holder: int) -> None:
        control = self.held.pop(holder, None)
        if control and control.on_release:
            control.on_release()
            self._own_presses[control.panel] += 1

    def _click(self) -> None:
        self.focus = ""
        control = next((c for c in self.under(self.mouse) if c.is_pressable), None)
        if control:
            self.clicked = control.id
            self._press(control, _MOUSE)
            self._drag()

    def _drag(self) -> None:
        held = self.held.get(_MOUSE)
        if held and held.on_point:
            # Its latest painting knows the latest state.
            control = next((c for c in self.controls if c.id == held.id), held)
            if control.on_point:
                control.on_point(self.mouse)
            self._touch(control)

    def _wheel(self, turns: float) -> None:
        for control in self.under(self.mouse):
            if control.on_wheel and not control.why_not:
                control.on_wheel(turns, self.mouse)
                self._touch(control)
                return

    def _type(self, text: str) -> None:
        control = self.focused
        if control and control.on_text and not self._swallow_text:
            control.on_text(text)
            self._touch(control)

    def _key_down(self, event: pygame.Event) -> None:
        again = event.key in self._down
        self._down.add(event.key)
        # A key that put the focus in a field must not also be typed there.
        self._swallow_text = again and event.key in self.held
        if self.capture:
            if not again:
                self.capture(event)
                self.repaint()
            return
        focused = self.focused
        if focused and focused.on_key and not self._swallow_text and focused.on_key(event):
            self._touch(focused)
            if event.key in _ENTER:
                self.repaint()
        elif event.key == pygame.K_TAB:
            self._move_focus(-1 if event.mod & pygame.KMOD_SHIFT else 1)
        elif focused and focused.on_text and event.key == pygame.K_ESCAPE:
            self.focus = ""
        elif focused and focused.on_press and event.key in _ENTER:
            if not again:
                self._press(focused, event.key)
        else:
            self._act(event, again, typing=bool(focused and focused.on_text))

    def _act(self, event: pygame.Event, again: bool, typing: bool) -> None:
        chord = chord_of(event)
        bound = [
            control
            for control in reversed(self._keyed())
            if control.action
            and key_of(control.action, self.rebound) == chord
            and (not typing or (control.action.group == SHELL and len(chord) > 1))
        ]
        if not bound:
            return
        # The uppermost action has the key, and of its controls the first that is enabled.
        # The shell's keys go to the uppermost control instead: Esc closes what lies on top.
        rivals = [control for control in reversed(bound) if control.action == bound[0].action]
        if bound[0].action and bound[0].action.group == SHELL:
            rivals.reverse()
        control = next((control for control in rivals if not control.why_not), rivals[0])
        if control.repeats or not again:
            self._swallow_text = True
            self._press(control, event.key)

    def _move_focus(self, step: int) -> None:
        stops = [
            control.id
            for control in self._keyed()
            if control.tab_stop
            and (control.on_press or control.on_key)
            and self.is_reachable(control)
        ]
        if self.focus in stops:
            self.focus = stops[(stops.index(self.focus) + step) % len(stops)]
        elif stops:
            self.focus = stops[0 if step > 0 else -1]
