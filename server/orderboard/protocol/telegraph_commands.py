"""What a dispatcher and an operator can do.

An order is referred to by its `serial`, which unlike its number is unique in the session. A train
is referred to by its id, as in its seats; a regular train that is not made up yet, by its name.
The steps of an order, and whose turn it is, are in `protocol.procedure`.

Whatever goes over the wire is refused while the wire to that office is down, and all that an
operator does is refused while his office is closed.
"""

from typing import Annotated

from msgspec import Meta, Struct

from orderboard.protocol.base import BaseCommand, Name, Words
from orderboard.protocol.seats import Role
from orderboard.railroad.signals import Colour

Serial = Annotated[int, Meta(ge=0, le=2**40)]
TimeS = Annotated[int, Meta(ge=-(2**40), le=2**40)]


class Address(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """Who is to have a copy of an order, and at which office."""

    office: Name
    train: Name = ""
    """Empty for the operator himself: at a meeting point, or to hold trains or annul an order."""
    care_of: Name = ""
    """The train whose crew signs for it there, and hands it over where they find `train`."""

    @property
    def receiver(self) -> str:
        """The train that must call at the office for it; empty for the operator's own copy."""
        return self.care_of or self.train


Addresses = Annotated[tuple[Address, ...], Meta(min_length=1, max_length=40)]


class _Dispatcher(BaseCommand, frozen=True):
    roles = (Role.DISPATCHER,)


class _Operator(BaseCommand, frozen=True):
    roles = (Role.OPERATOR,)


class SendOrder(_Dispatcher, frozen=True):
    """Number an order, enter it in the book in the book's wording, and call the offices.

    Each office gets the words as soon as it answers; a closed one cannot answer until it opens.
    Text that cannot be parsed is refused with the parser's message. A lap order is not refused.
    """

    text: Words
    addresses: Addresses
    """The operator at the meeting point first, then the trains, superior first."""
    signed: bool = True
    """True for a "31"; False for a "19", which is handed up without signatures.

    In a book that takes no signatures, every order is of the second kind.
    """


class AddressOrder(_Dispatcher, frozen=True):
    """Send an order that is in the book to further addresses, as when a train had gone."""

    serial: Serial
    addresses: Addresses


class SendAgain(_Dispatcher, frozen=True):
    """Break a wrong repeat. The office tears up its copy and takes the order afresh."""

    serial: Serial
    office: Name


class GiveOk(_Dispatcher, frozen=True):
    """Pass an office's repeat. Once he acknowledges this, the order holds the train."""

    serial: Serial
    office: Name


class GiveComplete(_Dispatcher, frozen=True):
    """Put one copy into effect. It can be given at any time after the repeat, rightly or not."""

    serial: Serial
    office: Name
    train: Name = ""
    """As in the address."""


class VoidOrder(_Dispatcher, frozen=True):
    """Take back copies that are not complete. One that is complete takes an annulling order."""

    serial: Serial
    office: Name = ""
    """Empty for every office that the wire reaches."""


class CallOperator(_Dispatcher, frozen=True):
    """Keep an operator on past his hours, call him out, or send one where there is no office.

    Calling out takes 10 to 15 minutes, and sending 45 to 60. No operator goes home while he has
    an order to deliver.
    """

    station: Name
    minutes: Annotated[int, Meta(ge=0, le=24 * 60)] = 120
    """How long he is to stay, from when he is at his key. 0 lets him go."""


class SendMessage(BaseCommand, frozen=True):
    """Free words on the wire. They give no rights, and AI takes no notice of them."""

    roles = (Role.DISPATCHER, Role.OPERATOR)
    text: Annotated[str, Meta(min_length=1, max_length=300)]
    to: Name = ""
    """A station. Empty: from an operator, the dispatcher; from the dispatcher, every office."""


class SetBoard(_Operator, frozen=True):
    stop: bool


class AnswerCall(_Operator, frozen=True):
    """Say "22", that the order signal is displayed, whether it is or not. The words then come.

    A train at the station for which the order is meant loses any clearance that it had.
    """

    serial: Serial


class ReportGone(_Operator, frozen=True):
    """Tell the dispatcher that the train addressed has already left. That copy is dead."""

    serial: Serial
    train: Name
    """As in the address."""


class CopyOrder(_Operator, frozen=True):
    """Write the order on the manifold. It can be written afresh until it is repeated."""

    serial: Serial
    text: Words | None = None
    """As typed, errors and all; None copies it exactly."""


class RepeatOrder(_Operator, frozen=True):
    """Send back the words of the copy, with the signatures in a book that takes them first."""

    serial: Serial


class AcknowledgeOrder(_Operator, frozen=True):
    """Answer the "O K" to a "31", or the "complete" to a "19"."""

    serial: Serial


class SendSignatures(_Operator, frozen=True):
    """Send whichever names are on the copy. Both of the crew should have signed."""

    serial: Serial
    train: Name = ""
    """As in the address; empty sends the operator's own name for his own copy."""


class DeliverOrders(_Operator, frozen=True):
    """Hand a train at the station every complete order that waits for it, and a clearance."""

    train: Name


class GiveClearance(_Operator, frozen=True):
    """Hand a train a clearance alone: it may pass the signal, whatever still lies on the desk."""

    train: Name


class ReportTrain(_Operator, frozen=True):
    """An "OS". It goes on the sheet as given, true or not; a later report corrects an earlier."""

    train: Name
    arrived_s: TimeS | None = None
    left_s: TimeS | None = None
    signals: Colour = Colour.NONE


class AskDispatcher(_Operator, frozen=True):
    """Send "17": have you orders? This is how a crew's request is passed on."""

    train: Name = ""


TelegraphCommand = (
    SendOrder
    | AddressOrder
    | SendAgain
    | GiveOk
    | GiveComplete
    | VoidOrder
    | CallOperator
    | SendMessage
    | SetBoard
    | AnswerCall
    | ReportGone
    | CopyOrder
    | RepeatOrder
    | AcknowledgeOrder
    | SendSignatures
    | DeliverOrders
    | GiveClearance
    | ReportTrain
    | AskDispatcher
)
