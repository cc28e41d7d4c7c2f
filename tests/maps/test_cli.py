import json
import sys

import pytest

from orderboard.cli import main
from tests.maps.samples import TIMETABLE, edited, write_map


@pytest.fixture
def orderboard(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("ORDERBOARD_HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["orderboard", "map", *map(str, words)])
        with pytest.raises(SystemExit) as stopped:
            main()
        printed = capsys.readouterr()
        return stopped.value.code, printed.out, printed.err

    return run


def test_a_new_map_checks_clean_and_prints(orderboard, tmp_path):
    assert orderboard("new", "club")[0] == 0
    code, out, _ = orderboard("check", "club", "--json")
    assert (code, json.loads(out)) == (0, {"stations": 5, "trains": 4, "problems": []})
    assert orderboard("print", "club")[0] == 0
    assert "Special Instructions" in (tmp_path / "club-timetable.html").read_text()
    code, _, err = orderboard("new", "club")
    assert code == 2
    assert "already has" in err


def test_an_installed_map_is_listed(orderboard, tmp_path):
    (tmp_path / "card.csv").write_text(TIMETABLE)
    code, out, _ = orderboard("import", "card.csv", "--out", "club", "--install")
    assert code == 0
    assert "assumed: The rulebook is sap-1891" in out
    listed = json.loads(orderboard("list", "--json")[1])
    assert listed[-1] == {"id": "club", "name": "card", "rulebook": "sap-1891", "scenarios": []}


def test_meets(orderboard):
    assert json.loads(orderboard("meets", "kerrville", "--json")[1]) == [
        {"trains": ["5", "16"], "at": "Leon Springs", "kind": "meet"}
    ]


def test_a_wrong_map_exits_2(orderboard, tmp_path):
    folder = write_map(tmp_path, edited(TIMETABLE, ("1:50pm", "soon")))
    code, out, _ = orderboard("check", folder, "--json")
    (problem,) = json.loads(out)["problems"]
    assert (code, problem["severity"]) == (2, "error")
    assert problem["where"] == "timetable.csv row 9, column H (No. 12)"
    for command in ("meets", "print"):
        code, out, err = orderboard(command, folder)
        assert (code, out) == (2, "")
        assert "row 9, column H" in err
