"""What map.toml puts along the line: speed limits, grades, curves and landmarks."""

from itertools import pairwise
from typing import TypeVar

from orderboard.maps import cells
from orderboard.maps.layout import Layout
from orderboard.maps.problems import fold
from orderboard.maps.table import Table
from orderboard.railroad.errors import BadInput
from orderboard.railroad.line import (
    MAIN_LINE,
    Curve,
    Grade,
    Landmark,
    LandmarkKind,
    SpeedLimit,
    Zone,
)

ZoneT = TypeVar("ZoneT", bound=Zone)

_BEYOND_THE_END_FT = 3 * 5280


class Trackside:
    def __init__(self, settings: Table, layout: Layout) -> None:
        self._settings = settings
        self._layout = layout
        self._ends_ft: dict[str, tuple[int, int]] = {}
        self._names: dict[str, set[str]] = {}
        for stretch in layout.stretches:
            upper, lower = (layout.stations[fold(name)] for name in (stretch.upper, stretch.lower))
            from_ft, _ = self._ends_ft.get(stretch.line, (upper.x_ft, 0))
            self._ends_ft[stretch.line] = (from_ft, lower.x_ft)
            self._names.setdefault(stretch.line, set()).update((upper.name, lower.name))

    def speed_limits(self) -> tuple[SpeedLimit, ...]:
        found = []
        for table in self._settings.tables("speed_limit"):
            table.require(mph="10")
            zone, speed_mph = self.zone(table), table.whole("mph", 1, 120)
            table.close()
            if zone and speed_mph:
                found.append(
                    SpeedLimit(
                        from_ft=zone.from_ft,
                        to_ft=zone.to_ft,
                        line=zone.line,
                        name=zone.name,
                        speed_mph=speed_mph,
                    )
                )
        return tuple(found)

    def grades(self) -> tuple[Grade, ...]:
        found = []
        for table in self._settings.tables("grade"):
            table.require(percent="0.8")
            span, percent = self._span(table), table.number("percent", -6, 6)
            name = table.text("name")
            table.close()
            if span and percent is not None:
                line, start_ft, end_ft = span
                grade = Grade(
                    from_ft=min(start_ft, end_ft),
                    to_ft=max(start_ft, end_ft),
                    line=line,
                    name=name,
                    percent=percent if start_ft < end_ft else -percent,
                )
                found.append((grade, table))
        return _apart(found)

    def curves(self) -> tuple[Curve, ...]:
        found = []
        for table in self._settings.tables("curve"):
            table.require(sight_ft="800")
            zone, sight_ft = self.zone(table), table.whole("sight_ft", 100, 10_000)
            table.close()
            if zone and sight_ft:
                curve = Curve(
                    from_ft=zone.from_ft,
                    to_ft=zone.to_ft,
                    line=zone.line,
                    name=zone.name,
                    sight_ft=sight_ft,
                )
                found.append((curve, table))
        return _apart(found)

    def landmarks(self) -> tuple[Landmark, ...]:
        found = []
        for table in self._settings.tables("landmark"):
            table.require(kind='"bridge"', at="12.5")
            kind, line = table.choice("kind", LandmarkKind), self.line(table)
            x_ft, name = self.place(table, "at", line), table.text("name")
            length_ft = table.whole("length_ft", 0, 100_000) or 0
            full_stop = bool(table.flag("full_stop"))
            table.close()
            if kind and line and x_ft is not None:
                found.append(
                    Landmark(
                        kind=kind,
                        x_ft=x_ft,
                        line=line,
                        name=name,
                        length_ft=length_ft,
                        full_stop=full_stop,
                    )
                )
        return tuple(sorted(found, key=lambda landmark: landmark.x_ft))

    def zone(self, table: Table) -> Zone | None:
        """Reads `line`, `from`, `to` and `name`."""
        span, name = self._span(table), table.text("name")
        if span is None:
            return None
        line, *ends_ft = span
        return Zone(from_ft=min(ends_ft), to_ft=max(ends_ft), line=line, name=name)

    def line(self, table: Table) -> str | None:
        return table.read("line", self._layout.read_line) if table.has("line") else MAIN_LINE

    def place(self, table: Table, key: str, line: str | None) -> int | None:
        """A milepost of the line, or a station on it."""
        return table.read(key, lambda text: self._x_ft(text, line) if line else None)

    def _span(self, table: Table) -> tuple[str, int, int] | None:
        table.require(**{"from": "12.5", "to": "13.0"})
        line = self.line(table)
        start_ft, end_ft = self.place(table, "from", line), self.place(table, "to", line)
        if line is None or start_ft is None or end_ft is None:
            return None
        if start_ft == end_ft:
            table.error("to", "It is the same place as `from`. Give the other end.")
            return None
        return line, start_ft, end_ft

    def _x_ft(self, text: str, line: str) -> int:
        if fold(text) in self._layout.stations or not any(letter.isdigit() for letter in text):
            name = self._layout.read_station(text)
            if name not in self._names[line]:
                raise BadInput(f"{name} is not on line {line!r}. Name its line with `line`.")
            return self._layout.stations[fold(name)].x_ft
        posts = self._layout.mileposts[line]
        x_ft = posts.x_ft(cells.read_mile(text, self._layout.in_km))
        from_ft, to_ft = self._ends_ft[line]
        if not from_ft - _BEYOND_THE_END_FT <= x_ft <= to_ft + _BEYOND_THE_END_FT:
            raise BadInput(
                f"{text} is off line {line!r}, which runs from mile {posts.mile(from_ft):g} to "
                f"{posts.mile(to_ft):g}. Correct it, or name its line with `line`."
            )
        return x_ft


def _apart(found: list[tuple[ZoneT, Table]]) -> tuple[ZoneT, ...]:
    found.sort(key=lambda item: (item[0].line, item[0].from_ft))
    for (one, one_table), (other, table) in pairwise(found):
        if one.line == other.line and other.from_ft < one.to_ft:
            table.error("from", f"It overlaps {one_table.where}. Shorten one of them.")
    return tuple(zone for zone, _ in found)
