import numpy as np

from orderboard.maps import load_map
from orderboard_client.scenery.ground_plan import GroundPlan
from tests.scenery.staging import RAILROAD, train


def test_trains_in_a_yard_each_have_a_track_and_keep_it():
    plan = GroundPlan(RAILROAD)
    trains = [train(f"No. {number}", 0, "Kerrville yard") for number in range(4)]

    def depths(present):
        plan.berth(present)
        return [plan.train_back_ft("main", one, np.array([0.0]))[0] for one in present]

    first = depths(trains)
    assert first[0] == 0
    assert len(set(first)) == 4
    assert depths(trains[:0:-1]) == first[:0:-1]


def test_a_branch_shares_the_track_up_to_its_junction_and_then_goes_out_of_view():
    railroad = load_map("waco").railroad
    switch = next(switch for switch in railroad.track.switches.values() if switch.tended)
    through, branch = (railroad.track.edges[leg].line for leg in (switch.normal, switch.reverse))
    plan = GroundPlan(railroad)
    before, near, far = (switch.x_ft + switch.faces * feet for feet in (-500, 500, 5000))
    assert plan.line_back_ft(branch, through, before) == 0
    assert plan.line_back_ft(through, branch, near) > 0
    assert plan.line_back_ft(through, branch, far) is None
