"""AI in every seat, under traffic control, manual block, an interlocking and on subdivisions."""

from itertools import pairwise

import pytest
from msgspec.structs import replace

from orderboard.protocol import signal_events as events
from orderboard.protocol import train_events
from orderboard.protocol.signalling import Aspect, AuthorityKind
from orderboard.railroad.clock import HOUR_S
from orderboard.railroad.scenario import MishapKind
from orderboard.rulebooks import RULEBOOK_IDS, book_for
from orderboard.session import Session, prepare
from orderboard.session.outcome import outcome_of, run_to_end
from tests.referee.game import Game, at, mishap
from tests.referee.potomac import extra, potomac
from tests.session.lines import random_signalled_line
from tests.session.meddling import meddle, pull_any_lever, say_anything
from tests.session.stage import assert_clean


def finish(game):
    game.finish()
    assert_clean(outcome_of(game.session))
    return game.session.take_events()


def of_type(happened, kind, **fields):
    return [
        event
        for event in happened
        if type(event) is kind and all(getattr(event, name) == v for name, v in fields.items())
    ]


def given(happened, kind):
    authorities = (event.authority for event in of_type(happened, events.AuthorityGiven))
    return [authority for authority in authorities if authority.kind is kind]


@pytest.mark.parametrize("book", RULEBOOK_IDS)
def test_every_book_works_the_machine(book):
    session = Session.begin(prepare("potomac", "the-machine", book))
    run_to_end(session)
    assert_clean(outcome_of(session))


def test_the_card_is_kept_with_no_order_at_all():
    game = Game("5:00am", 17, map="potomac")
    finish(game)
    assert game.world.state.telegraph.orders_issued == 0
    results = game.world.state.results.values()
    assert len(results) == 12 and all(r.arrived_s - r.due_s < 3 * 60 for r in results)


def test_opposing_extras_meet_by_signal_with_no_order_and_no_flagman():
    game = potomac(extra("301", "Easton", "Elk Junction"), extra("302", "Elk Junction", "Easton"))
    happened = finish(game)
    assert game.world.state.telegraph.orders_issued == 0
    assert not of_type(happened, train_events.FlagmanSent)
    assert not of_type(happened, events.PassedSignal, aspect=Aspect.STOP)
    assert len(of_type(happened, events.PassedSignal, aspect=Aspect.RESTRICTING)) == 1
    first, second = game.world.state.results.values()
    assert first.left_s < second.arrived_s and second.left_s < first.arrived_s


def test_an_extra_gets_its_running_order_where_the_signals_end():
    game = potomac(extra("301", "Easton", "Jericho"))
    finish(game)
    (entry,) = game.world.state.telegraph.book
    assert entry.order.text == "Eng 301 run extra Elk Junction to Jericho."


def test_a_train_stalled_in_a_block_needs_no_flagman_and_holds_the_next_back():
    calls = (extra(engine, "Easton", "Elk Junction") for engine in ("301", "302"))
    game = potomac(*calls, mishaps=(mishap("engine-failure", "1:04am", "Extra 301 East", 40),))
    game.wait_until("1:40am")
    assert game.train("Extra 301 East").place.edges == ("Easton - Avon",)
    assert game.train("Extra 302 East").in_clear
    assert not of_type(finish(game), train_events.FlagmanSent)


def test_a_flood_of_trains_is_never_let_into_a_jam():
    ends = ("Easton", "Elk Junction")
    game = potomac(*(extra(str(300 + n), *ends[:: 1 - 2 * (n % 2)]) for n in range(14)))
    assert not given(finish(game), AuthorityKind.PASS)


def test_failed_signals_are_passed_on_the_dispatchers_word_at_restricted_speed():
    session = Session.begin(prepare("potomac", "dark-signals"))
    session.advance(at("11:00pm"))
    passings = of_type(session.take_events(), events.PassedSignal, aspect=Aspect.STOP)
    assert {event.signal.split(" eastward")[0].split(" westward")[0] for event in passings} == {
        "Calder",
        "Hale Tower",
    }
    assert all(event.authorized and round(event.speed_mph) <= 15 for event in passings)
    assert_clean(outcome_of(session))


@pytest.mark.parametrize(
    ("start", "end", "kind"),
    [
        ("Easton", "Elk Junction", AuthorityKind.LIMITS),
        ("Elk Junction", "Quarry", AuthorityKind.SUBDIVISION),
        ("Jericho", "Millbank", AuthorityKind.REGISTER),
    ],
)
def test_a_wreck_train_is_let_in_to_a_wreck(start, end, kind):
    derailment = mishap(MishapKind.DERAILMENT, "1:08am", "Extra 301 East")
    game = potomac(
        extra("301", start, end), extra("302", end, start, "1:20am"), mishaps=(derailment,)
    )
    game.finish()
    outcome, happened = outcome_of(game.session), game.session.take_events()
    assert (outcome.violations, outcome.waiting, outcome.collisions) == ([], {}, 0)
    (cleared,) = of_type(happened, train_events.WreckCleared)
    assert cleared.train in [authority.train for authority in given(happened, kind)]
    assert game.world.state.results["Extra 302 West"].arrived_s > cleared.time_s


