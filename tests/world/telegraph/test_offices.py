"""Office hours, operators called out, and what reaches the dispatcher."""

import msgspec
import pytest

from orderboard.protocol import telegraph_commands as do
from orderboard.protocol.base import Refused
from orderboard.protocol.crew_commands import AskForOrders
from orderboard.railroad.scenario import Mishap, MishapKind
from orderboard.world.telegraph.offices import board_at, is_open, operator_stations
from tests.crews.dispatcher.lines import LARCH
from tests.world.telegraph.rig import EAST, Rig, at, east


def waiting_rig(tmp_path, start_s):
    """An extra that gets no orders keeps the session going."""
    rig = Rig(tmp_path, start_s, (east(start_s + 30),), ("dispatcher",))
    rig.wait(minutes=1)
    return rig


def test_a_day_office_keeps_its_hours(tmp_path):
    rig = waiting_rig(tmp_path, at(20))
    rig.wait(minutes=11 * 60)
    assert [e.time_s for e in rig.of("OfficeClosed", station="Nutmeg")] == [at(20, 30)]
    assert rig.of("OfficeOpened", station="Nutmeg")[-1].time_s == at(30)
    assert not rig.of("OfficeClosed", station="Maple")


def test_a_closed_office_is_dark_deaf_and_cannot_act(tmp_path):
    rig = waiting_rig(tmp_path, at(22))
    rig.do("dispatcher", do.SendMessage("Good evening"))
    assert not board_at(rig.session.world, "Nutmeg").lit
    assert not rig.office("Nutmeg").wire and rig.office("Maple").wire
    with pytest.raises(Refused, match="closed"):
        rig.do("operator:Nutmeg", do.SetBoard(stop=True))


def test_an_operator_is_kept_on_when_asked(tmp_path):
    rig = waiting_rig(tmp_path, at(20))
    asked_s = rig.now_s
    rig.do("dispatcher", do.CallOperator("Nutmeg", minutes=90))
    rig.wait(minutes=180)
    assert [e.time_s for e in rig.of("OfficeClosed")] == [asked_s + 90 * 60]


def test_an_operator_does_not_go_home_with_an_order_on_hand(tmp_path):
    rig = waiting_rig(tmp_path, at(20))
    serial = rig.send("Hold Extra 71", ("Nutmeg", EAST))
    rig.wait(minutes=90)
    assert is_open(rig.session.world, "Nutmeg")
    rig.do("dispatcher", do.VoidOrder(serial))
    rig.wait(minutes=6)
    assert not is_open(rig.session.world, "Nutmeg")


@pytest.mark.parametrize(("station", "least", "most"), [("Nutmeg", 10, 15), ("Olive", 45, 60)])
def test_calling_out_takes_time(tmp_path, station, least, most):
    rig = waiting_rig(tmp_path, at(22))
    called_s = rig.now_s
    rig.do("dispatcher", do.CallOperator(station))
    assert station in operator_stations(rig.session.world)
    rig.until(lambda: is_open(rig.session.world, station))
    assert least * 60 <= rig.now_s - called_s <= most * 60


def test_a_crew_s_request_opens_the_office_and_only_then_reaches_the_dispatcher(tmp_path):
    card = LARCH.replace("Larch,0,4000,N", "Larch,0,4000,D")
    rig = Rig(tmp_path, at(22), (east(at(22, 1)),), ("dispatcher",), card=card)
    rig.wait(minutes=2)
    assert rig.of("OperatorCalled", train=EAST) and not rig.table.requests
    rig.until(lambda: rig.table.requests, hours=1)
    assert rig.table.wire[-1].text == f"17 for {EAST} La"


def test_a_moving_train_cannot_ask(tmp_path):
    rig = Rig(tmp_path, at(11), (east(at(11)),))
    rig.wait(minutes=15)
    with pytest.raises(Refused, match="Stop at a station"):
        rig.do(f"conductor:{EAST}", AskForOrders())


def test_the_sheet_has_only_open_offices_and_nothing_moves_between_reports(tmp_path):
    rig = Rig(tmp_path, at(22), (east(at(22)),), hours=1)
    rig.until(lambda: any(r.station == "Maple" and r.left_s for r in rig.table.sheet))
    rig.wait(minutes=1)
    before = rig.table
    rig.until(lambda: rig.of("LeftStation", station="Olive"))
    assert msgspec.structs.replace(rig.table, time_s=before.time_s) == before
    rig.finish()
    assert {report.station for report in rig.table.sheet} == {"Larch", "Maple", "Pecan", "Quince"}


def test_a_false_report_goes_on_the_sheet(tmp_path):
    rig = waiting_rig(tmp_path, at(11))
    rig.do("operator:Pecan", do.ReportTrain(EAST, left_s=rig.now_s))
    assert rig.table.sheet[-1].station == "Pecan"
    assert rig.of("TrainReported")[-1].untrue


def test_word_of_a_wreck_takes_time(tmp_path):
    mishaps = (Mishap(kind=MishapKind.DERAILMENT, time_s=at(11, 50)),)
    rig = Rig(tmp_path, at(11), (east(at(11)),), hours=1, mishaps=mishaps)
    rig.until(lambda: rig.table.notices)
    assert 5 * 60 <= rig.now_s - rig.of("Derailed")[0].time_s <= 25 * 60
    assert rig.table.notices[0].between == ("Maple", "Nutmeg")


def test_word_of_a_repair_is_not_outrun_by_word_of_the_washout(tmp_path):
    for minutes in (31, 32, 33, 34):
        mishaps = (
            Mishap(kind=MishapKind.WIRE_DOWN, time_s=at(11), near="Larch", minutes=90),
            Mishap(kind=MishapKind.WASHOUT, time_s=at(11, 1), near="Olive", minutes=minutes),
        )
        rig = Rig(tmp_path, at(11), (east(at(13)),), hours=3, mishaps=mishaps)
        rig.wait(minutes=110)
        assert [notice.ended_s is not None for notice in rig.table.notices] == [True, True]


def test_the_view_stays_bounded_over_days(tmp_path):
    calls = tuple(east(at(hour), engine=str(100 + hour)) for hour in range(1, 72, 6))
    rig = Rig(tmp_path, 0, calls, hours=72)
    rig.finish()
    assert len(rig.of("OrderSent")) >= 12
    assert min(entry.order.issued_s for entry in rig.table.book) > rig.now_s - at(36)
    assert min(train.called_s for train in rig.table.trains) > rig.now_s - at(36)
