"""The course through a crossover, and along the other main track.

A crew crosses over by order. An engineman also follows a conductor who has sent a flagman ahead
and opened the crossover himself, since whether that is lawful is for the conductor to judge.
"""

from itertools import pairwise

from orderboard.crews.train import reckoning
from orderboard.crews.train.course import Course
from orderboard.crews.train.outlook import Outlook
from orderboard.crews.train.stations import SHORT_OF_SWITCH_FT, main_only_course, station_course
from orderboard.protocol.crew_commands import End
from orderboard.protocol.crew_view import FlagErrand
from orderboard.railroad.clock import MINUTE_S
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.running import START_AND_STOP_S
from orderboard.railroad.signals import Meaning
from orderboard.railroad.track import CLEARANCE_FT, Switch
from orderboard.rights import Answer, Timing
from orderboard.rights.current import WrongMain

_WALKING_MPH = 3
_CROSSING_S = 5 * MINUTE_S
"""To stop, line the crossover and get through it."""
_AT_STATION_S = 2 * MINUTE_S
_DUE_SOON_S = 3 * MINUTE_S
_GIVES_UP_S = 40 * MINUTE_S
"""The train that we wait for may be stuck behind one that waits for us. Our own main frees both."""


def double_track_course(outlook: Outlook) -> Course | None:
    """None where a train does as it would on single track."""
    if not outlook.track.doubled:
        return None
    main = outlook.train.place.main(outlook.track)
    if not main:
        return _on_the_crossover(outlook)
    if main != outlook.heading:
        return _on_the_other_main(outlook)
    if outlook.limits.crossover and outlook.in_sight and not (outlook.on_side or outlook.at_last):
        return _by_the_crossover(outlook)
    return None


def _points(outlook: Outlook) -> tuple[Switch, Switch]:
    """The switch in our own main track, and the one in the other, which we come to first."""
    own, other = outlook.limits.crossover
    return outlook.track.switches[own], outlook.track.switches[other]


def _beyond_ft(outlook: Outlook) -> int:
    """Where the engine stands when the last car is clear of the crossover."""
    return _points(outlook)[0].x_ft + outlook.heading * (outlook.length_ft + SHORT_OF_SWITCH_FT)


def _short_ft(outlook: Outlook) -> int:
    return _points(outlook)[1].x_ft - outlook.heading * SHORT_OF_SWITCH_FT


def _is_open_for_us(outlook: Outlook) -> bool:
    sight = outlook.switch(outlook.limits.crossover[0])
    return sight is not None and sight.reverse and sight.opened_by == outlook.train.id


def _order(outlook: Outlook) -> WrongMain | None:
    """One that takes us on from this station."""
    run = outlook.rights.against_current(outlook.station, outlook.watch_s)
    return run if run and run.stations[-1] != outlook.station else None


def _by_order(outlook: Outlook, course: Course, run: WrongMain | None) -> Course:
    if run is not None:
        course.why = (
            f"Order No. {run.order.number} runs us against the current to {run.stations[-1]}."
        )
        course.rule = outlook.book.number(Topic.KEEP_RIGHT)
    return course


def _backing_over(outlook: Outlook) -> Course:
    course = Course(
        mark_ft=_short_ft(outlook),
        text=f"Back through the crossover at {outlook.station}.",
        why="It is open for us.",
        rule=outlook.book.number(Topic.CROSS_OVER),
        backward=True,
        crossing=True,
        has_right=True,
    )
    return _by_order(outlook, course, _order(outlook))


def _pulling_by(outlook: Outlook) -> Course:
    return Course(
        mark_ft=_beyond_ft(outlook),
        text=f"Pull past the crossover at {outlook.station}, to back through it.",
        why="A flagman is out on the other main track.",
        rule=outlook.book.number(Topic.CROSS_OVER),
        has_right=True,
        to_cross=True,
        wake_s=outlook.now_s + max(_GIVES_UP_S - outlook.stood_s, MINUTE_S),
    )


