"""The operator: his signal, his copies, his deliveries and his reports."""

from orderboard.orders.forms import Hold
from orderboard.protocol import seats
from orderboard.protocol import telegraph_events as events
from orderboard.protocol.seats import Role
from orderboard.protocol.train_events import Arrived, LeftStation, MishapEnded
from orderboard.railroad.clock import MINUTE_S, clock_text
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.scenario import MishapKind
from orderboard.referee.checks import Checks, Offence
from orderboard.referee.dispatching import addressed
from orderboard.referee.docket import Docket
from orderboard.world.telegraph.offices import is_open, movement_of, undelivered
from orderboard.world.telegraph.paper import entry_for, own_orders

checks = Checks("The operator")


def _grave(title: str, demerits: int, *topics: Topic) -> Offence:
    return checks.offence(title, demerits, Role.OPERATOR, *topics, dangerous=True)


BOARD_NOT_SET = _grave("Answering for an order without setting the signal", 15, Topic.ORDER_SIGNAL)
BOARD_TAKEN_IN = _grave("Taking the signal in with an order undelivered", 20, Topic.ORDER_SIGNAL)
UNDELIVERED = _grave("Letting a train go without its order", 25, Topic.ORDER_SIGNAL)
NOT_HELD = _grave("Letting a train go that he was ordered to hold", 25, Topic.HOLD_ORDER)
MISCOPIED = _grave("Miscopying an order", 10, Topic.ORDER_PROCEDURE)
FALSE_REPORT = _grave("A false report of a train", 15, Topic.REPORT_TRAINS)
NO_REPORT = checks.offence("Not reporting a train", 3, Role.OPERATOR, Topic.REPORT_TRAINS)
HALF_SIGNED = checks.offence(
    "Sending signatures before both of the crew have signed",
    2,
    Role.OPERATOR,
    Topic.ORDER_PROCEDURE,
)

_SETTING_BOARD_S = 20
_REPORTING_S = 5 * MINUTE_S
_REPORTING_ARRIVAL_S = 10 * MINUTE_S
"""An arrival may be sent with the departure, if that comes soon."""


def _charge_order(
    docket: Docket, offence: Offence, station: str, serial: int, text: str, right: str
) -> None:
    """However an operator fails to deliver an order, it is one mistake."""
    order = entry_for(docket.world, serial).order
    docket.charge(
        offence,
        seats.operator(station),
        f"order {serial}",
        text.replace("{order}", f"order No. {order.number}"),
        right,
        endangers=addressed(docket, serial),
        knew=f"He had answered for order No. {order.number}: “{order.text}”",
    )


@checks.road(events.CallAnswered)
def _time_the_board(docket: Docket, event: events.CallAnswered) -> None:
    if not event.board_at_stop:
        due_s = docket.now_s + _SETTING_BOARD_S + docket.allowance_s(seats.operator(event.station))
        docket.set_alarm("board", "", f"{event.serial} {event.station}", due_s)


@checks.road_alarm("board")
def _set_the_board_first(docket: Docket, key: str) -> None:
    serial, station = key.split(" ", 1)
    office = docket.world.state.telegraph.offices[station]
    if not office.board_at_stop and int(serial) in undelivered(office):
        text = f"The operator at {station} answered for {{order}} with his signal not displayed."
        right = f"Show {docket.book.order_colour} first, and only then answer."
        _charge_order(docket, BOARD_NOT_SET, station, int(serial), text, right)


@checks.road(events.BoardSet)
def _keep_the_board_out(docket: Docket, event: events.BoardSet) -> None:
    for serial in event.withheld:
        text = f"The operator at {event.station} took in his signal with {{order}} undelivered."
        right = "Leave it out until every order is delivered. Give other trains a clearance."
        _charge_order(docket, BOARD_TAKEN_IN, event.station, serial, text, right)


@checks.road(events.ClearanceGiven)
def _deliver_every_order(docket: Docket, event: events.ClearanceGiven) -> None:
    for serial in event.withheld:
        text = f"The operator at {event.station} cleared {event.train} and kept back {{order}}."
        right = "Hold the train until all its orders are complete, and hand them over together."
        _charge_order(docket, UNDELIVERED, event.station, serial, text, right)


@checks.road(events.OrderMissed)
def _stop_the_train(docket: Docket, event: events.OrderMissed) -> None:
    if event.had_clearance or not event.board_at_stop:
        text = f"The operator at {event.station} let {event.train} go without {{order}}."
        right = "Keep the signal against the train until it has its order."
        _charge_order(docket, UNDELIVERED, event.station, event.serial, text, right)


