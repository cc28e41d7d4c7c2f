"""The employees' timetable, set as it was printed: stations down the middle, trains either side."""

from functools import cached_property, partial
from typing import TYPE_CHECKING

from orderboard.maps.meets import find_meets
from orderboard.protocol.crew_view import CrewView
from orderboard.protocol.office_views import OperatorView
from orderboard.railroad.clock import DAY_S, WEEKDAYS, clock_text, date_at
from orderboard.railroad.line import MAIN_LINE, Heading, Station
from orderboard.railroad.timetable import Schedule, Stop, ordinal
from orderboard_client.screens.sheets.sheet import Sheet, page_keys
from orderboard_client.screens.shell_keys import TIMETABLE
from orderboard_client.widgets import Box, Painter, Passage, Scroll, button, chooser, mix
from orderboard_client.widgets.scrolling import BAR_WIDTH

if TYPE_CHECKING:
    from orderboard_client.screens.session.frame import Frame

_NAME_WIDTHS = (170, 330)
"""The least, and the most that long names may have."""
_BESIDE_NAME = 210
_LEAST_COLUMN = 108
_MOST_COLUMN = 190
_LEGEND = (
    "Bold: a meet or a pass, with the other train's number.  s stop · f flag stop · * no stop.  "
    "D day office · N day and night · R register · W water · Y yard.  Grey: does not run today."
)


def days_text(days: tuple[int, ...]) -> str:
    missing = [name for index, name in enumerate(WEEKDAYS) if index not in days]
    if len(missing) <= 1:
        return f"Ex. {missing[0]}" if missing else "Daily"
    return " ".join(WEEKDAYS[day][:2] for day in days)


