import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from orderboard.maps import load_map
from orderboard.maps.checks import check_map
from orderboard.railroad.errors import BadInput
from orderboard.reports.timetable import timetable_page
from tests.maps.samples import (
    BRANCHED,
    COAST_RUNS_SOUTH,
    SETTINGS,
    TIMETABLE,
    edited,
    problems_of,
    rows_of,
    text_of,
    with_times,
    write_map,
)
from tests.maps.test_scenarios import SCENARIO


def test_a_sound_map_has_no_problems(tmp_path):
    assert problems_of(tmp_path) == []


@pytest.mark.parametrize(
    ("old", "new", "place", "cause"),
    [
        ("10:05am,1:50pm", "9:35am,1:50pm", "row 9, column G (No. 2)", "Time runs backward"),
        ("10:05am,1:50pm", "9.35,1:50pm", "row 9, column G (No. 2)", "Time runs backward"),
        ("1:50pm", "1:50am", "row 9, column H (No. 12)", "Time runs backward"),
        ("f9:20am", "9:02am", "row 7, column G", "impossible speed"),
        ("f9:20am", "9.2", "row 7, column G", "could be 9:20 or 9:02"),
        ("f9:20am", "9:70am", "row 7, column G", "not a time"),
        ("9:40am/9:45am", "9:45am/9:40am", "row 8, column G", "Time runs backward"),
        ("east,east", "west,east", "row 3, column G", "Check the direction"),
        ("east,east", "north,east", "row 3, column G", "Write east or west"),
        ("Mon Wed Fri", "T", "row 5, column H", "does not name days"),
        ("freight", "frieght", "row 4, column H", "Did you mean 'freight'?"),
        (",1,2,1,1", ",1,,1,1", "row 2, column H", "class is missing"),
        ("siding", "sidng", "row 1, column C", "Did you mean 'siding'?"),
        (",2,12,1,5", ",2,12,1,2", "row 1, column J", "two columns"),
        ("Corliss,16", "Corliss,6", "row 8, column B", "out of order"),
        ("Corliss,16", "Corliss,160", "row 8, column B", "out of order"),
        ("Corliss,16", "Corliss,7.55", "row 8, column B", "only 264 ft"),
        ("Dunmore", "BEXAR", "row 9, column A", "listed twice"),
        ("Co,water", "Co,watter", "row 8, column F", "Did you mean 'water'?"),
        ("spur 600", "spur 600 north", "row 9, column C", "faces east or west"),
        ("2000,N", "12,N", "row 8, column C", "will not hold an engine"),
        ("9:05am,11:20pm", "9:05am,11:20pm,3:00pm", "row 10, column K", "under no heading"),
        ("Béxar", '"Béxar', "row 7", "never closed"),
        ("days,", "dayz,", "row 5, column A", "Did you mean 'days'?"),
    ],
)
def test_a_wrong_cell_is_named_with_its_cause(tmp_path, old, new, place, cause):
    first, *_ = problems_of(tmp_path, edited(TIMETABLE, (old, new)))
    assert first.startswith(f"error: timetable.csv {place}")
    assert cause in first


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        (SETTINGS + 'inital = "X"', "map.toml, inital", "Did you mean 'initials'?"),
        (edited(SETTINGS, ("= 1\n", "= 2\n")), "map.toml, format", "Update it"),
        (edited(SETTINGS, ('"west"', '"north"')), "map.toml, superior", "east or west"),
        (edited(SETTINGS, ('"east"', "east")), "map.toml line 5", "not valid TOML"),
        (edited(SETTINGS, ("sap-1891", "sap-1981")), "map.toml, rulebook", "'sap-1891'?"),
        (edited(SETTINGS, ("1891-03-03", '"3/4/1891"')), "map.toml, date", "like 1891-03-03"),
        (SETTINGS + 'default_scenario = "x"', "map.toml, default_scenario", "no scenarios/x"),
        (SETTINGS + "[[curve]]\nfrom=1\nto=99\nsight_ft=500", "map.toml [[curve]] 1, to", "is off"),
        (
            SETTINGS + "grade = [{from=1, to=3, percent=1}, {from=2, to=4, percent=1}]",
            "map.toml [[grade]] 2",
            "overlaps",
        ),
        (edited(SETTINGS, ("Côte", "Москва")).encode("cp1251"), "map.toml line 2", "as UTF-8"),
    ],
)
def test_a_wrong_setting_is_named_with_its_cause(tmp_path, text, place, cause):
    (only,) = problems_of(tmp_path, settings=text)
    assert only.startswith(f"error: {place}")
    assert cause in only


