"""Three real servers on one database, behind a plain round-robin load balancer."""

import asyncio
import signal
import socket
import socketserver
import subprocess
import sys
import threading
from contextlib import suppress
from itertools import cycle

import asyncpg
import msgspec


class Balancer(socketserver.ThreadingTCPServer):
    daemon_threads = True

    def __init__(self, ports):
        super().__init__(("127.0.0.1", 0), _Relay)
        self.ports = cycle(ports)
        self.address = f"ws://127.0.0.1:{self.server_address[1]}"
        threading.Thread(target=self.serve_forever, daemon=True).start()


class _Relay(socketserver.BaseRequestHandler):
    def handle(self):
        node = ("127.0.0.1", next(self.server.ports))
        with suppress(OSError), socket.create_connection(node) as far:
            threading.Thread(target=_pump, args=(self.request, far), daemon=True).start()
            _pump(far, self.request)


def _pump(source, sink):
    with suppress(OSError):
        while data := source.recv(65536):
            sink.sendall(data)
    with suppress(OSError):
        sink.shutdown(socket.SHUT_RDWR)


class Cluster:
    """The nodes start together, so that all three find the database empty."""

    def __init__(self, db):
        self.db = db
        command = [sys.executable, "-m", "orderboard", "serve", f"--db={db}", "--port=0"]
        self._started = [
            subprocess.Popen(command, stdout=subprocess.PIPE, text=True) for _ in range(3)
        ]
        self.nodes = {}
        self.balancer = None

    def wait_until_up(self):
        self.nodes = {node.stdout.readline().split()[-1]: node for node in self._started}
        self.balancer = Balancer([int(address.rpartition(":")[2]) for address in self.nodes])

    def close(self):
        for node in self._started:
            node.send_signal(signal.SIGKILL)
            node.communicate()
        if self.balancer:
            self.balancer.shutdown()
            self.balancer.server_close()

    def query(self, sql):
        async def fetch():
            connection = await asyncpg.connect(self.db.replace("+asyncpg", ""))
            try:
                return await connection.fetch(sql)
            finally:
                await connection.close()

        return asyncio.run(fetch())

    def owner(self):
        ((address,),) = self.query("SELECT address FROM leases")
        return address

    def journalled(self):
        """By seat, the number that each of its commands carried."""
        sql = "SELECT body FROM journal WHERE is_input AND kind = 'commanded' ORDER BY serial"
        by_seat = {}
        for (body,) in self.query(sql):
            event = msgspec.msgpack.decode(body)
            by_seat.setdefault(event["seat"], []).append(int(event["command"]["text"]))
        return by_seat
