"""The dispatcher: lap orders, and the steps by which an order is made complete."""

from orderboard.orders import forms
from orderboard.orders.forms import Order, trains_named
from orderboard.protocol import telegraph_events as events
from orderboard.protocol.procedure import IN_EFFECT, Stage
from orderboard.protocol.seats import DISPATCHER, Role
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.timetable import Identity
from orderboard.referee import sheet
from orderboard.referee.checks import Checks
from orderboard.referee.docket import Docket, is_first
from orderboard.rights import Holding, Lap, Rights, find_laps, superior_first
from orderboard.world.telegraph.paper import entry_for

checks = Checks("The dispatcher")

LAP_ORDER = checks.offence(
    "A lap order, which gives two trains the same track",
    30,
    Role.DISPATCHER,
    Topic.LAP_ORDER,
    dangerous=True,
)
INFERIOR_FIRST = checks.offence(
    "Making an order complete for the inferior train before the superior is held",
    20,
    Role.DISPATCHER,
    Topic.SUPERIOR_HELD,
    Topic.SUPERIOR_FIRST,
    dangerous=True,
)
WRONG_REPEAT_PASSED = checks.offence(
    "Passing a wrong repeat", 10, Role.DISPATCHER, Topic.ORDER_PROCEDURE, dangerous=True
)
OUT_OF_TURN = checks.offence(
    "Making an order complete before it is signed for", 5, Role.DISPATCHER, Topic.ORDER_PROCEDURE
)
UNSIGNED_MEET = checks.offence(
    "Moving opposing trains by an order that is not signed for, where the book forbids it",
    10,
    Role.DISPATCHER,
    Topic.ORDER_PROCEDURE,
    only_if=lambda book: not book.procedure.unsigned_for_opposing,
)


def addressed(docket: Docket, serial: int) -> tuple[str, ...]:
    copies = entry_for(docket.world, serial).copies
    return tuple(dict.fromkeys(copy.address.train for copy in copies if copy.address.train))


@checks.road(events.CompleteGiven)
def _give_no_two_trains_the_same_track(docket: Docket, event: events.CompleteGiven) -> None:
    """Judged once for each order, when it first takes effect, on the sheet as it then stands."""
    world = docket.world
    if not event.train or not is_first(docket.state.charged, f"read {event.serial}", world.now_s):
        return
    holdings = sheet.holdings(world)
    laps = find_laps(world.railroad, world.book, holdings.values())
    laps = [lap for lap in laps if all(_is_in_effect(docket, order) for order in lap.orders)]
    if not laps:
        return
    without = sheet.holdings(world, but_serial=event.serial)
    before = {
        frozenset(lap.trains) for lap in find_laps(world.railroad, world.book, without.values())
    }
    for lap in laps:
        if frozenset(lap.trains) not in before:
            _charge_lap(docket, event, lap, holdings)


def _is_in_effect(docket: Docket, order: Order) -> bool:
    for entry in docket.world.state.telegraph.book:
        if entry.order == order:
            return any(
                c.stage in IN_EFFECT or c.stage is Stage.COMPLETE_GIVEN for c in entry.copies
            )
    return False


def _charge_lap(
    docket: Docket, event: events.CompleteGiven, lap: Lap, holdings: dict[str, Holding]
) -> None:
    pair = {name: held for name, held in holdings.items() if held.knowledge.train in lap.trains}
    if sheet.is_across_wreck(docket.world, pair):
        return
    docket.charge(
        LAP_ORDER,
        DISPATCHER,
        f"order {event.serial}",
        f"Order No. {event.number} is a lap order. {lap.why}",
        "Restrict the one train, in the same words and in time, before you advance the other.",
        endangers=tuple(dict.fromkeys((*pair, *addressed(docket, event.serial)))),
        knew=f"By his sheet, {' and '.join(sheet.last_heard(*item) for item in pair.items())}.",
    )


