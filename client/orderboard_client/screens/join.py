"""Somebody else's server: its address, and the sessions on it."""

from functools import partial
from typing import TYPE_CHECKING

from orderboard.protocol.lobby import SessionCard
from orderboard_client.link import DEFAULT_PORT, Link, Standing, Status
from orderboard_client.screens.entering import Entering, Fetching
from orderboard_client.screens.new_session import Host
from orderboard_client.screens.preferences import name_field
from orderboard_client.screens.printing import heading, labelled, nothing_here
from orderboard_client.screens.records import ServiceRecord, SessionList
from orderboard_client.screens.screen import Page
from orderboard_client.screens.shell_keys import CONFIRM, letter
from orderboard_client.widgets import Box, Painter, TextField, button

if TYPE_CHECKING:
    from orderboard_client.app import App


class JoinScreen(Page):
    title = "Join"
    motto = "Ask the host for the address on their call board."

    def __init__(self, app: "App", link: Link | None = None) -> None:
        super().__init__(app)
        self.link = link
        self._name = name_field(app)
        self._address = TextField(
            "Address", app.settings.address, hint=f"host:{DEFAULT_PORT}", on_enter=self._connect
        )
        self._sessions = SessionList()
        if link is None:
            self._address.focus()

    def depends(self) -> object:
        link = self.link
        return link and (link.status, link.reason, link.sessions, link.maps)

    def _connect(self, address: str) -> None:
        if not address.strip():
            self.app.messages.notice("Type the server's address first.")
            return
        self.settings.address = address.strip()
        self.link = self.app.connect(self.settings.address)
        self.app.stage.inputs.focus = ""
        self.app.save_settings()

    def _enter(self, card: SessionCard, watch: bool) -> None:
        # Connecting again carries a name that was changed meanwhile.
        link = self.link = self.app.connect(self.settings.address)
        ask = link.watch if watch else link.join
        self.app.open(Entering(self.app, link, lambda password: ask(card.id, password=password)))

    def paint(self, painter: Painter, box: Box) -> None:
        form, box = box.cut_top(70, 14)
        painter.paper(form)
        name, address, connect = form.inset(18, 16).columns((0.36, 0.5, 0.14), 20)
        self._name.paint(painter, labelled(painter, name, "Your name", 38)[0])
        self._address.paint(painter, labelled(painter, address, "Address", 38)[0])
        button(painter, connect, "Connect", lambda: self._connect(self._address.text), look="brass")
        painter.paper(box)
        box, link = heading(painter, box.inset(20, 14), "Sessions"), self.link
        if link is None:
            nothing_here(painter, box, "Type an address and press Enter.")
        elif link.status is not Status.CONNECTED or link.sessions is None:
            nothing_here(painter, box, link.reason or "Calling the server…")
        else:
            buttons, box = box.cut_bottom(40, 10)
            self._sessions.paint(painter, box, link, "No session yet. Open one.")
            self._paint_buttons(painter, buttons, link)

    def _paint_buttons(self, painter: Painter, box: Box, link: Link) -> None:
        app, card = self.app, self._sessions.chosen
        join, watch, replay, new, record = box.columns(5, 10)
        button(painter, new, "New session", lambda: app.open(Host(app, link)), action=letter("n"))
        records = ServiceRecord(app, link)
        button(painter, record, "Service record", partial(app.open, records), action=letter("s"))
        if card is None:
            return
        over = "That session has ended." if card.standing is Standing.ENDED else ""
        private = "The host allows no spectators." if card.spectator_delay_s is None else ""
        play, spectate = partial(self._enter, card, False), partial(self._enter, card, True)
        button(painter, join, "Join", play, action=CONFIRM, look="brass", why_not=over)
        button(painter, watch, "Watch", spectate, action=letter("w"), why_not=over or private)
        fetch = partial(app.open, Fetching(app, link, card.id))
        button(
            painter, replay, "Replay", fetch, action=letter("r"), why_not="" if over else private
        )
