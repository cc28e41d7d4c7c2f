import string

import pytest

from orderboard_client.widgets.lettering import Type, width_px
from orderboard_client.widgets.theme import theme


@pytest.mark.parametrize("face", theme().faces)
def test_no_sign_is_overprinted_by_what_follows_it(face):
    type_ = Type(face, 100)
    for sign in string.punctuation + "…·—“’":
        for after in (" on", ", on", "on"):
            apart_px = width_px(sign, type_) + width_px(after, type_)
            assert width_px(sign + after, type_) > apart_px - 34, sign
