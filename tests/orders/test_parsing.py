import contextlib
import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from orderboard.orders import (
    AmbiguousWord,
    MalformedOrder,
    OrderError,
    UnknownWord,
    forms,
    parse_order,
    suggest,
    trains_named,
)
from orderboard.orders.forms import SpecialStop, TrainRef
from orderboard.railroad.line import Heading
from orderboard.rulebooks import RULEBOOK_IDS, load_rulebook
from tests.rights.heron import SAP, at, line, schedule

NAMES = ("Ash", "Bay", "Cove", "Dale", "San Antonio", "San Marcos", "West Point", "Tonawanda")
ROAD = line(
    NAMES,
    [
        schedule(number, 1, Heading.DOWN, NAMES[:4], "23:00 23:30 0:10 0:30")
        for number in ("1", "2", "3", "4", "6", "12")
    ],
    date=datetime.date(1896, 2, 27),
)
NOW_S = at("6:00")
ONE, TWO, THREE, FOUR, SIX, TWELVE = (TrainRef(number=n) for n in ("1", "2", "3", "4", "6", "12"))
EAST, WEST = TrainRef(engine="95", direction="east"), TrainRef(engine="231", direction="west")
LIMITS = ("Bay", "Cove")
HOURS = {"engine": "292", "between": LIMITS, "from_s": at("7:00"), "until_s": at("18:00")}


def parse(text, now_s=NOW_S, book=SAP):
    return list(parse_order(text, ROAD, book, now_s))


def meet(train, other, at, **more):
    return forms.Meet(train=train, other=other, at=at, **more)


def siding(train, other, at, **more):
    return meet(train, other, at, takes_siding=True, **more)


