import pytest

from orderboard.railroad.errors import BadInput
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.signals import Device, Meaning
from orderboard.rulebooks import load_rulebook

HEAD = 'format = 1\nextends = "sap-1891"\n'
CLUB = """title = "Café club"
spacing_min = 3
without_rules = ["93a"]
[margins]
watches_min = 0
[[rules]]
number = "H1"
title = "Spacing"
text = "Three minutes."
topics = ["spacing"]
[[codes]]
device = "whistle"
pattern = "--.-"
meaning = "road-crossing"
rule = "49"
text = "Crossing"
"""


def load(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "club.toml"
    path.write_bytes(text.encode(encoding))
    return load_rulebook(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_house_rules_change_only_what_they_name(tmp_path, encoding):
    book = load(tmp_path, (HEAD + CLUB).replace("\n", "\r\n"), encoding)
    assert (book.title, book.spacing_min, book.passenger_spacing_min) == ("Café club", 3, 10)
    assert (book.margins.watches_min, book.margins.following_min) == (0, 10)
    assert (book.number(Topic.SPACING), book.has(Topic.WAIT_FOR_WATCHES)) == ("H1", False)
    assert book.code(Device.WHISTLE, Meaning.ROAD_CROSSING).pattern == "--.-"
    assert book.read(Device.WHISTLE, "--..", running=True) is None
    assert load_rulebook("sap-1891").number(Topic.SPACING) == "89"


def test_an_edited_file_is_read_again(tmp_path):
    assert [load(tmp_path, f"{HEAD}spacing_min = {n}").spacing_min for n in (2, 3)] == [2, 3]


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ('extends = "sap-1891"', "format = 1"),
        ('format = 1\nextends = "erie"', "Did you mean erie-1891"),
        (HEAD + "spacing_mins = 3", "Did you mean spacing_min"),
        (HEAD + "watches_min = 3", "belongs under another"),
        (HEAD + 'spacing_min = "three"', "spacing_min"),
        (HEAD + "[margins]\nwatches_min = -1", "margins.watches_min"),
        (HEAD + "[speeds]\nfreight_mph = 0", "speeds.freight_mph"),
        (HEAD + "[[rules]]\nnumber = 5", "number in quotes"),
        (HEAD + '[[rules]]\nnumber = "H2"', "title"),
        (HEAD + 'without_rules = ["999"]', "without_rules"),
        (HEAD + CLUB.replace("--.-", "toot"), "no whistle signal"),
        (HEAD + CLUB.replace('"whistle"', '"Whistle"'), r"codes\]\].device.*mean whistle"),
        (HEAD + "spacing_min =", "not valid TOML"),
    ],
)
def test_a_bad_file_is_named_with_the_cause(tmp_path, text, says):
    with pytest.raises(BadInput, match=says) as caught:
        load(tmp_path, text)
    assert "club.toml" in str(caught.value)


def test_a_legacy_code_page_is_not_guessed_at(tmp_path):
    with pytest.raises(BadInput, match="line 3 is not UTF-8"):
        load(tmp_path, HEAD + CLUB, "cp1252")


def test_an_unknown_book_offers_the_nearest():
    with pytest.raises(BadInput, match="Did you mean canada-1876"):
        load_rulebook("canada")
