"""Working the traffic control machine: superior trains first, and never into a jam."""

from collections.abc import Collection

from msgspec.structs import replace

from orderboard.crews.dispatcher.division import Division
from orderboard.crews.dispatcher.traffic import Move, Traffic
from orderboard.crews.duty import Duty
from orderboard.protocol import locking
from orderboard.protocol.commands import Command
from orderboard.protocol.office_views import DispatcherView
from orderboard.protocol.signal_commands import AuthorizePassing, ClearSignal, RestoreSignal
from orderboard.protocol.signalling import AuthorityKind, Panel
from orderboard.railroad.clock import MINUTE_S, NEVER_S
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.signalling import Signal, SignalKind
from orderboard.railroad.territory import Territory

_AHEAD_S = 4 * MINUTE_S
"""A signal is cleared this long before its train can want it, so as to be seen clear."""
_GIVES_WAY_S = 40 * MINUTE_S
"""The longest that a train waits for a superior one, which may be held up itself."""
_UNUSED_S = 20 * MINUTE_S
_UNASKED_S = 10 * MINUTE_S
"""For how long a passenger train in a yard is given the signal without asking."""
_LONG_STAY_S = 10 * MINUTE_S
_JAMMED_S = 5 * MINUTE_S


class Control:
    """One look over one territory."""

    def __init__(
        self,
        division: Division,
        view: DispatcherView,
        panel: Panel,
        territory: Territory,
        blocked: Collection[tuple[str, str]],
        reachable: Collection[str],
    ) -> None:
        self._book, self._signalling = division.book, division.railroad.signalling
        self._panel, self._now_s, self._reachable = panel, view.time_s, reachable
        self._traffic = Traffic(division, view, panel, territory)
        self._wrecked = [column.id for column in view.trains if column.wrecked]
        self._blocked = {
            block.id
            for block in self._signalling.blocks.values()
            if any({*ends} <= {*block.stations} <= {*territory.stations} for ends in blocked)
        }
        self.wake_s = NEVER_S
        self.waiting: tuple[str, str] | None = None
        """The coach's words on a train that has asked and is being kept, and why it is."""

    def duty(self) -> Duty | None:
        traffic = self._traffic
        waiting = [move for move in traffic.moves if move.signal and traffic.is_first(move)]
        waiting.sort(key=lambda m: (m.rank, m.place in (0, traffic.plan.last), self._ready_s(m)))
        duties = (self._advance(move, move.signal) for move in waiting if move.signal)
        duty = self._take_back() or next(filter(None, duties), None)
        return duty or next(filter(None, map(self._break_jam, waiting)), None)

    def _duty(self, text: str, why: str, topic: Topic, command: Command) -> Duty:
        return Duty(text=text, why=why, rule=self._book.number(topic), commands=(command,))

    def _is_due(self, time_s: int) -> bool:
        if time_s > self._now_s:
            self.wake_s = min(self.wake_s, time_s)
        return time_s <= self._now_s

    def _ready_s(self, move: Move) -> int:
        return move.ask.time_s if move.ask else move.occupant.since_s

    def _take_back(self) -> Duty | None:
        traffic = self._traffic
        for signal in traffic.signals:
            setting = self._panel.setting(signal.id)
            if setting is None or setting.releases_s is not None:
                continue
            why = "No train is there to take it, and it locks others out."
            if signal.id in traffic.claimed:
                is_wanted = signal.kind is SignalKind.ENTRANCE and any(m.ask for m in traffic.moves)
                if not (is_wanted and self._is_due(setting.since_s + _UNUSED_S)):
                    continue
                why = f"{setting.train or 'Its train'} has not used it, and others are waiting."
            text = f"Put the {signal.id} back to Stop."
            return self._duty(text, why, Topic.SIGNALS_IN_TIME, RestoreSignal(signal.id))
        return None

    def _wants_s(self, move: Move, signal: Signal) -> int:
        """From when a signal should be clear for it."""
        traffic = self._traffic
        if move.ask:
            return self._now_s
        if signal.kind is SignalKind.HOME:
            is_in_the_block = move.place == move.spot.place
            return (
                traffic.reaches_s(move, signal.station) - _AHEAD_S if is_in_the_block else NEVER_S
            )
        wants_s = traffic.leaves_s(move, signal.station) - _AHEAD_S
        if signal.kind is SignalKind.LEAVING:
            return wants_s
        if move.run is None or move.column.identity.kind is not TrainKind.PASSENGER:
            return NEVER_S
        # It may be a while at the yard, but should find the signal clear as it comes.
        is_coming = move.occupant.circuits[-1] not in signal.edges
        card_s = move.run.due_s(signal.station) if is_coming else move.run.leave_s(signal.station)
        is_in_time = self._now_s < max(card_s, move.occupant.since_s) + _UNASKED_S
        return card_s - _AHEAD_S if is_coming or is_in_time else NEVER_S

    def _advance(self, move: Move, signal: Signal) -> Duty | None:
        if not self._is_due(self._wants_s(move, signal)):
            return None
        if signal.kind is SignalKind.HOME:
            return self._bring_in(move, signal)
        if why := self._reason_to_keep(move, signal, 1):
            if move.ask and not self.waiting:
                self.waiting = f"Keep {move.train} at {signal.station} for now.", why
            return None
        why = f"The block to {signal.ends_at} is free, and no better train wants it."
        return self._give(move, signal, False, why)

    def _reason_to_keep(self, move: Move, signal: Signal, places: int) -> str:
        """Out of the block beyond a signal, which is so many places past where it has been let."""
        traffic = self._traffic
        if why := locking.obstruction(self._signalling, self._panel, signal, False, move.train):
            return why
        is_at_the_door = signal.kind is SignalKind.ENTRANCE
        if signal.into in self._blocked or (self._blocked and is_at_the_door):
            return "" if move.column.wreck_between else "The line is blocked."
        if not traffic.is_safe(move, places) and (is_at_the_door or traffic.is_safe()):
            return "If it went on, there would be more trains than sidings to meet them."
        superior = traffic.superior_train(move, signal)
        here = [m for m in traffic.moves if m.spot.place == traffic.place_of(signal.station)]
        is_in_its_way = not is_at_the_door and sum(m.train != superior for m in here) > 1
        if superior and not is_in_its_way and not self._is_due(self._ready_s(move) + _GIVES_WAY_S):
            self.wake_s = min(self.wake_s, self._now_s + 2 * MINUTE_S)
            return f"{superior} will want the block first."
        return ""

    def _bring_in(self, move: Move, signal: Signal) -> Duty | None:
        traffic = self._traffic
        if not traffic.is_safe(move, 1) and traffic.is_safe():
            return None
        onward = traffic.facing(signal.into, signal.heading)
        assert onward is not None
        kept = self._reason_to_keep(move, onward, 2)
        if traffic.leaves_s(move, signal.station) > self._now_s + _LONG_STAY_S:
            kept = kept or "It is not due out for a while."
        against = [
            other.rank
            for other in traffic.moves
            if other.spot.sign != signal.heading and (other.place - move.place) * signal.heading > 0
        ]
        is_the_better = bool(against) and move.rank < min(against)
        fits = traffic.plan.fits(replace(move.spot, place=traffic.beyond(signal)))
        prefers_siding = bool(kept) and fits and not is_the_better
        for siding in (prefers_siding, not prefers_siding):
            if not locking.obstruction(self._signalling, self._panel, signal, siding, move.train):
                why = "Nothing needs the main track more than it does."
                if siding != prefers_siding:
                    why = "The other track is taken."
                elif siding:
                    why = f"It will have to wait there. {kept}"
                return self._give(move, signal, siding, why)
        return None

    def _give(self, move: Move, signal: Signal, siding: bool, why: str) -> Duty | None:
        if signal.station in self._panel.failed:
            why = f"The signals at {signal.station} have failed, but the track beyond is free."
            return self._let_by(move, signal, siding, why)
        if self._panel.is_cleared(signal.id):
            return None
        track = " into the siding" if siding else ""
        text = f"Clear the {signal.id} for {move.train}{track}."
        return self._duty(
            text, why, Topic.TRAFFIC_CONTROL, ClearSignal(signal.id, siding, move.train)
        )

    def _let_by(self, move: Move, signal: Signal, siding: bool, why: str) -> Duty | None:
        if move.ask is None or move.ask.station not in self._reachable:
            return None
        text = f"Authorize {move.train} to pass the {signal.id}."
        command = AuthorizePassing(signal.id, move.train, siding)
        return self._duty(text, why, Topic.PASS_STOP_SIGNAL, command)

    def _break_jam(self, move: Move) -> Duty | None:
        """Only by passing a signal can a wreck train reach its work, or a jam be sawed apart."""
        signal, panel = move.signal, self._panel
        if signal is None or move.ask is None:
            return None
        in_the_way = [other for other in panel.on(signal.into) if other.train != move.train]
        opposing = [other for other in in_the_way if other.sign != signal.heading]
        if locking.opposing_move(self._signalling, panel, signal, False, move.train, self._wrecked):
            return None
        if move.column.wreck_between and self._blocked and in_the_way:
            is_its_work = any(other.train in self._wrecked for other in in_the_way)
            if is_its_work or self._is_due(move.ask.time_s + _JAMMED_S):
                return self._let_by(move, signal, False, "It must get to the wreck.")
        is_one_moving = any(a.kind is AuthorityKind.PASS and not a.used for a in panel.authorities)
        if not opposing or is_one_moving or signal.kind is SignalKind.ENTRANCE:
            return None
        if any(other.train in self._wrecked for other in in_the_way) or self._traffic.is_safe():
            return None
        # One that stands at a home signal is next to the trains that it must saw by.
        patience_s = _JAMMED_S * (1 if signal.kind is SignalKind.HOME else 3)
        if not self._is_due(move.ask.time_s + patience_s):
            return None
        why = f"No signal can get it and {opposing[0].train} by each other. They must saw by."
        return self._let_by(move, signal, False, why)
