"""The trains that we must keep clear of, which the conductor ticks off himself."""

from functools import partial

from orderboard.railroad.clock import MINUTE_S, clock_text
from orderboard.rights.knowledge import Threat
from orderboard_client.desks.crew.binder import Page
from orderboard_client.desks.crew.desk import CrewDesk
from orderboard_client.widgets import Box, Painter, Scroll, action, stepper, toggle

RIGHTS = action("conductor.rights", "Turn to the rights worksheet", "e")
SOONER = action("conductor.rights-sooner", "Worksheet: the station before", ",")
FURTHER = action("conductor.rights-further", "Worksheet: the station after", ".")
TICK = action("conductor.rights-tick", "Worksheet: tick the next train", "shift+e")

_RECKONED_EVERY_S = 10 * MINUTE_S


class Worksheet(Page):
    title, key = "Rights", RIGHTS

    def __init__(self, desk: CrewDesk) -> None:
        super().__init__(desk)
        self._crew = desk
        self._scroll = Scroll("worksheet")
        self._chosen = ""
        self.ticked: set[tuple[str, str]] = set()
        """Each is a station and a train."""

    def _ahead(self) -> list[str]:
        bearings = self._crew.bearings
        here = bearings.station_in_hand(self.view, self.desk.time_s)
        names = [station.name for station in bearings.route]
        return names[names.index(here.name) :] if here.name in names else [here.name]

    @property
    def station(self) -> str:
        ahead = self._ahead()
        return self._chosen if self._chosen in ahead else ahead[0]

    def threats(self) -> list[Threat]:
        watch_s = int(self.desk.time_s) + self.view.watch_error_s
        return self._crew.bearings.rights.worksheet(self.station, watch_s)

    def shows(self) -> object:
        reckoned = self.desk.time_s // _RECKONED_EVERY_S
        return self._crew.bearings, self.station, reckoned, frozenset(self.ticked)

    def _step(self, step: int) -> None:
        ahead = self._ahead()
        self._chosen = ahead[min(max(ahead.index(self.station) + step, 0), len(ahead) - 1)]

    def _tick(self, train: str, on: bool) -> None:
        (self.ticked.add if on else self.ticked.discard)((self.station, train))

    def paint(self, painter: Painter, box: Box) -> None:
        station, threats = self.station, self.threats()
        head, box = box.cut_top(27, 4)
        stepper(painter, head, f"Keep clear at {station}", self._step, less=SOONER, more=FURTHER)
        if not threats:
            words = f"No train with a better right is due at {station}."
            painter.paragraph(box, words, "italic", "ink_faint", "centre", middle=True)
            return
        unticked = [
            threat.train for threat in threats if (station, threat.train) not in self.ticked
        ]
        if unticked:
            painter.hotkey(TICK, partial(self._tick, unticked[0], True))

        def paint_row(painter: Painter, row: Box, index: int) -> None:
            threat = threats[index]
            is_ticked = threat.train not in unticked
            ink = "ink_faint" if is_ticked else "ink"
            upper, lower = row.inset(0, 2).rows((24, 18))
            by, name = upper.cut_right(158, 4)
            tip = f"{threat.why} Rule {threat.rule}." if threat.rule else threat.why
            toggle(
                painter,
                name,
                threat.train,
                is_ticked,
                partial(self._tick, threat.train),
                ink=ink,
                tip=tip,
            )
            way = "Opposing" if threat.opposing else "Following"
            if threat.due_s is None:
                painter.text(by, "by order", "strong", ink, "right")
                detail = threat.why
            else:
                painter.text(
                    by,
                    f"clear by {clock_text(threat.clear_by_s)}",
                    "strong",
                    "ink_faint" if is_ticked else "ink_red",
                    "right",
                )
                detail = f"{way}; due here at {clock_text(threat.due_s)}"
            painter.text(lower.cut_left(30)[1], detail, "small_italic", "ink_faint")
            painter.line((row.x, row.bottom - 1), (row.right, row.bottom - 1), "ruling")

        self._scroll.rows(painter, box, len(threats), 47, paint_row)
