"""Records a whole day, and measures its export and the seeks in it.

Usage: python bench/replay.py [MAP] [EXTRAS]
"""

import asyncio
import random
import sys
import tempfile
import time
from pathlib import Path

from orderboard.protocol.recording import write_recording
from orderboard.session import Session, prepare
from orderboard.store import record_run
from orderboard.store.archive import read_archive
from orderboard.store.database import Database
from orderboard_client.link import Replay

SEEKS = 200
MOST_BYTES = 2_000_000
MOST_SEEK_S = 0.2


async def export(db: Path, session: str) -> bytes:
    async with Database.open(db) as database:
        return write_recording((await read_archive(database, session)).recording)


def main(map: str = "kerrville", extras: str = "8") -> int:
    session = Session.begin(prepare(map, "day", extras=int(extras)))
    with tempfile.TemporaryDirectory() as folder:
        db = Path(folder, "day.db")
        began = time.process_time()
        stored = record_run(db, session)
        recording_s = time.process_time() - began
        data = asyncio.run(export(db, stored))
        db_bytes = db.stat().st_size
    debrief = session.debrief()
    del session

    replay, dice, seeks_s, cpu_s = Replay(data), random.Random(1), [], []
    for _ in range(SEEKS):
        began, began_cpu = time.perf_counter(), time.process_time()
        replay.seek(dice.uniform(replay.start_s, replay.end_s))
        assert replay.overview and replay.desk("dispatcher")
        seeks_s.append(time.perf_counter() - began)
        cpu_s.append(time.process_time() - began_cpu)
    seeks_s.sort()
    print(
        f"{map}: {(replay.end_s - replay.start_s) / 3600:.1f} hours, {len(debrief.trains)} trains, "
        f"{debrief.orders} orders, recorded in {recording_s:.1f} s of CPU\n"
        f"export {len(data) / 1e6:.2f} MB, database {db_bytes / 1e6:.2f} MB\n"
        f"seek: median {seeks_s[SEEKS // 2] * 1e3:.0f} ms, worst {seeks_s[-1] * 1e3:.0f} ms"
        f" (in CPU time, worst {max(cpu_s) * 1e3:.0f} ms)"
    )
    return int(len(data) > MOST_BYTES or seeks_s[-1] > MOST_SEEK_S)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
