"""The client's copy of what the server has told it."""

from collections import deque

from orderboard.protocol import replies
from orderboard.protocol.lobby import BookCard, Career, MapCard, SessionCard
from orderboard.protocol.picture import Picture
from orderboard.protocol.replies import Joined, Person, Said
from orderboard.protocol.views import Briefing, Clock, Debrief, Desk, Overview, SeatLine
from orderboard_client.link.line import News
from orderboard_client.link.state import Notice, Status
from orderboard_client.link.watch import Watch

_CHAT_LINES = 200


class Mirror:
    """Read these; only `Link.poll` changes them. A view is the same object until it changes."""

    def __init__(self) -> None:
        self.status = Status.CONNECTING
        self.reason = ""
        """Why it is reconnecting or closed, in words for the player."""

        self.maps: tuple[MapCard, ...] = ()
        """Empty until the server has answered."""
        self.rulebooks: tuple[BookCard, ...] = ()
        self.sessions: tuple[SessionCard, ...] | None = None
        """Live, saved and ended (see `standing`). Kept fresh while not in a session."""
        self.featured = ""
        """The id of the session that the server was started with, if any."""
        self.career: Career | None = None
        """The player's service record on this server, after `ask_records`."""
        self.leaderboard: tuple[Career, ...] = ()
        self.recording: bytes | None = None
        """After `fetch`: give it to `Replay`, or write it to a file."""
        self.fetched = 0.0
        """How much of it has come, from 0 to 1."""

        self.entering = False
        """A create, join or watch has not been answered yet."""
        self._superseded = 0
        """How many answers are still due to such requests that a later one has replaced."""
        self.joined: Joined | None = None
        """The session's id and title, our name in it, its chat range and spectator delay."""
        self.chat: deque[Said] = deque(maxlen=_CHAT_LINES)
        """Oldest first. It is plain text: escape it for anything that reads markup."""
        self.debrief: Debrief | None = None
        """Set when the session has ended."""
        self._company = replies.Company("", (), 0)
        self._picture = Picture()
        self._watch = Watch()
        self._parts = bytearray()

    @property
    def briefing(self) -> Briefing | None:
        """None while not in a session."""
        return self.joined.briefing if self.joined else None

    @property
    def watching(self) -> bool:
        return bool(self.joined and self.joined.watching)

    @property
    def seats(self) -> tuple[SeatLine, ...]:
        """The call board. A seat is ours if it is in `my_seats`."""
        return self._picture.seats

    @property
    def people(self) -> tuple[Person, ...]:
        return self._company.people

    @property
    def spectators(self) -> int:
        return self._company.spectators

    @property
    def slips_held(self) -> bool:
        return self._company.slips_held

    @property
    def host(self) -> str:
        return self._company.host

    @property
    def is_host(self) -> bool:
        return bool(self.joined and self.joined.name == self.host)

    @property
    def my_seats(self) -> tuple[str, ...]:
        """In the order they were taken. A crew's seat goes when its train ties up."""
        return () if self.watching else self._picture.desk_names

    @property
    def desks(self) -> dict[str, Desk]:
        """Of `my_seats`."""
        return {seat: desk for seat in self.my_seats if (desk := self.desk(seat))}

    def desk(self, seat: str) -> Desk | None:
        """One of ours; or, for a spectator, the one asked for with `look`, once it has come."""
        return self._picture.desk(seat)

    @property
    def overview(self) -> Overview | None:
        """Only for a spectator."""
        return self._picture.overview

    @property
    def clock(self) -> Clock | None:
        """The server's last reading: for its ratio and whether it is paused."""
        return self._watch.clock

    @property
    def time_s(self) -> float:
        """Game time as of the last `poll`, running smoothly: draw motions at this."""
        return self._watch.time_s

    def _take_in(self, news: News, heard_at: float) -> Notice | None:
        match news:
            case replies.Views():
                self._picture.apply(news.changes)
            case replies.Time():
                self._watch.set(news.clock, heard_at)
            case replies.Company():
                self._company = news
            case replies.Said():
                self.chat.append(news)
            case replies.Ended():
                self.debrief = news.debrief
            case replies.Joined():
                self._enter(news)
            case replies.Left():
                self._enter(None)
                return Notice(news.text, news.reason) if news.text else None
            case replies.Refusal():
                if news.request in ("create", "join"):
                    self._count_answer()
                return Notice(news.text, news.reason)
            case replies.Notice():
                return Notice(news.text)
            case _:
                self._take_in_lobby(news)
        return None

    def _take_in_lobby(self, news: News) -> None:
        match news:
            case replies.Welcome():
                self.featured = news.featured
            case replies.Catalogue():
                self.maps, self.rulebooks = news.maps, news.rulebooks
            case replies.Sessions():
                self.sessions = news.sessions
            case replies.Records():
                self.career, self.leaderboard = news.own, news.leaderboard
            case replies.Part():
                self._parts[news.offset :] = news.data
                self.fetched = len(self._parts) / max(news.total, 1)
                if len(self._parts) >= news.total:
                    self.recording, self._parts = bytes(self._parts), bytearray()

    def _count_answer(self) -> None:
        if self._superseded:
            self._superseded -= 1
        else:
            self.entering = False

    def _enter(self, joined: Joined | None) -> None:
        if not (joined and self.joined and joined.session == self.joined.session):
            self.chat.clear()
        if joined:
            self._count_answer()
        self.joined = joined
        self.debrief = None
        self._company = replies.Company("", (), 0)
        self._picture = Picture()
        self._watch = Watch()
