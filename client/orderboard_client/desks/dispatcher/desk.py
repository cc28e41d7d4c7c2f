"""The dispatcher's desk: a chart of the road on the left, and the pad or the book on the right."""

from collections.abc import Sequence
from enum import IntEnum
from functools import partial

from orderboard.protocol.commands import Command
from orderboard.protocol.office_views import BookEntry, DispatcherView
from orderboard.protocol.signal_commands import SignalCommand
from orderboard.protocol.telegraph_commands import (
    AddressOrder,
    CallOperator,
    SendMessage,
    SendOrder,
)
from orderboard.protocol.views import Desk
from orderboard_client.desks.base import BaseDesk, Post
from orderboard_client.desks.dispatcher import keys, plotting, train_board
from orderboard_client.desks.dispatcher.offices import Offices
from orderboard_client.desks.dispatcher.order_book import OrderBook
from orderboard_client.desks.dispatcher.pad import Draft, Pad, Page
from orderboard_client.desks.dispatcher.pad_review import Review
from orderboard_client.desks.dispatcher.pad_writing import Writing
from orderboard_client.desks.dispatcher.signals_page import SignalsPage
from orderboard_client.desks.dispatcher.train_sheet import TrainSheet
from orderboard_client.desks.dispatcher.whereabouts import Road
from orderboard_client.desks.operator.wire import Circuit, MessageKeys, Wire
from orderboard_client.widgets import Box, Painter, button, tabs
from orderboard_client.widgets.emblems import lamp
from orderboard_client.widgets.stringline import Stringline, spot_at

_GAP = 11
_TABS = 30
_REPLOT_S = 2.5
_MESSAGE_KEYS = MessageKeys(keys.MESSAGE, keys.MESSAGE_TO, keys.SEND_MESSAGE)
_DOUBLE_CLICK_S = 1.0


class Chart(IntEnum):
    STRINGLINE = 0
    SHEET = 1
    OFFICES = 2
    SIGNALS = 3


