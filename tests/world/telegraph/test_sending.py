"""An order from the dispatcher's pad to the crew's clip, a step at a time."""

import pytest

from orderboard.protocol import telegraph_commands as do
from orderboard.protocol.base import Refused
from orderboard.protocol.crew_commands import SignOrder
from orderboard.protocol.procedure import Stage
from orderboard.rulebooks import RULEBOOK_IDS
from tests.crews.dispatcher.lines import LARCH as CARD
from tests.world.telegraph.rig import EAST, WEST, Rig, at, east, west

LARCH = "operator:Larch"
CREW = (f"conductor:{EAST}", f"engineman:{EAST}")
RUN = "eng 71 will run extra from larch to quince"


@pytest.fixture
def rig(tmp_path):
    rig = Rig(tmp_path, at(11), (east(at(11, 1)), west(at(11, 1))), ("dispatcher", LARCH))
    rig.wait(minutes=1)
    rig.take(*CREW)
    return rig


def steps_of_a_31(serial):
    return [
        (LARCH, do.AnswerCall(serial), Stage.SENT),
        (LARCH, do.CopyOrder(serial), Stage.SENT),
        (LARCH, do.RepeatOrder(serial), Stage.REPEATED),
        ("dispatcher", do.GiveOk(serial, "Larch"), Stage.OK_GIVEN),
        (LARCH, do.AcknowledgeOrder(serial), Stage.HELD),
        (CREW[0], SignOrder(serial), Stage.HELD),
        (CREW[1], SignOrder(serial), Stage.HELD),
        (LARCH, do.SendSignatures(serial, EAST), Stage.SIGNED),
        ("dispatcher", do.GiveComplete(serial, "Larch", EAST), Stage.COMPLETE),
        (LARCH, do.DeliverOrders(EAST), Stage.DELIVERED),
    ]


def steps_of_a_19(serial):
    return [
        *steps_of_a_31(serial)[:3],
        ("dispatcher", do.GiveComplete(serial, "Larch", EAST), Stage.COMPLETE_GIVEN),
        (LARCH, do.AcknowledgeOrder(serial), Stage.COMPLETE),
        (LARCH, do.DeliverOrders(EAST), Stage.DELIVERED),
    ]


def begin(rig, signed=True):
    serial = rig.send(RUN, ("Larch", EAST), signed=signed)
    rig.do(LARCH, do.SetBoard(stop=True))
    return serial, (steps_of_a_31 if signed else steps_of_a_19)(serial)


@pytest.mark.parametrize("signed", [True, False])
def test_the_crew_hold_an_order_only_after_its_last_step(rig, signed):
    serial, steps = begin(rig, signed)
    for seat, command, stage in steps:
        assert not rig.train(EAST).knowledge.orders
        rig.do(seat, command)
        assert rig.stages(serial) == [stage]
    (order,) = rig.train(EAST).knowledge.orders
    assert order.text == "Eng. 71 will run extra from Larch to Quince."
    assert rig.train(EAST).clearance.orders == (1,)


def test_the_sounder_gives_the_book_s_words(rig):
    _, steps = begin(rig)
    for seat, command, _ in steps:
        rig.do(seat, command)
    heard = [line.text for line in rig.office("Maple").wire]
    for words in ("La 31 copy 3 DS", "22 La", "La 31, No. 1 O K DS", "i i O K La"):
        assert words in heard
    assert heard[-1] == "La 31, No. 1 Complete T. M. DS"


@pytest.mark.parametrize(
    ("signed", "done", "stage"),
    [(True, done, Stage.FAILED) for done in range(5)]
    + [(True, 5, Stage.HELD), (True, 8, Stage.SIGNED), (True, 9, Stage.COMPLETE)]
    + [(False, done, Stage.FAILED) for done in range(5)]
    + [(False, 5, Stage.COMPLETE)],
)
def test_the_line_failing_at_each_step(tmp_path, signed, done, stage):
    """The dispatcher sits at Quince here, so that a break can cut Larch off."""
    card = CARD.replace(" clock", "").replace("Qu,register", "Qu,clock register")
    rig = Rig(tmp_path, at(11), (east(at(11, 1)),), ("dispatcher", LARCH), card=card)
    rig.wait(minutes=1)
    rig.take(*CREW)
    serial, steps = begin(rig, signed)
    for seat, command, _ in steps[:done]:
        rig.do(seat, command)
    rig.break_wire("Maple")
    assert rig.stages(serial) == [rig.office("Larch").copies[0].stage] == [stage]
    with pytest.raises(Refused, match="wire"):
        rig.send(RUN, ("Larch", EAST))
    if stage is Stage.COMPLETE:
        rig.do(LARCH, do.DeliverOrders(EAST))
        assert rig.stages(serial) == [Stage.COMPLETE]
        rig.until(lambda: rig.office("Larch").wire_up)
        assert rig.stages(serial) == [Stage.DELIVERED]
    else:
        with pytest.raises(Refused, match="no complete order"):
            rig.do(LARCH, do.DeliverOrders(EAST))
        assert rig.session.desk(CREW[0]).view.counter.holding is (stage is not Stage.FAILED)


