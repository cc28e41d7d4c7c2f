"""The lever frame of a block office or an interlocking tower."""

from collections.abc import Sequence
from functools import partial

from orderboard.protocol import locking
from orderboard.protocol import signal_commands as commands
from orderboard.protocol.commands import Command
from orderboard.protocol.office_views import OperatorView
from orderboard.protocol.signalling import AuthorityKind, Panel
from orderboard.railroad.clock import clock_text
from orderboard.railroad.signalling import Signal, SignalKind
from orderboard_client.desks.base import Post
from orderboard_client.desks.operator import keys, steps
from orderboard_client.widgets import Action, Box, Painter, button
from orderboard_client.widgets.emblems import lamp

_SIGNAL_HEIGHT = 70


class LeverFrame:
    def __init__(self, post: Post, station: str) -> None:
        self._post, self._railroad = post, post.briefing.railroad
        self._signalling = self._railroad.signalling
        signals = self._signalling.at_station.get(station, ())
        self._signals = [signal for signal in signals if not signal.is_dispatchers]

    def paint(
        self, painter: Painter, box: Box, view: OperatorView, advised: Sequence[Command]
    ) -> None:
        panel = view.panel or Panel()
        if panel.crossing:
            foot, box = box.cut_bottom(32, 4)
            self._paint_crossing(painter, foot, panel)
        box = box.cut_top(min(box.h, _SIGNAL_HEIGHT * len(self._signals)))[0]
        rows = box.rows(len(self._signals), 4)
        for index, (signal, row) in enumerate(zip(self._signals, rows, strict=True)):
            head, buttons = row.cut_top(row.h - min(30, row.h * 0.55))
            self._paint_state(painter, head, signal, view, panel)
            train = self._train_at(signal, view, panel, advised)
            actions = keys.LEVERS[index] if index < len(keys.LEVERS) else (None, None, None)
            self._paint_buttons(painter, buttons, signal, view, train, actions)

    def _trains_at(self, signal: Signal, view: OperatorView, panel: Panel) -> list[str]:
        if signal.kind is SignalKind.INTERLOCKING:
            return [occupant.train for occupant in locking.trains_facing(panel, signal)]
        return [
            train.id
            for train in view.scene.trains
            if train.wheels and train.place.heading is signal.heading
            if (signal.x_ft - train.place.head_ft(view.time_s)) * signal.heading >= 0
        ]

    def _train_at(
        self, signal: Signal, view: OperatorView, panel: Panel, advised: Sequence[Command]
    ) -> str:
        """Of several: the coach's, then one that the dispatcher has spoken for, then a newcomer."""
        for command in advised:
            is_for_train = isinstance(command, commands.AskAuthority | commands.PermitPast)
            if is_for_train and getattr(command, "signal", "") == signal.id:
                return getattr(command, "train", "")
        words = [word for word in panel.authorities if word.subject == signal.id]
        to_pass_on = [word.train for word in words if word.office]
        settled = [word.train for word in words] + [ask.train for ask in panel.asks]
        trains = self._trains_at(signal, view, panel)
        return min(trains, key=lambda t: (t not in to_pass_on, t in settled), default="")

    def _news(self, signal: Signal, view: OperatorView, panel: Panel) -> str:
        setting = panel.setting(signal.id)
        if setting and setting.used:
            return "A train has gone by it."
        if setting and setting.releases_s is not None:
            return f"Locked until {clock_text(setting.releases_s)}."
        if signal.station in panel.failed:
            return "It has failed."
        for word in panel.authorities:
            if word.subject == signal.id and word.office:
                is_clear = word.kind is AuthorityKind.CLEAR_BLOCK
                return f"DS: block clear to {signal.ends_at}." if is_clear else f"DS: {word.text}"
        for ask in panel.asks:
            if ask.subject == signal.id:
                return f"Asked for {ask.train}."
        trains = self._trains_at(signal, view, panel)
        return f"{trains[0]} is coming." if trains else ""

    def _paint_state(
        self, painter: Painter, box: Box, signal: Signal, view: OperatorView, panel: Panel
    ) -> None:
        is_clear = panel.is_cleared(signal.id)
        light, words = box.cut_left(20, 4)
        painter.circle(light.centre, 9, "black")
        painter.circle(light.centre, 6.5, "green" if is_clear else "red")
        way = signal.id.removeprefix(signal.station).split()[0].title()
        width = painter.text(words, f"{way}: {'Clear' if is_clear else 'Stop'}", "strong")
        news = self._news(signal, view, panel)
        painter.paragraph(
            words.cut_left(width, 8)[1], news, "small_italic", "ink_blue", middle=True
        )

    def _paint_buttons(
        self,
        painter: Painter,
        box: Box,
        signal: Signal,
        view: OperatorView,
        train: str,
        actions: Sequence[Action | None],
    ) -> None:
        panel, is_block = view.panel or Panel(), signal.kind is SignalKind.BLOCK
        throw: tuple[str, Command, str, str]
        if panel.is_cleared(signal.id):
            throw = "To Stop", commands.RestoreSignal(signal.id), "", f"The {signal.id}."
        else:
            locked = locking.objection(self._signalling, panel, signal)
            throw = "Clear", commands.ClearSignal(signal.id), locked, f"The {signal.id}."
        absent = "" if train else "No train is facing it."
        is_standing = any(t.id == train and t.stopped_s is not None for t in view.scene.trains)
        wanted = f"the block to {signal.ends_at}" if is_block else "authority to pass the signal"
        paper = self._post.briefing.book.procedure.clearance if is_block else "your word"
        jobs = (
            throw,
            (
                "Ask DS",
                commands.AskAuthority(signal.id, train),
                steps.off_the_wire(view) or absent,
                f"Ask the dispatcher for {wanted} for {train}.",
            ),
            (
                "Let by",
                commands.PermitPast(signal.id, train),
                absent or ("" if is_standing else f"{train} must stop first."),
                f"Give {train} {paper} to pass the signal at Stop.",
            ),
        )
        for cell, key, job in zip(box.columns(3, 5), actions, jobs, strict=True):
            label, command, why_not, tip = job
            press = partial(self._post.send, command)
            button(painter, cell, label, press, action=key, why_not=why_not, tip=tip, gives=command)

    def _paint_crossing(self, painter: Painter, box: Box, panel: Panel) -> None:
        crossing = panel.crossing
        assert crossing is not None
        road = self._signalling.interlockings[crossing.station].road
        cell, words = box.cut_right(box.w / 3 + 22, 6)
        light, words = words.cut_left(20, 4)
        state = "no train"
        if crossing.waiting_s is not None:
            lamp(painter, light.centre, 7)
            state = f"waiting since {clock_text(crossing.waiting_s)}"
        elif crossing.until_s is not None:
            state = "going over"
        painter.paragraph(words, f"{road}: {state}", "small", middle=True)
        button(
            painter,
            cell.inset(0, 1),
            "Let it cross",
            partial(self._post.send, commands.GiveCrossing()),
            action=keys.CROSSING,
            why_not=locking.crossing_objection(self._signalling, panel),
            tip="Our signals stay at Stop until it is over.",
            gives=commands.GiveCrossing(),
        )