# The prescribed wording of each example in the books, with this line's stations and trains.
EXAMPLES = {
    "No. 1 and No. 2 will meet at Bay.": [meet(ONE, TWO, "Bay")],
    "No. 3 and 2d No. 4 will meet at Bay.": [meet(THREE, TrainRef(number="4", section=2), "Bay")],
    "No. 4 and 2d Section No. 3 will meet at Bay.": [
        meet(FOUR, TrainRef(number="3", section=2), "Bay")
    ],
    "No. 1 and Extra 95 will meet at San Antonio.": [
        meet(ONE, TrainRef(engine="95"), "San Antonio")
    ],
    "Extra 95 East, and Extra 231 West, will meet at Bay.": [meet(EAST, WEST, "Bay")],
    "No. 1 will pass No. 3 at Bay.": [forms.Pass(train=ONE, other=THREE, at="Bay")],
    "No. 4 will run ahead of No. 6 from Bay (to Dale).": [
        forms.RunAhead(train=FOUR, other=SIX, start="Bay", end="Dale")
    ],
    "No. 2 has right of track against No. 1 (Ash) to Bay.": [
        forms.RightOfTrack(train=TWO, other=ONE, start="Ash", end="Bay")
    ],
    "Extra 37 has right of track against No. 3 to Bay.": [
        forms.RightOfTrack(train=TrainRef(engine="37"), other=THREE, end="Bay")
    ],
    "Work Train Extra 275, has right of track over all trains between Bay and Cove from 5 p. m.": [
        forms.WorkRight(engine="275", between=LIMITS, from_s=at("17:00"))
    ],
    "All regular trains have right of track against No. 1 (between Bay and Cove).": [
        forms.RegularsHaveRight(train=ONE, between=LIMITS)
    ],
    "No. 1 will run 20 mins. late from Ash to Bay.": [
        forms.RunLate(train=ONE, minutes=20, start="Ash", end="Bay")
    ],
    "No. 1 will wait at Bay until 10 a. m. for No. 2.": [
        forms.Wait(train=ONE, at="Bay", until_s=at("10:00"), other=TWO)
    ],
    "No. 1 will carry signals (Ash) to Bay for Engine 85.": [
        forms.CarrySignals(train=ONE, start="Ash", end="Bay", engine="85")
    ],
    "2d Section No. 1 will carry signals to Bay for Eng. 90.": [
        forms.CarrySignals(train=TrainRef(number="1", section=2), end="Bay", engine="90")
    ],
    "Engines 70, 85 and 90 will run as 1st, 2d and 3d sections of No. 1 Ash to Bay.": [
        forms.RunAsSections(engines=("70", "85", "90"), number="1", start="Ash", end="Bay")
    ],
    "Eng. 85 is annulled as (second) section of No. 1 (from Bay). Following sections will "
    "change numbers accordingly.": [
        forms.AnnulSection(
            engine="85", train=TrainRef(number="1", section=2), start="Bay", renumber=True
        )
    ],
    "Eng. 77 will run as special (passenger train), leaving Ash on Thursday, Feb. 27th, on "
    "the following schedule, and will have the right of track over all trains :\nLeave Ash "
    "11:30 p. m.\nBay 12:25 a. m.\nArrive Dale 2:22 a. m.": [
        forms.Special(
            engine="77",
            passenger=True,
            stops=(
                SpecialStop("Ash", at("23:30")),
                SpecialStop("Bay", at("0:25", 1)),
                SpecialStop("Dale", at("2:22", 1)),
            ),
        )
    ],
    "Eng. 75 will run as special passenger train, leaving Ash, Thursday, Feb. 27, with the "
    "rights of a first-class train, east, on the following schedule, which is a supplement to"
    " Time-table No. 10. Leave Ash 10 a.m. Bay 10.30 a.m., passing No. 12. Cove 11 a.m., "
    "meeting No. 1. Arrive Dale 11.30 a.m.": [
        forms.Special(
            engine="75",
            passenger=True,
            train_class=1,
            stops=(
                SpecialStop("Ash", at("10:00")),
                SpecialStop("Bay", at("10:30"), passing=(TWELVE,)),
                SpecialStop("Cove", at("11:00"), meeting=(ONE,)),
                SpecialStop("Dale", at("11:30")),
            ),
        )
    ],
    "Eng. 99 will run extra from Ash to Bay.": [
        forms.RunExtra(engine="99", start="Ash", end="Bay")
    ],
    "Eng. 292 will work as an extra (from 7 a. m.) (until 6 p. m.) between Bay and Cove.": [
        forms.Work(**HOURS)
    ],
    "Eng. 292 will run extra to Bay and work as an extra train from 7 a. m. until 6 p. m. "
    "between Bay and Cove.": [
        forms.RunExtra(engine="292", end="Bay"),
        forms.Work(**HOURS),
    ],
    "Work train 292 will keep clear of Extra 231, west, between Bay and Cove, after 2:10 p. m.": [
        forms.KeepClear(engine="292", other=WEST, between=LIMITS, after_s=at("14:10"))
    ],
    "Extra 76 will protect itself against Work Train Extra 95 between Bay and Cove.": [
        forms.ProtectAgainst(train=TrainRef(engine="76"), engine="95", between=LIMITS)
    ],
    "Engine 292 will work as an extra from 7 a.m. until 6 p.m. between Bay and Cove "
    "protecting itself against all trains.": [forms.Work(**HOURS, protecting=True)],
    "Eng. 292 is working as an extra between Bay and Cove.": [
        forms.WorkNotice(engine="292", between=LIMITS)
    ],
    "Hold No. 2 for orders.": [forms.Hold(train=TWO)],
    "Hold all trains (east).": [forms.Hold(direction="east")],
    "Hold No. 2 at Bay.": [forms.Hold(train=TWO, at="Bay")],
    "Hold all trains east at Bay.": [forms.Hold(direction="east", at="Bay")],
    "No. 2 may go.": [forms.MayGo(train=TWO)],
    "No. 1 of Feb. 29th is annulled.": [forms.AnnulTrain(train=ONE, day=2)],
    "No. 3, due to leave Cove Saturday, Feb. 29th, is annulled from Cove.": [
        forms.AnnulTrain(train=THREE, day=1, start="Cove")
    ],
    "Order No. 10 is annulled.": [forms.AnnulOrder(number=10)],
    "This supersedes Order No. 4.": [forms.Supersede(number=4)],
    "this instead of order No 4": [forms.Supersede(number=4)],
    "No. 1 and No. 2 will meet at Bay, instead of at Cove.": [
        meet(ONE, TWO, "Bay", instead_of="Cove")
    ],
    "No 1 Eng 601 take siding and meet No 2 Eng 311 at Bay.": [siding(ONE, TWO, "Bay")],
    "Work Extra 95 East take siding and meet Extra 231 West at Bay.": [siding(EAST, WEST, "Bay")],
    "No 1 Eng 601 and No 3 Eng 301 take siding and meet No 2 Eng 604 and No 4 Eng 606 at Cove.": [
        siding(train, other, "Cove") for train in (ONE, THREE) for other in (TWO, FOUR)
    ],
    "Extra 231 West take siding and meet No 2 Eng 604 at Bay take siding and meet No 4 Eng "
    "605 at Cove and take siding and meet No 6 Eng 606 at Dale.": [
        siding(WEST, TWO, "Bay"),
        siding(WEST, FOUR, "Cove"),
        siding(WEST, SIX, "Dale"),
    ],
    "No 1 Eng 601 has right over No 2 Eng 312 Ash to Bay.": [
        forms.RightOfTrack(train=ONE, other=TWO, start="Ash", end="Bay")
    ],
    "Extra 95 East has right over Extra 231 West Ash to Dale and wait at Bay until 210pm Cove"
    " 325pm for Extra 231 West.": [
        forms.RightOfTrack(train=EAST, other=WEST, start="Ash", end="Dale"),
        forms.Wait(train=EAST, at="Bay", until_s=at("14:10"), other=WEST),
        forms.Wait(train=EAST, at="Cove", until_s=at("15:25"), other=WEST),
    ],
    "No 1 Eng 601 wait at Bay until 959 am Cove 1030 am.": [
        forms.Wait(train=ONE, at="Bay", until_s=at("9:59")),
        forms.Wait(train=ONE, at="Cove", until_s=at("10:30")),
    ],
    "Westward trains except Extra 231 West wait at Bay until 701pm.": [
        forms.WaitAll(direction="west", other=WEST, at="Bay", until_s=at("19:01"))
    ],
    "Eng 97 and 99 coupled run extra Ash to Bay.": [
        forms.RunExtra(engine="97", start="Ash", end="Bay")
    ],
    "Engs 97 and 99 run as two extras Ash to Bay.": [
        forms.RunExtra(engine=engine, start="Ash", end="Bay") for engine in ("97", "99")
    ],
    "After Extra 231 West arrives at Ash Eng 99 run extra Ash to Bay.": [
        forms.RunExtra(engine="99", start="Ash", end="Bay", after=WEST)
    ],
    "Eng 97-99 run extra Ash to Dale and return to Cove.": [
        forms.RunExtra(engine="97-99", start="Ash", end="Dale"),
        forms.RunExtra(engine="97-99", start="Dale", end="Cove"),
    ],
    "Eng 292 works extra 700 am until 600 pm between Bay and Cove.": [
        forms.Work(**HOURS, protecting=True)
    ],
    "Eng 292 works extra 700 am until 600 pm between Bay and Cove not protecting against "
    "eastward extra trains.": [forms.Work(**HOURS, protecting=True, unprotected="east")],
    "Eng 292 works extra 700 am until 600 pm between Bay and Cove not protecting against "
    "extra trains except protects against Extra 95 East after 915 am and protect against "
    "Extra 231 West after 230 pm.": [
        forms.Work(**HOURS),
        forms.WorkProtects(engine="292", other=EAST, between=LIMITS, after_s=at("9:15")),
        forms.WorkProtects(engine="292", other=WEST, between=LIMITS, after_s=at("14:30")),
    ],
    "Work Extra 292 clears Extra 95 East between Bay and Cove after 210 pm.": [
        forms.KeepClear(engine="292", other=EAST, between=LIMITS, after_s=at("14:10"))
    ],
    "Work Extra 292 protects against No 6 between Bay and Cove.": [
        forms.WorkProtects(engine="292", other=SIX, between=LIMITS)
    ],
    "Work Extra 292 has right over all trains between Bay and Cove 715 pm until 115 am.": [
        forms.WorkRight(engine="292", between=LIMITS, from_s=at("19:15"), until_s=at("1:15", 1))
    ],
    "No 1 Eng 601 wait at Dale until 1130 am instead of 1115 am.": [
        forms.Wait(train=ONE, at="Dale", until_s=at("11:30"), instead_of_s=at("11:15"))
    ],
    "Do not pass Bay without permission of Train Dispatcher.": [forms.Hold(at="Bay")],
    "Do not exceed 10 MPH on Bridge No 752 between MP 7 and MP 8 account high water.": [
        forms.SlowOrder(speed_mph=10, miles=(7, 8), reason="high water")
    ],
    "No. 2 will run from Ash to Bay regardless of No. 1.": [
        forms.RightOfTrack(train=TWO, other=ONE, start="Ash", end="Bay")
    ],
}


