import pytest

from orderboard.protocol import crew_commands as c
from tests.client.desks.crew.rig import Rig, standing_in_the_siding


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
