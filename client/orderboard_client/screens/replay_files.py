"""Replays as files: saving a session as one, and opening one that a friend has sent."""

from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from orderboard.protocol.recording import SUFFIX
from orderboard.railroad.errors import BadInput
from orderboard_client.link import Link, Notice, Replay, data_folder
from orderboard_client.screens.entering import Fetching
from orderboard_client.screens.printing import heading, nothing_here, table
from orderboard_client.screens.screen import Page
from orderboard_client.screens.session.spectator import Spectator
from orderboard_client.screens.shell_keys import CONFIRM, letter
from orderboard_client.widgets import Box, Painter, Scroll, TextField, button

if TYPE_CHECKING:
    from orderboard_client.app import App


def replays_folder() -> Path:
    return data_folder() / "replays"


def save_replay(session: str, recording: bytes) -> Path:
    """Under a name that no file has yet. Raises OSError."""
    folder = replays_folder()
    folder.mkdir(parents=True, exist_ok=True)
    endings = (f"-{copy}" if copy > 1 else "" for copy in count(1))
    paths = (folder / f"session-{session}{ending}{SUFFIX}" for ending in endings)
    path = next(path for path in paths if not path.exists())
    draft = path.with_suffix(".part")
    draft.write_bytes(recording)
    return draft.replace(path)


class Exporting(Fetching):
    """Gets a stored session's replay, and saves it."""

    def __init__(self, app: "App", link: Link, session: str) -> None:
        super().__init__(app, link, session)
        self._session = session

    def arrive(self) -> None:
        if self.link.recording is None:
            return
        try:
            path = save_replay(self._session, self.link.recording)
        except OSError as error:
            self.refusal = Notice(f"{replays_folder()} cannot be written: {error.strerror}.")
            return
        self.app.replace(ReplayFiles(self.app))
        self.app.messages.notice(f"Saved as {path.name}.")


class ReplayFiles(Page):
    title = "Replay files"
    motto = "A file holds a whole session, and plays on any machine."

    def __init__(self, app: "App") -> None:
        super().__init__(app)
        self._files: list[Path] = []
        self._chosen = 0
        self._scroll = Scroll("Files")
        hint = "Or type the path of a file elsewhere, and press Enter"
        self._path = TextField("Path", hint=hint, most=1000, on_enter=self._play_typed)

    def show(self) -> None:
        found = filter(Path.is_file, replays_folder().glob(f"*{SUFFIX}"))
        self._files = sorted(found, key=lambda path: path.stat().st_mtime, reverse=True)
        self._chosen = 0

    def _play_typed(self, text: str) -> None:
        # File browsers copy a path with quotes around it.
        if name := text.strip().strip("\"'"):
            self._play(Path.home() / name[2:] if name.startswith("~/") else Path(name))

    def _play(self, path: Path) -> None:
        try:
            replay = Replay.open(path)
        except BadInput as error:
            self.app.messages.notice(str(error))
            return
        self.app.open(Spectator(self.app, replay, replay.briefing))

    def _choose(self, index: int) -> None:
        self._chosen = index

    def paint(self, painter: Painter, box: Box) -> None:
        painter.paper(box)
        box = heading(painter, box.inset(20, 14), "In your replays folder")
        folder, box = box.cut_top(26, 6)
        painter.text(folder, str(replays_folder()), "typed_small", "ink_faint")
        foot, box = box.cut_bottom(40, 10)
        if self._files:
            rows = [(path.name,) for path in self._files]
            columns, chosen = {"File": 1.0}, self._chosen
            table(painter, box, self._scroll, columns, rows, chosen=chosen, on_choose=self._choose)
        else:
            nothing_here(painter, box, "None yet. Save a session, or put a friend's file here.")
        watch, blank = foot.cut_left(230, 10)
        button(
            painter,
            watch,
            "Watch the replay",
            lambda: self._play(self._files[self._chosen]),
            action=CONFIRM,
            look="brass",
            why_not="" if self._files else "There is no file in the folder.",
        )
        self._path.paint(painter, blank, action=letter("p"))
