"""Two lines that run together: of two trains coming to the points, the nearer goes first."""

from collections.abc import Iterator

from orderboard.crews.train.outlook import Outlook
from orderboard.protocol.sights import TrainSight
from orderboard.railroad.track import Edge, Switch

_SHORT_OF_JUNCTION_FT = 150


def rivals_at_junctions(outlook: Outlook, path: list[Edge]) -> Iterator[tuple[TrainSight, float]]:
    """Each train that we must let in ahead of us, and how far we may go before stopping for it."""
    for edge in path:
        junction = outlook.track.switches.get(edge.link(outlook.heading))
        if junction is None or not junction.tended or junction.faces == outlook.heading:
            continue
        other_leg = junction.normal if edge.id == junction.reverse else junction.reverse
        for other in outlook.view.scene.trains:
            if other.place.edges[-1] == other_leg and _goes_first(outlook, other, junction):
                yield other, outlook.ahead_ft(junction.x_ft) - _SHORT_OF_JUNCTION_FT


def _goes_first(outlook: Outlook, other: TrainSight, junction: Switch) -> bool:
    if other.place.motion.sign != outlook.heading or other.id in outlook.train.sawing:
        return False
    theirs_ft = (junction.x_ft - other.place.head_ft(outlook.now_s)) * outlook.heading
    return (round(theirs_ft), other.id) < (round(outlook.ahead_ft(junction.x_ft)), outlook.train.id)
