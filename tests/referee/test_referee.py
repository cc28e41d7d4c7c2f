import pytest

from bench.blunders import fault_in
from orderboard.protocol.controls import SetClock
from orderboard.railroad.scenario import Blunder
from orderboard.rulebooks import RULEBOOK_IDS
from orderboard.session import Session
from tests.referee.game import Game, east, mile, mishap, west


@pytest.mark.parametrize("book", RULEBOOK_IDS)
def test_careful_crews_draw_no_slip(book):
    game = Game(
        hours=1.5, book=book, calls=(east("6:20am"),), mishaps=(mishap("hot-box", "7:10am"),)
    )
    game.finish()
    assert game.charges == []


@pytest.mark.parametrize("ratio", [1, 4, 8, 60])
def test_a_person_who_follows_the_coach_a_little_late_draws_no_slip(ratio):
    game = Game(hours=1.5)
    game.session.control(SetClock(ratio=ratio, elastic=False))
    game.take_crew("No. 5")
    game.take("operator:Boerne")
    late_s = round(1.3 * min(ratio, 8))
    game.follow_the_coach(lambda: "No. 5" not in game.world.state.trains, late_s)
    assert game.charges == []


def test_what_is_owed_survives_a_snapshot():
    game = Game()
    game.until_past("No. 5", mile(220.8))
    game.take_crew("No. 5")
    game.until(lambda: game.referee.trips["No. 5"].owed)
    restored = Session.restore(game.session.snapshot())
    for session in (game.session, restored):
        session.advance(session.time_s + 600)
    assert restored.state.referee.violations
    assert restored.state_hash() == game.session.state_hash()


def test_nothing_is_kept_about_a_train_that_has_tied_up():
    game = Game(hours=1.5, calls=(west("7:30am"),))
    game.finish()
    assert game.referee.trips == {}
    assert all(name.split("|")[1] == "" for name in game.referee.alarms)


@pytest.mark.parametrize(
    "kind", [Blunder.LEAVE_EARLY, Blunder.OVERSPEED, Blunder.WRONG_WHISTLE, Blunder.NO_FLAG]
)
def test_a_planted_blunder_is_charged_to_its_seat(kind):
    game = Game(hours=1.5, blunders=(kind,))
    game.finish()
    assert fault_in(game.session) == ""
