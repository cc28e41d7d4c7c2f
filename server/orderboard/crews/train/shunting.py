"""The conductor's work on the ground: switches, cars, repairs, and sawing by."""

from orderboard.crews.train import sharing
from orderboard.crews.train.course import Course
from orderboard.crews.train.outlook import Outlook
from orderboard.crews.train.protection import is_covered, wants_to_move
from orderboard.crews.train.stations import rank
from orderboard.crews.train.tasks import Task
from orderboard.crews.train.way import Way, is_anothers
from orderboard.protocol import crew_commands as commands
from orderboard.protocol.crew_view import ChoreKind
from orderboard.protocol.sights import TrainSight, Trouble
from orderboard.railroad import work
from orderboard.railroad.clock import HOUR_S, MINUTE_S, NEVER_S
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.scenario import Blunder
from orderboard.railroad.track import Switch

_WALKS_TO_SWITCH_FT = 400
"""Further than this from a switch outside his station, he has the train drawn up to it first."""
_SAWS_OPPOSING_AFTER_S = 6 * MINUTE_S
_SAWS_FOLLOWING_AFTER_S = 13 * MINUTE_S
_SAWS_IN_SIDING_AFTER_S = 15 * MINUTE_S
"""Time enough for the train that shares it to back out."""
_SAWS_SUPERIOR_AFTER_S = 3 * HOUR_S


def trouble_task(outlook: Outlook, course: Course, way: Way) -> Task | None:
    train = outlook.train
    if train.trouble is Trouble.PARTED:
        if course.backward and not wants_to_move(outlook, course, way) and not train.chores:
            return Task(commands.Couple(), "Couple the train together.", rule=course.rule)
    elif train.trouble is not Trouble.NONE and not outlook.is_busy(ChoreKind.REPAIR):
        return Task(commands.Repair(), "Set the men to making repairs.", course.text)
    is_at_wreck = train.wreck_ft is not None and (
        abs(train.wreck_ft - outlook.head_ft) <= work.WRECK_REACH_FT
    )
    is_as_near_as_can_be = not wants_to_move(outlook, course, way) and (
        way.blocker is not None or outlook.index > 0 or outlook.stood_s > 10 * MINUTE_S
    )
    if is_at_wreck and is_as_near_as_can_be and not outlook.is_busy(ChoreKind.CLEAR_WRECK):
        return Task(commands.ClearWreck(), "Set the gang to clearing the wreck.")
    return None


def switch_task(outlook: Outlook, course: Course, way: Way) -> Task | None:
    if outlook.is_busy(ChoreKind.SWITCH):
        return None
    rule = outlook.book.number(Topic.SWITCHES)
    if way.wrong is not None and _may_line(outlook, course, way, way.wrong[0]):
        switch, reverse = _lever_for(outlook, way.wrong[0]), way.wrong[1]
        leg = "main" if not reverse else "other" if switch.mate else "side"
        text = f"Line the {switch.id} for the {leg} track."
        return Task(commands.LineSwitch(switch.id, reverse), text, course.text, rule)
    why = "A switch left open will turn the next train into the siding."
    for sight in outlook.view.scene.switches:
        switch = outlook.track.switches[sight.id]
        if not sight.reverse or switch.powered or is_anothers(outlook, switch):
            continue
        if not _is_in_reach(outlook, switch):
            continue
        lever = _lever_for(outlook, switch)
        if switch in way.turnouts or _stands_on(outlook, switch):
            is_lapse = outlook.lapse is Blunder.OPEN_SWITCH and course.leaving
            if switch.id not in outlook.train.closing and not is_lapse:
                text = f"Leave a brakeman to close the {lever.id} behind us."
                return Task(commands.CloseBehind(lever.id), text, why, rule)
        elif sight.opened_by in ("", outlook.train.id) and _is_free(outlook, switch):
            return Task(commands.LineSwitch(lever.id, False), f"Close the {lever.id}.", why, rule)
    return None


def _lever_for(outlook: Outlook, switch: Switch) -> Switch:
    """A crew throws a crossover from the switch in its own main track."""
    if not switch.mate:
        return switch
    track = outlook.track
    return track.switches[track.limits_for(switch.station, outlook.heading).crossover[0]]


def _distance_ft(outlook: Outlook, switch: Switch) -> float:
    low_ft, high_ft = outlook.train.place.extent_ft(outlook.now_s)
    return max(switch.x_ft - high_ft, low_ft - switch.x_ft, 0)


def _is_in_reach(outlook: Outlook, switch: Switch) -> bool:
    is_here = outlook.inside and switch.station == outlook.station
    return is_here or _distance_ft(outlook, switch) <= _WALKS_TO_SWITCH_FT


def _stands_on(outlook: Outlook, switch: Switch) -> bool:
    edges = outlook.train.place.edges
    return switch.stem in edges and (switch.reverse in edges or switch.normal in edges)


def _is_free(outlook: Outlook, switch: Switch) -> bool:
    """No train is on it, or on its way to it."""
    names = (switch.id, switch.mate) if switch.mate else (switch.id,)
    return all(_are_points_free(outlook, outlook.track.switches[name]) for name in names)