def _crossing_back(outlook: Outlook) -> Course:
    return Course(
        mark_ft=_beyond_ft(outlook),
        text=f"Cross back to our own main track at {outlook.station}.",
        why="Every train keeps to the right-hand track.",
        rule=outlook.book.number(Topic.KEEP_RIGHT),
        crossing=True,
        has_right=True,
    )


def _on_the_crossover(outlook: Outlook) -> Course:
    if not outlook.stopped:
        goes_over = outlook.train.place.is_backing
    else:
        goes_over = outlook.word()[0] is Meaning.BACK or _order(outlook) is not None
    return _backing_over(outlook) if goes_over else _crossing_back(outlook)


def _by_the_crossover(outlook: Outlook) -> Course:
    heading, place = outlook.heading, outlook.train.place
    is_beyond = (outlook.tail_ft - _points(outlook)[0].x_ft) * heading > 0
    if is_beyond and _is_open_for_us(outlook) and (outlook.stopped or place.is_backing):
        return _backing_over(outlook)
    has_just_crossed = is_beyond and outlook.ahead_ft(_beyond_ft(outlook)) > -CLEARANCE_FT
    if has_just_crossed and outlook.view.flagmen and not outlook.stopped and not place.is_backing:
        text = "Stop clear of the crossover: a flagman is out."
        return Course(mark_ft=_beyond_ft(outlook), text=text, has_right=True)
    has_room = (outlook.exit_ft - _beyond_ft(outlook)) * heading >= CLEARANCE_FT
    course, run = station_course(outlook), _order(outlook)
    if run is not None and run.stations[0] == outlook.station and has_room and course.leaving:
        if waiting := _waiting_to_cross(outlook, run):
            visit = outlook.train.visit
            gives_up_s = (visit.entered_s if visit else outlook.now_s) + _GIVES_UP_S
            waiting.wake_s = min(waiting.wake_s, gives_up_s)
            return waiting if outlook.now_s < gives_up_s else course
        if is_beyond and outlook.stopped:
            return _backing_over(outlook)
        return _by_order(outlook, _pulling_by(outlook), run)
    if has_room and _means_to_cross(outlook, course):
        return _pulling_by(outlook)
    if not (course.leaving or course.side or course.backward) and outlook.limits.crossover:
        _leave_the_crossover_free(outlook, course)
    return course


def _means_to_cross(outlook: Outlook, course: Course) -> bool:
    """A man sent ahead along the other main says so, until nothing has come of it for long."""
    flagman = outlook.flagman(End.FRONT)
    if flagman is None or flagman.recalled or not outlook.inside or outlook.stood_s >= _GIVES_UP_S:
        return False
    is_for_single_track = outlook.station in outlook.track.ends_of_double and not course.has_right
    is_posted = flagman.errand in (FlagErrand.BY_THE_BOOK, FlagErrand.BY_HAND)
    return is_posted and not is_for_single_track


def _leave_the_crossover_free(outlook: Outlook, course: Course) -> None:
    """Stand short of it if there is room, since a train against the current may need it."""
    heading, short_ft = outlook.heading, _short_ft(outlook)
    fits = (short_ft - outlook.entry_ft) * heading >= outlook.length_ft + CLEARANCE_FT
    if not fits or (course.mark_ft - short_ft) * heading <= 0:
        return
    if outlook.ahead_ft(_points(outlook)[0].x_ft) > 0:
        course.mark_ft = short_ft
        return
    coming = outlook.rights.coming_on_our_main(outlook.station, outlook.watch_s)
    if course.against in coming and (outlook.stopped or outlook.train.place.is_backing):
        course.mark_ft, course.backward = short_ft, True
        course.text = f"Back up clear of the crossover, for {course.against} to use."


