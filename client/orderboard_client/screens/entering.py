"""The wait between asking for a session and being in it, and what to do if refused."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from orderboard.railroad.errors import BadInput
from orderboard_client.link import Link, Notice, Reason, Replay, Settings, Status
from orderboard_client.screens.debrief import DebriefScreen
from orderboard_client.screens.lessons import Lesson
from orderboard_client.screens.printing import notice_card
from orderboard_client.screens.screen import Screen
from orderboard_client.screens.session.game import Game
from orderboard_client.screens.session.spectator import Spectator
from orderboard_client.screens.shell_keys import BACK, CONFIRM
from orderboard_client.widgets import Box, Painter, TextField, button
from orderboard_client.widgets.emblems import pocket_watch

if TYPE_CHECKING:
    from orderboard_client.app import App


class Entering(Screen):
    """`ask` makes the request, given a password, once the server has said what maps it has."""

    title = "Calling the crew"
    doing = "Making the railroad ready. A long or busy one takes a little while."
    awaited = ""
    """The seat or role asked for, which may not be called until later."""

    def __init__(
        self, app: "App", link: Link, ask: Callable[[str], object], password: str = ""
    ) -> None:
        super().__init__(app)
        self.link = link
        self.refusal: Notice | None = None
        self._ask = ask
        self._asked = False
        self._password = TextField("Password", password, secret=True, on_enter=self._ask_again)

    def _ask_again(self, _password: str) -> None:
        self.refusal, self._asked = None, False

    def hear(self, notice: Notice) -> None:
        if self._asked and not self.link.entering and not self.link.joined:
            self.refusal = notice
            self._password.focus()
        else:
            super().hear(notice)

    def update(self) -> None:
        if self.refusal:
            return
        if self.link.status is Status.CLOSED:
            self.refusal = Notice(self.link.reason)
        elif self._asked:
            self.arrive()
        elif self.link.maps:
            self._ask(self._password.text)
            self._asked = True

    def arrive(self) -> None:
        if self.link.joined and not self.link.entering:
            screen = session_screen(self.app, self.link)
            if isinstance(screen, Game):
                screen.awaited = self.awaited
            self.app.replace(screen)

    def _give_up(self) -> None:
        if self.link.entering:
            self.link.leave()
        self.app.back()

    def draw(self, painter: Painter, window: Box) -> None:
        card = window.centred(620, 320)
        painter.panel("entering", card.inset(-12), self._paint, (self.refusal, self.link.reason))
        if not self.refusal:
            pocket_watch(painter, (card.cx, card.cy - 10), 40, self.app.real_s * 1500)

    def _paint(self, painter: Painter, box: Box) -> None:
        locked = self.refusal is not None and self.refusal.reason is Reason.PASSWORD
        title = "Password, please" if locked else "No clearance" if self.refusal else self.title
        buttons, body = notice_card(painter, box.inset(12), title).cut_bottom(38, 10)
        if self.refusal is None:
            words = self.link.reason or self.doing
            painter.text(body.cut_bottom(24)[0], words, "italic", "ink_faint", "centre")
        elif locked:
            blank, body = body.cut_bottom(38, 6)
            self._password.paint(painter, blank.centred(360, 38))
            enter, buttons = buttons.centred(360, 38).columns(2, 10)
            button(
                painter, enter, "Go in", lambda: self._ask_again(""), action=CONFIRM, look="brass"
            )
        if self.refusal:
            painter.paragraph(body, self.refusal.text, align="centre", middle=True)
        button(painter, buttons.centred(175, 38), "Back", self._give_up, action=BACK)


class Fetching(Entering):
    """Gets a stored session's replay, and plays it."""

    title = "Fetching the record"
    doing = "A long session takes a moment."

    def __init__(self, app: "App", link: Link, session: str, inquiry: bool = False) -> None:
        super().__init__(app, link, lambda password: link.fetch(session, password))
        self._inquiry = inquiry

    def hear(self, notice: Notice) -> None:
        self.refusal = notice
        self._password.focus()

    def arrive(self) -> None:
        if self.link.recording is None:
            return
        try:
            replay = Replay(self.link.recording)
        except BadInput as error:
            self.refusal = Notice(str(error))
            return
        spectator = Spectator(self.app, replay, replay.briefing)
        if self._inquiry:
            spectator.open_inquiry()
        self.app.replace(spectator)


def session_screen(app: "App", link: Link) -> Screen:
    """The screen that suits our place in the session that we are in."""
    assert link.joined
    briefing, session = link.joined.briefing, link.joined.session
    if link.debrief is None:
        screen = Spectator if link.watching else Game
        return screen(app, link, briefing, lambda: session_screen(app, link))

    def replay(inquiry: bool) -> None:
        app.open(Fetching(app, link, session, inquiry))

    def begin(lesson: Lesson) -> None:
        link.leave()
        app.replace(Entering(app, link, lambda _: lesson.begin(link)))

    return DebriefScreen(app, link, briefing, link.debrief, replay=replay, begin=begin)


def enter_new(
    app: "App", link: Link, settings: Settings, seats: Sequence[str] = (), password: str = ""
) -> None:
    entering = Entering(app, link, lambda _: link.create(settings, password=password, seats=seats))
    entering.awaited = next(iter(seats), "")
    app.open(entering)
