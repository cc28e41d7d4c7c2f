import pytest

from orderboard.maps import load_map
from orderboard.railroad.clock import DAY_S, HOUR_S
from orderboard.railroad.equipment import EngineClass, Makeup, TrainKind
from orderboard.railroad.errors import BadInput
from orderboard.railroad.scenario import (
    WHOLE_DAY,
    Blunder,
    Call,
    Goal,
    LessonStep,
    Mishap,
    MishapKind,
    Scenario,
    Weather,
)
from tests.maps.samples import SETTINGS, edited, problems_of, write_map

SCENARIO = """\
title = "A late night"
brief = "Mind\\nthe fog."
start = "Wed 11:00pm"
warm_up_minutes = 30
hours = 3
weather = "Fog"
seeded_extras = 2
seeded_mishaps = 1
blunders = ["leave-early"]
seats = ["Engineman: no 5", "operator:bexar", "conductor:extra 9 east", "dispatcher"]
[[call]]
ready = "12:30am"
from = "arden"
to = "Eaton"
kind = "stock"
engine = 9
wheels = "2-8-0"
cars = 8
brakes = "air"
[[call]]
ready = "10:45pm"
from = "Eaton"
to = "Arden"
section_of = "No. 5"
way_cars = ["corliss"]
[[mishap]]
kind = "hot box"
time = "23:30"
train = "2nd No. 5"
near = "Corliss"
minutes = 20
[goal]
text = "Get home."
finish = ["5"]
most_late_minutes = 10
[[lesson]]
say = "Whistle off."
until = "whistle"
"""


def test_every_field_of_a_scenario(tmp_path):
    start_s = DAY_S + 23 * HOUR_S
    assert load_map(write_map(tmp_path, night=SCENARIO)).scenario("night") == Scenario(
        id="night",
        title="A late night",
        brief="Mind the fog.",
        start_s=start_s,
        warm_up_s=1800,
        length_s=3 * HOUR_S,
        weather=Weather.FOG,
        seeded_extras=2,
        seeded_mishaps=1,
        blunders=(Blunder.LEAVE_EARLY,),
        seats=("engineman:No. 5", "operator:Béxar", "conductor:Extra 9 East", "dispatcher"),
        calls=(
            Call(
                ready_s=start_s - 900,
                origin="Eaton",
                destination="Arden",
                kind=TrainKind.PASSENGER,
                section_of="5",
                way_cars=("Corliss",),
            ),
            Call(
                ready_s=start_s + 5400,
                origin="Arden",
                destination="Eaton",
                kind=TrainKind.STOCK,
                makeup=Makeup(
                    engine="9", engine_class=EngineClass.CONSOLIDATION, cars=8, air_brakes=True
                ),
            ),
        ),
        mishaps=(
            Mishap(
                kind=MishapKind.HOT_BOX,
                time_s=start_s + 1800,
                train="2d No. 5",
                near="Corliss",
                minutes=20,
            ),
        ),
        goal=Goal(text="Get home.", finish=("No. 5",), most_late_min=10),
        lesson=(LessonStep(say="Whistle off.", until="whistle"),),
    )


def test_the_default_scenario(tmp_path):
    without = load_map(write_map(tmp_path, night=SCENARIO, dawn="title = 'Dawn'"))
    chosen = load_map(write_map(tmp_path, settings=SETTINGS + 'default_scenario = "night"'))
    assert without.scenario(None) is chosen.scenario("day") is WHOLE_DAY
    assert chosen.scenario(None) is chosen.scenarios[0] is chosen.scenario("Night")
    with pytest.raises(BadInput, match="night, dawn, day"):
        chosen.scenario("noon")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("hours =", "huors =", "Did you mean 'hours'?"),
        ("minutes = 20", "minuts = 20", "[[mishap]] 1, minuts"),
        ("Wed 11:00pm", "12:10am", "before the map's date"),
        ('"12:30am"', '"4:00am"', "outside the scenario"),
        ('"12:30am"', '"12:30"', "morning or evening"),
        ('"arden"', '"Corliss"', "Corliss has no yard"),
        ('"arden"', '"Eaton"', "No train can run from Eaton to Eaton"),
        ('of = "No. 5"', 'of = "No. 2"', "No. 2 does not run from Eaton to Arden"),
        ('["corliss"]', '["Arden"]', "Arden is not between Eaton and Arden"),
        ('["5"]', '["55"]', "No. 55 is not on the card"),
        ("bexar", "Dunmore", "Dunmore has no office"),
        ('"dispatcher"', '"conductor"', "is not a seat"),
    ],
)
def test_a_wrong_scenario_is_refused(tmp_path, old, new, cause):
    first, *_ = problems_of(tmp_path, night=edited(SCENARIO, (old, new)))
    assert first.startswith("error: scenarios/night.toml")
    assert cause in first
