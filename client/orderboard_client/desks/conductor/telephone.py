"""The wayside telephone, and what the crew holds by word of mouth."""

from orderboard.protocol import signal_commands as commands
from orderboard.protocol.crew_commands import End
from orderboard.protocol.crew_view import CrewView, FlagErrand
from orderboard.protocol.signalling import AuthorityKind, Want
from orderboard.railroad.clock import clock_text
from orderboard.railroad.territory import Method
from orderboard_client.desks.base import BaseDesk
from orderboard_client.desks.crew.binder import Page
from orderboard_client.desks.crew.jobs import GAP, ROW, Job, job_row, unless_standing
from orderboard_client.widgets import Box, Painter, Passage, Scroll, action

TELEPHONE = action("conductor.telephone", "Turn to the telephone", "shift+p")
RING = action("conductor.ring", "Telephone about the signal or subdivision ahead", "shift+t")
LIMITS = action("conductor.limits", "Telephone for working limits", "shift+l")
REGISTER_ON = action("conductor.register-on", "Register on the subdivision", "shift+r")
REPORT_CLEAR = action("conductor.report-clear", "Report clear", "shift+k")

_TO_GIVE_UP = (AuthorityKind.SUBDIVISION, AuthorityKind.REGISTER, AuthorityKind.LIMITS)
_UNSIGNALLED = "The train is not at a subdivision, or under traffic control."


class TelephonePage(Page):
    title, key = "Phone", TELEPHONE

    def __init__(self, desk: BaseDesk[CrewView]) -> None:
        super().__init__(desk)
        self._scroll = Scroll("telephone")

    def _ahead(self, block: bool) -> str:
        place = self.view.train.place
        is_backing = any(
            man.end is End.REAR and man.errand is FlagErrand.AHEAD_OF_MOVE
            for man in self.view.flagmen
        )
        edge, sign = (place.edges[0], -1) if is_backing else (place.edges[-1], 1)
        return self.desk.railroad.signalling.subject_ahead(edge, sign * place.heading, block)

    def jobs(self) -> list[Job]:
        view, railroad, moving = self.view, self.desk.railroad, unless_standing(self.view)
        route = railroad.route(view.knowledge.origin, view.knowledge.destination)
        station = view.train.visit.station if view.train.visit else ""
        if territory := railroad.signalling.subdivision_from(station, route):
            ask, tip = commands.Telephone(Want.SUBDIVISION), f"Ask for {territory.name}."
            jobs = [Job("Ask for it", ask, RING, moving, tip)]
            if territory.method is Method.REGISTER:
                tip = "Get the dispatcher's permission, and read the register, first."
                jobs.append(Job("Register on", commands.RegisterOn(), REGISTER_ON, moving, tip))
        else:
            signal, block = self._ahead(block=False), self._ahead(block=True)
            jobs = [
                Job(
                    label,
                    commands.Telephone(want),
                    key,
                    moving or ("" if subject else _UNSIGNALLED),
                    f"Ring the dispatcher about the {subject}.",
                )
                for label, want, key, subject in (
                    ("Signal", Want.SIGNAL, RING, signal),
                    ("Limits", Want.LIMITS, LIMITS, block and f"block from {block}"),
                )
            ]
        held = [given.subject for given in view.authorities if given.kind in _TO_GIVE_UP]
        advised = [c for c in self.desk.desk.advice.commands if isinstance(c, commands.ReportClear)]
        report = advised[0] if advised else commands.ReportClear(held[0] if held else "")
        why_not = moving or ("" if held else "We hold no subdivision or working limits.")
        return [
            *jobs,
            Job(
                "Report clear", report, REPORT_CLEAR, why_not, f"Report clear of {report.subject}."
            ),
        ]

    def shows(self) -> object:
        return self.view.authorities, self.view.asks, self.view.registered_on

    def paint(self, painter: Painter, box: Box) -> None:
        foot, box = box.cut_bottom(ROW - 4, GAP)
        job_row(painter, foot, self.jobs(), self.desk.send)
        view, passages = self.view, []
        for ask in view.asks:
            words = f"You rang at {clock_text(ask.time_s)} about {ask.subject}. He will answer."
            passages.append(Passage(words, "italic", "ink_red", 6))
        passages += [Passage(given.text, "hand", gap=8) for given in reversed(view.authorities)]
        if view.registered_on:
            words = f"The subdivision's register shows {', then '.join(view.registered_on)}."
            passages.append(Passage(words, "strong"))
        if passages:
            self._scroll.text(painter, box, passages)
            return
        words = "From a standing train you can ring the dispatcher. What he says is written here."
        painter.paragraph(box.inset(20, 0), words, "italic", "ink_faint", "centre", middle=True)
