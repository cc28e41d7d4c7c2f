"""Where each train has been, for the spectator's stringline."""

from itertools import pairwise

from orderboard.protocol.views import Overview
from orderboard.railroad.railroad import Railroad
from orderboard_client.widgets.stringline import Spot, Trace

_EVERY_S = 60
_KEPT_S = 36 * 3600


class Trails:
    """True places for the time that we have watched, and the train sheet's for the rest."""

    def __init__(self, railroad: Railroad) -> None:
        self._railroad = railroad
        self._seen: dict[int, dict[str, Spot]] = {}
        """By the minute, then by train."""

    def note(self, overview: Overview, time_s: float) -> None:
        minute = int(time_s // _EVERY_S)
        if minute not in self._seen:
            track = self._railroad.track
            self._seen[minute] = {
                train.id: Spot(time_s, train.place.line(track), train.place.head_ft(time_s))
                for train in overview.scene.trains
            }
            if len(self._seen) > _KEPT_S // _EVERY_S:
                del self._seen[next(iter(self._seen))]

    def traces(self, overview: Overview, time_s: float) -> list[Trace]:
        spots: dict[str, list[Spot]] = {}
        for minute, places in self._seen.items():
            if time_s - _KEPT_S < minute * _EVERY_S <= time_s:
                for train, spot in places.items():
                    spots.setdefault(train, []).append(spot)
        for report in overview.dispatcher.sheet:
            station = self._railroad.station[report.station]
            for reported_s in (report.arrived_s, report.left_s):
                if reported_s is not None and reported_s // _EVERY_S not in self._seen:
                    spot = Spot(reported_s, station.line, station.x_ft)
                    spots.setdefault(report.train, []).append(spot)
        extras = {train.id for train in overview.dispatcher.trains if train.identity.is_extra}
        return [
            Trace(train, _corners(sorted(found)), "ink_blue" if train in extras else "ink")
            for train, found in spots.items()
        ]


def _corners(spots: list[Spot]) -> tuple[Spot, ...]:
    """Without those that lie on the straight line between their neighbours."""
    kept = spots[:1]
    for spot, following in pairwise(spots[1:]):
        last = kept[-1]
        share = (spot.time_s - last.time_s) / max(following.time_s - last.time_s, 1)
        straight_ft = last.x_ft + (following.x_ft - last.x_ft) * share
        if abs(spot.x_ft - straight_ft) > 150 or not last.line == spot.line == following.line:
            kept.append(spot)
    return (*kept, *spots[1:][-1:])
