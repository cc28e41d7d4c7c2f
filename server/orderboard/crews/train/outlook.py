"""The plain facts of a crew's situation, read off its view."""

from msgspec.structs import replace

from orderboard.crews.train.road import Leg, Road
from orderboard.protocol.crew_commands import End
from orderboard.protocol.crew_view import ChoreKind, CrewView, FlagErrand, OwnFlagman
from orderboard.protocol.sights import Scene, Sound, SwitchSight
from orderboard.railroad.clock import NEVER_S
from orderboard.railroad.line import FPS_PER_MPH
from orderboard.railroad.scenario import Blunder
from orderboard.railroad.signals import Device, Meaning
from orderboard.railroad.track import Switch, Track, TrackKind
from orderboard.rights import Rights

_ONE_WORD_S = 15
"""A signal repeated sooner than this is one signal, not a man insisting."""
_MOVING_SIGNALS = (Meaning.GO_AHEAD, Meaning.BACK, Meaning.STOP)


def _on_our_main(track: Track, view: CrewView) -> Scene:
    scene, place = view.scene, view.train.place
    other_main = -place.main(track)
    if not other_main:
        return scene

    def is_ours(switch: Switch) -> bool:
        return bool(switch.mate) or track.edges[switch.normal].current != other_main

    return replace(
        scene,
        trains=tuple(t for t in scene.trains if not place.goes_by(track, t.place)),
        flags=tuple(flag for flag in scene.flags if flag.current != other_main),
        lineside=tuple(thing for thing in scene.lineside if thing.current != other_main),
        switches=tuple(sight for sight in scene.switches if is_ours(track.switches[sight.id])),
    )


class Outlook:
    def __init__(
        self, road: Road, view: CrewView, rights: Rights, lapse: Blunder | None = None
    ) -> None:
        self.whole_scene = view.scene
        """With what is on the other main track, which `view` leaves out."""
        if road.railroad.track.doubled:
            view = replace(view, scene=_on_our_main(road.railroad.track, view))
        self.road, self.view, self.rights = road, view, rights
        self.railroad, self.book, self.track = road.railroad, road.book, road.railroad.track
        self.lapse = lapse
        """The planted mistake that this crew is in the middle of."""
        self.train = train = view.train
        self.now_s = now_s = view.time_s
        self.watch_s = now_s + view.watch_error_s
        place = train.place
        self.heading = int(place.heading)
        self.length_ft = place.length_ft
        self.head_ft = place.motion.x_at(now_s)
        self.tail_ft = self.head_ft - self.heading * place.length_ft
        self.speed_fps = abs(place.motion.velocity_at(now_s))
        self.stopped = train.stopped_s is not None
        self.stood_s = now_s - train.stopped_s if train.stopped_s is not None else 0
        self.route = self.railroad.route(view.knowledge.origin, view.knowledge.destination)
        self.index = self._station_index()
        self.station = self.route[self.index]
        """The one we are at, or else the next."""
        self.limits = self.track.limits_for(self.station, self.heading)
        self.inside = train.visit is not None and train.visit.station == self.station
        self.at_last = self.index == len(self.route) - 1
        self.in_sight = self.station in view.scene.stations
        self.on_side = self.limits.side_track in place.edges

    def _station_index(self) -> int:
        visit, limits = self.train.visit, self.track.limits
        if visit is not None and visit.station in self.route:
            return self.route.index(visit.station)
        for index, name in enumerate(self.route):
            if (limits[name].exit_ft(self.heading) - self.head_ft) * self.heading > 0:
                return index
        return len(self.route) - 1

    @property
    def ends(self) -> tuple[str, str]:
        """The stations of the stretch we are on, or have just come over, or are first to take."""
        index = max(self.index, 1)
        return self.route[index - 1], self.route[index]

    @property
    def leg(self) -> Leg:
        beyond = self.route[max(self.index, 1) + 1 :][:1]
        return self.road.leg(*self.ends, beyond[0] if beyond else "")

    @property
    def speed_mph(self) -> float:
        return self.speed_fps / FPS_PER_MPH

    @property
    def entry_ft(self) -> int:
        return self.limits.entry_ft(self.heading)

    @property
    def exit_ft(self) -> int:
        return self.limits.exit_ft(self.heading)

    @property
    def in_clear(self) -> bool:
        edges = self.track.edges
        return all(edges[edge].kind is not TrackKind.MAIN for edge in self.train.place.edges)

    @property
    def line(self) -> str:
        return self.train.place.line(self.track)

    def ahead_ft(self, x_ft: float) -> float:
        """How far in front of the engine a place is; negative once passed."""
        return (x_ft - self.head_ft) * self.heading

    def real_s(self, watch_s: int) -> int:
        """When our watch will show a time."""
        return watch_s - self.view.watch_error_s

    def switch(self, name: str) -> SwitchSight | None:
        return next((sight for sight in self.view.scene.switches if sight.id == name), None)

    def flagman(self, end: End) -> OwnFlagman | None:
        return next((man for man in self.view.flagmen if man.end is end), None)

    def is_escorted(self, end: End) -> bool:
        flagman = self.flagman(end)
        return flagman is not None and flagman.errand is FlagErrand.AHEAD_OF_MOVE

    def is_busy(self, kind: ChoreKind) -> bool:
        return any(chore.kind is kind for chore in self.train.chores)

    @property
    def board_is_against(self) -> bool:
        clearance = self.view.clearance
        if clearance is not None and clearance.station == self.station:
            return False
        return any(b.stop and b.station == self.station for b in self.view.scene.boards)

    def runs_through(self, train: str, station: str) -> bool:
        """Whether a train may be at a station at all, by the card. An extra may be anywhere."""
        schedule = self.railroad.schedule.get(train.rpartition("No. ")[2])
        return schedule is None or station in schedule.stop_at

    def meaning(self, sound: Sound) -> Meaning | None:
        code = self.book.read(sound.device, sound.pattern, sound.running)
        return code.meaning if code else None

    def last_given(self, meaning: Meaning, by_engine: bool) -> Sound | None:
        """This crew's latest signal of a meaning, by the whistle or else by the conductor."""
        for sound in reversed(self.view.given):
            if (sound.device is Device.WHISTLE) == by_engine and self.meaning(sound) is meaning:
                return sound
        return None

    def word(self) -> tuple[Meaning | None, int]:
        """The conductor's standing word to the engine, and how many times running he has given it.

        A word to move is spent once the train has stopped.
        """
        latest, times, counted_s = None, 0, NEVER_S
        for sound in reversed(self.view.given):
            meaning = None if sound.device is Device.WHISTLE else self.meaning(sound)
            if meaning not in _MOVING_SIGNALS:
                continue
            is_spent = self.train.stopped_s is not None and sound.time_s < self.train.stopped_s
            is_spent = is_spent or (self.stopped and sound.running)
            from_earlier_stop = sound.x_ft != round(self.train.last_stop_ft or self.head_ft)
            if is_spent or (latest and (meaning is not latest or from_earlier_stop)):
                break
            if sound.time_s <= counted_s - _ONE_WORD_S:
                latest, times, counted_s = meaning, times + 1, sound.time_s
        return latest, times
