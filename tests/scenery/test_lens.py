import numpy as np
import pytest

from orderboard_client.scenery.lens import RANGE_FT, Lens


@pytest.mark.parametrize("size", [(1256, 270), (3800, 900), (400, 300), (48, 48)])
@pytest.mark.parametrize("zoom", [0.25, 1, 2])
def test_half_a_mile_each_way_fits_in_order_and_shrinks_with_distance(size, zoom):
    lens = Lens(size, zoom, 0.44)
    along_ft = np.linspace(-RANGE_FT, RANGE_FT, 2001)
    x, _, px_per_ft = lens.places(along_ft, 0)
    assert (x[0], x[-1]) == pytest.approx((0, size[0]))
    assert (np.diff(x) > 0).all()
    assert (np.diff(px_per_ft[1000:]) <= 0).all()


def test_one_place_and_many_agree():
    lens = Lens((1256, 270), 1, 0.44)
    for along_ft in (-5000, -700, -3, 0, 55, 2899, 9000):
        many = [float(side[0]) for side in lens.places(np.array([along_ft]), 21)]
        assert lens.place(along_ft, 21) == pytest.approx(many)
