import asyncio
import shutil
import socket
import ssl
import subprocess
import sys
from contextlib import closing

import pytest

from orderboard.host.server import Options, serving
from orderboard.protocol.crew_commands import RingBell, SetThrottle
from orderboard.protocol.requests import Kick
from orderboard.protocol.telegraph_commands import SendMessage
from orderboard.railroad.errors import BadInput
from orderboard_client.link import Link, LocalServer, Reason, Replay, Status
from orderboard_client.link.home import own_secret
from orderboard_client.link.line import read_address
from tests.host.club import ENGINEMAN, MEET, TEAL, open_club, until


async def polled(link, condition):
    """Returns the notices that came meanwhile."""
    notices = []
    await until(lambda: notices.extend(link.poll()) or condition())
    return notices


async def test_a_whole_evening_through_the_link(home):
    async with open_club(home / "club.db") as club:
        with closing(Link(club.server.address, "Ann")) as link:
            await polled(link, lambda: link.maps and link.sessions == ())
            teal = next(card for card in link.maps if card.id == "teal")
            assert "Two extras" in [card.title for card in teal.scenarios] and link.rulebooks

            link.create(MEET, seats=["engineman"])
            link.command(ENGINEMAN, RingBell(True))
            refused = link.command("dispatcher", SendMessage("not mine"))
            link.command(ENGINEMAN, SetThrottle(99))
            link.say("Good evening")
            notices = await polled(link, lambda: not link.unanswered)
            assert [notice.reason for notice in notices] == [Reason.MALFORMED, None]
            assert (notices[1].seq, notices[1].seat) == (refused, "dispatcher")
            assert link.is_host and link.desks[ENGINEMAN].view.cab.bell
            assert link.chat[-1].text == "Good evening"

            link.watch()
            link.look("dispatcher")
            await polled(link, lambda: link.overview and link.desk("dispatcher"))
            assert not link.my_seats
            link.end()
            await polled(link, lambda: link.debrief)
            link.leave()
            link.fetch("1")
            link.ask_records()
            await polled(link, lambda: link.recording and link.career)
            assert not link.briefing and link.career.sessions == 1
            assert Replay(link.recording).debrief.ending == "called-off"


async def test_it_comes_back_by_itself_and_sends_again_what_was_not_acknowledged(home):
    async with open_club(home / "club.db") as club:
        with closing(Link(club.server.address, "Ann")) as link:
            link.create(MEET, seats=["dispatcher"])
            await polled(link, lambda: link.desks)
            member = club.room.roster.members[1]
            async with club.server.lobby.database.writing():
                link.command("dispatcher", SendMessage("done but unanswered"))
                await until(lambda: member.last_seq == 1)
                club.room.roster.peers[1]._socket.transport.abort()
                await polled(link, lambda: link.status is Status.RECONNECTING)
                assert link.reason and link.desks
                link.command("dispatcher", SendMessage("given while away"))
            assert await polled(link, lambda: not link.unanswered) == []
            wire = " ".join(line.text for line in link.desks["dispatcher"].view.wire)
            assert wire.count("done but unanswered") == wire.count("given while away") == 1


async def test_it_never_floods_however_fast_it_is_asked(home):
    async with open_club(home / "club.db", request_burst=60) as club:
        with closing(Link(club.server.address, "Ann")) as link:
            link.create(MEET, seats=["engineman"])
            for n in range(100):
                link.command(ENGINEMAN, RingBell(n % 2 == 1))
            assert await polled(link, lambda: not link.unanswered) == []
            assert link.status is Status.CONNECTED and link.desks[ENGINEMAN].view.cab.bell


async def test_a_refused_join_and_a_kick_come_as_notices(home):
    async with open_club(home / "club.db") as club:
        await club.host("Host", password="pw")
        with closing(Link(club.server.address, "Ann")) as link:
            link.join()
            [notice] = await polled(link, lambda: not link.entering)
            assert notice.reason is Reason.PASSWORD
            link.join(password="pw")
            await polled(link, lambda: link.people)
            await club.clients[0].act(Kick(0, "Ann"))
            [notice] = await polled(link, lambda: not link.joined)
            assert notice.reason is Reason.KICKED and link.status is Status.CONNECTED


async def test_with_no_server_it_gives_up_and_says_so():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        link = Link(f"127.0.0.1:{unused.getsockname()[1]}", "Ann")
        await polled(link, lambda: link.status is Status.CLOSED)
    assert "No server answers" in link.reason


def make_certificate(folder):
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1"
    command += " -subj /CN=club -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem"
    subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    return folder / "cert.pem", folder / "key.pem"


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl makes the certificate")
async def test_tls_works_with_a_trusted_certificate_and_not_without(home):
    certificate, key = make_certificate(home)
    async with serving(Options(port=0, certificate=certificate, key=key)) as server:
        trust = ssl.create_default_context(cafile=certificate)
        with closing(Link(server.address, "Ann", tls=trust)) as link:
            await polled(link, lambda: link.sessions == ())
        wary = Link(server.address, "Ann")
        await polled(wary, lambda: wary.status is Status.CLOSED)
    assert server.address.startswith("wss://") and "not trusted" in wary.reason


PARENT = """
import os, sys, time
from orderboard_client.link import Link, LocalServer, Settings
link = Link(LocalServer(offer=sys.argv[1:]), "Ann")
link.create(Settings(map=sys.argv[1], scenario="meet"), seats=["dispatcher"])
while not link.desks and link.status != "closed":
    link.poll()
    time.sleep(0.01)
os._exit(not link.desks)
"""


async def test_a_local_server_saves_and_ends_when_its_parent_dies(home):
    parent = await asyncio.create_subprocess_exec(sys.executable, "-c", PARENT, TEAL)
    assert await parent.wait() == 0
    await until(lambda: (home / "server.log").read_text().endswith("stopped\n"))
    async with open_club(None) as club:
        with closing(Link(club.server.address, "Ann")) as link:
            link.resume("1")
            await polled(link, lambda: link.desks)
            assert link.my_seats == ("dispatcher",)


async def test_a_local_server_that_cannot_start_says_why(home):
    link = Link(LocalServer(db=home), "Ann")
    await polled(link, lambda: link.status is Status.CLOSED)
    assert "is a folder" in link.reason


@pytest.mark.parametrize(
    ("typed", "address"),
    [
        (" club.example ", "ws://club.example:7131"),
        ("10.0.0.5:80", "ws://10.0.0.5:80"),
        ("[::1]", "ws://[::1]:7131"),
        ("wss://club.example/game", "wss://club.example/game"),
    ],
)
def test_addresses_as_people_type_them(typed, address):
    assert read_address(typed) == address


@pytest.mark.parametrize("typed", ["", "ftp://a", "a:port", "a:99999", "a b", "a..b", "[::"])
def test_what_is_no_address_is_explained(typed):
    with pytest.raises(BadInput, match="not a server's address"):
        read_address(typed)


def test_the_secret_is_made_once_and_kept_private(home):
    assert own_secret() == own_secret()
    assert sys.platform == "win32" or (home / "secret").stat().st_mode & 0o077 == 0
    (home / "secret").write_text("x")
    with pytest.raises(BadInput, match="damaged"):
        own_secret()
