"""AI in every seat, on two main tracks."""

import pytest
from msgspec.structs import replace

from orderboard.protocol import crew_commands as do
from orderboard.protocol import train_events as events
from orderboard.protocol.crew_commands import End
from orderboard.railroad.scenario import Mishap, MishapKind
from orderboard.rulebooks import RULEBOOK_IDS
from orderboard.session import Session, prepare
from orderboard.session.outcome import outcome_of, run_to_end
from orderboard.world.mishaps import add_mishap
from tests.referee.dispatch import put_out
from tests.referee.game import Game, at
from tests.session.stage import assert_clean


@pytest.mark.parametrize("book", RULEBOOK_IDS)
def test_every_book_works_the_end_of_double_track(book):
    session = Session.begin(prepare("erie", "end-of-double-track", book))
    run_to_end(session)
    assert_clean(outcome_of(session))


def test_an_express_is_sent_round_a_washout_and_keeps_its_time():
    session = Session.begin(prepare("erie", "mill-creek"))
    session.advance(at("8:35am"))
    world = session.world
    assert world.state.trains["No. 2"].place.edges == ("Dunmore - Coulter",)
    restored = Session.restore(session.snapshot())
    for each in (session, restored):
        run_to_end(each)
    assert_clean(outcome_of(session))
    assert restored.state_hash() == session.state_hash()
    result = world.state.results["No. 2"]
    assert result.arrived_s - result.due_s < 5 * 60


def test_a_train_seen_on_the_other_main_counts_as_met():
    game = Game("7:00am", 1.1, map="erie")
    game.until_at("No. 2", "Galt Tower")
    (seen,) = game.train("No. 2").knowledge.passings
    assert seen.train.number == "1" and seen.station == "Elkhorn"


def warnings_to_no_1(game):
    game.until_at("No. 1", "Marlow")
    return [
        event
        for event in game.session.take_events()
        if type(event) is events.TorpedoExploded
        or (type(event) is events.Sighted and event.what in ("flag", "washout", "cattle"))
        if event.train == "No. 1"
    ]


@pytest.mark.parametrize(("end", "is_warned"), [(End.REAR, False), (End.FRONT, True)])
def test_a_flagman_stops_only_the_trains_that_come_toward_him_on_their_own_main(end, is_warned):
    game = Game("6:25am", 1, map="erie")
    game.until_past("No. 82", game.world.railroad.station["Coulter"].x_ft + 12_000)
    game.take_crew("No. 82")
    game.give("No. 82", do.Drive(0))
    game.until_stopped("No. 82")
    game.give("No. 82", do.SendFlagman(end))
    assert bool(warnings_to_no_1(game)) == is_warned


@pytest.mark.parametrize("kind", [MishapKind.WASHOUT, MishapKind.CATTLE])
@pytest.mark.parametrize(("current", "is_warned"), [(1, False), (-1, True)])
def test_a_hazard_belongs_to_one_main(kind, current, is_warned):
    hazard = Mishap(kind=kind, time_s=at("9:15am"), near="Ashby", minutes=30)
    game = Game("7:00am", 0.5, map="erie", mishaps=(replace(hazard, current=current),))
    assert bool(warnings_to_no_1(game)) == is_warned
    assert game.charges == []


def test_a_train_that_cannot_use_its_order_does_not_hold_the_others_for_ever():
    """No. 1 waits for No. 82, which waits for No. 2, which the order holds for No. 1."""
    game = Game("6:25am", 1.7, map="erie")
    game.wait_until("8:10am")
    game.take("dispatcher")
    text = "No. 1 has right of track against No. 2 Galt Tower to Elkhorn."
    put_out(game, text, ("Galt Tower", "No. 1"), ("Elkhorn", "No. 2"))
    game.leave("dispatcher")
    game.finish()
    assert_clean(outcome_of(game.session))
    assert 30 * 60 < game.world.state.results["No. 1"].arrived_s - at("9:49am") < 60 * 60


@pytest.mark.parametrize("seed", range(4))
def test_a_washout_behind_a_train_does_not_wreck_it(seed):
    game = Game("6:25am", 0.5, map="erie", seed=seed)
    game.until_past("No. 82", game.world.railroad.station["Galt Tower"].x_ft - 5_000)
    add_mishap(game.world, Mishap(kind=MishapKind.WASHOUT, time_s=0, near="Fenner", current=1))
    game.finish()
    assert not game.world.state.results["No. 82"].wrecked
