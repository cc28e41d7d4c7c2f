"""The `[[double_track]]` tables of map.toml."""

from msgspec.structs import replace

from orderboard.maps.layout import Layout
from orderboard.maps.problems import fold
from orderboard.maps.table import Table
from orderboard.railroad.line import Stretch

_LEAST_GAP_FT = 4000
"""Room for the switches at the ends of two such stations."""


def lay_second_main(table: Table, layout: Layout) -> None:
    table.require(**{"from": '"Alder"', "to": '"Elm"'})
    start, end = (table.read(key, layout.read_station) for key in ("from", "to"))
    crossovers = table.read_each("crossovers", layout.read_station)
    table.close()
    if not start or not end:
        return
    inside = layout.path(start, end)
    if fault := _fault(layout, inside):
        table.error("to", fault)
        return
    layout.stretches = [
        replace(stretch, double=True) if stretch in inside else stretch
        for stretch in layout.stretches
    ]
    for name in crossovers:
        if name not in _stations(inside):
            table.error("crossovers", f"{name} is not on this double track. Name one that is.")
        elif len(_touching(layout, name)) == 1:
            table.error("crossovers", f"{name} is a terminal, and needs none. Leave it out.")
        else:
            layout.stations[fold(name)] = replace(layout.stations[fold(name)], crossover=True)


def _stations(stretches: list[Stretch]) -> list[str]:
    return list(dict.fromkeys(name for s in stretches for name in (s.upper, s.lower)))


def _touching(layout: Layout, station: str) -> list[Stretch]:
    return [stretch for stretch in layout.stretches if station in (stretch.upper, stretch.lower)]


def _fault(layout: Layout, inside: list[Stretch]) -> str:
    """Why a second main cannot be laid along these stretches; empty if it can."""
    if not inside:
        return "Double track needs two different stations. Name its other end."
    for name in _stations(inside):
        touching = _touching(layout, name)
        below = [stretch for stretch in touching if stretch.upper == name]
        if max(len(below), len(touching) - len(below)) > 1:
            return f"{name} is a junction. End the double track at a station short of it."
        if layout.stations[fold(name)].spur_ft:
            return f"{name} has a spur. On double track, give it a siding or no side track."
        for stretch in touching:
            upper, lower = (layout.stations[fold(end)] for end in (stretch.upper, stretch.lower))
            if lower.x_ft - upper.x_ft < _LEAST_GAP_FT:
                return (
                    f"{upper.name} and {lower.name} are too close for double track. Put them at "
                    f"least {_LEAST_GAP_FT:,} ft apart."
                )
    return ""