class Timetable(Sheet):
    label = "Time card"
    action = TIMETABLE

    def __init__(self, frame: "Frame") -> None:
        super().__init__(frame)
        self._lines = list(dict.fromkeys(station.line for station in self.railroad.stations))
        self._tab = 0
        self._first = 0
        """The leftmost train shown, where they do not all fit."""
        self._find_own = False
        self._scroll = Scroll("Timetable")

    @cached_property
    def meets(self) -> dict[tuple[str, str], list[str]]:
        """By train and station, the trains that it meets or passes there."""
        found: dict[tuple[str, str], list[str]] = {}
        for meet in find_meets(self.railroad):
            for one, other in (meet.trains, meet.trains[::-1]):
                found.setdefault((one, meet.at), []).append(other)
        return found

    def own(self) -> tuple[str, str]:
        """The number of our train and the station that we are at; either may be empty."""
        view = self.frame.desk.view if self.frame.desk else None
        if isinstance(view, CrewView):
            return view.train.identity.number, view.train.visit.station if view.train.visit else ""
        return "", view.station if isinstance(view, OperatorView) else ""

    def _weekday(self) -> int:
        return date_at(self.railroad.date, int(self.frame.watch_s)).weekday()

    def depends(self) -> object:
        return self.own(), self._weekday()

    def _nearest(self) -> Station | None:
        """The station at or near which this seat is."""
        view = self.frame.desk.view if self.frame.desk else None
        if not isinstance(view, CrewView):
            return self.railroad.station.get(self.own()[1])
        place = view.train.place
        line, head_ft = place.line(self.railroad.track), place.head_ft(view.time_s)
        return min(self._stations(line), key=lambda station: abs(station.x_ft - head_ft))

    def opened(self) -> None:
        if nearest := self._nearest():
            self._tab = self._lines.index(nearest.line)
        self._find_own = True

    def _stations(self, line: str) -> list[Station]:
        """With the junction at which a branch leaves another line."""
        stretches = [stretch for stretch in self.railroad.stretches if stretch.line == line]
        names = {name for stretch in stretches for name in (stretch.upper, stretch.lower)}
        return sorted((self.railroad.station[name] for name in names), key=lambda s: s.x_ft)

    def _trains(self, stations: list[Station]) -> list[Schedule]:
        """Down trains, then up; on each side the first class stands nearest the stations."""
        running = [
            schedule
            for schedule in self.railroad.schedules
            if sum(station.name in schedule.stop_at for station in stations) > 1
        ]
        running.sort(key=lambda train: (train.train_class, train.stops[0].leave_s))
        down = [train for train in running if train.heading is Heading.DOWN]
        return [*reversed(down), *(train for train in running if train.heading is Heading.UP)]

    def _choose_tab(self, index: int) -> None:
        self._tab, self._first, self._scroll.offset = index, 0, 0

    def paint(self, painter: Painter, head: Box, body: Box) -> None:
        names = [
            "Main line" if line == MAIN_LINE else line[0].upper() + line[1:] for line in self._lines
        ]
        names += ["Instructions"] * bool(self.railroad.instructions)
        if len(names) > 1:
            choices, head = head.cut_right(min(150 * len(names), 640), 12)
            chooser(painter, choices, names, self._tab, self._choose_tab)
        company, colon, division = self.railroad.name.partition(":")
        painter.text(head, company, "heading", tail=colon + division)
        page_keys(painter, self._scroll)
        if self._tab >= len(self._lines):
            notes = [Passage(text, gap=12) for text in self.railroad.instructions]
            self._scroll.text(painter, body.centred(820, body.h), notes)
            return
        stations = self._stations(self._lines[self._tab])
        foot, body = body.cut_bottom(28, 4)
        trains = self._page_of(painter, foot, self._trains(stations), stations, body.w)
        self._paint_card(painter, body, stations, trains)

    def _page_of(
        self,
        painter: Painter,
        foot: Box,
        trains: list[Schedule],
        stations: list[Station],
        width: float,
    ) -> list[Schedule]:
        width -= _stations_width(painter, stations) + BAR_WIDTH
        room = max(int(width / (_LEAST_COLUMN * painter.text_size)), 1)
        last = max(len(trains) - room, 0)
        if self._find_own:
            number, _ = self.own()
            downs = sum(train.heading is Heading.DOWN for train in trains)
            middle = next((i for i, train in enumerate(trains) if train.number == number), downs)
            self._first = middle - room // 2
        self._first = min(max(self._first, 0), last)
        if last:
            for label, to in (
                ("More trains →", self._first + room),
                ("← More trains", self._first - room),
            ):
                cell, foot = foot.cut_right(126, 6)
                at_end = self._first == (last if to > self._first else 0)
                turn = partial(setattr, self, "_first", to)
                button(
                    painter,
                    cell,
                    label.replace("→", "›").replace("←", "‹"),
                    turn,
                    why_not="There are no more." * at_end,
                )
        painter.text(foot, _LEGEND, "small_italic", "ink_faint")
        return trains[self._first : self._first + room]

    def _paint_card(
        self, painter: Painter, box: Box, stations: list[Station], trains: list[Schedule]
    ) -> None:
        middle_width = _stations_width(painter, stations)
        width = min((box.w - BAR_WIDTH - middle_width) / max(len(trains), 1), _MOST_COLUMN)
        downs = sum(train.heading is Heading.DOWN for train in trains)
        card = Box(box.x, box.y, box.w - BAR_WIDTH, box.h).centred(
            width * len(trains) + middle_width, box.h
        )
        columns = [
            Box(
                card.x + index * width + (middle_width if index >= downs else 0),
                box.y,
                width,
                box.h,
            )
            for index in range(len(trains))
        ]
        middle = Box(card.x + downs * width, box.y, middle_width, box.h)
        number, here = self.own()
        self._paint_heads(painter, card, middle, stations)
        for train, column in zip(trains, columns, strict=True):
            if train.number == number:
                painter.fill(column.cut_top(22)[1], "tissue", alpha=0.75)
            self._paint_train_head(painter, column.cut_top(22)[1].cut_top(58)[0], train)
        for edge in {card.x, card.right, middle.x, middle.right, *(column.x for column in columns)}:
            weight = 2 if edge in (middle.x, middle.right) else 1
            painter.line((edge, box.y + 22), (edge, box.bottom), "ink_faint", weight)
        for y, weight in ((box.y + 22, 2), (box.y + 80, 1), (box.bottom, 2)):
            painter.line((card.x, y), (card.right, y), "ink", weight)

        def paint_row(painter: Painter, row: Box, index: int) -> None:
            station, band = stations[index], Box(card.x, row.y, card.w, row.h)
            if station.name == here:
                painter.fill(band, "brass", alpha=0.35)
            painter.line(
                (band.x, band.bottom), (band.right, band.bottom), mix("ruling", "paper", 0.3)
            )
            self._paint_station(painter, middle.within(band)._replace(y=row.y, h=row.h), station)
            for train, column in zip(trains, columns, strict=True):
                if stop := train.stop_at.get(station.name):
                    self._paint_time(painter, Box(column.x, row.y, column.w, row.h), train, stop)

        rows = box.cut_top(81)[1].cut_bottom(2)[1]
        two_times = any(stop.due_s != stop.leave_s for train in trains for stop in train.stops)
        least = painter.line_height() + (13 if two_times else 6)
        height = min(max(rows.h / len(stations), least), 48)
        if self._find_own and (nearest := self._nearest()) in stations:
            self._scroll.offset = (stations.index(nearest) + 0.5) * height - rows.h / 2
        self._find_own = False
        self._scroll.rows(painter, rows, len(stations), height, paint_row)

    def _paint_heads(
        self, painter: Painter, card: Box, middle: Box, stations: list[Station]
    ) -> None:
        stretch = self.railroad.stretch(stations[0].name, stations[1].name)
        left = Box(card.x, card.y, middle.x - card.x, 20)
        right = Box(middle.right, card.y, card.right - middle.right, 20)
        for side, heading, way in ((left, Heading.DOWN, "down"), (right, Heading.UP, "up")):
            words = f"{stretch.direction_name(heading)}ward, read {way}"
            painter.text(side, words, "label", align="centre")
        superior = f"{stretch.direction_name(stretch.superior).title()}ward trains have the right"
        painter.text(middle.cut_top(20)[0], superior, "small_italic", "ink_faint", "centre")
        title, heads = Box(middle.x, middle.y + 24, middle.w, 54).cut_top(34)
        painter.text(title, "Stations", "title", align="centre")
        miles, _, _, siding = _station_cells(heads)
        painter.text(miles, "Miles", "small_italic", "ink_faint", "right")
        painter.text(siding, "Siding, ft", "small_italic", "ink_faint", "right")

    def _ink(self, train: Schedule) -> str | tuple[int, int, int]:
        running = self._weekday() in train.days or train.number == self.own()[0]
        overnight = train.stops[-1].leave_s >= DAY_S and (self._weekday() - 1) % 7 in train.days
        return "ink" if running or overnight else mix("ink_faint", "paper", 0.35)

    def _paint_train_head(self, painter: Painter, box: Box, train: Schedule) -> None:
        number, kind, days = box.inset(3, 2).rows((0.44, 0.28, 0.28))
        ink, yours = self._ink(train), train.number == self.own()[0]
        painter.text(number, f"No. {train.number}", "heading", ink, "centre")
        rank = f"{ordinal(train.train_class)} class"
        painter.text(kind, f"{rank} {train.kind}" if box.w > 130 else rank, "small", ink, "centre")
        if yours:
            painter.text(days, "Your train", "small_strong", "ink_red", "centre")
        else:
            painter.text(days, days_text(train.days), "small_italic", ink, "centre")
        painter.tip(box, " ".join(filter(None, (train.name, f"{rank} {train.kind}."))))

    def _paint_station(self, painter: Painter, box: Box, station: Station) -> None:
        miles, name, marks, siding = _station_cells(box)
        painter.text(miles, f"{station.mile:.1f}", "small", align="right")
        important = station.name in self.railroad.registers
        painter.text(name, station.name, "strong" if important else "body")
        letters = [station.office.value, "R" * important, "W" * station.water]
        letters.append("Y" * (station.name in self.railroad.yards))
        painter.text(marks, " ".join(filter(None, letters)), "small", "ink_blue", "right")
        spur = f"spur {station.spur_ft}" if station.spur_ft else ""
        painter.text(siding, str(station.siding_ft or spur), "small", align="right")

    def _paint_time(self, painter: Painter, box: Box, train: Schedule, stop: Stop) -> None:
        others, ink = self.meets.get((train.number, stop.station)), self._ink(train)
        if not stop.printed and not others:
            painter.text(box, ". . . .", "small", "ink_faint", "centre")
            return
        side, cell = (
            box.centred(112 * painter.text_size, box.h).inset(4, 0).cut_left(17 * painter.text_size)
        )
        if others:
            painter.text(side, others[0], "small_strong", "ink_red")
            painter.tip(
                box, f"No. {train.number} and No. {', No. '.join(others)} at {stop.station}."
            )
        leaving = f"{stop.mark.value} {clock_text(stop.leave_s)}".strip()
        if stop.due_s == stop.leave_s:
            painter.text(cell, leaving, "strong" if others else "body", ink, "right")
            return
        times = (clock_text(stop.due_s), leaving)[:: train.heading]
        for half, time in zip(cell.centred(cell.w, 30).rows(2), times, strict=True):
            painter.text(half, time, "small_strong" if others else "small", ink, "right")


def _station_cells(box: Box) -> list[Box]:
    return box.inset(8, 0).columns((38, box.w - _BESIDE_NAME, 58, 62), 10)


def _stations_width(painter: Painter, stations: list[Station]) -> float:
    longest = max(painter.text_width(station.name, "strong") for station in stations)
    return min(max(longest, _NAME_WIDTHS[0]), _NAME_WIDTHS[1]) + _BESIDE_NAME
