"""`report`: a stored session as one HTML page that needs nothing else."""

from collections.abc import Sequence

from jinja2 import Environment, PackageLoader, StrictUndefined

from orderboard.protocol.events import Event
from orderboard.protocol.recording import Recording
from orderboard.protocol.seats import post_of
from orderboard.protocol.verdicts import Inquiry, Violation
from orderboard.railroad.clock import DAY_S, clock_text, date_at, stamp
from orderboard.reports.session_books import order_book, scores, train_sheets
from orderboard.reports.session_traces import traces_of
from orderboard.reports.stringline import stringline_svg

_CHART_S = DAY_S

_templates = Environment(
    loader=PackageLoader("orderboard.reports"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def session_page(recording: Recording, events: Sequence[Event]) -> str:
    label = recording.label
    railroad = label.briefing.railroad
    date = date_at(railroad.date, label.start_s)
    traces = traces_of(recording)
    spans = [
        (from_s, min(from_s + _CHART_S, label.end_s))
        for from_s in range(label.start_s, max(label.end_s, label.start_s + 1), _CHART_S)
    ]
    return _templates.get_template("session.html.j2").render(
        label=label,
        railroad=railroad,
        book=label.briefing.book,
        debrief=label.debrief,
        date=f"{date:%A} {date.day} {date:%B} {date.year}",
        stringlines=[stringline_svg(railroad, *span, traces, height=460) for span in spans],
        sheets=train_sheets(railroad, events),
        orders=order_book(events),
        violations=[event for event in events if isinstance(event, Violation)],
        inquiries=[event for event in events if isinstance(event, Inquiry)],
        scores=scores(events),
        stamp=lambda time_s: "" if time_s is None else stamp(railroad.date, time_s),
        clock=lambda time_s: "" if time_s is None else clock_text(time_s),
        seat_name=_seat_name,
    )


def _seat_name(seat: str) -> str:
    role, post = seat.partition(":")[0].capitalize(), post_of(seat)
    return f"{role}, {post}" if post else role
