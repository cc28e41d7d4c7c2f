"""Turning the pages of a lesson as the pupil does what each asks."""

from difflib import get_close_matches
from typing import get_args

from orderboard.protocol import seats
from orderboard.protocol.base import tag_of
from orderboard.protocol.commands import Command
from orderboard.protocol.events import Commanded, Event
from orderboard.protocol.views import Ending, LessonPage
from orderboard.railroad.errors import BadInput
from orderboard.railroad.scenario import Scenario
from orderboard.session.state import SessionState
from orderboard.world.world import World

_COMMAND_TAGS = {str(kind.__struct_config__.tag) for kind in get_args(Command)}
_TAGS = _COMMAND_TAGS | {str(kind.__struct_config__.tag) for kind in get_args(Event)}


def check(scenario: Scenario) -> None:
    for number, step in enumerate(scenario.lesson, 1):
        if step.until not in _TAGS:
            likely = " or ".join(get_close_matches(step.until, sorted(_TAGS), 2, 0.0))
            raise BadInput(
                f"scenarios/{scenario.id}.toml, lesson step {number}: `until` is "
                f"{step.until!r}, which is no command or event. Did you mean {likely}?"
            )


def follow(world: World, scenario: Scenario, state: SessionState, event: Event) -> bool:
    """Returns whether a page has turned."""
    pupil, steps = scenario.seats[0], scenario.lesson
    if pupil not in state.players or state.lesson_step >= len(steps):
        return False
    # A pupil can leave a command out and carry on, so what the next page waits for will do too.
    may_skip = steps[state.lesson_step].until in _COMMAND_TAGS
    for turned, step in enumerate(steps[state.lesson_step :][: 1 + may_skip], 1):
        if _is_awaited(event, step.until, pupil):
            state.lesson_step += turned
            world.changed.add(pupil)
            if state.lesson_step == len(steps):
                state.ending = Ending.LESSON_DONE
            return True
    return False


def _is_awaited(event: Event, until: str, pupil: str) -> bool:
    if isinstance(event, Commanded):
        return event.seat == pupil and tag_of(event.command) == until
    if tag_of(event) != until:
        return False
    post = seats.post_of(pupil)
    return not post or post in (getattr(event, "train", None), getattr(event, "station", None))


def page(scenario: Scenario, state: SessionState, seat: str) -> LessonPage | None:
    steps = scenario.lesson
    if not steps or seat != scenario.seats[0]:
        return None
    index = min(state.lesson_step, len(steps) - 1)
    return LessonPage(step=index + 1, steps=len(steps), say=steps[index].say)
