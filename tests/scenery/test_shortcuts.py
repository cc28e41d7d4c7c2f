"""What is kept from frame to frame, or cut from a still picture, must look as if drawn afresh."""

import os
import random
from unittest import mock

import numpy as np
import pygame
import pytest

from orderboard.maps import list_maps, load_map
from orderboard.protocol.crew_commands import Headlight
from orderboard.protocol.motion import Motion
from orderboard.protocol.sights import FlagSight, Scene
from orderboard.railroad.line import LandmarkKind
from orderboard.railroad.scenario import Weather
from orderboard.railroad.signals import Swing
from orderboard_client.scenery import (
    Camera,
    Own,
    SideView,
    building_art,
    car_art,
    engine_art,
    figure_art,
    side_view,
    sky,
)
from orderboard_client.scenery.bridges import stand_bridge
from orderboard_client.scenery.canvas import skipping_clear
from orderboard_client.scenery.ground_plan import HALF_GAUGE_FT, TRACK_GAP_FT, GroundPlan
from orderboard_client.scenery.lamplight import Lamplight
from orderboard_client.scenery.lens import RANGE_FT, Lens
from orderboard_client.scenery.palette import daylight_at, land_for
from orderboard_client.scenery.side_tracks import SideTracks
from orderboard_client.scenery.stage import Lamp, Stage
from orderboard_client.scenery.trackwork import draw_landmark_ground
from tests.scenery.staging import BOERNE_FT, BOOK, FREIGHT, RAILROAD, train

SIZE = (840, 200)
LENS = Lens(SIZE, 1, 0.5)


@pytest.fixture(autouse=True)
def display():
    os.environ.setdefault("SDL_VIDEODRIVER", "dummy")
    pygame.display.init()


def white_stage(camera, time_s=12 * 3600):
    surface = pygame.Surface(SIZE)
    surface.fill("white")
    daylight = daylight_at(time_s, Weather.CLEAR)
    return Stage(surface, LENS, camera, daylight, land_for(Weather.CLEAR, 4), 1)


def lit(lamplight, lamps, time_s, real_s=1):
    stage = white_stage(Camera(x_ft=0), time_s)
    stage.lamps, stage.real_s = lamps, real_s
    lamplight.draw(stage, Weather.CLEAR)
    return pygame.surfarray.array3d(stage.surface)


def test_the_kept_light_is_that_of_the_lamps_as_they_now_are():
    dice, kept, lamps = random.Random(1), Lamplight(), []
    for turn in range(60):
        lamps = [lamp for lamp in lamps if dice.random() < 0.75]
        x, y = dice.uniform(-100, 940), dice.uniform(-50, 250)
        lamps.append(
            Lamp(x, y, (255, 200, 90), 0, dice.uniform(5, 120), dice.choice((0, 0, 1, -1)))
        )
        time_s = 0 if turn < 40 else 5 * 3600
        assert (lit(kept, lamps, time_s) == lit(Lamplight(), lamps, time_s)).all()


def test_the_light_of_a_moving_lamp_is_never_more_than_a_frame_behind():
    kept, lamps = Lamplight(), [[Lamp(x, 90, (255, 200, 90), 0, 60)] for x in range(100, 700, 50)]
    afresh = [lit(Lamplight(), one, 0).tobytes() for one in lamps]
    seen = [lit(kept, one, 0, frame / 60).tobytes() for frame, one in enumerate(lamps)]
    assert {frame - afresh.index(picture) for frame, picture in enumerate(seen)} == {0, 1}


@pytest.mark.parametrize("map_id", [listed.railroad.id for listed in list_maps()])
def test_all_that_is_in_the_picture_is_listed_as_near(map_id):
    railroad, dice = load_map(map_id).railroad, random.Random(3)
    plan = GroundPlan(railroad)
    for place in (*railroad.stations, *railroad.track.switches.values(), *railroad.landmarks):
        reach_ft = RANGE_FT + getattr(place, "length_ft", 0) / 2 - dice.uniform(0, 300)
        for side in (-1, 1):
            assert any(place in listed for listed in plan.near(place.x_ft + side * reach_ft))


