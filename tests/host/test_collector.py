import asyncio
import gc
import sys
import weakref

from orderboard.host import collector
from tests.host.club import until


class Knot:
    def __init__(self):
        self.itself = self


async def test_cycles_are_left_until_memory_outgrows_what_is_open(monkeypatch):
    monkeypatch.setattr(collector, "_CENSUS_EVERY_S", 0.001)
    sessions, asked = 0, 0

    def census():
        nonlocal asked
        asked += 1
        return sessions, 0

    collecting = asyncio.create_task(collector.collect_when_littered(census))
    try:
        await until(lambda: asked)
        sessions, knot = 10_000, weakref.ref(Knot())
        for _ in range(sys.getallocatedblocks() // 2):
            Knot()
        asked = 0
        await until(lambda: asked > 3)
        assert knot() is not None
        sessions = 0
        await until(lambda: knot() is None)
    finally:
        collecting.cancel()
        await asyncio.wait([collecting])
    assert gc.isenabled() and not gc.get_freeze_count()
