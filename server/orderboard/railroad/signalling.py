"""Where the fixed signals stand, what each governs, and which track is circuited."""

from collections.abc import Iterator
from enum import StrEnum
from itertools import pairwise

from msgspec import Struct

from orderboard.railroad.line import Heading, Station, Stretch
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.territory import Interlocking, Method, Territory
from orderboard.railroad.track import Edge, Track, TrackKind, stretch_edge_id

RESTRICTED_MPH = 15


class SignalKind(StrEnum):
    HOME = "home"
    """Under traffic control, into a station's main track or its siding."""
    LEAVING = "leaving"
    """Under traffic control, from one track of a station into the block beyond."""
    ENTRANCE = "entrance"
    """Into traffic control from a yard. Many trains may face it, so it is cleared for one."""
    BLOCK = "block"
    """A manual block signal. Nothing but the rules keeps an operator from clearing it."""
    INTERLOCKING = "interlocking"


class Signal(Struct, frozen=True, kw_only=True):
    id: str
    kind: SignalKind
    station: str
    heading: Heading
    x_ft: int
    ends_ft: int
    """Where the track that it governs ends."""
    ends_at: str
    """The station there."""
    edges: tuple[str, ...]
    """It stands at the far end of these."""
    toward: str = ""
    """For one that lets a train out of its station: the next station that way."""
    into: str = ""
    """The circuit that it governs. A manual block has none."""
    into_siding: str = ""
    switch: str = ""
    """The power switch in its route."""
    beside: tuple[str, ...] = ()
    """The circuits on that switch's two legs."""
    from_siding: bool = False
    approach: tuple[str, ...] = ()
    """The circuits on which a train faces it, nearest first."""

    @property
    def is_dispatchers(self) -> bool:
        return self.kind not in (SignalKind.BLOCK, SignalKind.INTERLOCKING)

    @property
    def topic(self) -> Topic:
        """Of the rule that makes a train stop for it."""
        if self.is_dispatchers:
            return Topic.TRAFFIC_CONTROL
        return Topic.BLOCK_SIGNAL if self.kind is SignalKind.BLOCK else Topic.INTERLOCKING

    def circuit(self, siding: bool) -> str:
        return self.into_siding if siding and self.into_siding else self.into

    def governs(self, route: tuple[str, ...]) -> bool:
        """At a junction, a train bound down the other line has nothing to do with it."""
        return not self.toward or self.toward in route


class Block(Struct, frozen=True, kw_only=True):
    """Under traffic control, the main track from one siding to the next. It is one circuit."""

    id: str
    stations: tuple[str, ...]
    """Upper first, with any between that have no siding."""


