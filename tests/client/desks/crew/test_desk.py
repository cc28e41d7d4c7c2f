import random
from typing import get_args

import pygame
import pytest
from msgspec.structs import replace

from orderboard.protocol import crew_commands as c
from orderboard.protocol.crew_view import Counter, OrderToSign
from orderboard.protocol.seats import Role
from orderboard.protocol.sights import Bang, Trouble
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.signals import Colour, Swing, blasts_for
from orderboard.rulebooks import RULEBOOK_IDS
from orderboard_client.widgets.keys import ACTIONS
from tests.client.desks.crew.rig import Rig, session_at, standing_in_the_siding
from tests.scenery.staging import train as another_train

SMALL = (640, 360)
SWITCH = "Leon Springs west switch"


def in_the_yard(role):
    """No. 5 at Kerrville, where there is water, a register and the standard time."""
    return Rig(session_at("6:10", scenario="day"), f"{role}:No. 5", SMALL)


def in_the_siding(role):
    """No. 16 at Leon Springs with cars to set out, under a book that issues fusees."""
    rig = Rig(standing_in_the_siding("erie-1891"), f"{role}:No. 16", SMALL)
    rig.train.chores = ()
    return rig


def showing(rig, change):
    """Alter what the desk is shown, for what a session would take hours to bring about."""
    desk = rig.session.desk
    rig.session.desk = lambda seat: replace(desk(seat), view=change(desk(seat).view))
    return rig


def with_an_order_to_sign(role):
    counter = Counter(
        station="Kerrville", open=True, to_sign=(OrderToSign(serial=7, number=3, text="Meet"),)
    )
    return showing(in_the_yard(role), lambda view: replace(view, counter=counter))


def with_our_train(**changes):
    return lambda role: showing(
        in_the_siding(role), lambda view: replace(view, train=replace(view.train, **changes))
    )


def on_a_work_train(role):
    rig = in_the_siding(role)
    rig.train.identity = replace(rig.train.identity, kind=TrainKind.WORK)
    return rig


def beside_another_train(role):
    rig = in_the_siding(role)
    other = another_train("No. 5", rig.train.place.motion.x_ft, "Leon Springs main", stopped_s=0)
    return showing(rig, lambda view: replace(view, scene=replace(view.scene, trains=(other,))))


def at_the_end_of_the_trip(role):
    rig = in_the_yard(role)
    return showing(
        rig,
        lambda view: replace(
            view, knowledge=replace(view.knowledge, origin="Ganahl", destination="Kerrville")
        ),
    )


def with_a_car(pick_up):
    def situation(role):
        rig = in_the_siding(role)
        move = rig.train.switch_list[0]
        rig.train.switch_list = (
            replace(
                move, station="Leon Springs", car=replace(move.car, number="9"), pick_up=pick_up
            ),
        )
        return rig

    return situation


def after(*commands):
    def situation(role):
        rig = in_the_siding(role)
        for command in commands:
            rig.session.command(rig.seat, command)
            rig.session.advance(rig.session.time_s + 15)
        return rig

    return situation


def running(role):
    return Rig(session_at(), f"{role}:No. 5", SMALL)


EITHER = [
    (with_an_order_to_sign, [c.SignOrder(7)]),
    (
        in_the_yard,
        [
            c.CompareWatch(),
            c.ReadRegister(),
            *map(c.ShowSignals, (Colour.GREEN, Colour.WHITE, Colour.NONE)),
        ],
    ),
]
REACHED = {
    Role.ENGINEMAN: [
        *EITHER,
        (
            in_the_yard,
            [c.TakeWater(), c.RingBell(True), c.RingBell(False), *map(c.SetHeadlight, c.Headlight)],
        ),
        (
            with_our_train(chores=()),
            [c.SetReverser(-1), c.SetReverser(1), c.SetThrottle(8), c.SetThrottle(0)],
        ),
        (
            lambda role: showing(
                in_the_yard(role), lambda v: replace(v, train=replace(v.train, chores=()))
            ),
            [c.TryBrakes()],
        ),
        (running, [c.SetBrake(4), c.SetBrake(0), c.Whistle(blasts_for("--.."))]),
    ],
    Role.CONDUCTOR: [
        *EITHER,
        (
            in_the_yard,
            [c.SignRegister(), c.AskForOrders(), c.PullCord(3), c.GiveSignal(Swing.ACROSS)],
        ),
        (
            in_the_siding,
            [
                c.ShowMarkers(False),
                c.LineSwitch(SWITCH, True),
                c.LightFusee(),
                c.SendFlagman(),
                c.SendFlagman(c.End.FRONT, True),
            ],
        ),
        (after(c.LineSwitch(SWITCH, True)), [c.CloseBehind(SWITCH), c.LineSwitch(SWITCH, False)]),
        (
            in_the_siding,
            [
                c.WalkFlagman(1),
                c.PlaceTorpedo(),
                c.LiftTorpedo(),
                c.SwingFlag(False),
                c.WalkFlagman(0),
            ],
        ),
        (with_a_car(pick_up=False), [c.SetOut("9")]),
        (with_a_car(pick_up=True), [c.PickUp("9")]),
        (with_our_train(trouble=Trouble.PARTED), [c.Couple()]),
        (with_our_train(trouble=Trouble.HOT_BOX), [c.Repair()]),
        (beside_another_train, [c.SawBy("No. 5")]),
        (on_a_work_train, [c.ClearWreck()]),
        (at_the_end_of_the_trip, [c.TieUp()]),
    ],
}


