"""The theme file: colours, faces and text styles by name."""

from functools import cache, lru_cache
from pathlib import Path

import msgspec
from msgspec import Struct

Rgb = tuple[int, int, int]
Ink = str | Rgb
"""A colour: its name in the theme, or red, green and blue."""


class Style(Struct, frozen=True, forbid_unknown_fields=True):
    face: str
    size: int
    capitals: bool = False
    tracking: float = 0.0
    """Extra room between letters."""


class Theme(Struct, frozen=True, forbid_unknown_fields=True):
    format: int
    colours: dict[str, str]
    faces: dict[str, tuple[str, str]]
    styles: dict[str, Style]


def assets_folder() -> Path:
    """Inside the package in a wheel; at the top of a checkout."""
    package = Path(__file__).resolve().parents[1]
    bundled = package / "bundled_assets"
    return bundled if bundled.is_dir() else package.parents[1] / "assets"


@cache
def theme() -> Theme:
    return msgspec.toml.decode((assets_folder() / "theme.toml").read_bytes(), type=Theme)


@cache
def _named(name: str) -> Rgb:
    red, green, blue = bytes.fromhex(theme().colours[name].removeprefix("#"))
    return red, green, blue


def rgb(ink: Ink) -> Rgb:
    return _named(ink) if isinstance(ink, str) else ink


@lru_cache(maxsize=512)
def mix(first: Ink, second: Ink, share: float) -> Rgb:
    """`first`, moved a share of the way to `second`."""
    pairs = zip(rgb(first), rgb(second), strict=True)
    red, green, blue = (round(one + (other - one) * share) for one, other in pairs)
    return red, green, blue
