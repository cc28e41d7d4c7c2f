"""The printed blanks: the yellow order form and the clearance card."""

from orderboard.protocol.office_views import Movement, OperatorView
from orderboard.protocol.procedure import Stage
from orderboard.railroad.clock import date_at
from orderboard.railroad.railroad import Railroad
from orderboard_client.widgets import Box, Painter, mix

RULING = mix("ink_faint", "tissue", 0.5)


def road_of(railroad: Railroad) -> str:
    return railroad.name.partition(":")[0]


def date_text(railroad: Railroad, time_s: int) -> str:
    date = date_at(railroad.date, time_s)
    return f"{date:%b.} {date.day}, {date.year}".replace("May.", "May")


def blank(painter: Painter, box: Box, printed: str, written: str) -> None:
    """A printed word, and a ruled space after it that is filled in by hand."""
    width = painter.text(box, printed, "small", "ink")
    space = box.cut_left(width, 5)[1]
    painter.line((space.x, space.bottom - 2), (space.right, space.bottom - 2), RULING)
    painter.text(space.inset(3, 0), written, "hand", "ink_blue")


def form_head(
    painter: Painter, box: Box, railroad: Railroad, signal: str, number: str, issued_s: int
) -> Box:
    """The heading of an order form. Returns what is left of the sheet."""
    head, rest = box.cut_top(42, 9)
    if signal:
        corner, head = head.cut_left(44, 10)
        painter.frame(corner.inset(0, 1), "ink", 1.5)
        word, figure = corner.inset(1, 3).cut_top(13)
        painter.text(word, "Form", "small", "ink", "centre")
        painter.text(figure, signal, "heading", "ink", "centre")
    road, line = head.cut_top(18)
    painter.text(road, road_of(railroad), "label", "ink")
    title, date = line.columns((1.35, 1), 10)
    width = painter.text(title, "Train Order", "heading")
    blank(painter, title.cut_left(width, 6)[1], "No.", number)
    blank(painter, date, "", date_text(railroad, issued_s) if number else "")
    painter.double_rule(box.x, box.right, box.y + 46)
    return rest.cut_top(2)[1]


def paint_clearance(
    painter: Painter, box: Box, railroad: Railroad, title: str, view: OperatorView, train: Movement
) -> None:
    numbers = [
        str(copy.number)
        for copy in view.copies
        if copy.stage is Stage.DELIVERED
        and copy.address.receiver == train.train
        and copy.stage_s >= train.arrived_s
    ]
    painter.paper(box, depth=4)
    painter.frame(box.inset(5), "ink")
    road, name, to, words, station = box.inset(16, 10).rows((0.8, 1.3, 1.1, 2, 1.1))
    painter.text(road, road_of(railroad), "label", "ink_faint", "centre")
    painter.text(name, title, "heading", "ink", "centre")
    blank(painter, to, "Conductor and Engineman", train.train)
    if numbers:
        orders = "order No." if len(numbers) == 1 else "orders Nos."
        text = f"You have {orders} {', '.join(dict.fromkeys(numbers))}.\nI have no others for you."
    else:
        text = "I have no orders for your train."
    painter.paragraph(words, text, "body", "ink", "centre", middle=True)
    blank(painter, station, "Operator at", view.station)