@pytest.mark.parametrize("text", EXAMPLES)
def test_every_books_wording_is_understood_under_every_book(text):
    for book_id in RULEBOOK_IDS:
        assert parse(text, book=load_rulebook(book_id)) == EXAMPLES[text]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("#1 & #2 MEET AT bay", [meet(ONE, TWO, "Bay")]),
        ("no1 meets 2nd 2 at san m", [meet(ONE, TrainRef(number="2", section=2), "San Marcos")]),
        ("1 meet x95 eastbound at ton", [meet(ONE, EAST, "Tonawanda")]),
        (
            "no 1 meet no 2 at bay and no 4 at cove",
            [meet(ONE, TWO, "Bay"), meet(ONE, FOUR, "Cove")],
        ),
        (
            "Hold No. 2. Eng. 99 run extra to Bay",
            [forms.Hold(train=TWO), forms.RunExtra(engine="99", end="Bay")],
        ),
        (
            "no 1 has right over extra 95 West Point to Bay",
            [
                forms.RightOfTrack(
                    train=ONE, other=TrainRef(engine="95"), start="West Point", end="Bay"
                )
            ],
        ),
        (
            "no 1 run one hour and ten minutes late ash to bay",
            [forms.RunLate(train=ONE, minutes=70, start="Ash", end="Bay")],
        ),
    ],
)
def test_orders_as_people_type_them(text, expected):
    assert parse(text) == expected


