"""Made-up railroads for the dispatcher to work."""

from pathlib import Path
from random import Random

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


def _clock(minutes: int) -> str:
    return (
        f"{(minutes // 60 - 1) % 12 + 1}:{minutes % 60:02}{'am' if minutes % 1440 < 720 else 'pm'}"
    )


def random_line(folder: Path, seed: int) -> str:
    """4 to 30 stations, with short sidings, stations without any, and few offices open at night."""
    chance = Random(seed)
    count = chance.randint(4, 30)
    miles = [0]
    for _ in range(count - 1):
        miles.append(miles[-1] + chance.randint(4, 9))
    meet = chance.randrange(1, count - 1)
    meet_min = chance.randrange(1440)
    # Two passenger trains that meet, and a freight that runs while they are both in.
    times = [
        [meet_min + round(sign * (mile - miles[meet]) * 2.6) for mile in miles] for sign in (1, -1)
    ]
    ends_min, starts_min = max(times[0][-1], times[1][0]), min(times[0][0], times[1][-1])
    trains = [("2", 1, "east", "passenger"), ("1", 1, "west", "passenger")]
    if ends_min + 60 + miles[-1] * 5 < starts_min + 1440 - 60:
        times.append([ends_min + 60 + mile * 5 for mile in miles])
        trains.append(("12", 2, "east", "freight"))
    rows = [["station", "mile", "siding", "office", "call", "features", *(t[0] for t in trains)]]
    for label, place in (("class", 1), ("direction", 2), ("kind", 3)):
        rows.append([label, *[""] * 5, *(str(train[place]) for train in trains)])
    rows.append(["days", *[""] * 5, *["daily"] * len(trains)])
    for index, mile in enumerate(miles):
        siding = chance.choice(["", "spur 500", "700", "900", "1200", "1500", "2000"])
        office = chance.choice(["", "", "D", "D", "N"])
        features = "water" if chance.random() < 0.3 else ""
        cells = [_clock(column[index]) for column in times]
        if index in (0, count - 1):
            siding, office, features = "4000", chance.choice("DN"), "register water yard"
        elif index == meet:
            siding, cells[0] = "1500", f"{_clock(meet_min - 3)}/{cells[0]}"
        name = f"{chr(65 + index % 26)}{'ay' if index < 26 else 'ee'}ton"
        rows.append([name, str(mile), siding, office, name[:2], features, *cells])
    return write_map(folder, "".join(",".join(row) + "\n" for row in rows), f"Line {seed}")