def test_every_pixel_is_dimmed_once_and_none_is_darker_for_a_lamp():
    dark = lit(Lamplight(), [], 0)
    assert (dark == dark[0, 0]).all()
    assert dark.max() < 160
    lamps = [Lamp(x, y, (255, 200, 90), 0, 30) for x, y in ((100, 40), (130, 160), (600, 100))]
    gained = lit(Lamplight(), lamps, 0).astype(int) - dark
    assert gained.min() == 0
    assert gained[600, 100].max() > 80
    assert not gained[170:560].any()
    assert not gained[:, 70:130][:170].any()


@pytest.mark.parametrize("facing", [1, -1])
@pytest.mark.parametrize("map_id", [listed.railroad.id for listed in list_maps()])
def test_the_rails_of_every_side_track_lie_where_its_trains_do(map_id, facing):
    plan, dice, tried = GroundPlan(load_map(map_id).railroad), random.Random(map_id), 0
    plan.near_main = facing
    for switch in plan.track.switches.values():
        camera = Camera(x_ft=switch.x_ft + dice.uniform(-90, 90), line=switch.line, facing=facing)
        stage, edge = white_stage(camera), plan.track.edges[switch.reverse]
        SideTracks(stage, plan).draw_rails()
        inked = pygame.surfarray.array_red(stage.surface) < 235
        x_ft = np.arange(edge.from_ft + 3, edge.to_ft - 3, 4.0)
        x_ft = x_ft[np.abs(x_ft - camera.x_ft) < 150]
        for lane in plan.lanes_of(edge):
            back_ft = plan.offsets_ft(edge, x_ft, lane)
            back_ft += [plan.line_back_ft(camera.line, edge.line, x) for x in x_ft]
            x, y, _ = LENS.places((x_ft - camera.x_ft) * facing, back_ft - HALF_GAUGE_FT)
            for column, row in np.column_stack((x, y))[back_ft != 0].round().astype(int):
                tried += 1
                assert inked[column, row - 1 : row + 2].any(), (switch.id, lane, column)
    assert tried > 100


def test_side_tracks_have_ties_as_far_as_they_go_and_no_further():
    plan = GroundPlan(RAILROAD)
    siding = plan.track.edges["Boerne siding"]
    for x_ft, has_ties in ((siding.from_ft - 200, False), (siding.from_ft + 300, True)):
        stage = white_stage(Camera(x_ft=x_ft))
        SideTracks(stage, plan).draw_ties(0)
        inked = (pygame.surfarray.array_red(stage.surface) < 200).any(axis=1)
        for along_ft in (-80, 0, 80):
            column = round(LENS.place(along_ft, TRACK_GAP_FT)[0])
            assert inked[column - 12 : column + 12].any() == has_ties


def test_what_is_recalled_looks_as_if_it_were_stood_up_afresh(monkeypatch):
    choices = {
        "x_ft": (BOERNE_FT, BOERNE_FT + 30),
        "facing": (1, -1),
        "indoors": ("", "Boerne"),
        "head_ft": (BOERNE_FT + 20, BOERNE_FT + 60),
        "headlight": (Headlight.ON, Headlight.OFF),
        "time_s": (0, 12 * 3600),
        "size": (SIZE, (700, 200)),
    }

    def film():
        view, dice, pictures = SideView(RAILROAD, BOOK, has_traffic=False), random.Random(2), []
        now = {name: options[0] for name, options in choices.items()}
        for _ in range(60):
            changing = dice.choice(list(choices))
            now[changing] = dice.choice(choices[changing])
            ours = train("No. 5", now["head_ft"], "Boerne main", headlight=now["headlight"])
            camera = Camera(x_ft=now["x_ft"], facing=now["facing"], indoors=now["indoors"])
            surface, scene = pygame.Surface(now["size"]), Scene(sight_ft=2640, trains=(ours,))
            view.draw(surface, surface.get_rect(), scene, camera, now["time_s"], real_s=1)
            pictures.append(hash(pygame.image.tobytes(surface, "RGB")))
        return pictures

    recalled = film()
    monkeypatch.setattr(Stage, "recall", lambda stage, memory, depends, stand: stand())
    assert recalled == film()
    assert len(set(recalled)) > 10


