import shutil
from itertools import pairwise

import pytest

from orderboard.maps import list_maps, load_map
from orderboard.maps.checks import check_map
from orderboard.maps.consists import likely_consist
from orderboard.maps.meets import find_meets
from orderboard.railroad.errors import BadInput
from orderboard.railroad.running import START_AND_STOP_S, permitted_mph, running_s
from orderboard.rulebooks import load_rulebook
from tests.maps.samples import write_map

SINGLE_TRACK = ("kerrville", "waco", "corpus-christi", "canada-southern", "sierra", "potomac")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("ORDERBOARD_HOME", str(tmp_path))


def meets_of(map_id):
    return {(*meet.trains, meet.at, meet.kind) for meet in find_meets(load_map(map_id).railroad)}


def test_the_users_sound_maps_are_listed_after_the_bundled_ones(tmp_path):
    folder = write_map(tmp_path / "maps")
    shutil.copytree(folder, folder.with_name("kerrville"))
    shutil.copytree(folder, folder.with_name("broken"))
    (folder.with_name("broken") / "timetable.csv").unlink()
    ids = [found.railroad.id for found in list_maps()]
    assert (ids[0], ids[-1], ids.count("kerrville")) == ("kerrville", "road", 1)
    assert "broken" not in ids
    assert load_map("road").folder == folder
    assert len(load_map("kerrville").railroad.stations) == 10


def test_an_unknown_map_gets_a_suggestion():
    with pytest.raises(BadInput, match="Did you mean 'kerrville'"):
        load_map("kerville")


@pytest.mark.parametrize("map_id", SINGLE_TRACK)
def test_bundled_maps_are_sound_and_own_up_to_what_is_invented(map_id):
    found = load_map(map_id)
    assert check_map(map_id).problems == []
    assert found.railroad.invented
    assert len(found.scenarios) >= (1 if map_id == "kerrville" else 2)
    roles = {seat.partition(":")[0] for seat in found.scenario(None).seats}
    assert roles == {"dispatcher", "operator", "conductor", "engineman"}


@pytest.mark.parametrize("map_id", SINGLE_TRACK)
def test_every_bundled_train_can_keep_its_time(map_id):
    railroad = load_map(map_id).railroad
    book = load_rulebook(railroad.rulebook)
    for schedule in railroad.schedules:
        consist = likely_consist(schedule.kind, schedule.makeup, railroad.date.year)
        late_s = 0
        for before, stop in pairwise(schedule.stops):
            ends = (before.station, stop.station)
            top_mph = permitted_mph(railroad, book, schedule.kind, schedule, *ends)
            needs_s = running_s(railroad, book, consist, top_mph, *ends)
            needs_s += START_AND_STOP_S * (stop.mark != "*")
            late_s = max(0, late_s + needs_s - (stop.leave_s - before.leave_s))
            assert late_s <= 180, (schedule.number, stop.station)


def test_kerrville_is_as_printed():
    railroad = load_map("kerrville").railroad
    from_san_antonio = [round(station.mile - 151.6, 1) for station in railroad.stations]
    assert from_san_antonio == [70.5, 59.9, 51.9, 44.4, 40.9, 31.5, 25.1, 18.5, 9.2, 0]
    assert meets_of("kerrville") == {("5", "16", "Leon Springs", "meet")}


def test_waco_meets():
    assert meets_of("waco") == {
        ("32", "37", "Moulton", "meet"),
        ("37", "38", "Muldoon", "meet"),
        ("31", "38", "Flatonia", "meet"),
    }


def test_corpus_christi_meets():
    assert meets_of("corpus-christi") == {
        ("3", "7", "Beeville", "pass"),
        ("4", "8", "Sinton", "pass"),
        ("3", "22", "Gregory", "meet"),
    }


def test_canada_southern_meets_where_both_trains_times_are_legible():
    assert meets_of("canada-southern") >= {
        ("1", "14", "Highgate", "meet"),
        ("1", "16", "Comber", "meet"),
        ("1", "17", "Colchester", "pass"),
        ("1", "22", "Cornell", "meet"),
        ("2", "5", "Harwich", "meet"),
        ("3", "15", "Welland", "pass"),
        ("3", "16", "Taylor", "meet"),
        ("3", "19", "Comber", "pass"),
        ("5", "16", "Deans", "meet"),
        ("6", "13", "Ridgetown", "meet"),
        ("6", "18", "Comber", "pass"),
        ("13", "20", "Comber", "meet"),
        ("14", "19", "Bismarck", "meet"),
        ("15", "18", "Perry", "meet"),
        ("18", "21", "Attercliffe", "meet"),
    }


def test_canada_southern_gives_the_right_toward_st_thomas():
    railroad = load_map("canada-southern").railroad
    for end in ("Fort Erie", "Amherstburg", "Courtright"):
        for step in pairwise(railroad.route(end, "St. Thomas")):
            assert railroad.stretch(*step).superior is railroad.heading(*step)


def test_the_reef_bridge_takes_a_quarter_of_an_hour():
    railroad = load_map("corpus-christi").railroad
    express = railroad.schedule["3"]
    consist = likely_consist(express.kind, express.makeup, 1891)
    whole_s = running_s(
        railroad, load_rulebook("sap-1891"), consist, 30, "Gregory", "Corpus Christi"
    )
    assert 14 <= whole_s / 60 - (11.1 - 1.2) * 2 <= 16
