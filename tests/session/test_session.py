from random import Random

import msgspec
import pytest
from msgspec.structs import replace

from orderboard.protocol import seats
from orderboard.protocol import train_events as events
from orderboard.protocol.base import Refused
from orderboard.protocol.controls import EndSession, LeaveSeat, SetClock, TakeSeat
from orderboard.protocol.crew_commands import SendFlagman
from orderboard.protocol.crew_view import ChoreKind
from orderboard.protocol.views import Ending
from orderboard.railroad.clock import HOUR_S, MINUTE_S, NEVER_S
from orderboard.railroad.errors import BadInput
from orderboard.railroad.line import MILE_FT
from orderboard.railroad.scenario import Blunder
from orderboard.session import Session, prepare
from orderboard.session.outcome import outcome_of, run_to_end
from tests.referee.game import Game
from tests.session.lines import random_line
from tests.session.stage import Stage, assert_clean, at, extra, line


def finished(setup):
    session = Session.begin(setup)
    run_to_end(session)
    return session


@pytest.fixture(scope="module")
def tuesday():
    session = Session.begin(prepare("kerrville", "day"))
    session.advance(NEVER_S)
    return session, session.take_events()


def test_no_16_takes_the_siding_for_no_5_at_leon_springs(tuesday):
    session, record = tuesday
    assert_clean(outcome_of(session))
    there = [e for e in record if getattr(e, "station", "") == "Leon Springs"]
    (cleared,) = [e for e in there if isinstance(e, events.ClearedMain)]
    assert cleared.train == "No. 16" and cleared.time_s <= at("9:05am")
    left_s = {e.train: e.departed_s for e in there if isinstance(e, events.LeftStation)}
    assert at("9:10am") <= left_s["No. 5"] < at("9:11am")
    assert at("9:10am") <= left_s["No. 16"] < at("9:13am")


def test_regular_trains_keep_within_three_minutes_of_the_card(tuesday):
    session, record = tuesday
    schedules = session.setup.railroad.schedule
    departures = [e for e in record if isinstance(e, events.LeftStation)]
    assert len(departures) == 27
    for left in departures:
        stop = schedules[left.train.removeprefix("No. ")].stop_at[left.station]
        assert 0 <= left.departed_s - stop.leave_s <= 3 * MINUTE_S, left
    for result in session.debrief().trains:
        assert -MINUTE_S <= result.arrived_s - result.due_s <= 3 * MINUTE_S, result


def test_the_local_has_cars_to_work_and_water_to_take(tuesday):
    done = {e.kind for e in tuesday[1] if isinstance(e, events.ChoreDone) and e.train == "No. 16"}
    assert {ChoreKind.SET_OUT, ChoreKind.PICK_UP, ChoreKind.WATER} <= done


@pytest.mark.parametrize("seed", range(2))
def test_a_busy_day_is_clean(seed):
    assert_clean(outcome_of(finished(prepare("kerrville", "day", seed=seed, extras=12))))


@pytest.mark.parametrize(("seed", "mishaps"), [(10, 8), (24, 10), (53, 8), (121, 8)])
def test_a_day_of_mishaps_is_clean(seed, mishaps):
    setup = prepare("kerrville", "day", seed=seed, extras=8, mishaps=mishaps)
    assert_clean(outcome_of(finished(setup)))


@pytest.mark.parametrize("seed", range(3))
def test_a_made_up_line_is_clean(seed):
    setup = prepare("kerrville", "day", seed=seed, extras=6)
    assert_clean(outcome_of(finished(replace(setup, railroad=random_line(seed, 4 + 3 * seed)))))


@pytest.mark.parametrize("book", ["erie-1891", "easton-1925", "pacific", "canada-1876"])
def test_kerrville_is_clean_under_every_book(book):
    assert_clean(outcome_of(finished(prepare("kerrville", "day", book, hours=12, extras=4))))


def test_under_the_pacific_book_a_train_stops_at_a_meet_though_the_other_has_gone():
    assert_clean(outcome_of(finished(prepare("kerrville", "day", "pacific", seed=4, extras=8))))


def test_the_seed_settles_the_run():
    hashes = [
        finished(prepare("kerrville", "day", seed=seed, hours=6, extras=2)).state_hash()
        for seed in (1, 1, 2)
    ]
    assert hashes[0] == hashes[1] != hashes[2]


def test_restoring_at_any_moment_gives_the_unbroken_run():
    blunders = [Blunder.NO_FLAG, Blunder.MISCOPIED_ORDER]
    setup = prepare("kerrville", "day", seed=4, hours=10, extras=5, mishaps=6, blunders=blunders)
    session, chance, moments = Session.begin(setup), Random(1), set()
    while not session.ended:
        for _ in range(chance.randint(1, 40)):
            session.step(session.time_s + chance.randint(1, 900))
        state = session.world.state
        moments |= {"flagman out"} if state.flagmen else set()
        if any(office.copies for office in state.telegraph.offices.values()):
            moments.add("order in hand")
        session = Session.restore(session.snapshot())
    assert moments == {"flagman out", "order in hand"}
    assert session.state_hash() == finished(setup).state_hash()


@pytest.mark.parametrize("ratio", [1, 8, 600])
def test_the_clock_ratio_changes_nothing_that_happens(ratio):
    setup = prepare("kerrville", hours=1)
    fast, ticked = Session.begin(setup), Session.begin(setup)
    for session in (fast, ticked):
        session.control(SetClock(ratio, elastic=False))
    goal_s = fast.time_s + HOUR_S
    while ticked.time_s < goal_s:
        ticked.tick(0.7)
    fast.advance(ticked.time_s)
    assert fast.state_hash() == ticked.state_hash()


