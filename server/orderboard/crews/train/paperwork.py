"""A crew's business at the depot: watch, register, orders, and the signals that the train shows."""

from orderboard.crews.train.course import Course
from orderboard.crews.train.outlook import Outlook
from orderboard.crews.train.tasks import Task
from orderboard.protocol import crew_commands as commands
from orderboard.protocol.seats import Role
from orderboard.railroad.clock import HOUR_S, MINUTE_S, NEVER_S
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.signals import Colour

_ASKS_AFTER_S = 45 * MINUTE_S


def order_to_sign(outlook: Outlook, role: Role) -> Task | None:
    counter = outlook.view.counter
    for order in counter.to_sign if counter else ():
        if role not in order.signed_by:
            why = "It is not made complete until those it is addressed to have signed."
            rule = outlook.book.number(Topic.ORDER_PROCEDURE)
            text = f"Read and sign order No. {order.number}."
            return Task(commands.SignOrder(order.serial), text, why, rule)
    return None


def depot_task(outlook: Outlook) -> Task | None:
    view, book, train = outlook.view, outlook.book, outlook.train
    if not train.markers:
        why = "They show everyone that the whole train has gone by."
        rule = book.number(Topic.MARKERS)
        return Task(commands.ShowMarkers(True), "Hang the markers on the rear.", why, rule)
    if not outlook.inside:
        return None
    is_first = outlook.index == 0
    if is_first and not train.watch_compared:
        why = "Every meet is made by the watch."
        rule = book.number(Topic.WATCH)
        return Task(commands.CompareWatch(), "Set your watch by the standard clock.", why, rule)
    register, rule = view.register, book.number(Topic.REGISTER)
    if register is not None and not register.signed:
        why = "Other crews learn from it that we have come and gone."
        return Task(commands.SignRegister(), "Sign the train register.", why, rule)
    if register is not None and register.unread and not outlook.at_last:
        why = "It is the only way to know which trains have come in before we got here."
        return Task(commands.ReadRegister(), "Read the train register.", why, rule)
    counter = view.counter
    if is_first and counter is not None and counter.asked_s is None:
        why = "A conductor asks at the office before every trip."
        rule = book.number(Topic.ASK_FOR_ORDERS)
        return Task(commands.AskForOrders(), "Ask the operator for orders.", why, rule)
    return order_to_sign(outlook, Role.CONDUCTOR) or _signals_task(outlook)


def _signals_task(outlook: Outlook) -> Task | None:
    if outlook.at_last:
        return None
    colour = outlook.rights.signals_due(outlook.station, outlook.watch_s)
    if colour is outlook.train.signals:
        return None
    book = outlook.book
    if colour is Colour.NONE:
        text, why = "Take down the signals on the engine.", "We no longer carry any."
        return Task(commands.ShowSignals(colour), text, why, book.number(Topic.SECTION_SIGNALS))
    why, topic = "They tell everyone that we are an extra.", Topic.EXTRA_SIGNALS
    if colour is book.section_colour:
        why, topic = "They tell everyone that a section follows us.", Topic.SECTION_SIGNALS
    text = f"Show {colour} signals on the engine."
    return Task(commands.ShowSignals(colour), text, why, book.number(topic))


def asking_task(outlook: Outlook, course: Course) -> tuple[Task | None, int]:
    """When held long with no end in sight, get on the wire. Also says when that will be."""
    counter, threat = outlook.view.counter, course.threat
    is_held = course.top_mph > 0 and (not course.has_right or outlook.board_is_against)
    if counter is None or not is_held or outlook.train.stopped_s is None:
        return None, NEVER_S
    due_s = outlook.train.stopped_s + _ASKS_AFTER_S
    if threat is not None and threat.due_s is not None and threat.train == course.against:
        due_s = max(due_s, outlook.real_s(threat.due_s) + _ASKS_AFTER_S // 2)
    if counter.asked_s is not None:
        due_s = max(due_s, counter.asked_s + HOUR_S)
    if due_s > outlook.now_s:
        return None, due_s
    why = "We have been held a long while, and only the dispatcher can help us."
    rule = outlook.book.number(Topic.ASK_FOR_ORDERS)
    return Task(commands.AskForOrders(), "Ask the dispatcher for orders.", why, rule), NEVER_S
