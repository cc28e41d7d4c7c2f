"""The order clip and the train register."""

from orderboard.protocol import crew_commands as commands
from orderboard.protocol.crew_view import CrewView, OrderToSign, RegisterLine
from orderboard.protocol.seats import role_of
from orderboard.railroad.clock import clock_text
from orderboard_client.desks.base import BaseDesk
from orderboard_client.desks.crew.binder import Page
from orderboard_client.desks.crew.jobs import GAP, ROW, Job, job_row, unless_at_station
from orderboard_client.widgets import Box, Painter, Passage, Scroll, action

ORDERS = action("crew.orders", "Turn to the order clip", "o")
SIGN_ORDER = action("crew.sign-order", "Sign an order and read it back", "s")
REGISTER = action("crew.register", "Turn to the train register", "g")
READ_REGISTER = action("crew.read-register", "Read the register", "r")

_REGISTER_COLUMNS = (2.5, 1.35, 1.35, 1.1)


class OrderClip(Page):
    title, key, stock = "Orders", ORDERS, "tissue"

    def __init__(self, desk: BaseDesk[CrewView]) -> None:
        super().__init__(desk)
        self.scroll = Scroll("order clip")

    def unsigned(self) -> list[OrderToSign]:
        counter, role = self.view.counter, role_of(self.view.seat)
        return [o for o in (counter.to_sign if counter else ()) if role not in o.signed_by]

    def jobs(self) -> list[Job]:
        return [
            Job(
                f"Sign No. {order.number} and read it back",
                commands.SignOrder(order.serial),
                SIGN_ORDER,
            )
            for order in self.unsigned()[:1]
        ]

    def shows(self) -> object:
        view = self.view
        papers = view.knowledge.orders, view.counter, view.clearance, view.authorities
        return papers, self._when_empty()

    def _when_empty(self) -> str:
        train = self.view.train
        if train.place.edges[-1] in self.desk.railroad.signalling.guarded:
            return "Here the signals are your authority."
        if train.identity.is_extra:
            return "An extra may not move without an order."
        return "The timetable is your authority."

    def paint(self, painter: Painter, box: Box) -> None:
        if jobs := self.jobs():
            foot, box = box.cut_bottom(ROW, GAP)
            job_row(painter, foot, jobs, self.desk.send, "brass")
        if passages := self._passages():
            self.scroll.text(painter, box, passages)
            return
        words = f"The clip is empty. {self._when_empty()}"
        painter.paragraph(box.inset(20, 0), words, "italic", "ink_faint", "centre", middle=True)

    def _passages(self) -> list[Passage]:
        view, passages = self.view, []
        unsigned = self.unsigned()
        for lying in sorted(
            view.counter.to_sign if view.counter else (), key=lambda o: o not in unsigned
        ):
            state = "for you to sign" if lying in unsigned else "signed, not yet complete"
            passages.append(Passage(f"Order No. {lying.number}: {state}", "label", "ink_red", 3))
            passages.append(Passage(lying.text, "typed_strong", gap=12))
        for given in reversed(view.authorities):
            passages.append(
                Passage(f"Authority, {clock_text(given.time_s)}", "label", "ink_blue", 3)
            )
            passages.append(Passage(given.text, "hand", gap=12))
        for order in reversed(view.knowledge.orders):
            heading = f"Order No. {order.number}, {clock_text(order.issued_s)}"
            passages.append(Passage(heading, "label", "ink_blue", 3))
            passages.append(Passage(order.text, "typed", gap=12))
        if clearance := view.clearance:
            numbers = ", ".join(f"No. {number}" for number in clearance.orders)
            noun = "order" if len(clearance.orders) == 1 else "orders"
            words = (
                f"I have {noun} {numbers} for you, and no more."
                if numbers
                else "I have no more orders for you."
            )
            paper = self.desk.book.procedure.clearance
            heading = f"{paper}: {clearance.station}, {clock_text(clearance.time_s)}"
            passages += [Passage(heading, "label", "ink_blue", 3), Passage(words, "hand")]
        return passages


class RegisterBook(Page):
    title, key = "Register", REGISTER

    def __init__(self, desk: BaseDesk[CrewView]) -> None:
        super().__init__(desk)
        self._scroll = Scroll("register", follow=True)

    def unless_at_hand(self) -> str:
        visit = self.view.train.visit
        if visit and visit.station not in self.desk.railroad.registers:
            return f"{visit.station} keeps no train register."
        return (
            ""
            if self.view.register
            else unless_at_station(self.view) or "There is no register here."
        )

    def jobs(self) -> list[Job]:
        tip = "It tells which trains have come and gone, and with what signals."
        return [
            Job(
                "Read the register",
                commands.ReadRegister(),
                READ_REGISTER,
                self.unless_at_hand(),
                tip,
            )
        ]

    def shows(self) -> object:
        return self.view.register

    def paint(self, painter: Painter, box: Box) -> None:
        foot, box = box.cut_bottom(ROW - 4, 4)
        job_row(painter, foot, self.jobs(), self.desk.send)
        register = self.view.register
        if register is None or not register.lines:
            words = self.unless_at_hand()
            if register:
                words = (
                    f"You have not read the book at {register.station}."
                    if register.unread
                    else "No train has registered here yet."
                )
            painter.paragraph(box, words, "italic", "ink_faint", "centre", middle=True)
            return
        head, box = box.cut_top(17, 3)
        titles = ("New entries to read" if register.unread else "Train", "In", "Out", "Signals")
        for title, cell in zip(
            titles, head.cut_right(12)[1].columns(_REGISTER_COLUMNS, 4), strict=True
        ):
            painter.text(cell, title, "small_strong", "ink_red")
        painter.line((head.x, head.bottom + 1), (head.right, head.bottom + 1), "margin")

        def paint_row(painter: Painter, row: Box, index: int) -> None:
            _paint_line(painter, Box(row.x, row.y, head.w - 12, row.h), register.lines[index])

        self._scroll.rows(painter, box, len(register.lines), 23, paint_row)


def _paint_line(painter: Painter, row: Box, line: RegisterLine) -> None:
    times = [
        "" if time_s is None else clock_text(time_s) for time_s in (line.arrived_s, line.left_s)
    ]
    entries = (line.train.name, *times, line.signals or "none")
    for entry, cell in zip(entries, row.columns(_REGISTER_COLUMNS, 4), strict=True):
        painter.text(cell, entry, "hand", "ink_blue")
    painter.line((row.x, row.bottom - 1), (row.right, row.bottom - 1), "ruling")
