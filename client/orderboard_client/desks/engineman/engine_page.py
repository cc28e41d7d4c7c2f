"""The engineman's work while standing, and the conductor's last word."""

from orderboard.protocol import crew_commands as commands
from orderboard.protocol.crew_view import ChoreKind
from orderboard.railroad import work
from orderboard.railroad.clock import clock_text
from orderboard.railroad.signals import Device
from orderboard_client.desks.crew import jobs
from orderboard_client.desks.crew.binder import Page
from orderboard_client.desks.crew.jobs import GAP, ROW, Job, job_row
from orderboard_client.widgets import Box, Painter, action

ENGINE = action("engineman.engine", "Turn to the engine's work", "e")
TAKE_WATER = action("engineman.take-water", "Take water", "w")
TRY_BRAKES = action("engineman.try-brakes", "Try the air brakes", "t")


class EnginePage(Page):
    title, key = "Engine", ENGINE

    def jobs(self) -> list[Job]:
        view, railroad, visit = self.view, self.desk.railroad, self.view.train.visit
        no_tank = (
            "" if visit and work.has_water(railroad, visit.station) else "There is no tank here."
        )
        no_air = "" if view.consist.air_brakes else "This train has only hand brakes."
        standing = jobs.unless_standing(view)
        return [
            Job(
                "Take water",
                commands.TakeWater(),
                TAKE_WATER,
                no_tank or standing or jobs.unless_idle(view, ChoreKind.WATER),
            ),
            Job(
                "Try the air",
                commands.TryBrakes(),
                TRY_BRAKES,
                no_air or standing or jobs.unless_idle(view, ChoreKind.TRY_BRAKES),
                "The standing test, before a train starts.",
            ),
            jobs.watch_job(view, railroad),
            *jobs.signal_jobs(view, self.desk.book),
        ]

    def shows(self) -> str:
        view = self.view
        given = [signal for signal in view.given if signal.device is not Device.WHISTLE]
        if not given:
            return "No word yet from the conductor."
        visit = view.train.visit
        if visit and visit.stopped and given[-1].time_s < visit.entered_s:
            # The go-ahead from the last station would read as one from this.
            return "No word from the conductor here."
        code = self.desk.book.read(given[-1].device, given[-1].pattern, given[-1].running)
        when = clock_text(given[-1].time_s + view.watch_error_s)
        return f"Conductor, {when}: {code.text if code else 'no known signal'}."

    def paint(self, painter: Painter, box: Box) -> None:
        water, air, watch, *signals = self.jobs()
        word, box = box.cut_top(24, GAP)
        painter.text(word, self.shows(), "hand", "ink_blue")
        for row_jobs in ([water, air], [watch]):
            row, box = box.cut_top(ROW, GAP)
            job_row(painter, row, row_jobs, self.desk.send)
        row, box = box.cut_bottom(ROW)
        painter.text(box.cut_bottom(20)[0], "Signals on the engine", "label", "ink_faint")
        job_row(painter, row, signals, self.desk.send)
