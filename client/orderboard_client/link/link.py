"""What a window's loop uses to play on a server."""

import ssl
import time
from collections.abc import Sequence

from msgspec.structs import replace

from orderboard.protocol import controls, replies, requests
from orderboard.protocol.codec import PROTOCOL, BadFrame, decode_request, encode
from orderboard.protocol.commands import Command
from orderboard.protocol.lobby import Settings
from orderboard.protocol.requests import Action, Request
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.scenario import MishapKind
from orderboard_client.link.home import own_secret
from orderboard_client.link.line import Answered, Changed, Line
from orderboard_client.link.local import LocalServer
from orderboard_client.link.mirror import Mirror
from orderboard_client.link.state import Notice, Status

_LOBBY_REFRESH_S = 2.0
_MOST_UNANSWERED = 500


class Link(Mirror):
    """A connection to one server. Its state is described in `Mirror`.

    Every method returns at once and may be called before the connection is up; requests go out
    in order. What the server refuses comes back from `poll` as a `Notice`. Methods that act in a
    session return a number, which stays in `unanswered` until the server has it on disk.
    """

    def __init__(
        self,
        server: str | LocalServer,
        name: str,
        *,
        secret: str | None = None,
        tls: ssl.SSLContext | None = None,
    ) -> None:
        """Raises BadInput only if the player's secret cannot be read or made."""
        super().__init__()
        self.unanswered: set[int] = set()
        self._seq = 0
        self._notices: list[Notice] = []
        self._lobby_asked_at = 0.0
        self._fetching: requests.Fetch | None = None
        name = name.encode(errors="replace").decode().strip()[: requests.MOST_NAME] or "Boomer"
        self._line = Line(server, requests.Hello(PROTOCOL, name, secret or own_secret()), tls)

    def poll(self) -> list[Notice]:
        """Call once a frame. Brings the state up to date, and returns what to tell the player."""
        notices, self._notices = self._notices, []
        for _ in range(len(self._line.news)):
            heard_at, news = self._line.news.popleft()
            if isinstance(news, Changed):
                self._change(news)
            elif isinstance(news, Answered):
                self.unanswered.discard(news.action.seq)
                if news.refusal:
                    seat = news.action.seat if isinstance(news.action, requests.Give) else ""
                    notices.append(Notice(news.refusal, seat=seat, seq=news.action.seq))
            elif notice := self._take_in(news, heard_at):
                notices.append(notice)
                if isinstance(news, replies.Refusal) and news.request == "fetch":
                    self._fetching = None
        now = time.monotonic()
        self._watch.run(now)
        in_lobby = self.status is Status.CONNECTED and not (self.joined or self.entering)
        if in_lobby and now - self._lobby_asked_at > _LOBBY_REFRESH_S:
            self._ask_lobby(now)
        return notices

    def close(self, wait_s: float = 0.0) -> None:
        """Hang up. Our seats are kept for us, as after a lost connection; `leave` frees them."""
        self._line.close(wait_s)
        self.status = Status.CLOSED

    # The lobby

    def refresh(self) -> None:
        """Ask again for `maps` (one may have been added) and `sessions`."""
        self._send(requests.AskCatalogue())
        self._send(requests.AskSessions())

    def ask_records(self) -> None:
        """Fills `career` and `leaderboard`."""
        self._send(requests.AskRecords())

    def fetch(self, session: str, password: str = "") -> None:
        """Fills `recording` with a stored session's replay."""
        self.recording, self.fetched = None, 0.0
        request = requests.Fetch(session, password)
        self._fetching = request if self._send(request) else None

    def create(
        self,
        settings: Settings,
        *,
        password: str = "",
        seats: Sequence[str] = (),
        watch: bool = False,
    ) -> None:
        """Open a session and be its host. `seats` are taken, as by `take`, before it starts.

        The clock waits until somebody takes a seat or watches, and whenever nobody is connected.
        """
        self._ask_to_enter(requests.Create(settings, password, tuple(seats), watch))

    def join(self, session: str = "", *, password: str = "", seats: Sequence[str] = ()) -> None:
        """With no id: the `featured` session, or the only live one; else `Reason.NOT_FOUND`."""
        self._ask_to_enter(requests.Join(session, password, tuple(seats)))

    def resume(self, session: str, *, password: str = "") -> None:
        """Take up a saved session, in the seats that we had."""
        self.join(session, password=password)

    def watch(self, session: str = "", *, password: str = "") -> None:
        """Spectate. A player gives up their seats by it; `join` makes them a player again."""
        self._ask_to_enter(requests.Join(session, password, watch=True))

    def leave(self) -> None:
        """Back to the lobby. The last to leave keeps their seats, and the session is saved."""
        self._send(requests.Leave())

    # In a session

    def look(self, seat: str) -> None:
        """As a spectator, have `desk(seat)` kept up to date; empty for none."""
        self._send(requests.Look(seat))

    def take(self, seat: str) -> int:
        """A seat; or a role (`conductor`) or `any`, for the best free one or the next called."""
        return self._act(requests.Take(0, seat))

    def vacate(self, seat: str) -> int:
        return self._act(requests.Vacate(0, seat))

    def command(self, seat: str, command: Command) -> int:
        return self._act(requests.Give(0, seat, command))

    def say(self, text: str) -> int:
        return self._act(requests.Say(0, text[: requests.MOST_CHAT]))

    # The host's

    def set_clock(
        self, ratio: int | None = None, elastic: bool | None = None, paused: bool | None = None
    ) -> int:
        """Whatever is left out stays as it is."""
        return self._act(requests.Pace(0, ratio, elastic, paused))

    def pause(self, paused: bool = True) -> int:
        return self.set_clock(paused=paused)

    def hold_slips(self, held: bool) -> int:
        return self._act(requests.Direct(0, controls.HoldSlips(held)))

    def reassign(self, seat: str, player: str = "") -> int:
        """Give a seat to one of `people`, by name, or with no name to AI."""
        return self._act(requests.Assign(0, seat, player))

    def kick(self, player: str) -> int:
        return self._act(requests.Kick(0, player))

    def call_extra(self, origin: str, destination: str, kind: TrainKind = TrainKind.FREIGHT) -> int:
        return self._act(requests.Direct(0, controls.CallExtra(origin, destination, kind)))

    def cause_mishap(self, kind: MishapKind, train: str = "", near: str = "") -> int:
        return self._act(requests.Direct(0, controls.CauseMishap(kind, train, near)))

    def save(self) -> int:
        """Everything is saved as it happens; this also brings the replay up to the moment."""
        return self._act(requests.Save(0))

    def end(self) -> int:
        """Call the session off. Everyone gets the `debrief`."""
        return self._act(requests.Direct(0, controls.EndSession()))

    def _ask_to_enter(self, request: Request) -> None:
        if self._send(request):
            self._superseded += self.entering
            self.entering = True

    def _act(self, action: Action) -> int:
        self._seq += 1
        if self.status is Status.CLOSED or len(self.unanswered) >= _MOST_UNANSWERED:
            self._notices.append(Notice("The server is not answering.", seq=self._seq))
        elif self._send(replace(action, seq=self._seq)):
            self.unanswered.add(self._seq)
        return self._seq

    def _send(self, request: Request) -> bool:
        """A server hangs up on a malformed request, so none is allowed to leave."""
        try:
            decode_request(encode(request))
        except (BadFrame, UnicodeError, OverflowError) as error:
            seq = request.seq if isinstance(request, requests.Numbered) else 0
            self._notices.append(Notice(str(error), replies.Reason.MALFORMED, seq=seq))
            return False
        self._line.send(request)
        return True

    def _change(self, change: Changed) -> None:
        if self.status is Status.CLOSED:
            return
        came_back = self.status is Status.RECONNECTING and change.status is Status.CONNECTED
        if came_back and self._fetching and self.recording is None:
            self._send(self._fetching)
        self.status, self.reason = change.status, change.reason
        if self.status is not Status.CONNECTED:
            self._superseded = 0  # Their answers went down with the wire.
        if self.status is Status.CLOSED:
            self.entering = False

    def _ask_lobby(self, now: float) -> None:
        self._lobby_asked_at = now
        self._send(requests.AskSessions())
        if not self.maps:
            self._send(requests.AskCatalogue())
