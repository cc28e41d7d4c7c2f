"""The window, its loop, the stack of screens, and the one connection that they share."""

import gc
import os
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

import pygame

from orderboard.railroad.errors import BadInput
from orderboard_client.link import Link, LocalServer, Status, data_folder
from orderboard_client.screens.messages import Messages
from orderboard_client.screens.shell_keys import FULL_SCREEN
from orderboard_client.settings import load_settings, save_settings
from orderboard_client.widgets import Canvas, Stage
from orderboard_client.widgets.emblems import order_board
from orderboard_client.widgets.stage import LEAST_SIZE

if TYPE_CHECKING:
    from orderboard_client.screens.screen import Screen

FRAMES_A_SECOND = 60
_CHANNELS = 24
_OBJECTS_A_SWEEP = 12_000
"""One frame's own short-lived objects come near Python's usual 700."""
_EXPOSING = (pygame.WINDOWEXPOSED, pygame.WINDOWSIZECHANGED, pygame.WINDOWRESTORED)
_PRESSES = (pygame.KEYDOWN, pygame.MOUSEBUTTONDOWN)
_BLIND_DRIVERS = ("dummy", "offscreen", "evdev")
_NO_DISPLAY = (
    "There is no display to open a window on. Without one, `orderboard simulate MAP` runs a "
    "railroad by itself and `orderboard serve` hosts it for players elsewhere."
)


def _find_display() -> None:
    try:
        pygame.display.init()
    except pygame.error:
        raise BadInput(_NO_DISPLAY) from None
    # With no screen, SDL falls back on a driver that shows nothing, unless one was asked for.
    if pygame.display.get_driver() in _BLIND_DRIVERS and not os.environ.get("SDL_VIDEODRIVER"):
        raise BadInput(_NO_DISPLAY)


def _first_size() -> tuple[int, int]:
    """Most of the desktop, in the proportions of the least size."""
    width, height = pygame.display.get_desktop_sizes()[0]
    scale = max(min(width / LEAST_SIZE[0], height / LEAST_SIZE[1]) * 5 / 6, 1)
    return round(LEAST_SIZE[0] * scale), round(LEAST_SIZE[1] * scale)


def calm_the_collector() -> None:
    """Call once all is imported: sweeping that would cost a frame now and then."""
    gc.freeze()
    gc.set_threshold(_OBJECTS_A_SWEEP)


