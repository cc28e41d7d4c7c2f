import http.client
import re
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from msgspec.structs import replace
from typer.testing import CliRunner

from bench import kill
from orderboard.cli import build_app
from orderboard.railroad.errors import BadInput
from tests.host.club import ENGINEMAN, MEET, OPERATOR, TEAL

DOCS = Path(__file__).parents[2] / "docs"


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("ORDERBOARD_HOME", str(tmp_path))


def get(address, path):
    connection = http.client.HTTPConnection(address.removeprefix("ws://"), timeout=30)
    connection.request("GET", path)
    response = connection.getresponse()
    return response.status, response.read().decode()


def test_a_server_set_up_by_environment_serves_the_manuals_client_and_stops_cleanly(monkeypatch):
    for name, value in {"PORT": "0", "MAP": TEAL, "SCENARIO": "meet"}.items():
        monkeypatch.setenv(f"ORDERBOARD_{name}", value)
    command = [sys.executable, "-m", "orderboard", "serve"]
    server = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    try:
        address = re.search(r"ws://127\.0\.0\.1:\d+", server.stdout.readline())[0]
        assert get(address, "/healthz") == (200, "ok\n")
        [example] = re.findall(r"```python\n(.*?)```", (DOCS / "protocol.md").read_text(), re.S)
        client = subprocess.run(
            [sys.executable, "-c", example, address], capture_output=True, text=True, timeout=60
        )
        assert "Good morning" in client.stdout, client.stderr
        metrics = get(address, "/metrics")[1]
        assert "orderboard_actions_total 1.0" in metrics
        manual = (DOCS / "hosting.md").read_text()
        names = set(re.findall(r"TYPE (orderboard_\w+)(?<!_created) ", metrics))
        assert [name for name in names if name not in manual] == []
    finally:
        server.terminate()
        log = server.communicate(timeout=30)[1]
    assert server.returncode == 0
    assert "came in to play" in log and log.endswith("stopped\n") and "Traceback" not in log


def test_nothing_acknowledged_is_lost_to_sigkill(tmp_path):
    settings, seats = replace(MEET, paused=False), ("dispatcher", OPERATOR, ENGINEMAN)
    commands, returns_s = kill.run(tmp_path / "kill.db", 2, 1, settings, seats, [TEAL])
    assert commands > 0 and len(returns_s) == 2


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--port 70000", "not a port"),
        ("--port TAKEN", "Cannot listen .* in use"),
        ("--map nowhere", "no map"),
        ("--map kerrville --ratio 0", "--ratio is out of range"),
        ("--map kerrville --spectators soon", "live, off, or minutes"),
        ("--password pw", "Give --map"),
        ("--tls-cert absent.pem", "absent.pem"),
        ("--tls-key key.pem", "needs --tls-cert"),
    ],
)
def test_bad_options_are_explained(options, words, monkeypatch):
    monkeypatch.setattr(sys, "setswitchinterval", lambda seconds: None)
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(BadInput, match=words):
        arguments = options.replace("TAKEN", str(taken.getsockname()[1])).split()
        CliRunner().invoke(build_app(), ["serve", *arguments], catch_exceptions=False)
