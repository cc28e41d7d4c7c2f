import pytest

from orderboard_client.sound import AMERICAN_MORSE, strokes


def in_dots(text):
    return [(round(s.down_s * 10, 1), round(s.up_s * 10, 1)) for s in strokes(text, 12)]


def test_no_two_characters_share_a_code():
    assert len(set(AMERICAN_MORSE.values())) == len(AMERICAN_MORSE)


def test_t_l_and_zero_are_ever_longer_dashes():
    assert [in_dots(letter) for letter in "ETL0"] == [[(0, 1)], [(0, 3)], [(0, 6)], [(0, 9)]]


def test_i_o_and_two_es_differ_only_in_their_space():
    assert [in_dots(text)[1][0] for text in ("I", "O", "EE", "E E")] == [2, 3.5, 5, 9]


@pytest.mark.parametrize("text", ["", " ", "☃"])
def test_what_has_no_code_is_silent(text):
    assert strokes(text) == []


def test_each_stroke_knows_its_letter():
    assert [stroke.letter for stroke in strokes("a e")] == [0, 0, 2]