@checks.road(events.CompleteGiven)
def _hold_the_superior_train_first(docket: Docket, event: events.CompleteGiven) -> None:
    if not event.train or not event.unheld:
        return
    world = docket.world
    order, holdings = entry_for(world, event.serial).order, sheet.holdings(world)
    if event.train not in holdings:
        return
    ours = _runs_as(docket, holdings[event.train])
    for name in event.unheld:
        theirs = _runs_as(docket, holdings[name]) if name in holdings else ours
        place = next((form.at for form in order.forms if isinstance(form, forms.Meet)), "")
        first = superior_first(world.railroad, world.book, (ours, theirs), place or event.station)
        if first[0] is not ours and _advances(order, ours, theirs):
            docket.charge(
                INFERIOR_FIRST,
                DISPATCHER,
                f"order {event.serial}",
                f"Order No. {event.number} was made complete for {ours.name} at {event.station} "
                f"before it held {theirs.name}, the superior train.",
                f"Wait until the office that has it for {theirs.name} has answered for that train.",
                endangers=(event.train, name),
                knew=f"His book showed no copy that held {theirs.name}.",
            )


def _runs_as(docket: Docket, holding: Holding) -> Identity:
    rights = Rights(docket.world.railroad, docket.book, holding.knowledge)
    return rights.identity(holding.station, docket.now_s)


def _advances(order: Order, ours: Identity, theirs: Identity) -> bool:
    """Whether the order gives the one something at the other's expense."""
    for form in order.forms:
        named = trains_named([form])
        names_ours = any(ref.names(ours) for ref in named)
        names_theirs = any(ref.names(theirs) for ref in named)
        is_over_all = isinstance(form, forms.Special | forms.WorkRight)
        takes_time = isinstance(form, forms.RunLate | forms.Wait | forms.AnnulTrain)
        if (names_ours and (names_theirs or is_over_all)) or (names_theirs and takes_time):
            return True
    return False


@checks.road(events.OkGiven, events.CompleteGiven)
def _check_the_repeat(docket: Docket, event: events.OkGiven | events.CompleteGiven) -> None:
    if not event.faithful:
        docket.charge(
            WRONG_REPEAT_PASSED,
            DISPATCHER,
            f"repeat {event.serial} {event.station}",
            f"The dispatcher passed a wrong repeat of order No. {event.number} "
            f"from {event.station}.",
            "Check each word against the book as it comes, and have a wrong copy taken again.",
            endangers=addressed(docket, event.serial),
            knew=f"His book read “{entry_for(docket.world, event.serial).order.text}”",
        )


@checks.road(events.OrderSentAgain)
def _credit_a_catch(docket: Docket, event: events.OrderSentAgain) -> None:
    name = f"caught {event.serial} {event.station}"
    if not event.faithful and is_first(docket.state.charged, name, docket.now_s):
        text = f"Caught an error in {event.station}'s repeat of order No. {event.number}."
        docket.commend(DISPATCHER, 5, text)


@checks.road(events.CompleteGiven)
def _complete_in_turn(docket: Docket, event: events.CompleteGiven) -> None:
    if event.out_of_turn:
        docket.charge(
            OUT_OF_TURN,
            DISPATCHER,
            f"order {event.serial}",
            f"Order No. {event.number} was made complete at {event.station} unsigned.",
            "Wait for the signatures to come over the wire.",
        )


@checks.road(events.OrderSent)
def _have_opposing_trains_sign(docket: Docket, event: events.OrderSent) -> None:
    procedure = docket.book.procedure
    is_opposing = any(isinstance(f, forms.Meet | forms.RightOfTrack) for f in event.order.forms)
    if is_opposing and not event.signed:
        docket.charge(
            UNSIGNED_MEET,
            DISPATCHER,
            f"unsigned {event.serial}",
            f"Order No. {event.order.number} moves opposing trains, "
            f"and was sent as a “{procedure.unsigned_signal}”.",
            f"Send it as a “{procedure.signed_signal}”, to be signed for.",
        )
