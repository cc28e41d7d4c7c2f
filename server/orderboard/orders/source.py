"""The text being parsed, and a record of how far the parser got with it."""

from collections.abc import Iterable
from difflib import get_close_matches

from orderboard.orders.errors import MalformedOrder, OrderError, UnknownWord
from orderboard.orders.words import listed, tokens_of
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Rulebook

_MOST_OFFERED = 8


class Source:
    """The parser tries every phrase. When all fail, the one that got furthest says why."""

    def __init__(self, text: str, railroad: Railroad, book: Rulebook, now_s: int) -> None:
        self.text = text
        self.railroad = railroad
        self.book = book
        self.now_s = now_s
        self.tokens = tokens_of(text)
        self._furthest = 0
        self._wanted: dict[str, None] = {}
        self._offers: dict[str, None] = {}
        self._fault: tuple[int, OrderError] | None = None

    def word(self, index: int) -> str:
        return self.tokens[index].word if index < len(self.tokens) else ""

    def skip(self, index: int, *words: str) -> int:
        return index + 1 if self.word(index) in words else index

    def span(self, start: int, end: int) -> tuple[int, int]:
        if start >= len(self.tokens):
            return len(self.text), len(self.text)
        return self.tokens[start].start, self.tokens[min(end, len(self.tokens)) - 1].end

    def quote(self, start: int, end: int) -> str:
        return f'"{self.text[slice(*self.span(start, end))]}"'

    def expect(self, index: int, wanted: str, offers: Iterable[str] = ()) -> None:
        """Note what could have come at a word that did not fit."""
        if index > self._furthest:
            self._furthest, self._wanted, self._offers = index, {}, {}
        if index == self._furthest:
            self._wanted[wanted] = None
            self._offers.update(dict.fromkeys(offers))

    def refuse(
        self,
        error: type[OrderError],
        start: int,
        end: int,
        message: str,
        candidates: Iterable[str] = (),
    ) -> None:
        """Note words that are of the right shape but cannot be accepted."""
        if self._fault is None or end > self._fault[0]:
            self._fault = end, error(message, self.span(start, end), tuple(candidates))

    def offers_at_end(self) -> list[str]:
        return list(self._offers) if self._furthest == len(self.tokens) else []

    def error(self) -> OrderError:
        index = self._furthest
        if self._fault and self._fault[0] >= index + (index < len(self.tokens) and self._is_typo()):
            return self._fault[1]
        span = self.span(index, index + 1)
        offers = tuple(self._offers)
        wanted = sorted(self._wanted, key=lambda text: text.startswith('"'))
        could = listed(wanted[:_MOST_OFFERED], "or")
        if index == len(self.tokens):
            return MalformedOrder(f"The order stops short. Next comes {could}.", span, offers)
        close = self._close()
        hint = f"Did you mean {listed(list(close), 'or')}?" if close else f"Expected {could}."
        quoted = self.quote(index, index + 1)
        if "a station" in wanted and (not close or close[0] in self.railroad.station):
            names = close or tuple(self.railroad.station)
            hint = hint if close else f"There are {listed(list(names[:20]))}."
            return UnknownWord(f"{quoted} is not a station on this line. {hint}", span, names)
        return MalformedOrder(f"{quoted} does not fit here. {hint}", span, close or offers)

    def _is_typo(self) -> bool:
        return bool(self._close())

    def _close(self) -> tuple[str, ...]:
        by_lower = {offer.casefold(): offer for offer in self._offers}
        typed = self.tokens[self._furthest].typed.casefold()
        return tuple(by_lower[found] for found in get_close_matches(typed, by_lower, cutoff=0.65))
