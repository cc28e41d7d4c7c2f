"""AI crews, left to the timetable, meet and pass where the printed times have them do it."""

from collections import defaultdict
from itertools import product

import pytest

from orderboard.maps.meets import find_meets
from orderboard.protocol import train_events as events
from orderboard.protocol.crew_view import ChoreKind
from orderboard.railroad.clock import MINUTE_S, NEVER_S
from orderboard.session import Session, prepare
from orderboard.session.outcome import outcome_of
from tests.referee.game import Game
from tests.session.stage import assert_clean


def stays(record):
    """From when to when each train was within each station's limits, by number and station."""
    since_s, found = {}, defaultdict(list)
    for event in record:
        if isinstance(event, events.Called | events.EnteredStation):
            since_s[event.train] = event.time_s
        elif isinstance(event, events.LeftStation | events.TiedUp):
            number = event.train.split()[1]
            found[number, event.station].append((since_s[event.train], event.time_s))
    return found


@pytest.mark.parametrize("map_id", ["kerrville", "waco", "corpus-christi", "canada-southern"])
def test_every_printed_meet_is_made(map_id):
    session = Session.begin(prepare(map_id, "day", hours=48))
    session.advance(NEVER_S)
    assert_clean(outcome_of(session))
    record = session.take_events()
    stayed = stays(record)

    def is_made(meet):
        pairs = product(*(stayed[number, meet.at] for number in meet.trains))
        return any(max(one[0], other[0]) <= min(one[1], other[1]) for one, other in pairs)

    meets = find_meets(session.setup.railroad)
    assert meets and [meet for meet in meets if not is_made(meet)] == []
    # Where the card has three trains at one siding, two share it and one of those backs out.
    assert not [e for e in record if isinstance(e, events.ChoreDone) and e.kind is ChoreKind.SAW]


def three_at_one_siding(folder):
    """Freights No. 21 and No. 22 meet at Middle, where No. 1 goes by them both."""
    (folder / "map.toml").write_text(
        'format = 1\nname = "Three"\nrulebook = "sap-1891"\ndate = 1891-03-03\n'
        'down = "east"\nsuperior = "east"\n'
    )
    (folder / "timetable.csv").write_text(
        "station,mile,siding,office,1,21,22\nclass,,,,1,2,2\ndirection,,,,east,east,west\n"
        "kind,,,,passenger,freight,freight\ndays,,,,daily,daily,daily\ncars,,,,3,12,12\n"
        "Top,0,3000,N,2:15pm,1:25pm,3:50pm\nMiddle,10,2400,N,2:40pm,2:45pm,2:45pm\n"
        "Bottom,20,3000,N,3:05pm,3:50pm,1:30pm\n"
    )
    return str(folder)


@pytest.mark.parametrize("book", ["sap-1891", "erie-1891", "pacific", "canada-1876"])
def test_two_freights_share_a_siding_and_do_not_hold_the_express(tmp_path, book):
    game = Game("1:00pm", 2, book, map=three_at_one_siding(tmp_path))
    game.wait_until("2:38pm")
    assert game.train("No. 21").in_clear and game.train("No. 22").in_clear
    game.finish()
    assert_clean(outcome_of(game.session))
    late_s = {train.train: train.arrived_s - train.due_s for train in game.session.debrief().trains}
    assert late_s["No. 1"] < 3 * MINUTE_S and max(late_s.values()) < 20 * MINUTE_S


@pytest.mark.parametrize(("idle", "other"), [("No. 21", "No. 22"), ("No. 22", "No. 21")])
def test_a_train_gets_out_of_a_shared_siding_though_the_other_crew_does_nothing(
    tmp_path, idle, other
):
    game = Game("1:00pm", 2, map=three_at_one_siding(tmp_path))
    game.wait_until("2:38pm")
    game.take_crew(idle)
    game.wait_until("4:15pm")
    assert game.world.state.results[other].arrived_s
