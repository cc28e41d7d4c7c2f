"""The switches of the station at hand, under a plan of it that shows where our train stands."""

from orderboard.protocol import crew_commands as commands
from orderboard.protocol.crew_view import ChoreKind
from orderboard.railroad.track import Edge, Switch, TrackKind
from orderboard_client.desks.crew.binder import Page
from orderboard_client.desks.crew.desk import CrewDesk
from orderboard_client.desks.crew.jobs import Job, job_button
from orderboard_client.widgets import Action, Box, Painter, action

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
    (
        action("conductor.line-crossover", "Line the crossover", "`"),
        action("conductor.close-crossover", "Close the crossover behind us", "end"),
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
        if view.train.visit and railroad.track.switches_at(view.train.visit.station):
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
        """In the order in which we come to them, and then the crossover, which is thrown as one."""
        track, heading = self.desk.railroad.track, self.view.train.place.heading
        limits = track.limits_for(self._station(), heading)
        return [track.switches[name] for name in limits.switches[::heading] + limits.crossover[:1]]

    def _keyed(self) -> list[tuple[Switch, tuple[Action, Action]]]:
        return [(s, _KEYS[-1 if s.mate else place]) for place, s in enumerate(self._switches())]

    def _leg(self, switch: Switch) -> str:
        return "other main" if switch.mate else self.desk.railroad.track.edges[switch.reverse].kind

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
        if switch.powered:
            too_far = "The dispatcher works it from his machine."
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
        side = self._leg(switch)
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
        return [job for switch, keys in self._keyed() for job in self._jobs_at(switch, keys)]

    def shows(self) -> object:
        view = self.view
        ours = view.train.closing, view.train.place.heading, view.consist.length_ft
        return self._keyed(), self._station(), view.scene.switches, ours

    def paint(self, painter: Painter, box: Box) -> None:
        switches = self._switches()
        if not switches:
            words = f"{self._station()} has no switch for a crew to throw."
            painter.paragraph(box, words, "italic", "ink_faint", "centre", middle=True)
            return
        plan, rows = box.cut_top(_PLAN_HEIGHT, 4)
        self._paint_plan(painter, plan, switches)
        cut = rows.rows(max(len(switches), 2), 4)
        for (switch, keys), row in zip(self._keyed(), cut, strict=False):
            about, *cells = row.centred(row.w, min(row.h, 44)).columns((176, 90, 140), 6)
            name, state = about.rows(2)
            side = self._leg(switch)
            lined = {
                None: "Out of sight",
                True: f"OPEN for the {side}",
                False: "Locked for the main",
            }[self._is_open(switch)]
            if switch.id in self.view.train.closing:
                lined = "OPEN; brakeman waits"
            title = "crossover" if switch.mate else switch.id.removeprefix(f"{switch.station} ")
            painter.text(name, title.capitalize(), "strong")
            painter.text(
                state, lined, "italic", "ink_red" if self._is_open(switch) else "ink_faint"
            )
            for job, cell in zip(self._jobs_at(switch, keys), cells, strict=True):
                job_button(painter, cell.centred(cell.w, min(cell.h, 34)), job, self.desk.send)

    def _plan_x(self, plan: Box, station: str, x_ft: float) -> float:
        limits = self.desk.railroad.track.limits[station]
        along_ft = (x_ft - (limits.from_ft + limits.to_ft) / 2) * self.view.train.place.heading
        share = along_ft / (limits.to_ft - limits.from_ft) * 0.66
        return plan.cx + plan.w * min(max(share, -0.5), 0.5)

    def _plan_y(self, plan: Box, station: str, edge: Edge) -> float:
        """On double track the other main is drawn above ours, and our side track below."""
        on_side = edge.kind is not TrackKind.MAIN
        if station not in self.desk.railroad.track.doubled:
            return plan.bottom - (28 if on_side else 10)
        if edge.current == -self.view.train.place.heading:
            return plan.bottom - 34
        return plan.bottom - (6 if on_side else 27 if edge.station and not edge.current else 20)

    def _paint_plan(self, painter: Painter, plan: Box, switches: list[Switch]) -> None:
        track, station = self.desk.railroad.track, switches[0].station
        heading, length_ft = self.view.train.place.heading, self.view.consist.length_ft
        side = track.edges.get(track.limits_for(station, heading).side_track)
        room = f"the {side.kind} holds {track.room_ft(station):,.0f} ft" if side else "no siding"
        words = f"{station}: {room}, and we are {length_ft:,} ft"
        painter.text(plan.cut_top(18)[0], words, "small_strong", "ink", "centre")
        crossing = [switch.reverse for switch in switches]
        for edge in track.edges.values():
            if edge.station == station and edge.kind is TrackKind.MAIN and edge.id not in crossing:
                y = self._plan_y(plan, station, edge)
                painter.line((plan.x, y), (plan.right, y), "ink", 2)
        if side:
            left, right = sorted(self._plan_x(plan, station, x) for x in (side.from_ft, side.to_ft))
            y = self._plan_y(plan, station, side)
            painter.line((left + 14, y), (right - 14, y), "ink", 1.5)
        for switch in switches:
            x = self._plan_x(plan, station, switch.x_ft)
            leads_to = track.switches[switch.mate].normal if switch.mate else switch.reverse
            is_open = self._is_open(switch)
            painter.line(
                (x, self._plan_y(plan, station, track.edges[switch.normal])),
                (
                    x + 14 * switch.faces * heading,
                    self._plan_y(plan, station, track.edges[leads_to]),
                ),
                "red" if is_open else "ink_faint",
                2.5 if is_open else 1,
                0 if is_open else 3,
            )

    def draw_live(self, painter: Painter, box: Box) -> None:
        if not (switches := self._switches()):
            return
        track, time_s = self.desk.railroad.track, self.desk.time_s
        plan, station = box.cut_top(_PLAN_HEIGHT)[0], switches[0].station
        in_sight = [(train.place, "ink_red") for train in self.view.scene.trains]
        for place, ink in (*in_sight, (self.view.train.place, "ink_blue")):
            for edge in (track.edges[name] for name in place.edges):
                span_ft = place.span_ft(track, edge.id, time_s)
                if span_ft:
                    left, right = sorted(self._plan_x(plan, station, x_ft) for x_ft in span_ft)
                    y = self._plan_y(plan, station, edge)
                    painter.fill(Box(left, y - 4, right - left, 8), ink)
