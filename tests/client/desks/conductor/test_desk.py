import pygame
import pytest
from msgspec.structs import replace

from orderboard.protocol import crew_commands as c
from orderboard_client.widgets import Box, Painter
from orderboard_client.widgets.inputs import Inputs
from tests.client.desks.crew.rig import Rig, session_at, standing_in_the_siding


@pytest.fixture
def rig():
    return Rig(standing_in_the_siding(), "conductor:No. 16", (640, 360))


def wait(rig, seconds):
    rig.session.advance(rig.session.time_s + seconds)
    rig.frame(1)


def test_taps_on_the_cord_go_as_one_signal_after_a_pause(rig):
    for _ in range(3):
        rig.key("space")
        rig.frame(0.3)
    assert rig.sent == []
    assert rig.desk.readout().meaning == "Back up"
    rig.frame(0.6)
    assert rig.sent == [c.PullCord(3)]


def test_the_worksheet_lists_the_superior_train_and_the_player_ticks_it(rig):
    rig.key("e")
    assert [threat.train for threat in rig.desk.worksheet.threats()] == ["No. 5"]
    assert not rig.desk.worksheet.ticked
    rig.click("No. 5")
    assert rig.desk.worksheet.ticked == {("Leon Springs", "No. 5")}
    rig.key(".")
    assert rig.desk.worksheet.station == "Van Raub"


def test_flagging_on_foot_by_the_book_with_the_camera_following(rig):
    rule, place = rig.desk.book.flagging, rig.train.place
    tail_ft = place.tail_ft(rig.session.time_s)
    rig.key("j")
    wait(rig, 215)
    assert rig.desk.remarks() == ["You are 7 poles back"]
    wait(rig, 240)
    assert abs(rig.desk.camera().x_ft - tail_ft) == pytest.approx(rule.first_torpedo_ft, abs=2)
    rig.key("k")
    rig.key("j")
    wait(rig, 160)
    rig.key("k")
    rig.key("k")
    (man,) = rig.desk.view.flagmen
    assert [round(abs(x_ft - tail_ft)) for x_ft in man.placed_ft] == [2263, 3017, 3017]
    assert not rig.refused


def test_the_camera_stays_aboard_when_the_brakeman_goes(rig):
    before_ft = rig.desk.camera().x_ft
    rig.key("b")
    wait(rig, 100)
    assert rig.desk.remarks() == ["The flagman is 3 poles back"]
    assert rig.desk.camera().x_ft == before_ft


def test_a_look_from_the_other_end_glides_there_and_comes_to_rest(rig):
    head_ft, gaps_ft = rig.train.place.head_ft(rig.session.time_s), []
    rig.key("z")
    for _ in range(90):
        rig.frame()
        gaps_ft.append(abs(rig.desk.camera().x_ft - head_ft))
    assert gaps_ft == sorted(gaps_ft, reverse=True)
    assert len(set(gaps_ft)) > 20
    assert gaps_ft[-1] == gaps_ft[-2] == pytest.approx(28)


@pytest.mark.parametrize(("from_last_car_ft", "steps_down"), [(50, False), (130, True)])
def test_he_steps_down_only_to_a_depot_that_is_some_way_off(rig, from_last_car_ft, steps_down):
    view, place = rig.desk.view, rig.train.place
    aboard_ft = place.length_ft - 24
    window_ft = rig.desk.railroad.station["Leon Springs"].x_ft - place.heading * 30
    head_ft = window_ft + place.heading * (aboard_ft - from_last_car_ft)
    shift_ft = head_ft - place.head_ft(rig.session.time_s)
    moved = replace(place, motion=replace(place.motion, x_ft=place.motion.x_ft + shift_ft))
    view = replace(view, train=replace(view.train, place=moved))
    rig.desk.desk = replace(rig.desk.desk, view=view)
    assert rig.desk.stance_ft() == pytest.approx(aboard_ft - from_last_car_ft * steps_down)


@pytest.mark.parametrize(
    ("clock", "map", "scenario", "train"),
    [
        ("8:00", "kerrville", "leon-springs", "No. 16"),
        ("17:00", "potomac", "dark-signals", "No. 4"),
    ],
)
def test_no_page_changes_unless_it_says_so(clock, map, scenario, train):
    """Or it would not be repainted. The company works the trip, and the desk looks on."""
    session, seat = session_at(clock, map, scenario), f"conductor:{train}"
    desk, last, pictures = Rig(session_at(clock, map, scenario), seat, (640, 360)).desk, {}, set()
    for _ in range(50):
        session.advance(session.time_s + 120)
        if all(line.seat != seat for line in session.seats()):
            break
        desk.update(session.desk(seat), session.time_s, 4, 0)
        for page in (*desk.work.pages, *desk.papers.pages):
            surface = pygame.Surface((220, 100))
            page.paint(Painter(surface, 0.5, 1, Inputs({}), {}), Box(0, 0, 440, 200))
            said, picture = (page.jobs(), page.shows()), pygame.image.tobytes(surface, "RGB")
            if page in last and last[page][0] == said:
                assert last[page][1] == picture, (page.title, session.time_s)
            last[page] = said, picture
            pictures.add(picture)
    assert len(pictures) > 2 * len(last)
