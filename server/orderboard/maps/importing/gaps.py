"""Filling in what an imported timetable leaves unsaid."""

from orderboard.maps import cells
from orderboard.maps.card import Card, Cell, TrainColumn
from orderboard.maps.directions import read_heading
from orderboard.maps.importing.draft import listed
from orderboard.maps.layout import Layout
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.errors import BadInput
from orderboard.railroad.line import Heading


def fill_facts(card: Card, layout: Layout) -> list[str]:
    """Gives every train a class, direction, kind and days. Returns what was assumed."""
    assumed: dict[str, list[str]] = {}

    def fill(train: TrainColumn, label: str, value: str, saying: str) -> None:
        if not train.fact(label):
            train.facts[label] = Cell(value, card.heading_row)
            assumed.setdefault(saying, []).append(f"No. {train.number}")

    for train in card.trains:
        is_lower_class = train.fact("class")[:1].lower() in ("2", "3", "4", "s", "t")
        kind = TrainKind.FREIGHT if is_lower_class else TrainKind.PASSENGER
        fill(train, "kind", kind, f"These are {kind} trains")
        try:
            kind = cells.read_kind(train.fact("kind"))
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
