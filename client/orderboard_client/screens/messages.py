"""Refusals and captions, shown for a few seconds over whatever screen is in front."""

from orderboard_client.settings import Settings
from orderboard_client.widgets import Box, Canvas, Painter, Point
from orderboard_client.widgets.caption_room import CaptionRoom
from orderboard_client.widgets.emblems import lamp
from orderboard_client.widgets.stamps import stamp

_CAPTION_S = 3.5
_NOTICE_S = 3.5
_READING_S_A_LETTER = 0.04
_MOST_SHOWN = 3
_WIDEST = 620
_CAPTION_MARGIN = 12, 3


class Messages:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.real_s = 0.0
        self.notices: dict[str, float] = {}
        """Each with the time at which it goes."""
        self.captions: dict[str, float] = {}

    def notice(self, text: str) -> None:
        self.notices[text] = self.real_s + _NOTICE_S + min(len(text), 300) * _READING_S_A_LETTER

    def caption(self, text: str) -> None:
        if self.settings.captions:
            self.captions[text] = self.real_s + _CAPTION_S

    def overhear(self, text: str) -> None:
        """What another player says is shown like a caption, even with captions off."""
        self.captions[text] = self.real_s + _CAPTION_S + min(len(text), 300) * _READING_S_A_LETTER

    def _current(self, shown: dict[str, float]) -> dict[str, float]:
        live = [(text, until_s) for text, until_s in shown.items() if until_s > self.real_s]
        return dict(live[-_MOST_SHOWN:])

    def draw(self, painter: Painter, top: float, captions_in: CaptionRoom | None = None) -> None:
        if not (self.notices or self.captions):
            return
        self.notices, self.captions = self._current(self.notices), self._current(self.captions)
        x, y = painter.window.cx, top
        for text in self.notices:
            box = _fitted(painter, text, "strong", (x, y), margin=(28, 9))
            painter.shadow(box, 5)
            painter.fill(box, "leather", 5)
            painter.frame(box, "brass", 1.5, 5)
            lamp(painter, (box.x + 19, box.cy))
            words = box.cut_left(38)[1].cut_right(14)[1].inset(0, 8)
            painter.paragraph(words, text, "strong", "cream", middle=True)
            y = box.bottom + 6
        whole = Box(x - _WIDEST / 2, top, _WIDEST, painter.window.bottom - top)
        room, rises = captions_in or CaptionRoom(whole)
        under_notices = room.cut_top(max(y - room.y, 0))[1]
        self._draw_captions(painter, room if rises else under_notices, rises)

    def _draw_captions(self, painter: Painter, room: Box, rises: bool) -> None:
        """The newest first, and as many more as fit."""
        widest = room.w - 2 * _CAPTION_MARGIN[0]
        for index, caption in enumerate(reversed(self.captions)):
            text = _broken_at_bracket(painter, caption, widest)
            box = _fitted(painter, text, "italic", (room.cx, room.y), _CAPTION_MARGIN, widest)
            if index and box.h > room.h:
                return
            row, room = room.cut_bottom(box.h, 3) if rises else room.cut_top(box.h, 3)
            _caption(painter, Box(box.x, row.y, box.w, box.h), text)


def _broken_at_bracket(painter: Painter, text: str, widest: float) -> str:
    """If a signal and its meaning need two lines, each has one."""
    broken = text.replace(" (", "\n(", 1)
    as_it_is, if_broken = (len(painter.wrapped(one, widest, "italic")) for one in (text, broken))
    return broken if if_broken <= as_it_is else text


@stamp
def _caption(painter: Canvas, box: Box, text: str) -> None:
    painter.fill(box, "black", 5, 0.68)
    painter.paragraph(box.inset(10, 2), text, "italic", "cream", "centre", middle=True)


def _fitted(
    painter: Painter,
    text: str,
    style: str,
    top: Point,
    margin: tuple[int, int],
    widest: float = _WIDEST,
) -> Box:
    lines = painter.wrapped(text, widest, style)[:5]
    width = max(painter.text_width(line, style) for line in lines) + 2 * margin[0]
    height = len(lines) * painter.line_height(style) + 2 * margin[1]
    return Box(top[0] - width / 2, top[1], width, height)
