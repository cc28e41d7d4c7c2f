"""The spectator's books: trains, seats, orders, the wire, slips and inquiries."""

from functools import partial
from typing import TYPE_CHECKING

from orderboard.protocol import seats
from orderboard.protocol.sights import TrainSight
from orderboard.protocol.verdicts import Cause, Inquiry
from orderboard.protocol.views import Overview
from orderboard.railroad.clock import clock_text
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.track import TrackKind
from orderboard_client.screens.inquiry import cause_passages
from orderboard_client.screens.printing import nothing_here, seat_title, slip_passages
from orderboard_client.screens.session.line_map import train_ink
from orderboard_client.screens.sheets.orders import paint_tissues, tissues_of
from orderboard_client.widgets import Box, Painter, Passage, Scroll, action, button, tabs

if TYPE_CHECKING:
    from orderboard_client.screens.session.spectator import Spectator

NEXT_BOOK = action("spectator.next-book", "Next book", "b")
LAST_CAUSE = action("spectator.last-cause", "Inquiry: last step", ",")
NEXT_CAUSE = action("spectator.next-cause", "Inquiry: next step", ".")

BOOKS = ("Trains", "Seats", "Orders", "Wire", "Slips", "Inquiry")
_WIRE_LINES = 60
_REFRESH_S = 0.5


def whereabouts(railroad: Railroad, train: TrainSight, time_s: float) -> str:
    edge, head_ft = railroad.track.edges[train.place.edges[-1]], train.place.head_ft(time_s)
    mph = round(train.place.motion.mph_at(time_s))
    pace = train.trouble.replace("-", " ") or (f"{mph} mph" if mph else "standing")
    if edge.kind is not TrackKind.MAIN:
        return f"{pace.capitalize()}, {edge.station} {edge.kind}"
    on_line = [station for station in railroad.stations if station.line == edge.line]
    nearest = min(on_line, key=lambda station: abs(station.x_ft - head_ft))
    limits = railroad.track.limits[nearest.name]
    coming = (nearest.x_ft - head_ft) * train.place.heading > 0
    word = "at" if limits.from_ft <= head_ft <= limits.to_ft else "nearing" if coming else "past"
    return f"{pace.capitalize()}, {word} {nearest.name}"


