"""Reading the traffic control machine: where each train is, and how far its signals take it."""

from msgspec import Struct
from msgspec.structs import replace

from orderboard.crews.dispatcher.division import Division
from orderboard.crews.dispatcher.jams import Plan, Spot
from orderboard.protocol.office_views import DispatcherView, SheetTrain
from orderboard.protocol.signalling import Ask, AuthorityKind, Occupant, Panel, Want
from orderboard.railroad.clock import MINUTE_S
from orderboard.railroad.signalling import Signal, SignalKind
from orderboard.railroad.territory import Territory
from orderboard.railroad.timetable import Run
from orderboard.rights.rank import class_of

_STARTING_S = 2 * MINUTE_S


class Move(Struct, kw_only=True):
    """One train in the territory, or at its door."""

    column: SheetTrain
    occupant: Occupant
    rank: int
    """Lower is superior."""
    run: Run | None
    place: int
    """Where its leading end is, numbered as in `jams`."""
    spot: Spot
    """Where the signals that it has will bring it."""
    signal: Signal | None
    """The next that it needs. None once it has a clear road out."""
    ask: Ask | None

    @property
    def train(self) -> str:
        return self.column.id


class Traffic:
    def __init__(
        self, division: Division, view: DispatcherView, panel: Panel, territory: Territory
    ) -> None:
        self._division, self._panel, self.now_s = division, panel, view.time_s
        railroad, signalling = division.railroad, division.railroad.signalling
        self.points = signalling.control_points(territory)
        self.plan = Plan(tuple(railroad.track.room_ft(name) for name in self.points[1:-1]))
        self.signals = [
            signal
            for name in self.points
            for signal in signalling.at_station[name]
            if signal.is_dispatchers and signal.ends_at in self.points
        ]
        self.claimed: set[str] = set()
        """The signals that are clear, or to be passed, and have a train to take them."""
        self.moves: list[Move] = []
        columns = {column.id: column for column in view.trains if not column.wrecked}
        for occupant in sorted(panel.occupants, key=lambda occupant: occupant.since_s):
            if occupant.train in columns and (
                move := self._read(columns[occupant.train], occupant)
            ):
                self.moves.append(move)

    def place_of(self, station: str) -> int:
        return 2 * self.points.index(station)

    def beyond(self, signal: Signal) -> int:
        """The place that a signal lets a train into."""
        return self.place_of(signal.station) + signal.heading * (signal.kind is not SignalKind.HOME)

    def facing(self, circuit: str, sign: int) -> Signal | None:
        found = (s for s in self.signals if s.heading == sign and circuit in s.approach)
        return next(found, None)

    def _read(self, column: SheetTrain, occupant: Occupant) -> Move | None:
        railroad, sign = self._division.railroad, occupant.sign
        signal = self.facing(occupant.circuits[-1], sign)
        if signal and not signal.governs(railroad.route(column.origin, column.destination)):
            return None
        if signal:
            place = self.beyond(signal) - sign
        else:
            # In the last block, or with its tail still there.
            into = [self.beyond(s) for s in self.signals if s.into in occupant.circuits]
            if not into:
                return None
            place = into[0]
        reach = place
        while signal and (siding := self._route_for(signal, column.id)) is not None:
            self.claimed.add(signal.id)
            reach, signal = self.beyond(signal), self.facing(signal.circuit(siding), sign)
        asks = (ask for ask in self._panel.asks if ask.train == column.id)
        schedule = railroad.schedule.get(column.identity.number)
        return Move(
            column=column,
            occupant=occupant,
            rank=0 if column.wreck_between else class_of(railroad, column.identity.number),
            run=Run(schedule, column.identity.day) if schedule else None,
            place=place,
            spot=Spot(reach, sign, column.length_ft),
            signal=signal,
            ask=next(
                (a for a in asks if signal and (a.want, a.subject) == (Want.SIGNAL, signal.id)),
                None,
            ),
        )

    def _route_for(self, signal: Signal, train: str) -> bool | None:
        """Whether it is lined for the siding; None if this train may not pass it."""
        for authority in self._panel.given(AuthorityKind.PASS, signal.id):
            if authority.train == train and not authority.used:
                return authority.siding
        setting = self._panel.setting(signal.id)
        if setting is None or not self._panel.is_cleared(signal.id) or signal.id in self.claimed:
            return None
        return setting.siding if setting.train in ("", train) else None

    def is_first(self, move: Move) -> bool:
        """Of trains that have been let into one block, only the leader can take the next signal."""
        if move.signal is None or move.signal.kind is SignalKind.ENTRANCE:
            return True
        queue = [other for other in self.moves if other.signal is move.signal]
        return min(queue, key=lambda other: other.ask is None) is move

    def is_safe(self, mover: Move | None = None, places: int = 0) -> bool:
        """Whether every train can get out, as things stand or with one let so much further."""
        return self.plan.can_all_get_out(
            replace(move.spot, place=move.spot.place + move.spot.sign * places * (move is mover))
            for move in self.moves
        )

    def running_s(self, move: Move, start: str, end: str) -> int:
        pace = self._division.pace(move.column, move.run)
        if start not in pace.index or end not in pace.index:
            return 0
        return abs(pace.running_s[pace.index[end]] - pace.running_s[pace.index[start]])

    def reaches_s(self, move: Move, station: str) -> int:
        """The soonest that it can be at a control point, there or ahead."""
        sign = move.spot.sign
        if move.place % 2 == 0:
            return self.now_s + self.running_s(move, self.points[move.place // 2], station)
        behind, ahead = (self.points[(move.place + step) // 2] for step in (-sign, sign))
        there_s = max(move.occupant.since_s + self.running_s(move, behind, ahead), self.now_s)
        return there_s + self.running_s(move, ahead, station)

    def leaves_s(self, move: Move, station: str) -> int:
        """The soonest that it can go on from there."""
        is_on_card = move.run is not None and station in move.run.schedule.stop_at
        card_s = move.run.leave_s(station) if move.run and is_on_card else self.now_s
        return max(self.reaches_s(move, station), card_s)

    def superior_train(self, move: Move, signal: Signal) -> str:
        """One that would be kept waiting if this train were let into a block."""
        block, division = self.beyond(signal), self._division
        through_s = self.leaves_s(move, signal.station) + _STARTING_S
        through_s += self.running_s(move, signal.station, signal.ends_at)
        for other in self.moves:
            door = self.points[(block - other.spot.sign) // 2]
            is_short_of_it = (block - other.spot.place) * other.spot.sign > 0
            is_sooner = is_short_of_it and self.leaves_s(other, door) < through_s + _STARTING_S
            if other.rank < move.rank and is_sooner:
                return other.train
        seen = {(other.column.identity.number, other.column.identity.day) for other in self.moves}
        ends = signal.station, signal.ends_at
        for run in division.runs_entering(ends, self.now_s, through_s + _STARTING_S):
            if run.schedule.train_class < move.rank and (run.schedule.number, run.day) not in seen:
                return f"No. {run.schedule.number}"
        return ""
