"""What every sheet has."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, ClassVar

from orderboard_client.screens.shell_keys import PAGE_DOWN, PAGE_UP
from orderboard_client.widgets import Action, Box, Painter, Scroll

if TYPE_CHECKING:
    from orderboard_client.screens.session.frame import Frame

_PAGE = 360


class Sheet(ABC):
    label: ClassVar[str]
    """On its button in the top bar."""
    action: ClassVar[Action]
    stock: ClassVar[str] = "paper"
    size: ClassVar[tuple[float, float]] = (1500, 1000)
    """At most."""
    stops_clock: ClassVar[bool] = True
    """In solo play, while it is open."""

    def __init__(self, frame: "Frame") -> None:
        self.frame = frame
        self.railroad = frame.briefing.railroad
        self.book = frame.briefing.book

    @property
    def wants_attention(self) -> bool:
        return False

    def opened(self) -> None:  # noqa: B027 (most have nothing to do)
        """It has just been laid on the desk."""

    def depends(self) -> object:
        return None

    @abstractmethod
    def paint(self, painter: Painter, head: Box, body: Box) -> None:
        """`head` is the line beside the button that closes it."""


def page_keys(painter: Painter, scroll: Scroll) -> None:
    painter.hotkey(PAGE_UP, lambda: scroll.move(-_PAGE), repeats=True)
    painter.hotkey(PAGE_DOWN, lambda: scroll.move(_PAGE), repeats=True)
