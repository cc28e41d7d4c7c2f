"""Flagging: when a train needs a man out, and when he may come in."""

from orderboard.crews.train.course import Course
from orderboard.crews.train.outlook import Outlook
from orderboard.crews.train.tasks import Task, signal
from orderboard.crews.train.way import Way
from orderboard.protocol.crew_commands import End, LiftTorpedo, SendFlagman, WalkFlagman
from orderboard.protocol.crew_view import FlagErrand, OwnFlagman
from orderboard.protocol.sights import Trouble
from orderboard.railroad.clock import MINUTE_S, NEVER_S
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.line import MILE_FT
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.scenario import Blunder
from orderboard.railroad.signals import Device, Meaning
from orderboard.railroad.track import TrackKind

_BRIEF_STOP_S = 55
"""Long enough to line a switch or take up a passenger."""
_FLAG_BEFORE_S = 4 * MINUTE_S
"""A train that cannot clear sends its flagman this long before it should be clear."""
_DAWDLING_S = 105
_WORTH_MOVING_FT = 14
_WORTH_CLOSING_UP_FT = 160
_ESCORT_LEAD_SHARE = 0.6
_SHORT_FLAG_POLES = 3


def wants_to_move(outlook: Outlook, course: Course, way: Way, told: bool = False) -> bool:
    """Whether there is enough clear track ahead on the course to be worth starting for."""
    sign = -outlook.heading if course.backward else outlook.heading
    free_ft = (way.stop_ft - outlook.head_ft) * sign
    if not course.top_mph:
        return False
    if outlook.train.trouble is Trouble.PARTED:
        return free_ft > 5
    is_closing_up = bool(way.text) and not told and (way.wrong is None or outlook.inside)
    return free_ft > (_WORTH_CLOSING_UP_FT if is_closing_up else _WORTH_MOVING_FT)


def _is_station_move(outlook: Outlook, course: Course) -> bool:
    """Getting into the station or the clear cannot wait for a flagman: he can walk up after."""
    is_near = outlook.in_sight and abs(outlook.ahead_ft(course.mark_ft)) < MILE_FT
    is_back_out = course.backward and course.escort is not None
    return is_near and not course.leaving and not is_back_out


def is_covered(outlook: Outlook, course: Course) -> bool:
    """Whether the flagmen are where they must be for the train to move."""
    if outlook.train.trouble is Trouble.PARTED:
        return True
    others_are_out = any(man.end is not course.escort for man in outlook.view.flagmen)
    if others_are_out and not _is_station_move(outlook, course):
        return False
    if course.escort is None:
        return True
    flagman = outlook.flagman(course.escort)
    if flagman is None or flagman.errand is not FlagErrand.AHEAD_OF_MOVE:
        return False
    end_ft = outlook.head_ft if course.escort is End.FRONT else outlook.tail_ft
    lead_ft = abs(flagman.motion.x_at(outlook.now_s) - end_ft)
    return lead_ft >= _ESCORT_LEAD_SHARE * outlook.book.flagging.first_torpedo_ft


def _is_about_to_move(outlook: Outlook, course: Course, way: Way) -> bool:
    is_held = outlook.train.trouble is Trouble.PARTED or bool(outlook.train.chores)
    return not is_held and wants_to_move(outlook, course, way) and not _is_dawdling(outlook)


def _is_out_on_the_line(outlook: Outlook, edge_id: str) -> bool:
    edge = outlook.track.edges[edge_id]
    is_guarded = edge_id in outlook.railroad.signalling.guarded
    # A wreck train is let in on purpose, and must be shown where to stop.
    is_guarded = is_guarded and outlook.train.trouble is not Trouble.WRECKED
    return edge.kind is TrackKind.MAIN and not edge.station and not is_guarded


def _is_guarded(outlook: Outlook) -> bool:
    return all(edge in outlook.railroad.signalling.guarded for edge in outlook.train.place.edges)


def _needs(outlook: Outlook, course: Course) -> dict[End, tuple[int, str, Topic]]:
    """For each end that must be protected if we go on standing: from when, why, and the rule."""
    flagging, edges = outlook.book.flagging, outlook.train.place.edges
    stopped_s = outlook.train.stopped_s or outlook.now_s
    in_trouble = outlook.train.trouble is not Trouble.NONE or not course.top_mph
    soon_s = stopped_s if in_trouble else stopped_s + _BRIEF_STOP_S
    needs = {}
    if any(_is_out_on_the_line(outlook, edge) for edge in edges):
        why = "We are standing on the main track outside a station, and a train may be following."
        needs[End.REAR] = soon_s, why, Topic.FLAGGING
        is_met_head_on = outlook.track.edges[edges[-1]].current != outlook.heading
        if (flagging.both_ways and is_met_head_on) or outlook.train.trouble is Trouble.WRECKED:
            needs[End.FRONT] = soon_s, "A train may come from either way.", Topic.FLAGGING
    elif flagging.needed_in_stations and not (outlook.in_clear or _is_guarded(outlook)):
        passenger = outlook.train.identity.kind is TrainKind.PASSENGER
        grace_min = (
            flagging.passenger_station_grace_min if passenger else flagging.station_grace_min
        )
        why = "On this road a train standing on the main is flagged even at a station."
        needs[End.REAR] = stopped_s + max(grace_min * MINUTE_S, _BRIEF_STOP_S), why, Topic.FLAGGING
    if outlook.in_clear:
        return needs
    if outlook.train.place.is_aside(outlook.track, outlook.heading):
        return _needs_against_the_current(course, needs, soon_s)
    register = outlook.view.register
    is_arriving = not outlook.inside or (register is not None and register.unread)
    for threat in outlook.rights.worksheet(outlook.station, outlook.watch_s, not outlook.inside):
        if is_arriving and not outlook.runs_through(threat.train, outlook.ends[0]):
            # It does not come our way, and the register will say whether it has gone.
            continue
        end = End.FRONT if threat.opposing else End.REAR
        due_s = max(outlook.real_s(threat.clear_by_s) - _FLAG_BEFORE_S, stopped_s)
        if threat.due_s is not None and due_s < needs.get(end, (NEVER_S,))[0]:
            why = f"We are on the main track on the time of {threat.train}."
            needs[end] = due_s, why, Topic.CLEAR_OR_PROTECT
    return needs


