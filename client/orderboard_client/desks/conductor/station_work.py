"""The conductor's business at the depot and about his train."""

from orderboard.protocol import crew_commands as commands
from orderboard.protocol.commands import Command
from orderboard.protocol.crew_view import CarMove, ChoreKind, CrewView
from orderboard.protocol.sights import Trouble
from orderboard.railroad import work
from orderboard.railroad.clock import clock_text
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.track import TrackKind
from orderboard_client.desks.base import BaseDesk
from orderboard_client.desks.crew import jobs
from orderboard_client.desks.crew.binder import Page
from orderboard_client.desks.crew.jobs import GAP, ROW, Job, job_button, job_row
from orderboard_client.desks.crew.papers import RegisterBook
from orderboard_client.widgets import Box, Painter, Scroll, action

DEPOT = action("conductor.depot", "Turn to the depot", "d")
TRAIN = action("conductor.train", "Turn to the train", "t")
CARS = action("conductor.cars", "Turn to the switch list", "l")
SIGN_REGISTER = action("conductor.sign-register", "Sign the register", "i")
ASK = action("conductor.ask", "Ask for orders", "a")
TIE_UP = action("conductor.tie-up", "Tie up", "u")
MARKERS = action("conductor.markers", "Markers", "m")
REPAIR = action("conductor.repair", "Make repairs", "p")
COUPLE = action("conductor.couple", "Couple up", "shift+c")
CLEAR_WRECK = action("conductor.clear-wreck", "Clear the wreck", "shift+w")
SAW_BY = action("conductor.saw-by", "Saw by", "shift+s")
MOVE_CAR = action("conductor.move-car", "Set out or pick up the next car", "/")


class SignedRegister(RegisterBook):
    def jobs(self) -> list[Job]:
        register = self.view.register
        why_not = self.unless_at_hand() or (
            "You have signed it." if register and register.signed else ""
        )
        read, *_ = super().jobs()
        return [
            read._replace(label="Read it"),
            Job("Sign it", commands.SignRegister(), SIGN_REGISTER, why_not),
        ]


class DepotPage(Page):
    title, key = "Depot", DEPOT

    def jobs(self) -> list[Job]:
        view = self.view
        tip = "Where no office is open, this sends for an operator."
        ask = Job("Ask for orders", commands.AskForOrders(), ASK, jobs.unless_at_station(view), tip)
        tie_up = Job("Tie up", commands.TieUp(), TIE_UP, self._unless_home(), "End the trip.")
        return [ask, jobs.watch_job(view, self.desk.railroad), tie_up]

    def _unless_home(self) -> str:
        train, destination = self.view.train, self.view.knowledge.destination
        if train.visit is None or train.visit.station != destination:
            return f"This train is bound for {destination}."
        edges = self.desk.railroad.track.edges
        fouls = any(edges[name].kind is TrackKind.MAIN for name in train.place.edges)
        return (
            "Bring the whole train into the yard first."
            if fouls
            else jobs.unless_standing(self.view)
        )

    def shows(self) -> tuple[str, tuple[str, ...]]:
        view, train = self.view, self.view.train
        trip = f"{train.identity.name}, {view.knowledge.origin} to {view.knowledge.destination}"
        lines = [_office_words(view)]
        if view.register and not view.register.signed:
            lines.append("The register here is not yet signed.")
        if train.visit and view.clearance and view.clearance.station == train.visit.station:
            lines.append(f"You hold the {self.desk.book.procedure.clearance} for this station.")
        if view.flag_stops:
            lines.append(
                f"Tickets for {', '.join(dict.fromkeys(stop.name for stop in view.flag_stops))}."
            )
        return trip, tuple(lines)

    def paint(self, painter: Painter, box: Box) -> None:
        trip, lines = self.shows()
        head, box = box.cut_top(24, 9)
        painter.text(head, trip, "strong")
        painter.double_rule(head.x, head.right, head.bottom + 1, "margin")
        foot, box = box.cut_bottom(ROW + 2, GAP)
        painter.paragraph(box, " ".join(lines), "hand", "ink_blue", middle=True)
        job_row(painter, foot, self.jobs(), self.desk.send)


def _office_words(view: CrewView) -> str:
    counter = view.counter
    if counter is None:
        return "Business at the depot must wait until we stand at a station."
    if not counter.open:
        if counter.operator_due_s is None:
            return f"There is no operator on duty at {counter.station}."
        due = clock_text(counter.operator_due_s + view.watch_error_s)
        return f"An operator is sent for, and due about {due}."
    if counter.to_sign:
        return "There is an order on the counter for this train."
    if counter.holding:
        return "The operator holds an order for us that is not yet complete."
    if counter.asked_s is not None:
        return f"You asked for orders here at {clock_text(counter.asked_s + view.watch_error_s)}."
    return f"The office at {counter.station} is open."


