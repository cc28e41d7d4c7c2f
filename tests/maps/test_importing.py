import datetime
import re

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from odf import opendocument, table, text

from orderboard.maps import load_map
from orderboard.maps.catalogue import bundled_maps_folder
from orderboard.maps.importing import Choices, import_timetable
from orderboard.maps.meets import find_meets
from orderboard.railroad.clock import DAY_S, clock_text, read_time
from orderboard.railroad.errors import BadInput
from orderboard.railroad.line import Heading
from tests.maps.samples import TIMETABLE, edited, railroad_of, rows_of, text_of, timetable_facts
from tests.maps.test_checks import FUZZ, ODD, assert_judged, damaged


def as_typed(cell):
    """What a spreadsheet makes of a cell that is typed into it."""
    if re.fullmatch(r"\d+:\d\d[ap]m", cell):
        return (datetime.datetime.min + datetime.timedelta(seconds=read_time(cell)[0])).time()
    return float(cell) if re.fullmatch(r"\d+(\.\d+)?", cell) else cell or None


def save_xlsx(path, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([as_typed(cell) for cell in row])
    book.save(path)


def save_ods(path, rows):
    sheet = table.Table(name="Card")
    for row in rows:
        sheet.addElement(line := table.TableRow())
        for typed in row:
            value = as_typed(typed)
            if isinstance(value, datetime.time):
                cell = table.TableCell(valuetype="time", timevalue=f"PT{value:%HH%MM}00S")
            elif isinstance(value, float):
                cell = table.TableCell(valuetype="float", value=value)
            else:
                cell = table.TableCell(valuetype="string") if value else table.TableCell()
            cell.addElement(text.P(text=typed))
            line.addElement(cell)
    book = opendocument.OpenDocumentSpreadsheet()
    book.spreadsheet.addElement(sheet)
    book.save(str(path))


def save_tsv(path, rows):
    path.write_text(text_of(rows, "\t"), encoding="utf-16")


SAVERS = {"xlsx": save_xlsx, "ods": save_ods, "tsv": save_tsv}


def imported(tmp_path, content, kind="csv", **choices):
    path = tmp_path / f"card.{kind}"
    if kind in SAVERS:
        SAVERS[kind](path, rows_of(content))
    else:
        path.write_text(content)
    assumptions = import_timetable(path, tmp_path / "out", Choices(**choices))
    return load_map(tmp_path / "out").railroad, "\n".join(assumptions)


@pytest.mark.parametrize("kind", SAVERS)
@pytest.mark.parametrize("map_id", sorted(p.name for p in bundled_maps_folder().iterdir()))
def test_a_bundled_timetable_survives_a_spreadsheet(tmp_path, map_id, kind):
    original = load_map(map_id)
    railroad, _ = imported(tmp_path, (original.folder / "timetable.csv").read_text(), kind)
    assert timetable_facts(railroad) == timetable_facts(original.railroad)


def test_a_bare_list_of_times_is_filled_out_and_the_guesses_told(tmp_path):
    bare = "Station,km,2,1\nNord,0,08:00,09:00\nMitte,12.5,08:30,08:30\nSüd,25,09:00,08:00\n"
    railroad, assumed = imported(tmp_path, bare, down="south", name='The "Süd" Line')
    assert [s.heading for s in railroad.schedules] == [Heading.DOWN, Heading.UP]
    assert (railroad.name, railroad.station["Süd"].x_ft) == ('The "Süd" Line', 82_021)
    for guess in (
        "These run daily: No. 2, No. 1",
        "going north are superior",
        "sap-1891",
        "office",
    ):
        assert guess in assumed
    assert "--down" not in assumed


CLASSIC = """\
Côte & Western Railway,,,,,,,
West Bound Trains have Right of Track.,,,,,,,
EAST BOUND,,Length of Sidings,Miles from Arden,STATIONS,Telegraph Calls,WEST BOUND,
12,2,,,,,1,5
Freight,Passenger,Feet,,,,Passenger,Passenger
2d Class,First Class,,,,,First Class,
Mon Wed Fri,Daily,,,,,Daily,Daily Ex. Sunday
A M,A M,,,Leave,,A M,A M
11 30,9.00,3000,0,N..... ARDEN,Ar 1,10.25,12.40
,,,,7.5,,,
12 10 P M,f 9.20,1500,7.5,D..... BÉXAR,Bx 8,10.05,....
A 12.50 D 1.10,9.40,2000,16,N..... CORLISS Ar,Co 16,9.45,* 11.58
,9.45,,,Lv,,,
1 50,10.05,Spur 600,24.5,DUNMORE,,9.25,11.40
2 30,10.25,3000,32,N..... EATON,Ea 32,9.05,11.20
P M,A M,,,Arrive,,A M,P M
12,2,,,,,1,5
Reduce speed to six miles an hour in Eaton.,,,,,,,
"""


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_the_classic_card(tmp_path, kind):
    railroad, _ = imported(tmp_path, CLASSIC, kind)
    ours = railroad_of(tmp_path)
    assert railroad.schedule == ours.schedule
    assert railroad.stretches == ours.stretches
    assert [(s.x_ft, s.siding_ft, s.spur_ft, s.office, s.call) for s in railroad.stations] == [
        (s.x_ft, s.siding_ft, s.spur_ft, s.office, s.call) for s in ours.stations
    ]
    assert railroad.name == "Côte & Western Railway"
    assert railroad.instructions == ("Reduce speed to six miles an hour in Eaton.",)


@pytest.mark.parametrize(
    "card",
    [
        "No. 2,Mile,Station,No. 1\n9:00am,0,A,10:05am\n9:30,10,B,9:35 9:25\n10:00,20,C,8:55am\n",
        "2,mile,stations,1\neast,,direction,west\n1,,class,1\n9:00am,0,A,10:05am\n"
        "9:30am,10,B,9:25am/9:35am\n10:00am,20,C,8:55am\n",
        "Read Down,,,Read Up\nNo. 2 Daily,Miles,Stations,No. 1 Daily\nLv 9:00am,0,Lv A Ar,10:05am\n"
        "9:30,10,B,Lv 9:35\n,,B,Ar 9:25\nAr 10:00,20,Ar C Lv,8:55am\n",
    ],
)
def test_simpler_classic_cards_whose_up_column_has_the_leaving_time_on_top(tmp_path, card):
    railroad, _ = imported(tmp_path, card)
    stop = railroad.schedule["1"].stop_at["B"]
    assert (clock_text(stop.due_s), clock_text(stop.leave_s)) == ("9:25 am", "9:35 am")
    assert [meet.at for meet in find_meets(railroad)] == ["B"]


def test_an_error_names_the_cell_in_the_users_own_file_and_nothing_is_written(tmp_path):
    with pytest.raises(BadInput, match=r"card.csv row 14, column G \(No. 1\): '9.2x'"):
        imported(tmp_path, edited(CLASSIC, ("9.25", "9.2x")))
    assert not (tmp_path / "out").exists()


def test_an_existing_map_is_never_overwritten(tmp_path):
    imported(tmp_path, TIMETABLE)
    with pytest.raises(BadInput, match="already has"):
        imported(tmp_path, CLASSIC)


def test_damaged_and_enormous_workbooks_are_refused(tmp_path):
    path = tmp_path / "card.xlsx"
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1000000"] = "x"
    book.save(path)
    with pytest.raises(BadInput, match="row 1,000,000 and column 16,384"):
        import_timetable(path, tmp_path / "out", Choices())
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(BadInput, match="damaged"):
        import_timetable(path, tmp_path / "out", Choices())


def jmri_file(branch=(("Fork", 0), ("Quarry", 30))):
    def records(tag, fields, *rows):
        inner = (zip(fields.split(), row, strict=True) for row in rows)
        bodies = ("".join(f"<{field}>{value}</{field}>" for field, value in row) for row in inner)
        return f"<{tag}s>" + "".join(f"<{tag}>{body}</{tag}>" for body in bodies) + f"</{tag}s>"

    stations = [(1, 1, "Hill", 0, 0, 3), (2, 1, "Fork", 33, 1, 0), (3, 1, "Bay", 66, 0, 3)]
    stations += [(4 + n, 2, name, feet, 0, 0) for n, (name, feet) in enumerate(branch)]
    quarry = next(station[0] for station in stations if station[2] == "Quarry")
    trips = {
        1: [(3, 1420, 1425), (2, 1435, 5), (1, 15, 15)],
        2: [(1, 600, 600), (2, 610, 670), (1, 680, 680)],
        3: [(3, 300, 300), (quarry, 330, 330)],
        4: [(2, 0, 1439)],
    }
    stops = [(0, t, seq, *stop) for t, trip in trips.items() for seq, stop in enumerate(trip)]
    return (
        '<?xml version="1.0" encoding="UTF-8"?><timetable-data>'
        + records("layout", "layout_id layout_name scale fast_clock", (1, "Attic", "N", 4))
        + records("train_type", "type_id type_name", (1, "Commuter"), (2, "Ore"))
        + records("segment", "segment_id layout_id segment_name", (1, 1, "Main"), (2, 1, "Stone"))
        + records(
            "station", "station_id segment_id station_name distance sidings staging", *stations
        )
        + records("schedule", "schedule_id layout_id schedule_name", (1, 1, "Club night"))
        + records(
            "train",
            "train_id schedule_id type_id train_name",
            *[(1, 1, 1, "Owl"), (2, 1, 2, "Turn"), (3, 1, 2, "1"), (4, 1, 2, "Shunter")],
        )
        + records("stop", "stop_id train_id seq station_id arrive_time depart_time", *stops)
        + "</timetable-data>"
    )


@pytest.mark.parametrize("branch", [(("Fork", 0), ("Quarry", 33)), (("Quarry", 0), ("Fork", 33))])
def test_jmri(tmp_path, branch):
    railroad, assumed = imported(tmp_path, jmri_file(branch), "xml")
    routes = {s.number: (s.name, *(stop.station for stop in s.stops)) for s in railroad.schedules}
    assert routes == {
        "3": ("Owl", "Bay", "Fork", "Hill"),
        "2": ("Turn", "Hill", "Fork"),
        "5": ("Turn", "Fork", "Hill"),
        "1": ("1", "Bay", "Fork", "Quarry"),
    }
    # 33 ft in 1:160 on a 4:1 clock.
    assert railroad.station["Fork"].mile == 4
    owl = railroad.schedule["3"]
    assert (owl.train_class, owl.stop_at["Fork"].leave_s) == (1, DAY_S + 300)
    assert "'Shunter' is left out" in assumed


def assert_imports_or_refuses(tmp_path_factory, content, kind):
    parent = tmp_path_factory.mktemp("import")
    try:
        imported(parent, content, kind)
    except BadInput:
        assert not (parent / "out").exists()
    else:
        assert_judged(parent / "out")


@FUZZ
@given(
    st.sampled_from([CLASSIC, TIMETABLE]),
    st.lists(st.tuples(st.integers(0, 17), st.integers(0, 9), ODD), min_size=1, max_size=3),
)
def test_no_wrong_sheet_crashes_or_leaves_a_broken_map(tmp_path_factory, card, changes):
    assert_imports_or_refuses(tmp_path_factory, damaged(card, changes), "csv")


@FUZZ
@given(
    st.lists(st.tuples(st.integers(0, 200), ODD | st.sampled_from(["1", "2", "Fork"])), max_size=3)
)
def test_no_wrong_jmri_file_crashes_or_leaves_a_broken_map(tmp_path_factory, changes):
    parts = re.split(r"(?<=>)([^<]+)(?=<)", jmri_file())
    for index, value in changes:
        parts[index % (len(parts) // 2) * 2 + 1] = value
    assert_imports_or_refuses(tmp_path_factory, "".join(parts), "xml")
