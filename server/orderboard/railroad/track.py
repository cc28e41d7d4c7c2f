"""The track as a graph: edges joined at switches, laid out from the stations and stretches."""

from enum import StrEnum

from msgspec import Struct
from msgspec.structs import replace

from orderboard.railroad.line import Heading, Station, Stretch

CLEARANCE_FT = 30
"""How far inside a switch a train stops, to be clear of the other track."""

_PLAIN_HALF_FT = 500
_YARD_HALF_FT = 1500
_THROAT_FT = 600
_TERMINAL_DEPTH_FT = 12_000
_JUNCTION_LEAD_FT = 60
_MERGE_FT = 120
"""From the last station on double track to the switch where its two mains become one."""
_CROSSOVER_HALF_FT = 60
_MOST_OF_GAP = 0.42
"""A station's limits never reach further than this toward its neighbour."""


class TrackKind(StrEnum):
    MAIN = "main"
    SIDING = "siding"
    SPUR = "spur"
    YARD = "yard"
    """Stands for many tracks: it has room for any number of trains, which never touch."""


class Edge(Struct, kw_only=True):
    """Plain track. Each end meets a switch, runs on into another edge, or is a dead end."""

    id: str
    kind: TrackKind
    line: str
    from_ft: int
    to_ft: int
    station: str = ""
    upper_link: str = ""
    lower_link: str = ""
    current: int = 0
    """On double track, the heading of the trains that it is for. 0 where both ways use it."""

    def end_ft(self, heading: int) -> int:
        return self.to_ft if heading > 0 else self.from_ft

    def link(self, heading: int) -> str:
        return self.lower_link if heading > 0 else self.upper_link


class Switch(Struct, kw_only=True):
    id: str
    station: str
    line: str
    x_ft: int
    faces: Heading
    """A train moving this way meets the points and takes whichever leg is lined."""
    stem: str = ""
    normal: str = ""
    reverse: str = ""
    tended: bool = False
    """A switchtender lines it for each train: crews neither throw it nor answer for it."""
    powered: bool = False
    """The dispatcher works it from his panel."""
    mate: str = ""
    """The switch at the other end of its crossover, which is thrown with it."""


class Limits(Struct, frozen=True, kw_only=True):
    """A station's ground, between its outer switches or limit posts."""

    from_ft: int
    to_ft: int
    side_track: str = ""
    """The edge on which a train clears the main here, if there is one."""
    switches: tuple[str, ...] = ()
    """Those that lead to the side track, upper first."""
    terminal: bool = False
    """The line ends here, and the main runs straight into the yard."""
    crossover: tuple[str, ...] = ()
    """Its two switches. Seen from one main track, the switch in that track comes first."""

    def entry_ft(self, heading: int) -> int:
        return self.from_ft if heading > 0 else self.to_ft

    def exit_ft(self, heading: int) -> int:
        return self.to_ft if heading > 0 else self.from_ft


