"""The widgets, worked by real pygame events on a bare stage."""

import pygame
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from orderboard.protocol.crew_commands import RingBell, SetThrottle
from orderboard.protocol.telegraph_commands import SendMessage
from orderboard_client.settings import Settings
from orderboard_client.widgets import (
    Action,
    Box,
    Scroll,
    Stage,
    TextField,
    button,
    lever,
    tabs,
)
from orderboard_client.widgets.control import find_cue
from orderboard_client.widgets.stamps import stamp

BELL = Action("test.bell", "Bell", "b")
LESS = Action("test.less", "Less", "down")
MORE = Action("test.more", "More", "up")
BOX = Box(100, 100, 200, 40)


class Bench:
    def __init__(self, paint, size=(1280, 720), **chosen):
        self.stage = Stage(Settings(**chosen))
        self.surface = pygame.Surface(size)
        self.paint = paint
        self.frame()

    def frame(self):
        painter = self.stage.begin(self.surface)
        self.paint(painter)
        self.stage.end(painter, 0)

    def event(self, kind, **attributes):
        self.stage.inputs.handle(pygame.Event(kind, **attributes))
        self.frame()

    def click(self, position):
        self.event(pygame.MOUSEBUTTONDOWN, pos=position, button=1)
        self.event(pygame.MOUSEBUTTONUP, pos=position, button=1)

    def press(self, key, text="", mod=0):
        self.event(pygame.KEYDOWN, key=key, mod=mod)
        if text:
            self.event(pygame.TEXTINPUT, text=text)
        self.event(pygame.KEYUP, key=key, mod=mod)

    def cue(self, command):
        return find_cue(self.stage.inputs.controls, command)


