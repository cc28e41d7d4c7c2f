"""How much of the course is clear: the switches, trains, flags and hazards seen on it."""

from msgspec import Struct

from orderboard.crews.train import signals
from orderboard.crews.train.course import Course
from orderboard.crews.train.junctions import rivals_at_junctions
from orderboard.crews.train.outlook import Outlook
from orderboard.crews.train.predicaments import rear_portion
from orderboard.crews.train.reckoning import is_flagged_for_passengers
from orderboard.crews.train.stations import SHORT_OF_SWITCH_FT, is_asked_to_stop
from orderboard.protocol.sights import LinesideKind, TrainSight, Trouble
from orderboard.railroad.line import LandmarkKind
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.running import needs_full_stop
from orderboard.railroad.sight import MOST_SIGHT_FT
from orderboard.railroad.signalling import Signal, SignalKind
from orderboard.railroad.track import CLEARANCE_FT, Edge, Switch, TrackKind, stretch_edge_id

_BEHIND_STANDING_FT = 100
_BEHIND_MOVING_FT = 250
_SHORT_OF_FLAG_FT = 120
_WALKING_TOWARD_SHARE = 0.65
"""Of the track between us and a flagman who is walking this way; he will cover the rest."""
_SHORT_OF_HAZARD_FT = 150
_LOOKS_AHEAD_FT = 16_000
_STOPPED_FOR_IT_FT = 500


class Way(Struct, kw_only=True):
    stop_ft: float
    """As far as the head of the train can go."""
    text: str = ""
    """What stops us short of the course's mark, if anything."""
    why: str = ""
    rule: str = ""
    danger: bool = False
    """It was not to be expected, so it calls for the brakes at once."""
    shifting: bool = False
    """It is a train or a flagman, so the place to stop may move."""
    blocker: TrainSight | None = None
    """The first train on the course."""
    blocker_ft: float = 0.0
    """The gap to it."""
    wrong: tuple[Switch, bool] | None = None
    """The first switch that is not lined for the course, and whether it should be reversed."""
    signal: Signal | None = None
    """The fixed signal that stops us short, if that is what does."""
    turnouts: list[Switch] = []
    """Those that the course takes by their side leg."""


def find_way(outlook: Outlook, course: Course) -> Way:
    way = Way(stop_ft=course.mark_ft, turnouts=[])
    sign = -outlook.heading if course.backward else outlook.heading
    lead_ft = outlook.tail_ft if course.backward else outlook.head_ft
    scene = outlook.view.scene

    def stop_within(
        distance_ft: float, text: str, why: str = "", topic: Topic | None = None
    ) -> bool:
        stop_ft = outlook.head_ft + sign * distance_ft
        if (way.stop_ft - stop_ft) * sign <= 0:
            return False
        way.stop_ft, way.text, way.why = stop_ft, text, why
        way.rule, way.signal = outlook.book.number(topic) if topic else "", None
        return True

    if scene.stations or scene.trains:
        reach_ft = min((course.mark_ft - outlook.head_ft) * sign, _LOOKS_AHEAD_FT)
        edges, switches = _path(outlook, course, sign, lead_ft, reach_ft)
        _look_at_switches(outlook, way, switches)
        if signal := _signal_against(outlook, edges, sign):
            distance_ft = (signal.x_ft - lead_ft) * sign - CLEARANCE_FT
            if stop_within(
                distance_ft, f"Stop at the {signal.id}.", "It is at Stop.", signal.topic
            ):
                way.signal = signal
            # What stands beyond it is the business of whoever works it.
            edges = [edge for edge in edges if (edge.end_ft(sign) - signal.x_ft) * sign <= 0]
        for rival, distance_ft in rivals_at_junctions(outlook, [] if course.backward else edges):
            text = f"Stop short of the junction, and let {rival.identity.name} in first."
            stop_within(distance_ft, text, "It is nearer than we are.", Topic.SAFE_COURSE)
        for other, gap_ft in _trains_on(outlook, edges, sign, lead_ft):
            is_oncoming = other.place.motion.sign == -sign
            if gap_ft < reach_ft + _BEHIND_STANDING_FT:
                way.blocker, way.blocker_ft = other, gap_ft
            elif not is_oncoming:
                break
            distance_ft = _distance_to_keep_ft(outlook, course, other, gap_ft, sign)
            text = f"Stop short of {other.identity.name}."
            if stop_within(distance_ft, text, "It is on our track.", Topic.SAFE_COURSE):
                way.danger, way.shifting = is_oncoming, other.stopped_s is None
            break
    if way.wrong is not None:
        switch = way.wrong[0]
        why = "It is not lined for our way yet."
        distance_ft = (switch.x_ft - lead_ft) * sign - SHORT_OF_SWITCH_FT
        stop_within(distance_ft, f"Stop short of the {switch.id}.", why, Topic.APPROACH_SWITCH)
    for distance_ft, text, why, topic, danger in _stopping_places(outlook, sign, lead_ft):
        if stop_within(distance_ft, text, why, topic):
            way.danger = danger
            way.shifting = topic is Topic.STOP_SIGNAL
    return way


