import pytest

from orderboard.protocol import crew_commands as do
from orderboard.protocol.seats import DISPATCHER
from tests.referee.dispatch import put_out
from tests.referee.game import EASTBOUND, WESTBOUND, Game, at, both, east, mile, west


def stopped_short_of_leon_springs():
    """No. 16 must be clear there by 9:05 for No. 5."""
    game = Game(hours=1.5)
    game.until_past("No. 16", mile(168.6))
    game.take_crew("No. 16")
    game.give("No. 16", do.Drive(0))
    game.until_stopped("No. 16")
    game.give("No. 16", do.SendFlagman(do.End.REAR))
    return game


@pytest.mark.parametrize(("flags", "charges"), [(True, []), (False, both("No. 16", "91"))])
def test_a_train_that_cannot_clear_must_flag_ahead(flags, charges):
    game = stopped_short_of_leon_springs()
    game.wait_until("9:04am")
    assert game.charges_under("91") == []
    game.give("No. 16", *[do.SendFlagman(do.End.FRONT)] * flags)
    game.wait_until("9:09am")
    assert game.charges_under("91") == charges


def test_it_may_creep_on_behind_its_flagman():
    game = Game(hours=1.5)
    game.until_past("No. 16", mile(168))
    game.take_crew("No. 16")
    game.give("No. 16", do.Drive(1))
    game.wait_until("9:03am")
    game.give("No. 16", do.SendFlagman(do.End.FRONT, ahead_of_move=True), do.Drive(3))
    game.wait_until("9:10am")
    assert game.charges_under("91") == []


@pytest.mark.parametrize(("compared", "time"), [(True, "9:10am"), (False, "9:07am")])
def test_a_slow_watch_excuses_only_a_crew_that_compared_it(compared, time):
    game = stopped_short_of_leon_springs()
    train = game.train("No. 16")
    train.watch_error_s, train.watch_compared = -180, compared
    game.until(lambda: game.charges_under("91"))
    assert 0 <= at(time) - game.now_s < 60


def test_a_meet_order_puts_the_inferior_in_the_siding():
    game = Game("9:00am", calls=(east("9:01am"), west("9:01am")))
    game.take(DISPATCHER)
    game.wait(120)
    text = (
        "Eng. 52 will run extra from Kerrville to San Antonio. "
        "Extra 57 West and Extra 52 East will meet at Ganahl."
    )
    put_out(game, text, ("Kerrville", EASTBOUND), ("San Antonio", WESTBOUND))
    game.until_past(EASTBOUND, mile(212.8))
    game.take_crew(EASTBOUND)
    game.give(EASTBOUND, do.Drive(15, mile(211.45)))
    game.until_stopped(EASTBOUND)
    game.wait(300)
    assert game.charges_under("Form A") == []
    game.wait(300)
    assert game.charges_under("Form A") == both(EASTBOUND, "Form A")
