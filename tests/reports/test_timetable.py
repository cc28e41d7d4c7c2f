import re
from xml.etree import ElementTree

from orderboard.maps import load_map
from orderboard.railroad.clock import HOUR_S
from orderboard.railroad.line import MILE_FT
from orderboard.reports.stringline import Trace, stringline_svg
from orderboard.reports.timetable import timetable_page
from orderboard.reports.timetable_sheets import card_sheets
from tests.maps.samples import SETTINGS, TIMETABLE, edited, railroad_of

SVG = "{http://www.w3.org/2000/svg}"


def threads(svg):
    found = ElementTree.fromstring(svg).iter(f"{SVG}polyline")
    return {thread.findtext(f"{SVG}title"): thread for thread in found}


def test_just_the_meets_are_in_bold():
    page = timetable_page(load_map("kerrville").railroad)
    bold = re.findall(r'class="time meet">(.*?)</td>', page)
    assert [re.sub("<.*?>", " ", cell).split() for cell in bold] == [["9.10", "16"], ["9.10", "5"]]
    for part in ("Spanish Pass", "Stringline: Tue Thu Sat", "Train Order No.", "Train Sheet"):
        assert part in page


def test_a_column_that_is_read_upward_has_its_arriving_time_below():
    main_line, _ = card_sheets(load_map("waco").railroad)
    columns = {column.number: column for column in (*main_line.down, *main_line.up)}
    assert [f.time for f in columns["37"].boxes["West Point"].figures] == ["3.15", "4.00"]
    assert [f.time for f in columns["38"].boxes["West Point"].figures] == ["1.15", "11.50"]


def test_every_train_is_on_a_sheet_of_each_line_that_it_uses():
    found = {}
    for sheet in card_sheets(load_map("canada-southern").railroad):
        numbers = [column.number for column in (*sheet.down, *sheet.up) if column]
        found.setdefault(sheet.title.split(" (")[0], []).extend(numbers)
    assert len(found["Main Line"]) == len(set(found["Main Line"])) == 20
    assert (found["Niagara Branch"], found["St. Clair Branch"]) == (["7", "8"], ["11", "12"])


def test_a_map_makers_text_stays_text(tmp_path):
    timetable = edited(TIMETABLE, ("Corliss", "<script>x"))
    page = timetable_page(railroad_of(tmp_path, timetable, SETTINGS + 'instructions = ["<img>"]'))
    assert "<script" not in page
    assert "<img" not in page
    assert "&lt;script&gt;x" in page


def test_the_stringline_shows_the_days_trains_and_last_nights(tmp_path):
    assert set(threads(stringline_svg(railroad_of(tmp_path), 0, 15 * HOUR_S))) == {"1", "2", "5"}


def test_an_actual_run_that_keeps_time_lies_on_its_faint_schedule(tmp_path):
    run = Trace("No. 2 <", [(9 * HOUR_S, 0), (10 * HOUR_S + 25 * 60, 32 * MILE_FT)])
    drawn = threads(stringline_svg(railroad_of(tmp_path), 8 * HOUR_S, 11 * HOUR_S, [run]))
    planned, actual = (drawn[name].get("points").split() for name in ("2", "No. 2 <"))
    assert actual == [planned[0], planned[-1]]
    assert float(drawn["2"].get("opacity")) < float(drawn["No. 2 <"].get("opacity"))
