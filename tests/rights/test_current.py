import pytest

from orderboard.maps import load_map
from orderboard.orders import parse_order
from orderboard.orders.forms import Order
from orderboard.railroad.clock import DAY_S, read_time
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.timetable import Identity
from orderboard.rights import Holding, Knowledge, Passing, Rights, Timing, find_laps
from orderboard.rulebooks import RULEBOOK_IDS, book_for

ERIE = load_map("erie").railroad
BOOK = book_for(ERIE)
ROUND = "No. 2 has right of track against No. 1 Coulter to Elkhorn."


def at(text):
    return read_time(text)[0]


def identity(name):
    """A schedule's number, or an engine and a direction."""
    schedule = ERIE.schedule.get(name)
    is_east = schedule.heading > 0 if schedule else name.endswith("east")
    return Identity(
        engine=name.split()[0],
        heading=ERIE.heading(*("Marlow", "Lorne")[:: 1 if is_east else -1]),
        direction="east" if is_east else "west",
        kind=schedule.kind if schedule else TrainKind.FREIGHT,
        number=name if schedule else "",
    )


def knowledge(name, orders=(), gone=(), first="5:00am", last="11:00pm"):
    train = identity(name)
    origin, destination = ("Marlow", "Lorne")[:: train.heading]
    return Knowledge(
        train=train,
        origin=origin,
        destination=destination,
        orders=tuple(
            Order(number=sum(text.encode()), issued_s=at(first), text=text, forms=forms)
            for text in orders
            for forms in [parse_order(text, ERIE, BOOK, at(first))]
        ),
        passings=tuple(Passing(train=identity(n), station="Fenner", time_s=0) for n in gone),
        first_run_s=at(first),
        last_run_s=at(last),
    )


def may_run(known, start, end, leave, minutes=25, book=BOOK):
    timings = Timing(start, at(leave)), Timing(end, at(leave) + minutes * 60)
    return Rights(ERIE, book, known).may_run(timings)


def way_freight(**more):
    return knowledge("84", first="12:00pm", last="3:00pm", **more)


def test_an_opposing_superior_train_does_not_matter_with_the_current():
    known = way_freight(gone=["8"])
    assert may_run(known, "Fenner", "Galt Tower", "4:10pm").may_leave
    assert Rights(ERIE, BOOK, known).must_clear("Fenner", at("4:25pm")) is None


def test_a_following_superior_train_still_does():
    answer = may_run(way_freight(), "Elkhorn", "Fenner", "2:45pm")
    assert (answer.may_leave, answer.against, answer.rule) == (False, "No. 8", "86")


@pytest.mark.parametrize("book", RULEBOOK_IDS)
def test_nothing_goes_on_to_single_track_until_the_superior_train_has_come(book):
    book, move = book_for(ERIE, book), ("Galt Tower", "Harlan", "4:20pm")
    answer = may_run(way_freight(gone=["8"]), *move, book=book)
    assert answer.against == "No. 7"
    assert answer.rule == ("95" if book.id == "erie-1891" else "Erie 95")
    assert may_run(way_freight(gone=["8", "7"]), *move, book=book).may_leave


def test_coming_off_single_track_a_train_must_be_in_by_the_opposing_trains_time():
    rights = Rights(ERIE, BOOK, knowledge("81", first="7:50am", last="8:10am"))
    assert rights.must_clear("Galt Tower", at("9:00am"), short=True).train == "No. 2"
    assert rights.must_clear("Galt Tower", at("9:00am")) is None


def test_an_order_between_crossovers_runs_a_train_against_the_current_and_holds_the_other():
    rights = Rights(ERIE, BOOK, knowledge("2", [ROUND]))
    assert rights.against_current("Coulter", at("8:26am")).stations[-1] == "Elkhorn"
    due = rights.due_on_other_main("Coulter", "Elkhorn", at("8:26am"), at("9:20am"))
    assert [trip.name() for trip in due] == ["No. 81"]
    assert may_run(knowledge("1", [ROUND]), "Fenner", "Elkhorn", "8:45am").may_leave
    assert may_run(knowledge("1", [ROUND]), "Elkhorn", "Dunmore", "9:00am").against == "No. 2"
    assert may_run(knowledge("1", [ROUND], ["2"]), "Elkhorn", "Dunmore", "9:00am").may_leave


def test_an_order_that_does_not_end_at_crossovers_changes_nothing_on_double_track():
    order = "No. 2 has right of track against No. 1 Ashby to Lorne."
    assert (
        Rights(ERIE, BOOK, knowledge("2", [order])).against_current("Coulter", DAY_S // 3) is None
    )
    assert may_run(knowledge("1", [order]), "Elkhorn", "Dunmore", "9:00am").may_leave


def laps(*trains):
    holdings = [
        Holding(knowledge=knowledge(name, orders), station=station, time_s=at("5:00am"))
        for name, station, orders in trains
    ]
    return find_laps(ERIE, BOOK, holdings)


@pytest.mark.parametrize(("end", "count"), [("Galt Tower", 0), ("Harlan", 1)])
def test_opposing_extras_need_a_meet_only_where_they_share_single_track(end, count):
    east = "71 east", "Marlow", [f"Eng. 71 will run extra from Marlow to {end}."]
    west = "72 west", "Lorne", ["Eng. 72 will run extra from Lorne to Marlow."]
    assert len(laps(east, west)) == count


@pytest.mark.parametrize(("theirs", "count"), [([ROUND], 0), ([], 1)])
def test_the_train_whose_main_is_taken_must_hold_the_order(theirs, count):
    assert len(laps(("2", "Marlow", [ROUND]), ("1", "Lorne", theirs))) == count
