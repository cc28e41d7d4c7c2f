"""A server of the player's own, as a child process."""

import socket
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

_EVERY_INTERFACE = ("0.0.0.0", "::", "")
_STOP_S = 10


class LocalServer:
    """Starts at once and returns at once; give it to `Link`, which waits for it.

    It saves its sessions and ends when `stop` is called or this process ends, however it ends.

    `host` and `port`: loopback and any free port for solo play; `0.0.0.0` lets others in.
    `db`: by default the one in the user's data folder.
    `offer`: maps to offer beside the bundled ones and the user's, each a folder's path (or an
    id), and house rules' files. The same text then serves as `Settings.map` or `.rulebook`.
    """

    def __init__(
        self,
        host: str = "127.0.0.1",
        port: int = 0,
        *,
        db: str | Path | None = None,
        offer: Sequence[str] = (),
    ) -> None:
        self.address: str | None = None
        """For this machine, once it is ready."""
        self.public_address: str | None = None
        """What to tell other players, once it is ready."""
        self.error: str | None = None
        """Why it would not start, or has died."""
        self._host = host
        self._stopping = False
        self._settled = threading.Event()
        self._last_words: deque[str] = deque(maxlen=1)
        arguments = [sys.executable, "-P", "-m", "orderboard", "serve", "--child"]
        arguments += [f"--host={host}", f"--port={port}", *(f"--offer={map}" for map in offer)]
        if db is not None:
            arguments.append(f"--db={db}")
        self._process = subprocess.Popen(
            arguments,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
        )
        threading.Thread(target=self._listen, name="local-server", daemon=True).start()

    def wait(self, timeout_s: float | None = None) -> bool:
        """Blocks until it has an `address` or an `error`. False if the time ran out first."""
        return self._settled.wait(timeout_s)

    def stop(self, wait: bool = False) -> None:
        self._stopping = True
        assert self._process.stdin
        with suppress(OSError):
            self._process.stdin.close()
        if wait:
            try:
                self._process.wait(_STOP_S)
            except subprocess.TimeoutExpired:
                self._process.kill()

    def _listen(self) -> None:
        assert self._process.stdout
        with self._process.stdout as lines:
            for line in lines:
                if self.address is None and line.startswith("Serving at ws"):
                    self._note_address(line.split()[2])
                elif line.strip():
                    self._last_words.append(line.strip().removeprefix("orderboard: "))
        code = self._process.wait()
        if self._stopping:
            self.error = "The server was stopped."
        else:
            self.error = " ".join([f"The server stopped with code {code}.", *self._last_words])
        self._settled.set()

    def _note_address(self, address: str) -> None:
        if self._host in _EVERY_INTERFACE:
            port = urlsplit(address).port
            loopback = "[::1]" if self._host == "::" else "127.0.0.1"
            self.public_address = f"ws://{_own_name()}:{port}"
            self.address = f"ws://{loopback}:{port}"
        else:
            self.address = self.public_address = address
        self._settled.set()


def _own_name() -> str:
    """This machine's address on its network if it knows one, else its name."""
    name = socket.gethostname()
    with suppress(OSError):
        for address in socket.gethostbyname_ex(name)[2]:
            if not address.startswith("127."):
                return address
    return name
