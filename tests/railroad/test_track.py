import pytest

from orderboard.maps import load_map
from orderboard.railroad.track import TrackKind
from tests.session.lines import random_double_line, random_line
from tests.session.stage import line

RAILROADS = [load_map(name).railroad for name in ("kerrville", "waco", "corpus-christi", "erie")]
RAILROADS += [random_line(seed) for seed in range(5)]
RAILROADS += [random_double_line(seed) for seed in range(5, 15)]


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


@pytest.mark.parametrize("heading", [1, -1])
def test_each_main_leads_from_the_terminal_to_the_single_track_and_never_to_the_other(heading):
    track = load_map("erie").railroad.track
    throat, end = track.switches["Marlow throat"], track.switches["Galt Tower end of double track"]
    start, goal = (throat, end)[::heading]
    edge = next(
        e for e in map(track.edges.get, (start.normal, start.reverse)) if e.current == heading
    )
    while edge.link(heading) != goal.id:
        assert (edge.current, edge.kind) == (heading, TrackKind.MAIN)
        switch = track.switches.get(edge.link(heading))
        if switch is None:
            edge = track.edges[edge.link(heading)]
        else:
            assert not (switch.mate and switch.faces == heading), "a crossover must trail"
            edge = track.edges[switch.normal if switch.faces == heading else switch.stem]
