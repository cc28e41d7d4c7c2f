import random
from typing import get_args

import pytest

from orderboard.protocol import telegraph_commands as commands
from orderboard.protocol.procedure import Stage
from orderboard.protocol.seats import Role
from orderboard.protocol.telegraph_commands import Address
from orderboard.railroad.signals import Colour
from orderboard.rulebooks import RULEBOOK_IDS
from orderboard_client.desks.operator import keys
from orderboard_client.sound import AMERICAN_MORSE
from tests.client.desks.office import Office, begin

BOERNE = "operator:Boerne"
TRAIN = "Extra 52 East"
WORDS = "Eng. 52 will run extra from Boerne to Leon Springs."

hands = pytest.mark.parametrize("by_keys", [True, False], ids=["keys", "mouse"])


def called(train=TRAIN, **options):
    """Boerne, with the dispatcher calling him."""
    office = Office(begin(), BOERNE, **options)
    office.session.command("dispatcher", commands.SendOrder(WORDS, (Address("Boerne", train),)))
    office.look()
    return office


def stage(office):
    return office.view.copies[0].stage


def has_stage(wanted):
    return lambda desk: any(copy.stage is wanted for copy in desk.view.copies)


@hands
def test_every_command_of_the_seat_can_be_given(by_keys):
    office = called(by_keys=by_keys)
    for key in (keys.BOARD, keys.ANSWER, keys.COPY, keys.REPEAT):
        office.use(key)
    office.wait_for(has_stage(Stage.OK_GIVEN))
    office.use(keys.ACKNOWLEDGE)
    office.wait_for(lambda desk: len(desk.view.copies[0].signed_by) == 2)
    for key in (keys.REPORT, keys.ASK, keys.SIGNATURES):
        office.use(key)
    office.wait_for(has_stage(Stage.COMPLETE))
    office.use(keys.DELIVER)
    assert stage(office) is Stage.DELIVERED
    office.use(keys.CLEARANCE)

    late = commands.SendOrder(
        "No. 5 will run 10 mins. late Boerne to Robards", (Address("Boerne", "No. 5"),)
    )
    office.session.command("dispatcher", late)
    office.look()
    office.use(keys.GONE)
    office.use(keys.MESSAGE_TO)
    office.use(keys.MESSAGE)
    office.type("Cattle <b>loose</b>")
    office.use(keys.SEND_MESSAGE)

    assert not office.refusals
    assert office.sent[-1] == commands.SendMessage("Cattle <b>loose</b>", "Kerrville")
    of_the_seat = {c for c in get_args(commands.TelegraphCommand) if Role.OPERATOR in c.roles}
    assert {type(command) for command in office.sent} == of_the_seat


@pytest.mark.parametrize("rulebook", RULEBOOK_IDS)
def test_the_coach_can_be_followed_under_every_book(rulebook):
    session = begin(rulebook=rulebook)
    office = Office(session, "operator:Kerrville", by_keys=RULEBOOK_IDS.index(rulebook) % 2 == 0)
    office.follow_coach(lambda desk: commands.DeliverOrders in map(type, office.sent))
    assert not office.latest.slips


def test_a_veteran_can_miscopy_and_write_it_afresh():
    office = called(copy_assist=False)
    for key in (keys.BOARD, keys.ANSWER, keys.COPY):
        office.press(key)
    office.type(WORDS.replace("Leon Springs", "Robards"))
    office.press("return")
    assert office.view.copies[0].text.endswith("Robards.")

    office.press(keys.COPY)
    office.press("ctrl+backspace")
    office.type("Leon Springs.")
    office.press("return")
    office.press(keys.REPEAT)
    assert (stage(office), office.view.copies[0].text) == (Stage.REPEATED, WORDS)


def test_another_call_does_not_take_the_pen_from_his_hand():
    office = called(copy_assist=False)
    for key in (keys.BOARD, keys.ANSWER, keys.COPY):
        office.press(key)
    office.type(WORDS[:20])
    office.session.command("dispatcher", commands.SendOrder("Hold No. 16", (Address("Boerne"),)))
    office.look()
    office.type(WORDS[20:])
    office.press("return")
    assert office.view.copies[0].text == WORDS


def test_a_step_out_of_turn_says_why_and_a_mistake_is_allowed():
    office = called()
    office.press(keys.REPEAT)
    assert not office.sent
    assert "Set the order board to stop" in office.find("Repeat").why_not
    office.press(keys.ANSWER)
    assert stage(office) is Stage.SENT and not office.view.board_at_stop


@hands
def test_the_figures_of_an_os_can_be_corrected(by_keys):
    office = Office(begin(), BOERNE, by_keys)
    (seen,) = office.view.record
    for key in (keys.ARRIVED_SOONER, keys.LEFT_LATER, keys.LEFT_LATER, keys.SIGNALS, keys.REPORT):
        office.use(key)
    report = commands.ReportTrain("No. 5", seen.arrived_s - 60, seen.left_s + 120, Colour.GREEN)
    assert office.sent == [report]


def test_the_words_appear_as_the_sounder_clicks_and_the_call_is_repeated():
    office = called()
    sounder, tapes, was_down = office.desk.wire.sounder, [], set()
    for _ in range(700):
        office.desk.update(office.latest, 0, 4, office.real_s + len(tapes) * 0.02)
        tapes.append(sounder.tape.strip())
        was_down.add(sounder.is_down)
    shown = list(dict.fromkeys(tapes))
    assert shown.index("Bo 3") < shown.index("Bo 31 co") < shown.index("Bo 31 copy 3 DS")
    assert "Bo Bo 31" in shown
    assert was_down == {True, False}


def test_he_can_go_out_to_a_train_that_stands_at_the_station():
    office = called()
    assert "Back to the window" not in [control.name for control in office.stage.inputs.controls]
    office.follow_coach(lambda desk: desk.view.copies[0].signed_by)
    office.click(f"Go out to {TRAIN}")
    office.press(keys.STEP_OUT)
    assert office.find(f"Go out to {TRAIN}")


def key_out(office, text):
    for letter in text:
        for mark in AMERICAN_MORSE[letter]:
            if mark == " ":
                office.frame(0.35)
            else:
                office.press(keys.MORSE_KEY, {".": 0.08, "-": 0.3, "_": 0.7, "=": 1.1}[mark])
        office.frame(0.7)


def test_morse_keyed_by_hand_answers_the_call_and_spells_a_message():
    office = called(morse_keying=True)
    key_out(office, "22")
    assert stage(office) is Stage.SENT
    key_out(office, "COLT0S")
    office.press("return")
    assert office.sent[-1] == commands.SendMessage("COLT0S")


def test_a_closed_office_can_do_nothing_and_says_so():
    office = Office(begin(scenario="day"), BOERNE)
    office.press(keys.BOARD)
    assert not office.sent and not office.refusals
    assert office.find("Order board").why_not == "The office is closed."


def test_random_hands_break_nothing():
    office = called(copy_assist=False, morse_keying=True, text_size=1.5)
    office.fumble(random.Random(3), 150)
    assert office.sent
