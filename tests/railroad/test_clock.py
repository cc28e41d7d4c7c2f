import datetime

import pytest

from orderboard.railroad.clock import DAY_S, clock_text, read_time, stamp
from orderboard.railroad.errors import BadInput


@pytest.mark.parametrize(
    ("text", "minutes", "settled"),
    [
        ("6:30am", 390, True),
        ("6 30 A M", 390, True),
        ("6:30:00 p.m.", 1110, True),
        ("12:05am", 5, True),
        ("12pm", 720, True),
        ("18:30", 1110, True),
        ("6.30", 390, False),
        ("0630", 390, False),
    ],
)
def test_times_are_read_as_people_type_them(text, minutes, settled):
    assert read_time(text) == (minutes * 60, settled)


@pytest.mark.parametrize("text", ["", "6", "6:75", "25:00", "13:00pm", "noonish"])
def test_what_is_no_time_is_refused(text):
    with pytest.raises(BadInput):
        read_time(text)


def test_time_runs_on_through_midnight():
    tuesday = datetime.date(1891, 3, 3)
    assert stamp(tuesday, -600) == "Mon 23:50"
    assert stamp(tuesday, DAY_S + 600) == "Wed 00:10"
    assert clock_text(DAY_S + 600) == "12:10 am"
