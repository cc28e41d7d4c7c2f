import pytest

from orderboard.protocol.office_views import WireLine
from orderboard_client.desks.operator.shorthand import explain
from tests.scenery.staging import BOOK, RAILROAD


def terms(text, sender="", to=""):
    line = WireLine(serial=0, time_s=0, sender=sender, to=to, text=text)
    return explain(line, RAILROAD, BOOK.procedure).split("\n")


def test_a_call_is_put_into_plain_words():
    assert terms("Kr 31 copy 5 DS", to="Kerrville") == [
        "From the dispatcher (DS) to Kerrville (Kr).",
        "31: an order that the crew must sign for",
        "Copy: make so many copies",
    ]


@pytest.mark.parametrize(
    ("text", "explained"),
    [
        ("22 Kr", ["22"]),
        ("17 for No. 9 Kr", ["17"]),
        ("OS No. 17 A 6:10 am D 6:31 am Kr", ["OS", "A", "D"]),
        ("Engine 22 is ready Kr", []),
    ],
)
def test_a_trains_number_is_not_taken_for_shorthand(text, explained):
    assert [term.partition(":")[0] for term in terms(text, "Kerrville")[1:]] == explained
