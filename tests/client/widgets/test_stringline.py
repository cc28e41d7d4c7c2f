import pygame
import pytest

from orderboard.maps import load_map
from orderboard.rights import Timing
from orderboard_client.settings import Settings
from orderboard_client.widgets import Box, Stage, rgb
from orderboard_client.widgets.stringline import Stringline, Trace, spots_through
from orderboard_client.widgets.stringline_ladder import Ladder

NOW_S = 9 * 3600
BOX = Box(10, 10, 780, 340)


@pytest.fixture(scope="module")
def canada():
    return load_map("canada-southern").railroad


class Chart:
    def __init__(self, railroad, traces=()):
        self.stringline, self.traces = Stringline(railroad), traces
        self.clicked = []
        self.stringline.on_station = self.stringline.on_train = self.clicked.append
        self.stage, self.surface = Stage(Settings()), pygame.Surface((1280, 720), depth=32)
        self.frame()

    def frame(self):
        painter = self.stage.begin(self.surface)
        painter.paper(BOX)
        self.stringline.paint(painter, BOX, NOW_S, self.traces)
        self.stage.end(painter, 0)

    def give(self, kind, **attributes):
        self.stage.inputs.handle(pygame.Event(kind, **attributes))
        self.frame()

    def drag(self, start, end):
        self.give(pygame.MOUSEBUTTONDOWN, pos=start, button=1)
        self.give(pygame.MOUSEMOTION, pos=end)
        self.give(pygame.MOUSEBUTTONUP, pos=end, button=1)

    def click(self, name):
        centre = next(c for c in self.stage.inputs.controls if c.name == name).box.centre
        self.drag(centre, centre)

    def key(self, key, mod=0):
        self.give(pygame.KEYDOWN, key=key, mod=mod)
        self.give(pygame.KEYUP, key=key, mod=mod)

    def names(self):
        return {control.name for control in self.stage.inputs.controls}


@pytest.fixture(autouse=True)
def display(monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    pygame.display.init()


def test_a_junction_has_a_rung_on_each_of_its_lines(canada):
    stations = [rung.station for rung in Ladder(canada).rungs]
    assert set(stations) == set(canada.station)
    assert stations.count("St. Clair Junction") == 2


def test_a_run_onto_a_branch_leaves_the_main_line_at_the_junction(canada):
    spots = spots_through(canada, [Timing("St. Thomas", 0), Timing("Southwold", 910)])
    junction = [spot for spot in spots if spot.x_ft == canada.station["St. Clair Junction"].x_ft]
    assert [spot.line for spot in junction] == ["main", canada.station["Southwold"].line]
    assert [spot.time_s for spot in junction] == pytest.approx([380, 380], abs=1)


def test_every_station_of_a_long_road_can_be_scrolled_to(canada):
    chart = Chart(canada)
    seen = chart.names()
    assert "Courtright" not in seen
    for _ in range(30):
        chart.key(pygame.K_DOWN, pygame.KMOD_SHIFT)
        seen |= chart.names()
    assert seen >= set(canada.station)


def test_zooming_out_shows_the_whole_road_by_its_chief_stations(canada):
    chart = Chart(canada)
    for _ in range(6):
        chart.key(pygame.K_LEFTBRACKET)
    assert chart.names() >= {"Fort Erie", "St. Thomas", "Amherstburg", "Courtright"}
    assert "Duart" not in chart.names()


def test_dragging_moves_the_paper_and_now_brings_it_back(canada):
    chart = Chart(canada)
    x, y = chart.stringline.point_of("Welland", NOW_S)
    chart.drag((x, y), (x + 90, y - 40))
    assert chart.stringline.point_of("Welland", NOW_S) == pytest.approx((x + 90, y - 40))
    assert not chart.clicked
    chart.click("Now")
    assert chart.stringline.point_of("Welland", NOW_S)[0] == x


def test_a_run_is_inked_where_it_was_and_can_be_clicked(canada):
    timings = [
        Timing("Welland", NOW_S - 1800),
        Timing("Perry", NOW_S),
        Timing("Perry", NOW_S + 900),
    ]
    chart = Chart(canada, [Trace("Extra 9 West", spots_through(canada, timings), "ink_blue")])
    standing = tuple(map(round, chart.stringline.point_of("Perry", NOW_S + 450)))
    assert chart.surface.get_at(standing)[:3] == rgb("ink_blue")
    chart.drag(standing, standing)
    chart.click("Perry")
    assert chart.clicked == ["Extra 9 West", "Perry"]
