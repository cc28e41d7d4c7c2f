"""The dispatcher's duties toward signals and subdivisions. They come before any order."""

from orderboard.crews.dispatcher.control import Control
from orderboard.crews.dispatcher.division import Division
from orderboard.crews.duty import Duty
from orderboard.protocol import locking
from orderboard.protocol import signal_commands as commands
from orderboard.protocol.blocks import trains_in_block
from orderboard.protocol.commands import Command
from orderboard.protocol.office_views import DispatcherView, NoticeKind
from orderboard.protocol.signalling import Ask, AuthorityKind, Panel, Want
from orderboard.railroad.clock import MINUTE_S, NEVER_S
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.territory import Method
from orderboard.rights.rank import EXTRA_CLASS, class_of

_FOLLOWS_AFTER_S = 10 * MINUTE_S
"""The start that a train is given before another is let into its manual block."""
_LIMITS_MIN = 180
_UNUSED_S = 45 * MINUTE_S
"""Longer than two trains take to saw by."""
_GETTING_THROUGH_S = 8 * MINUTE_S
"""Lost at the two ends of a subdivision."""


class Permissions:
    """One look over the machine and the calls that are waiting."""

    def __init__(self, division: Division, view: DispatcherView, panel: Panel) -> None:
        self._division, self._view, self._panel = division, view, panel
        self._railroad, self._signalling = division.railroad, division.railroad.signalling
        self._columns = {column.id: column for column in view.trains}
        self._wrecked = [column.id for column in view.trains if column.wrecked]
        notices = [notice for notice in view.notices if notice.ended_s is None]
        self._blocked = [n.between for n in notices if n.kind is not NoticeKind.WIRE_DOWN]
        breaks = [notice.between for notice in notices if notice.kind is NoticeKind.WIRE_DOWN]
        self._reachable = self._railroad.reached_from(view.station, breaks)
        self.wake_s = NEVER_S
        self.waiting: tuple[str, str] | None = None
        """The coach's words on a train that has asked and is being kept, and why it is."""

    def duty(self) -> Duty | None:
        answer = {
            Want.BLOCK: self._give_block,
            Want.SIGNAL: self._let_by_interlocking,
            Want.SUBDIVISION: self._give_subdivision,
            Want.LIMITS: self._give_limits,
        }
        for ask in sorted(self._panel.asks, key=lambda ask: (self._rank(ask.train), ask.time_s)):
            if ask.station in self._reachable and (duty := answer[ask.want](ask)):
                return duty
        if duty := self._withdraw():
            return duty
        for territory in self._railroad.territories:
            if territory.method is Method.TRAFFIC_CONTROL:
                control = Control(
                    self._division,
                    self._view,
                    self._panel,
                    territory,
                    self._blocked,
                    self._reachable,
                )
                if duty := control.duty():
                    return duty
                self.wake_s = min(self.wake_s, control.wake_s)
                self.waiting = self.waiting or control.waiting
        return None

    def _rank(self, train: str) -> int:
        column = self._columns.get(train)
        if column is None:
            return EXTRA_CLASS
        return 0 if column.wreck_between else class_of(self._railroad, column.identity.number)

    def _duty(self, text: str, why: str, topic: Topic, command: Command) -> Duty:
        return Duty(text=text, why=why, rule=self._division.book.number(topic), commands=(command,))

    def _keep(self, ask: Ask, why: str, until_s: int = NEVER_S) -> None:
        self.wake_s = min(self.wake_s, until_s)
        self.waiting = self.waiting or (f"Keep {ask.train} at {ask.station} for now.", why)

    def _give_block(self, ask: Ask) -> Duty | None:
        signal, view = self._signalling.signals[ask.subject], self._view
        ahead = trains_in_block(self._railroad, signal, view.trains, view.sheet, ask.train)
        if not ahead:
            text = f"Tell {ask.station} that the block to {signal.ends_at} is clear."
            why = "By your sheet, every train that went in that way is out."
            return self._duty(
                text, why, Topic.CLEAR_BLOCK, commands.GiveBlock(signal.id, ask.train)
            )
        names, follows_s = " and ".join(ahead), max(ahead.values()) + _FOLLOWS_AFTER_S
        if view.time_s < follows_s:
            self._keep(ask, f"{names} went into the block only just now.", follows_s)
            return None
        return self._duty(
            f"Let {ask.train} follow {names} from {ask.station}.",
            "The block is not reported clear, but the train ahead has a good start.",
            Topic.OCCUPIED_BLOCK,
            commands.GiveBlock(signal.id, ask.train, occupied=True),
        )

    def _let_by_interlocking(self, ask: Ask) -> Duty | None:
        if self._signalling.signals[ask.subject].is_dispatchers:
            return None
        return self._duty(
            f"Authorize {ask.train} to pass the {ask.subject}.",
            "The operator cannot clear it, and will see that the other road is held.",
            Topic.PASS_STOP_SIGNAL,
            commands.AuthorizePassing(ask.subject, ask.train),
        )

    def _give_subdivision(self, ask: Ask) -> Duty | None:
        territory, column = self._signalling.territories[ask.subject], self._columns[ask.train]
        is_blocked = any({*ends} <= {*territory.stations} for ends in self._blocked)
        holders = [a.train for a in self._panel.authorities if a.subject == territory.name]
        if others := [train for train in holders if train not in (*self._wrecked, ask.train)]:
            self._keep(ask, f"{others[0]} has not reported clear of {territory.name}.")
            return None
        if is_blocked and not column.wreck_between:
            self._keep(ask, "The line is blocked.")
            return None
        pace, now_s = self._division.pace(column, None), self._view.time_s
        times_s = [pace.running_s[pace.index[end]] for end in territory.ends if end in pace.index]
        through_s = now_s + max(times_s) - min(times_s) + _GETTING_THROUGH_S
        for run in self._division.runs_entering(territory.ends, now_s - 5 * MINUTE_S, through_s):
            if run.schedule.train_class < self._rank(ask.train):
                why = f"No. {run.schedule.number} is due onto {territory.name} too soon."
                self._keep(ask, why, now_s + 2 * MINUTE_S)
                return None
        return self._duty(
            f"Give {territory.name} to {ask.train}.",
            "No train has it, and no better train is due to want it.",
            territory.topic,
            commands.GiveSubdivision(territory.name, ask.train),
        )

    def _can_use(self, train: str, block: str) -> bool:
        """Limits would only shut others out of a block that the train is not yet let into."""
        panel = self._panel
        if self._rank(train) == 0 or any(occupant.train == train for occupant in panel.on(block)):
            return True
        return any(
            signal.into == block and occupant.train == train
            for signal, _ in locking.locked_routes(self._signalling, panel)
            for occupant in locking.trains_facing(panel, signal)
        )

    def _withdraw(self) -> Duty | None:
        """What a train cannot use only keeps others waiting."""
        calling = [ask.train for ask in self._panel.asks if ask.station in self._reachable]
        for given in self._panel.authorities:
            is_idle = False
            if given.kind is AuthorityKind.LIMITS and given.train in calling:
                is_idle = not self._can_use(given.train, given.subject)
            elif given.kind is AuthorityKind.PASS and not (given.used or given.office):
                is_idle = self._view.time_s >= given.time_s + _UNUSED_S
                self.wake_s = min(self.wake_s, given.time_s + _UNUSED_S)
            if is_idle:
                text = f"Withdraw your word to {given.train}."
                why = f"You said, “{given.text}” It cannot act on that, and others are locked out."
                command = commands.WithdrawAuthority(given.serial)
                return self._duty(text, why, Topic.SIGNALS_IN_TIME, command)
        return None

    def _give_limits(self, ask: Ask) -> Duty | None:
        block, signalling = ask.subject, self._signalling
        if not self._can_use(ask.train, block):
            return None
        if why := locking.limits_objection(
            signalling, self._panel, block, ask.train, self._wrecked
        ):
            self._keep(ask, why)
            return None
        return self._duty(
            f"Give {ask.train} working limits, {block}.",
            "No other train is in that block, or has a signal into it.",
            Topic.WORKING_LIMITS,
            commands.GiveLimits(block, ask.train, _LIMITS_MIN),
        )