def test_seats_change_hands_at_any_moment_and_the_work_goes_on():
    session, chance = Session.begin(prepare("kerrville", hours=2)), Random(5)
    while not session.ended:
        seat = chance.choice(session.seats()).seat
        session.control(TakeSeat(seat, "Ada"))
        for command in session.desk(seat).advice.commands[:1]:
            session.command(seat, command)
        if seat in session.state.players:
            session.control(LeaveSeat(seat))
        session.advance(session.time_s + chance.randint(1, 90))
    assert_clean(outcome_of(session))


def test_a_run_in_which_nothing_can_move_ends_stalled_and_says_who_waits_for_whom():
    stage = Stage(line(), extra("1", "Ash"), extra("2", "Yew"))
    stage.hand_order("Extra 1 East and Extra 2 West will meet at Oak.", "Extra 1 East")
    stage.let_run("Extra 1 East")
    outcome = stage.finish()
    assert stage.session.debrief().ending is Ending.STALLED
    assert (outcome.finished, outcome.stalled) == (0, 2)
    assert "for Extra 2 West" in outcome.waiting["Extra 1 East"]
    assert "no schedule or running order" in outcome.waiting["Extra 2 West"]


def test_a_person_is_scored_only_for_his_own_time_in_a_seat():
    session, seat = Session.begin(prepare("kerrville")), seats.engineman("No. 5")
    assert session.desk(seat).score.merits > 0
    session.control(TakeSeat(seat, "Ada"))
    assert (session.desk(seat).score.merits, session.desk(seat).merits) == (0, ())


def test_an_ended_session_takes_no_more():
    session = Session.begin(prepare("kerrville"))
    session.control(EndSession())
    with pytest.raises(Refused, match="over"):
        session.control(TakeSeat(seats.DISPATCHER, "Ada"))


def test_a_damaged_or_newer_snapshot_is_refused_by_name():
    snapshot = Session.begin(prepare("kerrville", "day")).snapshot()
    with pytest.raises(BadInput, match="damaged"):
        Session.restore(snapshot[:-20])
    newer = msgspec.msgpack.encode(msgspec.msgpack.decode(snapshot) | {"version": 99})
    with pytest.raises(BadInput, match="newer"):
        Session.restore(newer)


def test_a_branch_train_gets_to_the_junction_whose_register_it_needs():
    session = Session.begin(prepare("canada-southern", "day", hours=7.5))
    session.advance(at("9:30am"))
    result = session.world.state.results["No. 8"]
    assert result.arrived_s is not None and result.arrived_s - result.due_s < 15 * MINUTE_S
    assert session.debrief().violations == ()


def test_a_fault_in_ai_stops_a_simulation_but_not_a_game(monkeypatch, caplog):
    alone, played = (Session.begin(prepare("kerrville")) for _ in range(2))
    played.control(TakeSeat(seats.DISPATCHER, "Ada"))
    monkeypatch.setattr("orderboard.crews.minds.conductor_duty", lambda _: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        alone.advance(alone.time_s + HOUR_S)
    played.advance(played.time_s + HOUR_S)
    assert "conductor:No. 5" in caplog.text
    caplog.clear()
    monkeypatch.undo()
    played.control(LeaveSeat(seats.DISPATCHER))
    played.advance(played.time_s + 2 * HOUR_S)
    assert played.world.state.results["No. 5"].arrived_s is not None


@pytest.mark.parametrize("seed", range(2))
def test_a_day_of_every_blunder_comes_to_an_end(seed):
    session = finished(prepare("kerrville", "day", seed=seed, extras=4, blunders=list(Blunder)))
    made = [blunder.kind for blunder in session.state.blunders]
    assert len(set(made)) == len(made) > 8
    assert len(session.debrief().violations) > 8


def test_two_trains_that_come_to_a_junction_together_go_in_one_at_a_time():
    session = Session.begin(prepare("corpus-christi", "day", seed=24, extras=8))
    session.advance(at("2:30pm"))
    assert session.debrief().collisions == 0
    run_to_end(session)
    assert_clean(outcome_of(session))


def test_an_operator_is_shown_a_flagman_who_sets_out_in_his_sight():
    game = Game()
    game.until_at("No. 5", "Ganahl")
    game.take_crew("No. 5")
    game.session.take_changed()
    game.give("No. 5", SendFlagman())
    assert "operator:Ganahl" in game.session.take_changed()


def test_what_a_desk_was_last_sent_shows_each_train_on_its_track_and_the_water_left():
    def seen(view):
        places = {train.id: train.place for train in view.scene.trains}
        train = getattr(view, "train", None)
        return places, train and train.range_ft // MILE_FT

    session = Session.begin(prepare("kerrville", "leon-springs", seed=1))
    watched = ["operator:Boerne", "operator:Waring", "operator:Comfort", "engineman:No. 16"]
    sent = {seat: seen(session.desk(seat).view) for seat in watched}
    tracks = set()
    for time_s in range(session.time_s, at("11:30am"), 5):
        session.advance(time_s)
        changed = session.take_changed()
        for seat in watched:
            now = seen(session.desk(seat).view)
            assert seat in changed or now == sent[seat], (seat, time_s)
            sent[seat] = now
            tracks |= {edge for place in now[0].values() for edge in place.edges}
    assert "Boerne siding" in tracks
