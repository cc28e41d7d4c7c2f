import pytest

from orderboard.protocol import crew_commands as do
from orderboard.railroad.signals import Swing
from tests.referee.game import AHEAD, Game, conductor, engineman, mishap, whistle

BELL = do.RingBell(True)
BACK = do.GiveSignal(Swing.CIRCLE)


def standing_at_ganahl():
    game = Game()
    game.until_at("No. 5", "Ganahl")
    game.take_crew("No. 5")
    game.give("No. 5", do.RingBell(False))
    game.wait_until("7:03am")
    return game


@pytest.mark.parametrize(
    ("given", "charges"),
    [
        ((AHEAD, BELL), []),
        ((BELL,), engineman("No. 5", "119")),
        ((do.PullCord(1), BELL), conductor("No. 5", "119")),
        ((AHEAD,), engineman("No. 5", "69")),
    ],
)
def test_starting_from_a_station(given, charges):
    game = standing_at_ganahl()
    game.give("No. 5", *given, do.Drive(20))
    game.until_out("No. 5")
    assert game.charges == charges


@pytest.mark.parametrize(
    ("given", "charges"),
    [
        ((BACK, whistle("...")), []),
        ((BACK,), engineman("No. 5", "44")),
        ((whistle("..."),), engineman("No. 5", "104")),
    ],
)
def test_backing_within_a_station(given, charges):
    game = standing_at_ganahl()
    game.give("No. 5", *given, BELL, do.Drive(3, backward=True))
    game.wait(40)
    assert game.charges == charges


@pytest.mark.parametrize(("wait_s", "charges"), [(0, engineman("No. 16", "38")), (300, [])])
def test_the_blue_flag(wait_s, charges):
    game = Game("6:50am", 1)
    game.take_crew("No. 16")
    game.wait(wait_s)
    game.start("No. 16", 2)
    game.wait(10)
    assert game.charges == charges


@pytest.mark.parametrize(("given", "charges"), [("---", []), ("", engineman("No. 5", "103"))])
def test_a_parted_train_is_whistled(given, charges):
    game = Game(mishaps=(mishap("parting", "6:41am"),))
    game.wait_until("6:40am")
    game.take_crew("No. 5")
    game.until(lambda: game.train("No. 5").rear_portion)
    game.give("No. 5", *[whistle(given)] if given else [])
    game.wait(90)
    assert game.charges_under("103") == charges
