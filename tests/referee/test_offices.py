import pytest

from orderboard.protocol import crew_commands as do
from orderboard.protocol import telegraph_commands as wire
from orderboard.protocol.seats import DISPATCHER
from tests.referee.dispatch import copies, send, work
from tests.referee.game import Game, both, mile, mishap

GANAHL = "operator:Ganahl"
LATE = "No. 5 will run 10 mins. late from Comfort to Waring."


def order_on_hand(*first):
    game = Game()
    game.take(DISPATCHER, GANAHL)
    serial = send(game, LATE, ("Ganahl", "No. 5"))
    game.give("Ganahl", *first, wire.AnswerCall(serial), wire.CopyOrder(serial))
    return game, serial


def test_a_board_not_set_and_the_order_missed_are_one_mistake():
    game, _ = order_on_hand()
    game.until_past("No. 5", mile(211))
    assert game.charges == [(GANAHL, "524")]


def test_a_board_set_just_after_answering_passes():
    game, _ = order_on_hand()
    game.wait(10)
    game.give("Ganahl", wire.SetBoard(True))
    game.wait(600)
    assert game.charges == []


@pytest.mark.parametrize("slip", [wire.SetBoard(False), wire.GiveClearance("No. 5")])
def test_letting_a_train_go_without_its_order(slip):
    game, _ = order_on_hand(wire.SetBoard(True))
    game.until_at("No. 5", "Ganahl")
    game.give("Ganahl", slip)
    game.until_out("No. 5")
    assert game.charges == [(GANAHL, "524")]


def test_a_crew_that_runs_the_board_clears_the_operator():
    game, _ = order_on_hand(wire.SetBoard(True))
    game.until_at("No. 5", "Ganahl")
    game.take_crew("No. 5")
    game.wait_until("7:02am")
    game.start("No. 5")
    game.until_out("No. 5")
    assert game.charges == both("No. 5", "524")


@pytest.mark.parametrize(("signers", "charges"), [(2, []), (1, [(GANAHL, "509")])])
def test_both_of_the_crew_sign(signers, charges):
    game, serial = order_on_hand(wire.SetBoard(True))
    game.give("Ganahl", wire.RepeatOrder(serial))
    game.give("", wire.GiveOk(serial, "Ganahl"))
    game.give("Ganahl", wire.AcknowledgeOrder(serial))
    game.until_at("No. 5", "Ganahl")
    game.take_crew("No. 5")
    for seat in ("conductor:No. 5", "engineman:No. 5")[:signers]:
        game.session.command(seat, do.SignOrder(serial))
    game.give("Ganahl", wire.SendSignatures(serial, "No. 5"))
    assert game.charges == charges


def test_a_train_that_he_is_to_hold():
    game = Game()
    game.take(DISPATCHER)
    serial = send(game, "Hold No. 5.", ("Ganahl", ""))
    work(game, serial, lambda: copies(game, serial)[0].stage == "complete")
    game.until_at("No. 5", "Ganahl")
    game.take(GANAHL)
    game.give("Ganahl", wire.GiveClearance("No. 5"))
    game.until_out("No. 5")
    assert game.charges == [(GANAHL, "Form J")]


def train_gone_by(**scenario):
    game = Game(**scenario)
    game.take(GANAHL)
    game.until_past("No. 5", mile(211))
    return game, game.train("No. 5").left_s


@pytest.mark.parametrize(("error_s", "charges"), [(0, []), (900, [(GANAHL, "525")])])
def test_a_false_report_is_not_also_a_missing_one(error_s, charges):
    game, left_s = train_gone_by()
    game.give("Ganahl", wire.ReportTrain("No. 5", left_s=left_s - error_s))
    game.wait(900)
    assert game.charges == charges


def test_a_missing_report():
    game, _ = train_gone_by()
    game.wait(900)
    assert game.charges == [(GANAHL, "525")]


def test_no_report_is_owed_until_the_wire_is_mended():
    game, _ = train_gone_by(mishaps=(mishap("wire-down", "6:50am", "", 40, "Comfort"),))
    game.wait_until("7:33am")
    assert game.charges == []
    game.wait(600)
    assert game.charges == [(GANAHL, "525")]
