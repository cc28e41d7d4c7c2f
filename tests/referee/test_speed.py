import pytest

from orderboard.protocol import crew_commands as do
from orderboard.protocol.seats import DISPATCHER
from orderboard.railroad.line import Landmark, LandmarkKind
from tests.referee.dispatch import put_out
from tests.referee.game import EASTBOUND, Game, both_from_the_cab, east, mile, mishap, whistle


def running_at(post, game=None):
    game = game or Game()
    game.until_past("No. 5", mile(post))
    game.take_crew("No. 5")
    return game


@pytest.mark.parametrize(("mph", "charges"), [(34, []), (40, both_from_the_cab("No. 5", "106b"))])
def test_the_top_speed_has_a_tolerance_and_is_charged_once(mph, charges):
    game = running_at(219.5)
    game.give("No. 5", do.Drive(mph))
    game.until_past("No. 5", mile(214))
    assert game.charges == charges


@pytest.mark.parametrize(("mph", "charges"), [(10, []), (28, both_from_the_cab("No. 5", "2"))])
def test_a_bridge_limit(mph, charges):
    game = running_at(202.6)
    game.give("No. 5", do.Drive(28, mile(201.55), mph))
    game.until_past("No. 5", mile(201.45))
    assert game.charges == charges


def test_a_slip_for_speed_on_the_way_does_not_cover_the_bridge():
    game = running_at(202.9)
    game.give("No. 5", do.Drive(45))
    game.until_past("No. 5", mile(201.3))
    assert game.charges == both_from_the_cab("No. 5", "106b") + both_from_the_cab("No. 5", "2")


def test_a_limit_holds_until_the_rear_is_out():
    game = running_at(202.6)
    game.give("No. 5", do.Drive(28, mile(201.55), 10))
    game.until_past("No. 5", mile(201.55))
    game.give("No. 5", do.Drive(30))
    game.until_past("No. 5", mile(201))
    assert game.charges == both_from_the_cab("No. 5", "2")


@pytest.mark.parametrize(("mph", "charges"), [(10, []), (25, both_from_the_cab("No. 5", "109"))])
def test_a_slow_order(mph, charges):
    game = Game()
    game.take(DISPATCHER)
    text = "Do not exceed 10 miles per hour between Kerrville and Ganahl."
    put_out(game, text, ("Kerrville", "No. 5"))
    running_at(219.5, game)
    game.give("No. 5", do.Drive(mph))
    game.wait(180)
    assert game.charges == charges


@pytest.mark.parametrize(
    ("stops", "charges"), [(True, []), (False, both_from_the_cab("No. 5", "94"))]
)
def test_a_full_stop_at_a_railroad_crossing(stops, charges):
    crossing = Landmark(kind=LandmarkKind.RAILROAD_CROSSING, x_ft=mile(217), full_stop=True)
    game = Game().with_landmarks(crossing)
    running_at(217.8, game)
    game.give("No. 5", whistle("-"), do.Drive(25))
    if stops:
        game.give("No. 5", do.Drive(25, mile(217) - 200))
        game.until_stopped("No. 5")
        game.start("No. 5")
    game.until_past("No. 5", mile(216.5))
    assert game.charges == charges


@pytest.mark.parametrize(("mph", "charges"), [(4, []), (12, both_from_the_cab("No. 5", "103"))])
def test_going_back_for_a_parted_train(mph, charges):
    game = Game(mishaps=(mishap("parting", "6:41am"),))
    game.until(lambda: game.train("No. 5").place.is_backing)
    game.take_crew("No. 5")
    game.give("No. 5", do.Drive(mph, backward=True))
    game.wait(45)
    assert game.charges_under("103") == charges


@pytest.mark.parametrize(("mph", "charges"), [(4, []), (15, both_from_the_cab(EASTBOUND, "121"))])
def test_sawing_by_at_a_walk(mph, charges):
    game = Game(calls=(east("6:31am"),))
    game.until_at("No. 5", "Ganahl")
    game.take_crew("No. 5")
    game.until_past(EASTBOUND, mile(212.5))
    game.take_crew(EASTBOUND)
    game.give(EASTBOUND, do.Drive(10, round(game.train("No. 5").place.tail_ft(game.now_s)) - 400))
    game.until_stopped(EASTBOUND)
    game.give(EASTBOUND, do.SawBy("No. 5"))
    game.until(lambda: game.train(EASTBOUND).sawing)
    game.start(EASTBOUND, mph)
    game.wait(180)
    assert game.charges_under("121") == charges
