"""The whole truth, live or in replay; and any seat's share of it."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from orderboard.protocol.commands import Command
from orderboard.protocol.verdicts import Cause, Inquiry
from orderboard.protocol.views import Briefing, Overview, SeatView
from orderboard.railroad.clock import MINUTE_S
from orderboard_client.link import Link, Replay
from orderboard_client.scenery import Camera, SideView
from orderboard_client.screens.printing import count_of, nothing_here, seat_title
from orderboard_client.screens.screen import Screen
from orderboard_client.screens.session import timeline
from orderboard_client.screens.session.frame import MARGIN, Frame
from orderboard_client.screens.session.ledgers import BOOKS, Ledgers, whereabouts
from orderboard_client.screens.session.line_map import LineMap
from orderboard_client.screens.session.slips import SlipTray
from orderboard_client.screens.session.trails import Trails
from orderboard_client.screens.shell_keys import BACK
from orderboard_client.widgets import Box, Painter, action, button, tabs
from orderboard_client.widgets.stringline import Stringline

if TYPE_CHECKING:
    from orderboard_client.app import App

SIDE_VIEW = action("spectator.side-view", "Follow a train", "1")
STRINGLINE = action("spectator.stringline", "Stringline", "2")
NEXT_TRAIN = action("spectator.next-train", "Next train", "n")
PLAY = action("spectator.play", "Replay: pause or play", "space")

_LEDGERS_WIDTH = 470
_CHART_REFRESH_S = 1.0


class Spectator(Frame):
    def __init__(
        self,
        app: "App",
        viewer: Link | Replay,
        briefing: Briefing,
        successor: Callable[[], Screen] | None = None,
    ) -> None:
        """`successor` takes over when a live session ends, or we join its crew."""
        super().__init__(app, viewer, briefing)
        self.replay = viewer if isinstance(viewer, Replay) else None
        self.following = ""
        self.map = LineMap(briefing.railroad, self.follow)
        self.ledgers = Ledgers(self)
        self._successor = successor
        self._timeline = timeline.Timeline(self.replay, self.seek) if self.replay else None
        self._trails = Trails(briefing.railroad)
        self._side_view = SideView(briefing.railroad, briefing.book)
        self._chart = Stringline(briefing.railroad, briefing.first_run_s, briefing.last_run_s)
        self._chart.on_train = self.follow
        self._chart_s = (0.0, 0.0)
        """When the chart was last brought up to date: in real time, and in the game's."""
        self._tab = 0

    @property
    def seats(self) -> Sequence[tuple[str, bool]]:
        return [(self.seat, False)] if self.seat else []

    @property
    def papers(self) -> SeatView | None:
        overview = self.viewer.overview
        return super().papers if self.seat or not overview else overview.dispatcher

    @property
    def inquiries(self) -> tuple[Inquiry, ...]:
        knows_most = self.viewer.debrief or self.viewer.overview
        return knows_most.inquiries if knows_most else ()

    @property
    def can_pause(self) -> bool:
        return isinstance(self.viewer, Replay) or (
            isinstance(self.viewer, Link) and self.viewer.is_host
        )

    def pause(self, paused: bool) -> None:
        if self.replay:
            if not paused and self.replay.time_s >= self.replay.end_s:
                self.seek(self.replay.start_s)
            self.replay.paused = paused
        elif isinstance(self.viewer, Link):
            self.viewer.pause(paused)

    def send(self, seat: str, command: Command) -> None:
        self.app.messages.notice(f"You are only looking on. {seat_title(seat)} is not your seat.")

    def sit(self, seat: str) -> None:
        if seat != self.seat:
            self.viewer.look(seat)
            self._forget_desks()
            super().sit(seat)

    def _forget_desks(self) -> None:
        self.hide()
        if self.desks:
            self.app.stage.inputs.repaint()
        self.desks.clear()
        self.tray = SlipTray()

    def follow(self, train: str) -> None:
        self.following, self.map.tracking = train, True

    def seek(self, time_s: float) -> None:
        if self.replay:
            self.replay.seek(time_s)
            self._forget_desks()
            self._chart_s = (0.0, 0.0)
            self._refresh_desk()

    def revisit(self, inquiry: Inquiry, cause: Cause) -> None:
        """Go to the moment of a cause, if this is a replay, and to a train that it concerns."""
        post = cause.seat.partition(":")[2]
        self.follow(post if post in inquiry.trains else next(iter(inquiry.trains), ""))
        if self.replay:
            self.seek(cause.time_s)
            self.replay.paused = True

    def open_inquiry(self) -> None:
        self.ledgers.book = BOOKS.index("Inquiry")
        self.ledgers.go_to_cause(0)

    def update(self) -> None:
        viewer = self.viewer
        if self.replay:
            for notice in self.replay.poll():
                self.hear(notice)
        live = isinstance(viewer, Link) and viewer.joined
        if live and self._successor and (viewer.debrief or not live.watching):
            self.app.replace(self._successor())
            return
        super().update()
        self.tray.collect([self.desk] if self.desk else [])
        if viewer.overview:
            self._trails.note(viewer.overview, viewer.time_s)

    def draw_body(self, painter: Painter, box: Box) -> None:
        foot, box = box.cut_bottom(timeline.HEIGHT if self.replay or self.seat else 34, MARGIN)
        first = len(painter.controls)
        if self.desk:
            self.draw_desk(painter, box, self.desk, coached=False)
        elif self.seat or self.viewer.overview is None:
            painter.panel("waiting", box, self._paint_waiting, self.seat)
        else:
            self._draw_road(painter, box, self.viewer.overview)
        self._draw_foot(painter, foot)
        self.body_controls = painter.controls[first:]
        self.draw_sheet(painter, box)
        if self.sheet is None:
            self.tray.draw(painter, box, self.app.real_s)

    def _paint_waiting(self, painter: Painter, box: Box) -> None:
        painter.paper(box)
        absent = f"{seat_title(self.seat)} is not on duty at this hour." if self.seat else ""
        nothing_here(painter, box, absent or "Waiting for news of the road…")

    def _draw_foot(self, painter: Painter, box: Box) -> None:
        if self.seat:
            stand, box = box.cut_left(132, MARGIN)
            up = partial(self.sit, "")
            button(painter, stand, "The whole road", up, action=BACK, look="brass")
        if self._timeline:
            self._timeline.draw(painter, box)
        elif self.desk:
            self.coach.draw(painter, box, self.desk)
            self.coach.draw_reasons(painter, Box(box.x, 70, box.w - 5, box.y - 85), self.desk)
        elif isinstance(link := self.viewer, Link):
            painter.panel("gallery", box, partial(self._paint_gallery, link=link), link.spectators)

    def _paint_gallery(self, painter: Painter, box: Box, link: Link) -> None:
        if link.joined is None:
            return
        delay_s = link.joined.spectator_delay_s
        lag = f"{count_of(delay_s // MINUTE_S, 'minute')} behind the players" if delay_s else "live"
        join, words = box.cut_right(190, 10)
        news = f"You see the road {lag}. {count_of(link.spectators, 'spectator')} here."
        painter.text(words, news, "italic", "cream_faint")
        button(painter, join, "Join the crew", partial(link.join, link.joined.session), look="iron")

    def _draw_road(self, painter: Painter, box: Box, overview: Overview) -> None:
        trains, time_s = overview.scene.trains, self.viewer.time_s
        ids = [train.id for train in trains]
        if self.following not in ids:
            moving = [train.id for train in trains if not train.place.is_stopped]
            self.following = next(iter(moving or ids), "")
        if ids:
            painter.hotkey(NEXT_TRAIN, partial(self.follow, ids[ids.index(self.following) - 1]))
            self.map.keep_in_view(trains[ids.index(self.following)].place.head_ft(time_s))
        if self.replay:
            painter.hotkey(PLAY, partial(self.pause, not self.replay.paused))
        if self._tab == 0:  # The stringline is a map of its own, and needs the height.
            chart, box = box.cut_top(self.map.height, MARGIN)
            self.map.draw(painter, chart, overview.scene, time_s, self.following)
        ledgers, box = box.cut_right(_LEDGERS_WIDTH, MARGIN)
        self.ledgers.draw(painter, ledgers, overview)
        if self._tab:
            self._draw_chart(painter, box, overview)
        else:
            self._draw_side_view(painter, box, overview)

    def _paint_tabs(self, painter: Painter, box: Box) -> Box:
        top, box = box.cut_top(30)
        painter.paper(box)
        choose = partial(setattr, self, "_tab")
        tabs(
            painter,
            top,
            ["Trackside", "Stringline"],
            self._tab,
            choose,
            actions=[SIDE_VIEW, STRINGLINE],
        )
        return box

    def _draw_chart(self, painter: Painter, box: Box, overview: Overview) -> None:
        now_s = self.viewer.time_s
        if self.app.real_s - self._chart_s[0] > _CHART_REFRESH_S:
            self._chart_s = self.app.real_s, now_s // MINUTE_S

        def paint(painter: Painter, box: Box) -> None:
            sheet = self._paint_tabs(painter, box).inset(8)
            self._chart.paint(painter, sheet, now_s, self._trails.traces(overview, now_s))

        painter.panel("chart", box, paint, (self._chart_s[1], self._chart.state(now_s)))
        self._chart.paint_now(painter, now_s)

    def _draw_side_view(self, painter: Painter, box: Box, overview: Overview) -> None:
        railroad, time_s = self.briefing.railroad, self.viewer.time_s
        train = next((t for t in overview.scene.trains if t.id == self.following), None)
        painter.panel("trackside", box, self._paint_tabs)
        if train:
            heading = int(train.place.heading)
            camera = Camera(
                x_ft=train.place.head_ft(time_s),
                line=train.place.line(railroad.track),
                anchor=0.5 + 0.15 * heading,
                zoom=1.3,
                follows=train.id,
            )
            words = f"{train.identity.name}  ·  {whereabouts(railroad, train, time_s)}"
            painter.text(box.cut_top(28)[0].cut_left(290)[1], words, "hand", "cream", "right")
        else:
            camera = Camera(x_ft=railroad.stations[0].x_ft, line=railroad.stations[0].line)
        window = box.cut_top(30)[1].inset(6)
        painter.covers(window)
        real_s, label_px = self.app.real_s, painter.thickness(14)
        self._side_view.draw(
            painter.surface,
            painter.px(window),
            overview.scene,
            camera,
            time_s,
            real_s=real_s,
            label_px=label_px,
        )
