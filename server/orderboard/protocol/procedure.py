"""The stages through which each copy of an order goes, and whose move comes next.

| Order                      | Stages                                                        |
|----------------------------|---------------------------------------------------------------|
| "31"                       | called, sent, copied, repeated, ok-given, held, signed, ...   |
| "31", no `repeat_response` | called, sent, copied, repeated, signed, ...                   |
| "31", `sign_before_repeat` | called, sent, copied, signed (by the repeat), ...             |
| "19"                       | called, sent, copied, repeated, complete-given, ...           |

Each goes on to complete and delivered. If the wire fails before a copy `holds`, it has `failed`.
"""

from enum import StrEnum

from orderboard.railroad.rulebook import Procedure


class Stage(StrEnum):
    CALLED = "called"
    SENT = "sent"
    COPIED = "copied"
    """Only the operator knows of this one; the dispatcher's book still says `SENT`."""
    REPEATED = "repeated"
    OK_GIVEN = "ok-given"
    HELD = "held"
    SIGNED = "signed"
    """The signatures have been sent."""
    COMPLETE_GIVEN = "complete-given"
    COMPLETE = "complete"
    DELIVERED = "delivered"
    """For the operator's own copy: he has done what it asks, and filed it."""
    GONE = "gone"
    """The operator answered that the train had already left."""
    VOID = "void"
    """Taken back, or annulled before delivery."""
    FAILED = "failed"
    """The wire failed first, so it is as if it had not been sent."""


DEAD = frozenset({Stage.GONE, Stage.VOID, Stage.FAILED})
"""The copy will never take effect."""
FINISHED = DEAD | {Stage.DELIVERED}
IN_EFFECT = frozenset({Stage.COMPLETE, Stage.DELIVERED})


class Step(StrEnum):
    """The next move, named for its command. `OK` and `COMPLETE` are the dispatcher's."""

    ANSWER = "answer-call"
    COPY = "copy-order"
    REPEAT = "repeat-order"
    OK = "give-ok"
    ACKNOWLEDGE = "acknowledge-order"
    SIGNATURES = "send-signatures"
    COMPLETE = "give-complete"
    DELIVER = "deliver-orders"
    NONE = ""


_STEPS = {
    Stage.CALLED: Step.ANSWER,
    Stage.SENT: Step.COPY,
    Stage.COPIED: Step.REPEAT,
    Stage.OK_GIVEN: Step.ACKNOWLEDGE,
    Stage.HELD: Step.SIGNATURES,
    Stage.SIGNED: Step.COMPLETE,
    Stage.COMPLETE_GIVEN: Step.ACKNOWLEDGE,
    Stage.COMPLETE: Step.DELIVER,
}


def next_step(stage: Stage, signed: bool, procedure: Procedure) -> Step:
    """What the book wants done next with a copy. `signed` is True for a "31"."""
    if stage is not Stage.REPEATED:
        return _STEPS.get(stage, Step.NONE)
    if not signed:
        return Step.COMPLETE
    return Step.OK if procedure.repeat_response else Step.SIGNATURES


def holds(stage: Stage, signed: bool, procedure: Procedure) -> bool:
    """Whether the dispatcher may count on the train's not leaving that office without the order.

    Where the crew sign before the repeat, all he can have until they come is the operator's word
    that the signal is displayed.
    """
    if stage in IN_EFFECT:
        return True
    if not signed or stage in DEAD or stage is Stage.CALLED:
        return False
    if stage in (Stage.HELD, Stage.SIGNED) or procedure.sign_before_repeat:
        return True
    return stage is Stage.REPEATED and not procedure.repeat_response


def takes_signatures(stage: Stage, signed: bool, procedure: Procedure) -> bool:
    """Whether a copy lies on the counter for the crew to sign."""
    if stage is Stage.COPIED:
        return signed and procedure.sign_before_repeat
    return stage is Stage.SIGNED or next_step(stage, signed, procedure) is Step.SIGNATURES
