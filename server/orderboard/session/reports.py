"""What a session shows of itself: briefing, desks, overview and debrief."""

from msgspec.structs import replace

from orderboard.protocol import seats
from orderboard.protocol.verdicts import Merit, Score, Violation
from orderboard.protocol.views import (
    Advice,
    Briefing,
    Debrief,
    Desk,
    Ending,
    Overview,
    SeatScore,
    SeatView,
    TrainResult,
)
from orderboard.railroad.clock import MINUTE_S, NEVER_S
from orderboard.railroad.scenario import Goal
from orderboard.session import lessons
from orderboard.session.setup import Setup
from orderboard.session.state import SessionState
from orderboard.views.offices import dispatcher_view
from orderboard.views.scene import whole_scene
from orderboard.world.world import World

_SLIPS_SHOWN = 5
_VIOLATIONS_SHOWN = 200
_NO_ADVICE = Advice(text="Nothing to do yet.")
_GRADES = ((0, "A"), (10, "B"), (25, "C"), (50, "D"))
"""The most demerits, less half the merits, that earn each."""


def briefing(setup: Setup) -> Briefing:
    scenario = setup.scenario
    return Briefing(
        railroad=setup.railroad,
        book=setup.book,
        title=scenario.title,
        brief=scenario.brief,
        goal=scenario.goal.text,
        start_s=scenario.start_s,
        first_run_s=setup.span_s[0],
        last_run_s=setup.span_s[1],
        seats=scenario.seats,
    )


def credit_person(state: SessionState, verdict: Violation | Merit) -> None:
    """What AI did in a seat is neither to a person's credit nor to his blame."""
    if verdict.seat not in state.players:
        return
    score = state.earned.get(verdict.seat, Score())
    if isinstance(verdict, Merit):
        state.earned[verdict.seat] = replace(score, merits=score.merits + verdict.merits)
    else:
        state.earned[verdict.seat] = replace(score, demerits=score.demerits + verdict.demerits)


def _score(state: SessionState, seat: str) -> Score:
    scores = state.earned if seat in state.played else state.referee.scores
    return scores.get(seat, Score())


def desk(view: SeatView, setup: Setup, state: SessionState) -> Desk:
    seat, referee = view.seat, state.referee
    since_s = state.taken_s.get(seat, -NEVER_S)
    is_shown = not state.slips_held or state.ending is not None
    slips = [v for v in referee.violations if v.seat == seat and v.time_s >= since_s and is_shown]
    merits = [merit for merit in referee.merits if merit.seat == seat and merit.time_s >= since_s]
    score = _score(state, seat)
    return Desk(
        view=view,
        advice=state.advice.get(seat, _NO_ADVICE),
        score=score if is_shown else Score(merits=score.merits),
        slips=tuple(slips[-_SLIPS_SHOWN:]),
        merits=tuple(merits[-_SLIPS_SHOWN:]),
        lesson=lessons.page(setup.scenario, state, seat),
    )


def overview(world: World, state: SessionState) -> Overview:
    return Overview(
        time_s=world.now_s,
        scene=whole_scene(world),
        dispatcher=dispatcher_view(world),
        violations=tuple(state.referee.violations[-_VIOLATIONS_SHOWN:]),
        inquiries=tuple(state.referee.inquiries),
    )


def debrief(world: World, setup: Setup, state: SessionState) -> Debrief:
    ending = state.ending or Ending.CALLED_OFF
    trains = tuple(
        replace(result, waits_for=_waits_for(state, name)) if name in world.state.trains else result
        for name, result in world.state.results.items()
    )
    scores = tuple(
        SeatScore(
            seat=seat,
            player=state.played.get(seat, ""),
            score=_score(state, seat),
        )
        for seat in {**state.referee.scores, **state.played}
    )
    shortfalls = [] if ending is Ending.LESSON_DONE else _shortfalls(setup.scenario.goal, trains)
    if setup.scenario.lesson and ending is not Ending.LESSON_DONE:
        shortfalls = ["The lesson was not finished."]
    if ending is Ending.STALLED:
        shortfalls += [f"{t.train} is stuck: {t.waits_for}" for t in trains if t.waits_for]
    if world.state.collisions:
        shortfalls.append("There was a collision.")
    graded = [line.score for line in scores if line.player or not state.played]
    demerits, most = sum(score.demerits for score in graded), setup.scenario.goal.most_demerits
    # Graded first, or the same demerits would lower the grade twice.
    grade = _grade(graded, goal_met=not shortfalls)
    if most is not None and demerits > most:
        shortfalls.append(f"The record shows {demerits} demerit{'s' * (demerits != 1)}.")
    return Debrief(
        ending=ending,
        time_s=world.now_s,
        goal=setup.scenario.goal.text,
        goal_met=not shortfalls,
        grade=grade,
        remarks=tuple(shortfalls),
        trains=trains,
        scores=scores,
        violations=tuple(state.referee.violations),
        inquiries=tuple(state.referee.inquiries),
        collisions=world.state.collisions,
        orders=world.state.telegraph.orders_issued,
    )


def _waits_for(state: SessionState, train: str) -> str:
    advice = state.advice.get(seats.conductor(train), _NO_ADVICE)
    return f"{advice.text} {advice.why}".strip()


def _shortfalls(goal: Goal, trains: tuple[TrainResult, ...]) -> list[str]:
    found = []
    for result in trains:
        must_arrive = result.train in goal.finish if goal.finish else not result.wrecked
        if must_arrive and result.arrived_s is None:
            found.append(f"{result.train} did not reach {result.destination}.")
        if result.arrived_s is not None and result.due_s is not None:
            late_min = (result.arrived_s - result.due_s) // MINUTE_S
            if goal.most_late_min is not None and late_min > goal.most_late_min:
                found.append(f"{result.train} was {late_min} minutes late at {result.destination}.")
    return found


def _grade(scores: list[Score], goal_met: bool) -> str:
    demerits = sum(score.demerits for score in scores)
    # Good work softens a bad record, but only a clean one earns the top grade.
    net = max(demerits - sum(score.merits for score in scores) // 2, min(demerits, 1))
    net += 0 if goal_met else 20
    return next((letter for most, letter in _GRADES if net <= most), "F")