def test_a_miscopy_shows_in_the_repeat_and_can_be_sent_again(rig):
    serial, steps = begin(rig)
    wrong = "Eng 71 will run extra from Larch to Pecan"
    rig.do(LARCH, do.AnswerCall(serial), do.CopyOrder(serial, wrong), do.RepeatOrder(serial))
    assert rig.table.book[0].copies[0].repeat == wrong
    assert rig.session.desk("dispatcher").advice.commands == (do.SendAgain(serial, "Larch"),)
    rig.do("dispatcher", do.SendAgain(serial, "Larch"))
    for seat, command, _ in steps[1:]:
        rig.do(seat, command)
    assert rig.train(EAST).knowledge.orders[0].forms[0].end == "Quince"


def test_a_miscopy_that_is_passed_reaches_the_crew_as_written(rig):
    serial, steps = begin(rig)
    steps[1] = LARCH, do.CopyOrder(serial, "Eng 71 will run extra from Larch to Pecan"), None
    for seat, command, _ in steps:
        rig.do(seat, command)
    assert rig.train(EAST).knowledge.orders[0].forms[0].end == "Pecan"
    assert not rig.of("OrderDelivered")[0].faithful


def test_capitals_and_stops_do_not_make_a_miscopy(rig):
    serial, _ = begin(rig)
    rig.do(LARCH, do.AnswerCall(serial), do.CopyOrder(serial, RUN), do.RepeatOrder(serial))
    assert rig.session.desk("dispatcher").advice.commands == (do.GiveOk(serial, "Larch"),)


@pytest.mark.parametrize(
    ("text", "address", "cause"),
    [
        ("Eng 71 will run extra to Timbuktu", ("Larch", EAST), "Timbuktu"),
        (RUN, ("Olive", EAST), "no office at Olive"),
        (RUN, ("Nowhere", EAST), "no station"),
        (RUN, ("Larch", "No. 99"), "no train"),
    ],
)
def test_an_impossible_order_is_refused_and_takes_no_number(rig, text, address, cause):
    before = rig.session.state_hash()
    with pytest.raises(Refused, match=cause):
        rig.send(text, address)
    assert rig.session.state_hash() == before


def test_a_complete_order_cannot_be_voided_but_can_be_annulled_at_the_office(rig):
    serial, steps = begin(rig)
    for seat, command, _ in steps[:-1]:
        rig.do(seat, command)
    with pytest.raises(Refused, match="annul"):
        rig.do("dispatcher", do.VoidOrder(serial))
    annul = rig.send("Order No. 1 is annulled", ("Larch",))
    rig.do(LARCH, do.AnswerCall(annul), do.CopyOrder(annul), do.RepeatOrder(annul))
    rig.do("dispatcher", do.GiveComplete(annul, "Larch"))
    assert rig.stages(serial) + rig.stages(annul) == [Stage.VOID, Stage.DELIVERED]


def test_answering_for_a_train_withdraws_its_clearance(rig):
    rig.do(LARCH, do.SetBoard(stop=True), do.GiveClearance(EAST))
    serial = rig.send(RUN, ("Larch", EAST))
    assert rig.train(EAST).clearance is not None
    rig.do(LARCH, do.AnswerCall(serial))
    assert rig.train(EAST).clearance is None


def test_numbers_begin_again_at_midnight_and_serials_do_not(tmp_path):
    rig = Rig(tmp_path, at(23, 57), (east(at(23, 58)),), ("dispatcher",))
    rig.wait(minutes=1)
    rig.send("Hold Extra 71", ("Maple",))
    rig.send("Hold Extra 71", ("Pecan",))
    rig.wait(minutes=2)
    rig.send("Hold Extra 71", ("Quince",))
    assert [(e.serial, e.order.number) for e in rig.table.book] == [(1, 1), (2, 2), (3, 1)]


def test_an_order_in_care_of_a_train_is_handed_over_where_there_is_no_office(tmp_path):
    rig = Rig(tmp_path, at(11), (east(at(11, 1)), west(at(11, 1))), ("dispatcher",))
    rig.wait(minutes=1)

    def put_through(text, *addresses):
        serial = rig.send(text, *addresses)
        while Stage.DELIVERED not in rig.stages(serial):
            rig.wait(seconds=30)
            advised = rig.session.state.advice["dispatcher"].commands
            rig.do("dispatcher", *(c for c in advised if getattr(c, "serial", 0) == serial))

    put_through("Eng 72 will run extra from Quince to Olive", ("Quince", WEST))
    put_through("Eng 71 will run extra from Larch to Olive", ("Larch", EAST))
    put_through("No. 1 of March 3rd is annulled", ("Maple", WEST, EAST))
    assert len(rig.train(WEST).knowledge.orders) == 1
    rig.until(lambda: len(rig.train(WEST).knowledge.orders) == 2)
    assert rig.of("OrderDelivered", train=WEST)[-1].station == "Olive"
    assert len(rig.train(EAST).knowledge.orders) == 1


@pytest.mark.parametrize("rulebook", RULEBOOK_IDS)
def test_ai_puts_a_meet_through_under_every_book(tmp_path, rulebook):
    rig = Rig(tmp_path, at(11), (east(at(11)), west(at(11, 20))), hours=1, rulebook=rulebook)
    rig.finish()
    procedure = rig.session.setup.book.procedure
    kinds = [type(event).__name__ for event in rig.events]
    assert len(rig.of("OrderDelivered")) == 4
    assert ("OkGiven" in kinds) is bool(procedure.repeat_response)
    assert ("OrderSigned" in kinds) is bool(procedure.signed_signal)
    signs_first = "OrderSigned" in kinds[: kinds.index("OrderRepeated")]
    assert signs_first is procedure.sign_before_repeat
    assert not [seat for seat in rig.charged() if seat.startswith(("dispatcher", "operator"))]
