"""One server process under many sessions, beside a bare relay under the same clients.

    python -m bench.load [--sessions 100] [--spectators 0] [--seconds 15]

Every session has eight connected seats at a fixed 4:1, and every seat gives a command a second.
The relay has no game and no journal: it acknowledges each command, and sends every seat a small
frame ten times a second. Spectators all watch the first session, from a process of their own, and
the server is then measured both without them and with them.
"""

import argparse
import asyncio
import multiprocessing
import random
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from itertools import count
from pathlib import Path

import msgspec
import psutil
from websockets.asyncio.client import connect
from websockets.asyncio.server import broadcast, serve
from websockets.exceptions import ConnectionClosed

from orderboard.host.loop import fastest_loop
from orderboard.protocol import requests
from orderboard.protocol.codec import PROTOCOL, encode
from orderboard.protocol.crew_commands import RingBell, ShowMarkers
from orderboard.protocol.lobby import Settings
from orderboard.protocol.telegraph_commands import SendMessage, SetBoard

SETTINGS = Settings(map="kerrville", ratio=4, elastic=False)
SEATS = (
    "dispatcher",
    *(f"operator:{station}" for station in ("Boerne", "Comfort", "San Antonio")),
    *(f"{role}:{train}" for role in ("conductor", "engineman") for train in ("No. 5", "No. 16")),
)


def command_for(seat, number):
    is_odd = bool(number % 2)
    match seat.partition(":")[0]:
        case "dispatcher":
            return SendMessage("All well?")
        case "operator":
            return SetBoard(is_odd)
        case "conductor":
            return ShowMarkers(is_odd)
    return RingBell(is_odd)


class Client:
    numbers = count()

    def __init__(self, seat):
        self.seat = seat
        self.trips_s, self.bytes, self.frames, self.clocks = [], 0, 0, []
        self.joined = asyncio.get_running_loop().create_future()
        self._sent_at = {}

    async def enter(self, address, request):
        self.socket = await connect(address, compression=None, proxy=None, ping_interval=None)
        self._reading = asyncio.create_task(self._read())
        name = f"{'player' if self.seat else 'spectator'} {next(self.numbers)}"
        await self.socket.send(encode(requests.Hello(PROTOCOL, name, name.ljust(20, "."))))
        await self.socket.send(encode(request))
        return await asyncio.wait_for(self.joined, 120)

    async def _read(self):
        with suppress(ConnectionClosed):
            async for frame in self.socket:
                self.bytes += len(frame)
                self.frames += 1
                if self.seat or not self.joined.done():
                    for reply in msgspec.msgpack.decode(frame):
                        self._hear(reply)

    def _hear(self, reply):
        if reply["type"] == "joined":
            self.joined.set_result(reply["session"])
        elif reply["type"] == "ack":
            self.trips_s.append(time.perf_counter() - self._sent_at.pop(reply["seq"]))
        elif reply["type"] == "time":
            self.clocks.append((time.perf_counter(), reply["clock"]["time_s"]))

    async def work(self, seconds):
        await asyncio.sleep(random.random())
        for seq in range(1, seconds + 1):
            self._sent_at[seq] = time.perf_counter()
            await self.socket.send(
                encode(requests.Give(seq, self.seat, command_for(self.seat, seq)))
            )
            await asyncio.sleep(1)


async def seat_everyone(address, options):
    players, sessions = [], []
    for seed in range(options.sessions):
        table = [Client(seat) for seat in SEATS]
        settings = msgspec.structs.replace(SETTINGS, seed=seed)
        sessions.append(await table[0].enter(address, requests.Create(settings, "", SEATS[:1])))
        joins = [c.enter(address, requests.Join(sessions[-1], "", (c.seat,))) for c in table[1:]]
        await asyncio.gather(*joins)
        players += table
    return players, sessions[0]


async def watch(address, session, spectators, pipe):
    watchers = [Client("") for _ in range(spectators)]
    for watcher in watchers:
        await watcher.enter(address, requests.Join(session, watch=True))
    pipe.send("all in")
    await asyncio.to_thread(pipe.recv)
    for watcher in watchers:
        watcher.frames = 0
    await asyncio.to_thread(pipe.recv)
    pipe.send(min(watcher.frames for watcher in watchers))
    await asyncio.to_thread(pipe.recv)


def run_watchers(*arguments):
    asyncio.run(watch(*arguments))


