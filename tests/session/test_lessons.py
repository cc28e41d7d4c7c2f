import pytest
from msgspec.structs import replace

from orderboard.maps import load_map
from orderboard.protocol import seats
from orderboard.protocol.controls import TakeSeat
from orderboard.protocol.crew_commands import Drive, Whistle
from orderboard.protocol.views import Ending
from orderboard.railroad.errors import BadInput
from orderboard.railroad.scenario import LessonStep
from orderboard.session import Session, prepare
from orderboard.session.outcome import run_to_end
from tests.session.player import play

SCENARIOS = load_map("kerrville").scenarios
LESSONS = [scenario for scenario in SCENARIOS if scenario.lesson]
GAMES = [scenario for scenario in SCENARIOS if not scenario.lesson]


def test_every_seat_has_two_lessons():
    roles = [seats.role_of(lesson.seats[0]) for lesson in LESSONS]
    assert all(roles.count(role) >= 2 for role in seats.Role)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.id)
def test_a_pupil_who_follows_the_coach_finishes_clean(lesson, seed):
    session = Session.begin(prepare("kerrville", lesson.id, seed=seed))
    sitting = play(session, lesson.seats[0], next_jobs=False)
    assert (session.state.ending, sitting.slips) == (Ending.LESSON_DONE, [])
    assert session.debrief().grade == "A"


@pytest.mark.parametrize("scenario", GAMES, ids=lambda scenario: scenario.id)
def test_ai_alone_meets_a_scenarios_goal(scenario):
    session = Session.begin(prepare("kerrville", scenario.id))
    assert set(scenario.seats) <= {line.seat for line in session.seats()}
    run_to_end(session)
    debrief = session.debrief()
    assert (debrief.ending, debrief.remarks, debrief.violations) == (Ending.FINISHED, (), ())


def with_steps(*untils):
    setup = prepare("kerrville", LESSONS[0].id)
    steps = tuple(LessonStep(say=until, until=until) for until in untils)
    return replace(setup, scenario=replace(setup.scenario, lesson=steps))


def test_a_pupil_who_leaves_out_a_command_is_not_stuck_on_its_page():
    session, pupil = Session.begin(with_steps("ring-bell", "started", "stopped")), "engineman:No. 5"
    session.control(TakeSeat(pupil, "Ada"))
    session.command(pupil, Drive(10))
    assert session.desk(pupil).lesson.say == "stopped"


def test_a_lesson_finished_with_a_slip_has_not_met_its_goal():
    session, pupil = Session.begin(with_steps("started")), "engineman:No. 5"
    session.control(TakeSeat(pupil, "Ada"))
    session.command(pupil, Whistle((900, 900, 200, 200)))
    play(session, pupil, next_jobs=False)
    debrief = session.debrief()
    assert (debrief.ending, debrief.goal_met, debrief.grade) == (Ending.LESSON_DONE, False, "B")
    assert debrief.remarks == ("The record shows 2 demerits.",)


def test_a_step_that_could_never_end_is_refused_with_a_likely_word():
    with pytest.raises(BadInput, match=r"step 2.*'wistle'.*whistle"):
        Session.begin(with_steps("started", "wistle"))
