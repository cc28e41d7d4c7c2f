import pytest

from orderboard.maps import load_map
from orderboard.maps.checks import check_map
from orderboard.maps.meets import find_meets
from tests.maps.samples import BRANCHED, SETTINGS, TIMETABLE, write_map


def doubled(start, end, more=""):
    return f'{SETTINGS}\n[[double_track]]\nfrom = "{start}"\nto = "{end}"\n{more}\n'


def texts(folder):
    return [problem.text for problem in check_map(folder).problems]


def test_it_has_a_register_at_its_end_and_crossovers_where_named(tmp_path):
    settings = doubled("corliss", "Arden", 'crossovers = ["Béxar"]')
    railroad = load_map(write_map(tmp_path, settings=settings)).railroad
    assert [stretch.double for stretch in railroad.stretches] == [True, True, False, False]
    assert [station.name for station in railroad.stations if station.crossover] == ["Béxar"]
    assert railroad.registers == {"Arden", "Corliss", "Eaton"}


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        (doubled("Arden", "Arden"), "two different stations"),
        (doubled("Arden", "Nowhere"), "is not a station"),
        (doubled("Arden", "Eaton"), "Dunmore has a spur"),
        (doubled("Arden", "Béxar", 'crossovers = ["Corliss"]'), "not on this double track"),
        (doubled("Arden", "Béxar", 'crossovers = ["Arden"]'), "is a terminal"),
        (doubled("Arden", "Béxar", "mains = 3"), "mains"),
    ],
)
def test_a_fault_is_named(tmp_path, settings, cause):
    (problem,) = check_map(write_map(tmp_path, settings=settings)).problems
    assert problem.severity == "error" and cause in f"{problem.where} {problem.text}"


def test_it_may_not_take_in_a_junction(tmp_path):
    names = [row.split(",")[0] for row in BRANCHED.splitlines()[5:]]
    junction = next(name for name in names if names.count(name) > 1)
    folder = write_map(tmp_path, settings=doubled("Arden", junction), timetable=BRANCHED)
    assert any(f"{junction} is a junction" in text for text in texts(folder))


def test_opposing_trains_may_cross_between_stations_only_on_double_track(tmp_path):
    crossing = TIMETABLE.replace("9:40am/9:45am", "9:55am").replace("10:05am,1:50", "10:10am,1:50")
    crossing = crossing.replace("9:45am,*", "9:35am,*").replace("9:25am,11:40", "9:20am,11:40")
    single = write_map(tmp_path / "single", timetable=crossing)
    double = write_map(tmp_path / "double", crossing, doubled("Arden", "Corliss"))
    assert any("cross between" in text for text in texts(single))
    assert texts(double) == []


def test_the_erie_card_has_passes_on_double_track_and_meets_only_from_its_end_on():
    assert texts("erie") == []
    found = {(meet.kind, meet.at) for meet in find_meets(load_map("erie").railroad)}
    assert found == {
        ("pass", "Elkhorn"),
        ("pass", "Fenner"),
        ("meet", "Galt Tower"),
        ("meet", "Ionia"),
        ("meet", "Kendall"),
    }
