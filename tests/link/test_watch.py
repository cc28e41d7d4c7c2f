import random
from itertools import pairwise

import pytest

from orderboard.protocol.views import Clock
from orderboard_client.link.watch import Watch


def reading(time_s, ratio):
    return Clock(time_s=time_s, ratio=ratio, base_ratio=4, elastic=True, paused=not ratio)


@pytest.mark.parametrize("ratio", [1, 4, 600])
def test_it_runs_evenly_though_readings_come_late(ratio):
    watch, dice, shown = Watch(), random.Random(1), []
    for frame in range(600):
        now = frame / 60
        if frame % 60 == 0:
            watch.set(reading((now - dice.uniform(0, 0.1)) * ratio, ratio), now)
        watch.run(now)
        shown.append(watch.time_s / ratio)
    assert all(0.5 / 60 < later - earlier < 1.5 / 60 for earlier, later in pairwise(shown))
    assert shown[-1] == pytest.approx(now, abs=0.15)


def test_it_stops_when_paused_or_when_the_server_falls_silent():
    watch = Watch()
    watch.set(reading(100, 4), 0)
    for now in range(60):
        watch.run(now)
    assert watch.time_s == 110
    watch.set(reading(104, 0), 60)
    watch.run(61)
    assert watch.time_s == 104
