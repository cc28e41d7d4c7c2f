from msgspec.structs import replace

from orderboard.session.jobs import best_first
from orderboard.session.outcome import outcome_of, run_to_end
from tests.session.stage import Stage, at, extra, line


def test_after_the_scenarios_own_choice_the_train_last_called_is_offered_first():
    calls = extra("1", "Ash"), extra("3", "Ash", "8:02am"), extra("5", "Ash", "8:04am")
    session = Stage(line(), *calls).session
    session.advance(at("8:05am"))
    offered = best_first(session.seats(), ["conductor:Extra 1 East", "conductor:No. 9"])
    assert [seat for seat in offered if seat.startswith("conductor")] == [
        "conductor:Extra 1 East",
        "conductor:Extra 5 East",
        "conductor:Extra 3 East",
    ]
    assert sorted(offered) == sorted(line.seat for line in session.seats())


def test_an_extra_with_way_cars_sets_one_out_and_picks_one_up():
    stage = Stage(line(), replace(extra("1", "Ash"), way_cars=("Oak",)), dispatcher=True)
    train = stage.train("Extra 1 East")
    set_out, pick_up = train.switch_list
    assert [(move.station, move.pick_up) for move in train.switch_list] == [
        ("Oak", False),
        ("Oak", True),
    ]
    run_to_end(stage.session)
    numbers = [car.number for car in train.consist.cars]
    assert pick_up.car.number in numbers and set_out.car.number not in numbers
    outcome = outcome_of(stage.session)
    assert (outcome.finished, outcome.violations) == (1, [])
