"""What a player has chosen, kept in `settings.json`."""

import logging
from pathlib import Path
from typing import Annotated

import msgspec
from msgspec import Meta, Struct

log = logging.getLogger(__name__)

FORMAT = 1


class Settings(Struct, kw_only=True):
    format: int = FORMAT
    name: str = ""
    keys: dict[str, str] = {}
    """The actions that have been moved, and their keys."""
    volume: Annotated[float, Meta(ge=0, le=1)] = 0.7
    captions: bool = True
    text_size: Annotated[float, Meta(ge=1, le=1.5)] = 1.0
    coach: bool = True
    drive_assist: bool = True
    """Offer the engineman "hold this speed, stop at the next stop"."""
    whistle_palette: bool = True
    """Offer whole signals as well as the whistle cord."""
    copy_assist: bool = True
    """An operator copies an order with a click, and not by typing it."""
    morse_keying: bool = False
    address: str = ""
    """The server last joined."""
    lessons_done: list[str] = []
    """As `map/scenario`."""


def load_settings(path: Path) -> Settings:
    """The defaults if there is no file. One that cannot be read is set aside, not lost."""
    try:
        return msgspec.json.decode(path.read_bytes(), type=Settings)
    except FileNotFoundError:
        pass
    except OSError as error:
        log.warning("%s cannot be read (%s). Using the default settings.", path, error.strerror)
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        kept = path.replace(path.with_suffix(".damaged"))
        log.warning("%s is damaged (%s). It is kept as %s.", path, error, kept.name)
    return Settings()


def save_settings(settings: Settings, path: Path) -> None:
    """Raises OSError, leaving the old file whole."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(".new")
    draft.write_bytes(msgspec.json.format(msgspec.json.encode(settings)))
    draft.replace(path)
