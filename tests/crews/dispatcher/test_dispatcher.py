"""The AI dispatcher, with AI crews on a real line."""

from itertools import combinations

import pytest
from msgspec.structs import replace

from orderboard.orders import forms
from orderboard.protocol import telegraph_commands as do
from orderboard.protocol.controls import LeaveSeat, TakeSeat
from orderboard.protocol.procedure import Stage
from orderboard.railroad.clock import clock_text
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.scenario import Blunder, Mishap, MishapKind
from orderboard.session import Session, prepare
from tests.crews.dispatcher.lines import LARCH
from tests.crews.dispatcher.meddling import meddle
from tests.world.telegraph.rig import EAST, WEST, Rig, at, east, west


def assert_well_run(rig):
    """Nobody sawed by, no two trains were in one siding, and the offices drew no slip."""
    rig.finish()
    assert not rig.of("ChoreDone", kind="saw")
    assert not [seat for seat in rig.charged() if seat.startswith(("dispatcher", "operator"))]
    stays = [
        (
            cleared,
            next(e for e in rig.of("FouledMain", train=cleared.train) if e.time_s > cleared.time_s),
        )
        for cleared in rig.of("ClearedMain")
        if cleared.station not in rig.session.setup.railroad.yards
    ]
    for (one_in, one_out), (other_in, other_out) in combinations(stays, 2):
        if one_in.station == other_in.station:
            assert min(one_out.time_s, other_out.time_s) < max(one_in.time_s, other_in.time_s)


def test_opposing_extras_meet_and_neither_is_advanced_until_both_are_held(tmp_path):
    rig = Rig(tmp_path, at(11), (east(at(11)), west(at(11, 20))), hours=1)
    assert_well_run(rig)
    (meet,) = rig.forms(forms.Meet)
    sent = rig.of("OrderSent")[1]
    assert [address.train for address in sent.addresses] == [WEST, EAST]
    assert not any(given.unheld for given in rig.of("CompleteGiven"))
    assert rig.of("ClearedMain", train=EAST, station=meet.at)


def test_a_fleet_each_way_never_counts_on_one_siding(tmp_path):
    calls = [east(at(7, 10 * n), str(10 + n)) for n in range(4)]
    calls += [west(at(7, 5 + 10 * n), str(20 + n)) for n in range(4)]
    rig = Rig(tmp_path, at(7), tuple(calls), hours=12)
    assert_well_run(rig)
    assert len(rig.forms(forms.Meet)) >= 4


def test_a_meet_is_not_put_at_a_siding_that_is_too_short(tmp_path):
    card = LARCH.replace("Olive,24,1500", "Olive,24,500").replace("Nutmeg,16,1500", "Nutmeg,16,700")
    calls = east(at(11), cars=12), west(at(11, 10), cars=24)
    rig = Rig(tmp_path, at(11), calls, hours=1, card=card)
    assert_well_run(rig)
    assert {meet.at for meet in rig.forms(forms.Meet)} <= {"Maple", "Pecan"}


def test_a_meet_across_midnight_with_an_operator_called_out(tmp_path):
    card = LARCH.replace("Maple,8,1500,N", "Maple,8,1500,")
    rig = Rig(tmp_path, at(23), (east(at(23, 25)), west(at(23, 46))), hours=1, card=card)
    assert_well_run(rig)
    assert rig.of("OperatorCalled", station="Nutmeg")
    assert rig.of("OrderDelivered", train=EAST)[-1].station == "Nutmeg"
    assert rig.of("OrderDelivered", train=EAST)[-1].time_s > at(24)


def test_a_train_in_a_closed_yard_gets_its_order_as_soon_as_the_operator_comes(tmp_path):
    card = LARCH.replace("Larch,0,4000,N", "Larch,0,4000,D")
    rig = Rig(tmp_path, at(22), (east(at(22)),), hours=1, card=card)
    rig.until(lambda: rig.of("OrderSent"))
    assert rig.now_s < rig.of("OfficeOpened", station="Larch")[0].time_s + 30
    assert len([line for line in rig.table.wire if " until " in line.text]) <= 1


