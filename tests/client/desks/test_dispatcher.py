import random
from typing import get_args

import pytest

from orderboard.orders.forms import FORM_TYPES
from orderboard.protocol import telegraph_commands as commands
from orderboard.protocol.controls import CallExtra, TakeSeat
from orderboard.protocol.procedure import Stage
from orderboard.protocol.seats import Role
from orderboard.protocol.telegraph_commands import Address
from orderboard.rulebooks import RULEBOOK_IDS
from orderboard_client.desks.dispatcher import addressing, keys, turns
from orderboard_client.desks.dispatcher.marking import differences
from orderboard_client.desks.dispatcher.pad import Page
from tests.client.desks.office import Office, begin

hands = pytest.mark.parametrize("by_keys", [True, False], ids=["keys", "mouse"])

EAST, WEST = "Extra 52 East", "Extra 57 West"


def dispatcher(session=None, **options):
    """At 8:43, with Extra 52 on its way and Extra 57 waiting in the yard against it."""
    office = Office(session or begin(), "dispatcher", **options)
    office.wait_for(lambda desk: WEST in [train.id for train in desk.view.trains])
    return office


def write(office, text):
    office.use(keys.TYPE)
    office.type(text)
    office.press("return")


def all_at(stage):
    return lambda desk: all(copy.stage is stage for copy in desk.view.book[-1].copies)


def cautions(office):
    pad = office.desk.pad
    found = addressing.cautions(pad.road, pad.draft.order, pad.draft.addresses, True, True)
    return " ".join(caution.text for caution in found)


@hands
def test_every_command_of_the_seat_can_be_given(by_keys):
    office = dispatcher(by_keys=by_keys)
    office.use(keys.FORM)
    for label in ("Run extra", "Eng. 57", "San Antonio", "Robards"):
        office.answer(label)
    office.use(keys.SEND)
    office.wait_for(all_at(Stage.REPEATED))
    office.use(keys.SEND_AGAIN)
    office.wait_for(all_at(Stage.REPEATED))
    office.use(keys.OK)
    office.wait_for(all_at(Stage.SIGNED))
    office.use(keys.COMPLETE)

    office.use(keys.ADD_ADDRESS)
    office.use(keys.ADD_ADDRESS)
    office.answer(EAST)
    office.use(keys.OFFICE)
    office.answer("Boerne")
    office.use(keys.SEND)
    office.use(keys.VOID)

    for key in (keys.OFFICES, keys.DOWN_THE_LINE, keys.LONGER, keys.CALL_OUT, keys.LET_GO):
        office.use(key)
    office.use(keys.MESSAGE)
    office.type("Good morning")
    office.use(keys.SEND_MESSAGE)

    assert not office.refusals
    serial = office.view.book[-1].serial
    assert office.sent[-5:] == [
        commands.AddressOrder(serial, (Address("Boerne", EAST),)),
        commands.VoidOrder(serial, "Boerne"),
        commands.CallOperator("Ganahl", 150),
        commands.CallOperator("Ganahl", 0),
        commands.SendMessage("Good morning"),
    ]
    of_the_seat = {c for c in get_args(commands.TelegraphCommand) if Role.DISPATCHER in c.roles}
    assert {type(command) for command in office.sent} == of_the_seat


@hands
def test_the_addresses_and_the_signal_can_be_chosen(by_keys):
    office = dispatcher(by_keys=by_keys)
    write(office, "extra 52 east meet #16 at boe")
    # No. 16 has left the only office behind the meeting point.
    assert office.desk.pad.addresses == [Address("Boerne", "No. 16"), Address("Waring", EAST)]
    for key in (keys.STRIKE, keys.ADD_ADDRESS):
        office.use(key)
    office.answer("No. 16")
    office.use(keys.CARE_OF)
    office.answer(WEST)
    for key in (keys.RAISE, keys.ADD_ADDRESS):
        office.use(key)
    office.answer("An operator")
    office.answer("Boerne")
    for key in (keys.SIGNAL, keys.SEND, keys.VOID_ALL):
        office.use(key)
    order, void = office.sent
    assert order.addresses == (
        Address("Boerne"),
        Address("San Antonio", "No. 16", WEST),
        Address("Waring", EAST),
    )
    assert not order.signed
    assert void == commands.VoidOrder(office.view.book[-1].serial)


@pytest.mark.parametrize("rulebook", RULEBOOK_IDS)
def test_the_coach_can_be_followed_under_every_book(rulebook):
    office = dispatcher(begin(rulebook=rulebook), by_keys=RULEBOOK_IDS.index(rulebook) % 2 == 0)
    office.follow_coach(lambda desk: any(r.train == WEST and r.left_s for r in desk.view.sheet))
    assert commands.GiveComplete in map(type, office.sent)
    assert not office.latest.slips


