"""The machine, the lever frame and the telephone, worked by following the coach."""

from random import Random

import pytest

from orderboard.protocol import signal_commands as do
from orderboard.railroad.clock import read_time
from tests.client.desks.office import Office, begin

BOTH_WAYS = pytest.mark.parametrize("by_keys", [True, False], ids=["keys", "mouse"])


def play(scenario, seat, by_keys, start, until):
    session = begin("potomac", scenario)
    session.advance(read_time(start)[0])
    office = Office(session, seat, by_keys)
    office.follow_coach(until=lambda desk: session.time_s > read_time(until)[0])
    assert session.state.referee.violations == []
    return {type(command) for command in office.sent}


@BOTH_WAYS
def test_the_dispatcher_works_the_machine_and_answers_calls(by_keys):
    sent = play("the-machine", "dispatcher", by_keys, "7:30am", "9:35am")
    assert {do.ClearSignal, do.GiveBlock, do.GiveSubdivision} <= sent


@BOTH_WAYS
def test_the_dispatcher_talks_trains_by_dead_signals(by_keys):
    assert do.AuthorizePassing in play("dark-signals", "dispatcher", by_keys, "5:25pm", "5:50pm")


@BOTH_WAYS
def test_a_block_operator(by_keys):
    sent = play("the-machine", "operator:Garland", by_keys, "8:15am", "8:45am")
    assert {do.AskAuthority, do.ClearSignal, do.RestoreSignal} <= sent


@BOTH_WAYS
def test_a_towerman(by_keys):
    sent = play("dark-signals", "operator:Hale Tower", by_keys, "6:00pm", "8:00pm")
    assert {do.AskAuthority, do.PermitPast, do.GiveCrossing} <= sent


@BOTH_WAYS
def test_a_conductor_registers_on_a_subdivision_and_reports_clear(by_keys):
    session = begin("potomac", "day")
    session.advance(read_time("10:59am")[0])
    office = Office(session, "conductor:No. 92", by_keys)
    office.follow_coach(until=lambda _: any(type(c) is do.ReportClear for c in office.sent))
    assert {do.Telephone, do.RegisterOn} <= {type(command) for command in office.sent}
    assert session.state.referee.violations == []


def test_a_lever_is_thrown_by_a_click_and_a_locked_one_says_why():
    office = Office(begin("potomac", "the-machine"), "dispatcher", coach=False)
    office.click("Avon eastward home signal for the siding")
    assert office.view.panel.reversed == ("Avon west switch",)
    assert "locked against it" in office.find("Avon westward siding signal").why_not
    office.click("Avon eastward home signal for the siding")
    assert office.view.panel.setting("Avon eastward home signal") is None


@pytest.mark.parametrize("seat", ["dispatcher", "operator:Hale Tower", "operator:Garland"])
def test_fumbling_breaks_nothing(seat):
    office = Office(begin("potomac", "the-machine"), seat)
    office.fumble(Random(seat), 250)
    assert any(isinstance(command, do.SignalCommand) for command in office.sent)