def test_a_train_that_no_order_can_reach_is_waited_for(tmp_path):
    card = LARCH.replace(",N,Ma", ",,").replace(",D,Nu", ",,").replace(",N,Pe", ",,")
    rig = Rig(tmp_path, at(11), (east(at(11)), west(at(11, 20))), hours=1, card=card)
    assert_well_run(rig)
    assert rig.of("LeftStation", train=WEST)[0].time_s > rig.of("TiedUp", train=EAST)[0].time_s


def test_a_section_follows_its_schedule(tmp_path):
    call = east(at(8, 20), cars=3, kind=TrainKind.PASSENGER, section_of="2")
    rig = Rig(tmp_path, at(8), (call,), hours=2)
    rig.until(lambda: rig.of("LeftStation", train=EAST))
    assert rig.train(EAST).identity.name == "2d No. 2"
    assert rig.train("No. 2").signals == "green"
    assert_well_run(rig)


def test_a_late_train_s_time_is_given_to_one_that_waits_for_it(tmp_path):
    rig = Rig(tmp_path, at(15), (east(at(15, 45)),), hours=1)
    rig.until(lambda: rig.of("Called", train="No. 1"))
    crew = "conductor:No. 1", "engineman:No. 1"
    rig.take(*crew)
    rig.wait(minutes=110)
    rig.leave(*crew)
    assert_well_run(rig)
    assert rig.forms(forms.RunLate)
    assert any(
        isinstance(e.order.forms[0], forms.RunLate) for e in rig.of("OrderDelivered", train=EAST)
    )


def test_a_meet_is_moved_when_one_train_breaks_down(tmp_path):
    failure = Mishap(kind=MishapKind.ENGINE_FAILURE, time_s=at(11, 15), train=WEST, minutes=100)
    card = LARCH.replace("Olive,24,1500,,", "Olive,24,1500,N,Ol")
    calls = east(at(11)), west(at(11, 1))
    rig = Rig(tmp_path, at(11), calls, hours=1, card=card, mishaps=(failure,))
    assert_well_run(rig)
    first, moved, *_ = rig.forms(forms.Meet)
    assert moved.instead_of == first.at


def test_a_train_that_has_lost_its_rights_is_run_extra(tmp_path):
    rig = Rig(tmp_path, at(8), hours=2)
    rig.until(lambda: rig.of("Called"))
    crew = "conductor:No. 2", "engineman:No. 2"
    rig.take(*crew)
    rig.wait(minutes=12 * 60 + 30)
    rig.leave(*crew)
    assert_well_run(rig)
    assert [(form.start, form.end) for form in rig.forms(forms.RunExtra)] == [("Larch", "Quince")]


def test_a_wrecked_train_is_annulled_and_the_wreck_train_gets_there(tmp_path):
    wreck = Mishap(kind=MishapKind.DERAILMENT, time_s=at(9, 45), train="No. 2")
    rig = Rig(tmp_path, at(8), (west(at(9, 5)),), hours=2, mishaps=(wreck,))
    rig.finish()
    assert rig.forms(forms.AnnulTrain)[0].train.number == "2"
    assert rig.of("WreckCleared")[0].time_s < at(14)
    assert rig.of("TiedUp", train=WEST)[0].time_s < at(19)


def test_an_absent_operator_is_worked_round(tmp_path):
    rig = Rig(tmp_path, at(11), (east(at(11)), west(at(11, 10))), ("operator:Maple",), hours=1)
    rig.finish()
    assert rig.of("OrderVoided", station="Maple")
    assert rig.charged() in ([], ["operator:Maple"])


def test_a_break_in_the_wire_voids_a_half_sent_meet_everywhere(tmp_path):
    rig = Rig(tmp_path, at(11), (east(at(11)), west(at(11, 10))), hours=1)
    rig.until(lambda: rig.forms(forms.Meet))
    rig.break_wire("Pecan")
    rig.wait(minutes=5)
    assert set(rig.stages(2)) == {Stage.FAILED, Stage.VOID}
    assert_well_run(rig)


