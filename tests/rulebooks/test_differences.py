"""One act, tried under each of the five books.

Each test lists what becomes of it under the S.A.&A.P., Erie, Easton, Pacific and Canada books, in
that order: the rule that forbids it, or a dash.
"""

import pytest

from orderboard.orders import parse_order, word_order
from orderboard.protocol import crew_commands as do
from orderboard.protocol.base import Refused
from orderboard.protocol.seats import DISPATCHER
from orderboard.railroad.line import Landmark, LandmarkKind
from orderboard.railroad.signals import Colour, Device, Meaning, Swing
from orderboard.rights.examination import Question, examine
from orderboard.rulebooks import RULEBOOK_IDS, load_rulebook
from tests.referee.dispatch import send
from tests.referee.game import EASTBOUND, WESTBOUND, Game, east, mile, west, whistle
from tests.rights.heron import HERON, SAP, at

RUN_EXTRA = "Eng. 99 will run extra from Ash to Fork."
MEET = "Extra 57 West and Extra 52 East will meet at Boerne."


def under_each(act):
    return " ".join(act(book) or "-" for book in RULEBOOK_IDS)


def leaving(train, station, time, run_minutes, **known):
    question = Question(train=train, at=station, time=time, run_minutes=run_minutes, **known)
    return under_each(lambda book: examine(HERON, load_rulebook(book), question).rule)


def rules_against(game, post):
    return ",".join(dict.fromkeys(rule for seat, rule in game.charges if post in seat))


def running(book, post, game=None):
    game = game or Game(book=book)
    game.until_past("No. 5", mile(post))
    game.take_crew("No. 5")
    return game


def stopped_on_the_line(book):
    game = running(book, 217)
    game.give("No. 5", do.Drive(0))
    game.until_stopped("No. 5")
    return game


def test_clearing_an_equal_by_one_minute():
    assert leaving("No. 2", "Bay", "9:29am", 15) == "- - S-87 - -"


def test_going_on_when_an_equal_has_missed_the_meet():
    assert leaving("No. 1", "Cove", "9:46am", 15, overdue=("No. 2",)) == "93a - - 16 35"


def test_going_against_an_equal_that_is_over_an_hour_late():
    assert leaving("No. 2", "Cove", "11:00am", 15, overdue=("No. 1",)) == "84 84 S-71 - 35"


def test_clearing_an_opposing_superior_class_by_five_minutes():
    assert leaving("No. 22", "Bay", "2:05pm", 35) == "- - - 13 -"


def test_keeping_seven_minutes_ahead_of_a_following_superior_class():
    assert leaving("No. 21", "Dale", "2:03pm", 35) == "86 - 86 12 -"


@pytest.mark.parametrize(("time", "rules"), [("10:06am", "- - 91 17 -"), ("10:11am", "- - 91 - -")])
def test_following_six_and_eleven_minutes_behind(time, rules):
    assert leaving("Extra 99 East", "Dale", time, 30, orders=(RUN_EXTRA,)) == rules


@pytest.mark.parametrize(
    ("time", "rules"), [("12:00pm", "- - 82 - -"), ("9:31pm", "107 107 82 - 54")]
)
def test_running_two_and_twelve_hours_late(time, rules):
    assert leaving("No. 1", "Dale", time, 15) == rules


def test_flagging_the_rear_alone():
    def act(book):
        game = stopped_on_the_line(book)
        game.give("No. 5", do.SendFlagman(do.End.REAR))
        game.wait(600)
        return rules_against(game, "No. 5")

    assert under_each(act) == "- - - 36 6"


def test_torpedoes_at_fifteen_and_twenty_poles():
    def act(book):
        game = stopped_on_the_line(book)
        game.give("No. 5", do.SendFlagman(do.End.FRONT))
        for poles, walk_s, torpedoes in ((15, 480, 1), (20, 180, 2), (15, 180, 0)):
            game.give("No. 5", do.WalkFlagman(poles))
            game.wait(walk_s)
            game.give("No. 5", *[do.PlaceTorpedo()] * torpedoes)
        game.wait(600)
        return rules_against(game, "No. 5")

    assert under_each(act) == "- 99 99 36 6"


def test_slowing_without_a_stop_for_two_torpedoes():
    def act(book):
        game = Game("6:00am", 1, book, calls=(east("6:31am"),))
        running(book, 215.5, game).give("No. 5", do.Drive(0))
        game.until_stopped("No. 5")
        game.give("No. 5", do.WalkFlagman(10))
        game.wait(305)
        game.give("No. 5", do.PlaceTorpedo(), do.PlaceTorpedo(), do.SwingFlag(False))
        game.start("No. 5", 25)
        game.until_past(EASTBOUND, mile(217))
        game.take_crew(EASTBOUND)
        game.give(EASTBOUND, do.Drive(15))
        game.until(lambda: game.train(EASTBOUND).bang)
        game.give(EASTBOUND, whistle(".."), do.Drive(6))
        game.wait(200)
        return rules_against(game, EASTBOUND)

    assert under_each(act) == "- - - 2 13"


