"""Where a train is on its trip, and what its card and orders say of the place."""

from bisect import bisect_right
from functools import cache

from orderboard.protocol.crew_view import CrewView
from orderboard.protocol.views import Briefing
from orderboard.railroad.clock import clock_text
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.line import MILE_FT, Station
from orderboard.railroad.running import SWITCH_MPH, permitted_mph
from orderboard.railroad.timetable import StopMark
from orderboard.railroad.track import TrackKind
from orderboard.rights import Rights
from orderboard_client.scenery import distance_text

_MARKS = {StopMark.FLAG: ", on flag", StopMark.NO_STOP: ", no stop"}


def far_text(distance_ft: float) -> str:
    return (
        f"{distance_ft / MILE_FT:.1f} miles" if distance_ft > 3000 else distance_text(distance_ft)
    )


class Bearings:
    """Made anew whenever the crew's knowledge changes."""

    def __init__(self, briefing: Briefing, view: CrewView) -> None:
        self.railroad, self.book = railroad, book = briefing.railroad, briefing.book
        self.knowledge = knowledge = view.knowledge
        self.rights = Rights(railroad, book, knowledge)
        self.heading = view.train.place.heading
        self.route = [
            railroad.station[name]
            for name in railroad.route(knowledge.origin, knowledge.destination)
        ]
        self.limits = (*railroad.speed_limits, *self.rights.slow_orders())
        self._along_ft = [station.x_ft * self.heading for station in self.route]
        self._permitted_mph = cache(self._look_up_mph)

    def _look_up_mph(self, kind: TrainKind, number: str, start: str, end: str) -> int:
        schedule = self.railroad.schedule.get(number)
        return permitted_mph(self.railroad, self.book, kind, schedule, start, end)

    def leg(self, head_ft: float) -> tuple[Station, Station]:
        """The depot last passed and the next; at either end of the trip, the nearest two."""
        index = bisect_right(self._along_ft, head_ft * self.heading, 1, len(self.route) - 1)
        return self.route[index - 1], self.route[index]

    def station_in_hand(self, view: CrewView, time_s: float) -> Station:
        """The one that the train is at, or else coming to."""
        if view.train.visit:
            return self.railroad.station[view.train.visit.station]
        return self.leg(view.train.place.head_ft(time_s))[1]

    def card_time(self, view: CrewView, station: str) -> str:
        """`8:30 am`, or `8:20 am – 8:30 am`, as the orders have it. Empty for an extra."""
        stop = self.rights.own_stop(station, view.time_s + view.watch_error_s)
        if stop is None:
            return ""
        times_s = dict.fromkeys(time_s for time_s in stop if time_s is not None)
        schedule = self.railroad.schedule.get(view.train.identity.number)
        mark = (
            schedule.stop_at[station].mark
            if schedule and station in schedule.stop_at
            else StopMark.PLAIN
        )
        return " – ".join(map(clock_text, times_s)) + _MARKS.get(mark, "")

    def limit_mph(self, view: CrewView, time_s: float) -> int:
        place, identity, track = view.train.place, view.train.identity, self.railroad.track
        start, end = self.leg(place.head_ft(time_s))
        speeds = [self._permitted_mph(identity.kind, identity.number, start.name, end.name)]
        low_ft, high_ft = place.extent_ft(time_s)
        lines = {track.edges[name].line for name in place.edges}
        speeds += [
            z.speed_mph
            for z in self.limits
            if z.from_ft < high_ft and z.to_ft > low_ft and z.line in lines
        ]
        if any(track.edges[name].kind is not TrackKind.MAIN for name in place.edges):
            speeds.append(SWITCH_MPH)
        return min(speeds)

    def _main_text(self, view: CrewView) -> str:
        track, place = self.railroad.track, view.train.place
        if not place.main(track):
            return "On the crossover"
        if place.main(track) != place.heading:
            return "Against the current"
        is_double = track.edges[place.edges[-1]].current
        return f"On the {view.train.identity.direction}ward main" if is_double else "On the main"

    def track_text(self, view: CrewView) -> str:
        kinds = {self.railroad.track.edges[name].kind for name in view.train.place.edges}
        side = next((kind for kind in kinds if kind is not TrackKind.MAIN), None)
        if side is None:
            return self._main_text(view)
        return "Fouling the main" if TrackKind.MAIN in kinds else f"In the {side}"