def _needs_against_the_current(
    course: Course, usual: dict[End, tuple[int, str, Topic]], soon_s: int
) -> dict[End, tuple[int, str, Topic]]:
    """Trains come from ahead on this track. The rear needs a man only for crossing back."""
    needs = {}
    if End.REAR in usual:
        needs[End.FRONT] = usual[End.REAR][0], "We are on the other main track.", Topic.FLAGGING
    if course.threat is not None:
        needs[End.REAR] = soon_s, course.threat.why, Topic.CROSS_BACK
    return needs


def flagmen_to_recall(outlook: Outlook, course: Course, way: Way) -> list[OwnFlagman]:
    out = [man for man in outlook.view.flagmen if man.errand is not FlagErrand.COMING_IN]
    is_across = outlook.train.place.is_aside(outlook.track, outlook.heading) and outlook.inside
    if not out or course.to_cross or (is_across and course.crossing):
        return []
    if _is_about_to_move(outlook, course, way):
        is_in_the_way = not _is_station_move(outlook, course)
        return [man for man in out if man.end is not course.escort and is_in_the_way]
    needs = _needs(outlook, course)
    soon_s = outlook.now_s + _FLAG_BEFORE_S
    # One whistle calls in both, so none is called while either is still wanted.
    is_wanted = any(
        man.end is course.escort or needs.get(man.end, (NEVER_S,))[0] <= soon_s for man in out
    )
    return [] if is_wanted else out


def protection_task(outlook: Outlook, course: Course, way: Way) -> tuple[Task | None, int]:
    """The conductor's next step in flagging a standing train, and when to think of it again."""
    if recalls := flagmen_to_recall(outlook, course, way):
        return _recall(outlook, recalls[0]), outlook.now_s + MINUTE_S
    if course.escort and not outlook.is_escorted(course.escort):
        if _recall_is_pending(outlook):
            return None, outlook.now_s + MINUTE_S
        text = f"Send a flagman to walk {'ahead' if course.escort is End.FRONT else 'behind'}."
        return Task(SendFlagman(course.escort, True), text, course.why, course.rule, True), NEVER_S
    if outlook.lapse is Blunder.NO_FLAG:
        return None, NEVER_S
    if _is_about_to_move(outlook, course, way):
        return None, outlook.now_s + _DAWDLING_S // 3
    return _send_flagman(outlook, course)


def _is_dawdling(outlook: Outlook) -> bool:
    """An engineman who has had his signal and will not start is no reason to go unprotected."""
    told = outlook.last_given(Meaning.GO_AHEAD, by_engine=False)
    if told is None or told.time_s < outlook.now_s - outlook.stood_s:
        return False
    return _DAWDLING_S < outlook.now_s - told.time_s < _DAWDLING_S + 10 * MINUTE_S


def _send_flagman(outlook: Outlook, course: Course) -> tuple[Task | None, int]:
    wake_s = NEVER_S
    for end, (due_s, why, topic) in _needs(outlook, course).items():
        flagman = outlook.flagman(end)
        if flagman and flagman.errand is not FlagErrand.COMING_IN:
            continue
        if due_s > outlook.now_s:
            wake_s = min(wake_s, due_s)
        elif outlook.lapse is Blunder.SHORT_FLAG:
            return Task(WalkFlagman(_SHORT_FLAG_POLES, end), "Flag.", why), NEVER_S
        else:
            text = "Send the flagman back." if end is End.REAR else "Send a flagman ahead."
            return Task(SendFlagman(end), text, why, outlook.book.number(topic), True), NEVER_S
    return None, wake_s


def _recall_is_pending(outlook: Outlook) -> bool:
    asked = outlook.last_given(Meaning.RECALL_FLAGMAN, by_engine=False)
    blown = outlook.last_given(Meaning.RECALL_FLAGMAN, by_engine=True)
    if asked is None or not outlook.view.flagmen or outlook.now_s - asked.time_s > 3 * MINUTE_S:
        return False
    return blown is None or blown.time_s < asked.time_s


def _recall(outlook: Outlook, flagman: OwnFlagman) -> Task | None:
    book = outlook.book
    rule = book.number(Topic.FLAGGING)
    can_whistle = book.code(Device.WHISTLE, Meaning.RECALL_FLAGMAN) is not None
    if flagman.recalled or not can_whistle:
        x_ft = flagman.motion.x_at(outlook.now_s)
        beside = [p for p in flagman.placed_ft if abs(p - x_ft) <= book.flagging.pole_ft]
        if len(beside) == 1:
            why = "Only the pair further out stays on the rail, to warn whoever follows."
            return Task(LiftTorpedo(flagman.end), "Take up the single torpedo.", why, rule)
        return Task(
            WalkFlagman(0, flagman.end), "Walk back to the train.", "It is ready to go.", rule
        )
    if _recall_is_pending(outlook):
        return None
    why = "He must be aboard before we go, and only the whistle reaches him."
    return signal(book, Device.CORD, Meaning.RECALL_FLAGMAN, "Have the flagman called in", why)