class TrainPage(Page):
    title, key = "Train", TRAIN

    def jobs(self) -> list[Job]:
        view = self.view
        hung = view.train.markers
        tip = "They show that the whole train has gone by."
        markers = Job(
            "Markers up" if hung else "Hang markers",
            commands.ShowMarkers(not hung),
            MARKERS,
            "",
            tip,
            hung,
        )
        return [markers, *jobs.signal_jobs(view, self.desk.book), *self._remedies()]

    def _remedies(self) -> list[Job]:
        """These are offered only when there is something to remedy."""
        view, train, found = self.view, self.view.train, []

        def why_not(kind: ChoreKind) -> str:
            return jobs.unless_standing(view) or jobs.unless_idle(view, kind)

        if train.trouble in (Trouble.HOT_BOX, Trouble.ENGINE_FAILURE, Trouble.NO_WATER):
            found.append(Job("Make repairs", commands.Repair(), REPAIR, why_not(ChoreKind.REPAIR)))
        if train.trouble is Trouble.PARTED:
            found.append(Job("Couple up", commands.Couple(), COUPLE, why_not(ChoreKind.COUPLE)))
        if train.identity.kind is TrainKind.WORK:
            found.append(
                Job(
                    "Clear the wreck",
                    commands.ClearWreck(),
                    CLEAR_WRECK,
                    why_not(ChoreKind.CLEAR_WRECK),
                )
            )
        low_ft, high_ft = train.place.extent_ft(view.time_s)
        for other in view.scene.trains if train.stopped_s is not None else ():
            other_low_ft, other_high_ft = other.place.extent_ft(view.time_s)
            is_near = max(other_low_ft - high_ft, low_ft - other_high_ft) <= work.SAW_REACH_FT
            if (
                is_near
                and other.stopped_s is not None
                and other.wheels
                and other.id not in train.sawing
            ):
                tip = "Work past it in cuts, where neither train can clear the other. It is slow."
                found.append(
                    Job(
                        f"Saw by {other.identity.name}",
                        commands.SawBy(other.id),
                        SAW_BY,
                        why_not(ChoreKind.SAW),
                        tip,
                    )
                )
        return found

    def shows(self) -> str:
        consist = self.view.consist
        brakes = "air brakes" if consist.air_brakes else "hand brakes"
        engine = f"Engine {consist.engine.number} and " if consist.engine else ""
        size = f"{consist.length_ft:,} ft, {consist.weight_lb // 2000:,} tons"
        return f"{engine}{len(consist.cars)} cars: {size}, {brakes}"

    def paint(self, painter: Painter, box: Box) -> None:
        send, markers = self.desk.send, self.jobs()[0]
        head, box = box.cut_top(22, GAP)
        painter.text(head, self.shows(), "hand", "ink_blue")
        for label, row_jobs in (
            ("On the rear", [markers]),
            ("On the engine", jobs.signal_jobs(self.view, self.desk.book)),
        ):
            row, box = box.cut_top(ROW, GAP)
            words, row = row.cut_left(124)
            painter.text(words, label, "label", "ink_faint")
            job_row(painter, row, row_jobs, send)
        remedies = self._remedies()
        pairs = [remedies[first : first + 2] for first in range(0, len(remedies), 2)]
        for row, pair in zip(box.rows(max(len(pairs), 2), 3), pairs, strict=False):
            job_row(painter, row, pair, send)


class SwitchList(Page):
    title, key, stock = "Cars", CARS, "manila"

    def __init__(self, desk: BaseDesk[CrewView]) -> None:
        super().__init__(desk)
        self._scroll = Scroll("switch list")

    def _moves(self) -> list[CarMove]:
        """In the order of the work: station by station, setting out first."""
        stations, heading = self.desk.railroad.station, self.view.train.place.heading
        here = self.view.train.visit.station if self.view.train.visit else ""
        return sorted(
            self.view.switch_list,
            key=lambda m: (m.station != here, stations[m.station].x_ft * heading, m.pick_up),
        )

    def jobs(self) -> list[Job]:
        view, found = self.view, list[Job]()
        for move in self._moves():
            why_not = jobs.unless_standing(view) or jobs.unless_idle(
                view, ChoreKind.SET_OUT, ChoreKind.PICK_UP
            )
            if view.train.visit is None or view.train.visit.station != move.station:
                why_not = f"That is at {move.station}."
            elif move.pick_up and any(
                m.station == move.station and not m.pick_up for m in view.switch_list
            ):
                why_not = "Set out first: the new car takes that one's place."
            command: Command = (
                commands.PickUp(move.car.number)
                if move.pick_up
                else commands.SetOut(move.car.number)
            )
            found.append(
                Job(
                    "Pick up" if move.pick_up else "Set out",
                    command,
                    None if found else MOVE_CAR,
                    why_not,
                )
            )
        return found

    def shows(self) -> object:
        return self.view.switch_list

    def paint(self, painter: Painter, box: Box) -> None:
        moves, found = self._moves(), self.jobs()
        if not moves:
            painter.paragraph(
                box,
                "There are no cars to set out or pick up.",
                "italic",
                "ink_faint",
                "centre",
                True,
            )
            return

        def paint_row(painter: Painter, row: Box, index: int) -> None:
            car, waybill = moves[index].car, moves[index].car.waybill
            press, words = row.inset(0, 3).cut_right(108, 6)
            upper, lower = words.rows(2)
            painter.text(upper, moves[index].station, "strong", tail=f": {car.kind} {car.number}")
            painter.text(
                lower, f"{waybill.lading} for {waybill.to}" if waybill else "Empty", "typed_small"
            )
            job_button(painter, press.centred(press.w, 30), found[index], self.desk.send)
            painter.line((row.x, row.bottom - 1), (row.right, row.bottom - 1), "brass_dark")

        self._scroll.rows(painter, box, len(moves), 44, paint_row)