class Signalling:
    def __init__(
        self,
        track: Track,
        stations: dict[str, Station],
        stretch: dict[tuple[str, str], Stretch],
        territories: tuple[Territory, ...],
        interlockings: tuple[Interlocking, ...],
    ) -> None:
        self._track, self._stations, self._stretch = track, stations, stretch
        self.territories = {territory.name: territory for territory in territories}
        self.interlockings = {plant.station: plant for plant in interlockings}
        self.is_in_use = bool(territories or interlockings)
        self.signals: dict[str, Signal] = {}
        self.blocks: dict[str, Block] = {}
        self.circuit_of: dict[str, str] = {}
        """By edge. One that is a circuit by itself gives the circuit its name."""
        self.guarded: dict[str, Territory] = {}
        """By edge: where signals or sole possession protect a train, and it need not flag."""
        self._territory_of: dict[tuple[str, str], Territory] = {}
        for territory in territories:
            for upper, lower in pairwise(territory.stations):
                self._territory_of[upper, lower] = self._territory_of[lower, upper] = territory
            if territory.method is not Method.MANUAL_BLOCK:
                self.guarded |= dict.fromkeys(self._edges_within(territory.stations), territory)
            if territory.method is Method.TRAFFIC_CONTROL:
                self._lay_blocks(territory)
        for territory in territories:
            for heading in Heading:
                if territory.method is Method.TRAFFIC_CONTROL:
                    self._lay_controlled_signals(territory, heading)
                elif territory.method is Method.MANUAL_BLOCK:
                    self._lay_block_signals(territory, heading)
        for plant in interlockings:
            for heading in Heading:
                self._lay_interlocking_signal(plant.station, heading)
        self.at_station: dict[str, list[Signal]] = {}
        self._at_end: dict[tuple[str, int], list[Signal]] = {}
        for signal in self.signals.values():
            self.at_station.setdefault(signal.station, []).append(signal)
            for edge in signal.edges:
                self._at_end.setdefault((edge, signal.heading), []).append(signal)

    @property
    def circuited_stations(self) -> list[str]:
        """Those with signals that go by track circuits, and so can fail."""
        return [name for name, signals in self.at_station.items() if any(s.into for s in signals)]

    def territory(self, one: str, other: str) -> Territory | None:
        """Of the stretch between two neighbouring stations."""
        return self._territory_of.get((one, other))

    def is_exempt(self, one: str, other: str) -> bool:
        """Whether trains go between neighbouring stations with no schedule, order or rank."""
        territory = self._territory_of.get((one, other))
        return territory is not None and territory.method is not Method.MANUAL_BLOCK

    def is_part_of(self, edge: str, name: str) -> bool:
        """Whether an edge is in a block or on a subdivision."""
        territory = self.guarded.get(edge)
        return territory is not None and name in (territory.name, self.circuit_of.get(edge))

    def signal_at(self, edge: str, sign: int, route: tuple[str, ...]) -> Signal | None:
        """The one that a train on a route meets as it runs off the end of an edge."""
        return next((s for s in self._at_end.get((edge, sign), ()) if s.governs(route)), None)

    def facing(self, circuit: str, sign: int) -> Signal | None:
        """The next signal for a train whose leading end is on a circuit."""
        signals = (s for s in self.signals.values() if s.heading == sign and circuit in s.approach)
        return min(signals, key=lambda signal: signal.x_ft * sign, default=None)

    def subject_ahead(self, edge: str, sign: int, block: bool) -> str:
        """What a crew there would telephone about: the dispatcher's next signal, or a block."""
        circuit = self.circuit_of.get(edge, "")
        signal = self.facing(circuit, sign)
        if block and circuit in self.blocks:
            return circuit
        if signal is None or not signal.is_dispatchers:
            return ""
        return signal.into if block else signal.id

    def subdivision_from(self, station: str, route: tuple[str, ...]) -> Territory | None:
        """The one that a train on a route enters as it leaves a station."""
        if not self.territories or station not in route[:-1]:
            return None
        territory = self.territory(station, route[route.index(station) + 1])
        is_entered = territory and territory.is_subdivision and station in territory.ends
        return territory if is_entered else None

    def control_points(self, territory: Territory) -> list[str]:
        """Its end yards and the sidings between, upper first."""
        first, *inner, last = territory.stations
        return [first, *(name for name in inner if self._stations[name].siding_ft), last]

    def _edges_within(self, stations: tuple[str, ...]) -> Iterator[str]:
        """From the limits of the first station to those of the last."""
        yield from (stretch_edge_id(self._stretch[ends]) for ends in pairwise(stations))
        yield from (e.id for e in self._track.edges.values() if e.station in stations[1:-1])

    def _station_edges(self, station: str, sign: int) -> tuple[str, ...]:
        """Those by which a train so headed runs out of the station."""
        exit_ft = self._track.limits[station].exit_ft(sign)
        edges = self._track.edges.values()
        return tuple(e.id for e in edges if e.station == station and e.end_ft(sign) == exit_ft)

    def _lay_blocks(self, territory: Territory) -> None:
        for upper, lower in pairwise(self.control_points(territory)):
            block = Block(id=f"{upper} to {lower}", stations=territory.between(upper, lower))
            self.blocks[block.id] = block
            self.circuit_of |= dict.fromkeys(self._edges_within(block.stations), block.id)

    def _circuits(self, edges: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.circuit_of.setdefault(edge, edge) for edge in edges))

    def _edges_behind(self, edge: Edge, sign: int) -> tuple[str, ...]:
        """The open line by which trains so headed come to an edge, back to the last station."""
        link = edge.link(-sign)
        behind = [link] if link else []
        if switch := self._track.switches.get(link):
            behind = [switch.normal, switch.reverse] if switch.faces == -sign else [switch.stem]
        found: tuple[str, ...] = ()
        for other in map(self._track.edges.__getitem__, behind):
            if not other.station:
                found += (other.id, *self._edges_behind(other, sign))
        return found

    def _add(self, signal: Signal) -> None:
        self.signals[signal.id] = signal

    def _name(self, station: str, neighbour: str, heading: Heading, what: str) -> str:
        return f"{station} {self._stretch[station, neighbour].direction_name(heading)}ward {what}"

    def _lay_controlled_signals(self, territory: Territory, heading: Heading) -> None:
        track, points = self._track, self.control_points(territory)[::heading]
        for index, (here, there) in enumerate(pairwise(points)):
            limits, toward = track.limits[here], territory.between(here, there)[1]
            block = self.circuit_of[stretch_edge_id(self._stretch[here, toward])]
            edges = self._station_edges(here, heading)
            if index:
                self._lay_home_signal(here, territory.between(here, points[index - 1])[1], edges)
            for faced in [(edge,) for edge in edges] if index else [edges]:
                edge = track.edges[faced[0]]
                what = f"{edge.kind} signal" if index else "signal"
                approach = faced if index else faced + self._edges_behind(edge, heading)
                signal = Signal(
                    id=self._name(here, toward, heading, what),
                    kind=SignalKind.LEAVING if index else SignalKind.ENTRANCE,
                    station=here,
                    heading=heading,
                    x_ft=limits.exit_ft(heading),
                    ends_ft=track.limits[there].entry_ft(heading),
                    ends_at=there,
                    edges=faced,
                    toward=toward,
                    into=block,
                    switch=limits.switches[heading > 0] if index else "",
                    beside=self._circuits(edges) if index else (),
                    from_siding=edge.kind is TrackKind.SIDING,
                    approach=self._circuits(approach),
                )
                self._add(signal)

    def _lay_home_signal(self, station: str, behind: str, tracks: tuple[str, ...]) -> None:
        limits = self._track.limits[station]
        heading = Heading(1 if self._stations[station].x_ft > self._stations[behind].x_ft else -1)
        edge = stretch_edge_id(self._stretch[station, behind])
        main, siding = self._circuits(tracks)
        signal = Signal(
            id=self._name(station, behind, heading, "home signal"),
            kind=SignalKind.HOME,
            station=station,
            heading=heading,
            x_ft=limits.entry_ft(heading),
            ends_ft=limits.exit_ft(heading),
            ends_at=station,
            edges=(edge,),
            into=main,
            into_siding=siding,
            switch=limits.switches[heading < 0],
            beside=(main, siding),
            approach=self._circuits((edge,)),
        )
        self._add(signal)

    def _lay_block_signals(self, territory: Territory, heading: Heading) -> None:
        offices = [name for name in territory.stations if self._stations[name].is_block_office]
        for here, there in pairwise(offices[::heading]):
            toward = territory.between(here, there)[1]
            signal = Signal(
                id=self._name(here, toward, heading, "block signal"),
                kind=SignalKind.BLOCK,
                station=here,
                heading=heading,
                x_ft=self._track.limits[here].exit_ft(heading),
                ends_ft=self._track.limits[there].entry_ft(heading),
                ends_at=there,
                edges=self._station_edges(here, heading),
                toward=toward,
            )
            self._add(signal)

    def _lay_interlocking_signal(self, station: str, heading: Heading) -> None:
        limits = self._track.limits[station]
        (plant,) = self._station_edges(station, heading)
        behind = self._edges_behind(self._track.edges[plant], heading)
        stretch = next(s for ends, s in self._stretch.items() if ends[0] == station)
        signal = Signal(
            id=f"{station} {stretch.direction_name(heading)}ward home signal",
            kind=SignalKind.INTERLOCKING,
            station=station,
            heading=heading,
            x_ft=limits.entry_ft(heading),
            ends_ft=limits.exit_ft(heading),
            ends_at=station,
            edges=behind[:1],
            into=self._circuits((plant,))[0],
            approach=self._circuits(behind),
        )
        self._add(signal)
