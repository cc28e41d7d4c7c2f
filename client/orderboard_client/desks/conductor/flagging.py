"""Protecting the train: send the brakeman, or take the flag and walk out yourself."""

import math
from functools import partial

from orderboard.protocol import crew_commands as commands
from orderboard.protocol.commands import Command
from orderboard.protocol.crew_commands import End
from orderboard.protocol.crew_view import CrewView, FlagErrand, OwnFlagman
from orderboard_client.desks.base import BaseDesk
from orderboard_client.desks.conductor.switches import DROPS_OFF_MPH
from orderboard_client.desks.crew.binder import Page
from orderboard_client.desks.crew.jobs import Job, job_row
from orderboard_client.widgets import Box, Canvas, Control, Painter, action, button
from orderboard_client.widgets.stamps import stamp

FLAG = action("conductor.flag", "Turn to flagging", "f")
OTHER_END = action("conductor.flag-end", "Flag the other end", "y")
SEND = action("conductor.send-flagman", "Send the brakeman to flag", "b")
ESCORT = action("conductor.escort", "Send him ahead of a move", "\\")
WALK = action("conductor.walk", "Walk as far as the book says", "j")
POLE_OUT = action("conductor.pole-out", "Walk out a pole", "=")
POLE_IN = action("conductor.pole-in", "Walk in a pole", "-")
COME_IN = action("conductor.come-in", "Come in", "0")
TORPEDO = action("conductor.torpedo", "Place a torpedo", "k")
LIFT = action("conductor.lift", "Lift a torpedo", "backspace")
FUSEE = action("conductor.fusee", "Light a fusee", "q")
SWING = action("conductor.swing", "Swing the flag", "h")

_RULER_HEIGHT = 58
_MOST_POLES = 70
"""About the distance at which the recall can still be heard."""
_FLAGGING = (
    commands.SendFlagman
    | commands.WalkFlagman
    | commands.PlaceTorpedo
    | commands.LiftTorpedo
    | commands.LightFusee
    | commands.SwingFlag
)


