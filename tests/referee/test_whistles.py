import pytest

from orderboard.protocol import crew_commands as do
from orderboard.railroad.line import Landmark, LandmarkKind
from orderboard.referee.trip import blasts_in_words
from tests.referee.game import EASTBOUND, Game, east, engineman, mile, whistle

BELL = do.RingBell(True)


def running_at(post):
    game = Game()
    game.until_past("No. 5", mile(post))
    game.take_crew("No. 5")
    game.give("No. 5", do.Drive(25))
    return game


@pytest.mark.parametrize(
    ("given", "charges"),
    [
        ((whistle("--.."), BELL), []),
        ((BELL,), engineman("No. 5", "49")),
        ((whistle("--.."),), engineman("No. 5", "70")),
        ((), engineman("No. 5", "49")),
        ((whistle("..--"), BELL), engineman("No. 5", "66")),
        ((whistle("..--"), whistle("--.."), BELL), []),
    ],
    ids=["right", "no whistle", "no bell", "neither", "wrong, charged once", "wrong, then right"],
)
def test_a_road_crossing(given, charges):
    game = running_at(220.8)
    game.until_past("No. 5", mile(220.45))
    game.give("No. 5", *given)
    game.until_past("No. 5", mile(219.5))
    assert game.charges == charges


@pytest.mark.parametrize(("late_s", "charges"), [(10, []), (30, engineman("No. 5", "49"))])
def test_a_person_may_whistle_a_little_late(late_s, charges):
    game = running_at(220.8)
    game.give("No. 5", BELL)
    game.until_past("No. 5", mile(220.2))
    game.wait(late_s)
    game.give("No. 5", whistle("--.."))
    game.wait(60)
    assert game.charges_under("49") == charges


@pytest.mark.parametrize(("given", "charges"), [("-", []), ("", engineman("No. 5", "39"))])
def test_a_station(given, charges):
    game = running_at(212.8)
    game.give("No. 5", *[whistle(given)] if given else [], do.Drive(25, mile(211.5)))
    game.until_stopped("No. 5")
    game.wait(30)
    assert game.charges == charges


def test_backing_into_a_station_takes_no_station_whistle():
    game = running_at(221.8)
    game.give("No. 5", do.Drive(0))
    game.until_stopped("No. 5")
    game.give("No. 5", do.Drive(4, mile(222.02), backward=True))
    game.until_at("No. 5", "Kerrville")
    game.wait(60)
    assert game.charges_under("39") == []


@pytest.mark.parametrize("pattern", ["--..", "-", "----", "---", "-..", "..", ".-.-.-"])
def test_whistling_for_nothing(pattern):
    game = running_at(216.8)
    game.give("No. 5", whistle(pattern))
    game.wait(40)
    assert game.charges == engineman("No. 5", "66")


def meeting_a_first_section():
    game = Game("6:00am", 1.5, calls=(east("6:05am", cars=3, section_of="5"),))
    game.wait_until("8:45am")
    game.until(lambda: "No. 16" in game.train("No. 5").in_sight, every_s=2)
    return game


def test_signals_carried_are_sounded_and_answered():
    game = meeting_a_first_section()
    game.wait(600)
    assert game.charges_under("48") == []


@pytest.mark.parametrize("silent", ["No. 5", "No. 16"])
def test_signals_carried_are_charged_to_the_silent_engine(silent):
    game = meeting_a_first_section()
    game.take(f"engineman:{silent}")
    game.wait(600)
    assert game.charges_under("48") == engineman(silent, "48")


def test_blasts_are_put_in_words():
    assert blasts_in_words("--..") == "two long, two short"
    assert blasts_in_words("." * 9) == "9 short"


@pytest.mark.parametrize(("given", "charges"), [(".....", []), ("", engineman(EASTBOUND, "46"))])
def test_a_tunnel_where_the_book_has_a_whistle_for_it(given, charges):
    tunnel = Landmark(kind=LandmarkKind.TUNNEL, x_ft=mile(219), length_ft=400)
    game = Game("9:00am", book="pacific", calls=(east("9:01am"),)).with_landmarks(tunnel)
    game.until_past(EASTBOUND, mile(219.6))
    game.take_crew(EASTBOUND)
    game.give(EASTBOUND, *[whistle(given)] if given else [])
    game.until_past(EASTBOUND, mile(218.5))
    assert game.charges == charges
