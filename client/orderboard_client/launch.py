"""The ways into the window from the command line."""

import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from orderboard.protocol.lobby import Settings
from orderboard.protocol.recording import SUFFIX
from orderboard.railroad.errors import BadInput
from orderboard_client.app import App
from orderboard_client.link import Link, Replay, Status
from orderboard_client.screens.entering import Entering, enter_new
from orderboard_client.screens.join import JoinScreen
from orderboard_client.screens.menu import Menu
from orderboard_client.screens.session.spectator import Spectator


def menu() -> None:
    with closing(App()) as app:
        app.open(Menu(app))
        app.run()


def play(settings: Settings, seat: str, db: str | None) -> None:
    offer = [settings.map, *filter(None, [settings.rulebook])]
    with closing(App(db=db, offer=offer)) as app:
        app.open(Menu(app))
        enter_new(app, app.go_home(), settings, [seat])
        app.run()


def join(address: str, session: str, password: str, name: str, watch: bool) -> None:
    with closing(App()) as app:
        app.settings.name = name or app.settings.name
        link = app.connect(address)
        _wait(link, lambda: link.sessions is not None)
        app.settings.address = address
        app.open(Menu(app))
        app.open(JoinScreen(app, link))
        live = [card for card in link.sessions or () if card.standing == "live"]
        if session or link.featured or len(live) == 1:
            ask = link.watch if watch else link.join
            app.open(Entering(app, link, lambda word: ask(session, password=word), password))
        app.run()


def replay(source: str, db: str | None) -> None:
    path = Path(source)
    is_file = path.suffix == SUFFIX or path.name != source or path.is_file()
    recording = Replay.open(path) if is_file else None
    with closing(App(db=db)) as app:
        if recording is None:
            link = app.go_home()
            link.fetch(source)
            _wait(link, lambda: link.recording is not None)
            recording = Replay(link.recording or b"", f"Session {source}")
        app.open(Menu(app))
        app.open(Spectator(app, recording, recording.briefing))
        app.run()


def _wait(link: Link, is_done: Callable[[], bool]) -> None:
    """Before there is a window, a refusal belongs on the command line."""
    while not is_done():
        for notice in link.poll():
            raise BadInput(notice.text)
        if link.status in (Status.CLOSED, Status.RECONNECTING):
            raise BadInput(link.reason)
        time.sleep(0.01)
