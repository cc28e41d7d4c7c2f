"""Which way trains run, worked out from their times where nothing else says."""

from collections import Counter
from itertools import pairwise

from orderboard.maps import cells
from orderboard.maps.card import Card, TrainColumn
from orderboard.maps.layout import Layout
from orderboard.railroad.clock import DAY_S
from orderboard.railroad.errors import BadInput
from orderboard.railroad.line import MAIN_LINE, Heading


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
            word = cells.read_compass(train.fact("direction"))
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
