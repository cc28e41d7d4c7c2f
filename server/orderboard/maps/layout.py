"""Station rows laid out as a main line and its branches."""

import re
from itertools import chain, count, groupby, pairwise

from msgspec import Struct
from msgspec.structs import replace

from orderboard.maps import cells
from orderboard.maps.card import Card, StationRow
from orderboard.maps.problems import Problems, fold, hint, quoted
from orderboard.maps.table import Table
from orderboard.railroad.errors import BadInput
from orderboard.railroad.line import MAIN_LINE, MILE_FT, Heading, Mileposts, Station, Stretch

LEAST_GAP_FT = 500
"""Room for two stations' limits, and for each junction switch between them as much again."""
_LEAST_SIDE_TRACK_FT = 100


class Layout(Struct, kw_only=True):
    stations: dict[str, Station]
    """By folded name."""
    stretches: list[Stretch]
    mileposts: dict[str, Mileposts]
    in_km: bool
    at_row: dict[int, str]
    """The folded name of the station in each row. A junction has two rows."""

    def read_station(self, text: str) -> str:
        if fold(text) not in self.stations:
            names = [station.name for station in self.stations.values()]
            raise BadInput(f"{quoted(text)} is not a station. {hint(text, names)}")
        return self.stations[fold(text)].name

    def read_line(self, text: str) -> str:
        return cells.read_choice(text, {line: line for line in self.mileposts})

    def path(self, start: str, end: str) -> list[Stretch]:
        """The stretches between two stations, even where a train would have to turn."""
        touching: dict[str, list[Stretch]] = {}
        for stretch in self.stretches:
            touching.setdefault(stretch.upper, []).append(stretch)
            touching.setdefault(stretch.lower, []).append(stretch)
        paths: dict[str, list[Stretch]] = {start: []}
        frontier = [start]
        while frontier and end not in paths:
            here = frontier.pop()
            for stretch in touching[here]:
                beyond = stretch.lower if stretch.upper == here else stretch.upper
                if beyond not in paths:
                    paths[beyond] = [*paths[here], stretch]
                    frontier.append(beyond)
        return paths[end]


def lay_out(card: Card, problems: Problems) -> Layout | None:
    """None if the rows do not make one railroad. Its directions are still to be named."""
    for _, group in groupby(card.stations, key=lambda row: row.line):
        card.leave_out(_misplaced_rows(card, list(group), problems))
    layout = Layout(stations={}, stretches=[], mileposts={}, in_km=card.in_km, at_row={})
    if not card.stations:
        problems.error(card.grid.name, "There are no stations. Give each a row, with its mile.")
        return None
    is_whole = True
    for line, group in groupby(card.stations, key=lambda row: row.line):
        rows = list(group)
        if not _is_sound(card, layout, rows, problems):
            is_whole = False
            if line == MAIN_LINE:
                return None
            continue
        names = _lay_line(card, layout, rows, problems)
        layout.stretches += [
            Stretch(
                upper=upper, lower=lower, superior=Heading.UP, down_name="", up_name="", line=line
            )
            for upper, lower in pairwise(names)
        ]
    if not is_whole:
        return None
    _check_gaps(card, layout, problems)
    return layout


def _is_sound(card: Card, layout: Layout, rows: list[StationRow], problems: Problems) -> bool:
    errors_before = len(problems.errors)
    line, where = rows[0].line, card.station_place(rows[0])
    junctions = [row for row in rows if fold(row.name) in layout.stations]
    if line in layout.mileposts:
        problems.error(where, f"The rows of line {quoted(line)} are apart. Put them together.")
    elif len(rows) < 2:
        problems.error(where, "A line needs at least two stations. Add another row.")
    elif layout.stations and len(junctions) != 1:
        problems.error(
            where,
            f"Line {quoted(line)} shares {len(junctions)} stations with the lines above it. "
            "A branch repeats just one, its junction, as its first or last row.",
        )
    elif junctions and junctions[0] not in (rows[0], rows[-1]):
        problems.error(
            card.station_place(junctions[0]),
            "A branch must begin or end at its junction. Make the two sides two lines.",
        )
    return len(problems.errors) == errors_before


def _misplaced_rows(card: Card, rows: list[StationRow], problems: Problems) -> set[int]:
    sign = _mile_sign(rows)
    kept: dict[str, StationRow] = {}
    for row, beyond in zip(rows, [*rows[1:], None], strict=True):
        above = next(reversed(kept.values()), None)
        if fold(row.name) in kept:
            problems.error(card.station_place(row), "This station is listed twice. Rename one.")
            continue
        if above and (row.mile - above.mile) * sign <= 0:
            # If the next row does not follow either, it is the one above that is wrong.
            above_is_wrong = beyond is not None and (beyond.mile - above.mile) * sign <= 0
            wrong, other = (above, row) if above_is_wrong else (row, above)
            problems.error(
                card.station_place(wrong, "mile"),
                f"Mile {wrong.mile:g} is out of order with {other.name}'s {other.mile:g}: this "
                f"line's mileposts {'rise' if sign > 0 else 'fall'}. Correct one, or move the row.",
            )
            if not above_is_wrong:
                continue
            kept.popitem()
            if kept and (row.mile - next(reversed(kept.values())).mile) * sign <= 0:
                continue
        kept[fold(row.name)] = row
    return {row.row for row in rows} - {row.row for row in kept.values()}