def test_in_manual_block_a_follower_goes_in_by_clearance_or_not_until_the_block_is_clear():
    game = potomac(*(extra(engine, "Elk Junction", "Jericho") for engine in ("301", "302")))
    happened = finish(game)
    first, second = of_type(
        happened, events.PassedSignal, signal="Elk Junction eastward block signal"
    )
    leaves_s = of_type(happened, train_events.LeftStation, station="Garland")[0].time_s
    assert first.aspect is Aspect.CLEAR
    assert (second.aspect is Aspect.CLEAR) == (second.time_s > leaves_s)
    assert second.aspect is Aspect.CLEAR or second.authorized


def test_with_the_wire_down_an_operator_clears_trains_on_his_own():
    game = Game(
        "6:00am", 0.2, map="potomac", mishaps=(mishap("wire-down", "6:30am", "", 90, "Avon"),)
    )
    permits = of_type(finish(game), events.TrainPermitted, train="No. 1")
    assert permits and not any(event.backed for event in permits)


@pytest.mark.parametrize(("start", "end"), [("Elk Junction", "Quarry"), ("Jericho", "Millbank")])
def test_a_subdivision_has_one_train_at_a_time(start, end):
    game = potomac(extra("301", start, end), extra("302", end, start), extra("303", start, end))
    happened = finish(game)
    assert game.world.state.telegraph.orders_issued == 0
    spans = sorted((r.left_s, r.arrived_s) for r in game.world.state.results.values())
    assert all(one[1] < other[0] + 90 for one, other in pairwise(spans))
    assert len(of_type(happened, events.ReportedClear, untrue=False)) == 3


def test_an_interlocking_saves_the_full_stop_that_a_book_requires():
    game = potomac(extra("301", "Elk Junction", "Jericho"), book="canada-1876")
    happened = finish(game)
    marks = [e for e in of_type(happened, train_events.PassedLandmark) if e.landmark.interlocking]
    assert [round(event.speed_mph) for event in marks] == [15]
    assert not of_type(happened, train_events.Stopped, station="Hale Tower")
    assert of_type(happened, events.CrossingGiven)


def test_a_snapshot_in_the_thick_of_it_goes_on_to_the_same_end():
    session = Session.begin(prepare("potomac", "dark-signals"))
    while not any(a.kind is AuthorityKind.PASS for a in session.world.state.signals.authorities):
        session.step(session.time_s + HOUR_S)
    restored = Session.restore(session.snapshot())
    for each in (session, restored):
        run_to_end(each)
    assert restored.state_hash() == session.state_hash()


def on_line(seed, **terms):
    setup, railroad = prepare("potomac", "day", seed=seed, **terms), random_signalled_line(seed)
    return Session.begin(replace(setup, railroad=railroad, book=book_for(railroad)))


@pytest.mark.parametrize(
    ("seed", "extras", "mishaps"),
    [
        (0, 8, 4),
        # A card that has a first class train catch another short of the terminal.
        (23, 12, 0),
        # Two trains' flagmen put torpedoes on the same spot.
        (131, 14, 12),
        # A train that has lost its schedule makes up time under signals.
        (149, 14, 12),
    ],
)
def test_made_up_lines(seed, extras, mishaps):
    session = on_line(seed, extras=extras, mishaps=mishaps)
    run_to_end(session)
    assert_clean(outcome_of(session))


def busy_morning(seed):
    setup = prepare("potomac", "day", seed=seed, hours=4, extras=10)
    session = Session.begin(replace(setup, scenario=replace(setup.scenario, start_s=at("6:00am"))))
    session.advance(at("8:00am"))
    return session


@pytest.mark.parametrize("seed", range(2))
def test_no_lever_can_wreck_a_train_and_ai_untangles_whatever_it_is_left(seed):
    session = busy_morning(seed)
    assert meddle(session, pull_any_lever, seed, rounds=500, every_s=20) > 15
    run_to_end(session)
    assert_clean(outcome_of(session))


@pytest.mark.parametrize("seed", range(2))
def test_whatever_is_said_the_session_plays_on_to_its_end(seed):
    session = busy_morning(seed)
    assert meddle(session, say_anything, seed, rounds=1000, every_s=6) > 30
    assert Session.restore(session.snapshot()).state_hash() == session.state_hash()
    run_to_end(session)
    assert outcome_of(session).waiting == {}
