"""The orders on a crew's clip, less those that have been annulled or superseded."""

from collections.abc import Iterable

from msgspec import Struct
from msgspec.structs import replace

from orderboard.orders.forms import AnnulOrder, Form, Meet, Order, Pass, Supersede, TrainRef, Wait
from orderboard.railroad.clock import DAY_S


class Clause(Struct, frozen=True):
    order: Order
    form: Form
    excepted: tuple[TrainRef, ...] = ()
    """Sections for which it has been superseded, while it stands for the rest."""


def standing_clauses(orders: Iterable[Order]) -> list[Clause]:
    """In the order issued. What an order has ended stays ended, even if it is annulled in turn."""
    clauses: list[Clause] = []
    earlier: list[Order] = []
    for order in sorted(orders, key=lambda order: (order.issued_s, order.number)):
        for form in order.forms:
            if isinstance(form, AnnulOrder | Supersede):
                ended = _order_numbered(form, earlier)
                clauses = [clause for clause in clauses if clause.order != ended]
            elif isinstance(form, Meet | Pass) and form.instead_of:
                clauses = [kept for clause in clauses if (kept := _after_moving(clause, form))]
            elif isinstance(form, Wait) and form.instead_of_s is not None:
                clauses = [clause for clause in clauses if not _is_retimed(clause.form, form)]
        clauses += [Clause(order, form) for form in order.forms]
        earlier.append(order)
    return clauses


def _order_numbered(form: AnnulOrder | Supersede, earlier: list[Order]) -> Order | None:
    """Numbers begin again at midnight, so without a date the latest one is meant."""
    day = form.day if isinstance(form, AnnulOrder) else None
    for order in reversed(earlier):
        if order.number == form.number and day in (None, order.issued_s // DAY_S):
            return order
    return None


def _is_same_train(one: TrainRef, other: TrainRef) -> bool:
    if one.number or other.number:
        sections = (one.section, other.section)
        return one.number == other.number and (0 in sections or sections[0] == sections[1])
    return one.engine == other.engine


def _after_moving(clause: Clause, new: Meet | Pass) -> Clause | None:
    old = clause.form
    if not isinstance(old, Meet | Pass) or type(old) is not type(new) or old.at != new.instead_of:
        return clause
    for first, second in ((new.train, new.other), (new.other, new.train)):
        if _is_same_train(old.train, first) and _is_same_train(old.other, second):
            pairs = ((old.train, first), (old.other, second))
            narrower = tuple(now for was, now in pairs if now.section and not was.section)
            return replace(clause, excepted=clause.excepted + narrower) if narrower else None
    return clause


def _is_retimed(old: Form, new: Wait) -> bool:
    return (
        isinstance(old, Wait)
        and _is_same_train(old.train, new.train)
        and old.at == new.at
        and (old.until_s - (new.instead_of_s or 0)) % DAY_S == 0
    )