def test_a_train_that_comes_into_sight_finds_its_cars_and_wheels_painted():
    view, surface = SideView(RAILROAD, BOOK), pygame.Surface((860, 210))
    own = Own(train=train("No. 5", BOERNE_FT, "Boerne main", headlight=Headlight.ON))
    camera, noon_s = Camera(x_ft=BOERNE_FT), 12 * 3600
    for _ in range(150):
        view.draw(surface, surface.get_rect(), Scene(sight_ft=2640), camera, noon_s, own)
    painted = car_art.car.cache_info().misses, engine_art.running_gear.cache_info().misses
    freight = train("No. 16", BOERNE_FT - 20, "Boerne siding", -1, FREIGHT)
    view.draw(surface, surface.get_rect(), Scene(sight_ft=2640, trains=(freight,)), camera, noon_s)
    assert view.callouts[0].words == "No. 16, in the siding"
    assert painted == (car_art.car.cache_info().misses, engine_art.running_gear.cache_info().misses)


@pytest.mark.parametrize("time_s", [0, 12 * 3600])
def test_a_signal_and_a_flagman_find_their_poses_painted(time_s, monkeypatch):
    view, surface = SideView(RAILROAD, BOOK), pygame.Surface(SIZE)
    ours, camera = train("No. 5", BOERNE_FT, "Boerne main"), Camera(x_ft=BOERNE_FT)
    monkeypatch.setattr(side_view, "_PAINTING_AHEAD_S", 60)
    figure_art.trainman.cache_clear()
    view.draw(surface, surface.get_rect(), Scene(sight_ft=2640), camera, time_s)
    before = figure_art.trainman.cache_info()
    flags = tuple(
        FlagSight(
            id=f"{faces} {fps}",
            line="main",
            motion=Motion(time_s, BOERNE_FT + 300 * faces, fps, 0, fps),
            faces=faces,
            swinging=not fps,
        )
        for faces, fps in ((1, 0), (-1, 0), (1, 5), (-1, -5))
    )
    scene = Scene(sight_ft=2640, flags=flags)
    for frame in range(20):
        own = Own(train=ours, swing=list(Swing)[frame % len(Swing)])
        view.draw(surface, surface.get_rect(), scene, camera, time_s, own, real_s=frame / 13)
    after = figure_art.trainman.cache_info()
    assert (after.misses, after.hits) == (before.misses, before.hits + 100)


@pytest.mark.parametrize("name", ["Ely", "San Antonio Junction Stockyard"])
def test_a_depots_name_keeps_its_place_on_the_roof_at_every_size(name):
    board = building_art.depot_name(name, 8)
    for px_per_ft in np.geomspace(8, 1, 40):
        picture, origin_x, origin_y = board.at(px_per_ft)
        assert origin_x == pytest.approx(picture.width / 2, abs=1)
        assert picture.width / 2 < 25 * px_per_ft
        up_px = origin_y - picture.height / 2
        assert up_px == pytest.approx(19.3 * px_per_ft, rel=0.015)


def test_a_town_that_draws_near_finds_its_buildings_sized(monkeypatch):
    view, surface = SideView(RAILROAD, BOOK), pygame.Surface((1280, 300))

    def draw(x_ft):
        view.draw(surface, surface.get_rect(), Scene(sight_ft=2640), Camera(x_ft=x_ft), 12 * 3600)

    monkeypatch.setattr(side_view, "_PAINTING_AHEAD_S", 60)
    draw(BOERNE_FT - 5000)
    depot, resized = building_art.depot(False, side_view._lens((1280, 300), 1, 0.5).px_per_ft), []
    shown = mock.Mock(wraps=depot.at)
    monkeypatch.setattr(depot, "at", shown)
    monkeypatch.setattr(depot, "resized", resized.append)
    for gap_ft in range(-300, 300, 7):
        draw(BOERNE_FT + gap_ft)
    assert shown.call_count > 50
    assert not resized