def test_times_that_never_say_am_or_pm_are_not_guessed(tmp_path):
    found = problems_of(tmp_path, with_times(TIMETABLE, lambda h, m: f"{h % 12 or 12}:{m:02}"))
    assert len(found) == 4
    assert "row 6, column G (No. 2): This could be morning or evening" in found[0]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ([("9:40am/9:45am", "9:36am"), ("f9:20am", "9:18am")], "cross between Dunmore and Corliss"),
        ([("2000,N", ",N")], "meet at Corliss, which has no siding"),
        ([("2000,N", "150,N")], "No. 2 is about 202 ft long"),
        ([(",Bx,", ",Ar,")], "Arden answers to the call Ar too"),
        ([("1500,D", "50000,D")], "only 35481 ft of this siding"),
        ([("f9:20am", "9:05am")], "over 75 mph"),
    ],
)
def test_what_the_rules_can_settle_is_a_warning(tmp_path, changes, cause):
    folder = write_map(tmp_path, edited(TIMETABLE, *changes))
    (only,) = check_map(folder).problems
    assert only.severity == "warning"
    assert cause in only.text
    assert len(load_map(folder).railroad.schedules) == 4


@pytest.mark.parametrize(("percent", "cause"), [(3, "stall"), (-3, "run away")])
def test_a_train_that_cannot_take_a_grade(tmp_path, percent, cause):
    grade = f"grade = [{{from = 1, to = 2, percent = {percent}}}]"
    (only,) = problems_of(
        tmp_path, TIMETABLE + "cars,,,,,,,20\nbrakes,,,,,,,hand", SETTINGS + grade
    )
    assert f"No. 12 would {cause}" in only


def test_every_problem_is_told_at_once(tmp_path):
    timetable = edited(TIMETABLE, ("1:50pm", "1:50am"), ("11:40pm", "soon"), ("2000,N", ",N"))
    found = problems_of(tmp_path, timetable, SETTINGS + "colour = 1", wet="titel = 'Rain'")
    for cause in ("colour", "backward", "'soon'", "no siding", "titel"):
        assert any(cause in problem for problem in found), cause


@pytest.mark.parametrize(
    "change", [("Corliss,16", "Corliss,6"), ("Corliss,16", "Corliss,far"), ("Dunmore", "Arden")]
)
def test_a_broken_line_does_not_hide_the_faults_of_its_trains(tmp_path, change):
    found = problems_of(tmp_path, edited(TIMETABLE, change, ("2:30pm", "soon"), ("freight", "x")))
    assert len(found) == 3


def test_a_wrong_direction_in_the_settings_does_not_hide_the_timetables_faults(tmp_path):
    timetable = edited(TIMETABLE, ("1:50pm", "1:50am"))
    found = problems_of(tmp_path, timetable, edited(SETTINGS, ("down", "dwon")))
    assert any("Time runs backward" in problem for problem in found)


def test_a_train_cannot_turn_at_a_junction(tmp_path):
    timetable = edited(BRANCHED, ("Eaton,30,3000,N,,,", "Eaton,30,3000,N,,10:00am,"))
    (only,) = problems_of(tmp_path, timetable, SETTINGS + COAST_RUNS_SOUTH)
    assert "without turning" in only


