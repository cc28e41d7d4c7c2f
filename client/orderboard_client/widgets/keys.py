"""Things that a key can do. The player may move any of them to another key."""

from collections.abc import Mapping
from typing import NamedTuple

import pygame

_MODIFIERS = (("ctrl", pygame.KMOD_CTRL), ("alt", pygame.KMOD_ALT), ("shift", pygame.KMOD_SHIFT))
_SAME_KEY = {"enter": "return"}
_CAPS = {
    "return": "Enter",
    "escape": "Esc",
    "backspace": "Bksp",
    "delete": "Del",
    "page up": "PgUp",
    "page down": "PgDn",
    "up": "↑",
    "down": "↓",
    "left": "←",
    "right": "→",
}

SHELL = "shell"
"""The group whose keys work on every desk."""


class Action(NamedTuple):
    id: str
    """`engineman.whistle`. Settings store it, and the part before the dot is its group."""
    label: str
    key: str
    """By default: pygame's name for it, after any of `ctrl+`, `alt+` and `shift+` in that order."""

    @property
    def group(self) -> str:
        return self.id.partition(".")[0]


ACTIONS: dict[str, Action] = {}


def action(action_id: str, label: str, key: str) -> Action:
    """Declare one at module level. It then appears in the help and in the settings."""
    ACTIONS[action_id] = Action(action_id, label, key)
    return ACTIONS[action_id]


def key_of(wanted: Action, rebound: Mapping[str, str]) -> str:
    return rebound.get(wanted.id, wanted.key)


def chord_of(event: pygame.Event) -> str:
    """A key press in the form of `Action.key`."""
    name = pygame.key.name(event.key)
    held = [word for word, mask in _MODIFIERS if getattr(event, "mod", 0) & mask]
    return "+".join([*held, _SAME_KEY.get(name, name)])


def split_chord(chord: str) -> tuple[str, int]:
    """The key's name, and the mask of the modifiers held with it."""
    held = 0
    for word, mask in _MODIFIERS:
        if chord.startswith(word + "+"):
            chord, held = chord.removeprefix(word + "+"), held | mask
    return chord, held


def cap_of(chord: str) -> str:
    """As it is printed on a control: `Shift+W`."""
    name, held = split_chord(chord)
    words = [word.title() for word, mask in _MODIFIERS if held & mask]
    return "+".join([*words, _CAPS.get(name, name.title())])
