import pytest

from orderboard.maps import load_map
from orderboard.railroad.track import TrackKind
from tests.session.lines import random_line
from tests.session.stage import line

RAILROADS = [load_map(name).railroad for name in ("kerrville", "waco", "corpus-christi")]
RAILROADS += [random_line(seed) for seed in range(5)]


@pytest.mark.parametrize("railroad", RAILROADS, ids=lambda railroad: railroad.id)
def test_every_edge_meets_what_it_is_linked_to(railroad):
    track = railroad.track
    for edge in track.edges.values():
        assert edge.from_ft < edge.to_ft
        for sign in (1, -1):
            link = edge.link(sign)
            if switch := track.switches.get(link):
                assert switch.x_ft == edge.end_ft(sign)
                assert (edge.id == switch.stem) == (switch.faces == sign)
            elif link:
                assert track.edges[link].end_ft(-sign) == edge.end_ft(sign)
                assert track.edges[link].link(-sign) == edge.id
            else:
                assert edge.kind in (TrackKind.SPUR, TrackKind.YARD)


def test_a_siding_holds_its_length_less_the_clearance_at_each_switch():
    assert line(oak={"siding_ft": 1500}).track.room_ft("Oak") == 1440
    assert line(oak={}).track.room_ft("Oak") == 0
