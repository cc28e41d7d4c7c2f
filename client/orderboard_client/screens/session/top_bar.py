"""The bar over every desk: watch, date, ratio, seats, score, and a key for each sheet."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from orderboard.protocol.seats import post_of, role_of
from orderboard.railroad.clock import MINUTE_S, clock_text, date_at
from orderboard_client.screens.printing import count_of, seat_title
from orderboard_client.screens.shell_keys import NEXT_SEAT, PAUSE, SLIPS
from orderboard_client.widgets import Action, Box, Canvas, Control, Painter, keycap
from orderboard_client.widgets.emblems import lamp, pocket_watch
from orderboard_client.widgets.stamps import stamp

if TYPE_CHECKING:
    from orderboard_client.screens.session.frame import Frame

HEIGHT = 52
_LEAST_SEAT = 104
_MOST_SEAT = 220


class TopBar:
    def __init__(self, frame: "Frame") -> None:
        self.frame = frame
        self._whole = Box(0, 0, 0, 0)

    def draw(self, painter: Painter, box: Box) -> None:
        frame, clock = self.frame, self.frame.viewer.clock
        self._whole = box
        watch, rest = box.cut_left(262, 10)
        pace = clock and (round(clock.ratio), clock.base_ratio, clock.elastic, clock.paused)
        painter.panel(
            "watch", watch, self._paint_watch, (frame.watch_s // MINUTE_S, pace), steady=True
        )
        calls = [sheet.wants_attention for sheet in frame.sheets]
        score = frame.desk and frame.desk.score
        shown = (
            frame.seat,
            self._seats(),
            calls,
            score,
            frame.sheet,
            frame.can_pause,
            frame.is_paused,
        )
        painter.panel("bar", rest, self._paint_rest, shown, steady=True)

    def _seats(self) -> list[tuple[str, bool]]:
        """Each with whether a duty waits unseen. The coach speaks for the one in front."""
        return [(seat, duty and seat != self.frame.seat) for seat, duty in self.frame.seats]

    def _paint_wood(self, painter: Painter) -> None:
        whole = self._whole
        painter.walnut(whole, dark=True)
        painter.fill(Box(whole.x, whole.bottom, whole.w, 4), "black", alpha=0.35)
        painter.fill(Box(whole.x, whole.bottom - 2, whole.w, 2), "brass")

    def _paint_watch(self, painter: Painter, box: Box) -> None:
        frame, clock = self.frame, self.frame.viewer.clock
        self._paint_wood(painter)
        pocket_watch(painter, (box.x + 32, box.cy - 1), 22, frame.watch_s // MINUTE_S * MINUTE_S)
        words, pace = box.cut_left(62)[1].cut_top(48)[0].cut_left(128, 4)
        time, date = words.rows((0.62, 0.38))
        painter.text(time.moved(0, 2), clock_text(int(frame.watch_s)), "figure", "cream")
        day = date_at(frame.briefing.railroad.date, int(frame.watch_s))
        painter.text(date, f"{day:%a. %b.} {day.day}, {day.year}", "small", "cream_faint")
        if clock:
            figure, word = pace.rows((0.62, 0.38))
            hurried = clock.elastic and clock.ratio > clock.base_ratio + 0.5
            ratio = round(clock.ratio) or clock.base_ratio
            running = "fast" if hurried else "clock" if clock.ratio else "waiting"
            state = "stopped" if clock.paused else running
            ink = "coach" if clock.paused or hurried else "brass_light"
            painter.text(figure.moved(0, 3), f"{ratio}:1", "heading", ink, "centre")
            painter.text(word, state, "small", "coach" if clock.paused else "cream_faint", "centre")
            tip = "Railroad minutes to one of yours."
            painter.tip(
                pace, tip + " It runs fast while nobody has anything to do." * clock.elastic
            )

    def _paint_rest(self, painter: Painter, box: Box) -> None:
        frame = self.frame
        self._paint_wood(painter)
        box = Box(box.x, box.y + 4, box.w - 8, HEIGHT - 10)
        if frame.can_pause:
            cell, box = box.cut_left(62, 10)
            flip = partial(frame.pause, not frame.is_paused)
            _key_button(
                painter, cell, "Go on" if frame.is_paused else "Pause", PAUSE, flip, frame.is_paused
            )
        elif frame.is_paused:
            cell, box = box.cut_left(82, 10)
            painter.fill(cell, "leather", 4)
            painter.paragraph(cell, "Clock stopped", "bar", "cream", "centre", middle=True)
        if frame.is_paused:
            # Said here, it hides nothing on the desk, which is what one stops the clock to study.
            painter.frame(cell.inset(-2), "coach", 3, 6)
        for sheet in reversed(frame.sheets):
            if sheet.action is SLIPS:
                continue
            cell, box = box.cut_right(
                max(painter.text_width(sheet.label, "bar") / painter.text_size + 14, 56), 4
            )
            _key_button(
                painter,
                cell,
                sheet.label,
                sheet.action,
                partial(frame.turn_to, sheet),
                frame.sheet is sheet,
            )
            if sheet.wants_attention:
                lamp(painter, (cell.right - 7, cell.bottom - 9), 6)
        if frame.desk:
            cell, box = box.cut_right(150, 6)
            self._paint_score(painter, cell.cut_right(6)[1])
        self._paint_seats(painter, box)

    def _paint_score(self, painter: Painter, box: Box) -> None:
        assert self.frame.desk
        score = self.frame.desk.score
        key, words = box.cut_right(36)
        merits, demerits = words.inset(4, 2).rows(2)
        painter.text(merits, count_of(score.merits, "merit"), "bar", "brass_light", "right")
        ink = "coach" if score.demerits else "cream_faint"
        painter.text(demerits, count_of(score.demerits, "demerit"), "bar", ink, "right")
        keycap(painter, key.centre, painter.cap(SLIPS))
        painter.add(Control(box=box, name="Slips", action=SLIPS, on_press=self.frame.see_slips))

    def _paint_seats(self, painter: Painter, box: Box) -> None:
        frame, seats = self.frame, self._seats()
        if not seats:
            painter.text(box.inset(6, 0), frame.briefing.title, "hand", "cream_faint")
            return
        if len(seats) > 1:
            key, box = box.cut_right(58, 4)
            waiting = sum(duty for _, duty in seats)
            _key_button(painter, key, f"{len(seats)} seats", NEXT_SEAT, frame.next_seat, on=False)
            if waiting:
                lamp(painter, (key.right - 7, key.bottom - 9), 6)
        room = max(int(box.w / _LEAST_SEAT), 1)
        # Where they do not all fit, the one in front and those with a duty waiting come first.
        shown = sorted(seats, key=lambda held: (held[0] != frame.seat, not held[1]))[:room]
        shown.sort(key=seats.index)
        row = box.cut_left(min(box.w, len(shown) * _MOST_SEAT))[0]
        for (seat, duty), cell in zip(shown, row.columns(len(shown), 4), strict=True):
            front = seat == frame.seat
            painter.plate(cell, "brass" if front else "iron", 4)
            role, post = cell.inset(7, 4).rows((0.42, 0.58))
            ink = "walnut_dark" if front else "cream"
            painter.text(role, role_of(seat), "label", ink, "centre")
            painter.text(post, post_of(seat) or "The whole road", "strong", ink, "centre")
            if duty:
                lamp(painter, (cell.right - 5, cell.y + 6), 6)
            tip = seat_title(seat) + (": a duty is waiting." if duty else "")
            painter.add(Control(box=cell, name=seat, on_press=partial(frame.sit, seat), tip=tip))


def _key_button(
    painter: Painter, box: Box, label: str, action: Action, on_press: Callable[[], object], on: bool
) -> None:
    _key_face(painter, box, label, painter.cap(action), on)
    painter.add(Control(box=box, name=label, action=action, on_press=on_press))


@stamp
def _key_face(painter: Canvas, box: Box, label: str, cap: str, on: bool) -> None:
    painter.plate(box, "brass" if on else "iron", 4, sunk=on)
    words, key = box.inset(3, 2).rows(2)
    painter.text(words, label, "bar", "walnut_dark" if on else "cream", "centre")
    keycap(painter, key.moved(0, -1).centre, cap)
