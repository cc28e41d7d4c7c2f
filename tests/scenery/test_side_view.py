import os

import numpy as np
import pygame
import pytest

from orderboard.maps import list_maps, load_map
from orderboard.protocol.crew_commands import Headlight
from orderboard.protocol.motion import Motion
from orderboard.protocol.sights import (
    BoardSight,
    FlagSight,
    LinesideKind,
    LinesideSight,
    Scene,
    SwitchSight,
    Trouble,
)
from orderboard.railroad.scenario import Weather
from orderboard.railroad.signals import Colour, Swing
from orderboard_client.scenery import Camera, Own, SideView
from orderboard_client.scenery.callouts import Mark
from orderboard_client.scenery.side_view import initials_of
from tests.scenery.staging import BOERNE_FT, BOOK, FREIGHT, RAILROAD, train

SIZE = (840, 200)
NOON_S, MIDNIGHT_S = 12 * 3600, 0
APPROACH = "Welfare - Boerne"


@pytest.fixture(autouse=True)
def display():
    os.environ.setdefault("SDL_VIDEODRIVER", "dummy")
    pygame.display.init()


def look(own, time_s=NOON_S, view=None, railroad=RAILROAD, camera=None, label_px=0, **seen):
    view = view or SideView(railroad, BOOK)
    surface = pygame.Surface(SIZE)
    camera = camera or Camera(
        x_ft=own.train.place.head_ft(time_s), facing=own.train.place.heading, follows=own.train.id
    )
    scene = Scene(**{"sight_ft": 2640, **seen})
    view.draw(surface, surface.get_rect(), scene, camera, time_s, own, real_s=1, label_px=label_px)
    return pygame.surfarray.array3d(surface).astype(int), view.callouts


def ours(short_ft=40, **more):
    edge = APPROACH if short_ft > 900 else "Boerne main"
    return Own(train=train("No. 5", BOERNE_FT - short_ft, edge, **more))


def differs(one, other):
    return int((np.abs(one - other).sum(axis=2) > 40).sum())


@pytest.mark.parametrize("time_s", [NOON_S, MIDNIGHT_S])
@pytest.mark.parametrize("short_ft", [40, 2600])
def test_a_red_board_shows_and_is_named_at_any_distance_in_sight(time_s, short_ft):
    clear, stop = (
        look(ours(short_ft), time_s, boards=(BoardSight(station="Boerne", stop=stop, lit=True),))
        for stop in (False, True)
    )
    assert differs(clear[0], stop[0]) >= 4
    assert stop[1][0][:2] == (Mark.STOP, "Boerne: STOP for orders")
    assert stop[1][0].gap_ft == short_ft
    assert clear[1][0].mark is Mark.CLEAR


def test_nothing_is_told_of_what_the_scene_leaves_out():
    assert look(ours(1200))[1] == []


def test_dangers_come_first_and_the_nearest_of_them_first():
    flagman = FlagSight(id="f", line="main", motion=Motion(0, BOERNE_FT - 1500), faces=-1)
    _, callouts = look(
        ours(2000),
        flags=(flagman,),
        switches=(SwitchSight(id="Boerne west switch", reverse=True),),
        trains=(train("No. 16", BOERNE_FT - 600, "Boerne siding", -1, FREIGHT),),
    )
    assert [(c.mark, c.words) for c in callouts] == [
        (Mark.STOP, "Flagman: STOP"),
        (Mark.STOP, "Switch OPEN for the siding"),
        (Mark.TRAIN, "No. 16, in the siding"),
    ]


def test_a_whistle_post_stands_a_quarter_mile_before_a_crossing_either_way():
    crossing_ft = RAILROAD.mileposts[0].x_ft(184.6)
    for heading in (1, -1):
        own = Own(train=train("No. 5", crossing_ft - heading * 2000, APPROACH, heading))
        (post,) = look(own)[1]
        assert (post.words, post.x_ft) == ("Whistle post", crossing_ft - heading * 1320)


def test_a_train_is_drawn_on_the_track_that_it_is_on():
    camera = Camera(x_ft=BOERNE_FT + 200)
    empty, _ = look(None, camera=camera)
    feet = []
    for edge in ("Boerne main", "Boerne siding"):
        picture, _ = look(None, camera=camera, trains=(train("No. 5", BOERNE_FT + 225, edge),))
        changed = np.abs(picture - empty).sum(axis=2)[380:460] > 40
        feet.append(np.flatnonzero(changed.any(axis=0)).max())
    assert feet[0] - feet[1] >= 5


