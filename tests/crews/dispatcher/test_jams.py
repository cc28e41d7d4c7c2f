import pytest

from orderboard.crews.dispatcher.jams import Plan, Spot

SHORT, LONG = 500, 2000


def down(place, length_ft=SHORT):
    return Spot(place, 1, length_ft)


def up(place, length_ft=SHORT):
    return Spot(place, -1, length_ft)


@pytest.mark.parametrize(
    ("spots", "can"),
    [
        ([], True),
        ([down(1), up(3)], True),
        ([down(1), up(2), up(2)], False),
        ([down(2), down(2), up(4), up(4)], False),
        ([down(2), down(2), up(4)], True),
        ([down(2), down(1), up(4), up(5)], True),
        ([down(1, LONG), up(3)], True),
        ([down(1, LONG), up(3, LONG)], False),
        ([down(0), down(0), up(2), up(2)], True),
    ],
)
def test_two_sidings_of_a_thousand_feet(spots, can):
    assert Plan((1000, 1000)).can_all_get_out(spots) is can