def _waiting_to_cross(outlook: Outlook, run: WrongMain) -> Course | None:
    """There is no siding on the other main, so the whole run must be clear before we start it."""
    time_s = reckoning.arrival_s(outlook) + _CROSSING_S
    timings = [Timing(run.stations[0], time_s)]
    for start, end in pairwise(run.stations):
        time_s += reckoning.leg_s(outlook, start, end) + START_AND_STOP_S + _AT_STATION_S
        timings.append(Timing(end, time_s))
    answer = outlook.rights.may_run(timings)
    due = outlook.rights.due_on_other_main(
        run.stations[0], run.stations[-1], outlook.watch_s, time_s + _CROSSING_S
    )
    if answer.may_leave and not due:
        return None
    course = station_course(outlook, hold=answer if not due else _held_for(outlook, due[0].name()))
    if not (course.side or course.backward):
        _leave_the_crossover_free(outlook, course)
    return course


def _held_for(outlook: Outlook, name: str) -> Answer:
    why = f"{name} is due on the other main track, and no order holds it for us."
    rule = outlook.book.number(Topic.KEEP_RIGHT)
    return Answer(may_leave=False, why=why, rule=rule, against=name)


def _on_the_other_main(outlook: Outlook) -> Course:
    if outlook.train.place.is_backing and outlook.limits.crossover and outlook.inside:
        return _backing_over(outlook)
    is_protected = _is_protected_by_order(outlook)
    if is_protected and (run := _order(outlook)):
        return _by_order(outlook, main_only_course(outlook), run)
    can_cross = bool(outlook.limits.crossover) and outlook.ahead_ft(_points(outlook)[1].x_ft) > 0
    if can_cross and not _is_setting_out(outlook):
        course = _coming_home(outlook)
        course.arrive_s = main_only_course(outlook).arrive_s
        if is_protected or outlook.inside:
            return course
    else:
        course = main_only_course(outlook)
    course.escort, course.top_mph, course.arrive_s = End.FRONT, _WALKING_MPH, None
    course.text = "Creep on to the next crossover behind a flagman."
    course.why = "We are on the other main track, and no order protects us."
    course.rule = outlook.book.number(Topic.KEEP_RIGHT)
    return course


def _is_protected_by_order(outlook: Outlook) -> bool:
    """As far as the next station: we may be so late that a train which it does not hold is due."""
    run = outlook.rights.against_current(outlook.station, outlook.watch_s)
    if run is None:
        return False
    if outlook.inside and outlook.station == run.stations[-1]:
        return True
    if outlook.is_escorted(End.FRONT):
        return False
    index = outlook.index + outlook.inside
    start, end = outlook.route[index - 1 : index + 1]
    until_s = reckoning.arrival_s(outlook) + outlook.inside * reckoning.leg_s(outlook, start, end)
    return not outlook.rights.due_on_other_main(start, end, outlook.watch_s, until_s)


def _is_setting_out(outlook: Outlook) -> bool:
    """The conductor has crossed over here, closed the crossover, and sent a man walking ahead."""
    backed, visit = outlook.last_given(Meaning.BACK, by_engine=False), outlook.train.visit
    has_crossed_here = bool(backed and visit and backed.time_s >= visit.entered_s)
    return has_crossed_here and outlook.is_escorted(End.FRONT) and not _is_open_for_us(outlook)


def _coming_home(outlook: Outlook) -> Course:
    threat = outlook.rights.must_clear(outlook.station, outlook.watch_s)
    if threat is None or threat.opposing or threat.clear_by_s > outlook.watch_s + _DUE_SOON_S:
        return _crossing_back(outlook)
    flagman, out_ft = outlook.flagman(End.REAR), outlook.book.flagging.first_torpedo_ft
    is_flagged = (
        flagman is not None
        and not flagman.motion.sign
        and (abs(flagman.motion.x_at(outlook.now_s) - outlook.tail_ft) >= out_ft - CLEARANCE_FT)
    )
    if is_flagged or _is_open_for_us(outlook):
        return _crossing_back(outlook)
    return Course(
        mark_ft=_short_ft(outlook),
        text=f"Stop short of the crossover at {outlook.station}, and flag before crossing back.",
        why=threat.why,
        rule=outlook.book.number(Topic.CROSS_BACK),
        against=threat.train,
        threat=threat,
        wake_s=outlook.now_s + MINUTE_S,
    )