def _are_points_free(outlook: Outlook, switch: Switch) -> bool:
    current = outlook.track.edges[switch.normal].current
    for other in outlook.whole_scene.trains:
        place = other.place
        if other.id in outlook.train.sawing or place.is_aside(outlook.track, current):
            continue
        if switch.stem in place.edges and {switch.normal, switch.reverse} & {*place.edges}:
            return False
        lead_ft = place.extent_ft(outlook.now_s)[place.motion.sign > 0]
        is_coming = (switch.x_ft - lead_ft) * place.motion.sign > 0
        if (
            is_coming
            and switch.reverse not in place.edges
            and _is_bound_for(outlook, other, switch)
        ):
            return False
    return not _stands_on(outlook, switch)


def _is_bound_for(outlook: Outlook, other: TrainSight, switch: Switch) -> bool:
    """A train that we ourselves stand in front of will not get to the switch before we do."""
    lead_ft = other.place.extent_ft(outlook.now_s)[other.place.motion.sign > 0]
    is_behind_us = (outlook.tail_ft - lead_ft) * other.place.motion.sign >= 0
    if not outlook.in_clear and is_behind_us and other.place.heading == outlook.heading:
        return False
    sight = outlook.switch(switch.id)
    if sight is not None and sight.reverse:
        # Closing it is what that train needs, so long as there is time.
        return abs(switch.x_ft - lead_ft) < 500
    return outlook.in_clear or abs(switch.x_ft - lead_ft) < 1500


def _may_line(outlook: Outlook, course: Course, way: Way, switch: Switch) -> bool:
    if outlook.switch(switch.id) is None or is_anothers(outlook, switch):
        return False
    lead_ft = outlook.tail_ft if course.backward else outlook.head_ft
    is_blocked = way.blocker is not None and way.blocker.place.motion.sign != outlook.heading
    if is_blocked and (course.leaving or way.blocker_ft < abs(switch.x_ft - lead_ft) + 150):
        return False
    if outlook.in_clear and outlook.view.flagmen and not _is_backing_out(outlook, course):
        return False
    return _distance_ft(outlook, switch) <= _WALKS_TO_SWITCH_FT and _is_free(outlook, switch)


def _is_backing_out(outlook: Outlook, course: Course) -> bool:
    return course.backward and course.escort is not None and is_covered(outlook, course)


def car_task(outlook: Outlook, course: Course, way: Way) -> Task | None:
    moves = [move for move in outlook.view.switch_list if move.station == outlook.station]
    is_placed = outlook.inside and not wants_to_move(outlook, course, way) and course.top_mph > 0
    is_busy = any(chore.kind is not ChoreKind.WATER for chore in outlook.train.chores)
    if not moves or not is_placed or is_busy or (course.side and not outlook.on_side):
        return None
    move = moves[0]
    car, rule = move.car, outlook.book.number(Topic.STATION_WORK)
    why = f"It is billed with {car.waybill.lading} for {car.waybill.to}." if car.waybill else ""
    if move.pick_up:
        return Task(commands.PickUp(car.number), f"Pick up car {car.number}.", why, rule)
    return Task(commands.SetOut(car.number), f"Set out car {car.number}.", why, rule)


def saw_task(outlook: Outlook, course: Course, way: Way) -> tuple[Task | None, int]:
    """When a standing train bars the way and nothing else will shift it. Also says when."""
    other = way.blocker
    if other is None or other.stopped_s is None or other.trouble is not Trouble.NONE:
        return None, NEVER_S
    if way.blocker_ft > work.SAW_REACH_FT or other.backing or not course.top_mph:
        return None, NEVER_S
    if not work.can_saw(outlook.railroad, outlook.route, outlook.head_ft):
        return None, NEVER_S
    since_s = max(other.stopped_s, outlook.train.stopped_s or 0)
    due_s = since_s + _SAWS_OPPOSING_AFTER_S
    if other.place.heading == outlook.heading and not course.backward:
        is_queueing = outlook.train.place.edges[-1] in outlook.railroad.signalling.guarded
        if not course.has_right or (is_queueing and outlook.train.wreck_ft is None):
            return None, NEVER_S
        # Whatever has just freed us has most likely freed the train ahead as well.
        since_s = max(since_s, _latest_news_s(outlook))
        ours, theirs = outlook.train.identity, other.identity
        is_section_ahead = theirs.number == ours.number and theirs.section < ours.section
        is_superior = is_section_ahead or rank(outlook, theirs) < rank(outlook, ours)
        due_s = since_s + (_SAWS_SUPERIOR_AFTER_S if is_superior else _SAWS_FOLLOWING_AFTER_S)
    elif outlook.on_side and sharing.is_shared(outlook):
        due_s = max(since_s, _latest_news_s(outlook)) + _SAWS_IN_SIDING_AFTER_S
    is_lining = any(sight.opened_by == other.id for sight in outlook.view.scene.switches)
    due_s += _SAWS_OPPOSING_AFTER_S * is_lining
    is_calling_in = any(
        flag.train == other.id and flag.motion.sign == -flag.faces
        for flag in outlook.view.scene.flags
    )
    if due_s > outlook.now_s or is_calling_in or other.sawing_by or outlook.train.chores:
        return None, max(due_s, outlook.now_s + 2 * MINUTE_S)
    why = "Neither train can get out of the other's way whole, so they must pass in cuts."
    return Task(commands.SawBy(other.id), f"Saw by {other.identity.name}.", why), NEVER_S


def _latest_news_s(outlook: Outlook) -> int:
    view = outlook.view
    times_s = [passing.time_s for passing in view.knowledge.passings]
    return max([*times_s, view.clearance.time_s if view.clearance else 0])
