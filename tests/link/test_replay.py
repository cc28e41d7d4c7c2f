import time

import pytest
from msgspec.structs import replace

from orderboard.protocol.recording import MAGIC, PackedReel, read_recording, write_recording
from orderboard.railroad.errors import BadInput
from orderboard_client.link import Replay
from tests.fixtures.make import FOLDER

DATA = (FOLDER / "format-1.obreplay").read_bytes()


def test_it_plays_at_its_speed_pauses_and_stops_at_the_end(monkeypatch):
    replay, now = Replay(DATA), [0.0]
    monkeypatch.setattr(time, "monotonic", lambda: now[0])

    def after(real_s):
        now[0] += real_s
        replay.poll()
        return replay.time_s - replay.start_s

    replay.speed = 60
    assert [after(5), after(2)] == [0, 120]
    replay.paused = True
    assert (after(9), replay.clock.ratio) == (120, 0)
    replay.paused = False
    after(10_000)
    assert replay.paused and replay.time_s == replay.end_s
    replay.seek(-1)
    assert replay.time_s == replay.start_s and not replay.overview.violations


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "not a replay"),
        (b"SQLite format 3\0", "not a replay"),
        (DATA[: len(DATA) // 2], "cut short"),
        (DATA[:200] + bytes(50) + DATA[250:], "damaged"),
        (MAGIC + b"\x00\x09anything", "newer Orderboard"),
    ],
    ids=range(5),
)
def test_a_file_that_cannot_be_played_is_explained(home, data, words):
    (home / "night.obreplay").write_bytes(data)
    with pytest.raises(BadInput, match=f"night.obreplay .*{words}"):
        Replay.open(home / "night.obreplay")


def test_a_large_recording_is_packed_tighter_and_plays_the_same(monkeypatch):
    monkeypatch.setattr("orderboard.protocol.recording._REPACKED_ABOVE_BYTES", 0)
    tight = write_recording(read_recording(DATA, ""))
    replays = Replay(tight), Replay(DATA)
    for replay in replays:
        replay.seek(replay.end_s)
    assert len(tight) < len(DATA) and replays[0].overview == replays[1].overview


def test_a_damaged_stretch_does_not_spoil_the_rest():
    recording = read_recording(DATA, "")
    bad = PackedReel(recording.label.end_s, b"damaged")
    replay = Replay(write_recording(replace(recording, reels=(*recording.reels, bad))))
    replay.seek(replay.end_s)
    assert "damaged" in replay.poll()[0].text
    assert replay.paused and replay.time_s == replay.start_s and replay.overview