def _path(
    outlook: Outlook, course: Course, sign: int, lead_ft: float, reach_ft: float
) -> tuple[list[Edge], list[tuple[Switch, bool]]]:
    """The edges of the course and a sight beyond, and each switch on it with how it must lie."""
    track = outlook.track
    edge = track.edges[outlook.train.place.edges[0 if course.backward else -1]]
    edges, switches = [edge], []
    while (end_ft := (edge.end_ft(sign) - lead_ft) * sign) < reach_ft + MOST_SIGHT_FT:
        if not edge.link(sign):
            break
        switch = track.switches.get(edge.link(sign))
        is_within = end_ft < reach_ft
        sight = outlook.switch(switch.id) if switch and not is_within else None
        if (
            switch
            and sight
            and switch.faces != sign
            and sight.reverse != (edge.id == switch.reverse)
        ):
            # Whatever is beyond will be turned onto the other track.
            break
        if switch is None:
            edge = track.edges[edge.link(sign)]
        elif switch.faces != sign:
            if is_within and not switch.tended:
                switches.append((switch, edge.id == switch.reverse))
            edge = track.edges[switch.stem]
        else:
            reverse = _takes_branch(outlook, switch) if switch.tended else course.side
            reverse = course.crossing if switch.mate else reverse
            reverse = reverse and (switch.tended or switch.station == outlook.station)
            if switch.powered and (lined := outlook.switch(switch.id)):
                reverse = lined.reverse
            if is_within and not switch.tended:
                switches.append((switch, reverse))
            edge = track.edges[switch.reverse if reverse else switch.normal]
        edges.append(edge)
    return edges, switches


def _signal_against(outlook: Outlook, edges: list[Edge], sign: int) -> Signal | None:
    signalling = outlook.railroad.signalling
    for edge in edges if signalling.signals else ():
        signal = signalling.signal_at(edge.id, sign, outlook.route)
        is_for_us = signal and (sign == outlook.heading or signal.kind is not SignalKind.BLOCK)
        if signal and is_for_us and signals.is_against(outlook, signal):
            return signal
    return None


def _takes_branch(outlook: Outlook, junction: Switch) -> bool:
    if current := outlook.track.edges[junction.reverse].current:
        return current == outlook.heading
    stretches = map(outlook.railroad.stretch, outlook.route, outlook.route[1:])
    return junction.reverse in map(stretch_edge_id, stretches)


def _trains_on(
    outlook: Outlook, edges: list[Edge], sign: int, lead_ft: float
) -> list[tuple[TrainSight, float]]:
    """Those ahead of us on these edges, nearest first, each with the gap to it."""
    own_cars = rear_portion(outlook) if outlook.train.trouble is Trouble.PARTED else None
    found = []
    for other in outlook.whole_scene.trains:
        if other.id in outlook.train.sawing or other is own_cars:
            continue
        for edge in edges:
            span_ft = other.place.span_ft(outlook.track, edge.id, outlook.now_s)
            if (
                span_ft
                and edge.kind is not TrackKind.YARD
                and (span_ft[sign > 0] - lead_ft) * sign > 0
            ):
                found.append((other, (span_ft[sign < 0] - lead_ft) * sign))
                break
    return sorted(found, key=lambda pair: pair[1])


def _distance_to_keep_ft(
    outlook: Outlook, course: Course, other: TrainSight, gap_ft: float, sign: int
) -> float:
    motion = other.place.motion
    if motion.sign == sign:
        return gap_ft - _BEHIND_MOVING_FT
    distance_ft = gap_ft - _BEHIND_STANDING_FT
    if motion.sign:
        # Each takes half of the track between, unless the other is seen to need less.
        its_ft = gap_ft / 2
        if not motion.final_fps:
            rests_ft = motion.x_at(motion.time_s + motion.ramp_s)
            its_ft = abs(rests_ft - motion.x_at(outlook.now_s))
        distance_ft = 0 if outlook.stopped else distance_ft - its_ft
    if course.leaving and outlook.ahead_ft(outlook.exit_ft) > 0 and not course.backward:
        # Better to wait inside the switches than to stand out on the line.
        distance_ft = min(distance_ft, outlook.ahead_ft(outlook.exit_ft) - CLEARANCE_FT)
    return distance_ft


