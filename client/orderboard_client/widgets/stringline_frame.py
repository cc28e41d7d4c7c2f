"""Which hours and which stations a stringline has in view, and where they fall on the paper."""

from typing import NamedTuple

from orderboard.railroad.clock import HOUR_S
from orderboard_client.widgets.box import Box, Point
from orderboard_client.widgets.stringline_ladder import Ladder, Spot

SPANS_S = tuple(hours * HOUR_S for hours in (1, 2, 3, 4, 6, 9, 12, 24))
NAME_HEIGHT = 18
"""What a station's name needs."""

_MARGIN = 14
_MILES_STEP = 1.5
_MOST_PITCH = 150
_PAST_SHARE = 0.3
"""How much of the paper lies behind the present, while the chart follows the clock."""


class Frame(NamedTuple):
    """One framing of the chart. While it stays equal, so does everything printed on the paper."""

    plot: Box
    ladder: Ladder
    start_s: float
    span_s: int
    pitch: float
    """Units to a gap of the usual length."""
    offset: float

    @property
    def end_s(self) -> float:
        return self.start_s + self.span_s

    def x(self, time_s: float) -> float:
        return self.plot.x + (time_s - self.start_s) / self.span_s * self.plot.w

    def y(self, depth: float) -> float:
        return self.plot.y + _MARGIN + depth * self.pitch - self.offset

    def point(self, spot: Spot) -> Point:
        return self.x(spot.time_s), self.y(self.ladder.depth_of(spot.line, spot.x_ft))

    def time_at(self, x: float) -> float:
        return self.start_s + (x - self.plot.x) / self.plot.w * self.span_s


class Framing:
    """The scroll and the zoom. It follows the clock until it is moved in time."""

    def __init__(self, ladder: Ladder) -> None:
        self._ladder = ladder
        self._span_s = 4 * HOUR_S
        self._start_s: float | None = None
        self._pitch = NAME_HEIGHT / ladder.least_gap
        self._middle = 0.0
        """The depth at the middle of the paper."""

    @property
    def follows_clock(self) -> bool:
        return self._start_s is None

    def state(self, now_s: float) -> tuple[float, ...]:
        return self._start(now_s), self._span_s, self._pitch, self._middle, self.follows_clock

    def _start(self, now_s: float) -> float:
        if self._start_s is not None:
            return self._start_s
        # The paper moves on by jumps, so that it need not be ruled afresh every frame.
        jump_s = self._span_s / 8
        return round((now_s - self._span_s * _PAST_SHARE) / jump_s) * jump_s

    def frame(self, plot: Box, now_s: float) -> Frame:
        room = max(plot.h - 2 * _MARGIN, 1)
        pitch = max(self._pitch, room / self._ladder.depth)
        most = pitch * self._ladder.depth - room
        offset = min(max(self._middle * pitch - room / 2, 0), most)
        return Frame(plot, self._ladder, self._start(now_s), self._span_s, pitch, offset)

    def _take_middle(self, frame: Frame, down: float = 0) -> None:
        self._middle = (frame.offset + down + frame.plot.h / 2 - _MARGIN) / frame.pitch

    def move(self, frame: Frame, across: float, down: float) -> None:
        """To so many units later, and further down the line, than `frame`."""
        if across:
            self._start_s = frame.start_s + across / frame.plot.w * frame.span_s
        self._take_middle(frame, down)

    def zoom_hours(self, frame: Frame, closer: int) -> None:
        index = min(max(SPANS_S.index(self._span_s) - closer, 0), len(SPANS_S) - 1)
        if self._start_s is not None:
            self._start_s = frame.start_s + (frame.span_s - SPANS_S[index]) / 2
        self._span_s = SPANS_S[index]

    def zoom_miles(self, frame: Frame, closer: int) -> None:
        self._take_middle(frame)
        self._pitch = min(frame.pitch * _MILES_STEP**closer, _MOST_PITCH)

    def follow_clock(self) -> None:
        self._start_s = None

    def centre_on(self, spot: Spot) -> None:
        self._middle = self._ladder.depth_of(spot.line, spot.x_ft)