@pytest.mark.parametrize("time_s", [NOON_S, MIDNIGHT_S])
@pytest.mark.parametrize(
    "shown",
    [
        {"signals": Colour.GREEN},
        {"markers": False},
        {"headlight": Headlight.ON},
        {"trouble": Trouble.WRECKED},
        {"trouble": Trouble.HOT_BOX},
    ],
)
def test_what_a_train_displays_can_be_seen(time_s, shown):
    assert differs(look(ours(3000), time_s)[0], look(ours(3000, **shown), time_s)[0]) > 3


@pytest.mark.parametrize("kind", LinesideKind)
def test_each_thing_by_the_line_can_be_seen(kind):
    thing = LinesideSight(kind=kind, line="main", x_ft=BOERNE_FT - 2980)
    assert differs(look(ours(3000))[0], look(ours(3000), lineside=(thing,))[0]) > 3


@pytest.mark.parametrize("more", [{"blue_flag": True}, {"swing": Swing.CIRCLE}])
def test_the_blue_flag_and_the_conductors_signal_can_be_seen(more):
    own = ours(3000)
    assert differs(look(own)[0], look(Own(train=own.train, **more))[0]) > 3


def test_each_weather_looks_different_and_night_is_darker_in_all():
    days = [look(ours(), weather=weather)[0] for weather in Weather]
    nights = [look(ours(), MIDNIGHT_S, weather=weather)[0] for weather in Weather]
    assert len({picture.tobytes() for picture in days}) == len(Weather)
    assert all(night.mean() < day.mean() * 0.6 for day, night in zip(days, nights, strict=True))


def test_a_still_camera_sees_what_a_fresh_one_does_as_trains_and_hours_pass():
    view, camera = SideView(RAILROAD, BOOK), Camera(x_ft=BOERNE_FT)
    for _ in range(3):
        look(None, view=view, camera=camera, trains=(ours().train,))
    for time_s in (NOON_S, MIDNIGHT_S):
        other = SideView(RAILROAD, BOOK)
        look(None, time_s, other, camera=camera)
        kept, fresh = (look(None, time_s, one, camera=camera)[0] for one in (view, other))
        assert differs(kept, fresh) == 0


def test_it_keeps_inside_its_rect():
    surface, rect = pygame.Surface((1000, 300)), pygame.Rect((70, 50), SIZE)
    surface.fill("magenta")
    scene = Scene(sight_ft=500, weather=Weather.STORM)
    SideView(RAILROAD, BOOK).draw(surface, rect, scene, Camera(x_ft=BOERNE_FT), 0, ours())
    untouched = (pygame.surfarray.array3d(surface) == (255, 0, 255)).all(axis=2)
    assert untouched.sum() == 1000 * 300 - rect.w * rect.h


@pytest.mark.parametrize(("fps", "turns"), [(4, 1), (-4, -1)])
def test_the_drivers_turn_once_in_seventeen_feet_either_way(fps, turns):
    view, surface = SideView(RAILROAD, BOOK), pygame.Surface(SIZE)
    own, scene = ours(3000, fps=fps), Scene(sight_ft=2640)
    for time_s in np.linspace(0, 4.25, 44).tolist():
        camera = Camera(x_ft=own.train.place.head_ft(time_s))
        view.draw(surface, surface.get_rect(), scene, camera, time_s, own, real_s=time_s)
    assert view.driver_turns("No. 5") == pytest.approx(turns, abs=0.02)


@pytest.mark.parametrize("map_id", [listed.railroad.id for listed in list_maps()])
def test_every_junction_and_kind_of_landmark_on_every_map_is_drawn(map_id):
    railroad = load_map(map_id).railroad
    view = SideView(railroad, BOOK)
    places = [(m.line, m.x_ft) for m in {m.kind: m for m in railroad.landmarks}.values()]
    for switch in railroad.track.switches.values():
        if switch.tended:
            places += [
                (switch.line, switch.x_ft),
                (railroad.track.edges[switch.reverse].line, switch.x_ft),
            ]
    for line, x_ft in places:
        here, beyond = (
            look(None, view=view, camera=Camera(x_ft=x, line=line))[0] for x in (x_ft, x_ft + 60)
        )
        assert differs(here, beyond) > 100


def test_cars_are_lettered_with_the_roads_initials():
    assert initials_of(RAILROAD.name) == "S.A.&A.P."
    assert initials_of("") == ""
