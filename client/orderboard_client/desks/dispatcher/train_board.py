"""The trains that are out or waiting in yards, with any bad news above them."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from orderboard.railroad.clock import clock_text
from orderboard_client.desks.dispatcher import keys
from orderboard_client.desks.dispatcher.plotting import ink_of
from orderboard_client.desks.dispatcher.whereabouts import Road, Whereabouts
from orderboard_client.widgets import Box, Control, Painter, Scroll, button
from orderboard_client.widgets.emblems import lamp

_ROW = 25
_LATE_MIN = 5


class Line(NamedTuple):
    train: str
    """Empty for a notice."""
    where: str
    news: str = ""
    wants_him: bool = False
    ink: str = "ink"
    tip: str = ""
    when: str = ""


def lines_of(road: Road) -> list[Line]:
    """Notices first, then the trains that want him."""
    notices = [Line("", notice.text) for notice in road.view.notices if notice.ended_s is None]
    trains = [_line_of(road, train) for train in road.out]
    return notices + sorted(trains, key=lambda line: not line.wants_him)


def _line_of(road: Road, train: Whereabouts) -> Line:
    column, when = train.column, clock_text(train.time_s)[:-3]
    assert column is not None
    verb = "left" if train.departed else "in yard at" if train.is_in_yard else "at"
    where, when = f"{verb} {train.station}", "" if train.is_in_yard else f" {when}"
    late = road.minutes_late(train)
    news, wants_him = f"{late} min late" if late >= _LATE_MIN else "", True
    if road.lacks_running_orders(train):
        news = "needs orders"
    elif asked := [request for request in road.view.requests if request.train == train.id]:
        where, when, news = f"at {asked[-1].station}", "", "asks orders"
    else:
        wants_him = False
    tip = (
        f"{column.identity.kind.title()}, engine {column.identity.engine} and "
        f"{len(column.consist.cars)} cars, {column.length_ft:,} ft. "
        f"{column.origin} to {column.destination}, called for {clock_text(column.called_s)}."
    )
    if column.section_of:
        tip += f" It is to run as a section of No. {column.section_of}."
    if column.wreck_between:
        tip += f" It is bound for the wreck between {' and '.join(column.wreck_between)}."
    return Line(train.id, where, news, wants_him, ink_of(column), tip, when)


class TrainBoard:
    def __init__(
        self, on_train: Callable[[str], object], run_extra: Callable[[str], object]
    ) -> None:
        self._on_train, self._run_extra = on_train, run_extra
        self._rows = Scroll("Trains")

    def paint(
        self, painter: Painter, box: Box, lines: list[Line], waiting: str, busy: bool
    ) -> None:
        """`waiting` is the first extra that lacks running orders."""
        painter.paper(box)
        head, rows = box.inset(9, 6).cut_top(25, 6)
        cell, title = head.cut_right(164, 6)
        painter.text(title, "Trains", "label")
        why_not = "Send or tear up the order that is on the pad first." if busy else ""
        button(
            painter,
            cell.cut_top(23)[0],
            "Running orders",
            partial(self._run_extra, waiting),
            action=keys.RUN_EXTRA,
            why_not=why_not if waiting else "No extra is waiting for running orders.",
            tip=f"Put running orders for {waiting} on the pad. It cannot move without them.",
        )
        painter.double_rule(head.x, head.right, head.bottom + 2)
        if not lines:
            painter.text(rows, "No train is out.", "italic", "ink_faint", "centre")
        self._rows.rows(
            painter,
            rows,
            len(lines),
            _ROW,
            lambda painter, row, index: self._paint_line(painter, row, lines[index]),
        )

    def _paint_line(self, painter: Painter, row: Box, line: Line) -> None:
        painter.line((row.x, row.bottom - 1), (row.right, row.bottom - 1), "ruling")
        if not line.train:
            painter.fill(row.inset(0, 1), "ink_red", 3)
            painter.text(row.inset(6, 0), line.where, "small_strong", "cream")
            return
        name, rest = row.inset(2, 0).cut_left(118, 6)
        painter.text(name, line.train, "hand", line.ink)
        news, where = rest.cut_right(painter.text_width(line.news, "small_strong"), 2)
        painter.text(news, line.news, "small_strong", "ink_red")
        if line.wants_him:
            mark, where = where.cut_right(18)
            lamp(painter, mark.centre, 6)
        painter.text(where, line.where, "control", tail=line.when)
        press = partial(self._on_train, line.train)
        painter.add(Control(box=row, name=line.train, on_press=press, tip=line.tip))
