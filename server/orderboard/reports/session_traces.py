"""Where each train really was, read from a session's recording."""

from collections.abc import Iterator

from orderboard.protocol.diffs import Plain, patched
from orderboard.protocol.mending import read_as
from orderboard.protocol.motion import Placement
from orderboard.protocol.picture import OVERVIEW
from orderboard.protocol.recording import Recording, unpack_reel
from orderboard.reports.stringline import Trace


def traces_of(recording: Recording) -> list[Trace]:
    track = recording.label.briefing.railroad.track
    traces: list[Trace] = []
    drawing: dict[str, tuple[str, list[tuple[float, float]]]] = {}
    places: dict[str, tuple[Plain, Placement]] = {}

    def lift_pen(train: str, time_s: int) -> None:
        drawing.pop(train)[1].append((time_s, places.pop(train)[1].head_ft(time_s)))

    for time_s, trains in _places(recording):
        for train in [train for train in drawing if train not in trains]:
            lift_pen(train, time_s)
        for train, plain in trains.items():
            if train in places and places[train][0] == plain:
                continue
            place = read_as(plain, Placement)
            line = place.line(track)
            if train in drawing and drawing[train][0] != line:
                lift_pen(train, time_s)
            if train not in drawing:
                drawing[train] = (line, [])
                traces.append(Trace(train, drawing[train][1], line))
            drawing[train][1].append((time_s, place.head_ft(time_s)))
            places[train] = (plain, place)
    for train in list(drawing):
        lift_pen(train, recording.label.end_s)
    return traces


def _places(recording: Recording) -> Iterator[tuple[int, dict[str, Plain]]]:
    def by_train(overview: Plain) -> dict[str, Plain]:
        return {train["id"]: train["place"] for train in overview["scene"].get("trains", ())}

    for packed in recording.reels:
        reel = unpack_reel(packed)
        overview = reel.key[OVERVIEW]
        yield packed.start_s, by_train(overview)
        for frame in reel.frames:
            if OVERVIEW in frame.changes:
                overview = patched(overview, frame.changes[OVERVIEW])
                yield frame.time_s, by_train(overview)
