"""A player's wait for acknowledgement, and the server's memory, with and without bad neighbours.

It starts its own server on loopback. The bad clients flood it, send garbage and oversized frames,
stay silent and stop reading, and come back whenever they are put off the line.

Usage: python bench/hostile.py [SECONDS]
"""

import asyncio
import multiprocessing
import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress

import psutil
from websockets.asyncio.client import connect
from websockets.exceptions import WebSocketException

from orderboard.protocol import replies, requests
from orderboard.protocol.codec import PROTOCOL, decode_replies, encode
from orderboard.protocol.crew_commands import RingBell

SEAT = "engineman:No. 5"


async def enter(socket, name, **how):
    await socket.send(encode(requests.Hello(PROTOCOL, name, name.ljust(20, "."))))
    await socket.send(encode(requests.Join(**how)))
    while not any(isinstance(r, replies.Joined) for r in decode_replies(await socket.recv())):
        pass


async def flood(socket):
    await enter(socket, "flood")
    for seq in range(1, 2000):
        await socket.send(encode(requests.Give(seq, SEAT, RingBell(True))))


async def garbage(socket):
    await socket.send(os.urandom(500))


async def oversized(socket):
    await socket.send(bytes(2**20))


async def silent(socket):
    await socket.wait_closed()


async def deaf(socket):
    await enter(socket, "deaf", watch=True)
    socket.transport.pause_reading()
    for _ in range(400):
        await socket.send(encode(requests.Look("dispatcher")))
        await socket.send(encode(requests.Look(SEAT)))
        await asyncio.sleep(0.03)


def misbehave(address, seconds):
    async def repeat(way):
        while True:
            with suppress(WebSocketException, OSError):
                async with connect(address, proxy=None, max_size=None, close_timeout=1) as socket:
                    await way(socket)
            await asyncio.sleep(1)

    async def all_ways():
        ways = [flood, garbage, oversized, deaf] * 2 + [silent] * 50
        with suppress(TimeoutError):
            await asyncio.wait_for(asyncio.gather(*map(repeat, ways)), seconds)

    asyncio.run(all_ways())


async def play(address, server, seconds):
    async with connect(address, proxy=None, max_size=None) as socket:
        await enter(socket, "Ann", seats=(SEAT,))
        seq = 0
        for phase in ("alone", "beset", "beset again"):
            if phase == "beset":
                spawn = multiprocessing.get_context("spawn")
                spawn.Process(target=misbehave, args=(address, 2 * seconds)).start()
            waits_ms, until = [], time.monotonic() + seconds
            while time.monotonic() < until:
                seq, began = seq + 1, time.perf_counter()
                await socket.send(encode(requests.Give(seq, SEAT, RingBell(seq % 2 == 0))))
                while replies.Ack(seq) not in decode_replies(await socket.recv()):
                    pass
                waits_ms.append((time.perf_counter() - began) * 1e3)
                await asyncio.sleep(0.05)
            print(
                f"{phase:12} median {statistics.median(waits_ms):.0f} ms, "
                f"p99 {statistics.quantiles(waits_ms, n=100)[-1]:.0f} ms, "
                f"server {server.memory_info().rss / 1e6:.0f} MB"
            )


def main(seconds=20):
    with tempfile.TemporaryDirectory() as folder:
        options = ["--port=0", f"--db={folder}/club.db", "--map=kerrville", "--ratio=4"]
        command = [sys.executable, "-m", "orderboard", "serve", "--log-level=warning", *options]
        with psutil.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                asyncio.run(play(server.stdout.readline().split()[-1], server, seconds))
            finally:
                server.terminate()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
