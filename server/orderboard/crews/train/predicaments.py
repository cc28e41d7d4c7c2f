"""The course when something is wrong: a breakdown, a wreck to clear, a train that must give way."""

from orderboard.crews.train import reckoning
from orderboard.crews.train.course import Course
from orderboard.crews.train.crossing import double_track_course
from orderboard.crews.train.outlook import Outlook
from orderboard.crews.train.stations import SHORT_OF_SWITCH_FT, station_course
from orderboard.protocol.crew_commands import End
from orderboard.protocol.crew_view import ChoreKind
from orderboard.protocol.sights import TrainSight, Trouble
from orderboard.railroad import work
from orderboard.railroad.clock import MINUTE_S, NEVER_S
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.track import CLEARANCE_FT, TrackKind
from orderboard.rights import Timing

WALKING_MPH = 3
_RECOVERING_MPH = 4
_COUPLING_GAP_FT = 6
_FLAG_AHEAD_S = 100
"""A train that cannot clear in time stops to flag this long before it should be clear."""
_FACE_TO_FACE_FT = 900
_AT_SWITCH_FT = 300
_PASSING_TRACKS = (TrackKind.SIDING, TrackKind.YARD)
_TROUBLE_TEXT = {
    Trouble.HOT_BOX: "A journal is running hot: stop before it burns off.",
    Trouble.ENGINE_FAILURE: "The engine has failed: stop, and get it mended.",
    Trouble.NO_WATER: "The tender is dry: stop, and bail water from the creek.",
    Trouble.WRECKED: "The train is wrecked. Protect it until the wreck train comes.",
}


def choose_course(outlook: Outlook) -> Course:
    trouble = outlook.train.trouble
    if trouble is Trouble.PARTED:
        return _recovering(outlook)
    if trouble is not Trouble.NONE:
        return _standing(outlook, _TROUBLE_TEXT[trouble])
    if outlook.is_busy(ChoreKind.CLEAR_WRECK):
        return _standing(outlook, "The gang is clearing the wreck.")
    if outlook.is_busy(ChoreKind.SAW):
        return _standing(outlook, "The crews are sawing the trains by each other in cuts.")
    if giving_way := _giving_way(outlook):
        return giving_way
    course = double_track_course(outlook) or station_course(outlook)
    _protect_if_late(outlook, course)
    return course


def _standing(outlook: Outlook, text: str) -> Course:
    return Course(mark_ft=outlook.head_ft, text=text, top_mph=0)


def rear_portion(outlook: Outlook) -> TrainSight | None:
    for other in outlook.view.scene.trains:
        if not other.wheels and other.identity == outlook.train.identity:
            return other
    return None


def _recovering(outlook: Outlook) -> Course:
    rule, heading = outlook.book.number(Topic.PARTED), outlook.heading
    rear = rear_portion(outlook)
    if rear is None or rear.stopped_s is None:
        return Course(
            mark_ft=outlook.entry_ft - heading * SHORT_OF_SWITCH_FT,
            text="The train has parted: keep moving until the rear portion has stopped.",
            why="If we stop first, it will run into us.",
            rule=rule,
        )
    coupling_ft = rear.place.head_ft(outlook.now_s) + heading * _COUPLING_GAP_FT
    return Course(
        mark_ft=coupling_ft + heading * outlook.length_ft,
        text="Back down to the rear portion at a walk, and couple on.",
        why="The front portion may go back for it regardless of other trains.",
        rule=rule,
        backward=True,
        top_mph=_RECOVERING_MPH,
    )


def _protect_if_late(outlook: Outlook, course: Course) -> None:
    """Out on the line with an opposing superior train's time running out, flag the way in."""
    if course.backward or (outlook.inside and not course.leaving) or outlook.index == 0:
        return
    if outlook.in_clear:
        return
    index = outlook.index + outlook.inside
    behind, ahead = outlook.route[index - 1], outlook.route[index]
    threats = [
        threat
        for threat in outlook.rights.worksheet(ahead, outlook.watch_s, short=True)
        if threat.opposing and threat.due_s is not None and _comes_to(outlook, threat.train, behind)
    ]
    if not threats:
        return
    threat = min(threats, key=lambda threat: threat.clear_by_s)
    clear_s = reckoning.arrival_s(outlook) + reckoning.clearing_s(outlook, ahead)
    if not outlook.inside and outlook.in_sight and clear_s <= threat.clear_by_s:
        return
    flag_s = threat.clear_by_s - _FLAG_AHEAD_S
    if outlook.watch_s < flag_s:
        course.wake_s = min(course.wake_s, outlook.real_s(flag_s))
        return
    left_s = outlook.watch_s if outlook.inside else outlook.train.left_s or outlook.watch_s
    run = Timing(behind, left_s), Timing(ahead, outlook.watch_s + _FLAG_AHEAD_S + MINUTE_S)
    if outlook.rights.may_run(run).may_leave:
        # An order brings us here on that train's time.
        course.wake_s = min(course.wake_s, outlook.now_s + MINUTE_S)
        return
    course.escort, course.top_mph, course.arrive_s = End.FRONT, WALKING_MPH, None
    course.text = f"Creep on to {ahead} behind a flagman."
    course.why = f"We cannot be in the clear in time for {threat.train}, so we must be protected."
    course.rule = outlook.book.number(Topic.CLEAR_OR_PROTECT)
    course.wake_s = min(course.wake_s, outlook.now_s + 5 * MINUTE_S)


