import os
import subprocess
import sys

import pytest

MAIN = """
import atexit, sys
atexit.register(lambda: print("pygame" in sys.modules))
from orderboard_client.cli import main
main()
"""


def orderboard(home, *arguments, **variables):
    blind = {"DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER"}
    environment = {name: value for name, value in os.environ.items() if name not in blind}
    environment |= {"ORDERBOARD_HOME": str(home), "XDG_RUNTIME_DIR": str(home), **variables}
    command = [sys.executable, "-c", MAIN, *arguments]
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=60)


@pytest.mark.skipif(sys.platform != "linux", reason="Elsewhere there is always a display.")
def test_with_no_display_it_names_the_commands_that_need_none(tmp_path):
    done = orderboard(tmp_path)
    assert done.returncode == 2
    assert "simulate" in done.stderr and "serve" in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(["play", "kervile"], "kerrville"), (["play", "--seat", "fireman"], "engineman")],
)
def test_bad_input_is_refused_before_pygame_is_imported(tmp_path, arguments, cause):
    done = orderboard(tmp_path, *arguments)
    assert (done.returncode, done.stdout.strip()) == (2, "False")
    assert cause in done.stderr


def test_a_file_that_is_no_replay_is_named(tmp_path):
    (tmp_path / "notes.txt").write_text("Dear Sir,")
    done = orderboard(tmp_path, "replay", str(tmp_path / "notes.txt"), SDL_VIDEODRIVER="dummy")
    assert done.returncode == 2
    assert "notes.txt" in done.stderr and "Traceback" not in done.stderr
