"""The offices: which are open and until when, and calling operators out."""

from collections.abc import Callable
from functools import partial

from orderboard.protocol.commands import Command
from orderboard.protocol.office_views import OfficeLine
from orderboard.protocol.telegraph_commands import CallOperator
from orderboard.railroad.clock import clock_text
from orderboard.railroad.line import Office, Station
from orderboard_client.desks.dispatcher import keys
from orderboard_client.desks.dispatcher.whereabouts import Road
from orderboard_client.widgets import Box, Painter, Scroll, button, mix, stepper
from orderboard_client.widgets.stringline_paper import office_lamp, room_text

_ROW = 26
_COLUMNS = (3.4, 0.6, 1.4, 1.1, 2.9)
_STEP_MIN = 30
_MOST_MIN = 24 * 60
_HOURS = {Office.NONE: "", Office.DAY: "day", Office.NIGHT: "day and night"}


def _state_words(office: OfficeLine | None) -> str:
    if office is None:
        return "no office"
    if not office.wire_up:
        return "the wire is down"
    when = "" if office.until_s is None else clock_text(office.until_s)
    if office.open:
        return f"open until {when}" if when else "open"
    if office.called:
        return f"operator sent for, due {when}"
    return f"closed until {when}" if when else "closed"


class Offices:
    def __init__(self, road: Road, send: Callable[[Command], object]) -> None:
        self._send = send
        self._stations = road.railroad.stations
        self._rows = Scroll("Offices")
        self.chosen = 0
        self.minutes = CallOperator("").minutes

    def choose(self, station: str) -> None:
        self.chosen = [each.name for each in self._stations].index(station)

    def _choose_row(self, index: int) -> None:
        self.chosen = index % len(self._stations)

    def _lengthen(self, steps: int) -> None:
        self.minutes = min(max(self.minutes + steps * _STEP_MIN, _STEP_MIN), _MOST_MIN)

    def paint(self, painter: Painter, box: Box, road: Road) -> None:
        foot, box = box.cut_bottom(70, 5)
        head, rows = box.cut_top(22, 6)
        cells = head.cut_right(12)[1].inset(6, 0).columns(_COLUMNS, 8)
        for cell, title in zip(cells, ("Station", "Call", "Office", "Siding", "Now"), strict=True):
            painter.text(cell, title, "label", "ink_faint")
        for label, key, step in (("Down", keys.DOWN_THE_LINE, 1), ("Up", keys.UP_THE_LINE, -1)):
            cell, head = head.cut_right(80 if step > 0 else 60, 2)
            move = partial(self._choose_row, self.chosen + step)
            place = cell.cut_top(20)[0]
            button(painter, place, label, move, action=key, tip=key.label, repeats=True)
        painter.double_rule(box.x, box.right, head.bottom + 1)
        self._rows.rows(
            painter,
            rows,
            len(self._stations),
            _ROW,
            lambda painter, row, at: _paint_row(painter, row, rows.w, road, self._stations[at]),
            chosen=self.chosen,
            on_choose=self._choose_row,
        )
        self._paint_call(painter, foot, road, self._stations[self.chosen])

    def _paint_call(self, painter: Painter, box: Box, road: Road, station: Station) -> None:
        office = road.offices.get(station.name)
        if office and office.open:
            label, words = "Keep him on", "He can be kept at his key past his hours."
        elif station.office:
            label, words = "Call him out", "Calling the operator out takes 10 to 15 minutes."
        else:
            label, words = "Send an operator", "Sending an operator here takes 45 to 60 minutes."
        painter.fill(box, mix("manila", "paper", 0.45), 4)
        line, buttons = box.inset(8, 5).cut_top(24, 4)
        width = painter.text(line, station.name, "strong")
        painter.text(line.cut_left(width, 10)[1], words, "italic", "ink_faint")
        stay, call, let_go = buttons.columns((1.4, 1, 0.8), 8)
        hours, minutes = divmod(self.minutes, 60)
        length = f"for {hours} h {minutes:02} min"
        stepper(painter, stay, length, self._lengthen, less=keys.SHORTER, more=keys.LONGER)
        wire = f"The wire to {station.name} is down." if office and not office.wire_up else ""
        absent = "" if office and (office.open or office.called) else "No operator is there."
        for cell, name, key, command, why_not in (
            (call, label, keys.CALL_OUT, CallOperator(station.name, self.minutes), wire),
            (let_go, "Let him go", keys.LET_GO, CallOperator(station.name, 0), wire or absent),
        ):
            press = partial(self._send, command)
            button(painter, cell, name, press, action=key, why_not=why_not, gives=command)


def _paint_row(painter: Painter, row: Box, width: float, road: Road, station: Station) -> None:
    painter.line((row.x, row.bottom), (row.right, row.bottom), "ruling")
    name, call, hours, siding, now = row._replace(w=width - 12).inset(6, 0).columns(_COLUMNS, 8)
    office, is_open = road.offices.get(station.name), road.is_open(station.name)
    mark, name = name.cut_left(16, 4)
    if office:
        office_lamp(painter, mark.centre, is_open)
    painter.text(name, station.name, "strong" if is_open else "body")
    painter.text(call, station.call, "typed")
    painter.text(hours, _HOURS[station.office], "small")
    painter.text(siding, room_text(road.railroad, station), "small")
    if office:
        painter.text(now, _state_words(office), "hand", "ink_blue" if office.wire_up else "ink_red")
    else:
        painter.text(now, _state_words(office), "small_italic", "ink_faint")
