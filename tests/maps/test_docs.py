import re
from pathlib import Path

from orderboard.maps import load_map
from orderboard.maps.checks import check_map
from orderboard.maps.importing import Choices, import_timetable
from tests.maps.samples import SETTINGS, edited, problems_of

PAGE = (Path(__file__).parents[2] / "docs" / "maps.md").read_text(encoding="utf-8")


def block(language, holding):
    return next(b for b in re.findall(f"```{language}\n(.*?)```", PAGE, re.DOTALL) if holding in b)


def test_the_worked_example_goes_as_the_page_says(tmp_path):
    (tmp_path / "valley.csv").write_text(block("csv", "Bell Mill"))
    folder = tmp_path / "valley"
    import_timetable(tmp_path / "valley.csv", folder, Choices())
    (warning,) = check_map(folder).problems
    assert f"warning: {warning}" in PAGE
    card = folder / "timetable.csv"
    card.write_text(edited(card.read_text(), ("9:38am", "9:38am/9:42am")))
    assert check_map(folder).problems == []
    (folder / "scenarios").mkdir()
    (folder / "scenarios" / "night.toml").write_text(block("toml", "A late night"))
    assert load_map(folder).scenario("night").calls[0].origin == "Ashby"


def test_the_other_timetables_on_the_page_are_sound(tmp_path):
    assert problems_of(tmp_path, block("csv", "Mon Wed Fri")) == []
    northward = edited(SETTINGS, ("east", "north"), ("west", "south"))
    assert problems_of(tmp_path, block("csv", "Dilworth"), northward) == []
