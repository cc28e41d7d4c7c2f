"""The train sheet: stations down the middle, and a column for each train on its own side."""

from collections.abc import Callable
from functools import partial

from orderboard.protocol.office_views import Report, SheetTrain
from orderboard.railroad.clock import clock_text
from orderboard.railroad.line import Heading
from orderboard.railroad.timetable import Run
from orderboard_client.desks.dispatcher import keys
from orderboard_client.desks.dispatcher.plotting import ink_of
from orderboard_client.desks.dispatcher.whereabouts import Road
from orderboard_client.desks.operator.record import signal_flag
from orderboard_client.widgets import Box, Control, Painter, Scroll, button, mix
from orderboard_client.widgets.scrolling import BAR_WIDTH
from orderboard_client.widgets.stringline_ladder import Ladder, Rung
from orderboard_client.widgets.stringline_paper import office_lamp

_STATION_WIDTHS = (156, 230)
"""The least, and the most that long names may have."""
_BESIDE_NAME = 50
_COLUMN_WIDTH = 96
_LEAST_WIDTH = 74
_ROW = 24


def _figures(time_s: int) -> str:
    return clock_text(time_s)[:-3]


class TrainSheet:
    def __init__(
        self, road: Road, on_station: Callable[[str], object], on_train: Callable[[str], object]
    ) -> None:
        self._on_station, self._on_train = on_station, on_train
        self._rungs = Ladder(road.railroad).rungs
        self._rows = Scroll("Train sheet")
        self._pages = dict.fromkeys(Heading, 0)

    def show(self, station: str) -> None:
        index = next(at for at, rung in enumerate(self._rungs) if rung.station == station)
        self._rows.reveal(max(index - 1, 0) * _ROW, (index + 2) * _ROW)

    def paint(self, painter: Painter, box: Box, road: Road) -> None:
        titles, box = box.cut_top(22, 2)
        heads, body = box.cut_top(40, 5)
        longest = max(painter.text_width(rung.station, "small_strong") for rung in self._rungs)
        width = min(max(longest + _BESIDE_NAME, _STATION_WIDTHS[0]), _STATION_WIDTHS[1])
        side_width = (box.w - BAR_WIDTH - width) / 2
        middle = Box(box.x + side_width, heads.y, width, box.h)
        painter.fill(middle, mix("paper", "manila", 0.35))
        self._paint_middle_head(painter, middle.cut_top(heads.h)[0], titles)
        columns: list[tuple[Box, SheetTrain]] = []
        for heading, left in ((Heading.DOWN, box.x), (Heading.UP, middle.right)):
            side = Box(left, heads.y, side_width, box.h)
            columns += self._paint_side(painter, side, titles, road, heading)
        painter.double_rule(box.x, box.right, heads.bottom)
        for cell, column in columns:
            self._paint_head(painter, cell.cut_top(heads.h)[0], column)
        reports = {(report.train, report.station): report for report in road.view.sheet}

        def paint_row(painter: Painter, row: Box, index: int) -> None:
            rung = self._rungs[index]
            self._paint_station(painter, row, middle, road, index)
            for cell, column in columns:
                place = Box(cell.x, row.y, cell.w, row.h)
                _paint_entry(
                    painter, place, road, column, rung, reports.get((column.id, rung.station))
                )

        self._rows.rows(painter, body, len(self._rungs), _ROW, paint_row)

    def _paint_middle_head(self, painter: Painter, box: Box, titles: Box) -> None:
        painter.text(Box(box.x, titles.y, box.w, titles.h), "Stations", "label", "ink", "centre")
        moves = ("Up", keys.UP_THE_LINE, -1), ("Down", keys.DOWN_THE_LINE, 1)
        cells = box.centred(146, 24).columns((62, 82), 2)
        for cell, (label, key, step) in zip(cells, moves, strict=True):
            move = partial(self._rows.move, step * 3 * _ROW)
            button(painter, cell, label, move, action=key, tip=key.label, repeats=True)

    def _paint_side(
        self, painter: Painter, side: Box, titles: Box, road: Road, heading: Heading
    ) -> list[tuple[Box, SheetTrain]]:
        """Trains still out stand nearest the stations."""
        trains = [c for c in reversed(road.view.trains) if c.identity.heading is heading]
        trains.sort(key=lambda column: column.tied_up_s is not None)
        roomy, most = (max(int(side.w / width), 1) for width in (_COLUMN_WIDTH, _LEAST_WIDTH))
        cells = side.columns(min(max(len(trains), roomy), most))
        for cell in cells:
            for x in (cell.x, cell.right):
                painter.line((x, side.y), (x, side.bottom), "margin")
        pages = max(-(-len(trains) // len(cells)), 1)
        page = self._pages[heading] % pages
        is_left, line = heading is Heading.DOWN, Box(side.x, titles.y, side.w, titles.h)
        more, line = line.cut_left(104, 6) if is_left else line.cut_right(104, 6)
        button(
            painter,
            more.cut_top(20)[0],
            f"Page {page + 1}/{pages}",
            partial(self._pages.__setitem__, heading, page + 1),
            action=keys.OLDER_DOWN if is_left else keys.OLDER_UP,
            why_not="" if pages > 1 else "Every train on this side is in view.",
        )
        way = road.railroad.stretches[0].direction_name(heading).title()
        reads = "read down" if is_left else "read up"
        painter.text(line, f"{way}ward, {reads}", "small_italic", "ink", "centre")
        shown = trains[page * len(cells) :]
        return list(zip(cells[::-1] if is_left else cells, shown, strict=False))

    def _paint_head(self, painter: Painter, box: Box, column: SheetTrain) -> None:
        name, facts = box.inset(3, 1).rows((1.15, 1))
        identity = column.identity
        title = f"Extra {identity.engine}" if identity.is_extra else column.id
        painter.text(name, title, "hand", ink_of(column), "centre")
        words = "wrecked" if column.wrecked else f"{column.length_ft:,} ft"
        painter.text(
            facts, "tied up" if column.tied_up_s else words, "small", "ink_faint", "centre"
        )
        tip = (
            f"{column.id}: {identity.kind}, engine {identity.engine} and "
            f"{len(column.consist.cars)} cars, {column.origin} to {column.destination}."
        )
        press = partial(self._on_train, column.id)
        painter.add(Control(box=box, name=column.id, on_press=press, tip=tip))

    def _paint_station(
        self, painter: Painter, row: Box, middle: Box, road: Road, index: int
    ) -> None:
        rung = self._rungs[index]
        painter.line((row.x, row.bottom - 1), (row.right, row.bottom - 1), "ruling")
        if index and self._rungs[index - 1].line != rung.line:
            painter.line((row.x, row.y), (row.right, row.y), "ink", 2)
        cell = Box(middle.x, row.y, middle.w, row.h)
        mark, name = cell.inset(5, 0).cut_left(14, 3)
        if office := road.offices.get(rung.station):
            office_lamp(painter, mark.centre, road.is_open(office.station))
        call, name = name.cut_right(20, 3)
        painter.text(name, rung.station, "small_strong" if road.is_open(rung.station) else "small")
        painter.text(call, road.railroad.station[rung.station].call, "small_italic", "ink_faint")
        press = partial(self._on_station, rung.station)
        painter.add(Control(box=cell, name=rung.station, on_press=press, tab_stop=False))


def _paint_entry(
    painter: Painter, cell: Box, road: Road, column: SheetTrain, rung: Rung, report: Report | None
) -> None:
    """In ink as reported, or in faint print as the card has it."""
    schedule = road.railroad.schedule.get(column.identity.number)
    if report is None:
        if schedule and rung.station in schedule.stop_at:
            due_s = Run(schedule, column.identity.day).leave_s(rung.station)
            painter.text(cell, _figures(due_s), "small", "ink_faint", "centre")
        return
    arrived, left = (
        "" if time_s is None else _figures(time_s) for time_s in (report.arrived_s, report.left_s)
    )
    room = cell.inset(3, 0)
    if report.signals is road.book.section_colour:
        flag, room = room.cut_right(13)
        signal_flag(painter, flag, report.signals)
    if not left:
        painter.text(room, f"ar {arrived}", "hand", ink_of(column), "centre")
    elif arrived and arrived != left:
        is_narrow = cell.w < _COLUMN_WIDTH
        first, second = room.columns((0.55 if is_narrow else 1, 1.15), 3)
        painter.text(
            first, arrived[-3:] if is_narrow else arrived, "small_italic", ink_of(column), "right"
        )
        painter.text(second, left, "hand", ink_of(column))
    else:
        painter.text(room, left, "hand", ink_of(column), "centre")
    words = [f"arrived {arrived}" * bool(arrived), f"left {left}" * bool(left)]
    words.append(f"{report.signals or 'no'} signals")
    painter.tip(cell, f"{column.id} at {rung.station}: {', '.join(filter(None, words))}.")
