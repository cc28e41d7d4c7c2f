import pytest

from orderboard.protocol import crew_commands as do
from orderboard.protocol.seats import DISPATCHER
from orderboard.railroad.equipment import TrainKind
from tests.referee.dispatch import put_out, work
from tests.referee.game import (
    EASTBOUND,
    WESTBOUND,
    Game,
    both,
    both_from_the_cab,
    east,
    engineman,
    mile,
    mishap,
    west,
    whistle,
)


def stalled_in_spanish_pass(flag):
    """No. 5 stands in the blind curve on the down grade, with a stock train coming behind."""
    game = Game("6:00am", 1, calls=(east("6:31am", TrainKind.STOCK),))
    game.until_past("No. 5", mile(188.9))
    game.take_crew("No. 5")
    game.give("No. 5", do.Drive(20, mile(187.97)))
    game.until_stopped("No. 5")
    game.give("No. 5", flag)
    game.until_past(EASTBOUND, mile(189))
    game.until_stopped(EASTBOUND)
    return game


def test_flagged_by_the_book_the_follower_stops_short():
    game = stalled_in_spanish_pass(do.SendFlagman())
    assert (game.world.state.collisions, game.charges, game.referee.inquiries) == (0, [], [])
    assert f"Your flagman stopped {EASTBOUND}." in game.merits_of("conductor:No. 5")


def test_flagged_too_near_it_cannot_and_only_the_flagmans_crew_is_charged():
    game = stalled_in_spanish_pass(do.WalkFlagman(1))
    assert game.world.state.collisions == 1
    assert game.charges == both("No. 5", "99")
    (inquiry,) = game.referee.inquiries
    assert inquiry.title.startswith("Rear collision")
    (last,) = [cause for cause in inquiry.causes if cause.last_chance]
    assert (last.seat, last.rule) == ("conductor:No. 5", "99")
    assert any("needed about" in cause.knew for cause in inquiry.causes)
    assert f"The crew of {EASTBOUND} acted rightly" in inquiry.finding


def overrunning_the_meet():
    game = Game("9:00am", calls=(east("9:01am"), west("9:01am")))
    game.take(DISPATCHER)
    game.wait(120)
    text = (
        "Eng. 52 will run extra from Kerrville to San Antonio. "
        "Eng. 57 will run extra from San Antonio to Kerrville. "
        "Extra 57 West and Extra 52 East will meet at Waring."
    )
    put_out(game, text, ("Kerrville", EASTBOUND), ("San Antonio", WESTBOUND))
    serial = game.world.state.telegraph.orders_issued
    work(game, serial, lambda: game.train(WESTBOUND).knowledge.orders)
    game.until_past(EASTBOUND, mile(196.7))
    game.take_crew(EASTBOUND)
    game.give(EASTBOUND, do.Drive(15))
    game.until(lambda: WESTBOUND in game.train(EASTBOUND).in_sight)
    return game


def test_a_crew_that_ignores_its_meet_is_charged_for_that_and_the_wreck_adds_nothing():
    game = overrunning_the_meet()
    before = list(game.charges)
    game.until(lambda: game.referee.inquiries)
    assert game.world.state.collisions == 1
    assert [c for c in game.charges if c not in before and c[1] != "49"] == []
    assert all(EASTBOUND in seat for seat, _ in game.charges)
    inquiry = game.referee.inquiries[0]
    assert inquiry.title.startswith("Head-on collision")
    (fault,) = [cause for cause in inquiry.causes if cause.rule]
    (last,) = [cause for cause in inquiry.causes if cause.last_chance]
    assert last.text.startswith(f"{EASTBOUND} came in sight of")
    assert fault.rule == "Form A" and "will meet at Waring" in fault.knew
    assert [cause.time_s for cause in inquiry.causes] == sorted(c.time_s for c in inquiry.causes)


def test_a_near_miss_is_inquired_into_and_the_innocent_engineman_commended():
    game = overrunning_the_meet()
    game.give(EASTBOUND, do.SetBrake(4), do.SetThrottle(0))
    game.until(lambda: game.referee.inquiries)
    assert game.referee.inquiries[0].title.startswith("Near miss")
    assert f"Stopped short of {EASTBOUND}." in game.merits_of(f"engineman:{WESTBOUND}")
    assert not any("Stopped short" in m for m in game.merits_of(f"engineman:{EASTBOUND}"))


@pytest.mark.parametrize(
    ("mph", "charges"),
    [(15, both_from_the_cab(EASTBOUND, "94a")), (3, engineman(EASTBOUND, "121"))],
)
def test_within_station_limits_the_following_train_is_to_blame(mph, charges):
    game = Game("6:00am", 1, calls=(east("6:31am"),))
    game.until_at("No. 5", "Ganahl")
    game.take_crew("No. 5")
    game.until_past(EASTBOUND, mile(212.6))
    game.take_crew(EASTBOUND)
    game.give(EASTBOUND, whistle("-"), do.Drive(15, mile(211.7), mph))
    game.until(lambda: game.world.state.collisions)
    assert game.charges == charges
    assert len(game.referee.inquiries) == (mph > 4)


def test_the_parts_of_a_train_running_together():
    game = Game(mishaps=(mishap("parting", "6:41am"),))
    game.until(lambda: game.train("No. 5").place.is_backing)
    game.take_crew("No. 5")
    game.give("No. 5", do.Drive(6, backward=True))
    game.until(lambda: game.referee.inquiries)
    assert game.charges_under("103") == both_from_the_cab("No. 5", "103")


@pytest.mark.parametrize(
    ("kind", "charges"), [("derailment", []), ("hot-box", both_from_the_cab("No. 5", "121"))]
)
def test_a_derailment_is_a_fault_only_if_the_danger_was_known(kind, charges):
    game = Game(mishaps=(mishap(kind, "6:41am"),))
    game.wait_until("6:40am")
    game.take_crew("No. 5")
    game.give("No. 5", do.Drive(12))
    game.until(lambda: game.referee.inquiries)
    assert game.charges == charges
    assert ("No one could have known" in game.referee.inquiries[0].finding) == (not charges)
