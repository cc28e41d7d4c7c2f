"""The client's way to a session, live or recorded. Nothing here blocks, and nothing draws.

Solo play:

    server = LocalServer()
    link = Link(server, name="Ann")
    link.create(Settings(map="kerrville"), seats=["engineman"])
    while running:
        for notice in link.poll():      # once a frame; state changes only here
            show(notice.text)
        for seat, desk in link.desks.items():
            draw(desk, link.time_s)
        link.command(seat, Whistle((900,)))
    link.close()
    server.stop()

Joining: `Link("club.example:7131", "Ann").join(password=...)`. Hosting: `LocalServer("0.0.0.0",
DEFAULT_PORT)`, and tell the others its `public_address`. Spectating: `link.watch()`. A stored
session: `link.fetch(id)`, then `Replay(link.recording)` once that is not None. A file:
`Replay.open(path)`. A watching `Link` and a `Replay` are both a `Viewer`.
"""

from orderboard.protocol.codec import DEFAULT_PORT
from orderboard.protocol.lobby import ChatRange, Settings, Standing
from orderboard.protocol.recording import Mark, MarkKind
from orderboard.protocol.replies import Reason
from orderboard_client.link.home import data_folder
from orderboard_client.link.link import Link
from orderboard_client.link.local import LocalServer
from orderboard_client.link.replay import Replay
from orderboard_client.link.state import Notice, Status, Viewer

__all__ = [
    "DEFAULT_PORT",
    "ChatRange",
    "Link",
    "LocalServer",
    "Mark",
    "MarkKind",
    "Notice",
    "Reason",
    "Replay",
    "Settings",
    "Standing",
    "Status",
    "Viewer",
    "data_folder",
]
