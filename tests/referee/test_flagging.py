import pytest

from orderboard.protocol import crew_commands as do
from orderboard.railroad.signals import Swing
from tests.referee.game import Game, both, conductor, mile, whistle

RECALL = whistle("----")


def stopped_on_the_line(book=None):
    game = Game(book=book)
    game.until_past("No. 5", mile(217))
    game.take_crew("No. 5")
    game.give("No. 5", do.Drive(0))
    game.until_stopped("No. 5")
    return game


def walk(game, poles, *then):
    game.give("No. 5", do.WalkFlagman(poles))
    flagmen = game.world.state.flagmen
    game.until(lambda: all(man.goal_ft is None for man in flagmen.values()))
    game.give("No. 5", *then)


def flag_by_hand(game):
    walk(game, 15, do.PlaceTorpedo())
    walk(game, 20, do.PlaceTorpedo(), do.PlaceTorpedo())
    walk(game, 15)


def test_a_brief_stop_needs_no_flag_and_a_long_one_is_charged_once():
    game = stopped_on_the_line()
    game.wait(140)
    assert game.charges == []
    game.wait(1800)
    assert game.charges == both("No. 5", "99")


def test_flagging_by_the_book_is_clean_to_the_end_of_the_walk_in():
    game = stopped_on_the_line()
    game.give("No. 5", do.SendFlagman())
    game.wait(1200)
    game.give("No. 5", RECALL)
    game.until(lambda: not game.world.state.flagmen)
    game.wait(100)
    assert game.charges == []
    game.wait(100)
    assert game.charges == both("No. 5", "99")


def test_flagging_by_hand_at_the_books_distances_is_clean():
    game = stopped_on_the_line()
    flag_by_hand(game)
    game.wait(600)
    game.give("No. 5", do.LiftTorpedo())
    walk(game, 0)
    assert game.charges == []


def test_flagging_short():
    game = stopped_on_the_line()
    walk(game, 5, do.PlaceTorpedo())
    game.wait(300)
    assert game.charges == both("No. 5", "99")
    assert "only 5 poles" in game.referee.violations[0].text


def test_flagging_without_torpedoes():
    game = stopped_on_the_line()
    walk(game, 15)
    game.wait(300)
    assert game.charges == conductor("No. 5", "99")


def test_leaving_the_single_torpedo():
    game = stopped_on_the_line()
    flag_by_hand(game)
    walk(game, 0)
    assert game.charges == conductor("No. 5", "99")
    assert "single torpedo" in game.referee.violations[0].text


def test_lifting_the_two_is_one_mistake():
    game = stopped_on_the_line()
    flag_by_hand(game)
    walk(game, 20, do.LiftTorpedo(), do.LiftTorpedo())
    walk(game, 0)
    assert game.charges == conductor("No. 5", "99")
    assert "far torpedoes" in game.referee.violations[0].text


def test_leaving_the_flagman_behind():
    game = stopped_on_the_line()
    game.give("No. 5", do.SendFlagman())
    game.wait(120)
    game.start("No. 5", 28)
    game.until(lambda: not game.world.state.flagmen)
    assert game.charges_under("99") == both("No. 5", "99")


@pytest.mark.parametrize(("ends", "charges"), [(do.End, []), ([do.End.REAR], both("No. 5", "36"))])
def test_some_books_flag_both_ways(ends, charges):
    game = stopped_on_the_line("pacific")
    game.give("No. 5", *map(do.SendFlagman, ends))
    game.wait(300)
    assert game.charges == charges


@pytest.mark.parametrize(
    ("book", "charges"), [("sap-1891", []), ("erie-1891", both("No. 5", "99"))]
)
def test_some_books_flag_at_stations(book, charges):
    game = Game(book=book)
    game.until_at("No. 5", "Ganahl")
    game.take_crew("No. 5")
    game.wait(600)
    assert game.charges == charges


@pytest.mark.parametrize(("flags", "charges"), [(True, []), (False, both("No. 5", "104"))])
def test_backing_along_the_main_track(flags, charges):
    game = stopped_on_the_line()
    game.give("No. 5", *[do.SendFlagman(ahead_of_move=True)] * flags)
    game.give("No. 5", do.GiveSignal(Swing.CIRCLE), whistle("..."), do.Drive(3, backward=True))
    game.wait(240)
    assert game.charges == charges
