"""The crew call board: every seat, who has it, and a click to take it."""

from functools import partial
from typing import TYPE_CHECKING

from orderboard.protocol.replies import Person
from orderboard.protocol.seats import Role, post_of, role_of
from orderboard.protocol.views import SeatLine
from orderboard_client.screens.printing import ROLES, count_of, seat_title
from orderboard_client.screens.sheets.host_desk import HostDesk
from orderboard_client.screens.sheets.sheet import Sheet, page_keys
from orderboard_client.screens.shell_keys import CALL_BOARD, CONFIRM, letter
from orderboard_client.widgets import Box, Control, Painter, Scroll, button, mix, tabs
from orderboard_client.widgets.emblems import flourish

if TYPE_CHECKING:
    from orderboard_client.screens.session.game import Game

_CHALK = mix("cream", "slate", 0.08)
_FAINT_CHALK = mix("cream", "slate", 0.38)
_LINE = mix("cream", "slate", 0.75)
_ROW = 58


class CallBoard(Sheet):
    label = "Seats"
    action = CALL_BOARD
    stock = "slate"

    def __init__(self, game: "Game") -> None:
        super().__init__(game)
        self.game, self.link = game, game.link
        self._scrolls = Scroll("Trains"), Scroll("Offices"), Scroll("People")
        self._tab = 0
        self._host_desk = HostDesk(game)
        self._placing = ""
        """The player to whom the host is about to give a seat."""

    def depends(self) -> object:
        link, clock = self.link, self.link.clock
        pace = clock and (clock.base_ratio, clock.elastic, clock.paused)
        company = link.people, link.host, link.spectators, link.slips_held
        return link.seats, link.my_seats, company, pace, self.game.awaited, self.game.last_seat

    def paint(self, painter: Painter, head: Box, body: Box) -> None:
        width = painter.text(head, "Crew call board", "title", _CHALK)
        title = self.link.joined.title if self.link.joined else ""
        painter.text(head.cut_left(width, 20)[1], title, "hand", _FAINT_CHALK)
        side, body = body.cut_right(330, 20)
        call, body = body.cut_top(44, 8)
        self._paint_call(painter, call)
        trains, offices = body.columns((0.62, 0.38), 18)
        self._paint_trains(painter, _chalk_heading(painter, trains, "Trains"))
        self._paint_offices(painter, _chalk_heading(painter, offices, "Offices"))
        top, side = side.cut_top(32)
        painter.paper(side, depth=3)
        labels = ["Present", "Host", "Trouble"] if self.link.is_host else ["Present"]
        self._tab = min(self._tab, len(labels) - 1)
        tabs(painter, top, labels, self._tab, partial(setattr, self, "_tab"))
        pages = (self._paint_people, self._host_desk.paint_session, self._host_desk.paint_trouble)
        pages[self._tab](painter, side.inset(14))

    def _paint_call(self, painter: Painter, box: Box) -> None:
        """What the board has to say to this player, and the one thing most worth pressing."""
        game, link = self.game, self.link
        action_box, words_box = box.cut_right(230, 12)
        if self._placing:
            words = f"Click the seat that {self._placing} is to have."
            button(painter, action_box, "Never mind", partial(setattr, self, "_placing", ""))
        elif game.awaited:
            words, words_box = "You are first out. The caller will come when there is a job.", box
        elif game.finishing:
            words, words_box = "The company is finishing the day. The report will follow.", box
        elif game.last_seat and not link.my_seats:
            words = f"The trip of {post_of(game.last_seat)} is over."
            job = game.next_job
            button(painter, action_box, "Take the next job", job, action=CONFIRM, look="brass")
            if game.app.is_solo:
                finish, words_box = words_box.cut_right(170, 12)
                tip = "Let the company finish the day's work, and see your report."
                sign_off = partial(setattr, game, "finishing", True)
                button(painter, finish, "Call it a day", sign_off, action=letter("d"), tip=tip)
        elif link.is_host and link.clock and link.clock.paused and not game.app.is_solo:
            words = "The clock is stopped. Start it when your crew have their seats."
            start = partial(link.pause, False)
            button(painter, action_box, "Start the clock", start, action=CONFIRM, look="brass")
        else:
            words, words_box = "Click a seat to take it. The company works the rest.", box
        painter.paragraph(words_box, words, "hand", "brass_light", middle=True)

    def _paint_trains(self, painter: Painter, box: Box) -> None:
        crews: dict[str, dict[Role, SeatLine]] = {}
        for line in self.link.seats:
            if role_of(line.seat) in ROLES[:2]:
                crews.setdefault(post_of(line.seat), {})[role_of(line.seat)] = line
        trains = list(crews.items())

        def paint_row(painter: Painter, row: Box, index: int) -> None:
            train, crew = trains[index]
            name, *tags = row.inset(0, 5).columns((1.45, 1, 1), 6)
            _chalk_name(painter, name, train, next(iter(crew.values())).job)
            for role, tag in zip(ROLES, tags, strict=False):
                if role in crew:
                    self._paint_tag(painter, tag, crew[role])
            painter.line((row.x, row.bottom - 1), (row.right, row.bottom - 1), _LINE)

        self._scrolls[0].rows(painter, box, len(trains), _ROW, paint_row)
        page_keys(painter, self._scrolls[0])
        if not trains:
            painter.text(box.cut_top(_ROW)[0], "No train is called just now.", "hand", _FAINT_CHALK)

    def _paint_offices(self, painter: Painter, box: Box) -> None:
        offices = [line for line in self.link.seats if role_of(line.seat) in ROLES[2:]]
        offices.sort(key=lambda line: role_of(line.seat) is Role.OPERATOR)

        def paint_row(painter: Painter, row: Box, index: int) -> None:
            line = offices[index]
            name, tag = row.inset(0, 5).columns((1.5, 1), 6)
            _chalk_name(painter, name, post_of(line.seat) or "The wire", line.job)
            self._paint_tag(painter, tag, line)
            painter.line((row.x, row.bottom - 1), (row.right, row.bottom - 1), _LINE)

        self._scrolls[1].rows(painter, box, len(offices), _ROW, paint_row)

    def _paint_tag(self, painter: Painter, box: Box, line: SeatLine) -> None:
        """Brass for a seat of ours, ivory for another's, and only chalk if it is open."""
        mine, box = line.seat in self.link.my_seats, box.inset(2, 0)
        if line.player:
            painter.plate(box, "brass" if mine else "paper", 4)
        else:
            painter.frame(box, _FAINT_CHALK, 1, 4)
        ink = "walnut_dark" if line.player else _CHALK
        role, holder = box.inset(7, 4).rows((0.42, 0.58))
        painter.text(role, role_of(line.seat), "label", ink if line.player else _FAINT_CHALK)
        can_free = mine or (line.player and self.link.is_host)
        painter.text(holder.cut_right(22 if can_free else 0)[1], line.player or "open", "hand", ink)
        taken = line.player and not mine and not self._placing
        painter.add(
            Control(
                box=box,
                name=line.seat,
                on_press=partial(self._choose, line.seat),
                why_not=f"{line.player} has that seat." if taken else "",
            )
        )
        if can_free:
            free = partial(self.link.vacate if mine else self.link.reassign, line.seat)
            cross = Box(box.right - 25, box.bottom - 25, 21, 21)
            painter.fill(cross, "walnut_dark", 4, 0.85)
            painter.text(cross, "×", "strong", "cream", "centre")
            tip = "Hand this seat back to the company."
            painter.add(Control(box=cross, name=f"Free {line.seat}", on_press=free, tip=tip))

    def _choose(self, seat: str) -> None:
        if self._placing:
            self.link.reassign(seat, self._placing)
            self._placing = ""
        else:
            self.game.take(seat)

    def _paint_people(self, painter: Painter, box: Box) -> None:
        link, server = self.link, self.game.app.server
        if self.game.is_hosting and server and server.public_address:
            address, box = box.cut_top(46, 8)
            label, words = address.rows((0.4, 0.6))
            painter.text(label, "Your crew join at", "label", "ink_faint")
            painter.text(
                words, server.public_address.removeprefix("ws://"), "typed_strong", "ink_blue"
            )
        foot, box = box.cut_bottom(32, 6)
        watch, count = foot.cut_right(130, 8)
        painter.text(count, count_of(link.spectators, "spectator"), "italic", "ink_faint")
        barred = link.joined is None or link.joined.spectator_delay_s is None
        why_not = "The host allows no spectators." if barred else ""
        tip = "Give up your seats and see the whole road."
        button(painter, watch, "Spectate", self.game.spectate, why_not=why_not, tip=tip)
        people = link.people
        self._scrolls[2].rows(
            painter, box, len(people), 50, lambda p, row, i: self._paint_person(p, row, people[i])
        )

    def _paint_person(self, painter: Painter, row: Box, person: Person) -> None:
        link = self.link
        painter.line((row.x, row.y), (row.right, row.y), "ruling")
        row = row.inset(0, 4)
        if link.is_host and person.name != link.host:
            kick, row = row.cut_right(54, 4)
            kicking = partial(link.kick, person.name)
            button(painter, kick.inset(0, 6), "Kick", kicking, tip="Put them out of the session.")
            if not person.watching:
                seat, row = row.cut_right(54, 4)
                placing = partial(setattr, self, "_placing", person.name)
                button(painter, seat.inset(0, 6), "Seat", placing, on=self._placing == person.name)
        name, note = row.rows((0.55, 0.45))
        painter.text(name, person.name + (" (host)" if person.name == link.host else ""), "strong")
        doing = "watching" if person.watching else "; ".join(map(seat_title, person.seats))
        doing = doing or "no seat"
        painter.text(note, doing if person.connected else f"away: {doing}", "small", "ink_faint")


def _chalk_heading(painter: Painter, box: Box, text: str) -> Box:
    head, rest = box.cut_top(24, 2)
    width = painter.text(head, text, "label", _CHALK)
    flourish(painter, head.cut_left(width, 12)[1], _FAINT_CHALK)
    return rest


def _chalk_name(painter: Painter, box: Box, name: str, note: str) -> None:
    first, second = box.rows((0.56, 0.44))
    fits = painter.text_width(name, "heading") <= first.w * painter.text_size
    painter.text(first, name, "heading" if fits else "strong", _CHALK)
    painter.text(second, note, "small", _FAINT_CHALK)
