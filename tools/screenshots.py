"""Remake the README's pictures in docs/images/, from the real client and a real server.

The company works each railroad until shortly before the moment wanted. Then the seat is taken, and
the coach obeyed until the moment comes.
"""

import argparse
import os
import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import NamedTuple

import pygame
from PIL import Image

from orderboard.protocol.commands import Command
from orderboard.protocol.controls import MOST_RATIO
from orderboard.protocol.crew_view import CrewView
from orderboard.protocol.motion import Placement
from orderboard.protocol.telegraph_commands import RepeatOrder, SendOrder
from orderboard.railroad.clock import read_time
from orderboard_client.app import FRAMES_A_SECOND, App
from orderboard_client.link import Link, Settings
from orderboard_client.screens.entering import Entering
from orderboard_client.screens.menu import Menu
from orderboard_client.screens.session.frame import Frame
from orderboard_client.screens.session.game import Game
from orderboard_client.screens.session.spectator import Spectator

SIZE = (1280, 720)
FOLDER = Path(__file__).parent.parent / "docs" / "images"
_PATIENCE_S = 90
_REACTION_S = 0.15
_PLAYING_RATIO = 12
_MEETING = ("No. 5", "No. 16")
_SETTLE_S = 2.0
"""For smoke to rise and the camera to come to rest."""


def _gap_ft(one: Placement, other: Placement, time_s: float) -> float:
    """Between opposing engines. Below zero once they have met, so that no meet is missed."""
    return (other.head_ft(time_s) - one.head_ft(time_s)) * one.heading


def _is_meeting(screen: Frame, within_ft: float = 700) -> bool:
    view = screen.desk.view if screen.desk else None
    if not isinstance(view, CrewView):
        return False
    own = view.train.place
    others = [train.place for train in view.scene.trains if train.place.heading != own.heading]
    return any(_gap_ft(own, other, screen.viewer.time_s) < within_ft for other in others)


def _is_running(screen: Frame) -> bool:
    view = screen.desk.view if screen.desk else None
    return isinstance(view, CrewView) and view.train.place.motion.mph_at(view.time_s) > 15


def _is_advised(kind: type[Command], screen: Frame) -> bool:
    advised = screen.desk.advice.commands if screen.desk else ()
    return any(isinstance(command, kind) for command in advised)


def _sees_a_meet(screen: Frame, within_ft: float = 700) -> bool:
    overview, time_s = screen.viewer.overview, screen.viewer.time_s
    trains = overview.scene.trains if overview else ()
    pair = [train.place for train in trains if train.id in _MEETING]
    return len(pair) == 2 and _gap_ft(pair[0], pair[1], time_s) < within_ft


class Shot(NamedTuple):
    map: str
    scenario: str
    seat: str
    """Empty for a spectator."""
    from_time: str
    is_ready: Callable[[Frame], bool]
    is_exact: Callable[[Frame], bool] | None = None
    """Waited for after that, with the clock at its slowest."""
    key: str = ""
    """Pressed at the moment, to bring the right paper forward."""


SHOTS = {
    "engineman": Shot(
        "kerrville",
        "leon-springs",
        "engineman:No. 5",
        "9:05am",
        _is_meeting,
        partial(_is_meeting, within_ft=40),
    ),
    "conductor": Shot("sierra", "night-snow", "conductor", "", _is_running),
    "operator": Shot(
        "kerrville", "leon-springs", "operator:Boerne", "9:44am", partial(_is_advised, RepeatOrder)
    ),
    "dispatcher": Shot(
        "kerrville",
        "leon-springs",
        "dispatcher",
        "10:36am",
        partial(_is_advised, SendOrder),
        key="space",
    ),
    "spectator": Shot(
        "kerrville", "leon-springs", "", "9:05am", _sees_a_meet, partial(_sees_a_meet, within_ft=12)
    ),
}


def run_until(app: App, is_done: Callable[[], object]) -> None:
    clock, give_up_at = pygame.Clock(), time.monotonic() + _PATIENCE_S
    obey_at = 0.0
    while not is_done():
        if time.monotonic() > give_up_at:
            raise SystemExit(f"The moment did not come within {_PATIENCE_S} s.")
        if not app.running:
            raise SystemExit("Stopped.")
        game = app.screen
        if isinstance(game, Game) and game.desk and time.monotonic() > obey_at:
            for command in game.desk.advice.commands[:1]:
                game.send(game.seat, command)
                obey_at = time.monotonic() + _REACTION_S
        app.frame()
        clock.tick(FRAMES_A_SECOND)


def linger(app: App, seconds: float) -> None:
    clock = pygame.Clock()
    until = time.monotonic() + seconds
    while time.monotonic() < until:
        app.frame()
        clock.tick(FRAMES_A_SECOND)


def _hurry(app: App, link: Link, until_s: int) -> None:
    """Slowing as the time draws near, so as not to run past it."""
    link.set_clock(ratio=MOST_RATIO)
    run_until(app, lambda: link.time_s > until_s - MOST_RATIO)
    link.set_clock(ratio=MOST_RATIO // 10)
    run_until(app, lambda: link.time_s > until_s)


def reach(app: App, shot: Shot) -> None:
    link = app.go_home()
    settings = Settings(map=shot.map, scenario=shot.scenario, seed=1, ratio=1, elastic=False)
    app.open(Entering(app, link, lambda _: link.create(settings, watch=True)))
    run_until(app, lambda: isinstance(app.screen, Frame) and link.overview)
    if shot.from_time:
        _hurry(app, link, read_time(shot.from_time)[0])
    link.set_clock(ratio=_PLAYING_RATIO)
    if shot.seat and link.joined:
        link.join(link.joined.session, seats=[shot.seat])
    elif isinstance(app.screen, Spectator):
        app.screen.follow(_MEETING[0])
    run_until(app, lambda: isinstance(app.screen, Frame) and shot.is_ready(app.screen))
    link.set_clock(ratio=1)
    if shot.key:
        for kind in (pygame.KEYDOWN, pygame.KEYUP):
            pygame.event.post(pygame.Event(kind, key=pygame.key.key_code(shot.key), mod=0))
    linger(app, _SETTLE_S)
    if is_exact := shot.is_exact:
        run_until(app, lambda: isinstance(app.screen, Frame) and is_exact(app.screen))


def save(surface: pygame.Surface, path: Path) -> None:
    """In 256 colours, since the grain of wood and paper makes a full-colour file too large."""
    picture = Image.frombytes("RGB", surface.size, pygame.image.tobytes(surface, "RGB"))
    palette = picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=4)
    picture.quantize(palette=palette, dither=Image.Dither.FLOYDSTEINBERG).save(path, optimize=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=SHOTS, action="append", help="just this picture")
    parser.add_argument("--out", type=Path, default=FOLDER, help="another folder")
    options = parser.parse_args()
    os.environ |= {"SDL_VIDEODRIVER": "dummy", "SDL_AUDIODRIVER": "dummy"}
    options.out.mkdir(parents=True, exist_ok=True)
    for name in options.only or SHOTS:
        path = options.out / f"{name}.png"
        with tempfile.TemporaryDirectory() as home:
            os.environ["ORDERBOARD_HOME"] = home
            with closing(App()) as app:
                app.open_window(SIZE)
                app.open(Menu(app))
                reach(app, SHOTS[name])
                surface = pygame.display.get_surface()
                assert surface
                save(surface, path)
        print(f"{path} ({path.stat().st_size / 1000:.0f} KB)")


if __name__ == "__main__":
    main()