def _comes_to(outlook: Outlook, name: str, station: str) -> bool:
    """Not one that turns off or ties up first, nor one that already stands in our sight."""
    if not outlook.runs_through(name, station):
        return False
    return not any(
        other.identity.name == name and other.stopped_s is not None and outlook.in_sight
        for other in outlook.whole_scene.trains
    )


def _nearest_ahead(outlook: Outlook) -> tuple[TrainSight | None, float]:
    """On the same stretch of main track."""
    nearest, nearest_ft = None, float("inf")
    edge = outlook.track.edges[outlook.train.place.edges[-1]]
    # A station's limit may lie between us, with no switch there.
    ours = {edge.id, edge.link(outlook.heading)}
    for other in outlook.view.scene.trains:
        gap_ft = min(outlook.ahead_ft(end_ft) for end_ft in other.place.extent_ft(outlook.now_s))
        if ours & {*other.place.edges} and 0 <= gap_ft < nearest_ft:
            nearest, nearest_ft = other, gap_ft
    return nearest, nearest_ft


def _is_blocked_behind(outlook: Outlook) -> bool:
    for other in outlook.view.scene.trains:
        gap_ft = (outlook.tail_ft - other.place.head_ft(outlook.now_s)) * outlook.heading
        on_main = outlook.track.edges[other.place.edges[-1]].kind is TrackKind.MAIN
        if on_main and other.stopped_s is not None and not other.backing and 0 <= gap_ft < 400:
            return True
    return False


def _passing_place(outlook: Outlook, names: tuple[str, ...]) -> str:
    return next((n for n in names if outlook.track.side_kind(n) in _PASSING_TRACKS), names[-1])


def _giving_way(outlook: Outlook) -> Course | None:
    """Two trains are nose to nose with no siding near: the one with less far to go backs up."""
    if not outlook.is_escorted(End.REAR) and not (outlook.stopped and outlook.view.scene.trains):
        return None
    is_at_the_switch = not outlook.inside and outlook.ahead_ft(outlook.entry_ft) < _AT_SWITCH_FT
    if is_at_the_switch and outlook.track.side_kind(outlook.station) in _PASSING_TRACKS:
        return None
    route, index, heading = outlook.route, outlook.index, outlook.heading
    behind = _passing_place(outlook, route[: max(index + outlook.inside, 1)][::-1])
    limits = outlook.track.limits[behind]
    mark_ft = limits.exit_ft(heading) - heading * 2 * CLEARANCE_FT
    can_saw = work.can_saw(outlook.railroad, route, outlook.head_ft)
    if outlook.is_escorted(End.REAR):
        has_arrived = outlook.ahead_ft(mark_ft) > -CLEARANCE_FT
        if has_arrived or (can_saw and _is_blocked_behind(outlook)):
            return None
    elif can_saw or not _is_ours_to_back(outlook, mark_ft):
        return None
    return Course(
        mark_ft=mark_ft,
        text=f"Back to {behind} behind a flagman.",
        why="Two trains cannot pass here, and ours has less far to go to a siding.",
        rule=outlook.book.number(Topic.BACKING),
        backward=True,
        top_mph=WALKING_MPH,
        escort=End.REAR,
        wake_s=NEVER_S if not outlook.stopped else outlook.now_s + MINUTE_S,
    )


def _is_ours_to_back(outlook: Outlook, mark_ft: float) -> bool:
    other, gap_ft = _nearest_ahead(outlook)
    if other is None or other.trouble is not Trouble.NONE:
        return False
    if other.place.heading == outlook.heading:
        return other.backing
    if other.backing or other.stopped_s is None or gap_ft > _FACE_TO_FACE_FT:
        return False
    other_ft = other.place.head_ft(outlook.now_s)
    if work.can_saw(outlook.railroad, outlook.route, other_ft):
        return False
    ahead = _passing_place(outlook, outlook.route[outlook.index :])
    theirs_ft = abs(outlook.track.limits[ahead].entry_ft(outlook.heading) - other_ft)
    ours_ft = abs(mark_ft + outlook.heading * 2 * CLEARANCE_FT - outlook.head_ft)
    return (round(ours_ft), outlook.train.id) < (round(theirs_ft), other.id)
