"""The two records of an order: the dispatcher's book, and the copies on each operator's desk."""

from collections.abc import Callable
from typing import Any

from msgspec.structs import replace

from orderboard.orders.forms import AnnulOrder, Form, Hold, MayGo, Meet, Supersede, TrainRef
from orderboard.protocol import seats
from orderboard.protocol.base import Refused
from orderboard.protocol.office_views import BookCopy, BookEntry, OfficeCopy
from orderboard.protocol.procedure import FINISHED, Stage
from orderboard.protocol.telegraph_events import OrderVoided
from orderboard.world.telegraph.offices import wake_station
from orderboard.world.telegraph.state import Office
from orderboard.world.world import World

_FINISHED_KEPT = 12


def entry_for(world: World, serial: int) -> BookEntry:
    for entry in reversed(world.state.telegraph.book):
        if entry.serial == serial:
            return entry
    raise Refused("There is no such order in the book.")


def put_entry(world: World, entry: BookEntry) -> None:
    telegraph = world.state.telegraph
    telegraph.book = tuple([entry if e.serial == entry.serial else e for e in telegraph.book])


def heading(world: World, copy: OfficeCopy) -> str:
    """What goes before every transmission about an order: `31, No. 10`."""
    procedure = world.book.procedure
    signal = procedure.signed_signal if copy.signed else procedure.unsigned_signal
    return f"{signal or 'Order'}, No. {copy.number}"


def is_faithful(world: World, copy: OfficeCopy) -> bool:
    return copy.forms == entry_for(world, copy.serial).order.forms


def copies_of(
    office: Office, serial: int, wanted: Callable[[OfficeCopy], bool], otherwise: str
) -> list[OfficeCopy]:
    """An order's unfinished copies at an office that are ready for some step; never none."""
    found = [c for c in office.copies if c.serial == serial and c.stage not in FINISHED]
    if not found:
        raise Refused(f"{office.station} has no such order on hand.")
    ready = [copy for copy in found if wanted(copy)]
    if not ready:
        raise Refused(f"Order No. {found[0].number} at {office.station} {otherwise}.")
    return ready


def add_copy(office: Office, copy: OfficeCopy) -> None:
    """It takes the place of a dead copy for the same address."""
    others = [c for c in office.copies if (c.serial, c.address) != (copy.serial, copy.address)]
    stale = [c for c in others if c.stage in FINISHED][:-_FINISHED_KEPT]
    office.copies = (*(c for c in others if c not in stale), copy)


def amend(world: World, office: Office, copy: OfficeCopy, **changes: Any) -> OfficeCopy:
    """Change a copy on the desk, telling nobody beyond the station."""
    amended = replace(copy, **changes)
    office.copies = tuple([amended if c is copy else c for c in office.copies])
    wake_station(world, office)
    return amended


def advance(
    world: World, office: Office, copy: OfficeCopy, stage: Stage, **changes: Any
) -> OfficeCopy:
    """Move a copy to another stage, and enter that in the book if the wire can tell of it."""
    advanced = amend(world, office, copy, stage=stage, stage_s=world.now_s, **changes)
    if office.wire_up or stage is Stage.FAILED:
        enter_in_book(world, advanced)
    return advanced


def enter_in_book(world: World, copy: OfficeCopy) -> None:
    entry = next((e for e in reversed(world.state.telegraph.book) if e.serial == copy.serial), None)
    if entry is None or copy.stage is Stage.COPIED:
        return
    copies = tuple([_as_told(c, copy) if c.address == copy.address else c for c in entry.copies])
    if copies != entry.copies:
        put_entry(world, replace(entry, copies=copies))
        world.wake(seats.DISPATCHER)


def _as_told(known: BookCopy, copy: OfficeCopy) -> BookCopy:
    answered_s = known.answered_s
    if answered_s is None and copy.stage is Stage.SENT:
        answered_s = copy.stage_s
    signed_by = () if copy.stage is Stage.SENT else known.signed_by
    return BookCopy(
        address=copy.address,
        stage=copy.stage,
        stage_s=copy.stage_s,
        repeat=known.repeat if copy.stage in FINISHED else copy.text,
        signed_by=copy.signed_by if copy.stage is Stage.SIGNED else signed_by,
        answered_s=answered_s,
        complete_s=copy.complete_s,
    )


def kill(world: World, office: Office, copy: OfficeCopy, stage: Stage) -> None:
    advance(world, office, copy, stage)
    train = copy.address.train
    world.emit(OrderVoided(world.now_s, office.station, copy.serial, copy.number, train, stage))


def own_orders(office: Office) -> list[OfficeCopy]:
    """Those addressed to the operator that are in force."""
    return [c for c in office.copies if c.stage is Stage.COMPLETE and not c.address.train]


def carry_out(world: World, office: Office, own: OfficeCopy) -> None:
    """An operator's own order is complete: he destroys what it annuls and files what it ends."""
    annulled = [form.number for form in own.forms if isinstance(form, AnnulOrder | Supersede)]
    released = [form.train for form in own.forms if isinstance(form, MayGo)]
    for copy in office.copies:
        if copy.stage in FINISHED or copy.serial >= own.serial:
            continue
        held = [form.train for form in copy.forms if isinstance(form, Hold)]
        if copy.number in annulled:
            kill(world, office, copy, Stage.VOID)
        elif not copy.address.train and any(_is_same(a, b) for a in held for b in released):
            advance(world, office, copy, Stage.DELIVERED)
    holds_all = any(isinstance(form, Hold) for copy in own_orders(office) for form in copy.forms)
    waits = any(isinstance(form, Hold) or awaited(form, office) for form in own.forms)
    if not waits or (released and not holds_all):
        advance(world, office, own, Stage.DELIVERED)


def _is_same(held: TrainRef | None, released: TrainRef) -> bool:
    return held is not None and (held.number, held.engine) == (released.number, released.engine)


def awaited(form: Form, office: Office) -> tuple[TrainRef, ...]:
    """The trains whose leaving ends an operator's part in an order."""
    if isinstance(form, Meet) and form.at == office.station:
        return form.train, form.other
    return (form.train,) if isinstance(form, MayGo) else ()