@contextmanager
def crowd(address, session, spectators):
    """Apart from the players, whose timings would otherwise include reading the crowd's frames."""
    if not spectators:
        yield None
        return
    spawn = multiprocessing.get_context("spawn")
    ours, theirs = spawn.Pipe()
    arguments = (address, session, spectators, theirs)
    process = spawn.Process(target=run_watchers, args=arguments, daemon=True)
    process.start()
    theirs.close()
    try:
        yield ours
    finally:
        process.kill()


async def measure(name, address, pid, options, spectators=0):
    players, first = await seat_everyone(address, options)
    with crowd(address, first, spectators) as watchers:
        if watchers:
            await asyncio.to_thread(watchers.recv)
        await play(name, players, watchers, pid, options)
    for player in players:
        player.socket.transport.abort()


async def play(name, players, watchers, pid, options):
    await asyncio.sleep(2)
    for player in players:
        player.bytes, player.clocks = 0, []
    if watchers:
        watchers.send("begin")
    process, began_s = psutil.Process(pid), time.perf_counter()
    used_s = sum(process.cpu_times()[:2])
    await asyncio.gather(*(player.work(options.seconds) for player in players))
    took_s = time.perf_counter() - began_s
    share = (sum(process.cpu_times()[:2]) - used_s) / took_s
    trips_s = sorted(trip_s for player in players for trip_s in player.trips_s)
    ratios = [
        (p.clocks[-1][1] - p.clocks[0][1]) / (p.clocks[-1][0] - p.clocks[0][0])
        for p in players
        if len(p.clocks) > 5
    ]
    print(
        f"{name}: {share:.0%} of a core, {process.memory_info().rss >> 20} MB, "
        f"{len(trips_s)} of {len(players) * options.seconds} acknowledged, "
        f"p50 {trips_s[len(trips_s) // 2] * 1e3:.1f} ms, "
        f"p99 {trips_s[len(trips_s) * 99 // 100] * 1e3:.1f} ms, "
        f"busiest seat {max(player.bytes for player in players) / took_s / 1000:.1f} KB/s"
        + (f", slowest clock {min(ratios):.2f}:1" if ratios else "")
    )
    if watchers:
        watchers.send("end")
        print(f"  every spectator had at least {watchers.recv() / took_s:.1f} frames a second")


async def relay(ports):
    rooms = {}

    async def beat(room):
        while True:
            broadcast(room, encode([{"type": "views", "trains": [[1.5, 20.0, 3]] * 6}]))
            await asyncio.sleep(0.1)

    async def attend(socket):
        with suppress(ConnectionClosed):
            async for frame in socket:
                request = msgspec.msgpack.decode(frame)
                if "seq" in request:
                    await socket.send(encode([{"type": "ack", "seq": request["seq"]}]))
                elif request["type"] != "hello":
                    session = request.get("session") or str(len(rooms))
                    if session not in rooms:
                        room = set()
                        rooms[session] = room, asyncio.create_task(beat(room))
                    rooms[session][0].add(socket)
                    await socket.send(encode([{"type": "joined", "session": session}]))

    async with serve(attend, "127.0.0.1", 0, compression=None) as listener:
        ports.put(listener.sockets[0].getsockname()[1])
        await asyncio.Event().wait()


def run_relay(ports, new_loop):
    with asyncio.Runner(loop_factory=new_loop) as runner:
        runner.run(relay(ports))


def measure_relay(name, options, new_loop):
    ports = multiprocessing.Queue()
    floor = multiprocessing.Process(target=run_relay, args=(ports, new_loop), daemon=True)
    floor.start()
    try:
        address = f"ws://127.0.0.1:{ports.get()}"
        asyncio.run(measure(name, address, floor.pid, options, options.spectators))
    finally:
        floor.kill()


def measure_server(name, options, spectators):
    with tempfile.TemporaryDirectory() as folder:
        arguments = ["serve", "--port=0", f"--db={Path(folder, 'load.db')}", "--log-level=error"]
        command = [sys.executable, "-m", "orderboard", *arguments]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                address = server.stdout.readline().split()[-1]
                asyncio.run(measure(name, address, server.pid, options, spectators))
            finally:
                server.kill()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--sessions", type=int, default=100)
    parser.add_argument("--spectators", type=int, default=0)
    parser.add_argument("--seconds", type=int, default=15)
    options = parser.parse_args()

    measure_relay("relay", options, asyncio.new_event_loop)
    if find_spec("uvloop"):
        measure_relay("relay on uvloop, as the server is", options, fastest_loop)
    measure_server("orderboard", options, 0)
    if options.spectators:
        measure_server("orderboard, watched", options, options.spectators)


if __name__ == "__main__":
    main()
