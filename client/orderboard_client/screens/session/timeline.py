"""A replay's timeline: its marks, and the means to pause, hurry and seek."""

from collections.abc import Callable
from functools import partial

from orderboard.railroad.clock import HOUR_S, MINUTE_S, clock_text
from orderboard_client.link import Mark, MarkKind, Replay
from orderboard_client.screens.session.pacing import REPLAY_SPEEDS, stepped
from orderboard_client.widgets import Action, Box, Control, Painter, Point, action, button, stepper

# On keys that no desk has, because they work over any desk.
SLOWER = action("replay.slower", "Replay: slower", "ctrl+down")
FASTER = action("replay.faster", "Replay: faster", "ctrl+up")
EARLIER = action("replay.earlier", "Replay: five minutes back", "ctrl+left")
LATER = action("replay.later", "Replay: five minutes on", "ctrl+right")
LAST_MARK = action("replay.last-mark", "Replay: last mark", "home")
NEXT_MARK = action("replay.next-mark", "Replay: next mark", "end")

HEIGHT = 72
_SKIP_S = 5 * MINUTE_S
_LEAD_S = 20
"""A mark is come to this early, so that it can be seen to happen."""


def draw_mark(painter: Painter, kind: MarkKind, point: Point) -> None:
    x, y = point
    if kind is MarkKind.WRECK:
        painter.line((x - 6, y - 6), (x + 6, y + 6), "ink_red", 3.5)
        painter.line((x - 6, y + 6), (x + 6, y - 6), "ink_red", 3.5)
    elif kind is MarkKind.VIOLATION:
        painter.polygon([(x - 5, y + 4), (x + 5, y + 4), (x, y - 5)], "ink_red")
    elif kind is MarkKind.MEET:
        painter.circle(point, 4.5, "ink_blue", 2)
    else:
        painter.fill(Box(x - 3.5, y - 4.5, 7, 9), "tissue")
        painter.frame(Box(x - 3.5, y - 4.5, 7, 9), "brass_dark")


class Timeline:
    def __init__(self, replay: Replay, seek: Callable[[float], object]) -> None:
        self._replay, self._seek = replay, seek
        self._track = Box(0, 0, 1, 1)

    def _x_of(self, time_s: float) -> float:
        replay = self._replay
        share = (time_s - replay.start_s) / max(replay.end_s - replay.start_s, 1)
        return self._track.x + self._track.w * min(max(share, 0), 1)

    def draw(self, painter: Painter, box: Box) -> None:
        painter.panel("timeline", box, self._paint, self._replay.speed, steady=True)
        x, track = self._x_of(self._replay.time_s), self._track
        painter.fill(Box(track.x, track.y, x - track.x, track.h), "brass_dark")
        painter.plate(Box(x - 5, track.cy - 10, 10, 20), radius=3)

    def _paint(self, painter: Painter, box: Box) -> None:
        replay = self._replay
        painter.paper(box, depth=3)
        tools, scale = box.inset(10, 6).cut_right(330, 18)
        speed, marks = tools.rows(2, 4)
        stepper(
            painter, speed, f"{replay.speed:g} to 1", self._change_speed, less=SLOWER, more=FASTER
        )
        for cell, step, label, key in zip(
            marks.columns(2, 4),
            (-1, 1),
            ("Last mark", "Next mark"),
            (LAST_MARK, NEXT_MARK),
            strict=True,
        ):
            button(painter, cell, label, partial(self._to_mark, step), action=key)
        skips: tuple[tuple[Action, int], ...] = ((EARLIER, -_SKIP_S), (LATER, _SKIP_S))
        for key, by_s in skips:
            painter.hotkey(key, partial(self._skip, by_s), repeats=True)
        self._paint_scale(painter, scale.inset(24, 0))

    def _paint_scale(self, painter: Painter, box: Box) -> None:
        replay = self._replay
        track = self._track = Box(box.x, box.y + 32, box.w, 5)
        painter.fill(track, "brass_dark", 2.5, 0.3)
        length_s = max(replay.end_s - replay.start_s, 1)
        steps_s = [m * MINUTE_S for m in (1, 5, 15, 30)] + [
            h * HOUR_S for h in (1, 2, 3, 6, 12, 24)
        ]
        step_s = next((s for s in steps_s if s / length_s * box.w > 80), length_s)
        for tick_s in range(-(-replay.start_s // step_s) * step_s, replay.end_s + 1, step_s):
            x = self._x_of(tick_s)
            painter.line((x, track.bottom), (x, track.bottom + 5), "ink_faint")
            label = Box(x - 38, track.bottom + 6, 76, 16)
            painter.text(label, clock_text(tick_s), "small", "ink_faint", "centre")

        def drag(point: Point) -> None:
            self._seek(replay.start_s + (point[0] - track.x) / track.w * length_s)

        painter.add(Control(box=box.inset(-10, 0), name="Timeline", on_point=drag))
        # The grave ones go on the upper row, and on top.
        shown = {
            (self._is_grave(m), m.kind is MarkKind.WRECK, round(self._x_of(m.time_s) / 5)): m
            for m in replay.marks
        }
        for (grave, _, _), mark in sorted(shown.items(), key=lambda item: item[0]):
            x, y = self._x_of(mark.time_s), box.y + (7 if grave else 21)
            draw_mark(painter, mark.kind, (x, y))
            painter.add(
                Control(
                    box=Box(x - 5, y - 7, 10, 14),
                    name="Mark",
                    on_press=partial(self._seek, mark.time_s - _LEAD_S),
                    tab_stop=False,
                    tip=f"{clock_text(mark.time_s)}. {mark.text}",
                )
            )

    @staticmethod
    def _is_grave(mark: Mark) -> bool:
        return mark.kind in (MarkKind.VIOLATION, MarkKind.WRECK)

    def _change_speed(self, step: int) -> None:
        self._replay.speed = stepped(REPLAY_SPEEDS, self._replay.speed, step)

    def _skip(self, by_s: int) -> None:
        self._seek(self._replay.time_s + by_s)

    def _to_mark(self, step: int) -> None:
        replay = self._replay
        times_s = [mark.time_s - _LEAD_S for mark in replay.marks]
        if step > 0:
            self._seek(next((t for t in times_s if t > replay.time_s), replay.end_s))
        else:
            # While it plays, the mark just come to is passed over.
            before_s = replay.time_s - (0 if replay.paused else replay.speed)
            self._seek(next((t for t in reversed(times_s) if t < before_s), replay.start_s))
