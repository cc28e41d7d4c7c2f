"""The engineman: he moves on the conductor's word, as far as the course and the way allow."""

from orderboard.crews.duty import Duty
from orderboard.crews.train import reckoning, whistling
from orderboard.crews.train.course import Course
from orderboard.crews.train.driving import Driving, must_stop_for_torpedo, set_the_assist
from orderboard.crews.train.insisting import as_the_conductor_insists
from orderboard.crews.train.outlook import Outlook
from orderboard.crews.train.paperwork import order_to_sign
from orderboard.crews.train.predicaments import choose_course
from orderboard.crews.train.protection import flagmen_to_recall, is_covered, wants_to_move
from orderboard.crews.train.tasks import Task
from orderboard.crews.train.way import Way, find_way
from orderboard.protocol.crew_commands import Drive, TakeWater, TryBrakes
from orderboard.protocol.crew_view import ChoreKind, FlagErrand
from orderboard.protocol.seats import Role
from orderboard.protocol.sights import Trouble
from orderboard.railroad.clock import NEVER_S
from orderboard.railroad.line import MILE_FT
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.signals import Device, Meaning

_STOP = Drive(0)
_BETWEEN_SIGNALS_S = 2
_INSISTS = 2
"""A signal that the rules do not call for is refused once. Given again, it is obeyed."""


def engineman_duty(outlook: Outlook) -> Duty:
    course = choose_course(outlook)
    if outlook.train.trouble is Trouble.WRECKED:
        return Duty(text=course.text)
    word, times = outlook.word()
    overruled = word in (Meaning.GO_AHEAD, Meaning.BACK) and times >= _INSISTS
    if overruled and course.top_mph > 0:
        course = as_the_conductor_insists(outlook, course, backward=word is Meaning.BACK)
    way = find_way(outlook, course)
    if outlook.stopped:
        return _standing_duty(outlook, course, way, word, overruled)
    return _running_duty(outlook, course, way, word)


def _duty(tasks: list[Task | None], idle: Duty) -> Duty:
    due = [task for task in tasks if task is not None]
    if due:
        first = next((task for task in due if task.urgent), due[0])
        idle.text, idle.why, idle.rule = first.text, first.why, first.rule
        idle.commands = tuple(task.command for task in due)
        idle.urgent = first.urgent
    return idle


def _standing_duty(
    outlook: Outlook, course: Course, way: Way, word: Meaning | None, overruled: bool
) -> Duty:
    idle = Duty(text=_standing_text(outlook, course, way), why=way.why or course.why)
    idle.rule, idle.wake_s = way.rule or course.rule, course.wake_s
    if any(thing.kind == "cattle" for thing in outlook.view.scene.lineside):
        idle.wake_s = outlook.now_s + 25
    tasks = [whistling.whistle_due(outlook)]
    if chore := _recall(outlook, course, way) or _engine_work(outlook, course, way):
        return _duty([chore, *tasks], idle)

    is_parted = outlook.train.trouble is Trouble.PARTED
    has_word = is_parted or word is (Meaning.BACK if course.backward else Meaning.GO_AHEAD)
    is_ready = wants_to_move(outlook, course, way, told=has_word) and not outlook.train.chores
    if not (has_word and is_ready and (overruled or is_covered(outlook, course))):
        if is_ready and not has_word:
            idle.text = "Wait for the conductor's signal."
            idle.rule = outlook.book.number(Topic.START_SIGNAL)
            idle.why = "An engineman does not start until the conductor tells him to."
        if course.escort and is_ready:
            idle.wake_s = min(idle.wake_s, outlook.now_s + 30)
        tasks += [whistling.headlight_due(outlook), whistling.bell_due(outlook, starting=False)]
        return _duty(tasks, idle)

    driving = set_the_assist(outlook, course, way)
    idle.drive = driving.drive
    if course.backward and not whistling.sounded_since(
        outlook, Meaning.BACK, outlook.train.stopped_s or 0
    ):
        why = "Everyone near must know that the train is going to back."
        tasks.append(whistling.whistle(outlook, Meaning.BACK, "Whistle that we will back", why))
    tasks.append(whistling.headlight_due(outlook, starting=True))
    tasks.append(whistling.bell_due(outlook, starting=True))
    if outlook.view.cab.drive != driving.drive:
        text = f"Start. {course.text}"
        tasks.append(Task(driving.drive, text, course.why, course.rule))
    return _duty(tasks, idle)


def _standing_text(outlook: Outlook, course: Course, way: Way) -> str:
    if course.top_mph == 0 or course.escort:
        return course.text
    if way.blocker is not None and way.text:
        return f"Wait for {way.blocker.identity.name} to clear the way."
    if way.danger:
        return way.text
    if course.is_signal_bound or way.signal:
        return "Wait for the dispatcher's word." if outlook.view.asks else "Wait for the signal."
    if way.wrong is not None:
        return f"Wait for the {way.wrong[0].id} to be lined."
    return f"Wait at {outlook.station}." if outlook.inside else "Wait."


