import string

import pytest

from orderboard_client.widgets.lettering import Type, shorten, type_for, width_px
from orderboard_client.widgets.theme import theme


@pytest.mark.parametrize("face", theme().faces)
def test_no_sign_is_overprinted_by_what_follows_it(face):
    type_ = Type(face, 100)
    for sign in string.punctuation + "…·—“’":
        for after in (" on", ", on", "on"):
            apart_px = width_px(sign, type_) + width_px(after, type_)
            assert width_px(sign + after, type_) > apart_px - 34, sign


def test_a_line_that_is_cut_keeps_its_tail_while_there_is_room_for_it():
    type_ = type_for("body", 1)
    name, tail = "Mooselookmeguntic Lake Landing", " in 2.6 miles"
    assert shorten(name, type_, 900, tail) == name + tail
    cut = shorten(name, type_, 200, tail)
    assert cut.startswith("Moose") and cut.endswith("… in 2.6 miles")
    assert width_px(cut, type_) <= 200
    assert width_px(shorten(name, type_, 60, tail), type_) <= 60