@pytest.mark.parametrize(
    ("typed", "now", "meant_s"),
    [
        ("Seven fifty (7.50)", "6:00", at("7:50")),
        ("seven fifty", "18:00", at("19:50")),
        ("seven o five pm", "12:00", at("19:05")),
        ("7 50 a m", "6:00", at("7:50")),
        ("0750", "18:00", at("7:50", 1)),
        ("19:50", "18:00", at("19:50")),
        ("4:30p", "16:31", at("16:30")),
        ("noon", "9:00", at("12:00")),
        ("12 midnight", "23:00", at("0:00", 1)),
        ("12:10 am", "23:50", at("0:10", 1)),
        ("11:55 pm", "0:05", at("23:55", -1)),
    ],
)
def test_a_time_is_its_nearest_sensible_occurrence(typed, now, meant_s):
    assert parse(f"No 1 wait at Bay until {typed}", at(now))[0].until_s == meant_s


def test_hours_of_work_given_the_night_before_are_tomorrows():
    (work,) = parse("Eng 5 work extra from 7 am until 6 pm between Bay and Cove", at("20:00"))
    assert (work.from_s, work.until_s) == (at("7:00", 1), at("18:00", 1))


@pytest.mark.parametrize(
    ("text", "error", "word", "candidate"),
    [
        ("No 1 meet No 2 at San", AmbiguousWord, "San", "San Marcos"),
        ("No 1 meet No 2 at Cave", UnknownWord, "Cave", "Cove"),
        ("No 1 meet No 2 at Zzyzx", UnknownWord, "Zzyzx", "Ash"),
        ("No 1 meet No 13 at Bay", UnknownWord, "13", "No. 12"),
        ("No 1 meet Extra 5 North at Bay", UnknownWord, "North", "East"),
        ("No 1 will meat No 2 at Bay", MalformedOrder, "meat", "meet"),
        ("No 1 meet No 2", MalformedOrder, "", "at"),
        (
            "No 1 wait at Bay until seven ten (7.50) am",
            AmbiguousWord,
            "seven ten (7.50) am",
            "7:10",
        ),
        ("No 1 wait at Bay until 7:75", MalformedOrder, "7:75", None),
        ("No 1 of Monday Feb 27 is annulled", AmbiguousWord, "Monday Feb 27", None),
        ("No 1 of Feb 30 is annulled", MalformedOrder, "Feb 30", None),
        ("No 1 meet No 1 at Bay", MalformedOrder, "No 1 meet No 1 at Bay", None),
        ("Eng 9 run extra Bay to Bay", MalformedOrder, "Eng 9 run extra Bay to Bay", None),
        ("Hold No 1 <b>", MalformedOrder, "<", None),
        (" . ", MalformedOrder, "", None),
    ],
)
def test_errors_point_at_the_word(text, error, word, candidate):
    with pytest.raises(error) as caught:
        parse(text)
    assert text[slice(*caught.value.span)] == word
    assert candidate is None or candidate in caught.value.candidates


@pytest.mark.parametrize(
    "text",
    [
        "Hold No 1 " * 500,
        "no 1 and " * 200,
        "eng " + "1 " * 600,
        "no 1 wait at " + "bay 10 " * 300 + "x",
    ],
)
def test_endless_text_is_refused(text):
    with pytest.raises(OrderError):
        parse(text)


@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(st.sampled_from(list(EXAMPLES)), st.integers(0, 40), st.integers(0, 2), st.text(max_size=6))
def test_damaged_text_is_read_or_refused_and_never_crashes(text, place, cut, noise):
    words = text.split()
    place %= len(words)
    damaged = " ".join([*words[:place], noise, *words[place + cut :]])
    with contextlib.suppress(OrderError):
        assert parse(damaged)
    assert all(suggest(damaged, ROAD, SAP))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("No. 1 will w", ["wait"]),
        ("No. 1 and No. 2 will meet at ", list(NAMES)),
        ("No. 1 and No. 2 will meet at san ", ["Antonio", "Marcos"]),
        ("No. 1 and No. 2 will meet at t", ["Tonawanda"]),
        ("no 1 meet no 2 ", ["at"]),
        ("xyzzy ", []),
    ],
)
def test_completion(text, expected):
    assert sorted(suggest(text, ROAD, SAP)) == sorted(expected)


def test_trains_named_gives_each_train_once():
    order = parse(
        "Eng 95 run extra Ash to Dale and meet No 1 at Bay. No 1 carry signals to Bay for Eng 8"
    )
    assert trains_named(order) == (EAST, ONE, TrainRef(engine="8"))
