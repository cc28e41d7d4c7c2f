import re
from pathlib import Path

import pytest

from orderboard.maps import load_map
from orderboard.maps.checks import check_map
from tests.maps.samples import BRANCHED, COAST_RUNS_SOUTH, SETTINGS, TIMETABLE, edited, write_map

WITH_TOWER = edited(TIMETABLE, ("7.5,1500,D", "7.5,,N"))


def territory(method, start, end, more=""):
    return f'\n[[territory]]\nmethod = "{method}"\nfrom = "{start}"\nto = "{end}"\n{more}\n'


def tower(at, more=""):
    return f'\n[[interlocking]]\nat = "{at}"\nroad = "Hill Road"\n{more}\n'


def signalling(tmp_path, more, timetable=TIMETABLE):
    return load_map(write_map(tmp_path, timetable, SETTINGS + more)).railroad.signalling


def test_traffic_control_has_signals_at_each_siding_and_none_at_a_spur(tmp_path):
    found = signalling(tmp_path, territory("Traffic control", "eaton", "Arden"))
    assert list(found.blocks) == ["Arden to Béxar", "Béxar to Corliss", "Corliss to Eaton"]
    counts = {name: len(signals) for name, signals in found.at_station.items()}
    assert counts == {"Arden": 1, "Béxar": 6, "Corliss": 6, "Eaton": 1}


def test_manual_block_runs_between_the_offices_that_never_close(tmp_path):
    found = signalling(tmp_path, territory("manual-block", "Arden", "Eaton"))
    eastward = [(s.station, s.ends_at) for s in found.signals.values() if s.heading > 0]
    assert eastward == [("Arden", "Corliss"), ("Corliss", "Eaton")]


def test_an_interlocking_lays_its_own_crossing(tmp_path):
    railroad = load_map(write_map(tmp_path, WITH_TOWER, SETTINGS + tower("Béxar"))).railroad
    assert [mark.name for mark in railroad.landmarks] == ["the Hill Road crossing"]
    assert [*railroad.signalling.signals] == [
        f"Béxar {w}ward home signal" for w in ("east", "west")
    ]


@pytest.mark.parametrize(
    ("timetable", "more", "cause"),
    [
        (TIMETABLE, territory("staff", "Arden", "Eaton"), "traffic-control"),
        (TIMETABLE, territory("register", "Arden", "Arden"), "two ends"),
        (TIMETABLE, territory("register", "Arden", "Nowhere"), "is not a station"),
        (TIMETABLE, territory("clearance", "Arden", "Corliss"), "able to wait at Corliss"),
        (TIMETABLE, territory("manual-block", "Béxar", "Eaton"), "must be a block office"),
        (TIMETABLE, territory("register", "Arden", "Eaton", "colour = 1"), "no such key"),
        (
            TIMETABLE,
            territory("register", "Arden", "Eaton") + territory("manual-block", "Arden", "Corliss"),
            "overlaps Arden to Eaton",
        ),
        (
            TIMETABLE,
            '[[double_track]]\nfrom = "Arden"\nto = "Béxar"'
            + territory("register", "Arden", "Eaton"),
            "double track",
        ),
        (
            BRANCHED,
            COAST_RUNS_SOUTH + territory("traffic-control", "Arden", "Eaton"),
            "a yard or a junction",
        ),
        (
            BRANCHED,
            COAST_RUNS_SOUTH + territory("traffic-control", "Dunmore", "Eaton"),
            "A branch leaves Dunmore",
        ),
        (TIMETABLE, tower("Béxar"), "Someone must work the levers"),
        (TIMETABLE, tower("Corliss"), "more than one track"),
        (WITH_TOWER, tower("Béxar") * 2, "has an interlocking already"),
        (WITH_TOWER, tower("Béxar", "trains_a_day = 9000"), "trains_a_day"),
        (WITH_TOWER, territory("register", "Arden", "Eaton") + tower("Béxar"), "Move it outside"),
    ],
)
def test_a_fault_is_named(tmp_path, timetable, more, cause):
    problems = check_map(write_map(tmp_path, timetable, SETTINGS + more)).problems
    (error,) = [problem for problem in problems if problem.severity == "error"]
    assert cause in f"{error.where} {error.text}"


def test_the_manuals_example_is_sound(tmp_path):
    root = Path(__file__).parents[2]
    (example,) = re.findall(
        "```toml\n(.*?)```", (root / "docs/signals.md").read_text("utf-8"), re.S
    )
    found = signalling(tmp_path, example, (root / "maps/potomac/timetable.csv").read_text("utf-8"))
    assert len(found.blocks) == 4 and list(found.interlockings) == ["Hale Tower"]


def test_a_signal_failure_needs_signals(tmp_path):
    folder = Path(write_map(tmp_path, TIMETABLE, SETTINGS))
    (folder / "scenarios").mkdir(exist_ok=True)
    (folder / "scenarios/dark.toml").write_text(
        'format = 1\ntitle = "Dark"\n[[mishap]]\nkind = "signal-failure"\ntime = "9:00am"\n'
    )
    (error,) = [p for p in check_map(folder).problems if p.severity == "error"]
    assert "No signal here can fail" in error.text