class Track:
    """The graph. `yards` names the stations at which trains begin or end."""

    def __init__(
        self, stations: dict[str, Station], stretches: tuple[Stretch, ...], yards: frozenset[str]
    ) -> None:
        self.edges: dict[str, Edge] = {}
        self.switches: dict[str, Switch] = {}
        self.limits: dict[str, Limits] = {}
        self.doubled = {name for s in stretches if s.double for name in (s.upper, s.lower)}
        """The stations on double track, its ends included."""
        self.ends_of_double = self.doubled & {
            name for s in stretches if not s.double for name in (s.upper, s.lower)
        }
        """Where it goes on as single track."""
        self._limits_by_main: dict[tuple[str, int], Limits] = {}
        self._stations = stations
        self._sides: dict[tuple[str, Heading], list[Stretch]] = {}
        for stretch in stretches:
            self._sides.setdefault((stretch.upper, Heading.DOWN), []).append(stretch)
            self._sides.setdefault((stretch.lower, Heading.UP), []).append(stretch)
        for stretch in stretches:
            ends_ft = stations[stretch.upper].x_ft, stations[stretch.lower].x_ft
            for current in tuple(Heading) if stretch.double else (0,):
                name = stretch_edge_id(stretch, current)
                self._add_edge(name, TrackKind.MAIN, stretch.line, ends_ft).current = current
        for station in stations.values():
            self._lay_station(station, station.name in yards)
        self._second_main = [
            edge
            for edge in self.edges.values()
            if edge.current == Heading.UP and edge.kind is TrackKind.MAIN
        ]

    def limits_for(self, station: str, heading: int) -> Limits:
        """With the side track and switches that a train so headed uses."""
        return self._limits_by_main.get((station, heading)) or self.limits[station]

    def switches_at(self, station: str) -> tuple[str, ...]:
        """Every one that no switchtender looks after."""
        down, up = self.limits[station], self._limits_by_main.get((station, Heading.UP))
        return down.switches + up.switches + down.crossover if up else down.switches

    def put_power_on(self, station: str) -> None:
        """A spur's switch is left to be thrown by hand."""
        if self.side_kind(station) is TrackKind.SIDING:
            for name in self.limits[station].switches:
                self.switches[name].powered = True

    def is_double_at(self, line: str, x_ft: float) -> bool:
        return any(e.from_ft <= x_ft <= e.to_ft and e.line == line for e in self._second_main)

    def room_ft(self, station: str) -> float:
        """The longest train that can clear the main here."""
        side_track = self.limits[station].side_track
        if not side_track:
            return 0
        edge = self.edges[side_track]
        if edge.kind is TrackKind.YARD and self.limits[station].terminal:
            return float("inf")
        return edge.to_ft - edge.from_ft - 2 * CLEARANCE_FT

    def side_kind(self, station: str) -> TrackKind | None:
        side_track = self.limits[station].side_track
        return self.edges[side_track].kind if side_track else None

    def _add_edge(
        self, name: str, kind: TrackKind, line: str, ends_ft: tuple[int, int], station: str = ""
    ) -> Edge:
        edge = Edge(
            id=name, kind=kind, line=line, from_ft=min(ends_ft), to_ft=max(ends_ft), station=station
        )
        self.edges[name] = edge
        return edge

    def _reach_ft(self, station: Station, side: Heading, wanted_ft: int) -> int:
        for stretch in self._sides.get((station.name, side), []):
            gap_ft = self._stations[stretch.lower].x_ft - self._stations[stretch.upper].x_ft
            wanted_ft = min(wanted_ft, int(gap_ft * _MOST_OF_GAP))
        return wanted_ft

    def _lay_station(self, station: Station, is_yard: bool) -> None:
        open_sides = [side for side in Heading if (station.name, side) in self._sides]
        if len(open_sides) == 1:
            self._lay_terminal(station, open_sides[0])
            return
        if station.name in self.doubled:
            self._lay_two_mains(station, is_yard)
            return
        half_ft = max(station.siding_ft // 2, _YARD_HALF_FT * is_yard)
        half_ft = half_ft or station.spur_ft + _PLAIN_HALF_FT
        upper_ft = station.x_ft - self._reach_ft(station, Heading.UP, half_ft)
        lower_ft = station.x_ft + self._reach_ft(station, Heading.DOWN, half_ft)
        if station.siding_ft or is_yard:
            kind = TrackKind.YARD if is_yard else TrackKind.SIDING
            self._lay_siding(station, kind, upper_ft, lower_ft)
        elif station.spur_ft:
            self._lay_spur(station, upper_ft, lower_ft)
        else:
            main = self._station_edge(station, "main", TrackKind.MAIN, upper_ft, lower_ft)
            self.limits[station.name] = Limits(from_ft=upper_ft, to_ft=lower_ft)
            for side in Heading:
                self._run_on(main, side, self._approach(station, side, main.end_ft(side)))

    def _station_edge(
        self, station: Station, label: str, kind: TrackKind, one_ft: int, other_ft: int
    ) -> Edge:
        name = f"{station.name} {label}"
        return self._add_edge(name, kind, station.line, (one_ft, other_ft), station.name)

    def _lay_terminal(self, station: Station, side: Heading) -> None:
        throat_ft = station.x_ft + side * self._reach_ft(station, side, _THROAT_FT)
        far_ft = station.x_ft - side * _TERMINAL_DEPTH_FT
        yard = self._station_edge(station, "yard", TrackKind.YARD, throat_ft, far_ft)
        self.limits[station.name] = Limits(
            from_ft=yard.from_ft, to_ft=yard.to_ft, side_track=yard.id, terminal=True
        )
        if station.name not in self.doubled:
            self._run_on(yard, side, self._approach(station, side, throat_ft))
            return
        down, up = (self._approach_by(station, side, current, throat_ft) for current in Heading)
        self._add_switch(f"{station.name} throat", station, side, yard, down, up).tended = True

    def _lay_two_mains(self, station: Station, is_yard: bool) -> None:
        """Each has its own side track, so that no train crosses the other to get into the clear."""
        is_long = is_yard or station.crossover or station.name in self.ends_of_double
        half_ft = max(station.siding_ft // 2, _YARD_HALF_FT * is_long) or _PLAIN_HALF_FT
        ends_ft = {s: station.x_ft + s * self._reach_ft(station, s, half_ft) for s in Heading}
        mains = {current: self._lay_main(station, current, ends_ft) for current in Heading}
        crossover = self._lay_crossover(station, mains) if station.crossover else ()
        kind = TrackKind.YARD if is_yard else TrackKind.SIDING if station.siding_ft else None
        for current in Heading:
            limits = self._join_main(station, current, mains[current], kind)
            self._limits_by_main[station.name, current] = replace(
                limits, crossover=crossover[::current]
            )
        self.limits[station.name] = self._limits_by_main[station.name, Heading.DOWN]
        for side in Heading:
            if not self._sides[station.name, side][0].double:
                down, up = (self.edges[self._label(station, way, "lead")] for way in Heading)
                single = self._approach(station, side, down.end_ft(side))
                name = f"{station.name} end of double track"
                self._add_switch(name, station, side.opposite, single, down, up).tended = True

    def _label(self, station: Station, current: Heading, what: str) -> str:
        """As `Elm eastward siding`."""
        stretches = (self._sides[station.name, side][0] for side in Heading)
        double = next(stretch for stretch in stretches if stretch.double)
        return f"{station.name} {double.direction_name(current)}ward {what}"

    def _directed_edge(
        self, station: Station, current: Heading, what: str, kind: TrackKind, *ends_ft: int
    ) -> Edge:
        name = self._label(station, current, what)
        edge = self._add_edge(name, kind, station.line, (ends_ft[0], ends_ft[1]), station.name)
        edge.current = current
        return edge

    def _lay_main(
        self, station: Station, current: Heading, ends_ft: dict[Heading, int]
    ) -> dict[Heading, Edge]:
        """The edge at each end of the station: one and the same, unless a crossover parts it."""
        if not station.crossover:
            main = self._directed_edge(station, current, "main", TrackKind.MAIN, *ends_ft.values())
            return dict.fromkeys(Heading, main)
        points_ft = station.x_ft + current * _CROSSOVER_HALF_FT
        return {
            side: self._directed_edge(
                station, current, what, TrackKind.MAIN, points_ft, ends_ft[side]
            )
            for side, what in ((current.opposite, "main"), (current, "main beyond the crossover"))
        }

    def _lay_crossover(
        self, station: Station, mains: dict[Heading, dict[Heading, Edge]]
    ) -> tuple[str, ...]:
        """It trails in both mains, so a train running with the current must back through it."""
        ends_ft = station.x_ft - _CROSSOVER_HALF_FT, station.x_ft + _CROSSOVER_HALF_FT
        link = self._station_edge(station, "crossover", TrackKind.MAIN, *ends_ft)
        names = {current: self._label(station, current, "crossover switch") for current in Heading}
        for current, main in mains.items():
            back = current.opposite
            switch = self._add_switch(
                names[current], station, back, main[current], main[back], link
            )
            switch.mate = names[back]
        return tuple(names.values())

    def _join_main(
        self, station: Station, current: Heading, main: dict[Heading, Edge], kind: TrackKind | None
    ) -> Limits:
        from_ft, to_ft = main[Heading.UP].from_ft, main[Heading.DOWN].to_ft
        siding = None
        if kind is not None:
            siding = self._directed_edge(station, current, kind.value, kind, from_ft, to_ft)
        switches = []
        for side in (Heading.UP, Heading.DOWN):
            beyond = self._approach_by(station, side, current, main[side].end_ft(side))
            if siding is None:
                self._run_on(main[side], side, beyond)
                continue
            name = self._label(
                station, current, "exit switch" if side is current else "entry switch"
            )
            self._add_switch(name, station, side.opposite, beyond, main[side], siding)
            switches.append(name)
        side_track = siding.id if siding else ""
        return Limits(from_ft=from_ft, to_ft=to_ft, side_track=side_track, switches=tuple(switches))

    def _approach_by(
        self, station: Station, side: Heading, current: Heading, limit_ft: int
    ) -> Edge:
        """The edge that meets one main at a station's limit: a lead, if single track is next."""
        stretch = self._sides[station.name, side][0]
        if stretch.double:
            edge = self.edges[stretch_edge_id(stretch, current)]
            _set_end(edge, side.opposite, limit_ft)
            return edge
        name, ends_ft = (
            self._label(station, current, "lead"),
            (limit_ft, limit_ft + side * _MERGE_FT),
        )
        lead = self._add_edge(name, TrackKind.MAIN, station.line, ends_ft)
        lead.current = current
        return lead

    def _lay_siding(self, station: Station, kind: TrackKind, upper_ft: int, lower_ft: int) -> None:
        main = self._station_edge(station, "main", TrackKind.MAIN, upper_ft, lower_ft)
        siding = self._station_edge(station, kind.value, kind, upper_ft, lower_ft)
        switches = []
        for side in (Heading.UP, Heading.DOWN):
            compass = self._sides[station.name, side][0].direction_name(side)
            stem = self._approach(station, side, main.end_ft(side))
            name = f"{station.name} {compass} switch"
            if name in self.switches:
                # Where the directions are named from this station, both ends have one word.
                name = f"{station.name} lower switch"
            switches.append(self._add_switch(name, station, side.opposite, stem, main, siding).id)
        self.limits[station.name] = Limits(
            from_ft=upper_ft, to_ft=lower_ft, side_track=siding.id, switches=tuple(switches)
        )

    def _lay_spur(self, station: Station, upper_ft: int, lower_ft: int) -> None:
        """The switch is at the depot, with a train's length of station ground on either side."""
        faces = station.spur_faces
        ends_ft = {Heading.UP: upper_ft, Heading.DOWN: lower_ft}
        points_ft = station.x_ft
        lead = self._station_edge(
            station, "lead", TrackKind.MAIN, ends_ft[faces.opposite], points_ft
        )
        main = self._station_edge(station, "main", TrackKind.MAIN, points_ft, ends_ft[faces])
        length_ft = min(station.spur_ft, abs(ends_ft[faces] - points_ft))
        spur = self._station_edge(
            station, "spur", TrackKind.SPUR, points_ft, points_ft + faces * length_ft
        )
        switch = self._add_switch(f"{station.name} spur switch", station, faces, lead, main, spur)
        self.limits[station.name] = Limits(
            from_ft=upper_ft, to_ft=lower_ft, side_track=spur.id, switches=(switch.id,)
        )
        for side, edge in ((faces, main), (faces.opposite, lead)):
            self._run_on(edge, side, self._approach(station, side, ends_ft[side]))

    def _approach(self, station: Station, side: Heading, limit_ft: int) -> Edge:
        """The one edge that meets a station's limit, with a junction beyond it if lines part."""
        stretches = sorted(self._sides[station.name, side], key=lambda s: s.line != station.line)
        through, *branches = (self.edges[stretch_edge_id(stretch)] for stretch in stretches)
        for count, branch in reversed(list(enumerate(branches, 1))):
            points_ft = limit_ft + side * count * _JUNCTION_LEAD_FT
            for leg in (through, branch):
                _set_end(leg, side.opposite, points_ft)
            lead = self._add_edge(
                f"{station.name} lead to {branch.id}",
                TrackKind.MAIN,
                station.line,
                (limit_ft, points_ft),
            )
            name = f"{station.name} junction for {branch.id}"
            self._add_switch(name, station, side, lead, through, branch).tended = True
            through = lead
        _set_end(through, side.opposite, limit_ft)
        return through

    def _add_switch(
        self, name: str, station: Station, faces: Heading, stem: Edge, normal: Edge, reverse: Edge
    ) -> Switch:
        switch = Switch(
            id=name,
            station=station.name,
            line=station.line,
            x_ft=stem.end_ft(faces),
            faces=faces,
            stem=stem.id,
            normal=normal.id,
            reverse=reverse.id,
        )
        self.switches[name] = switch
        _set_link(stem, faces, name)
        _set_link(normal, faces.opposite, name)
        _set_link(reverse, faces.opposite, name)
        return switch

    @staticmethod
    def _run_on(edge: Edge, side: Heading, beyond: Edge) -> None:
        _set_link(edge, side, beyond.id)
        _set_link(beyond, side.opposite, edge.id)


def stretch_edge_id(stretch: Stretch, current: int = Heading.DOWN) -> str:
    """Where there are two mains, each is named as its trains run."""
    if stretch.double and current == Heading.UP:
        return f"{stretch.lower} - {stretch.upper}"
    return f"{stretch.upper} - {stretch.lower}"


def _set_end(edge: Edge, side: Heading, x_ft: int) -> None:
    if side is Heading.DOWN:
        edge.to_ft = x_ft
    else:
        edge.from_ft = x_ft


def _set_link(edge: Edge, side: Heading, link: str) -> None:
    if side is Heading.DOWN:
        edge.lower_link = link
    else:
        edge.upper_link = link
