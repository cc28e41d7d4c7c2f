from orderboard.protocol import telegraph_commands as do
from orderboard.protocol.procedure import Stage
from tests.world.telegraph.rig import EAST, Rig, at, east


def under_way(tmp_path):
    rig = Rig(tmp_path, at(11), (east(at(11)),), hours=1)
    rig.until(lambda: rig.of("LeftStation"))
    rig.take("dispatcher")
    return rig


def test_he_does_not_drop_the_board_in_a_train_s_face_but_answers_that_it_has_gone(tmp_path):
    rig = under_way(tmp_path)
    rig.until(lambda: rig.of("EnteredStation", station="Maple"))
    serial = rig.send("Hold Extra 71", ("Maple", EAST))
    rig.wait(minutes=5)
    assert rig.stages(serial) == [Stage.GONE]
    assert not rig.of("CallAnswered", station="Maple") and not rig.of("BoardSet", station="Maple")


def test_a_train_that_the_board_is_not_for_gets_a_clearance(tmp_path):
    rig = under_way(tmp_path)
    rig.send("Hold No. 1", ("Maple", "No. 1"))
    rig.until(lambda: rig.of("LeftStation", station="Maple"))
    (left,) = rig.of("LeftStation", station="Maple")
    assert left.stopped and left.had_clearance
    assert rig.office("Maple").board_at_stop


def test_he_holds_a_train_on_his_own_order_until_it_may_go(tmp_path):
    rig = under_way(tmp_path)
    for text in ("Hold Extra 71", "Extra 71 may go"):
        assert not rig.of("LeftStation", station="Maple")
        serial = rig.send(text, ("Maple",))
        rig.wait(minutes=2)
        rig.do("dispatcher", do.GiveOk(serial, "Maple"))
        rig.wait(minutes=2)
        rig.do("dispatcher", do.GiveComplete(serial, "Maple"))
        rig.wait(minutes=60)
    assert rig.of("LeftStation", station="Maple")
    assert not rig.office("Maple").board_at_stop


def test_reports_wait_for_the_wire(tmp_path):
    rig = under_way(tmp_path)
    rig.wait(minutes=10)
    rig.break_wire("Larch")
    rig.until(lambda: rig.of("MishapEnded"))
    assert not rig.of("TrainReported", station="Maple")
    rig.wait(minutes=1)
    (left,) = rig.of("LeftStation", station="Maple")
    assert rig.of("TrainReported", station="Maple")[-1].left_s == left.departed_s


def test_a_person_who_follows_the_coach_is_never_charged(tmp_path):
    seat = "operator:Larch"
    rig = Rig(tmp_path, at(11), (east(at(11, 1)),), (seat,), hours=1)
    rig.until(lambda: rig.of("TiedUp"), coached=(seat,))
    assert rig.of("OrderDelivered") and seat not in rig.charged()
