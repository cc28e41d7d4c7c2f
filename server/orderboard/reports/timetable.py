"""`map print`: the employee timetable and the paper for running it, as one HTML page."""

from markupsafe import Markup
from msgspec import Struct

from orderboard.maps.cells import DAY_NAMES, days_text
from orderboard.railroad.clock import DAY_S, clock_text
from orderboard.railroad.line import MAIN_LINE
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.running import needs_full_stop
from orderboard.reports.stringline import stringline_svg
from orderboard.reports.templating import TEMPLATES
from orderboard.reports.timetable_sheets import card_sheets, train_sheets
from orderboard.rulebooks import load_rulebook


class _Chart(Struct):
    days: str
    svg: Markup


class _Restriction(Struct):
    place: str
    line: str
    miles: str
    rule: str


def timetable_page(railroad: Railroad) -> str:
    book = load_rulebook(railroad.rulebook)
    date = railroad.date
    posts = {found.line: found for found in railroad.mileposts}

    def restriction(name: str, line: str, ends_ft: tuple[int, ...], rule: str) -> _Restriction:
        miles = " to ".join(f"{posts[line].mile(x_ft):g}" for x_ft in ends_ft)
        return _Restriction(name, "Main line" if line == MAIN_LINE else line, miles, rule)

    restrictions = [
        restriction(limit.name, limit.line, (limit.from_ft, limit.to_ft), f"{limit.speed_mph} mph")
        for limit in railroad.speed_limits
    ]
    restrictions += [
        restriction(mark.name or mark.kind.replace("-", " "), mark.line, (mark.x_ft,), "Full stop")
        for mark in railroad.landmarks
        if needs_full_stop(book, mark)
    ]
    return TEMPLATES.get_template("timetable.html.j2").render(
        railroad=railroad,
        book=book,
        date=f"{DAY_NAMES[date.weekday()]}, {date:%B} {date.day}, {date.year}",
        office_hours=f"{clock_text(railroad.office_opens_s)} to "
        f"{clock_text(railroad.office_closes_s)}",
        sheets=card_sheets(railroad),
        train_sheets=train_sheets(railroad),
        restrictions=restrictions,
        charts=_charts(railroad),
    )


def _charts(railroad: Railroad) -> list[_Chart]:
    """One for each different day's work, unless another day's has all of its trains."""
    weekdays: dict[frozenset[str], list[int]] = {}
    for weekday in range(7):
        numbers = frozenset(s.number for s in railroad.schedules if weekday in s.days)
        weekdays.setdefault(numbers, []).append(weekday)
    charts = []
    for numbers, days in weekdays.items():
        if not numbers or any(numbers < others for others in weekdays):
            continue
        # The last such day follows one like it, and so shows the trains that run overnight.
        midnight_s = (days[-1] - railroad.date.weekday()) % 7 * DAY_S
        stops = [railroad.schedule[number].stops for number in numbers]
        first_s = min(found[0].leave_s for found in stops)
        last_s = max(found[-1].leave_s for found in stops)
        from_s, until_s = (0, DAY_S) if last_s > DAY_S else (first_s, last_s)
        svg = stringline_svg(railroad, midnight_s + from_s, midnight_s + until_s, height=660)
        charts.append(_Chart(days_text(tuple(days)), svg))
    return charts
