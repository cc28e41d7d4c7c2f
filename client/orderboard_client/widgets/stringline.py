"""A stringline: time across, stations down, and each train a line. Where two cross, they meet.

Keep one for each chart, since it holds the scroll and the zoom:

    chart = Stringline(railroad, briefing.first_run_s, briefing.last_run_s)

    def draw(self, painter, box):
        painter.panel("chart", box, self.paint_chart, depends=(traces, chart.state(now_s)))
        chart.paint_now(painter, now_s)                 # every frame, over the panel

    def paint_chart(self, painter, box):
        painter.paper(box)
        chart.paint(painter, box.inset(8), now_s, traces)

A `Trace` is a train's name and its `Spot`s in order of time. For a true run, take a
`Spot(time_s, line, x_ft)` from the train's place every half minute or so; for one known by its
times at stations, use `spots_through`. The schedules are printed faint without being asked for.

Drag or use the wheel to scroll. The buttons under the chart, and their keys, zoom and scroll it.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import pygame

from orderboard.railroad.clock import DAY_S, NEVER_S
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.timetable import Run
from orderboard_client.widgets import stringline_paper as paper
from orderboard_client.widgets.box import Box, Point
from orderboard_client.widgets.buttons import button, keycap, keycap_width
from orderboard_client.widgets.control import Control
from orderboard_client.widgets.keys import action
from orderboard_client.widgets.painter import Painter
from orderboard_client.widgets.stringline_frame import NAME_HEIGHT, Frame, Framing
from orderboard_client.widgets.stringline_ladder import (
    Ladder,
    Spot,
    spot_at,
    spots_of_run,
    spots_through,
)
from orderboard_client.widgets.theme import Ink, mix

__all__ = ["Mark", "Spot", "Stringline", "Trace", "spot_at", "spots_through"]

FEWER_HOURS = action("stringline.fewer_hours", "Stringline: fewer hours", "=")
MORE_HOURS = action("stringline.more_hours", "Stringline: more hours", "-")
FEWER_MILES = action("stringline.fewer_miles", "Stringline: fewer miles", "]")
MORE_MILES = action("stringline.more_miles", "Stringline: more miles", "[")
NOW = action("stringline.now", "Stringline: back to the present", "0")
_SCROLLS = (
    (action("stringline.earlier", "Stringline: earlier", "shift+left"), -1, 0),
    (action("stringline.later", "Stringline: later", "shift+right"), 1, 0),
    (action("stringline.up", "Stringline: up the line", "shift+up"), 0, -1),
    (action("stringline.down", "Stringline: down the line", "shift+down"), 0, 1),
)

_SCROLL_STEP = 60
_CLICK_SLACK = 5
_PICK_REACH = 7


class Trace(NamedTuple):
    name: str
    spots: tuple[Spot, ...]
    ink: Ink = "ink"
    dashed: bool = False
    """A guess at what is to come. It is named only if the train has no solid trace in view."""
    label: str = ""
    """What is written beside it, if not its name."""


class Mark(NamedTuple):
    spot: Spot
    text: str
    """Its tooltip."""
    warning: bool = True
    """A warning triangle; otherwise a ring, as for a meet by order."""


class Stringline:
    """Set `on_station` and `on_train` to be told of clicks on them.

    While `on_place` is set, any other click on the paper gives it the nearest station and the time.
    """

    def __init__(
        self, railroad: Railroad, first_run_s: int = -NEVER_S, last_run_s: int = NEVER_S
    ) -> None:
        self.on_station: Callable[[str], object] | None = None
        self.on_train: Callable[[str], object] | None = None
        self.on_place: Callable[[str, int], object] | None = None
        self._railroad = railroad
        self._runs_s = first_run_s, last_run_s
        self._ladder = Ladder(railroad)
        self._framing = Framing(self._ladder)
        self._frame: Frame | None = None
        self._printed, self._inked = paper.Picture(), paper.Picture()
        self._schedules: dict[tuple[str, int], tuple[Spot, ...]] = {}
        self._printed_strokes: list[tuple[str, paper.Segment]] = []
        self._strokes: list[tuple[str, paper.Segment]] = []
        self._grip: tuple[Point, Frame] | None = None
        self._dragged = False

    def state(self, now_s: float) -> object:
        """For a panel's `depends`."""
        return self._framing.state(now_s)

    def show(self, spot: Spot) -> None:
        """Scroll to that part of the line."""
        self._framing.centre_on(spot)

    def point_of(self, station: str, time_s: float) -> Point | None:
        """Where a station and a time were when it was last painted, in view or not."""
        return self._frame.point(spot_at(self._railroad, station, time_s)) if self._frame else None

    def paint(
        self,
        painter: Painter,
        box: Box,
        now_s: float,
        traces: Sequence[Trace],
        marks: Sequence[Mark] = (),
        offices: Mapping[str, bool] | None = None,
    ) -> None:
        """On paper that is already there. `offices` says of each whether it is open."""
        tools, sheet = box.cut_bottom(24, 5)
        head, body = sheet.cut_top(18)
        margin, plot = body.cut_left(paper.margin_width(painter, self._railroad))
        frame = self._frame = self._framing.frame(plot, now_s)
        painter.add(
            Control(
                box=body,
                name="Stringline",
                on_point=self._drag,
                on_release=self._let_go,
                on_wheel=self._wheel,
                tab_stop=False,
            )
        )
        inked = frozenset(trace.name for trace in traces)
        shown = frame, painter.text_size, dict(offices or {}), inked

        def print_paper() -> None:
            self._print(painter, frame, head, margin, offices or {})
            self._print_runs(painter, frame, inked)

        def ink_paper() -> None:
            self._printed.paint(painter, sheet, shown, print_paper)
            with painter.clipped(plot.inset(1)):
                self._ink(painter, frame, traces, [_place_of(frame, mark) for mark in marks])
                for mark in marks:
                    _paint_mark(painter, frame, mark)
                _paint_thumb(painter, frame)

        self._inked.paint(painter, sheet, (shown, tuple(traces), tuple(marks)), ink_paper)
        self._paint_tools(painter, frame, tools, any(trace.dashed for trace in traces))

    def paint_now(self, painter: Painter, now_s: float) -> None:
        """The present, as a thread with a brass pin."""
        frame = self._frame
        if frame and frame.start_s <= now_s <= frame.end_s:
            x, plot = frame.x(now_s), frame.plot
            painter.line((x, plot.y), (x, plot.bottom), "brass_dark", 1.4)
            painter.polygon([(x - 5, plot.y), (x + 5, plot.y), (x, plot.y + 8)], "brass_dark")

    def _print(
        self, painter: Painter, frame: Frame, head: Box, margin: Box, offices: Mapping[str, bool]
    ) -> None:
        self._add_stations(painter, frame, margin)
        paper.rule_hours(painter, frame, self._railroad, head)
        paper.rule_stations(painter, frame, self._railroad, margin, offices)

    def _print_runs(self, painter: Painter, frame: Frame, inked: frozenset[str]) -> None:
        """A train that is named in ink is not named again on its schedule."""
        self._printed_strokes = []
        taken: list[Box] = []
        with painter.clipped(frame.plot.inset(1)):
            for run in self._runs(frame):
                name, pieces = self._print_run(painter, frame, run)
                if name not in inked:
                    _name_schedule(painter, frame, name, pieces, taken)

    def _runs(self, frame: Frame) -> list[Run]:
        from_s = max(int(frame.start_s) - 2 * DAY_S, self._runs_s[0])
        runs = self._railroad.runs(from_s, min(int(frame.end_s), self._runs_s[1]) + 1)
        return [run for run in runs if run.due_s(run.schedule.stops[-1].station) >= frame.start_s]

    def _print_run(
        self, painter: Painter, frame: Frame, run: Run
    ) -> tuple[str, Sequence[paper.Segment]]:
        key = run.schedule.number, run.day
        if key not in self._schedules:
            self._schedules[key] = spots_of_run(self._railroad, run)
        name, pieces = f"No. {key[0]}", paper.segments(frame, self._schedules[key])
        paper.draw_fine(painter, pieces, paper.FAINT)
        self._printed_strokes += [(name, piece) for piece in pieces]
        return name, pieces

    def _add_stations(self, painter: Painter, frame: Frame, margin: Box) -> None:
        if self.on_station is None:
            return
        for rung in paper.named_rungs(frame, self._railroad):
            row = Box(margin.x, frame.y(rung.depth) - NAME_HEIGHT / 2, margin.w - 4, NAME_HEIGHT)
            press = partial(self.on_station, rung.station)
            painter.add(Control(box=row, name=rung.station, on_press=press, tab_stop=False))

    def _ink(
        self, painter: Painter, frame: Frame, traces: Sequence[Trace], taken: list[Box]
    ) -> None:
        self._strokes = []
        heads: dict[str, tuple[Point, Trace]] = {}
        for trace in sorted(traces, key=lambda trace: not trace.dashed):
            pieces = paper.segments(frame, tuple(trace.spots))
            if trace.dashed:
                paper.draw_fine(painter, paper.dashes(pieces), trace.ink)
            for start, end in () if trace.dashed else pieces:
                painter.line(start, end, trace.ink, 2)
            self._strokes += [(trace.name, piece) for piece in pieces]
            ends = [point for piece in pieces for point in piece]
            if end_in_view := next(
                filter(frame.plot.holds, ends if trace.dashed else ends[::-1]), None
            ):
                heads[trace.name] = end_in_view, trace
            if trace.spots and not trace.dashed:
                head = frame.point(trace.spots[-1])
                if frame.plot.holds(head):
                    painter.circle(head, 3.5, trace.ink)
                    heads[trace.name] = head, trace
        taken += [Box(*head, 0, 0).inset(-3) for head, _ in heads.values()]
        for head, trace in heads.values():
            self._label(painter, frame, head, trace, taken)

    def _label(
        self, painter: Painter, frame: Frame, head: Point, trace: Trace, taken: list[Box]
    ) -> None:
        text = trace.label or trace.name
        width, (x, y) = painter.text_width(text, "small_strong") + 8, head
        # Behind the head and clear of the line that leads to it, where the present never is.
        side = 1 if trace.spots[-1].x_ft >= trace.spots[0].x_ft else -1
        places = (
            Box(left, y + side * down - 8, width, 17)
            for down in (12, -12, 30, -30, 48, -48)
            for left in (x - width - 3, x + 6)
        )
        for place in places:
            if _has_room(place, frame.plot, taken):
                taken.append(place)
                if abs(place.cy - y) > place.h:
                    corner = place.x if place.x > x else place.right, place.cy
                    painter.line(head, corner, trace.ink, 1)
                painter.fill(place, mix("paper", "white", 0.4), 3, 0.88)
                painter.text(place, text, "small_strong", trace.ink, "centre")
                if self.on_train:
                    press = partial(self.on_train, trace.name)
                    painter.add(Control(box=place, name=text, on_press=press, tab_stop=False))
                return

    def _paint_tools(self, painter: Painter, frame: Frame, box: Box, has_dashes: bool) -> None:
        framing = self._framing
        for key, across, down in _SCROLLS:
            move = partial(framing.move, frame, across * _SCROLL_STEP, down * _SCROLL_STEP)
            painter.hotkey(key, move, repeats=True)
        cell, box = box.cut_right(70, 8)
        at_now = "The chart is following the clock. Drag it to look earlier or later."
        why_not = at_now if framing.follows_clock else ""
        button(painter, cell, "Now", framing.follow_clock, action=NOW, why_not=why_not)
        for name, zoom, wider, closer in (
            ("Miles", framing.zoom_miles, MORE_MILES, FEWER_MILES),
            ("Hours", framing.zoom_hours, MORE_HOURS, FEWER_HOURS),
        ):
            for label, key, step in (("In", closer, 1), ("Out", wider, -1)):
                cell, box = box.cut_right(38 + 10 * (step < 0) + 16, 3)
                button(painter, cell, label, partial(zoom, frame, step), action=key, tip=key.label)
            cell, box = box.cut_right(48, 4)
            painter.text(cell.moved(-2, 0), name, "label", "ink_faint", "right")
        legend: list[tuple[str, Ink, float, float]] = [("card", paper.FAINT, 1, 0)]
        legend += [("run", "ink", 2, 0)] + [("likely", "ink", 1, 4)] * has_dashes
        for word, ink, width, dash in legend:
            sample, box = box.cut_left(18, 3)
            painter.line((sample.x, sample.cy), (sample.right, sample.cy), ink, width, dash)
            cell, box = box.cut_left(min(painter.text_width(word, "small_italic"), box.w), 9)
            painter.text(cell, word, "small_italic", "ink_faint")
        cap = painter.cap(_SCROLLS[0][0]) + painter.cap(_SCROLLS[1][0]).rpartition("+")[2]
        if box.w >= keycap_width(painter, cap) + 66:
            cell, words = box.cut_right(10)[1].cut_right(keycap_width(painter, cap), 4)
            painter.text(words, "Scroll", "label", "ink_faint", "right")
            keycap(painter, cell.centre, cap)
            painter.tip(box, "These keys scroll the chart. So does dragging it, or the wheel.")

    def _drag(self, point: Point) -> None:
        if self._grip is None:
            if self._frame:
                self._grip, self._dragged = (point, self._frame), False
            return
        (x, y), frame = self._grip
        self._dragged = self._dragged or math.dist(point, (x, y)) > _CLICK_SLACK
        if self._dragged:
            across = x - point[0] if abs(x - point[0]) > 2 * _CLICK_SLACK else 0
            self._framing.move(frame, across, y - point[1])

    def _let_go(self) -> None:
        grip, self._grip = self._grip, None
        if grip is None or self._dragged:
            return
        point, frame = grip
        strokes = self._strokes + self._printed_strokes
        distance, name = min(((_distance(point, s), n) for n, s in strokes), default=(math.inf, ""))
        if self.on_place:
            nearest = min(self._ladder.rungs, key=lambda rung: abs(frame.y(rung.depth) - point[1]))
            self.on_place(nearest.station, round(frame.time_at(max(point[0], frame.plot.x))))
        elif self.on_train and distance <= _PICK_REACH:
            self.on_train(name)

    def _wheel(self, turns: float, _: Point) -> None:
        """Along the line if there is more of it than shows, and otherwise through the day."""
        if frame := self._frame:
            frame = self._framing.frame(frame.plot, frame.start_s)._replace(start_s=frame.start_s)
            step = -turns * _SCROLL_STEP
            is_long = frame.pitch * self._ladder.depth > frame.plot.h
            self._framing.move(frame, *((0, step) if is_long else (step, 0)))


