"""A made-up railroad for the dispatcher to work."""

from pathlib import Path

HEAD = """format = 1
name = "{name}"
rulebook = "sap-1891"
date = 1891-03-03
down = "east"
superior = "west"
"""

LARCH = """station,mile,siding,office,call,features,2,1
class,,,,,,1,1
direction,,,,,,east,west
kind,,,,,,passenger,passenger
days,,,,,,daily,daily
Larch,0,4000,N,La,register water yard clock,9:00am,5:20pm
Maple,8,1500,N,Ma,,9:20am,5:00pm
Nutmeg,16,1500,D,Nu,water,9:40am,4:40pm
Olive,24,1500,,,,10:00am,4:20pm
Pecan,32,1500,N,Pe,,10:20am,4:00pm
Quince,40,4000,N,Qu,register water yard,10:40am,3:40pm
"""


def write_map(folder: Path, timetable: str, name: str = "Test line") -> str:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "map.toml").write_text(HEAD.format(name=name))
    (folder / "timetable.csv").write_text(timetable)
    return str(folder)
