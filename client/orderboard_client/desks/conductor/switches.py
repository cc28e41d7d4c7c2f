"""The switches of the station at hand, under a plan of it that shows where our train stands."""

from orderboard.protocol import crew_commands as commands
from orderboard.protocol.crew_view import ChoreKind
from orderboard.railroad.track import Switch, TrackKind
from orderboard_client.desks.crew.binder import Page
from orderboard_client.desks.crew.desk import CrewDesk
from orderboard_client.desks.crew.jobs import Job, job_button
from orderboard_client.widgets import Action, Box, Painter, Point, action

SWITCHES = action("conductor.switches", "Turn to the switches", "w")
_KEYS = (
    (
        action("conductor.line-first", "Line the first switch", "["),
        action("conductor.close-first", "Close the first switch behind us", ";"),
    ),
    (
        action("conductor.line-second", "Line the second switch", "]"),
        action("conductor.close-second", "Close the second switch behind us", "'"),
    ),
)
DROPS_OFF_MPH = 12
_REACH_FT = 3000
_PLAN_HEIGHT = 58


class SwitchesPage(Page):
    title, key = "Switches", SWITCHES

    def __init__(self, desk: CrewDesk) -> None:
        super().__init__(desk)
        self._crew = desk

    def _station(self) -> str:
        """The nearest in sight that has switches, since one just left may still need closing."""
        view, railroad = self.view, self.desk.railroad
        if view.train.visit and railroad.track.limits[view.train.visit.station].switches:
            return view.train.visit.station
        seen = [railroad.track.switches[switch.id] for switch in view.scene.switches]
        nearest = min(
            (switch for switch in seen if not switch.tended), key=self._gap_ft, default=None
        )
        return (
            nearest.station
            if nearest
            else self._crew.bearings.station_in_hand(view, self.desk.time_s).name
        )

    def _gap_ft(self, switch: Switch) -> float:
        low_ft, high_ft = self.view.train.place.extent_ft(self.desk.time_s)
        return max(switch.x_ft - high_ft, low_ft - switch.x_ft, 0)

    def _switches(self) -> list[Switch]:
        """In the order in which we come to them."""
        track = self.desk.railroad.track
        found = [track.switches[name] for name in track.limits[self._station()].switches]
        return found[:: self.view.train.place.heading]

    def _is_open(self, switch: Switch) -> bool | None:
        return next(
            (seen.reverse for seen in self.view.scene.switches if seen.id == switch.id), None
        )

    def _jobs_at(self, switch: Switch, keys: tuple[Action, Action]) -> list[Job]:
        train, is_open = self.view.train, self._is_open(switch)
        is_here = train.visit is not None and train.visit.station == switch.station
        too_far = (
            ""
            if is_open is not None and (is_here or self._gap_ft(switch) <= _REACH_FT)
            else "It is too far off to walk to."
        )
        why_not = too_far
        if any(
            chore.kind is ChoreKind.SWITCH and chore.subject == switch.id for chore in train.chores
        ):
            why_not = "A brakeman is on his way to it."
        elif switch.stem in train.place.edges and {switch.normal, switch.reverse} & {
            *train.place.edges
        }:
            why_not = "Our train is on the points."
        elif not too_far and train.place.motion.mph_at(self.desk.time_s) > DROPS_OFF_MPH:
            why_not = "We are going too fast for a brakeman to drop off."
        side = self.desk.railroad.track.edges[switch.reverse].kind
        tip = f"A brakeman lines it for the {'main' if is_open else side} and locks it."
        line = Job(
            "Close" if is_open else "Open",
            commands.LineSwitch(switch.id, not is_open),
            keys[0],
            why_not,
            tip,
        )
        waiting = switch.id in train.closing
        why_not = too_far or (
            "A brakeman waits there to close it." if waiting else "" if is_open else "It is closed."
        )
        tip = "A brakeman stays, and closes it when the train has gone through."
        return [line, Job("Close behind", commands.CloseBehind(switch.id), keys[1], why_not, tip)]

    def jobs(self) -> list[Job]:
        return [
            job
            for switch, keys in zip(self._switches(), _KEYS, strict=False)
            for job in self._jobs_at(switch, keys)
        ]

    def shows(self) -> object:
        return self._station(), self.view.scene.switches, self.view.train.closing

    def paint(self, painter: Painter, box: Box) -> None:
        switches = self._switches()
        if not switches:
            words = f"{self._station()} has no switch for a crew to throw."
            painter.paragraph(box, words, "italic", "ink_faint", "centre", middle=True)
            return
        plan, rows = box.cut_top(_PLAN_HEIGHT, 4)
        self._paint_plan(painter, plan, switches)
        for switch, keys, row in zip(switches, _KEYS, rows.rows(2, 4), strict=False):
            about, *cells = row.centred(row.w, 44).columns((176, 90, 140), 6)
            name, state = about.rows(2)
            side = self.desk.railroad.track.edges[switch.reverse].kind
            lined = {
                None: "Out of sight",
                True: f"OPEN for the {side}",
                False: "Locked for the main",
            }[self._is_open(switch)]
            if switch.id in self.view.train.closing:
                lined = "OPEN; brakeman waits"
            painter.text(name, switch.id.removeprefix(f"{switch.station} ").capitalize(), "strong")
            painter.text(
                state, lined, "italic", "ink_red" if self._is_open(switch) else "ink_faint"
            )
            for job, cell in zip(self._jobs_at(switch, keys), cells, strict=True):
                job_button(painter, cell.centred(cell.w, 34), job, self.desk.send)

    def _on_plan(self, plan: Box, station: str, x_ft: float, on_side: bool) -> Point:
        limits = self.desk.railroad.track.limits[station]
        along_ft = (x_ft - (limits.from_ft + limits.to_ft) / 2) * self.view.train.place.heading
        share = along_ft / (limits.to_ft - limits.from_ft) * 0.66
        return plan.cx + plan.w * min(max(share, -0.5), 0.5), plan.bottom - (28 if on_side else 10)

    def _paint_plan(self, painter: Painter, plan: Box, switches: list[Switch]) -> None:
        track, station = self.desk.railroad.track, switches[0].station
        side = track.edges[switches[0].reverse]
        room_ft, length_ft = track.room_ft(station), self.view.consist.length_ft
        room = f"{station}: the {side.kind} holds {room_ft:,.0f} ft, and we are {length_ft:,} ft"
        painter.text(plan.cut_top(18)[0], room, "small_strong", "ink", "centre")
        painter.line((plan.x, plan.bottom - 10), (plan.right, plan.bottom - 10), "ink", 2)
        (left, y), (right, _) = sorted(
            self._on_plan(plan, station, x_ft, True) for x_ft in (side.from_ft, side.to_ft)
        )
        painter.line((left + 14, y), (right - 14, y), "ink", 1.5)
        for switch in switches:
            x, main_y = self._on_plan(plan, station, switch.x_ft, False)
            is_open = self._is_open(switch)
            inward = 14 * switch.faces * self.view.train.place.heading
            painter.line(
                (x, main_y),
                (x + inward, y),
                "red" if is_open else "ink_faint",
                2.5 if is_open else 1,
                0 if is_open else 3,
            )

    def draw_live(self, painter: Painter, box: Box) -> None:
        if not (switches := self._switches()):
            return
        place, track, plan = (
            self.view.train.place,
            self.desk.railroad.track,
            box.cut_top(_PLAN_HEIGHT)[0],
        )
        for name in place.edges:
            on_side = track.edges[name].kind is not TrackKind.MAIN
            ends = sorted(
                self._on_plan(plan, switches[0].station, x_ft, on_side)
                for x_ft in place.span_ft(track, name, self.desk.time_s) or ()
            )
            painter.fill(Box(ends[0][0], ends[0][1] - 4, ends[1][0] - ends[0][0], 8), "ink_blue")
