"""Captions, as they are set in lines."""

import pygame
import pytest

from orderboard_client.screens.messages import Messages
from orderboard_client.settings import Settings
from orderboard_client.widgets import Box, Stage
from orderboard_client.widgets.caption_room import CaptionRoom

SIGNAL, MEANING = "Conductor's hand: raised and lowered", "(Go ahead)"


def picture_of(caption, room_width):
    surface, messages = pygame.Surface((1280, 720)), Messages(Settings())
    surface.fill("white")
    messages.caption(caption)
    messages.draw(Stage(Settings()).begin(surface), 0, CaptionRoom(Box(100, 100, room_width, 200)))
    return pygame.image.tobytes(surface, "RGB")


@pytest.mark.parametrize(("room_width", "is_broken"), [(355, True), (600, False)])
def test_a_signals_meaning_has_a_line_to_itself_only_if_two_are_needed(room_width, is_broken):
    shown = picture_of(f"{SIGNAL} {MEANING}", room_width)
    assert (shown == picture_of(f"{SIGNAL}\n{MEANING}", room_width)) == is_broken
