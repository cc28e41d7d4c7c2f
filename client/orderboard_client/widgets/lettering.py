"""Fonts from installed packages, and text measured, wrapped and rendered in pixels, all cached."""

import math
import re
import string
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import pygame

from orderboard_client.widgets.theme import Rgb, theme

ELLIPSIS = "…"
_SQUEEZES = (1.0, 0.94, 0.88)
"""A line a little too long is set this much smaller before it is cut."""
_COMMON_LETTERS = string.ascii_letters + string.digits + ".,:"
_WORD = re.compile(r"(?:(?:Nos?\.|Rule) (?=\d))?\S+")
"""A train's or a rule's number stays on the line with its name."""
_MISKERNED = re.compile(r'(?<=[%`…"“”])(?=.)')
"""The serif's kerning draws what follows these back over them."""
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


class Type(NamedTuple):
    """A text style at one size in pixels."""

    face: str
    size_px: int
    capitals: bool = False
    tracking_px: int = 0

    @property
    def line_px(self) -> int:
        return round(self.size_px * 1.28)


@lru_cache(maxsize=512)
def type_for(style_name: str, scale: float) -> Type:
    style = theme().styles[style_name]
    size_px = max(round(style.size * scale), 6)
    return Type(style.face, size_px, style.capitals, round(style.tracking * scale))


@lru_cache(maxsize=256)
def types_for(style_name: str, scale: float, text_size: float) -> tuple[Type, ...]:
    """The size that the player asked for, then those to fall back on where it will not fit."""
    sizes = []
    while text_size > 1.01:
        sizes.append(text_size)
        text_size -= 0.1
    return tuple(type_for(style_name, scale * size) for size in (*sizes, *_SQUEEZES))


def printable(text: str) -> str:
    """SDL refuses some characters and breaks the line at others; here each is a space."""
    return _UNPRINTABLE.sub(" ", text)


@lru_cache(maxsize=128)
def font(face: str, size_px: int) -> pygame.font.Font:
    package, file = theme().faces[face]
    # The package is found and not imported: only its files are wanted.
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"The font package {package} is not installed.")
    if not pygame.font.get_init():
        pygame.font.init()
    return pygame.font.Font(Path(spec.origin).parent / file, size_px)


def _pieces(text: str, type_: Type) -> list[str]:
    """The runs of letters that are set together."""
    letters = printable(text.upper() if type_.capitals else text)
    return list(letters) if type_.tracking_px else _MISKERNED.split(letters)


def _enlarged(type_: Type) -> tuple[pygame.font.Font, int]:
    """Small type is set larger and reduced, since SDL spaces letters by whole pixels."""
    times = 3 if type_.size_px < 15 else 2 if type_.size_px < 24 else 1
    return font(type_.face, type_.size_px * times), times


def ascent_px(type_: Type) -> int:
    face, times = _enlarged(type_)
    return math.ceil(face.get_ascent() / times)


@lru_cache(maxsize=1024)
def top_px(type_: Type, row_px: int) -> int:
    """How far down a row its line is laid, to centre the capitals: two thirds of the size high."""
    return round(row_px / 2 + type_.size_px * 0.32) - ascent_px(type_)


@lru_cache(maxsize=16_384)
def width_px(text: str, type_: Type) -> int:
    (face, times), pieces = _enlarged(type_), _pieces(text, type_)
    widths = sum(face.size(piece)[0] for piece in pieces)
    return math.ceil(widths / times) + type_.tracking_px * max(len(pieces) - 1, 0)


@lru_cache(maxsize=3000)
def render(text: str, type_: Type, colour: Rgb) -> pygame.Surface:
    face, times = _enlarged(type_)
    size = max(width_px(text, type_), 1), math.ceil(face.get_height() / times) + 1
    surface = pygame.Surface((size[0] * times, size[1] * times), pygame.SRCALPHA)
    surface.fill((*colour, 0))
    x_px, y_px = 0, ascent_px(type_) * times - face.get_ascent()
    for piece in _pieces(text, type_):
        advance_px = face.size(piece)[0]
        if advance_px:
            surface.blit(face.render(piece, True, colour), (x_px, y_px))
        x_px += advance_px + type_.tracking_px * times
    return surface if times == 1 else pygame.transform.smoothscale(surface, size)


@lru_cache(maxsize=128)
def cut_letters(type_: Type) -> None:
    """Open the font and shape its letters now, and not in the frame that first shows one."""
    _enlarged(type_)[0].render(_COMMON_LETTERS, True, (0, 0, 0))


def _longest_start(text: str, ending: str, type_: Type, room_px: int) -> int:
    """How many letters fit before an ending."""
    low, high = 0, len(text)
    while low < high:
        middle = (low + high + 1) // 2
        if width_px(text[:middle] + ending, type_) <= room_px:
            low = middle
        else:
            high = middle - 1
    return low


@lru_cache(maxsize=4096)
def shorten(text: str, type_: Type, room_px: int, tail: str = "") -> str:
    """`tail` follows the text, and is kept whole while there is room for it."""
    if width_px(text + tail, type_) <= room_px:
        return text + tail
    if width_px(text[:1] + ELLIPSIS + tail, type_) > room_px:
        text, tail = text + tail, ""
    ending = ELLIPSIS + tail
    return text[: _longest_start(text, ending, type_, room_px)].rstrip() + ending


class Line(NamedTuple):
    shown: str
    type_: Type


@lru_cache(maxsize=4096)
def fit(
    text: str, tail: str, style_name: str, scale: float, text_size: float, room_px: tuple[int, int]
) -> Line:
    """In the largest type that fits the room, and cut short if none does."""
    (width, height), natural_px = room_px, type_for(style_name, scale).size_px
    for type_ in types_for(style_name, scale, text_size):
        too_tall = type_.size_px > max(height * 0.9, natural_px)
        if not too_tall and width_px(text + tail, type_) <= width:
            break
    return Line(shorten(text, type_, width, tail), type_)


@lru_cache(maxsize=4096)
def wrap(text: str, type_: Type, room_px: int) -> tuple[str, ...]:
    """Lines that fit. A word is broken only if it is wider than a line."""
    lines = []
    for paragraph in text.split("\n"):
        line = ""
        for word in _WORD.findall(paragraph):
            longer = f"{line} {word}" if line else word
            if width_px(longer, type_) <= room_px:
                line = longer
                continue
            if line:
                lines.append(line)
            line = word
            while len(line) > 1 and width_px(line, type_) > room_px:
                count = max(_longest_start(line, "", type_, room_px), 1)
                lines.append(line[:count])
                line = line[count:]
        lines.append(line)
    return tuple(lines)
