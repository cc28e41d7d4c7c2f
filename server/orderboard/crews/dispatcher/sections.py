"""Running a called train as a section of a schedule (Form F)."""

from orderboard.crews.dispatcher.proposal import Draft, Proposal
from orderboard.crews.dispatcher.reaching import Drop
from orderboard.crews.dispatcher.runner import Runner
from orderboard.crews.dispatcher.running import Held
from orderboard.crews.dispatcher.study import Study
from orderboard.orders.forms import CarrySignals, TrainRef
from orderboard.railroad.clock import HOUR_S, MINUTE_S, clock_text
from orderboard.railroad.rulebook import Topic

_LONGEST_WAIT_S = 3 * HOUR_S
"""For the schedule's time to come. Beyond this the train is better run extra."""
_AHEAD_S = 25 * MINUTE_S


def plan_section(study: Study, runner: Runner) -> Proposal | Held | None:
    """None if it is not to be a section, or no longer can be."""
    sheet, column = study.sheet, runner.column
    if column is None or not column.section_of or runner.at or runner.entries:
        return None
    if not any("carry-signals" in form.kinds for form in sheet.book.wording.forms):
        return None
    start, end = runner.route[0], runner.route[-1]
    sections = [
        section
        for section in sheet.named(TrainRef(number=column.section_of))
        if start in section.pace.index and end in section.pace.index
    ]
    if not sections:
        return None
    last = max(sections, key=lambda section: section.identity.section)
    at = last.pace.index[start]
    leaves_s = study.paths[last.id].leave_s[at]
    if last.at + last.has_left > at or leaves_s > sheet.now_s + _LONGEST_WAIT_S:
        return None
    if last.column is None or leaves_s > sheet.now_s + _AHEAD_S:
        why = f"It is to follow {last.name}, which leaves {start} at {clock_text(leaves_s)}."
        return Held(why, max(leaves_s - _AHEAD_S, sheet.now_s + 2 * MINUTE_S))
    if last.appointments or last.lateness:
        # A section would need a copy of each order that its schedule holds.
        return None
    # Signals go up where the section begins, so that is where the order is wanted.
    if not sheet.is_watched(last, at):
        return None
    drop = Drop(at, start, True)
    form = CarrySignals(train=last.ref, start=start, end=end, engine=runner.identity.engine)
    return Proposal(
        (Draft((form,), ((last, drop), (runner, Drop(0, start, True)))),),
        f"Run {runner.id} as a section of No. {column.section_of}, from {start} to {end}.",
        "It gets the schedule's rights. The signals on the train ahead warn all that it follows.",
        Topic.SECTION_ORDER,
    )
