"""Typed words with some of them marked: a blank, a word that cannot be read, a wrong repeat."""

from collections.abc import Sequence
from difflib import SequenceMatcher
from re import finditer

from orderboard_client.widgets import Box, Ink, Painter

Span = tuple[int, int]


def differences(original: str, repeat: str) -> tuple[list[Span], list[Span]]:
    """The words of each that the other lacks. Case and stops make no difference on the wire."""
    sides = [list(finditer(r"\w+", text.lower())) for text in (original, repeat)]
    ours, theirs = ([word[0] for word in side] for side in sides)
    spans: tuple[list[Span], list[Span]] = [], []
    for change, *ends in SequenceMatcher(None, ours, theirs, autojunk=False).get_opcodes():
        if change != "equal":
            spans[0].extend(word.span() for word in sides[0][ends[0] : ends[1]])
            spans[1].extend(word.span() for word in sides[1][ends[2] : ends[3]])
    return spans


def paint_marked(
    painter: Painter,
    box: Box,
    text: str,
    spans: Sequence[Span] = (),
    mark: Ink = "ink_red",
    style: str = "typed",
    ink: Ink = "ink",
) -> float:
    """From the top of the box, however far down it runs. Returns its height."""
    pitch, start = painter.line_height(style), 0
    lines = painter.wrapped(text, box.w, style)
    for row, line in enumerate(lines):
        start = max(text.find(line.partition(" ")[0], start), start)
        place = Box(box.x, box.y + row * pitch, box.w + 1, pitch)
        for low, high in spans:
            low, high = max(low - start, 0), min(high - start, len(line))
            if low < high:
                left, right = (painter.text_width(line[:end], style) for end in (low, high))
                word = Box(place.x + left - 2, place.y, right - left + 3, pitch)
                painter.fill(word, mark, 3, 0.25)
                painter.fill(word.cut_bottom(2)[0], mark)
        painter.text(place, line, style, ink)
        start += len(line)
    return len(lines) * pitch
