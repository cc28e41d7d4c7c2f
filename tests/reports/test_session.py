from html.parser import HTMLParser

from orderboard.protocol import requests
from orderboard.protocol.controls import EndSession
from orderboard.reports.session import session_page
from orderboard.reports.session_traces import traces_of
from orderboard.store.archive import read_archive
from tests.host.club import OURS, THEIRS
from tests.host.crewing import open_patient_club, run_past_the_meet, seat_four

MARKUP = "<img src=x onerror=alert(1)>"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.sections = set(), set(), {"": ""}
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, data):
        if self.lasttag == "h2" and data.strip():
            self.sections[data] = ""
        else:
            self.sections[next(reversed(self.sections))] += data


async def test_the_report_of_a_wreck_has_every_part_and_keeps_names_as_text(tmp_path):
    async with open_patient_club(tmp_path / "club.db") as club:
        people = await seat_four(club, title=MARKUP)
        await club.join(MARKUP, "operator:Bend")
        await club.clients[-1].act(requests.Vacate(0, "operator:Bend"))
        unfinished = await read_archive(club.server.lobby.database, "1")
        await run_past_the_meet(club, people)
        await people["dispatcher"].act(requests.Direct(0, EndSession()))
        archive = await read_archive(club.server.lobby.database, "1")

    assert "has not ended" in session_page(unfinished.recording, unfinished.events)
    page = Page(session_page(archive.recording, archive.events))
    assert not page.tags & {"img", "script", "link"} and not page.attributes & {"src", "href"}
    sections, debrief = page.sections, archive.recording.label.debrief
    assert MARKUP in sections[""] and MARKUP in sections["Scores"] and "Casey" in sections["Scores"]
    assert OURS in sections["Stringline"] and "9:0" in sections["Train sheet"]
    assert "will meet at Bend" in sections["Order book"]
    assert all(slip.text in sections["Violations"] for slip in debrief.violations)
    assert debrief.inquiries[0].finding in sections["Inquiry"]

    ends_ft = {trace.name: trace.points[-1][1] for trace in traces_of(archive.recording)}
    assert abs(ends_ft[OURS] - ends_ft[THEIRS]) < 100
