"""Talk among the people in a session."""

from typing import TYPE_CHECKING

from orderboard.protocol.replies import Said
from orderboard.protocol.requests import MOST_CHAT
from orderboard.railroad.clock import clock_text
from orderboard_client.link import ChatRange, Link
from orderboard_client.screens.printing import nothing_here
from orderboard_client.screens.sheets.sheet import Sheet, page_keys
from orderboard_client.screens.shell_keys import CHAT
from orderboard_client.widgets import Box, Painter, Passage, Scroll, TextField

if TYPE_CHECKING:
    from orderboard_client.screens.session.frame import Frame


class Chat(Sheet):
    label = "Chat"
    action = CHAT
    size = (720, 520)
    stops_clock = False

    def __init__(self, frame: "Frame", link: Link) -> None:
        super().__init__(frame)
        self.link = link
        self._scroll = Scroll("Chat", follow=True)
        self._field = TextField(
            "Say", hint="Type, and press Enter", most=MOST_CHAT, on_enter=self._say
        )
        self._read = self._told = self._latest

    @property
    def _latest(self) -> Said | None:
        return self.link.chat[-1] if self.link.chat else None

    @property
    def wants_attention(self) -> bool:
        return bool(self._latest and self._latest.name and self._latest is not self._read)

    def listen(self) -> None:
        """Once a frame. While the sheet is shut, what is said shows as a caption."""
        said = self._latest
        if self.frame.sheet is self:
            self._read = said
        elif said and said is not self._told and (said.name or not self.frame.app.is_solo):
            self.frame.app.messages.overhear(
                f"{said.name}: {said.text}" if said.name else said.text
            )
        self._told = said

    def opened(self) -> None:
        self._field.focus()

    def _say(self, text: str) -> None:
        if text.strip():
            self.link.say(text.strip())
            self._field.set("")

    def depends(self) -> object:
        return len(self.link.chat), self._latest

    def paint(self, painter: Painter, head: Box, body: Box) -> None:
        painter.text(head, "Chat", "title")
        if self.link.joined and self.link.joined.chat is ChatRange.NEAR:
            painter.text(
                head, "Heard within earshot, or on the wire", "italic", "ink_faint", "right"
            )
        blank, body = body.cut_bottom(38, 10)
        passages = []
        for said in self.link.chat:
            if said.name:
                speaker = Passage(
                    f"{said.name}, {clock_text(said.time_s)}", "small_strong", "ink_blue", 0
                )
                passages += [speaker, Passage(said.text)]
            else:
                passages.append(Passage(said.text, "italic", "ink_faint"))
        self._scroll.text(painter, body, passages)
        if not passages:
            nothing_here(painter, body, "Nobody has said anything.")
        page_keys(painter, self._scroll)
        self._field.paint(painter, blank)