@pytest.mark.parametrize(
    ("timetable", "limit"),
    [
        ("station,mile\n" + "".join(f"S{n},{n}\n" for n in range(2100)), "2,000 stations"),
        ("station,mile," + ",".join(map(str, range(2100))), "2,000 trains"),
        ("x" * 17_000_000, "16 MB"),
    ],
    ids=["stations", "trains", "bytes"],
)
def test_size_limits(tmp_path, timetable, limit):
    (only,) = problems_of(tmp_path, timetable)
    assert limit in only


ODD = st.sampled_from(
    [
        *("", "0", "-1", "1e9", "nan", "inf", "²", "٣", "-", "/", "spur", "spur 0", "f", "24:00"),
        *("0:00", "11:59pm", "9:00am/", "Arden", "Dunmore", "main", "Coast", "station", "class"),
        *(
            "up",
            "north",
            "ex",
            "Sun-",
            "0.05",
            "20.2",
            "1" * 5000,
            "{}",
            "[[1]]",
            "true",
            "1979-05-27",
        ),
    ]
) | st.text(max_size=6)
FULL_SETTINGS = f"""{SETTINGS}office_opens = "7:00am"
instructions = ["Go slowly."]
{COAST_RUNS_SOUTH}[[district]]
from = "Arden"
to = "Corliss"
superior = "east"
[[grade]]
line = "Hill"
from = 1
to = "Mine"
percent = 1
[[landmark]]
kind = "drawbridge"
at = 12
full_stop = true
"""
FUZZ = settings(
    max_examples=150,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)


def assert_judged(folder):
    """A map is refused just when its check finds an error. Any other can be laid and printed."""
    if any(problem.severity == "error" for problem in check_map(folder).problems):
        with pytest.raises(BadInput):
            load_map(folder)
        return
    railroad = load_map(folder).railroad
    assert all(edge.from_ft < edge.to_ft for edge in railroad.track.edges.values())
    for schedule in railroad.schedules:
        times_s = [time_s for stop in schedule.stops for time_s in (stop.due_s, stop.leave_s)]
        assert times_s == sorted(times_s)
    assert "<svg" in timetable_page(railroad) or not railroad.schedules


def damaged(text, changes):
    rows = rows_of(text)
    for row, column, value in changes:
        cells = rows[row % len(rows)]
        cells[column % len(cells)] = value
    return text_of(rows)


CELL_CHANGES = st.lists(st.tuples(st.integers(0, 12), st.integers(0, 9), ODD), max_size=3)


@FUZZ
@given(st.booleans(), CELL_CHANGES)
def test_no_wrong_cell_crashes(tmp_path, branched, changes):
    timetable, more = (BRANCHED, COAST_RUNS_SOUTH) if branched else (TIMETABLE, "")
    assert_judged(write_map(tmp_path, damaged(timetable, changes), SETTINGS + more))


@FUZZ
@given(st.booleans(), st.lists(st.tuples(st.integers(0, 40), ODD, st.booleans()), max_size=2))
def test_no_wrong_value_crashes(tmp_path, in_scenario, changes):
    lines = (SCENARIO if in_scenario else FULL_SETTINGS).splitlines()
    for index, value, in_quotes in changes:
        key = lines[index % len(lines)].partition("=")[0].strip("[]")
        lines[index % len(lines)] = f"{key} = '{value}'" if in_quotes else f"{key} = {value}"
    text = "\n".join(lines)
    if in_scenario:
        assert_judged(write_map(tmp_path / "scenario", busy=text))
    else:
        assert_judged(write_map(tmp_path, BRANCHED, text))


@FUZZ
@given(st.integers(0, 500), st.integers(0, 80), st.binary(max_size=6))
def test_no_damaged_file_crashes(tmp_path, start, length, noise):
    data = TIMETABLE.encode()
    assert_judged(write_map(tmp_path, data[:start] + noise + data[start + length :]))
