"""Collecting reference cycles only when there are enough to be worth stopping every session for.

Play makes next to none, but it keeps replacing its views, and Python would search them all over
and over. Cycles are left by connections and sessions that have closed.
"""

import asyncio
import gc
import math
import sys
from collections.abc import Callable

_CENSUS_EVERY_S = 2.0
_MOST_EXCESS = 1.3
_BLOCKS_A_SESSION = 3500
_BLOCKS_A_CONNECTION = 200
"""Roughly. If either is wrong, a collection only comes a little sooner or later."""

Census = Callable[[], tuple[int, int]]
"""How many sessions and connections are open."""


async def collect_when_littered(census: Census) -> None:
    """For a process that does nothing but serve: this takes over its collector while it runs."""
    gc.disable()
    gc.freeze()  # What has been imported is never garbage.
    try:
        while True:
            fixed_blocks = sys.getallocatedblocks() - _blocks_for(*census())
            expected_blocks = math.inf
            while sys.getallocatedblocks() <= expected_blocks * _MOST_EXCESS:
                await asyncio.sleep(_CENSUS_EVERY_S)
                expected_blocks = fixed_blocks + _blocks_for(*census())
            gc.collect()
    finally:
        gc.unfreeze()
        gc.enable()


def _blocks_for(sessions: int, connections: int) -> int:
    return sessions * _BLOCKS_A_SESSION + connections * _BLOCKS_A_CONNECTION