@pytest.mark.parametrize(("taps", "rules"), [(1, "- - - 7 -"), (2, "52 52 1201 - 93")])
def test_running_on_after_the_bell_cord(taps, rules):
    def act(book):
        game = running(book, 218)
        game.give("No. 5", do.PullCord(taps), do.Drive(25))
        game.wait(150)
        return rules_against(game, "engineman:No. 5")

    assert under_each(act) == rules


@pytest.mark.parametrize(
    ("signal", "rules"),
    [
        (do.PullCord(1), "119 119 1000 42 17"),
        (do.PullCord(2), "119 - - 42 17"),
        (do.GiveSignal(Swing.UP_AND_DOWN), "- - - 42 17"),
        (do.GiveSignal(Swing.CIRCLE), "119 119 1000 42 -"),
    ],
)
def test_leaving_a_station_on_the_cord_or_a_lamp(signal, rules):
    def act(book):
        game = Game(book=book)
        game.until_at("No. 5", "Ganahl")
        game.take_crew("No. 5")
        game.wait_until("7:02am")
        game.give("No. 5", signal, do.RingBell(True), do.Drive(20))
        game.until_out("No. 5")
        return rules_against(game, "No. 5")

    assert under_each(act) == rules


@pytest.mark.parametrize(
    ("blasts", "rules"),
    [("--..", "- - 32 38 88"), ("--.", "66 66 - 38 88"), ("-..", "66 66 32 - -")],
)
def test_whistling_for_a_crossing(blasts, rules):
    def act(book):
        game = running(book, 220.45)
        game.give("No. 5", do.Drive(25), whistle(blasts), do.RingBell(True))
        game.until_past("No. 5", mile(219.5))
        return rules_against(game, "No. 5")

    assert under_each(act) == rules


def test_calling_attention_to_signals_with_one_long_and_two_short():
    def act(book):
        game = Game("6:00am", 1.5, book, calls=(east("6:05am", cars=3, section_of="5"),))
        game.wait_until("8:45am")
        game.until(lambda: "No. 16" in game.train("No. 5").in_sight, every_s=2)
        game.take("engineman:No. 5")
        game.give("No. 5", whistle("-.."))
        game.wait(200)
        return rules_against(game, "No. 5")

    assert under_each(act) == "- - 32 38 88"


@pytest.mark.parametrize(
    ("colour", "rules"), [(Colour.WHITE, "- - - 1 71"), (Colour.GREEN, "110 110 201 - 71")]
)
def test_the_colour_that_an_extra_shows(colour, rules):
    def act(book):
        game = Game("9:00am", book=book, calls=(east("9:01am"),))
        game.until(lambda: EASTBOUND in game.world.state.trains and game.train(EASTBOUND).started_s)
        game.take_crew(EASTBOUND)
        game.give(EASTBOUND, do.ShowSignals(colour), do.Drive(12))
        game.until_past(EASTBOUND, mile(221))
        return rules_against(game, EASTBOUND)

    assert under_each(act) == rules


def test_passing_an_office_whose_operator_has_not_touched_his_signal():
    def act(book):
        game = Game(book=book)
        game.take("operator:Ganahl")
        game.until_at("No. 5", "Ganahl")
        game.take_crew("No. 5")
        game.wait_until("7:02am")
        ahead = game.world.book.code(Device.HAND, Meaning.GO_AHEAD).pattern
        game.give("No. 5", do.GiveSignal(Swing(ahead)), do.RingBell(True), do.Drive(20))
        game.until_out("No. 5")
        return rules_against(game, "No. 5")

    assert under_each(act) == "- 524 - - -"


def test_a_meet_sent_without_signatures():
    def act(book):
        game = Game("9:00am", book=book, calls=(east("9:01am"), west("9:01am")))
        game.take(DISPATCHER)
        game.wait(120)
        try:
            send(game, MEET, ("San Antonio", WESTBOUND), ("Kerrville", EASTBOUND), signed=False)
        except Refused:
            return "refused"
        return rules_against(game, DISPATCHER)

    assert under_each(act) == "- 509 - refused refused"


def test_the_words_of_one_order():
    forms = parse_order("No 1 has right over No 2 Fork to Bay", HERON, SAP, at("8:00am"))
    assert [word_order(forms, HERON, load_rulebook(book)) for book in RULEBOOK_IDS] == [
        *["No. 1 has right of track against No. 2 Fork to Bay."] * 2,
        "No 1 has right over No 2 Fork to Bay.",
        *["No. 1 will run from Fork to Bay regardless of No. 2."] * 2,
    ]


def test_running_a_passenger_train_at_42_mph():
    def act(book):
        game = running(book, 219.5)
        game.give("No. 5", do.Drive(42))
        game.until_past("No. 5", mile(214))
        return rules_against(game, "No. 5")

    assert under_each(act) == "106b 2 - 18 -"


def test_running_over_a_railroad_crossing_without_a_stop():
    """Four books ask only for a whistle."""

    def act(book):
        crossing = Landmark(kind=LandmarkKind.RAILROAD_CROSSING, x_ft=mile(217))
        game = running(book, 217.8, Game(book=book).with_landmarks(crossing))
        game.give("No. 5", do.Drive(25))
        game.until_past("No. 5", mile(216.5))
        return rules_against(game, "No. 5")

    assert under_each(act) == "39 39 14-K 45 50"
