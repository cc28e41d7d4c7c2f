"""The host's controls, beside the call board."""

from functools import partial
from typing import TYPE_CHECKING

from orderboard.protocol.seats import Role, post_of, role_of
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.scenario import MishapKind, mishaps_on
from orderboard_client.link import Link
from orderboard_client.screens.session.pacing import RATIOS, stepped
from orderboard_client.widgets import Action, Box, Painter, button, stepper, toggle

if TYPE_CHECKING:
    from orderboard_client.screens.session.game import Game

_BY_LOT = "By lot"
_EXTRA_KINDS = [TrainKind.FREIGHT, TrainKind.STOCK, TrainKind.PASSENGER]
_OF_THE_LINE = (
    MishapKind.WASHOUT,
    MishapKind.CATTLE,
    MishapKind.WIRE_DOWN,
    MishapKind.FOG,
    MishapKind.SIGNAL_FAILURE,
)


class EndButton:
    """It asks once more, since a session that has ended cannot be taken up again."""

    def __init__(self) -> None:
        self._is_asking = False

    def paint(self, painter: Painter, box: Box, link: Link, key: Action | None = None) -> None:
        flip = partial(setattr, self, "_is_asking", not self._is_asking)
        if self._is_asking:
            sure, keep = box.columns(2, 6)
            button(painter, sure, "Yes, end it", link.end, look="brass")
            button(painter, keep, "Carry on", flip, action=key)
        else:
            tip = "For good, with a trip report."
            button(painter, box, "End the session", flip, action=key, tip=tip)


class HostDesk:
    def __init__(self, game: "Game") -> None:
        self.game, self.link = game, game.link
        self._picked: dict[str, str] = {}
        self._end = EndButton()

    def paint_session(self, painter: Painter, box: Box) -> None:
        link, clock = self.link, self.link.clock
        if clock is None:
            return
        label, ratio, elastic, pause, slips, _, save, end = box.cut_top(340)[0].rows(8, 8)
        painter.text(label, "The clock", "heading")
        stepper(
            painter,
            ratio,
            f"{clock.base_ratio} to 1",
            lambda step: link.set_clock(ratio=stepped(RATIOS, clock.base_ratio, step)),
        )
        hurry = "Faster while nobody is busy"
        toggle(painter, elastic, hurry, clock.elastic, lambda on: link.set_clock(elastic=on))
        toggle(painter, pause, "Stopped", clock.paused, self.game.pause)
        toggle(painter, slips, "Hold slips until the end", link.slips_held, link.hold_slips)
        button(painter, save, "Save now", self._save, tip="Everything is also saved as it happens.")
        self._end.paint(painter, end, link)

    def _save(self) -> None:
        self.game.confirm(self.link.save(), "The session is saved.")

    def _pick(
        self, painter: Painter, box: Box, blank: str, options: list[str], lead: str = ""
    ) -> str:
        """Paints a stepper through the options, and returns the one that it stands at."""
        picked = self._picked[blank] if self._picked.get(blank) in options else options[0]

        def step(by: int) -> None:
            self._picked[blank] = options[(options.index(picked) + by) % len(options)]

        stepper(painter, box, lead + picked, step)
        return picked

    def paint_trouble(self, painter: Painter, box: Box) -> None:
        extra, mishap = box.rows((5, 4), 14)
        self._paint_extra(painter, extra.cut_top(200)[0])
        self._paint_mishap(painter, mishap.cut_top(160)[0])

    def _paint_extra(self, painter: Painter, box: Box) -> None:
        railroad = self.game.briefing.railroad
        label, *blanks, go = box.rows(5, 6)
        painter.text(label, "An extra train", "heading")
        yards = [station.name for station in railroad.stations if station.name in railroad.yards]
        kind = self._pick(painter, blanks[0], "kind", [kind.title() for kind in _EXTRA_KINDS])
        origin = self._pick(painter, blanks[1], "from", yards, "from ")
        ends = [yard for yard in yards if yard != origin and railroad.route(origin, yard)]
        end = self._pick(painter, blanks[2], "to", ends, "to ")

        def call() -> None:
            request = self.link.call_extra(origin, end, TrainKind(kind.lower()))
            self.game.confirm(request, f"An extra is called at {origin} for {end}.")

        button(painter, go, "Call the extra", call)

    def _paint_mishap(self, painter: Painter, box: Box) -> None:
        label, what, where, go = box.rows(4, 6)
        painter.text(label, "A mishap", "heading")
        railroad = self.game.briefing.railroad
        kinds = {kind.replace("-", " ").capitalize(): kind for kind in mishaps_on(railroad)}
        kind = kinds[self._pick(painter, what, "mishap", list(kinds))]
        if kind is MishapKind.SIGNAL_FAILURE:
            choices = railroad.signalling.circuited_stations
        elif kind in _OF_THE_LINE:
            choices = [station.name for station in railroad.stations]
        else:
            seats = [line.seat for line in self.link.seats]
            choices = [post_of(seat) for seat in seats if role_of(seat) is Role.ENGINEMAN]
        victim = self._pick(painter, where, "victim", [_BY_LOT, *choices]).removeprefix(_BY_LOT)

        def cause() -> None:
            train, near = ("", victim) if kind in _OF_THE_LINE else (victim, "")
            self.game.confirm(self.link.cause_mishap(kind, train, near), "Trouble is on its way.")

        button(painter, go, "Cause it", cause)