@checks.road(LeftStation)
def _hold_as_ordered(docket: Docket, event: LeftStation) -> None:
    office = docket.world.state.telegraph.offices.get(event.station)
    if office is None or event.backing or (office.board_at_stop and not event.had_clearance):
        return
    identity = docket.world.state.trains[event.train].identity
    for copy in own_orders(office):
        for form in copy.forms:
            if not isinstance(form, Hold) or form.direction not in ("", identity.direction):
                continue
            if form.train is None or form.train.names(identity):
                text = f"The operator at {event.station} let {event.train} go against {{order}}."
                right = "Hold it until the dispatcher says that it may go."
                _charge_order(docket, NOT_HELD, event.station, copy.serial, text, right)


@checks.road(events.OrderRepeated)
def _copy_word_for_word(docket: Docket, event: events.OrderRepeated) -> None:
    if not event.faithful:
        sent = entry_for(docket.world, event.serial).order.text
        docket.charge(
            MISCOPIED,
            seats.operator(event.station),
            f"copy {event.serial}",
            f"The operator at {event.station} copied order No. {event.number} as “{event.text}”",
            f"The sounder said “{sent}”",
            knew=f"The sounder had said “{sent}”",
        )


@checks.road(events.OrderDelivered)
def _note_a_bad_copy(docket: Docket, event: events.OrderDelivered) -> None:
    """A miscopy endangers a train only if it gets past the dispatcher and into the crew's hands."""
    if not event.faithful:
        text = f"The operator at {event.station} handed {event.train} a miscopied order."
        fact = docket.fact(seats.operator(event.station), text, MISCOPIED)
        for train in addressed(docket, event.serial):
            docket.record(train, fact)


@checks.road(events.SignaturesSent)
def _have_both_sign(docket: Docket, event: events.SignaturesSent) -> None:
    if event.train and len(event.signed_by) < len(seats.CREW_ROLES):
        docket.charge(
            HALF_SIGNED,
            seats.operator(event.station),
            f"signatures {event.serial} {event.train}",
            f"The operator at {event.station} sent only one signature to order No. {event.number}.",
            "Have the conductor and the engineman both sign, and read it back to you.",
        )


def _report_mistake(docket: Docket, train: str) -> str:
    result = docket.world.state.results.get(train)
    return f"report {train} {result.called_s if result else ''}"


@checks.road(events.TrainReported)
def _report_the_truth(docket: Docket, event: events.TrainReported) -> None:
    if event.untrue:
        times = (("in", event.arrived_s), ("out", event.left_s))
        said = " and ".join(f"{way} at {clock_text(t)}" for way, t in times if t is not None)
        docket.charge(
            FALSE_REPORT,
            seats.operator(event.station),
            _report_mistake(docket, event.train),
            f"The operator at {event.station} reported {event.train} {said}, but {event.untrue}.",
            "Report only what you have seen, with the times from your record.",
            endangers=(event.train,),
            knew="His own station record showed otherwise.",
        )


@checks.road(MishapEnded)
def _note_wire(docket: Docket, event: MishapEnded) -> None:
    if event.kind is MishapKind.WIRE_DOWN:
        docket.state.wire_mended_s = event.time_s


@checks.road(Arrived, LeftStation)
def _time_the_report(docket: Docket, event: Arrived | LeftStation) -> None:
    if is_open(docket.world, event.station):
        due_s = docket.now_s + docket.allowance_s(seats.operator(event.station))
        due_s += _REPORTING_ARRIVAL_S if isinstance(event, Arrived) else _REPORTING_S
        docket.set_alarm("report", "", f"{event.station}|{event.train}", due_s)


@checks.road_alarm("report")
def _report_promptly(docket: Docket, key: str) -> None:
    station, train = key.split("|", 1)
    office, seat = docket.world.state.telegraph.offices[station], seats.operator(station)
    seen = movement_of(office, train)
    if seen is None or not office.open or seen.tied_up:
        return
    if seen.arrival_reported if seen.left_s is None else seen.departure_reported:
        return
    mended_for_s = docket.now_s - docket.state.wire_mended_s
    if not office.wire_up or mended_for_s < _REPORTING_S + docket.allowance_s(seat):
        docket.set_alarm("report", "", key, docket.now_s + _REPORTING_S)
        return
    what = "arrival" if seen.left_s is None else "departure"
    text = f"The operator at {station} did not report the {what} of {train}."
    right = "Send the OS at once: the dispatcher knows nothing but what you tell him."
    docket.charge(NO_REPORT, seat, _report_mistake(docket, train), text, right)
