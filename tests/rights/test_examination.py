import json
import tomllib
from pathlib import Path

import pytest
from typer.testing import CliRunner

from orderboard.cli import build_app
from orderboard.railroad.errors import BadInput
from orderboard.railroad.line import Heading
from orderboard.rights.examination import Question, examine
from orderboard.rulebooks import load_rulebook
from tests.rights.heron import HERON, MAIN, SAP, line, schedule

CASES = tomllib.loads((Path(__file__).parent / "cases.toml").read_text())["cases"]


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['book']}: {case['why']}")
def test_case(case):
    lists = {key: tuple(case.get(key, ())) for key in ("orders", "overdue", "met", "signals")}
    question = Question(
        train=case["train"], at=case["at"], time=case["time"], run_minutes=case["run"], **lists
    )
    answer = examine(HERON, load_rulebook(case["book"]), question)
    assert (answer.may_leave, answer.rule) == (not case["rule"], case["rule"]), answer.why


def test_the_running_time_defaults_to_the_schedule_or_the_books_speed():
    def may(train, time, *orders):
        return examine(
            HERON, SAP, Question(train=train, at="Bay", time=time, orders=orders)
        ).may_leave

    assert may("No. 22", "2:05pm") and not may("No. 22", "2:06pm")
    running = "Eng 99 run extra Ash to Fork"
    assert may("Extra 99", "2:08pm", running) and not may("Extra 99", "2:09pm", running)


@pytest.mark.parametrize(
    ("change", "says"),
    [
        ({"train": "No. 77"}, "--train: There is no No. 77"),
        ({"at": "Cave"}, "--at: .*Did you mean Cove"),
        ({"at": "Glen"}, "does not run through Glen"),
        ({"time": "9:30"}, "am or pm"),
        ({"time": "soon"}, "--time"),
        ({"run_minutes": float("nan")}, "--run-minutes"),
        ({"orders": ("Hold No. 1", "go on")}, "--order 2"),
        ({"met": ("",)}, "--met"),
    ],
)
def test_a_bad_question_names_the_option(change, says):
    with pytest.raises(BadInput, match=says):
        examine(HERON, SAP, Question(**{"train": "No. 1", "at": "Dale", "time": "9:30am"} | change))


def test_the_command_answers_in_json(tmp_path):
    (tmp_path / "map.toml").write_text(
        'format = 1\nname = "Two"\nrulebook = "sap-1891"\ndate = 1891-03-03\n'
        'down = "east"\nsuperior = "west"\n'
    )
    (tmp_path / "timetable.csv").write_text(
        "station,mile,siding,office,call,features,2,1\n"
        "class,,,,,,1,1\ndirection,,,,,,east,west\n"
        "kind,,,,,,passenger,passenger\ndays,,,,,,daily,daily\n"
        "Ash,0,3000,N,A,,9:00am,9:50am\nBay,8,3000,N,B,,9:20am,9:30am\n"
    )
    arguments = ["rights", str(tmp_path), "--train", "#2", "--at", "ash", "--time", "9:15am"]
    answer = json.loads(CliRunner().invoke(build_app(), [*arguments, "--json"]).stdout)
    assert answer | {"why": ""} == {"may_leave": False, "rule": "85", "against": "No. 1", "why": ""}
    assert "Rule 85" in CliRunner().invoke(build_app(), arguments).stdout


def test_a_freight_passed_by_the_card_is_not_ahead():
    fast = schedule("2", 1, Heading.DOWN, MAIN[:3], "9:00 9:15 9:30")
    slow = schedule("22", 2, Heading.DOWN, MAIN[:3], "8:20 9:15 9:55")
    road = line(MAIN[:3], [fast, slow])
    assert examine(road, SAP, Question(train="No. 2", at="Bay", time="9:16am")).may_leave
    assert examine(road, SAP, Question(train="No. 22", at="Bay", time="9:16am")).rule == "87"