class App:
    def __init__(self, db: str | None = None, offer: Sequence[str] = ()) -> None:
        """`db` and `offer` are for the player's own server. Raises BadInput with no display."""
        _find_display()
        self.settings = load_settings(data_folder() / "settings.json")
        self.stage = Stage(self.settings)
        self.messages = Messages(self.settings)
        self.screens: list[Screen] = []
        self.link: Link | None = None
        self.server: LocalServer | None = None
        """The player's own, if it has been started."""
        self.running = True
        self.real_s = time.monotonic()
        self._db, self._offer = db, offer
        self._listens: tuple[str, int] | None = None
        self._linked_as: tuple[object, str] | None = None

    # Screens

    @property
    def screen(self) -> "Screen":
        return self.screens[-1]

    def open(self, screen: "Screen") -> None:
        if self.screens:
            self.screen.hide()
        self.screens.append(screen)
        self._show()

    def replace(self, screen: "Screen") -> None:
        self.screens.pop().hide()
        self.screens.append(screen)
        self._show()

    def back(self) -> None:
        self.screens.pop().hide()
        self._show()

    def _show(self) -> None:
        inputs = self.stage.inputs
        inputs.release_all()
        inputs.controls, inputs.focus, inputs.capture = [], "", None
        inputs.repaint()
        self.stage.forget_refusal()
        self.messages.captions.clear()
        self.screen.show()

    # Servers

    @property
    def is_at_home(self) -> bool:
        """The link leads to our own server."""
        return self._linked_as is not None and self._linked_as[0] is self.server

    @property
    def is_solo(self) -> bool:
        """The link leads to a server of our own that nobody was asked to join."""
        return self.is_at_home and self._listens is None

    def go_home(self, listens: tuple[str, int] | None = None) -> Link:
        """A link to the player's own server: a private one, or one at this host and port."""
        if self.server and (self.server.error or listens != self._listens):
            self._hang_up()
            # Two servers must not share the database.
            self.server.stop(wait=True)
            self.server = None
        if self.server is None:
            host, port = listens or ("127.0.0.1", 0)
            self.server = LocalServer(host, port, db=self._db, offer=self._offer)
            self._listens = listens
        return self.connect(self.server)

    def connect(self, server: str | LocalServer) -> Link:
        """The link that there is, if it leads there under the player's present name."""
        wanted = (server, self.settings.name)
        if self.link is None or self.link.status is Status.CLOSED or wanted != self._linked_as:
            self._hang_up()
            self.link, self._linked_as = Link(server, self.settings.name), wanted
        return self.link

    def _hang_up(self) -> None:
        if self.link:
            self.link.close(wait_s=0.5)
        self.link = self._linked_as = None

    def save_settings(self) -> None:
        path = data_folder() / "settings.json"
        try:
            save_settings(self.settings, path)
        except OSError as error:
            self.messages.notice(f"Your settings could not be saved in {path}: {error.strerror}.")

    # The loop

    def open_window(self, size: tuple[int, int] | None = None) -> None:
        icon = pygame.Surface((64, 64), pygame.SRCALPHA)
        order_board(Canvas(icon, 1), (32, 32), 30)
        pygame.display.set_icon(icon)
        pygame.display.set_caption("Orderboard")
        pygame.display.set_mode(size or _first_size(), pygame.RESIZABLE)
        pygame.key.set_repeat(380, 60)
        with suppress(pygame.error):  # With no audio device there are still the captions.
            pygame.mixer.init(buffer=512, allowedchanges=0)
            pygame.mixer.set_num_channels(_CHANNELS)

    def run(self) -> None:
        self.open_window()
        calm_the_collector()
        clock = pygame.Clock()
        with suppress(KeyboardInterrupt):
            while self.running:
                self.frame()
                clock.tick(FRAMES_A_SECOND if pygame.display.get_active() else 10)

    def frame(self) -> None:
        self.real_s = self.messages.real_s = time.monotonic()
        for notice in self.link.poll() if self.link else ():
            self.screen.hear(notice)
        updated = self.screen
        updated.update()
        events = pygame.event.get()
        # A screen that has just come to the front has no controls until the player has seen them.
        is_seen = bool(self.stage.inputs.controls)
        if is_seen and self.stage.is_behind and any(event.type in _PRESSES for event in events):
            # A press must meet the controls as they now are, not those of a panel yet to be redone.
            self.draw(is_rehearsal=True)
        for event in events:
            if event.type == pygame.QUIT:
                self.running = False
            elif event.type in _EXPOSING:
                self.stage.expose()
            self.stage.inputs.handle(event)
        if self.screen is not updated:
            self.screen.update()
        self.draw()
        pygame.display.flip()

    def draw(self, is_rehearsal: bool = False) -> None:
        surface = pygame.display.get_surface()
        if surface is None or min(surface.size) < 2:
            return
        painter = self.stage.paint(surface, lambda p: self.screen.draw(p, p.window), is_rehearsal)
        painter.hotkey(FULL_SCREEN, self._toggle_full_screen)
        self.messages.draw(
            painter, self.screen.messages_top(painter.window), self.screen.captions_in()
        )
        self.stage.end(painter, self.real_s, self.screen.cues)

    def _toggle_full_screen(self) -> None:
        self.stage.expose()
        try:
            if pygame.display.is_fullscreen():
                pygame.display.set_mode(_first_size(), pygame.RESIZABLE)
            else:
                pygame.display.set_mode(pygame.display.get_desktop_sizes()[0], pygame.FULLSCREEN)
        except pygame.error as error:
            self.messages.notice(f"This display cannot do that: {error}.")

    def close(self) -> None:
        if self.screens:
            self.screen.hide()
            self.save_settings()
        for screen in self.screens:
            screen.close()
        self._hang_up()
        if self.server:
            self.server.stop(wait=True)
        pygame.display.quit()
