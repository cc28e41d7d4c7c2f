"""Where a screen can spare the space for captions."""

from typing import NamedTuple

from orderboard_client.widgets.box import Box


class CaptionRoom(NamedTuple):
    box: Box
    rises: bool = False
    """They stack up from its foot, and not down from its top."""
