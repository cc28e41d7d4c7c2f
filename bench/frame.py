"""Time whole frames of the real client at 1920x1080 in software, at each desk.

Each desk plays a scenario against a real server on loopback, doing what the coach advises, at 60
frames a second. A frame is all of `App.frame`: polling the link, events, and drawing the window.
Wall time includes waiting for a busy machine; thread time is what the frame itself cost.
A shared host slows thread time too. So a fixed piece of work is timed after each desk, and the
share of the processors' time that the host took away is given, where the system tells it.
"""

import argparse
import math
import os
import sys
import tempfile
import time

import numpy as np
import psutil
import pygame

from orderboard.protocol.commands import Command
from orderboard.protocol.seats import role_of
from orderboard_client.app import FRAMES_A_SECOND, App, calm_the_collector
from orderboard_client.desks import DESKS
from orderboard_client.link import Settings
from orderboard_client.screens.entering import enter_new
from orderboard_client.screens.menu import Menu
from orderboard_client.screens.session.game import Game
from orderboard_client.widgets.keys import key_of, split_chord

TARGET_MS = 8.0
SIZE = (1920, 1080)
WARM_UP_S = 2.0
"""The first frames paint the art, and are reported apart."""
REACTION_S = 0.7
CASES = (
    ("kerrville", "leon-springs", "engineman"),
    ("kerrville", "leon-springs", "conductor"),
    ("kerrville", "leon-springs", "operator"),
    ("kerrville", "leon-springs", "dispatcher"),
    ("kerrville", "storm-night", "engineman"),
    ("kerrville", "storm-night", "conductor"),
    ("kerrville", "storm-night", "operator"),
    ("canada-southern", "lake-fog", "conductor"),
    ("sierra", "night-snow", "engineman"),
)


def obey(app: App, game: Game, command: Command) -> None:
    """By the coach's key where one press will do, so that the cost of a press is counted."""
    cue = next(iter(game.cues), None)
    if cue is None or cue.action is None or cue.text is not None:
        game.send(game.seat, command)
        return
    name, held = split_chord(key_of(cue.action, app.settings.keys))
    for kind in (pygame.KEYDOWN, pygame.KEYUP):
        pygame.event.post(pygame.Event(kind, key=pygame.key.key_code(name), mod=held))


def play(app: App, case: tuple[str, str, str], seconds: float) -> list[tuple[float, float]]:
    """The wall and thread milliseconds of each frame."""
    map_id, scenario, role = case
    link = app.go_home()
    enter_new(app, link, Settings(map=map_id, scenario=scenario, seed=1), [role])
    clock = pygame.Clock()
    frames: list[tuple[float, float]] = []
    give_up_at, obey_at = time.monotonic() + seconds + 60, 0.0
    while len(frames) < seconds * FRAMES_A_SECOND:
        if time.monotonic() > give_up_at:
            raise SystemExit(f"The {role}'s desk did not stay open for {seconds:g} s.")
        wall_s, thread_s = time.perf_counter(), time.thread_time()
        app.frame()
        took = (time.perf_counter() - wall_s) * 1000, (time.thread_time() - thread_s) * 1000
        game = app.screen
        if isinstance(game, Game) and game.desk:
            frames.append(took)
            if game.desk.advice.commands and time.monotonic() > obey_at:
                obey(app, game, game.desk.advice.commands[0])
                obey_at = time.monotonic() + REACTION_S
        elif isinstance(game, Game) and game.last_seat and not game.awaited:
            game.next_job()
        clock.tick(FRAMES_A_SECOND)
    return frames


def yardstick_ms() -> float:
    """The median thread time of a plain Python loop, run once a frame for two seconds."""
    clock, times_ms = pygame.Clock(), []
    for _ in range(2 * FRAMES_A_SECOND):
        began_s = time.thread_time()
        sum(number * number for number in range(30_000))
        times_ms.append((time.thread_time() - began_s) * 1000)
        clock.tick(FRAMES_A_SECOND)
    return float(np.median(times_ms))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=40, help="for each desk")
    parser.add_argument("--seat", default="", help="only this role")
    parser.add_argument("--map", default="", help="only this map")
    options = parser.parse_args()
    os.environ |= {"SDL_VIDEODRIVER": "dummy", "SDL_AUDIODRIVER": "dummy"}
    print(f"{'ms':34}  thread p50    p99   wall p50    p99   slowest in warm-up  yardstick  stolen")
    worst_ms = 0.0
    for case in CASES:
        is_wanted = options.seat in ("", case[2]) and options.map in ("", case[0])
        if not is_wanted or role_of(case[2]) not in DESKS:
            continue
        with tempfile.TemporaryDirectory() as home:
            os.environ["ORDERBOARD_HOME"] = home
            app = App()
            try:
                app.open_window(SIZE)
                app.open(Menu(app))
                calm_the_collector()  # As `App.run` does.
                psutil.cpu_times_percent()  # The next call reports on the time since this one.
                frames = np.array(play(app, case, options.seconds + WARM_UP_S))
                stolen_percent = getattr(psutil.cpu_times_percent(), "steal", math.nan)
            finally:
                app.close()
        first, rest = np.split(frames, [round(WARM_UP_S * FRAMES_A_SECOND)])
        (wall_50, thread_50), (wall_99, thread_99) = np.percentile(rest, (50, 99), axis=0)
        worst_ms = max(worst_ms, thread_99)
        print(
            f"{' '.join(case):34}  {thread_50:10.1f} {thread_99:6.1f} {wall_50:10.1f} "
            f"{wall_99:6.1f} {first[:, 1].max():20.0f} {yardstick_ms():10.1f} "
            f"{stolen_percent:6.1f}%"
        )
    print(
        f"Target: {TARGET_MS:g} ms at the 99th percentile. Load average {os.getloadavg()[0]:.1f}."
    )
    return int(worst_ms > TARGET_MS)


if __name__ == "__main__":
    sys.exit(main())
