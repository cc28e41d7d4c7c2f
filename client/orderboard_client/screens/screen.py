"""What the app asks of a screen, and the frame that the menu's pages share."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING

from orderboard_client.link import Notice
from orderboard_client.screens.shell_keys import BACK
from orderboard_client.widgets import Box, Cue, Painter, button
from orderboard_client.widgets.caption_room import CaptionRoom

if TYPE_CHECKING:
    from orderboard_client.app import App


class Screen(ABC):
    def __init__(self, app: "App") -> None:
        self.app = app
        self.settings = app.settings
        self.cues: Sequence[Cue] = ()
        """The controls to which the coach points in the frame last drawn."""

    def show(self) -> None:  # noqa: B027 (a screen may have nothing to do)
        """It has come to the front."""

    def hide(self) -> None:  # noqa: B027
        """It is no longer in front."""

    def close(self) -> None:  # noqa: B027
        """The window is closing."""

    def update(self) -> None:  # noqa: B027
        """Once a frame, before input."""

    def messages_top(self, window: Box) -> float:
        """How far down the window refusals and captions begin."""
        return 66

    def captions_in(self) -> CaptionRoom | None:
        """Where captions go, if not under the refusals."""
        return None

    def hear(self, notice: Notice) -> None:
        link = self.app.link
        # A key pressed as the session ended is refused, which the debrief explains well enough.
        if not (notice.seq and link and link.debrief):
            self.app.messages.notice(notice.text)

    @abstractmethod
    def draw(self, painter: Painter, window: Box) -> None: ...


class Page(Screen):
    """A screen that stands still: a brass title, a way back, and whatever `paint` puts under."""

    title = ""
    motto = ""
    way_back = "Back"

    def depends(self) -> object:
        """All that it shows and that can change without a control being pressed."""
        return None

    @abstractmethod
    def paint(self, painter: Painter, box: Box) -> None: ...

    def leave(self) -> None:
        self.app.back()

    def draw(self, painter: Painter, window: Box) -> None:
        painter.panel("page", window.centred(1400, 860).inset(24, 16), self._paint, self.depends())

    def _paint(self, painter: Painter, box: Box) -> None:
        head, body = box.cut_top(50, 16)
        plate, head = head.cut_left(min(painter.text_width(self.title, "title") + 70, 760), 20)
        painter.shadow(plate, 3)
        painter.nameplate(plate, self.title, "title")
        way_back, head = head.cut_right(130, 16)
        painter.text(head, self.motto, "italic", "cream_faint")
        button(painter, way_back.inset(0, 6), self.way_back, self.leave, action=BACK, look="iron")
        self.paint(painter, body)
