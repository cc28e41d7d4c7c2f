"""Where the books differ in signals, flagging and procedure. Rights are in tests/rights."""

import pytest

from orderboard.maps import load_map
from orderboard.orders.forms import FORM_TYPES
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.signals import Device, Meaning
from orderboard.rulebooks import RULEBOOK_IDS, book_for, load_rulebook

BOOKS = [load_rulebook(book_id) for book_id in RULEBOOK_IDS]


def meaning(device, pattern, running=False):
    return lambda book: (code := book.read(device, pattern, running)) and code.meaning


def pattern(device, meant):
    return lambda book: (code := book.code(device, meant)) and code.pattern


# In the order of RULEBOOK_IDS: S.A.&A.P., Erie, Easton, Pacific, Canada.
ROWS = {
    "first torpedo": (lambda b: b.flagging.first_torpedo_ft, [2263, 3960, 3960, 3000, 2640]),
    "flag both ways": (lambda b: b.flagging.both_ways, [False, False, False, True, True]),
    "flag at stations": (lambda b: b.flagging.station_grace_min, [0, 5, 0, 0, 0]),
    "fusees": (lambda b: b.flagging.fusees, [False, True, True, False, False]),
    "two torpedoes": (
        lambda b: b.flagging.two_torpedoes_mean,
        ["slow", "slow", "slow", "stop", "stop"],
    ),
    "one tap standing": (meaning(Device.CORD, "."), ["go-ahead", None, None, "stop", None]),
    "two taps standing": (
        meaning(Device.CORD, ".."),
        ["recall-flagman", "go-ahead", "go-ahead", None, None],
    ),
    "one tap running": (meaning(Device.CORD, ".", True), ["parted", "parted", None, "stop", None]),
    "five taps running": (meaning(Device.CORD, ".....", True), [None, "faster", None, None, None]),
    "lamp up and down": (meaning(Device.HAND, "up-and-down"), ["go-ahead"] * 3 + ["stop", "back"]),
    "lamp across": (meaning(Device.HAND, "across"), ["stop", "stop", "stop", "back", "stop"]),
    "lamp in a circle": (
        meaning(Device.HAND, "circle"),
        ["back", "back", "back", None, "go-ahead"],
    ),
    "crossing whistle": (
        pattern(Device.WHISTLE, Meaning.ROAD_CROSSING),
        ["--..", "--..", "--.", "-..", "-.."],
    ),
    "carrying signals": (
        pattern(Device.WHISTLE, Meaning.CARRYING_SIGNALS),
        ["-..", "-..", None, "--..", "...."],
    ),
    "five shorts": (meaning(Device.WHISTLE, "....."), ["flag-rear"] * 3 + ["tunnel", None]),
    "section colour": (lambda b: b.section_colour, ["green", "green", "green", "red", "red"]),
    "extra colour": (lambda b: b.extra_colour, ["white", "white", "white", "green", ""]),
    "order signal": (lambda b: b.order_colour, ["red", "red", "red", "green", "red"]),
    "normally at stop": (
        lambda b: b.procedure.normally_at_stop,
        [False, True, False, False, False],
    ),
    "complete": (lambda b: b.procedure.complete_response, ["Complete"] * 3 + ["Correct", "9"]),
    "sign first": (lambda b: b.procedure.sign_before_repeat, [False, False, False, True, True]),
    "19 for opposing": (
        lambda b: b.procedure.unsigned_for_opposing,
        [True, False, True, True, True],
    ),
    "first form": (lambda b: b.wording.forms[0].letter, ["A", "A", "S-A", "", ""]),
    "passenger speed": (lambda b: b.speeds.passenger_mph, [30, 30, 45, 35, 40]),
    "stop at meets": (lambda b: b.stop_at_meets, [False, False, False, True, False]),
    "full stops": (lambda b: len(b.full_stops), [0, 0, 0, 0, 2]),
    "flagging rule": (lambda b: b.number(Topic.FLAGGING), ["99", "99", "99", "36", "6"]),
}


@pytest.mark.parametrize("row", ROWS)
def test_the_same_thing_under_each_book(row):
    ask, expected = ROWS[row]
    assert [ask(book) for book in BOOKS] == expected


@pytest.mark.parametrize("book", BOOKS, ids=RULEBOOK_IDS)
def test_a_book_is_whole(book):
    numbers = [rule.number for rule in book.rules]
    assert {code.rule for code in book.codes} <= set(numbers)
    assert set(book.wording.phrases) == set(FORM_TYPES)
    topics = [topic for rule in book.rules for topic in rule.topics]
    assert len(topics) == len(set(topics))
    assert all(book.has(topic) for topic in Topic if topic.endswith("-order"))
    for code in book.codes:
        assert book.read(code.device, code.pattern, code.when == "running") is code


def test_the_first_book_has_every_topic_but_those_peculiar_to_others():
    books = [book_for(load_map(name).railroad, "sap-1891") for name in ("erie", "potomac")]
    missing = {topic for topic in Topic if not any(book.has(topic) for book in books)}
    assert missing == {Topic.MAIN_LINE_FIRST, Topic.FUSEE, Topic.WHISTLE_TUNNEL, Topic.HALF_VISION}