def _recall(outlook: Outlook, course: Course, way: Way) -> Task | None:
    out = [
        man
        for man in outlook.view.flagmen
        if not man.recalled and man.errand is not FlagErrand.COMING_IN
    ]
    if not out:
        return None
    if outlook.book.code(Device.CORD, Meaning.RECALL_FLAGMAN):
        asked = outlook.last_given(Meaning.RECALL_FLAGMAN, by_engine=False)
        if asked is None or asked.time_s < outlook.now_s - min(outlook.stood_s, 300):
            return None
        if whistling.sounded_since(outlook, Meaning.RECALL_FLAGMAN, asked.time_s):
            return None
    elif not flagmen_to_recall(outlook, course, way):
        return None
    why = "We are ready to go, and he must be aboard."
    return whistling.whistle(outlook, Meaning.RECALL_FLAGMAN, "Call in the flagman", why)


def _engine_work(outlook: Outlook, course: Course, way: Way) -> Task | None:
    view, book = outlook.view, outlook.book
    if task := order_to_sign(outlook, Role.ENGINEMAN):
        return task
    must_try = view.consist.air_brakes and not view.cab.brakes_tried and not outlook.train.trouble
    if must_try and course.top_mph > 0 and not outlook.is_busy(ChoreKind.TRY_BRAKES):
        why = "The air must be seen to work before a train starts, and after it has been broken."
        return Task(TryBrakes(), "Try the air brakes.", why, book.number(Topic.AIR_TEST))
    is_placed = outlook.inside and not wants_to_move(outlook, course, way)
    if is_placed and reckoning.needs_water(outlook) and not outlook.is_busy(ChoreKind.WATER):
        return Task(
            TakeWater(), "Take water.", "What is in the tender will not reach the next tank."
        )
    return None


def _running_duty(outlook: Outlook, course: Course, way: Way, word: Meaning | None) -> Duty:
    halt = _reason_to_halt(outlook, course, word)
    if halt is None:
        driving = set_the_assist(outlook, course, way)
        text, why, rule = _running_text(outlook, course, way, driving)
    else:
        driving = Driving(_STOP, "", NEVER_S, None)
        text, why, rule = halt
    places_ft = [x for x in (driving.wake_ft, whistling.next_post_ft(outlook)) if x is not None]
    idle = Duty(
        text=text,
        why=why,
        rule=rule,
        drive=driving.drive,
        pause_s=NEVER_S,
        wake_s=min(driving.wake_s, course.wake_s),
        wake_ft=min(places_ft, key=outlook.ahead_ft, default=None),
    )
    tasks = [whistling.whistle_due(outlook), whistling.bell_due(outlook, starting=False)]
    if tasks[0] is not None:
        # One signal at a time, and another may be due.
        idle.pause_s = _BETWEEN_SIGNALS_S
    if outlook.view.cab.drive != driving.drive:
        urgent = halt is not None or way.danger
        tasks.insert(0 if urgent else 2, Task(driving.drive, text, why, rule, urgent))
    return _duty([*tasks, whistling.headlight_due(outlook)], idle)


def _reason_to_halt(
    outlook: Outlook, course: Course, word: Meaning | None
) -> tuple[str, str, str] | None:
    book = outlook.book
    if course.top_mph == 0:
        return course.text, course.why, course.rule
    if must_stop_for_torpedo(outlook):
        why = "A torpedo under the wheels means that the track ahead is not safe."
        return "Stop at once!", why, book.number(Topic.TORPEDO)
    if word is Meaning.STOP:
        return "Stop!", "The conductor has signalled it.", book.number(Topic.STOP_SIGNAL)
    if course.backward != outlook.train.place.is_backing:
        return "Stop.", course.text, course.rule
    if course.escort and not outlook.is_escorted(course.escort):
        return "Stop, so that a flagman can go ahead.", course.why, course.rule
    return None


def _running_text(
    outlook: Outlook, course: Course, way: Way, driving: Driving
) -> tuple[str, str, str]:
    drive = driving.drive
    speed = f"{drive.speed_mph} mph" + (f" for {driving.limit}" if driving.limit else "")
    if driving.limit.startswith(("behind", "sawing")):
        speed = f"{drive.speed_mph} mph, {driving.limit}"
    if way.text and (way.danger or outlook.ahead_ft(way.stop_ft) < MILE_FT):
        return way.text, way.why, way.rule
    text = f"Run at {speed}. {course.text}"
    if drive.mark_mph:
        text = f"Run at {speed}, and be down to {drive.mark_mph} at the next slow place."
    return text, course.why, course.rule
