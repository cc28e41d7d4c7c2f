from itertools import combinations, pairwise

from hypothesis import given
from hypothesis import strategies as st

from orderboard.maps.meets import Conflict, Meet, MeetKind, find_encounters
from tests.maps.samples import railroad_of, text_of
from tests.maps.test_checks import FUZZ

MEET, PASS = MeetKind.MEET, MeetKind.PASS


def encounters(tmp_path, *trains):
    """Each train is its direction, its days and its times from the top of the card down."""
    columns = [train.split() for train in trains]
    rows = [["station", "mile", *range(1, len(trains) + 1)]]
    rows += [["class", "", *"1" * len(trains)], ["kind", "", *["mixed"] * len(trains)]]
    for index, label in enumerate(["direction", "days", *"ABCDEFGH"][: len(columns[0])]):
        rows.append([label, "" if index < 2 else index * 10, *(c[index] for c in columns)])
    return find_encounters(railroad_of(tmp_path, text_of(rows)))


def test_equal_times_are_a_meet(tmp_path):
    found = encounters(tmp_path, "e daily 09:00 09:30 10:00", "w daily 10:00 09:30 09:00")
    assert found == [Meet(("1", "2"), "B", MEET)]


def test_trains_that_cross_out_on_the_road(tmp_path):
    found = encounters(tmp_path, "e daily 09:00 09:30 10:00", "w daily 10:20 09:50 09:20")
    assert found == [Conflict(("1", "2"), ("B", "C"), MEET)]


def test_a_train_with_time_in_hand_waits_where_only_its_leaving_time_shows(tmp_path):
    slow, other = "e daily 09:00 10:00 10:30 11:00", "w daily 10:15 09:45 09:15 08:45"
    assert encounters(tmp_path, slow, other) == [Meet(("1", "2"), "B", MEET)]


def test_trains_of_different_days_meet_only_across_midnight(tmp_path):
    late = "e Sun 23:40 00:30 01:00"
    assert encounters(tmp_path, late, "w Sun 01:00 00:30 00:01") == []
    assert encounters(tmp_path, late, "w Mon 01:00 00:30 00:01") == [Meet(("1", "2"), "B", MEET)]


def test_passing(tmp_path):
    slow = "e daily 09:00 10:00 11:00"
    assert encounters(tmp_path, slow, "e daily 09:40 10:00 10:20") == [Meet(("1", "2"), "B", PASS)]
    assert encounters(tmp_path, slow, "e daily 10:20 10:40 11:00") == []
    assert encounters(tmp_path, slow, "e daily 09:50 10:10 10:30") == [
        Conflict(("1", "2"), ("B", "C"), PASS)
    ]


TRIP = st.tuples(
    st.booleans(), st.integers(0, 400), st.lists(st.integers(8, 60), min_size=15, max_size=15)
)


@FUZZ
@given(st.lists(TRIP, min_size=2, max_size=3))
def test_there_is_one_encounter_for_each_time_that_two_stringlines_cross(tmp_path, trips):
    trains, places = [], []
    for index, (is_east, start, steps) in enumerate(trips):
        # Each train keeps to its own minutes, so that no two are ever level at a station's edge.
        times = [3 * (start + sum(steps[:n]) // 4) + index for n in range(16)]
        cells = [f"{t // 60 % 24:02}:{t % 60:02}" for t in times]
        pairs = [f"{cells[n]}/{cells[n + 1]}" for n in range(0, 16, 2)]
        pairs[0], pairs[-1] = cells[1], cells[14]
        trains.append(" ".join(["e" if is_east else "w", "Mon", *pairs[:: 1 if is_east else -1]]))
        xs = [n // 2 if is_east else 7 - n // 2 for n in range(16)]
        places.append(list(zip(times, xs, strict=True))[1:15])

    def place(points, time):
        for (t0, x0), (t1, x1) in pairwise(points):
            if t0 <= time <= t1:
                return x0 + (x1 - x0) * (time - t0) / (t1 - t0)
        return None

    found = encounters(tmp_path, *trains)
    for (one, a), (other, b) in combinations(enumerate(places, 1), 2):
        moments = sorted(time for time, _ in a + b)
        both = [(place(a, time), place(b, time)) for time in moments]
        sides = [x > y for x, y in both if x is not None and y is not None and x != y]
        crossings = sum(before != after for before, after in pairwise(sides))
        told = [each for each in found if each.trains == (str(one), str(other))]
        assert len(told) == crossings
