import json
import os
import subprocess
import sys

import pytest


def simulate(*arguments, hash_seed="0"):
    return subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "orderboard", "simulate", *arguments],
        capture_output=True,
        text=True,
        env=os.environ | {"PYTHONHASHSEED": hash_seed},
    )


def test_the_json_is_the_same_in_every_process_and_pygame_is_never_imported():
    arguments = ("kerrville", "--hours", "9", "--extras", "2", "--blunder", "leave-early", "--json")
    first, second = (simulate(*arguments, hash_seed=seed) for seed in ("1", "2"))
    assert first.returncode == 0 and "pygame" not in first.stderr
    outcome = json.loads(first.stdout)
    assert outcome == json.loads(second.stdout)
    (blunder,) = outcome["blunders"]
    assert blunder["kind"] == "leave-early"
    slip = next(v for v in outcome["violations"] if v["seat"] == blunder["seat"])
    assert (slip["rule"], slip["demerits"], slip["time"][:3]) == ("92", 10, "Tue")
    assert (outcome["stalled"], outcome["finished"]) == (0, outcome["trains"])


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["kerville"], "kerrville"),
        (["kerrville", "--blunder", "nap"], "leave-early"),
        (["kerrville", "--hours", "nan"], "hours"),
        (["kerrville", "--extras", "-1"], "extras"),
    ],
)
def test_bad_input_is_named(arguments, named):
    done = simulate(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert named in done.stderr.splitlines()[-1] and "Traceback" not in done.stderr