@pytest.mark.parametrize("rulebook", RULEBOOK_IDS)
def test_every_form_of_a_book_can_be_filled_from_what_is_offered(rulebook):
    session = begin(rulebook=rulebook)
    session.control(TakeSeat("dispatcher", "Ada"))
    session.control(CallExtra("San Antonio", "Kerrville"))
    pad = dispatcher(session).desk.pad
    for kind in pad.forms:
        # Some choices make nonsense, such as a train that runs against its own direction.
        for seed in range(60):
            dice = random.Random(seed)
            pad.tear_up()
            pad.begin_form(kind)
            while pad.page is Page.QUESTION:
                assert pad.question.choices, f"Nothing is offered in {pad.question.sentence}"
                pad.question.on_answer(dice.choice(pad.question.choices).value)
            if pad.draft:
                break
        assert pad.draft, f"{pad.pen.text}: {pad.reading}"
        assert isinstance(pad.draft.order.forms[0], FORM_TYPES[kind])


def test_blanks_are_filled_by_clicking_the_chart_and_the_list():
    office = dispatcher(by_keys=False)
    for name in ("Wait", "No. 16", "Leon Springs"):
        office.click(name)
    office.drag(office.desk.stringline.point_of("Boerne", 10 * 3600))
    office.click(EAST)
    (form,) = office.desk.pad.draft.order.forms
    assert (form.train.number, form.at, form.other.engine) == ("16", "Leon Springs", "52")
    assert form.until_s == 10 * 3600


def test_backspace_in_an_empty_blank_goes_back_one():
    office = dispatcher()
    office.press(keys.FORM)
    for label in ("meet", "57"):
        office.answer(label)
    office.press("backspace")
    for label in ("16", "52", "war"):
        office.answer(label)
    assert office.desk.pad.draft.order.text == "No. 16 and Extra 52 East will meet at Waring."


def test_typing_completes_words_and_an_error_offers_the_candidates():
    office = dispatcher()
    office.press(keys.TYPE)
    office.type("No. 5 and No. 16 will me")
    office.press("tab")
    office.type("at W")
    office.press("return")
    assert "Waring or Welfare" in office.find("Address it").why_not
    office.click("Welfare")
    office.press("return")
    assert office.desk.pad.draft.order.text == "No. 5 and No. 16 will meet at Welfare."


def test_a_lap_is_warned_of_until_a_meet_mends_it():
    office = dispatcher()
    office.press(keys.RUN_EXTRA)
    assert office.find("Send it anyway")
    assert "Lap order!" in cautions(office)
    office.press(keys.FORM)
    for label in ("meet", "57", "52", "boerne"):
        office.answer(label)
    assert office.find("Send the order")
    assert cautions(office) == ""
    assert office.desk.pad.addresses[0] == Address("Boerne")


def test_a_veteran_gets_no_warning_and_may_send_a_lap():
    office = dispatcher(coach=False)
    office.press(keys.RUN_EXTRA)
    office.click("Send the order")
    assert office.view.book[-1].order.text.startswith("Eng. 57 will run extra")


def test_the_coach_cautions_against_bad_addresses_and_short_sidings():
    office = dispatcher()
    write(office, "Extra 57 West and Extra 52 East will meet at Welfare")
    office.desk.pad.alter(addresses=[Address("Ganahl", EAST)])
    assert f"{EAST} will not come to Ganahl" in cautions(office)
    assert f"{WEST} is named in the order, but has no copy" in cautions(office)
    office.desk.pad.write("No. 5 and No. 16 will meet at Robards")
    office.desk.pad.alter(addresses=office.desk.pad.addresses[::-1])
    assert "No. 5 is the superior train" in cautions(office)


def test_a_refused_order_stays_on_the_pad_and_a_double_click_sends_one():
    office = dispatcher()
    write(office, "Extra 52 East and No. 16 will meet at Boerne")
    office.desk.pad.alter(addresses=[Address("Boerne", "No. 99")])
    office.frame()
    office.click("Send the order")
    office.click("Send the order")
    assert len(office.refusals) == 1
    assert office.desk.pad.draft.order.text.endswith("Boerne.")


def test_an_annulling_order_goes_to_those_who_hold_the_other():
    office = dispatcher()
    office.press(keys.BOOK)
    office.press(keys.ANNUL)
    assert office.desk.pad.draft.order.text == "Order No. 1 is annulled."
    assert office.desk.pad.addresses == [Address("Waring", EAST)]


def test_a_miscopy_is_pointed_out_and_sent_again():
    office = dispatcher()
    session, operator = office.session, "operator:Waring"
    session.control(TakeSeat(operator, "Bo"))
    write(office, "Extra 52 East will wait at Boerne until 10 am")
    office.press(keys.SEND)
    serial = office.view.book[-1].serial
    session.command(operator, commands.AnswerCall(serial))
    session.command(
        operator, commands.CopyOrder(serial, "Extra 52 East will wait at Waring until 10 am")
    )
    session.command(operator, commands.RepeatOrder(serial))
    office.look()
    assert turns.is_miscopied(*office.desk.order_book.open_at)
    office.obey()
    assert office.sent[-1] == commands.SendAgain(serial, "Waring")


def test_a_wrong_repeat_is_marked_word_by_word():
    order, repeat = "No. 5 will wait at Waring.", "no 6 will wait at WARING"
    ours, theirs = differences(order, repeat)
    assert [order[slice(*span)] for span in ours] == ["5"]
    assert [repeat[slice(*span)] for span in theirs] == ["6"]
    assert differences(order, order.upper()) == ([], [])


def test_random_hands_break_nothing():
    office = dispatcher(text_size=1.5)
    office.fumble(random.Random(5), 200)
    assert office.sent