def test_a_report_too_soon_to_be_true_does_not_bring_a_lap(tmp_path):
    card = LARCH.replace("Maple,8,1500,N", "Maple,8,1500,")
    rig = Rig(tmp_path, at(11), (east(at(11)), west(at(11, 12))), hours=1, card=card)
    rig.wait(minutes=10)
    rig.do("operator:Quince", do.ReportTrain(EAST, arrived_s=rig.now_s))
    rig.finish()
    assert rig.charged() == ["operator:Quince"]


def test_he_takes_over_a_half_finished_order(tmp_path):
    rig = Rig(tmp_path, at(11), (east(at(11, 1)),), ("dispatcher",), hours=1)
    rig.wait(minutes=1)
    rig.send("Eng 71 will run extra from Larch to Olive", ("Larch", EAST))
    rig.wait(minutes=5)
    rig.leave("dispatcher")
    assert_well_run(rig)
    assert [(f.start, f.end) for f in rig.forms(forms.RunExtra)] == [
        ("Larch", "Olive"),
        ("Olive", "Quince"),
    ]


def lap(tmp_path):
    rig = Rig(tmp_path, at(11), (east(at(11)), west(at(11, 10))), hours=1)
    rig.wait(minutes=5)
    rig.take("dispatcher")
    rig.wait(minutes=6)
    return rig, rig.send("Eng 72 will run extra from Quince to Larch", ("Quince", WEST))


def test_he_takes_back_a_lap_order_that_he_inherits(tmp_path):
    rig, serial = lap(tmp_path)
    assert any("Lap order" in c.text for c in rig.session.desk("dispatcher").view.conflicts)
    rig.leave("dispatcher")
    assert_well_run(rig)
    assert rig.stages(serial) == [Stage.VOID]


def test_he_gives_a_meet_to_two_trains_that_a_lap_has_already_started(tmp_path):
    rig, serial = lap(tmp_path)
    rig.until(lambda: rig.stages(serial) == [Stage.REPEATED])
    rig.do("dispatcher", do.GiveComplete(serial, "Quince", WEST))
    rig.wait(minutes=5)
    rig.leave("dispatcher")
    rig.finish()
    assert rig.forms(forms.Meet) and not rig.of("ChoreDone", kind="saw")


@pytest.mark.parametrize("text", ["Hold Extra 71", "Extra 71 and Extra 555 will meet at Nutmeg"])
def test_he_frees_a_train_that_an_odd_order_would_keep_for_ever(tmp_path, text):
    rig = Rig(tmp_path, at(11), (east(at(11)),), hours=1)
    rig.wait(minutes=10)
    rig.take("dispatcher")
    rig.send(text, ("Maple", EAST))
    rig.leave("dispatcher")
    rig.finish()
    assert rig.forms(forms.MayGo | forms.AnnulOrder) or rig.of("OrderVoided")


@pytest.mark.parametrize("seed", [1, 3, 7])
def test_he_brings_every_train_in_after_a_meddler(tmp_path, seed):
    calls = east(at(6)), west(at(7)), east(at(8), "73"), west(at(10), "74")
    rig = Rig(tmp_path, at(6), calls, hours=8)
    meddle(rig.session, seed, times=10)
    rig.session.advance(at(90))
    assert rig.session.state.ending == "finished"
    assert len(rig.of("OrderSent")) < 45


def test_the_coach_can_run_the_desk_and_says_the_same_until_he_is_obeyed(tmp_path):
    rig = Rig(tmp_path, at(11), (east(at(11, 1)), west(at(11, 20))), ("dispatcher",), hours=1)
    rig.wait(minutes=2)
    advice = rig.session.desk("dispatcher").advice
    rig.wait(minutes=5)
    assert advice.commands and rig.session.desk("dispatcher").advice == advice
    rig.until(lambda: len(rig.of("TiedUp")) == 2, coached=("dispatcher",))
    assert "dispatcher" not in rig.charged()


