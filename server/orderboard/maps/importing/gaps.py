"""Filling in what an imported timetable leaves unsaid."""

from collections import Counter
from itertools import pairwise

from orderboard.maps import cells
from orderboard.maps.card import Card, Cell, TrainColumn
from orderboard.maps.importing.draft import listed
from orderboard.maps.layout import Layout
from orderboard.railroad.clock import DAY_S
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.errors import BadInput
from orderboard.railroad.line import MAIN_LINE, Heading


def _text(train: TrainColumn, label: str) -> str:
    text = train.facts[label].text if label in train.facts else ""
    return "" if cells.is_blank(text) else text


def read_heading(train: TrainColumn, layout: Layout) -> tuple[Heading, int] | None:
    """The way its times run forward, and the row at which it then starts."""
    timed = sorted(train.times, key=lambda cell: layout.stations[layout.at_row[cell.row]].x_ft)
    try:
        times = [cells.read_time_cell(cell.text).times[-1] for cell in timed]
    except BadInput:
        return None
    down_s = up_s = 0
    for upper, lower in pairwise(times):
        is_exact = (upper.settled and lower.settled) or upper.looks_24_hour or lower.looks_24_hour
        round_s = DAY_S if is_exact else DAY_S // 2
        down_s += (lower.of_day_s - upper.of_day_s) % round_s
        up_s += (upper.of_day_s - lower.of_day_s) % round_s
    if down_s == up_s:
        return None
    return (Heading.DOWN, timed[0].row) if down_s < up_s else (Heading.UP, timed[-1].row)


def down_words(card: Card, layout: Layout) -> dict[str, str]:
    """For each line, the compass word for down the list, going by the trains that start on it."""
    votes: dict[str, Counter[str]] = {}
    line_at = {row.row: row.line for row in card.stations}
    for train in card.trains:
        found = read_heading(train, layout)
        try:
            word = cells.read_compass(_text(train, "direction"))
        except BadInput:
            continue
        if found:
            heading, row = found
            down = word if heading is Heading.DOWN else cells.OPPOSITE[word]
            lines = {line_at[cell.row] for cell in train.times}
            # A train that leaves a junction's own row may at once be on a branch.
            only = lines - {MAIN_LINE} if _only_junction_on_main(train, line_at) else {line_at[row]}
            for line in only:
                votes.setdefault(line, Counter())[down] += 1
    return {line: counted.most_common(1)[0][0] for line, counted in votes.items()}


def _only_junction_on_main(train: TrainColumn, line_at: dict[int, str]) -> bool:
    return sum(line_at[cell.row] == MAIN_LINE for cell in train.times) == 1


def fill_facts(card: Card, layout: Layout) -> list[str]:
    """Gives every train a class, direction, kind and days. Returns what was assumed."""
    assumed: dict[str, list[str]] = {}

    def fill(train: TrainColumn, label: str, value: str, saying: str) -> None:
        if not _text(train, label):
            train.facts[label] = Cell(value, card.heading_row)
            assumed.setdefault(saying, []).append(f"No. {train.number}")

    for train in card.trains:
        is_lower_class = _text(train, "class")[:1].lower() in ("2", "3", "4", "s", "t")
        kind = TrainKind.FREIGHT if is_lower_class else TrainKind.PASSENGER
        fill(train, "kind", kind, f"These are {kind} trains")
        try:
            kind = cells.read_kind(_text(train, "kind"))
        except BadInput:
            kind = TrainKind.FREIGHT
        number, name = ("1", "first") if kind is TrainKind.PASSENGER else ("2", "second")
        fill(train, "class", number, f"These are {name} class")
        fill(train, "days", "daily", "These run daily")
        found = read_heading(train, layout)
        way = (found[0] if found else Heading.DOWN).name.lower()
        fill(train, "direction", way, f"Going by their times, these run {way} the list")
    return [f"{saying}: {listed(trains)}." for saying, trains in assumed.items()]


def fill_offices(card: Card) -> list[str]:
    """Without an office, no order could be given."""
    if any(row.office for row in card.stations):
        return []
    for row in card.stations:
        if row.siding_ft or row.call or row in (card.stations[0], card.stations[-1]):
            row.office = cells.read_office("N")
    return ["The two ends, and every station with a siding or a call, have a day and night office."]