class DispatcherDesk(BaseDesk[DispatcherView]):
    def __init__(self, post: Post, desk: Desk) -> None:
        super().__init__(post, desk)
        road = self.road = Road(self.briefing, self.view)
        self.chart = Chart.STRINGLINE
        self.is_book_open = False
        self.pad = Pad(road)
        self.order_book = OrderBook(road, self.send, self._readdress, self._annul)
        self.offices = Offices(road, self.send)
        self.signals = SignalsPage(self.railroad, self.send)
        self.signals.read(self.view, self._advised)
        if self.signals.has_machine:
            self.chart = Chart.SIGNALS
        self.wire = Wire(post, "", self.view.wire, _MESSAGE_KEYS)
        briefing = self.briefing
        self.stringline = Stringline(self.railroad, briefing.first_run_s, briefing.last_run_s)
        self.stringline.on_station, self.stringline.on_train = self._on_station, self._on_train
        self._sheet = TrainSheet(road, self._on_station, self._on_train)
        self._board = train_board.TrainBoard(self._on_train, self._run_extra)
        self._writing, self._review = Writing(self.pad), Review(self.pad, self._send_draft)
        self._sent: Draft | None = None
        self._sent_s = 0.0
        self._lines = train_board.lines_of(road)
        self._replot()
        self._replot_s = 0.0
        self.order_book.bring_forward(self._advised)
        self._waiting = len(self.order_book.waiting())
        for line in [line for line in self._lines if line.train][:1]:
            self._show(road.trains[line.train].station)

    @property
    def _coached(self) -> bool:
        return self.settings.coach or self.desk.lesson is not None

    @property
    def _advised(self) -> Sequence[Command]:
        return self.desk.advice.commands if self._coached else ()

    def changed(self, before: DispatcherView) -> None:
        view = self.view
        self.road = self.pad.road = self.order_book.road = Road(self.briefing, view)
        self.wire.sounder.hear(view.wire)
        if view.panel:
            self.signals.read(view, self._advised)
        if _news_of_trains(view) != _news_of_trains(before):
            self._lines = train_board.lines_of(self.road)
        if view.book != before.book:
            self._take_up_sent(before)
            self.order_book.bring_forward(self._advised)
            self._waiting = len(self.order_book.waiting())

    def _take_up_sent(self, before: DispatcherView) -> None:
        """The pad keeps an order until it is in the book, so that a refusal loses nothing."""
        sent = self._sent
        if sent is None:
            return
        known = {entry.serial: entry.copies for entry in before.book}
        for entry in self.view.book:
            fresh = [copy for copy in entry.copies if copy not in known.get(entry.serial, ())]
            is_ours = entry.serial == sent.serial or entry.serial not in known
            if is_ours and fresh and entry.order.text == sent.order.text:
                self._sent = None
                if self.pad.draft == sent:
                    self.pad.tear_up()
                    self.is_book_open = True
                self.order_book.turn_to((entry, fresh[0]))

    def tick(self) -> None:
        self.wire.sounder.tick(self.real_s)
        # The forecast shifts with every view, and is dear to draw, so it is not done often.
        is_stale = self._plotted != (self.road, self._coached)
        if is_stale and self.real_s >= self._replot_s:
            self._replot()

    def _replot(self) -> None:
        road, coached = self._plotted = self.road, self._coached
        self._plot = plotting.traces(road, coached), plotting.marks(road, coached)
        self._replot_s = self.real_s + _REPLOT_S

    def leave(self) -> None:
        self.wire.sounder.hush()

    def _send_draft(self, draft: Draft) -> None:
        if draft == self._sent and self.real_s < self._sent_s + _DOUBLE_CLICK_S:
            return
        self._sent, self._sent_s = draft, self.real_s
        self.send(draft.command)

    # What one paper asks of another

    def _show(self, station: str) -> None:
        self.stringline.show(spot_at(self.railroad, station, self.time_s))
        self._sheet.show(station)

    def _is_writing(self) -> bool:
        return not self.is_book_open and not self.pad.is_blank

    def _on_station(self, station: str) -> None:
        if self._is_writing():
            self.pad.point_at_station(station)
        else:
            self.offices.choose(station)
            self.chart = Chart.OFFICES

    def _on_train(self, name: str) -> None:
        train = self.road.trains.get(name)
        if self._is_writing():
            self.pad.point_at_train(name)
        elif train:
            self._show(train.station)
            if self.pad.is_blank and self.road.lacks_running_orders(train):
                self._run_extra(name)

    def _run_extra(self, name: str) -> None:
        self.pad.run_extra(name)
        self.is_book_open = False

    def _is_pad_free(self) -> bool:
        """Turn to the pad. What is on it is never thrown away unasked."""
        self.is_book_open = False
        if not self.pad.is_blank:
            self.post.notice("Send or tear up the order that is on the pad first.")
        return self.pad.is_blank

    def _readdress(self, entry: BookEntry) -> None:
        if self._is_pad_free():
            self.pad.readdress(entry)

    def _annul(self, entry: BookEntry) -> None:
        if self._is_pad_free():
            self.pad.write(f"Order No. {entry.order.number} is annulled.")

    def _turn_to_duty(self) -> None:
        match next(iter(self._advised), None):
            case SendOrder() | AddressOrder() as order:
                self.pad.load(order)
                self.is_book_open = False
                self._show(order.addresses[0].office)
            case CallOperator(station, minutes):
                self.offices.choose(station)
                self.offices.minutes = minutes or self.offices.minutes
                self.chart = Chart.OFFICES
            case SendMessage(text, to):
                self.wire.message.set(text, caret=0)
                self.wire.to = to
            case command if isinstance(command, SignalCommand):
                self.signals.turn_to(command)
                self.chart = Chart.SIGNALS
            case command:
                advised = self.order_book.place_for(command) if command else None
                for place in [advised] if advised else self.order_book.waiting()[:1]:
                    self.order_book.turn_to(place)
                self.is_book_open = True

    # Painting

    def draw(self, painter: Painter, box: Box) -> None:
        view, coached = self.view, self._coached
        papers, left = box.cut_right(min(max(box.w * 0.365, 460), 560), _GAP)
        table, chart = left.cut_bottom(max(left.h * 0.29, 172), _GAP)
        trains, wire = table.columns((1.25, 1), _GAP)
        brass, log = wire.cut_top(56, _GAP)

        asks_place = self._is_writing() and self.pad.asks_for("time", "station", "office")
        self.stringline.on_place = self.pad.point_at_place if asks_place else None
        charted = self.chart, self._is_rung(), self._charted()
        is_sealed = self.chart is Chart.SIGNALS  # Of this page, `charted` tells everything.
        painter.panel("chart", chart, self._paint_chart, charted, sealed=is_sealed)
        if self.chart is Chart.STRINGLINE:
            self.stringline.paint_now(painter, self.time_s)

        busy = not self.pad.is_blank
        painter.panel("trains", trains, self._paint_trains, (self._lines, busy), steady=True)
        painter.panel("brass", brass, self._paint_brass, self._calling(), steady=True)
        sounder, _, slate = _table(brass)
        self.wire.draw_clicks(painter, sounder, slate)
        circuit = Circuit(lines=view.wire, offices=[office.station for office in view.offices])
        painter.panel(
            "wire",
            log,
            partial(self.wire.paint_log, circuit=circuit),
            (circuit, self.wire.message.text, self.wire.to),
            steady=True,
        )

        duty = self._advised[:1], self._waiting, coached
        painter.panel("papers", papers, self._paint_papers, (duty, self._papered()))

    def _is_rung(self) -> bool:
        return bool(self.view.panel and self.view.panel.asks)

    def _charted(self) -> object:
        view = self.view
        if self.chart is Chart.SIGNALS:
            return view.panel, self.signals.calls, self.signals.chosen, self.signals.section
        if self.chart is Chart.OFFICES:
            return view.offices
        if self.chart is Chart.SHEET:
            return view.trains, view.sheet, view.offices
        return view.offices, self._plot, self.stringline.state(self.time_s)

    def _papered(self) -> object:
        view, pad = self.view, self.pad
        if self.is_book_open:
            return view.book, view.offices, self.order_book.chosen
        checked = (view.book, view.sheet, view.offices) if pad.page is Page.REVIEW else ()
        return pad.page, pad.question, pad.draft, checked

    def _paint_chart(self, painter: Painter, box: Box) -> None:
        row, sheet = box.cut_top(_TABS)
        painter.paper(sheet)
        tabs(
            painter,
            row,
            ("Stringline", "Train sheet", "Offices", "Signals")[: 3 + bool(self.view.panel)],
            self.chart,
            lambda index: setattr(self, "chart", Chart(index)),
            actions=(keys.STRINGLINE, keys.SHEET, keys.OFFICES, keys.SIGNALS),
        )
        last_tab = painter.controls[-1].box
        if self._is_rung() and self.chart is not Chart.SIGNALS:
            lamp(painter, (last_tab.right - 6, row.y + 4), 5.5)
        plate = row.cut_right(min(300, row.right - last_tab.right - _GAP))[0].cut_top(24)[0]
        painter.nameplate(plate, f"Dispatcher · {self.view.station}")
        road, page = self.road, sheet.inset(9, 7)
        if self.chart is Chart.SHEET:
            self._sheet.paint(painter, page, road)
        elif self.chart is Chart.SIGNALS:
            self.signals.paint(painter, page)
        elif self.chart is Chart.OFFICES:
            self.offices.paint(painter, page, road)
        else:
            traces, marks = self._plot
            offices = {name: road.is_open(name) for name in road.offices}
            self.stringline.paint(painter, page, self.time_s, traces, marks, offices)

    def _paint_trains(self, painter: Painter, box: Box) -> None:
        waiting = next((t.id for t in self.road.out if self.road.lacks_running_orders(t)), "")
        self._board.paint(painter, box, self._lines, waiting, busy=not self.pad.is_blank)

    def _calling(self) -> list[str]:
        """The offices that are asking for orders, or waiting for his answer."""
        stations = [request.station for request in self.view.requests]
        if self._waiting:
            stations += [copy.address.office for _, copy in self.order_book.waiting()]
        return list(dict.fromkeys(stations))

    def _paint_brass(self, painter: Painter, box: Box) -> None:
        sounder, news, slate = _table(box)
        self.wire.paint_table(painter, sounder, slate)
        if calling := self._calling():
            lamp(painter, (news.x + 9, news.cy))
            names = calling[0] if len(calling) == 1 else ", ".join(map(self.wire.call_of, calling))
            painter.text(news.cut_left(23)[1], names, "strong", "brass_light", tail=" calling")
        else:
            painter.text(news, "The wire", "label", "cream_faint")

    def _paint_papers(self, painter: Painter, box: Box) -> None:
        row, sheet = box.cut_top(_TABS)
        painter.paper(sheet)
        duty, row = row.cut_right(186, 4)
        tabs(
            painter,
            row,
            ("Order pad", "Order book"),
            self.is_book_open,
            lambda index: setattr(self, "is_book_open", bool(index)),
            actions=(keys.PAD, keys.BOOK),
        )
        if self._waiting and not self.is_book_open:
            lamp(painter, (painter.controls[-1].box.right - 6, row.y + 4), 5.5)
        self._paint_duty(painter, duty.cut_top(26)[0])
        page = sheet.inset(11, 9)
        if self.is_book_open:
            self.order_book.paint(painter, page, self._coached)
        elif self.pad.page is Page.REVIEW and self.pad.draft:
            self._review.paint(painter, page, self.pad.draft, self._coached)
        else:
            self._writing.paint(painter, page)

    def _paint_duty(self, painter: Painter, box: Box) -> None:
        advised = next(iter(self._advised), None)
        is_order = isinstance(advised, SendOrder | AddressOrder)
        label = "Coach's message" if isinstance(advised, SendMessage) else "Next duty"
        tip = "Put it on the pad in place of what is there, to read before you send it."
        button(
            painter,
            box,
            "Coach's order" if is_order else label,
            self._turn_to_duty,
            action=keys.NEXT_DUTY,
            look="brass" if advised or self._waiting else "iron",
            why_not="" if advised or self._waiting else "No office is waiting for your answer.",
            tip=tip if is_order else "Turn to what is waiting for you.",
            leads_to=advised,
        )


def _table(box: Box) -> tuple[Box, Box, Box]:
    """Where the sounder, the news of who is calling, and the slate are."""
    sounder, rest = box.cut_left(108, 4)
    slate, news = rest.cut_bottom(30, 3)
    return sounder, news, slate


def _news_of_trains(view: DispatcherView) -> object:
    return view.trains, view.sheet, view.book, view.requests, view.notices
