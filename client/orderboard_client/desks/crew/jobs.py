"""Things that a seat can do with one press, and those that either of a crew may do."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from orderboard.protocol import crew_commands as commands
from orderboard.protocol.commands import Command
from orderboard.protocol.crew_view import ChoreKind, CrewView
from orderboard.protocol.sights import Trouble
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Rulebook
from orderboard.railroad.signals import Colour
from orderboard_client.widgets import Action, Box, Painter, action, button
from orderboard_client.widgets.buttons import Look

COMPARE_WATCH = action("crew.compare-watch", "Set your watch", "c")
NO_SIGNALS = action("crew.no-signals", "Take down the engine's signals", "n")
SECTION_SIGNALS = action("crew.section-signals", "Show signals for a section", "v")
EXTRA_SIGNALS = action("crew.extra-signals", "Show an extra's signals", "x")

ROW = 34
GAP = 6


class Job(NamedTuple):
    label: str
    command: Command
    action: Action | None = None
    why_not: str = ""
    tip: str = ""
    on: bool = False


Do = Callable[[Command], object]


def job_button(painter: Painter, box: Box, job: Job, do: Do, look: Look = "ivory") -> None:
    button(
        painter,
        box,
        job.label,
        partial(do, job.command),
        action=job.action,
        look=look,
        on=job.on,
        why_not=job.why_not,
        tip=job.tip,
        gives=job.command,
    )


def job_row(painter: Painter, box: Box, jobs: Sequence[Job], do: Do, look: Look = "ivory") -> None:
    """Side by side, each as wide as its words need."""
    widths = tuple(
        painter.text_width(job.label + painter.cap(job.action), "control") + 34 for job in jobs
    )
    for job, cell in zip(jobs, box.columns(widths, GAP), strict=True):
        job_button(painter, cell, job, do, look)


def unless_standing(view: CrewView) -> str:
    if view.train.trouble is Trouble.WRECKED:
        return "The train is wrecked."
    return "The train must be standing for that." if view.train.stopped_s is None else ""


def unless_at_station(view: CrewView) -> str:
    return "Stop at a station first." if view.train.visit is None else unless_standing(view)


def unless_idle(view: CrewView, *kinds: ChoreKind) -> str:
    return "That is in hand." if any(chore.kind in kinds for chore in view.train.chores) else ""


def watch_job(view: CrewView, railroad: Railroad) -> Job:
    why_not, visit = unless_at_station(view), view.train.visit
    if visit and not why_not:
        has_clock = (
            railroad.station[visit.station].standard_clock or visit.station in railroad.yards
        )
        if not has_clock and not (view.counter and view.counter.open):
            why_not = f"{visit.station} has no standard clock and no open office."
    tip = "Compare it with standard time. Every meet is made by the watch."
    return Job("Set watch", commands.CompareWatch(), COMPARE_WATCH, why_not, tip)


def signal_jobs(view: CrewView, book: Rulebook) -> list[Job]:
    """The classification signals that this book knows."""
    choices = [(Colour.NONE, NO_SIGNALS, "A regular train with no section behind it shows none.")]
    if book.section_colour:
        choices.append((book.section_colour, SECTION_SIGNALS, "Another section follows this one."))
    if book.extra_colour:
        choices.append((book.extra_colour, EXTRA_SIGNALS, "This train is an extra."))
    return [
        Job(
            colour.title() or "None",
            commands.ShowSignals(colour),
            key,
            "",
            tip,
            view.train.signals is colour,
        )
        for colour, key, tip in choices
    ]
