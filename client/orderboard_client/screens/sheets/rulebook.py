"""The book in force: its rules and its signal codes, searched as you type."""

from typing import TYPE_CHECKING

from orderboard.railroad.rulebook import Rule
from orderboard.railroad.signals import Device, SignalCode, When
from orderboard_client.screens.printing import heading, nothing_here, rule_name
from orderboard_client.screens.sheets.sheet import Sheet, page_keys
from orderboard_client.screens.shell_keys import RULEBOOK
from orderboard_client.widgets import Box, Painter, Passage, Scroll, TextField, mix

if TYPE_CHECKING:
    from orderboard_client.screens.session.frame import Frame

_DEVICES = {Device.WHISTLE: "Whistle", Device.CORD: "Bell cord", Device.HAND: "Hand or lamp"}


class Rulebook(Sheet):
    label = "Rules"
    action = RULEBOOK

    def __init__(self, frame: "Frame") -> None:
        super().__init__(frame)
        self._scrolls = Scroll("Rules"), Scroll("Signals")
        hint = "Search: a word, or a rule's number"
        self.search = TextField("Search", hint=hint, most=40, on_change=self._to_top)

    def _to_top(self, _text: str) -> None:
        for scroll in self._scrolls:
            scroll.offset = 0

    def opened(self) -> None:
        self.search.set("")
        self.search.focus()

    def _matches(self, number: str, *texts: str) -> bool:
        wanted = self.search.text.lower().strip().removeprefix("rule ").strip()
        if any(wanted == rule.number.lower() for rule in self.book.rules):
            return number.lower() == wanted
        words = " ".join((number, *texts)).lower()
        return all(word in words for word in wanted.split())

    def rules(self) -> list[Rule]:
        return [
            rule for rule in self.book.rules if self._matches(rule.number, rule.title, rule.text)
        ]

    def codes(self) -> list[SignalCode]:
        found = [c for c in self.book.codes if self._matches(c.rule, c.text, _DEVICES[c.device])]
        return sorted(found, key=lambda code: list(Device).index(code.device))

    def paint(self, painter: Painter, head: Box, body: Box) -> None:
        blank, title = head.cut_right(340, 12)
        painter.text(title, self.book.title, "heading")
        self.search.paint(painter, blank)
        rules, signals = body.columns((0.55, 0.45), 28)
        rules = heading(painter, rules, "Rules")
        passages = []
        for rule in self.rules():
            name = f"{rule_name(rule.number)}.  {rule.title}"
            passages += [Passage(name, "strong", "ink_red", 1), Passage(rule.text, gap=14)]
        self._scrolls[0].text(painter, rules, passages)
        page_keys(painter, self._scrolls[0])
        if not passages:
            nothing_here(painter, rules, "No rule has those words.")
        codes = self.codes()
        self._scrolls[1].rows(
            painter,
            heading(painter, signals, "Signals"),
            len(codes),
            painter.line_height() * 2 + 10,
            lambda painter, row, index: _paint_code(painter, row, codes[index]),
        )


def _paint_code(painter: Painter, row: Box, code: SignalCode) -> None:
    given, meaning = row.inset(0, 4).cut_left(150, 8)
    pattern, device = given.rows(2)
    when = "" if code.when is When.ALWAYS else f", {code.when}"
    painter.text(device, _DEVICES[code.device] + when, "small_italic", "ink_faint")
    if code.device is Device.HAND:
        painter.text(pattern, code.pattern.replace("-", " ").capitalize(), "strong", "ink_blue")
    else:
        x = pattern.x
        for sound in code.pattern:
            length = 24 if sound == "-" else 9
            painter.fill(Box(x, pattern.cy - 4.5, length, 9), "ink_blue", 4.5)
            x += length + 5
        if code.or_more:
            painter.text(pattern.cut_left(x - pattern.x)[1], "or more", "small", "ink_blue")
    number, meaning = meaning.cut_right(44, 4)
    painter.paragraph(meaning, code.text, middle=True)
    painter.text(number.inset(4, 0), code.rule, "small", "ink_red", "right")
    painter.line((row.x, row.bottom - 1), (row.right, row.bottom - 1), mix("ruling", "paper", 0.3))
