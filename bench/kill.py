"""Kills a busy server with SIGKILL again and again, and checks that nothing acknowledged is lost.

Four players keep sending numbered commands, through the client's own link, while the clock runs.
After each kill, the journal must hold every acknowledged command, once and in order. After each
restart, every player must be back in their seat, and a restored dispatcher's desk must still show
the last acknowledged message.

Usage: python bench/kill.py [KILLS] [SEED]
"""

import random
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

import msgspec

from orderboard.protocol.crew_commands import Whistle
from orderboard.protocol.telegraph_commands import SendMessage
from orderboard_client.link import Link, Settings, Status

BUSY = Settings(map="kerrville", seed=1, ratio=8, elastic=False, extras=4)
SEATS = ("dispatcher", "operator:San Antonio", "operator:Boerne", "engineman:No. 5")
PATIENCE_S = 60
MOST_UNANSWERED = 3


class Server:
    def __init__(self, db, offer):
        self.db = db
        self.port = 0
        self._offer = [f"--offer={folder}" for folder in offer]
        self.start()

    def start(self):
        arguments = ["serve", f"--db={self.db}", f"--port={self.port}", "--log-level=warning"]
        self.process = subprocess.Popen(
            [sys.executable, "-m", "orderboard", *arguments, *self._offer],
            stdout=subprocess.PIPE,
            text=True,
        )
        self.address = self.process.stdout.readline().split()[-1]
        self.port = int(self.address.rpartition(":")[2])

    def kill(self):
        self.process.kill()
        self.process.communicate()


class Player:
    """Each command carries its own number: as a message's words, or a blast's length."""

    def __init__(self, address, seat):
        self.seat = seat
        self.link = Link(address, seat[:32], secret=seat.ljust(20, "."))
        self.acknowledged = []
        self._sent = 0
        self._waiting = {}

    def send(self):
        if self.link.status is Status.CONNECTED and len(self._waiting) < MOST_UNANSWERED:
            self._sent += 1
            is_crew = self.seat.startswith("engineman")
            command = Whistle((self._sent,)) if is_crew else SendMessage(str(self._sent))
            self._waiting[self.link.command(self.seat, command)] = self._sent

    def poll(self):
        notices = self.link.poll()
        assert not notices, notices
        assert self.link.status is not Status.CLOSED, self.link.reason
        for seq in [seq for seq in self._waiting if seq not in self.link.unanswered]:
            self.acknowledged.append(self._waiting.pop(seq))

    @property
    def is_settled(self):
        link = self.link
        holders = {line.seat: line.player for line in link.seats}
        is_seated = link.my_seats == (self.seat,) and holders[self.seat] == link.joined.name
        return is_seated and not self._waiting


def journalled(db):
    by_seat = {}
    with closing(sqlite3.connect(f"file:{db}?mode=ro", uri=True)) as connection:
        query = "SELECT body FROM journal WHERE is_input AND kind = 'commanded' ORDER BY serial"
        for (body,) in connection.execute(query):
            event = msgspec.msgpack.decode(body)
            command = event["command"]
            number = int(command["text"]) if "text" in command else command["blasts_ms"][0]
            by_seat.setdefault(event["seat"], []).append(number)
    return by_seat


def wait(players, condition):
    deadline = time.monotonic() + PATIENCE_S
    while not condition():
        assert time.monotonic() < deadline, [
            (p.seat, p.link.status, p.link.reason) for p in players
        ]
        time.sleep(0.005)
        for player in players:
            player.poll()


def kill_once(server, players, dice):
    """Returns how long it took from the restart until everyone was back."""
    kill_at = time.monotonic() + dice.uniform(0.05, 1.0)
    while time.monotonic() < kill_at:
        for player in players:
            player.poll()
            player.send()
        if dice.random() < 0.02:
            players[0].link.save()
        time.sleep(dice.uniform(0, 0.02))
    server.kill()
    wait(players, lambda: all(p.link.status is Status.RECONNECTING for p in players))
    stored = journalled(server.db)
    for player in players:
        numbers = stored.get(player.seat, [])
        assert numbers == list(range(1, len(numbers) + 1)), f"{player.seat}: twice or out of order"
        assert set(player.acknowledged) <= set(numbers), f"{player.seat}: a command was lost"

    tokens = [player.link.joined.token for player in players]
    began = time.monotonic()
    server.start()

    def all_back():
        pairs = zip(players, tokens, strict=True)
        return all(p.link.joined.token != token and p.is_settled for p, token in pairs)

    wait(players, all_back)
    back_s = time.monotonic() - began
    dispatcher = players[0]
    wire = [line.text.split() for line in dispatcher.link.desk("dispatcher").view.wire]
    assert any(str(dispatcher.acknowledged[-1]) in words for words in wire), wire
    return back_s


def run(db, kills, seed=1, settings=BUSY, seats=SEATS, offer=()):
    """Returns the number of commands acknowledged, and the seconds that each return took."""
    dice = random.Random(seed)
    server = Server(db, offer)
    players = [Player(server.address, seat) for seat in seats]
    try:
        players[0].link.create(settings, seats=[seats[0]])
        wait(players, lambda: players[0].is_settled)
        for player in players[1:]:
            player.link.join(seats=[player.seat])
        wait(players, lambda: all(player.is_settled for player in players))
        returns_s = [kill_once(server, players, dice) for _ in range(kills)]
    finally:
        server.kill()
        for player in players:
            player.link.close(2)
    assert journalled(db) == {player.seat: player.acknowledged for player in players}
    return sum(len(player.acknowledged) for player in players), returns_s


def main(kills=50, seed=1):
    with tempfile.TemporaryDirectory() as folder:
        commands, returns_s = run(Path(folder, "kill.db"), kills, seed)
    print(
        f"{kills} kills, {commands} commands acknowledged, none lost or done twice\n"
        f"restart to all seated: median {statistics.median(returns_s):.1f} s, "
        f"worst {max(returns_s):.1f} s"
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