def _name_schedule(
    painter: Painter, frame: Frame, name: str, pieces: Sequence[paper.Segment], taken: list[Box]
) -> None:
    width = painter.text_width(name, "small_italic")
    for (x1, y1), (x2, y2) in pieces[len(pieces) * 2 // 3 :]:
        place = Box((x1 + x2) / 2 + 5, (y1 + y2) / 2 - (15 if y2 > y1 else 1), width, 16)
        if _has_room(place, frame.plot, taken):
            taken.append(place)
            painter.text(place, name, "small_italic", mix("ink_faint", "paper", 0.2))
            return


def _has_room(label: Box, plot: Box, taken: Sequence[Box]) -> bool:
    is_inside = plot.holds((label.x, label.y)) and plot.holds((label.right, label.bottom))
    return is_inside and pygame.FRect(label).collidelist(taken) < 0


def _place_of(frame: Frame, mark: Mark) -> Box:
    return Box(*frame.point(mark.spot), 0, 0).inset(-11)


def _paint_mark(painter: Painter, frame: Frame, mark: Mark) -> None:
    x, y = frame.point(mark.spot)
    if not frame.plot.holds((x, y)):
        return
    if mark.warning:
        painter.polygon([(x, y - 12), (x + 11, y + 8), (x - 11, y + 8)], "ink_red")
        painter.text(Box(x - 6, y - 7, 12, 15), "!", "small_strong", "cream", "centre")
    else:
        painter.circle((x, y), 8, "ink_blue", 1.6)
    painter.tip(_place_of(frame, mark), mark.text)


def _paint_thumb(painter: Painter, frame: Frame) -> None:
    """How much of a long line is in view."""
    plot, whole = frame.plot, frame.y(frame.ladder.depth) + frame.offset - frame.plot.y
    if whole > plot.h:
        share = plot.h / (whole + NAME_HEIGHT)
        painter.plate(Box(plot.right - 8, plot.y + frame.offset * share, 6, plot.h * share))


def _distance(point: Point, segment: paper.Segment) -> float:
    (x1, y1), (x2, y2) = segment
    length = math.dist(*segment) ** 2 or 1
    share = min(max(((point[0] - x1) * (x2 - x1) + (point[1] - y1) * (y2 - y1)) / length, 0), 1)
    return math.dist(point, (x1 + share * (x2 - x1), y1 + share * (y2 - y1)))