@pytest.fixture(autouse=True)
def display(monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    pygame.display.init()


def test_a_button_answers_the_mouse_at_any_scale_its_key_and_tab_with_enter():
    rung = []
    bench = Bench(
        lambda p: button(p, BOX, "Bell", lambda: rung.append(1), action=BELL), (3840, 2160)
    )
    bench.click((150, 120))
    assert not rung
    bench.click((450, 360))
    bench.press(pygame.K_b)
    bench.press(pygame.K_TAB)
    bench.press(pygame.K_RETURN)
    assert len(rung) == 3


def test_a_moved_key_takes_the_place_of_the_old():
    rung = []
    bench = Bench(
        lambda p: button(p, BOX, "Bell", lambda: rung.append(1), action=BELL),
        keys={BELL.id: "shift+g"},
    )
    bench.press(pygame.K_b)
    bench.press(pygame.K_g)
    assert not rung
    bench.press(pygame.K_g, mod=pygame.KMOD_LSHIFT)
    assert rung


def test_a_disabled_button_does_nothing_and_says_why():
    def paint(painter):
        painter.fill(painter.window, "black")
        button(painter, BOX, "Bell", pytest.fail, action=BELL, why_not="No.", gives=RingBell(True))

    bench, above = Bench(paint), (200, 85)
    assert bench.surface.get_at(above)[:3] == (0, 0, 0)
    bench.press(pygame.K_b)
    assert bench.surface.get_at(above)[:3] != (0, 0, 0)
    assert bench.cue(RingBell(True)) is None


def test_a_held_key_is_one_press_and_is_let_go_when_the_window_is_left():
    log = []
    opening, shutting = (lambda: log.append("open")), (lambda: log.append("shut"))
    bench = Bench(lambda p: button(p, BOX, "Whistle", opening, action=BELL, on_release=shutting))
    for _ in range(3):
        bench.event(pygame.KEYDOWN, key=pygame.K_b, mod=0)
    bench.event(pygame.WINDOWFOCUSLOST)
    assert log == ["open", "shut"]


def test_what_is_covered_keeps_its_key_but_not_the_mouse():
    rung = []

    def paint(painter):
        button(painter, BOX, "Bell", lambda: rung.append(1), action=BELL)
        painter.block(BOX)

    bench = Bench(paint)
    bench.click((150, 120))
    assert not rung
    bench.press(pygame.K_b)
    assert rung


def test_a_panel_is_painted_again_only_when_it_must_be():
    paintings, shown = [], ["first"]

    def paint(painter, box):
        paintings.append(shown[0])
        button(painter, box, "Bell", lambda: None)

    bench = Bench(lambda p: p.panel("cab", BOX, paint, depends=shown[0]))
    bench.event(pygame.MOUSEMOTION, pos=(150, 120))
    shown[0] = "second"
    bench.frame()
    bench.frame()
    assert paintings == ["first", "second"]
    bench.click((150, 120))
    assert len(paintings) == 3


def test_a_steady_panel_is_spared_the_presses_of_others():
    paintings = []

    def paint(painter):
        button(painter, BOX, "Bell", lambda: None)
        painter.panel("gauge", BOX.moved(0, 99), lambda *_: paintings.append(1), steady=True)

    Bench(paint).click((150, 120))
    assert len(paintings) == 1


def test_the_desk_top_comes_back_where_a_panel_has_gone():
    stage, surface = Stage(Settings()), pygame.Surface((1280, 720))
    stage.paint(surface, lambda painter: None)
    bare = pygame.image.tobytes(surface, "RGB")
    stage.paint(surface, lambda painter: painter.panel("sheet", BOX, lambda p, box: p.paper(box)))
    assert pygame.image.tobytes(surface, "RGB") != bare
    stage.paint(surface, lambda painter: None)
    assert pygame.image.tobytes(surface, "RGB") == bare


def test_the_cue_for_a_lever_leads_to_the_advised_notch_by_key_or_by_one_click():
    notches, at = [SetThrottle(notch) for notch in range(9)], [2]

    def paint(painter):
        box, move = Box(0, 0, 120, 300), lambda notch: at.append(notch)
        lever(painter, box, "Throttle", [""] * 9, at[-1], move, less=LESS, more=MORE, gives=notches)

    bench = Bench(paint)
    assert bench.cue(SetThrottle(0)).action == LESS
    assert bench.cue(SetThrottle(7)).action == MORE
    bench.press(pygame.K_UP)
    bench.click(bench.cue(SetThrottle(7)).control.box.centre)
    assert at == [2, 3, 7]


def test_the_cue_leads_through_a_tab_to_a_field():
    tab, field, message = [0], TextField("Message"), SendMessage("73")

    def paint(painter):
        tabs(painter, BOX, ["Sheet", "Wire"], tab[-1], tab.append, leads_to=[None, message])
        if tab[-1]:
            field.paint(painter, BOX.moved(0, 50), wants=lambda command: command.text)

    bench = Bench(paint)
    bench.click(bench.cue(message).control.box.centre)
    assert (bench.cue(message).control.name, bench.cue(message).text) == ("Message", "73")


def test_a_field_keeps_letters_from_the_desk_and_not_the_key_that_opened_it():
    field, sent = TextField("Pad", complete=lambda text: [text + "erne"] * (text == "bo")), []
    field.on_enter = sent.append

    def paint(painter):
        button(painter, BOX, "Bell", pytest.fail, action=BELL)
        field.paint(painter, BOX.moved(0, 50), action=Action("test.pad", "Pad", "t"))

    bench = Bench(paint)
    for letter in "tbo":
        bench.press(ord(letter), letter)
    bench.press(pygame.K_TAB)
    bench.press(pygame.K_HOME)
    bench.press(pygame.K_DELETE)
    bench.event(pygame.TEXTINPUT, text="<b>\x00B")
    bench.press(pygame.K_RETURN)
    assert sent == ["<b> Boerne"]


def test_a_long_list_paints_only_what_shows_and_stops_at_its_end():
    scroll, painted = Scroll("List"), []

    def paint(painter):
        painted.clear()
        scroll.rows(painter, Box(0, 0, 200, 100), 10_000, 25, lambda _p, _b, i: painted.append(i))

    bench = Bench(paint)
    bench.event(pygame.MOUSEMOTION, pos=(50, 50))
    bench.event(pygame.MOUSEWHEEL, y=-1_000_000)
    assert painted == [9996, 9997, 9998, 9999]


@settings(derandomize=True, max_examples=120, deadline=None)
@given(
    text=st.text(max_size=200) | st.text("Wi ", max_size=400),
    width=st.integers(40, 300),
    text_size=st.sampled_from([1.0, 1.3]),
)
def test_text_never_leaves_its_box(text, width, text_size):
    surface = pygame.Surface((1280, 720), pygame.SRCALPHA)
    painter = Stage(Settings(text_size=text_size)).begin(surface)
    box = Box(20, 20, width, 100)
    painter.text(box, text, "label")
    painter.paragraph(box, text)
    inked = surface.subsurface((0, 0, 700, 300)).get_bounding_rect()
    assert not inked or painter.px(box.inset(-8)).contains(inked)


def test_large_steady_panels_that_change_together_are_repainted_in_turn_unless_rehearsed():
    stage, surface, painted = Stage(Settings()), pygame.Surface((1280, 720)), []

    def frame(news, is_rehearsal=False):
        painted.clear()

        def draw(painter):
            for index, box in enumerate(painter.window.columns(3, 20)):
                paint = lambda p, box, index=index: painted.append(index)  # noqa: E731
                painter.panel(f"third {index}", box, paint, news, steady=True)

        stage.end(stage.paint(surface, draw, is_rehearsal), 0)
        return list(painted)

    assert frame("old") == [0, 1, 2]
    assert [frame("new") for _ in range(4)] == [[0], [1], [2], []]
    assert frame("newer") == [0] and stage.is_behind
    assert frame("newer", is_rehearsal=True) == [1, 2] and not stage.is_behind


def test_a_button_disabled_by_its_own_click_gives_no_reason_until_it_is_pointed_at_again():
    stage, surface, pressed = Stage(Settings()), pygame.Surface((1280, 720)), []

    def draw(painter):
        button(painter, BOX, "Send", lambda: pressed.append(1), why_not="Sent." * len(pressed))

    def picture_after(*events):
        for kind, point in events:
            stage.inputs.handle(pygame.Event(kind, pos=point, button=pygame.BUTTON_LEFT))
        for real_s in (0, 1, 2):
            stage.end(stage.paint(surface, draw), real_s)
        return pygame.image.tobytes(surface, "RGB")

    picture_after()
    clicked = picture_after(
        (pygame.MOUSEBUTTONDOWN, BOX.centre), (pygame.MOUSEBUTTONUP, BOX.centre)
    )
    away = picture_after((pygame.MOUSEMOTION, (1200, 700)))
    back = picture_after((pygame.MOUSEMOTION, BOX.centre))
    assert pressed and [clicked == away, back == away] == [True, False]


def test_a_sealed_panel_is_repainted_when_it_is_scrolled_but_not_when_it_is_pressed():
    stage, surface, scroll, done = Stage(Settings()), pygame.Surface((1280, 720)), Scroll("s"), []

    def paint(painter, box):
        done.append("painted")
        with scroll.area(painter, box, 900):
            painter.hotkey(BELL, lambda: done.append("pressed"))

    def after(*events):
        done.clear()
        for event in events:
            stage.inputs.handle(event)
        stage.end(stage.paint(surface, lambda p: p.panel("list", BOX, paint, sealed=True)), 0)
        return done

    assert after() == ["painted"]
    assert after(pygame.Event(pygame.KEYDOWN, key=pygame.K_b, mod=0)) == ["pressed"]
    over = pygame.Event(pygame.MOUSEMOTION, pos=BOX.centre)
    assert after(over, pygame.Event(pygame.MOUSEWHEEL, y=-1)) == ["painted"]


@pytest.mark.parametrize("size", [(1280, 720), (1920, 1080)])
def test_a_stamp_is_painted_once_and_looks_and_tells_as_if_painted_in_place(size):
    painted, words, places = [], "Far too many words for the room", [BOX, BOX.moved(300, 120)]

    def plaque(canvas, box, text):
        painted.append(text)
        canvas.fill(box.inset(-2), "black", 5, 0.6)
        canvas.text(box.cut_right(90)[0], text, ink="cream")

    def drawn(paint):
        surface = pygame.Surface(size)
        surface.fill("orange")
        painter = Stage(Settings()).begin(surface)
        for box in places:
            paint(painter, box, words)
        return pygame.surfarray.array3d(surface).astype(int), [
            (c.box, c.tip) for c in painter.controls
        ]

    stamped, stamped_tips = drawn(stamp(plaque))
    assert painted == [words]
    plain, plain_tips = drawn(plaque)
    assert abs(stamped - plain).max() < 40
    assert stamped_tips == plain_tips == [(box.cut_right(90)[0], words) for box in places]


class Needle:
    """A section with one button, and a mark over its panel that moves in every frame."""

    def __init__(self, steady=False, brisk=True):
        self.stage, self.surface = Stage(Settings()), pygame.Surface((1280, 720))
        self.at, self.pressed, self.steady, self.brisk = 0, 0, steady, brisk

    def frame(self, news="", over=None):
        """Returns where the mark is seen."""
        self.at += 4

        def draw(painter):
            painter.section("dial", BOX, self.draw, news, self.steady, self.brisk)
            if over:
                painter.fill(over, "black")

        self.stage.end(self.stage.paint(self.surface, draw), 0)
        (seen,) = [
            x for x in range(100) if self.surface.get_at((100 + x, 120))[:3] == (255, 0, 255)
        ]
        return seen

    def draw(self, painter, box):
        painter.panel("face", box, lambda p, box: button(p, box, "", self.press, action=BELL))
        painter.fill(Box(box.x + self.at, box.y, 1, box.h), (255, 0, 255))

    def press(self):
        self.pressed += 1


def test_a_section_stands_between_its_turns_and_leaves_no_trail():
    needle = Needle()
    assert [needle.frame() for _ in range(8)] == [4, 4, 4, 16, 16, 16, 28, 28]
    slow = Needle(brisk=False)
    assert [slow.frame() for _ in range(8)] == [4, 4, 4, 4, 4, 4, 28, 28]


def test_a_steady_section_keeps_its_turn_at_a_press_but_not_at_a_change_of_seat():
    needle = Needle(steady=True)
    assert needle.frame() == 4
    needle.stage.inputs.handle(pygame.Event(pygame.KEYDOWN, key=pygame.K_b, mod=0))
    needle.stage.inputs.handle(pygame.Event(pygame.KEYUP, key=pygame.K_b, mod=0))
    assert (needle.frame(), needle.pressed) == (4, 1)
    needle.stage.inputs.repaint()
    assert needle.frame() == 12


def test_news_a_press_or_something_drawn_across_a_section_has_it_drawn_at_once():
    needle = Needle()
    assert [needle.frame(), needle.frame("news"), needle.frame("news")] == [4, 8, 8]
    needle.frame("news")
    assert needle.frame("news") == 16
    needle.stage.inputs.handle(pygame.Event(pygame.KEYDOWN, key=pygame.K_b, mod=0))
    needle.stage.inputs.handle(pygame.Event(pygame.KEYUP, key=pygame.K_b, mod=0))
    assert (needle.frame("news"), needle.pressed) == (24, 1)
    assert [needle.frame("news", over=BOX.cut_top(5)[0]) for _ in range(3)] == [28, 32, 36]


def test_a_panel_whose_paper_moves_shrinks_or_goes_looks_as_if_painted_for_the_first_time():
    def picture(stage, sheet):
        def paint(painter, box):
            painter.fill(box.inset(9), "red", alpha=0.5)
            if sheet:
                painter.paper(sheet)

        surface = pygame.Surface((1280, 720))
        stage.end(stage.paint(surface, lambda p: p.panel("desk", BOX, paint, sheet)), 0)
        return pygame.image.tobytes(surface.subsurface(BOX), "RGB")

    kept, small = Stage(Settings()), BOX.inset(12)
    for sheet in (small, BOX, small, small.moved(8, 4), None, BOX):
        kept.expose()
        assert picture(kept, sheet) == picture(Stage(Settings()), sheet)
