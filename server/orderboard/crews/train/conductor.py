"""The conductor: he protects the train, does its business, lines its way and tells it to move."""

from orderboard.crews.duty import Duty
from orderboard.crews.train import signals
from orderboard.crews.train.course import Course
from orderboard.crews.train.outlook import Outlook
from orderboard.crews.train.paperwork import asking_task, depot_task
from orderboard.crews.train.predicaments import choose_course
from orderboard.crews.train.protection import is_covered, protection_task, wants_to_move
from orderboard.crews.train.shunting import car_task, saw_task, switch_task, trouble_task
from orderboard.crews.train.stations import next_stopping_place_ft
from orderboard.crews.train.tasks import Task, signal
from orderboard.crews.train.way import Way, find_way
from orderboard.protocol.crew_commands import TieUp
from orderboard.protocol.crew_view import ChoreKind
from orderboard.protocol.sights import Trouble
from orderboard.railroad.clock import NEVER_S
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.line import MILE_FT
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.signals import Device, Meaning

_CALLS_THE_STOP_FT = 1.2 * MILE_FT
_WATCHES_A_PERSON_S = 15
_CHORE_TEXT = {
    ChoreKind.SWITCH: "The brakeman is lining the switch.",
    ChoreKind.WATER: "The engine is taking water.",
    ChoreKind.TRY_BRAKES: "The air brakes are being tried.",
    ChoreKind.PASSENGERS: "Passengers are getting off and on.",
    ChoreKind.SET_OUT: "A car is being set out.",
    ChoreKind.PICK_UP: "A car is being picked up.",
    ChoreKind.COUPLE: "The train is being coupled up.",
    ChoreKind.REPAIR: "The repair is in hand.",
    ChoreKind.SAW: "The trains are being sawed by each other.",
    ChoreKind.CLEAR_WRECK: "The gang is clearing the wreck.",
    ChoreKind.INSPECTION: "Car inspectors have a blue flag on the train: it must not move.",
}


def conductor_duty(outlook: Outlook) -> Duty:
    return _standing_duty(outlook) if outlook.stopped else _running_duty(outlook)


def _do(task: Task) -> Duty:
    return Duty(
        text=task.text, why=task.why, rule=task.rule, commands=(task.command,), urgent=task.urgent
    )


def _standing_duty(outlook: Outlook) -> Duty:
    course = choose_course(outlook)
    way = find_way(outlook, course)
    task, flag_s = protection_task(outlook, course, way)
    if task is None and outlook.train.trouble is not Trouble.WRECKED:
        task = (
            trouble_task(outlook, course, way)
            or switch_task(outlook, course, way)
            or depot_task(outlook)
            or signals.reporting_task(outlook)
            or _moving_task(outlook, course, way)
            or car_task(outlook, course, way)
            or _tying_up(outlook)
        )
    sawing, saw_s = saw_task(outlook, course, way) if task is None else (None, NEVER_S)
    asking, ask_s = asking_task(outlook, course) if task is None else (None, NEVER_S)
    is_ready = course.is_signal_bound if outlook.inside else way.signal is not None
    ringing, ring_s = signals.telephone_task(outlook, is_ready) if task is None else (None, NEVER_S)
    if task := task or sawing or asking or ringing:
        return _do(task)
    return Duty(
        text=_waiting_text(outlook, course, way),
        why=way.why or course.why,
        rule=way.rule or course.rule,
        wake_s=min(course.wake_s, flag_s, saw_s, ask_s, ring_s),
    )


def _waiting_text(outlook: Outlook, course: Course, way: Way) -> str:
    if outlook.train.chores:
        return _CHORE_TEXT[outlook.train.chores[0].kind]
    if course.top_mph == 0:
        return course.text
    if wants_to_move(outlook, course, way):
        return "Wait for the flagman." if outlook.view.flagmen else "The engineman has your signal."
    if way.blocker is not None:
        return f"Wait for {way.blocker.identity.name} to clear the way."
    if way.danger:
        return way.text
    if outlook.board_is_against:
        return "Wait for the operator to hand over the orders and a clearance."
    if outlook.view.asks:
        return "Wait for the dispatcher's answer."
    if course.is_signal_bound or way.signal:
        return "Wait for the signal."
    place = f" at {outlook.station}" if outlook.inside else ""
    return f"Wait{place} for {course.against}." if course.against else f"Wait{place}."


