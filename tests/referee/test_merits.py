from orderboard.protocol import crew_commands as do
from tests.referee.game import AHEAD, Game, mishap


def test_a_clean_trip_on_time():
    game = Game()
    game.finish()
    merits = game.merits_of("conductor:No. 5")
    assert "On time from Boerne." in merits
    assert merits[-1] == "Brought No. 5 into San Antonio without a slip."
    assert game.merits_of("operator:Boerne") == ["Reported No. 5 promptly."]
    earned = sum(merit.merits for merit in game.referee.merits if merit.seat == "conductor:No. 5")
    assert game.referee.scores["conductor:No. 5"].merits == earned


def test_inherited_delay_costs_nothing():
    late, on_time = Game(mishaps=(mishap("engine-failure", "6:41am", minutes=60),)), Game()
    for game in (late, on_time):
        game.finish()
    seat = "engineman:No. 5"
    assert late.referee.scores[seat] == on_time.referee.scores[seat]


def test_dawdling_earns_nothing():
    game = Game()
    game.get_ready("No. 5")
    game.wait_until("6:45am")
    game.start("No. 5")
    game.until_out("No. 5")
    assert game.merits_of("conductor:No. 5") == []


def test_refusing_a_bad_signal():
    game = Game(hours=1.5)
    game.until_at("No. 16", "Leon Springs")
    game.until(lambda: game.train("No. 16").in_clear and game.train("No. 16").stopped_s)
    game.take_crew("No. 16")
    game.take_crew("No. 5")
    game.give("No. 5", do.Drive(0))
    game.wait_until("9:11am")
    game.give("No. 16", AHEAD)
    game.wait(120)
    assert game.merits_of("engineman:No. 16")[-1].startswith("Would not take the signal")