class FlagPage(Page):
    title, key = "Flag", FLAG

    def __init__(self, desk: BaseDesk[CrewView]) -> None:
        super().__init__(desk)
        rule = desk.book.flagging
        self.end = End.REAR
        self.pole_ft = rule.pole_ft
        # The book's distances are in whole feet, and may be a hair over a whole number of poles.
        self.near_poles = math.ceil(rule.first_torpedo_ft / rule.pole_ft - 0.02)
        self.far_poles = math.ceil(rule.far_torpedoes_ft / rule.pole_ft - 0.02)
        self._ruler_poles = self.far_poles + 3

    def man(self, end: End) -> OwnFlagman | None:
        return next((man for man in self.view.flagmen if man.end is end), None)

    def poles_out(self, end: End, x_ft: float) -> float:
        place = self.view.train.place
        if end is End.FRONT:
            return (x_ft - place.head_ft(self.desk.time_s)) * place.heading / self.pole_ft
        return (place.tail_ft(self.desk.time_s) - x_ft) * place.heading / self.pole_ft

    def leads_to(self, command: Command) -> bool:
        return isinstance(command, _FLAGGING)

    def _unless_able(self) -> str:
        too_fast = self.view.train.place.motion.mph_at(self.desk.time_s) > DROPS_OFF_MPH
        return (
            "We are going too fast for a man to drop off."
            if too_fast and not self.man(self.end)
            else ""
        )

    def jobs(self) -> list[Job]:
        return [job for row in self._rows() for job in row]

    def _rows(self) -> list[list[Job]]:
        end, man, unable = self.end, self.man(self.end), self._unless_able()
        errand = man.errand if man else None
        sending = [
            Job(
                "Send brakeman",
                commands.SendFlagman(end),
                SEND,
                unable,
                "He goes out and flags by the book.",
                errand is FlagErrand.BY_THE_BOOK,
            ),
            Job(
                "Escort us",
                commands.SendFlagman(end, True),
                ESCORT,
                unable,
                "He walks on ahead of the train as it moves that way.",
                errand is FlagErrand.AHEAD_OF_MOVE,
            ),
        ]
        x_ft = man.motion.x_at(self.desk.time_s) if man else 0
        pole = min(max(round(self.poles_out(end, x_ft)), 0), _MOST_POLES) if man else 0
        goal = self.far_poles if self.near_poles <= pole < self.far_poles else self.near_poles
        aboard = "" if man else f"No flagman is out to the {end}."
        walking = [
            Job(
                f"Walk to {goal}",
                commands.WalkFlagman(goal, end),
                WALK,
                unable,
                "Take the flag yourself, to the next pole that the book names.",
            ),
            Job("Out", commands.WalkFlagman(pole + 1, end), POLE_OUT, unable, "One pole further."),
            Job(
                "In",
                commands.WalkFlagman(max(pole - 1, 1), end),
                POLE_IN,
                aboard,
                "One pole nearer.",
            ),
            Job(
                "Come in",
                commands.WalkFlagman(0, end),
                COME_IN,
                aboard,
                "Go back aboard, leaving what is on the rail.",
            ),
        ]
        in_reach = man and any(abs(placed_ft - x_ft) <= self.pole_ft for placed_ft in man.placed_ft)
        swinging = bool(man and man.swinging)
        kit = [
            Job(
                "Torpedo",
                commands.PlaceTorpedo(end),
                TORPEDO,
                aboard or ("" if man and man.torpedoes else "He has none left."),
                "Strap one to the rail.",
            ),
            Job(
                "Lift",
                commands.LiftTorpedo(end),
                LIFT,
                aboard or ("" if in_reach else "None of ours is within a pole of him."),
            ),
            Job(
                "Swing",
                commands.SwingFlag(not swinging, end),
                SWING,
                aboard,
                "Swing the flag, or the red lamp at night.",
                swinging,
            ),
        ]
        if self.desk.book.flagging.fusees:
            why_not = "He has none left." if man and not man.fusees else ""
            kit.append(
                Job(
                    "Fusee",
                    commands.LightFusee(end),
                    FUSEE,
                    why_not,
                    "Where he stands, or dropped from the rear.",
                )
            )
        return [sending, walking, kit]

    def shows(self) -> object:
        man = self.man(self.end)
        return self.end, self._unless_able(), man and (man.placed_ft, man.torpedoes, man.recalled)

    def _turn_about(self) -> None:
        self.end = End.FRONT if self.end is End.REAR else End.REAR

    def paint(self, painter: Painter, box: Box) -> None:
        ruler, box = box.cut_top(_RULER_HEIGHT, 5)
        self._paint_ruler(painter, ruler)
        rows = box.rows(3, 5)
        which, rows[0] = rows[0].cut_left(104, 6)
        button(
            painter,
            which,
            self.end.title(),
            self._turn_about,
            action=OTHER_END,
            look="iron",
            tip="The end of the train that these controls protect.",
            leads_to=lambda command: isinstance(command, _FLAGGING) and command.end is not self.end,
        )
        for row, jobs in zip(rows, self._rows(), strict=True):
            job_row(painter, row, jobs, self.desk.send)

    def _x(self, ruler: Box, poles: float) -> float:
        """The ruler runs the same way as the scene, where the rear is to the left."""
        out = 26 + (ruler.w - 36) * min(max(poles / self._ruler_poles, 0), 1)
        return ruler.x + out if self.end is End.FRONT else ruler.right - out

    def _paint_ruler(self, painter: Painter, ruler: Box) -> None:
        man, y = self.man(self.end), ruler.y + 41
        near, far = self.near_poles, self.far_poles
        words = f"One torpedo at {near} poles, two at {far}; then stand by the one."
        if man and man.recalled:
            words = "Recalled: lift the single torpedo, leave the pair, and come in."
        painter.text(
            ruler.cut_top(16)[0],
            words,
            "small_strong",
            "ink_red" if man and man.recalled else "ink",
            "centre",
        )
        painter.line((ruler.x, y), (ruler.right, y), "ink", 1.5)
        train = ruler.cut_left(24)[0] if self.end is End.FRONT else ruler.cut_right(24)[0]
        painter.fill(Box(train.x, y - 11, train.w, 10), "ink_blue", 2)
        poles = range(1, self._ruler_poles + 1)
        places = tuple(self._x(ruler, pole) - ruler.x for pole in poles)
        _paint_poles(painter, Box(ruler.x, y - 15, ruler.w, 34), places, (near, far))
        step, why_not = abs(places[1] - places[0]), self._unless_able()
        for pole, place in zip(poles, places, strict=True):
            walk = commands.WalkFlagman(pole, self.end)
            painter.add(
                Control(
                    box=Box(ruler.x + place - step / 2, y - 22, step, 38),
                    name=f"pole {pole}",
                    on_press=partial(self.desk.send, walk),
                    tab_stop=False,
                    why_not=why_not,
                    tip=f"Walk to pole {pole}.",
                    gives=walk,
                )
            )
        for count, placed_ft in enumerate(sorted(man.placed_ft) if man else ()):
            painter.circle(
                (self._x(ruler, self.poles_out(self.end, placed_ft)) + count % 2 * 5 - 2.5, y),
                3.2,
                "red",
            )

    def draw_live(self, painter: Painter, box: Box) -> None:
        if man := self.man(self.end):
            x, y = (
                self._x(box, self.poles_out(self.end, man.motion.x_at(self.desk.time_s))),
                box.y + 41,
            )
            painter.line((x, y), (x, y - 23), "ink", 2)
            painter.polygon([(x + 1, y - 23), (x + 13, y - 19), (x + 1, y - 14)], "red")


@stamp
def _paint_poles(
    painter: Canvas, box: Box, places: tuple[float, ...], named: tuple[int, int]
) -> None:
    """`places` are from the left of the box, beginning with the first pole's."""
    for pole, place in enumerate(places, 1):
        x, y = box.x + place, box.y + 15
        ink = "ink_red" if pole in named else "ink_faint"
        painter.line((x, y), (x, y - 15), ink, 1.6 if pole in named else 1)
        painter.line((x - 3, y - 12), (x + 3, y - 12), ink)
        if pole % 5 == 0:
            painter.text(Box(x - 12, y + 4, 24, 13), str(pole), "typed_small", ink, "centre")
