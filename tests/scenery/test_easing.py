import pytest

from orderboard.protocol.motion import Motion
from orderboard_client.scenery.easing import Easing


def test_a_small_jump_is_hidden_and_then_made_up():
    easing, first, second = Easing(), Motion(0, 0, 40, 0, 40), Motion(10, 380, 30, 0, 30)
    easing.lags_ft({"a": first}, 9.9, 0.0)
    assert second.x_at(10) + easing.lags_ft({"a": second}, 10, 0.02)["a"] == first.x_at(10)
    assert easing.lags_ft({"a": second}, 18, 2)["a"] == pytest.approx(0, abs=0.01)


def test_a_seek_is_not_eased():
    easing = Easing()
    easing.lags_ft({"a": Motion(0, 0)}, 0, 0)
    assert easing.lags_ft({"a": Motion(0, 9000)}, 0, 0.02) == {"a": 0}
