"""Turning the pages of a lesson as the pupil does what each asks."""

from orderboard.protocol import seats
from orderboard.protocol.base import tag_of
from orderboard.protocol.events import Commanded, Event
from orderboard.protocol.views import Ending, LessonPage
from orderboard.railroad.scenario import Scenario
from orderboard.session.state import SessionState
from orderboard.world.world import World


def follow(world: World, scenario: Scenario, state: SessionState, event: Event) -> None:
    pupil = scenario.seats[0]
    if pupil not in state.players or state.lesson_step >= len(scenario.lesson):
        return
    if _is_awaited(event, scenario.lesson[state.lesson_step].until, pupil):
        state.lesson_step += 1
        world.changed.add(pupil)
        if state.lesson_step == len(scenario.lesson):
            state.ending = Ending.LESSON_DONE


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
