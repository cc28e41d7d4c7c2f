"""How much the server puts up with, and how long it waits. All times are real seconds."""

import time

from msgspec import Struct

from orderboard.protocol.replies import Reason


class Limits(Struct, frozen=True, kw_only=True):
    connections: int = 2000
    live_sessions: int = 200
    players: int = 64
    """In one session, as are the next two."""
    spectators: int = 1000
    remembered: int = 2000
    seats_each: int = 32

    hello_s: float = 5.0
    ping_every_s: float = 3.0
    """To a connection from which nothing has come for so long."""
    pong_s: float = 6.0
    requests_per_s: float = 100.0
    request_burst: int = 200
    bytes_per_s: float = 128 * 1024
    byte_burst: int = 256 * 1024
    lobby_requests_per_s: float = 4.0
    """Beyond its burst, a request that reads the database is delayed, not refused."""
    lobby_burst: int = 20
    chat_per_s: float = 1.0
    chat_burst: int = 8
    wrong_guesses: int = 5
    unsent_bytes: int = 2 * 1024 * 1024
    unsent_s: float = 10.0

    tick_s: float = 0.1
    """At the least. A slow clock is left longer, until its next game second."""
    sweep_s: float = 0.5
    cover_s: float = 3.0
    """After a player drops, until AI works their seats."""
    keep_seat_s: float = 120.0
    """Until somebody else may take them."""
    keep_host_s: float = 10.0
    empty_s: float = 30.0
    """Until a session that everyone has dropped from is put away."""
    write_every_s: float = 2.0
    """For what only AI has done. What a person does is written at once."""
    snapshot_every_s: float = 30.0
    lease_s: float = 6.0
    """On a shared database: how long a silent node keeps its sessions."""


class Denied(Exception):
    """A request without a number cannot be met."""

    def __init__(self, reason: Reason, text: str) -> None:
        super().__init__(text)
        self.reason = reason


class Allowance:
    """A token bucket."""

    def __init__(self, per_s: float, burst: float) -> None:
        self._per_s = per_s
        self._burst = burst
        self._left = burst
        self._at = time.monotonic()

    def spend(self, amount: float = 1) -> float:
        """Returns how many seconds in debt that leaves it: 0 while within the limit."""
        now = time.monotonic()
        self._left = min(self._left + (now - self._at) * self._per_s, self._burst) - amount
        self._at = now
        return max(-self._left / self._per_s, 0)

    def take(self) -> bool:
        """Spends one only if there is one."""
        if self.spend():
            self._left += 1
            return False
        return True