def _mile_sign(rows: list[StationRow]) -> int:
    rises = sum(below.mile > above.mile for above, below in pairwise(rows))
    return 1 if 2 * rises >= len(rows) - 1 else -1


def _lay_line(card: Card, layout: Layout, rows: list[StationRow], problems: Problems) -> list[str]:
    anchor = next((row for row in rows if fold(row.name) in layout.stations), rows[0])
    anchor_ft = layout.stations[fold(anchor.name)].x_ft if layout.stations else 0
    sign = _mile_sign(rows)
    posts = Mileposts(anchor.line, anchor_ft - round(sign * anchor.mile * MILE_FT), sign)
    layout.mileposts[anchor.line] = posts
    for row in rows:
        key = layout.at_row[row.row] = fold(row.name)
        if 0 < row.siding_ft + row.spur_ft < _LEAST_SIDE_TRACK_FT:
            problems.error(
                card.station_place(row, "siding"),
                f"{row.siding_ft + row.spur_ft} ft will not hold an engine. Give the length in "
                "full-size feet: a car takes about 35.",
            )
        known = layout.stations.get(key) or Station(
            name=row.name, x_ft=posts.x_ft(row.mile), mile=round(row.mile, 2), line=row.line
        )
        layout.stations[key] = replace(
            known,
            siding_ft=known.siding_ft or row.siding_ft,
            spur_ft=known.spur_ft or row.spur_ft,
            office=known.office or row.office,
            call=known.call or row.call,
            register=known.register or "register" in row.features,
            water=known.water or "water" in row.features,
            yard=known.yard or "yard" in row.features,
            standard_clock=known.standard_clock or "clock" in row.features,
        )
    return [layout.stations[fold(row.name)].name for row in rows]


def _check_gaps(card: Card, layout: Layout, problems: Problems) -> None:
    rows = {(row.line, fold(row.name)): row for row in card.stations}
    below: dict[str, int] = {}
    above: dict[str, int] = {}
    for stretch in layout.stretches:
        below[stretch.upper] = below.get(stretch.upper, 0) + 1
        above[stretch.lower] = above.get(stretch.lower, 0) + 1
    for stretch in layout.stretches:
        upper, lower = layout.stations[fold(stretch.upper)], layout.stations[fold(stretch.lower)]
        least_ft = LEAST_GAP_FT * max(1, below[upper.name] + above[lower.name] - 2)
        if lower.x_ft - upper.x_ft < least_ft:
            problems.error(
                card.station_place(rows[stretch.line, fold(lower.name)], "mile"),
                f"It is only {lower.x_ft - upper.x_ft} ft from {upper.name}. Put them at least "
                f"{least_ft / MILE_FT:.1f} mile apart, or make them one station.",
            )


def read_directions(table: Table, down: str) -> Heading | None:
    """Which way `superior` points, where `down` is the word for down the list."""
    superior = table.read("superior", cells.read_compass)
    if superior is None:
        return None
    if superior not in (down, cells.OPPOSITE[down]):
        table.error("superior", f"Trains here run {down} or {cells.OPPOSITE[down]}. Name one.")
    return Heading.DOWN if superior == down else Heading.UP


def apply_district(table: Table, layout: Layout) -> None:
    """Give part of the railroad its own compass words or superior direction."""
    if table.has("line"):
        line = table.read("line", layout.read_line)
        inside = [stretch for stretch in layout.stretches if stretch.line == line]
    else:
        table.require(**{"from": '"Alder"', "to": '"Elm"'})
        start, end = (table.read(key, layout.read_station) for key in ("from", "to"))
        inside = layout.path(start, end) if start and end else []
        if start and start == end:
            table.error("to", "A district needs two different stations. Name its other end.")
    table.require(superior='"west"')
    down = table.read("down", cells.read_compass) or (inside[0].down_name if inside else "")
    superior = read_directions(table, down) if down else None
    table.close()
    if superior is not None:
        name_directions(layout, set(inside), down, superior)


def name_directions(layout: Layout, chosen: set[Stretch], down: str, superior: Heading) -> None:
    layout.stretches = [
        replace(stretch, superior=superior, down_name=down, up_name=cells.OPPOSITE[down])
        if stretch in chosen
        else stretch
        for stretch in layout.stretches
    ]


def face_spurs(card: Card, layout: Layout, problems: Problems) -> None:
    for row in card.stations:
        if not row.spur_faces:
            continue
        station = layout.stations[fold(row.name)]
        stretch = next(s for s in layout.stretches if station.name in (s.upper, s.lower))
        if row.spur_faces not in (stretch.down_name, stretch.up_name):
            fix = f"A spur here faces {stretch.down_name} or {stretch.up_name}. Name one."
            problems.error(card.station_place(row, "siding"), fix)
        faces = Heading.DOWN if row.spur_faces == stretch.down_name else Heading.UP
        layout.stations[fold(row.name)] = replace(station, spur_faces=faces)


def give_calls(layout: Layout) -> None:
    """An office that was given no telegraph call gets one from its name."""
    taken = {fold(station.call) for station in layout.stations.values()}
    for key, station in layout.stations.items():
        if station.office and not station.call:
            letters = re.sub("[^a-z]", "", key) or "x"
            choices = (letters[0] + other for other in chain(letters[1:], map(str, count(2))))
            call = next(choice for choice in choices if choice not in taken)
            taken.add(call)
            layout.stations[key] = replace(station, call=call.capitalize())