@pytest.mark.parametrize("by_key", [True, False], ids=["key", "mouse"])
@pytest.mark.parametrize("role", REACHED)
def test_every_command_of_the_seat_can_be_given(role, by_key):
    given = set()
    for situation, commands in REACHED[role]:
        rig = situation(role)
        rig.frame()
        for command in commands:
            rig.give(command, by_key)
        given |= {type(command) for command in rig.sent}
    if role is Role.ENGINEMAN:
        rig = running(role)
        rig.give(rig.desk.desk.advice.drive, by_key)
        rig.key("space") if by_key else rig.click("Whistle: hold or tap")
        given |= {type(command) for command in rig.sent}
    assert given == {kind for kind in get_args(c.CrewCommand) if role in kind.roles}


@pytest.mark.parametrize(
    ("seat", "rulebook", "by_key"),
    [
        ("engineman:No. 5", "sap-1891", True),
        ("conductor:No. 16", "sap-1891", False),
        ("engineman:No. 16", "pacific", False),
        ("conductor:No. 5", "easton-1925", True),
    ],
)
def test_whatever_the_coach_advises_has_a_control_and_the_train_gets_on(seat, rulebook, by_key):
    rig = Rig(session_at(rulebook=rulebook), seat, SMALL)
    start_ft = rig.train.place.head_ft(rig.session.time_s)
    rig.follow_coach(rig.session.time_s + 70 * 60, by_key)
    assert abs(rig.train.place.head_ft(rig.session.time_s) - start_ft) > 20_000
    assert rig.sent


@pytest.mark.parametrize("role", REACHED)
def test_no_two_actions_of_a_desk_share_a_key(role):
    keys = [action.key for action in ACTIONS.values() if action.group in (role, "crew", "shell")]
    assert len(keys) == len(set(keys))


@pytest.mark.parametrize("rulebook", RULEBOOK_IDS)
@pytest.mark.parametrize("role", REACHED)
def test_random_keys_and_clicks_do_no_harm_and_every_disabled_control_says_why(role, rulebook):
    dice = random.Random(f"{role} {rulebook}")
    rig = Rig(
        session_at(rulebook=rulebook), f"{role}:No. 16", SMALL, text_size=dice.choice((1, 1.5))
    )
    actions = [action for action in ACTIONS.values() if action.group in (role, "crew")]
    for _ in range(40):
        if dice.random() < 0.5:
            rig.key(dice.choice(actions), dice.random())
        else:
            rig.click(dice.choice([control for control in rig.controls if control.box.w]))
        rig.session.advance(rig.session.time_s + dice.randrange(20))
    assert rig.sent
    assert all(control.why_not.endswith(".") for control in rig.controls if control.why_not)


def test_a_disabled_control_sends_nothing():
    rig = running(Role.ENGINEMAN)
    rig.key("w")
    assert rig.sent == []


def test_a_new_order_turns_the_papers_to_the_clip():
    rig = in_the_yard(Role.CONDUCTOR)
    rig.key("g")
    counter = Counter(
        station="Kerrville", open=True, to_sign=(OrderToSign(serial=7, number=3, text="Meet"),)
    )
    showing(rig, lambda view: replace(view, counter=counter)).frame()
    assert rig.desk.papers.front is rig.desk.clip


def test_sounds_are_captioned_once_with_no_audio_device():
    pygame.mixer.quit()
    rig = running(Role.ENGINEMAN)
    rig.session.command("conductor:No. 5", c.PullCord(2))
    rig.train.bang = Bang(time_s=rig.session.time_s, x_ft=0, count=1)
    rig.frame()
    rig.frame()
    assert rig.captions == ["Cab gong: 2 taps (Stop at once)", "BANG! One torpedo under the wheels"]
