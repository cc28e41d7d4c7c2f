"""A small map to vary, and ways to save it."""

import csv
import io
import re

from msgspec.structs import replace

from orderboard.maps import load_map
from orderboard.maps.checks import check_map

SETTINGS = """\
format = 1
name = "Côte & Western"
rulebook = "sap-1891"
date = 1891-03-03
down = "east"
superior = "west"
"""

TIMETABLE = """\
station,mile,siding,office,call,features,2,12,1,5
class,,,,,,1,2,1,1
direction,,,,,,east,east,west,west
kind,,,,,,passenger,freight,passenger,passenger
days,,,,,,daily,Mon Wed Fri,daily,daily except Sunday
Arden,0,3000,N,Ar,register water yard,9:00am,11:30am,10:25am,12:40am
Béxar,7.5,1500,D,Bx,,f9:20am,12:10pm,10:05am,
Corliss,16,2000,N,Co,water,9:40am/9:45am,12:50pm/1:10pm,9:45am,*11:58pm
Dunmore,24.5,spur 600,,,,10:05am,1:50pm,9:25am,11:40pm
Eaton,32,3000,N,Ea,register water yard,10:25am,2:30pm,9:05am,11:20pm
"""

BRANCHED = """\
station,mile,siding,office,line,2,4,6,1
class,,,,,1,1,1,1
direction,,,,,east,east,south,north
kind,,,,,passenger,passenger,passenger,passenger
days,,,,,daily,daily,daily,daily
Arden,0,3000,N,Valley,9:00am,,,
Corliss,10,2000,N,,9:20am,11:25am,,
Dunmore,20,2000,N,,9:40am,11:45am,,
Eaton,30,3000,N,,,12:05pm,,
Dunmore,0,,,Coast,9:50am,,1:00pm,9:45am
Port,8,,N,,10:10am,,1:20pm,9:25am
Mine,6,,N,Hill,,11:00am,,
Corliss,0,,,,,11:20am,,
"""
COAST_RUNS_SOUTH = '[[district]]\nline = "coast"\ndown = "south"\nsuperior = "south"\n'


def write_map(parent, timetable=TIMETABLE, settings=SETTINGS, **scenarios):
    folder = parent / "road"
    (folder / "scenarios").mkdir(parents=True, exist_ok=True)
    files = {"timetable.csv": timetable, "map.toml": settings}
    files |= {f"scenarios/{name}.toml": text for name, text in scenarios.items()}
    for name, content in files.items():
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def railroad_of(parent, timetable=TIMETABLE, settings=SETTINGS):
    return load_map(write_map(parent, timetable, settings)).railroad


def problems_of(parent, timetable=TIMETABLE, settings=SETTINGS, **scenarios):
    report = check_map(write_map(parent, timetable, settings, **scenarios))
    return [f"{problem.severity}: {problem}" for problem in report.problems]


def edited(text, *changes):
    """Each change is (old, new), and the old text must be there."""
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    return text


def rows_of(text):
    return list(csv.reader(io.StringIO(text)))


def text_of(rows, separator=",", quoting=csv.QUOTE_MINIMAL):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator="\n", quoting=quoting).writerows(rows)
    return out.getvalue()


def with_times(text, rewrite):
    """`rewrite` takes the hour of 24 and the minute, and gives the time as it is typed."""

    def retype(found):
        return rewrite(int(found[1]) % 12 + 12 * (found[3] == "p"), int(found[2]))

    rows = [[re.sub(r"(\d+):(\d\d)([ap])m", retype, cell) for cell in row] for row in rows_of(text)]
    return text_of(rows)


def timetable_facts(railroad):
    """What timetable.csv alone settles."""
    stretches = [(s.upper, s.lower, s.line, s.down_name) for s in railroad.stretches]
    schedules = [replace(s, makeup=s.makeup.cars) for s in railroad.schedules]
    stations = [replace(station, crossover=False) for station in railroad.stations]
    return stations, stretches, schedules, railroad.mileposts
