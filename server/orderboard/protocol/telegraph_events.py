"""What happens in the offices and on the wire.

Events tell the truth, including what the seat that acted overlooked, so that it can be judged.
`faithful` means that the office's copy parses to the same forms as the order in the book.
"""

from orderboard.orders.forms import Order
from orderboard.protocol.base import BaseEvent
from orderboard.protocol.office_views import Notice
from orderboard.protocol.procedure import Stage
from orderboard.protocol.telegraph_commands import Address
from orderboard.railroad.signals import Colour


class OfficeEvent(BaseEvent, frozen=True):
    station: str


class CopyEvent(OfficeEvent, frozen=True):
    """Something done about one order at one office."""

    serial: int
    number: int


class BoardSet(OfficeEvent, frozen=True):
    stop: bool
    withheld: tuple[int, ...] = ()
    """On clearing it: the serials of orders for trains, answered and still undelivered."""


class OfficeOpened(OfficeEvent, frozen=True):
    pass


class OfficeClosed(OfficeEvent, frozen=True):
    """Its signal is taken in. That is not the operator's act, and no `BoardSet` tells of it."""


class OperatorCalled(OfficeEvent, frozen=True):
    due_s: int
    train: str = ""
    """Whose crew sent for him; empty for the dispatcher."""


class OrderSent(BaseEvent, frozen=True):
    """It is numbered and in the book. It gives nobody any right until `CompleteGiven`."""

    serial: int
    order: Order
    addresses: tuple[Address, ...]
    signed: bool = True


class OrderAddressed(BaseEvent, frozen=True):
    serial: int
    addresses: tuple[Address, ...]


class CallAnswered(CopyEvent, frozen=True):
    board_at_stop: bool
    gone: tuple[str, ...] = ()
    """Trains addressed that this operator had already seen leave."""


class OrderCopied(CopyEvent, frozen=True):
    text: str
    faithful: bool


class OrderRepeated(CopyEvent, frozen=True):
    text: str
    faithful: bool


class OrderSentAgain(CopyEvent, frozen=True):
    faithful: bool
    """Of the copy that was torn up: False means that the dispatcher caught an error."""


class OkGiven(CopyEvent, frozen=True):
    faithful: bool


class OrderAcknowledged(CopyEvent, frozen=True):
    pass


class OrderSigned(CopyEvent, frozen=True):
    train: str
    seat: str


class SignaturesSent(CopyEvent, frozen=True):
    train: str
    signed_by: tuple[str, ...]
    """Roles."""


class CompleteGiven(CopyEvent, frozen=True):
    train: str
    """As in the address."""
    faithful: bool
    out_of_turn: bool = False
    """The book wanted the O K or the signatures first."""
    unheld: tuple[str, ...] = ()
    """The order's other trains, in the order addressed, for which no copy yet `holds`."""


class OrderVoided(CopyEvent, frozen=True):
    """One address's copy is dead."""

    train: str
    stage: Stage
    """`VOID`, `GONE` or `FAILED`."""


class OrderDelivered(CopyEvent, frozen=True):
    """The crew now holds it. For one sent in care of another train, `station` is where they met."""

    train: str
    order: Order
    """In the words of the copy."""
    faithful: bool = True


class OrderMissed(CopyEvent, frozen=True):
    """A train left without an order for which the operator had answered while he could stop it."""

    train: str
    board_at_stop: bool
    had_clearance: bool
    """With the board at stop and no clearance the fault is the crew's; otherwise the operator's."""


class ClearanceGiven(OfficeEvent, frozen=True):
    train: str
    delivered: tuple[int, ...] = ()
    """Serials."""
    withheld: tuple[int, ...] = ()
    """The serials of orders for this train, answered and still undelivered."""


class TrainReported(OfficeEvent, frozen=True):
    train: str
    arrived_s: int | None = None
    left_s: int | None = None
    signals: Colour = Colour.NONE
    untrue: str = ""
    """What is false in it by the operator's own record, in words; times get 3 minutes' grace."""


class OrdersAskedFor(OfficeEvent, frozen=True):
    """By a crew, at the counter or by sending for an operator."""

    train: str


class DispatcherAsked(OfficeEvent, frozen=True):
    train: str = ""


class MessageSent(BaseEvent, frozen=True):
    seat: str
    text: str
    to: str = ""


class NoticeReceived(BaseEvent, frozen=True):
    """From now the dispatcher knows of it."""

    notice: Notice


TelegraphEvent = (
    BoardSet
    | OfficeOpened
    | OfficeClosed
    | OperatorCalled
    | OrderSent
    | OrderAddressed
    | CallAnswered
    | OrderCopied
    | OrderRepeated
    | OrderSentAgain
    | OkGiven
    | OrderAcknowledged
    | OrderSigned
    | SignaturesSent
    | CompleteGiven
    | OrderVoided
    | OrderDelivered
    | OrderMissed
    | ClearanceGiven
    | TrainReported
    | OrdersAskedFor
    | DispatcherAsked
    | MessageSent
    | NoticeReceived
)
