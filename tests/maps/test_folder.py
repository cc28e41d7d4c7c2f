import codecs
import csv
import unicodedata

import pytest

from orderboard.maps import load_map
from orderboard.railroad.clock import DAY_S, HOUR_S
from orderboard.railroad.equipment import EngineClass, Makeup
from orderboard.railroad.errors import BadInput
from orderboard.railroad.line import MILE_FT, Heading
from orderboard.railroad.timetable import StopMark
from tests.maps.samples import (
    BRANCHED,
    COAST_RUNS_SOUTH,
    SETTINGS,
    TIMETABLE,
    edited,
    railroad_of,
    rows_of,
    text_of,
    with_times,
    write_map,
)


def at(hour, minute):
    return hour * HOUR_S + minute * 60


def test_stations_are_read_as_printed(tmp_path):
    railroad = railroad_of(tmp_path)
    bexar, dunmore = railroad.station["Béxar"], railroad.station["Dunmore"]
    assert (bexar.x_ft, bexar.siding_ft, bexar.office, bexar.call) == (39_600, 1500, "D", "Bx")
    assert (dunmore.siding_ft, dunmore.spur_ft) == (0, 600)
    assert railroad.station["Corliss"].water
    assert {stretch.superior for stretch in railroad.stretches} == {Heading.UP}


def test_a_schedule_has_a_stop_for_every_station_and_runs_on_past_midnight(tmp_path):
    eaton, _, corliss, bexar, arden = railroad_of(tmp_path).schedule["5"].stops
    assert (eaton.leave_s, eaton.arrive_s) == (at(23, 20), None)
    assert corliss.mark is StopMark.NO_STOP
    # 8.5 of the 16 miles that take 42 minutes.
    assert (bexar.leave_s, bexar.printed) == (DAY_S + at(0, 20), False)
    assert arden.arrive_s == arden.leave_s == DAY_S + at(0, 40)


def test_arriving_times_marks_and_days(tmp_path):
    schedule = railroad_of(tmp_path).schedule
    assert schedule["2"].stop_at["Corliss"].arrive_s == at(9, 40)
    assert schedule["2"].stop_at["Béxar"].mark is StopMark.FLAG
    assert (schedule["12"].days, schedule["5"].days) == ((0, 2, 4), (0, 1, 2, 3, 4, 5))


def recode(text):
    return {
        "mark": codecs.BOM_UTF8 + text.encode(),
        "utf-16": text.encode("utf-16"),
        "utf-16 unmarked": text.encode("utf-16-be"),
        "windows": text.replace("\n", "\r\n").encode("cp1252"),
        "old mac line ends": text.replace("\n", "\r"),
        "decomposed": unicodedata.normalize("NFD", text),
        "empty rows": "\n\n" + text.replace("\n", "\n\n"),
    }


def twelve(hour):
    return hour % 12 or 12


ROWS = rows_of(TIMETABLE)
SAME_TIMETABLES = recode(TIMETABLE) | {
    "semicolons": text_of([[cell.replace(".", ",") for cell in row] for row in ROWS], ";"),
    "declared separator": "sep=;\n" + text_of(ROWS, ";"),
    "tabs": text_of(ROWS, "\t"),
    "quoted": text_of(ROWS, quoting=csv.QUOTE_ALL),
    "title": "Côte & Western, Time Table No. 3,,,\n,,,\n" + TIMETABLE,
    "margin": text_of([["", *row, "", ""] for row in ROWS]),
    "spaces": text_of([[f" {cell}\xa0" for cell in row] for row in ROWS]),
    "upper case": text_of([[cell.upper() for cell in row] for row in ROWS[:5]] + ROWS[5:]),
    "dots": text_of([[cell or "...." for cell in row] for row in ROWS]),
    "dashes": text_of([[cell or "—" for cell in row] for row in ROWS]),
    "6 30 A M": with_times(TIMETABLE, lambda h, m: f"{twelve(h)} {m:02} {'AP'[h > 11]} M"),
    "P M 6 30": with_times(TIMETABLE, lambda h, m: f"{'AP'[h > 11]} M {twelve(h)} {m:02}"),
    "6:30:00 AM": with_times(TIMETABLE, lambda h, m: f"{twelve(h)}:{m:02}:00 {'AP'[h > 11]}M"),
    "06:30": with_times(TIMETABLE, lambda h, m: f"{h:02}:{m:02}"),
    "0630": with_times(TIMETABLE, lambda h, m: f"{h:02}{m:02}"),
    "18.30": with_times(TIMETABLE, lambda h, m: f"{h}.{m:02}"),
    "fractions of a day": with_times(TIMETABLE, lambda h, m: f"{(h * 60 + m) / 1440:.8f}"),
    "am only once": edited(
        TIMETABLE, ("12:10pm", "12.10"), ("12:50pm/1:10pm", "12.50/1.10"), ("12:40am", "12.40")
    ),
    "pm only at the end": edited(TIMETABLE, ("11:30am", "11:30"), ("12:10pm", "12:10")),
    "period words": edited(
        TIMETABLE,
        (",2,12,1,5", ",No. 2,No. 12,#1,5.0"),
        (",1,2,1,1", ",1st Class,Sec'd Class,First,1"),
        ("east,east,west", "Eastbound,E,West Bound"),
        ("Mon Wed Fri", "Mondays Wedn'days Fridays"),
        ("daily except Sunday", "Mon-Sat"),
        (",2000,", ',"2,000",'),
    ),
}


