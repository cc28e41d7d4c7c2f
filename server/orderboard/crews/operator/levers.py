"""An operator's duties at a manual block signal or an interlocking."""

from orderboard.crews.duty import Duty
from orderboard.crews.operator.window import Window
from orderboard.protocol import locking
from orderboard.protocol import signal_commands as commands
from orderboard.protocol.commands import Command
from orderboard.protocol.office_views import OperatorView
from orderboard.protocol.sights import TrainSight, Trouble
from orderboard.protocol.signalling import AuthorityKind, Panel
from orderboard.railroad.clock import MINUTE_S, NEVER_S
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Rulebook, Topic
from orderboard.railroad.signalling import Signal, SignalKind

_FOLLOWS_AFTER_S = 15 * MINUTE_S
"""With the wire down, and no way to know how the train ahead is getting on."""
_OTHER_ROAD_WAITS_S = 5 * MINUTE_S
_STANDS_S = 4 * MINUTE_S
"""At the home signal, before he asks to let a train into the plant behind another."""


class Levers:
    """One look at the levers and out of the window."""

    def __init__(
        self, railroad: Railroad, book: Rulebook, view: OperatorView, panel: Panel
    ) -> None:
        self._railroad, self._book, self._view, self._panel = railroad, book, view, panel
        self._window = Window(railroad, view)
        signals = railroad.signalling.at_station[view.station]
        self._signals = [signal for signal in signals if not signal.is_dispatchers]
        self.wake_s = NEVER_S

    def pull(self) -> Duty | None:
        """What he can do on his own."""
        for signal in self._signals:
            is_block = signal.kind is SignalKind.BLOCK
            if duty := self._work_block(signal) if is_block else self._work_home(signal):
                return duty
        return self._serve_other_road() or next(
            filter(None, map(self._permit, self._signals)), None
        )

    def ask(self) -> Duty | None:
        """What he needs the dispatcher for. Trains must have been reported first."""
        panel = self._panel
        for signal in self._signals:
            if panel.setting(signal.id) or panel.given(AuthorityKind.CLEAR_BLOCK, signal.id):
                continue
            settled = [ask.train for ask in panel.asks if ask.subject == signal.id]
            settled += [word.train for word in panel.authorities if word.subject == signal.id]
            for train in self._facing(signal):
                if train.id in settled:
                    continue
                command = commands.AskAuthority(signal.id, train.id)
                if signal.kind is SignalKind.BLOCK:
                    text = f"Ask the dispatcher for the block to {signal.ends_at} for {train.id}."
                    why = "Only he knows whether the last train is out of it."
                    return self._duty(text, why, Topic.CLEAR_BLOCK, command)
                if self._will_not_clear(train):
                    text = f"Ask the dispatcher to let {train.id} pass the {signal.id}."
                    return self._duty(text, "It will not clear.", Topic.PASS_STOP_SIGNAL, command)
        return None

    def _duty(self, text: str, why: str, topic: Topic, command: Command) -> Duty:
        return Duty(text=text, why=why, rule=self._book.number(topic), commands=(command,))

    def _is_due(self, time_s: int) -> bool:
        if time_s > self._view.time_s:
            self.wake_s = min(self.wake_s, time_s)
        return time_s <= self._view.time_s

    def _facing(self, signal: Signal) -> list[TrainSight]:
        """The trains in sight that may want it."""
        if signal.kind is SignalKind.INTERLOCKING:
            names = [occupant.train for occupant in locking.trains_facing(self._panel, signal)]
            trains = [train for train in self._view.scene.trains if train.id in names]
        else:
            schedules = self._railroad.schedule
            trains = [
                train
                for train in self._window.concerned()
                if train.place.heading is signal.heading
                and not (
                    (schedule := schedules.get(train.identity.number))
                    and signal.toward not in schedule.stop_at
                )
            ]
        return [train for train in trains if train.trouble is not Trouble.WRECKED]

    def _restore(self, signal: Signal, why: str, topic: Topic) -> Duty:
        text = f"Put the {signal.id} back to Stop."
        return self._duty(text, why, topic, commands.RestoreSignal(signal.id))

    def _work_block(self, signal: Signal) -> Duty | None:
        setting, facing = self._panel.setting(signal.id), self._facing(signal)
        if setting and setting.used:
            duty = self._restore(signal, "A train is in the block now.", Topic.CLEAR_BLOCK)
            duty.urgent = bool(facing)
            return duty
        if setting and not facing:
            return self._restore(signal, "It rests at Stop.", Topic.BLOCK_SIGNAL)
        if facing and not setting and self._panel.given(AuthorityKind.CLEAR_BLOCK, signal.id):
            text = f"Clear the {signal.id} for {facing[0].id}."
            why = f"The dispatcher says that the block to {signal.ends_at} is clear."
            return self._duty(text, why, Topic.CLEAR_BLOCK, commands.ClearSignal(signal.id))
        return None

    def _is_other_roads_turn(self) -> bool:
        """Our own trains come first, unless the other has waited long and none is in sight."""
        crossing = self._panel.crossing
        if crossing is None or crossing.waiting_s is None:
            return False
        if not any(locking.trains_facing(self._panel, signal) for signal in self._signals):
            return True
        is_in_sight = any(map(self._facing, self._signals))
        return not is_in_sight and self._is_due(crossing.waiting_s + _OTHER_ROAD_WAITS_S)

    def _work_home(self, signal: Signal) -> Duty | None:
        panel = self._panel
        coming = [] if self._is_other_roads_turn() else locking.trains_facing(panel, signal)
        if panel.is_cleared(signal.id) and not coming:
            return self._restore(signal, "It locks the other road out.", Topic.SIGNALS_IN_TIME)
        if not coming or locking.objection(self._railroad.signalling, panel, signal):
            return None
        text = f"Clear the {signal.id} for {coming[0].train}."
        why = "It is on the approach, and must stop unless it finds the signal clear."
        return self._duty(text, why, Topic.SIGNALS_IN_TIME, commands.ClearSignal(signal.id))

    def _serve_other_road(self) -> Duty | None:
        signalling = self._railroad.signalling
        if locking.crossing_objection(signalling, self._panel):
            return None
        is_failed = self._view.station in self._panel.failed
        if not (self._is_other_roads_turn() or (is_failed and not self._view.wire_up)):
            return None
        text = f"Give the crossing to the {signalling.interlockings[self._view.station].road}."
        why = "Its train is waiting, and none of ours is near."
        return self._duty(text, why, Topic.INTERLOCKING, commands.GiveCrossing())

    def _will_not_clear(self, train: TrainSight) -> bool:
        if self._view.station in self._panel.failed:
            return True
        return train.stopped_s is not None and self._is_due(train.stopped_s + _STANDS_S)

    def _permit(self, signal: Signal) -> Duty | None:
        panel, view = self._panel, self._view
        is_block = signal.kind is SignalKind.BLOCK
        if panel.is_cleared(signal.id) or (panel.crossing and panel.crossing.until_s is not None):
            return None
        kind = AuthorityKind.FOLLOW if is_block else AuthorityKind.PASS
        words = {authority.train: authority for authority in panel.given(kind, signal.id)}
        for train in self._facing(signal):
            word = words.get(train.id)
            if train.stopped_s is None or (word and not word.office):
                continue
            why = f"The dispatcher says: {word.text}" if word else ""
            if is_block and not word and not view.wire_up and self._has_a_start(signal):
                why = "With the wire down you may, once the train ahead has a good start."
            if why:
                text = f"Let {train.id} by the {signal.id} at Stop."
                topic = Topic.OCCUPIED_BLOCK if is_block else Topic.PASS_STOP_SIGNAL
                return self._duty(text, why, topic, commands.PermitPast(signal.id, train.id))
        return None

    def _has_a_start(self, signal: Signal) -> bool:
        gone = (m for m in self._view.record if m.identity.heading is signal.heading)
        return all(m.left_s is None or self._is_due(m.left_s + _FOLLOWS_AFTER_S) for m in gone)