def _look_at_switches(outlook: Outlook, way: Way, switches: list[tuple[Switch, bool]]) -> None:
    for switch, reverse in switches:
        sight = outlook.switch(switch.id)
        if reverse:
            way.turnouts.append(switch)
        if way.wrong is not None or switch.powered:
            continue
        if sight is None:
            # Out of sight, it is taken to be lined for the main, as it should be.
            way.wrong = (switch, reverse) if reverse else None
        elif sight.reverse != reverse or is_anothers(outlook, switch):
            way.wrong = switch, reverse


def is_anothers(outlook: Outlook, switch: Switch) -> bool:
    """Whoever opens a switch has charge of it until it is closed."""
    sight = outlook.switch(switch.id)
    ours = (outlook.train.id, *outlook.train.sawing)
    return sight is not None and sight.attended and sight.opened_by not in ours


def _stopping_places(
    outlook: Outlook, sign: int, lead_ft: float
) -> list[tuple[float, str, str, Topic | None, bool]]:
    """Each as its distance, what to do, why, the rule's topic, and whether it is a danger."""
    scene, now_s = outlook.view.scene, outlook.now_s
    found: list[tuple[float, str, str, Topic | None, bool]] = []
    for flag in scene.flags:
        distance_ft = (flag.motion.x_at(now_s) - lead_ft) * sign
        is_for_us = flag.swinging and flag.faces == -sign and flag.train not in outlook.train.sawing
        if is_for_us and not flag.spoken and distance_ft > -outlook.length_ft:
            why = "A red flag means that the track beyond is not safe."
            distance_ft *= _WALKING_TOWARD_SHARE if flag.motion.sign == -sign else 1
            distance_ft -= _SHORT_OF_FLAG_FT
            found.append((distance_ft, "Stop for the flagman.", why, Topic.STOP_SIGNAL, True))
    for thing in scene.lineside:
        distance_ft = (thing.x_ft - lead_ft) * sign
        if distance_ft < 0 or thing.kind is LinesideKind.FLAG_STOP:
            continue
        if thing.kind is not LinesideKind.FUSEE or (thing.faces == -sign and not thing.heeded):
            text, why = f"Stop short of the {thing.kind}.", "It is not safe to go on."
            found.append((distance_ft - _SHORT_OF_HAZARD_FT, text, why, Topic.SAFE_COURSE, True))
    if sign == outlook.heading:
        found += _halts_at_landmarks(outlook)
    return found


def _halts_at_landmarks(outlook: Outlook) -> list[tuple[float, str, str, Topic | None, bool]]:
    found: list[tuple[float, str, str, Topic | None, bool]] = []
    last_stop_ft = outlook.train.last_stop_ft
    for mark in outlook.leg.landmarks:
        is_platform = mark.kind is LandmarkKind.PLATFORM
        if not is_platform and not needs_full_stop(outlook.book, mark):
            continue
        stop_ft = mark.x_ft + outlook.heading * (
            outlook.length_ft // 2 if is_platform else -mark.length_ft // 2 - _SHORT_OF_HAZARD_FT
        )
        has_stopped = last_stop_ft is not None and abs(last_stop_ft - stop_ft) < _STOPPED_FOR_IT_FT
        distance_ft = outlook.ahead_ft(stop_ft)
        if has_stopped or distance_ft < -_STOPPED_FOR_IT_FT:
            continue
        name = mark.name or mark.kind.replace("-", " ")
        if not is_platform and outlook.ahead_ft(mark.x_ft) > 0:
            why = "Every train comes to a stand there before going over."
            found.append((distance_ft, f"Stop before {name}.", why, Topic.STOP_AT_CROSSING, False))
        elif is_platform and (
            is_flagged_for_passengers(outlook, mark.x_ft) or is_asked_to_stop(outlook, mark.x_ft)
        ):
            why = "There is a passenger for it."
            found.append((distance_ft, f"Stop at {name}.", why, Topic.FLAG_STOP, False))
    return found
