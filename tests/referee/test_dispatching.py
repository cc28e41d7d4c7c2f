import pytest

from orderboard.protocol import telegraph_commands as wire
from orderboard.protocol.procedure import Step
from orderboard.protocol.seats import DISPATCHER
from tests.referee.dispatch import copies, put_out, send, step_of, work
from tests.referee.game import EASTBOUND, WESTBOUND, Game, east, west

RUN_EAST = "Eng. 52 will run extra from Kerrville to San Antonio."
RUN_WEST = "Eng. 57 will run extra from San Antonio to Kerrville."
MEET = "Extra 57 West and Extra 52 East will meet at Boerne."
TO_EAST, TO_WEST = ("Kerrville", EASTBOUND), ("San Antonio", WESTBOUND)


def two_extras(book=None):
    game = Game("9:00am", book=book, calls=(east("9:01am"), west("9:01am")))
    game.take(DISPATCHER)
    game.wait(120)
    return game


def until_step(game, serial, index, step):
    game.until(lambda: step_of(game, copies(game, serial)[index]) is step)


def test_extras_given_a_meet_are_no_lap():
    game = two_extras()
    put_out(game, MEET, TO_WEST, TO_EAST)
    put_out(game, RUN_EAST, TO_EAST)
    put_out(game, RUN_WEST, TO_WEST)
    assert game.charges == []


def test_a_lap_order_is_the_dispatchers_alone_through_to_the_inquiry():
    game = two_extras()
    put_out(game, RUN_EAST, TO_EAST)
    assert game.charges == []
    put_out(game, RUN_WEST, TO_WEST)
    assert game.charges == [(DISPATCHER, "501")]
    game.until(lambda: game.referee.inquiries)
    inquiry = game.referee.inquiries[0]
    assert game.charges == [(DISPATCHER, "501")]
    assert [cause.seat for cause in inquiry.causes if cause.last_chance] == [DISPATCHER]
    assert inquiry.finding.count("acted rightly") == 2


def test_a_false_report_clears_the_dispatcher_who_trusts_it():
    game = two_extras()
    put_out(game, RUN_WEST, TO_WEST)
    game.until_out(WESTBOUND)
    game.take("operator:Kerrville")
    game.give("Kerrville", wire.ReportTrain(WESTBOUND, arrived_s=game.now_s))
    game.leave("operator:Kerrville")
    put_out(game, RUN_EAST, TO_EAST)
    assert game.charges == [("operator:Kerrville", "525")]


@pytest.mark.parametrize(("waits", "charges"), [(True, []), (False, [(DISPATCHER, "510")])])
def test_the_superior_train_is_held_first(waits, charges):
    game = two_extras()
    serial = send(game, MEET, TO_WEST, TO_EAST)
    for index, (office, _) in list(enumerate((TO_WEST, TO_EAST)))[not waits :]:
        until_step(game, serial, index, Step.OK)
        game.give("", wire.GiveOk(serial, office))
        until_step(game, serial, index, Step.COMPLETE)
    game.give("", wire.GiveComplete(serial, *TO_EAST))
    assert game.charges == charges


def test_the_superior_train_may_have_complete_first():
    game = two_extras()
    serial = send(game, MEET, TO_WEST, TO_EAST)
    until_step(game, serial, 0, Step.OK)
    game.give("", wire.GiveOk(serial, "San Antonio"))
    until_step(game, serial, 0, Step.COMPLETE)
    game.give("", wire.GiveComplete(serial, *TO_WEST))
    assert game.charges == []


def test_complete_before_the_signatures():
    game = two_extras()
    serial = send(game, RUN_EAST, TO_EAST)
    until_step(game, serial, 0, Step.OK)
    game.give("", wire.GiveComplete(serial, *TO_EAST))
    assert game.charges == [(DISPATCHER, "509")]


@pytest.mark.parametrize(
    ("book", "charges"), [("sap-1891", []), ("erie-1891", [(DISPATCHER, "509")])]
)
def test_a_19_for_opposing_trains(book, charges):
    game = two_extras(book)
    send(game, MEET, TO_WEST, TO_EAST, signed=False)
    assert game.charges == charges


def miscopied():
    game = two_extras()
    game.take("operator:Kerrville")
    serial = send(game, f"{RUN_EAST} {MEET}", TO_EAST, TO_WEST)
    wrong = wire.CopyOrder(serial, f"{RUN_EAST} {MEET}".replace("Boerne", "Leon Springs"))
    game.give("Kerrville", wire.SetBoard(True), wire.AnswerCall(serial), wrong)
    game.give("Kerrville", wire.RepeatOrder(serial))
    game.leave("operator:Kerrville")
    return game, serial


def test_catching_a_wrong_repeat_is_a_merit():
    game, serial = miscopied()
    game.give("", wire.SendAgain(serial, "Kerrville"))
    assert game.charges == [("operator:Kerrville", "509")]
    assert game.referee.scores[DISPATCHER].merits == 5


def test_a_crew_that_obeys_a_miscopied_order_is_clean():
    game, serial = miscopied()
    work(game, serial, lambda: game.train(EASTBOUND).knowledge.orders)
    game.until(lambda: game.train(EASTBOUND).last_station == "Van Raub")
    assert game.charges == [("operator:Kerrville", "509"), (DISPATCHER, "509")]