def _moving_task(outlook: Outlook, course: Course, way: Way) -> Task | None:
    book, view = outlook.book, outlook.view
    if outlook.train.chores or outlook.train.trouble is not Trouble.NONE:
        return None
    if view.consist.air_brakes and not view.cab.brakes_tried:
        return None
    meaning = Meaning.BACK if course.backward else Meaning.GO_AHEAD
    if not wants_to_move(outlook, course, way) or not is_covered(outlook, course):
        return None
    if outlook.word()[0] is meaning:
        return None
    why = f"{course.text} {course.why}".strip()
    text = "Signal the engineman to back up" if course.backward else "Give the go-ahead"
    starts_by_cord = outlook.index == 0 and outlook.train.identity.kind is TrainKind.PASSENGER
    task = signal(book, Device.CORD, meaning, text, why) if starts_by_cord else None
    return task or signal(book, Device.HAND, meaning, text, why)


def _tying_up(outlook: Outlook) -> Task | None:
    is_home = outlook.at_last and outlook.inside and outlook.in_clear
    is_busy = outlook.train.chores or outlook.view.flagmen or outlook.train.trouble
    return Task(TieUp(), "Tie up.", "The trip is over.") if is_home and not is_busy else None


def _running_duty(outlook: Outlook) -> Duty:
    task, wake_ft = _flag_stop_task(outlook)
    wake_s = NEVER_S
    text, why, rule = f"Ride on to {outlook.station}, and keep a lookout.", "", ""
    # He need think no further while the engine is on the assist and nothing is near.
    if outlook.in_sight or outlook.view.cab.drive is None or outlook.train.trouble:
        course = choose_course(outlook)
        task = _stopping_task(outlook, course) or task
        text, why, rule = course.text, course.why, course.rule
        if not course.leaving or outlook.train.trouble:
            wake_s = (
                outlook.now_s + _WATCHES_A_PERSON_S if outlook.view.cab.drive is None else NEVER_S
            )
    duty = _do(task) if task else Duty(text=text, why=why, rule=rule)
    duty.wake_s, duty.wake_ft = wake_s, wake_ft
    return duty


def _stopping_task(outlook: Outlook, course: Course) -> Task | None:
    """Stop the train if it is in trouble, or is being driven past where it must stop."""
    if outlook.word()[0] is Meaning.STOP or course.backward or course.leaving:
        return None
    if outlook.train.trouble is Trouble.HOT_BOX:
        why = "A journal is running hot, and will wreck the train if it burns off."
    else:
        drive = outlook.view.cab.drive
        is_stopping = drive is not None and drive.mark_ft is not None
        is_stopping = is_stopping or not outlook.train.place.motion.final_fps
        needs_ft = outlook.view.consist.stopping_ft(outlook.speed_fps, outlook.leg.descent_percent)
        needs_ft = 1.3 * needs_ft + outlook.speed_fps * _WATCHES_A_PERSON_S
        is_running_out = outlook.ahead_ft(outlook.exit_ft) < needs_ft and course.top_mph > 0
        may_not_leave = outlook.board_is_against or course.is_signal_bound or not course.has_right
        if is_stopping or not is_running_out or not may_not_leave:
            return None
        why = course.why
    book = outlook.book
    task = signal(book, Device.CORD, Meaning.STOP, "Stop the train", why, urgent=True)
    return task or signal(book, Device.HAND, Meaning.STOP, "Stop the train", why, urgent=True)


def _flag_stop_task(outlook: Outlook) -> tuple[Task | None, float | None]:
    """Ring for a flag stop when it is the next stopping place. Also says where to think again."""
    stops = [stop for stop in outlook.view.flag_stops if outlook.ahead_ft(stop.x_ft) > 0]
    if not stops:
        return None, None
    stop = stops[0]
    if outlook.ahead_ft(stop.x_ft) > _CALLS_THE_STOP_FT:
        return None, stop.x_ft - outlook.heading * _CALLS_THE_STOP_FT
    next_ft = next_stopping_place_ft(outlook, outlook.head_ft)
    if next_ft != stop.x_ft:
        return None, next_ft
    rung = outlook.last_given(Meaning.STOP_NEXT_STATION, by_engine=False)
    is_fresh = rung is not None and rung.time_s >= outlook.train.started_s
    if rung and is_fresh and next_stopping_place_ft(outlook, rung.x_ft or 0) == stop.x_ft:
        return None, None
    text, why = f"Ring for a stop at {stop.name}", "We have a passenger for it."
    task = signal(outlook.book, Device.CORD, Meaning.STOP_NEXT_STATION, text, why)
    return (task and Task(task.command, task.text, why, outlook.book.number(Topic.FLAG_STOP))), None
