import pytest

from orderboard.protocol import crew_commands as do
from tests.referee.game import (
    EASTBOUND,
    Game,
    both_from_the_cab,
    east,
    engineman,
    mile,
    mishap,
    whistle,
)

ANSWER = whistle("..")


def following_a_stalled_train(flagging, book=None):
    """The extra is taken over at 15 mph, a mile and a half behind No. 5."""
    game = Game("6:00am", 1, book, calls=(east("6:31am"),))
    game.until_past("No. 5", mile(215.5))
    game.take_crew("No. 5")
    game.give("No. 5", do.Drive(0))
    game.until_stopped("No. 5")
    flagging(game)
    game.until_past(EASTBOUND, mile(217))
    game.take_crew(EASTBOUND)
    game.give(EASTBOUND, do.Drive(15))
    return game


def with_only(*commands):
    def flagging(game):
        game.give("No. 5", do.WalkFlagman(10))
        game.wait(305)
        game.give("No. 5", *commands)

    return flagging


def charges_of_extra(game):
    return [charge for charge in game.charges if EASTBOUND in charge[0]]


def until_bang(game, count):
    train = game.train(EASTBOUND)
    game.until(lambda: train.bang and train.bang.count == count)


def until_flagged(game):
    game.until(lambda: "rear flagman of No. 5" in game.train(EASTBOUND).in_sight)


@pytest.mark.parametrize(
    ("given", "charges"),
    [
        ((ANSWER, do.Drive(0)), []),
        ((do.Drive(0),), engineman(EASTBOUND, "68")),
        ((), both_from_the_cab(EASTBOUND, "25")),
    ],
)
def test_a_flagman(given, charges):
    game = following_a_stalled_train(with_only())
    until_flagged(game)
    game.wait(70)
    game.give(EASTBOUND, *given)
    game.wait(100)
    assert charges_of_extra(game) == charges


@pytest.mark.parametrize(
    ("count", "given", "charges"),
    [
        (1, (ANSWER, do.Drive(0)), []),
        (1, (ANSWER, do.Drive(8)), both_from_the_cab(EASTBOUND, "30")),
        (2, (ANSWER, do.Drive(6)), []),
        (2, (do.Drive(6),), engineman(EASTBOUND, "68")),
        (2, (), both_from_the_cab(EASTBOUND, "30")),
    ],
)
def test_torpedoes(count, given, charges):
    def flagging(game):
        with_only(*[do.PlaceTorpedo()] * count, do.SwingFlag(False))(game)
        game.start("No. 5", 25)

    game = following_a_stalled_train(flagging)
    until_bang(game, count)
    game.give(EASTBOUND, *given)
    game.wait(200)
    assert charges_of_extra(game) == charges


def test_two_torpedoes_are_to_be_obeyed_at_once():
    def flagging(game):
        with_only(do.PlaceTorpedo(), do.PlaceTorpedo(), do.SwingFlag(False))(game)
        game.start("No. 5", 25)

    game = following_a_stalled_train(flagging)
    until_bang(game, 2)
    game.wait(35)
    game.give(EASTBOUND, ANSWER, do.Drive(6))
    game.wait(200)
    assert charges_of_extra(game) == both_from_the_cab(EASTBOUND, "30")


@pytest.mark.parametrize(
    ("stops", "charges"), [(True, []), (False, both_from_the_cab(EASTBOUND, "31"))]
)
def test_a_fusee(stops, charges):
    def flagging(game):
        game.give("No. 5", do.SendFlagman())
        game.until_past(EASTBOUND, mile(217.1))
        game.give("No. 5", do.WalkFlagman(1), do.SwingFlag(False), do.LightFusee())
        game.start("No. 5", 25)

    game = following_a_stalled_train(flagging, "erie-1891")
    fusee = next(thing for thing in game.world.state.lineside.values() if thing.kind == "fusee")
    if stops:
        game.give(EASTBOUND, do.Drive(15, round(fusee.x_ft) - 200))
        game.until_stopped(EASTBOUND)
        game.start(EASTBOUND, 10)
    game.until_past(EASTBOUND, fusee.x_ft + 800)
    assert game.charges_under("31") == charges


@pytest.mark.parametrize(
    ("taps", "mph", "charges"),
    [(2, 0, []), (2, 25, engineman("No. 5", "52")), (4, 12, []), (4, 25, engineman("No. 5", "56"))],
)
def test_the_conductors_signal_to_stop_or_slow(taps, mph, charges):
    game = Game()
    game.until_past("No. 5", mile(218))
    game.take_crew("No. 5")
    game.give("No. 5", do.PullCord(taps), do.Drive(mph))
    game.wait(150)
    assert game.charges == charges


@pytest.mark.parametrize(("by_ai", "charges"), [(True, []), (False, engineman("No. 5", "121"))])
def test_cattle(by_ai, charges):
    game = Game(mishaps=(mishap("cattle", "6:20am", "", near="Kerrville"),))
    game.until_past("No. 5", mile(219.9))
    if not by_ai:
        game.take_crew("No. 5")
        game.give("No. 5", do.Drive(20))
    game.until_past("No. 5", mile(213.6))
    assert game.charges == charges
