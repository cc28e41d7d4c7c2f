import json
import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from orderboard.cli import build_app
from orderboard.railroad.errors import BadInput
from orderboard_client.link import Replay
from tests.fixtures.make import FOLDER


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("ORDERBOARD_HOME", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    shutil.copy(FOLDER / "revision-0001.sqlite", "club.db")


def run(command):
    result = CliRunner().invoke(build_app(), command.split(), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def test_sessions_are_listed():
    assert json.loads(run("sessions --json")) == []
    listed = json.loads(run("sessions --db club.db --json"))
    assert [(row["id"], row["standing"]) for row in listed] == [("2", "saved"), ("1", "ended")]
    assert "Casey, Connie, Dee, Otto" in run("sessions --db club.db")


def test_export_and_report_each_write_one_file():
    assert "session-1.obreplay" in run("export 1 --db club.db")
    assert Replay.open("session-1.obreplay").debrief
    assert json.loads(run("report 2 --db club.db --out night.html --json"))["file"] == "night.html"
    assert "Cut off" in Path("night.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("export 9 --db club.db", "no session '9'"),
        ("report latest --db club.db", "no session 'latest'"),
        ("sessions --db absent.db", "does not exist"),
        ("export 1 --db club.db --out absent/file", "cannot be written"),
        ("export 1 --db club.db --out .", "cannot be written"),
        ("report 1 --db club.db --out club.db", "is a database"),
    ],
)
def test_bad_input_is_explained(command, words):
    with pytest.raises(BadInput, match=words):
        run(command)
