"""The speed of the whole simulation in CPU time, how it scales, and its memory over a month.

python -m bench.simulation [speed] [scaling] [memory] [start]
"""

import gc
import os
import statistics
import subprocess
import sys
import time
from itertools import pairwise

import psutil
from msgspec.structs import replace

from orderboard.railroad.clock import DAY_S
from orderboard.railroad.line import Office
from orderboard.railroad.scenario import Call
from orderboard.session import Session, prepare
from orderboard.session.outcome import outcome_of, run_to_end
from tests.session.lines import random_line


def rate(setup):
    """Trains, and train-seconds for each second of CPU."""
    began_s = time.process_time()
    session = Session.begin(setup)
    run_to_end(session)
    took_s = time.process_time() - began_s
    outcome = outcome_of(session)
    assert not outcome.stalled
    return outcome.trains, outcome.train_seconds / took_s


def speed():
    rates = [rate(prepare("kerrville", "day", seed=seed, extras=9)) for seed in range(5)]
    median = statistics.median(each for _, each in rates)
    print(f"Kerrville, {rates[0][0]} trains: {median:,.0f} train-seconds a second")


def _divisions(count):
    """A line of so many ten-station divisions, with a yard and twelve extras to each."""
    railroad = random_line(3, 9 * count + 1)
    stations = [
        replace(station, yard=index % 9 == 0, siding_ft=2000, spur_ft=0, office=Office.NIGHT)
        for index, station in enumerate(railroad.stations)
    ]
    ends = [station.name for station in stations[::9]]
    calls = tuple(
        Call(ready_s=hour * 7200, origin=pair[hour % 2], destination=pair[1 - hour % 2])
        for pair in pairwise(ends)
        for hour in range(12)
    )
    setup = prepare("kerrville", "day")
    return replace(
        setup,
        railroad=replace(railroad, stations=tuple(stations), schedules=()),
        scenario=replace(setup.scenario, calls=calls),
    )


def scaling():
    """The short line is run before and after the long, lest the machine's mood decide the ratio."""
    short, long = _divisions(1), _divisions(10)
    before = [rate(short) for _ in range(5)]
    many, large = rate(long)
    after = [rate(short) for _ in range(5)]
    small = statistics.harmonic_mean([each for _, each in before + after])
    print(
        f"{before[0][0]} trains on 10 stations: {small:,.0f}; {many} on 91: {large:,.0f}; "
        f"{small / large:.2f} times the cost of a train-second"
    )


def memory():
    session = Session.begin(prepare("kerrville", "day", hours=30 * 24, extras=30 * 6))
    session.keeps_events = False
    for day in (5, 10, 20, 30):
        session.advance(day * DAY_S)
        gc.collect()
        rss_mb = psutil.Process().memory_info().rss / 2**20
        print(f"day {day}: {rss_mb:.1f} MB, snapshot {len(session.snapshot()) // 1000} KB")


_MENU = (
    "from orderboard_client.app import App\n"
    "from orderboard_client.screens.menu import Menu\n"
    "app = App(); app.open_window((1280, 720)); app.open(Menu(app)); app.frame()\n"
    "print('shown', flush=True); app.close()"
)


def start():
    rights = [
        "-m",
        "orderboard",
        "rights",
        "kerrville",
        "--train=5",
        "--at=Boerne",
        "--time=8:30am",
    ]
    quiet = {
        "SDL_VIDEODRIVER": "dummy",
        "SDL_AUDIODRIVER": "dummy",
        "PYGAME_HIDE_SUPPORT_PROMPT": "1",
    }
    for name, arguments in (("orderboard rights", rights), ("start to menu", ["-c", _MENU])):
        times_s = []
        for _ in range(5):
            began_s = time.perf_counter()
            command = [sys.executable, *arguments]
            with subprocess.Popen(command, stdout=subprocess.PIPE, env=os.environ | quiet) as run:
                assert run.stdout.readline()
                times_s.append(time.perf_counter() - began_s)
        print(f"{name}: {statistics.median(times_s):.2f} s")


if __name__ == "__main__":
    for part in (speed, scaling, memory, start):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
