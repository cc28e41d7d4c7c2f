"""The station record: each train that he has seen, its OS, and its clearance."""

from collections.abc import Sequence
from functools import partial

from msgspec.structs import replace

from orderboard.protocol.commands import Command
from orderboard.protocol.office_views import Movement, OperatorView
from orderboard.protocol.telegraph_commands import AskDispatcher, GiveClearance, ReportTrain
from orderboard.railroad.clock import MINUTE_S, clock_text
from orderboard.railroad.signals import Colour
from orderboard_client.desks.base import Post
from orderboard_client.desks.operator import keys, progress, steps
from orderboard_client.widgets import Box, Painter, Scroll, button, mix, stepper
from orderboard_client.widgets.emblems import lamp

_COLUMNS = (2.4, 1.25, 1.05, 1.2, 2.1)
_ROW = 26
_NO_TRAIN = "No train has come yet."


def _as_seen(movement: Movement) -> ReportTrain:
    return ReportTrain(movement.train, movement.arrived_s, movement.left_s, movement.signals)


def _is_unreported(movement: Movement) -> bool:
    if movement.left_s is None:
        return not movement.arrival_reported
    return not movement.departure_reported


def _is_asking(view: OperatorView, train: str) -> bool:
    return any(request.train == train and not request.passed_on for request in view.requests)


def _train_of(command: Command) -> str | None:
    is_for_train = isinstance(command, ReportTrain | GiveClearance | AskDispatcher)
    return getattr(command, "train", None) if is_for_train else None


def signal_flag(painter: Painter, box: Box, colour: Colour) -> None:
    """A little flag on its staff."""
    x, y = box.x + 2, box.cy
    painter.line((x, y - 7), (x, y + 7), "ink")
    painter.fill(Box(x, y - 7, 10, 8), colour.value)
    painter.frame(Box(x, y - 7, 10, 8), "ink")


