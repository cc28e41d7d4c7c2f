"""The bay window on the track, and the order board's lever beside it."""

from functools import partial

from orderboard.protocol.office_views import OperatorView
from orderboard.protocol.sights import TrainSight
from orderboard.protocol.telegraph_commands import SetBoard
from orderboard.railroad.clock import clock_text
from orderboard.railroad.line import Heading
from orderboard_client.desks.base import Post
from orderboard_client.desks.operator import instruments, keys
from orderboard_client.scenery import Camera, SideView
from orderboard_client.widgets import Box, Control, Painter, button, keycap, mix

_CAB_FT = 40
_SILL = 28
_CASING = 8
_JAMB = 18
_WOOD = mix("walnut_light", "brass_dark", 0.25)


class BayWindow:
    def __init__(self, post: Post, station: str) -> None:
        self._post = post
        self._railroad = post.briefing.railroad
        self._station = self._railroad.station[station]
        self._side_view = SideView(self._railroad, post.briefing.book)
        self._camera = Camera(x_ft=self._station.x_ft, line=self._station.line, indoors=station)
        self._visiting = ""
        self.foreground = Box(0, 0, 0, 0)
        """The part of the glass that holds neither the labels nor the button."""

    def draw(
        self, painter: Painter, box: Box, view: OperatorView, time_s: float, real_s: float
    ) -> None:
        painter.panel(
            "casing",
            box,
            partial(self._paint_casing, view=view),
            (view.open, view.until_s),
            steady=True,
        )
        glass = _glass(box)
        self.foreground = glass.inset(4).cut_bottom(glass.h * 0.5)[0]
        if not view.open:
            return
        painter.covers(glass)
        here = [movement.train for movement in view.record if movement.is_here]
        standing = {t.id: t for t in view.scene.trains if t.id in here and t.stopped_s is not None}
        train = standing.get(self._visiting)
        self._visiting = train.id if train else ""
        if not painter.is_rehearsal:
            self._side_view.draw(
                painter.surface,
                painter.px(glass),
                view.scene,
                self._camera_for(train, time_s),
                time_s,
                real_s=real_s,
                label_px=round(14 * painter.scale * painter.text_size),
            )
        painter.frame(glass, "walnut_dark", 2)
        if standing:
            rounds = ["", *standing]
            following = rounds[(rounds.index(self._visiting) + 1) % len(rounds)]
            label = f"Go out to {following}" if following else "Back to the window"
            width = painter.text_width(label, "control") + 44
            place = Box(glass.x + 6, glass.bottom - 31, min(width, glass.w / 2), 25)
            self.foreground = self.foreground.cut_left(place.w, 8)[1]
            go = partial(setattr, self, "_visiting", following)
            button(painter, place, label, go, action=keys.STEP_OUT, look="iron")

    def _camera_for(self, train: TrainSight | None, time_s: float) -> Camera:
        """A train often stands with its engine too far down the siding to be seen from indoors."""
        if train is None:
            return self._camera
        x_ft = train.place.head_ft(time_s) - train.place.heading * _CAB_FT
        return Camera(x_ft=x_ft, line=self._station.line)

    def _paint_casing(self, painter: Painter, box: Box, view: OperatorView) -> None:
        painter.shadow(box, 4)
        painter.plate(box, _WOOD, 4)
        for jamb in (box.cut_left(_JAMB)[0], box.cut_right(_JAMB)[0]):
            for flute in jamb.cut_bottom(_SILL)[1].inset(3, 12).columns(3):
                painter.fill(flute.centred(1.5, flute.h), "walnut", alpha=0.7)
        if not view.open:
            self._paint_shade(painter, _glass(box), view)
        sill = box.cut_bottom(_SILL)[0]
        painter.plate(sill, "walnut_light", 3)
        left, plate, right = sill.inset(10, 3).columns((1, 1.5, 1), 8)
        call = f"  ·  call {self._station.call}" if self._station.call else ""
        painter.nameplate(plate, self._station.name, tail=call)
        if view.open and view.until_s is not None:
            painter.tip(plate, f"The office closes at {clock_text(view.until_s)}.")
        for heading, cell in ((Heading.UP, left), (Heading.DOWN, right)):
            for beyond in self._railroad.neighbours(self._station.name, heading)[:1]:
                way = self._railroad.direction_name(self._station.name, beyond).title()
                if heading is Heading.UP:
                    painter.text(cell, f"‹ {way} to {beyond}", "small_strong", "cream")
                else:
                    painter.text(cell, f"{way} to {beyond}", "small_strong", "cream", "right", " ›")

    def _paint_shade(self, painter: Painter, glass: Box, view: OperatorView) -> None:
        painter.paper(glass, "slate", depth=0)
        card = glass.centred(380, 110)
        painter.paper(card, "manila", depth=3)
        painter.frame(card.inset(6), "ink", 1.5)
        title, words = card.inset(14).cut_top(36)
        painter.text(title, "Office closed", "title", "ink", "centre")
        opens = "" if view.until_s is None else f"It opens at {clock_text(view.until_s)}. "
        text = f"{opens}The dispatcher or a crew can call you out."
        painter.paragraph(words, text, "italic", "ink", "centre", middle=True)

    def paint_lever(self, painter: Painter, box: Box, at_stop: bool, why_not: str) -> None:
        painter.shadow(box, 4)
        painter.plate(box, "iron", 6)
        title, rest = box.inset(7).cut_top(20, 6)
        painter.plate(title, radius=3)
        painter.text(title, "Order board", "label", "walnut_dark", "centre")
        aspect, rest = rest.cut_top(52, 2)
        painter.fill(aspect, "slate", 4)
        painter.frame(aspect, "brass_dark", 1, 4)
        blade, word = aspect.inset(5, 4).cut_left(52, 2)
        instruments.paint_blade(
            painter, blade, at_stop, self._post.briefing.book.order_colour.value
        )
        painter.text(word, "Stop" if at_stop else "Clear", "heading", "cream", "centre")
        foot, quadrant = rest.cut_bottom(22)
        instruments.paint_lever(painter, quadrant, at_stop)
        cap, label = foot.cut_right(24)
        painter.text(label, "Clear it" if at_stop else "Set to stop", "control", "brass_light")
        keycap(painter, cap.centre, painter.cap(keys.BOARD), bool(why_not))
        throw = SetBoard(not at_stop)
        painter.add(
            Control(
                box=box,
                name="Order board",
                action=keys.BOARD,
                on_press=partial(self._post.send, throw),
                why_not=why_not,
                tip="At stop, it halts every train until you hand up orders or a clearance.",
                gives=throw,
            )
        )


def _glass(box: Box) -> Box:
    return box.cut_bottom(_SILL - _CASING)[1].inset(_JAMB, _CASING)
