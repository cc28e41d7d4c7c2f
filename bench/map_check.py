"""Time `orderboard map check` on a map of 200 stations and 300 trains, start-up included.

Every train runs the whole line at its own pace and none waits for another, so this is near the
worst case: most pairs of trains cross somewhere, and each crossing is reported.
"""

import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from orderboard.railroad.clock import clock_text

STATIONS = 200
TRAINS = 300
TARGET_S = 2.0
SETTINGS = """\
format = 1
name = "Benchmark"
rulebook = "sap-1891"
date = 1891-03-03
down = "east"
superior = "west"
"""


def timetable() -> str:
    lot = random.Random(1)
    columns = []
    for number in range(1, TRAINS + 1):
        start_min, pace_min = lot.randrange(24 * 60), lot.choice((4, 5, 6))
        times = [clock_text((start_min + pace_min * step) * 60) for step in range(STATIONS)]
        direction, times = ("west", times[::-1]) if number % 2 else ("east", times)
        columns.append([str(number), "1", direction, "passenger", "daily", *times])
    labels = ["station,mile,siding,office", "class,,,", "direction,,,", "kind,,,", "days,,,"]
    labels += [f"Station {index},{index * 2.5},2500,N" for index in range(STATIONS)]
    return "".join(",".join(row) + "\n" for row in zip(labels, *columns, strict=True))


def main() -> int:
    command = [sys.executable, "-c", "from orderboard.cli import main; main()", "map", "check"]
    runs_s = []
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "map.toml").write_text(SETTINGS)
        Path(folder, "timetable.csv").write_text(timetable())
        for _ in range(5):
            started_s = time.perf_counter()
            done = subprocess.run([*command, folder, "--json"], capture_output=True, check=True)
            runs_s.append(time.perf_counter() - started_s)
    report = json.loads(done.stdout)
    median_s = statistics.median(runs_s)
    print(
        f"{report['stations']} stations, {report['trains']} trains, {len(report['problems'])} "
        f"warnings: median {median_s:.2f} s, best {min(runs_s):.2f} s (target {TARGET_S} s)"
    )
    return 0 if median_s < TARGET_S else 1


if __name__ == "__main__":
    sys.exit(main())