def projections_at_the_desk(session):
    """They are drawn only for a person."""
    session.control(TakeSeat("dispatcher", "Ada"))
    projections = session.desk("dispatcher").view.projections
    session.control(LeaveSeat("dispatcher"))
    return projections


def test_projections_come_true(tmp_path):
    rig = Rig(tmp_path, at(11), (east(at(11)), west(at(11, 10))), hours=1)
    rig.wait(minutes=20)
    projections = projections_at_the_desk(rig.session)
    rig.finish()
    assert len(projections) == 2
    for projection in projections:
        last = projection.points[-1]
        (arrived,) = rig.of("Arrived", train=projection.train, station=last.station)
        assert abs(arrived.time_s - last.time_s) < 8 * 60


def test_a_crew_that_gets_one_siding_further_than_expected_finds_it_free():
    """Here an extra can reach any of three sidings ahead of No. 6, and one is a meeting point."""
    session = Session.begin(prepare("kerrville", "day", seed=51, hours=24, extras=12))
    session.advance(at(21))
    assert not [event for event in session.take_events() if getattr(event, "kind", "") == "saw"]


def test_the_forecast_allows_for_a_card_whose_trains_cross_between_stations(tmp_path):
    card = LARCH
    for late, early in zip(range(5, -1, -1), range(6), strict=True):
        old, new = at(15, 40 + 20 * late), at(10, 50 - 20 * early)
        card = card.replace(clock_text(old).replace(" ", ""), clock_text(new).replace(" ", ""))
    rig = Rig(tmp_path, at(8, 30), hours=1, card=card)
    rig.wait(minutes=25)
    projections = projections_at_the_desk(rig.session)
    rig.finish()
    last = next(p for p in projections if p.train == "No. 2").points[-1]
    (arrived,) = rig.of("Arrived", train="No. 2", station="Quince")
    assert arrived.time_s > at(10, 45) and abs(arrived.time_s - last.time_s) < 8 * 60


def test_a_crew_that_missed_a_train_going_by_is_not_left_for_twelve_hours(tmp_path):
    rig = Rig(tmp_path, at(8), (west(at(9, 5)),), hours=2)
    rig.until(lambda: rig.of("ClearedMain", train=WEST))
    crew = f"conductor:{WEST}", f"engineman:{WEST}"
    rig.until(lambda: rig.train(WEST).stopped_s is not None)
    rig.take(*crew)
    rig.until(lambda: rig.of("TiedUp", train="No. 2"))
    train = rig.train(WEST)
    rig.session.world.learn(train, replace(train.knowledge, passings=()))
    rig.leave(*crew)
    rig.finish()
    assert rig.forms(forms.AnnulTrain) and rig.now_s < at(16)


def test_a_restored_session_dispatches_the_same():
    setup = prepare("kerrville", "day", seed=3, hours=8, extras=5)
    whole, broken = Session.begin(setup), Session.begin(setup)
    whole.advance(at(9))
    for hour in range(1, 10):
        broken.advance(at(hour))
        broken = Session.restore(broken.snapshot())
    assert broken.state_hash() == whole.state_hash()


def test_the_baseline_lets_one_extra_out_at_a_time(tmp_path):
    rig = Rig(tmp_path, at(11), (east(at(11)), west(at(11, 10))), hours=1)
    rig.session = Session.begin(replace(rig.session.setup, one_at_a_time=True))
    rig.finish()
    assert not rig.forms(forms.Meet)


@pytest.mark.parametrize(
    "kind",
    [
        Blunder.LAP_ORDER,
        Blunder.INFERIOR_FIRST,
        Blunder.UNDELIVERED_ORDER,
        Blunder.FALSE_OS,
        Blunder.MISCOPIED_ORDER,
    ],
)
def test_each_blunder_is_made_and_charged_to_its_maker(tmp_path, kind):
    rig = Rig(tmp_path, at(11), (east(at(11, 30)), west(at(11, 45))), hours=1, blunders=(kind,))
    rig.session.advance(at(16))
    (blunder,) = rig.of("Blundered")
    assert rig.charged() == [blunder.seat]
