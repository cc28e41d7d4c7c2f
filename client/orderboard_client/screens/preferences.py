"""The settings page: name, sound, text size, assists and keys."""

from functools import partial
from typing import TYPE_CHECKING

import pygame

from orderboard.protocol.requests import MOST_NAME
from orderboard_client.screens.printing import heading, labelled
from orderboard_client.screens.screen import Page
from orderboard_client.widgets import (
    Action,
    Box,
    Painter,
    Scroll,
    TextField,
    button,
    chooser,
    stepper,
    toggle,
)
from orderboard_client.widgets.keys import ACTIONS, SHELL, cap_of, chord_of, key_of

if TYPE_CHECKING:
    from orderboard_client.app import App

_TEXT_SIZES = {"Normal": 1.0, "Large": 1.15, "Larger": 1.3}
_SWITCHES = {
    "coach": "The coach says what to do next",
    "captions": "Captions for every sound",
    "drive_assist": "Engineman: hold a speed, stop at a mark",
    "whistle_palette": "Engineman: whole whistle signals",
    "copy_assist": "Operator: copy an order with one click",
    "morse_keying": "Operator: key real American Morse",
}
_MODIFIERS = ("shift", "ctrl", "alt", "meta", "caps lock")
_EVERYWHERE = {SHELL, "replay"}
_TOGETHER = (
    {"crew", "engineman"},
    {"crew", "conductor"},
    {"stringline", "dispatcher"},
    {"stringline", "spectator"},
)
"""Groups of keys that are in use on one screen."""


def name_field(app: "App") -> TextField:
    def rename(name: str) -> None:
        app.settings.name = name.strip()

    return TextField("Name", app.settings.name, hint="Boomer", most=MOST_NAME, on_change=rename)


def group_title(group: str) -> str:
    return "Everywhere" if group == SHELL else group.title()


def _can_clash(one: Action, other: Action) -> bool:
    groups = {one.group, other.group}
    return len(groups) == 1 or groups in _TOGETHER or bool(groups & _EVERYWHERE)


def rebind(keys: dict[str, str], moved: Action, chord: str) -> list[Action]:
    """Move an action to a key. Any that had the key get the one it left, and are returned."""
    left = key_of(moved, keys)
    displaced = [
        other
        for other in ACTIONS.values()
        if other != moved and key_of(other, keys) == chord and _can_clash(moved, other)
    ]
    for changed, key in (*((other, left) for other in displaced), (moved, chord)):
        keys[changed.id] = key
        if key == changed.key:
            del keys[changed.id]
    return displaced


class Preferences(Page):
    title = "Settings"
    motto = "Changes take effect at once."

    def __init__(self, app: "App") -> None:
        super().__init__(app)
        self._name = name_field(app)
        self._groups = sorted(
            {known.group for known in ACTIONS.values()}, key=lambda g: (g != SHELL, g)
        )
        self._group = 0
        self._moving: Action | None = None
        self._scroll = Scroll("Keys")

    def hide(self) -> None:
        self.app.save_settings()

    def paint(self, painter: Painter, box: Box) -> None:
        general, keys = box.columns((0.42, 0.58), 14)
        painter.paper(general)
        self._paint_general(painter, general.inset(20, 14))
        painter.paper(keys)
        self._paint_keys(painter, keys.inset(20, 14))

    def _step_volume(self, step: int) -> None:
        self.settings.volume = min(max(round(self.settings.volume + step / 10, 1), 0), 1)

    def _paint_general(self, painter: Painter, box: Box) -> None:
        settings, sizes = self.settings, list(_TEXT_SIZES.values())
        blank, box = labelled(painter, heading(painter, box, "Yourself"), "Name", 38)
        self._name.paint(painter, blank)
        blank, box = labelled(painter, box, "Volume", 38)
        stepper(painter, blank, f"{settings.volume:.0%}", self._step_volume)
        blank, box = labelled(painter, box, "Text size", 38)
        chosen = min(range(len(sizes)), key=lambda index: abs(sizes[index] - settings.text_size))
        chooser(
            painter,
            blank,
            list(_TEXT_SIZES),
            chosen,
            lambda index: setattr(settings, "text_size", sizes[index]),
        )
        box = heading(painter, box.cut_top(14)[1], "Help at the desk")
        for name, label in _SWITCHES.items():
            row, box = box.cut_top(38, 4)
            toggle(painter, row, label, getattr(settings, name), partial(setattr, settings, name))

    def _choose_group(self, index: int) -> None:
        self._group, self._scroll.offset = index, 0

    def _listen(self, moving: Action) -> None:
        self._moving = moving
        self.app.stage.inputs.capture = self._take_key

    def _take_key(self, event: pygame.Event) -> None:
        name = pygame.key.name(event.key)
        if not name or name.endswith(_MODIFIERS):
            return
        if event.key == pygame.K_TAB:
            self.app.messages.notice("Tab moves from control to control. Choose another key.")
            return
        if self._moving and event.key != pygame.K_ESCAPE:
            for other in rebind(self.settings.keys, self._moving, chord_of(event)):
                cap = cap_of(key_of(other, self.settings.keys))
                self.app.messages.notice(f"“{other.label}” had that key, and is now on {cap}.")
        self._moving = self.app.stage.inputs.capture = None

    def _paint_keys(self, painter: Painter, box: Box) -> None:
        box = heading(painter, box, "Keys", "Click one, then press the new key")
        groups, box = box.cut_left(150, 16)
        for index, group in enumerate(self._groups):
            cell, groups = groups.cut_top(36, 6)
            choose = partial(self._choose_group, index)
            button(painter, cell, group_title(group), choose, on=index == self._group)
        unmoved = "" if self.settings.keys else "No key has been moved."
        restore = groups.cut_bottom(36)[0]
        button(painter, restore, "Restore all", self.settings.keys.clear, why_not=unmoved)
        listed = [known for known in ACTIONS.values() if known.group == self._groups[self._group]]

        def paint_row(painter: Painter, row: Box, index: int) -> None:
            known = listed[index]
            key, label = row.inset(4, 3).cut_right(140, 8)
            painter.text(label, known.label)
            words = "Press a key…" if known == self._moving else painter.cap(known)
            listen = partial(self._listen, known)
            button(painter, key, words, listen, on=known == self._moving).name = known.id

        self._scroll.rows(painter, box, len(listed), 38, paint_row)
