import pytest

from orderboard.protocol import crew_commands as do
from orderboard.protocol import telegraph_commands as wire
from orderboard.protocol.seats import DISPATCHER
from orderboard.railroad.signals import Colour
from tests.referee.dispatch import put_out
from tests.referee.game import (
    EASTBOUND,
    WESTBOUND,
    Game,
    both,
    both_from_the_cab,
    east,
    mile,
    west,
)


@pytest.mark.parametrize(("time", "charges"), [("6:30am", []), ("6:27am", both("No. 5", "92"))])
def test_leaving_early(time, charges):
    game = Game()
    game.get_ready("No. 5")
    game.wait_until(time)
    game.start("No. 5")
    game.until_out("No. 5")
    assert game.charges == charges
    assert [slip.demerits for slip in game.referee.violations] == [10] * len(charges)


@pytest.mark.parametrize(("compared", "charges"), [(True, []), (False, both("No. 5", "92"))])
def test_a_crew_may_go_by_its_watch_only_if_it_compared_it(compared, charges):
    game = Game("6:00am", 1)
    game.get_ready("No. 5", but=() if compared else do.CompareWatch)
    game.train("No. 5").watch_error_s = 180
    game.wait_until("6:27am")
    game.start("No. 5")
    game.until_out("No. 5")
    assert game.charges_under("92") == charges


@pytest.mark.parametrize(("mph", "charges"), [(17, []), (33, both_from_the_cab("No. 5", "92"))])
def test_arriving_early(mph, charges):
    game = Game()
    game.until_past("No. 5", mile(160))
    game.take_crew("No. 5")
    game.give("No. 5", do.Drive(mph, mile(152.1), 6))
    game.until(lambda: game.train("No. 5").visit and game.train("No. 5").arrived_s)
    assert game.charges_under("92") == charges


def test_an_extra_needs_an_order_and_is_charged_once():
    game = Game("9:00am", calls=(east("9:01am"),))
    game.take(DISPATCHER)
    game.get_ready(EASTBOUND)
    game.give(EASTBOUND, do.ShowSignals(Colour.WHITE))
    game.start(EASTBOUND, 15)
    game.until_past(EASTBOUND, mile(211))
    assert game.charges_under("111") == both(EASTBOUND, "111")


def test_going_out_against_a_superior_train_is_charged_once():
    game = Game(hours=1.5)
    game.until_at("No. 16", "Leon Springs")
    game.until(lambda: game.train("No. 16").in_clear and game.train("No. 16").stopped_s)
    game.take_crew("No. 16")
    game.take_crew("No. 5")
    game.give("No. 5", do.Drive(0))
    game.wait_until("9:11am")
    game.give("No. 16", do.LineSwitch("Leon Springs west switch", True))
    game.wait(200)
    game.give("No. 16", do.CloseBehind("Leon Springs west switch"))
    game.start("No. 16", 10)
    game.wait(600)
    assert game.charges_under("86", "91") == both("No. 16", "86")


def test_overrunning_a_meeting_point():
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
    game.give(EASTBOUND, do.Drive(15))
    game.until_past(EASTBOUND, mile(203))
    assert game.charges_under("Form A") == both(EASTBOUND, "Form A")


@pytest.mark.parametrize(("wait_s", "charges"), [(60, both(EASTBOUND, "87")), (330, [])])
def test_following_a_passenger_train(wait_s, charges):
    game = Game("6:00am", 1, calls=(east("6:01am"),))
    game.until(lambda: "No. 5" in game.world.state.trains and game.train("No. 5").started_s)
    game.take_crew(EASTBOUND)
    game.wait(wait_s)
    game.give(EASTBOUND, do.ReadRegister())
    game.start(EASTBOUND, 15)
    game.until_out(EASTBOUND)
    assert game.charges == charges


def board_turned_at(post):
    game = Game()
    game.take("operator:Ganahl")
    game.until_past("No. 5", mile(212.5))
    game.take_crew("No. 5")
    game.give("No. 5", do.Drive(20))
    game.until_past("No. 5", mile(post))
    game.give("Ganahl", wire.SetBoard(True))
    return game


@pytest.mark.parametrize(("post", "charges"), [(212.2, both("No. 5", "524")), (211.45, [])])
def test_the_order_signal_binds_only_if_shown_in_time(post, charges):
    game = board_turned_at(post)
    game.until_past("No. 5", mile(211))
    assert game.charges_under("524") == charges


def test_a_clearance_passes_the_order_signal():
    game = board_turned_at(212.2)
    game.until(lambda: game.train("No. 5").visit)
    game.give("Ganahl", wire.GiveClearance("No. 5"))
    game.until_past("No. 5", mile(211))
    assert game.charges_under("524") == []


@pytest.mark.parametrize(("time", "charges"), [("2:41pm", both("No. 1", "93a")), ("2:45pm", [])])
def test_five_minutes_for_watches(tmp_path, time, charges):
    game = Game("1:50pm", 1, map=two_equals(tmp_path))
    game.take_crew("No. 2")
    game.until_at("No. 1", "Middle")
    game.take_crew("No. 1")
    game.wait_until(time)
    game.start("No. 1")
    game.until_out("No. 1")
    assert game.charges == charges


@pytest.mark.parametrize(("book", "rules"), [("pacific", ["19", "19"]), ("sap-1891", [])])
def test_a_full_stop_at_a_meet_where_the_book_asks_it(tmp_path, book, rules):
    game = Game("1:50pm", 1, book, map=two_equals(tmp_path))
    game.wait_until("2:33pm")
    game.take_crew("No. 1")
    game.give("No. 1", do.Drive(12))
    game.until(lambda: game.train("No. 1").last_station == "Middle")
    game.until_out("No. 1")
    assert [rule for _, rule in game.charges_under("19", "93")] == rules


def two_equals(folder):
    """No. 1 has the right by direction, and meets No. 2 at Middle at 2:40pm."""
    (folder / "map.toml").write_text(
        'format = 1\nname = "Two equals"\nrulebook = "sap-1891"\ndate = 1891-03-03\n'
        'down = "east"\nsuperior = "east"\n'
    )
    (folder / "timetable.csv").write_text(
        "station,mile,siding,office,1,2\nclass,,,,1,1\ndirection,,,,east,west\n"
        "kind,,,,passenger,passenger\ndays,,,,daily,daily\n"
        "Top,0,3000,N,2:10pm,3:10pm\nMiddle,10,2000,N,2:40pm,2:30pm/2:40pm\n"
        "Bottom,20,3000,N,3:10pm,2:00pm\n"
    )
    return str(folder)