class Ledgers:
    def __init__(self, spectator: "Spectator") -> None:
        self.spectator = spectator
        self.book = 0
        self.step = 0
        """Among the causes of all the inquiries together."""
        self._scrolls = [Scroll(name, follow=name in ("Wire", "Inquiry")) for name in BOOKS]

    def draw(self, painter: Painter, box: Box, overview: Overview) -> None:
        spectator = self.spectator
        shown = (
            (spectator.app.real_s // _REFRESH_S, spectator.following),
            spectator.viewer.seats,
            overview.dispatcher.book,
            overview.dispatcher.wire[-1:],
            overview.violations,
            spectator.inquiries,
        )[self.book]
        painter.panel("ledgers", box, partial(self._paint, overview=overview), (self.book, shown))

    def _paint(self, painter: Painter, box: Box, overview: Overview) -> None:
        top, box = box.cut_top(30)
        painter.paper(box)
        tabs(painter, top, BOOKS, self.book, partial(setattr, self, "book"))
        painter.hotkey(NEXT_BOOK, partial(setattr, self, "book", (self.book + 1) % len(BOOKS)))
        pages = (self._trains, self._seats, self._orders, self._wire, self._slips, self._inquiry)
        if empty := pages[self.book](
            painter, box.inset(12, 10), self._scrolls[self.book], overview
        ):
            nothing_here(painter, box.inset(20), empty)

    # Each page answers with what to say if it has nothing to show.

    def _trains(self, painter: Painter, box: Box, scroll: Scroll, overview: Overview) -> str:
        spectator, trains = self.spectator, overview.scene.trains
        on_board = {line.seat for line in spectator.viewer.seats}

        def paint_row(painter: Painter, row: Box, index: int) -> None:
            train = trains[index]
            painter.fill(Box(row.x + 9, row.y + 9, 5, row.h - 18), train_ink(train), 2)
            row = row.cut_left(22)[1].inset(0, 4)
            for label, seat in (
                ("Caboose", seats.conductor(train.id)),
                ("Cab", seats.engineman(train.id)),
            ):
                if seat in on_board:
                    cell, row = row.cut_right(82 if label == "Caboose" else 54, 4)
                    tip = f"See only what this seat knows: {seat_title(seat)}."
                    button(painter, cell.inset(2, 6), label, partial(spectator.sit, seat), tip=tip)
            name, note = row.rows((0.55, 0.45))
            painter.text(name, train.identity.name, "strong")
            place = whereabouts(spectator.briefing.railroad, train, spectator.viewer.time_s)
            painter.text(note, place, "small", "ink_faint")

        ids = [train.id for train in trains]
        scroll.rows(
            painter,
            box,
            len(trains),
            50,
            paint_row,
            chosen=ids.index(spectator.following) if spectator.following in ids else None,
            on_choose=lambda index: spectator.follow(ids[index]),
        )
        return "" if trains else "No train is on the road."

    def _seats(self, painter: Painter, box: Box, scroll: Scroll, _overview: Overview) -> str:
        lines = self.spectator.viewer.seats

        def paint_row(painter: Painter, row: Box, index: int) -> None:
            line = lines[index]
            sit, row = row.inset(4, 3).cut_right(54, 8)
            player, title = row.cut_right(110 if line.player else 0, 6)
            painter.text(title, seat_title(line.seat))
            painter.text(player, line.player, "hand", "ink_blue", "right")
            button(painter, sit, "Sit", partial(self.spectator.sit, line.seat)).name = line.seat

        scroll.rows(painter, box, len(lines), 34, paint_row)
        return ""

    def _orders(self, painter: Painter, box: Box, scroll: Scroll, overview: Overview) -> str:
        tissues = tissues_of(overview.dispatcher)
        paint_tissues(painter, box, scroll, tissues, columns=1)
        return "" if tissues else "No order has been issued."

    def _wire(self, painter: Painter, box: Box, scroll: Scroll, overview: Overview) -> str:
        passages = []
        for line in overview.dispatcher.wire[-_WIRE_LINES:]:
            receiver = line.to or ("dispatcher" if line.sender else "all")
            ends = f"{line.sender or 'Dispatcher'} to {receiver}"
            passages.append(
                Passage(f"{clock_text(line.time_s)}  {ends}", "small_strong", "ink_blue", 0)
            )
            passages.append(Passage(line.text, "typed"))
        scroll.text(painter, box, passages)
        return "" if passages else "The wire is quiet."

    def _slips(self, painter: Painter, box: Box, scroll: Scroll, overview: Overview) -> str:
        scroll.text(painter, box, slip_passages(overview.violations[::-1]))
        return "" if overview.violations else "Nobody has broken a rule."

    def causes(self) -> list[tuple[Inquiry, Cause]]:
        return [(found, cause) for found in self.spectator.inquiries for cause in found.causes]

    def go_to_cause(self, step: int) -> None:
        if 0 <= step < len(causes := self.causes()):
            self.step = step
            self.spectator.revisit(*causes[step])

    def _inquiry(self, painter: Painter, box: Box, scroll: Scroll, _overview: Overview) -> str:
        causes = self.causes()
        if not causes:
            return "There has been no wreck or near miss to inquire into."
        step = min(self.step, len(causes) - 1)
        inquiry, cause = causes[step]
        foot, box = box.cut_bottom(30, 6)
        place = inquiry.causes.index(cause) + 1
        title = f"{place} of {len(inquiry.causes)}. {inquiry.title}"
        finding = [Passage(inquiry.finding, "strong")] if place == len(inquiry.causes) else []
        head, box = box.cut_top(min(painter.paragraph_height(title, box.w, "strong"), 58), 6)
        painter.paragraph(head, title, "strong")
        chain = [p for earlier in inquiry.causes[:place] for p in cause_passages(earlier)]
        scroll.text(painter, box, [*chain, *finding])
        back, sit, on = foot.columns((1, 1.4, 1), 6)
        first, last = (
            "This is the first." * (step == 0),
            "This is the last." * (cause is causes[-1][1]),
        )
        button(
            painter,
            back,
            "Before",
            partial(self.go_to_cause, step - 1),
            action=LAST_CAUSE,
            why_not=first,
        )
        button(
            painter,
            on,
            "Then",
            partial(self.go_to_cause, step + 1),
            action=NEXT_CAUSE,
            why_not=last,
        )
        nobody = "" if cause.seat else "No seat had a hand in this."
        button(painter, sit, "What they knew", partial(self._sit_for, step), why_not=nobody)
        return ""

    def _sit_for(self, step: int) -> None:
        self.go_to_cause(step)
        self.spectator.sit(self.causes()[step][1].seat)
