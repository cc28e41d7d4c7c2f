"""The course when the conductor will have his own way. He commands the train, right or wrong."""

from orderboard.crews.train.course import Course
from orderboard.crews.train.outlook import Outlook
from orderboard.crews.train.stations import SHORT_OF_SWITCH_FT, holding_main, taking_side
from orderboard.railroad.rulebook import Topic

_BACKS_AT_MOST_FT = 2500
_BACKING_MPH = 4


def as_the_conductor_insists(outlook: Outlook, course: Course, backward: bool) -> Course:
    if backward:
        return course if course.backward else _backing(outlook)
    if not outlook.inside:
        return _as_lined(outlook, course)
    visit = outlook.train.visit
    if course.leaving or outlook.at_last or visit is None or not visit.stopped:
        return course
    if course.backward and outlook.on_side:
        return course
    ahead = outlook.route[outlook.index + 1]
    entry_ft = outlook.track.limits[ahead].entry_ft(outlook.heading)
    return Course(
        mark_ft=entry_ft - outlook.heading * SHORT_OF_SWITCH_FT,
        text=f"The conductor insists on going on to {ahead}.",
        why=course.why,
        rule=outlook.book.number(Topic.JOINT_RESPONSIBILITY),
        leaving=True,
    )


def _backing(outlook: Outlook) -> Course:
    from_ft = outlook.train.last_stop_ft or outlook.head_ft
    return Course(
        mark_ft=from_ft - outlook.heading * _BACKS_AT_MOST_FT,
        text="Back up slowly until the conductor signals to stop.",
        rule=outlook.book.number(Topic.JOINT_RESPONSIBILITY),
        backward=True,
        top_mph=_BACKING_MPH,
    )


def _as_lined(outlook: Outlook, course: Course) -> Course:
    """Into the station by whichever track he has lined the switch for."""
    if len(outlook.limits.switches) != 2:
        return course
    entry = outlook.switch(outlook.limits.switches[outlook.heading < 0])
    if entry is None or entry.reverse == course.side:
        return course
    return taking_side(outlook) if entry.reverse else holding_main(outlook)