def test_coding_a_layer_for_the_window_leaves_no_mark_on_it():
    window, layer = pygame.display.set_mode((40, 30)), pygame.Surface((9, 9), pygame.SRCALPHA)
    window.fill("white")
    layer.fill("red")
    assert skipping_clear(layer).get_flags() & pygame.RLEACCEL
    assert (pygame.surfarray.array3d(window) == 255).all()


@pytest.mark.parametrize("half_ft", [52, 260, 2500])
def test_a_truss_runs_unbroken_from_bank_to_bank_and_no_further(half_ft):
    for middle_ft in (0, -90, 333):
        stage = white_stage(Camera(x_ft=0))
        stand_bridge(stage, middle_ft, half_ft)
        stage.raise_all()
        inked = pygame.surfarray.array_green(stage.surface) < 235
        overhead = []
        for along_ft in range(-650, 650, 10):
            x, y, px_per_ft = LENS.place(along_ft, 7)
            column, inside_ft = inked[round(x)], half_ft - abs(along_ft - middle_ft)
            if inside_ft > 30:
                assert column[: round(y) + 2].any(), (middle_ft, along_ft)
                overhead.append(column[: round(y - 3 * px_per_ft)].any())
            elif inside_ft < -30 and abs(along_ft) < 110:
                assert not column.any(), (middle_ft, along_ft)
        # The end posts come down to the piers.
        assert np.mean(overhead) > 0.8


def test_no_ground_shows_between_a_river_and_its_banks():
    bridge = next(mark for mark in RAILROAD.landmarks if mark.kind is LandmarkKind.BRIDGE)
    for gap_ft in range(-200, 201, 23):
        stage = white_stage(Camera(x_ft=bridge.x_ft + gap_ft))
        draw_landmark_ground(stage, bridge)
        is_river = pygame.surfarray.array3d(stage.surface).min(axis=2) < 250
        columns = np.flatnonzero(is_river[:, LENS.rail_y])
        assert len(columns) == np.ptp(columns) + 1, gap_ft


def test_a_sky_that_was_painted_ahead_is_the_one_that_its_minute_brings():
    camera, scene, dusk_s = Camera(x_ft=BOERNE_FT), Scene(sight_ft=2640), 18 * 3600 + 19 * 60 + 30

    def last_picture(times_s):
        sky._sky.cache_clear()
        view, surface = SideView(RAILROAD, BOOK), pygame.Surface(SIZE)
        for time_s in times_s:
            view.draw(surface, surface.get_rect(), scene, camera, time_s, real_s=1)
        return pygame.image.tobytes(surface.subsurface(0, 0, SIZE[0], LENS.horizon_y), "RGB")

    afresh = last_picture([dusk_s + 60])
    assert afresh != last_picture([dusk_s])
    for frames in (3, 20):
        assert last_picture([dusk_s] * frames + [dusk_s + 60]) == afresh
    last_picture([dusk_s] * 20)
    coming = daylight_at(dusk_s + 60, Weather.CLEAR), side_view._lens(SIZE, 1.0, 0.5)
    assert not list(sky._sky(*coming).unpainted)


def test_cars_are_rough_only_while_they_go_by():
    freight = train("No. 16", BOERNE_FT + 190, "Boerne main", 1, FREIGHT)
    scene = Scene(sight_ft=2640, trains=(freight,))

    def last_picture(*places_ft):
        view, surface = SideView(RAILROAD, BOOK, has_traffic=False), pygame.Surface((1400, 330))
        for x_ft in places_ft:
            view.draw(surface, surface.get_rect(), scene, Camera(x_ft=x_ft), 12 * 3600, real_s=1)
        # Above the ties, which have rolled.
        return pygame.surfarray.array3d(surface)[:, :255].astype(int)

    sharp = last_picture(BOERNE_FT)
    assert 0 < np.abs(last_picture(BOERNE_FT - 3, BOERNE_FT) - sharp).mean() < 2
    assert (last_picture(BOERNE_FT - 3, BOERNE_FT, BOERNE_FT)[500:900] == sharp[500:900]).all()