class StationRecord:
    def __init__(self, post: Post) -> None:
        self._post = post
        self._book = post.briefing.book
        self._rows = Scroll("Station record")
        self._chosen = ""
        self._altered: tuple[ReportTrain, ReportTrain] | None = None
        """An OS as it was seen, and as he has changed it."""

    def state(self) -> object:
        return self._chosen

    def bring_forward(self, view: OperatorView, advised: Sequence[Command]) -> None:
        trains = [movement.train for movement in view.record]
        wanting = [train for train in map(_train_of, advised) if train in trains]
        pressing = [m.train for m in view.record if _is_unreported(m) or _is_asking(view, m.train)]
        here = [movement.train for movement in view.record if movement.is_here]
        for likely in (wanting, pressing, here, trains):
            if likely:
                self._chosen = self._chosen if self._chosen in likely else likely[-1] or ""
                return

    def _choose(self, view: OperatorView, index: int) -> None:
        self._chosen = view.record[index % len(view.record)].train

    def _draft(self, movement: Movement) -> ReportTrain:
        seen = _as_seen(movement)
        return self._altered[1] if self._altered and self._altered[0] == seen else seen

    def paint(self, painter: Painter, box: Box, view: OperatorView) -> None:
        painter.paper(box)
        head, box = box.inset(10, 8).cut_top(22, 7)
        painter.text(head.inset(76, 0), "Station record of trains", "label", "ink", "centre")
        painter.double_rule(head.x, head.right, head.bottom + 1)
        slip, box = box.cut_bottom(122, 4)
        titles, rows = box.cut_top(18)
        for cell, title in zip(
            titles.cut_right(12)[1].inset(6, 0).columns(_COLUMNS),
            ("Train", "Arrived", "Left", "Signals", ""),
            strict=True,
        ):
            painter.text(cell.cut_right(4)[1], title, "small_italic", "ink_faint")
        trains = [movement.train for movement in view.record]
        index = trains.index(self._chosen) if self._chosen in trains else None
        self._paint_arrows(painter, head.cut_top(20)[0], view, index or 0)
        for line in range(int(rows.h / _ROW) + 1) if len(trains) * _ROW <= rows.h else ():
            y = rows.y + line * _ROW
            painter.line((rows.x, y), (rows.right, y), "ruling")
        self._rows.rows(
            painter,
            rows,
            len(trains),
            _ROW,
            lambda painter, row, at: self._paint_row(painter, row, rows.w, view, view.record[at]),
            chosen=index,
            on_choose=partial(self._choose, view),
        )
        if not trains:
            painter.text(rows.cut_top(_ROW)[0].inset(6, 0), _NO_TRAIN, "italic", "ink_faint")
        self._paint_slip(painter, slip, view, None if index is None else view.record[index])

    def _paint_arrows(self, painter: Painter, place: Box, view: OperatorView, index: int) -> None:
        def is_for_another(command: Command) -> bool:
            return _train_of(command) not in (None, "", self._chosen)

        if len(view.record) < 2:
            return
        for key, step in ((keys.TRAIN_BELOW, 1), (keys.TRAIN_ABOVE, -1)):
            cell, place = place.cut_right(33, 2)
            choose = partial(self._choose, view, index + step)
            leads_to = is_for_another if step < 0 else None
            button(painter, cell, "", choose, action=key, tip=key.label, leads_to=leads_to)

    def _paint_row(
        self, painter: Painter, row: Box, width: float, view: OperatorView, movement: Movement
    ) -> None:
        painter.line((row.x, row.bottom), (row.right, row.bottom), "ruling")
        cells = Box(row.x, row.y, width - 12, row.h).inset(6, 0).columns(_COLUMNS)
        name, arrived, left, signals, state = cells
        painter.text(name, movement.train, "hand", "ink")
        painter.text(arrived, clock_text(movement.arrived_s)[:-3], "hand", "ink_blue")
        if movement.left_s is None:
            where = "tied up" if movement.tied_up else "here"
            painter.text(left, where, "small_italic", "ink_faint")
        else:
            painter.text(left, clock_text(movement.left_s)[:-3], "hand", "ink_blue")
        if movement.signals:
            signal_flag(painter, signals, movement.signals)
            painter.text(signals.cut_left(16)[1], movement.signals.value, "small", "ink")
        mark, words = state.cut_left(18, 2)
        if _is_unreported(movement) or _is_asking(view, movement.train):
            lamp(painter, mark.centre, 6)
            due = "to report" if _is_unreported(movement) else "asks orders"
            painter.text(words, due, "small_strong", "ink_red")
        else:
            progress.tick(painter, mark.centre, 5, "ink_blue")
            done = "cleared" if movement.cleared and movement.is_here else "reported"
            painter.text(words, done, "small", "ink_faint")

    def _paint_slip(
        self, painter: Painter, box: Box, view: OperatorView, movement: Movement | None
    ) -> None:
        buttons, form = box.cut_bottom(34, 6)
        painter.fill(form, mix("manila", "paper", 0.45), 4)
        report, clear, ask = buttons.columns((1, 1.15, 1.15), 5)
        wire, train = steps.off_the_wire(view), movement.train if movement else ""
        draft = self._draft(movement) if movement else ReportTrain("")
        if movement:
            self._paint_figures(painter, form.inset(8, 4), movement, draft)
        else:
            words = "Each train that comes is entered here, for you to report to the dispatcher."
            painter.paragraph(
                form.inset(12, 4), words, "italic", "ink_faint", "centre", middle=True
            )
        button(
            painter,
            report,
            "Send OS",
            partial(self._post.send, draft),
            action=keys.REPORT,
            look="brass" if movement and _is_unreported(movement) else "ivory",
            why_not=wire or ("" if movement else _NO_TRAIN),
            tip="“On sheet”: give the dispatcher the train's times and signals.",
            gives=lambda command: isinstance(command, ReportTrain) and command.train == train,
        )
        is_here = steps.is_here(view, train)
        absent = "" if is_here else f"{train} is not at the station." if train else _NO_TRAIN
        button(
            painter,
            clear,
            "Clearance",
            partial(self._post.send, GiveClearance(train)),
            action=keys.CLEARANCE,
            why_not=absent if view.open else steps.CLOSED,
            tip=f"A {self._book.procedure.clearance.lower()} alone, to pass your board.",
            gives=GiveClearance(train),
        )
        request = AskDispatcher(train if is_here else "")
        button(
            painter,
            ask,
            "Any orders?",
            partial(self._post.send, request),
            action=keys.ASK,
            look="brass" if _is_asking(view, train) else "ivory",
            why_not=wire,
            tip=f"Ask the dispatcher whether he has orders for {request.train or 'this office'}.",
            gives=request,
        )

    def _paint_figures(
        self, painter: Painter, box: Box, movement: Movement, draft: ReportTrain
    ) -> None:
        def alter(**changes: object) -> None:
            self._altered = _as_seen(movement), replace(draft, **changes)

        def step_arrived(minutes: int) -> None:
            alter(arrived_s=(draft.arrived_s or movement.arrived_s) + minutes * MINUTE_S)

        def step_left(minutes: int) -> None:
            if draft.left_s is None:
                alter(left_s=draft.arrived_s if minutes > 0 else None)
            else:
                left_s = draft.left_s + minutes * MINUTE_S
                alter(left_s=left_s if left_s >= (draft.arrived_s or 0) else None)

        top, times = box.rows(2, 4)
        signals, title = top.cut_right(156, 6)
        painter.text(title, f"OS  {movement.train}", "strong")
        colours = list(
            dict.fromkeys((Colour.NONE, self._book.section_colour, self._book.extra_colour))
        )
        at = colours.index(draft.signals) if draft.signals in colours else -1
        following = colours[(at + 1) % len(colours)]
        button(
            painter,
            signals.inset(0, 3),
            f"{draft.signals.value.title() or 'No'} signals",
            partial(alter, signals=following),
            action=keys.SIGNALS,
            tip=f"{self._book.section_colour.title()} signals mean that another section follows.",
        )
        arrived, left = times.inset(0, 3).columns(2, 8)
        words = f"In {clock_text(draft.arrived_s or 0)[:-3]}"
        stepper(
            painter, arrived, words, step_arrived, less=keys.ARRIVED_SOONER, more=keys.ARRIVED_LATER
        )
        words = "Not out" if draft.left_s is None else f"Out {clock_text(draft.left_s)[:-3]}"
        stepper(painter, left, words, step_left, less=keys.LEFT_SOONER, more=keys.LEFT_LATER)
