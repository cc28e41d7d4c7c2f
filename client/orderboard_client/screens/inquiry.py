"""The finding of a board of inquiry, cause by cause."""

from orderboard.protocol.verdicts import Cause, Inquiry
from orderboard.railroad.clock import clock_text
from orderboard_client.screens.printing import rule_name, seat_title
from orderboard_client.widgets import Passage


def cause_passages(cause: Cause) -> list[Passage]:
    parts = (
        clock_text(cause.time_s),
        cause.seat and seat_title(cause.seat),
        rule_name(cause.rule),
        "The last chance" if cause.last_chance else "",
    )
    at_fault = cause.rule or cause.last_chance
    passages = [
        Passage(" · ".join(filter(None, parts)), "strong", "ink_red" if at_fault else "ink", 1),
        Passage(cause.text, gap=1 if cause.knew else 12),
    ]
    if cause.knew:
        passages.append(Passage(cause.knew, "italic", "ink_blue", 12))
    return passages


def inquiry_passages(inquiry: Inquiry) -> list[Passage]:
    return [
        Passage(inquiry.title, "heading", gap=8),
        *(passage for cause in inquiry.causes for passage in cause_passages(cause)),
        Passage(inquiry.finding, "strong", gap=28),
    ]