@pytest.mark.parametrize("variant", SAME_TIMETABLES)
def test_a_timetable_as_people_save_it_gives_the_same_railroad(tmp_path, variant):
    assert railroad_of(tmp_path, SAME_TIMETABLES[variant]) == railroad_of(tmp_path)


SAME_SETTINGS = recode(SETTINGS) | {
    "case": edited(SETTINGS, ("down", "Down"), ('"east"', '" East "'), ("sap", "SAP")),
    "curly quotes": edited(SETTINGS, ('"east"', "“east”")),
    "date as text": edited(SETTINGS, ("1891-03-03", '"March 3, 1891"')),
    "two encodings": ("# é\n".encode() + SETTINGS.encode("cp1252")),
}


@pytest.mark.parametrize("variant", SAME_SETTINGS)
def test_settings_as_people_save_them_give_the_same_railroad(tmp_path, variant):
    assert railroad_of(tmp_path, settings=SAME_SETTINGS[variant]) == railroad_of(tmp_path)


@pytest.mark.parametrize(
    ("heading", "convert"),
    [
        ("mile", lambda m: 150.5 - m),
        ("Mile Post", lambda m: m + 70),
        ("km", lambda m: m * 1.609344),
    ],
)
def test_mileposts_may_fall_start_anywhere_or_be_kilometres(tmp_path, heading, convert):
    rows = rows_of(TIMETABLE)
    rows[0][1] = heading
    for row in rows[5:]:
        row[1] = f"{convert(float(row[1])):.6f}"
    limit = f"[[speed_limit]]\nfrom = {convert(10)}\nto = 'corliss'\nmph = 10"
    railroad, plain = railroad_of(tmp_path, text_of(rows), SETTINGS + limit), railroad_of(tmp_path)
    assert [s.x_ft for s in railroad.stations] == [s.x_ft for s in plain.stations]
    assert railroad.schedules == plain.schedules
    assert [(z.from_ft, z.to_ft) for z in railroad.speed_limits] == [(10 * MILE_FT, 16 * MILE_FT)]


def test_a_grade_rises_from_its_first_place_to_its_second(tmp_path):
    grades = "grade = [{from = 1, to = 2, percent = 1.5}, {from = 4, to = 3, percent = 0.5}]"
    railroad = railroad_of(tmp_path, settings=SETTINGS + grades)
    assert [grade.percent for grade in railroad.grades] == [1.5, -0.5]


def test_branches_carry_on_the_measure_of_the_main_line(tmp_path):
    railroad = railroad_of(tmp_path, BRANCHED, SETTINGS + COAST_RUNS_SOUTH)
    assert railroad.station["Port"].x_ft == 28 * MILE_FT
    assert railroad.station["Mine"].x_ft == 4 * MILE_FT
    assert railroad.stretch("Dunmore", "Port").superior is Heading.DOWN
    assert railroad.direction_name("Port", "Dunmore") == "north"
    assert [stop.station for stop in railroad.schedule["4"].stops][:2] == ["Mine", "Corliss"]


def test_a_junctions_two_rows_are_its_arriving_and_leaving_times(tmp_path):
    schedule = railroad_of(tmp_path, BRANCHED, SETTINGS + COAST_RUNS_SOUTH).schedule
    leaving, joining = schedule["2"].stop_at["Dunmore"], schedule["4"].stop_at["Corliss"]
    assert (leaving.arrive_s, leaving.leave_s) == (at(9, 40), at(9, 50))
    assert (joining.arrive_s, joining.leave_s) == (at(11, 20), at(11, 25))


def test_optional_rows_say_what_a_train_is_made_of(tmp_path):
    # A spreadsheet has turned 4-4-0 into a date.
    rows = "cars,,,,,,,7,,\nbrakes,,,,,,,air,,\nwheels,,,,,,4/4/2000,,,\nArden,"
    schedule = railroad_of(tmp_path, edited(TIMETABLE, ("Arden,", rows))).schedule
    assert schedule["12"].makeup == Makeup(cars=7, air_brakes=True)
    assert schedule["2"].makeup == Makeup(engine_class=EngineClass.AMERICAN)


def test_a_map_may_have_stations_and_no_trains(tmp_path):
    railroad = railroad_of(tmp_path, "station,km\nA,0\nB,10\n")
    assert (len(railroad.stations), railroad.schedules) == (2, ())


def test_house_rules_must_be_in_the_maps_own_folder(tmp_path):
    (tmp_path / "club.toml").write_text("")
    folder = write_map(tmp_path, settings=edited(SETTINGS, ("sap-1891", "../club.toml")))
    with pytest.raises(BadInput, match="not in the map's folder"):
        load_map(folder)
